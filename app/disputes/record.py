"""A dispute's state, read from its events. Nothing is recalculated here, so a record reads the same for ever."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field, replace
from datetime import date, datetime, timedelta
from typing import Any

from app.disputes.assessments import AgreedTerms, Standing
from app.disputes.schemas import Paperwork, Status
from app.disputes.values import read_value
from app.engine.procedures.case import PARTIES, Evidence, Results, Role, Stage
from app.engine.zones import Party
from app.platform.clock import now
from app.platform.tables import Json

OTHER: dict[Party, Party] = {"supplier": "recipient", "recipient": "supplier"}
_STATUS_AFTER: dict[str, Status] = {
    "accepted": "open",
    "declined": "declined",
    "withdrawn": "withdrawn",
    "conceded": "conceded",
    "settled": "settled",
    "decided": "decided",
    "lapsed": "lapsed",
}
MOST_REFUSALS = 3
"""With deadlines, a party's third refusal of a referee is a deadlock, and so is the third to stand down [ours]."""
_NEW_TURN = ("accepted", "round_closed", "referee_accepted")
_NEW_TURN_WITHOUT_A_REFEREE = ("referee_nominated", "referee_declined", "referee_stood_down")


@dataclass(frozen=True)
class Happening:
    """An event without its chaining. Everyone in the dispute sees `data`; `private` has its own rules."""

    type: str
    data: Json = field(default_factory=dict)
    private: Json | None = None
    at: datetime | None = None


@dataclass(frozen=True)
class Member:
    id: str | None
    name: str | None
    invitation: str | None = None
    invited_by: Party | None = None

    def as_data(self) -> Json:
        return asdict(self) if self.invitation else {"id": self.id, "name": self.name}


@dataclass(frozen=True)
class Entry:
    """One laboratory's latest results in a round."""

    latest: Happening
    corrections: int
    first_at: datetime | None = None

    @property
    def values(self) -> Results:
        return tuple(map(read_value, (self.latest.private or {})["values"]))


@dataclass
class Round:
    stage: Stage
    entries: dict[Role, Entry] = field(default_factory=dict)

    @property
    def complete(self) -> bool:
        return len(self.entries) == len(PARTIES)


