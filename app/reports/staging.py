"""Storing an import in many short transactions that count as one.

Its reports are hidden until the last of them shows them all. If that never comes, they are swept away.
"""

from collections.abc import Sequence
from datetime import timedelta
from itertools import product

from sqlalchemy import delete, func, select, update
from sqlalchemy.orm import Session, aliased

from app.accounts.keys import Caller
from app.events.tables import EventRow, RecipientRow
from app.platform.clock import now
from app.platform.problems import Problem, conflict
from app.platform.statements import unindexed
from app.reports.finding import owned_among, owned_by
from app.reports.matching import KEYS
from app.reports.rows import Prepared, insert_reports
from app.reports.service import LINKS
from app.reports.tables import HiddenImportRow, ReportRow

__all__ = ["Stage", "take_over"]

_HELD_FOR = timedelta(minutes=10)


class Stage:
    def __init__(self, session: Session, caller: Caller, id: str) -> None:
        """`session` must be no later than the first that the file's reports are matched in."""
        self._caller, self._id, self.is_begun = caller, id, False
        self._own_events = RecipientRow.organisation_id == caller.id
        self._since = session.scalar(select(func.max(RecipientRow.event_number)).where(self._own_events)) or 0

    def add(self, session: Session, reports: Sequence[Prepared]) -> None:
        if self.is_begun:
            self._renew(session)
        else:
            session.add(
                HiddenImportRow(id=self._id, organisation_id=self._caller.id, held_until=now() + _HELD_FOR)
            )
        insert_reports(session, self._caller, reports)
        self.is_begun = True

    def require_undisturbed(self, session: Session, has_skipped: bool) -> None:
        """Refuse if a report that came meanwhile is one of those waiting, or if one that was skipped may be gone."""
        events = (
            select(EventRow.subject)
            .join(RecipientRow)
            .where(self._own_events, RecipientRow.event_number > self._since)
        )
        removals = events.where(EventRow.type.in_(("report.deleted", "report.import_undone")))
        if has_skipped and session.scalar(removals.limit(1)):
            raise _disturbed()
        if not self.is_begun:
            return
        self._renew(session)
        subjects = session.scalars(
            events.where(EventRow.type.in_(("report.stored", "report.amended", "report.imported")))
        ).all()
        waiting = aliased(ReportRow)
        ours = select(waiting.id).where(
            waiting.organisation_id == self._caller.id, unindexed(waiting.import_id) == self._id
        )
        for start in range(0, len(subjects), 1000):
            some = subjects[start : start + 1000]
            came = (owned_among(self._caller, some), owned_by(self._caller) & ReportRow.import_id.in_(some))
            for name, which in product(KEYS, came):
                theirs = select(getattr(ReportRow, name)).where(which)
                if session.scalar(ours.where(getattr(waiting, name).in_(theirs)).limit(1)):
                    raise _disturbed()

    def show(self, session: Session) -> None:
        if self.is_begun:
            session.execute(delete(HiddenImportRow).filter_by(id=self._id))

    def give_up(self, session: Session) -> None:
        session.execute(update(HiddenImportRow).filter_by(id=self._id).values(held_until=None))

    def _renew(self, session: Session) -> None:
        ours = update(HiddenImportRow).where(
            HiddenImportRow.id == self._id, HiddenImportRow.held_until.is_not(None)
        )
        if not session.scalar(ours.values(held_until=now() + _HELD_FOR).returning(HiddenImportRow.id)):
            raise conflict(
                "import_interrupted",
                "The import stood still for too long, and nothing was stored. Send it again.",
            )


def take_over(session: Session, caller: Caller, import_id: str, amended: int) -> None:
    """Put an import's amendments in the place of the reports that they amend."""
    if not amended:
        return
    new, connection = aliased(ReportRow), session.connection()
    ours = (new.organisation_id == caller.id, new.import_id == import_id)
    current = update(ReportRow).where(
        *ours, ReportRow.id == new.supersedes, ReportRow.superseded_by.is_(None), owned_by(caller)
    )
    if connection.execute(current.values(superseded_by=new.id)).rowcount != amended:
        raise _disturbed()
    for link in LINKS:
        connection.execute(
            update(link).where(*ours, link.report_id == new.supersedes).values(report_id=new.id)
        )


def _disturbed() -> Problem:
    detail = (
        "While this file was read, some of its reports were stored, changed or deleted by another request."
    )
    return conflict("import_interrupted", f"{detail} Nothing was stored. Send it again.")
