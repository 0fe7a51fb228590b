"""What a verdict is made of. A field's `description` is its text in the API's contract."""

from dataclasses import dataclass, field
from typing import Any, Literal

from app.engine.notes import Caveat
from app.engine.precision import Provenance
from app.engine.zones import Verdict, Zone

__all__ = ["Aside", "Basis", "Breach", "Calculated", "Finding", "LimitUsed", "MethodUsed", "Reason"]

Basis = Literal["named", "default", "newest_edition", "twin", "given", "calculated", "not_held"]
Reason = Literal["no_limit", "not_applicable", "superseded", "notice", "no_result"]


def _required(description: str) -> Any:
    return field(metadata={"description": description})


def _optional(description: str, default: object = None) -> Any:
    return field(default=default, metadata={"description": description})


@dataclass(frozen=True, slots=True)
class MethodUsed:
    """The test method whose precision set the margins."""

    name: str
    basis: Basis = _required("How it was chosen. `not_held`: we have no precision for it.")
    id: str | None = None
    version: int | None = None


@dataclass(frozen=True, slots=True)
class LimitUsed:
    """One limit, with its margins and their working. The margins are null where no precision is held."""

    limit: str
    source: str = _required("What sets the limit, and under which condition.")
    recipient_limit: str | None = _optional("Past this, the recipient has a claim.")
    supplier_guidance_limit: str | None = _optional(
        "Within this, the fuel meets the limit with 95 % confidence."
    )
    r: str | None = _optional("Repeatability at the limit.")
    R: str | None = _optional("Reproducibility at the limit.")
    R1: str | None = _optional("R for the number of results averaged.")
    equation: str | None = _optional("R as a function of the level x.")
    provenance: Provenance | None = _optional("How far the equation was checked.")
    exclusive: bool = _optional("Whether a result of exactly `limit` is past it.", False)


@dataclass(frozen=True, slots=True, eq=False)
class Finding:
    """The verdict on one characteristic."""

    characteristic: str
    name: str
    verdict: Verdict
    explanation: str = _required("Fit to paste into a letter.")
    value: str | None = _optional("As compared: converted, averaged and rounded.")
    unit: str | None = None
    reported: str | None = _optional("As it was sent. Null if it was calculated.")
    zone: Zone | None = _optional(
        "`clear`: within the guidance limit. `marginal`: within the limit. `grey`: past it, "
        "but within the recipient's limit. `beyond`: past that too. Null where there is no margin."
    )
    min: LimitUsed | None = None
    max: LimitUsed | None = None
    method: MethodUsed | None = None
    probability_of_conformity: float | None = _optional(
        "That the true value is within the limits, given this result alone."
    )
    warnings: tuple[Caveat, ...] = ()
    case: str | None = _optional("Where a fact was left open, the case whose limit is shown.")
    components: tuple["Finding", ...] = _optional(
        "The elements of a combined rule, or the cases still open.", ()
    )


@dataclass(slots=True)
class Aside:
    """A result that was read but decides nothing."""

    characteristic: str
    name: str
    reported: str | None
    reason: Reason
    detail: str


@dataclass(frozen=True, slots=True)
class Breach:
    """A result past a limit of MARPOL or SOLAS, which allow no testing margin."""

    characteristic: str
    name: str
    regulation: str
    value: str
    limit: str
    unit: str
    detail: str


@dataclass(frozen=True, slots=True)
class Calculated:
    """A figure that the report does not give, worked out from those that it does."""

    characteristic: str
    value: str
    unit: str
