"""Expected values are worked by hand, with r = 1."""

from decimal import Decimal

import pytest

from app.engine.precision import constant_precision
from app.engine.repeats import screen
from tests.engine.support import DMA, HALF_PERCENT, evaluate, judged
from tests.support import codes


def screened(*results, r="1"):
    return screen([Decimal(each) for each in results], constant_precision("a method", "3", r))


def test_two_results_exactly_r_apart_are_averaged():
    assert screened("10", "11").mean == Decimal("10.5")


def test_two_results_more_than_r_apart_have_no_mean():
    assert screened("10", "11.01").mean is None


def test_of_three_the_divergent_one_goes_past_r_times_root_three_quarters():
    assert screened("10", "10", "10.86").rejected == ()
    assert screened("10", "10", "10.87").rejected == (Decimal("10.87"),)


def test_two_rejections_carry_a_warning():
    screening = screened("10", "10.1", "10.2", "13", "20")
    assert (screening.mean, [each.code for each in screening.caveats]) == (
        Decimal("10.1"),
        ["repeats_rejected"],
    )


def test_equally_divergent_ends_leave_the_middle():
    screening = screened("9", "10", "11")
    assert (screening.mean, screening.caveats[0].code) == (10, "tie")
    assert screened("8", "10", "12").mean is None


def test_with_r_unknown_R_serves_and_says_so():
    screening = screened("10", "13", r=None)
    assert (screening.mean, screening.caveats[0].code) == (Decimal("11.5"), "repeatability_unknown")


def test_two_repeats_narrow_the_margin(catalogue):
    assert judged(catalogue, "viscosity_50", "396.5")["verdict"] == "meets"
    found = judged(catalogue, "viscosity_50", ["396.4", "396.6"])
    assert (found["value"], found["max"]["recipient_limit"], found["verdict"]) == ("396.5", "396.4", "fails")


def test_repeats_that_disagree_ask_for_three_more(catalogue):
    found = judged(catalogue, "viscosity_50", ["390", "400"])  # r = 0.015 × 395 = 5.9, and Y = 396.6
    assert found["verdict"] == "undetermined"
    assert "three more results" in found["explanation"]


def test_a_rejected_repeat_does_not_switch_off_another_limit(catalogue):
    assert (
        evaluate(catalogue, {"lubricity": "700", "sulphur": ["0.04", "0.04", "0.04", "0.09"]}, DMA)["verdict"]
        == "fails"
    )


def test_repeats_far_below_a_methods_range_are_held_to_its_lowest_r(catalogue):
    assert judged(catalogue, "FAME", ["0.50", "0.52"], "ISO 8217:2017 DFA")["verdict"] == "meets"
    assert "outside_method_range" in codes(judged(catalogue, "FAME", ["0.5", "2.5"], "ISO 8217:2017 DFA"))


@pytest.mark.parametrize(
    ("name", "values", "mean"), [("sulphur", ["0.05", "0.06"], "0.06"), ("pour point", ["12", "15"], "14")]
)
def test_repeats_one_step_apart_agree(catalogue, name, values, mean):
    found = judged(catalogue, name, values, sulphur_area="eca")
    assert (found["value"], codes(found)) == (mean, [])


@pytest.mark.parametrize(("values", "verdict"), [(["0.80", "0.85"], "fails"), (["0.30", "0.40"], "meets")])
def test_repeats_that_disagree_give_the_verdict_that_each_gives_alone(catalogue, values, verdict):
    found = judged(catalogue, "sulphur", values, limits=HALF_PERCENT)
    assert (found["verdict"], "repeats_disagree" in codes(found)) == (verdict, True)
