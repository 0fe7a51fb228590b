"""Reading numbers and dates by the conventions that the plan states."""

import re
from contextlib import suppress
from datetime import date, timedelta
from functools import lru_cache

from app.intake.grids import Cell, text_of
from app.intake.plan import DateOrder, Plan
from app.platform.errors import InvalidValue
from app.platform.problems import quoted
from app.spelling.glossary import in_english

__all__ = ["EITHER_MARK", "TIME", "YEAR_LAST", "Dates", "Numbers", "days_of", "find_date"]

EITHER_MARK = re.compile(r"(?<![0-9.,])([1-9][0-9]{0,2})([.,])([0-9]{3})(?![0-9.,])")
"""A number whose mark could be a decimal one, or could group its thousands."""
TIME = re.compile(r"[T, ]+(?:at )?(?:[0-9]{1,2}:[0-9]{2}.*|[0-9]{4} ?(?:hrs?|h|LT|UTC)\b.*)")
YEAR_LAST = re.compile(r"([0-9]{1,2})([-/.]) ?([0-9]{1,2})\2 ?([0-9]{4}|[0-9]{2})")
_YEAR_FIRST = re.compile(
    r"([0-9]{4})[-/. ]?([0-9]{2})[-/. ]?([0-9]{2})|([0-9]{4})[-/.]([0-9]{1,2})[-/.]([0-9]{1,2})"
)
_MONTHS = (
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
)
_IN_CHARACTERS = str.maketrans(dict.fromkeys("年月日년월일", "-"))
_A_DATE = re.compile(
    r"(?<![0-9])(?:[0-9]{4} ?[-/.年년] ?[0-9]{1,2} ?[-/.月월] ?[0-9]{1,2}[日일]?"
    r"|[0-9]{1,2}([-/.]) ?[0-9]{1,2}\1 ?(?:[0-9]{4}|[0-9]{2})"
    r"|[0-9]{1,2}(?:st|nd|rd|th|er|[.º°])?[-/ ]?(?:of |de )?([^\W\d_]{3,10})\.?,?[-/ ]?(?:de )?(?:[0-9]{4}|[0-9]{2})"
    r"|\b([^\W\d_]{3,9})\.?[ -][0-9]{1,2}(?:st|nd|rd|th)?,?[ -][0-9]{4}"
    r"|[0-9]{4}[- ]([A-Za-z]{3,9})[- ][0-9]{1,2})(?![0-9])",
    re.IGNORECASE,
)
_EXCEL_EPOCH = date(1899, 12, 30)


class Numbers:
    def __init__(self, plan: Plan) -> None:
        self.mark = {"point": ".", "comma": ",", None: ""}[plan.decimal]
        self.is_stated = plan.is_stated("decimal")

    def settled(self, cell: Cell) -> str:
        """'2,000' or '2.000' written plainly, if the plan says which mark the file uses."""
        if not isinstance(cell, str):
            return text_of(cell)
        if not self.mark or ("," not in cell and self.mark == "."):
            return cell
        return EITHER_MARK.sub(self._plainly, cell)

    def _plainly(self, found: re.Match[str]) -> str:
        """People type decimal points into any file, so 2.500 among commas is left open, in the form that is."""
        mark = "." if found[2] == self.mark else "," if found[2] == "." and not self.is_stated else ""
        return found[1] + mark + found[3]


class Dates:
    def __init__(self, order: DateOrder | None, dotted_order: DateOrder | None) -> None:
        self._orders = {False: order, True: dotted_order}
        self.read = lru_cache(maxsize=4096)(self._read_cell)

    def _read_cell(self, cell: Cell) -> date:
        text = (
            TIME.sub("", text_of(cell))
            .translate(_IN_CHARACTERS)
            .strip("- ")
            .replace("- ", "-")
            .replace(". ", ".")
            .rstrip(".")
        )
        try:
            return self._read(text)
        except InvalidValue:
            raise
        except (ValueError, OverflowError):
            raise InvalidValue(
                "invalid_date", f"{quoted(text)} is not a date. Write it as YYYY-MM-DD."
            ) from None

    def _read(self, text: str) -> date:
        if found := _YEAR_FIRST.fullmatch(text):
            return date(*(int(part) for part in found.groups() if part))
        if re.fullmatch(r"[3-6][0-9]{4}(\.[0-9]+)?", text):
            return _EXCEL_EPOCH + timedelta(int(text[:5]))
        if found := YEAR_LAST.fullmatch(text):
            first, second = int(found[1]), int(found[3])
            day, month = (
                (first, second) if self._order(text, first, second, found[2]) == "dmy" else (second, first)
            )
            return date(_year(found[4]), month, day)
        words = re.findall(r"[a-z]{3,}", in_english(text))
        [month] = [
            n for n, name in enumerate(_MONTHS, start=1) if any(name.startswith(word) for word in words)
        ]
        one, other = re.findall(r"[0-9]+", text)
        return date(_year(one), month, int(other)) if len(one) == 4 else date(_year(other), month, int(one))

    def _order(self, text: str, first: int, second: int, mark: str) -> DateOrder:
        if first > 12 or second > 12 or first == second:
            return "mdy" if second > 12 else "dmy"
        if order := self._orders[mark == "."]:
            return order
        detail = f"In {quoted(text)} either number could be the month. Give `date_order`: `dmy` or `mdy`."
        raise InvalidValue("ambiguous_date", detail)


def find_date(text: str) -> str | None:
    """The first stretch of a text that is written as a date."""
    for found in _A_DATE.finditer(text[:500]):
        month = found[2] or found[3] or found[4]
        if month is None or any(name.startswith(in_english(month)) for name in _MONTHS):
            return found[0]
    return None


def days_of(text: str) -> list[date]:
    """The day that a text is with the day first, and then with the month first. Empty if it is no date."""
    with suppress(InvalidValue):
        return [dates.read(text) for dates in _EITHER_ORDER]
    return []


def _year(text: str) -> int:
    return int(text) + (0 if len(text) > 2 else 2000 if int(text) < 70 else 1900)


_EITHER_ORDER = (Dates("dmy", "dmy"), Dates("mdy", "mdy"))
