"""A few results that were typed in, as a report."""

import re
from dataclasses import replace

from app.catalogue.limits import ordered_sulphur
from app.evaluations.answers import Evaluation
from app.evaluations.service import evaluate_under_terms
from app.platform.problems import Problem, invalid
from app.reports.schemas import NewReport
from app.spelling.orders import read_order
from app.web.carried import terms_for
from app.web.visits import Visit

__all__ = ["USUAL_NAMES", "is_typed", "judge_typed"]

USUAL_NAMES = (
    "Sulphur",
    "Density at 15 °C",
    "Viscosity",
    "Water",
    "Flash point",
    "Aluminium plus silicon",
    "",
    "",
)
_PARTS = ("characteristic", "value", "unit", "method")


def is_typed(visit: Visit) -> bool:
    return "results.0.value" in visit.fields


def judge_typed(visit: Visit) -> tuple[NewReport, Evaluation]:
    """Rows with no result are passed over, and a refusal points at the row as it was typed."""
    fields = visit.fields
    rows = [n for n in range(len(USUAL_NAMES)) if fields.get(f"results.{n}.value", "").strip()]
    if not fields.get("grade"):
        raise invalid("missing_field", "/grade", "Choose the grade that was ordered.")
    if not rows:
        raise invalid("missing_field", "/results/0/value", "Give at least one result.")
    results = [
        {part: text for part in _PARTS if (text := fields.get(f"results.{n}.{part}", "").strip())}
        for n in rows
    ]
    grade = visit.catalogue.specification(fields["grade"], "/grade")
    limits = ordered_sulphur(grade, read_order(fields.get("sulphur_ordered", "")).sulphur)
    try:
        request = visit.given(
            NewReport, specification=grade.name, limits=limits, results=results, delivery=None
        )
        return evaluate_under_terms(visit.catalogue, request, terms_for(visit))
    except Problem as problem:
        faults = [
            replace(e, pointer=re.sub(r"(?<=^/results/)[0-9]+", lambda n: str(rows[int(n[0])]), e.pointer))
            for e in problem.errors
        ]
        raise Problem(problem.status, problem.code, problem.detail, faults) from None
