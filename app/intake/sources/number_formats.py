"""What a workbook's number format adds to the meaning of a cell."""

import operator
import re
from collections.abc import Callable
from functools import lru_cache

__all__ = ["shown_with"]

Shown = tuple[str, bool, str]
"""A '<' or '>' that is printed before the number, whether it is multiplied by 100, and its unit."""

_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=)\s*(-?[0-9]+(?:\.[0-9]+)?)\]")
_TESTS: dict[str, Callable[[float, float], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}


def shown_with(number_format: str, value: float) -> Shown:
    """By the first section whose condition, if it has one, the value meets."""
    for condition, shown in _sections(number_format):
        if condition is None or _TESTS[condition[1]](value, float(condition[2])):
            return shown
    return "", False, ""


@lru_cache(maxsize=256)
def _sections(number_format: str) -> list[tuple[re.Match[str] | None, Shown]]:
    return [
        (_CONDITION.search(each), _shown(re.sub(r"\[[^\]]*\]", "", each)))
        for each in number_format.split(";")
    ]


def _shown(section: str) -> Shown:
    unquoted = re.sub(r'"[^"]*"|[\\_*].', "", section)
    sign = re.match(r'[\\" ]*([<>≤≥])', section)
    after = re.search(r'[0#?]%?((?:"[^"]*"|\\.|[ °])+)$', section)
    unit = re.sub(r'["\\]', "", after[1]).rstrip() if after else ""
    # Fixed text such as ">70" has no digit's place, and behind it is the figure itself.
    if not re.search(r"[0#?]|General", unquoted):
        return "", "%" in section, ""
    return sign[1] if sign else "", "%" in unquoted, unit if re.search(r"[%\w]", unit) else ""
