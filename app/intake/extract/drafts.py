"""One report of a file, not yet checked, remembering where every part of it came from."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from app.engine.notes import Caveat, listed
from app.engine.verdict.unread import Transcript
from app.evaluations.readings import HOW_TO_GIVE_REPEATS
from app.intake.grids import Grid, Place, Unread
from app.intake.plan import Role
from app.intake.questions import Question
from app.platform.problems import Fault, Problem
from app.spelling.names import LineName

__all__ = ["Draft", "Line", "Printed", "Stated", "located"]

_ONCE = "Tell samples apart with a Sample column, and put repeats in one cell with semicolons."


class Printed(NamedTuple):
    """A limit beside a result, with its column's role and heading. With the role `ignore`, a mark of failure."""

    role: Role
    text: str
    heading: str = ""


class Line(NamedTuple):
    """One result as the file gives it."""

    name: LineName
    text: str
    grid: Grid
    row: int
    column: int
    printed: tuple[Printed, ...] = ()
    said: str = ""
    """Its name in the file, where the plan or a translation gave it another."""
    is_by_evidence: bool = False


class Stated(NamedTuple):
    """One particular, and where the file gives it. One from the caller or from a cover has no grid."""

    text: str
    grid: Grid | None = None
    row: int = 0
    column: int | None = None

    @property
    def where(self) -> str | None:
        return self.grid.in_words(self.row, self.column) if self.grid else None

    @property
    def place(self) -> Place | None:
        return self.grid.place(self.row, self.column) if self.grid else None


@dataclass(slots=True)
class Draft:
    row: int
    body: dict[str, Any] = field(default_factory=dict)
    """The request's fields. An NDJSON line has its `results` here, where a table's are `lines`."""
    grid: Grid | None = None
    lines: list[Line] = field(default_factory=list)
    limits: list[Line] = field(default_factory=list)
    """Lines that have a printed limit, and no result."""
    stated: dict[str, Stated] = field(default_factory=dict)
    faults: dict[str, Fault] = field(default_factory=dict)
    """By the field that they spoil, or '' for the whole report. Each says where it is."""
    unread: list[Unread] = field(default_factory=list)
    unweighed: Sequence[Unread] = ()
    """Remarks, comments, pictures and the like, which matter only by what the report's results turn out to be."""
    warnings: list[Caveat] = field(default_factory=list)
    delivery_warnings: list[Caveat] = field(default_factory=list)
    """Told only where the `delivery` is kept."""
    doubts: list[Question] = field(default_factory=list)
    """Each keeps the report from being complete."""
    questions: list[Question] = field(default_factory=list)
    """About single lines and particulars, which `unread` or `faults` also tell of."""
    transcript: Transcript = field(default_factory=Transcript)
    afterword: str = ""
    """To add to the summary."""

    @property
    def sample(self) -> str | None:
        sample = self.body.get("sample")
        return None if sample is None else str(sample)[:200].encode(errors="replace").decode()

    def gaps(self) -> list[Caveat]:
        """What keeps it from passing as complete: a result that was not read may be the one that fails."""
        gaps = [Caveat(each.code, each.detail) for each in self.doubts]
        if missed := [each for each in self.unread if each.looks_like_result]:
            places = listed([f"{each.text} ({each.place})".strip() for each in missed[:10]])
            gaps.append(Caveat("unread_result", f"These look like results, but were not read: {places}."))
        return gaps

    def located(self, problem: Problem) -> Problem:
        """The same problem, saying where in the file each fault is."""
        own = list(self.faults.values())
        faults = [each if each in own else located(each, self._where(each)) for each in problem.errors]
        if self.lines and problem.code == "duplicate_characteristic":
            advice = next((each.detail for each in self.doubts if "sample" in each.code), _ONCE)
            faults[0] = replace(faults[0], detail=faults[0].detail.replace(HOW_TO_GIVE_REPEATS, advice))
        return Problem(problem.status, problem.code, faults[0].detail, faults)

    def _where(self, fault: Fault) -> str:
        _, name, place, *_ = f"{fault.pointer}//".split("/")
        if name == "results" and place.isdecimal() and int(place) < len(self.lines):
            line = self.lines[int(place)]
            return line.grid.in_words(line.row, line.column)
        stated = self.stated.get(name)
        return (stated and stated.where) or (self.grid.in_words(self.row) if self.grid else f"row {self.row}")


def located(fault: Fault, place: str) -> Fault:
    """The same fault, saying where in the file it is, and which option would settle it."""
    needs_the_mark = (
        fault.code == "ambiguous_number" and fault.pointer.startswith("/results/") and "," in place
    )
    option = " Or give `decimal`: `point` or `comma`." * needs_the_mark
    return replace(fault, detail=f"At {place}: {fault.detail}{option}")
