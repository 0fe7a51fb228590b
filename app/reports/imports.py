"""Storing every new report of a file, or none."""

import os
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from threading import Event

from sqlalchemy import select
from sqlalchemy.orm import Session

from app.accounts.keys import Caller
from app.batches.service import Batch, in_runs
from app.engine.notes import Caveat, counted
from app.evaluations.answers import Evaluation
from app.evaluations.service import evaluate
from app.files.uploads import Upload
from app.intake.extract.drafts import Draft
from app.intake.file_notes import FileNotes
from app.intake.requests.building import Built
from app.platform.database import OUTAGES, Database
from app.platform.problems import Fault, Problem, conflict, invalid, quoted
from app.platform.tables import new_id
from app.reports.identity import keys_of
from app.reports.matching import Match, Matcher
from app.reports.originals import is_worth_keeping, keep_original
from app.reports.rows import Prepared, insert_reports, prepared
from app.reports.schemas import Import, ImportedReport, NewReport, OnChange, Report, ReportSource
from app.reports.service import as_stored, get_reports, hold_reports, tell
from app.reports.staging import Stage, take_over
from app.reports.tables import ImportRow

__all__ = ["Importing", "refuse_if_imported", "store_import"]

_MOST_FAULTS, _MOST_LISTED, _AT_A_TIME = 100, 1000, 500
_OUTCOMES, _VERDICTS = ("stored", "unchanged", "changed", "amended"), ("meets", "fails", "undetermined")
_UNCONFIRMED = (
    "A scan is stored only once its figures are confirmed. Check them at POST /v1/file-readings, "
    "then send the file again with `confirmed` set in the plan."
)
_KEPT = (
    "external_id",
    "metadata",
    "vessel",
    "imo_number",
    "supplier",
    "port",
    "delivery_note",
    "quantity",
    "delivery",
    "contract_terms",
)
_QUANTITY = ("tonnes", "volume", "temperature")
"""Of a delivery. New tonnes or a new volume replace them all, so that old tonnes never stand beside a new volume."""
_REISSUED = "A later import held this report with other contents."


@dataclass(frozen=True, slots=True)
class _Judged:
    row: int
    request: NewReport
    evaluation: Evaluation
    source: ReportSource
    notes: FileNotes


