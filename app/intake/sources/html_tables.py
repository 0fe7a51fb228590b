"""HTML as rows: a table's as they stand, and one for each line of other text. Nothing is fetched or run."""

import re
from dataclasses import dataclass, field
from html.parser import HTMLParser

from app.intake.grids import MOST_COLUMNS, Cell, Grid, Row
from app.intake.sources.parts import Content
from app.intake.sources.text import cleaned, lines_of
from app.platform.problems import Problem

__all__ = ["html_content"]

_MOST_CELLS, _MOST_DEPTH = 2_000_000, 100
_BREAKS = {"p", "div", "br", "li", "dd", "caption", "pre", "hr", "section", *(f"h{n}" for n in range(1, 7))}
_UNSEEN = {"script", "style", "title", "template", "svg"}
_STRUCK_OUT = {"s", "del", "strike"}
_EMPTY = {"br", "hr", "img", "meta", "link", "input", "col", "wbr"}
_HIDING = re.compile(r"line-through|display\s*:\s*none|visibility\s*:\s*hidden", re.IGNORECASE)
_RAISED = str.maketrans("0123456789o", "⁰¹²³⁴⁵⁶⁷⁸⁹°")


def html_content(html: str) -> Content:
    reader = _Reader()
    try:
        reader.feed(html)
        reader.close()
    except AssertionError:  # how the parser refuses a malformed declaration
        raise Problem(422, "unreadable_file", "The HTML is damaged. Save the page as a PDF.") from None
    reader.finish()
    rows: list[Row] = list(enumerate(reader.rows, start=1))
    grid = Grid(lambda: iter(rows), loose=reader.loose, hidden_rows=reader.hidden)
    is_all_text = len(reader.loose) == len(rows) or reader.has_pre
    return Content([grid], lines_of("\n".join(reader.text).splitlines()) if is_all_text else ())


@dataclass
class _Table:
    cells: list[Cell] = field(default_factory=list)
    spans: tuple[int, int] | None = None
    """How many columns and rows the open cell covers."""
    from_above: dict[int, tuple[int, Cell]] = field(default_factory=dict)
    """By column: for how many more rows a cell above goes on, and its text."""
    is_layout: bool = False
    """Whether the open cell holds another table, and so only arranges the page."""


class _Reader(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[Cell]] = []
        self.loose: set[int] = set()
        self.hidden: set[int] = set()
        self.text: list[str] = []
        self.has_pre = False
        self._pieces: list[str] = []
        self._tables: list[_Table] = []
        self._inside: dict[str, list[str]] = {"unseen": [], "hidden": [], "raised": []}
        """For each state, the tag that began it, once for every level that it is still open."""
        self._cell_count, self._row_is_hidden = 0, False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {name: value or "" for name, value in attrs}
        if tag == "table":
            self._begin_table()
        elif tag == "tr" and self._tables:
            self._end_row()
        elif tag in ("td", "th") and self._tables:
            self._end_cell()
            self._end_lines()
            self._tables[-1].spans = _count(given.get("colspan")), _count(given.get("rowspan"))
        elif tag in _BREAKS or tag == "dt":
            self._pieces.append(": " if tag == "dd" else "\n")
        self.has_pre = self.has_pre or tag == "pre"
        is_hidden = tag in _STRUCK_OUT or "hidden" in given or _HIDING.search(given.get("style", ""))
        begins = {"unseen": tag in _UNSEEN, "hidden": is_hidden, "raised": tag == "sup"}
        for state, tags in self._inside.items():
            if tag not in _EMPTY and (tags[0] == tag if tags else begins[state]):
                tags.append(tag)

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th") and self._tables:
            self._end_cell()
        elif tag in ("tr", "table") and self._tables:
            self._end_row()
            if tag == "table":
                self._tables.pop()
        elif tag in _BREAKS:
            self._pieces.append("\n")
        for tags in self._inside.values():
            if tags and tags[0] == tag:
                tags.pop()

    def handle_data(self, data: str) -> None:
        if self._inside["unseen"]:
            return
        if hidden := self._inside["hidden"]:
            if hidden[0] not in ("tr", "tbody", "table"):
                self._add([cleaned(data)], is_loose=True, is_hidden=True)
                return
            self._row_is_hidden = True
        data = data.translate(_RAISED) if self._inside["raised"] else data
        self._pieces.append(data if self.has_pre else re.sub(r"[ \t\r\n]+", " ", data))

    def finish(self) -> None:
        while self._tables:
            self.handle_endtag("table")
        self._end_lines()

    def _begin_table(self) -> None:
        if len(self._tables) >= _MOST_DEPTH:
            raise Problem(413, "nested_too_deeply", f"The HTML has tables nested over {_MOST_DEPTH} deep.")
        if self._tables:
            self._tables[-1].is_layout = True
        self._end_lines()
        self._tables.append(_Table())

    def _taken_text(self) -> str:
        text, self._pieces = "".join(self._pieces), []
        return text

    def _end_lines(self) -> None:
        for line in self._taken_text().split("\n"):
            self.text.append(line)
            self._add([cleaned(line)], is_loose=True)

    def _end_cell(self) -> None:
        table = self._tables[-1]
        spans, table.spans = table.spans, None
        if spans is None or table.is_layout:
            table.is_layout = False
            self._end_lines()
            return
        if spans[0] > 1 and not table.cells and "".join(self._pieces).strip().count("\n") > 1:
            self._end_lines()  # paragraphs across the page
            return
        self._fill_from_above(table)
        text = cleaned(self._taken_text())
        for offset in range(spans[0]):
            if spans[1] > 1:
                table.from_above[len(table.cells)] = spans[1] - 1, "" if offset else text
            table.cells.append("" if offset else text)
        self._cell_count += spans[0]
        if self._cell_count > _MOST_CELLS or len(table.cells) > MOST_COLUMNS:
            detail = f"The HTML has over {_MOST_CELLS:,} cells or {MOST_COLUMNS} columns. Save it as CSV."
            raise Problem(413, "workbook_too_large", detail)

    def _fill_from_above(self, table: _Table) -> None:
        while above := table.from_above.pop(len(table.cells), None):
            if above[0] > 1:
                table.from_above[len(table.cells)] = above[0] - 1, above[1]
            table.cells.append(above[1])
            self._cell_count += 1

    def _end_row(self) -> None:
        self._end_cell()
        table = self._tables[-1]
        if table.cells:
            self._fill_from_above(table)
            self._add(table.cells, is_hidden=self._row_is_hidden)
            if not self._row_is_hidden:
                self.text.append("    ".join(map(str, table.cells)))
        table.cells, self._row_is_hidden = [], False

    def _add(self, cells: list[Cell], is_loose: bool = False, is_hidden: bool = False) -> None:
        if any(cells):
            self.rows.append(cells)
            if is_loose:
                self.loose.add(len(self.rows))
            if is_hidden:
                self.hidden.add(len(self.rows))


def _count(span: str | None) -> int:
    return min(max(int(span), 1), MOST_COLUMNS) if span and span.isdecimal() and len(span) < 9 else 1
