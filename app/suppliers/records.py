"""A supplier's deliveries over time. Importing this loads scipy."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import sqrt
from typing import Literal

from sqlalchemy.orm import Session

from app.accounts.keys import Caller
from app.catalogue.index import Catalogue
from app.engine import records as engine
from app.engine.margins import Side
from app.engine.notes import Caveat, counted, in_sentence
from app.engine.regression import mean_of
from app.evaluations.answers import LimitUsed
from app.platform.problems import invalid, nearest_names, quoted
from app.reports.service import current_report
from app.suppliers.blending import in_percent
from app.suppliers.deliveries import (
    Delivery,
    delivery_in,
    figure_of,
    history_of,
    is_one_laboratory,
    products_of,
)
from app.suppliers.precisions import half_step, scatter_at_the_limit, scatter_in
from app.suppliers.schemas import DeliveryPoint, NoteLean, RecordQuery, SupplierRecord

__all__ = ["supplier_record"]

_LEAST_NOTES = 5
_Noted = Literal["density_15", "sulphur"]
_ON_THE_NOTE: dict[_Noted, tuple[str, str, str]] = {
    "density_15": ("density", "kg/m³", "high"),
    "sulphur": ("sulphur", "% m/m", "low"),
}
"""Its field in `delivery`, its unit, and the lean that favours the supplier."""


def supplier_record(
    session: Session, caller: Caller, catalogue: Catalogue, name: str, query: RecordQuery
) -> SupplierRecord:
    characteristic = catalogue.characteristic(name, "/query/characteristic")
    report = current_report(session, caller, query.report, "/query/report") if query.report else None
    supplier = report.supplier if report else query.supplier
    if supplier is None:
        detail = "That report names no supplier." if report else "Give `supplier`, or a `report`."
        raise invalid("missing_field", f"/query/{'report' if report else 'supplier'}", detail)
    own = delivery_in(report, characteristic.id) if report else None
    if report and (own is None or own.value is None):
        raise invalid(
            "no_such_finding", "/query/characteristic", f"That report has no figure for {quoted(name)}."
        )

    history = history_of(session, caller, query.model_copy(update={"supplier": supplier}), characteristic.id)
    products = products_of(history.deliveries)
    product = own.product if own else query.product or next(iter(products), None)
    if query.product and query.product not in products:
        nearest = nearest_names(query.product, {each: each for each in products}) or list(products)[:5]
        raise invalid(
            "invalid_value", "/query/product", "This supplier has no deliveries of that product.", nearest
        )
    deliveries = history.figures(product)
    values = [each.value or 0.0 for each in deliveries]
    is_enough = len(values) >= engine.LEAST_DELIVERIES
    mean, variance = engine.mean_and_variance(values) if len(values) > 1 else (next(iter(values), None), None)
    latest = deliveries[-1].finding if deliveries else own.finding if own else None
    is_one = is_one_laboratory(deliveries)
    test = scatter_in(catalogue, deliveries, mean or 0.0, is_one) if is_enough else None
    least_sigma, failed_bounds = (
        half_step(catalogue, deliveries, characteristic.id),
        history.failed_bounds(product),
    )
    control = engine.control_of(values, least_sigma) if is_enough else None
    signals = control.signals if control else [None] * len(values)
    comparison = _Comparison(deliveries, is_one, least_sigma, control, is_whole=not failed_bounds)
    points = [comparison.point(each, signal) for each, signal in zip(deliveries, signals, strict=True)]
    own_point = own and next((e for e in points if e.report == own.report.id), comparison.point(own))
    found = SupplierRecord(
        supplier=supplier,
        characteristic=characteristic.id,
        name=characteristic.name,
        unit=characteristic.unit,
        product=product,
        explanation="",
        deliveries=len(values),
        mean=mean,
        standard_deviation=None if variance is None else sqrt(variance),
        process_sd=engine.process_sd(variance or 0, test) if test else None,
        lower_control_limit=control and control.lower,
        upper_control_limit=control and control.upper,
        steady=None if control is None else not (any(control.signals) or failed_bounds),
        min=latest.min.limit if latest and latest.min else None,
        max=latest.max.limit if latest and latest.max else None,
        delivery_notes=[
            _lean(id, deliveries, is_one, half_step(catalogue, deliveries, id)) for id in _ON_THE_NOTE
        ],
        this_report=own_point,
        failed_without_figure=failed_bounds,
        products=products,
        warnings=[*history.warnings(product)],
        points=points,
    )
    found.warnings += _warnings(found)
    found.explanation = " ".join(_sentences(found, catalogue.units[characteristic.unit].display))
    return found


@dataclass(frozen=True, slots=True)
class _Comparison:
    """What one delivery is held against."""

    deliveries: Sequence[Delivery]
    is_one_laboratory: bool
    least_sigma: float
    control: engine.Control | None
    is_whole: bool
    """False where failures with no figure are missing from it, so that it would flatter the supplier."""

    def point(self, delivery: Delivery, signal: engine.Signal | None = None) -> DeliveryPoint:
        report, finding, given = delivery.report, delivery.finding, self._probability(delivery)
        return DeliveryPoint(
            report=report.id,
            date=delivery.day,
            vessel=report.vessel,
            port=report.port,
            value=finding.value or "",
            verdict=finding.verdict,
            zone=finding.zone,
            probability_of_conformity=finding.probability_of_conformity,
            probability_given_record=None if given is None else round(given, 3),
            signal=signal,
        )

    def _probability(self, delivery: Delivery) -> float | None:
        finding, value = delivery.finding, delivery.value or 0.0
        test = scatter_at_the_limit(finding, self.is_one_laboratory)
        is_in_control = self.control and self.control.lower <= value <= self.control.upper
        if not (test and is_in_control and self.is_whole) or finding.probability_of_conformity is None:
            return None
        sides: dict[Side, LimitUsed | None] = {"min": finding.min, "max": finding.max}
        limits = {side: float(used.limit) for side, used in sides.items() if used}
        others = [each.value or 0.0 for each in self.deliveries if not delivery.may_be_same_batch(each)]
        return engine.probability_given_record(value, others, limits, test, self.least_sigma)


def _lean(id: _Noted, deliveries: Sequence[Delivery], is_one: bool, rounding: float) -> NoteLean:
    """Student's t-test on the differences between each note and its result. A lean within `rounding` is none."""
    field, unit, favourable = _ON_THE_NOTE[id]
    pairs = [
        (getattr(e.report.delivery, field, None), figure_of(e.report.evaluation, id)) for e in deliveries
    ]
    differences = [
        float(noted - tested) for noted, tested in pairs if noted is not None and tested is not None
    ]
    blank = NoteLean(
        characteristic=id,
        deliveries=len(differences),
        leans=None,
        mean_difference=None,
        half_width=None,
        explanation=f"The note's {field} is known beside a result for {counted(len(differences), 'report')}. "
        f"It takes {_LEAST_NOTES} to tell a lean: store it as `delivery.{field}`.",
    )
    if len(differences) < _LEAST_NOTES:
        return blank
    mean = mean_of(differences)
    is_leaning = mean.is_significant and abs(mean.value) > rounding
    leans = "neither" if not is_leaning else "high" if mean.value > 0 else "low"
    size = f"{mean.value:+.3g} ± {mean.half_width:.2g} {unit} over {len(differences)} deliveries"
    explanation = f"The notes' {field} shows no lean against the laboratory's: {size}."
    if is_leaning:
        doubt = (
            "One laboratory made every test, so the bias"
            if is_one
            else "If one laboratory made the tests, the bias"
        )
        explanation = (
            f"The notes' {field} leans {leans} against the laboratory's, by {size}. That is "
            f"{'in' if leans == favourable else 'not in'} the supplier's favour. {doubt} may be its own."
        )
    changes = {"leans": leans, "mean_difference": mean.value, "half_width": mean.half_width}
    return blank.model_copy(update=changes | {"explanation": explanation})


