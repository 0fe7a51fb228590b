"""Taking apart what was ordered, as in 'VLSFO RMG380:2017, 0.50 % max': grade, edition and sulphur."""

import re
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from app.engine.notes import Caveat
from app.engine.rounding import digits
from app.engine.verdict.contract import FuelType
from app.platform.problems import quoted
from app.spelling.wording import wording

__all__ = ["STANDARD", "TRADE_NAMES", "Order", "read_order", "sulphur_text"]

STANDARD = "ISO 8217"
TRADE_NAMES = {name: Decimal(figure) for name, figure in wording("trade-names").items()}
_TRADE_NAME = re.compile(rf"(?<![A-Z])({'|'.join('[ -]?'.join(name) for name in TRADE_NAMES)})(?![A-Z])")
_GRADE = re.compile(
    r"(?<![A-Z])(?:(RM[A-K]|RF)[ -]?([0-9]{2,3}H?)(?![0-9]|[.,][0-9])|(D[MF][ABCXZ]))(?![A-Z])"
)
_YEAR = r"(?:19|20)[0-9]{2}"
_EDITIONS = re.compile(
    rf"(?:8217(?:[\W_]*(?:TABLE ?[12]|EDITION|ED|REV))*|GRADE|{_GRADE.pattern})[\s:(/,-]{{0,3}}"
    rf"(?P<years>{_YEAR}(?: ?/ ?{_YEAR})*)(?![0-9]|[-/.][0-9])"
    rf"|(?P<before>{_YEAR}) (?:EDITION OF (?:THE )?ISO ?8217|(?={_GRADE.pattern}))"
)
_SULPHUR = re.compile(
    r"(?<![0-9.,>≥])(?<![>≥] )(?:(?P<share>[0-4](?:[.,][0-9]{1,3})?) ?%|(?P<bare>[0-4][.,][0-9]{1,2}) ?(?=MAX|S\b))"
    r"(?! ?(?:V/V|VOL|FAME|BIO|WATER))"
)
_BARE_SULPHUR = re.compile(
    r"[^0-9.,>≥]{0,12}([0-9]{1,5}|[0-9]?[.,][0-9]{1,2}) ?(?:(ppm|mg/kg)|%|m/m|max\w*|[ .()])*", re.IGNORECASE
)
_BESIDE_A_GRADE = re.compile(
    r"ISO|8217|[EFSM]|MAX(IMUM)?|SUL(PH|F)UR|GRADE|TABLE|EDITION|CST|[VU]?LS|HS|[HI]FO|M[GD]O|WT|MASS|[12]"
)
"""Words that add nothing to a grade's name."""


@dataclass(frozen=True, slots=True)
class Order:
    """What a text says of the fuel ordered. Any part may be missing."""

    text: str
    grades: tuple[str, ...]
    editions: tuple[str, ...]
    percentage: Decimal | None
    trade_name: str | None
    has_other_words: bool
    """Whether it may name somebody's own specification. A brand with the grade in brackets does not."""

    @property
    def sulphur(self) -> Decimal | None:
        """The most that was ordered, in % m/m. A stated percentage comes before a trade name."""
        return self.percentage or TRADE_NAMES.get(self.trade_name or "")

    @property
    def fuel_type(self) -> FuelType | None:
        return None if len(self.grades) != 1 else "distillate" if self.grades[0][0] == "D" else "residual"

    def sulphur_warning(self) -> Caveat:
        assert self.sulphur is not None
        source = quoted(self.text) if self.percentage else f"the trade name {self.trade_name}"
        detail = f"Sulphur was judged against {digits(self.sulphur)} % m/m, taken as ordered from {source}."
        return Caveat("sulphur_ordered", detail)


@lru_cache(maxsize=4096)
def read_order(text: str) -> Order:
    upper = text[:500].upper()
    grades = [each[3] or f"{each[1]} {each[2]}" for each in _GRADE.finditer(upper)]
    editions = [
        year
        for each in _EDITIONS.finditer(upper)
        for year in re.findall(_YEAR, each["years"] or each["before"])
    ]
    shares = {Decimal((each["share"] or each["bare"]).replace(",", ".")) for each in _SULPHUR.finditer(upper)}
    trade_names = {re.sub("[ -]", "", name) for name in _TRADE_NAME.findall(upper.replace("ULSMGO", "LSMGO"))}

    rest = re.sub(rf"8217|\b{_YEAR}\b", " ", _TRADE_NAME.sub(" ", _SULPHUR.sub(" ", _GRADE.sub(" ", upper))))
    other_words = [word for word in re.findall(r"[^\W_]+", rest) if not _BESIDE_A_GRADE.fullmatch(word)]
    is_bracketed = any(_GRADE.search(inner) for inner in re.findall(r"\(([^)]*)\)", upper))
    return Order(
        text=text,
        grades=tuple(dict.fromkeys(grades)),
        editions=tuple(dict.fromkeys(editions)),
        percentage=_in_hundredths(shares.pop()) if len(shares) == 1 else None,
        trade_name=trade_names.pop() if len(trade_names) == 1 else None,
        has_other_words=bool(other_words) and not is_bracketed,
    )


def sulphur_text(text: str) -> str:
    """What stands under a label such as Sulphur grade, with a bare figure or one in ppm as a percentage."""
    found = _BARE_SULPHUR.fullmatch(text.strip())
    if found is None:
        return text
    figure = Decimal(found[1].replace(",", "."))
    return f"{digits(figure.scaleb(-4).normalize() if found[2] else figure)} %"


def _in_hundredths(share: Decimal) -> Decimal | None:
    """'0.5 %' is the limit that the law and the trade write as 0.50."""
    return (share + Decimal("0.00")) or None
