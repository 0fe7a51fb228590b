"""Terms: one characteristic, its limits and the precision that goes with them."""

from decimal import Decimal
from typing import Any, Self

from pydantic import Field, model_validator

from app.catalogue.characteristics import Characteristic, StatutoryNotice
from app.catalogue.entries import FuelType
from app.catalogue.index import Catalogue
from app.catalogue.limits import figures
from app.catalogue.methods import Band, ConstantPrecision
from app.catalogue.specifications import Exclusions, Limit, Season, SulphurArea
from app.engine.margins import Side, with_sign
from app.engine.notes import Caveat, listed
from app.engine.precision import Precision
from app.engine.rounding import Resolution, digits
from app.engine.spans import Value
from app.engine.verdict.precision_selection import to_the_limits_digit
from app.engine.verdict.requirements import Rule
from app.engine.verdict.summary import method_warning
from app.evaluations.answers import MethodUsed, Reference, reference
from app.evaluations.contracts import Contract, contract_for
from app.evaluations.lookup import choices, held_choice
from app.evaluations.service import grade_warnings
from app.platform.errors import InvalidValue
from app.platform.fields import Day, Number, Text
from app.platform.problems import Problem, invalid
from app.platform.tables import today


class Terms(Exclusions):
    """What is measured, how, and against what."""

    characteristic: Text | None = Field(None, description="May be left out with `precision` and a limit.")
    unit: Text | None = Field(None, description="A check: all figures are in the characteristic's own unit.")
    min: Number | None = None
    max: Number | None = None
    specification: Text | None = Field(None, description="A grade to take the limits from.")
    method: Text | None = Field(None, description="The specification's, or the usual one, if left out.")
    precision: ConstantPrecision | None = Field(None, description="r and R, in place of a method's.")
    fuel_type: FuelType | None = None
    season: Season | None = None
    sulphur_area: SulphurArea | None = None
    date: Day | None = Field(None, description="The day of delivery, for dated limits.")

    @model_validator(mode="after")
    def _can_be_resolved(self) -> Self:
        if self.min is None and self.max is None and self.specification is None:
            raise InvalidValue("missing_field", "Give `min`, `max` or a `specification`.", "/max")
        if self.characteristic is None and (self.precision is None or self.specification):
            raise InvalidValue("missing_field", "Name the `characteristic`.", "/characteristic")
        if self.min is not None and self.max is not None and self.min > self.max:
            raise InvalidValue("min_above_max", "The minimum is above the maximum.", "/min")
        return self


class FixedTerms(Exclusions):
    """Terms with every figure written out, so that they mean the same whatever the catalogue becomes."""

    characteristic: str | None = None
    name: str = "The result"
    unit: str | None = None
    min: Number | None
    max: Number | None
    specification: Reference | None = None
    fuel_type: FuelType | None = None
    method: MethodUsed
    bands: tuple[Band, ...]
    resolution: Number | None = Field(
        description="With `significant_figures` null too, the limit's last digit."
    )
    significant_figures: int | None
    reading_step: Number | None = Field(None, description="Repeats that are this far apart always agree.")
    unfilterable_fails: bool | None = None
    possible_min: Number | None = None
    possible_max: Number | None = None
    statutory: StatutoryNotice | None = None
    warnings: tuple[Caveat, ...] = ()

    def limits(self) -> dict[Side, Decimal]:
        return figures(self)

    def written(self) -> dict[Side, str]:
        """The limits as people write them: '0.50', or '<12.5'."""
        exclusive = self.exclusive_sides()
        return {
            side: with_sign(side, digits(limit), side in exclusive) for side, limit in self.limits().items()
        }

    def compiled(self) -> Precision:
        rounds = self.resolution or self.significant_figures
        resolution = Resolution(self.resolution or Decimal(1), self.significant_figures) if rounds else None
        bands = tuple(band.compiled() for band in self.bands)
        return Precision(self.method.name, bands, resolution, self.reading_step)

    def require_precision_at_limits(self) -> None:
        precision = self.compiled()
        for side, limit in self.limits().items():
            if precision.at(limit) is None:
                detail = (
                    f"We hold the precision of {precision.method} for {precision.range_text()}, and not at "
                    f"{digits(limit)}. Give r and R as `precision`, or name a method that covers the limit."
                )
                raise invalid("no_precision", f"/{side}", detail)

    def check_result(self, value: Decimal, pointer: str) -> None:
        low, high = self.possible_min, self.possible_max
        if (low is not None and value < low) or (high is not None and value > high):
            detail = f"{self.name} cannot be {digits(value)}. Give results in {self.unit}."
            raise invalid("impossible_value", pointer, detail)

    def statutory_warnings(self, value: Value) -> tuple[Caveat, ...]:
        """For a value that is accepted though it is past a limit that the law gives no margin."""
        return self.statutory.compiled().caveats(self.limits(), value) if self.statutory else ()


