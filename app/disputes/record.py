"""A dispute's state, read from its events. Nothing is recalculated here, so a record reads the same for ever."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime

from app.disputes.assessments import AgreedTerms, Standing
from app.disputes.schemas import Paperwork, Status
from app.disputes.values import read_value
from app.engine.procedures.case import PARTIES, Evidence, Results, Role, Stage
from app.engine.zones import Party
from app.platform.tables import Json

OTHER: dict[Party, Party] = {"supplier": "recipient", "recipient": "supplier"}
_STATUS_AFTER: dict[str, Status] = {
    "accepted": "open",
    "declined": "declined",
    "withdrawn": "withdrawn",
    "conceded": "conceded",
    "settled": "settled",
    "decided": "decided",
}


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


@dataclass(frozen=True)
class Entry:
    """One laboratory's latest results in a round."""

    latest: Happening
    corrections: int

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
        self.one_sided = self.members[OTHER[self.opener]].id is None
        self.terms = AgreedTerms.model_validate(data["terms"])
        self.paperwork = Paperwork.model_validate(data["paperwork"])
        self.report: str | None = (opened.private or {}).get("report")
        self.status: Status = "open" if self.one_sided else "proposed"
        self.accepted = False
        self.rounds: list[Round] = []
        self.referee_entry: Entry | None = None
        self.nomination: tuple[Party, Member] | None = None
        self.offer: Happening | None = None
        self.ending: Happening | None = None
        self._stand(data["standing"])
        for each in rest:
            self.apply(each)

    def apply(self, event: Happening) -> None:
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
                entries[data["side"]] = Entry(event, earlier.corrections + 1 if earlier else 0)
            case "round_closed" | "decided":
                self._stand((event.private or {})["standing"])
                self.offer = self.nomination = None  # an offer does not outlive the facts that it was made on
            case "referee_nominated":
                self.nomination = data["side"], Member(**data["referee"])
            case "referee_accepted":
                self.members["referee"], self.nomination = Member(**data["referee"]), None
            case "referee_declined":
                self.nomination = None
            case "referee_stood_down":
                del self.members["referee"]
            case "settlement_proposed":
                self.offer = event
            case "settlement_declined":
                self.offer = None
            case "declined" | "withdrawn" | "conceded" | "settled":
                self.ending, self.nomination = event, None
                self.offer = self.offer if event.type == "settled" else None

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
