import re

import pytest
from pydantic import ValidationError

from app.platform.settings import Settings
from harness.servers import Server
from tests.claims.support import NOTE, claimed, days_ago, head
from tests.disputes.support import invited, opened, submit
from tests.in_process import in_process
from tests.support import enrol, eventually, every_item, ok, refused, stored

GUEST = {"name": "Guest Bunkers", "email": "desk@supplier.example"}


def log_of(client):
    return [(each["kind"], each["status"]) for each in reversed(every_item(client, "/v1/emails"))]


def test_a_report_becomes_a_letter_and_a_verdict_with_two_guests_and_no_operator(empty_url, mailbox):
    """Al+Si of 74 against 60. The two laboratories stay on opposite sides, so ISO 4259 goes to the referee."""

    def join(address):
        eventually(lambda: mailbox.to(address))
        [token] = re.findall(r"https://fuel.example/join/(\S+)", mailbox.to(address)[0].get_content())
        return server.client(ok(server.client().post("/v1/invitations/redeem", json={"token": token}))["key"])

    with Server(workers=2, database_url=empty_url, **mailbox.settings) as server:
        ship = enrol(server, "Ship")
        results = {"density": "971.2", "aluminium": "41", "silicon": "33"}
        report = stored(ship, results, delivery=NOTE, delivery_date=days_ago(3), supplier="Guest Bunkers")
        claim = ok(ship.post("/v1/claims", json={"report": report["id"]}), 201)
        assert head(claim, "density")["amount"] == "2621.92"
        assert ship.get(f"/v1/claims/{claim['id']}?format=pdf").content.startswith(b"%PDF")
        body = {"characteristic": "Al+Si", "invite": GUEST}
        dispute = ok(ship.post(f"/v1/claims/{claim['id']}/disputes", json=body), 201)
        path = f"/v1/disputes/{dispute['id']}"

        supplier = join(GUEST["email"])
        assert ok(supplier.post(f"{path}/accept"))["rounds"][0]["recipient"]["sealed"]
        ok(submit(supplier, path, "50"))
        for sent in (2, 3):
            ok(submit(supplier, path, "50", "51", "52"))
            ok(submit(ship, path, "73", "74", "75"))
            eventually(lambda sent=sent: len(mailbox.to(GUEST["email"])) == sent)
        ok(
            ship.post(
                f"{path}/referee", json={"invite": {"name": "Laboratory", "email": "lab@referee.example"}}
            )
        )
        ok(supplier.post(f"{path}/referee/accept"))
        decided = ok(submit(join("lab@referee.example"), path, "71", "72", "73"))

        assert (decided["status"], decided["verdict"]) == ("decided", "fails")
        assert "e-mailed to an address at referee.example" in decided["participants"][2]["came_in"]
        assert ok(supplier.get(f"{path}/verification"))["valid"]
        assert len(mailbox.to("lab@referee.example")) == 1
        assert not any(
            re.search(r"\b7[1-5]\b", each.get_content().split("https")[0]) for each in mailbox.messages
        )


def test_reminders_come_once_before_a_deadline_and_only_while_it_is_owed(empty_url, mailbox):
    with in_process(empty_url, **mailbox.settings) as service:
        ship, supplier = enrol(service, "Ship"), enrol(service, "Supplier")
        for client, name in ((ship, "ship"), (supplier, "supplier")):
            ok(client.post("/v1/organisations/me/contact", json={"email": f"{name}@example.com"}))
        path = opened(ship, supplier, response_days=10)
        ok(submit(ship, path, "0.5611"))
        claimed(ship)
        eventually(
            lambda: all(
                status != "pending" for kind, status in log_of(ship) + log_of(supplier) if kind == "your_turn"
            )
        )
        service.wait(days=8, hours=1)
        eventually(
            lambda: ("notice_due", "sent") in log_of(ship) and ("reminder", "pending") not in log_of(supplier)
        )
        eventually(lambda: sum("Reminder" in each["Subject"] for each in mailbox.messages) == 2)
        reminded = {each["To"]: each["Subject"] for each in mailbox.messages if "Reminder" in each["Subject"]}
        assert "notice of a claim" in reminded["ship@example.com"]
        assert "deadline" in reminded["supplier@example.com"]
        assert not any("0.5611" in each.get_content() for each in mailbox.messages)


def test_users_text_stays_in_the_body_and_an_organisation_has_a_daily_limit(empty_url, mailbox):
    name = "=?utf-8?q?x=0D=0ABcc:_a@example.com?=\u2028Bcc: b@example.com"
    with in_process(empty_url, mail_limit=2, **mailbox.settings) as service:
        ship = enrol(service, name)
        for _ in range(3):
            invited(ship, invite=GUEST | {"name": name})
        eventually(lambda: "limit" in (every_item(ship, "/v1/emails")[0]["detail"] or ""))
        assert len(mailbox.to(GUEST["email"])) == len(mailbox.messages) == 2
        assert not any(
            "Bcc" in f"{header}{value}" for each in mailbox.messages for header, value in each.items()
        )
        service.wait(days=1, hours=1)
        eventually(lambda: len(mailbox.messages) == 3)
        refused(
            ship.post("/v1/organisations/me/contact", json={"email": "a@example.com, b@example.com"}),
            "invalid_email",
        )


def test_a_message_is_tried_again_after_a_passing_refusal_and_never_goes_to_an_untrusted_server(
    empty_url, mailbox
):
    with in_process(empty_url, **mailbox.settings | {"smtp_ca_file": None}) as service:
        ship = enrol(service, "Ship")
        invited(ship, invite=GUEST)
        eventually(lambda: "certificate" in (every_item(ship, "/v1/emails")[0]["detail"] or ""))
    assert not mailbox.messages
    mailbox.refusals.append("451 Try later")
    with in_process(empty_url, **mailbox.settings) as service:
        ship = service.client(ship.key)
        service.wait(minutes=1)
        eventually(lambda: "451" in (every_item(ship, "/v1/emails")[0]["detail"] or ""))
        service.wait(minutes=5)
        eventually(lambda: mailbox.messages)
    assert len(mailbox.messages) == 1


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({"smtp_url": "smtp://user:secret@mail.example"}, "MAIL_FROM"),
        ({"smtp_url": "smtp://user:secret@mail.example?tls=none"}, "localhost"),
    ],
)
def test_settings_that_cannot_send_safely_are_refused_without_the_password(settings, said):
    with pytest.raises(ValidationError, match=said) as refusal:
        Settings(**settings)
    assert "secret" not in str(refusal.value)
