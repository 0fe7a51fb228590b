"""Where a dispute stands, given its terms and results. The open route and the workflow both come here."""

from decimal import Decimal
from typing import Annotated, Literal

from pydantic import Field

from app.catalogue.index import Catalogue
from app.disputes.values import Values as Values
from app.disputes.values import check_results as check_results
from app.engine import procedures
from app.engine.notes import Caveat, listed
from app.engine.procedures import PROCEDURES
from app.engine.procedures import case as engine
from app.engine.procedures.case import PARTIES, Call, Evidence, NotCalledFor, Procedure, Stage, Step
from app.engine.spans import covering
from app.engine.zones import Verdict
from app.evaluations.acceptance import Laboratories, Probability
from app.evaluations.answers import Reference
from app.evaluations.terms import FixedTerms, Terms, fixed
from app.platform.fields import Answer, Day, Model, Text
from app.platform.problems import Problem, invalid

_OF_ISO_8217: Procedure = "iso_4259"
"""The procedure that ISO 8217 prescribes [source]."""
_MAY_DIFFER = (
    " ISO 8217 prescribes ISO 4259, under which the outcome can differ. If the first round meets only under "
    "ASTM D3244, there will be no verdict: name the contract's procedure before anyone tests."
)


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

    compared_with: Procedure | None = Field(
        None, description="Where no procedure was named: the one that the grade's standard prescribes."
    )


class RoundResults(Model):
    supplier: Values = ()
    recipient: Values = ()


class ReplyParticulars(Model):
    """What the supplier's reply prints. None of it changes the assessment."""

    supplier: Text | None = None
    recipient: Text | None = None
    vessel: Text | None = None
    port: Text | None = None
    delivery_date: Day | None = None
    delivery_note: Text | None = None
    claim_reference: Text | None = Field(None, description="The recipient's, from its notice.")
    certificate: Text | None = Field(None, description="The number of the supplier's certificate of quality.")
    report: Text | None = Field(None, description="The number of the ship's laboratory report.")


class AssessmentRequest(Model):
    terms: DisputeTerms
    rounds: Annotated[tuple[RoundResults, ...], Field(max_length=10)] = Field(
        (), description="Each party's results, round by round."
    )
    referee: Values | None = None
    reply: ReplyParticulars | None = Field(None, description="For `format=pdf` or `text`.")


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


def agreed(catalogue: Catalogue, terms: DisputeTerms, grade: Reference | None = None) -> AgreedTerms:
    """`grade` is the specification that the limits came from, if the terms do not name it."""
    try:
        figures = fixed(catalogue, terms)
        if PROCEDURES[terms.procedure].needs_margin(terms.margin != "none"):
            figures.require_precision_at_limits()
    except Problem as problem:
        raise problem.under("/terms") from None
    grade = grade or figures.specification
    is_of_iso_8217 = grade and catalogue.iso_8217_grade(catalogue.specifications.get(grade.id))
    return with_procedure(figures.model_copy(update={"specification": grade}), terms, bool(is_of_iso_8217))


def with_procedure(figures: FixedTerms, terms: ProcedureTerms, is_of_iso_8217: bool = False) -> AgreedTerms:
    warnings = list(figures.warnings)
    is_assumed = "procedure" not in terms.model_fields_set
    compared_with = _OF_ISO_8217 if is_assumed and is_of_iso_8217 else None
    if is_assumed:
        detail = "No `procedure` was named, so ASTM D3244 is followed." + _MAY_DIFFER * is_of_iso_8217
        warnings.append(Caveat("procedure_assumed", detail))
    chosen = {name: getattr(terms, name) for name in ProcedureTerms.model_fields}
    idle = [
        f"`{name}`"
        for procedure, record in PROCEDURES.items()
        for name in record.terms
        if procedure != terms.procedure and chosen[name] != ProcedureTerms.model_fields[name].default
    ]
    if idle:
        warnings.append(Caveat("term_not_used", f"{terms.procedure} makes no use of {listed(idle)}."))
    return AgreedTerms(**(dict(figures) | chosen | {"warnings": warnings, "compared_with": compared_with}))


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
        terms.compared_with,
        terms.exclusive_sides(),
    )
    found = procedures.assess(compiled, evidence)
    last = evidence.referee or [e for own in evidence.rounds[-1:] for values in own.values() for e in values]
    accepted = Decimal(found.assigned_value) if found.assigned_value else covering(last) if last else None
    # A failure against the contract's limit says nothing more of the law, unless the law has one figure everywhere.
    is_told = found.verdict != "fails" or (terms.statutory and terms.statutory.limit is not None)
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
            *(terms.statutory_warnings(accepted) if is_told and accepted is not None else ()),
        ),
    )
