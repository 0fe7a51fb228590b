"""Characteristics that are worked out from others.

Expected limits are CIMAC Guideline 02/2016's, or are worked by hand from Y = X + 0.59 R.
"""

import pytest

from tests.engine.support import DMA, SUM, by, evaluate, judged
from tests.support import codes, finding


@pytest.mark.parametrize(
    ("results", "value", "verdict", "warned"),
    [
        ({"Al": "30", "Si": "42"}, "72", "meets", []),
        ({"Al": "31", "Si": "42"}, "73", "fails", []),
        ({"Al": "<1", "Si": "12"}, "12 to 13", "meets", []),
        ({"Si": "80"}, "≥80", "fails", []),
        ({"Al": "10", "Si": "12", "Al+Si": "23"}, "23", "meets", []),
        ({"Al": "10", "Si": "12", "Al+Si": "40"}, "40", "meets", ["sum_disagrees"]),
        ({"Al": "40", "Si": "42", "Al+Si": "40"}, "40", "undetermined", ["sum_disagrees"]),
        ({"Al": "37", "Si": "36", "Al+Si": "72"}, "72", "meets", ["sum_disagrees"]),
        ({"Si": "12", "Al+Si": "30"}, "30", "meets", []),
        ({"Al": ["10", "30"], "Si": "12"}, "22 to 42", "meets", ["repeats_disagree"]),
        ({"Al": ["10", "70"], "Si": "12"}, "22 to 82", "undetermined", ["repeats_disagree"]),
    ],
)
def test_aluminium_and_silicon_are_summed(catalogue, results, value, verdict, warned):
    found = finding(evaluate(catalogue, results), "aluminium_plus_silicon")
    own = [code for code in codes(found) if code != "method_decides"]
    assert (found["value"], found["verdict"], own) == (value, verdict, warned)


def test_one_element_within_the_limit_leaves_the_sum_untested(catalogue):
    assert "aluminium_plus_silicon" in evaluate(catalogue, {"Si": "20"})["not_tested"]


def test_the_margin_by_element_is_the_root_of_the_sum_of_squares(catalogue):
    # hypot(0.337 × 30, 0.332 × 40) = 16.7, and 60 + 0.59 × 16.7 = 69.85
    [found] = evaluate(catalogue, {"Al": "30", "Si": "40"}, aluminium_silicon_margin="by_element")["findings"]
    assert (found["max"]["R"], found["max"]["recipient_limit"]) == ("16.7", "70")
    assert codes(found) == ["margin_by_element", "unconfirmed_precision"]


def test_ccai_is_calculated_with_a_propagated_margin(catalogue):
    # 990 - 81 - 141 log10(log10(180.85)) = 859.1; R = hypot(1.5, 0.0652 × 13.32) = 1.73
    found = finding(evaluate(catalogue, {"density_15": "990", "viscosity_50": "180"}), "ccai")
    assert (found["value"], found["max"]["R"], found["max"]["recipient_limit"]) == ("859", "1.73", "871")


def test_a_reported_ccai_is_judged_as_reported(catalogue):
    assert [judged(catalogue, "CCAI", value)["verdict"] for value in ("871", "872")] == ["meets", "fails"]


def test_the_cetane_index_is_calculated_and_has_no_margin(catalogue):
    # At 850 kg/m³ B is 0, so 45.2 + 0.0892 × 10 + 0.131 × 20 + 0.0523 × 30 + 0.00049 × (100 - 900) = 49.889
    results = {"density_15": "850", "T10": "225", "T50": "280", "T90": "340"}
    found = finding(evaluate(catalogue, results, DMA), "cetane_index")
    assert (found["value"], found["verdict"], codes(found)) == ("49.9", "meets", ["no_precision"])


@pytest.mark.parametrize(
    "results",
    [
        {"Al": {"values": ["10", "90"], "method": "IP 470"}, "Si": "30"},
        {"Al": {"value": "40", "method": "in-house"}, "Si": {"value": "30", "method": "IP 501"}},
        {"Al": {"value": "40", "method": "IP 501"}, "Si": {"value": "30", "method": "in-house"}},
    ],
)
def test_a_doubt_about_either_element_is_a_doubt_about_the_sum(catalogue, results):
    assert evaluate(catalogue, results)["verdict"] == "undetermined"


def test_the_callers_precision_for_density_reaches_ccai(catalogue):
    # At 50 mm²/s the slope is 0.3065, so R = hypot(5, 0.3065 × 3.7) = 5.13
    found = finding(
        evaluate(
            catalogue, {"density_15": {"value": "985.5", "precision": {"R": "5"}}, "viscosity_50": "50"}
        ),
        "ccai",
    )
    assert (found["value"], found["max"]["R"], found["verdict"]) == ("872", "5.13", "meets")


def test_a_calculated_index_is_rounded_once_and_says_when_that_decides(catalogue):
    """With T10, T50 and T90 at their centres the index is 45.2 + 107 B + 60 B²: 38.532 and 39.985 here."""
    distilled = {"T10": "215", "T50": "260", "T90": "310"}
    limits = [{"characteristic": "cetane_index", "min": "40", "precision": {"R": "2"}}]
    grey = finding(evaluate(catalogue, distilled | {"density": "869.1"}, DMA, limits=limits), "cetane_index")
    bare = finding(
        evaluate(catalogue, distilled | {"density": "864.7"}, DMA, party="supplier"), "cetane_index"
    )
    assert [(each["value"], each["verdict"]) for each in (grey, bare)] == [("39", "meets"), ("40.0", "meets")]
    assert "rounding_decided" in codes(bare)


