"""Analysing one sample of a round: statistics, an assigned value, and each laboratory's scores."""

from collections.abc import Iterator
from decimal import Decimal
from math import hypot, inf, log10, sqrt
from typing import Literal

from app.catalogue.index import Catalogue
from app.engine.interlaboratory.scores import R_IN_SIGMAS, standard_uncertainty
from app.engine.notes import Caveat, counted
from app.engine.rounding import digits
from app.engine.verdict.results import written
from app.proficiency.analysis_schemas import (
    Analysis,
    AnalysisRequest,
    Assigned,
    Consensus,
    Reproducibility,
    Score,
    Scoring,
    Statistics,
)
from app.proficiency.entries import LEAST_RESULTS, Entry, entries_of, oddities
from app.proficiency.measurand import Measurand, PinnedMethod
from app.proficiency.scoring import scored
from app.proficiency.study_schemas import HomogeneityCheck, ReferenceValue

_NEGLIGIBLE = 0.3
"""The share of σ_pt up to which the assigned value's uncertainty may be ignored."""
_FAR = 3
"""In σ_pt: a study further than this from the assigned value would itself be scored unsatisfactory."""


def analyse(catalogue: Catalogue, request: AnalysisRequest, pinned: PinnedMethod | None = None) -> Analysis:
    from app.proficiency import studies  # here, so that the service starts without numpy
    from app.proficiency.describing import statistics_of

    measurand = Measurand(catalogue, request, pinned)
    entries = entries_of(request.results, request, measurand)
    statistics = statistics_of(entries, request)
    stability = request.stability and studies.check_stability(request.stability)
    homogeneity = request.homogeneity and studies.check_homogeneity(request.homogeneity, None)
    reference = request.reference_value and studies.reference_value(
        request.reference_value,
        *(study.standard_uncertainty if study else None for study in (homogeneity, stability)),
    )
    assigned = _of_the_reference(reference) if reference else _assigned(request, statistics)
    widest = measurand.widest_at(assigned.value if assigned else None)
    R = widest.R

    sigma: float | None = None
    source: Literal["given", "method", "robust"] | None = None
    if request.sigma_pt:
        sigma, source = float(request.sigma_pt), "given"
    elif R:
        sigma, source = R / R_IN_SIGMAS, "method"
    elif statistics.robust_standard_deviation:
        sigma, source = statistics.robust_standard_deviation, "robust"

    homogeneity = homogeneity and studies.held_against(homogeneity, sigma)
    unscored = [_unscored(each, request, measurand, statistics, assigned) for each in entries]
    analysis = Analysis(
        **dict(statistics),
        **scored(unscored, assigned, sigma, request.round_scores),
        characteristic=measurand.characteristic.id if measurand.characteristic else None,
        unit=measurand.unit,
        method=widest.method,
        assigned_value=assigned,
        sigma_pt=sigma,
        sigma_pt_source=source,
        reproducibility=_reproducibility(statistics, R),
        round_scores=request.round_scores,
        methods=widest.compared,
        consensus=_consensus(statistics, assigned),
        homogeneity=homogeneity,
        stability=stability,
        reference_value=reference,
        warnings=[
            *_warnings(statistics, assigned),
            *_uncertain_assigned_value(assigned, sigma),
            *widest.warnings,
        ],
    )
    if request.grubbs.exclude and statistics.grubbs.outliers and not statistics.grubbs.exclude:
        detail = (
            "The outliers were kept in: without them there would be no spread, or fewer than three results."
        )
        analysis.warnings.append(Caveat("outliers_kept", detail))
    analysis.warnings += _against_the_round(analysis)
    return analysis


def with_sigma(analysis: Analysis, sigma_pt: Decimal) -> Analysis:
    """The same results and assigned value, scored by another standard deviation."""
    from app.proficiency.studies import held_against

    sigma, assigned = float(sigma_pt), analysis.assigned_value
    homogeneity = analysis.homogeneity and held_against(analysis.homogeneity, sigma)
    kept = [
        each for each in analysis.warnings if each.code not in ("assigned_value_uncertain", "not_homogeneous")
    ]
    notice = Caveat("recalculated", "These scores use your own sigma_pt. They are not the round's record.")
    warnings = [notice, *kept, *_uncertain_assigned_value(assigned, sigma), *_inhomogeneity(homogeneity)]
    changes = {
        "sigma_pt": sigma,
        "sigma_pt_source": "given",
        "warnings": warnings,
        "homogeneity": homogeneity,
    }
    return analysis.model_copy(
        update=changes | scored(analysis.scores, assigned, sigma, analysis.round_scores)
    )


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
    u = _uncertainty_of_the_consensus(statistics)
    return Assigned(
        value=statistics.robust_mean, standard_uncertainty=u, expanded_uncertainty=2 * u, source="robust_mean"
    )


