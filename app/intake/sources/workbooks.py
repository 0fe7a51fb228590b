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
from typing import IO, Any

import openpyxl
import xlrd
from openpyxl.utils import range_boundaries
from openpyxl.utils.escape import unescape

from app.files.uploads import Allowance
from app.intake.grids import MOST_COLUMNS, Cell, Grid, Row, text_of
from app.intake.sources.number_formats import shown_with
from app.intake.sources.parts import Content, Part, Source, unsupported
from app.intake.sources.text import cleaned
from app.platform.bodies import MIB
from app.platform.problems import Problem

__all__ = ["open_xls", "open_xlsx"]

_MOST_HELD_IN_MEMORY = 32 * MIB
"""Sheets are streamed, but the other parts of a workbook, and all of an xls, are loaded whole."""
_LAST_ROW, _MOST_MERGES = 1_048_576, 300_000
_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,3}[0-9]{1,7}:[A-Z]{1,3}[0-9]{1,7})"')
_FILLED_ROW = re.compile(rb"</c></row>(?<!<v></v></c></row>)(?<!<v/></c></row>)")
_UNSAVED_FORMULA = re.compile(rb'<c r="(\w+)"(?![^>]*t="str")[^>]*><f[^>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')
_PLACEHOLDER = re.compile(rb'<c r="(\w+)"[^>]*><f[^>]*>[^<]*</f><v>0</v></c>')
"""What a program that cannot calculate writes, in a workbook that it marks to be calculated when opened."""
_HIDDEN = re.compile(rb'<(row|col)\s[^>]*hidden="(?:1|true)"[^>]*>')
_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_MOST_SHEETS = 200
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


def open_xlsx(file: IO[bytes], allowance: Allowance) -> Source:
    with _reading():
        archive = zipfile.ZipFile(file)
        _check_size(archive, allowance)
        settings = _workbook_xml(archive)
        book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
        _check_count(len(book.worksheets))
        uncalculated = re.search(rb'fullCalcOnLoad="(1|true)"', settings) is not None
        sheets = [
            Part(
                cleaned(each.title),
                "sheet",
                partial(_xlsx_sheet, each, uncalculated),
                each.sheet_state != "visible",
            )
            for each in book.worksheets
        ]
        return Source(_XLSX, sheets)


def _check_size(archive: zipfile.ZipFile, allowance: Allowance) -> None:
    parts, most = archive.infolist(), allowance.unpacked_size
    in_memory = sum(
        part.file_size for part in parts if not re.match(r"xl/(worksheets|media)/", part.filename)
    )
    if sum(part.file_size for part in parts) > most or in_memory > _MOST_HELD_IN_MEMORY:
        detail = (
            f"The workbook unpacks to over {most // MIB} MiB, or its text alone to over 32. Save it as CSV."
        )
        raise Problem(413, "workbook_too_large", detail)


def _check_count(sheets: int) -> None:
    if sheets > _MOST_SHEETS:
        raise Problem(413, "workbook_too_large", f"The workbook has over {_MOST_SHEETS} sheets.")


def _workbook_xml(archive: zipfile.ZipFile) -> bytes:
    """The workbook's own part. Whatever else a zip can be is refused by name."""
    names = archive.namelist()
    if "word/document.xml" in names:
        raise unsupported("This is a Word document: save it as a PDF.")
    if "content.xml" in names:
        raise unsupported("This is an OpenDocument file: save it as xlsx or as a PDF.")
    if "[Content_Types].xml" not in names:
        raise unsupported("This is a zip archive: unpack it.")
    for name in (each for each in names if each.endswith((".xml", ".rels"))):
        with archive.open(name) as part:
            # defusedxml, which openpyxl uses, stops one that stands further in. This names the cause.
            if b"<!DOCTYPE" in part.read(4096).replace(b"\0", b""):
                detail = (
                    "The workbook declares XML entities, which no spreadsheet program writes. Save it afresh."
                )
                raise Problem(422, "unreadable_workbook", detail)
    xml = archive.read("xl/workbook.xml") if "xl/workbook.xml" in names else b""
    if b"purl.oclc.org/ooxml" in xml:
        detail = "The workbook is Strict Open XML. Save it as an ordinary Excel Workbook (xlsx)."
        raise Problem(422, "unreadable_workbook", detail)
    return xml


