"""The four zones, rounding, bounds and precision.

Expected limits are CIMAC Guideline 02/2016's, or are worked by hand from Y = X + 0.59 R.
"""

import pytest

from tests.engine.support import DMA, HALF_PERCENT, SUM, by, evaluate, judged, outcome
from tests.support import codes


@pytest.mark.parametrize(
    ("value", "zone", "recipient", "supplier"),
    [
        ("0.47", "clear", "meets", "meets"),
        ("0.48", "marginal", "meets", "meets"),
        ("0.50", "marginal", "meets", "meets"),
        ("0.52", "grey", "meets", "fails"),
        ("0.53", "grey", "meets", "fails"),
        ("0.54", "beyond", "fails", "fails"),
    ],
)
def test_the_four_zones_for_both_parties(catalogue, value, zone, recipient, supplier):
    for party, verdict in (("recipient", recipient), ("supplier", supplier)):
        assert outcome(judged(catalogue, "sulphur", value, limits=HALF_PERCENT, party=party)) == (
            verdict,
            zone,
        )


def test_a_minimum_mirrors_a_maximum(catalogue):
    grey, beyond = (judged(catalogue, "flash_point", value) for value in ("56.5", "56.0"))
    assert (*outcome(grey), codes(grey)) == ("meets", "grey", ["statutory_limit"])
    assert outcome(beyond) == ("fails", "beyond")


def test_rounding_is_half_to_even_and_says_when_it_decided(catalogue):
    down, up = (
        judged(catalogue, "sulphur", v, limits=HALF_PERCENT, party="supplier") for v in ("0.505", "0.5051")
    )
    assert (down["value"], down["verdict"], codes(down)) == ("0.50", "meets", ["rounding_decided"])
    assert (up["value"], up["verdict"]) == ("0.51", "fails")


def test_a_limit_finer_than_the_method_sets_the_resolution(catalogue):
    # 0.475 + 0.59 × 0.0812 × 0.625 = 0.5049
    found = judged(catalogue, "sulphur", "0.5054", limits=[{"characteristic": "sulphur", "max": "0.475"}])
    assert (found["value"], found["max"]["recipient_limit"], found["verdict"]) == ("0.505", "0.505", "meets")


@pytest.mark.parametrize(
    ("name", "value", "verdict"),
    [
        ("flash_point", ">70", "meets"),
        ("flash_point", "GT 58", "meets"),
        ("flash_point", ">50", "undetermined"),
        ("flash_point", "<50", "fails"),
        ("flash_point", "<60", "undetermined"),
        ("water", "≤ 0,05", "meets"),
        ("water", "<1", "undetermined"),
        ("water", ">0.7", "fails"),
        ("TSP", "Unfilterable", "fails"),
    ],
)
def test_a_bound_decides_only_if_all_that_it_allows_agrees(catalogue, name, value, verdict):
    assert judged(catalogue, name, value)["verdict"] == verdict


def test_without_precision_a_result_past_the_limit_is_open_for_the_recipient(catalogue):
    def verdict(value, party):
        found = judged(
            catalogue, "sulphur", {"value": value, "method": "in-house"}, limits=HALF_PERCENT, party=party
        )
        assert codes(found) == ["no_precision"]
        return found["verdict"]

    assert [verdict("0.5", "recipient"), verdict("0.6", "recipient"), verdict("0.51", "supplier")] == [
        "meets",
        "undetermined",
        "fails",
    ]


def test_the_callers_own_precision_gives_a_margin(catalogue):
    found = judged(
        catalogue, "cetane_index", {"value": "38", "precision": {"R": "3"}}, DMA
    )  # 40 - 0.59 × 3 = 38.2
    assert (found["min"]["recipient_limit"], found["verdict"]) == ("38", "meets")


def test_an_unconfirmed_equation_says_so(catalogue):
    found = judged(catalogue, "water", "1", limits=[{"characteristic": "water", "max": "1.5"}])
    assert codes(found) == ["unconfirmed_precision"]


def test_without_a_fuel_type_density_is_decided_only_if_both_precisions_agree(catalogue):
    limits = [{"characteristic": "density_15", "max": "890.0"}]
    found = [
        judged(catalogue, "density_15", value, None, limits=limits) for value in ("890.2", "890.6", "891.0")
    ]
    assert [each["verdict"] for each in found] == ["meets", "undetermined", "fails"]
    assert "`fuel_type`" in found[1]["explanation"]


def test_a_limit_in_another_unit_keeps_its_last_digit(catalogue):
    limits = [{"characteristic": "sulphur", "max": "10", "unit": "mg/kg"}]
    found = judged(catalogue, "sulphur", "14 mg/kg", None, limits=limits, party="supplier")
    assert (found["max"]["limit"], found["verdict"]) == ("0.0010", "fails")


