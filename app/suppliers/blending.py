"""A target to blend to, with the risks that come with it."""

from collections.abc import Callable, Iterator, Mapping
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from math import floor, log10

from app.catalogue.index import Catalogue
from app.engine import targets as engine
from app.engine.conformity import caveats_of
from app.engine.margins import Side, bound
from app.engine.notes import Caveat, in_sentence, listed
from app.engine.precision import Precision
from app.engine.rounding import digits
from app.evaluations.documents import unit_text
from app.evaluations.terms import FixedTerms, Terms, fixed
from app.platform.clock import today
from app.platform.problems import invalid
from app.suppliers.deliveries import History
from app.suppliers.schemas import BlendRequest, BlendTarget, RiskPoint, TargetRisks

__all__ = ["blend_target", "in_percent"]

_MARPOL_METHOD = "ISO 8754:2003"
_WORTH_A_WARNING = 0.05
_WIDE = Context(prec=100)
_CURVE_STEPS, _CURVE_REACH = 40, 5


class _Risks:
    """The chances for a batch of one process under one set of terms."""

    def __init__(
        self, terms: FixedTerms, process_sd: float, marpol: tuple[Decimal, Precision] | None
    ) -> None:
        precision, exclusive = terms.compiled(), terms.exclusive_sides()
        self.bounds = [
            bound(side, limit, precision, 1, side in exclusive) for side, limit in terms.limits().items()
        ]
        self.claim = [engine.claim_edge(each, process_sd) for each in self.bounds]
        self._true = [engine.true_edge(each, process_sd) for each in self.bounds]
        self._own = [engine.own_test_edge(each, process_sd) for each in self.bounds]
        self._marpol = [engine.marpol_edge(*marpol, process_sd)] if marpol else []
        self.step = Decimal(1).scaleb(floor(log10(min(each.sd for each in self.claim))) - 3)
        """Fine enough that rounding a target to it hardly moves a risk."""

    def at(self, target: Decimal) -> TargetRisks:
        def chance(edges: list[engine.Edge]) -> float:
            return float(f"{engine.chance_past(edges, float(target)):.4g}")

        return TargetRisks(
            claim=chance(self.claim),
            truly_past_limit=chance(self._true),
            own_test_fails=chance(self._own),
            marpol_fails=chance(self._marpol) if self._marpol else None,
        )


def blend_target(
    catalogue: Catalogue, request: BlendRequest, history: Callable[[str], History] | None = None
) -> BlendTarget:
    """`history` gives the caller's stored results for a characteristic, if the caller has a key."""
    terms = fixed(catalogue, request)
    terms.require_precision_at_limits()
    estimate, warnings = None, list(terms.warnings)
    if request.process_sd is not None:
        if request.reports:
            raise invalid("conflicting_field", "/reports", "Give either `process_sd` or `reports`.")
        process_sd = float(request.process_sd)
    elif history and terms.characteristic:
        from app.suppliers.estimates import estimate_process  # here, so that the service starts without scipy

        process_sd, estimate, doubts = estimate_process(catalogue, history(terms.characteristic), terms)
        warnings += doubts
    else:
        detail = (
            "Give `process_sd`. With a key and a `characteristic`, it is estimated from your stored reports."
        )
        raise invalid("missing_field", "/process_sd", detail)

    marpol = _marpol(catalogue, request, terms)
    risks = _Risks(terms, process_sd, marpol)
    targets = _targets(terms, risks, request.claim_risk)
    at = {side: risks.at(target) for side, target in targets.items()}
    warnings += (caveat for each in risks.bounds for caveat in caveats_of(each, terms.compiled()))
    warnings += _warnings(terms, targets, at, risks.step)
    return BlendTarget(
        target_min=digits(targets["min"]) if "min" in targets else None,
        target_max=digits(targets["max"]) if "max" in targets else None,
        explanation=_explanation(terms, unit_text(catalogue, terms.unit), targets, at, request.claim_risk),
        at_target_min=at.get("min"),
        at_target_max=at.get("max"),
        claim_risk=request.claim_risk,
        process_sd=process_sd,
        estimate=estimate,
        marpol_limit=digits(marpol[0]) if marpol else None,
        warnings=list(dict.fromkeys(warnings)),
        terms=terms,
        curve=[
            RiskPoint(target=digits(each), **dict(risks.at(each))) for each in _levels(terms, risks, targets)
        ],
    )


def _marpol(
    catalogue: Catalogue, request: BlendRequest, terms: FixedTerms
) -> tuple[Decimal, Precision] | None:
    """MARPOL's limit and method: the area's; or, with no area, the lowest limit that the contract's is within."""
    if terms.characteristic != "sulphur" or terms.max is None:
        return None
    limits = [
        law.max
        for regulation in catalogue.regulations.values()
        for law in regulation.limits
        if law.characteristic == "sulphur" and law.max and law.when and law.in_force(request.date or today())
        if (law.when.sulphur_area == request.sulphur_area if request.sulphur_area else law.max >= terms.max)
    ]
    if not limits:
        return None
    method = fixed(catalogue, Terms(characteristic="sulphur", method=_MARPOL_METHOD, max=min(limits)))
    return min(limits), method.compiled()


