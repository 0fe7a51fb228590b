"""A dispute as one of its members may see it."""

from collections.abc import Sequence

from app.disputes import paperwork, turns
from app.disputes.assessments import Standing
from app.disputes.record import OTHER, Entry, Happening, Member, Record
from app.disputes.schemas import (
    Dispute,
    DisputeRound,
    Participant,
    ResultParticulars,
    Settlement,
    Submission,
    TimeRequest,
)
from app.engine.notes import Caveat, listed
from app.engine.procedures.case import PARTIES, Role, said
from app.engine.zones import Verdict
from app.events.tables import EventRow

PREFIX = "dispute."
_CONCEDED: dict[Role, Verdict] = {"supplier": "fails", "recipient": "meets"}
_NOT_TAKEN_OVER = Caveat(
    "results_not_taken_over",
    "The report's results were not entered for you: its `party` is not your role, or it gives no figure that can "
    "stand alone. Submit your results.",
)


def happening_of(row: EventRow) -> Happening:
    return Happening(row.type.removeprefix(PREFIX), row.data, row.private, row.at)


def view_of(chain: Sequence[EventRow], organisation: str) -> Dispute:
    record = Record(map(happening_of, chain))
    role = record.role_of(organisation) or "referee"  # one that has just stood down
    rounds = [
        DisputeRound(
            number=number,
            stage=each.stage,
            **{side: _submission(record, role, each.entries.get(side)) for side in PARTIES},
        )
        for number, each in enumerate(record.rounds, start=1)
    ]
    referee = _submission(record, role, record.referee_entry)
    submissions = [*(getattr(each, side) for each in rounds for side in PARTIES), referee]
    standing = _standing(record, role)
    warnings = (
        *([_NOT_TAKEN_OVER] if role == record.opener and _lacks_its_reports_results(record) else []),
        *paperwork.dispute_warnings(record),
        *(w for each in submissions if each for w in each.warnings),
    )
    offer, asked = record.offer, record.time_request
    return Dispute(
        **dict(standing) | {"warnings": tuple(dict.fromkeys((*warnings, *standing.warnings)))},
        id=chain[0].subject,
        status=record.status,
        your_role=role,
        your_turn=turns.is_turn_of(record, role),
        waiting_for=turns.waiting_for(record),
        your_actions=turns.actions_of(record, role) if record.role_of(organisation) else [],
        one_sided=record.one_sided,
        opened_by=record.opener,
        participants=_participants(record),
        terms=record.terms,
        paperwork=record.paperwork,
        notice_deadline=paperwork.notice_deadline(record.paperwork),
        report=record.report if role == record.opener else None,
        rounds=rounds,
        referee_results=referee,
        settlement=Settlement(proposed_by=offer.data["side"], note=_note(record, role, offer))
        if offer
        else None,
        created_at=chain[0].at,
        updated_at=chain[-1].at,
        latest_hash=chain[-1].hash,
        paperwork_assumed=record.assumed,
        claim=record.claim if role == record.opener else None,
        response_days=record.response_days,
        respond_by=record.respond_by if turns.answerable(record) or record.status == "lapsed" else None,
        time_request=TimeRequest(asked_by=asked.data["side"], days=asked.data["days"]) if asked else None,
        defaulted=record.ending.data.get("defaulted", []) if record.ending else [],
    )


def about(record: Record) -> str:
    """What is disputed, in words that give no result away."""
    grade = record.terms.specification
    return f"{record.terms.name}, {grade.name}" if grade else record.terms.name


def _lacks_its_reports_results(record: Record) -> bool:
    first = record.rounds[0].entries if record.rounds else None
    return bool(record.report) and not record.is_over and first is not None and record.opener not in first


def _standing(record: Record, role: Role) -> Standing:
    standing, ending = record.standing, record.ending
    if not record.may_read(role, Happening("round_closed")):
        standing = standing.model_copy(update={"steps": (), "warnings": record.terms.warnings})
    if ending:
        side = ending.data["side"]
        verdict = _CONCEDED[side] if ending.type == "conceded" else "undetermined"
        told = {
            "declined": f"The {side} declined the terms.",
            "withdrawn": f"The {side} withdrew the dispute.",
            "conceded": f"The {side} conceded that the fuel {verdict} the specification.",
            "settled": "The parties settled, without a verdict.",
            "lapsed": f"The dispute lapsed, with no verdict. {ending.data.get('reason')} {_so_far(record, role)}",
        }[ending.type]
        explanation = f"{told} {_note(record, role, ending) or ''}".strip()
        return standing.model_copy(
            update={"verdict": verdict, "next_step": None, "calls": (), "explanation": explanation}
        )
    if record.is_over:
        return standing
    done = record.rounds[-1].entries if standing.next_step != "referee" else {}
    calls = tuple(call for call in standing.calls if call.role not in done)
    return standing.model_copy(update={"explanation": turns.expectation(record), "calls": calls})


def _so_far(record: Record, role: Role) -> str:
    """The results that are in, as far as this member may see them."""
    told = []
    for each in record.rounds:
        given = [
            f"the {side}'s {', '.join(map(said, entry.values))}"
            if record.may_read(role, entry.latest)
            else f"the {side}'s results, which stay sealed"
            for side, entry in each.entries.items()
        ]
        if given:
            told.append(f"in the {each.stage}, {listed(given)}")
    limits = listed(f"a {side}imum of {limit}" for side, limit in record.terms.written().items())
    return f"The evidence so far, against {limits}: {'; '.join(told)}." if told else "No results were given."


def _note(record: Record, role: Role, event: Happening) -> str | None:
    return (event.private or {}).get("note") if record.may_read(role, event) else None


def _submission(record: Record, role: Role, entry: Entry | None) -> Submission | None:
    if entry is None:
        return None
    event = entry.latest
    private = event.private if record.may_read(role, event) else None
    test = (
        ResultParticulars(
            **{name: private[name] for name in ResultParticulars.model_fields if name in private}
        )
        if private
        else None
    )
    assert event.at
    return Submission(
        submitted_at=event.at,
        corrections=entry.corrections,
        sealed=private is None,
        values=private["values"] if private else None,
        particulars=test,
        warnings=list(paperwork.result_warnings(record, event.data["side"], test)) if test else [],
    )


def _participants(record: Record) -> list[Participant]:
    members = [
        (role, member, role != OTHER[record.opener] or record.accepted)
        for role, member in record.members.items()
    ]
    if record.nomination:
        members.append(("referee", record.nomination[1], False))
    return [
        Participant(
            role=role,
            organisation=each.id,
            name=each.name,
            confirmed=agreed,
            came_in=_came_in(record, role, each),
        )
        for role, each, agreed in members
    ]


def _came_in(record: Record, role: Role, member: Member) -> str:
    if member.invitation is None:
        if role == record.opener:
            return "It opened the dispute from its own account."
        if member.id is None:
            return f"It has taken no part: the {record.opener} entered everything."
        return "It was named by its account's id."
    joining, inviter = record.joinings.get(member.invitation), member.invited_by
    if joining is None:
        return f"The {inviter} invited it, and it has not joined."
    domain = joining.data["mailed_to_domain"]
    how = (
        f"by a link that the service e-mailed to an address at {domain}, which the {inviter} gave"
        if domain
        else f"by a link that the {inviter} passed on"
    )
    if not joining.data["is_guest"]:
        return f"It joined with its own account, {how}. It had been invited as {joining.data['invited_as']}."
    return (
        f"It joined as a guest, {how}. That proves no identity: the {inviter} chose the name, and "
        f"{'the address too' if domain else 'could have used the link itself'}."
    )
