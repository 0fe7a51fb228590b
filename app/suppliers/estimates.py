"""Estimating how much a supplier's batches vary, from stored reports. Importing this loads scipy."""

from collections.abc import Sequence
from decimal import Decimal
from math import sqrt

from scipy.special import chdtri

from app.catalogue.index import Catalogue
from app.engine.notes import Caveat, counted
from app.engine.records import LEAST_DELIVERIES, control_of, mean_and_variance, process_sd
from app.evaluations.terms import FixedTerms
from app.platform.problems import invalid
from app.spelling.keys import name_key
from app.suppliers.deliveries import Delivery, History, in_any_edition, is_one_laboratory, products_of
from app.suppliers.precisions import half_step, scatter_in
from app.suppliers.schemas import ProcessEstimate

__all__ = ["estimate_process"]


def estimate_process(
    catalogue: Catalogue, history: History, terms: FixedTerms
) -> tuple[float, ProcessEstimate, list[Caveat]]:
    """Return `process_sd` from the commonest product that was held to these limits, with its working."""
    products = products_of([each for each in history.deliveries if _is_under(each, terms)])
    product = next(iter(products), "")
    deliveries = history.figures(product)
    if len(deliveries) < LEAST_DELIVERIES:
        detail = (
            f"You have stored {counted(len(deliveries), 'result')} for one product under these limits, and "
            f"{LEAST_DELIVERIES} deliveries are needed to estimate how batches vary. Store more, or give `process_sd`."
        )
        raise invalid("too_few_reports", "/process_sd", detail)

    values = [each.value or 0.0 for each in deliveries]
    mean, variance = mean_and_variance(values)
    test = scatter_in(catalogue, deliveries, mean, is_one_laboratory(deliveries))
    least_sigma, degrees = (
        half_step(catalogue, deliveries, deliveries[0].finding.characteristic),
        len(values) - 1,
    )
    # For the upper bound only repeatability is taken out, in case fewer laboratories made the tests than it seems.
    widest = max(variance, least_sigma**2) * degrees / float(chdtri(degrees, 0.95))
    found = process_sd(variance, test)
    estimate = ProcessEstimate(
        product=product,
        deliveries=len(values),
        mean=mean,
        results_sd=sqrt(variance),
        test_sd=test.varying,
        process_sd_upper=max(found, process_sd(widest, scatter_in(catalogue, deliveries, mean, is_one=True))),
    )
    is_steady = not any(control_of(values, least_sigma).signals) and not history.failed_bounds(product)
    return (
        found,
        estimate,
        [*history.warnings(product), *_doubts(estimate, deliveries, is_steady, len(products))],
    )


def _is_under(delivery: Delivery, terms: FixedTerms) -> bool:
    finding, grade = delivery.finding, delivery.report.evaluation.specification
    limits = {
        side: Decimal(used.limit) for side, used in (("min", finding.min), ("max", finding.max)) if used
    }
    is_of_the_grade = terms.specification is None or (
        grade is not None and in_any_edition(grade.name) == in_any_edition(terms.specification.name)
    )
    return is_of_the_grade and all(limits.get(side) == limit for side, limit in terms.limits().items())


def _doubts(
    estimate: ProcessEstimate, deliveries: Sequence[Delivery], is_steady: bool, products: int
) -> list[Caveat]:
    remedy = f"It may be as much as {estimate.process_sd_upper:.3g}: to be safe, give that as `process_sd`."
    doubts = [Caveat("process_sd_estimated", f"It rests on {estimate.deliveries} deliveries. {remedy}")]
    if estimate.results_sd**2 - estimate.test_sd**2 < estimate.results_sd**2 / 4:
        detail = "The test alone could explain how the results vary, so half of their spread was taken as the batches'."
        doubts.append(Caveat("process_sd_hidden", detail))
    if not is_steady:
        detail = (
            "The results are not steady over time, so the next batches may vary otherwise. Narrow `reports`."
        )
        doubts.append(Caveat("not_steady", detail))
    if len({name_key(each.report.supplier) for each in deliveries if each.report.supplier}) > 1:
        doubts.append(
            Caveat("several_suppliers", "The reports are of several suppliers. Name one in `reports`.")
        )
    if products > 1:
        doubts.append(Caveat("other_products", f"Only the reports on {estimate.product} were used."))
    return doubts
