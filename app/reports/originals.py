"""The file that a report was read from."""

from sqlalchemy.orm import Session

from app.accounts.keys import Caller
from app.files.uploads import Upload
from app.platform.bodies import MIB
from app.platform.problems import Problem
from app.reports.schemas import Report
from app.reports.tables import FileRow

__all__ = ["is_worth_keeping", "keep_original", "original_of"]

MOST_REPORTS, LARGEST_FILE = 20, 25 * MIB


def is_worth_keeping(size: int, reports: int) -> bool:
    """A laboratory's own report is evidence. A fleet's export of thousands is not."""
    return reports <= MOST_REPORTS and size <= LARGEST_FILE


def keep_original(session: Session, caller: Caller, upload: Upload) -> None:
    upload.file.seek(0)
    session.merge(FileRow(organisation_id=caller.id, digest=upload.digest, content=upload.file.read()))


def original_of(session: Session, caller: Caller, report: Report) -> bytes:
    row = session.get(FileRow, (caller.id, report.source.sha256)) if report.source else None
    if row is None:
        most = f"{MOST_REPORTS} reports in {LARGEST_FILE // MIB} MiB"
        detail = f"This report has no file. One is kept only if it holds at most {most}."
        raise Problem(404, "no_file", detail)
    return row.content
