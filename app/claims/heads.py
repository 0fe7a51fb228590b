"""The three grounds of a claim: whether the evidence supports each, and its tonnes."""

from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property

from app.catalogue.index import Catalogue
from app.engine import worth
from app.engine.notes import capitalised, in_sentence, listed
from app.engine.rounding import digits, figure, shown
from app.engine.verdict.results import Reading, precision_of, value_of
from app.engine.verdict.unread import BEFORE_DELIVERY, DECLARED
from app.evaluations.answers import Evaluation, Finding
from app.evaluations.delivered import DeliveredFuel
from app.evaluations.lookup import lookup_in
from app.evaluations.readings import own_reading
from app.evaluations.schemas import Result
from app.platform.fields import NUMBER

__all__ = ["Evidence", "Ground", "density", "quality", "water"]

_WATERS = ("water", "water_mass")
_TONNES = "delivery.tonnes"


@dataclass(frozen=True)
class Ground:
    supported: bool | None
    working: str
    advice: str = ""
    """For the claimant alone."""
    tonnes: Decimal | None = None
    characteristics: list[str] = field(default_factory=list)
    missing: list[str] = field(default_factory=list)
    grey: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Evidence:
    catalogue: Catalogue
    results: tuple[Result, ...]
    evaluation: Evaluation
    delivery: DeliveredFuel

    @cached_property
    def quantity(self) -> tuple[Decimal | None, str]:
        """The note's tonnes, and their working if they come from its volume."""
        note = self.delivery
        if note.tonnes or not (note.volume and note.density and note.temperature is not None):
            return note.tonnes, ""
        if not worth.TABLE_54B[0] <= note.density <= worth.TABLE_54B[1]:
            return None, ""
        factor = worth.volume_factor(note.density, note.temperature)
        tonnes = worth.tonnes_from_volume(note.volume, note.temperature, note.density)
        return tonnes, (
            f"{note.volume:,f} m³ at {note.temperature:f} °C is {note.volume:,f} × {factor} × ({note.density:f} − "
            f"{worth.BUOYANCY}) / 1000 = {tonnes:,f} t, with the factor of Table 54B. "
        )

    def finding(self, *ids: str) -> Finding | None:
        """A failing one first."""
        found = [each for each in self.evaluation.findings if each.characteristic in ids]
        return min(found, key=lambda each: each.verdict != "fails", default=None)

    @cached_property
    def density_reading(self) -> Reading | None:
        reading = own_reading(self.catalogue, self.results, "density_15")
        return reading if reading and reading.values else None

    @cached_property
    def density(self) -> Decimal | None:
        """The laboratory's own figure at 15 °C. One that we converted has no precision to go on."""
        if self.density_reading is None:
            return None
        value = value_of(lookup_in(self.catalogue), self.evaluation.fuel_type, self.density_reading)
        return Decimal(figure(value)) if isinstance(value, Decimal) else None

    def density_R(self) -> Decimal | None:
        assert self.density_reading
        assert self.density
        finding, reading = self.finding("density_15"), self.density_reading
        if finding and (limit := finding.max or finding.min) and limit.R:
            return Decimal(limit.R)
        precision = precision_of(
            lookup_in(self.catalogue), reading, reading.characteristic.methods, self.evaluation.fuel_type
        )
        return Decimal(shown(precision.nearest(self.density).R)) if precision else None


def quality(evidence: Evidence) -> Ground:
    evaluation, (tonnes, measured) = evidence.evaluation, evidence.quantity
    law = "".join(f"{capitalised(each.detail)}. " for each in evaluation.statutory)
    named = {
        verdict: [each for each in evaluation.findings if each.verdict == verdict]
        for verdict in ("fails", "undetermined")
    }
    grey = [each for each in evaluation.findings if each.zone == "grey"]
    grey_ids = [each.characteristic for each in grey]
    if evaluation.verdict == "meets":
        advice = "To keep your rights, give notice all the same." * bool(grey or law)
        working = " ".join(
            [f"{law}No result supports a claim on quality.", *(each.explanation for each in grey)]
        )
        return Ground(False, working, advice, characteristics=grey_ids, grey=grey_ids)
    found = named[evaluation.verdict]
    names = listed(in_sentence(each.name) for each in found)
    if evaluation.verdict == "fails":
        working = f"{law}The fuel fails on {names}."
        advice = "Quality has no formula: the amount is the value of the fuel concerned, and not a loss."
    else:
        working = f"{law}The report does not settle whether the fuel meets its specification."
        advice = " ".join(each.explanation for each in found) or evaluation.summary
    return Ground(
        evaluation.verdict == "fails" or None,
        f"{working} {measured}".strip(),
        advice,
        tonnes,
        [each.characteristic for each in found],
        [] if tonnes else [_TONNES],
        grey_ids,
    )


