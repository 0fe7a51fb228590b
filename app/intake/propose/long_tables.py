"""The columns of a table with a row for each test, by what they hold. A heading is one more piece of evidence."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from app.intake.conventions import find_date
from app.intake.grids import Cell, text_at, text_of
from app.intake.plan import ColumnPlan, Role, TablePlan, taken_as
from app.intake.reasons import Why, detected
from app.intake.shapes import LIMIT_ROLES
from app.intake.tags.headings import is_commentary, is_counter, role_of
from app.intake.tags.labels import NUMBERED, field_named, is_label
from app.intake.tags.names import by_evidence, tested_by
from app.intake.tags.vocabulary import Kind, Vocabulary
from app.intake.tags.words import words
from app.spelling.glossary import english_words
from app.spelling.keys import squash

__all__ = [
    "BY_ITS_HEADING",
    "IGNORED",
    "NOT_RESULTS",
    "column_of",
    "is_a_methods_number",
    "line_in",
    "long_table",
]

BY_ITS_HEADING = detected("heading", "By its heading.")
NOT_RESULTS = detected("not_results", "Limits and figures for comparison are not results.")
IGNORED = Why("caller", "You asked for it to be ignored.")
_RESULT_IN_A_UNIT = re.compile(r"([^(\[,]+)[(\[,] ?(?:in )?([^)\]]+)[)\]]?")
_UNKNOWN_UNIT = re.compile(r"[°%]|\w/[a-z]|\bppm\b")
_SAYS_RESULT = frozenset({"result", "found", "measured", "actual", "this", "tested", "laboratory"})
_OF_THE_SUPPLIER = frozenset({"supplier", "s", "certificate", "coq", "result", "test", "sample", "original"})
"""Figures under these words are for comparison, unless the table has no others."""
_CORRECTING = words("correcting")
_ENOUGH, _MOSTLY = 4, 0.75
"""A column is judged by its figures alone if it has this many, and this share of them agree."""


def line_in(vocabulary: Vocabulary, cells: Sequence[Cell]) -> tuple[int, frozenset[str]] | None:
    """The column of a row's name, and the characteristics that it could be: by that name, or by evidence."""
    texts = [text_of(cell) for cell in cells]
    kinds = [vocabulary.kind_of(text) for text in texts]
    if "name" in kinds:
        return kinds.index("name"), vocabulary.ids(texts[kinds.index("name")])
    unit, method = (texts[kinds.index(kind)] if kind in kinds else "" for kind in ("unit", "method"))
    for column, text in enumerate(texts if "figure" in kinds else ()):
        if (
            kinds[column] == "text"
            and not is_label(text)
            and (found := by_evidence(vocabulary.catalogue, text, unit, method))
        ):
            return column, vocabulary.ids(found[0].name)
    return None


def column_of(vocabulary: Vocabulary, place: int, heading: str) -> ColumnPlan:
    """A column as its heading alone has it."""
    column = ColumnPlan.model_construct(
        column=place, heading=heading[:500], role="unknown", why=BY_ITS_HEADING
    )
    role, field, in_a_unit = role_of(heading), field_named(heading), _RESULT_IN_A_UNIT.fullmatch(heading)
    if heading == "-" or vocabulary.is_ignored(heading):
        column.role, column.why = "ignore", IGNORED
    elif in_a_unit and role_of(in_a_unit[1]) == "value" and vocabulary.is_unit(in_a_unit[2]):
        column.role, column.unit = "value", in_a_unit[2]
    elif field and role not in LIMIT_ROLES and squash(heading) not in ("bdn", "description"):
        column.role, column.field = "particular", field
    elif role:
        column.role, column.why = (
            role,
            NOT_RESULTS if role in (*LIMIT_ROLES, "comparison") else BY_ITS_HEADING,
        )
    else:
        column.why = detected("unknown_heading", "The heading is not one that we know.")
    return column


@dataclass
class _Contents:
    """What one column holds on the table's known lines."""

    cells: list[tuple[str, frozenset[str]]]
    """Each that is not blank, with its line's characteristics."""
    kinds: Counter[Kind]
    limits: int
    """How many of its figures are what some grade limits their characteristic to."""

    @classmethod
    def of(
        cls, vocabulary: Vocabulary, column: int, lines: list[tuple[list[Cell], frozenset[str]]]
    ) -> "_Contents":
        cells = [
            (text, next(filter(None, (vocabulary.ids(text_of(cell)) for cell in row[:column][::-1])), ids))
            for row, ids in lines
            if vocabulary.kind_of(text := text_at(row, column)) != "blank"
        ]
        kinds = Counter(vocabulary.kind_of(text) for text, _ in cells)
        return cls(cells, kinds, sum(vocabulary.is_a_usual_limit(ids, text) for text, ids in cells))

    def is_mostly(self, *kinds: Kind) -> bool:
        return 2 * sum(self.kinds[kind] for kind in kinds) > len(self.cells)

    @property
    def are_limits(self) -> bool:
        are_bounds = len(self.cells) > 2 and all(text[0] in "<>≤≥(" for text, _ in self.cells)
        return (
            self.is_mostly("limit") or are_bounds or _ENOUGH <= self.limits >= _MOSTLY * self.kinds["figure"]
        )


