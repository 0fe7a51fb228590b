"""What an evaluation answers. Plain dataclasses: pydantic serialises them without copying."""

from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import Field

from app.catalogue.entries import Entry, FuelType
from app.engine.notes import Caveat
from app.engine.precision import Provenance
from app.engine.zones import Party, Verdict, Zone
from app.platform.memory import shared

Basis = Literal["named", "default", "newest_edition", "twin", "given", "calculated", "not_held"]
Reason = Literal["no_limit", "not_applicable", "superseded", "notice", "no_result"]


@dataclass(frozen=True, slots=True)
class Reference:
    """The version of a catalogue entry that an answer rests on."""

    id: str
    name: str
    version: int


def reference(entry: Entry) -> Reference:
    return Reference(entry.id, entry.name, entry.version)


@dataclass(frozen=True, slots=True)
class MethodUsed:
    """The test method whose precision set the margins."""

    name: str
    basis: Annotated[Basis, Field(description="How it was chosen. `not_held`: we have no precision for it.")]
    id: str | None = None
    version: int | None = None


@dataclass(frozen=True, slots=True)
class LimitUsed:
    """One limit, with its margins and their working. The margins are null where no precision is held."""

    limit: str
    source: Annotated[str, Field(description="What sets the limit, and under which condition.")]
    recipient_limit: Annotated[str | None, Field(description="Past this, the recipient has a claim.")] = None
    supplier_guidance_limit: Annotated[
        str | None, Field(description="Within this, the fuel meets the limit with 95 % confidence.")
    ] = None
    r: Annotated[str | None, Field(description="Repeatability at the limit.")] = None
    R: Annotated[str | None, Field(description="Reproducibility at the limit.")] = None
    R1: Annotated[str | None, Field(description="R for the number of results averaged.")] = None
    equation: Annotated[str | None, Field(description="R as a function of the level x.")] = None
    provenance: Annotated[Provenance | None, Field(description="How far the equation was checked.")] = None


class _KeepsItsJson:
    """Most findings are shared between reports, so each is encoded only once."""

    __slots__ = ("json",)


@shared
class Finding(_KeepsItsJson):
    """The verdict on one characteristic."""

    characteristic: str
    name: str
    verdict: Verdict
    explanation: Annotated[str, Field(description="Fit to paste into a letter.")]
    value: Annotated[str | None, Field(description="As compared: converted, averaged and rounded.")] = None
    unit: str | None = None
    reported: Annotated[str | None, Field(description="As it was sent. Null if it was calculated.")] = None
    zone: Annotated[
        Zone | None,
        Field(
            description="`clear`: within the guidance limit. `marginal`: within the limit. `grey`: past it, "
            "but within the recipient's limit. `beyond`: past that too. Null where there is no margin."
        ),
    ] = None
    min: LimitUsed | None = None
    max: LimitUsed | None = None
    method: MethodUsed | None = None
    probability_of_conformity: Annotated[
        float | None, Field(description="That the true value is within the limits, given this result alone.")
    ] = None
    warnings: tuple[Caveat, ...] = ()
    case: Annotated[
        str | None, Field(description="Where a fact was left open, the case whose limit is shown.")
    ] = None
    components: Annotated[
        tuple["Finding", ...], Field(description="The elements of a combined rule, or the cases still open.")
    ] = ()


@dataclass(slots=True)
class Aside:
    """A result that was read but decides nothing."""

    characteristic: str
    name: str
    reported: str | None
    reason: Reason
    detail: str


@dataclass(slots=True)
class Evaluation:
    """Whether the fuel meets its specification, and why."""

    verdict: Annotated[Verdict, Field(description="On what was tested: see `complete`.")]
    summary: str
    complete: Annotated[bool, Field(description="Whether the report covers all that is specified.")]
    party: Party
    specification: Reference | None
    regulations: Annotated[tuple[Reference, ...], Field(description="Statutory limits that were applied.")]
    fuel_type: FuelType | None
    not_tested: Annotated[list[str], Field(description="Specified, but missing from the report.")]
    not_judged: Annotated[list[Aside], Field(description="On the report, but with no limit to meet.")]
    warnings: list[Caveat]
    findings: list[Finding]
