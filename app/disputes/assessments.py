"""Where a dispute stands, given its terms and results. The open route and the workflow both come here."""

from decimal import Decimal
from typing import Annotated, Literal

from pydantic import Field

from app.catalogue.index import Catalogue
from app.engine import procedures
from app.engine.notes import Caveat, listed
from app.engine.procedures import PROCEDURES
from app.engine.procedures import case as engine
from app.engine.procedures.case import PARTIES, Call, Evidence, NotCalledFor, Procedure, Stage, Step
from app.engine.zones import Verdict
from app.evaluations.acceptance import Laboratories, Probability
from app.evaluations.terms import FixedTerms, Terms, fixed
from app.platform.fields import Answer, Model, Number
from app.platform.problems import Problem, invalid

Values = Annotated[tuple[Number, ...], Field(max_length=30)]


class ProcedureTerms(Model):
    procedure: Procedure = Field("astm_d3244", description="The one that the contract names.")
    probability_of_acceptance: Probability = 0.95
    laboratories: Laboratories | None = Field(
        None, description="ASTM D3244: N, if fixed beforehand. Otherwise those in the assigned value."
    )
    round_assigned_value: bool = Field(False, description="ASTM D3244: round it as the method reports.")
    margin: Literal["recipient", "none"] = Field(
        "recipient", description="Binding test: whether the referee's result gets the recipient's margin."
    )


class DisputeTerms(ProcedureTerms, Terms):
    """What is disputed, and how it is to be settled."""


class AgreedTerms(ProcedureTerms, FixedTerms):
    """The terms with every figure written out. In a stored dispute they never change."""


class RoundResults(Model):
    supplier: Values = ()
    recipient: Values = ()


class AssessmentRequest(Model):
    terms: DisputeTerms
    rounds: Annotated[tuple[RoundResults, ...], Field(max_length=10)] = Field(
        (), description="Each party's results, round by round."
    )
    referee: Values | None = None


class Standing(Answer):
    """The next step, or the outcome."""

    verdict: Verdict
    next_step: Stage | None = Field(description="Null once the case is over.")
    assigned_value: str | None
    explanation: str
    calls: tuple[Call, ...] = Field(description="Who must give how many acceptable results next.")
    steps: tuple[Step, ...] = Field(description="Each comparison so far, with its numbers.")
    warnings: tuple[Caveat, ...]


class DisputeAssessment(Standing):
    terms: AgreedTerms


def assess_dispute(catalogue: Catalogue, request: AssessmentRequest) -> DisputeAssessment:
    terms = agreed(catalogue, request.terms)
    given = {
        f"/rounds/{n}/{role}": getattr(each, role)
        for n, each in enumerate(request.rounds)
        for role in PARTIES
    }
    for pointer, values in (given | {"/referee": request.referee or ()}).items():
        check_results(terms, values, pointer)
    rounds = [{role: getattr(each, role) for role in PARTIES} for each in request.rounds]
    try:
        found = standing(terms, Evidence(rounds, request.referee or ()))
    except NotCalledFor as error:
        raise invalid(
            "not_called_for", "/referee" if error.round is None else f"/rounds/{error.round}", str(error)
        ) from None
    return DisputeAssessment(**dict(found), terms=terms)


def agreed(catalogue: Catalogue, terms: DisputeTerms) -> AgreedTerms:
    try:
        figures = fixed(catalogue, terms)
        if PROCEDURES[terms.procedure].needs_margin(terms.margin != "none"):
            figures.require_precision_at_limits()
    except Problem as problem:
        raise problem.under("/terms") from None
    return with_procedure(figures, terms)


def with_procedure(figures: FixedTerms, terms: ProcedureTerms) -> AgreedTerms:
    warnings = list(figures.warnings)
    if "procedure" not in terms.model_fields_set:
        warnings.append(Caveat("procedure_assumed", "No `procedure` was named, so ASTM D3244 is followed."))
    chosen = {name: getattr(terms, name) for name in ProcedureTerms.model_fields}
    idle = [
        f"`{name}`"
        for procedure, record in PROCEDURES.items()
        for name in record.terms
        if procedure != terms.procedure and chosen[name] != ProcedureTerms.model_fields[name].default
    ]
    if idle:
        warnings.append(Caveat("term_not_used", f"{terms.procedure} makes no use of {listed(idle)}."))
    return AgreedTerms(**(dict(figures) | chosen | {"warnings": warnings}))


def check_results(terms: AgreedTerms, values: tuple[Decimal, ...], pointer: str) -> None:
    for place, value in enumerate(values):
        terms.check_result(value, f"{pointer}/{place}")


def standing(terms: AgreedTerms, evidence: Evidence) -> Standing:
    compiled = engine.Terms(
        terms.procedure,
        terms.name,
        terms.unit or "",
        terms.limits(),
        terms.compiled(),
        terms.probability_of_acceptance,
        terms.laboratories,
        terms.round_assigned_value,
        terms.margin == "recipient",
    )
    found = procedures.assess(compiled, evidence)
    accepted = found.assigned_value if found.verdict == "meets" else None
    return Standing(
        verdict=found.verdict,
        next_step=found.next_step,
        assigned_value=found.assigned_value,
        explanation=found.explanation,
        calls=found.calls,
        steps=found.steps,
        warnings=(
            *terms.warnings,
            *found.caveats,
            *(terms.statutory_warnings(Decimal(accepted)) if accepted else ()),
        ),
    )
