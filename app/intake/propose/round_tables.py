"""The detectors for a round's results: a row for each laboratory."""

import re
from collections.abc import Callable, Iterable, Sequence

from app.intake.grids import Cell, Row, first_filled, text_at, text_of
from app.intake.plan import ColumnPlan, Role, TablePlan
from app.intake.propose.long_tables import BY_ITS_HEADING
from app.intake.reasons import detected
from app.intake.shapes import Shape
from app.intake.tags.headings import is_summary
from app.intake.tags.vocabulary import Vocabulary
from app.intake.tags.words import by_spelling
from app.platform.problems import invalid, nearest_names, quoted
from app.spelling.keys import squash
from app.spelling.values import looks_like_figure

__all__ = ["RoundTables"]

_ASIDE = re.compile(r"[(\[,].*")
_STARTS_AS_A_FIGURE = re.compile(r"[<>≤≥]?\s*[-−]?[0-9][0-9.,]*\W*$|[<>≤≥]?\s*[0-9]+[.,][0-9]")
_LONGEST_VALUE = 20


class RoundTables:
    """The result has the role `value`. Every other column is a `particular` of the laboratory's entry."""

    expected = (
        "A round's table has headings such as Laboratory, Value, Uncertainty, Coverage factor and Technique."
    )
    has_particulars = False

    def __init__(
        self,
        vocabulary: Vocabulary,
        is_measured: Callable[[str], bool],
        conditions: Iterable[str],
        questions: Iterable[str] = (),
    ) -> None:
        """`is_measured` says whether a heading names the characteristic. Conditions and questions may have columns."""
        self.vocabulary, self._is_measured = vocabulary, is_measured
        self._known = {squash(name): f"conditions/{name}" for name in conditions} | by_spelling(
            "round_headings"
        )
        self._known = {squash(name): f"answers/{name}" for name in questions} | self._known

    def role_of(self, text: str) -> Role | None:
        name = self._meaning(text)
        if name is None and self._is_measured(_ASIDE.sub("", text)):
            return "value"
        return None if name is None else "value" if name == "value" else "particular"

    def _meaning(self, heading: str) -> str | None:
        """A small u is a standard uncertainty, which a table may give beside the expanded U."""
        name = _ASIDE.sub("", self.vocabulary.meant(heading)).strip()
        return None if name == "u" else self._known.get(squash(name))

    def is_a_heading(self, cells: list[Cell]) -> bool:
        return self.table_headed([text_of(cell) for cell in cells]) is not None

    def table_headed(self, texts: Sequence[str]) -> TablePlan | None:
        names = [self._meaning(text) for text in texts]
        if "laboratory" in names and "value" not in names:
            named = [
                n for n, text in enumerate(texts) if not names[n] and self._is_measured(_ASIDE.sub("", text))
            ]
            if len(named) == 1:
                names[named[0]] = "value"
        return self._table(texts, names)

    def table_with(self, headings: Sequence[str]) -> TablePlan | None:
        for name in filter(None, map(squash, headings)):
            if name not in self._known:
                detail = f"{quoted(name)} is not a column."
                raise invalid("unknown_field", "/query/columns", detail, nearest_names(name, self._known))
        return self._table(headings, [self._known.get(squash(heading)) for heading in headings])

    def _table(self, headings: Sequence[str], names: list[str | None]) -> TablePlan | None:
        if "value" not in names:
            return None
        columns = []
        for place, (heading, name) in enumerate(zip(headings, names, strict=True)):
            column = ColumnPlan.model_construct(
                column=place,
                heading=heading[:500],
                role="unknown",
                why=detected("unknown_heading", "This column was not read."),
            )
            if name and names.index(name) == place:
                column.role, column.field = ("value", None) if name == "value" else ("particular", name)
                column.why, aside = BY_ITS_HEADING, _ASIDE.search(heading)
                column.unit = (
                    aside[0].strip("([,)] ")[:500] if aside and name in ("value", "uncertainty") else None
                )
            columns.append(column)
        return TablePlan.model_construct(orientation="wide", columns=columns)

    def table_at(self, row: Row, above: Row | None, below: Sequence[Row]) -> TablePlan | None:
        table = self.table_headed([text_of(cell) for cell in row[1]])
        if table is None:
            return None
        table.heading_rows = [row[0]]
        shape = Shape(table)
        if (
            below
            and not self.is_data(shape, below[0][1])
            and not self.table_headed(list(map(text_of, below[0][1])))
        ):
            stated = [each for each in table.columns if each.role == "value" or each.field == "uncertainty"]
            texts = [text_at(below[0][1], column.column) for column in stated]
            if any(self.vocabulary.is_unit(text) or re.search(r"(?i)\bk\s*=|^rel", text) for text in texts):
                table.heading_rows.append(below[0][0])
                for column, text in zip(stated, texts, strict=True):
                    column.unit = column.unit or text[:500] or None
        return table

    def table_without_heading(
        self, cells: list[Cell], beneath: Sequence[list[Cell]] = ()
    ) -> TablePlan | None:
        return None

    def is_data(self, shape: Shape, cells: list[Cell]) -> bool:
        """A laboratory's row is one even if its value is unreadable, and is then refused for that."""
        value, (_, first) = text_at(cells, shape.values[0]) if shape.values else "", first_filled(cells)
        laboratory = next((text_at(cells, n) for n, name in shape.fields.items() if name == "laboratory"), "")
        if any(len(each) > 1 and is_summary(each) for each in (first, laboratory)) or laboratory == "n":
            return False
        if looks_like_figure(value):
            return True
        fills_the_row = 2 * sum(text_at(cells, n) != "" for n in shape.known) > len(shape.known) > 1
        is_short = 0 < len(value) < _LONGEST_VALUE and ": " not in first and value != first
        is_heading = self.table_headed(list(map(text_of, cells))) or self.vocabulary.is_unit(value)
        return is_short and not is_heading and (fills_the_row or bool(_STARTS_AS_A_FIGURE.match(value)))

    def take_further_heading(self, shape: Shape, row: Row) -> bool:
        return False

    def count_results(self, shape: Shape, cells: list[Cell]) -> int:
        return sum(bool(_STARTS_AS_A_FIGURE.match(text_at(cells, column))) for column in shape.values)
