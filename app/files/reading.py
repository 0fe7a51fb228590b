"""The one reader: tells a file's format from its content, and finds the table in it."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from typing import Any

from app.engine.notes import Caveat, listed
from app.files.rows import Cell, Grid, Row, Unread
from app.files.text_files import TextFile
from app.files.uploads import FileOptions, Upload
from app.platform.problems import Problem, invalid, quoted

HEAD_ROWS = 100
"""A table's heading must be among this many rows that are not empty."""


@dataclass(frozen=True)
class Table:
    head: list[Row]
    rows: Iterator[Row]
    """All of them, the head included."""
    unread: list[Unread]
    warnings: list[Caveat]
    delimiter: str | None
    """None for a workbook."""
    least_rows: int
    elsewhere: list[Row]
    """The first rows of the other sheets, such as a cover."""


@dataclass(frozen=True)
class JsonItems:
    items: Iterator[tuple[int, Any]]


def read_file(
    upload: Upload,
    options: FileOptions,
    fit: Callable[[Sequence[Row]], int],
    expected: str,
    is_result: Callable[[list[Cell]], bool] = lambda _: False,
) -> Table | JsonItems:
    """`fit` says how many headings it knows in a table's first rows, and `expected` describes them.

    `is_result` says whether a row of another sheet should have been read.
    """
    upload.file.seek(0)
    start = upload.file.read(8)
    warnings: list[Caveat] = []
    if start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        from app.files import workbooks  # here, since it is slow to load

        grids = workbooks.xlsx_grids(upload) if start.startswith(b"PK") else workbooks.xls_grids(upload)
    elif start.startswith((b"%PDF", b"\x89PNG", b"\xff\xd8\xff", b"\x1f\x8b")):
        raise Problem(
            415, "unsupported_file", "This is not CSV, TSV, xlsx, xls or NDJSON. Ask for a spreadsheet."
        )
    else:
        text = TextFile(upload.file, options.encoding)
        if text.is_json():
            return JsonItems(text.json_items())
        grids, warnings = text.grids(), text.warnings

    if names := options.new_names():
        grids = [replace(grid, rows=partial(_renamed, grid, names)) for grid in grids]
    heads = [(grid, _head(grid)) for grid in _named(grids, options.sheet)]
    fitting = [(score, grid, head) for grid, head in heads if (score := fit(head))]
    if not fitting:
        for grid, _ in heads:
            list(islice(grid.rows(), HEAD_ROWS))  # a fault in the file itself is the better thing to tell
        raise invalid(
            "no_table",
            "",
            f"No table was found. {expected} Say what the headings mean in `rename` or `columns`.",
        )
    if len(sheets := [quoted(grid.sheet) for _, grid, _ in fitting if grid.sheet]) > 1:
        raise invalid(
            "ambiguous_sheet", "/query/sheet", f"{listed(sheets)} each hold a table. Name one in `sheet`."
        )
    _, chosen, head = max(fitting, key=lambda each: each[0])
    suspect = [grid for grid, rows in heads if grid.sheet and any(is_result(cells) for _, cells in rows)]
    reason = "Another sheet was asked for." if options.sheet else "It holds no table that we know."
    unread = [
        Unread(f"sheet {quoted(each.sheet)}", each.sheet, reason, each in suspect)
        for each in grids
        if each.sheet and each is not chosen
    ]
    elsewhere = [row for grid, rows in heads if grid.sheet and grid is not chosen for row in rows]
    return Table(head, chosen.rows(), unread, warnings, chosen.delimiter, chosen.least_rows, elsewhere)


def _renamed(grid: Grid, names: dict[str, str]) -> Iterator[Row]:
    for number, cells in grid.rows():
        yield number, [names.get(cell.casefold(), cell) if isinstance(cell, str) else cell for cell in cells]


def _named(grids: list[Grid], sheet: str | None) -> list[Grid]:
    if sheet is None or all(grid.sheet is None for grid in grids):
        return grids
    if found := [grid for grid in grids if (grid.sheet or "").casefold() == sheet.casefold()]:
        return found
    names = [grid.sheet or "" for grid in grids[:10]]
    raise invalid("unknown_sheet", "/query/sheet", f"There is no sheet named {quoted(sheet)}.", names)


def _head(grid: Grid) -> list[Row]:
    """As far as it can be read: the wrong delimiter can make a sound file look broken."""
    rows: list[Row] = []
    with suppress(Problem):
        for row in islice(grid.rows(), HEAD_ROWS):
            rows.append(row)
    return rows
