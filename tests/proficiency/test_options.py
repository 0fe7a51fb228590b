"""Several methods, other units, questions, studies and unrounded ratings. Figures are IMEP-22's, or worked in place."""

from statistics import fmean, variance

import pytest

from app.proficiency import examples
from tests.proficiency.test_analysis import IMEP, IMEP_SCORING, analyse, send
from tests.support import codes, enrol, ok, refused

SULPHUR = {"characteristic": "sulphur", "unit": "mg/kg"}
REFERENCE = {"assigned_value": IMEP_SCORING["assigned_value"]}
STUDIES = {
    "homogeneity": {"items": examples.HOMOGENEITY["bottles"]["value"]["items"]},
    "stability": examples.STABILITY["storage"]["value"],
    "reference_value": {"value": "20.5", "characterisation": "0.29"},
}
ACCREDITED = {"questions": [{"name": "Accredited", "choices": ["Yes", "No"]}]}


def test_imep_22s_sigma_follows_from_the_wider_of_its_two_methods(api):
    """It prints 1.63. The equation that we hold gives R = 4.545, and 4.55 / 2.8 is 1.625."""
    options = SULPHUR | REFERENCE | {"methods": ["ISO 20884", "ISO 20846"]}
    for fuel in ({"fuel_type": "petrol"}, {}):
        found = analyse(api, ["20", "21", "22"], **options | fuel)
        assert found["sigma_pt"] == pytest.approx(1.63, abs=0.01)
        assert found["method"]["name"] == "ISO 20846:2004 for petrol"
        assert ("fuel_type_assumed" in codes(found)) == (not fuel)
    diesel = analyse(api, ["20", "21", "22"], **options, fuel_type="distillate")
    assert diesel["sigma_pt"] == pytest.approx((0.1201 * 20.5 + 1.9) / 2.8)
    refused(send(api, ["20"], **SULPHUR, methods=["ISO 20884", "ISO 1"]), "unknown_method", "/methods/1")


def test_the_consensus_is_compared_with_the_reference_value(api):
    """IMEP-22's robust mean is 21.4 against 20.5, and sqrt(0.55² + (1.25 × 3.3)² / 124) is 0.66."""
    found = analyse(api, [row["value"] for row in IMEP], **REFERENCE)["consensus"]
    assert (round(found["difference"], 1), round(found["standard_uncertainty"], 2)) == (0.9, 0.66)
    assert found["agrees"] is True
    assert "consensus_differs" in codes(analyse(api, ["24.0", "24.1", "24.3"], **REFERENCE))
    assert analyse(api, ["20", "21", "22"])["consensus"] is None


def test_a_result_and_its_uncertainty_are_converted_to_the_rounds_unit(api):
    results = [
        {"value": "0.00221", "uncertainty": "0.00024", "unit": "% m/m"},
        {"value": "22.1", "uncertainty": "2.4", "unit": "ppm"},
        {"value": "<0.005", "unit": "%"},
    ]
    other, same, bound = analyse(api, results, unit="mg/kg", **IMEP_SCORING)["scores"]
    assert (other["value"], other["uncertainty"], other["reported"]) == ("22.1", "2.4", "0.00221 % m/m")
    assert (other["z"], other["zeta"], same["reported"], bound["value"]) == (
        same["z"],
        same["zeta"],
        None,
        "<50",
    )
    [hot] = analyse(api, [{"value": "149", "uncertainty": "9", "unit": "°F"}], characteristic="flash_point")[
        "scores"
    ]
    assert (hot["value"], hot["uncertainty"]) == ("65", "5")
    refused(send(api, results), "missing_field", "/unit")
    refused(send(api, [{"value": "1", "unit": "cSt"}], **SULPHUR), "wrong_unit", "/results/0/unit")


def test_a_files_units_are_converted_only_to_a_unit_that_is_named(api):
    def post(content, **query):
        return api.post("/v1/round-analyses/file", content=content, params=query)

    mixed = "Lab,Result,Unit\nA,21,ppm\nB,0.0022,%\n"
    assert [each["value"] for each in ok(post(mixed, unit="mg/kg"))["scores"]] == ["21", "22"]
    assert "`unit`" in refused(post(mixed), "wrong_unit")["detail"]
    assert "'C'" in refused(post(mixed + "C,20,\n", unit="mg/kg"), "wrong_unit")["detail"]


def test_scores_are_given_by_answer(api):
    answers = (("10", "yes"), ("11", "Yes"), ("15", "no"))
    results = [{"value": value, "answers": {"accredited": answer}} for value, answer in answers]
    options = ACCREDITED | {"assigned_value": {"value": 10}, "sigma_pt": 1}
    content = "Lab,Result,Accredited\nA,10,yes\nB,11,Yes\nC,15,No\nD,12,\n"
    query = {"assigned_value": 10, "sigma_pt": 1, "questions": "Accredited"}
    from_a_file = ok(api.post("/v1/round-analyses/file", content=content, params=query))
    for found in (analyse(api, [*results, "12"], **options), from_a_file):
        groups = [(e["laboratories"], e["median_z"], e["share_satisfactory"]) for e in found["by_answer"]]
        assert groups == [(2, 0.5, 1), (1, 5, 0), (1, 2, 1)]
    refused(send(api, results), "unknown_question", "/results/0/answers")
    refused(send(api, [{"value": "1", "answers": {"Accredited": "Soon"}}], **options), "invalid_value")