def _sentences(record: SupplierRecord, unit: str) -> Iterator[str]:
    if failed := record.failed_without_figure:
        yield f"{counted(failed, 'result')} failed with no exact figure, and the chart and the mean leave that out."
    if record.mean is None:
        yield f"You have stored no figure for {in_sentence(record.name)} from {record.supplier}."
        return
    mean, deliveries = (
        f"{record.mean:.5g} {unit}".strip(),
        "delivery" if record.deliveries == 1 else "deliveries",
    )
    yield f"{record.name} from {record.supplier} averages {mean} over {record.deliveries} {deliveries}"
    yield f"({record.product})."
    if past := sum(each.zone in ("grey", "beyond") or each.verdict == "fails" for each in record.points):
        failed = sum(each.verdict == "fails" for each in record.points)
        yield f"{past} of them had a result past the limit, and {failed} failed."
    if signals := sum(each.signal is not None for each in record.points):
        yield f"It is not steady: the chart marks {counted(signals, 'result')}."
    elif record.steady:
        yield "It is steady."
    if (own := record.this_report) and own.probability_of_conformity is not None:
        plain = f"This report's {own.value} conforms with a probability of {in_percent(own.probability_of_conformity)}"
        if own.probability_given_record is not None:
            yield f"{plain} by itself, and {in_percent(own.probability_given_record)} given the record."
        elif record.deliveries > engine.LEAST_DELIVERIES:
            yield f"{plain}. The other deliveries are no guide to it."
        else:
            yield f"{plain}. There are too few other deliveries to add to that."
        yield "The record changes no verdict."


def _warnings(record: SupplierRecord) -> Iterator[Caveat]:
    if record.steady is None:
        detail = f"Control limits need {engine.LEAST_DELIVERIES} deliveries of one product, not {record.deliveries}."
        yield Caveat("too_few_reports", detail)
    elif not record.steady:
        yield Caveat("not_steady", "A record that is not steady is a poor guide to any one delivery.")
    if len(record.products) > 1:
        yield Caveat(
            "other_products", "This supplier has delivered other products too. Name one in `product`."
        )
