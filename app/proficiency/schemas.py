"""Stored rounds, and what follows from them."""

from datetime import UTC, datetime
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, AwareDatetime, Field, model_validator

from app.engine.interlaboratory.bias import Bias
from app.engine.interlaboratory.scores import Rating
from app.engine.notes import Caveat
from app.platform.errors import InvalidValue
from app.platform.fields import Answer, Model, Prose, Text
from app.proficiency.analysis_schemas import MOST_RESULTS, Analysis, LaboratoryResult, Measurement, Scoring

RoundStatus = Literal["open", "closed", "published", "cancelled"]


def _in_utc(moment: datetime) -> datetime:
    if not 1900 < moment.year < 3000:
        raise InvalidValue("invalid_date", "The year is out of range.")
    return moment.astimezone(UTC)


Deadline = Annotated[AwareDatetime, AfterValidator(_in_utc), Field(description="With its time zone.")]


class Sample(Scoring):
    """One sample, and how it is scored. Its assigned value and sigma are secret until publication."""

    name: Text
    characteristic: Text


class NewRound(Model):
    programme: Text = Field(description="Rounds of one programme are followed together.")
    name: Text
    deadline: Deadline
    samples: Annotated[tuple[Sample, ...], Field(min_length=1, max_length=20)]
    note: Prose | None = Field(None, description="Instructions, which every participant sees.")

    @model_validator(mode="after")
    def _samples_differ(self) -> Self:
        if len({each.name.casefold() for each in self.samples}) < len(self.samples):
            raise InvalidValue("duplicate_sample", "Each sample needs a name of its own.", "/samples")
        return self


class Enrolment(Model):
    organisation: Text | None = Field(None, description="The laboratory's id, if it has an account.")
    name: Text | None = Field(None, description="Otherwise its name, which only you see.")

    @model_validator(mode="after")
    def _names_one_laboratory(self) -> Self:
        if (self.organisation is None) == (self.name is None):
            raise InvalidValue("missing_field", "Give either `organisation` or `name`.", "/organisation")
        return self


class SampleResult(Measurement):
    sample: Text | None = Field(None, description="Its name. May be left out if the round has one.")


class OwnResults(Model):
    results: Annotated[tuple[SampleResult, ...], Field(min_length=1, max_length=20)]


class EnteredResult(SampleResult, LaboratoryResult):
    laboratory: Text = Field(description="Its name or its code. A new name is enrolled.")


class EnteredResults(Model):
    results: Annotated[tuple[EnteredResult, ...], Field(min_length=1, max_length=MOST_RESULTS)]


class NewDeadline(Model):
    deadline: Deadline


class Publication(Model):
    early: bool = Field(False, description="Publish though laboratories could still submit or correct.")


class HeldResult(Measurement):
    sample: str
    submitted_at: datetime
    corrections: int
    warnings: list[Caveat]


class Laboratory(Answer):
    """A participant, as it and the organiser see it."""

    id: str = Field(description="Its code.")
    code: str = Field(description="Drawn at random for this round.")
    organisation: str | None
    name: str
    results: list[HeldResult]


class Round(Answer):
    id: str
    programme: str
    name: str
    organiser: str
    organiser_name: str
    status: RoundStatus = Field(description="`closed`: past the deadline, and not yet published.")
    deadline: datetime
    published_at: datetime | None
    note: str | None
    samples: list[Sample]
    your_code: str | None


class Laboratories(Answer):
    items: list[Laboratory]


class SampleScores(Analysis):
    round: str
    sample: str
    provisional: bool = Field(description="Before publication, which only the organiser can see.")
    your_code: str | None


class SampleTrend(Answer):
    """One sample of one published round."""

    round: str
    name: str
    organiser_name: str
    deadline: datetime
    sample: str
    characteristic: str
    unit: str | None
    n: int
    standard_deviation: float | None
    robust_standard_deviation: float | None
    share_satisfactory: float | None
    share_beyond_one_sd: float | None


class PastScore(Answer):
    programme: str
    round: str = Field(description="Its name.")
    deadline: datetime
    organiser: str
    organiser_name: str
    self_organised: bool = Field(description="The laboratory ran this round itself, and knew the answer.")
    z: float | None
    rating: Rating | None


class TrackRecord(Answer):
    """A laboratory's scores for one characteristic in every published round, oldest first."""

    characteristic: str
    explanation: str
    bias: Bias | None
    scores: list[PastScore]


class NewDisclosure(Model):
    characteristic: Text


class Disclosure(Answer):
    id: str = Field(description="The characteristic's.")
    characteristic: str
