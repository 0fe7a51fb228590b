"""Acceptance limits for an agreed risk, and the check that a specification is wide enough."""

from decimal import Decimal
from typing import Annotated

from pydantic import Field

from app.catalogue.index import Catalogue
from app.engine import acceptance as engine
from app.engine.margins import Side
from app.engine.notes import Caveat, listed
from app.engine.rounding import digits, shown
from app.engine.zones import Verdict
from app.evaluations.terms import FixedTerms, Terms, fixed
from app.platform.fields import Answer, Number

Probability = Annotated[
    float,
    Field(
        ge=0.0001,
        le=0.9999,
        description="Of accepting a fuel whose true value is on the limit. Below 0.5 the limit is critical.",
    ),
]
Laboratories = Annotated[int, Field(ge=1, le=100)]
_BOUNDS = {
    ("max", False): "at most",
    ("max", True): "below",
    ("min", False): "at least",
    ("min", True): "above",
}


class AcceptanceRequest(Terms):
    probability_of_acceptance: Probability = 0.95
    laboratories: Laboratories = Field(2, description="How many laboratories' results are averaged.")
    value: Number | None = Field(None, description="Their mean, to get a verdict on it.")
    results_per_laboratory: int = Field(
        1, ge=1, le=100, description="How many results each laboratory averages. R1 then stands for R."
    )


class CurvePoint(Answer):
    true_value: str
    probability: float


class Acceptance(Answer):
    """The limits that the laboratories' mean is held against. They are not rounded."""

    acceptance_min: str | None
    acceptance_max: str | None
    value: str | None
    verdict: Verdict | None = Field(description="Null without a `value`.")
    explanation: str
    probability_of_acceptance: float
    laboratories: int
    critical: bool = Field(description="Whether the acceptance limits lie inside the specification's.")
    supplier_risk: float = Field(description="That a fuel just on the limit is rejected.")
    recipient_risk: float = Field(description="That a fuel only just past the limit is accepted.")
    R_at_min: str | None
    R_at_max: str | None
    warnings: list[Caveat]
    terms: FixedTerms
    curve: list[CurvePoint] = Field(description="The probability of acceptance against the true value.")
    results_per_laboratory: int = 1
    R1_at_min: str | None = Field(None, description="R for the mean of one laboratory's results.")
    R1_at_max: str | None = None


class SpecificationCheck(Answer):
    adequate: bool
    width: str | None = Field(description="Null for one limit with no natural bound.")
    required_width: str | None
    explanation: str
    remedies: list[str]
    warnings: list[Caveat]
    terms: FixedTerms


def acceptance_for(catalogue: Catalogue, request: AcceptanceRequest) -> Acceptance:
    terms, value, probability = (
        _with_precision(catalogue, request),
        request.value,
        request.probability_of_acceptance,
    )
    precision, results = terms.compiled(), request.results_per_laboratory
    limits = engine.acceptance_limits(
        terms.limits(), precision, probability, request.laboratories, results, terms.exclusive_sides()
    )
    at: dict[Side, engine.AcceptanceLimit] = {each.side: each for each in limits}
    spreads = {side: precision.nearest(limit) for side, limit in terms.limits().items()}
    R1 = {side: shown(spread.reproducibility_of_mean(results)) for side, spread in spreads.items()}
    warnings = [*_warnings(terms), *engine.crossing(limits)]
    if results > 1 and any(spread.r is None for spread in spreads.values()):
        detail = f"No repeatability is held for {precision.method}, so R was used. Give r in `precision`."
        warnings.append(Caveat("repeatability_unknown", detail))
    bounds = listed(f"{_BOUNDS[each.side, each.is_strict]} {shown(each.acceptance)}" for each in limits)
    explanation = f"The fuel is accepted if {_what_is_averaged(request)} is {bounds}."

    verdict: Verdict | None = None
    if value is not None:
        terms.check_result(value, "/value")
        verdict = "meets" if all(each.holds(value) for each in limits) else "fails"
        explanation += f" {digits(value)} {verdict}."
        warnings += terms.statutory_warnings(value) if verdict == "meets" else ()
    return Acceptance(
        acceptance_min=str(at["min"]) if "min" in at else None,
        acceptance_max=str(at["max"]) if "max" in at else None,
        value=None if value is None else digits(value),
        verdict=verdict,
        explanation=explanation,
        probability_of_acceptance=probability,
        laboratories=request.laboratories,
        critical=probability < 0.5,
        supplier_risk=round(1 - probability, 10),
        recipient_risk=probability,
        R_at_min=shown(at["min"].R) if "min" in at else None,
        R_at_max=shown(at["max"].R) if "max" in at else None,
        results_per_laboratory=results,
        R1_at_min=R1.get("min"),
        R1_at_max=R1.get("max"),
        warnings=warnings,
        terms=terms,
        curve=[
            CurvePoint(
                true_value=digits(level),
                probability=round(engine.chance_of_acceptance(float(level), limits), 5),
            )
            for level in engine.curve_levels(limits)
        ],
    )


def _what_is_averaged(request: AcceptanceRequest) -> str:
    laboratories, results = request.laboratories, request.results_per_laboratory
    if laboratories == 1:
        return (
            "one laboratory's result" if results == 1 else f"the mean of one laboratory's {results} results"
        )
    return f"the mean of {laboratories} laboratories" + f", with {results} results each," * (results > 1)


def check_specification(catalogue: Catalogue, request: Terms) -> SpecificationCheck:
    terms = _with_precision(catalogue, request)
    found = engine.width_of(terms.limits(), terms.compiled(), _natural_bound(catalogue, terms))
    remedies = []
    if not found.adequate and found.width is not None and found.required:
        most = shown(found.width / (2 * len(terms.limits())), 3)
        remedies = [
            f"Widen the specification to about {shown(found.required, 3)}, and check again.",
            f"Use another method, whose R at this level is at most {most}.",
            "Have the method's precision improved.",
        ]
    return SpecificationCheck(
        adequate=found.adequate,
        width=None if found.width is None else digits(found.width),
        required_width=None if found.required is None else shown(found.required),
        explanation=found.explanation,
        remedies=remedies,
        warnings=_warnings(terms),
        terms=terms,
    )


def _natural_bound(catalogue: Catalogue, terms: FixedTerms) -> Decimal | None:
    """Zero below a maximum, except for a temperature; 100 % above a minimum."""
    unit = catalogue.units.get(terms.unit or "")
    if terms.max is None:
        return Decimal(100) if unit and unit.id.startswith("%") else None
    return None if terms.max < 0 or (unit and unit.quantity == "temperature") else Decimal(0)


def _with_precision(catalogue: Catalogue, request: Terms) -> FixedTerms:
    terms = fixed(catalogue, request)
    terms.require_precision_at_limits()
    return terms


def _warnings(terms: FixedTerms) -> list[Caveat]:
    precision = terms.compiled()
    doubts = [
        each for limit in terms.limits().values() for each in precision.caveats(precision.nearest(limit))
    ]
    return list(dict.fromkeys([*terms.warnings, *doubts]))
