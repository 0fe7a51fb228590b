"""A delivery note's figures, tonnes and seals, for each product on it. They stand beside or beneath their labels."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from app.intake.grids import Grid, Row, text_at
from app.intake.plan import Section, StatedResult, StatedText
from app.intake.propose.labelled import pieces_of
from app.intake.propose.seals import Seals
from app.intake.shapes import LIMIT_ROLES
from app.intake.tags.headings import role_of
from app.intake.tags.labels import (
    GRADES,
    MENTIONED,
    NOTE_DENSITY,
    NOTE_SULPHUR,
    field_named,
    is_label,
    with_its_unit,
)
from app.intake.tags.names import by_evidence
from app.intake.tags.vocabulary import Vocabulary
from app.intake.tags.words import spellings, words
from app.spelling.glossary import english_words
from app.spelling.keys import squash
from app.spelling.names import AT_A_TEMPERATURE, LineName, with_unit
from app.spelling.orders import read_order
from app.spelling.values import plainly, read_figure

__all__ = ["sections_of_a_note"]

_TONNES = spellings("tonnes")
_NOT_DELIVERED, _OF_A_QUANTITY = words("not_delivered"), words("of_a_quantity")
_NOT_AS_DELIVERED = (("typical",), ("ordered",), ("nominated",))
_OR = " or "
_MOST_PRODUCTS, _MOST_BENEATH = 4, 5


@dataclass(frozen=True, slots=True)
class _Value:
    text: str
    row: int
    column: int
    line: LineName | None = None


def sections_of_a_note(
    vocabulary: Vocabulary, grid: Grid, rows: Sequence[Row], shared: Section
) -> list[Section]:
    """One for each product, with the note's `shared` particulars. A product's values are the nth under each label."""
    figures, masses, products = _Note(vocabulary, grid, rows).values()
    counts = [len(each) for each in (*map(_once, figures.values()), *masses)]
    count = max(
        (n for n in counts if counts.count(n) > 1 and n <= _MOST_PRODUCTS), key=counts.count, default=1
    )
    tonnes = next((each for each in masses if len(each) == count), [])
    named = next((each for each in products if len(each) == count), []) if count > 1 else []
    anchors = next((each for each in map(_once, figures.values()) if len(each) == count), [])
    seals, finder, sections = [], Seals(), []
    for row in rows:
        seals += [_Value(text, row[0], column) for column, text in finder.in_row(row)]
    for place in range(count):
        own = dict(shared.particulars)
        for name in (
            "quantity",
            "seal_numbers",
            *((*GRADES, MENTIONED, "sulphur_ordered") if count > 1 else ()),
        ):
            own.pop(name, None)
        if count == 1:
            results = [_declared(vocabulary, ids, each) for ids, each in figures.items()]
        else:
            results = [e for each in figures.values() for e in _of_a_product(each, anchors, place, count)]
        sealed = [each for each in seals if count == 1 or _owner(each, anchors, seals) == place]
        stated = {
            "quantity": tonnes[place : place + 1],
            "product": named[place : place + 1],
            "seal_numbers": sealed,
        }
        for name, values in (stated | _of_the_delivery(vocabulary, results)).items():
            if values:
                text = "; ".join(dict.fromkeys(each.text for each in values))[:500]
                own[name] = StatedText(text, grid.part, values[0].row, values[0].column)
        lines = [
            StatedResult(e.line.name, e.text, e.line.unit, e.line.method, e.row, e.column)
            for e in results
            if e.line
        ]
        sections.append(Section(shared.part, shared.first_row, own, lines))
    return sections


def _once(values: list[_Value]) -> list[_Value]:
    """A test's figures without their repeat further down, as in a declaration or a second copy."""
    first = [each for each in values if each.row == values[0].row]
    is_repeated = [each.text for each in values] == [each.text for each in first] * (
        len(values) // len(first)
    )
    return first if is_repeated else values


def _declared(vocabulary: Vocabulary, ids: frozenset[str], values: list[_Value]) -> _Value:
    """One product's figure for a test. A limit further down, as in the declaration, is passed over.

    Figures that still differ are given as one text, which cannot be judged and so is asked about.
    """
    distinct = {
        e.text.rstrip("0").rstrip(".,") if "." in e.text or "," in e.text else e.text: e for e in values[::-1]
    }
    limits = [each for each in distinct.values() if vocabulary.is_a_usual_limit(ids, each.text)]
    others = [
        e.text for e in distinct.values() if e is not values[0] and (values[0] in limits or e not in limits)
    ]
    return replace(values[0], text=_OR.join([values[0].text, *others])[:500])


