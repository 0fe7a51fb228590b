"""Analysing one sample of a round: statistics, an assigned value, and each laboratory's scores."""

from collections.abc import Iterator
from decimal import Decimal
from math import log10, sqrt
from typing import Literal

from app.catalogue.index import Catalogue
from app.engine.interlaboratory.scores import R_IN_SIGMAS, standard_uncertainty
from app.engine.notes import Caveat
from app.engine.rounding import digits
from app.engine.verdict.results import written
from app.proficiency.analysis_schemas import (
    Analysis,
    AnalysisRequest,
    Assigned,
    Reproducibility,
    Score,
    Scoring,
    Statistics,
)
from app.proficiency.entries import LEAST_RESULTS, Entry, entries_of, oddities
from app.proficiency.measurand import Measurand, PinnedMethod
from app.proficiency.scoring import scored

_NEGLIGIBLE = 0.3
"""The share of σ_pt up to which the assigned value's uncertainty may be ignored."""


def analyse(catalogue: Catalogue, request: AnalysisRequest, pinned: PinnedMethod | None = None) -> Analysis:
    from app.proficiency.describing import statistics_of  # here, so that the service starts without numpy

    measurand, entries = Measurand(catalogue, request, pinned), entries_of(request.results, request)
    statistics = statistics_of(entries, request)
    assigned = _assigned(request, statistics)
    R, method_warnings = measurand.reproducibility_at(assigned.value) if assigned else (None, [])

    sigma: float | None = None
    source: Literal["given", "method", "robust"] | None = None
    if request.sigma_pt:
        sigma, source = float(request.sigma_pt), "given"
    elif R:
        sigma, source = R / R_IN_SIGMAS, "method"
    elif statistics.robust_standard_deviation:
        sigma, source = statistics.robust_standard_deviation, "robust"

    unscored = [_unscored(each, request, measurand, statistics, assigned) for each in entries]
    return Analysis(
        **dict(statistics),
        **scored(unscored, assigned, sigma),
        characteristic=measurand.characteristic.id if measurand.characteristic else None,
        unit=measurand.unit,
        method=measurand.method,
        assigned_value=assigned,
        sigma_pt=sigma,
        sigma_pt_source=source,
        reproducibility=_reproducibility(statistics, R),
        warnings=[
            *_warnings(statistics, assigned),
            *_uncertain_assigned_value(assigned, sigma),
            *method_warnings,
        ],
    )


def with_sigma(analysis: Analysis, sigma_pt: Decimal) -> Analysis:
    """The same results and assigned value, scored by another standard deviation."""
    sigma, assigned = float(sigma_pt), analysis.assigned_value
    kept = [each for each in analysis.warnings if each.code != "assigned_value_uncertain"]
    notice = Caveat("recalculated", "These scores use your own sigma_pt. They are not the round's record.")
    warnings = [notice, *kept, *_uncertain_assigned_value(assigned, sigma)]
    changes = {"sigma_pt": sigma, "sigma_pt_source": "given", "warnings": warnings}
    return analysis.model_copy(update=changes | scored(analysis.scores, assigned, sigma))


def _assigned(scoring: Scoring, statistics: Statistics) -> Assigned | None:
    if given := scoring.assigned_value:
        U = given.uncertainty
        return Assigned(
            value=float(given.value),
            standard_uncertainty=None if U is None else float(standard_uncertainty(U, given.coverage_factor)),
            expanded_uncertainty=None if U is None else float(U),
            source="reference",
        )
    if statistics.robust_mean is None or statistics.robust_standard_deviation is None:
        return None
    u = 1.25 * statistics.robust_standard_deviation / sqrt(statistics.n)
    return Assigned(
        value=statistics.robust_mean, standard_uncertainty=u, expanded_uncertainty=2 * u, source="robust_mean"
    )


def _unscored(
    entry: Entry, scoring: Scoring, measurand: Measurand, statistics: Statistics, assigned: Assigned | None
) -> Score:
    result, number = entry.result, float(entry.value) if isinstance(entry.value, Decimal) else None
    U, k, plausible = result.uncertainty, result.coverage_factor, scoring.uncertainty_range
    u = None if U is None or number is None else standard_uncertainty(U, k)
    warnings = list(oddities(result, scoring))
    if result.method:
        warnings += measurand.range_warnings(result.method, assigned.value if assigned else None, number)
    if number and assigned:
        warnings += _unit_slip(number, assigned.value, statistics)
    return Score(
        laboratory=result.laboratory,
        value=written(entry.value),
        scored=number is not None,
        uncertainty=None if U is None else digits(U),
        coverage_factor=None if k is None else digits(k),
        technique=result.technique,
        standard_uncertainty=None if u is None else float(u),
        uncertainty_in_range=plausible.holds(u) if plausible and u is not None else None,
        warnings=warnings,
    )


def _unit_slip(value: float, centre: float, statistics: Statistics) -> list[Caveat]:
    """Against the median too, since in a small round one such result drags even the robust mean."""
    for level in (statistics.median if statistics.n >= LEAST_RESULTS else None, centre):
        power = round(log10(value / level)) if level and value / level > 0 else 0
        if abs(power) >= 3:
            size = f"about {10 ** abs(power):,} times too {'large' if power > 0 else 'small'}"
            return [Caveat("unit_slip", f"The result is {size}. Was it given in another unit?")]
        if level and abs(power) < 1:
            break
    return []


def _reproducibility(statistics: Statistics, R: float | None) -> Reproducibility:
    achieved = (
        R_IN_SIGMAS * statistics.robust_standard_deviation if statistics.robust_standard_deviation else None
    )
    explanation = None
    if achieved and R:
        how = "less well than" if achieved > R else "at least as well as"
        explanation = (
            f"The laboratories agree {how} the method says: 2.8 s* is {achieved:.3g}, and its R is {R:.3g}."
        )
    return Reproducibility(
        round=achieved, method=R, ratio=achieved / R if achieved and R else None, explanation=explanation
    )


def _warnings(statistics: Statistics, assigned: Assigned | None) -> Iterator[Caveat]:
    remedy = "z scores need an `assigned_value` and a `sigma_pt` from outside the round."
    if statistics.n == 0:
        yield Caveat("no_results", "No laboratory gave a figure, so there is nothing to analyse or score.")
    elif statistics.n < LEAST_RESULTS:
        yield Caveat("too_few_results", f"Robust statistics and outlier tests need three results. {remedy}")
    elif not statistics.robust_standard_deviation:
        cause = "So many results are" if statistics.standard_deviation else "All the results are"
        detail = (
            f"{cause} equal that the robust standard deviation is zero. z scores need an outside `sigma_pt`."
        )
        yield Caveat("no_spread", detail)
    if assigned and assigned.standard_uncertainty is None:
        yield Caveat(
            "no_assigned_uncertainty", "The assigned value has no uncertainty, so there is no z', zeta or En."
        )


def _uncertain_assigned_value(assigned: Assigned | None, sigma: float | None) -> Iterator[Caveat]:
    u = assigned.standard_uncertainty if assigned else None
    if u and sigma and u > _NEGLIGIBLE * sigma * (1 + 1e-12):
        detail = (
            f"The assigned value's standard uncertainty, {u:.3g}, is more than {_NEGLIGIBLE} of sigma_pt "
            f"({sigma:.3g}), and too large to ignore. z' allows for it."
        )
        yield Caveat("assigned_value_uncertain", detail)
