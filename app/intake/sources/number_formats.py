"""What a workbook's number format makes a cell show. A figure keeps its stored precision."""

import operator
import re
from functools import lru_cache
from typing import NamedTuple

from app.intake.grids import Cell, text_of

__all__ = ["can_hide", "shown"]

_TOKEN = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].|general|.', re.IGNORECASE)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=)\s*(-?[0-9]+(?:\.[0-9]+)?)\]")
_TESTS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
_PLACES = {"0", "#", "?", "@", "general"}


class _Section(NamedTuple):
    condition: tuple[str, float] | None
    before: str
    after: str
    places: str
    factor: float
    has_colour: bool


def shown(number_format: str, value: float | str) -> Cell:
    """The number with the sign and unit printed beside it, or the text printed in its place. Empty if hidden."""
    sections = _sections(number_format)
    if isinstance(value, str):
        return "" if len(sections) > 3 and not sections[3].places and not sections[3].before else value
    if _is_plain(number_format) or (index := _chosen(sections[:3], value)) is None:
        return value
    condition, before, after, places, factor, has_colour = sections[index]
    if not places or (value == 0 and not places.strip("?#") and before.strip()):
        # Behind fixed text such as ">70", for all above 70, is the figure itself.
        is_bound = condition and condition[0] != "=" and value > 0 and any(map(str.isdigit, before))
        return (f"{text_of(value * 100)}%" if factor == 100 else value) if is_bound else before.strip()
    has_minus = any(sign in before + after[-1:] for sign in "-−–")
    if value < 0 and index == 1 and not any(section.condition for section in sections):
        # A section for negatives prints no sign of its own. Brackets or a colour may stand for one.
        is_negative = has_minus or "(" in before or (has_colour and "<" not in before)
        value, before, after = value if is_negative else -value, before.strip("("), after.removesuffix(")")
    elif before.strip() in ("-", "−", "–"):
        value = -abs(value)
    before = before.rstrip("-−–") if any(letter.isalpha() or letter in "<>≤≥" for letter in before) else ""
    after = after.rstrip() if any(letter.isalnum() or letter == "%" for letter in after) else ""
    return f"{before.lstrip()}{text_of(value * factor)}{after}" if before or after else value * factor


def can_hide(number_format: str) -> bool:
    return any(not section.places and not section.before.strip() for section in _sections(number_format))


@lru_cache(maxsize=256)
def _is_plain(number_format: str) -> bool:
    first, *others = _sections(number_format)
    return not (others or first.before or first.after) and bool(first.places) and first.factor == 1


def _chosen(sections: list[_Section], value: float) -> int | None:
    """Which section shows a number. Unless they have conditions, they are for positives, negatives and zero."""
    sections = sections[:-1] if len(sections) > 1 and sections[-1].places == "@" else sections
    usual = [(">", 0.0), ("<", 0.0), None] if len(sections) > 2 else [(">=", 0.0), None][-len(sections) :]
    conditions = (section.condition or other for section, other in zip(sections, usual, strict=True))
    return next((n for n, test in enumerate(conditions) if not test or _TESTS[test[0]](value, test[1])), None)


@lru_cache(maxsize=256)
def _sections(number_format: str) -> list[_Section]:
    groups: list[list[str]] = [[]]
    for token in _TOKEN.findall(number_format[:255] or "General"):
        groups.append([]) if token == ";" else groups[-1].append(token)
    return [_section(tokens) for tokens in groups]


def _section(tokens: list[str]) -> _Section:
    condition = next(filter(None, map(_CONDITION.fullmatch, tokens)), None)
    at = [n for n, token in enumerate(tokens) if token.lower() in _PLACES]
    before, after = (tokens[: at[0]], tokens[at[-1] + 1 :]) if at else (tokens, [])
    thousands = next((n for n, token in enumerate(after) if token != ","), len(after))
    return _Section(
        (condition[1], float(condition[2])) if condition else None,
        _printed(before),
        _printed(after[thousands:]),
        "".join(tokens[n] for n in at),
        (100 if "%" in tokens or (not at and "%" in "".join(tokens)) else 1) / 1000**thousands,
        any(token[0] == "[" and token[1:2].isalpha() for token in tokens),
    )


def _printed(tokens: list[str]) -> str:
    return "".join(token.strip('"').removeprefix("\\") for token in tokens if token[0] not in "[_*.")
