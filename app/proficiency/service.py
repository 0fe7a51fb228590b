"""Opening a round, and who may see it."""

from collections.abc import Sequence

from sqlalchemy import Select, or_, select
from sqlalchemy.orm import Session

from app.accounts.keys import Caller
from app.accounts.service import names_of
from app.catalogue.entries import Kind
from app.catalogue.index import Catalogue
from app.catalogue.own_entries import mark_used
from app.events import chain
from app.events.schemas import ChainCheck
from app.events.tables import EventRow
from app.platform.paging import Page, PageRequest
from app.platform.problems import Problem, conflict, invalid, not_found, quoted
from app.platform.tables import Json, new_id, now
from app.proficiency.measurand import Measurand, PinnedMethod
from app.proficiency.schemas import NewDeadline, NewRound, Round, RoundStatus, Sample
from app.proficiency.tables import LaboratoryRow, RoundRow
from app.spelling.keys import squash

_SECRET = dict.fromkeys(("assigned_value", "sigma_pt", "uncertainty_range", "precision", "bandwidth"))
_SECRET |= dict.fromkeys(("homogeneity", "stability", "reference_value"))
"""Each of these says, or hints, where the assigned value lies."""


def open_round(session: Session, caller: Caller, catalogue: Catalogue, request: NewRound) -> Round:
    definition: Json = request.model_dump(mode="json") | {"samples": []}
    for place, sample in enumerate(request.samples):
        try:
            definition = _with_sample(session, caller, catalogue, definition, sample)
        except Problem as problem:
            raise problem.under(f"/samples/{place}") from None
    row = RoundRow(
        id=new_id("rnd"),
        organiser_id=caller.id,
        programme_key=programme_key(request.programme),
        deadline=request.deadline,
        definition=definition,
    )
    session.add(row)
    record(session, caller, row, "opened", [], {"name": request.name})
    return views(session, caller, [row])[0]


def correct_sample(session: Session, caller: Caller, catalogue: Catalogue, id: str, sample: Sample) -> Round:
    """Results are held in a sample's unit, and by its conditions and questions, so only how it is scored can change."""
    row = to_organise(session, caller, id)
    before = sample_named(samples_of(row), sample.name, "/name")
    row.definition = _with_sample(
        session, caller, catalogue, row.definition, sample.model_copy(update={"name": before.name})
    )
    after = sample_named(samples_of(row), sample.name, "/name")
    for name in ("characteristic", "unit", "conditions", "questions"):
        if getattr(before, name) != getattr(after, name):
            raise conflict(
                "sample_is_set", f"A sample keeps its `{name}`. Cancel the round to change it.", f"/{name}"
            )
    record(session, caller, row, "sample_corrected", [], after.model_dump(mode="json"))
    return views(session, caller, [row])[0]


def _with_sample(
    session: Session, caller: Caller, catalogue: Catalogue, definition: Json, sample: Sample
) -> Json:
    """The method's equations are written in, so that no later version of it changes the scores."""
    measurand = Measurand(catalogue, sample)
    assert measurand.characteristic
    id, pinned = measurand.characteristic.id, measurand.pinned()
    used: list[tuple[Kind, str | None]] = [("characteristic", id)]
    used += [("method", each.method.id) for each in (pinned, *pinned.others)] if pinned else []
    mark_used(session, caller, catalogue.own.intersection(used))
    written = sample.model_copy(update={"characteristic": id, "unit": measurand.unit}).model_dump(mode="json")
    samples = {each["name"]: each for each in (*definition["samples"], written)}
    methods = definition.get("methods", {}) | {sample.name: pinned and pinned.model_dump(mode="json")}
    return definition | {"samples": list(samples.values()), "methods": methods}


def cancel(session: Session, caller: Caller, id: str) -> Round:
    row = to_organise(session, caller, id)
    row.cancelled_at = now()
    record(session, caller, row, "cancelled", members(session, row), {"name": row.definition["name"]})
    return views(session, caller, [row])[0]


def move_deadline(session: Session, caller: Caller, id: str, request: NewDeadline) -> Round:
    row = to_organise(session, caller, id)
    row.deadline = request.deadline
    record(session, caller, row, "deadline_moved", members(session, row), request.model_dump(mode="json"))
    return views(session, caller, [row])[0]


def get_round(session: Session, caller: Caller, id: str) -> Round:
    return views(session, caller, [find(session, caller, id)])[0]


def list_rounds(session: Session, caller: Caller, programme: str | None, paging: PageRequest) -> Page[Round]:
    rows, cursor = paging.of_rows(session, visible(caller, programme), RoundRow.number)
    return Page[Round](items=views(session, caller, rows), next_cursor=cursor)


