"""The unit that an explanation is worded in, where a limit was written in another than the characteristic's own."""

from dataclasses import dataclass
from decimal import Decimal

from app.engine.rounding import digits, figure, shown
from app.engine.spans import Span, Value

__all__ = ["OWN", "WordingUnit"]


@dataclass(frozen=True, slots=True)
class WordingUnit:
    """A figure in this unit is `factor` times that in the characteristic's own, plus `offset`."""

    symbol: str = ""
    factor: Decimal = Decimal(1)
    offset: Decimal = Decimal(0)

    def say(self, value: Value) -> str:
        if isinstance(value, Span):
            return str(Span(self._converted(value.low), self._converted(value.high), value.strict))
        return figure(self._converted(value))

    def say_gap(self, gap: Decimal) -> str:
        return shown(gap * self.factor, 3)

    def _converted(self, value: Decimal) -> Decimal:
        if self is OWN or not value.is_finite():
            return value
        if self.offset:
            return Decimal(digits(round(value * self.factor + self.offset, 1).normalize()))
        return value * self.factor.normalize()


OWN = WordingUnit()