@pytest.mark.parametrize(
    ("name", "line", "limit", "verdict", "recipient_limit"),
    [
        (
            "water_mass",
            {"value": "900", "unit": "mg/kg", "precision": {"R": "97"}},
            {"max": "0.020"},
            "fails",
            "0.026",
        ),
        (
            "density",
            {"value": "0.9915", "unit": "kg/l", "precision": {"R": "0.0015"}},
            {"max": "991.0"},
            "meets",
            "991.9",
        ),
        ("sulphur", "0.2", {"max": "1000", "unit": "mg/kg", "precision": {"R": "200"}}, "fails", "0.1118"),
        ("pour point", {"value": "40", "unit": "F", "precision": {"R": "9"}}, {"max": "0"}, "fails", "3"),
        ("sulphur", "0.54", {"max": "0.5", "precision": {"R": "0.05"}}, "fails", "0.53"),
        ("sulphur", "0.014", {"max": "100", "unit": "ppm", "precision": {"R": "20"}}, "fails", "0.0112"),
        ("sulphur", "0.54", {"max": "0.5", "precision": {"R": "0.009"}}, "fails", "0.505"),
    ],
)
def test_given_precision_is_in_its_lines_unit_and_is_never_rounded_away(
    catalogue, name, line, limit, verdict, recipient_limit
):
    found = judged(catalogue, name, line, None, limits=[{"characteristic": name} | limit])
    assert (found["verdict"], found["max"]["recipient_limit"]) == (verdict, recipient_limit)


def test_a_result_equal_to_a_fahrenheit_limit_meets_it(catalogue):
    limits = [{"characteristic": "flash_point", "min": "150", "unit": "F"}]
    line = {"value": "150", "unit": "F", "method": "ASTM D56"}
    assert judged(catalogue, "flash_point", line, None, limits=limits, party="supplier")["verdict"] == "meets"


@pytest.mark.parametrize(
    ("value", "verdict"), [("0.50", "meets"), ("0.65", "undetermined"), ("0.66", "fails")]
)
def test_with_no_precision_only_a_result_past_three_borrowed_Rs_fails(catalogue, value, verdict):
    """R of ISO 8754 at 0.50 is 0.05278, so X + 3 R is 0.658."""
    found = judged(catalogue, "sulphur", by("ISO 8754 (mod)", value), limits=HALF_PERCENT)
    assert (found["verdict"], "borrowed_precision" in codes(found)) == (verdict, verdict == "fails")


def test_a_method_that_does_not_cover_the_limit_borrows_from_the_grades_own(catalogue):
    assert "borrowed from IP 501" in judged(catalogue, "vanadium", by("ISO 14597", "600"))["explanation"]


@pytest.mark.parametrize(
    "method", ["ASTM D92", "D 92 (COC)", "EN ISO 2592:2017", "IP 36", "COC", "Cleveland open cup"]
)
def test_an_open_cup_can_fail_a_fuel_but_not_pass_it(catalogue, method):
    verdicts = [judged(catalogue, "flash_point", by(method, each))["verdict"] for each in ("40", "90")]
    assert verdicts == ["fails", "undetermined"]
    ordered = [{"characteristic": "flash_point", "min": "60", "method": "ASTM D92"}]
    assert judged(catalogue, "flash_point", by(method, "90"), limits=ordered)["verdict"] == "meets"


def test_a_strict_bound_leaves_out_what_is_reported_as_its_end(catalogue):
    verdicts = [
        judged(catalogue, "flash_point", each, party="supplier")["verdict"] for each in ("<60", "≤60")
    ]
    assert verdicts == ["fails", "undetermined"]


def test_a_limit_in_another_unit_is_judged_to_its_last_digit_and_explained_in_it(catalogue):
    limits = [{"characteristic": "sulphur", "max": "500", "unit": "ppm"}]
    found = judged(catalogue, "sulphur", "540 ppm", None, limits=limits, party="supplier")
    assert (found["verdict"], found["value"]) == ("fails", "0.0540")
    assert found["explanation"].startswith("Sulphur 540 mg/kg is above the 500 limit")
    limits = [{"characteristic": "flash_point", "min": "140", "unit": "F"}]
    assert (
        "122 °F is below the 140 minimum"
        in judged(catalogue, "flash_point", "50", limits=limits)["explanation"]
    )


def test_the_summary_says_when_another_of_the_grades_methods_would_change_the_verdict(catalogue):
    """CIMAC's recipient's limit on 60 is 72 by IP 501, and 67 by IP 470."""
    assert "IP 470" in evaluate(catalogue, {SUM: "70"})["summary"]
    assert "IP 470" not in evaluate(catalogue, {SUM: by("IP 501", "70")})["summary"]


def test_a_suppliers_summary_names_its_marginal_results(catalogue):
    summaries = [
        evaluate(catalogue, {SUM: "55"}, party=each)["summary"] for each in ("supplier", "recipient")
    ]
    assert ["silicon is marginal" in each for each in summaries] == [True, False]
    assert "marginal" not in evaluate(catalogue, {"ash": "<0.010"}, DMA, party="supplier")["summary"]


def test_one_callers_digits_never_reach_anothers_answer(catalogue):
    def equation(R):
        return judged(catalogue, "ash", {"value": "0.2", "precision": {"R": R}})["max"]["equation"]

    assert [equation("0.0500"), equation("0.05")] == ["R = 0.0500", "R = 0.05"]


def test_a_precision_that_was_restated_in_per_cent_keeps_its_figures(catalogue):
    """40 CFR 1090.1365 gives r = 21.3 mg/kg at 500 mg/kg for ASTM D2622."""
    limits = [{"characteristic": "sulphur", "max": "0.0500"}]
    found = judged(catalogue, "sulphur", by("ASTM D2622", "0.04"), limits=limits)
    assert round(float(found["max"]["r"]) * 10_000, 1) == 21.3
