"""A dispute's working, as a document prints it: short figures, and its symbols explained."""

import re
from collections.abc import Collection, Iterable
from decimal import Decimal

from app.disputes.assessments import AgreedTerms
from app.engine.rounding import Resolution, digits, last_digit
from app.files.documents import for_people

__all__ = ["Wording"]

_DECIMAL = re.compile(r"(?<![\w.])[0-9]+\.[0-9]+(?![\w]|\.[0-9])")
_LEAST_FIGURES = 3
_SYMBOLS = {
    "r": "r, the repeatability, is the most that one laboratory's two results differ by, 19 times in 20.",
    "R": "R, the reproducibility, is the most that two laboratories' results differ by, 19 times in 20.",
    "R1": "R1 is R for one laboratory's mean, which is smaller the more results went into it.",
    "R2": "R2 is R for comparing two laboratories' means, each of several results.",
    "R3": "R3 is the most that one laboratory's mean may differ from the mean of the other two.",
    "P": "P is the agreed probability of accepting a fuel whose true value is exactly at the limit.",
    "N": "N is the number of laboratories whose results make up the assigned value.",
    "x": "x is the level that is measured.",
}


class Wording:
    """For one document. It remembers which symbols it has explained."""

    def __init__(self, terms: AgreedTerms, results: Iterable[str]) -> None:
        self._given = {*_DECIMAL.findall(" ".join(results)), *map(digits, terms.limits().values())}
        finest = min(last_digit(Decimal(each)) for each in self._given)
        self._step = finest / 10
        self._explained: set[str] = set()

    def plain(self, text: str) -> str:
        """Calculated figures get one digit more than the results, or as many as keep unequal figures apart."""
        figures = set(_DECIMAL.findall(text))
        values = {Decimal(each) for each in (*figures, *self._given)}
        for extra in range(9):
            short = {each: self._short(each, extra) for each in figures}
            kept = {Decimal(short.get(each, each)) for each in (*figures, *self._given)}
            if len(kept) == len(values):
                break
        return for_people(_DECIMAL.sub(lambda found: short[found[0]], text))

    def _short(self, figure: str, extra: int) -> str:
        value = Decimal(figure)
        step = min(self._step, Decimal(1).scaleb(value.adjusted() - _LEAST_FIGURES + 1)).scaleb(-extra)
        if figure in self._given or last_digit(value) >= step:
            return figure
        return digits(Resolution(step.normalize()).round(value))

    def symbols(self, texts: Collection[str]) -> str:
        """What the symbols in these texts mean, apart from those that the document has explained."""
        used = set(re.findall(r"(?<![\w'])(R[123]?|[rPNx])(?![\w'])", " ".join(texts)))
        used |= {"R"} if used & {"R1", "R2", "R3"} else set()
        new = [symbol for symbol in _SYMBOLS if symbol in used - self._explained]
        self._explained |= used
        return " ".join(_SYMBOLS[symbol] for symbol in new)
