"""Dispute procedures: pure functions from the terms and the results so far to the next step or the outcome."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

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
    try:
        assessment = PROCEDURES[terms.procedure].settle(case)
    except Waiting as waiting:
        assessment = waiting.assessment
    case.refuse_what_is_left(assessment)
    return assessment
