"""xlsx and xls. Cell formats are read too: a cell that shows 0.52% holds 0.0052."""

import io
import math
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import date, datetime
from functools import partial
from itertools import islice
from typing import Any

import openpyxl
import xlrd
from openpyxl.utils import range_boundaries

from app.files.number_formats import shown_with
from app.files.rows import MOST_COLUMNS, Cell, Grid, Row, text_of
from app.files.text_files import cleaned
from app.files.uploads import Upload
from app.platform.bodies import MIB
from app.platform.problems import Problem

_MOST_HELD_IN_MEMORY = 32 * MIB
"""Sheets are streamed, but the other parts of a workbook, and all of an xls, are loaded whole."""
_LAST_ROW, _MOST_MERGES = 1_048_576, 300_000
_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,3}[0-9]{1,7}:[A-Z]{1,3}[0-9]{1,7})"')
_FILLED_ROW = re.compile(rb"</c></row>(?<!<v></v></c></row>)(?<!<v/></c></row>)")
_UNSAVED_FORMULA = re.compile(rb'<c r="(\w+)"(?![^>]*t="str")[^>]*><f[^>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')
Merges = dict[tuple[int, int], int]
"""The last row of each merged cell, by its first row and its column."""

warnings.filterwarnings("ignore", module="openpyxl")  # about features that we do not read anyway


@contextmanager
def _reading() -> Iterator[None]:
    """The libraries raise all manner of things on a damaged file."""
    try:
        yield
    except Problem:
        raise
    except Exception:
        detail = "The workbook cannot be opened: it is damaged, has a password, or is not xlsx or xls."
        raise Problem(422, "unreadable_workbook", detail) from None


def xlsx_grids(upload: Upload) -> list[Grid]:
    with _reading():
        parts = zipfile.ZipFile(upload.file).infolist()
        in_memory = sum(
            part.file_size for part in parts if not re.match(r"xl/(worksheets|media)/", part.filename)
        )
        most = upload.allowance.unpacked_size
        if sum(part.file_size for part in parts) > most or in_memory > _MOST_HELD_IN_MEMORY:
            detail = f"The workbook unpacks to over {most // MIB} MiB, or its text alone to over 32. Save it as CSV."
            raise Problem(413, "workbook_too_large", detail)
        book = openpyxl.load_workbook(upload.file, read_only=True, data_only=True, keep_links=False)
        return [_xlsx_grid(sheet) for sheet in book.worksheets]


def _xlsx_grid(sheet: Any) -> Grid:
    """Looks at the sheet's own XML first: as it streams, openpyxl tells of neither merges nor unsaved formulas."""
    merges: Merges = {}
    filled_rows = 0
    with sheet.parent._archive.open(sheet._worksheet_path) as xml:
        tail = b""
        while chunk := xml.read(MIB):
            text, tail = tail + chunk, chunk[-2000:]
            filled_rows += len(_FILLED_ROW.findall(chunk))
            if b"</f>" in text and (unsaved := _UNSAVED_FORMULA.search(text)):
                detail = (
                    f"The formula in cell {unsaved[1].decode()} has no value. Open the workbook, and save it."
                )
                raise Problem(422, "unsaved_formula", detail)
            for found in islice(_MERGED.finditer(text), _MOST_MERGES - len(merges)):
                column, top, _, bottom = range_boundaries(found[1].decode())
                merges[top or 0, (column or 1) - 1] = bottom or 0
    return Grid(cleaned(sheet.title), partial(_xlsx_rows, sheet, merges), least_rows=filled_rows)


def _filled_down(rows: Iterator[Row], merges: Merges) -> Iterator[Row]:
    """A cell that is merged downwards holds for each of its rows."""
    running: dict[int, tuple[int, Cell]] = {}
    for number, cells in rows:
        for column, (bottom, cell) in running.items():
            if number <= bottom:
                cells += [""] * (column + 1 - len(cells))
                cells[column] = cell
        if merges:
            running |= {n: (merges[number, n], cell) for n, cell in enumerate(cells) if (number, n) in merges}
        yield number, cells


def _xlsx_rows(sheet: Any, merges: Merges) -> Iterator[Row]:
    return _filled_down(_xlsx_cells(sheet), merges)


def _xlsx_cells(sheet: Any) -> Iterator[Row]:
    with _reading():
        sheet.reset_dimensions()  # other programs often write them wrong
        for number, row in enumerate(sheet.iter_rows(), start=1):
            if number > _LAST_ROW:
                raise ValueError(number)
            yield from _row(
                number, (("" if c.value is None else _cell(c.value, c.number_format)) for c in row)
            )


def xls_grids(upload: Upload) -> list[Grid]:
    upload.file.seek(0)
    content = upload.file.read(_MOST_HELD_IN_MEMORY + 1)
    if len(content) > _MOST_HELD_IN_MEMORY:
        raise Problem(413, "workbook_too_large", "An xls file can be at most 32 MiB. Save it as xlsx or CSV.")
    with _reading():
        options = {"formatting_info": True, "ragged_rows": True, "on_demand": True, "logfile": io.StringIO()}
        book = xlrd.open_workbook(file_contents=content, **options)
        return [Grid(cleaned(name), partial(_xls_rows, book, name)) for name in book.sheet_names()]


def _xls_rows(book: Any, name: str) -> Iterator[Row]:
    def cell(each: Any) -> Cell:
        if each.ctype == xlrd.XL_CELL_DATE:
            return _cell(xlrd.xldate_as_datetime(each.value, book.datemode), "")
        if each.ctype == xlrd.XL_CELL_ERROR:  # its value is a small number, which must not pass for a result
            return str(xlrd.error_text_from_code[each.value])
        value = bool(each.value) if each.ctype == xlrd.XL_CELL_BOOLEAN else each.value
        shown_as = book.format_map.get(book.xf_list[each.xf_index].format_key)
        return _cell(value, shown_as.format_str if shown_as else "")

    with _reading():
        sheet = book.sheet_by_name(name)
        rows = (
            each
            for number, row in enumerate(sheet.get_rows(), start=1)
            for each in _row(number, map(cell, row))
        )
        yield from _filled_down(
            rows, {(top + 1, left): bottom for top, bottom, left, _ in sheet.merged_cells}
        )


def _row(number: int, given: Iterable[Cell]) -> Iterator[Row]:
    cells = list(given)
    while cells and cells[-1] == "":
        cells.pop()
    if len(cells) > MOST_COLUMNS:
        raise Problem(413, "workbook_too_large", f"Row {number} has over {MOST_COLUMNS} columns.")
    if cells:
        yield number, cells


def _cell(value: object, number_format: str | None) -> Cell:
    if isinstance(value, datetime | date):
        return f"{value:%Y-%m-%d}"
    if isinstance(value, bool) or not isinstance(value, int | float) or not math.isfinite(value):
        return cleaned(str(value))
    sign, is_percent, unit = shown_with(number_format or "", value)
    if sign or is_percent or unit:
        return f"{sign}{text_of(value * 100.0 if is_percent else float(value))}{'%' * is_percent}{unit}"
    return float(value)
