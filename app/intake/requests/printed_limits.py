"""The limits that a laboratory prints beside its results."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from functools import lru_cache
from itertools import chain

from pydantic import ValidationError

from app.catalogue.index import Catalogue
from app.catalogue.limits import canonical, figures
from app.catalogue.specifications import Limit
from app.engine.margins import Side
from app.engine.notes import Caveat, in_sentence, listed
from app.engine.rounding import digits
from app.engine.spans import covering
from app.evaluations.answers import Evaluation
from app.evaluations.contracts import built_in_combinations
from app.evaluations.lines import Reading
from app.evaluations.names import LineName
from app.evaluations.values import plainly, read_figure
from app.intake.extract.drafts import Line
from app.intake.plan import Role
from app.intake.vocabulary import Vocabulary, is_figure, is_limit
from app.platform.errors import InvalidValue
from app.platform.problems import Problem

__all__ = ["FROM_THE_REPORT", "as_contract", "past_printed_limits", "printed_limits"]

FROM_THE_REPORT = Caveat(
    "limits_from_report",
    "The limits are the laboratory's, as printed on its report. We have not checked them against the standard "
    "or your contract, and cannot tell whether any is missing.",
)
_NUMBER = r"[-−–+]?[0-9][0-9.,]*"
_RANGE = re.compile(rf"\(?({_NUMBER}) ?(?:[-–—~]|to|\.\.) ?({_NUMBER})\)?")
_SIDE_FIRST = re.compile(rf"m(ax|in)[a-z]*\W*?({_NUMBER})", re.IGNORECASE)
_SIDE_LAST = re.compile(rf"({_NUMBER})[ %(]*m(ax|in)", re.IGNORECASE)


def printed_limits(
    vocabulary: Vocabulary, lines: Iterable[Line], expected: frozenset[str]
) -> tuple[list[Limit], list[Line]]:
    """The strictest printed limits on each characteristic, and the lines whose limit could not be read.

    `expected` settles a name such as 'Viscosity'.
    """
    found: dict[str, Limit] = {}
    unreadable = []
    for line in (each for each in lines if each.printed):
        name = line.name if line.name.unit else line.name._replace(unit=_unit_in(vocabulary, line.text))
        limit = _limit_of(vocabulary, name, line.printed, expected)
        if limit:
            earlier = found.get(limit.characteristic)
            found[limit.characteristic] = limit.model_copy(
                update=_strictest(map(figures, filter(None, (earlier, limit))))
            )
        elif any(re.search("[0-9]", text) for _, text in line.printed):
            unreadable.append(line)
    return list(found.values()), unreadable


def _unit_in(vocabulary: Vocabulary, value: str) -> str | None:
    return (
        read_figure(plainly(value)).unit
        if vocabulary.kind_of(value) == "figure" and len(value) < 20
        else None
    )


def _strictest(limits: Iterable[Mapping[Side, Decimal]]) -> dict[str, Decimal]:
    pairs = [pair for limit in limits for pair in limit.items()]
    return {
        side: (min if side == "max" else max)(at for own, at in pairs if own == side) for side, _ in pairs
    }


@lru_cache(maxsize=2048)
def _limit_of(
    vocabulary: Vocabulary, name: LineName, printed: tuple[tuple[Role, str], ...], expected: frozenset[str]
) -> Limit | None:
    try:
        id = vocabulary.catalogue.meaning(name.name, "", expected).characteristic.id
        words = {text.lower().strip(". ")[:3] for _, text in printed}  # a side may have a column to itself
        usual: Side | None = (
            "max" if "max" in words else "min" if "min" in words else vocabulary.usual_side({id})
        )
        sides = _strictest(
            _sides(text, "min" if role == "min" else "max" if role == "max" else usual)
            for role, text in printed
        )
        limit = Limit.model_validate({"characteristic": id, "unit": name.unit, **sides})
        return canonical(vocabulary.catalogue, [limit], "")[0]
    except (Problem, InvalidValue, ValidationError):
        return None


def _sides(text: str, bare: Side | None) -> dict[Side, Decimal]:
    """'2.0 - 6.0', 'Max 0.02', '0.10 max' or '<0.10'. A bare number is on the side `bare`."""
    text = text.strip("() ") if text[0] == "(" and not is_figure(text) else text
    if found := _RANGE.fullmatch(text):
        return {"min": _number(found[1]), "max": _number(found[2])}
    if text.lower().lstrip("( ").startswith(("m", "limit m", "spec m")):
        return {
            ("max" if side.lower() == "ax" else "min"): _number(at) for side, at in _SIDE_FIRST.findall(text)
        }
    if marked := _SIDE_LAST.findall(text):
        return {("max" if side.lower() == "ax" else "min"): _number(at) for at, side in marked}
    text = re.sub(r"^\D+?(?=[-−]?[0-9])", "", text) if is_limit(text) else text
    if not is_figure(text):
        return {}
    sign = read_figure(plainly(text)).sign
    side = bare if sign is None else "max" if sign in "<≤" else "min"
    return {side: _number(text)} if side else {}


def _number(text: str) -> Decimal:
    numbers = read_figure(plainly(text.rstrip(".,"))).numbers
    if len(numbers) > 1:
        raise InvalidValue("ambiguous_number", text)
    return numbers[0]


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


def past_printed_limits(
    printed: Sequence[Limit], readings: Mapping[str, Reading], evaluation: Evaluation
) -> None:
    """Say, in the summary too, which results are past the laboratory's limit where our verdict does not."""
    said = list(_past(printed, readings, evaluation))
    if said:
        details = listed(detail for _, detail in said)
        evaluation.warnings.append(
            Caveat(
                "past_printed_limit",
                f"Past the limit printed on the report: {details}. Check what was ordered.",
            )
        )
        names = listed(in_sentence(name) for name, _ in said)
        evaluation.summary += (
            f" The laboratory's own printed limit is exceeded for {names}: check what was ordered."
        )


def _past(
    printed: Sequence[Limit], readings: Mapping[str, Reading], evaluation: Evaluation
) -> Iterator[tuple[str, str]]:
    findings = {each.characteristic: each for own in evaluation.findings for each in (*own.components, own)}
    for limit in printed:
        reading, finding = readings.get(limit.characteristic), findings.get(limit.characteristic)
        if reading is None or not reading.values or (finding and finding.verdict == "fails"):
            continue
        span = covering(reading.values)
        for side, figure in figures(limit).items():
            used = getattr(finding, side, None)
            is_past = span.low > figure if side == "max" else span.high < figure
            is_at_an_open_end = span.strict and (span.low if side == "max" else span.high) == figure
            if (is_past or is_at_an_open_end) and not (used and Decimal(used.limit) == figure):
                name = reading.characteristic.name
                yield name, f"{in_sentence(name)} {reading.reported} against {side} {digits(figure)}"
