"""Who may do what, and when. Whatever this table does not allow is refused."""

from typing import Literal

from app.disputes.record import OTHER, Record
from app.disputes.schemas import Action
from app.engine.notes import capitalised, listed
from app.engine.procedures.case import PARTIES, Role
from app.platform.problems import conflict

Phase = Literal[
    "proposed", "testing", "choosing_referee", "referee_nominated", "refereeing", "recording", "over"
]
Hat = Literal["opener", "counterparty", "party", "referee", "asked_about_referee", "party_to_an_offer"]

_ENDINGS: dict[Action, set[Hat]] = {
    "concede": {"party"},
    "withdraw": {"opener"},
    "settle": {"party"},
    "decline_settlement": {"party_to_an_offer"},
}
_TURNS: dict[Phase, dict[Action, set[Hat]]] = {
    "proposed": {"accept": {"counterparty"}, "decline": {"counterparty"}, "withdraw": {"opener"}},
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
    return hats


def actions_of(record: Record, role: Role) -> list[Action]:
    hats = _hats(record, role)
    return [action for action, allowed in _TURNS[phase_of(record)].items() if hats & allowed]


def waiting_for(record: Record) -> list[Role]:
    phase = phase_of(record)
    waiting: list[Role] = []
    if phase == "proposed":
        waiting = [OTHER[record.opener]]
    elif phase == "choosing_referee":
        waiting = list(PARTIES)
    elif record.nomination:
        waiting = [OTHER[record.nomination[0]]]
    elif phase != "over":
        testing = record.standing.next_step != "referee"
        waiting = (
            [role for role in PARTIES if role not in record.rounds[-1].entries] if testing else ["referee"]
        )
    if phase != "over" and record.offer:
        waiting.append(OTHER[record.offer.data["side"]])
    return list(dict.fromkeys(waiting))


def is_turn_of(record: Record, role: Role) -> bool:
    waiting = waiting_for(record)
    return role in waiting or (record.one_sided and bool(waiting))


def expectation(record: Record) -> str:
    """What should happen next, in a sentence or two."""
    phase, standing = phase_of(record), record.standing
    if phase == "over":
        return f"The dispute is over: it was {record.status}."
    if phase == "proposed":
        return f"The {OTHER[record.opener]} must accept or decline the terms."
    text = standing.explanation
    if record.nomination:
        by, referee = record.nomination
        text = f"The {OTHER[by]} must accept or decline {referee.name} as referee."
    elif phase == "choosing_referee":
        text += " Either party may nominate one."
    elif standing.next_step != "referee" and (done := list(record.rounds[-1].entries)):
        text += f" {capitalised(listed(f'the {role}' for role in done))} has done so."
    if record.offer:
        text += f" The {record.offer.data['side']} has proposed a settlement."
    return text


def require_turn(record: Record, role: Role, action: Action) -> None:
    allowed = actions_of(record, role)
    if action not in allowed:
        yours = f" You may: {', '.join(allowed)}." if allowed else ""
        raise conflict(
            "out_of_turn", f"The {role} cannot {action.replace('_', ' ')} now. {expectation(record)}{yours}"
        )
