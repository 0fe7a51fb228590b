"""Tables of the limits that each party is held to, computed from the stored equations."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Annotated

from pydantic import Field

from app.catalogue.characteristics import Characteristic
from app.catalogue.entries import FuelType
from app.catalogue.index import Catalogue
from app.catalogue.limits import figures, in_own_unit, wording_of
from app.catalogue.specifications import Limit, LimitKind, Specification, SulphurArea
from app.engine.conformity import caveats_of
from app.engine.margins import Side, bound
from app.engine.notes import Caveat
from app.engine.precision import Provenance
from app.engine.rounding import digits
from app.engine.verdict.contract import Choice
from app.engine.verdict.derived import DERIVED
from app.engine.verdict.precision_selection import (
    limit_used,
    no_precision,
    to_the_limits_digit,
    with_constants,
)
from app.engine.verdict.summary import method_warning
from app.engine.wording_units import OWN, WordingUnit
from app.evaluations.answers import MethodUsed
from app.evaluations.contracts import contract_for
from app.evaluations.lookup import choices, held_choice
from app.evaluations.service import grade_warnings
from app.platform.problems import invalid


@dataclass(frozen=True, slots=True)
class LimitRow:
    """One limit, as each party is held to it."""

    characteristic: str
    name: str
    unit: str
    side: Side
    limit: str
    kind: LimitKind
    condition: Annotated[str | None, Field(description="When the limit holds, if not always.")]
    method: str | None
    in_scope: Annotated[bool, Field(description="False where no precision is held at this level.")]
    supplier_limit: Annotated[str, Field(description="The supplier's own result must be within this.")]
    supplier_guidance_limit: Annotated[str | None, Field(description="What a supplier should target.")]
    recipient_limit: Annotated[str | None, Field(description="One result past this supports a claim.")]
    recipient_limit_two_results: Annotated[str | None, Field(description="The same, for a mean of two.")]
    r: str | None
    R: str | None
    equation: str | None
    provenance: Provenance | None
    warnings: tuple[Caveat, ...]
    exclusive: Annotated[bool, Field(description="Whether a result of exactly `limit` is past it.")] = False


@dataclass(frozen=True, slots=True)
class LimitTable:
    title: str
    items: list[LimitRow]
    warnings: list[Caveat]
    next_cursor: str | None = None


def method_table(
    catalogue: Catalogue,
    name: str,
    method: str | None,
    fuel_type: FuelType | None,
    limits: dict[Side, list[Decimal]],
) -> LimitTable:
    """One method at the limits given, or else at those that the built-in specifications set."""
    characteristic = catalogue.characteristic(name, "/query/characteristic")
    choice = held_choice(catalogue, characteristic, method, characteristic.methods, fuel_type, "/query")
    unit = catalogue.units[characteristic.unit]
    asked = [
        (side, in_own_unit(catalogue, figure, unit, characteristic, f"/query/{side}"))
        for side, given in limits.items()
        for figure in given
    ]
    if len(limits["min"]) == len(limits["max"]) == 1 and limits["min"] > limits["max"]:
        raise invalid("min_above_max", "/query/min", "The minimum is above the maximum.")
    rows = [
        _row(characteristic, side, figure, choice)
        for side, figure in asked or _built_in_limits(catalogue, characteristic.id, fuel_type)
    ]
    title = f"{characteristic.name} by {choice.method.name if choice.method else method}"
    return LimitTable(title, rows, method_warning(choice.method))


def _built_in_limits(catalogue: Catalogue, id: str, fuel_type: FuelType | None) -> list[tuple[Side, Decimal]]:
    grades = [
        each
        for each in catalogue.specifications.values()
        if each.scope == "built_in" and fuel_type in (None, each.fuel_type)
    ]
    limits = [limit for each in grades for limit in each.limits if limit.characteristic == id]
    if any(limit.kind == "statutory" for limit in limits):
        limits += [
            each for law in catalogue.regulations.values() for each in law.limits if each.characteristic == id
        ]
    return sorted({pair for limit in limits if limit.kind != "notice" for pair in figures(limit).items()})


def grade_table(
    catalogue: Catalogue,
    grade: Specification,
    day: date,
    area: SulphurArea | None,
    fuel_type: FuelType | None,
    all_methods: bool,
) -> LimitTable:
    """Every limit of a specification, by its default method or by each that it names."""
    contract = contract_for(catalogue, grade.id)
    fuel_type = contract.fuel_type(fuel_type, "/query/fuel_type")
    rows = []
    for limit in _with_the_law(catalogue, grade, day, area):
        characteristic = catalogue.characteristics[limit.characteristic]
        named: tuple[str | None, ...] = limit.methods or characteristic.methods or (None,)
        options = [
            choice
            for method in (named if all_methods else named[:1])
            for choice in choices(catalogue, characteristic.id, None, method, fuel_type)
        ]
        if limit.precision:
            options = [with_constants(limit.precision.compiled(), options[0])]
        elif characteristic.id in DERIVED:
            propagated = DERIVED[characteristic.id].precision_at_limits(contract.requirements(day))
            options = (
                [Choice(propagated, MethodUsed(propagated.method, "calculated"))] if propagated else options
            )
        rows += [
            _row(characteristic, *pair, choice, limit, wording_of(catalogue, limit))
            for choice in options
            for pair in figures(limit).items()
        ]
    return LimitTable(grade.name, rows, grade_warnings(contract))


def _with_the_law(
    catalogue: Catalogue, grade: Specification, day: date, area: SulphurArea | None
) -> Iterator[Limit]:
    """The grade's limits, and the statutory ones where it defers to them or they are lower in the area."""
    for limit in grade.limits:
        statutory = [
            law.model_copy(
                update={"kind": "statutory", "methods": limit.methods, "precision": limit.precision}
            )
            for regulation in catalogue.regulations.values()
            for law in regulation.limits
            if law.characteristic == limit.characteristic
            and law.in_force(day)
            and law.when
            and area in (None, law.when.sulphur_area)
        ]
        lower = [law for law in statutory if area and law.max and limit.max and law.max < limit.max]
        if limit.kind == "statutory":
            yield from statutory
        elif limit.kind in ("limit", "indicator"):
            yield limit.model_copy(update={"max": None, "max_exclusive": None}) if lower else limit
            yield from lower


def _row(
    characteristic: Characteristic,
    side: Side,
    figure: Decimal,
    choice: Choice,
    limit: Limit | None = None,
    written_in: WordingUnit = OWN,
) -> LimitRow:
    precision = choice.precision and to_the_limits_digit(choice.precision, [figure], written_in)
    single = bound(side, figure, precision)
    one, two = limit_used(single, ""), limit_used(bound(side, figure, precision, 2), "")
    conditions = (limit and limit.when, choice.fuel_type and f"for a {choice.fuel_type} fuel")
    return LimitRow(
        characteristic=characteristic.id,
        name=characteristic.name,
        unit=characteristic.unit,
        side=side,
        limit=digits(figure),
        kind=limit.kind if limit else "limit",
        condition=", ".join(str(each) for each in conditions if each) or None,
        method=choice.method.name if choice.method else None,
        in_scope=single.margins is not None,
        supplier_limit=digits(figure),
        supplier_guidance_limit=one.supplier_guidance_limit,
        recipient_limit=one.recipient_limit,
        recipient_limit_two_results=two.recipient_limit,
        r=one.r,
        R=one.R,
        equation=one.equation,
        provenance=one.provenance,
        warnings=(*no_precision(choice), *caveats_of(single, choice.precision)),
        exclusive=bool(limit and side in limit.exclusive_sides()),
    )
