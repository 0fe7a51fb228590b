"""Deleting a report, undoing an import, and sweeping away what is hidden."""

import asyncio
import time
from collections.abc import Collection

from sqlalchemy import ColumnElement, delete, or_, select, update
from sqlalchemy.orm import Session

from app.accounts.keys import Caller
from app.accounts.writes import forget_answers
from app.platform.background import every
from app.platform.clock import now
from app.platform.database import Database
from app.platform.problems import conflict, not_found
from app.reports.finding import owned_by, row_of
from app.reports.service import hold_reports, tell
from app.reports.tables import (
    ClaimedRow,
    ContentRow,
    DisputedRow,
    FileRow,
    HiddenImportRow,
    ImportRow,
    ReportRow,
    TroubleRow,
)

__all__ = ["delete_report", "keep_sweeping", "remove_in_stages", "sweep", "undo_import"]

_SWEEP_SECONDS, _AT_A_TIME = 2, 500


def delete_report(session: Session, caller: Caller, id: str) -> None:
    """With its earlier versions."""
    hold_reports(session, caller.id)
    versions = [row_of(session, caller, id)]
    if later := versions[0].superseded_by:
        raise conflict(
            "already_superseded", f"This is an earlier version of {later}, and goes when that is deleted."
        )
    _refuse_if_built_on(session, ReportRow.id == id)
    while earlier := versions[-1].supersedes:
        versions.append(row_of(session, caller, earlier))
    ids = [each.id for each in versions]
    data = {"external_id": versions[0].external_id, "earlier_versions": ids[1:]}
    _remove(session, caller.id, ids)
    _forget_imports(session, caller)
    forget_answers(session, caller, ids)
    tell(session, caller, id, "deleted", data)


def undo_import(session: Session, caller: Caller, id: str) -> None:
    """Its reports are gone at once, and any that they amended count again."""
    hold_reports(session, caller.id)
    ours = owned_by(caller) & (ReportRow.import_id == id)
    if not session.scalar(select(ReportRow.id).where(ours).limit(1)):
        raise not_found("import, or it stored nothing that is still held")
    if amended := session.scalar(
        select(ReportRow.superseded_by).where(ours, ReportRow.superseded_by.is_not(None)).limit(1)
    ):
        detail = (
            f"One of its reports has been amended since, by {amended}. If an import did that, undo it first. "
            "Otherwise amend that report again: deleting it would take all its earlier versions with it."
        )
        raise conflict("already_superseded", detail)
    _refuse_if_built_on(session, ours)
    earlier = select(ReportRow.supersedes).where(ours).correlate(None)
    session.connection().execute(
        update(ReportRow).where(ReportRow.id.in_(earlier)).values(superseded_by=None)
    )
    session.add(HiddenImportRow(id=id, organisation_id=caller.id, held_until=None))
    _forget_imports(session, caller)
    forget_answers(session, caller, [id])
    tell(session, caller, id, "import_undone", {})


def _refuse_if_built_on(session: Session, which: ColumnElement[bool]) -> None:
    for what, link, id in (
        ("claim", ClaimedRow, ClaimedRow.claim_id),
        ("dispute", DisputedRow, DisputedRow.dispute_id),
    ):
        if found := session.execute(
            select(id, ReportRow.id).join_from(link, ReportRow).where(which).limit(1)
        ).first():
            raise conflict(
                "in_use", f"The {what} {found[0]} rests on report {found[1]}, so nothing was deleted."
            )


def _forget_imports(session: Session, caller: Caller) -> None:
    """Let every file be imported again, since any of them may have skipped what is now gone."""
    session.execute(delete(ImportRow).where(ImportRow.organisation_id == caller.id))


def _remove(session: Session, organisation: str, ids: Collection[str]) -> None:
    """An original file goes with the last report that was read from it."""
    connection = session.connection()
    for table in (TroubleRow, ContentRow):
        connection.execute(delete(table).where(table.report_id.in_(ids)))
    files = connection.scalars(
        delete(ReportRow).where(ReportRow.id.in_(ids)).returning(ReportRow.file_digest)
    ).all()
    for digest in set(filter(None, files)):
        in_use = select(ReportRow.id).filter_by(organisation_id=organisation, file_digest=digest).exists()
        connection.execute(
            delete(FileRow).filter_by(organisation_id=organisation, digest=digest).where(~in_use)
        )


def remove_in_stages(database: Database, organisation: str, *which: ColumnElement[bool]) -> None:
    """A few reports at a time, leaving the database to other writers for as long in between."""
    some = select(ReportRow.id).where(ReportRow.organisation_id == organisation, *which).limit(_AT_A_TIME)
    while True:
        with database.writing() as session:
            hold_reports(session, organisation)
            started, ids = time.monotonic(), session.scalars(some).all()
            _remove(session, organisation, ids)
        if len(ids) < _AT_A_TIME:
            return
        time.sleep(time.monotonic() - started)


def sweep(database: Database) -> None:
    """Remove the reports of imports that were refused, undone or cut off."""
    is_due = or_(HiddenImportRow.held_until.is_(None), HiddenImportRow.held_until < now())
    with database.glancing() as connection:
        due = connection.scalars(select(HiddenImportRow.id).where(is_due)).all()
    for id in due:
        with database.writing() as session:
            taken = update(HiddenImportRow).where(HiddenImportRow.id == id, is_due).values(held_until=None)
            organisation = session.scalar(taken.returning(HiddenImportRow.organisation_id))
        if organisation:
            remove_in_stages(database, organisation, ReportRow.import_id == id)
            with database.writing() as session:
                session.execute(delete(HiddenImportRow).filter_by(id=id))


async def keep_sweeping(database: Database) -> None:
    await every(_SWEEP_SECONDS, "Sweeping imports away", lambda: asyncio.to_thread(sweep, database))
