"""Excel's older workbooks (.xls), which are loaded whole."""

import io
from collections.abc import Iterator
from functools import cache, partial
from typing import Any

import xlrd

from app.intake.grids import Grid, Row
from app.intake.sources.appearance import WHITE, Omissions, pixels_of
from app.intake.sources.archives import MOST_IN_MEMORY, refusing
from app.intake.sources.cells import DAMAGED, Font, Style, check_sheets, rows_of
from app.intake.sources.parts import Content, NotRead, Part, Source
from app.intake.sources.text import cleaned
from app.platform.problems import Problem

__all__ = ["open_xls"]


def open_xls(content: bytes, storages: list[str]) -> Source:
    if len(content) > MOST_IN_MEMORY:
        raise Problem(413, "workbook_too_large", "An xls file can be at most 32 MiB. Save it as xlsx or CSV.")
    with refusing(DAMAGED):
        options = {"formatting_info": True, "ragged_rows": True, "on_demand": True, "logfile": io.StringIO()}
        book = xlrd.open_workbook(file_contents=content, **options)
        check_sheets(book.nsheets)
        embedded = list(_embedded(content, storages))
        sheets = [
            Part(cleaned(name), "sheet", partial(_content, book, name, embedded), bool(visibility))
            for name, visibility in zip(book.sheet_names(), book._sheet_visibility, strict=True)
        ]
        return Source("application/vnd.ms-excel", sheets)


def _embedded(content: bytes, storages: list[str]) -> Iterator[NotRead]:
    """The workbook's objects and large pictures. xlrd does not tell on which sheet they stand."""
    yield from (
        NotRead("unopened", cause="It is an embedded object.") for name in storages if name[:3] == "MBD"
    )
    for signature in (b"\x89PNG", b"\xff\xd8\xff"):
        for rest in content.split(signature, 20)[1:]:
            if (size := pixels_of(signature + rest)) and size[0] >= 400 and size[1] >= 200:
                yield NotRead("picture")


def _content(book: Any, name: str, embedded: list[NotRead]) -> Content:
    def colour(index: int) -> str | None:
        return bytes(book.colour_map.get(index) or ()).hex() or None

    def font(index: int) -> Font:
        given = book.font_list[index]
        return Font(colour(given.colour_index), bool(given.struck_out), given.escapement == 1)

    @cache
    def style(index: int) -> Style:
        given = book.xf_list[index]
        paper = {0: WHITE, 1: colour(given.background.pattern_colour_index)}.get(
            given.background.fill_pattern
        )
        return Style(
            font(given.font_index), paper, getattr(book.format_map.get(given.format_key), "format_str", "")
        )

    def value(cell: Any, place: tuple[int, int]) -> object:
        if changes := sheet.rich_text_runlist_map.get(place):
            starts, fonts = [0, *(at for at, _ in changes)], [None, *(font(index) for _, index in changes)]
            return [
                (cell.value[a:b], given)
                for a, b, given in zip(starts, [*starts[1:], None], fonts, strict=True)
            ]
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        if cell.ctype == xlrd.XL_CELL_ERROR:  # its value is a small number, which must not pass for a result
            return xlrd.error_text_from_code[cell.value]
        if cell.ctype == xlrd.XL_CELL_NUMBER:
            return float(cell.value)
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    with refusing(DAMAGED):
        sheet, left_out = book.sheet_by_name(name), Omissions()
        stored = (
            (
                y + 1,
                [
                    (x, value(cell, (y, x)), style(cell.xf_index))
                    for x, cell in enumerate(row)
                    if cell.value != ""
                ],
            )
            for y, row in enumerate(sheet.get_rows())
        )
        merges = {(top + 1, left): bottom for top, bottom, left, _ in sheet.merged_cells}
        rows: list[Row] = list(rows_of(stored, merges, left_out))
        comments = [
            NotRead("comment", note.text, row=y + 1, column=x) for (y, x), note in sheet.cell_note_map.items()
        ]
        for entry in comments + embedded:
            left_out.add(entry)
        hidden_rows = {index + 1 for index, info in sheet.rowinfo_map.items() if info.hidden}
        hidden_columns = {index for index, info in sheet.colinfo_map.items() if info.hidden}
    grid = Grid(
        lambda: ((n, list(cells)) for n, cells in rows),
        hidden_rows=hidden_rows,
        hidden_columns=hidden_columns,
    )
    return Content([grid], not_read=left_out)
