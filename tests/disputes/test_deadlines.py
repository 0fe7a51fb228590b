from datetime import datetime, timedelta

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule, run_state_machine_as_test

from tests.disputes.support import TERMS, invited, opened, submit
from tests.support import enrol, every_item, ok, refused

BINDING = TERMS | {"procedure": "binding_test"}


@pytest.fixture
def parties(timed):
    return enrol(timed, "Ship"), enrol(timed, "Supplier"), enrol(timed, "Laboratory")


def respond_by(view):
    return datetime.fromisoformat(view["respond_by"])


def test_a_silent_party_is_named_with_the_evidence_so_far_and_no_verdict(timed, parties):
    ship, supplier, _ = parties
    path = opened(ship, supplier, response_days=14)
    ok(submit(ship, path, "0.5611"))
    ok(submit(supplier, path, "0.4711"))
    timed.wait(days=10)
    ok(submit(ship, path, "0.5622"))
    ok(supplier.post(f"{path}/settle", json={"note": "An offer gains no time."}))
    refused(ship.post(f"{path}/lapse"), "out_of_turn", status=409)
    timed.wait(days=4)
    refused(supplier.post(f"{path}/lapse"), "out_of_turn", status=409)
    assert [each["kind"] for each in every_item(ship, "/v1/worklist")] == ["dispute_overdue"]
    lapsed = ok(ship.post(f"{path}/lapse"))
    assert (lapsed["status"], lapsed["verdict"], lapsed["defaulted"]) == (
        "lapsed",
        "undetermined",
        ["supplier"],
    )
    assert "0.5622" in lapsed["explanation"]
    theirs = ok(supplier.get(path))["explanation"]
    assert "0.5611" in theirs
    assert "0.5622" not in theirs
    assert ok(supplier.get(f"{path}/verification"))["valid"]


def test_the_record_admits_that_an_invitation_may_never_have_arrived(timed, parties):
    _, path = invited(parties[0], response_days=1)
    timed.wait(days=1)
    assert (
        "does not show that the invitation reached it" in ok(parties[0].post(f"{path}/lapse"))["explanation"]
    )


def test_more_time_takes_the_other_partys_consent(timed, parties):
    ship, supplier, _ = parties
    path = opened(ship, supplier, response_days=7)
    due = timed.time + timedelta(7)
    for days in (3, 3):
        assert respond_by(ok(supplier.post(f"{path}/extend", json={"days": days}))) == due
    assert respond_by(ok(ship.post(f"{path}/extend", json={"days": 3}))) == due + timedelta(3)
    ok(submit(ship, path, "0.56"))
    assert respond_by(ok(ship.post(f"{path}/extend", json={"days": 2}))) == due + timedelta(5)


def test_a_third_refusal_of_a_referee_is_a_default(parties):
    ship, supplier, laboratory = parties
    path = opened(ship, supplier, terms=BINDING, response_days=7)
    for _ in range(3):
        refused(ship.post(f"{path}/lapse"), "out_of_turn", status=409)
        ok(ship.post(f"{path}/referee", json={"organisation": laboratory.id}))
        assert ok(supplier.post(f"{path}/referee/decline"))["waiting_for"] == ["supplier"]
    assert ok(ship.post(f"{path}/lapse"))["defaulted"] == ["supplier"]


@pytest.mark.parametrize(("days", "status"), [(7, 409), (None, 200)])
def test_withdrawing_after_seeing_the_results_is_no_way_out_under_deadlines(parties, days, status):
    ship, supplier, _ = parties
    path = opened(ship, supplier, response_days=days)
    ok(submit(ship, path, "0.56"))
    ok(submit(supplier, path, "0.47"))
    assert ship.post(f"{path}/withdraw").status_code == status


def test_without_response_days_nothing_lapses(timed, parties):
    path = opened(*parties[:2])
    timed.wait(days=1000)
    assert ok(parties[0].get(path))["your_actions"] == ["submit_results", "concede", "withdraw", "settle"]
    for route, body in (("lapse", None), ("extend", {"days": 1})):
        assert (
            "no deadlines"
            in refused(parties[0].post(f"{path}/{route}", json=body), "out_of_turn", status=409)["detail"]
        )


ROUTES = {
    "submit_results": "results",
    "nominate_referee": "referee",
    "accept_referee": "referee/accept",
    "decline_referee": "referee/decline",
    "decline_settlement": "settle/decline",
    "reinvite": "invitation",
    "revoke_invitation": "invitation/revoke",
}
DAYS, MOST_TURNS = 7, 26
"""Acceptance and three rounds; then seven referees turned down or gone, with three turns for each; and the last."""


