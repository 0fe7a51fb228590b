"""The limits and the opinions that a laboratory prints beside its results."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import chain

from pydantic import ValidationError

from app.catalogue.index import Catalogue
from app.catalogue.limits import canonical, figures
from app.catalogue.specifications import Limit
from app.engine.margins import Side
from app.engine.notes import Caveat, in_sentence, listed
from app.engine.rounding import digits
from app.engine.spans import covering
from app.engine.verdict.results import Reading
from app.evaluations.answers import Evaluation, Finding
from app.evaluations.contracts import built_in_combinations
from app.intake.extract.drafts import Line, Printed
from app.intake.requests.limit_texts import read_limit
from app.intake.tags.vocabulary import Vocabulary
from app.platform.errors import InvalidValue
from app.platform.problems import Problem
from app.spelling.keys import squash
from app.spelling.names import APPEARANCE_NAMES
from app.spelling.orders import read_order
from app.spelling.values import plainly, read_appearance, read_figure

__all__ = ["FROM_THE_REPORT", "OnTheReport", "as_contract", "on_the_report"]

FROM_THE_REPORT = Caveat(
    "limits_from_report",
    "The limits are the laboratory's, as printed on its report. We have not checked them against the standard "
    "or your contract, and cannot tell whether any is missing.",
)


@dataclass(slots=True)
class OnTheReport:
    limits: list[Limit] = field(default_factory=list)
    """The strictest on each characteristic."""
    unreadable: list[Line] = field(default_factory=list)
    """The lines whose limit could not be read."""
    marked_off: set[str] = field(default_factory=set)
    """The characteristics that the laboratory marks as failing."""

    def remark_on(self, evaluation: Evaluation, readings: Mapping[str, Reading]) -> None:
        """Say, in the summary too, what the laboratory holds against the fuel where our verdict does not."""
        findings = {
            each.characteristic: each for own in evaluation.findings for each in (*own.components, own)
        }
        said = {id: detail for limit in self.limits for id, detail in _past(limit, readings, findings)}
        for id in self.marked_off & readings.keys() - said.keys():
            if id not in findings or (findings[id].verdict == "meets" and findings[id].zone != "grey"):
                said[id] = "is marked as failing"
        if said:
            names = {id: in_sentence(readings[id].characteristic.name) for id in said}
            details = listed(f"{names[id]} {readings[id].reported} {detail}" for id, detail in said.items())
            evaluation.warnings.append(
                Caveat("past_printed_limit", f"On the report, {details}. Check what was ordered.")
            )
            off = listed(names.values())
            evaluation.summary += (
                f" By the laboratory's own limits it is off on {off}: check what was ordered."
            )
        if unreadable := [each.name.name for each in self.unreadable if each.text]:
            detail = (
                f"The limit printed for {listed(unreadable[:10])} could not be read. Compare it yourself."
            )
            is_told = any(each.code == "unread_limit" for each in evaluation.warnings)
            evaluation.warnings += [] if is_told else [Caveat("unread_limit", detail)]


def on_the_report(
    vocabulary: Vocabulary, lines: Iterable[Line], expected: frozenset[str], grades: Sequence[str]
) -> OnTheReport:
    """`expected` settles a name such as 'Viscosity', and `grades` which of several grades' columns counts."""
    found, limits = OnTheReport(), dict[str, Limit]()
    for line in (each for each in lines if each.printed):
        if any(each.role == "ignore" for each in line.printed):
            found.marked_off |= vocabulary.ids(line.name.name)
        printed = _of_the_grade([each for each in line.printed if each.role != "ignore"], grades)
        try:
            for limit in _limits_of(vocabulary, line, printed, expected):
                earlier = limits.get(limit.characteristic, limit)
                limits[limit.characteristic] = limit.model_copy(update=_strictest(earlier, limit))
        except (Problem, InvalidValue, ValidationError):
            found.unreadable.append(line)
    found.limits = list(limits.values())
    return found


def _of_the_grade(printed: list[Printed], grades: Sequence[str]) -> list[Printed]:
    named = [read_order(each.heading).grades for each in printed]
    has_own = any(not set(own).isdisjoint(grades) for own in named)
    return [each for each, own in zip(printed, named, strict=True) if not has_own or set(own) <= set(grades)]


def _strictest(first: Limit, second: Limit) -> dict[str, Decimal]:
    pairs = [*figures(first).items(), *figures(second).items()]
    return {
        side: (min if side == "max" else max)(at for own, at in pairs if own == side) for side, _ in pairs
    }


def _limits_of(
    vocabulary: Vocabulary, line: Line, printed: list[Printed], expected: frozenset[str]
) -> Iterator[Limit]:
    """Raises for a limit that is there and cannot be read."""
    if squash(line.name.name) in APPEARANCE_NAMES:
        asks_for_clear = any(vocabulary.kind_of(each.text) in ("word", "opinion") for each in printed)
        if asks_for_clear and line.text and read_appearance(line.text) != "clear_and_bright":
            raise InvalidValue("invalid_limit", line.text)
        return
    words = {each.text.lower().strip(". ")[:3] for each in printed}  # a side may have a column to itself
    for each in (one for one in printed if re.search(r"(?i)[0-9]|^nil\b", one.text)):
        id = vocabulary.catalogue.meaning(line.name.name, "", expected).characteristic.id
        stated: list[Side] = [side for side in ("min", "max") if side == each.role]
        beside: list[Side] = [side for side in ("max", "min") if side in words]
        limit = read_limit(vocabulary, each.text, next(iter(stated or beside), vocabulary.usual_side({id})))
        if limit is None:
            raise InvalidValue("invalid_limit", each.text)
        unit = limit.unit or line.name.unit or _unit_in(vocabulary, line.text)
        given = Limit.model_validate({"characteristic": id, "unit": unit, **limit.sides})
        yield from canonical(vocabulary.catalogue, [given], "")


def _unit_in(vocabulary: Vocabulary, value: str) -> str | None:
    return read_figure(plainly(value)).unit if vocabulary.kind_of(value) == "figure" else None


def _past(
    limit: Limit, readings: Mapping[str, Reading], findings: Mapping[str, Finding]
) -> Iterator[tuple[str, str]]:
    reading, finding = readings.get(limit.characteristic), findings.get(limit.characteristic)
    if reading is None or not reading.values or (finding and finding.verdict == "fails"):
        return
    span = covering(reading.values)
    for side, figure in figures(limit).items():
        used, nearest = getattr(finding, side, None), span.low if side == "max" else span.high
        is_past = (nearest > figure if side == "max" else nearest < figure) or (
            span.strict and nearest == figure
        )
        if is_past and not (used and Decimal(used.limit) == figure):
            yield limit.characteristic, f"is past the printed {side}imum of {digits(figure)}"


def as_contract(catalogue: Catalogue, printed: Sequence[Limit]) -> list[Limit]:
    """Printed limits as those to judge by.

    Calcium, zinc and phosphorus show used oil together, and fail nothing alone.
    """
    ids = {limit.characteristic for limit in printed}
    kinds: dict[str, str] = {}
    for combination in built_in_combinations(catalogue):
        members = set(chain(*combination.all_of))
        kinds |= dict.fromkeys(members, "indicator" if members <= ids else "notice")
    return [limit.model_copy(update={"kind": kinds.get(limit.characteristic, "limit")}) for limit in printed]
