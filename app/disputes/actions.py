"""What each action adds to the record. These functions decide; they store nothing."""

from collections.abc import Iterator
from datetime import timedelta

from app.disputes import turns
from app.disputes.assessments import check_results, standing
from app.disputes.record import Happening, Member, Record
from app.disputes.schemas import Concession, MoreTime, NewResults, Nomination, Remark
from app.engine.notes import capitalised, counted
from app.engine.procedures.case import Role
from app.platform.clock import now
from app.platform.problems import conflict, invalid
from app.platform.tables import Json

# Each is a generator, and the record is brought up to date after every event that it yields.
Happenings = Iterator[Happening]


def _noted(type: str, role: Role, remark: Remark | None = None) -> Happening:
    """A note can mention results, so it is private: the referee reads it only once it has tested."""
    return Happening(type, {"side": role}, {"note": remark.note} if remark and remark.note else None)


def accept(record: Record, role: Role, _: None) -> Happenings:
    yield _noted("accepted", role)


def decline(record: Record, role: Role, remark: Remark | None) -> Happenings:
    yield _noted("declined", role, remark)


def withdraw(record: Record, role: Role, remark: Remark | None) -> Happenings:
    yield _noted("withdrawn", role, remark)


def concede(record: Record, role: Role, concession: Concession | None) -> Happenings:
    yield _noted("conceded", _side(record, role, concession.side if concession else None), concession)


def settle(record: Record, role: Role, remark: Remark | None) -> Happenings:
    """Agreeing repeats the offer's note, so that nobody agrees to words unseen. Other words are a new offer."""
    note, offer = remark.note if remark else None, record.offer
    theirs = offer if offer and offer.data["side"] != role else None
    agrees = theirs is not None and note == (theirs.private or {}).get("note")
    if theirs and note is None and not agrees:
        detail = (
            "The other party's offer has a note. To agree, send that same `note`; any other is a new offer."
        )
        raise conflict("offer_has_a_note", detail, "/note")
    if not agrees:
        yield _noted("settlement_proposed", role, remark)
    if agrees or record.one_sided:
        yield _noted("settled", role)


def decline_settlement(record: Record, role: Role, remark: Remark | None) -> Happenings:
    yield _noted("settlement_declined", role, remark)


def nominate_referee(record: Record, role: Role, referee: Member) -> Happenings:
    if referee.id and (held := record.role_of(referee.id)):
        detail = "It is the referee already." if held == "referee" else "The referee must be neither party."
        raise invalid("referee_not_neutral", "/organisation", detail)
    yield Happening("referee_nominated", {"side": role, "referee": referee.as_data()})


def accept_referee(record: Record, role: Role, meant: Nomination | None) -> Happenings:
    assert record.nomination
    nominee = record.nomination[1]
    named = (meant.organisation, meant.invite and meant.invite.name) if meant else (None, None)
    if named[0] not in (None, nominee.id) or named[1] not in (None, nominee.name):
        detail = f"The referee now nominated is {nominee.name}, not the one that you name."
        raise conflict("other_nominee", detail, "/organisation")
    yield Happening("referee_accepted", {"side": role, "referee": nominee.as_data()})


def decline_referee(record: Record, role: Role, remark: Remark | None) -> Happenings:
    yield _noted("referee_stood_down" if role == "referee" else "referee_declined", role, remark)


def extend(record: Record, role: Role, more: MoreTime) -> Happenings:
    """The party that waits grants time by itself. Otherwise one asks, and the other sends the same days."""
    assert record.respond_by
    owing, asked = turns.answerable(record), record.time_request
    grants = role not in owing and "referee" not in owing
    if grants or (asked and asked.data["side"] != role and asked.data["days"] == more.days):
        until = max(record.respond_by, now()) + timedelta(more.days)
        yield Happening("time_extended", {"side": role, "days": more.days, "until": until.isoformat()})
    else:
        yield Happening("time_requested", {"side": role, "days": more.days})


def lapse(record: Record, role: Role, _: None) -> Happenings:
    """The reason is written now, so that the record reads the same for ever."""
    late = turns.in_default(record)
    yield Happening("lapsed", {"side": role, "defaulted": late, "reason": " ".join(_default(record, late))})


def _default(record: Record, late: list[Role]) -> Iterator[str]:
    assert record.respond_by
    if record.is_deadlocked:
        for role in late:
            referees = counted(record.refusals[role], "referee")
            yield f"{referees} stood down." if role == "referee" else f"The {role} turned down {referees}."
        yield "This record does not show whether a refusal was reasonable."
        return
    owing = turns.owing(record)
    task = turns.task_of(record, owing[0])
    yield f"{capitalised(turns.the(owing))} did not {task} by {turns.moment(record.respond_by)}."
    entries = record.rounds[-1].entries if record.standing.next_step != "referee" else {}
    for side, entry in entries.items():
        if entry.first_at and entry.first_at >= record.respond_by:
            yield f"The {side} missed that deadline too: its results came on {turns.moment(entry.first_at)}."
    for role in late:
        member = record.members[role]
        if member.id is None:
            yield (
                f"{member.name} was invited by the {member.invited_by} and never joined, so this record does not "
                "show that the invitation reached it."
            )


def revoke_invitation(record: Record, role: Role, _: None) -> Happenings:
    seat = record.empty_seat(role)
    assert seat
    yield Happening("invitation_revoked", {"side": role, "role": seat[0], "invitation": seat[1].invitation})


def submit_results(record: Record, role: Role, results: NewResults) -> Happenings:
    is_referees_turn = record.standing.next_step == "referee"
    side = _side(record, "referee" if record.one_sided and is_referees_turn else role, results.side)
    number = None if is_referees_turn else len(record.rounds)
    if (side == "referee") != is_referees_turn or results.round not in (None, number):
        now = "The referee's test" if is_referees_turn else f"Round {number}"
        raise conflict("out_of_turn", f"{now} is open. {record.standing.explanation}")
    _check_enough(record, side, results)

    is_correction = side != "referee" and side in record.rounds[-1].entries
    private = results.model_dump(mode="json", exclude={"side", "round"})
    yield Happening(
        "results_corrected" if is_correction else "results_submitted",
        {"side": side, "round": number},
        private,
    )
    if side == "referee" or record.rounds[-1].complete:
        found = standing(record.terms, record.evidence())
        data: Json = {"round": number, "next_step": found.next_step, "verdict": found.verdict}
        yield Happening(
            "round_closed" if found.next_step else "decided",
            data,
            {"standing": found.model_dump(mode="json")},
        )


def _check_enough(record: Record, side: Role, results: NewResults) -> None:
    """Results that cannot stand are refused now, while they are sealed and their owner can add to them."""
    check_results(record.terms, results.values, "/values")
    alone = standing(record.terms, record.evidence_with(side, results.values))
    for call in alone.calls:
        if call.role == side:
            working = [step.explanation for step in alone.steps[len(record.standing.steps) :]]
            detail = f"At least {call.results} more acceptable results are needed: send them all together."
            raise invalid("more_results_needed", "/values", " ".join([*working, detail]))


def _side(record: Record, role: Role, named: Role | None) -> Role:
    if named not in (None, role) and not record.one_sided:
        raise invalid("not_your_side", "/side", f"You are the {role}, and can act only for yourself.")
    return named or role
