from tests.claims.support import NOTE, WET_AND_LIGHT, claimed, days_ago, head
from tests.disputes.support import opened
from tests.support import RMG_380, codes, every_item, lines, ok, refused, stored, together


def test_a_claim_goes_from_notice_to_its_outcome_and_into_the_quality_summary(ours):
    claim, path = claimed(ours)
    assert (claim["status"], claim["notice_date"], claim["total"]) == ("draft", None, "7460.88")
    with_cost = ok(ours.post(f"{path}/costs", json={"description": "Debunkering", "amount": 1000.1}))
    assert with_cost["total"] == "8460.98"

    def money():
        return every_item(ours, "/v1/quality-summary")[0]["money"]

    assert money() == [{"currency": "USD", "claimed": "0.00", "recovered": "0.00"}]
    ok(ours.post(f"{path}/notice", json={"date": days_ago(1)}))
    notified = ok(ours.post(f"{path}/notice", json={"date": days_ago(2)}))
    assert (notified["notice_date"], notified["answer_by"]) == (days_ago(2), days_ago(-12))
    assert ok(ours.post(f"{path}/answer", json={"position": "rejected"}))["status"] == "answered"
    assert (
        ok(ours.post(f"{path}/outcome", json={"result": "settled", "recovered": "5000"}))["status"]
        == "closed"
    )
    assert money() == [{"currency": "USD", "claimed": "8460.98", "recovered": "5000.00"}]
    refused(ours.delete(f"{path}/costs/{with_cost['costs'][0]['id']}"), "claim_closed", status=409)
    assert len(every_item(ours, f"{path}/events")) == 6


def test_money_is_never_converted(ours):
    _, path = claimed(ours)
    fee = {"description": "Fee", "amount": "10"}
    refused(ours.post(f"{path}/costs", json=fee | {"currency": "eur"}), "other_currency", "/currency")
    ok(ours.post(f"{path}/costs", json=fee))
    refused(ours.post(f"{path}/amend", json={"delivery": {"currency": "EUR"}}), "other_currency")
    claimed(ours, delivery=NOTE | {"currency": "EUR"})
    assert [each["currency"] for each in every_item(ours, "/v1/quality-summary")[0]["money"]] == [
        "EUR",
        "USD",
    ]


def test_notice_cannot_be_before_delivery_or_to_come_and_a_late_one_is_told(ours):
    _, path = claimed(ours, delivery_date=days_ago(20))
    for day in (days_ago(21), days_ago(-3)):
        refused(ours.post(f"{path}/notice", json={"date": day}), "invalid_date", "/date")
    assert "late_notice" not in codes(ok(ours.post(f"{path}/notice", json={"date": days_ago(6)})))
    [late, *_] = ok(ours.post(f"{path}/notice", json={"date": days_ago(5)}))["warnings"]
    assert f"{days_ago(6)} for short delivery" in late["detail"]


def test_a_report_has_one_claim_which_follows_its_amendment(ours):
    report = stored(ours, WET_AND_LIGHT, delivery=NOTE)["id"]
    answers = together(*[lambda: ours.post("/v1/claims", json={"report": report})] * 2)
    assert sorted(each.status_code for each in answers) == [201, 409]
    path = f"/v1/claims/{every_item(ours, '/v1/claims')[0]['id']}"
    body = {"specification": RMG_380, "results": lines(WET_AND_LIGHT | {"water": "0.20"}), "delivery": NOTE}
    amendment = ok(ours.post(f"/v1/reports/{report}/amend", json=body), 201)["id"]
    assert codes(ok(ours.get(path)))[0] == "report_amended"
    refused(ours.post("/v1/claims", json={"report": amendment}), "already_claimed", status=409)
    amended = ok(ours.post(f"{path}/amend", json={"delivery": {"price_per_tonne": "1000"}}))
    assert (amended["report"], amended["total"]) == (amendment, "4682.00")
    assert head(amended, "water")["supported"] is False


def test_the_letter_claims_what_is_supported_and_keeps_the_claimants_notes_out(ours):
    _, path = claimed(ours, note="Our weakest case", seal_numbers=["A100231"], vessel="#panic() <b>Ægir</b>")
    text = ours.get(f"{path}?format=text").text
    for wanted in (
        "Our Shipping",
        "Their Bunkers",
        "A100231",
        "USD 2,621.92",
        "USD 7,460.88",
        days_ago(-14),
        "Annex",
    ):
        assert wanted in text
    assert "#panic() <b>Ægir</b>" in text
    for unwanted in ("weakest", "`", "time bar"):
        assert unwanted not in text
    assert ours.get(f"{path}?format=pdf").content.startswith(b"%PDF")

    _, path = claimed(ours, {"density": "974.5", "water": "0.55"})
    reservation = ours.get(f"{path}?format=text").text
    assert reservation.startswith("Notice and reservation of rights")
    assert "USD" not in reservation


def test_a_dispute_from_a_claim_follows_iso_4259_with_14_days_unless_the_terms_differ(ours, theirs):
    _, path = claimed(ours)
    body = {"characteristic": "water", "counterparty": theirs.id}
    dispute = ok(ours.post(f"{path}/disputes", json=body), 201)
    assert (dispute["terms"]["procedure"], dispute["response_days"]) == ("iso_4259", 14)
    assert dispute["paperwork"]["notice_date"] is None
    assert ok(theirs.get(f"/v1/disputes/{dispute['id']}"))["claim"] is None
    refused(ours.post(f"{path}/disputes", json=body), "already_disputed", status=409)
    refused(ours.post(f"{path}/disputes", json=body | {"characteristic": "density"}), "not_in_dispute")
    refused(ours.post(f"{path}/disputes", json={"characteristic": "water"}), "missing_field", "/counterparty")

    ok(ours.post("/v1/contract-terms", json={"procedure": "binding_test", "response_days": 5}), 201)
    dispute = ok(ours.post(f"{claimed(ours)[1]}/disputes", json=body), 201)
    assert (dispute["terms"]["procedure"], dispute["response_days"]) == ("binding_test", 5)
    assert "saved_terms" in codes(dispute)


def test_the_worklist_has_what_is_due_soonest_first(ours, theirs):
    stored(ours)
    history = stored(ours, {"ash": "0.30"}, delivery_date=days_ago(400))["id"]
    undated = stored(ours, {"ash": "0.30"})["id"]
    failed = stored(ours, {"ash": "0.30"}, delivery_date=days_ago(28))["id"]
    claim, path = claimed(ours)
    opened(ours, counterparty=theirs.id)
    body = {"characteristic": "water", "counterparty": ours.id, "response_days": 3}
    dispute = ok(theirs.post(f"{claimed(theirs)[1]}/disputes", json=body), 201)["id"]
    assert [
        (each["kind"], each["id"], each["due"]) for each in every_item(ours, "/v1/worklist", page_size=2)
    ] == [
        ("unclaimed_report", failed, days_ago(-2)),
        ("dispute_turn", dispute, days_ago(-3)),
        ("notice_due", claim["id"], days_ago(-9)),
        ("unclaimed_report", undated, None),
        ("unclaimed_report", history, days_ago(370)),
    ]
    ok(ours.post(f"{path}/outcome", json={"result": "dropped"}))
    assert claim["id"] not in ours.get("/v1/worklist").text
