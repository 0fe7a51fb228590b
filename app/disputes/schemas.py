from datetime import date, datetime
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from app.contract_terms.schemas import Days
from app.disputes.assessments import AgreedTerms, DisputeTerms, ProcedureTerms, Standing, Values
from app.engine.notes import Caveat
from app.engine.procedures.case import Role, Stage
from app.engine.zones import Party
from app.platform.errors import InvalidValue
from app.platform.fields import Answer, Day, Email, Model, Prose, Text
from app.platform.openapi import added_values
from app.platform.problems import invalid
from app.proficiency.schemas import TrackRecord

Status = Literal["proposed", "open", "decided", "declined", "withdrawn", "conceded", "settled", "lapsed"]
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
    "extend",
    "lapse",
    "reinvite",
    "revoke_invitation",
]
_ADDED_ACTIONS = added_values("extend", "lapse", "reinvite", "revoke_invitation")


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


class Invitee(Model):
    """Someone with no account, who joins by a link."""

    name: Text
    email: Email | None = Field(None, description="If the service sends e-mail, a link goes there too.")


class OtherSide(Model):
    """Who a dispute is with, and how long each side has to answer."""

    counterparty: Text | None = Field(None, description="An organisation's id.")
    invite: Invitee | None = Field(None, description="In place of `counterparty`.")
    response_days: Days | None = Field(None, description="The days for each turn. After them it can lapse.")

    @model_validator(mode="after")
    def _is_one_party(self) -> Self:
        if self.counterparty and self.invite:
            raise InvalidValue("invalid_value", "Give either `counterparty` or `invite`.", "/invite")
        return self

    @property
    def is_named(self) -> bool:
        return bool(self.counterparty or self.invite)

    def require_named(self) -> None:
        if not self.is_named:
            detail = "Name the other side: give its id as `counterparty`, or `invite` it by name."
            raise invalid("missing_field", "/counterparty", detail)


class NewDispute(OtherSide):
    terms: DisputeTerms | None = None
    finding: FromReport | None = Field(None, description="In place of `terms`.")
    role: Party = Field(description="Yours.")
    counterparty: Text | None = Field(
        None, description="An organisation's id. With neither this nor `invite`, you record every side."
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
        if self.response_days and not self.is_named:
            detail = "A one-sided record has no deadlines. Give `counterparty` or `invite`."
            raise InvalidValue("invalid_value", detail, "/response_days")
        if self.is_named and self.counterparty_name:
            raise InvalidValue("invalid_value", "This is only for a one-sided record.", "/counterparty_name")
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
    organisation: Text | None = Field(None, description="The id of a laboratory that is neither party.")
    invite: Invitee | None = Field(None, description="In place of `organisation`.")


class MoreTime(Model):
    days: Days = Field(description="Added to `respond_by`, or to now if that has passed.")


class Reinvitation(Model):
    email: Email | None = Field(None, description="The same as before if left out.")


class Redemption(Model):
    token: Text = Field(description="From the invitation: the last part of its link.")


class Invitation(Answer):
    """A link that works once. Pass it on: only its hash is stored."""

    token: str | None = Field(description="Null in the answer to a retry: invite again for a new one.")
    url: str | None
    expires_at: datetime
    emailed: bool | None = Field(
        description="Whether the service sends a link too. A referee's goes once it is accepted."
    )


class InvitationPreview(Answer):
    """What an invitation is to."""

    role: Role
    name: str = Field(description="Who was invited.")
    invited_by: str
    about: str
    vessel: str | None
    expires_at: datetime
    respond_by: datetime | None


class Admission(Answer):
    key: str | None = Field(description="A guest's key, shown this once. Null if you joined with your own.")
    dispute: str
    role: Role
    organisation: str
    explanation: str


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
    came_in: str | None = Field(None, description="How it came in, and what that shows of who it is.")
    track_record: TrackRecord | None = Field(None, description="Its scores in rounds, if it discloses them.")


class Settlement(Answer):
    proposed_by: Party
    note: str | None


class TimeRequest(Answer):
    asked_by: Party
    days: int


class Dispute(Standing):
    """A dispute as you may see it."""

    id: str
    status: Status = Field(json_schema_extra=added_values("lapsed"))
    your_role: Role
    your_turn: bool
    waiting_for: list[Role]
    your_actions: list[Annotated[Action, Field(json_schema_extra=_ADDED_ACTIONS)]] = Field(
        description="What you may do now."
    )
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
    paperwork_assumed: list[str] = Field([], description="The fields of `paperwork` that nobody gave.")
    claim: str | None = Field(None, description="The claim that it was opened from. Only the opener sees it.")
    response_days: int | None = None
    respond_by: datetime | None = Field(None, description="After this, the party that waits can end it.")
    time_request: TimeRequest | None = None
    defaulted: list[Role] = Field([], description="Once it has lapsed: who did not take their turn.")
    invitation: Invitation | None = Field(None, description="Only in the answer that made it.")

    def without_secrets(self) -> Self:
        kept = self.invitation and self.invitation.model_copy(
            update={"token": None, "url": None, "emailed": None}
        )
        return self.model_copy(update={"invitation": kept})
