"""The checks on paperwork, which real disputes are lost on. They warn, and change no verdict."""

from collections.abc import Iterator
from datetime import date, timedelta

from app.disputes.record import Record
from app.disputes.schemas import Paperwork, ResultParticulars
from app.engine.notes import Caveat
from app.engine.procedures.case import PARTIES, Role
from app.platform.problems import quoted
from app.spelling.keys import method_readings, squash

ONE_SIDED = Caveat(
    "one_sided",
    "This record is one-sided: one party entered every result, and the other has confirmed nothing.",
)


def notice_deadline(paperwork: Paperwork) -> date | None:
    delivered, allowed = paperwork.delivery_date, timedelta(paperwork.notice_days)
    return delivered + allowed if delivered and delivered <= date.max - allowed else None


def dispute_warnings(record: Record) -> Iterator[Caveat]:
    paperwork, method = record.paperwork, record.terms.method
    if record.one_sided:
        yield ONE_SIDED
    deadline = notice_deadline(paperwork)
    if deadline and (paperwork.notice_date or record.opened_on) > deadline:
        lead = (
            f"No date of notice was given, and this dispute was opened on {record.opened_on}"
            if "notice_date" in record.assumed
            else f"Notice was given on {paperwork.notice_date}"
        )
        detail = (
            f"{lead}, after the deadline of {deadline} "
            f"({paperwork.notice_days} days from delivery). The claim may be time-barred."
        )
        yield Caveat("late_notice", detail)
    if method.id and paperwork.reference_method and not _same_method(method.name, paperwork.reference_method):
        detail = f"The terms name {method.name}, but the reference method is {paperwork.reference_method}."
        yield Caveat("not_reference_method", detail)
    yield from _referee_warnings(record)


def _referee_warnings(record: Record) -> Iterator[Caveat]:
    """A referee that is named like a party or its laboratory. A round that is still sealed gives no name away."""
    referee = record.nomination[1] if record.nomination else record.members.get("referee")
    for side in PARTIES if referee and referee.name else ():
        entries = (each.entries[side].latest.private or {} for each in record.rounds if each.complete)
        names = {f"the {side}": record.members[side].name}
        names |= {
            f"the {side}'s laboratory, {name}": name for each in entries if (name := each.get("laboratory"))
        }
        for whose, name in names.items():
            if referee and name and squash(name) == squash(referee.name or ""):
                yield Caveat("referee_not_independent", f"The referee has the same name as {whose}.")


def result_warnings(record: Record, side: Role, test: ResultParticulars) -> Iterator[Caveat]:
    paperwork, agreed = record.paperwork, record.terms.method
    seals = {squash(seal) for seal in paperwork.delivery_note_seals}
    if test.seal_number and seals and squash(test.seal_number) not in seals:
        yield Caveat(
            "seal_not_on_delivery_note",
            f"The {side}'s seal {quoted(test.seal_number)} is not on the delivery note.",
        )
    if test.sample and paperwork.binding_sample and squash(test.sample) != squash(paperwork.binding_sample):
        detail = (
            f"The {side} tested {quoted(test.sample)}, not the binding {quoted(paperwork.binding_sample)}."
        )
        yield Caveat("not_binding_sample", detail)
    if test.accredited is False:
        yield Caveat("not_accredited", f"The {side}'s laboratory is not accredited for the method.")
    if (
        test.method
        and paperwork.reference_method
        and not _same_method(test.method, paperwork.reference_method)
    ):
        detail = (
            f"The {side} ran {quoted(test.method)}, but the reference method is {paperwork.reference_method}."
        )
        yield Caveat("not_reference_method", detail)
    if test.method and agreed.id and not _same_method(test.method, agreed.name):
        detail = f"The {side} ran {quoted(test.method)}, but is judged with the precision of {agreed.name}."
        yield Caveat("not_agreed_method", detail)


def _same_method(first: str, second: str) -> bool:
    """Whatever the edition."""
    a, b = ({each.family for each in method_readings(name)} for name in (first, second))
    return bool(a & b)
