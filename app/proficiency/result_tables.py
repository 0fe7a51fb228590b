"""Reading a round's table: a row for each laboratory."""

import re
from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any

from app.catalogue.spelling import squash
from app.evaluations.values import is_no_result, looks_like_figure, with_sign
from app.files.conventions import Numbers
from app.files.reading import JsonItems, Table, read_file
from app.files.rows import (
    MOST_LISTED,
    Cell,
    Row,
    Unread,
    cell_at,
    first_filled,
    is_summary,
    place_of,
    quoted_row,
    sample_in_title,
    text_of,
)
from app.files.slips import Fit, Slips
from app.files.uploads import FileOptions, Upload
from app.platform.problems import all_invalid, invalid, nearest_names, quoted
from app.proficiency.result_files import Measured, ResultFile

_SPELLINGS = {
    "laboratory": (
        "lab",
        "code",
        "participant",
        *(a + b for a in ("lab", "laboratory") for b in ("code", "no", "number", "id", "name")),
    ),
    "value": ("result", "testresult", "reportedvalue", "reportedresult"),
    "uncertainty": ("expandeduncertainty", "reporteduncertainty"),
    "coverage_factor": ("k", "coveragefactork"),
    "technique": ("analyticaltechnique", "analyticalmethod"),
    "method": ("testmethod",),
    "sample": ("samplename", "sampleid"),
    "unit": ("units",),
    "sign": ("qualifier",),
    "characteristic": ("parameter", "test", "analyte", "property"),
}
_HEADINGS = {key: name for name, spellings in _SPELLINGS.items() for key in (squash(name), *spellings)}
_FIGURES = ("value", "uncertainty", "coverage_factor")
_EXPECTED = (
    "A round's table has headings such as Laboratory, Value, Uncertainty, Coverage factor and Technique."
)
_ASIDE = re.compile(r"[(\[,].*")
_STARTS_AS_A_FIGURE = re.compile(r"[<>≤≥]?\s*[-−]?[0-9][0-9.,]*\W*$|[<>≤≥]?\s*[0-9]+[.,][0-9]")
_STATED_K = re.compile(r"\bk\s*=\s*([0-9]+(?:\.[0-9]+)?)", re.IGNORECASE)
_WITH_A_UNIT = re.compile(r"([^a-zA-Z%°]*[0-9])\s*(?![eE][-+]?[0-9])([a-zA-Z%°].*)")


def read_results(
    upload: Upload, options: FileOptions, measured: Measured, conditions: Iterable[str] = ()
) -> ResultFile:
    """Each of the round's test `conditions` may have a column."""
    known = {squash(name): f"conditions/{name}" for name in conditions} | _HEADINGS
    given = _given_columns(options.columns, known) if options.columns else None
    layout = partial(_layout, known=known, given=given, measured=measured)
    table = read_file(upload, options, lambda head: len(layout(head)[1]), _EXPECTED)
    found = ResultFile()
    if isinstance(table, JsonItems):
        for row, item in table.items:
            if not isinstance(item, dict):
                raise invalid("malformed_json", "", f"Line {row} is not a JSON object.")
            found.add(row, item)
    else:
        _read_table(found, table, *layout(table.head), Numbers(options.decimal))
        found.keep_characteristic(measured)
    if not found.results:
        raise invalid("no_reports", "", "The file has no results beneath its heading.")
    return found


def _given_columns(columns: str, known: dict[str, str]) -> dict[str, int]:
    names = {place: name for place, name in enumerate(map(squash, columns.split(","))) if name}
    for name in names.values():
        if name not in known:
            raise invalid(
                "unknown_field",
                "/query/columns",
                f"{quoted(name)} is not a column.",
                nearest_names(name, known),
            )
    return {known[name]: place for place, name in names.items()}


def _layout(
    head: Sequence[Row],
    known: dict[str, str],
    given: dict[str, int] | None,
    measured: Measured,
) -> tuple[int, dict[str, int]]:
    """The heading's row, and each field's column."""
    before = 0
    for number, cells in head:
        if given and "value" in given and _STARTS_AS_A_FIGURE.match(text_of(cell_at(cells, given["value"]))):
            return before, given
        names = [_ASIDE.sub("", text_of(cell)) for cell in cells]
        named = {known.get(squash(name)): n for n, name in reversed(list(enumerate(names)))}
        if "laboratory" in named and "value" not in named:
            found = [
                n for n, name in enumerate(names) if squash(name) not in known and measured.includes(name)
            ]
            named |= {"value": found[0]} if len(found) == 1 else {}
        if not given and "value" in named:
            return number, {name: column for name, column in named.items() if name}
        before = number
    return 0, {}


