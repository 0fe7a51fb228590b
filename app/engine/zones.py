"""The four zones that a result can fall in, and what each means to each party."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Literal

from app.engine.margins import Bound

Party = Literal["recipient", "supplier"]
Verdict = Literal["meets", "fails", "undetermined"]
Zone = Literal["clear", "marginal", "grey", "beyond"]
Standing = Literal["clear", "within", "marginal", "grey", "past", "beyond"]
"""A zone; or, for a limit without margins, merely `within` it or `past` it."""

ZONES: dict[Standing, Zone] = {"clear": "clear", "marginal": "marginal", "grey": "grey", "beyond": "beyond"}
SEVERITY: dict[Standing, int] = {"clear": 0, "within": 1, "marginal": 2, "grey": 3, "past": 4, "beyond": 5}
_INSIDE: dict[Standing, Verdict] = {"clear": "meets", "within": "meets", "marginal": "meets"}
VERDICTS: dict[Party, dict[Standing, Verdict]] = {
    "recipient": {**_INSIDE, "grey": "meets", "past": "undetermined", "beyond": "fails"},
    "supplier": {**_INSIDE, "grey": "fails", "past": "fails", "beyond": "fails"},
}


def standing_of(value: Decimal, bound: Bound) -> Standing:
    """Where a value stands against one limit. A value on a boundary belongs to the better side."""
    margins = bound.margins
    if margins is None:
        return "within" if bound.holds(value) else "past"
    if bound.side == "max":
        if bound.holds(value):
            return "clear" if value <= margins.guidance else "marginal"
        return "grey" if value <= margins.recipient else "beyond"
    if bound.holds(value):
        return "clear" if value >= margins.guidance else "marginal"
    return "grey" if value >= margins.recipient else "beyond"


def all_must_meet(verdicts: Iterable[Verdict]) -> Verdict:
    """One failure fails the whole; short of that, one doubt leaves it open. Nothing at all is a doubt."""
    found = set(verdicts)
    if "fails" in found:
        return "fails"
    return "meets" if found == {"meets"} else "undetermined"


def one_must_meet(verdicts: Iterable[Verdict]) -> Verdict:
    """The whole fails only when every part does."""
    found = set(verdicts)
    if "meets" in found:
        return "meets"
    return "fails" if found == {"fails"} else "undetermined"