class Importing:
    """A file on its way in. It is judged and staged a part at a time, and `store_import` ends it."""

    def __init__(
        self,
        database: Database,
        caller: Caller,
        batch: Batch,
        upload: Upload,
        dry_run: bool = False,
        on_change: OnChange = "flag",
    ) -> None:
        assert batch.file
        size = os.fstat(upload.file.fileno()).st_size
        self.upload = upload
        self.source = ReportSource(
            name=upload.name,
            media_type=batch.file.media_type,
            size=size,
            sha256=upload.digest,
            kept=is_worth_keeping(size, batch.count),
            scanned=False,
            mapping=batch.file.mapping,
        )
        self.id, self.count = None if dry_run else new_id("imp"), batch.count
        self._database, self._caller, self._batch = database, caller, batch
        self._matcher, self._tally = Matcher(caller, on_change), Counter[str]()
        with database.reading() as session:
            self.stage = Stage(session, caller, self.id or "")
        # Taken in their order, random ids touch far fewer pages of each index in a commit.
        self._ids = iter(sorted(new_id("rep") for _ in range(batch.count)))
        self._waiting: list[_Judged] = []
        self._items: list[ImportedReport] = []
        self._flagged: list[ImportedReport] = []
        self._rows_by_id: dict[str, int] = {}
        self._unread = dict.fromkeys(batch.unread)
        self._faults: list[Fault] = []
        self._staging: Future[None] | None = None

    @contextmanager
    def or_nothing(self) -> Iterator[None]:
        """However the block ends, what has not been shown by then is left to be swept away."""
        try:
            yield
        finally:
            if self.stage.is_begun:
                with suppress(*OUTAGES), self._database.writing() as session:
                    self.stage.give_up(session)

    def check(self) -> Iterator[int]:
        """Judge the reports, saying now and then how many are done. Any fault refuses them all."""
        with ThreadPoolExecutor(1) as stager:
            yield from self._check(stager)
        self._wait_until_staged()

    def _check(self, stager: ThreadPoolExecutor) -> Iterator[int]:
        requests = ((draft, self._built_or_refusal(draft)) for draft in in_runs(self._batch.drafts))
        for done, (draft, built) in enumerate(in_runs(requests), start=1):
            try:
                if isinstance(built, Problem):
                    raise built
                self._waiting.append(self._judged(draft, built))
            except Problem as problem:
                self._faults += draft.located(problem).under(f"/rows/{draft.row}").errors
                if len(self._faults) >= _MOST_FAULTS:
                    break
            if done % _AT_A_TIME == 0 or done == self.count:
                if self._faults:
                    self._waiting.clear()
                elif done < self.count or not self.id:
                    self._stage_those_waiting(stager)
                yield done
        if faults := self._faults[:_MOST_FAULTS]:
            raise Problem(422, faults[0].code, f"Nothing was stored. {faults[0].detail}", faults)

    def _built_or_refusal(self, draft: Draft) -> Built[NewReport] | Problem:
        if draft.transcript.is_unchecked_scan:
            return invalid("unconfirmed_scan", "", _UNCONFIRMED)
        try:
            return self._batch.built(draft, NewReport)
        except Problem as problem:
            return problem

    def _judged(self, draft: Draft, built: Built[NewReport]) -> _Judged:
        if id := built.request.external_id:
            if id in self._rows_by_id:
                detail = f"Row {self._rows_by_id[id]} has the external id {quoted(id)} too."
                raise invalid("duplicate_external_id", "/external_id", detail)
            self._rows_by_id[id] = draft.row
        gaps = draft.gaps()
        evaluation = evaluate(self._batch.catalogue, built.request, gaps, draft.transcript, built.report)
        warned, summed_up = len(evaluation.warnings), len(evaluation.summary)
        draft.warnings += self._batch.warnings
        built.remark_on(evaluation, draft)
        notes = FileNotes(
            gaps, draft.transcript, evaluation.warnings[warned:], evaluation.summary[summed_up:]
        )
        source = self.source.model_copy(update={"scanned": True}) if draft.transcript.is_scan else self.source
        self._tally[evaluation.verdict] += 1
        self._tally["incomplete"] += not evaluation.complete
        if len(self._unread) < _MOST_LISTED:
            self._unread |= dict.fromkeys(draft.unread)
        return _Judged(draft.row, built.request, evaluation, source, notes)

    def _stage_those_waiting(self, stager: ThreadPoolExecutor) -> None:
        """They are stored while the next are judged. SQLite inserts in this process, so only its commit overlaps."""
        with self._database.reading() as session:
            rows = self.sorted_out(session)
        self._wait_until_staged()
        if rows:
            inserted = Event()
            self._staging = stager.submit(self._stage, rows, inserted)
            self._staging.add_done_callback(lambda _: inserted.set())  # even if it fails
            if self._database.is_sqlite:
                inserted.wait()

    def _stage(self, rows: list[Prepared], inserted: Event) -> None:
        with self._database.writing() as session:
            self.stage.add(session, rows)
            inserted.set()

    def _wait_until_staged(self) -> None:
        if self._staging:
            self._staging.result()

    def sorted_out(self, session: Session) -> list[Prepared]:
        """Count each waiting report by what is held of it, and give the rows of those that are to be stored."""
        waiting, self._waiting, catalogue = self._waiting, [], self._batch.catalogue
        reports = [
            as_stored(
                catalogue, e.request, e.evaluation, id=next(self._ids), import_id=self.id, source=e.source
            )
            for e in waiting
        ]
        keyed = [(keys_of(report), report.metadata) for report in reports]
        matches, rows = self._matcher.match(session, keyed), []
        amended = get_reports(
            session, self._caller, [e.held.id for e in matches if e.held and e.outcome == "amended"]
        )
        for judged, report, (keys, _), match in zip(waiting, reports, keyed, matches, strict=True):
            self._note(judged, report, match)
            if self.id and match.outcome in ("stored", "amended"):
                stored = _as_amendment(report, amended[match.held.id]) if match.held else report
                rows.append(prepared(catalogue, stored, judged.notes, keys))
        return rows

    def _note(self, judged: _Judged, report: Report, match: Match) -> None:
        outcome, held = match.outcome, match.held.id if match.held else None
        later = match.held.superseded_by if match.held and match.is_of_an_earlier_version else None
        self._tally[outcome] += 1
        self._tally["earlier"] += later is not None
        for items in (self._items, self._flagged) if outcome == "changed" or later else (self._items,):
            if len(items) < _MOST_LISTED:
                items.append(
                    ImportedReport(
                        id={"unchanged": held, "changed": None}.get(outcome, self.id and report.id),
                        sample=report.sample,
                        row=judged.row,
                        document_kind=judged.notes.transcript.kind,
                        verdict=report.evaluation.verdict,
                        external_id=report.external_id,
                        outcome=outcome,
                        differs_from=later if outcome == "unchanged" else held,
                    )
                )

    @property
    def has_skipped(self) -> bool:
        return self._tally["unchanged"] > 0

    def outcome(self) -> Import:
        warnings = list(self._batch.warnings)
        if changed := self._tally["changed"]:
            detail = (
                f"Not stored: {counted(changed, 'report')} that you hold with other contents. See `flagged`. Send "
                "the file again with `on_change=amend` to take them as amendments, "
                "or `on_change=store` if they are other reports."
            )
            warnings.insert(0, Caveat("changed_reports", detail))
        if earlier := self._tally["earlier"]:
            detail = (
                f"Skipped: {counted(earlier, 'report')} that you hold as an earlier version of another. See `flagged`. "
                "If the laboratory has gone back to those results, amend the current report yourself."
            )
            warnings.insert(0, Caveat("earlier_versions", detail))
        return Import(
            id=self.id,
            reports=self.count,
            **{name: self._tally[name] for name in (*_VERDICTS, "incomplete", *_OUTCOMES)},
            items=self._items,
            flagged=self._flagged,
            unread=list(self._unread)[:_MOST_LISTED],
            warnings=warnings,
        )


