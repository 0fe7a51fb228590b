"""Reading one printed limit: '2.0 - 6.0', 'Max 0.02', '0.10 % max', '<60' or a bare number."""

import re
from dataclasses import dataclass
from decimal import Decimal

from app.engine.margins import Side
from app.intake.tags.vocabulary import Vocabulary
from app.platform.errors import InvalidValue
from app.spelling.glossary import in_english
from app.spelling.values import gives_no_figure, plainly, read_figure

__all__ = ["PrintedLimit", "read_limit"]

_SIDE = r"(?:m(?:ax|in)(?:imum)?\.?|[<>≤≥]=?)"
_NUMBER = r"[-−–+]?(?:[0-9][0-9.,]*|[.,][0-9]+)"


def _end(n: int) -> str:
    return rf"(?P<before{n}>{_SIDE})? ?(?P<at{n}>{_NUMBER}) ?(?P<after{n}>{_SIDE})?"


_TWO = re.compile(rf"{_end(1)} ?(?P<joint>[-–—~/;]|, |to|at|\.\.| ) ?{_end(2)} ?(?P<unit>\D.*)?")
_WHOSE = re.compile(
    r"\((?:as |per |by )?(?:ordered|order|contract|statutory|MARPOL|summer|winter)\)", re.IGNORECASE
)
_LEAD = re.compile(r"^(?:limit|spec)\w*\.? ?")


@dataclass(frozen=True, slots=True)
class PrintedLimit:
    sides: dict[Side, Decimal]
    unit: str | None = None
    """Its own, which comes before that of its line."""


def read_limit(vocabulary: Vocabulary, text: str, bare: Side | None) -> PrintedLimit | None:
    """The limit, with a bare number on the side `bare`. None unless every word of it is understood."""
    if gives_no_figure(text) and text.lower().startswith(("nil", "none")):
        return PrintedLimit({"max": Decimal(0)})
    plain = (
        text
        if text[:1] == "("
        else re.sub(r"(?<=[0-9a-z.]) ?(?:[*†]+|[¹²³]\)?|\([a-h1-9]\))$(?<!m[²³])", "", text)
    )
    plain = _WHOSE.sub("", plain)
    plain = _LEAD.sub("", " ".join(in_english(re.sub(r"[():]", " ", plain)).split()))
    try:
        return _two_ends(vocabulary, plain) or _one_end(vocabulary, plain, bare)
    except InvalidValue:
        return None


def _two_ends(vocabulary: Vocabulary, text: str) -> PrintedLimit | None:
    found = _TWO.fullmatch(text)
    if found is None or (found["unit"] and not vocabulary.is_unit(found["unit"])):
        return None
    marks = [_side(found[name]) for name in ("before1", "after1", "before2", "after2") if found[name]]
    low, high = _number(found["at1"]), _number(found["at2"])
    is_a_range = found["joint"] not in (" ", "/", ";", ", ") or marks
    is_in_order = low < high and marks in ([], ["min"], ["max"], ["min", "max"])
    return PrintedLimit({"min": low, "max": high}, found["unit"]) if is_a_range and is_in_order else None


def _one_end(vocabulary: Vocabulary, text: str, bare: Side | None) -> PrintedLimit | None:
    marks = {_side(each) for each in re.findall(_SIDE, text)}
    found = re.fullmatch(rf" ?({_NUMBER}) ?(.*?) ?", re.sub(_SIDE, "", text))
    if found is None or len(marks) > 1 or (found[2] and not vocabulary.is_unit(found[2])):
        return None
    side = next(iter(marks), bare)
    return PrintedLimit({side: _number(found[1])}, found[2].strip() or None) if side else None


def _side(mark: str) -> Side:
    return "max" if mark.startswith(("max", "<", "≤")) else "min"


def _number(text: str) -> Decimal:
    numbers = read_figure(plainly(text.rstrip(".,"))).numbers
    if len(numbers) > 1:
        raise InvalidValue("ambiguous_number", text)
    return numbers[0]
