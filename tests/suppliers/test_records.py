"""Expected values are worked in place, or by SciPy."""

from random import Random
from statistics import fmean

import pytest
from scipy import stats

from app.engine import records
from tests.suppliers.support import deliver
from tests.support import codes, ok, refused, stored

STEADY = [0.46, 0.48, 0.45, 0.47, 0.49, 0.46, 0.44, 0.48, 0.47, 0.45, 0.49, 0.46]


def record(client, **query):
    return client.get(
        "/v1/supplier-records", params={"characteristic": "sulphur", "supplier": "harbour oil"} | query
    )


def test_control_limits_are_2_66_mean_moving_ranges_from_the_mean():
    control = records.control_of([10, 12] * 5)
    assert (control.lower, control.upper) == pytest.approx((11 - 2.66 * 2, 11 + 2.66 * 2), abs=0.01)
    assert not any(control.signals)
    assert records.control_of([10, 12] * 10 + [25]).signals[-1] == "above_control_limit"
    assert records.control_of([9, 13] * 8 + [12, 13] * 4).signals[-1] == "run"


@pytest.mark.parametrize("shared", [0.0, 0.8])
def test_the_probability_given_the_record_is_about_as_often_right_as_it_says(shared):
    """Batches are drawn about 10 against a limit of 11, and tested with a known scatter."""
    random, test, said, happened = Random(106), records.Scatter(1.0, shared), [], []
    for _ in range(4000):
        bias, level = random.gauss(0, shared), random.gauss(10, 3)
        truths = [random.gauss(level, 1.5) for _ in range(41)]
        result, *others = [truth + bias + random.gauss(0, 1) for truth in truths]
        chance = records.probability_given_record(result, others, {"max": 11}, test)
        if chance is not None and 0.6 < chance < 0.95:
            said.append(chance)
            happened.append(truths[0] <= 11)
    assert fmean(happened) == pytest.approx(fmean(said), abs=0.05)


def test_a_good_record_raises_the_probability_beside_the_plain_one_and_changes_no_verdict(ours):
    deliver(ours, STEADY)
    [grey] = deliver(ours, ["0.51"], first=12)
    found = ok(record(ours, report=grey))
    own = found["this_report"]
    assert (found["deliveries"], found["steady"], own["verdict"], own["zone"]) == (13, True, "meets", "grey")
    assert own["probability_of_conformity"] < 0.35 < own["probability_given_record"] < 0.9
    assert "changes no verdict" in found["explanation"]
    assert "Control limits" in record(ours, report=grey, format="svg").text


def test_a_result_unlike_the_record_is_marked_and_borrows_nothing_from_it(ours):
    *_, wild = deliver(ours, [*STEADY, "0.70"])
    found = ok(record(ours, report=wild))
    own = found["this_report"]
    assert (own["signal"], own["probability_given_record"], own["verdict"]) == (
        "above_control_limit",
        None,
        "fails",
    )
    assert codes(found) == ["not_steady"]


def test_the_notes_lean_is_a_paired_t_test_on_figures_read_from_the_file(ours):
    random = Random(3)
    tested = [round(random.gauss(960, 5), 1) for _ in STEADY]
    noted = [round(each + random.gauss(3, 1), 1) for each in tested]
    deliver(ours, STEADY, **{"Density": tested, "BDN density": noted, "BDN sulphur": STEADY[::-1]})
    density, sulphur = ok(record(ours))["delivery_notes"]
    low, high = stats.ttest_rel(noted, tested).confidence_interval()
    assert (density["mean_difference"], density["half_width"]) == pytest.approx(
        ((low + high) / 2, (high - low) / 2)
    )
    assert (density["leans"], sulphur["leans"], sulphur["deliveries"]) == ("high", "neither", 12)
    assert "That is in the supplier's favour" in density["explanation"]


