"""The catalogue as one caller sees it: an unchanging snapshot, held in memory."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from decimal import Decimal
from difflib import get_close_matches
from typing import TypeVar

from app.catalogue.characteristics import Characteristic, Unit
from app.catalogue.entries import Entry
from app.catalogue.grade_index import GradeIndex
from app.catalogue.method_index import MethodIndex, MethodMatch
from app.catalogue.methods import Method, MethodPrecision
from app.catalogue.specifications import Limit, Regulation, Specification
from app.engine.notes import listed
from app.engine.rounding import digits
from app.platform.problems import Problem, invalid, nearest_names, quoted
from app.spelling.glossary import in_english
from app.spelling.keys import characteristic_key, squash, unit_key
from app.spelling.name_parts import PartsIndex
from app.spelling.orders import STANDARD, read_order

E = TypeVar("E", bound=Entry)
_A_SLIP, _LONGEST_UNIT = 0.8, 20


def _outline(key: str) -> str:
    """A name's first letter and its digits."""
    return key[:1] + "".join(filter(str.isdigit, key))


@dataclass(frozen=True, slots=True)
class Meaning:
    """What a name on a report can stand for."""

    characteristic: Characteristic
    variant: int | None = None


class Catalogue:
    """Hashed by identity, so that whatever is worked out from a snapshot can be cached against it."""

    def __init__(self, entries: Iterable[Entry]) -> None:
        """Of two entries with one id, the later wins."""
        self.entries = tuple({(entry.kind, entry.id): entry for entry in entries}.values())
        self.units = self._in_use(Unit)
        self.own = frozenset((entry.kind, entry.id) for entry in self.entries if entry.scope == "own")
        # A retired characteristic stays known, since specifications that are in use may limit it.
        self.characteristics = {each.id: each for each in self.entries if isinstance(each, Characteristic)}
        self.methods = {id: each for id, each in self._in_use(Method).items() if self._fits(each.precision)}
        self.specifications = {
            id: each for id, each in self._in_use(Specification).items() if self._fits(each.limits)
        }
        self.regulations = self._in_use(Regulation)
        self.method_names = MethodIndex(self.methods.values())
        self.grade_names = GradeIndex(self.specifications.values())

        self._units: dict[str, list[Unit]] = {}
        for unit in self.units.values():
            for key in {unit_key(name) for name in (unit.id, *unit.aliases)}:
                self._units.setdefault(key, []).append(unit)

        self._meanings: dict[str, dict[str, Meaning]] = {}
        self._by_parts = PartsIndex()
        for each in sorted(self.characteristics.values(), key=lambda each: bool(each.informative)):
            names = [(name, Meaning(each)) for name in (each.id, each.name, *each.aliases)]
            for place, variant in enumerate(each.variants):
                names += [(name, Meaning(each, place)) for name in variant.aliases]
            for name, meaning in names:
                holders = self._meanings.setdefault(characteristic_key(name), {})
                if not (holders and each.informative):
                    holders[each.id] = meaning
                    self._by_parts.add(name, each.id, meaning.variant)
        self._longest_key = max(map(len, self._meanings), default=0)
        self._by_outline: dict[str, dict[str, str]] = {}
        for key, ids in self._meanings.items():
            if len(ids) == 1:
                self._by_outline.setdefault(_outline(key), {})[key] = next(iter(ids))

    def _in_use(self, kind: type[E]) -> dict[str, E]:
        return {entry.id: entry for entry in self.entries if isinstance(entry, kind) and not entry.retired}

    def _fits(self, parts: Iterable[Limit | MethodPrecision]) -> bool:
        """False if a caller's own characteristic has taken the id of a shared one, in another unit."""
        known = self.characteristics
        return all(
            part.characteristic in known and known[part.characteristic].unit == part.unit for part in parts
        )

    def meanings(self, name: str) -> list[Meaning]:
        """Every characteristic that a name could mean: by an alias, or else by the words in it."""
        return self.exact_meanings(name) or [
            Meaning(self.characteristics[id], variant) for id, variant in self._by_parts.find(name).items()
        ]

    def named_within(self, text: str) -> list[Characteristic]:
        """The characteristics whose names are among a text's words, whatever else it says. The longest name wins."""
        return [self.characteristics[id] for id in self._by_parts.find(text, among_others=True)]

    def exact_meanings(self, name: str) -> list[Meaning]:
        """Every characteristic that has this alias. 'Sulphur (S)' is two aliases of the same one."""
        if name in self.characteristics:
            return [Meaning(self.characteristics[name])]
        key = characteristic_key(name)
        if key in self._meanings:
            return list(self._meanings[key].values())
        for cut in range(1, min(len(key), self._longest_key + 1)):
            if not (first := self._meanings.get(key[:cut])):
                continue
            second = self._meanings.get(key[cut:], {})
            if key[:cut] != key[cut:] and (shared := [id for id in first if id in second]):
                return [second[id] if first[id].variant is None else first[id] for id in shared]
        return []

    def meaning(self, name: str, pointer: str, expected: Collection[str] = ()) -> Meaning:
        """The one characteristic that a name means. Of several, one that is `expected` is taken."""
        found = self.meanings(name)
        likely = [each for each in found if each.characteristic.id in expected]
        if len(found) == 1 or len(likely) == 1:
            return (likely or found)[0]
        if found:
            detail = f"{quoted(name)} could mean more than one characteristic."
            raise invalid("ambiguous_characteristic", pointer, detail, (m.characteristic.id for m in found))
        nearest = self._spelt_like(characteristic_key(name))
        raise invalid(
            "unknown_characteristic", pointer, f"{quoted(name)} is not a known characteristic.", nearest
        )

    def _spelt_like(self, key: str) -> list[str]:
        """Only a slip of the pen: another temperature or another word makes another property."""
        names = self._by_outline.get(_outline(key), {})
        close = (
            get_close_matches(key, names, n=9, cutoff=_A_SLIP) if len(key) <= 2 * self._longest_key else []
        )
        begun = [known for known in names if len(key) >= 3 and known.startswith(key)]
        return list(dict.fromkeys(names[known] for known in close + begun))[:3]

    def characteristic(self, name: str, pointer: str) -> Characteristic:
        return self.meaning(name, pointer).characteristic

    def units_named(self, name: str) -> list[Unit]:
        """Every unit that a spelling could mean: a bare '%' is by mass or by volume."""
        found = self._units.get(unit_key(name))
        return found or (
            self._units.get(unit_key(in_english(name).replace("in ", "")), [])
            if len(name) < _LONGEST_UNIT and not name.isalpha()
            else []
        )

    def unit(self, name: str | None, characteristic: Characteristic, pointer: str) -> Unit:
        """The unit named, which must convert to the characteristic's own."""
        own = self.units[characteristic.unit]
        if name is None:
            return own
        named = self.units_named(name)
        for unit in named:
            if unit.quantity == own.quantity:
                return unit
        fitting = [unit.id for unit in self.units.values() if unit.quantity == own.quantity]
        cause = "does not convert to it" if named else "is not a unit that we know"
        detail = f"{characteristic.name} is given in {listed(fitting, 'or')}, and {quoted(name)} {cause}."
        if characteristic.note and named:
            detail += f" {characteristic.note}"
        raise invalid("wrong_unit" if named else "unknown_unit", pointer, detail)

    def impossible(self, value: Decimal, unit: Unit, characteristic: Characteristic, pointer: str) -> Problem:
        """The refusal of a value that no sample could have, with its likely cause."""
        own = self.units[characteristic.unit]
        low, high = characteristic.possible_min, characteristic.possible_max
        ends = [
            f"{word} {digits(end)}" for word, end in (("at least", low), ("at most", high)) if end is not None
        ]
        likely = [
            other.id
            for other in self.units.values()
            if other.quantity == own.quantity and characteristic.is_possible(other.convert(value, own))
        ]
        if likely:
            cause = f"It looks like a figure in {listed(likely, 'or')}: if so, say that in `unit`."
        elif value < 0:
            cause = "Check for a stray minus sign, or for a '<' that was lost."
        else:
            cause = "Check the decimal point and the unit."
        given = f"{characteristic.name} {digits(value)} {unit.display}".strip()
        possible = f"{listed(ends)} {own.display}".strip()
        return invalid("impossible_value", pointer, f"{given} is not possible: it is {possible}. {cause}")

    def specification(self, name: str, pointer: str) -> Specification:
        found = self.specifications.get(name) or self.grade_names.meant(name)
        if found is None:
            raise self._retired(Specification, name, pointer) or self.grade_names.why_not(name, pointer)
        return found

    def lacks_edition(self, name: str) -> bool:
        """Whether a name is that of one grade, and wants only its edition."""
        order = read_order(name)
        is_bare = len(order.grades) == 1 and not order.editions and not order.has_other_words
        return is_bare and name not in self.specifications and not self.grade_names.meant(name)

    def iso_8217_grade(self, grade: Specification | None) -> Specification | None:
        """The standard's own grade that a specification is, or is based on."""
        for _ in self.specifications:
            if grade is None or grade.scope == "built_in":
                break
            grade = self.specifications.get(grade.based_on or "")
        return grade if grade and grade.scope == "built_in" and grade.name.startswith(STANDARD) else None

    def method(self, name: str, characteristic: Characteristic, pointer: str) -> MethodMatch:
        """A method that must be held, for a calculation that means nothing without its precision."""
        if found := self.method_names.match(name, characteristic.id):
            return found
        held = {squash(method.name): method.name for method in self.methods_for(characteristic.id)}
        detail = f"We hold no precision for {characteristic.id} by {quoted(name)}."
        nearest = dict.fromkeys([*nearest_names(squash(name), held), *held.values()])
        raise self._retired(Method, name, pointer) or invalid(
            "unknown_method", pointer, detail, list(nearest)[:3]
        )

    def methods_for(self, characteristic: str) -> list[Method]:
        methods = self.methods.values()
        return [
            each for each in methods if any(part.characteristic == characteristic for part in each.precision)
        ]

    def _retired(self, kind: type[Entry], name: str, pointer: str) -> Problem | None:
        for entry in self.entries:
            if isinstance(entry, kind) and entry.retired and squash(name) == squash(entry.id):
                return invalid("retired", pointer, f"The {entry.kind} {quoted(entry.name)} has been retired.")
        return None