def _xlsx_sheet(sheet: Any, uncalculated: bool) -> Content:
    """Scans the sheet's own XML first: as it streams, openpyxl tells of no merges, formulas or hidden cells."""
    merges: Merges = {}
    hidden: dict[bytes, set[int]] = {b"row": set(), b"col": set()}
    filled_rows = 0
    with _reading(), sheet.parent._archive.open(sheet._worksheet_path) as xml:
        tail = b""
        while chunk := xml.read(MIB):
            text, tail = tail + chunk, chunk[-2000:]
            filled_rows += len(_FILLED_ROW.findall(chunk))
            if b"</f>" in text:
                _check_formulas(text, uncalculated)
            for found in _HIDDEN.finditer(text) if b"hidden=" in text else ():
                at = {name: int(value) for name, value in re.findall(rb'\b(r|min|max)="([0-9]+)"', found[0])}
                columns = range(at.get(b"min", 1) - 1, min(at.get(b"max", 0), MOST_COLUMNS))
                hidden[found[1]].update([at[b"r"]] if b"r" in at else columns)
            for found in islice(_MERGED.finditer(text), _MOST_MERGES - len(merges)):
                column, top, _, bottom = range_boundaries(found[1].decode())
                merges[top or 0, (column or 1) - 1] = bottom or 0
    rows = partial(_xlsx_rows, sheet, merges)
    return Content(
        [Grid(rows, hidden_rows=hidden[b"row"], hidden_columns=hidden[b"col"], least_rows=filled_rows)]
    )


def _check_formulas(xml: bytes, uncalculated: bool) -> None:
    if found := _UNSAVED_FORMULA.search(xml) or (uncalculated and _PLACEHOLDER.search(xml)):
        detail = (
            f"The formula in cell {found[1].decode()} was never calculated. Open the workbook, and save it."
        )
        raise Problem(422, "unsaved_formula", detail)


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


def open_xls(file: IO[bytes]) -> Source:
    file.seek(0)
    content = file.read(_MOST_HELD_IN_MEMORY + 1)
    if len(content) > _MOST_HELD_IN_MEMORY:
        raise Problem(413, "workbook_too_large", "An xls file can be at most 32 MiB. Save it as xlsx or CSV.")
    with _reading():
        options = {"formatting_info": True, "ragged_rows": True, "on_demand": True, "logfile": io.StringIO()}
        book = xlrd.open_workbook(file_contents=content, **options)
        _check_count(book.nsheets)
        sheets = [
            Part(cleaned(name), "sheet", partial(_xls_sheet, book, name), bool(visibility))
            for name, visibility in zip(book.sheet_names(), book._sheet_visibility, strict=True)
        ]
        return Source("application/vnd.ms-excel", sheets)


def _xls_sheet(book: Any, name: str) -> Content:
    with _reading():
        sheet = book.sheet_by_name(name)
        rows = {index + 1 for index, info in sheet.rowinfo_map.items() if info.hidden}
        columns = {index for index, info in sheet.colinfo_map.items() if info.hidden}
    return Content([Grid(partial(_xls_rows, book, sheet), hidden_rows=rows, hidden_columns=columns)])


def _xls_rows(book: Any, sheet: Any) -> Iterator[Row]:
    def cell(each: Any) -> Cell:
        if each.ctype == xlrd.XL_CELL_DATE:
            return _cell(xlrd.xldate_as_datetime(each.value, book.datemode), "")
        if each.ctype == xlrd.XL_CELL_ERROR:  # its value is a small number, which must not pass for a result
            return str(xlrd.error_text_from_code[each.value])
        value = bool(each.value) if each.ctype == xlrd.XL_CELL_BOOLEAN else each.value
        shown_as = book.format_map.get(book.xf_list[each.xf_index].format_key)
        return _cell(value, shown_as.format_str if shown_as else "")

    with _reading():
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
        return cleaned(unescape(str(value)))  # a line break is stored as _x000D_
    sign, is_percent, unit = shown_with(number_format or "", value)
    if sign or is_percent or unit:
        return f"{sign}{text_of(value * 100.0 if is_percent else float(value))}{'%' * is_percent}{unit}"
    return float(value)
