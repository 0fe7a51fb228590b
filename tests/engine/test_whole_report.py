"""The verdict on a whole report, and the rules that join its results.

Expected limits are CIMAC Guideline 02/2016's, or are worked by hand from Y = X + 0.59 R.
"""

import pytest

from tests.engine.support import DMA, DMB, evaluate, judged
from tests.support import RMG_380, codes, finding


def test_assumed_methods_are_reported_once_for_each_kind(catalogue):
    results = {
        "ash": "0.01",
        "water": "0.1",
        "viscosity_50": {"value": "300", "method": "ASTM D 445"},
        "vanadium": {"value": "10", "method": "IP 501:2019"},
    }
    evaluation = evaluate(catalogue, results)
    assert codes(evaluation) == ["method_assumed", "edition_assumed", "twin_method"]
    assert finding(evaluation, "viscosity_50")["method"]["name"] == "ISO 3104:1994"


@pytest.mark.parametrize(
    ("value", "season", "verdict"),
    [
        ("-9", None, "meets"),
        ("9", None, "fails"),
        ("0", None, "undetermined"),
        ("0", "winter", "fails"),
        ("0", "summer", "meets"),
    ],
)
def test_without_a_season_the_pour_point_is_decided_only_if_both_agree(catalogue, value, season, verdict):
    found = judged(catalogue, "pour_point", value, DMA, season=season)
    assert found["verdict"] == verdict
    assert ("`season`" in found["explanation"]) == (verdict == "undetermined")


@pytest.mark.parametrize(
    ("results", "verdict", "missing"),
    [
        ({"Ca": "90", "Zn": "5", "P": "5"}, "meets", []),
        ({"Ca": "33", "Zn": "40", "P": "40"}, "meets", []),
        ({"Ca": "34", "Zn": "17", "P": "18"}, "meets", []),
        ({"Ca": "34", "Zn": "18", "P": "1"}, "fails", []),
        ({"Ca": "34", "P": "19"}, "fails", []),
        ({"Ca": "10"}, "meets", []),
        ({"Zn": "1", "P": "1"}, "meets", []),
        ({"Ca": "34", "Zn": "1"}, "undetermined", ["phosphorus"]),
        ({"Zn": "30"}, "undetermined", ["calcium"]),
    ],
)
def test_used_oil_needs_calcium_and_one_of_zinc_and_phosphorus(catalogue, results, verdict, missing):
    evaluation = evaluate(catalogue, results)
    assert finding(evaluation, "used_lubricating_oil")["verdict"] == evaluation["verdict"] == verdict
    assert [id for id in evaluation["not_tested"] if id in ("calcium", "zinc", "phosphorus")] == missing


def test_the_potential_sediment_decides_and_both_are_shown(catalogue):
    for results in ({"TSA": "0.30", "TSP": "0.04"}, {"TSP": "0.04", "TSA": "0.30"}):
        evaluation = evaluate(catalogue, results)
        assert (evaluation["verdict"], evaluation["findings"][0]["value"]) == ("meets", "0.04")
        assert [(each["reported"], each["reason"]) for each in evaluation["not_judged"]] == [
            ("0.30", "superseded")
        ]


@pytest.mark.parametrize(
    ("grade", "appearance", "results", "verdict"),
    [
        (DMA, "Clear & Bright", {}, "meets"),
        (DMA, "hazy", {}, "fails"),
        (DMA, "dyed", {}, "undetermined"),
        (DMA, "dyed", {"water_mass": "150 mg/kg"}, "meets"),
        (DMA, "dyed", {"water_mass": "400 mg/kg"}, "fails"),
        (DMA, None, {"water_mass": "400 mg/kg"}, "undetermined"),
        (DMB, "hazy", {"water": "0.1"}, "undetermined"),
        (DMB, "hazy", {"water": "0.1", "TSE": "0.02", "oxidation_stability": "90"}, "meets"),
        (DMB, "clear_and_bright", {"oxidation_stability": "90"}, "fails"),
    ],
)
def test_appearance_decides_which_tests_count(catalogue, grade, appearance, results, verdict):
    assert evaluate(catalogue, results, grade, appearance=appearance)["verdict"] == verdict


