"""One report of a file as a request, remembering where every part came from."""

from collections.abc import Set
from dataclasses import dataclass, field, replace
from typing import Any

from app.engine.notes import Caveat, listed
from app.evaluations.readings import HOW_TO_GIVE_REPEATS
from app.evaluations.schemas import MOST_LINES
from app.files.rows import Unread, located, place_of
from app.platform.problems import Fault, Problem

UNKNOWN = "It is not a characteristic that we know. Say what it is in `rename`, or list it in `ignore`."
_ONCE = "Tell samples apart with a Sample column, and put repeats in one cell with semicolons."


@dataclass(slots=True)
class Draft:
    """One report of a file, not yet checked."""

    row: int
    body: dict[str, Any] = field(default_factory=dict)
    places: dict[str, str] = field(default_factory=dict)
    cells: list[tuple[int, int]] = field(default_factory=list)
    """The row and column of each result."""
    faults: dict[str, Fault] = field(default_factory=dict)
    """By the field that they spoil, or '' for the whole report."""
    unread: list[Unread] = field(default_factory=list)
    warnings: list[Caveat] = field(default_factory=list)
    grades: Set[str] = frozenset()
    """Those that the file mentions in what was not read."""
    grade_doubt: Caveat | None = None
    sample_doubt: Caveat | None = None
    """Set if its rows may be those of several samples."""

    @property
    def sample(self) -> str | None:
        sample = self.body.get("sample")
        return None if sample is None else str(sample)[:200].encode(errors="replace").decode()

    @property
    def has_checked_results(self) -> bool:
        """Those of a table's cells that are sound have been checked already."""
        return 0 < len(self.cells) <= MOST_LINES and dict not in map(type, self.body["results"])

    def gaps(self) -> list[Caveat]:
        """What keeps it from passing as complete: a result that was not read may be the one that fails."""
        gaps = [each for each in (self.sample_doubt, self.grade_doubt) if each]
        if missed := [each for each in self.unread if each.looks_like_result]:
            places = listed([f"{each.text} ({each.place})" for each in missed[:10]])
            gaps.append(Caveat("unread_result", f"These look like results, but were not read: {places}."))
        return gaps

    def located(self, problem: Problem) -> Problem:
        """The same problem, saying where in the file each fault is."""
        faults = [located(each, self._place_of(each)) for each in problem.errors]
        if self.cells and problem.code == "duplicate_characteristic":
            twice = faults[0].detail.removesuffix(f" {HOW_TO_GIVE_REPEATS}")
            faults[0] = replace(
                faults[0], detail=f"{twice} {self.sample_doubt.detail if self.sample_doubt else _ONCE}"
            )
        return Problem(problem.status, problem.code, faults[0].detail, faults)

    def _place_of(self, fault: Fault) -> str:
        _, name, place, *_ = f"{fault.pointer}//".split("/")
        has_cell = name == "results" and place.isdecimal() and int(place) < len(self.cells)
        return place_of(*self.cells[int(place)]) if has_cell else self.places.get(name, place_of(self.row))