def test_outliers_are_left_out_on_request_and_still_scored(api):
    kept = [88.5, 89.0, 89.3, 89.2, 89.0, 89.4, 88.8]
    found = analyse(api, [*kept, 98.0], grubbs={"sides": 1, "exclude": True})
    assert (found["grubbs"]["outliers"], found["n"]) == (["L7"], 7)
    assert (found["mean"], found["variance"]) == pytest.approx((fmean(kept), variance(kept)))
    assert found["scores"][7]["z_rating"] == "unsatisfactory"
    assert analyse(api, [*kept, 98.0])["variance"] == pytest.approx(variance([*kept, 98.0]))


def test_a_score_is_rated_unrounded_on_request_and_rounding_that_decides_is_told(api):
    """ISO 13528's example E.4 rates z = -3.045 as unsatisfactory."""
    options = {"assigned_value": {"value": 10}, "sigma_pt": 1}
    [rounded], [unrounded] = (
        analyse(api, ["6.955"], **options, round_scores=e)["scores"] for e in (True, False)
    )
    assert (rounded["z_rating"], codes(rounded)) == ("questionable", ["rounding_decided"])
    assert (unrounded["z_rating"], codes(unrounded)) == ("unsatisfactory", [])
    assert (
        "z = 2.001 is" in analyse(api, ["12.001"], **options, round_scores=False)["scores"][0]["explanation"]
    )


def test_an_impossible_result_is_warned_of(api):
    found = analyse(api, ["89.0", "89.3", "893"], characteristic="RON")
    assert [codes(each) for each in found["scores"]] == [[], [], ["impossible_result"]]
    assert "impossible_result" in codes(found)


def test_the_studies_give_the_reference_value_its_missing_parts(api):
    found = analyse(api, ["20", "21", "22"], sigma_pt="0.3", **STUDIES)
    parts = (0.29, found["homogeneity"]["standard_uncertainty"], found["stability"]["standard_uncertainty"])
    assert found["assigned_value"]["standard_uncertainty"] == pytest.approx(sum(u * u for u in parts) ** 0.5)
    assert "not_homogeneous" in codes(found)
    refused(send(api, ["20"], **STUDIES, **REFERENCE), "conflicting_field", "/reference_value")


def test_a_stored_round_keeps_its_studies_secret_and_answers_to_the_organiser(server, ours):
    sample = {"name": "A", "methods": ["ISO 20846", "ISO 20884"], "fuel_type": "petrol"} | SULPHUR | STUDIES
    body = {
        "programme": "P",
        "name": "1",
        "deadline": "2099-01-01T00:00:00Z",
        "samples": [sample | ACCREDITED],
    }
    path, laboratory = f"/v1/rounds/{ok(ours.post('/v1/rounds', json=body), 201)['id']}", enrol(server, "Lab")
    ok(ours.post(f"{path}/laboratories", json={"organisation": laboratory.id}), 201)
    assert "20.5" not in str(ok(laboratory.get(path))["samples"])

    def submit(**result):
        return laboratory.post(f"{path}/results", json={"results": [result]})

    refused(submit(value="1", unit="cSt"), "wrong_unit", "/results/0/unit")
    assert codes(ok(submit(value="21", unit="%"))["results"][0]) == ["impossible_result"]
    ok(submit(value="0.0021", unit="%", answers={"Accredited": "no"}))
    ok(
        ours.post(
            f"{path}/entries/file",
            content="Lab,Result,Unit,Accredited\nNorth,0.0020,%,Yes\nEast,22,ppm,Yes\n",
        )
    )
    ok(ours.post(f"{path}/publish", json={"early": True}))

    whole, own = (ok(each.get(f"{path}/scores")) for each in (ours, laboratory))
    assert [(each["answer"], each["median"]) for each in whole["by_answer"]] == [("Yes", 21), ("No", 21)]
    assert (own["by_answer"], sum(bool(each["answers"]) for each in own["scores"])) == ([], 1)
    assert own["sigma_pt"] == pytest.approx(1.63, abs=0.01)
    assert own["homogeneity"]["sufficient"] is True
    assert ok(ours.get(f"{path}/scores", params={"sigma_pt": "0.1"}))["homogeneity"]["sufficient"] is False


def test_outliers_stay_in_where_leaving_them_out_would_leave_nothing_to_score_by(api):
    found = analyse(api, ["20.1", "20.1", "20.2"], sigma_pt="0.25", grubbs={"exclude": True})
    assert (found["n"], found["summary"]["z"]["satisfactory"]) == (3, 3)
    assert "outliers_kept" in codes(found)


def test_a_study_in_another_unit_is_warned_of(api):
    items = [{"item": n, "values": ["0.00205", "0.00206"]} for n in range(10)]
    assert "study_differs" in codes(analyse(api, ["20"], **IMEP_SCORING, homogeneity={"items": items}))
