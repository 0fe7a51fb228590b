"""CCAI and the cetane index, where a report leaves them to be calculated."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal

from app.engine import indices
from app.engine.notes import Caveat
from app.engine.precision import Precision
from app.engine.rounding import Resolution
from app.engine.spans import covering
from app.evaluations.inputs import WHOLE, Input, input_of, propagated
from app.evaluations.lines import Reading
from app.evaluations.requirements import Requirements

CETANE_INPUTS = ("density_15", "distillation_t10", "distillation_t50", "distillation_t90")
_VISCOSITIES = {"viscosity_50": 50, "viscosity_40": 40, "viscosity_100": 100}
_TENTH = Resolution(Decimal("0.1"))
_CCAI_ROUNDING = 2
"""More than rounding CCAI and its inputs can explain."""


def ccai_reading(requirements: Requirements, readings: Mapping[str, Reading]) -> Reading | None:
    """CCAI as reported, or else calculated; either way with R propagated from density and viscosity."""
    reported = readings.get("ccai")
    if reported and reported.precision:
        return reported
    which = next((id for id in _VISCOSITIES if id in readings), "viscosity_50")
    density = input_of(requirements, "density_15", readings.get("density_15"))
    viscosity = input_of(requirements, which, readings.get(which))
    d, v = density.value, viscosity.value
    if not isinstance(d, Decimal) or not isinstance(v, Decimal):
        return reported
    precision = _ccai_precision(density, viscosity)
    if "density_15" not in readings or which not in readings:
        return reported and replace(reported, precision=precision)
    value = indices.ccai(d, v, _VISCOSITIES[which])
    if reported:
        caveats = (*reported.caveats, *_disagreement(reported, value))
        return replace(reported, precision=precision, caveats=caveats)
    remark = f"It was calculated from density {density.text} kg/m³ and viscosity {viscosity.text} mm²/s."
    characteristic = requirements.contract.catalogue.characteristics["ccai"]
    return Reading(
        characteristic,
        (value,),
        None,
        None,
        precision,
        1,
        remark,
        density.caveats + viscosity.caveats,
        resolution=WHOLE,
    )


def _disagreement(reported: Reading, calculated: Decimal) -> tuple[Caveat, ...]:
    span = covering(reported.values)
    if span.low - _CCAI_ROUNDING <= calculated <= span.high + _CCAI_ROUNDING:
        return ()
    detail = (
        f"The report gives CCAI as {reported.reported}, but its density and viscosity come to "
        f"{WHOLE.round(calculated)}. The reported figure was judged: ask the laboratory which is right."
    )
    return (Caveat("ccai_disagrees", detail),)


def ccai_precision_at_limits(requirements: Requirements) -> Precision | None:
    return _ccai_precision(
        input_of(requirements, "density_15", None), input_of(requirements, "viscosity_50", None)
    )


def _ccai_precision(density: Input, viscosity: Input) -> Precision | None:
    if not (density.spread and viscosity.spread and isinstance(viscosity.value, Decimal)):
        return None
    R = indices.ccai_reproducibility(viscosity.value, density.spread.R, viscosity.spread.R)
    return (
        propagated("propagated from density and viscosity", R, density.spread, viscosity.spread)
        if R
        else None
    )


def cetane_reading(requirements: Requirements, readings: Mapping[str, Reading]) -> Reading | None:
    if "cetane_index" in readings or any(id not in readings for id in CETANE_INPUTS):
        return readings.get("cetane_index")
    values = [input_of(requirements, id, readings[id]).value for id in CETANE_INPUTS]
    numbers = [value for value in values if isinstance(value, Decimal)]
    if len(numbers) < len(values) or sorted(numbers[1:]) != numbers[1:]:
        return None
    remark = "It was calculated from the density and the 10, 50 and 90 % distillation temperatures."
    characteristic = requirements.contract.catalogue.characteristics["cetane_index"]
    return Reading(characteristic, (indices.cetane_index(*numbers),), None, remark=remark, resolution=_TENTH)
