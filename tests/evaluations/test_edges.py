"""Cases at the meeting of two rules. Each expected verdict is worked by hand from Y = X + 0.59 R."""

import pytest

from tests.support import RMG_380, codes, evaluate, finding, judged, ok, refused, send

DMA, DMB = "ISO 8217:2017 DMA", "ISO 8217:2017 DMB"
SUM = "aluminium_plus_silicon"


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
        ("sulphur", "0.2", {"max": "1000", "unit": "mg/kg", "precision": {"R": "200"}}, "fails", "0.11"),
        ("pour point", {"value": "40", "unit": "F", "precision": {"R": "9"}}, {"max": "0"}, "fails", "3"),
        ("sulphur", "0.54", {"max": "0.5", "precision": {"R": "0.05"}}, "fails", "0.53"),
        ("sulphur", "0.014", {"max": "100", "unit": "ppm", "precision": {"R": "20"}}, "fails", "0.011"),
        ("sulphur", "0.54", {"max": "0.5", "precision": {"R": "0.009"}}, "fails", "0.505"),
    ],
)
def test_given_precision_is_in_its_lines_unit_and_is_never_rounded_away(
    api, name, line, limit, verdict, recipient_limit
):
    found = judged(api, name, line, None, limits=[{"characteristic": name} | limit])
    assert (found["verdict"], found["max"]["recipient_limit"]) == (verdict, recipient_limit)


def test_precision_beside_a_value_that_carries_its_own_unit_is_refused(api):
    refused(
        send(api, {"ash": {"value": "900 ppm", "precision": {"R": "97"}}}), "missing_field", "/results/0/unit"
    )


def test_a_result_equal_to_a_fahrenheit_limit_meets_it(api):
    limits = [{"characteristic": "flash_point", "min": "150", "unit": "F"}]
    line = {"value": "150", "unit": "F", "method": "ASTM D56"}
    assert judged(api, "flash_point", line, None, limits=limits, party="supplier")["verdict"] == "meets"


def test_a_contracts_water_limit_keeps_the_grades_call_for_the_test(api):
    hazy = evaluate(
        api, {"TSE": "0.02"}, DMB, appearance="hazy", limits=[{"characteristic": "water", "max": "0.10"}]
    )
    limits = [{"characteristic": "water_mass", "max": "0.010"}]
    dyed = evaluate(
        api, {"Water Content": {"value": "50", "unit": "mg/kg"}}, DMA, appearance="dyed", limits=limits
    )
    assert [finding(each, "appearance")["verdict"] for each in (hazy, dyed)] == ["undetermined", "meets"]


def test_water_by_mass_never_stands_in_for_a_limit_by_volume(api):
    refused(send(api, {"Water": {"value": "50", "unit": "mg/kg"}}, DMB), "wrong_unit")


def test_a_calculated_index_is_rounded_once_and_says_when_that_decides(api):
    """With T10, T50 and T90 at their centres the index is 45.2 + 107 B + 60 B²: 38.532 and 39.985 here."""
    distilled = {"T10": "215", "T50": "260", "T90": "310"}
    limits = [{"characteristic": "cetane_index", "min": "40", "precision": {"R": "2"}}]
    grey = finding(evaluate(api, distilled | {"density": "869.1"}, DMA, limits=limits), "cetane_index")
    bare = finding(evaluate(api, distilled | {"density": "864.7"}, DMA, party="supplier"), "cetane_index")
    assert [(each["value"], each["verdict"]) for each in (grey, bare)] == [("39", "meets"), ("40.0", "meets")]
    assert "rounding_decided" in codes(bare)


def test_a_reported_ccai_is_checked_against_its_inputs(api):
    """990 kg/m³ and 180 mm²/s give 859."""
    reports = [evaluate(api, {"density": "990", "viscosity": "180", "CCAI": each}) for each in ("859", "840")]
    assert ["ccai_disagrees" in codes(finding(each, "ccai")) for each in reports] == [False, True]


def by(method, value):
    return {"value": value, "method": method}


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
def test_the_elements_and_their_sum(api, results, verdict, warned):
    """CIMAC's recipient's limit on 60 is 72 by IP 501, and 67 by IP 470."""
    found = finding(evaluate(api, results), SUM)
    assert (found["verdict"], "sum_disagrees" in codes(found)) == (verdict, warned)


def test_solas_is_not_cited_against_a_grade_that_is_laxer_than_it(api):
    found = judged(api, "flash_point", "42", "ISO 8217:2017 DMX")
    assert (found["zone"], "statutory_limit" in codes(found)) == ("grey", False)


def test_repeats_far_below_a_methods_range_are_held_to_its_lowest_r(api):
    assert judged(api, "FAME", ["0.50", "0.52"], "ISO 8217:2017 DFA")["verdict"] == "meets"
    assert "outside_method_range" in codes(judged(api, "FAME", ["0.5", "2.5"], "ISO 8217:2017 DFA"))


def test_a_sediment_test_that_clogs_is_never_passed_over(api):
    assert evaluate(api, {"TSP": "0.05", "TSA": "unfilterable"})["verdict"] == "fails"
    assert "notice" in codes(evaluate(api, {"TSP": "0.05", "TSE": "unfilterable"}))


def test_calcium_alone_is_not_said_to_put_used_oil_past_a_limit(api):
    assert "past the limit" not in evaluate(api, {"Ca": "32"})["summary"]


def test_any_appearance_is_set_aside_where_nothing_turns_on_it(api):
    results = {"ash": "0.01", "Appearance": "Black, opaque"}
    assert evaluate(api, results)["not_judged"][0]["reported"] == "Black, opaque"
    refused(send(api, results, DMA), "invalid_appearance")


@pytest.mark.parametrize(
    ("name", "method", "basis"),
    [
        ("H2S", "IP 570A", "newest_edition"),
        ("TSP", "ISO 10307-2A", "newest_edition"),
        ("TAN", "ASTM D664 Method A", "newest_edition"),
        ("flash point", "ASTM D93-20a", "twin"),
        ("ash", "ISO 6245 / IP 4", "newest_edition"),
        ("density", "ISO 3675 / ISO 12185", "newest_edition"),
        ("ash", "n/a", "default"),
    ],
)
def test_a_method_is_known_as_laboratories_write_it(api, name, method, basis):
    value = {"flash point": "70", "density": "980"}.get(name, "0.01")
    found = judged(api, name, by(method, value), RMG_380.replace(" RMG", "(E) RMG"))
    assert found["method"]["basis"] == basis


def test_a_rejected_repeat_does_not_ease_the_test_between_parties_who_bring_three(api):
    """The means differ by 0.05: within R2, which would settle it at step 1, but not within 0.84 R2."""
    terms = {"procedure": "iso_4259", "characteristic": "sulphur", "max": "0.50"}
    rounds = [{"supplier": ["0.47"] * 3, "recipient": ["0.52", "0.52", "0.60"]}]
    found = ok(api.post("/v1/dispute-assessments", json={"terms": terms, "rounds": rounds}))
    assert (found["verdict"], found["next_step"]) == ("undetermined", "retest")
