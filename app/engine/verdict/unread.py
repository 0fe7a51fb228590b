"""What a file's reading leaves in doubt, and the one rule that weighs it [ours].

A report never meets while something that was not read could be a limited test that it lacks, or could replace one
of its figures. It still fails, unless every figure that it fails on is disputed. A delivery note never meets.
"""

from collections.abc import Collection, Set
from dataclasses import dataclass
from typing import Literal

from app.engine.notes import Caveat
from app.engine.verdict.derived import INPUTS
from app.engine.verdict.requirements import Requirements
from app.engine.zones import Verdict

__all__ = ["BEFORE_DELIVERY", "DECLARED", "DocumentKind", "Transcript"]

DocumentKind = Literal["analysis", "certificate", "delivery_note"]

DECLARED = Caveat(
    "declared_figures",
    "A delivery note's figures are declared. Any margin or probability shown is that of a test with the same figure.",
)
BEFORE_DELIVERY = Caveat(
    "before_delivery",
    "A certificate is of a tank or a batch before delivery. It does not show that the fuel delivered was the same.",
)
_CAUTIONS = {"delivery_note": DECLARED, "certificate": BEFORE_DELIVERY}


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
    kind: DocumentKind = "analysis"
    is_kind_in_doubt: bool = False
    may_be_replaced: bool = False
    """Whether something that was not read, such as a locked attachment or a comment, could replace a figure."""
    disputed: Set[str] = frozenset()
    """The characteristics for which it gives, or surely would give, another figure."""
    open_point: str | None = None
    """What the file leaves open that changes the verdict, and how to settle it."""

    def weighed(self, verdict: Verdict, failing: Collection[str], hidden: Collection[str]) -> Verdict:
        """The verdict on what was read, given what is `failing`, and what an unread line may hide.

        >>> Transcript(may_be_replaced=True).weighed("meets", [], [])
        'undetermined'
        >>> Transcript(may_be_replaced=True, disputed={"ash"}).weighed("fails", ["ash", "water"], [])
        'fails'
        """
        if verdict == "fails":
            is_in_doubt = all(id in self.disputed for id in failing)
        else:
            is_in_doubt = (
                bool(hidden) or self.has_unread_limit or self.may_be_replaced or self.kind == "delivery_note"
            )
        return "undetermined" if is_in_doubt or self.open_point else verdict

    @property
    def is_unchecked_scan(self) -> bool:
        return self.is_scan and not self.is_confirmed

    def cautions(self) -> list[Caveat]:
        """What a reader of the findings, or a claim, must know of a document that is no analysis."""
        return [_CAUTIONS[self.kind]] if self.kind in _CAUTIONS and not self.is_kind_in_doubt else []

    def doubts(self, verdict: Verdict) -> list[str]:
        """Why the verdict is no more than it is, in sentences for the summary."""
        doubts = [self.open_point] if self.open_point else []
        if self.kind == "delivery_note":
            remedy = "An analysis of the ship's sample would " + (
                "confirm it." if verdict == "fails" else "settle it."
            )
            doubts.append(
                f"This is a delivery note: its figures are the supplier's declaration, and no test. {remedy}"
            )
        elif self.kind == "certificate" and not self.open_point:
            verb = "seems to be" if self.is_kind_in_doubt else "is"
            doubts.append(f"This {verb} the supplier's certificate, and no analysis of the ship's sample.")
        if self.may_be_replaced:
            doubts.append("Something that was not read could replace a figure: see the warnings.")
        return doubts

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