@pytest.mark.parametrize(
    ("sulphur", "verdict"),
    [("0.04", "fails"), ("<0.05", "fails"), ("0.05", "meets"), ("n/a", "undetermined")],
)
def test_lubricity_applies_only_to_low_sulphur_fuel(catalogue, sulphur, verdict):
    assert evaluate(catalogue, {"lubricity": "700", "sulphur": sulphur}, DMA)["verdict"] == verdict


def test_fame_is_a_notice_in_a_grade_and_a_limit_in_a_df_grade(catalogue):
    noticed = evaluate(catalogue, {"FAME": "0.9", "ash": "0.001"}, DMA)
    assert (noticed["verdict"], "notice" in codes(noticed)) == ("meets", True)
    assert judged(catalogue, "FAME", "9", "ISO 8217:2017 DFA")["verdict"] == "fails"


def test_winter_distillates_must_report_their_cold_flow(catalogue):
    assert {"cloud_point", "cfpp"} <= set(evaluate(catalogue, {}, DMA, season="winter")["not_tested"])
    assert "cfpp" not in evaluate(catalogue, {}, DMA, season="summer")["not_tested"]


def test_a_partial_report_is_never_called_compliant(catalogue):
    evaluation = evaluate(catalogue, {"ash": "0.01", "water": "in progress", "Iron": "30"})
    assert (evaluation["verdict"], evaluation["complete"]) == ("meets", False)
    assert {"water", "density_15", "used_lubricating_oil"} <= set(evaluation["not_tested"])
    assert "incomplete" in evaluation["summary"]
    assert [each["reason"] for each in evaluation["not_judged"]] == ["no_result", "no_limit"]


def test_nothing_to_judge_is_undetermined(catalogue):
    assert evaluate(catalogue, {"Iron": "30"})["verdict"] == "undetermined"


def test_recalled_limits_say_so(catalogue):
    assert "unconfirmed_limits" in codes(evaluate(catalogue, {}, "ISO 8217:2017 RMK 500"))


def test_a_contract_limit_replaces_one_side_only(catalogue):
    found = judged(
        catalogue, "viscosity_40", "3", DMA, limits=[{"characteristic": "viscosity_40", "max": "4.5"}]
    )
    assert (found["min"]["limit"], found["min"]["source"], found["max"]["limit"]) == (
        "2.000",
        "The specification",
        "4.5",
    )


def test_a_contracts_water_limit_keeps_the_grades_call_for_the_test(catalogue):
    hazy = evaluate(
        catalogue,
        {"TSE": "0.02"},
        DMB,
        appearance="hazy",
        limits=[{"characteristic": "water", "max": "0.10"}],
    )
    limits = [{"characteristic": "water_mass", "max": "0.010"}]
    dyed = evaluate(
        catalogue, {"Water Content": {"value": "50", "unit": "mg/kg"}}, DMA, appearance="dyed", limits=limits
    )
    assert [finding(each, "appearance")["verdict"] for each in (hazy, dyed)] == ["undetermined", "meets"]


def test_a_sediment_test_that_clogs_is_never_passed_over(catalogue):
    assert evaluate(catalogue, {"TSP": "0.05", "TSA": "unfilterable"})["verdict"] == "fails"
    assert evaluate(catalogue, {"TSP": "0.05", "TSE": "unfilterable"})["verdict"] == "undetermined"


def test_calcium_alone_is_not_said_to_put_used_oil_past_a_limit(catalogue):
    assert "past the limit" not in evaluate(catalogue, {"Ca": "32"})["summary"]


