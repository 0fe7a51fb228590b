"""What every procedure shares: calling for results, screening them, and keeping the working."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Literal

from app.engine.margins import Side
from app.engine.notes import Caveat, capitalised, listed
from app.engine.precision import Precision, Spread
from app.engine.repeats import mean_of, screen
from app.engine.rounding import digits, figure, shown, significant
from app.engine.spans import INFINITY, Span, Value, as_span, covering, is_surely_past, may_be_past
from app.engine.zones import Verdict

Procedure = Literal["astm_d3244", "iso_4259", "binding_test"]
Role = Literal["supplier", "recipient", "referee"]
Stage = Literal["test", "retest", "correlation", "referee"]
Check = Literal["repeats", "agreement", "span", "divergence", "limit"]
Results = tuple[Value, ...]
UNFILTERABLE = Span(INFINITY, INFINITY)
"""A sediment test that did not filter, which is past any limit."""

PARTIES: tuple[Role, Role] = ("supplier", "recipient")
_TASKS: Mapping[Stage, str] = {
    "test": "test the sample",
    "retest": "test the sample again",
    "correlation": "compare procedures and apparatus, then run a correlation test",
    "referee": "test the retained sample",
}


@dataclass(frozen=True, slots=True)
class Terms:
    procedure: Procedure
    name: str
    unit: str
    limits: Mapping[Side, Decimal]
    precision: Precision
    probability: float = 0.95
    laboratories: int | None = None
    round_assigned_value: bool = False
    with_margin: bool = True
    compared_with: Procedure | None = None
    """Where no procedure was named: the one that the grade's standard prescribes."""
    exclusive: frozenset[Side] = frozenset()
    """The sides on which the limit's own value is past it."""


@dataclass(frozen=True, slots=True)
class Evidence:
    rounds: Sequence[Mapping[Role, Results]] = ()
    referee: Results = ()


@dataclass(frozen=True, slots=True)
class Step:
    """One comparison, with its numbers."""

    stage: Stage
    check: Check
    compared: str
    bound: str | None
    within: bool
    explanation: str


@dataclass(frozen=True, slots=True)
class Call:
    """Who must give how many more acceptable results."""

    role: Role
    results: int


@dataclass(frozen=True, slots=True)
class Assessment:
    verdict: Verdict
    next_step: Stage | None
    explanation: str
    steps: tuple[Step, ...]
    caveats: tuple[Caveat, ...]
    calls: tuple[Call, ...] = ()
    assigned_value: str | None = None


@dataclass(frozen=True, slots=True)
class Mean:
    """One laboratory's acceptable results."""

    role: Role
    value: Decimal
    results: int
    brought: int
    """How many it gave, rejected ones included."""
    bound: Span | None = None
    """In place of `value`, where the results have '<' or '>', or the sample did not filter."""

    def __str__(self) -> str:
        return f"the {self.role}'s {said(self.bound) if self.bound else figure(self.value)}"


def said(value: Value) -> str:
    return (
        "unfilterable" if value == UNFILTERABLE else str(value) if isinstance(value, Span) else digits(value)
    )


class Waiting(Exception):
    """Ends a procedure at the first results that are not in yet."""

    def __init__(self, assessment: Assessment) -> None:
        self.assessment = assessment


class NotCalledFor(ValueError):
    def __init__(self, round: int | None, detail: str) -> None:
        super().__init__(detail)
        self.round = round
        """None for the referee's results."""


def exact(value: Decimal) -> Decimal:
    """Without the last digits of a recurring division, so that halves and ties are seen as such."""
    return significant(value, 20) if len(value.as_tuple().digits) > 20 else value


def mean_of_means(means: Sequence[Mean]) -> Decimal:
    return exact(mean_of([each.value for each in means]))


