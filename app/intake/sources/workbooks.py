"""Workbooks in xlsx, whose sheets are streamed. openpyxl gives the styles, but flattens rich text."""

import re
import warnings
from collections import deque
from collections.abc import Iterator
from functools import partial
from itertools import islice, takewhile
from typing import IO, Any
from zipfile import ZipFile

from defusedxml.ElementTree import iterparse
from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.formula.tokenizer import Tokenizer
from openpyxl.reader.excel import ExcelReader
from openpyxl.utils import column_index_from_string, get_column_letter, range_boundaries
from openpyxl.utils.datetime import from_excel, from_ISO8601
from openpyxl.utils.escape import unescape
from openpyxl.xml.constants import SHARED_STRINGS, SHEET_MAIN_NS

from app.intake.grids import MOST_COLUMNS, Grid, Row
from app.intake.sources.appearance import WHITE, Omissions
from app.intake.sources.archives import Bounds, check_package, refusing
from app.intake.sources.cells import DAMAGED, Font, Merges, Runs, Stored, Style, check_sheets, rows_of
from app.intake.sources.parts import Content, Part, Source
from app.intake.sources.sheet_extras import extras_of
from app.intake.sources.text import cleaned
from app.platform.bodies import MIB
from app.platform.problems import Problem

__all__ = ["open_xlsx"]

_LAST_ROW, _MOST_MERGES = 1_048_576, 300_000
_PREFIX = re.compile(rb"(</?)\w+:")
_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,3}[0-9]{1,7}:[A-Z]{1,3}[0-9]{1,7})"')
_FILLED_ROW = re.compile(rb"</c></row>(?<!<v></v></c></row>)(?<!<v/></c></row>)")
_WITHOUT_VALUE = re.compile(rb"(?:</f>|<f [^<>]*/>)\s*(?:</c>|<v ?/>|<v>0?</v>)")
_HIDDEN = re.compile(rb'<(row|col)\s[^<>]*hidden="(?:1|true)"[^<>]*>')
_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_ROW, _VALUE, _FORMULA, _INLINE, _STRING, _RUN, _TEXT = (
    f"{{{SHEET_MAIN_NS}}}{name}" for name in ("row", "v", "f", "is", "si", "r", "t")
)

warnings.filterwarnings("ignore", module="openpyxl")  # about features that we do not read anyway


def open_xlsx(file: IO[bytes], archive: ZipFile, bounds: Bounds) -> Source:
    with refusing(DAMAGED):
        # defusedxml stops an entity that stands further in.
        check_package(archive, bounds, DAMAGED.code, looked_at=4096)
        book = _Book(file)
        parts = [
            Part(cleaned(sheet.title), "sheet", partial(book.content, sheet), sheet.sheet_state != "visible")
            for sheet in book.wb.worksheets
        ]
        return Source(_XLSX, parts)


