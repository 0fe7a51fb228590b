"""Erasing an organisation. A dispute or a round that it shares with another stays whole."""

from collections.abc import Collection

from sqlalchemy import ColumnElement, Select, delete, select, update
from sqlalchemy.orm import Session

from app.accounts.keys import once_known_everywhere
from app.accounts.tables import OPERATOR, AnswerRow, KeyRow, OrganisationRow
from app.catalogue.tables import EntryRow
from app.claims.tables import ClaimRow
from app.contract_terms.tables import TermsRow
from app.disputes.tables import DisputeRow, InvitationRow, MemberRow
from app.events.tables import DeliveryRow, EventRow, RecipientRow, WebhookRow
from app.events.types import ON_REQUEST
from app.intake.mappings.tables import MappingRow
from app.mail.tables import MailRow
from app.platform.clock import now
from app.platform.database import Database, take_turn
from app.platform.problems import conflict, not_found
from app.proficiency.tables import AnalysisRow, DisclosureRow, LaboratoryRow, RoundRow
from app.reports.removal import remove_in_stages
from app.reports.service import LINKS, hold_reports
from app.reports.tables import FileRow, HiddenImportRow, ImportRow, ReportRow

__all__ = ["erase"]

_NAME = "An erased organisation"
_ITS_ALONE = (AnswerRow, ClaimRow, DisclosureRow, FileRow, HiddenImportRow, ImportRow, MappingRow, TermsRow)
_AT_A_TIME = 2000


def erase(database: Database, id: str) -> None:
    """Its keys go first. If this is cut off, asking again finishes it."""
    with database.writing() as session:
        _lock_out(session, id)
    once_known_everywhere(None)
    with database.writing() as session:
        hold_reports(session, id)
        reports = select(ReportRow.id).filter_by(organisation_id=id)
        for link in LINKS:
            session.execute(delete(link).where(link.report_id.in_(reports)))
    remove_in_stages(database, id)
    with database.writing() as session:
        for table in _ITS_ALONE:
            session.execute(delete(table).filter_by(organisation_id=id))
        # The operator's kept answer, from adding it.
        session.execute(update(AnswerRow).filter_by(subject=id).values(body=""))
        session.execute(delete(EntryRow).filter_by(owner=id))
        session.execute(delete(MailRow).filter_by(organisation_id=id))
        _erase_disputes(session, id)
        _erase_rounds(session, id)
    while True:
        with database.writing() as session:
            if not _erase_some_events(session, id):
                return


def _lock_out(session: Session, id: str) -> None:
    if id in (OPERATOR, "me"):
        raise conflict("operator_key", "The operator cannot be erased. Name an organisation by its id.")
    row = session.get(OrganisationRow, id)
    if row is None:
        raise not_found("organisation")
    take_turn(session, "events")  # so that no event is queued for its webhooks meanwhile
    row.erased_at, row.email = row.erased_at or now(), None
    if not session.scalar(
        select(RoundRow.id).where(RoundRow.organiser_id == id, _round_is_shared()).limit(1)
    ):
        row.name = _NAME  # a dispute holds its parties' names itself, but a round's certificates do not
    session.execute(delete(KeyRow).filter_by(organisation_id=id))
    webhooks = select(WebhookRow.id).filter_by(organisation_id=id)
    session.execute(delete(DeliveryRow).where(DeliveryRow.webhook_id.in_(webhooks)))
    _erase_chains(session, session.scalars(webhooks).all())
    session.execute(delete(WebhookRow).filter_by(organisation_id=id))


def _living() -> Select[str]:
    return select(OrganisationRow.id).where(OrganisationRow.erased_at.is_(None))


def _round_is_shared() -> ColumnElement[bool]:
    enrolled = select(LaboratoryRow.round_id).where(LaboratoryRow.organisation_id.in_(_living()))
    return RoundRow.id.in_(enrolled) | RoundRow.organiser_id.in_(_living())


def _erase_disputes(session: Session, id: str) -> None:
    """Those that nobody else can see."""
    its = select(MemberRow.dispute_number).filter_by(organisation_id=id)
    shared = select(MemberRow.dispute_number).where(MemberRow.organisation_id.in_(_living()))
    alone = dict(
        session.execute(
            select(DisputeRow.number, DisputeRow.id).where(
                DisputeRow.number.in_(its), DisputeRow.number.not_in(shared)
            )
        ).all()
    )
    session.execute(delete(MemberRow).where(MemberRow.dispute_number.in_(alone)))
    session.execute(delete(InvitationRow).where(InvitationRow.dispute_id.in_(alone.values())))
    session.execute(delete(DisputeRow).where(DisputeRow.number.in_(alone)))
    _erase_chains(session, alone.values())


def _erase_rounds(session: Session, id: str) -> None:
    """Those that nobody else can see."""
    its = RoundRow.id.in_(select(LaboratoryRow.round_id).filter_by(organisation_id=id)) | (
        RoundRow.organiser_id == id
    )
    alone = session.scalars(select(RoundRow.id).where(its, ~_round_is_shared())).all()
    for table in (AnalysisRow, LaboratoryRow):
        session.execute(delete(table).where(table.round_id.in_(alone)))
    session.execute(delete(RoundRow).where(RoundRow.id.in_(alone)))
    _erase_chains(session, alone)


def _erase_chains(session: Session, subjects: Collection[str]) -> None:
    numbers = select(EventRow.number).where(EventRow.subject.in_(subjects))
    for table in (DeliveryRow, RecipientRow):
        session.execute(delete(table).where(table.event_number.in_(numbers)))
    session.execute(delete(EventRow).where(EventRow.subject.in_(subjects)))


def _erase_some_events(session: Session, id: str) -> bool:
    """Empty a part of its feed. The events of its reports and claims were in no other."""
    some = select(RecipientRow.event_number).filter_by(organisation_id=id).limit(_AT_A_TIME)
    numbers = session.scalars(some).all()
    session.execute(
        delete(RecipientRow).filter_by(organisation_id=id).where(RecipientRow.event_number.in_(numbers))
    )
    session.execute(delete(EventRow).where(EventRow.number.in_(numbers), EventRow.type.in_(ON_REQUEST)))
    return bool(numbers)
