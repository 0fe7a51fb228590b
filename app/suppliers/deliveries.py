"""An organisation's stored results for one characteristic, as deliveries that can be compared."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import cached_property

from sqlalchemy import select
from sqlalchemy.orm import Session

from app.accounts.keys import Caller
from app.engine.notes import Caveat, counted, in_sentence
from app.evaluations.answers import Evaluation, Finding
from app.evaluations.documents import limits_text
from app.reports.finding import conditions
from app.reports.rows import report_in
from app.reports.schemas import Report, ReportFilter
from app.reports.tables import ReportRow
from app.spelling.keys import name_key
from app.spelling.values import PLAIN
from app.suppliers.schemas import ReportsWanted

__all__ = [
    "Delivery",
    "History",
    "delivery_in",
    "figure_of",
    "history_of",
    "in_any_edition",
    "is_one_laboratory",
    "products_of",
]

MOST_REPORTS = 500
_EDITION = re.compile(r"^ISO 8217:[0-9]{4} ")


@dataclass(frozen=True)
class Delivery:
    report: Report
    day: date
    finding: Finding
    value: float | None
    """None for a result that is only a bound."""
    product: str

    @cached_property
    def note(self) -> object:
        """The same for all the reports that name one delivery note."""
        names = (self.report.supplier, self.report.delivery_note, self.report.vessel)
        return (self.product, *(each and name_key(each) for each in names)) if names[1] else self.report.id

    def may_be_same_batch(self, other: "Delivery") -> bool:
        """Notes' numbers are reused, so reports that give different days are of different batches."""
        return len({self.report.day, other.report.day} - {None}) < 2 and self.note == other.note

    def finding_on(self, characteristic: str) -> Finding | None:
        return _finding(self.report.evaluation, characteristic)


@dataclass(frozen=True, slots=True)
class History:
    deliveries: list[Delivery]
    """Oldest first."""
    is_cut_short: bool

    def figures(self, product: str | None) -> list[Delivery]:
        return [each for each in self.deliveries if each.product == product and each.value is not None]

    def failed_bounds(self, product: str | None) -> int:
        """How many results failed with no figure, such as '>1.0'."""
        return sum(
            e.product == product and e.value is None and e.finding.verdict == "fails" for e in self.deliveries
        )

    def warnings(self, product: str | None) -> Iterator[Caveat]:
        if self.is_cut_short:
            yield Caveat("latest_reports_only", f"Only the latest {MOST_REPORTS:,} reports were looked at.")
        if bounds := sum(each.product == product and each.value is None for each in self.deliveries):
            detail = (
                f"Left out: {counted(bounds, 'result')} with '<' or '>' or with no figure, of which "
                f"{self.failed_bounds(product)} failed. The rest may be one-sided."
            )
            yield Caveat("bounds_left_out", detail)


def history_of(session: Session, caller: Caller, wanted: ReportsWanted, characteristic: str) -> History:
    """Several reports on one delivery note are of one batch, and only the latest counts."""
    filter = ReportFilter(**{name: getattr(wanted, name) for name in ReportsWanted.model_fields})
    latest_first = select(ReportRow).order_by(ReportRow.day.desc(), ReportRow.number.desc())
    rows = session.scalars(latest_first.where(*conditions(caller, filter)).limit(MOST_REPORTS + 1)).all()
    as_stored = sorted(rows[:MOST_REPORTS], key=lambda row: row.number)
    deliveries = [each for row in as_stored if (each := delivery_in(report_in(row, {}), characteristic))]
    return History(_one_for_each_batch(deliveries), len(rows) > MOST_REPORTS)


def _one_for_each_batch(deliveries: Sequence[Delivery]) -> list[Delivery]:
    """The last stored for each note and day, oldest first. An undated one takes its note's day if it has only one."""
    days: dict[object, set[date]] = defaultdict(set)
    for each in deliveries:
        days[each.note].update(filter(None, [each.report.day]))
    batches: dict[object, Delivery] = {}
    for each in deliveries:
        day = next(iter(days[each.note])) if len(days[each.note]) == 1 else each.report.day
        batches[each.note, day] = replace(each, day=day or each.day)
    return sorted(batches.values(), key=lambda each: each.day)


def delivery_in(report: Report, characteristic: str) -> Delivery | None:
    finding = _finding(report.evaluation, characteristic)
    if finding is None:
        return None
    figure = figure_of(report.evaluation, characteristic)
    day = report.day or report.created_at.date()
    return Delivery(
        report, day, finding, None if figure is None else float(figure), _product(report, finding)
    )


def figure_of(evaluation: Evaluation, characteristic: str) -> Decimal | None:
    """The result as it was judged, if that is a plain number."""
    finding = _finding(evaluation, characteristic)
    return Decimal(finding.value) if finding and finding.value and PLAIN.fullmatch(finding.value) else None


def _finding(evaluation: Evaluation, characteristic: str) -> Finding | None:
    findings = [*evaluation.findings, *(part for each in evaluation.findings for part in each.components)]
    return next((each for each in findings if each.characteristic == characteristic), None)


def _product(report: Report, finding: Finding) -> str:
    """What makes deliveries comparable: the grade in any edition, the sulphur ordered, and the limit itself."""
    grade, sulphur = report.evaluation.specification, _finding(report.evaluation, "sulphur")
    parts = [
        in_any_edition(grade.name) if grade else None,
        *(
            f"{in_sentence(each.name)} {limits_text(each)}"
            for each in dict.fromkeys((sulphur, finding))
            if each and (each.min or each.max)
        ),
    ]
    return ", ".join(filter(None, parts)) or "No limit"


def in_any_edition(grade: str) -> str:
    return _EDITION.sub("", grade)


def products_of(deliveries: Sequence[Delivery]) -> dict[str, int]:
    """How many deliveries each product has. The one with most figures or failures is first; of equals, the latest."""
    counts = Counter(each.product for each in reversed(deliveries))
    telling = Counter(e.product for e in deliveries if e.value is not None or e.finding.verdict == "fails")
    return dict(sorted(counts.items(), key=lambda item: -telling[item[0]]))


def is_one_laboratory(deliveries: Sequence[Delivery]) -> bool:
    """Whether all the reports name the same laboratory."""
    names = {each.report.laboratory and name_key(each.report.laboratory) for each in deliveries}
    return len(names) == 1 and None not in names