def _targets(terms: FixedTerms, risks: _Risks, claim_risk: float) -> dict[Side, Decimal]:
    """Rounded to the safe side, and held within the limits. Empty if no fuel could be made that is safe enough."""
    found: dict[Side, Decimal] = {}
    limits = terms.limits()
    for side, exact in engine.targets_for(risks.claim, claim_risk).items():
        step = risks.step if side in terms.exclusive_sides() else 0
        if side == "max":
            found[side] = min(Decimal(exact).quantize(risks.step, ROUND_FLOOR, _WIDE), limits[side] - step)
        else:
            found[side] = max(Decimal(exact).quantize(risks.step, ROUND_CEILING, _WIDE), limits[side] + step)
    is_crossed = len(found) == 2 and found["min"] > found["max"]
    return {} if is_crossed or not all(_is_possible(terms, each) for each in found.values()) else found


def _is_possible(terms: FixedTerms, value: Decimal) -> bool:
    low, high = terms.possible_min, terms.possible_max
    return (low is None or value >= low) and (high is None or value <= high)


def _levels(terms: FixedTerms, risks: _Risks, targets: Mapping[Side, Decimal]) -> list[Decimal]:
    """Targets that show the whole rise of the risk, up to each limit and no further."""
    limits, levels = terms.limits(), set(targets.values())
    for edge in risks.claim:
        limit = limits[edge.side]
        reach = max(Decimal(_CURVE_REACH * edge.sd) - abs(Decimal(edge.at) - limit), Decimal(2 * edge.sd))
        offsets = (edge.outward * reach * step / _CURVE_STEPS for step in range(_CURVE_STEPS + 1))
        levels |= {(limit - offset).quantize(risks.step, context=_WIDE) for offset in offsets}
    return sorted(
        each
        for each in levels
        if limits.get("min", each) <= each <= limits.get("max", each) and _is_possible(terms, each)
    )


def in_percent(chance: float) -> str:
    if 0.001 <= chance <= 0.999:
        return f"{100 * chance:.{3 if chance > 0.99 else 2}g} %"
    return "under 0.1 %" if chance < 0.001 else "over 99.9 %"


def _explanation(
    terms: FixedTerms, unit: str, targets: Mapping[Side, Decimal], at: Mapping[Side, TargetRisks], risk: float
) -> str:
    asked = f"{100 * risk:.4g} %"
    if not targets:
        return (
            f"No target keeps the risk of a claim within {asked}. Make the batches more alike, "
            "agree on wider limits or a more precise method, or accept more risk."
        )
    bounds = listed(
        f"at {'most' if side == 'max' else 'least'} {digits(each)}" for side, each in targets.items()
    )
    aim = f"{bounds} {unit}".strip()
    sentences = [f"To keep the risk of a claim within {asked}, blend {in_sentence(terms.name)} to {aim}."]
    for side, risks in at.items():
        chances = [
            f"{in_percent(risks.truly_past_limit)} of batches are truly past the limit",
            f"{in_percent(risks.own_test_fails)} fail your own test",
            *(
                []
                if risks.marpol_fails is None
                else [f"{in_percent(risks.marpol_fails)} fail MARPOL's verification"]
            ),
        ]
        sentences.append(f"At {digits(targets[side])}, {listed(chances)}.")
    return " ".join(sentences)


def _warnings(
    terms: FixedTerms, targets: Mapping[Side, Decimal], at: Mapping[Side, TargetRisks], step: Decimal
) -> Iterator[Caveat]:
    if not targets:
        yield Caveat("no_target", "No fuel that can be made within the limits has so low a risk of a claim.")
    for side, risks in at.items():
        if abs(targets[side] - terms.limits()[side]) <= step:
            detail = (
                "The risk that you accept would allow a target past the limit, so the limit itself is given."
            )
            yield Caveat("target_at_limit", detail)
        if max(risks.truly_past_limit, risks.own_test_fails) > _WORTH_A_WARNING:
            detail = (
                "A low risk of a claim is not conformity. Over 5 % of batches would be past the limit, or fail your "
                "own test, which gets no margin. `curve` shows the targets that avoid it."
            )
            yield Caveat("batches_past_limit", detail)
        if (risks.marpol_fails or 0) > _WORTH_A_WARNING:
            yield Caveat(
                "statutory_limit", "MARPOL allows no margin: over 5 % of batches would fail its verification."
            )
        elif terms.statutory and terms.statutory.limit is not None and terms.statutory.side == side:
            yield Caveat("statutory_limit", terms.statutory.detail)
