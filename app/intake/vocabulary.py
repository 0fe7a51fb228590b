"""What the words of a file mean: the catalogue's names, the lists in `seed/wording/`, and the plan's own."""

import re
from collections.abc import Sequence, Set
from decimal import Decimal
from difflib import get_close_matches
from functools import cached_property, lru_cache
from operator import ne
from typing import Literal

from app.catalogue.index import Catalogue
from app.catalogue.limits import figures
from app.catalogue.specifications import Regulation, Specification
from app.engine.margins import Side
from app.intake.grids import Cell, text_of
from app.intake.plan import Plan
from app.platform.errors import InvalidValue
from app.spelling.keys import squash
from app.spelling.names import AT_A_TEMPERATURE, LineName, line_name
from app.spelling.values import (
    gives_no_figure,
    is_no_result,
    is_unfilterable,
    looks_like_figure,
    plainly,
    read_appearance,
)
from app.spelling.wording import wording

__all__ = [
    "FAILING",
    "OPINIONS",
    "WORDS",
    "Kind",
    "Vocabulary",
    "by_spelling",
    "is_a_temperature",
    "is_figure",
    "is_limit",
    "is_method",
    "is_result",
    "is_summary",
    "spellings",
    "words_of",
]

Kind = Literal["name", "figure", "limit", "unit", "method", "opinion", "word", "blank", "text"]
"""What a cell holds, by its look alone. A `word` stands for a result, as 'Nil' does."""
WORDS: dict[str, str] = wording("files")["words"]


def spellings(listed: str) -> frozenset[str]:
    return frozenset(map(squash, listed.split(",")))


def by_spelling(section: str) -> dict[str, str]:
    """The meaning of each spelling in one section of the word lists."""
    meanings: dict[str, str] = wording("files")[section]
    listed = {key: name for name, others in meanings.items() for key in spellings(others)}
    return {squash(name): name for name in meanings} | listed


FAILING = spellings(WORDS["failing"])
OPINIONS = FAILING | spellings(WORDS["passing"])
_NO_LIMIT, _NO_METHOD = spellings(WORDS["no_limit"]), spellings(WORDS["no_method"])
_ONE_METHOD = (
    r"(?:[^\W\d_]{2,4}[ /]){0,2}(?:ISO|IP|ASTM|EN|DIN|CEC|LP|UOP|JIS|SMS|GOST|D(?=[ -]?[0-9]{2}))"
    r"[ -]?[A-Z]?[ -]?[0-9]{1,5}(?:[-:/][0-9]+)*[a-z]?(?: ?e[0-9])?"
    r"(?:[ ,/-]?\(?(?:proc(?:edure)?\.? ?|method )?[A-F]\)?| ?\(mod\w*\.?\)| ?\([0-9]{4}\)| ?annex [A-Z])*\*?"
)
_METHOD = re.compile(
    rf"{_ONE_METHOD}(?: ?(?:[/,;=]|or) ?(?:{_ONE_METHOD}|(?<=/ )[0-9]{{3,5}}))*", re.IGNORECASE
)
_NUMBER = r"[-−–+]?[0-9][0-9.,]*"
_SIDE = r"\(?m(?:ax|in)(?:imum)?\.?\)?:?"
_LIMIT = re.compile(
    rf"(?:(?:limit|spec)\w*\.?:? ?)?(?:{_SIDE} ?{_NUMBER}(?: ?%)?|{_NUMBER}(?: ?%)? ?{_SIDE}"
    rf"|{_NUMBER} ?(?:[-–—~]|to|\.\.) ?{_NUMBER}|{_SIDE} ?{_NUMBER}[ ,/;-]+{_SIDE} ?{_NUMBER}"
    rf"|{_NUMBER} ?{_SIDE}[ ,/;-]+{_NUMBER} ?{_SIDE})|(?:limit|spec)\w*\.?:? ?{_NUMBER}",
    re.IGNORECASE,
)
_STATISTIC = re.compile(
    r"(sub)?totals?|sum|averages?|avg|mean|median|count|n|range|r?sd|cv|std?dev|m(in|ax)(imum)?|outliers"
    r"|reproducibility|repeatability|variance|page"
)
_BESIDE_A_STATISTIC = re.compile(
    r"grand|sub|robust|overall|rel(ative)?|st(d|and|andard)?|dev(iation)?|number|no|of|values?|results?"
    r"|assigned|reference|target|consensus"
)
_PAGE_NUMBER = re.compile(r"page\W*[0-9]+(\W*(of)?\W*[0-9]*)?", re.IGNORECASE)
_TEST_TEMPERATURE = re.compile(r"(15|40|50|60|100|104|122)(\.0)? ?([°ºo]|deg\w*\.?)? ?[CF℃]", re.IGNORECASE)
_LONGEST_CELL = 200
_NEARLY = 0.75
"""One wrong letter in four."""


