"""Who may do what, and when. Whatever this table does not allow is refused."""

from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import Literal

from app.disputes.record import MOST_REFUSALS, OTHER, Record
from app.disputes.schemas import Action
from app.engine.notes import capitalised, counted, listed
from app.engine.procedures.case import PARTIES, Role
from app.platform.clock import now
from app.platform.problems import conflict

Phase = Literal[
    "proposed", "testing", "choosing_referee", "referee_nominated", "refereeing", "recording", "over"
]
Hat = Literal[
    "opener",
    "counterparty",
    "party",
    "referee",
    "asked_about_referee",
    "party_to_an_offer",
    "free_to_withdraw",
    "under_a_deadline",
    "kept_waiting",
    "inviter",
    "holder_of_a_live_link",
]

_HOUSEKEEPING: dict[Action, set[Hat]] = {
    "lapse": {"kept_waiting"},
    "extend": {"under_a_deadline"},
    "reinvite": {"inviter"},
    "revoke_invitation": {"holder_of_a_live_link"},
}
_ENDINGS: dict[Action, set[Hat]] = {
    "concede": {"party"},
    "withdraw": {"free_to_withdraw"},
    "settle": {"party"},
    "decline_settlement": {"party_to_an_offer"},
    **_HOUSEKEEPING,
}
_TURNS: dict[Phase, dict[Action, set[Hat]]] = {
    "proposed": {
        "accept": {"counterparty"},
        "decline": {"counterparty"},
        "withdraw": {"opener"},
        **_HOUSEKEEPING,
    },
    "testing": {"submit_results": {"party"}, **_ENDINGS},
    "choosing_referee": {"nominate_referee": {"party"}, **_ENDINGS},
    # A nominator cannot change its nomination, so the other party accepts only what it has seen.
    "referee_nominated": {
        "accept_referee": {"asked_about_referee"},
        "decline_referee": {"asked_about_referee", "referee"},
        "nominate_referee": {"asked_about_referee"},
        "submit_results": {"referee"},
        **_ENDINGS,
    },
    "refereeing": {
        "submit_results": {"referee"},
        "decline_referee": {"referee"},
        "nominate_referee": {"party"},
        **_ENDINGS,
    },
    "recording": {"submit_results": {"opener"}, **_ENDINGS},
    "over": {},
}


def phase_of(record: Record) -> Phase:
    if record.is_over:
        return "over"
    if record.one_sided:
        return "recording"
    if record.status == "proposed":
        return "proposed"
    if record.standing.next_step != "referee":
        return "testing"
    if record.nomination:
        return "referee_nominated"
    return "refereeing" if "referee" in record.members else "choosing_referee"


def _hats(record: Record, role: Role) -> set[Hat]:
    if role == "referee":
        return {"referee"}
    hats: set[Hat] = {"party", "opener" if role == record.opener else "counterparty"}
    if record.nomination and record.nomination[0] != role:
        hats.add("asked_about_referee")
    if record.offer:
        hats.add("party_to_an_offer")
    if role == record.opener and not _is_bound(record):
        hats.add("free_to_withdraw")
    if record.response_days:
        hats.add("under_a_deadline")
    late = in_default(record)
    if late and (role not in late or len(late) > 1):
        hats.add("kept_waiting")
    if seat := record.empty_seat(role):
        hats |= {"inviter"} if seat[1].invitation in record.revoked else {"inviter", "holder_of_a_live_link"}
    return hats


def _is_bound(record: Record) -> bool:
    """With deadlines, an opener that may know how the results fall cannot withdraw. It can still concede."""
    may_know = record.has_had_referee or any(each.complete for each in record.rounds)
    return may_know and record.response_days is not None


def actions_of(record: Record, role: Role) -> list[Action]:
    hats = _hats(record, role)
    return [action for action, allowed in _TURNS[phase_of(record)].items() if hats & allowed]


def waiting_for(record: Record) -> list[Role]:
    waiting = [OTHER[record.nomination[0]]] if record.nomination else owing(record)
    if record.nomination and record.response_days:
        waiting += owing(record)
    if not record.is_over and record.offer:
        waiting.append(OTHER[record.offer.data["side"]])
    return list(dict.fromkeys(waiting))


def owing(record: Record) -> list[Role]:
    """Who must act for the procedure to go on. Nobody owes an answer to an offer."""
    phase = phase_of(record)
    if phase == "over":
        return []
    if phase == "proposed":
        return [record.opener if _has_no_invitation(record) else OTHER[record.opener]]
    if record.standing.next_step != "referee":
        return [role for role in PARTIES if role not in record.rounds[-1].entries]
    if record.one_sided or "referee" in record.members:
        return ["referee"]
    if record.nomination:
        return [OTHER[record.nomination[0]]]
    return [record.must_nominate] if record.must_nominate and record.response_days else list(PARTIES)


