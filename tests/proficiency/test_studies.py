"""Homogeneity and stability against SciPy's own analysis of variance and regression; the rest as IMEP-22 prints it."""

from math import sqrt
from random import Random
from statistics import fmean, variance

import pytest
from scipy import stats

from app.engine.interlaboratory.homogeneity import cochran_outlier, spreads_of
from app.engine.regression import line_through
from tests.support import codes, ok, refused


def bottles(seed, between=0.3, sizes=(2,) * 12):
    random = Random(seed)
    levels = [random.gauss(20.5, between) for _ in sizes]
    return [
        [round(random.gauss(level, 0.2), 3) for _ in range(size)]
        for level, size in zip(levels, sizes, strict=True)
    ]


def send(api, items, sigma_pt="1.63", **fields):
    listed = [
        {"item": n, "values": values} | {name: each[n] for name, each in fields.items()}
        for n, values in enumerate(items)
    ]
    return api.post("/v1/homogeneity-checks", json={"items": listed, "sigma_pt": sigma_pt})


def stability(api, pairs, days=90):
    results = [{"day": day, "value": value} for day, value in pairs]
    return api.post("/v1/stability-checks", json={"results": results, "shelf_life_days": days})


@pytest.mark.parametrize("sizes", [(2,) * 12, (3,) * 30, (1, 2, 3, 4, 2, 5)])
@pytest.mark.parametrize("seed", range(3))
def test_the_spreads_agree_with_an_analysis_of_variance(seed, sizes):
    items, total = bottles(seed, sizes=sizes), sum(sizes)
    found = spreads_of(items)
    within = sum((x - fmean(item)) ** 2 for item in items for x in item) / (total - len(sizes))
    m = (total - sum(n * n for n in sizes) / total) / (len(sizes) - 1)
    assert found.within == pytest.approx(sqrt(within))
    assert found.between == pytest.approx(sqrt(max(0, within * (stats.f_oneway(*items).statistic - 1) / m)))


def test_with_equal_numbers_it_is_the_variance_of_the_means_less_the_tests_share():
    items = bottles(7)
    expected = variance(map(fmean, items)) - fmean(map(variance, items)) / 2
    assert spreads_of(items).between == pytest.approx(sqrt(expected))


@pytest.mark.parametrize(("share", "outlier"), [(0.71, None), (0.725, 9)])
def test_cochrans_test_turns_at_the_tabled_value(share, outlier):
    """For ten pairs at 1 %, ISO 5725-2 tables 0.718."""
    assert cochran_outlier([[0.0, 1.0]] * 9 + [[0.0, sqrt(9 * share / (1 - share))]]) == outlier


def test_items_are_sufficient_up_to_three_tenths_of_sigma(api):
    """Means of 10 and 14 with a variance of 2 within give s_s² = 8 - 1 = 7, so s_s = 2.6458."""
    for sigma_pt, sufficient in (("8.82", True), ("8.81", False)):
        found = ok(send(api, [[9, 11], [13, 15]], sigma_pt))
        assert found["sufficient"] is sufficient
        assert (found["between_item_sd"], found["within_item_sd"]) == pytest.approx((sqrt(7), sqrt(2)))


def test_a_sound_study_has_no_warning_and_its_normality_is_scipys(api):
    items = bottles(1)
    found = ok(send(api, items))
    assert codes(found) == []
    assert found["normality_p_value"] == pytest.approx(stats.shapiro(list(map(fmean, items))).pvalue)


def test_outliers_and_trends_are_named(api):
    items = bottles(1, between=0)
    odd = ok(send(api, [*items, [24.0, 24.1], [18.0, 23.0]]))
    assert (odd["outlying_means"], odd["outlying_spreads"]) == (["12"], ["13"])
    assert "not_normal" in codes(odd)

    rising = [[round(x + 0.1 * n, 3) for x in item] for n, item in enumerate(items)]
    assert codes(ok(send(api, rising))) == ["filling_trend"]
    assert ok(send(api, rising, filled=range(12, 0, -1)))["filling_trend"]["slope"] < 0
    drifting = [[first, round(second + 0.8, 3)] for first, second in items]
    assert "testing_trend" in codes(ok(send(api, drifting, tested=[[n, 12 + n] for n in range(12)])))


def test_constant_unbalanced_and_tiny_studies_say_what_they_cannot_show(api):
    constant = ok(send(api, [["0.1", "0.1", "0.1"]] * 10))
    assert (constant["between_item_sd"], codes(constant)) == (0, ["no_spread"])
    assert codes(ok(send(api, [[1, "1.1"], ["1.05"]]))) == ["few_items", "unbalanced"]
    assert "test_too_imprecise" in codes(ok(send(api, bottles(1), "0.1")))
    for items in ([], [[1, 2]], [[1], [2], [3]]):
        refused(send(api, items), "too_few_results", "/items")
    refused(send(api, [[1, 2], [1, 2]], tested=[[1, 2], [3]]), "missing_field", "/items/1/tested")


@pytest.mark.parametrize("drift", [0, -0.01])
def test_stability_agrees_with_a_regression(api, drift):
    random, days = Random(5), [0, 0, 7, 14, 30, 30, 60, 90, 120]
    values = [round(random.gauss(20.5 + drift * day, 0.1), 3) for day in days]
    expected, found = stats.linregress(days, values), ok(stability(api, zip(days, values, strict=True)))
    assert (found["slope"], found["standard_uncertainty"]) == pytest.approx(
        (expected.slope, 90 * expected.stderr)
    )
    assert found["significant"] == (expected.pvalue < 0.05) == bool(drift)
    assert codes(found) == ["unstable"] * bool(drift)


def test_a_slope_is_significant_just_where_its_p_value_is_under_five_percent():
    random = Random(9)
    for _ in range(200):
        values = [random.gauss(0.3 * day, 1) for day in range(6)]
        expected = stats.linregress(range(6), values).pvalue < 0.05
        assert line_through(range(6), values).slope.is_significant == expected


def test_constant_and_tiny_stability_studies(api):
    constant = ok(stability(api, [(0, "0.1"), (10, "0.1"), (20, "0.1")]))
    assert (constant["significant"], codes(constant)) == (False, ["few_results", "extrapolated", "no_spread"])
    assert ok(stability(api, [(0, "20.1"), (0, "20.1"), (90, "20.2")]))["standard_uncertainty"] == 0
    for pairs in ([], [(0, 1), (5, 2)], [(5, 1), (5, 2), (5, 3)]):
        refused(stability(api, pairs), "too_few_results", "/results")
    refused(stability(api, [(-1, 1), (0, 1), (5, 2)]), "invalid_number", "/results/0/day")


def test_the_reference_value_gives_imep_22s_uncertainty(api):
    """It prints 2.3 % between bottles and u = 0.55, which leaves 0.29 for characterisation, and U = 1.1."""
    parts = {"characterisation": "0.29", "homogeneity": "0.47", "stability": "0.01"}
    found = ok(api.post("/v1/reference-values", json={"value": "20.5", **parts}))
    assert (round(found["uncertainty"], 1), found["coverage_factor"]) == (1.1, 2)
    assert "20.5 ± 1.1" in found["explanation"]
    alone = ok(api.post("/v1/reference-values", json={"value": "20.5", "characterisation": 0}))
    assert codes(alone) == ["homogeneity_not_given", "zero_uncertainty"]