def long_table(
    vocabulary: Vocabulary, headings: Sequence[str], rows: Sequence[list[Cell]]
) -> TablePlan | None:
    """The table that these rows make. Several columns of results are several samples, and none is a specification."""
    known = [(cells, *found) for cells in rows if (found := line_in(vocabulary, cells))]
    lines = [(cells, ids) for cells, _, ids in known]
    width = len(headings) or max(map(len, rows), default=0)
    columns = [column_of(vocabulary, n, headings[n] if headings else "") for n in range(width)]
    contents = [_Contents.of(vocabulary, n, lines) for n in range(width)]
    of_names = Counter(column for _, column, _ in known).most_common(1)
    for column, held in zip(columns, contents, strict=True):
        if column.why != IGNORED:
            is_of_names = held.is_mostly("name") or (bool(of_names) and column.column == of_names[0][0])
            _settle(vocabulary, column, held, is_of_names, {each.role for each in columns})
    if "characteristic" not in {column.role for column in columns}:
        return None
    table = TablePlan.model_construct(orientation="long", columns=columns)
    _group(columns, contents)
    _doubt_samples(table, contents, len(lines))
    if not table.with_role("value"):
        return _with_results(vocabulary, table, contents, len(lines))
    for column in table.with_role("unknown"):
        if find_date(column.heading) and _CORRECTING.isdisjoint(english_words(column.heading)):
            column.role, column.why = (
                "comparison",
                detected("dated", "It is headed by a date, beside the results."),
            )
    values = [squash(column.heading) for column in table.with_role("value") if not column.group]
    table.repeats = len(set(values)) == len(values) > 1 and len({e.rstrip("0123456789") for e in values}) == 1
    return table


def _settle(
    vocabulary: Vocabulary, column: ColumnPlan, held: _Contents, is_of_names: bool, roles: set[Role]
) -> None:
    """Let what a column holds decide, where its heading is unknown, vague or plainly wrong."""

    def make(role: Role, code: str, reason: str) -> None:
        column.role, column.field, column.why = role, None, detected(code, reason)

    texts, role, field = [text for text, _ in held.cells], column.role, field_named(column.heading)
    is_open = role in ("unknown", "limit")
    is_vague = role == "value" and english_words(column.heading) == ("value",)
    if is_of_names and role != "characteristic" and (role != "particular" or "characteristic" not in roles):
        make("characteristic", "holds_names", "It holds the names of tests.")
    elif not texts:
        return
    elif role == "limit" and field and all(map(vocabulary.catalogue.grade_names.mentioned, texts)):
        make("particular", "names_the_grade", "It names the grade.")
        column.field = field
    elif (is_open or role == "characteristic") and held.is_mostly("method") and not is_of_names:
        make("method" if "method" not in roles else "ignore", "holds_methods", "It holds test methods.")
    elif (
        role == "unknown"
        and len(texts) > 2
        and all(is_a_methods_number(vocabulary, *each) for each in held.cells)
    ):
        make("ignore", "holds_methods", "It holds the numbers of test methods.")
    elif (
        role in ("unknown", "comparison")
        and held.is_mostly("unit")
        and "unit" not in roles
        and "%" not in column.heading
    ):
        make("unit", "holds_units", "It holds units.")
    elif (role == "unknown" or is_vague) and (held.are_limits or {*map(squash, texts)} <= {"max", "min"}):
        make("limit", "holds_limits", "It holds what grades limit these tests to. Limits are not results.")
    elif (
        (role == "unknown" or column.field == "id")
        and _counts(texts)
        and (len(texts) > 3 or (is_counter(column.heading) and role == "unknown"))
    ):
        make("ignore", "counts", "It numbers the lines.")
    elif english_words(column.heading) in (("supplier",), ("certificate",)) and held.is_mostly("figure"):
        make("comparison", "not_results", NOT_RESULTS.reason)
    elif (
        role in ("particular", "characteristic")
        and column.field not in NUMBERED
        and set(held.kinds) == {"figure"}
    ):
        is_a_count = role == "characteristic" and all(map(str.isdecimal, texts))
        make(
            "ignore" if is_a_count else "unknown",
            "holds_figures",
            "It holds figures, but is not headed as results.",
        )


