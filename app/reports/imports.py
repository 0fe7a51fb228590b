"""Storing every report of a file, or none."""

import os
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from sqlalchemy import select
from sqlalchemy.orm import Session

from app.accounts.keys import Caller
from app.batches.service import Batch
from app.files.spool import Spool
from app.files.uploads import Upload
from app.intake.extract.drafts import Draft
from app.platform.database import take_turn
from app.platform.problems import Fault, Problem, conflict, invalid
from app.platform.tables import new_id
from app.reports.originals import is_worth_keeping, keep_original
from app.reports.schemas import Import, ImportedReport, NewReport, ReportSource
from app.reports.service import Prepared, insert_reports, judged, prepared
from app.reports.tables import ImportRow

_MOST_FAULTS, _MOST_LISTED, _AT_A_TIME = 100, 1000, 500
_UNCONFIRMED = (
    "A scan is stored only once its figures are confirmed. Check them at POST /v1/file-readings, "
    "then send the file again with `confirmed` set in the plan."
)


class Plan:
    """All the judging is done before the transaction starts, so that other writers wait only for the inserts."""

    def __init__(self, batch: Batch, dry_run: bool, upload: Upload) -> None:
        assert batch.file
        size = os.fstat(upload.file.fileno()).st_size
        self.upload, self.source = (
            upload,
            ReportSource(
                name=upload.name,
                media_type=batch.file.media_type,
                size=size,
                sha256=upload.digest,
                kept=is_worth_keeping(size, batch.count),
                scanned=False,
                mapping=batch.file.mapping,
            ),
        )
        self.id, self.count = None if dry_run else new_id("imp"), batch.count
        self.reports = Spool[Prepared]()
        self._batch, self._verdicts, self._incomplete = batch, Counter[str](), 0
        self._items: list[ImportedReport] = []
        self._unread = dict.fromkeys(batch.unread)
        self._faults: list[Fault] = []

    def check(self) -> Iterator[int]:
        """Judge the reports, saying now and then how many are done. Any fault refuses them all."""
        for done, draft in enumerate(self._batch.drafts, start=1):
            try:
                self._take(draft)
            except Problem as problem:
                self._faults += draft.located(problem).under(f"/rows/{draft.row}").errors
                if len(self._faults) >= _MOST_FAULTS:
                    break
            if done % _AT_A_TIME == 0 or done == self.count:
                yield done
        if faults := self._faults[:_MOST_FAULTS]:
            raise Problem(422, faults[0].code, f"Nothing was stored. {faults[0].detail}", faults)

    def _take(self, draft: Draft) -> None:
        if draft.transcript.is_unchecked_scan:
            raise invalid("unconfirmed_scan", "", _UNCONFIRMED)
        catalogue, built = self._batch.catalogue, self._batch.built(draft, NewReport)
        source = self.source.model_copy(update={"scanned": True}) if draft.transcript.is_scan else self.source
        report = judged(
            catalogue,
            built.request,
            import_id=self.id,
            gaps=draft.gaps(),
            transcript=draft.transcript,
            source=source,
        )
        evaluation = report.evaluation
        draft.warnings += self._batch.warnings
        built.remark_on(evaluation, draft)
        self._verdicts[evaluation.verdict] += 1
        self._incomplete += not evaluation.complete
        if len(self._unread) < _MOST_LISTED:
            self._unread |= dict.fromkeys(draft.unread)
        if len(self._items) < _MOST_LISTED:
            id = self.id and report.id
            self._items.append(
                ImportedReport(id=id, sample=report.sample, row=draft.row, verdict=evaluation.verdict)
            )
        if self.id and not self._faults:
            self.reports.put(prepared(catalogue, report))

    def outcome(self) -> Import:
        return Import(
            id=self.id,
            reports=self.count,
            **{name: self._verdicts[name] for name in ("meets", "fails", "undetermined")},
            incomplete=self._incomplete,
            items=self._items,
            unread=list(self._unread)[:_MOST_LISTED],
            warnings=list(self._batch.warnings),
        )


def refuse_if_imported(session: Session, caller: Caller, digest: str) -> None:
    if first := session.scalar(select(ImportRow).filter_by(organisation_id=caller.id, digest=digest)):
        detail = (
            f"This file was imported on {first.created_at:%Y-%m-%d}: see /v1/reports?import_id={first.id}."
        )
        raise conflict("already_imported", f"{detail} Nothing was stored again.")


def store_import(session: Session, caller: Caller, plan: Plan, digest: str) -> Import:
    take_turn(session, f"import {caller.id} {digest}")
    refuse_if_imported(session, caller, digest)
    session.add(ImportRow(organisation_id=caller.id, digest=digest, id=plan.id))
    if plan.source.kept:
        keep_original(session, caller, plan.upload)
    reports = iter(plan.reports)
    while some := list(islice(reports, _AT_A_TIME)):
        insert_reports(session, caller, some)
    return plan.outcome()
