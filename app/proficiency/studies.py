"""A test material's homogeneity, stability and reference value. Importing this loads scipy."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from math import hypot
from statistics import mean

from app.engine.interlaboratory.homogeneity import (
    SUFFICIENT_SHARE,
    cochran_outlier,
    normality_p_value,
    spreads_of,
)
from app.engine.interlaboratory.outliers import grubbs
from app.engine.notes import Caveat, listed
from app.engine.regression import line_through
from app.engine.rounding import digits, significant
from app.platform.problems import quoted
from app.proficiency.study_schemas import (
    Contribution,
    HomogeneityCheck,
    HomogeneityStudy,
    ReferenceValue,
    ReferenceValueRequest,
    StabilityCheck,
    StabilityStudy,
    TestedItem,
    Trend,
)

__all__ = ["check_homogeneity", "check_stability", "held_against", "reference_value"]

_USUAL_ITEMS, _PRECISE_ENOUGH, _ALPHA = 10, 0.5, 0.05
"""Ten items, and a test whose s_w is at most half of σ_pt [recalled]."""
_COVERAGE_FACTOR, _ENOUGH_FOR_A_SLOPE = 2, 6


def check_homogeneity(study: HomogeneityStudy, sigma_pt: float | None) -> HomogeneityCheck:
    """Outliers are named and stay in: an item that differs is just what the study looks for."""
    names, items = (
        [each.item for each in study.items],
        [list(map(float, each.values)) for each in study.items],
    )
    spreads, means = spreads_of(items), [float(mean(each.values)) for each in study.items]
    is_balanced = len(set(map(len, items))) == 1
    scattered = cochran_outlier(items) if is_balanced else None
    tested = [place for each in study.items for place in each.tested]
    check = HomogeneityCheck(
        sufficient=None,
        explanation="",
        between_item_sd=spreads.between,
        within_item_sd=spreads.within,
        criterion=None,
        standard_uncertainty=max(spreads.between, spreads.hidden),
        mean=spreads.mean,
        items=len(items),
        results=sum(map(len, items)),
        outlying_means=[names[n] for n in grubbs(means, _ALPHA, 2).outliers] if len(items) > 2 else None,
        outlying_spreads=([] if scattered is None else [names[scattered]]) if is_balanced else None,
        normality_p_value=normality_p_value(means),
        filling_trend=_trend(_order_of_filling(study.items), means),
        testing_trend=_trend(tested, [value for item in items for value in item]) if tested else None,
        warnings=[],
    )
    return held_against(check, sigma_pt)


def held_against(check: HomogeneityCheck, sigma_pt: float | None) -> HomogeneityCheck:
    """The same study, judged for a round that is scored by this standard deviation."""
    check = check.model_copy()
    check.criterion = SUFFICIENT_SHARE * sigma_pt if sigma_pt else None
    check.sufficient = (
        None if check.criterion is None else check.between_item_sd <= check.criterion * (1 + 1e-12)
    )
    check.warnings = list(_homogeneity_warnings(check, sigma_pt))
    check.explanation = _homogeneity_in_words(check)
    return check


def _order_of_filling(items: Sequence[TestedItem]) -> list[int]:
    if items[0].filled is not None:
        return [each.filled or 0 for each in items]
    are_numbered = all(
        each.item.isascii() and each.item.isdecimal() and len(each.item) < 10 for each in items
    )
    return [int(each.item) for each in items] if are_numbered else list(range(len(items)))


def _trend(order: Sequence[int], values: Sequence[float]) -> Trend | None:
    if (line := line_through(order, values)) is None:
        return None
    slope = line.slope
    return Trend(slope=slope.value, standard_error=slope.standard_error, significant=slope.is_significant)


def _homogeneity_in_words(check: HomogeneityCheck) -> str:
    found = f"Their standard deviation is {check.between_item_sd:.3g}"
    if check.criterion is None:
        return f"There is no sigma_pt to hold the items against. {found}."
    bound = f"0.3 sigma_pt = {check.criterion:.3g}"
    if not check.sufficient:
        remedy = "Make a new batch, or add this to sigma_pt in quadrature."
        return f"The items differ too much. {found}, which is more than {bound}. {remedy}"
    lead = "The items pass, but see the warnings" if check.warnings else "The items are alike enough"
    return f"{lead}. {found}, which is within {bound}."


def _homogeneity_warnings(check: HomogeneityCheck, sigma_pt: float | None) -> Iterator[Caveat]:
    if check.items < _USUAL_ITEMS:
        yield Caveat("few_items", f"{check.items} items say little of a batch. Ten are usual.")
    if not check.within_item_sd:
        detail = (
            "No item's results differ at all. They may be rounded too coarsely to show how the items differ."
        )
        yield Caveat("no_spread", detail)
    if sigma_pt and check.within_item_sd > _PRECISE_ENOUGH * sigma_pt:
        detail = (
            f"The test's own scatter, {check.within_item_sd:.3g}, is over half of sigma_pt, and can hide items that "
            "differ or make alike ones seem to. Use a more precise method, or more results for each item."
        )
        yield Caveat("test_too_imprecise", detail)
    if check.outlying_spreads is None:
        yield Caveat(
            "unbalanced", "The items have unequal numbers of results, so Cochran's test was not made."
        )
    for names, what in ((check.outlying_means, "mean"), (check.outlying_spreads, "scatter")):
        if names:
            detail = (
                f"The {what} of {listed(map(quoted, names[:10]))} stands out. It was kept in: find the cause."
            )
            yield Caveat("outlying_item", detail)
    if check.normality_p_value is not None and check.normality_p_value < _ALPHA:
        yield Caveat(
            "not_normal", f"The items' means do not look normal (p = {check.normality_p_value:.2g})."
        )
    for trend, order in ((check.filling_trend, "filling"), (check.testing_trend, "testing")):
        if trend and trend.significant:
            detail = f"The results {'rise' if trend.slope > 0 else 'fall'} in the order of {order}."
            yield Caveat(f"{order}_trend", detail)


def check_stability(study: StabilityStudy) -> StabilityCheck:
    """Regress the results on time. A shelf life's uncertainty is that time by the slope's standard error [recalled]."""
    days, shelf_life = [float(each.day) for each in study.results], float(study.shelf_life_days)
    line = line_through(days, [float(each.value) for each in study.results])
    assert line
    slope, change, uncertainty = (
        line.slope,
        line.slope.value * shelf_life,
        line.slope.standard_error * shelf_life,
    )
    warnings = []
    if slope.is_significant:
        explanation = (
            f"The material changes by more than chance: {slope.value:+.3g} a day, or {change:+.3g} over its "
            f"shelf life. The standard uncertainty of {uncertainty:.3g} does not cover that."
        )
        warnings.append(
            Caveat("unstable", "Shorten the shelf life, store it otherwise, or correct for the change.")
        )
    else:
        explanation = (
            f"No clear change was found. The slope of {slope.value:+.3g} a day, or {change:+.3g} over the shelf life, "
            f"could be chance. What could have been missed is a standard uncertainty of {uncertainty:.3g}."
        )
    if len(days) < _ENOUGH_FOR_A_SLOPE:
        warnings.append(
            Caveat("few_results", f"With {len(days)} results, even a large change can pass for chance.")
        )
    if shelf_life > max(days):
        detail = f"The study ended on day {max(days):g}. Beyond that, a steady change is assumed."
        warnings.append(Caveat("extrapolated", detail))
    if not slope.standard_error:
        detail = "The results lie exactly on a line. They may be rounded too coarsely to give an uncertainty."
        warnings.append(Caveat("no_spread", detail))
    return StabilityCheck(
        significant=slope.is_significant,
        explanation=explanation,
        slope=slope.value,
        slope_standard_error=slope.standard_error,
        standard_uncertainty=uncertainty,
        change_over_shelf_life=change,
        intercept=line.intercept,
        shelf_life_days=shelf_life,
        results=len(days),
        warnings=warnings,
    )


def reference_value(
    request: ReferenceValueRequest, homogeneity: float | None = None, stability: float | None = None
) -> ReferenceValue:
    """U = 2 sqrt(Σ u²) over the parts [source]. The other arguments stand in for parts that the request leaves out."""
    given = {
        "characterisation": request.characterisation,
        "homogeneity": homogeneity if request.homogeneity is None else request.homogeneity,
        "stability": stability if request.stability is None else request.stability,
    }
    parts = {name: float(part) for name, part in given.items() if part is not None}
    standard = hypot(*parts.values())
    warnings = []
    if "homogeneity" not in parts:
        detail = (
            "Nothing is allowed for the items' differing, so the uncertainty is too small unless they do not."
        )
        warnings.append(Caveat("homogeneity_not_given", detail))
    if not standard:
        warnings.append(Caveat("zero_uncertainty", "No measurement has an uncertainty of zero."))
    as_quoted = digits(significant(Decimal(_COVERAGE_FACTOR * standard), 2))
    return ReferenceValue(
        value=digits(request.value),
        uncertainty=_COVERAGE_FACTOR * standard,
        coverage_factor=_COVERAGE_FACTOR,
        standard_uncertainty=standard,
        explanation=f"The value is {digits(request.value)} ± {as_quoted} (k = 2), from {listed(parts)}.",
        contributions=[
            Contribution(
                source=name, standard_uncertainty=part, share=(part / standard) ** 2 if standard else None
            )
            for name, part in parts.items()
        ],
        warnings=warnings,
    )
