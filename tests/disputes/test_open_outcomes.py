"""Disputes that name no procedure, and results that are not figures. Limits are CIMAC Guideline 02/2016's."""

import pytest

from tests.disputes.support import opened, submit
from tests.support import RMG_380, codes, ok, refused, stored

CAT_FINES = {"characteristic": "Al+Si", "specification": RMG_380}
FLASH = {"characteristic": "flash_point", "specification": RMG_380}
SEDIMENT = {"characteristic": "TSP", "specification": RMG_380}


def assess(api, terms, *rounds, referee=None):
    pairs = [
        dict(zip(("supplier", "recipient"), (e.split() for e in each.split("/")), strict=True))
        for each in rounds
    ]
    return api.post("/v1/dispute-assessments", json={"terms": terms, "rounds": pairs, "referee": referee})


@pytest.mark.parametrize(
    ("terms", "results", "verdict"),
    [
        (CAT_FINES, "62 / 74", "undetermined"),
        (CAT_FINES | {"procedure": "astm_d3244"}, "62 / 74", "meets"),
        (CAT_FINES | {"procedure": "iso_4259"}, "62 / 74", "fails"),
        ({"characteristic": "Al+Si", "max": "60"}, "62 / 74", "meets"),
        (CAT_FINES, "50 / 58", "meets"),
        (CAT_FINES, "80 / 90", "fails"),
    ],
)
def test_a_first_round_that_meets_only_by_the_assumed_procedure_gives_no_verdict(
    api, terms, results, verdict
):
    found = ok(assess(api, terms, results))
    assert (found["verdict"], found["next_step"]) == (verdict, None)
    assert ("By ISO 4259" in found["explanation"]) == (verdict == "undetermined")


def test_a_stored_dispute_warns_at_opening_that_the_outcome_can_differ(ours, theirs):
    path = opened(ours, theirs, terms=CAT_FINES)
    assert any("outcome can differ" in each["detail"] for each in ok(theirs.get(path))["warnings"])
    ok(submit(ours, path, "74"))
    assert ok(submit(theirs, path, "62"))["verdict"] == "undetermined"


@pytest.mark.parametrize("procedure", ["astm_d3244", "iso_4259"])
@pytest.mark.parametrize(
    ("terms", "results", "verdict", "next_step"),
    [
        (FLASH, ">70 / 66", "meets", None),
        (FLASH, "<50 / 48", "fails", None),
        (FLASH, ">70 / 52", "undetermined", "retest"),
        (FLASH, "<70 / 66", "undetermined", "test"),
        (SEDIMENT, "unfilterable / 0.40", "fails", None),
        (SEDIMENT, "0.02 / unfilterable", "undetermined", "retest"),
    ],
)
def test_results_that_are_not_figures_count_by_their_side(api, procedure, terms, results, verdict, next_step):
    found = ok(assess(api, terms | {"procedure": procedure}, results))
    assert (found["verdict"], found["next_step"]) == (verdict, next_step)


@pytest.mark.parametrize(("referee", "verdict"), [(">70", "meets"), ("52", "fails")])
def test_between_a_bound_and_a_figure_the_referees_side_decides(api, referee, verdict):
    rounds = {"astm_d3244": [">70 / 52"] * 2, "binding_test": []}
    for procedure, own in rounds.items():
        assert (
            ok(assess(api, FLASH | {"procedure": procedure}, *own, referee=[referee]))["verdict"] == verdict
        )


def test_only_sediment_can_fail_to_filter(api):
    refused(assess(api, FLASH, "unfilterable / 66"), "invalid_number", "/rounds/0/supplier/0")


def test_a_stored_sample_that_would_not_filter_can_be_disputed(ours, theirs):
    report = stored(ours, {"TSP": "unfilterable"})
    finding = {"report": report["id"], "characteristic": "total_sediment_aged", "procedure": "iso_4259"}
    path = opened(ours, theirs, terms=None, finding=finding)
    assert "results_not_taken_over" not in codes(ok(ours.get(path)))
    refused(submit(theirs, path, "<0.5"), "more_results_needed")
    found = ok(submit(theirs, path, ">0.5"))
    assert (found["verdict"], found["rounds"][0]["recipient"]["values"]) == ("fails", ["unfilterable"])


def test_a_later_round_that_meets_says_which_procedure_was_assumed(api):
    assert "outcome can differ" in ok(assess(api, CAT_FINES, "40 / 90", "62 / 74"))["explanation"]


@pytest.mark.parametrize("results", [">70 / 58", "<60 / <60"])
def test_the_law_is_told_while_the_outcome_is_open(api, results):
    found = ok(assess(api, FLASH, results))
    assert (found["verdict"], "statutory_limit" in codes(found)) == ("undetermined", True)


def test_a_limit_far_below_the_laws_brings_no_word_of_the_law(api):
    terms = {"procedure": "iso_4259", "characteristic": "sulphur", "max": "0.0010", "method": "ASTM D5453"}
    assert "statutory_limit" not in codes(ok(assess(api, terms, "0.0009 / 0.0014")))
