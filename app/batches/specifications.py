"""The limits printed on a laboratory's report, as a specification of one's own."""

from app.batches.service import Batch
from app.catalogue.specifications import SpecificationDraft
from app.evaluations.contracts import combinations_for
from app.intake.requests.order import title_in
from app.intake.requests.terms import limits_on_the_report, said_in
from app.platform.problems import invalid, quoted
from app.spelling.orders import read_order

__all__ = ["specification_from"]


def specification_from(batch: Batch, name: str | None, file_name: str | None) -> SpecificationDraft:
    """From the file's first report. With no `name` it takes the grade's, so that the next report finds it."""
    draft, catalogue = next(batch.drafts), batch.catalogue
    assert batch.file
    if draft.transcript.is_unchecked_scan:
        detail = "The limits were read from a scan. Check them at /v1/file-readings, and set `confirmed` in the plan."
        raise invalid("unconfirmed_scan", "/plan/confirmed", detail)
    limits = limits_on_the_report(batch.file.proposal.vocabulary, draft)
    if unread := [each for each in draft.doubts if each.code == "unread_limit"]:
        raise invalid("unread_limit", "", f"{unread[0].detail} Correct it in the plan, or `ignore` the line.")
    title = title_in(said_in(draft))
    held = catalogue.grade_names.named(title or "")
    is_free = title and read_order(title).editions and (held is None or held.scope == "own")
    origin = draft.body.get("laboratory") or file_name
    printed_on = f"a laboratory's report ({quoted(origin)})" if origin else "a laboratory's report"
    return SpecificationDraft(
        name=name or (title if title and is_free else f"Printed limits for {title or 'a fuel'}"),
        fuel_type=read_order(title or "").fuel_type,
        source=f"Printed on {printed_on}, and not checked against the standard.",
        from_report=True,
        limits=tuple(limits),
        combinations=combinations_for(catalogue, limits),
    )
