"""What may be missing from a report that was not read whole.

A report never meets while an unread line could be a limited characteristic that it lacks [ours].
"""

from collections.abc import Collection, Set
from dataclasses import dataclass

from app.engine.verdict.derived import INPUTS
from app.engine.verdict.requirements import Requirements

__all__ = ["Transcript"]


@dataclass(slots=True)
class Transcript:
    """How far the results can be taken for all that the laboratory reported."""

    unread: Set[str] = frozenset()
    """The characteristics of lines that were known by name, but could not be used."""
    maybe_unread: Set[str] = frozenset()
    """Those that a line with an unknown name could be."""
    has_unread_limit: bool = False
    is_scan: bool = False
    is_confirmed: bool = False
    title: str | None = None
    """What the report is judged against, where the file itself gave the limits."""

    @property
    def is_unchecked_scan(self) -> bool:
        return self.is_scan and not self.is_confirmed

    def may_hide(
        self, requirements: Requirements, not_tested: Collection[str], read: Collection[str]
    ) -> list[str]:
        """What is limited and has no finding, and could stand on a line that was not read."""
        if not self.unread and not self.maybe_unread:
            return []
        possible = {*self.unread, *self.maybe_unread}
        possible |= {
            id
            for id, inputs in INPUTS.items()
            if any(set(options).isdisjoint(read) and not possible.isdisjoint(options) for options in inputs)
        }
        for combination in requirements.contract.combinations:
            if any(id in possible and id not in read for group in combination.all_of for id in group):
                possible.add(combination.id)
        conditional = [id for id in requirements.limits if id in self.unread and id not in read]
        return [id for id in dict.fromkeys([*not_tested, *conditional]) if id in possible]
