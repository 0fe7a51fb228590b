"""The plan's entries for lines that are not known by their names."""

from app.intake.grids import Cell
from app.intake.plan import LinePlan
from app.intake.reasons import detected
from app.intake.shapes import Group
from app.intake.tags.names import STANDS_IN, by_evidence, is_another_test
from app.intake.tags.vocabulary import Vocabulary, is_figure
from app.spelling.values import is_no_result, plainly, read_figure

__all__ = ["UnnamedLines"]

_MOST = 300


class UnnamedLines:
    """Show it the rows of the long tables, and then ask what it made of them."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        self._vocabulary, self._catalogue = vocabulary, vocabulary.catalogue
        self._found: dict[str, LinePlan | None] = {}
        self._ids: set[str] = set()
        self._standing_in: dict[str, LinePlan] = {}

    def see(self, group: Group, cells: list[Cell]) -> frozenset[str]:
        """Take in one line, and give the characteristics that it could be."""
        name = group.name(cells, self._vocabulary)
        ids, method = self._vocabulary.ids(name), group.text(cells, "method")
        if name not in self._found and len(self._found) < _MOST:
            self._found[name] = None if self._vocabulary.line(name) else self._unnamed(name, group, cells)
            for id in ids & STANDS_IN.keys():
                reason = "It stands in for a test that the report lacks, and that gives the same figure."
                own = self._catalogue.characteristics[id].name if is_no_result(method) else None
                line = self._vocabulary.line(name)
                self._standing_in[id] = _entry(
                    name, STANDS_IN[id], line and line.unit, own, "stands_in", reason
                )
        found = self._found.get(name)
        ids = ids or (self._vocabulary.ids(found.characteristic or "") if found else ids)
        self._ids |= ids
        return ids

    def _unnamed(self, name: str, group: Group, cells: list[Cell]) -> LinePlan | None:
        value, unit = group.text(cells, "value"), group.text(cells, "unit")
        if not unit and value and is_figure(value):
            unit = (
                next((e.unit for e in group["value"] if e.unit), None)
                or read_figure(plainly(value)).unit
                or ""
            )
        if found := by_evidence(self._catalogue, name, unit, group.text(cells, "method")):
            line, evidence = found
            return _entry(name, line.name, line.unit, line.method, "evidence", f"Its {evidence} agree.")
        if is_another_test(self._catalogue, name):
            return _entry(name, None, None, None, "other_test", "It is of something that no grade limits.")
        return None

    def entries(self) -> list[LinePlan]:
        standing_in = [line for id, line in self._standing_in.items() if STANDS_IN[id] not in self._ids]
        return [*filter(None, self._found.values()), *standing_in]


def _entry(
    name: str, id: str | None, unit: str | None, method: str | None, code: str, reason: str
) -> LinePlan:
    line = LinePlan.model_construct(name=name[:500], characteristic=id, unit=unit, method=method)
    line.why = detected(code, reason, line.choice)
    return line
