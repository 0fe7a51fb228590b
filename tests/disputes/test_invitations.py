import pytest
from sqlalchemy import inspect, text

from app.platform.database import Database
from tests.disputes.support import TERMS, invited, joined, opened, submit
from tests.support import enrol, ok, refused, together

BINDING = TERMS | {"procedure": "binding_test"}


def redeem(client, dispute, route="redeem"):
    return client.post(f"/v1/invitations/{route}", json={"token": dispute["invitation"]["token"]})


def came_in(client, path, role):
    return next(each["came_in"] for each in ok(client.get(path))["participants"] if each["role"] == role)


def test_a_link_works_once_and_looking_at_it_uses_nothing_up(api, ours):
    dispute, path = invited(ours)
    assert ok(redeem(api, dispute, "preview"))["invited_by"] == "Our Shipping"
    assert ok(ours.get(path))["invitation"] is None
    answers = together(*[lambda: redeem(api, dispute)] * 3)
    assert sorted(each.status_code for each in answers) == [200, 410, 410]
    assert "proves no identity" in came_in(ours, path, "supplier")
    refused(api.post("/v1/invitations/redeem", json={"token": "a guess"}), "invalid_invitation", status=401)


def test_no_token_or_guests_key_is_stored_even_for_a_retry(server, shared_url, ours):
    body, headers = (
        {"terms": TERMS, "role": "recipient", "invite": {"name": "Guest"}},
        {"Idempotency-Key": "one"},
    )
    dispute = ok(ours.post("/v1/disputes", json=body, headers=headers), 201)
    assert ok(ours.post("/v1/disputes", json=body, headers=headers), 201)["invitation"]["token"] is None
    secrets, database = (dispute["invitation"]["token"], joined(server, dispute).key), Database(shared_url)
    with database.glancing() as connection:
        for table in inspect(connection).get_table_names():
            rows = str(connection.execute(text(f"SELECT * FROM {table}")).all())
            assert not any(each in rows for each in secrets), table
    database.close()


def test_a_link_expires_and_can_be_revoked_or_replaced(timed):
    ship, anyone = enrol(timed, "Ship"), timed.client()
    first, path = invited(ship, response_days=5)
    ok(ship.post(f"{path}/invitation/revoke"))
    refused(redeem(anyone, first), "invitation_revoked", status=410)
    timed.wait(days=6)
    refused(ship.post(f"{path}/lapse"), "out_of_turn", status=409)
    second = ok(ship.post(f"{path}/invitation"))
    timed.wait(days=31)
    refused(redeem(anyone, second), "invitation_expired", status=410)
    third = ok(ship.post(f"{path}/invitation"))
    refused(redeem(anyone, second), "invitation_revoked", status=410)
    assert ok(joined(timed, third).post(f"{path}/accept"))["status"] == "open"
    refused(ship.post(f"{path}/invitation/revoke"), "out_of_turn", status=409)


def test_an_account_joins_as_itself_but_no_party_takes_a_second_seat(ours, theirs):
    dispute, path = invited(ours)
    refused(redeem(ours, dispute), "already_in_dispute", status=409)
    assert ok(redeem(theirs, dispute))["key"] is None
    assert ok(theirs.get(path))["your_actions"] == ["accept", "decline"]
    assert "its own account" in came_in(ours, path, "supplier")


@pytest.mark.parametrize("joins_first", [True, False])
def test_an_invited_referee_sees_the_dispute_only_once_it_is_accepted(server, ours, theirs, joins_first):
    path = opened(ours, theirs, terms=BINDING)
    nominated = ok(ours.post(f"{path}/referee", json={"invite": {"name": "Guest Laboratory"}}))
    if joins_first:
        referee = joined(server, nominated)
        refused(referee.get(path), "not_found", status=404)
    refused(
        theirs.post(f"{path}/referee/accept", json={"invite": {"name": "Other"}}), "other_nominee", status=409
    )
    ok(theirs.post(f"{path}/referee/accept"))
    referee = referee if joins_first else joined(server, nominated)
    assert ok(submit(referee, path, "0.60"))["verdict"] == "fails"


def test_a_declined_referees_link_is_dead_and_a_guest_cannot_be_named_elsewhere(server, api, ours, theirs):
    path = opened(ours, theirs, terms=BINDING)
    nominated = ok(ours.post(f"{path}/referee", json={"invite": {"name": "Guest Laboratory"}}))
    ok(theirs.post(f"{path}/referee/decline"))
    refused(redeem(api, nominated), "invitation_revoked", status=410)
    guest = joined(server, invited(ours)[0])
    refused(ours.post(f"{path}/referee", json={"organisation": guest.id}), "unknown_organisation")


def test_a_one_sided_record_opens_a_real_dispute_with_only_the_openers_results(server, ours):
    record = opened(ours)
    ok(submit(ours, record, "0.5611", laboratory="Our laboratory"))
    ok(submit(ours, record, "0.4711", side="supplier"))
    dispute = ok(ours.post(f"{record}/propose", json={"invite": {"name": "Guest"}, "response_days": 7}), 201)
    [first] = dispute["rounds"]
    assert (dispute["one_sided"], first["recipient"]["values"], first["supplier"]) == (
        False,
        ["0.5611"],
        None,
    )
    assert "0.5611" not in joined(server, dispute).get(f"/v1/disputes/{dispute['id']}").text
    assert ok(ours.get(record))["status"] == "withdrawn"