class Case:
    """The working of one assessment."""

    def __init__(self, terms: Terms, evidence: Evidence) -> None:
        self.terms = terms
        self.stage: Stage = "test"
        self.deciding_limits = terms.limits
        """Those that a bound must be wholly inside or wholly past. A procedure with a margin widens them."""
        self._evidence = evidence
        self._rounds_called = 0
        self._steps: list[Step] = []
        self._caveats: list[Caveat] = []

    def call_parties(self, stage: Stage, least: int = 1) -> tuple[Mean, Mean]:
        rounds = self._evidence.rounds[self._rounds_called :]
        self._rounds_called += 1
        given = rounds[0] if rounds else {}
        supplier, recipient = self._call(stage, {role: given.get(role, ()) for role in PARTIES}, least)
        return supplier, recipient

    def call_referee(self, least: int = 1) -> Mean:
        return self._call("referee", {"referee": self._evidence.referee}, least)[0]

    def _call(self, stage: Stage, given: Mapping[Role, Results], least: int) -> list[Mean]:
        self.stage = stage
        means, calls, asks = [], [], []
        for role, results in given.items():
            mean = self._screened(role, results) if results else None
            if mean and mean.results >= least:
                means.append(mean)
                continue
            if not mean and any(isinstance(each, Span) for each in results):
                calls.append(Call(role, least))
                asks.append(f"{capitalised(_laboratory(role))} must give a figure in place of its bound.")
                continue
            calls.append(Call(role, least - mean.results if mean else 3 if results else least))
            if results:
                why = "too few of its results are acceptable" if mean else "its repeats disagree"
                asks.append(
                    f"{capitalised(_laboratory(role))} must add at least {calls[-1].results} more: {why}."
                )
        if idle := [_laboratory(role) for role, results in given.items() if not results]:
            count = "one result" if least == 1 else f"at least {least} acceptable results"
            each = " each" if len(idle) > 1 else ""
            asks.insert(0, f"{capitalised(listed(idle))} must {_TASKS[stage]}, and give {count}{each}.")
        if calls:
            raise Waiting(Assessment("undetermined", stage, " ".join(asks), *self._working(), tuple(calls)))
        return means

    def _screened(self, role: Role, results: Results) -> Mean | None:
        figures = [each for each in results if isinstance(each, Decimal)]
        if len(figures) < len(results):
            return self._bounded(role, results)
        screening = screen(figures, self.terms.precision)
        mean = (
            None
            if screening.mean is None
            else Mean(role, screening.mean, len(screening.accepted), len(results))
        )
        self.warn(*screening.caveats)
        if len(results) > 1:
            written = ", ".join(map(digits, figures))
            outcome = f" Their mean is {figure(mean.value)}." if mean else ""
            remark = screening.explanation if screening.rejected else ""
            explanation = f"The {role}'s results are {written}.{outcome} {remark}".strip()
            self.record(
                "repeats", figure(mean.value) if mean else written, None, mean is not None, explanation
            )
        return mean

    def _bounded(self, role: Role, results: Results) -> Mean | None:
        """None for a bound that allows values on both sides of the limit."""
        bound = UNFILTERABLE if UNFILTERABLE in results else covering(results)
        if self.holds(bound) or self._is_surely_past(bound):
            return Mean(role, Decimal("NaN"), len(results), len(results), bound)
        explanation = f"The {role}'s {bound} allows values on both sides of the limit: a figure is needed."
        self.record("limit", str(bound), None, False, explanation)
        return None

    def holds(self, value: Value) -> bool:
        span = as_span(value)
        touches = not span.strict and any(limit in (span.low, span.high) for limit in self._excluded_values())
        return not touches and not any(may_be_past(value, *each) for each in self.deciding_limits.items())

    def _is_surely_past(self, bound: Span) -> bool:
        excluded = self._excluded_values()
        return any(
            is_surely_past(replace(bound, strict=True) if limit in excluded else bound, side, limit)
            for side, limit in self.deciding_limits.items()
        )

    def _excluded_values(self) -> list[Decimal]:
        """Exclusive limits that decide as they stand. A margin moves a limit off the value that it excludes."""
        limits = self.terms.limits
        return [limits[side] for side in self.terms.exclusive if self.deciding_limits[side] == limits[side]]

    def spread_at(self, means: Sequence[Mean]) -> Spread:
        """r and R at the mean of the results that are being compared."""
        precision, level = self.terms.precision, mean_of_means(means)
        spread = precision.nearest(level)
        self.warn(*precision.caveats(spread))
        if not spread.in_range:
            detail = (
                f"{figure(level)} is outside the range of {precision.method} ({precision.range_text()}), "
                "so r and R come from the nearest band."
            )
            self.warn(Caveat("outside_method_range", detail))
        return spread

    def agree(self, first: Mean, second: Mean, factor: Decimal = Decimal(1)) -> bool:
        """Whether two means are within factor × R2, with R2 = sqrt(R² - r²(1 - 1/(2 k1) - 1/(2 k2)))."""
        share = 1 - Decimal(1) / (2 * first.results) - Decimal(1) / (2 * second.results)
        bound = factor * self.spread_at((first, second)).reduced(share)
        name = f"{factor} " * (factor != 1) + ("R2" if share else "R")
        lead = f"{capitalised(str(first))} and {second} differ by"
        return self.compare("agreement", lead, abs(first.value - second.value), name, bound)

    def compare(self, check: Check, lead: str, gap: Decimal, name: str, bound: Decimal) -> bool:
        """A gap equal to its bound is within it."""
        gap = exact(gap)
        within = gap <= exact(bound)
        explanation = (
            f"{lead} {figure(gap)}, which is {'within' if within else 'more than'} {name} = {shown(bound)}."
        )
        self.record(check, figure(gap), shown(bound), within, explanation)
        return within

    def record(self, check: Check, compared: str, bound: str | None, within: bool, explanation: str) -> None:
        self._steps.append(Step(self.stage, check, compared, bound, within, explanation))

    def warn(self, *caveats: Caveat) -> None:
        self._caveats += caveats

    def decided(self, meets: bool, assigned_value: str | None, reason: str) -> Assessment:
        verdict: Verdict = "meets" if meets else "fails"
        explanation = f"The fuel {verdict} the specification. {reason}"
        return Assessment(verdict, None, explanation, *self._working(), (), assigned_value)

    def _working(self) -> tuple[tuple[Step, ...], tuple[Caveat, ...]]:
        return tuple(self._steps), tuple(dict.fromkeys(self._caveats))

    def refuse_what_is_left(self, assessment: Assessment) -> None:
        state = (
            f"it is at this step: {assessment.explanation}"
            if assessment.next_step
            else "it was already decided."
        )
        for place, results in enumerate(self._evidence.rounds):
            if any(results.values()) and not self._rounds_called:
                raise NotCalledFor(place, "In this procedure only the referee tests. Leave out `rounds`.")
            if place >= self._rounds_called and any(results.values()):
                raise NotCalledFor(place, f"The procedure never called for round {place + 1}: {state}")
        if self._evidence.referee and self.stage != "referee":
            raise NotCalledFor(None, f"The procedure never called for a referee: {state}")


def closer_pair(means: Sequence[Mean]) -> tuple[list[Mean], Mean] | None:
    """Of three means, the two that lie closer and the one left out. None if the middle is halfway."""
    low, middle, high = sorted(means, key=lambda each: each.value)
    below, above = exact(middle.value - low.value), exact(high.value - middle.value)
    if below == above:
        return None
    return ([low, middle], high) if below < above else ([middle, high], low)


TIE = Caveat("tie", "The highest and the lowest laboratory are equally far out, so the middle value decides.")


def _laboratory(role: Role) -> str:
    return "a neutral referee, agreed by both parties," if role == "referee" else f"the {role}'s laboratory"
