"""A round's results as a file gave them, remembering where each came from."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import compress
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from app.catalogue.index import Catalogue
from app.engine.notes import Caveat
from app.files.rows import Unread, located, place_of
from app.platform.errors import refusal_of
from app.platform.problems import Fault, Problem, all_invalid, invalid
from app.proficiency.analysis_schemas import MOST_RESULTS

M = TypeVar("M", bound=BaseModel)
T = TypeVar("T")


class Measured:
    """The characteristics that a round measures. If it names none, any will do."""

    def __init__(self, catalogue: Catalogue, names: Iterable[str | None]) -> None:
        self._catalogue = catalogue
        given = list(filter(None, names))
        self._ids = (
            frozenset().union(*map(self.meant_by, given)) if given else frozenset(catalogue.characteristics)
        )

    def meant_by(self, name: str) -> frozenset[str]:
        return frozenset(each.characteristic.id for each in self._catalogue.meanings(name[:200]))

    def includes(self, name: str) -> bool:
        return not self._ids.isdisjoint(self.meant_by(name))


@dataclass
class ResultFile:
    results: list[dict[str, Any]] = field(default_factory=list)
    rows: list[int] = field(default_factory=list)
    columns: dict[str, int] = field(default_factory=dict)
    heading_units: list[str] = field(default_factory=list)
    unread: list[Unread] = field(default_factory=list)
    warnings: list[Caveat] = field(default_factory=list)

    def add(self, row: int, result: dict[str, Any]) -> None:
        if len(self.results) >= MOST_RESULTS:
            raise Problem(413, "too_many_results", f"A round holds at most {MOST_RESULTS:,} results.")
        self.results.append(result)
        self.rows.append(row)

    def take_units(self, results: Iterable[dict[str, Any]]) -> set[str]:
        """The units that these results state for themselves, which are taken out of them."""
        return {str(each.pop(name)) for each in results for name in ("unit", "unit_in_value") if name in each}

    def keep_sample(self, wanted: str | None) -> None:
        """Results of two samples must never be scored as one."""
        names = list(dict.fromkeys(str(each["sample"]) for each in self.results if each.get("sample")))
        if (len(names) > 1 and wanted is None) or (names and wanted and wanted not in names):
            raise invalid(
                "unknown_sample", "/query/sample", "Name one of the file's samples in `sample`.", names[:10]
            )
        self._keep([str(each.pop("sample", wanted)) == str(wanted) or not wanted for each in self.results])

    def keep_characteristic(self, measured: Measured) -> None:
        """Nor may those of two characteristics. A column that names none that we know says something else."""
        names = [each.pop("characteristic", "") for each in self.results]
        meant = {name: measured.meant_by(name) for name in set(names)}
        if not any(meant.values()):
            return
        wanted = {name for name in meant if not name or measured.includes(name)}
        pairs = {
            (each.get("sample"), meant[name])
            for each, name in zip(self.results, names, strict=True)
            if name and name in wanted
        }
        if not pairs or len(pairs) > len({sample for sample, _ in pairs}):
            detail = "The results are of several characteristics, or not of the round's. Name one in `characteristic`."
            raise invalid("ambiguous_characteristic", "/query/characteristic", detail)
        for name in sorted(meant.keys() - wanted):
            self.unread.append(
                Unread(
                    place_of(self.rows[names.index(name)]), name, "Its rows are of another characteristic."
                )
            )
        self._keep([name in wanted for name in names])

    def _keep(self, wanted: Sequence[bool]) -> None:
        self.rows, self.results = list(compress(self.rows, wanted)), list(compress(self.results, wanted))

    def run(self, model: type[M], others: dict[str, Any], use: Callable[[M], T]) -> T:
        """Check the results as part of a request and use it, pointing any fault at its cell."""
        try:
            return use(model.model_validate(others | {"results": self.results}))
        except ValidationError as error:
            problem = refusal_of(error)
        except Problem as refusal:
            if refusal.status != 422:
                raise
            problem = refusal
        raise all_invalid([self._located(fault) for fault in problem.errors])

    def _located(self, fault: Fault) -> Fault:
        found = re.match(r"/results/([0-9]+)/?(\w*)", fault.pointer)
        if found is None:
            return fault
        return located(fault, place_of(self.rows[int(found[1])], self.columns.get(found[2])))