def is_a_methods_number(vocabulary: Vocabulary, text: str, ids: frozenset[str]) -> bool:
    named = (tested_by(vocabulary.catalogue, f"{body} {text}") for body in ("ISO", "ASTM D", "IP"))
    return text.isdecimal() and any(not ids.isdisjoint(each) for each in named)


def _counts(texts: list[str]) -> bool:
    numbers = [int(bare) for text in texts if (bare := text.rstrip(".)")).isdecimal() and len(bare) < 3]
    return (
        len(numbers) == len(texts) > 1 and numbers == sorted(set(numbers)) and numbers[-1] <= 2 * len(numbers)
    )


def _group(columns: list[ColumnPlan], contents: list[_Contents]) -> None:
    """Names that follow results begin another half of the page."""
    group, has_names, has_figures = 0, False, False
    for column, held in zip(columns, contents, strict=True):
        if column.role == "characteristic" and has_names and has_figures:
            group, has_figures = group + 1, False
        has_names = has_names or column.role == "characteristic"
        has_figures = has_figures or (has_names and (column.role == "value" or held.is_mostly("figure")))
        column.group = group


def _doubt_samples(table: TablePlan, contents: list[_Contents], lines: int) -> None:
    """An id or a date that changes with each line may not tell samples apart."""
    names = {text for text, _ in contents[table.with_role("characteristic")[0].column].cells}
    for column in table.with_role("particular") if "sample" not in table.fields.values() else ():
        texts = {text for text, _ in contents[column.column].cells}
        if (
            column.field in ("id", "some_date")
            and min(len(texts), len(names)) > 1
            and lines in (len(names), len(texts))
        ):
            reason = "It was taken to tell samples apart, but may only tell the lines apart."
            column.why = detected("may_number_lines", reason)


def _with_results(
    vocabulary: Vocabulary, table: TablePlan, contents: list[_Contents], lines: int
) -> TablePlan | None:
    """Find the results among the columns that are no limits, methods or counts."""
    first, has_limits = table.with_role("characteristic")[0].column, bool(table.with_role(*LIMIT_ROLES))
    of_figures = [
        column
        for column, held in zip(table.columns, contents, strict=True)
        if column.column > first and held.kinds["figure"] and held.is_mostly("figure", "word")
        if 2 * len(held.cells) >= lines or column.group
    ]
    found = [
        column
        for column in of_figures
        if column.role == "unknown" or column.field in ("sample", "vessel", "supplier", "some_date")
        if not is_commentary(column.heading) or re.search("[0-9]", column.heading) or _says_result(column)
    ] or [
        each
        for each in of_figures
        if each.role == "comparison" and {*english_words(each.heading)} - {"value"} <= _OF_THE_SUPPLIER
    ][:1]
    if not found:
        table.purpose, table.why = (
            "limits",
            taken_as("limits", "only_limits", "it has limits, and no results."),
        )
        return table if has_limits and lines else None
    are_alone = len({column.group for column in found}) == len(found)
    if not are_alone and not all(column.heading for column in found):
        return None  # of two bare figures, either could be the limit
    for column in found:
        held, name = (
            contents[column.column],
            re.sub(r"(?i)^(test )?results?\b[\s,:-]*", "", column.heading).strip("()[] "),
        )
        column.role, column.field = "value", None
        if vocabulary.is_unit(name) and len(name) > 1:
            column.unit, column.why = name, detected("headed_by_a_unit", "It is headed by the results' unit.")
        elif _UNKNOWN_UNIT.search(name):
            return None
        elif not are_alone:
            column.sample, column.why = (
                name,
                detected("headed_by_a_sample", "It holds figures, under a sample's name."),
            )
        else:
            is_sure = (
                not name
                or has_limits
                or len(held.cells) > _ENOUGH
                or name.lower().startswith(("sample", "tank"))
            )
            is_a_name = any(map(str.isdigit, name)) and not _says_result(column) and not find_date(name)
            column.sample = name if is_a_name or (not is_sure and not is_label(name)) else None
            code = "holds_results" if is_sure or _says_result(column) else "only_figures"
            column.why = detected(code, "Its figures are no limits, and no other column holds results.")
    table.orientation = "long" if are_alone else "by_sample"
    return table


def _says_result(column: ColumnPlan) -> bool:
    return not _SAYS_RESULT.isdisjoint(english_words(column.heading))
