"""All that an organisation owns, as a zip that is made while it is sent.

Everything is read through the services, so the export shows nothing that a route would keep sealed.
"""

import codecs
import io
import json
from collections.abc import Callable, Iterable, Iterator
from itertools import count
from typing import Any, TypeVar
from zipfile import ZIP_DEFLATED, ZipFile

from pydantic import BaseModel
from sqlalchemy import select
from sqlalchemy.orm import Session

from app.accounts import service as accounts
from app.accounts.keys import Caller
from app.catalogue.index import Catalogue
from app.catalogue.store import rows_where
from app.catalogue.tables import EntryRow
from app.claims import service as claims
from app.contract_terms.service import list_terms
from app.disputes import service as disputes
from app.events import chain
from app.events.service import feed
from app.events.webhooks import list_webhooks
from app.files.sheets import Sheet, csv_lines
from app.files.uploads import WITH_KEY
from app.intake.mappings.tables import MappingRow
from app.intake.sources import exported
from app.platform.database import Database
from app.platform.paging import Page, PageRequest, page_request
from app.platform.tables import Json, Table
from app.proficiency import laboratories, publishing, trends
from app.proficiency import service as rounds
from app.reports.finding import owned_by, reports_in
from app.reports.rows import report_json
from app.reports.schemas import NewReport, Report
from app.reports.service import notes_on
from app.reports.tables import FileRow, ReportRow

__all__ = ["export_of"]

T = TypeVar("T")
_Member = tuple[str, Iterable[bytes]]
_PAGE, _CHUNK = 200, 1 << 16
_FULL_SHEET = WITH_KEY.size * 3 // 4


def export_of(database: Database, caller: Caller, catalogue: Catalogue) -> Iterator[bytes]:
    """No connection is held while the client reads."""
    sink = _Sink()
    with ZipFile(sink, "w", ZIP_DEFLATED) as archive:
        for name, chunks in _Export(database, caller, catalogue).members():
            with archive.open(name, "w", force_zip64=True) as member:
                for chunk in chunks:
                    member.write(chunk)
                    if len(sink.held) >= _CHUNK:
                        yield sink.taken()
    yield sink.taken()


class _Sink(io.RawIOBase):
    def __init__(self) -> None:
        self.held = bytearray()

    def write(self, data: Any) -> int:
        self.held += data
        return len(data)

    def taken(self) -> bytes:
        held, self.held = self.held, bytearray()
        return bytes(held)


class _Export:
    def __init__(self, database: Database, caller: Caller, catalogue: Catalogue) -> None:
        self._database, self._caller, self._catalogue = database, caller, catalogue

    def members(self) -> Iterator[_Member]:
        yield "organisation.json", _lines([self._read(accounts.get_organisation, "me")])
        yield from self._sheets()
        yield "reports.ndjson", (report_json(report) + b"\n" for report, _ in self._all(_reports))
        listed: dict[str, Iterable[BaseModel | Json]] = {
            "claims": (
                self._with_events(each, claims.events_of) for each in self._all(claims.list_claims, None)
            ),
            "disputes": (
                self._with_events(each, disputes.events_of)
                for each in self._all(disputes.list_disputes, None, None)
            ),
            "rounds": (
                self._read(_whole_round, self._catalogue, each.id)
                for each in self._all(rounds.list_rounds, None)
            ),
            "disclosures": self._all(trends.list_disclosures),
            "contract-terms": self._all(list_terms),
            "catalogue": self._read(_own_entries),
            "mappings": self._read(_mappings),
            "keys": self._all(accounts.list_keys, "me"),
            "webhooks": self._all(list_webhooks),
            "events": self._all(lambda session, caller, paging: feed(session, caller, paging, ["*"])),
        }
        yield from ((f"{name}.ndjson", _lines(items)) for name, items in listed.items())
        for digest in self._read(_digests):
            yield f"files/{digest}", self._read(_file, digest)

    def _sheets(self) -> Iterator[_Member]:
        """As many as it takes for each to be small enough to import."""
        reports = (each for each in self._all(_reports) if not each[0].superseded_by)
        waiting = next(reports, None)

        def lines() -> Iterator[bytes]:
            nonlocal waiting
            yield codecs.BOM_UTF8 + "".join(csv_lines(Sheet("", exported.COLUMNS, ()))).encode()
            size = written = 0
            while waiting and size < _FULL_SHEET and written < WITH_KEY.reports:
                report, notes = waiting
                body = report.model_dump(
                    mode="json", include=set(NewReport.model_fields), exclude_defaults=True
                )
                rows = exported.rows_of(report.id, report.evaluation.verdict, body, notes)
                _, *texts = csv_lines(Sheet("", exported.COLUMNS, rows))
                yield (chunk := "".join(texts).encode())
                size, written, waiting = size + len(chunk), written + 1, next(reports, None)

        for number in count(1):
            yield "results.csv" if number == 1 else f"results-{number}.csv", lines()
            if waiting is None:
                return

    def _read(self, query: Callable[..., T], *arguments: Any) -> T:
        with self._database.reading() as session:
            return query(session, self._caller, *arguments)

    def _all(self, query: Callable[..., Page[T]], *arguments: Any) -> Iterator[T]:
        return _every_page(lambda paging: self._read(query, *arguments, paging))

    def _with_events(self, item: Any, events_of: Callable[..., list[Any]]) -> Json:
        return {**_json(item), "events": [_json(each) for each in self._read(events_of, item.id)]}