def density(evidence: Evidence) -> Ground:
    note, tested = evidence.delivery, evidence.density
    if note.measured_by == "mass_flow_meter":
        return Ground(False, "A mass flow meter weighs the fuel, so the note's density changes no tonne.")
    if {DECLARED.code, BEFORE_DELIVERY.code} & {each.code for each in evidence.evaluation.warnings}:
        return Ground(
            None, "", "Only an analysis of the ship's sample can show that the note's density is too high."
        )
    if tested is None:
        return Ground(
            None, "", "The report gives no figure for density at 15 °C. Ask the laboratory for one."
        )
    if note.density is None:
        return Ground(None, "", "The delivery note's density is not known.", missing=["delivery.density"])
    gap, R = note.density - tested, evidence.density_R()
    lead = f"The delivery note gives {digits(note.density)} kg/m³ and the laboratory found {digits(tested)}"
    if gap <= 0:
        return Ground(False, f"{lead}, so the note does not overstate the tonnes.")
    if R is not None and not worth.is_overstated(note.density, tested, R):
        return Ground(
            False, f"{lead}. They differ by {digits(gap)}, and two laboratories can differ by R = {R}."
        )
    working = f"{lead}: {digits(gap)} less" + (
        f", where two laboratories can differ by R = {R}." if R else "."
    )
    advice = []
    if R is None:
        advice.append("We hold no precision for that method: give the result's `precision`.")
    if note.measured_by is None:
        advice.append(
            "There is a claim only if the fuel was measured by volume, and not by a mass flow meter."
        )
    (delivered, measured), tonnes = evidence.quantity, None
    if delivered:
        tonnes = worth.density_shortfall(delivered, note.density, tested)
        working += (
            f" {measured}The shortfall is {delivered:,f} × (1 − ({digits(tested)} − {worth.BUOYANCY}) / "
            f"({digits(note.density)} − {worth.BUOYANCY})) = {tonnes:,f} t."
        )
    missing = ["delivery.measured_by"] * (note.measured_by is None) + [_TONNES] * (not delivered)
    return Ground(None if advice else True, working, " ".join(advice), tonnes, ["density_15"], missing)


def water(evidence: Evidence, basis: str | None) -> Ground:
    finding = evidence.finding(*_WATERS)
    if finding is None:
        return Ground(None, "", "The report has no result for water that a limit applies to.")
    rests_on = [finding.characteristic]
    if finding.verdict != "fails":
        return Ground(None if finding.verdict == "undetermined" else False, finding.explanation)
    if not (finding.max and finding.value and finding.reported and NUMBER.fullmatch(finding.value)):
        advice = "To weigh it, ask the laboratory for a figure in the limit's own unit."
        return Ground(True, finding.explanation, advice, None, rests_on)
    limit, (delivered, measured) = finding.max.limit, evidence.quantity
    percent = Decimal(finding.value) - (0 if basis == "all" else Decimal(limit))
    claimed = "All of it is claimed, as the contract provides" if basis == "all" else "The excess is claimed"
    working = f"Water is {finding.value} {finding.unit}, against a limit of {limit}. {claimed}."
    advice = "If the contract lets you claim all of it, set `contract_terms.water_basis`." * (basis is None)
    if not delivered:
        return Ground(True, working, advice, None, rests_on, [_TONNES])
    if finding.characteristic == "water_mass":
        tonnes, by_weight = worth.water_by_mass(delivered, percent), ""
    elif evidence.density:
        tonnes = worth.water_by_volume(delivered, percent, evidence.density)
        by_weight = f" × {worth.WATER_15} / {digits(evidence.density)}"
    else:
        return Ground(
            True, working, "To weigh it, ask the laboratory for the density at 15 °C.", None, rests_on
        )
    working += f" {measured}It weighs {delivered:,f} × {digits(percent)} / 100{by_weight} = {tonnes:,f} t."
    return Ground(True, working, advice, tonnes, rests_on)