class Vocabulary:
    def __init__(self, catalogue: Catalogue, plan: Plan) -> None:
        self.catalogue = catalogue
        self.names = {" ".join(old.casefold().split()): new for old, new in plan.names.items()}
        self.ignored = frozenset(map(squash, plan.ignore)) - {""}
        self.kind_of = lru_cache(maxsize=4096)(self._kind_of)
        self.left_out = frozenset(id for name in plan.ignore for id in self.ids(name))
        """The characteristics that the plan ignores by name."""

    def meant(self, text: str) -> str:
        """The text, or what the plan says that it means."""
        return self.names.get(text.casefold(), text)

    def line(self, text: str) -> LineName | None:
        return line_name(self.catalogue, self.meant(text))

    def ids(self, text: str) -> frozenset[str]:
        """The characteristics that a line's name could mean."""
        line = self.line(text)
        meanings = self.catalogue.meanings(line.name) if line else []
        return frozenset(each.characteristic.id for each in meanings)

    def is_nearly_a_name(self, text: str) -> bool:
        """Whether text is a characteristic's name, or begins with one but for a slip of the pen."""
        words = text.split()
        beginnings = (squash(" ".join(words[:count])) for count in range(1, len(words) + 1))
        if self.ids(text):
            return True
        if len(short := squash(text)) == 3:
            # Many words are one letter from an abbreviation, so only names count.
            names = (squash(each.name) for each in self.catalogue.characteristics.values())
            return any(len(name) == 3 and sum(map(ne, short, name)) == 1 for name in names)
        return any(
            len(each) > 3 and get_close_matches(each, self._spellings, 1, _NEARLY) for each in beginnings
        )

    @cached_property
    def _spellings(self) -> list[str]:
        entries = (each for each in self.catalogue.characteristics.values() if not each.informative)
        return [squash(name) for each in entries for name in (each.name, *each.aliases)]

    def is_ignored(self, text: str) -> bool:
        return bool(self.ignored) and squash(text) in self.ignored

    def is_unit(self, text: str) -> bool:
        bare = AT_A_TEMPERATURE.sub("", text)
        return bool(re.search(r"[^\W\d]|[%℃]", bare) and self.catalogue.units_named(bare))

    def are_a_line(self, texts: Sequence[str]) -> bool:
        """Whether cells have a figure beside a name, a unit or a method, as no heading has."""
        kinds = {self.kind_of(text) for text in texts if not is_a_temperature(text)}
        return "figure" in kinds and not kinds.isdisjoint(("name", "unit", "method"))

    def usual_side(self, ids: Set[str]) -> Side | None:
        """The side that a bare limit on these is on, by the grades. Of a range, it is the maximum."""
        sides = {side for id in ids for side, _ in self.usual_limits.get(id, ())}
        return "max" if "max" in sides else "min" if sides else None

    @cached_property
    def usual_limits(self) -> dict[str, set[tuple[Side, Decimal]]]:
        """Every limit that some grade or regulation has, by characteristic."""
        entries: list[Specification | Regulation] = [
            *self.catalogue.specifications.values(),
            *self.catalogue.regulations.values(),
        ]
        found: dict[str, set[tuple[Side, Decimal]]] = {}
        for limit in (limit for entry in entries for limit in entry.limits):
            found.setdefault(limit.characteristic, set()).update(figures(limit).items())
        return found

    def _has_no_stray_words(self, figure: str) -> bool:
        """'0.52 %' has none, but '991.0 ISO 12185' and '2 times' have."""
        words = re.fullmatch(r"\D*[0-9][0-9., ']*(?:[eE][-+]?[0-9]+)?(.*)", plainly(figure))
        return not words or len(words[1]) < 2 or self.is_unit(words[1])

    def _kind_of(self, text: str) -> Kind:
        if len(text) > _LONGEST_CELL:
            return "text"
        if is_no_result(text):
            return "blank"
        if is_limit(text):
            return "limit"
        if looks_like_figure(text) and self._has_no_stray_words(text):
            return "figure"
        if is_method(text):
            return "method"
        if self.is_unit(text) and text not in ("K", "API", "Index"):
            return "unit"
        if squash(text) in OPINIONS:
            return "opinion"
        if gives_no_figure(text) or is_unfilterable(text) or _is_appearance(text):
            return "word"
        return "name" if self.line(text) else "text"


def _is_appearance(text: str) -> bool:
    try:
        return bool(read_appearance(text))
    except InvalidValue:
        return False


def is_method(text: str) -> bool:
    return squash(text) in _NO_METHOD or _METHOD.fullmatch(text.strip("[]")) is not None


def is_limit(text: str) -> bool:
    """Whether a cell can only be a limit: '0.50 max', '2.0 - 6.0' or 'Report', but not a bare number."""
    bare = text[1:-1].strip() if text[:1] == "(" and text[-1:] == ")" and text.count("(") == 1 else text
    return _LIMIT.fullmatch(bare) is not None or squash(text) in _NO_LIMIT


def is_a_temperature(text: str) -> bool:
    """Whether a figure such as '50 °C' may be the end of a wrapped name, and no result."""
    return _TEST_TEMPERATURE.fullmatch(text) is not None


def is_figure(cell: Cell) -> bool:
    return not isinstance(cell, str) or looks_like_figure(cell)


def is_result(cell: Cell) -> bool:
    """Whether a cell holds a figure, or says why there is none."""
    return cell != "" and (is_figure(cell) or is_no_result(text_of(cell)) or is_unfilterable(text_of(cell)))


def words_of(label: str) -> set[str]:
    return set(re.findall(r"[^\W_]+", label.lower()))


def is_summary(label: str) -> bool:
    """Whether a row's label marks it as a total or a statistic of the rows above, or as a page's footer."""
    words = words_of(label)
    telling = [each for each in words if not _BESIDE_A_STATISTIC.fullmatch(each)]
    if telling:
        is_a_count = re.fullmatch(r"(?i)(number|no\.?) of \w+", label) or _PAGE_NUMBER.fullmatch(label)
        return all(map(_STATISTIC.fullmatch, telling)) or bool(is_a_count)
    return len(words) > 1 and not words.isdisjoint({"value", "dev", "deviation", "of"})