def programme_key(name: str) -> str:
    return squash(name) or name


def visible(caller: Caller, programme: str | None = None) -> Select[RoundRow]:
    enrolled = select(LaboratoryRow.round_id).where(LaboratoryRow.organisation_id == caller.id)
    query = select(RoundRow).where(or_(RoundRow.organiser_id == caller.id, RoundRow.id.in_(enrolled)))
    return query.where(RoundRow.programme_key == programme_key(programme)) if programme else query


def find(session: Session, caller: Caller, id: str, lock: bool = False) -> RoundRow:
    query = visible(caller).where(RoundRow.id == id)
    row = session.scalar(query.with_for_update().execution_options(populate_existing=True) if lock else query)
    if row is None:
        raise not_found("round")
    return row


def to_change(session: Session, caller: Caller, id: str) -> RoundRow:
    """Locked, so that no result slips in while the round is being published."""
    row = find(session, caller, id, lock=True)
    if row.published_at:
        raise conflict("already_published", "This round is published, and nothing in it can change.")
    if row.cancelled_at:
        raise conflict("cancelled", "This round was cancelled, and nothing in it can change.")
    return row


def organised(session: Session, caller: Caller, id: str) -> RoundRow:
    row = find(session, caller, id)
    if row.organiser_id != caller.id:
        raise Problem(403, "organiser_only", "Only the round's organiser can do this.")
    return row


def to_organise(session: Session, caller: Caller, id: str) -> RoundRow:
    return to_change(session, caller, organised(session, caller, id).id)


def status_of(row: RoundRow) -> RoundStatus:
    if row.cancelled_at:
        return "cancelled"
    return "published" if row.published_at else "open" if now() <= row.deadline else "closed"


def samples_of(row: RoundRow) -> list[Sample]:
    return [Sample.model_validate(each) for each in row.definition["samples"]]


def method_of(row: RoundRow, sample: Sample) -> PinnedMethod | None:
    pinned = row.definition.get("methods", {}).get(sample.name)
    return PinnedMethod.model_validate(pinned) if pinned else None


def sample_named(samples: Sequence[Sample], name: str | None, pointer: str) -> Sample:
    found = [each for each in samples if name is None or each.name.casefold() == name.casefold()]
    if len(found) != 1:
        detail = "Name the sample." if name is None else f"The round has no sample {quoted(name)}."
        raise invalid("unknown_sample", pointer, detail, [each.name for each in samples])
    return found[0]


def members(session: Session, row: RoundRow) -> list[str]:
    return [
        id
        for id in session.scalars(
            select(LaboratoryRow.organisation_id).where(LaboratoryRow.round_id == row.id)
        )
        if id
    ]


def record(
    session: Session, caller: Caller, row: RoundRow, type: str, told: Sequence[str], private: Json
) -> None:
    """Every event has a salted private part, so its hash tells other participants nothing of who acted."""
    event = chain.append(
        session,
        row.id,
        f"round.{type}",
        caller.id,
        [row.organiser_id, *told],
        {"status": status_of(row)},
        private,
    )
    row.latest_hash = event.hash


def events_of(session: Session, caller: Caller, id: str) -> list[EventRow]:
    """Only the organiser's to read, since the events name the laboratories."""
    return chain.chains_of(session, [organised(session, caller, id).id])[id]


def verify_chain(session: Session, caller: Caller, id: str, noted_hash: str | None) -> ChainCheck:
    latest = organised(session, caller, id).latest_hash or ""
    return chain.verify(events_of(session, caller, id), latest, noted_hash)


def views(session: Session, caller: Caller, rows: Sequence[RoundRow]) -> list[Round]:
    names = names_of(session, [row.organiser_id for row in rows])
    mine = (LaboratoryRow.organisation_id == caller.id, LaboratoryRow.round_id.in_([row.id for row in rows]))
    codes = {each.round_id: each.code for each in session.scalars(select(LaboratoryRow).where(*mine))}
    return [
        Round(
            **{name: row.definition[name] for name in ("programme", "name", "note")},
            id=row.id,
            organiser=row.organiser_id,
            organiser_name=names[row.organiser_id],
            status=status_of(row),
            deadline=row.deadline,
            published_at=row.published_at,
            samples=[
                each if row.published_at or row.organiser_id == caller.id else each.model_copy(update=_SECRET)
                for each in samples_of(row)
            ],
            your_code=codes.get(row.id),
        )
        for row in rows
    ]
