"""A round's results as a file gave them, remembering where each came from."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import compress, islice
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from app.catalogue.index import Catalogue
from app.engine.notes import Caveat
from app.files.uploads import FileOptions, Upload
from app.intake.extract.drafts import located
from app.intake.extract.rounds import Entry, entries_of, units_in_headings
from app.intake.grids import Unread
from app.intake.mappings.schemas import Mapping
from app.intake.propose.round_tables import RoundTables
from app.intake.reading import given_plan, read_file
from app.platform.errors import refusal_of
from app.platform.problems import Fault, Problem, all_invalid, invalid
from app.proficiency.analysis_schemas import MOST_RESULTS

M = TypeVar("M", bound=BaseModel)
T = TypeVar("T")


class Measured:
    """The characteristics that a round measures. If it names none, any will do."""

    def __init__(self, catalogue: Catalogue, names: Iterable[str | None]) -> None:
        self.catalogue = catalogue
        given = list(filter(None, names))
        self._ids = (
            frozenset().union(*map(self.meant_by, given)) if given else frozenset(catalogue.characteristics)
        )

    def meant_by(self, name: str) -> frozenset[str]:
        return frozenset(each.characteristic.id for each in self.catalogue.meanings(name[:200]))

    def includes(self, name: str) -> bool:
        return not self._ids.isdisjoint(self.meant_by(name))


@dataclass
class ResultFile:
    entries: list[Entry] = field(default_factory=list)
    heading_units: list[str] = field(default_factory=list)
    unread: list[Unread] = field(default_factory=list)
    warnings: list[Caveat] = field(default_factory=list)
    is_unchecked_scan: bool = False

    @property
    def results(self) -> list[dict[str, Any]]:
        return [entry.fields for entry in self.entries]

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
        """Keep the results of the round's characteristic, and refuse a file that mixes several.

        A column that names none that we know says something else.
        """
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
                    self.entries[names.index(name)].where(), name, "Its rows are of another characteristic."
                )
            )
        self._keep([name in wanted for name in names])

    def _keep(self, wanted: Sequence[bool]) -> None:
        self.entries = list(compress(self.entries, wanted))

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
        return located(fault, self.entries[int(found[1])].where(found[2]))


def read_results(
    upload: Upload,
    options: FileOptions,
    measured: Measured,
    conditions: Iterable[str] = (),
    mappings: Sequence[Mapping] = (),
    questions: Iterable[str] = (),
) -> ResultFile:
    """A round's results from a file. Each of its test `conditions` and `questions` may have a column."""
    detectors = partial(
        RoundTables, is_measured=measured.includes, conditions=list(conditions), questions=list(questions)
    )
    file = read_file(
        measured.catalogue, upload, given_plan(upload, options), detectors, mappings, options.mapping
    )
    records, proposal = file.records, file.proposal
    if records is None:
        found = ResultFile([_json_entry(*item) for item in islice(file.json_items or (), MOST_RESULTS + 1)])
        _check_count(len(found.entries))
        return found
    _check_count(len(records))
    doubts = [Caveat(question.code, question.detail) for question in proposal.questions]
    found = ResultFile(
        list(entries_of(records)), units_in_headings(records), file.unread, proposal.warnings + doubts
    )
    if any(grid.scanned_rows for grid in proposal.grids):
        found.is_unchecked_scan = not proposal.plan.confirmed
        found.warnings.append(
            Caveat("read_from_scan", "The figures were read from a scan: check them against it.")
        )
    found.keep_characteristic(measured)
    return found


def _json_entry(row: int, item: object) -> Entry:
    if not isinstance(item, dict):
        raise invalid("malformed_json", "", f"Line {row} is not a JSON object.")
    return Entry(item, row)


def _check_count(count: int) -> None:
    if count > MOST_RESULTS:
        raise Problem(413, "too_many_results", f"A round holds at most {MOST_RESULTS:,} results.")
    if not count:
        raise invalid("no_reports", "", "The file has no results beneath its heading.")
