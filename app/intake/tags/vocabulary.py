"""The tag of each cell, by the catalogue's names, the lists in `seed/wording/`, and the plan's own words."""

import re
from collections.abc import Sequence, Set
from decimal import Decimal
from functools import lru_cache
from typing import Literal

from app.catalogue.index import Catalogue
from app.catalogue.limits import figures
from app.catalogue.specifications import Regulation, Specification
from app.engine.margins import Side
from app.intake.grids import Cell, text_of
from app.intake.plan import LinePlan, Plan
from app.intake.tags.names import METHOD, by_name
from app.intake.tags.words import OPINIONS, spellings
from app.platform.errors import InvalidValue
from app.spelling.glossary import in_english
from app.spelling.keys import squash
from app.spelling.names import AT_A_TEMPERATURE, LineName
from app.spelling.values import (
    gives_no_figure,
    is_no_result,
    is_unfilterable,
    looks_like_figure,
    plainly,
    read_appearance,
    read_figure,
)

__all__ = ["Kind", "Vocabulary", "is_a_temperature", "is_figure", "is_limit", "is_result"]

Kind = Literal["name", "figure", "limit", "unit", "method", "opinion", "word", "blank", "text"]
"""What a cell holds, by its look alone. A `word` stands for a result, as 'Nil' does."""

_NO_LIMIT, _NO_METHOD = spellings("no_limit"), spellings("no_method")
_NUMBER = r"[-−–+]?[0-9][0-9.,]*"
_SIDE = r"\(?m(?:ax|in)\.?\)?:?"
_LIMIT = re.compile(
    rf"(?:(?:limit|spec)\w*\.?:? ?)?(?:{_SIDE} ?{_NUMBER}(?: ?%)?|{_NUMBER}(?: ?%)? ?{_SIDE}"
    rf"|{_NUMBER} ?(?:[-–—~]|to|at|\.\.) ?{_NUMBER}|{_SIDE} ?{_NUMBER}[ ,/;-]+{_SIDE} ?{_NUMBER}"
    rf"|{_NUMBER} ?{_SIDE}[ ,/;-]+{_NUMBER} ?{_SIDE})|(?:limit|spec)\w*\.?:? ?{_NUMBER}"
)
_TEST_TEMPERATURE = re.compile(r"(15|40|50|60|100|104|122)(\.0)? ?([°ºo]|deg\w*\.?)? ?[CF℃]", re.IGNORECASE)
_LONGEST_CELL = 200


