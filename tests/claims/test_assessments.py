import pytest

from tests.claims.support import NOTE, WET_AND_LIGHT, assessed, head
from tests.support import RMG_380, codes, lines, ok, refused, stored


def test_each_head_has_its_tonnes_money_and_deadline(api):
    """On a calculator: 1200 (1 - 970.1 / 973.9) = 4.682 t, and 1200 × 0.70 % × 999.1 / 971.2 = 8.641 t."""
    answer = assessed(api, WET_AND_LIGHT, delivery_date="2026-11-30")
    figures = [
        (e["kind"], e["supported"], e["tonnes"], e["amount"], e["notice_deadline"]) for e in answer["heads"]
    ]
    assert figures == [
        ("quality", True, "1200", "672000.00", "2026-12-30"),
        ("density", True, "4.682", "2621.92", "2026-12-14"),
        ("water", True, "8.641", "4838.96", "2026-12-30"),
    ]
    assert answer["total"] == "7460.88"
    assert "time_bar_assumed" in codes(answer)


@pytest.mark.parametrize(
    ("volume", "celsius", "density", "tonnes"),
    [("161.28", 36, "992.0", 157.53), ("161.68", 34, "990.3", 157.85)],
)
def test_tonnes_come_from_volume_as_on_two_published_notes(api, volume, celsius, density, tonnes):
    note = {"volume": volume, "temperature": celsius, "density": density}
    found = head(assessed(api, {"ash": "0.30"}, note), "quality")
    assert float(found["tonnes"]) == pytest.approx(tonnes, abs=0.0051)


@pytest.mark.parametrize(
    ("tested", "changes", "supported", "said"),
    [
        ("973.5", {}, False, "R = 1.5"),
        ("978.0", {}, False, "does not overstate"),
        ("971.2", {"measured_by": "mass_flow_meter"}, False, "mass flow meter"),
        ("971.2", {"measured_by": None}, None, "`delivery.measured_by`"),
        ("971.2", {"density": None}, None, "`delivery.density`"),
        ({"value": "971.2", "method": "House method 4"}, {}, None, "no precision"),
    ],
)
def test_a_shortfall_is_supported_only_by_enough_evidence(api, tested, changes, supported, said):
    answer = assessed(api, {"density": tested}, NOTE | changes)
    assert head(answer, "density")["supported"] is supported
    assert said in head(answer, "density")["explanation"]
    assert answer["total"] == "0.00"


def test_a_missing_figure_is_asked_for(api):
    answer = assessed(api, WET_AND_LIGHT, {"density": "975.0", "measured_by": "volume"})
    found = head(answer, "density")
    assert (found["supported"], found["tonnes"], found["amount"], found["notice_deadline"]) == (
        True,
        None,
        None,
        None,
    )
    assert found["missing"] == [
        "delivery.tonnes",
        "delivery.price_per_tonne",
        "delivery.currency",
        "delivery_date",
    ]
    assert answer["total"] is None


def test_water_is_claimed_only_where_it_fails_and_in_full_only_by_contract(api):
    """1200 × 1.20 % × 999.1 / 971.2 = 14.814 t."""
    assert head(assessed(api, WET_AND_LIGHT | {"water": "0.55"}), "water")["supported"] is False
    whole = assessed(api, WET_AND_LIGHT, contract_terms={"water_basis": "all"})
    assert head(whole, "water")["tonnes"] == "14.814"
    assert head(assessed(api, {"water": "1.20"}), "water")["tonnes"] is None


def test_the_law_leads_even_where_there_is_no_claim(api):
    answer = assessed(api, {"flash point": "58.0"})
    assert answer["summary"].startswith("Flash point is past the limit of SOLAS")
    assert "give notice all the same" in head(answer, "quality")["explanation"]


def test_saved_terms_apply_by_supplier_then_in_general_and_the_answer_says_so(ours, theirs):
    ok(
        ours.post("/v1/contract-terms", json={"quality_days": 21, "quantity_days": 10, "edition": "2017"}),
        201,
    )
    ok(ours.post("/v1/contract-terms", json={"supplier": "Their Bunkers", "quantity_days": 7}), 201)
    given = {"delivery_date": "2026-11-30", "supplier": "their  bunkers"}
    answer = assessed(ours, WET_AND_LIGHT, specification="RMG 380", **given)
    assert [each["notice_days"] for each in answer["heads"]] == [21, 7, 21]
    assert codes(answer).count("saved_terms") == 3
    own = assessed(ours, WET_AND_LIGHT, contract_terms={"quantity_days": 3}, **given)
    assert head(own, "density")["notice_deadline"] == "2026-12-03"
    assert head(assessed(theirs, WET_AND_LIGHT, **given), "density")["notice_days_assumed"]


def test_a_saved_edition_serves_every_way_of_judging_a_grade_that_names_none(ours):
    body = {"specification": "RMG 380", "results": lines({"ash": "0.01"})}
    assert ours.post("/v1/evaluations", json=body).status_code == 422
    terms = ok(ours.post("/v1/contract-terms", json={"edition": "ISO 8217:2017"}), 201)
    assert ok(ours.post("/v1/evaluations", json=body))["specification"]["name"] == RMG_380
    assert "saved_terms" in codes(stored(ours, specification="RMG 380")["evaluation"])
    line = ours.post("/v1/evaluations/batch", content="Grade,RMG 380\n\nTest,Result\nAsh,0.01\n").json()
    assert "saved_terms" in codes(line)
    ok(ours.delete(f"/v1/contract-terms/{terms['id']}"))
    assert ours.post("/v1/evaluations", json=body).status_code == 422


def test_a_density_in_the_wrong_unit_is_refused(api):
    body = {"specification": RMG_380, "results": lines(WET_AND_LIGHT), "delivery": {"density": "0.975"}}
    refused(api.post("/v1/claim-assessments", json=body), "impossible_value", "/delivery/density")


def test_the_reader_fills_the_delivery_from_a_files_particulars(ours):
    text = f"Grade,{RMG_380}\nQuantity,1200 MT\nBDN density,0.9750 kg/l\n\nTest,Result\nDensity,971.2\n"
    [item] = ok(ours.post("/v1/reports/import", content=text), 201)["items"]
    delivery = ok(ours.get(f"/v1/reports/{item['id']}"))["delivery"]
    assert (float(delivery["tonnes"]), float(delivery["density"]), delivery["measured_by"]) == (
        1200,
        975,
        None,
    )
