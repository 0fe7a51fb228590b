"""Rounds over time: a programme's spread, a laboratory's record, and its consent to show that record."""

from collections import defaultdict
from statistics import fmean

from sqlalchemy import ColumnElement, and_, case, func, or_, select, true
from sqlalchemy.orm import Session, aliased

from app.accounts.keys import Caller
from app.accounts.service import names_of
from app.catalogue.index import Catalogue
from app.engine.interlaboratory.bias import Bias, persistent_bias
from app.engine.interlaboratory.scores import rating, to_one_decimal
from app.platform.database import take_turn
from app.platform.paging import Page, PageRequest
from app.platform.problems import not_found
from app.proficiency import service
from app.proficiency.schemas import Disclosure, NewDisclosure, PastScore, SampleTrend, TrackRecord
from app.proficiency.tables import AnalysisRow, DisclosureRow, LaboratoryRow, RoundRow

_CLOSED_AT = case((RoundRow.published_at < RoundRow.deadline, RoundRow.published_at), else_=RoundRow.deadline)
_IN_ORDER = (_CLOSED_AT, RoundRow.number)


def programme_trend(
    session: Session, caller: Caller, programme: str, organiser: str | None, paging: PageRequest
) -> Page[SampleTrend]:
    query = service.visible(caller, programme).add_columns(AnalysisRow).join(AnalysisRow)
    if organiser:
        query = query.where(RoundRow.organiser_id == organiser)
    rows, cursor = paging.of_listed(session.execute(query.order_by(*_IN_ORDER, AnalysisRow.sample)))
    names = names_of(session, [row.organiser_id for row, _ in rows])
    items = [
        SampleTrend(
            **analysis.trend,
            round=row.id,
            name=row.definition["name"],
            organiser_name=names[row.organiser_id],
            deadline=row.deadline,
            sample=analysis.sample,
        )
        for row, analysis in rows
    ]
    return Page(items=items, next_cursor=cursor)


def laboratory_trend(
    session: Session, caller: Caller, laboratory: str | None, paging: PageRequest
) -> Page[TrackRecord]:
    """The caller's own record; or, of another laboratory, what the caller's own rounds show."""
    which = [LaboratoryRow.organisation_id == caller.id]
    if laboratory:
        named = or_(
            LaboratoryRow.organisation_id == laboratory,
            func.lower(LaboratoryRow.name) == func.lower(laboratory),
        )
        which = [RoundRow.organiser_id == caller.id, named]
    items, cursor = paging.of_sorted(_records(session, *which).values(), key=lambda each: each.characteristic)
    return Page(items=items, next_cursor=cursor)


def disclosed_record(
    session: Session, viewer: str, organisation: str, characteristic: str
) -> TrackRecord | None:
    """With consent, every published round, so that a laboratory cannot pick those that flatter it.

    Rounds that the viewer only took part in are left out: there a score would give away the laboratory's code.
    """
    if session.get(DisclosureRow, (organisation, characteristic)) is None:
        return None
    viewers = aliased(LaboratoryRow)
    shared = and_(
        RoundRow.id.in_(select(viewers.round_id).where(viewers.organisation_id == viewer)),
        RoundRow.organiser_id != viewer,
    )
    its_own = LaboratoryRow.organisation_id == organisation
    record = _records(session, its_own, true() if viewer == organisation else ~shared).get(characteristic)
    record = record or TrackRecord(
        characteristic=characteristic, explanation="It has no score to show.", bias=None, scores=[]
    )
    if viewer != organisation:
        record.explanation += (
            " Any round that you took part in is left out, since it would reveal the laboratory's code."
        )
    return record


def _records(session: Session, *which: ColumnElement[bool]) -> dict[str, TrackRecord]:
    query = (
        select(RoundRow, LaboratoryRow).join(LaboratoryRow).where(LaboratoryRow.scores.is_not(None), *which)
    )
    rows = session.execute(query.order_by(*_IN_ORDER)).all()
    names = names_of(session, [row.organiser_id for row, _ in rows])
    scores: dict[str, list[PastScore]] = defaultdict(list)
    by_round: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    for row, laboratory in rows:
        held = laboratory.scores or {}
        for sample in (each for each in row.definition["samples"] if each["name"] in held):
            z = held[sample["name"]]
            past = PastScore(
                programme=row.definition["programme"],
                round=row.definition["name"],
                deadline=row.deadline,
                organiser=row.organiser_id,
                organiser_name=names[row.organiser_id],
                self_organised=row.organiser_id == laboratory.organisation_id,
                z=None if z is None else to_one_decimal(z),
                rating=rating(z),
            )
            scores[sample["characteristic"]].append(past)
            if z is not None and not past.self_organised:
                by_round[sample["characteristic"]][row.id].append(z)
    biases = {id: persistent_bias([fmean(each) for each in by_round[id].values()]) for id in scores}
    return {
        id: TrackRecord(
            characteristic=id, explanation=_explanation(found, biases[id]), bias=biases[id], scores=found
        )
        for id, found in scores.items()
    }


def _explanation(scores: list[PastScore], bias: Bias | None) -> str:
    text = (
        f"{sum(each.rating == 'satisfactory' for each in scores)} of {len(scores)} results were satisfactory."
    )
    if own := sum(each.self_organised for each in scores):
        text += f" {own} came from a round that the laboratory ran itself, which says nothing of bias."
    if bias:
        text += f" Its last {bias.rounds} rounds were all {bias.direction} (mean z {bias.mean_z}): a sign of bias."
    return text


def disclose(session: Session, caller: Caller, catalogue: Catalogue, request: NewDisclosure) -> Disclosure:
    id = catalogue.characteristic(request.characteristic, "/characteristic").id
    take_turn(session, f"disclosures {caller.id}")
    session.merge(DisclosureRow(organisation_id=caller.id, characteristic=id))
    return _disclosure(id)


def withhold(session: Session, caller: Caller, characteristic: str) -> Disclosure:
    row = session.get(DisclosureRow, (caller.id, characteristic))
    if row is None:
        raise not_found("disclosure")
    session.delete(row)
    return _disclosure(characteristic)


def list_disclosures(session: Session, caller: Caller, paging: PageRequest) -> Page[Disclosure]:
    query = select(DisclosureRow).where(DisclosureRow.organisation_id == caller.id)
    rows, cursor = paging.of_rows(session, query, DisclosureRow.characteristic, rising=True)
    return Page(items=[_disclosure(row.characteristic) for row in rows], next_cursor=cursor)


def _disclosure(characteristic: str) -> Disclosure:
    return Disclosure(id=characteristic, characteristic=characteristic)