def _read_table(
    found: ResultFile, table: Table, heading_row: int, columns: dict[str, int], numbers: Numbers
) -> None:
    found.columns, found.unread, found.warnings = columns, list(table.unread), list(table.warnings)
    headings = next((cells for number, cells in table.head if number == heading_row), [])
    for column, cell in enumerate(headings):
        if cell != "" and column not in columns.values():
            found.unread.append(
                Unread(place_of(heading_row, column), text_of(cell)[:200], "This column was not read.")
            )
    stated: dict[str, str] = {
        name: _aside(cell_at(headings, columns[name])) for name in ("value", "uncertainty") if name in columns
    }

    slips = Slips(table.delimiter, len(headings), numbers)
    kept: list[Row] = []
    titled: list[str | None] = []
    title = None
    for number, cells in table.rows:
        by_name = {name: cell_at(cells, column) for name, column in columns.items()}
        if number > heading_row and cells != headings and _is_result(cells, by_name):
            kept.append((number, cells))
            slips.see(cells)
            found.add(number, by_name)
            titled.append(title)
            numbers.see(by_name.get(name, "") for name in _FIGURES)
        elif number != heading_row and len(found.unread) < MOST_LISTED:
            line = quoted_row(cells)
            found.unread.append(Unread(place_of(number), line, "It holds no result."))
            title = _sample_named_by(line) or title
            if number > heading_row and not found.results:  # perhaps a row of units
                stated = {name: text or text_of(by_name[name]) for name, text in stated.items()}

    _refuse_slips(slips, kept, columns, headings)
    _refuse_relative_uncertainty(stated, cell_at(headings, columns.get("uncertainty", len(headings))))
    k = _STATED_K.search(re.sub(r"(?i)^(standard|std\.?|1 ?s)$", "k=1", stated.get("uncertainty", "")))
    found.heading_units = [text for text in stated.values() if text and not _STATED_K.search(text)]
    sample, by_title = None, len(set(titled)) > 1 and "sample" not in columns
    for place, cells_by_name in enumerate(found.results):
        found.results[place] = result = _result(cells_by_name, numbers)
        result.setdefault("laboratory", f"L{place + 1:03}")
        above = titled[place] if by_title else sample
        if sample := result.get("sample", above):
            result["sample"] = sample
        if k:
            result.setdefault("coverage_factor", k[1])


def _sample_named_by(line: str) -> str | None:
    """As 'Sample A' or 'Sample no: 2' does, above its table."""
    return sample_in_title(re.sub(r"(?i)( no| id)?[ .:|]+", " ", line, count=1))


def _refuse_slips(slips: Slips, rows: Iterable[Row], columns: dict[str, int], headings: list[Cell]) -> None:
    figures = [column for name, column in columns.items() if name in _FIGURES or "/" in name]

    def fit(_: list[Cell], column: int) -> Fit:
        counts = squash(text_of(cell_at(headings, column))) in ("n", "replicates", "repeats")
        if counts or column in (columns.get("laboratory"), columns.get("sample")):
            return "certain"
        return "usual" if column in figures else "odd"

    if faults := [fault for row in rows if (fault := slips.fault_in(row, figures, fit))]:
        raise all_invalid(faults)


def _refuse_relative_uncertainty(stated: dict[str, str], heading: Cell) -> None:
    unit = stated.get("uncertainty", "")
    if "rel" in unit.lower() or (unit == "%" and not stated["value"]):
        detail = (
            f"{quoted(text_of(heading))} may be relative to each result. Give it in the results' own unit; "
            f"or, if it is in that already, `rename={text_of(heading)}=Uncertainty`."
        )
        raise invalid("wrong_unit", "", detail)


def _aside(heading: Cell) -> str:
    """What a heading says in brackets or after a comma: a unit, or 'k = 2'."""
    found = _ASIDE.search(text_of(heading))
    return found[0].strip("([,)] ") if found else ""


def _is_result(cells: list[Cell], by_name: dict[str, Cell]) -> bool:
    """A laboratory's row is one even if its value is unreadable, and is then refused for that."""
    value, laboratory = text_of(by_name["value"]), text_of(by_name.get("laboratory", ""))
    _, first = first_filled(cells)
    if any(len(each) > 1 and is_summary(each) for each in (first, laboratory)) or laboratory == "n":
        return False
    fills_the_row = 2 * sum(cell != "" for cell in by_name.values()) > len(by_name) > 1
    is_short = 0 < len(value) < 20 and ": " not in first and value != first
    return looks_like_figure(value) or (
        is_short and (fills_the_row or bool(_STARTS_AS_A_FIGURE.match(value)))
    )


def _result(cells: dict[str, Cell], numbers: Numbers) -> dict[str, Any]:
    result: dict[str, Any] = {}
    for name, cell in cells.items():
        text = numbers.settled(cell) if name in _FIGURES or "/" in name else text_of(cell)
        if name.startswith("conditions/") and not is_no_result(text):
            result.setdefault("conditions", {})[name.removeprefix("conditions/")] = text
        elif name in ("value", "laboratory") or not is_no_result(text):
            result[name] = text
    result["value"] = with_sign(result["value"], result.pop("sign", ""), "")
    if found := _WITH_A_UNIT.fullmatch(result["value"]):
        result["value"], result["unit_in_value"] = found[1], found[2]
    return result