def _as_amendment(report: Report, old: Report) -> Report:
    """It keeps what the old one said of the delivery and the file does not, such as the price."""
    kept = {name: getattr(report, name) or getattr(old, name) for name in _KEPT}
    kept["delivery_date"] = report.delivery_date or (None if report.date else old.day)
    if report.delivery and old.delivery:
        new = {name: own for name, own in report.delivery if own is not None}
        if report.delivery.tonnes or report.delivery.volume:
            new = dict.fromkeys(_QUANTITY) | new
        kept["delivery"] = old.delivery.model_copy(update=new)
    return report.model_copy(update=kept | {"supersedes": old.id, "amendment_reason": _REISSUED})


def refuse_if_imported(session: Session, caller: Caller, digest: str) -> None:
    if first := session.scalar(select(ImportRow).filter_by(organisation_id=caller.id, digest=digest)):
        detail = (
            f"This file was imported on {first.created_at:%Y-%m-%d}: see /v1/reports?import_id={first.id}."
        )
        raise conflict("already_imported", f"{detail} Nothing was stored again.")


def store_import(session: Session, caller: Caller, importing: Importing, may_repeat: bool = False) -> Import:
    """The last reports, and with them all the rest. With `may_repeat`, a file that is held whole is not refused."""
    assert importing.id
    hold_reports(session, caller.id)
    digest = importing.upload.digest
    if not may_repeat:
        refuse_if_imported(session, caller, digest)
    importing.stage.require_undisturbed(session, importing.has_skipped)
    insert_reports(session, caller, importing.sorted_out(session))
    done = importing.outcome()
    take_over(session, caller, importing.id, done.amended)
    importing.stage.show(session)
    if done.stored or done.amended:
        if not done.changed:
            session.merge(ImportRow(organisation_id=caller.id, digest=digest, id=importing.id))
        if importing.source.kept:
            keep_original(session, caller, importing.upload)
        tell(
            session,
            caller,
            importing.id,
            "imported",
            {name: getattr(done, name) for name in _OUTCOMES},
            is_first=True,
        )
    return done
