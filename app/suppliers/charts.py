"""A blend target's risks and a supplier's record, as charts. Importing this loads matplotlib."""

from app.catalogue.index import Catalogue
from app.evaluations.documents import unit_text
from app.files.plots import Marks, TimePoint, chances_svg, control_svg
from app.platform.problems import invalid
from app.suppliers.schemas import BlendTarget, SupplierRecord

__all__ = ["record_svg", "risk_svg"]

_RISKS = {
    "claim": "A claim",
    "truly_past_limit": "Truly past the limit",
    "own_test_fails": "Your own test fails",
    "marpol_fails": "MARPOL fails",
}


def risk_svg(catalogue: Catalogue, blend: BlendTarget) -> str:
    terms = blend.terms
    curves = {
        label: [(float(point.target), getattr(point, name)) for point in blend.curve]
        for name, label in _RISKS.items()
        if name != "marpol_fails" or blend.marpol_limit
    }
    targets = [each for each in (blend.target_min, blend.target_max) if each]
    marks = [Marks(f"Target {' to '.join(targets)}", list(map(float, targets)))]
    outcome = "" if targets else ". No target is safe enough"
    limits = ", ".join(f"{side} {limit}" for side, limit in terms.written().items())
    title = f"{terms.name}, {limits}: risks for batches that vary by {blend.process_sd:.3g}{outcome}"
    label = f"Target, {unit_text(catalogue, terms.unit)}".rstrip(", ")
    return chances_svg(title, label, curves, marks, Marks("Claim risk accepted", [blend.claim_risk]))


def record_svg(catalogue: Catalogue, record: SupplierRecord) -> str:
    if record.mean is None:
        raise invalid("too_few_reports", "/query/format", f"There is nothing to chart. {record.explanation}")
    own = record.this_report.report if record.this_report else None
    points = [TimePoint(e.date, float(e.value), e.signal is not None, e.report == own) for e in record.points]
    controls = [each for each in (record.lower_control_limit, record.upper_control_limit) if each is not None]
    marks = [
        Marks("Specification limit", [float(each) for each in (record.min, record.max) if each]),
        Marks("Control limits", controls),
        Marks("Mean", [record.mean]),
    ]
    label = f"{record.name}, {unit_text(catalogue, record.unit)}".rstrip(", ")
    lacking = f". Not shown: {record.failed_without_figure} that failed" * bool(record.failed_without_figure)
    return control_svg(f"{record.supplier}: {record.product}{lacking}", label, points, marks)
