"""The table of characteristics that are worked out from others. To add one, add an entry here and to the seed."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from functools import partial
from itertools import chain

from app.engine import indices, physics
from app.engine.precision import Precision
from app.engine.rounding import Resolution, significant
from app.engine.spans import INFINITY, Span, Value, as_span, covering
from app.engine.verdict.cat_fines import ELEMENTS, SUM, sum_finding
from app.engine.verdict.contract import FuelType
from app.engine.verdict.conversions import Conversion, Related, mapped
from app.engine.verdict.derivations import Derivation
from app.engine.verdict.inputs import WHOLE, Input, propagated

__all__ = ["CONVERTED", "DERIVED", "GOES_INTO", "INPUTS"]

_VISCOSITIES = {"viscosity_50": 50, "viscosity_40": 40, "viscosity_100": 100}
_ALL_VISCOSITIES = {f"viscosity_{celsius}": celsius for celsius in (20, 25, 30, 40, 50, 60, 80, 100)}
_DENSITIES = {f"density_{celsius}": float(celsius) for celsius in (20, 25, 30, 40, 50)} | {
    "density_60f": 15.56
}
_ANY_DENSITY = Span(Decimal(750), Decimal(1050))
"""kg/m³: all that a liquid fuel is likely to have [ours]."""
_WATER_15 = float(physics.WATER_15)
_A_TRACE = Decimal("0.1")
"""%. A '<' value up to this is taken at its figure for specific energy, which it moves by 0.05 MJ/kg at most."""
_TENTH, _HUNDREDTH = Resolution(Decimal("0.1")), Resolution(Decimal("0.01"))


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


def _cetane_index(inputs: Sequence[Input], _: FuelType | None) -> Decimal | None:
    density, *temperatures = (each.number for each in inputs)
    return indices.cetane_index(density, *temperatures) if sorted(temperatures) == temperatures else None


def _energy(which: int, inputs: Sequence[Input], fuel_type: FuelType | None) -> Decimal | None:
    figures = []
    for each in inputs:
        value = each.value.high if isinstance(each.value, Span) else each.value
        if value is None or (value is not each.value and value > _A_TRACE):
            return None
        figures.append(float(value))
    if fuel_type is None:
        return None
    density, water, ash, sulphur = figures
    water *= _WATER_15 / density if inputs[1].id == "water" else 1
    return Decimal(f"{physics.specific_energy(fuel_type, density, water, ash, sulphur)[which]:.9f}")


def _density(related: Related) -> Value:
    """Where the report has several, the span of what they come to."""
    found: list[Value] = []
    for id, value in related.items():
        if id in _DENSITIES:
            found.append(mapped(value, partial(physics.density_at_15, celsius=_DENSITIES[id])))
        else:
            gravity = mapped(value, physics.gravity_from_api, falls=True) if id == "api_gravity" else value
            found.append(mapped(gravity, physics.density_from_gravity))
    return found[0] if len(set(found)) == 1 else covering(found)


def _water(related: Related) -> Value:
    """By volume from that by mass, or the reverse."""
    density = as_span(related.get("density_15", _ANY_DENSITY))
    density = density if (density.high - density.low).is_finite() else _ANY_DENSITY
    is_by_mass = "water_mass" in related
    factors = [
        d / physics.WATER_15 if is_by_mass else physics.WATER_15 / d for d in (density.low, density.high)
    ]
    water = related["water_mass" if is_by_mass else "water"]
    ends = [mapped(water, partial(_times, factor)) for factor in factors]
    return ends[0] if ends[0] == ends[1] else covering(ends)


def _times(factor: Decimal, value: Decimal) -> Decimal:
    return significant(value * factor, 3)


def _viscosity(celsius: int, related: Related) -> Value:
    """By ASTM D341 from the two nearest temperatures. From one, a bound, since viscosity falls with heat."""
    known = sorted(
        ((_ALL_VISCOSITIES[id], v) for id, v in related.items()), key=lambda e: abs(e[0] - celsius)
    )
    figures = sorted([(t, v) for t, v in known if isinstance(v, Decimal)][:2])
    if len(figures) == 2 and figures[0][1] > figures[1][1]:
        return physics.viscosity_at(celsius, *figures)
    low = max((as_span(v).low for t, v in known if t > celsius), default=-INFINITY)
    high = min((as_span(v).high for t, v in known if t < celsius), default=INFINITY)
    return Span(min(low, high), max(low, high))


_TABLE = (
    Conversion(
        id="density_15",
        inputs=dict.fromkeys(_DENSITIES, "kg/m3") | {"specific_gravity": "1", "api_gravity": "1"},
        formula=_density,
        source="[seen]: Table 54B",
        remark="it was brought to 15 °C by Table 54B.",
    ),
    *(
        Conversion(
            id=id,
            inputs={other: unit},
            helped_by=("density_15",),
            formula=_water,
            source="[ours]",
            remark="it was converted with the density, or else with any that a fuel could have.",
        )
        for id, other, unit in (("water", "water_mass", "% m/m"), ("water_mass", "water", "% V/V"))
    ),
    *(
        Conversion(
            id=id,
            inputs={other: "mm2/s" for other in _ALL_VISCOSITIES if other != id},
            formula=partial(_viscosity, celsius),
            source="[seen]: ASTM D341",
            remark="viscosity falls with heat, and from two temperatures ASTM D341 gives its figure.",
        )
        for id, celsius in _VISCOSITIES.items()
    ),
    Conversion(
        id="flash_point",
        inputs={"flash_point_open_cup": "C"},
        formula=lambda related: replace(as_span(related["flash_point_open_cup"]), low=-INFINITY),
        source="[ours]",
        remark="an open cup reads high.",
    ),
    Conversion(
        id="total_sediment_aged",
        inputs={"total_sediment_existent": "% m/m"},
        formula=lambda related: Span(as_span(related["total_sediment_existent"]).low, INFINITY),
        source="[ours]",
        remark="ageing can only add sediment.",
    ),
    *(
        Derivation(
            id=id,
            inputs=(("density_15",), ("water_mass", "water"), ("ash",), ("sulphur",)),
            formula=partial(_energy, which),
            source="[seen] in public restatements of ISO 8217",
            remark="It was calculated from the density, water, ash and sulphur.",
            resolution=_HUNDREDTH,
            always_shown=True,
            takes_bounds=True,
        )
        for which, id in enumerate(("net_specific_energy", "gross_specific_energy"))
    ),
    Derivation(
        id="ccai",
        inputs=(("density_15",), tuple(_VISCOSITIES)),
        formula=lambda each, _: indices.ccai(each[0].number, each[1].number, _VISCOSITIES[each[1].id]),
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
DERIVED = {entry.id: entry for entry in _TABLE if isinstance(entry, Derivation)}
CONVERTED = {entry.id: entry for entry in _TABLE if isinstance(entry, Conversion)}
INPUTS = {id: entry.inputs for id, entry in DERIVED.items()} | {
    id: (tuple(entry.inputs),) for id, entry in CONVERTED.items()
}
"""For each entry, and each of its inputs, the characteristics that will do."""
GOES_INTO = {
    each: [id for id, own in INPUTS.items() if each in chain(*own)]
    for own in INPUTS.values()
    for each in chain(*own)
}
"""For each input, what can be worked out from it."""
