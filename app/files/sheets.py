"""A table on its way out, as CSV or xlsx."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import IO, Any

from app.engine.rounding import digits
from app.files.documents import SHADES, TONES, Tone
from app.platform.fields import NUMBER

Cell = str | Decimal | int | float | bool | None
_FOR_PEOPLE = "In plain words"
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "＝", "＋", "－", "＠")


@dataclass(frozen=True)
class Sheet:
    """Rows may be produced lazily, and are read once."""

    title: str
    columns: Sequence[str]
    rows: Iterable[Sequence[Cell]]
    headings: Mapping[str, str] = field(default_factory=dict)
    """The columns that people need, in order, with their headings. A workbook has them on a second page."""
    further: Sequence[str] = ()
    """Columns that each row has after `columns`, for that page alone."""


class Toned(str):
    """Text that is shaded in this tone, whatever it says."""

    tone: Tone


def toned(text: str, tone: Tone) -> Toned:
    cell = Toned(text)
    cell.tone = tone
    return cell


def number(text: str | None) -> Cell:
    """A figure as a number with its digits. Anything else, such as '>70', stays text."""
    return Decimal(text) if text and NUMBER.fullmatch(text) else text


def csv_lines(sheet: Sheet) -> Iterator[str]:
    line = io.StringIO()
    writer = csv.writer(line)
    for rows in ([sheet.columns], sheet.rows):
        for row in rows:
            writer.writerow([_csv_text(cell) for cell in row[: len(sheet.columns)]])
            yield line.getvalue()
            line.seek(0)
            line.truncate()


def _csv_text(cell: Cell) -> str:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    if isinstance(cell, str):
        return f"'{cell}" if cell.lstrip(" ").startswith(_FORMULA_STARTS) else cell
    if isinstance(cell, bool):
        return str(cell).lower()
    return "" if cell is None else digits(cell) if isinstance(cell, Decimal) else str(cell)


def unguarded(text: str) -> str:
    """A cell of ours, without that apostrophe."""
    return text[1:] if text.startswith("'") and text[1:].lstrip(" ").startswith(_FORMULA_STARTS) else text


def write_xlsx(sheet: Sheet, file: IO[bytes]) -> None:
    """Text is always written as text. Numbers keep their decimals, and verdicts are shaded."""
    import xlsxwriter

    with xlsxwriter.Workbook(file, {"constant_memory": True}) as book:
        title = re.sub(r"[\[\]:*?/\\']", " ", sheet.title)[:31].strip() or None
        pages = [_Page(book, title, sheet.columns, {name: name for name in sheet.columns})]
        if sheet.headings and (title or "").lower() != _FOR_PEOPLE.lower():
            pages.append(
                _Page(book, _FOR_PEOPLE, [*sheet.columns, *sheet.further], sheet.headings, wraps=True)
            )
        line = 0
        for line, row in enumerate(sheet.rows, start=1):
            for page in pages:
                page.write(line, row)
        for page in pages:
            page.finish(line)


class _Page:
    def __init__(
        self,
        book: Any,
        title: str | None,
        columns: Sequence[str],
        headings: Mapping[str, str],
        wraps: bool = False,
    ) -> None:
        self._page = book.add_worksheet(title)
        self._places = [columns.index(name) for name in headings] if wraps else None
        shown = list(headings) if wraps else columns
        self._are_verdicts = [name.endswith(("verdict", "zone", "rating")) for name in shown]
        style = {"valign": "top", "text_wrap": True} if wraps else {}
        self._plain = book.add_format(style) if wraps else None
        self._shaded = {
            tone: book.add_format(style | {"bold": True, "bg_color": e}) for tone, e in SHADES.items()
        }
        self._decimals = [
            book.add_format(style | {"num_format": f"0.{'0' * n}".rstrip(".")}) for n in range(13)
        ]
        self._widths = [min(len(headings[name]), 16) for name in shown]
        heading = book.add_format({"bold": True, "bottom": 1, "text_wrap": True, "valign": "top"})
        for column, name in enumerate(shown):
            self._page.write_string(0, column, _not_markup(headings[name]), heading)

    def write(self, line: int, row: Sequence[Cell]) -> None:
        page = self._page
        for column, cell in enumerate(
            [row[place] for place in self._places] if self._places else row[: len(self._widths)]
        ):
            if isinstance(cell, bool):
                page.write_boolean(line, column, cell, self._plain)
            elif isinstance(cell, str):
                tone = (
                    cell.tone
                    if isinstance(cell, Toned)
                    else TONES.get(cell)
                    if self._are_verdicts[column]
                    else None
                )
                page.write_string(
                    line, column, _not_markup(cell), self._shaded[tone] if tone else self._plain
                )
                self._widths[column] = max(self._widths[column], len(cell))
            elif isinstance(cell, Decimal):
                page.write_number(
                    line, column, cell, self._decimals[min(max(-int(cell.as_tuple().exponent), 0), 12)]
                )
            elif cell is not None:
                page.write_number(line, column, cell, self._plain)

    def finish(self, last_line: int) -> None:
        for column, width in enumerate(self._widths):
            self._page.set_column(column, column, min(max(width, 7), 60) + 3)
        self._page.freeze_panes(1, 1)
        self._page.autofilter(0, 0, last_line, len(self._widths) - 1)


def _not_markup(text: str) -> str:
    """xlsxwriter copies text of this shape into the file as XML."""
    return f"{text} " if text.startswith("<r>") and text.endswith("</r>") else text