class Vocabulary:
    def __init__(self, catalogue: Catalogue, plan: Plan) -> None:
        self.catalogue = catalogue
        self.names = {" ".join(old.casefold().split()): new for old, new in plan.names.items()}
        self.ignored = frozenset(map(squash, plan.ignore)) - {""}
        self.kind_of = lru_cache(maxsize=4096)(self._kind_of)
        self._lines = {each.name.casefold(): each for each in plan.lines}
        self.left_out = frozenset(id for name in plan.ignore for id in self.ids(name))
        """The characteristics that the plan ignores by name."""
        self.usual_limits = _usual_limits(catalogue)

    def meant(self, text: str) -> str:
        """The text, or what the plan says that it means."""
        return self.names.get(text.casefold(), text)

    def line(self, text: str) -> LineName | None:
        """The line that a text names, by itself or by the plan's word."""
        planned = self.planned(text)
        return by_name(self.catalogue, (planned and planned.characteristic) or self.meant(text))

    def planned(self, name: str) -> LinePlan | None:
        return self._lines.get(name.casefold()) if self._lines else None

    def ids(self, text: str) -> frozenset[str]:
        """The characteristics that a line's name could mean."""
        line = self.line(text)
        meanings = self.catalogue.meanings(line.name) if line else []
        return frozenset(each.characteristic.id for each in meanings)

    def is_ignored(self, text: str) -> bool:
        return bool(self.ignored) and squash(text) in self.ignored

    def is_unit(self, text: str) -> bool:
        bare = AT_A_TEMPERATURE.sub("", text)
        is_known = self.catalogue.units_named(bare) or (
            " (" in bare and all(map(self.catalogue.units_named, bare.split(" (")))
        )
        return bool(re.search(r"[^\W\d]|[%℃]", bare) and is_known)

    def are_a_line(self, texts: Sequence[str]) -> bool:
        """Whether cells have a figure beside a name, a unit or a method, as no heading has."""
        kinds = {self.kind_of(text) for text in texts if not is_a_temperature(text)}
        return "figure" in kinds and not kinds.isdisjoint(("name", "unit", "method"))

    def usual_side(self, ids: Set[str]) -> Side | None:
        """The side that a bare limit on these is on, by the grades. Of a range, it is the maximum."""
        sides = {side for id in ids for side, _ in self.usual_limits.get(id, ())}
        return "max" if "max" in sides else "min" if sides else None

    def is_a_usual_limit(self, ids: Set[str], text: str) -> bool:
        """Whether a figure is what some grade or regulation limits one of these characteristics to."""
        try:
            numbers = read_figure(plainly(text.strip("() "))).numbers
        except InvalidValue:
            return False
        usual = {figure for id in ids for _, figure in self.usual_limits.get(id, ())}
        return any(
            number in usual or (0 < number < 2 and 1000 * number in usual and "density_15" in ids)
            for number in numbers
        )

    def limit_after(self, text: str, ids: Set[str]) -> str | None:
        """The limit in the brackets of a result such as '0.44 % (0.50)', if nothing else could stand there."""
        figure, _, bracket = text.removesuffix(")").rpartition(" (")
        if not text.endswith(")") or self.kind_of(figure.strip()) != "figure":
            return None
        is_bare = self.kind_of(bracket) == "figure" and bracket[-1].isdigit()
        return (
            bracket
            if self.kind_of(bracket) == "limit" or (is_bare and self.is_a_usual_limit(ids, bracket))
            else None
        )

    def _has_no_stray_words(self, figure: str) -> bool:
        """'0.52 %' has none, but '991.0 ISO 12185' and '2 times' have."""
        words = re.fullmatch(r"\D*[0-9][0-9., ']*(?:[eE][-+]?[0-9]+)?(.*)", plainly(figure))
        return not words or len(words[1]) < 2 or self.is_unit(words[1]) or words[1].strip("()-. ").isdecimal()

    def _is_a_limit_with_its_unit(self, text: str) -> bool:
        words = text.split()
        units = ((start, end) for start in range(1, len(words)) for end in range(start + 1, len(words) + 1))
        return len(words) < 7 and any(
            is_limit(" ".join(words[:a] + words[b:])) and self.is_unit(" ".join(words[a:b])) for a, b in units
        )

    def _kind_of(self, text: str) -> Kind:
        if len(text) > _LONGEST_CELL:
            return "text"
        if is_no_result(text) and text != "Na":
            return "blank"
        if is_limit(text) or self._is_a_limit_with_its_unit(text):
            return "limit"
        if looks_like_figure(text) and self._has_no_stray_words(text):
            return "figure"
        figure, _, bracket = text.removesuffix(")").rpartition(" (")
        if (
            text.endswith(")")
            and self.kind_of(figure.strip()) == "figure"
            and self.kind_of(bracket) in ("figure", "limit")
        ):
            return "figure"
        if squash(text) in _NO_METHOD or METHOD.fullmatch(text.strip("[]()")):
            return "method"
        if self.is_unit(text) and text not in ("K", "Na", "API", "Index"):
            return "unit"
        if squash(text) in OPINIONS:
            return "opinion"
        if gives_no_figure(text) or is_unfilterable(text) or _is_appearance(text):
            return "word"
        return "name" if self.line(text) else "text"


@lru_cache(maxsize=16)
def _usual_limits(catalogue: Catalogue) -> dict[str, set[tuple[Side, Decimal]]]:
    """Every limit that some grade or regulation has, by characteristic."""
    entries: list[Specification | Regulation] = [
        *catalogue.specifications.values(),
        *catalogue.regulations.values(),
    ]
    found: dict[str, set[tuple[Side, Decimal]]] = {}
    for limit in (limit for entry in entries for limit in entry.limits):
        found.setdefault(limit.characteristic, set()).update(figures(limit).items())
    return found


def _is_appearance(text: str) -> bool:
    try:
        return bool(read_appearance(text))
    except InvalidValue:
        return False


def is_limit(text: str) -> bool:
    """Whether a cell can only be a limit: '0.50 max', '2.0 - 6.0' or 'Report', but not a bare number."""
    bare = text[1:-1].strip() if text[:1] == "(" and text[-1:] == ")" and text.count("(") == 1 else text
    return _LIMIT.fullmatch(in_english(bare)) is not None or squash(text) in _NO_LIMIT


def is_a_temperature(text: str) -> bool:
    """Whether a figure such as '50 °C' may be the end of a wrapped name, and no result."""
    return _TEST_TEMPERATURE.fullmatch(text) is not None


def is_figure(cell: Cell) -> bool:
    return not isinstance(cell, str) or looks_like_figure(cell)


def is_result(cell: Cell) -> bool:
    """Whether a cell holds a figure, or says why there is none."""
    return cell not in ("", "Na") and (
        is_figure(cell) or is_no_result(text_of(cell)) or is_unfilterable(text_of(cell))
    )