def test_a_reported_ccai_is_checked_against_its_inputs(catalogue):
    """990 kg/m³ and 180 mm²/s give 859."""
    reports = [
        evaluate(catalogue, {"density": "990", "viscosity": "180", "CCAI": each}) for each in ("859", "840")
    ]
    assert ["ccai_disagrees" in codes(finding(each, "ccai")) for each in reports] == [False, True]


@pytest.mark.parametrize(
    ("results", "verdict", "warned"),
    [
        ({"Al": ["10", "40"], "Si": "90", "Al+Si": "40"}, "undetermined", True),
        ({"Al": by("IP 501", "30"), "Si": by("IP 470", "40")}, "undetermined", False),
        ({"Al": by("IP 470", "30"), "Si": by("IP 501", "40")}, "undetermined", False),
        ({"Al": by("IP 470", "10"), "Si": by("IP 501", "20")}, "meets", False),
        (
            {"Al": by("IP 501", "50"), "Si": by("IP 501", "55"), "Al+Si": by("Calculated", "105")},
            "fails",
            False,
        ),
        ({"Al": "30", "Si": "35", "Al+Si": {"value": "65", "precision": {"R": "2"}}}, "fails", False),
    ],
)
def test_the_elements_and_their_sum(catalogue, results, verdict, warned):
    """CIMAC's recipient's limit on 60 is 72 by IP 501, and 67 by IP 470."""
    found = finding(evaluate(catalogue, results), SUM)
    assert (found["verdict"], "sum_disagrees" in codes(found)) == (verdict, warned)


def calculated(evaluation):
    return {each["characteristic"]: each["value"] for each in evaluation["calculated"]}


@pytest.mark.parametrize(
    ("results", "id", "value", "verdict"),
    [
        # 141.5 / 140.5 × 999.016 = 1006.1 at 60 °F, and it gains 0.67 for each degree that it cools.
        ({"API gravity": "9.0"}, "density_15", "1006.5", "fails"),
        ({"Specific gravity": "1.0071"}, "density_15", "1006.5", "fails"),
        ({"Density @ 20°C": "996.0"}, "density_15", "999.4", "fails"),
        ({"Density @ 20°C": "988.5"}, "density_15", "991.9", "undetermined"),
        ({"API gravity": ">14.0"}, "density_15", "<971.9", "meets"),
        # 1.40 × 980.0 / 999.1; and with no density, 0.20 × 750 and 1050 / 999.1.
        ({"water": {"value": "1.40", "unit": "% m/m"}, "density": "980.0"}, "water", "1.37", "fails"),
        ({"water_mass": "0.20"}, "water", "0.150 to 0.210", "meets"),
        ({"viscosity_40": "300"}, "viscosity_50", "≤300", "meets"),
        ({"Viscosity at 80 °C": "600"}, "viscosity_50", "≥600", "fails"),
        ({"TSE": "0.50"}, "total_sediment_aged", "≥0.50", "fails"),
        ({"TSE": "0.12"}, "total_sediment_aged", "≥0.12", "undetermined"),
    ],
)
def test_a_related_result_stands_in_for_the_test_that_is_missing(catalogue, results, id, value, verdict):
    found = finding(evaluate(catalogue, results), id)
    assert (found["value"], found["verdict"], found["reported"]) == (value, verdict, None)


def test_two_viscosities_give_a_third_by_astm_d341(catalogue):
    """By hand: log log (v + 0.7) is 0.43057 at 40 °C and 0.11498 at 100 °C, so 0.37397 at 50 °C, which is 231.4."""
    found = finding(evaluate(catalogue, {"viscosity_40": "494.8", "viscosity_100": "19.4"}), "viscosity_50")
    assert float(found["value"]) == pytest.approx(231.4, abs=0.5)


@pytest.mark.parametrize(
    ("results", "id"), [({"TSE": "0.02"}, "total_sediment_aged"), ({"viscosity_100": "35"}, "viscosity_50")]
)
def test_a_bound_that_settles_nothing_leaves_the_test_missing(catalogue, results, id):
    assert id in evaluate(catalogue, results)["not_tested"]


def test_the_named_test_comes_before_a_related_one(catalogue):
    assert (
        finding(evaluate(catalogue, {"density": "980.0", "API gravity": "14.0"}), "density_15")["value"]
        == "980.0"
    )


def test_a_reported_ccai_that_its_inputs_contradict_across_the_limit_is_undetermined(catalogue):
    found = finding(evaluate(catalogue, {"CCAI": "850", "density": "990.0", "viscosity_50": "20.0"}), "ccai")
    assert (found["verdict"], [each["value"] for each in found["components"]]) == (
        "undetermined",
        ["850", "892"],
    )


def test_specific_energy_is_shown_and_is_judged_only_if_limited(catalogue):
    """By hand from the restated ISO 8217 equations, with k = 0.9925."""
    results = {"density": "991", "water_mass": "0.2", "ash": "0.05", "sulphur": "0.5"}
    shown = calculated(evaluate(catalogue, results))
    assert (shown["net_specific_energy"], shown["gross_specific_energy"]) == ("40.93", "43.27")
    limits = [{"characteristic": "net_specific_energy", "min": "41.5"}]
    limited = evaluate(catalogue, results, limits=limits, party="supplier")
    assert finding(limited, "net_specific_energy")["verdict"] == "fails"
    assert "net_specific_energy" not in calculated(evaluate(catalogue, results | {"sulphur": ">0.5"}))