@pytest.mark.parametrize(
    ("grade", "results", "verdict"),
    [
        (RMG_380, {"FAME": "30"}, "undetermined"),
        (RMG_380, {"FAME": "1.0"}, "meets"),
        (RMG_380, {"FAME": "<5"}, "meets"),
        (RMG_380, {"SAN": "0.5"}, "undetermined"),
        (RMG_380, {"SAN": "<0.1"}, "meets"),
        (RMG_380, {"TSE": "0.50", "TSP": "0.02"}, "undetermined"),
        (RMG_380, {"TSE": "0.11", "TSP": "0.09"}, "meets"),
        (DMA, {"Ca": "90", "Zn": "40"}, "undetermined"),
        (DMA, {"Ca": "90", "Zn": "2"}, "meets"),
        (DMA, {"water": "2.0"}, "undetermined"),
        (DMA, {"water": "0.05"}, "meets"),
    ],
)
def test_a_result_with_no_limit_can_keep_a_fuel_from_passing(catalogue, grade, results, verdict):
    assert evaluate(catalogue, results | {"ash": "0.001"}, grade)["verdict"] == verdict


def test_a_contracts_own_fame_limit_settles_the_general_requirement(catalogue):
    limits = [{"characteristic": "fame", "max": "30"}]
    assert evaluate(catalogue, {"FAME": "24"}, limits=limits)["verdict"] == "meets"


@pytest.mark.parametrize(
    ("grade", "value", "is_noticed"),
    [
        ("ISO 8217:2012 DMA", "0.3", True),
        (DMA, "0.3", False),
        ("ISO 8217:2017 DMX", "0.05", True),
        ("ISO 8217:2017 DMX", "<0.05", False),
    ],
)
def test_the_trace_of_fame_that_is_noticed_goes_by_the_grade(catalogue, grade, value, is_noticed):
    assert ("notice" in codes(evaluate(catalogue, {"FAME": value}, grade))) == is_noticed


def test_a_laxer_limit_with_a_condition_never_loses_silently(catalogue):
    def warned(figure):
        limits = [{"characteristic": "pour_point", "max": figure, "when": {"sulphur_area": "eca"}}]
        return "limit_overruled" in codes(evaluate(catalogue, {"ash": "0.01"}, limits=limits))

    assert [warned("36"), warned("24")] == [True, False]


def test_an_unknown_name_is_set_aside_on_request_and_never_passed_over(catalogue):
    def verdict(unit):
        found = evaluate(
            catalogue,
            {"viscosity_50": "300", "density": "980", "Zaehigkeit": {"value": "490", "unit": unit}},
            unknown_results="set_aside",
        )
        assert ([each["name"] for each in found["not_judged"]], found["complete"]) == (["Zaehigkeit"], False)
        return found["verdict"]

    assert [verdict("cSt"), verdict("mg/kg")] == ["meets", "undetermined"]


@pytest.mark.parametrize(
    ("grade", "results", "said"),
    [
        (RMG_380, {"water": "0.10", "water_mass": "2.0"}, "other results on the report give 1.50 to 2.10"),
        (RMG_380, {"density": "964.0", "API gravity": "9.0"}, "other results on the report give 1006.5"),
        (RMG_380, {"TSP": "0.02", "TSA": "0.30"}, "other results on the report give 0.30"),
        (
            DMA,
            {"cetane index": "51", "density": "885", "T10": "180", "T50": "220", "T90": "280"},
            "other results",
        ),
        (RMG_380, {"Organic chlorides": "1800"}, "Organic chlorides: 1800"),
        (RMG_380, {"flash_point": "65", "Flash point COC": "55"}, "other results on the report give ≤55"),
        (DMA, {"TSE": "0.50"}, "hot filtration: 0.50"),
        (DMA, {"FAME": ">0.5"}, "de minimis"),
        (RMG_380, {"viscosity_100": "48"}, "does not settle viscosity at 50 °C"),
    ],
)
def test_the_summary_tells_of_a_worrying_result_that_changes_no_verdict(catalogue, grade, results, said):
    found = evaluate(catalogue, results | {"ash": "0.001"}, grade)
    assert (found["verdict"], said in found["summary"]) == ("meets", True)
