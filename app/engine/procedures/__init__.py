"""Dispute procedures: pure functions from the terms and the results so far to the next step or the outcome."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from app.engine.procedures import astm_d3244, binding_test, iso_4259
from app.engine.procedures.case import Assessment, Case, Evidence, Procedure, Terms, Waiting

__all__ = [
    "PROCEDURES",
    "Assessment",
    "Case",
    "Evidence",
    "Procedure",
    "ProcedureRecord",
    "Terms",
    "Waiting",
    "assess",
]


@dataclass(frozen=True, slots=True, kw_only=True)
class ProcedureRecord:
    """All that differs from one procedure to the next."""

    title: str
    settle: Callable[[Case], Assessment]
    terms: tuple[str, ...]
    """The fields of a dispute's terms that only this procedure uses."""
    parties_test: bool
    needs_margin: Callable[[bool], bool]
    """Whether it needs R at the limit itself, given whether the terms allow a margin."""
    recalled: str | None = None
    """Its rules that were recalled, and not confirmed."""


PROCEDURES: Mapping[Procedure, ProcedureRecord] = {
    "astm_d3244": ProcedureRecord(
        title="ASTM D3244",
        settle=astm_d3244.settle,
        terms=("probability_of_acceptance", "laboratories", "round_assigned_value"),
        parties_test=True,
        needs_margin=lambda _: True,
    ),
    "iso_4259": ProcedureRecord(
        title="ISO 4259:2006",
        settle=iso_4259.settle,
        terms=(),
        parties_test=True,
        needs_margin=lambda _: False,
        recalled="the 0.84 R2 of a retest, and R3 for the referee",
    ),
    "binding_test": ProcedureRecord(
        title="One binding test",
        settle=binding_test.settle,
        terms=("margin",),
        parties_test=False,
        needs_margin=bool,
    ),
}


def assess(terms: Terms, evidence: Evidence) -> Assessment:
    """Raises NotCalledFor if the evidence holds results that the procedure never asked for."""
    case = Case(terms, evidence)
    assessment = _settled(case)
    case.refuse_what_is_left(assessment)
    if terms.compared_with is None or assessment.verdict != "meets":
        return assessment
    if case.stage != "test":
        assumed, prescribed = (PROCEDURES[each].title for each in (terms.procedure, terms.compared_with))
        remark = (
            f" That is by {assumed}, since no procedure was named. By {prescribed} the outcome can differ."
        )
        return replace(assessment, explanation=assessment.explanation + remark)
    other = _settled(Case(replace(terms, procedure=terms.compared_with), evidence))
    return assessment if other.verdict == "meets" else _left_open(terms, assessment, other)


def _settled(case: Case) -> Assessment:
    try:
        return PROCEDURES[case.terms.procedure].settle(case)
    except Waiting as waiting:
        return waiting.assessment


def _left_open(terms: Terms, assumed: Assessment, other: Assessment) -> Assessment:
    """A first round that meets only by the procedure that we assumed gives no verdict [ours]."""
    assert terms.compared_with
    first, second = (PROCEDURES[each].title for each in (terms.procedure, terms.compared_with))
    explanation = (
        f"No procedure was named, and the outcome depends on it. By {first}: {assumed.explanation} "
        f"By {second}, which ISO 8217 prescribes: {other.explanation} "
        "Name the contract's `procedure`, in a new dispute if this one is stored."
    )
    caveats = tuple(dict.fromkeys((*assumed.caveats, *other.caveats)))
    return Assessment("undetermined", None, explanation, (*assumed.steps, *other.steps), caveats)