class _Book(ExcelReader):
    wb: Any

    def __init__(self, file: IO[bytes]) -> None:
        super().__init__(file, read_only=True, data_only=True, keep_links=False)
        self.read()
        check_sheets(len(self.wb.worksheets))
        sheet = self.wb.worksheets[0]
        self._styles = [
            self._style(ReadOnlyCell(sheet, 1, 1, None, "n", n)) for n in range(len(self.wb._cell_styles))
        ]
        self._hiding_styles = {b"%d" % n for n, style in enumerate(self._styles) if style.can_hide}
        settings = self.archive.read(self.parser.workbook_part_name)
        # A program that cannot calculate writes 0 for each formula, and asks for it to be calculated when opened.
        self._has_placeholders = re.search(rb'fullCalcOnLoad="(1|true)"', settings) is not None
        self._strings: list[str | Runs] = []
        if table := self.package.find(SHARED_STRINGS):  # type: ignore[no-untyped-call]
            self._strings = [self._text(node) for node in self._elements(table.PartName[1:], _STRING)]
        fonts = {font for text in self._strings if isinstance(text, list) for _, font in text if font}
        papers = {style.paper for style in self._styles}
        self._has_hidden_runs = len(fonts) > 100 or any(
            font.hiding(paper) for font in fonts for paper in papers
        )

    def read_strings(self) -> None:
        """Leave the strings until the colours are known."""

    def content(self, sheet: Any) -> Content:
        """Skim the sheet's XML for merges and hidden cells. Read it only as far as it may have more than it shows."""
        merges: Merges = {}
        hidden: dict[bytes, set[int]] = {b"row": set(), b"col": set()}
        path, left_out, filled_rows, tail = sheet._worksheet_path, Omissions(), 0, b""
        doubtful_to = _LAST_ROW if self._has_hidden_runs else 0
        with refusing(DAMAGED), self.archive.open(path) as xml:
            while chunk := xml.read(MIB):
                text, overlap = tail + chunk, len(tail)
                tail, text = chunk[-2000:], _PREFIX.sub(rb"\1", text) if b":c" in text else text
                filled_rows += len(_FILLED_ROW.findall(text, overlap))
                if self._is_doubtful(text):
                    last_row = text.rpartition(b"<row")[2].removeprefix(b' r="').partition(b'"')[0]
                    doubtful_to = max(doubtful_to, int(last_row) if last_row.isdigit() else _LAST_ROW)
                for found in _HIDDEN.finditer(text) if b"hidden=" in text else ():
                    at = {
                        name: int(value) for name, value in re.findall(rb'\b(r|min|max)="([0-9]+)"', found[0])
                    }
                    columns = range(at.get(b"min", 1) - 1, min(at.get(b"max", 0), MOST_COLUMNS))
                    hidden[found[1]].update([at[b"r"]] if b"r" in at else columns)
                for found in islice(_MERGED.finditer(text), _MOST_MERGES - len(merges)):
                    column, top, _, bottom = range_boundaries(found[1].decode())
                    merges[top or 0, (column or 1) - 1] = bottom or 0
            doubtful = takewhile(lambda row: row[0] <= doubtful_to, self._stored(path))
            deque(rows_of(doubtful if doubtful_to else (), merges, left_out), maxlen=0)
            for entry in extras_of(self.archive, path):
                left_out.add(entry)
        rows = partial(self._rows, path, merges)
        grid = Grid(rows, hidden_rows=hidden[b"row"], hidden_columns=hidden[b"col"], least_rows=filled_rows)
        return Content([grid], not_read=left_out)

    def _is_doubtful(self, xml: bytes) -> bool:
        """Whether a stretch of a sheet has rich text, a formula with no value, or a style that can hide a cell."""
        if b"<rPr" in xml or (b"<f" in xml and _WITHOUT_VALUE.search(xml)):
            return True
        used = {b"0", *re.findall(rb""" s=["']([0-9]+)""", xml)} if self._hiding_styles else set()
        return not used.isdisjoint(self._hiding_styles)

    def _rows(self, path: str, merges: Merges) -> Iterator[Row]:
        with refusing(DAMAGED):
            yield from rows_of(self._stored(path), merges)

    def _elements(self, path: str, tag: str) -> Iterator[Any]:
        with self.archive.open(path) as xml:
            for _, node in iterparse(xml):
                if node.tag == tag:
                    yield node
                    node.clear()

    def _stored(self, path: str) -> Iterator[Stored]:
        number, shared = 0, dict[str | None, str]()
        for row in self._elements(path, _ROW):
            last, number, column = number, int(float(row.get("r", number + 1))), -1
            cells: list[tuple[int, object, Style]] = []
            if not last < number <= _LAST_ROW:
                raise ValueError(number)
            for cell in row:
                letters = cell.get("r", "").rstrip("0123456789")
                column = column_index_from_string(letters) - 1 if letters else column + 1
                kind, text, style = cell.get("t", "n"), cell.findtext(_VALUE), int(cell.get("s") or 0)
                if (formula := cell.find(_FORMULA)) is not None:
                    source = shared[formula.get("si")] = formula.text or shared.get(formula.get("si"), "")
                    if (not text and kind not in ("str", "inlineStr")) or (
                        text == "0" and self._has_placeholders
                    ):
                        _check_yields_words(source, f"{get_column_letter(column + 1)}{number}")
                        continue
                if kind == "inlineStr" and (inline := cell.find(_INLINE)) is not None:
                    cells.append((column, self._text(inline), self._styles[style]))
                elif text:
                    cells.append((column, self._value(kind, text, style), self._styles[style]))
            yield number, cells

    def _value(self, kind: str, text: str, style: int) -> object:
        if kind == "n" and style in self.wb._date_formats:
            try:
                return from_excel(float(text), self.wb.epoch, style in self.wb._timedelta_formats)
            except (OverflowError, ValueError):
                return "#VALUE!"
        if kind in ("n", "s"):
            return float(text) if kind == "n" else self._strings[int(text)]
        return text != "0" if kind == "b" else from_ISO8601(text) if kind == "d" else unescape(text)

    def _text(self, node: Any) -> str | Runs:
        """A string, with its runs if it has any. A control character is stored as `_x000D_`."""
        plain = unescape(node.findtext(_TEXT) or "")
        runs: Runs = [(unescape(run.findtext(_TEXT) or ""), self._font(run)) for run in node.findall(_RUN)]
        return [(plain, None), *runs] if runs else plain

    def _font(self, run: Any) -> Font | None:
        given = {node.tag.rpartition("}")[2]: node.attrib for node in run.findall("{*}rPr/*")}
        is_struck = "strike" in given and given["strike"].get("val") not in ("0", "false")
        is_raised = given.get("vertAlign", {}).get("val") == "superscript"
        return Font(self._colour(given.get("color", {})), is_struck, is_raised) if given else None

    def _style(self, cell: Any) -> Style:
        pattern = getattr(cell.fill, "patternType", "gradient")
        paper = self._colour(dict(cell.fill.fgColor)) if pattern == "solid" else None if pattern else WHITE
        font = Font(self._colour(dict(cell.font.color or ())), bool(cell.font.strike))
        return Style(font, paper, cell.number_format or "")

    def _colour(self, given: dict[str, str]) -> str | None:
        """A colour as RRGGBB, or a name for one of the theme's. The theme's first two are white and black."""
        if tint := round(float(given.get("tint", 0)), 2):
            return f"{given.get('theme') or given.get('rgb') or given.get('indexed')} tinted {tint}"
        if "theme" in given:
            return {"0": WHITE, "1": "000000"}.get(given["theme"], f"theme {given['theme']}")
        index, palette = int(given.get("indexed", 64)), self.wb._colors
        return str(palette[index] if index < min(64, len(palette)) else given.get("rgb", ""))[-6:] or None


def _check_yields_words(formula: str, place: str) -> None:
    """Refuse a formula that was never calculated, unless each outcome of its IFs is text with no digit."""
    calls: list[tuple[str, int]] = []  # the open functions, and which argument of each this is
    is_words = 0 < len(formula) < 2000
    for token in Tokenizer(f"={formula}").items if is_words else ():
        if token.subtype == "OPEN":
            calls.append((token.value.upper(), 0))
        elif token.subtype == "CLOSE":
            name, _ = calls.pop()
            is_words = is_words and (name in ("IF(", "IFERROR(", "(") or ("IF(", 0) in calls)
        elif token.type == "SEP" and calls:
            calls[-1] = calls[-1][0], 1
        elif token.type == "OPERAND" and ("IF(", 0) not in calls:
            is_words = (
                is_words and token.subtype in ("TEXT", "LOGICAL") and not any(map(str.isdigit, token.value))
            )
    if not is_words:
        detail = f"The formula in cell {place} was never calculated. Open the workbook, and save it."
        raise Problem(422, "unsaved_formula", detail)
