"""A claim and its disputes keep each other up to date."""

from tests.claims.support import NOTE, assessed, claimed, days_ago, head
from tests.support import codes, every_item, ok, refused, together


def disputed(ours, theirs, path, characteristic):
    body = {"characteristic": characteristic, "counterparty": theirs.id}
    dispute = f"/v1/disputes/{ok(ours.post(f'{path}/disputes', json=body), 201)['id']}"
    ok(theirs.post(f"{dispute}/accept"))
    return dispute


def letter(client, path):
    return " ".join(client.get(path, params={"format": "text"}).text.split())


def test_a_lost_dispute_takes_its_heads_out_of_the_claim_and_the_letter(ours, theirs):
    _, path = claimed(ours)
    ok(ours.post(f"{path}/notice", json={"date": days_ago(1)}))
    ok(ours.post(f"{disputed(ours, theirs, path, 'water')}/concede"))
    claim = ok(ours.get(path))
    assert [each["supported"] for each in claim["heads"]] == [False, True, False]
    assert claim["total"] == head(claim, "density")["amount"]
    assert "does not meet its specification" not in letter(ours, path)
    assert [each["kind"] for each in every_item(ours, "/v1/worklist")] == ["outcome_due"]
    again = ours.post(f"{path}/disputes", json={"characteristic": "water", "counterparty": theirs.id})
    refused(again, "already_decided", status=409)


def test_a_won_dispute_supports_a_claim_that_the_report_did_not(ours, theirs):
    claim, path = claimed(ours, {"sulphur": "0.52"}, limits=[{"characteristic": "sulphur", "max": "0.50"}])
    assert head(claim, "quality")["supported"] is False
    ok(theirs.post(f"{disputed(ours, theirs, path, 'sulphur')}/concede"))
    assert head(ok(ours.get(path)), "quality")["supported"] is True


def test_notice_that_is_recorded_later_reaches_the_dispute(ours, theirs):
    _, path = claimed(ours, delivery_date=days_ago(40))
    dispute = disputed(ours, theirs, path, "water")
    assert "late_notice" in codes(ok(theirs.get(dispute)))
    ok(ours.post(f"{path}/notice", json={"date": days_ago(35)}))
    assert "late_notice" not in codes(ok(theirs.get(dispute)))
    assert ok(theirs.get(f"{dispute}/verification"))["valid"]


def test_terms_saved_for_the_reports_supplier_stay_out_of_a_claim_on_another(ours, theirs):
    ok(ours.post("/v1/contract-terms", json={"supplier": "Rival Bunkers", "quality_days": 7}), 201)
    _, path = claimed(ours, supplier="Rival Bunkers")
    ok(ours.post(f"{path}/amend", json={"supplier": "Their Bunkers"}))
    seen = theirs.get(disputed(ours, theirs, path, "water"))
    assert "Rival" not in seen.text
    assert ok(seen)["paperwork"]["notice_days"] == 30


def test_a_letter_gives_notice_of_an_unsettled_head_and_a_closed_one_demands_nothing(ours):
    _, path = claimed(ours, delivery=NOTE | {"measured_by": None, "currency": None})
    assert "possible claim for short delivery" in letter(ours, path)
    assert "in the contract's currency." in letter(ours, path)
    ok(ours.post(f"{path}/outcome", json={"result": "dropped"}))
    assert "Pay or credit" not in letter(ours, path)


def test_an_assessment_says_when_a_time_bar_has_passed(api):
    assert "late_notice" in codes(assessed(api, {"water": "1.20"}, delivery_date=days_ago(31)))


def test_a_claim_tells_how_its_dispute_ended_and_what_to_do_next(ours, theirs):
    _, path = claimed(ours)
    ok(ours.post(f"{path}/notice", json={"date": days_ago(1)}))
    ok(ours.post(f"{disputed(ours, theirs, path, 'water')}/withdraw"))
    assert "That does not end the claim" in ok(ours.get(path))["explanation"]
    dispute = disputed(ours, theirs, path, "water")
    for side in (ours, theirs):
        ok(side.post(f"{dispute}/settle", json={"note": "A credit of 4,000 USD"}))
    assert "on these terms: “A credit of 4,000 USD”. Ask for what is due" in ok(ours.get(path))["explanation"]


def test_closing_a_claim_says_that_its_dispute_goes_on(ours, theirs):
    _, path = claimed(ours)
    disputed(ours, theirs, path, "water")
    closed = ok(ours.post(f"{path}/outcome", json={"result": "dropped"}))
    assert "Closing the claim did not end it" in closed["explanation"]


def test_a_request_for_more_time_is_on_the_other_sides_worklist(ours, theirs):
    dispute = disputed(ours, theirs, claimed(ours)[1], "water")
    ok(theirs.post(f"{dispute}/extend", json={"days": 5}))
    [item] = [each for each in every_item(ours, "/v1/worklist") if each["dispute"]]
    assert "The supplier has asked for 5 more days. You can agree" in item["summary"]


def test_a_notice_and_an_amendment_at_the_same_moment_both_succeed(ours):
    claim, path = claimed(ours)
    ok(ours.post(f"{path}/disputes", json={"characteristic": "water", "invite": {"name": "Theirs"}}), 201)
    report = claim["report"]
    for days in range(4):
        _, amended = together(
            lambda days=days: ok(ours.post(f"{path}/notice", json={"date": days_ago(days)})),
            lambda report=report: ok(ours.post(f"/v1/reports/{report}/rejudge"), 201),
        )
        report = amended["id"]


def test_a_claim_that_its_dispute_has_cleared_no_longer_asks_for_a_letter(ours, theirs):
    _, path = claimed(ours, {"water": "1.20"}, delivery=None)
    dispute = ok(
        ours.post(f"{path}/disputes", json={"characteristic": "water", "counterparty": theirs.id}), 201
    )
    ok(theirs.post(f"/v1/disputes/{dispute['id']}/accept"))
    ok(ours.post(f"/v1/disputes/{dispute['id']}/concede"))
    assert ok(ours.get(path))["explanation"].endswith("Record the claim's outcome.")
    assert [each["kind"] for each in ok(ours.get("/v1/worklist"))["items"]] == ["outcome_due"]


def test_a_dispute_that_decides_nothing_leaves_the_notice_due(ours, theirs):
    _, path = claimed(ours, {"ash": "0.105"}, delivery=None)
    dispute = ok(
        ours.post(f"{path}/disputes", json={"characteristic": "ash", "counterparty": theirs.id}), 201
    )
    ok(theirs.post(f"/v1/disputes/{dispute['id']}/decline"))
    assert [each["kind"] for each in ok(ours.get("/v1/worklist"))["items"]] == ["notice_due"]


def test_clearing_the_failed_result_leaves_the_notice_due_for_a_grey_one(ours, theirs):
    _, path = claimed(ours, {"ash": "0.105", "water": "1.20"}, delivery=None)
    dispute = ok(
        ours.post(f"{path}/disputes", json={"characteristic": "water", "counterparty": theirs.id}), 201
    )
    ok(theirs.post(f"/v1/disputes/{dispute['id']}/accept"))
    ok(ours.post(f"/v1/disputes/{dispute['id']}/concede"))
    assert [each["kind"] for each in ok(ours.get("/v1/worklist"))["items"]] == ["notice_due"]
