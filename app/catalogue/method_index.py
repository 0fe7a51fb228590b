"""Finding a method's precision from its name on a report."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Literal

from app.catalogue.entries import FuelType
from app.catalogue.methods import Method, MethodPrecision
from app.engine.precision import Precision
from app.spelling.keys import method_readings, methods_listed, squash

Match = Literal["named", "newest_edition", "twin"]


@dataclass(frozen=True, slots=True)
class MethodMatch:
    """The method that a name stands for, and its precision by type of fuel (None for any)."""

    method: Method
    how: Match
    precisions: Mapping[FuelType | None, Precision]

    def options(self, fuel_type: FuelType | None) -> Mapping[FuelType | None, Precision]:
        """The precisions that could apply: several only if they go by fuel type and that is unknown."""
        if fuel_type in self.precisions:
            return {None: self.precisions[fuel_type]}
        if None in self.precisions:
            return {None: self.precisions[None]}
        return self.precisions if fuel_type is None else {}


@dataclass(frozen=True, slots=True)
class _Edition:
    method: Method
    year: int
    parts: tuple[MethodPrecision, ...]


class MethodIndex:
    def __init__(self, methods: Iterable[Method]) -> None:
        self._by_name: dict[str, Method] = {}
        self._families: dict[tuple[str, str], list[_Edition]] = defaultdict(list)
        self._twins: dict[tuple[str, str], list[_Edition]] = defaultdict(list)
        self._compiled: dict[int, Precision] = {}
        for method in methods:
            self._add(method)

    def _add(self, method: Method) -> None:
        for name in (method.id, method.name, *method.aliases):
            self._by_name[squash(name)] = method
        own = method_readings(method.name)[-1]
        for characteristic in {part.characteristic for part in method.precision}:
            edition = _Edition(method, own.year or 0, _parts(method, characteristic))
            self._families[own.family, characteristic].append(edition)
            for twin in method.twins:
                self._twins[method_readings(twin)[0].family, characteristic].append(edition)

    def exactly(self, name: str) -> Method | None:
        return self._by_name.get(squash(name))

    def named(self, name: str) -> Method | None:
        """A method by name alone, for reading it: the edition named, or the newest if none is."""
        if exact := self.exactly(name):
            return exact
        for reading in method_readings(name):
            editions = [
                edition
                for index in (self._families, self._twins)
                for (family, _), found in index.items()
                if family == reading.family
                for edition in found
                if reading.year is None or (reading.year == edition.year and index is self._families)
            ]
            if editions:
                return _newest(editions).method
        return None

    def match(self, name: str, characteristic: str) -> MethodMatch | None:
        """The method for a characteristic. An edition that is not held gives the newest that is."""
        exact = self.exactly(name)
        if exact and (parts := _parts(exact, characteristic)):
            return self._matched(_Edition(exact, 0, parts), "named", None)
        if len(names := methods_listed(name)) > 1:  # twins may be named together, but not rival methods
            first, *others = (self.match(each, characteristic) for each in names)
            if first and all(each and each.method is first.method for each in others):
                return first
        for reading in method_readings(name):
            key = (reading.family, characteristic)
            if editions := self._families.get(key):
                same = [edition for edition in editions if edition.year == (reading.year or 0)]
                how: Match = "named" if same else "newest_edition"
                return self._matched(_newest(same or editions), how, reading.procedure)
            if editions := self._twins.get(key):
                return self._matched(_newest(editions), "twin", reading.procedure)
        return None

    def _matched(self, edition: _Edition, how: Match, procedure: str | None) -> MethodMatch | None:
        precisions = {part.fuel_type: self._precision(edition.method, part) for part in edition.parts}
        if procedure and any(part.procedure for part in edition.parts):
            # The procedure that was run settles the precision, whatever the fuel.
            run = [part for part in edition.parts if part.procedure == procedure]
            if not run:
                return None
            precisions = {None: precisions[run[0].fuel_type]}
        return MethodMatch(edition.method, how, precisions)

    def _precision(self, method: Method, part: MethodPrecision) -> Precision:
        if id(part) not in self._compiled:
            self._compiled[id(part)] = part.compiled(method.name)
        return self._compiled[id(part)]


def _parts(method: Method, characteristic: str) -> tuple[MethodPrecision, ...]:
    return tuple(part for part in method.precision if part.characteristic == characteristic)


def _newest(editions: list[_Edition]) -> _Edition:
    return max(editions, key=lambda edition: edition.year)
