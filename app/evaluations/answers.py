"""What an evaluation answers. Plain dataclasses: pydantic serialises them without copying."""

from dataclasses import dataclass, field
from typing import Annotated

from pydantic import Field

from app.catalogue.entries import Entry, FuelType
from app.engine.notes import Caveat
from app.engine.precision import Provenance
from app.engine.verdict.findings import (
    Aside,
    Basis,
    Breach,
    Calculated,
    Finding,
    LimitUsed,
    MethodUsed,
    Reason,
)
from app.engine.zones import Party, Verdict, Zone

__all__ = [
    "Aside",
    "Basis",
    "Breach",
    "Calculated",
    "Caveat",
    "Evaluation",
    "Finding",
    "LimitUsed",
    "MethodUsed",
    "Party",
    "Provenance",
    "Reason",
    "Reference",
    "Verdict",
    "Zone",
    "reference",
]


@dataclass(frozen=True, slots=True)
class Reference:
    """The version of a catalogue entry that an answer rests on."""

    id: str
    name: str
    version: int


def reference(entry: Entry) -> Reference:
    return Reference(entry.id, entry.name, entry.version)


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
    statutory: Annotated[
        list[Breach],
        Field(description="Each result that is past a limit of MARPOL or SOLAS, whatever the verdict."),
    ] = field(default_factory=list, kw_only=True)
    calculated: Annotated[list[Calculated], Field(description="Figures worked out from the results.")] = (
        field(default_factory=list, kw_only=True)
    )