def _every_page(page_at: Callable[[PageRequest], Page[T]]) -> Iterator[T]:
    cursor: str | None = ""
    while cursor is not None:
        page = page_at(page_request(cursor, _PAGE))
        yield from page.items
        cursor = page.next_cursor


def _reports(session: Session, caller: Caller, paging: PageRequest) -> Page[tuple[Report, Json | None]]:
    rows, cursor = paging.of_rows(
        session, select(ReportRow).where(owned_by(caller)), ReportRow.day, ReportRow.number, rising=True
    )
    reports = zip(rows, reports_in(session, rows), strict=True)
    return Page.model_construct(
        items=[(report, notes_on(row, report).as_json()) for row, report in reports], next_cursor=cursor
    )


def _whole_round(session: Session, caller: Caller, catalogue: Catalogue, id: str) -> Json:
    row = rounds.find(session, caller, id)
    whole = _json(rounds.get_round(session, caller, id))
    whole["laboratories"] = [
        _json(e) for e in _every_page(lambda at: laboratories.list_laboratories(session, caller, id, at))
    ]
    if row.published_at:
        whole["scores"] = [
            _json(publishing.scores_of(session, caller, catalogue, id, each.name, None))
            for each in rounds.samples_of(row)
        ]
    if row.organiser_id == caller.id:
        whole["events"] = [
            _json(chain.shown(each, unsealed=True)) for each in rounds.events_of(session, caller, id)
        ]
    return whole


def _own_entries(session: Session, caller: Caller) -> list[Json]:
    return [_columns(row) for row in rows_where(session, EntryRow.owner == caller.id)]


def _mappings(session: Session, caller: Caller) -> list[Json]:
    return [_columns(row) for row in session.scalars(select(MappingRow).filter_by(organisation_id=caller.id))]


def _digests(session: Session, caller: Caller) -> list[str | None]:
    return list(
        session.scalars(
            select(ReportRow.file_digest)
            .where(owned_by(caller), ReportRow.file_digest.is_not(None))
            .distinct()
        )
    )


def _file(session: Session, caller: Caller, digest: str) -> list[bytes]:
    return list(session.scalars(select(FileRow.content).filter_by(organisation_id=caller.id, digest=digest)))


def _columns(row: Table) -> Json:
    return {column.name: getattr(row, column.name) for column in row.__table__.columns}


def _json(item: BaseModel | Json) -> Json:
    return item.model_dump(mode="json", by_alias=True) if isinstance(item, BaseModel) else item


def _lines(items: Iterable[BaseModel | Json]) -> Iterator[bytes]:
    return (json.dumps(_json(each), ensure_ascii=False, default=str).encode() + b"\n" for each in items)
