"""A report as the rows that hold it."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from isal import isal_zlib as zlib  # the same format, in a quarter of the time
from sqlalchemy.orm import Session

from app.accounts.keys import Caller
from app.catalogue.entries import Kind
from app.catalogue.index import Catalogue
from app.catalogue.own_entries import mark_used
from app.engine.zones import SEVERITY
from app.evaluations.answers import Evaluation
from app.evaluations.encoding import evaluation_json
from app.intake.file_notes import FileNotes
from app.platform.statements import insert_rows
from app.platform.tables import Json
from app.reports.identity import keys_of
from app.reports.schemas import Report
from app.reports.tables import ContentRow, ReportRow, TroubleRow
from app.spelling.keys import name_key

__all__ = ["NAMES", "Prepared", "insert_reports", "prepared", "report_in", "report_json"]

NAMES = ("vessel", "supplier", "port")


@dataclass(frozen=True, slots=True)
class Prepared:
    """A report as the rows to insert."""

    row: Json
    content: Json
    troubles: list[Json]
    own_entries: frozenset[tuple[Kind, str]]
    json: bytes = b""


def report_json(report: Report) -> bytes:
    """What the response model gives, but with `evaluation` last."""
    rest = report.__pydantic_serializer__.to_json(report, exclude={"evaluation"})
    return b'%b,"evaluation":%b}' % (rest[:-1], evaluation_json(report.evaluation))


def prepared(
    catalogue: Catalogue, report: Report, notes: FileNotes | None = None, keys: Json | None = None
) -> Prepared:
    """`keys` are those of `keys_of`, from a caller that has them already."""
    troubles = [
        {"report_id": report.id, "characteristic": finding.characteristic, "zone": finding.zone}
        for finding in report.evaluation.findings
        if finding.zone in ("grey", "beyond")
    ]
    encoded = report_json(report)
    content = {
        "report_id": report.id,
        "document": zlib.compress(encoded, 1),
        "file_notes": notes and notes.as_json(),
    }
    used = catalogue.own.intersection(_entries_used(report.evaluation)) if catalogue.own else catalogue.own
    return Prepared((keys or keys_of(report)) | _row(report), content, troubles, used, encoded)


def insert_reports(session: Session, caller: Caller, reports: Sequence[Prepared]) -> None:
    if not reports:
        return
    connection = session.connection()
    insert_rows(connection, ReportRow, [each.row | {"organisation_id": caller.id} for each in reports])
    insert_rows(connection, ContentRow, [each.content for each in reports])
    insert_rows(connection, TroubleRow, [trouble for each in reports for trouble in each.troubles])
    mark_used(session, caller, {entry for each in reports for entry in each.own_entries})


def report_in(row: ReportRow, links: Json) -> Report:
    stored = json.loads(zlib.decompress(row.content.document))
    return Report.model_validate(stored | links | {"superseded_by": row.superseded_by})


def _row(report: Report) -> Json:
    zones = [finding.zone for finding in report.evaluation.findings if finding.zone]
    names = {name: getattr(report, name) for name in NAMES}
    return {
        "id": report.id,
        "import_id": report.import_id,
        "created_at": report.created_at,
        "day": report.delivery_date or report.date or report.created_at.date(),
        "supersedes": report.supersedes,
        "imo_number": report.imo_number,
        "verdict": report.evaluation.verdict,
        "quality_days": report.contract_terms and report.contract_terms.quality_days,
        "zone": max(zones, key=SEVERITY.__getitem__, default=None),
        "external_id": report.external_id,
        "own_data": report.metadata or None,
        **names,
        **{f"{name}_key": value and name_key(value) for name, value in names.items()},
    }


def _entries_used(evaluation: Evaluation) -> Iterator[tuple[Kind, str]]:
    if evaluation.specification:
        yield "specification", evaluation.specification.id
    yield from (("characteristic", aside.characteristic) for aside in evaluation.not_judged)
    for finding in evaluation.findings:
        for each in (finding, *finding.components):
            yield "characteristic", each.characteristic
            if each.method and each.method.id:
                yield "method", each.method.id
