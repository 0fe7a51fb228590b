"""What tells one stored report from another, and what shows that it has not changed.

These keys are stored, so a change to how they are made needs a migration that makes them again.
"""

from collections.abc import Iterator
from hashlib import blake2b

from app.evaluations.particulars import Particulars
from app.evaluations.schemas import Circumstances
from app.reports.schemas import Report
from app.spelling.keys import name_key

__all__ = ["LOOKED_UP", "keys_of"]

LOOKED_UP = ("sample", "report_number", "delivery_note")
_STATED = {*Particulars.model_fields, *Circumstances.model_fields, "limits"} - {"date", "delivery_date"}


def keys_of(report: Report) -> dict[str, str | None]:
    """As columns of its row."""
    numbers = {f"{name}_key": (text := getattr(report, name)) and name_key(text) for name in LOOKED_UP}
    return numbers | {
        "external_id": report.external_id,
        "identity": _identity(report),
        "fingerprint": _fingerprint(report),
        "file_digest": report.source.sha256 if report.source and report.source.kept else None,
    }


def _identity(report: Report) -> str | None:
    """The sample's number, or else the report's, with the delivery that it is of.

    A number such as 1 or 12 with no vessel, day or laboratory only counts rows, and identifies nothing.
    """
    number = report.sample or report.report_number
    beside = (report.vessel or report.imo_number, str(report.day or ""), report.laboratory)
    if number is None or (number.isdecimal() and len(number) < 4 and not any(beside)):
        return None
    return _digest([number.casefold(), *(each and name_key(each) for each in beside)])


def _fingerprint(report: Report) -> str:
    """Of the particulars, the order and the results as we read them, whatever their names and sequence."""
    grade = report.evaluation.specification
    stated = report.model_dump_json(include=_STATED, exclude_defaults=True)
    return _digest([stated, str(report.day), grade.id if grade else None, *sorted(set(_results(report)))])


def _results(report: Report) -> Iterator[str]:
    evaluation = report.evaluation
    for finding in evaluation.findings:
        for each in (finding, *finding.components):
            if each.reported:
                method = each.method and (each.method.id, each.method.name)
                yield f"{each.characteristic} {each.reported} {each.value} {method}"
    yield from (f"{each.characteristic} {each.reported}" for each in evaluation.not_judged)
    yield from (each.code for each in evaluation.warnings if each.code == "unread_result")
    yield from (each.precision.model_dump_json() for each in report.results if each.precision)


def _digest(parts: list[str | None]) -> str:
    return blake2b("\n".join(each or "" for each in parts).encode(), digest_size=16).hexdigest()
