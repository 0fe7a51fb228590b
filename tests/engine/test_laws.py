"""MARPOL and SOLAS beside the contract.

Expected limits are CIMAC Guideline 02/2016's, or are worked by hand from Y = X + 0.59 R.
"""

import pytest

from tests.engine.support import DMA, HALF_PERCENT, by, evaluate, judged, outcome
from tests.support import codes


def test_sulphur_just_over_is_no_claim_but_carries_the_statutory_warning(catalogue):
    found = judged(catalogue, "sulphur", by("ISO 8754", 0.52), limits=HALF_PERCENT)
    assert (*outcome(found), codes(found)) == ("meets", "grey", ["statutory_limit"])
    # R = 0.0812 × 0.65 = 0.05278, σ = R / 2.77, and Φ(-0.02 / σ) = Φ(-1.0496) = 0.147.
    assert found["probability_of_conformity"] == 0.147
    assert (found["max"]["R"], found["max"]["provenance"]) == ("0.05278", "table_checked")
    assert "within the recipient's limit of 0.53 (ISO 8754:2003" in found["explanation"]


def test_a_flash_point_above_60_is_no_matter_for_solas(catalogue):
    found = judged(catalogue, "flash_point", "64", limits=[{"characteristic": "flash_point", "min": "65"}])
    assert (found["zone"], codes(found)) == ("grey", [])


@pytest.mark.parametrize(
    ("area", "day", "limit"),
    [
        ("global", "2011-12-31", "4.50"),
        ("global", "2012-01-01", "3.50"),
        ("global", "2019-12-31", "3.50"),
        ("global", "2020-01-01", "0.50"),
        ("eca", "2010-06-30", "1.50"),
        ("eca", "2010-07-01", "1.00"),
        ("eca", "2015-01-01", "0.10"),
        ("eca", None, "0.10"),
    ],
)
def test_statutory_sulphur_goes_by_area_and_date(catalogue, area, day, limit):
    """MARPOL Annex VI, regulation 14."""
    assert judged(catalogue, "sulphur", "0.05", sulphur_area=area, date=day)["max"]["limit"] == limit


def test_the_lower_of_the_law_and_the_contract_applies(catalogue):
    assert (
        judged(catalogue, "sulphur", "0.4", DMA, sulphur_area="global", date="2015-01-01")["max"]["limit"]
        == "1.00"
    )
    assert (
        judged(catalogue, "sulphur", "0.4", limits=HALF_PERCENT, sulphur_area="eca")["max"]["limit"] == "0.10"
    )


def test_residual_sulphur_with_no_limit_says_what_to_give(catalogue):
    found = judged(catalogue, "sulphur", "0.3")
    assert found["verdict"] == "undetermined"
    assert "`sulphur_area`" in found["explanation"]


def test_meeting_a_grade_that_is_laxer_than_the_law_carries_a_warning(catalogue):
    assert codes(judged(catalogue, "sulphur", "0.8", DMA)) == ["above_statutory_limit"]


def test_a_sulphur_minimum_does_not_stand_in_for_the_laws_maximum(catalogue):
    assert (
        judged(catalogue, "sulphur", "3", limits=[{"characteristic": "sulphur", "min": "0.1"}])["verdict"]
        == "undetermined"
    )


def test_solas_is_not_cited_against_a_grade_that_is_laxer_than_it(catalogue):
    found = judged(catalogue, "flash_point", "42", "ISO 8217:2017 DMX")
    assert (found["zone"], "statutory_limit" in codes(found)) == ("grey", False)


@pytest.mark.parametrize(
    ("results", "options", "verdict", "law"),
    [
        ({"flash_point": "57"}, {}, "meets", "SOLAS"),
        ({"flash_point": by("ASTM D3828", "57")}, {}, "undetermined", "SOLAS"),
        (
            {"flash_point": "57"},
            {"limits": [{"characteristic": "flash_point", "min": "55"}]},
            "meets",
            "SOLAS",
        ),
        ({"sulphur": "0.52"}, {"sulphur_area": "global"}, "meets", "MARPOL Annex VI"),
        ({"sulphur": "0.30"}, {"sulphur_area": "eca"}, "fails", "MARPOL Annex VI"),
        ({"sulphur": "2.8"}, {}, "undetermined", "MARPOL Annex VI"),
    ],
)
def test_a_result_past_the_law_leads_whatever_the_verdict(catalogue, results, options, verdict, law):
    found = evaluate(catalogue, results, **options)
    assert (found["verdict"], [each["regulation"] for each in found["statutory"]]) == (verdict, [law])
    assert law in found["summary"].split(". ")[0]


@pytest.mark.parametrize(
    ("results", "options"),
    [
        ({"flash_point": "60"}, {}),
        ({"flash_point": "<70"}, {}),
        ({"flash_point": "50"}, {"specification": "ISO 8217:2017 DMX"}),
        ({"sulphur": "0.504"}, {"sulphur_area": "global"}),
        ({"sulphur": "0.30"}, {}),
        ({"sulphur": "2.8"}, {"sulphur_area": "global", "date": "2019-06-01"}),
        ({"sulphur": "2.8"}, {"sulphur_area": "eca", "scrubber": True}),
    ],
)
def test_nothing_is_held_against_a_result_that_may_be_lawful(catalogue, results, options):
    assert evaluate(catalogue, results, **options)["statutory"] == []


def test_with_no_area_only_sulphur_within_every_areas_limit_meets(catalogue):
    assert [judged(catalogue, "sulphur", each)["verdict"] for each in ("0.10", "0.11")] == [
        "meets",
        "undetermined",
    ]


def test_with_a_scrubber_only_the_contracts_sulphur_limit_holds(catalogue):
    ordered = {"sulphur_area": "global", "limits": [{"characteristic": "sulphur", "max": "3.50"}]}
    without = evaluate(catalogue, {"sulphur": "3.2"}, **ordered)
    assert (without["verdict"], "set `scrubber`" in without["summary"]) == ("fails", True)
    verdicts = [
        evaluate(catalogue, {"sulphur": e}, scrubber=True, **ordered)["verdict"] for e in ("3.2", "4.0")
    ]
    assert verdicts == ["meets", "fails"]


def test_an_open_cup_below_60_is_past_solas_under_its_own_name_too(catalogue):
    assert evaluate(catalogue, {"Flash Point (COC)": "50"})["statutory"][0]["value"] == "≤50"
    assert "flash_point" in evaluate(catalogue, {"Flash point, open cup": "90"})["not_tested"]