class Record:
    def __init__(self, happenings: Iterable[Happening]) -> None:
        opened, *rest = happenings
        data = opened.data
        self.opener: Party = data["role"]
        self.members: dict[Role, Member] = {role: Member(**data[role]) for role in PARTIES}
        other = self.members[OTHER[self.opener]]
        self.one_sided = other.id is None and other.invitation is None
        self.terms = AgreedTerms.model_validate(data["terms"])
        self.paperwork = Paperwork.model_validate(data["paperwork"])
        self.report: str | None = (opened.private or {}).get("report")
        self.claim: str | None = (opened.private or {}).get("claim")
        self.opened_on: date = (opened.at or now()).date()
        self.assumed: list[str] = data["assumed"] if "assumed" in data else self._assumed_by_0_1_0()
        self.status: Status = "open" if self.one_sided else "proposed"
        self.accepted = False
        self.rounds: list[Round] = []
        self.referee_entry: Entry | None = None
        self.nomination: tuple[Party, Member] | None = None
        self.offer: Happening | None = None
        self.ending: Happening | None = None
        self.joinings: dict[str, Happening] = {}
        self.revoked: set[str] = set()
        """Both by invitation."""
        self.response_days: int | None = data.get("response_days")
        self.respond_by: datetime | None = None
        self.turn = 0
        self.time_request: Happening | None = None
        self.refusals: Counter[Role] = Counter()
        self.must_nominate: Party | None = None
        self.has_had_referee = False
        self.is_deadlocked = False
        self._begin_turn(opened)
        self._stand(data["standing"])
        for each in rest:
            self.apply(each)

    def _assumed_by_0_1_0(self) -> list[str]:
        """That release wrote its defaults as if they had been given."""
        defaults = {"notice_date": self.opened_on, "notice_days": Paperwork().notice_days}
        return [name for name, default in defaults.items() if getattr(self.paperwork, name) == default]

    def apply(self, event: Happening) -> None:
        was_deadlocked = self.is_deadlocked
        self._count_refusal(event)
        self._change_state(event)
        self._change_seats(event)
        self._check_deadlock(event)
        self._keep_time(event, was_deadlocked)

    def _change_state(self, event: Happening) -> None:
        data = event.data
        self.status = _STATUS_AFTER.get(event.type, self.status)
        match event.type:
            case "accepted":
                self.accepted = True
            case "results_submitted" | "results_corrected" if data["side"] == "referee":
                self.referee_entry = Entry(event, 0)
            case "results_submitted" | "results_corrected":
                entries = self.rounds[-1].entries
                earlier = entries.get(data["side"])
                entries[data["side"]] = (
                    Entry(event, earlier.corrections + 1, earlier.first_at)
                    if earlier
                    else Entry(event, 0, event.at)
                )
            case "notice_recorded":
                day = data["date"] and date.fromisoformat(data["date"])
                self.paperwork = self.paperwork.model_copy(update={"notice_date": day})
                others = [name for name in self.assumed if name != "notice_date"]
                self.assumed = others if day else ["notice_date", *others]
            case "round_closed" | "decided":
                self._stand((event.private or {})["standing"])
                self.offer = self.nomination = None  # an offer does not outlive the facts that it was made on
            case "settlement_proposed":
                self.offer = event
            case "settlement_declined":
                self.offer = None
            case "declined" | "withdrawn" | "conceded" | "settled" | "lapsed":
                self.ending, self.nomination = event, None
                self.offer = self.offer if event.type == "settled" else None

    def _change_seats(self, event: Happening) -> None:
        data = event.data
        match event.type:
            case "referee_nominated":
                self.nomination, self.must_nominate = (data["side"], Member(**data["referee"])), None
            case "referee_accepted":
                self.members["referee"], self.nomination = Member(**data["referee"]), None
                self.has_had_referee = True
            case "referee_declined":
                self.nomination, self.must_nominate = None, data["side"]
            case "referee_stood_down":
                del self.members["referee"]
                self.must_nominate = None
            case "joined":
                self.joinings[data["invitation"]] = event
                self._reseat(data["invitation"], id=data["organisation"], name=data["name"])
            case "reinvited":
                self._reseat(data["replaces"], invitation=data["invitation"])
            case "invitation_revoked":
                self.revoked.add(data["invitation"])
                if self.nomination and self.nomination[1].invitation == data["invitation"]:
                    self.nomination, self.must_nominate = None, data["side"]
                elif data["role"] == "referee":
                    del self.members["referee"]
                    self.must_nominate = data["side"]

    def _reseat(self, held: str, /, **changes: Any) -> None:
        def changed(member: Member) -> Member:
            return replace(member, **changes) if member.invitation == held else member

        self.members = {role: changed(member) for role, member in self.members.items()}
        self.nomination = self.nomination and (self.nomination[0], changed(self.nomination[1]))

    def _count_refusal(self, event: Happening) -> None:
        """To nominate another is to refuse. Refusing to replace a seated referee holds nothing up."""
        refuses = event.type == "referee_declined" or (event.type == "referee_nominated" and self.nomination)
        unseats = event.type == "referee_stood_down" or _revokes_a_referee(event)
        if unseats or (refuses and "referee" not in self.members):
            self.refusals[event.data["side"]] += 1

    def _keep_time(self, event: Happening, was_deadlocked: bool) -> None:
        """Only a step forward begins a turn, so that corrections, offers and requests gain no time."""
        if self.is_over:
            self.time_request = None
        elif event.type == "time_requested":
            self.time_request = event
        elif event.type == "time_extended":
            self.respond_by, self.time_request = datetime.fromisoformat(event.data["until"]), None
        elif self.is_deadlocked:
            self.respond_by = self.respond_by if was_deadlocked else event.at
        elif (
            event.type in _NEW_TURN
            or (_moves_the_choice(event) and "referee" not in self.members)
            or (event.type == "reinvited" and event.data["role"] != "referee")
        ):
            self._begin_turn(event)

    def _begin_turn(self, event: Happening) -> None:
        self.turn, self.time_request = self.turn + 1, None
        if self.response_days:
            self.respond_by = (event.at or now()) + timedelta(self.response_days)

    def _check_deadlock(self, event: Happening) -> None:
        """A third refusal that nominates another is first answered, so that no party is named unheard."""
        if "referee" in self.members or self.response_days is None:
            self.is_deadlocked = False
        elif max(self.refusals.values(), default=0) >= MOST_REFUSALS and _moves_the_choice(event):
            is_last_offer = (
                event.type == "referee_nominated" and self.refusals[event.data["side"]] == MOST_REFUSALS
            )
            self.is_deadlocked = self.is_deadlocked or not is_last_offer

    def seats(self) -> list[tuple[Role, Member]]:
        """The members, and last a referee that is only nominated."""
        nominee: list[tuple[Role, Member]] = [("referee", self.nomination[1])] if self.nomination else []
        return [*self.members.items(), *nominee]

    def empty_seat(self, inviter: Role) -> tuple[Role, Member] | None:
        """The latest seat that a party has invited someone to, who has not joined."""
        empty = [(role, e) for role, e in self.seats() if e.invited_by == inviter and e.id is None]
        return empty[-1] if empty else None

    def _stand(self, standing: Json) -> None:
        self.standing = Standing.model_validate(standing)
        if self.standing.next_step not in (None, "referee"):
            self.rounds.append(Round(self.standing.next_step))

    @property
    def is_over(self) -> bool:
        return self.status not in ("proposed", "open")

    def role_of(self, organisation: str) -> Role | None:
        return next((role for role, member in self.members.items() if member.id == organisation), None)

    def evidence_with(self, side: Role, values: Results) -> Evidence:
        """The closed rounds, and these results alone in the open one."""
        closed = [
            {role: entry.values for role, entry in each.entries.items()}
            for each in self.rounds
            if each.complete
        ]
        return Evidence(closed, values) if side == "referee" else Evidence([*closed, {side: values}])

    def evidence(self) -> Evidence:
        rounds = [{role: entry.values for role, entry in each.entries.items()} for each in self.rounds]
        return Evidence(rounds, self.referee_entry.values if self.referee_entry else ())

    def may_read(self, role: Role, event: Happening) -> bool:
        """Whether an event's private part is open to a member. Every view of a dispute asks here."""
        if event.type == "opened":
            return role == self.opener
        if self.one_sided:
            return True
        if role == "referee" and self.referee_entry is None:
            return False
        if event.type in ("results_submitted", "results_corrected") and event.data["side"] != "referee":
            number: int = event.data["round"]
            return role == event.data["side"] or self.rounds[number - 1].complete
        return True


def _moves_the_choice(event: Happening) -> bool:
    return event.type in _NEW_TURN_WITHOUT_A_REFEREE or _revokes_a_referee(event)


def _revokes_a_referee(event: Happening) -> bool:
    return event.type == "invitation_revoked" and event.data["role"] == "referee"
