from datetime import date, datetime
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from app.disputes.assessments import AgreedTerms, DisputeTerms, ProcedureTerms, Standing, Values
from app.engine.notes import Caveat
from app.engine.procedures.case import Role, Stage
from app.engine.zones import Party
from app.platform.errors import InvalidValue
from app.platform.fields import Answer, Day, Model, Prose, Text
from app.proficiency.schemas import TrackRecord

Status = Literal["proposed", "open", "decided", "declined", "withdrawn", "conceded", "settled"]
Action = Literal[
    "accept",
    "decline",
    "submit_results",
    "nominate_referee",
    "accept_referee",
    "decline_referee",
    "concede",
    "withdraw",
    "settle",
    "decline_settlement",
]


class Paperwork(Model):
    """The facts that disputes are lost on. What is given is checked; nothing here changes the verdict."""

    vessel: Text | None = None
    port: Text | None = None
    delivery_note: Text | None = Field(None, description="The bunker delivery note's number.")
    delivery_date: Day | None = None
    notice_date: Day | None = Field(
        None, description="When the claim was notified. The day opened if left out."
    )
    notice_days: int = Field(30, ge=1, le=365, description="The contract's time bar, from delivery.")
    delivery_note_seals: Annotated[tuple[Text, ...], Field(max_length=20)] = ()
    binding_sample: Text | None = Field(None, description="The sample that the contract makes binding.")
    reference_method: Text | None = Field(None, description="The characteristic's usual one if left out.")


class FromReport(ProcedureTerms):
    """A finding of one of your stored reports. Its limits, method and results are taken over."""

    report: Text = Field(description="The report's id.")
    characteristic: Text


class NewDispute(Model):
    terms: DisputeTerms | None = None
    finding: FromReport | None = Field(None, description="In place of `terms`.")
    role: Party = Field(description="Yours.")
    counterparty: Text | None = Field(
        None, description="An organisation's id. Without one, you record every side."
    )
    counterparty_name: Text | None = Field(None, description="Who the other side is, if not on the service.")
    paperwork: Paperwork = Paperwork()

    @model_validator(mode="after")
    def _has_one_source_of_terms(self) -> Self:
        if (self.terms is None) == (self.finding is None):
            raise InvalidValue("missing_field", "Give either `terms` or `finding`.", "/terms")
        if len({self.terms and self.terms.date, self.paperwork.delivery_date} - {None}) > 1:
            raise InvalidValue(
                "invalid_date", "This and `paperwork.delivery_date` are the same day.", "/terms/date"
            )
        if self.counterparty and self.counterparty_name:
            raise InvalidValue(
                "invalid_value", "A `counterparty` goes by its own name.", "/counterparty_name"
            )
        return self


class ResultParticulars(Model):
    laboratory: Text | None = None
    accredited: bool | None = Field(None, description="Whether the laboratory is accredited for the method.")
    method: Text | None = Field(None, description="The method that was run.")
    sample: Text | None = Field(None, description="Which sample was tested.")
    seal_number: Text | None = None


class NewResults(ResultParticulars):
    values: Values = Field(
        min_length=1, description="In the unit of the terms: `0.52`, `>70` or `unfilterable`."
    )
    side: Role | None = Field(None, description="Only in a one-sided record: whose results these are.")
    round: int | None = Field(
        None, ge=1, le=10, description="If given, refused unless this round is the open one."
    )


class Nomination(Model):
    organisation: Text = Field(description="The id of a laboratory that is neither party.")


class Remark(Model):
    note: Prose | None = None


class Concession(Remark):
    side: Party | None = Field(None, description="Only in a one-sided record: who concedes.")


class Submission(Answer):
    """One laboratory's results in one round."""

    submitted_at: datetime
    corrections: int
    sealed: bool = Field(description="If so, you cannot see them yet.")
    values: list[str] | None
    particulars: ResultParticulars | None
    warnings: list[Caveat]


class DisputeRound(Answer):
    number: int
    stage: Stage
    supplier: Submission | None
    recipient: Submission | None


class Participant(Answer):
    role: Role
    organisation: str | None = Field(description="Null if not on the service.")
    name: str | None
    confirmed: bool = Field(description="False for a counterparty or referee that has not been agreed yet.")
    track_record: TrackRecord | None = Field(None, description="Its scores in rounds, if it discloses them.")


class Settlement(Answer):
    proposed_by: Party
    note: str | None


class Dispute(Standing):
    """A dispute as you may see it."""

    id: str
    status: Status
    your_role: Role
    your_turn: bool
    waiting_for: list[Role]
    your_actions: list[Action] = Field(description="What you may do now.")
    one_sided: bool = Field(description="One party entered everything, and the other has confirmed nothing.")
    opened_by: Party
    participants: list[Participant]
    terms: AgreedTerms
    paperwork: Paperwork
    notice_deadline: date | None
    report: str | None = Field(
        description="The stored report that it was opened from. Only the opener sees it."
    )
    rounds: list[DisputeRound]
    referee_results: Submission | None
    settlement: Settlement | None
    created_at: datetime
    updated_at: datetime
    latest_hash: str = Field(description="Note it: it pins the whole record up to now.")