def _has_no_invitation(record: Record) -> bool:
    return record.members[OTHER[record.opener]].invitation in record.revoked


def answerable(record: Record) -> list[Role]:
    """Who the deadline runs against.

    In a deadlock, that is each party that has turned a referee down. A party also answers for a referee
    that it invited, until that referee joins.
    """
    if record.is_over or _has_no_invitation(record):
        return []
    if record.is_deadlocked:
        refusers = (role for role, count in record.refusals.items() if count > (role == "referee"))
        return sorted(refusers, reverse=True)
    owed, referee = owing(record), record.members.get("referee")
    if owed == ["referee"] and referee and referee.id is None and referee.invited_by:
        return [referee.invited_by, "referee"]
    return owed


def in_default(record: Record) -> list[Role]:
    return answerable(record) if record.respond_by and now() >= record.respond_by else []


def task_of(record: Record, role: Role) -> str:
    """What is owed, as it follows 'must' or 'did not'."""
    if record.status == "proposed":
        return "invite again, or withdraw" if role == record.opener else "accept or decline the terms"
    if role not in owing(record):
        return "see that the invited referee joins"
    if record.standing.next_step != "referee" or "referee" in record.members:
        return "give results"
    return "accept or decline the nominated referee" if record.nomination else "nominate a referee"


def moment(at: datetime) -> str:
    return f"{at:%Y-%m-%d %H:%M} UTC"


def the(roles: Iterable[str]) -> str:
    return listed(f"the {role}" for role in roles)


def is_turn_of(record: Record, role: Role) -> bool:
    waiting = waiting_for(record)
    return role in waiting or (record.one_sided and bool(waiting))


def expectation(record: Record) -> str:
    """What should happen next, and by when."""
    if record.is_over:
        return f"The dispute is over: it was {record.status}."
    return " ".join([_next_step(record), *_of_empty_seats(record), *_of_the_deadline(record)])


def _next_step(record: Record) -> str:
    phase, standing = phase_of(record), record.standing
    if phase == "proposed":
        [role] = owing(record)
        return f"The {role} must {task_of(record, role)}."
    text = standing.explanation
    if record.nomination:
        by, referee = record.nomination
        text = f"The {OTHER[by]} must accept or decline {referee.name} as referee."
    elif phase == "choosing_referee":
        owed = owing(record)
        text += " Either party may nominate one." if len(owed) > 1 else f" The {owed[0]} must nominate one."
    elif standing.next_step != "referee" and (done := list(record.rounds[-1].entries)):
        text += f" {capitalised(the(done))} has done so."
    if record.offer:
        text += f" The {record.offer.data['side']} has proposed a settlement."
    return text


def _of_empty_seats(record: Record) -> Iterator[str]:
    for _, member in record.seats():
        if member.invitation in record.revoked:
            yield f"The invitation to {member.name} was revoked."
        elif member.invitation and member.id is None:
            yield f"{member.name} is invited, and has not joined yet."


def _of_the_deadline(record: Record) -> Iterator[str]:
    if not (record.respond_by and answerable(record)):
        return
    if not in_default(record):
        yield f"The deadline is {moment(record.respond_by)}."
        asked_party = OTHER[record.nomination[0]] if record.nomination else None
        if (
            asked_party
            and "referee" not in record.members
            and record.refusals[asked_party] == MOST_REFUSALS - 1
        ):
            yield f"If the {asked_party} declines again, it can be named as in default. It may nominate another."
    elif record.is_deadlocked:
        yield "The choice of a referee is deadlocked, so the dispute can be ended as lapsed."
    else:
        yield f"The deadline of {moment(record.respond_by)} has passed, so it can be ended as lapsed."
    if asked := record.time_request:
        yield f"The {asked.data['side']} has asked for {counted(asked.data['days'], 'more day')}."


def require_turn(record: Record, role: Role, action: Action) -> None:
    allowed = actions_of(record, role)
    if action not in allowed:
        why = expectation(record)
        if action in ("lapse", "extend") and not record.response_days:
            why = "It was opened without `response_days`, so it has no deadlines."
        elif action == "withdraw" and role == record.opener and not record.is_over:
            why = (
                "With deadlines, a dispute cannot be withdrawn once results are shown or a referee is agreed."
            )
        yours = f" You may: {', '.join(allowed)}." if allowed else ""
        raise conflict("out_of_turn", f"The {role} cannot {action.replace('_', ' ')} now. {why}{yours}")