def _of_the_reference(reference: ReferenceValue) -> Assigned:
    return Assigned(
        value=float(reference.value),
        standard_uncertainty=reference.standard_uncertainty,
        expanded_uncertainty=reference.uncertainty,
        source="reference",
    )


def _uncertainty_of_the_consensus(statistics: Statistics) -> float:
    """1.25 s* / sqrt(n) [recalled]."""
    return 1.25 * (statistics.robust_standard_deviation or 0) / sqrt(statistics.n)


def _consensus(statistics: Statistics, assigned: Assigned | None) -> Consensus | None:
    """The robust mean agrees with a reference value if they are within twice their joint uncertainty [recalled]."""
    if assigned is None or assigned.source != "reference" or statistics.robust_mean is None:
        return None
    difference, own = statistics.robust_mean - assigned.value, assigned.standard_uncertainty
    joint = hypot(_uncertainty_of_the_consensus(statistics), own or 0)
    agrees = None if own is None else abs(difference) <= 2 * joint
    meaning = {
        True: f"within twice their joint uncertainty of {joint:.3g}, so they agree",
        False: f"more than twice their joint uncertainty of {joint:.3g}: the laboratories share a bias, "
        "or the reference value is wrong",
        None: "which cannot be weighed, since the reference value has no uncertainty",
    }
    explanation = (
        f"The laboratories' robust mean less the reference value is {difference:+.3g}, {meaning[agrees]}."
    )
    return Consensus(
        difference=difference, standard_uncertainty=joint, agrees=agrees, explanation=explanation
    )


def _inhomogeneity(check: HomogeneityCheck | None) -> Iterator[Caveat]:
    if check and check.sufficient is False:
        yield Caveat("not_homogeneous", "The items differ too much, so a poor score may be due to the item.")


def _against_the_round(analysis: Analysis) -> Iterator[Caveat]:
    """Whatever could make a poor score the round's fault, and not the laboratory's."""
    yield from _inhomogeneity(analysis.homogeneity)
    assigned = analysis.assigned_value
    levels = {
        "homogeneity": analysis.homogeneity.mean if analysis.homogeneity else None,
        "stability": analysis.stability.intercept if analysis.stability else None,
    }
    for study, level in levels.items():
        if assigned and level is not None and abs(level - assigned.value) > _FAR * (analysis.sigma_pt or inf):
            detail = f"The {study} study found {level:.4g}, far from the assigned value. Is it in the round's unit?"
            yield Caveat("study_differs", detail)
    if analysis.stability and analysis.stability.significant:
        yield Caveat(
            "unstable", "The material changes with time, so a poor score may be due to the day of testing."
        )
    if analysis.consensus and analysis.consensus.agrees is False:
        yield Caveat("consensus_differs", analysis.consensus.explanation)
    impossible = sum(any(e.code == "impossible_result" for e in score.warnings) for score in analysis.scores)
    if impossible:
        yield Caveat(
            "impossible_result", f"No sample could give {counted(impossible, 'result')} of this round."
        )


def _unscored(
    entry: Entry, scoring: Scoring, measurand: Measurand, statistics: Statistics, assigned: Assigned | None
) -> Score:
    result, number = entry.result, float(entry.value) if isinstance(entry.value, Decimal) else None
    U, k, plausible = entry.uncertainty, result.coverage_factor, scoring.uncertainty_range
    u = None if U is None or number is None else standard_uncertainty(U, k)
    warnings = list(oddities(result, scoring))
    if isinstance(entry.value, Decimal):
        warnings += measurand.impossibility(entry.value)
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
        reported=f"{result.value} {result.unit}" if entry.is_converted else None,
        answers=entry.answers,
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