def fixed(catalogue: Catalogue, terms: Terms) -> FixedTerms:
    if terms.characteristic is None:
        assert terms.precision
        return FixedTerms(
            **_limits_given(terms), **_written_out(terms.precision.compiled().precision(), None)
        )

    expected = contract_for(catalogue, terms.specification).characteristics if terms.specification else ()
    characteristic = catalogue.meaning(terms.characteristic, "/characteristic", expected).characteristic
    if catalogue.unit(terms.unit, characteristic, "/unit").id != characteristic.unit:
        raise invalid("wrong_unit", "/unit", f"Give the limits and results in {characteristic.unit}.")
    contract = _contract(catalogue, terms, characteristic)
    rule, conditions = _rule(contract, terms, characteristic)

    constants = terms.precision.compiled() if terms.precision else None if terms.method else rule.constants
    method: MethodUsed | None
    if constants:
        default = rule.methods[0] if rule.methods and not terms.precision else None
        held = choices(catalogue, characteristic.id, terms.method, default, rule.fuel_type)[0]
        precision, method = constants.precision(held.precision), None
    else:
        choice = held_choice(catalogue, characteristic, terms.method, rule.methods, rule.fuel_type, "")
        assert choice.precision
        precision, method = choice.precision, choice.method
    precision = to_the_limits_digit(precision, rule.limits.values(), rule.written_in)
    return FixedTerms(
        characteristic=characteristic.id,
        name=characteristic.name,
        unit=characteristic.unit,
        min=rule.limits.get("min"),
        max=rule.limits.get("max"),
        min_exclusive="min" in rule.exclusive or None,
        max_exclusive="max" in rule.exclusive or None,
        specification=reference(contract.specification) if contract.specification else None,
        fuel_type=rule.fuel_type,
        possible_min=characteristic.possible_min,
        possible_max=characteristic.possible_max,
        statutory=None if _is_below_the_law(contract, rule) else characteristic.statutory,
        unfilterable_fails=characteristic.unfilterable_fails or None,
        warnings=(*grade_warnings(contract), *method_warning(method), *conditions),
        **_written_out(precision, method),
    )


def _limits_given(terms: Terms) -> dict[str, Any]:
    return {name: getattr(terms, name) for name in ("min", "max", *Exclusions.model_fields)}


def _is_below_the_law(contract: Contract, rule: Rule) -> bool:
    """A maximum of half the lowest statutory one or less, such as 10 ppm of sulphur, is only the contract's."""
    laws = [
        law.figures["max"] for law in contract.compiled.laws if law.characteristic == rule.characteristic.id
    ]
    return bool(laws) and "max" in rule.limits and 2 * rule.limits["max"] <= min(laws)


def _contract(catalogue: Catalogue, terms: Terms, characteristic: Characteristic) -> Contract:
    given = (Limit(characteristic=characteristic.id, **_limits_given(terms)),) if figures(terms) else ()
    try:
        return contract_for(catalogue, terms.specification, given)
    except Problem as problem:
        fault = problem.errors[0]
        raise invalid(fault.code, fault.pointer.removeprefix("/limits/0"), fault.detail) from None


def _rule(contract: Contract, terms: Terms, characteristic: Characteristic) -> tuple[Rule, list[Caveat]]:
    day = terms.date or today()
    requirements = contract.requirements(
        day, terms.fuel_type, season=terms.season, sulphur_area=terms.sulphur_area
    )
    cases = requirements.limits.get(characteristic.id, ())
    if not cases and characteristic.id in requirements.indicators:
        detail = (
            f"{characteristic.name} fails nothing by itself. To dispute its figure alone, give it as `max`."
        )
        raise invalid("indicator_only", "/characteristic", detail)
    rules = list(dict.fromkeys(case.rule for case in cases if case.rule))
    if not rules:
        detail = f"{contract.title} sets no limit on {characteristic.id}. Give `min` or `max`."
        raise invalid("no_limit", "/characteristic", detail)
    if len(rules) > 1 or not rules[0].limits:
        open_facts = [fact for fact in ("season", "sulphur_area") if fact in cases[0].assumed]
        needed = open_facts if rules[0].limits else ["sulphur_area"]
        remedies = [*(f"`{fact}`" for fact in needed), "the limit itself"]
        detail = f"The limit is not settled. Give {listed(remedies, 'or')}."
        raise invalid("missing_field", f"/{needed[0] if needed else 'max'}", detail)
    holds = [str(case) for case in cases if case.rule]
    caveat = Caveat(
        "conditional_limit", f"This limit holds only {'; or '.join(holds)}. That is assumed here."
    )
    return rules[0], [caveat] if len(holds) < len(cases) else []


def _written_out(precision: Precision, method: MethodUsed | None) -> dict[str, Any]:
    resolution = precision.resolution
    return {
        "method": method or MethodUsed(precision.method, "given"),
        "bands": [Band.written_out(band) for band in precision.bands],
        "resolution": resolution.step if resolution and not resolution.figures else None,
        "significant_figures": resolution.figures if resolution else None,
        "reading_step": precision.step,
    }