def test_products_are_never_mixed_and_a_delivery_counts_once(ours, theirs):
    deliver(ours, STEADY)
    deliver(ours, ["2.8", "3.1", "<3"], limit="3.50", first=50)
    for value in ("0.44", "0.45"):
        fields = {"supplier": "Harbour Oil", "delivery_note": "B1", "delivery_date": "2026-06-01"}
        stored(ours, {"sulphur": value}, sulphur_area="global", **fields)
    found = ok(record(ours))
    assert found["products"] == {"RMG 380, sulphur max 0.50": 13, "RMG 380, sulphur max 3.50": 3}
    assert found["points"][-1]["value"] == "0.45"
    heavy = ok(record(ours, product="RMG 380, sulphur max 3.50"))
    assert (heavy["steady"], codes(heavy)) == (None, ["bounds_left_out", "too_few_reports", "other_products"])
    assert ok(record(theirs))["deliveries"] == 0
    refused(record(theirs, format="svg"), "too_few_reports")
    refused(record(theirs, report=found["points"][0]["report"]), "not_found", status=404)


@pytest.mark.parametrize("values", [["0.45"], ["0.45"] * 12, ["0.45"] * 11 + ["0.46"]])
def test_tiny_and_constant_records_raise_no_false_signal(ours, values):
    deliver(ours, values, Laboratory="One Laboratory")
    assert not any(each["signal"] for each in ok(record(ours))["points"])
    assert record(ours, format="svg").status_code == 200


def test_a_tight_record_never_clears_a_result_that_its_chart_marks(ours):
    *_, odd = deliver(ours, ["0.48", "0.49", "0.47"] * 10 + ["0.53"])
    own = ok(record(ours, report=odd))["this_report"]
    assert (own["signal"], own["probability_given_record"]) == ("above_control_limit", None)


def test_failures_with_no_figure_are_told_first_and_the_record_is_not_steady(ours):
    deliver(ours, [*STEADY, ">1.0", ">1.0"])
    found = ok(record(ours))
    assert (found["failed_without_figure"], found["steady"]) == (2, False)
    assert found["explanation"].startswith("2 results failed")


def test_rounding_alone_makes_no_lean_and_no_signal(ours):
    deliver(ours, ["0.49"] * 12, **{"BDN sulphur": "0.489", "Pour point": ["0"] * 11 + ["-3"]})
    found = ok(record(ours, characteristic="pour point"))
    assert (found["steady"], found["delivery_notes"][1]["leans"]) == (True, "neither")


@pytest.mark.parametrize(("day", "deliveries"), [(None, 1), ("2026-06-01", 1), ("2026-07-01", 2)])
def test_a_second_report_on_a_note_is_another_delivery_only_if_it_gives_another_day(ours, day, deliveries):
    for each in ("2026-06-01", day):
        stored(ours, {"ash": "0.05"}, supplier="Harbour Oil", delivery_note="B1", delivery_date=each)
    assert ok(record(ours, characteristic="ash"))["deliveries"] == deliveries


def test_a_product_whose_results_are_all_bounds_is_still_listed(ours):
    deliver(ours, ["<0.03"] * 3)
    found = ok(record(ours, product="RMG 380, sulphur max 0.50"))
    assert found["products"] == {"RMG 380, sulphur max 0.50": 3}
    assert "bounds_left_out" in codes(found)


@pytest.mark.parametrize(
    ("reports", "values"),
    [
        ([("0.20", "2026-01-01"), ("0.18", "2026-03-01"), ("0.04", None)], ["0.200", "0.180", "0.040"]),
        ([("0.03", None), ("0.15", "2026-03-01")], ["0.150"]),
    ],
)
def test_an_undated_report_hides_no_other_delivery_and_no_later_report(ours, reports, values):
    for ash, day in reports:
        stored(ours, {"ash": ash}, supplier="Harbour Oil", delivery_note="B1", delivery_date=day)
    assert [each["value"] for each in ok(record(ours, characteristic="ash"))["points"]] == values
