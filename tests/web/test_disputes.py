from tests.claims.support import claimed
from tests.support import enrol, ok
from tests.web.support import secret_on, send, signed_in, words


def guest_by(service, link):
    client = service.client()
    path = link[link.index("/join/") :]
    return client, send(client, client.get(path), path)


def disputed(service):
    """The ship's client and the supplier's, each signed in, and the path of a dispute that both have accepted."""
    ours = enrol(service, "Our Shipping")
    ship, (claim, _) = signed_in(service, ours.key), claimed(ours, {"water": "1.20"})
    page = send(ship, ship.get(f"/claims/{claim['id']}"), f"{claim['id']}/disputes")
    supplier, theirs = guest_by(service, secret_on(page))
    assert "/results" not in theirs.text
    send(supplier, theirs, "/actions/accept")
    return ship, supplier, page.url.path, ours


def test_a_dispute_runs_through_a_referee_by_its_pages_alone(timed):
    ship, supplier, path, _ = disputed(timed)
    for _ in ("test", "retest", "correlation"):
        for client, value in ((supplier, "0.10"), (ship, "1.20")):
            if "Give your" in (page := client.get(path)).text:
                assert send(client, page, "/results", {"values": ";".join([value] * 3)}).status_code == 200
    link = secret_on(send(ship, ship.get(path), "/referee", {"invite.name": "Third Laboratory"}))
    send(supplier, supplier.get(path), "/actions/accept_referee")
    referee, page = guest_by(timed, link)
    assert "<h2>Fails" in send(referee, page, "/results", {"values": "1.15; 1.20; 1.20"}).text
    assert "What you can do now" not in words(supplier.get(path))


def test_an_offer_of_several_lines_is_agreed_to_by_one_button(timed):
    ship, supplier, path, ours = disputed(timed)
    send(supplier, supplier.get(path), "/actions/settle", {"note": 'A credit of "4,000".\r\nNo admission.'})
    assert "It is settled" in words(send(ship, ship.get(path), "/agree"))
    assert ok(ours.get(f"/v1{path}"))["settlement"]["note"] == 'A credit of "4,000".\nNo admission.'


def test_only_once_the_deadline_has_passed_is_lapsing_offered(timed):
    ship, _, path, ours = disputed(timed)
    assert "/actions/lapse" not in ship.get(path).text
    timed.wait(days=15)
    ship = signed_in(timed, ours.key)
    assert "Lapsed: no verdict" in words(send(ship, ship.get(path), "/actions/lapse"))


def test_a_claim_goes_from_its_figures_to_its_outcome(server, ours):
    client, (claim, path) = signed_in(server, ours.key), claimed(ours)
    page = client.get(f"/claims/{claim['id']}")
    for action, typed in (
        ("/amend", {"delivery.tonnes": "600", "seal_numbers": "A1, A2"}),
        ("/notice", {}),
        ("/answer", {"position": "partly_accepted", "offered": "900"}),
        ("/outcome", {"result": "settled", "recovered": "1000"}),
    ):
        page = send(client, page, action, typed)
        assert page.status_code == 200, words(page)
    closed = ok(ours.get(path))
    assert (closed["status"], closed["delivery"]["tonnes"], closed["seal_numbers"]) == (
        "closed",
        "600",
        ["A1", "A2"],
    )
    assert "USD 1,000.00 recovered" in words(client.get("/quality"))