def _of_a_product(values: list[_Value], anchors: list[_Value], place: int, count: int) -> list[_Value]:
    """The nth of a test's figures; or where some product has none, the one in its column, row or block."""
    for own in (values, _once(values)):
        if len(own) == count:
            return [own[place]]
    if not anchors:
        return []
    if anchors[0].row == anchors[-1].row:
        return [each for each in values if each.column == anchors[place].column][:1]
    return [each for each in values if _owner(each, anchors, []) == place or each.row == anchors[place].row][
        :1
    ]


def _owner(seal: _Value, anchors: list[_Value], seals: list[_Value]) -> int | None:
    """Which product a seal is of: by its column, its row or its block, as the products are set out."""
    rows = [each.row for each in anchors]
    if len(set(rows)) == 1:
        beside = sorted({each.column for each in seals if each.row == seal.row})
        return beside.index(seal.column) if len(beside) == len(anchors) else None
    if all(each.row > max(rows, default=0) for each in seals):
        own = sorted({each.row for each in seals})
        return own.index(seal.row) if len(own) == len(anchors) else None
    return max(sum(row <= seal.row for row in rows) - 1, 0)


def _of_the_delivery(vocabulary: Vocabulary, results: list[_Value]) -> dict[str, list[_Value]]:
    found = {}
    for each in (each for each in results if _OR not in each.text):
        assert each.line
        ids, unit = vocabulary.ids(each.line.name), each.line.unit
        if ids == {"density_15"}:
            found[NOTE_DENSITY] = [each]
        elif ids == {"sulphur"}:
            found[NOTE_SULPHUR] = [
                each if unit is None or "%" in unit else replace(each, text=f"{each.text} {unit}")
            ]
    return found