def test_no_run_of_silence_or_refusal_leaves_a_dispute_open_for_ever(timed, parties):
    """The supplier and the referee stall in any way that they can, each time at the last moment."""
    clients, endings = dict(zip(("recipient", "supplier", "referee"), parties, strict=True)), set()

    class Stalling(RuleBasedStateMachine):
        @initialize(procedure=st.sampled_from(["binding_test", "astm_d3244"]))
        def open(self, procedure):
            terms = TERMS | {"procedure": procedure}
            self.path = opened(parties[0], terms=terms, counterparty=parties[1].id, response_days=DAYS)
            self.began = timed.time

        def view(self, role="recipient"):
            response = clients[role].get(self.path)
            return response.json() if response.is_success else {"your_actions": []}

        def act(self, role, action, invites=False):
            body = {
                "submit_results": {"values": ["0.58" if role == "recipient" else "0.47"]},
                "nominate_referee": {"invite": {"name": "Nobody"}}
                if invites
                else {"organisation": parties[2].id},
                "extend": {"days": 300},
            }
            response = clients[role].post(f"{self.path}/{ROUTES.get(action, action)}", json=body.get(action))
            assert response.status_code in (200, 409, 422)

        @rule(
            role=st.sampled_from(["supplier", "supplier", "referee"]),
            choice=st.integers(0, 9),
            invites=st.booleans(),
        )
        def stall(self, role, choice, invites):
            view = self.view(role)
            ends = {"concede", "decline", "lapse", *["submit_results"] * (role == "referee")}
            is_waiting = "supplier" not in view.get(
                "waiting_for", ()
            )  # it would be giving time, and not taking it
            if actions := [
                each
                for each in view["your_actions"]
                if each not in ends | ({"extend"} if is_waiting else set())
            ]:
                timed.time = max(timed.time, respond_by(view) - timedelta(seconds=1))
                self.act(role, actions[choice % len(actions)], invites)
                self.the_ship_plays_fair()

        @rule()
        def go_along(self):
            if "supplier" in self.view()["waiting_for"]:
                self.act("supplier", self.view("supplier")["your_actions"][0])
                self.the_ship_plays_fair()

        def the_ship_plays_fair(self):
            view = self.view()
            helpful = ["lapse", "decline_settlement"]
            if view["your_turn"] or view["waiting_for"] == ["supplier"]:
                helpful += ["accept_referee", "nominate_referee", *["submit_results"] * view["your_turn"]]
            if action := next((each for each in helpful if each in view["your_actions"]), None):
                self.act("recipient", action)

        def teardown(self):
            for _ in range(4):
                self.the_ship_plays_fair()
                if self.view()["status"] in ("proposed", "open") and not self.view()["your_turn"]:
                    timed.time = max(timed.time, respond_by(self.view()))
            view = self.view()
            assert view["status"] == "lapsed"
            assert "recipient" not in view["defaulted"]
            assert timed.time - self.began <= timedelta(DAYS * MOST_TURNS)
            endings.add(view["explanation"].split(". ")[1][:28])

    run_state_machine_as_test(Stalling, settings=settings(max_examples=15, stateful_step_count=20))
    assert len(endings) >= 3, endings


def test_a_party_pressed_with_one_referee_is_warned_and_is_heard_before_a_deadlock(parties):
    ship, supplier, laboratory = parties
    path, friend = opened(ship, supplier, terms=BINDING, response_days=7), {"invite": {"name": "A friend"}}
    for _ in range(2):
        ok(supplier.post(f"{path}/referee", json=friend))
        ok(ship.post(f"{path}/referee/decline"))
    assert (
        "If the recipient declines again" in ok(supplier.post(f"{path}/referee", json=friend))["explanation"]
    )
    ok(ship.post(f"{path}/referee", json={"organisation": laboratory.id}))
    refused(supplier.post(f"{path}/lapse"), "out_of_turn", status=409)
    ok(supplier.post(f"{path}/referee/decline"))
    assert ok(supplier.post(f"{path}/lapse"))["defaulted"] == ["supplier", "recipient"]


def test_a_party_answers_for_a_referee_that_it_invited_and_never_brought_in(timed, parties):
    ship, supplier, _ = parties
    path = opened(ship, supplier, terms=BINDING, response_days=7)
    ok(supplier.post(f"{path}/referee", json={"invite": {"name": "Nobody"}}))
    ok(ship.post(f"{path}/referee/accept"))
    timed.wait(days=7)
    assert ok(supplier.post(f"{path}/lapse"))["defaulted"] == ["supplier", "referee"]


def test_a_party_that_was_late_itself_is_said_to_be(timed, parties):
    ship, supplier, _ = parties
    path = opened(ship, supplier, response_days=7)
    timed.wait(days=8)
    ok(submit(supplier, path, "0.47"))
    assert "The supplier missed that deadline too" in ok(supplier.post(f"{path}/lapse"))["explanation"]


def test_a_revoked_invitation_leaves_the_next_move_to_the_opener(parties):
    _, path = invited(parties[0], response_days=7)
    assert "must invite again" in ok(parties[0].post(f"{path}/invitation/revoke"))["explanation"]
    assert [each["kind"] for each in every_item(parties[0], "/v1/worklist")] == ["dispute_turn"]
