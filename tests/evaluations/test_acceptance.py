"""The numbered examples are those of Innovhub SSI (2022). Other figures are worked in place."""

import pytest

from tests.support import codes, ok, refused

VISCOSITY = {"characteristic": "viscosity_100", "method": "ASTM D445-21e1", "min": "9.3", "max": "12.5"}
CCS = {"characteristic": "ccs_viscosity", "method": "D5293", "max": "6600"}
TBN = {"characteristic": "base_number", "method": "D2896", "min": "10"}
NOACK = {"characteristic": "noack_loss", "method": "CEC L-40", "max": "10"}


def limits(api, terms, **options):
    return ok(api.post("/v1/acceptance-limits", json=terms | options))


def check(api, terms):
    return ok(api.post("/v1/specification-checks", json=terms))


def test_examples_1_and_2_on_the_width_of_a_specification(api):
    wide, narrow = check(api, VISCOSITY), check(api, VISCOSITY | {"min": "9.6", "max": "10.0"})
    found = [
        (e["adequate"], e["width"], round(float(e["required_width"]), 2), len(e["remedies"]))
        for e in (wide, narrow)
    ]
    assert found == [(True, "3.2", 0.60, 0), (False, "0.4", 0.54, 3)]


@pytest.mark.parametrize(
    ("terms", "probability", "results", "printed", "assigned", "verdict"),
    [
        (CCS, 0.95, ("6550", "6750"), [None, "6802"], "6650", "meets"),
        (VISCOSITY, 0.05, ("9.400", "9.320"), ["9.354", "12.43"], "9.360", "meets"),
        (VISCOSITY, 0.025, ("9.400", "9.320"), ["9.364", "12.41"], "9.360", "fails"),
        (TBN, 0.05, ("10.5", "9.9"), ["10.3", None], "10.2", "fails"),
    ],
)
def test_examples_3_to_6(api, terms, probability, results, printed, assigned, verdict):
    terms = terms | {"probability_of_acceptance": probability}
    found = limits(api, terms, value=assigned)
    for computed, expected in zip((found["acceptance_min"], found["acceptance_max"]), printed, strict=True):
        assert (computed and f"{float(computed):.{len(expected.partition('.')[2])}f}") == expected
    rounds = [{"supplier": [results[0]], "recipient": [results[1]]}]
    case = ok(
        api.post(
            "/v1/dispute-assessments", json={"terms": terms | {"procedure": "astm_d3244"}, "rounds": rounds}
        )
    )
    assert (case["assigned_value"], case["verdict"], case["next_step"], found["verdict"]) == (
        assigned,
        verdict,
        None,
        verdict,
    )


def test_example_7_with_one_laboratory(api):
    """The slide prints 9.4, but its own sum, 10 - 0.361 × 0.91 × 1.645, is 9.46."""
    found = limits(api, NOACK, probability_of_acceptance=0.05, laboratories=1, value="9.3")
    assert (round(float(found["acceptance_max"]), 2), found["verdict"], found["critical"]) == (
        9.46,
        "meets",
        True,
    )
    assert (found["supplier_risk"], found["recipient_risk"]) == (0.95, 0.05)


def test_with_the_risk_shared_a_value_on_the_limit_meets(api):
    verdicts = [
        limits(api, CCS, probability_of_acceptance=0.5, value=v)["verdict"] for v in ("6600", "6600.001")
    ]
    assert verdicts == ["meets", "fails"]


def test_the_curve_falls_through_the_agreed_probability_at_the_limit(api):
    curve = {each["true_value"]: each["probability"] for each in limits(api, CCS)["curve"]}
    assert curve["6600"] == 0.95
    assert list(curve.values()) == sorted(curve.values(), reverse=True)


def test_critical_limits_that_cross_say_so(api):
    found = limits(api, VISCOSITY, min="9.9", max="10.0", probability_of_acceptance=0.05, value="9.95")
    assert (codes(found), found["verdict"]) == (["limits_cross"], "fails")


@pytest.mark.parametrize(
    ("terms", "adequate", "width"),
    [
        ({"characteristic": "TSP", "max": "0.10"}, False, "0.10"),  # 2 R = 0.186
        ({"characteristic": "fame", "min": "97", "precision": {"R": "1.5"}}, True, "3"),
        ({"characteristic": "fame", "min": "97.1", "precision": {"R": "1.5"}}, False, "2.9"),
        ({"characteristic": "pour_point", "max": "6"}, True, None),
    ],
)
def test_one_limit_needs_2R_to_its_natural_bound(api, terms, adequate, width):
    found = check(api, terms)
    assert (found["adequate"], found["width"]) == (adequate, width)


@pytest.mark.parametrize(
    ("terms", "code", "pointer"),
    [
        ({"characteristic": "pour_point", "specification": "ISO 8217:2017 DMA"}, "missing_field", "/season"),
        (
            {"characteristic": "sulphur", "specification": "ISO 8217:2017 RMG 380"},
            "missing_field",
            "/sulphur_area",
        ),
        ({"characteristic": "iron", "specification": "ISO 8217:2017 DMA"}, "no_limit", "/characteristic"),
        (
            {"characteristic": "calcium", "specification": "ISO 8217:2017 RMG 380"},
            "indicator_only",
            "/characteristic",
        ),
        ({"characteristic": "density_15", "max": "991"}, "fuel_type_needed", "/fuel_type"),
        ({"characteristic": "sulphur", "method": "ISO 14596", "max": "3.5"}, "no_precision", "/max"),
        ({"characteristic": "sulphur", "max": "5000"}, "impossible_value", "/max"),
        (CCS | {"probability_of_acceptance": 1}, "invalid_value", "/probability_of_acceptance"),
        (CCS | {"value": "-1"}, "impossible_value", "/value"),
    ],
)
def test_terms_that_settle_nothing_are_refused(api, terms, code, pointer):
    refused(api.post("/v1/acceptance-limits", json=terms), code, pointer)


def test_a_limit_that_holds_only_under_a_condition_says_so(api):
    assert "conditional_limit" in codes(
        limits(api, {"characteristic": "lubricity", "specification": "ISO 8217:2017 DMA"})
    )


def test_several_results_from_each_laboratory_put_r1_in_the_place_of_r(api):
    """R1 = sqrt(5² - 4² × 3/4) = sqrt(13), and AL = 100 + 1.6449 × R1 / 2.77 / sqrt(2) = 101.514."""
    terms = {"max": "100", "precision": {"r": "4", "R": "5"}}
    found = limits(api, terms, results_per_laboratory=4)
    assert float(found["acceptance_max"]) == pytest.approx(101.514, abs=0.001)
    assert (found["R_at_max"], found["R1_at_max"]) == ("5", "3.60555")
    without_r = limits(api, terms | {"precision": {"R": "5"}}, results_per_laboratory=4)
    assert without_r["acceptance_max"] == limits(api, terms)["acceptance_max"]
    assert codes(without_r) == ["repeatability_unknown"]