class _Note:
    def __init__(self, vocabulary: Vocabulary, grid: Grid, rows: Sequence[Row]) -> None:
        self._vocabulary, self._grid, self._rows = vocabulary, grid, rows

    def values(self) -> tuple[dict[frozenset[str], list[_Value]], list[list[_Value]], list[list[_Value]]]:
        """The figures by characteristic; and the values under each label of tonnes or of a product, best first."""
        figures: dict[frozenset[str], list[_Value]] = {}
        masses: dict[str, list[_Value]] = {}
        products: dict[str, list[_Value]] = {}
        for place, (_, cells) in enumerate(self._rows):
            pieces = pieces_of(self._vocabulary, cells, self._grid.split == "words")
            for at, (column, text) in enumerate(pieces):
                label, rest = text.rstrip(": "), pieces[at + 1 :]
                if line := self._line(label, rest):
                    found = [
                        self._figure(each, line, rest)
                        for each in self._of(place, column, rest, self._is_a_figure, is_a_test=True)
                    ]
                    own = figures.setdefault(
                        self._vocabulary.ids(
                            line.name.partition(" at ")[0] if "isc" in line.name else line.name
                        ),
                        [],
                    )
                    own += found
                elif self._labels_tonnes(label):
                    units = [
                        each for _, each in rest[:3] if squash(" ".join(english_words(each))) in _TONNES
                    ][:1]
                    found = [
                        replace(e, text=with_its_unit(" ".join((label, *units)), e.text))
                        for e in self._of(place, column, rest, self._is_a_figure)
                    ]
                    found = [
                        each
                        for each in found
                        if squash("".join(english_words(each.text.partition("(")[0]))) in _TONNES
                    ]
                    own = masses.setdefault(label, [])
                    own += [] if [e.text for e in own] == [e.text for e in found] else found
                elif field_named(label) in GRADES:
                    edition = "".join(f" ISO 8217:{year}" for year in read_order(label).editions[:1])
                    found = list(self._of(place, column, rest, _names_a_fuel))
                    products.setdefault(label, []).extend(
                        replace(each, text=each.text + edition) for each in found
                    )
        best = sorted(
            masses,
            key=lambda label: [
                "vessel" in english_words(label),
                *(word not in english_words(label) for word in ("delivery", "air", "net")),
            ],
        )
        return (
            {ids: each for ids, each in figures.items() if each},
            [masses[e] for e in best if masses[e]],
            list(products.values()),
        )

    def _line(self, label: str, rest: list[tuple[int, str]]) -> LineName | None:
        vocabulary = self._vocabulary
        if (
            vocabulary.is_ignored(label)
            or vocabulary.kind_of(label) not in ("name", "text")
            or is_label(label)
        ):
            return None
        unit = next((text for _, text in rest[:2] if vocabulary.kind_of(text) == "unit"), "")
        found = by_evidence(vocabulary.catalogue, label, unit, "") if len(label.split()) < 14 else None
        line = vocabulary.line(label) or (found and found[0])
        return line if line and vocabulary.ids(line.name) and role_of(label) not in ("limit", "max") else None

    def _labels_tonnes(self, label: str) -> bool:
        said = set(english_words(label))
        has_a_mass = not said.isdisjoint(("tonnes", "mt", "quantity", "mass"))
        is_a_quantity = (
            field_named(label) == "quantity"
            or said == {"mt"}
            or (has_a_mass and not said.isdisjoint(_OF_A_QUANTITY))
        )
        return (
            is_a_quantity
            and len(said) < 8
            and said.isdisjoint(_NOT_DELIVERED)
            and not self._is_a_figure(label)
        )

    def _is_a_figure(self, text: str) -> bool:
        bare = AT_A_TEMPERATURE.sub("", text)
        is_a_mass = squash("".join(english_words(bare.partition("(")[0]))) in _TONNES and bare[:1].isdigit()
        return is_a_mass or self._vocabulary.kind_of(bare) in ("figure", "word")

    def _of(
        self,
        place: int,
        column: int,
        rest: list[tuple[int, str]],
        fits: Callable[[str], bool],
        is_a_test: bool = False,
    ) -> Iterator[_Value]:
        """A label's values: those that follow it on its row, or else those beneath it."""
        (number, cells), is_beside = self._rows[place], False
        is_mirrored = len(rest) == 2 and rest[0][0] > column + 1 and self._vocabulary.line(rest[1][1])
        if is_mirrored and column and fits(text_at(cells, column - 1)):
            return  # each figure stands to the left of its label, so the next is another label's
        for at, text in rest:
            if fits(text):
                is_beside = True
                if not (is_a_test and self._is_under_limits(place, at, sum(fits(e) for _, e in rest) > 1)):
                    yield _Value(text, number, at)
            elif self._vocabulary.kind_of(text) not in ("unit", "method", "blank", "limit") and (
                is_a_test or squash(text) not in _TONNES
            ):
                break
        has_begun = False
        for row in () if is_beside else self._rows[place + 1 : place + 1 + _MOST_BENEATH]:
            beneath = self._grid.beneath(number, column, row)
            text = "" if beneath is None else text_at(row[1], beneath)
            is_anothers = beneath and is_label(text_at(row[1], beneath - 1)) and len(self._rows[place][1]) < 4
            if (
                beneath is not None
                and fits(text)
                and not is_anothers
                and english_words(text_at(row[1], 0))[:1] != ("total",)
            ):
                has_begun = True
                yield _Value(text, row[0], beneath)
            elif has_begun or (text and self._vocabulary.kind_of(text.strip("()")) not in ("unit", "method")):
                return

    def _is_under_limits(self, place: int, column: int, has_a_rival: bool) -> bool:
        """Whether the nearest words above a cell head limits, methods or what was only expected."""
        for row in reversed(self._rows[max(place - 20, 0) : place]):
            above = self._grid.beneath(self._rows[place][0], column, row)
            text = "" if above is None else text_at(row[1], above)
            if self._vocabulary.kind_of(text) == "text" or "8217" in text:
                return (
                    len(text.split()) < 5
                    and (
                        role_of(text) in (*LIMIT_ROLES, "method")
                        or (has_a_rival and english_words(text) in _NOT_AS_DELIVERED)
                    )
                    and not read_order(text).grades
                    and sum(map(bool, row[1])) > 2
                )
        return False

    def _figure(self, value: _Value, line: LineName, rest: list[tuple[int, str]]) -> _Value:
        """A figure with the unit and the temperature from beside it. A bare density below 2 is in kg/l."""
        vocabulary, at = self._vocabulary, AT_A_TEMPERATURE.search(value.text)
        text = AT_A_TEMPERATURE.sub("", value.text)
        unit = next((each for _, each in rest[:3] if vocabulary.kind_of(each) == "unit"), None)
        line = with_unit(
            vocabulary.catalogue, with_unit(vocabulary.catalogue, line, unit), at and at[0].strip()
        )
        if vocabulary.kind_of(text) == "figure" and "density_15" in vocabulary.ids(line.name):
            figure = read_figure(plainly(text))
            line = line._replace(unit="kg/l") if figure.numbers[0] < 2 and not figure.unit else line
        return replace(value, text=text, line=line)


def _names_a_fuel(text: str) -> bool:
    order = read_order(text)
    return bool(order.grades or order.trade_name) or any(
        word in text.upper() for word in ("MGO", "MDO", "IFO", "HFO", "OIL")
    )
