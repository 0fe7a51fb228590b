"""The table of characteristics that are worked out from others. To add one, add an entry here and to the seed."""

from collections.abc import Sequence
from decimal import Decimal

from app.engine import indices
from app.engine.precision import Precision
from app.engine.rounding import Resolution
from app.engine.verdict.cat_fines import ELEMENTS, SUM, sum_finding
from app.engine.verdict.derivations import Derivation
from app.engine.verdict.inputs import WHOLE, Input, propagated

__all__ = ["DERIVED", "GOES_INTO"]

_VISCOSITIES = {"viscosity_50": 50, "viscosity_40": 40, "viscosity_100": 100}
_TENTH = Resolution(Decimal("0.1"))


def _ccai_precision(inputs: Sequence[Input]) -> Precision | None:
    """R of CCAI, propagated from that of density and of viscosity [ours]."""
    density, viscosity = inputs
    if not (density.spread and viscosity.spread):
        return None
    R = indices.ccai_reproducibility(viscosity.number, density.spread.R, viscosity.spread.R)
    return (
        propagated("propagated from density and viscosity", R, density.spread, viscosity.spread)
        if R
        else None
    )


def _cetane_index(inputs: Sequence[Input]) -> Decimal | None:
    density, *temperatures = (each.number for each in inputs)
    return indices.cetane_index(density, *temperatures) if sorted(temperatures) == temperatures else None


_TABLE = (
    Derivation(
        id="ccai",
        inputs=(("density_15",), tuple(_VISCOSITIES)),
        formula=lambda each: indices.ccai(each[0].number, each[1].number, _VISCOSITIES[each[1].id]),
        source="[seen] in public restatements of ISO 8217",
        remark="It was calculated from density {0} kg/m³ and viscosity {1} mm²/s.",
        resolution=WHOLE,
        precision=_ccai_precision,
        tolerance=Decimal(2),  # more than rounding CCAI and its inputs can explain [ours]
        named_inputs="density and viscosity",
    ),
    Derivation(
        id="cetane_index",
        inputs=(("density_15",), ("distillation_t10",), ("distillation_t50",), ("distillation_t90",)),
        formula=_cetane_index,
        source="[seen] in public restatements of ISO 4264",
        remark="It was calculated from the density and the 10, 50 and 90 % distillation temperatures.",
        resolution=_TENTH,
    ),
    Derivation(
        id=SUM,
        inputs=tuple((element,) for element in ELEMENTS),
        source="[source]: CIMAC Guideline 02/2016",
        judged_by=sum_finding,
    ),
)
DERIVED = {entry.id: entry for entry in _TABLE}
GOES_INTO = {
    id: [entry.id for entry in _TABLE if any(id in options for options in entry.inputs)]
    for entry in _TABLE
    for options in entry.inputs
    for id in options
}
"""For each input, what can be worked out from it."""
