"""What was ordered: a grade, with the contract's own limits laid over it."""

from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from itertools import chain
from types import MappingProxyType
from typing import Any

from pydantic import TypeAdapter

from app.catalogue.characteristics import Characteristic
from app.catalogue.checks import check_indicators
from app.catalogue.entries import FuelType
from app.catalogue.index import Catalogue
from app.catalogue.limits import canonical, figures, limits_in_name, overlay, overruled, wording_of
from app.catalogue.specifications import Combination, Limit, Specification
from app.engine.memory import remembered
from app.engine.notes import Caveat
from app.engine.verdict import contract as engine
from app.engine.verdict.derived import GOES_INTO
from app.engine.verdict.requirements import Requirements, requirements_of
from app.evaluations.lookup import lookup_in
from app.platform.problems import invalid
from app.spelling.orders import read_order

_LIMITS = TypeAdapter(tuple[Limit, ...])


@dataclass(frozen=True, slots=True, eq=False)
class Vocabulary:
    """All that the meaning of a report's line depends on. Contracts that limit the same things share one."""

    catalogue: Catalogue
    limited: frozenset[str]


_vocabulary = remembered(Vocabulary)


@dataclass(frozen=True, slots=True, eq=False)
class Contract:
    """Hashed by identity, so that whatever follows from it can be cached against it."""

    catalogue: Catalogue
    specification: Specification | None
    limits: tuple[Limit, ...]
    vocabulary: Vocabulary
    compiled: engine.Contract
    changes_on: tuple[date, ...]
    """The days on which any limit, statutory ones included, begins or ends."""
    warnings: tuple[Caveat, ...] = ()

    @property
    def characteristics(self) -> frozenset[str]:
        return self.vocabulary.limited

    @property
    def title(self) -> str:
        return self.compiled.title

    @property
    def turns_on_appearance(self) -> bool:
        conditions = (each for limit in self.limits for each in (limit.when, limit.required_when) if each)
        return self.compiled.must_be_clear or any(each.appearance for each in conditions)

    def ignores(self, characteristic: Characteristic) -> bool:
        """Whether it is an informative test that is not limited here, and that nothing is worked out from."""
        id = characteristic.id
        return bool(characteristic.informative) and id not in self.characteristics and id not in GOES_INTO

    def period_of(self, day: date) -> date:
        """The first day on which the limits were what they are on `day`."""
        return self.changes_on[bisect_right(self.changes_on, day) - 1]

    def requirements(self, day: date, fuel_type: FuelType | None = None, **facts: Any) -> Requirements:
        """The limits for a recipient's results on one day. `facts` are the other fields of a Delivery."""
        delivery = engine.Delivery(self.period_of(day), fuel_type=self.fuel_type(fuel_type), **facts)
        return requirements_of(self.compiled, delivery)

    def fuel_type(self, given: FuelType | None, pointer: str = "/fuel_type") -> FuelType | None:
        grade = self.specification
        if grade is None or grade.fuel_type is None:
            return given
        if given not in (None, grade.fuel_type):
            raise invalid(
                "wrong_fuel_type", pointer, f"{grade.name} is a {grade.fuel_type} fuel, not {given}."
            )
        return grade.fuel_type


def contract_for(catalogue: Catalogue, specification: str | None, limits: tuple[Limit, ...] = ()) -> Contract:
    # Keyed by the limits' text: 0.5 and 0.50 are equal as numbers, but differ in their last digit.
    return _contract(catalogue, specification, _LIMITS.serializer.to_json(limits) if limits else b"[]")


@lru_cache(maxsize=1024)  # apart from the engine's memory, since each is large
def _contract(catalogue: Catalogue, name: str | None, written: bytes) -> Contract:
    grade = None if name is None else catalogue.specification(name, "/specification")
    changes = canonical(catalogue, _LIMITS.validate_json(written), "/limits")
    in_name = limits_in_name(catalogue, name, changes) if name else []
    changes += in_name
    limits = overlay(grade.limits if grade else (), changes, "/limits")
    combinations = grade.combinations if grade else combinations_for(catalogue, limits)
    check_indicators(limits, combinations)

    statutory = [limit for regulation in catalogue.regulations.values() for limit in regulation.limits]
    conditions = [
        each for limit in (*limits, *statutory) for each in (limit.when, limit.required_when) if each
    ]
    days = {day for each in conditions for day in (each.from_date, each.before_date) if day}
    title = (
        "the limits given" if grade is None else grade.name + (" with the limits given" if changes else "")
    )
    title = title_with_sulphur(grade, in_name[0]) if grade and changes == in_name != [] else title
    vocabulary = _vocabulary(catalogue, frozenset(limit.characteristic for limit in limits))
    standard = catalogue.iso_8217_grade(grade)
    warnings = (
        *([read_order(name).sulphur_warning()] if name and in_name else []),
        *overruled(limits, standard),
    )
    compiled = engine.Contract(
        lookup=lookup_in(catalogue),
        title=title,
        limits=tuple(_compiled(catalogue, limit, _source_of(limit, grade)) for limit in limits),
        laws=tuple(
            _compiled(catalogue, limit, law.name)
            for law in catalogue.regulations.values()
            for limit in law.limits
        ),
        combinations=tuple(engine.Combination(**dict(each)) for each in combinations),
        must_be_clear=bool(grade and grade.clear_and_bright),
        of_iso_8217=tuple(_compiled(catalogue, each, standard.name) for each in standard.limits)
        if standard
        else (),
    )
    return Contract(
        catalogue, grade, limits, vocabulary, compiled, tuple(sorted({date.min, *days})), warnings
    )


def _compiled(catalogue: Catalogue, limit: Limit, source: str) -> engine.Limit:
    return engine.Limit(
        characteristic=limit.characteristic,
        figures=MappingProxyType(figures(limit)),
        source=source,
        kind=limit.kind,
        when=limit.when.compiled() if limit.when else None,
        required_when=limit.required_when.compiled() if limit.required_when else None,
        methods=limit.methods,
        constants=limit.precision.compiled() if limit.precision else None,
        note=limit.note,
        written_in=wording_of(catalogue, limit),
        exclusive=limit.exclusive_sides(),
    )


def _source_of(limit: Limit, grade: Specification | None) -> str:
    in_grade = grade and any(
        (each.characteristic, each.kind, each.when) == (limit.characteristic, limit.kind, limit.when)
        and limit.min in (None, each.min)
        and limit.max in (None, each.max)
        for each in grade.limits
    )
    return "The specification" if in_grade else "The limits given"


def title_with_sulphur(grade: Specification, ordered: Limit) -> str:
    return f"{grade.name} (sulphur at most {ordered.max} %)"


def combinations_for(catalogue: Catalogue, limits: Iterable[Limit]) -> tuple[Combination, ...]:
    """The built-in combinations, such as used lubricating oil, whose members all have an `indicator` here."""
    indicators = {limit.characteristic for limit in limits if limit.kind == "indicator"}
    return tuple(
        each for each in built_in_combinations(catalogue) if indicators.issuperset(chain(*each.all_of))
    )


def built_in_combinations(catalogue: Catalogue) -> list[Combination]:
    grades = (grade for grade in catalogue.specifications.values() if grade.scope == "built_in")
    return list({each.id: each for grade in grades for each in grade.combinations}.values())
