"""A dispute as one of its members may see it."""

from collections.abc import Sequence

from app.disputes import paperwork, turns
from app.disputes.assessments import Standing
from app.disputes.record import OTHER, Entry, Happening, Record
from app.disputes.schemas import Dispute, DisputeRound, Participant, ResultParticulars, Settlement, Submission
from app.engine.notes import Caveat
from app.engine.procedures.case import PARTIES, Role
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
    offer = record.offer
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
    )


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
        Participant(role=role, organisation=each.id, name=each.name, confirmed=agreed)
        for role, each, agreed in members
    ]
