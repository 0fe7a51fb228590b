"""The words of a verdict, fit to paste into a letter."""

from app.engine.margins import Bound, with_sign
from app.engine.wording_units import OWN, WordingUnit
from app.engine.zones import Party, Standing

_NO_CLAIM = "Have a second laboratory test the sample."
_SUPPLIER_FAILS = "A supplier's own result gets no margin, so the fuel does not meet the specification."


def reasoning(
    bound: Bound, standing: Standing, party: Party, method: str, results: int, unit: WordingUnit = OWN
) -> str:
    """What follows 'Sulphur 0.52 % m/m' in an explanation."""
    beyond = "above" if bound.side == "max" else "below"
    past = "outside" if bound.is_exclusive else beyond
    figure = with_sign(bound.side, unit.say(bound.limit), bound.is_exclusive)
    limit = f"the {figure} {'limit' if bound.side == 'max' else 'minimum'}"
    margins = bound.margins
    if margins is None:
        if standing == "within":
            return f"meets {limit}."
        if party == "supplier":
            return f"is {past} {limit}. {_SUPPLIER_FAILS}"
        return (
            f"is {past} {limit}, but with no precision to go on we cannot tell whether that supports a "
            "claim. Give the method's reproducibility as `precision`, or use a method that covers the limit."
        )

    basis = f"({method}, {'R' if results == 1 else 'R1'} = {unit.say_gap(margins.R1)})"
    guidance = f"the supplier's guidance limit of {unit.say(margins.guidance)}"
    recipient = f"the recipient's limit of {unit.say(margins.recipient)}"
    if standing == "clear":
        return f"meets {limit} with 95 % confidence: it is within {guidance} {basis}."
    if standing == "marginal":
        advice = " The guidance limit is advice, not an obligation." if party == "supplier" else ""
        return f"meets {limit}, though it is {beyond} {guidance} {basis}.{advice}"
    if party == "supplier":
        reach = "though within" if standing == "grey" else "and beyond"
        return f"is {past} {limit}, {reach} {recipient} {basis}. {_SUPPLIER_FAILS}"
    if standing == "grey":
        evidence = "One result" if results == 1 else "One laboratory's mean"
        return (
            f"is {past} {limit} but within {recipient} {basis}. "
            f"{evidence} does not support a claim. {_NO_CLAIM}"
        )
    return (
        f"is {past} {limit} and beyond {recipient} {basis}. The fuel fails with 95 % confidence: "
        "there is a claim, and the supplier must test its retained sample."
    )


def inconclusive(bound: Bound, unit: WordingUnit = OWN) -> str:
    """What follows a '<' or '>' value that does not settle the matter."""
    return (
        f"allows values that meet the limit of {unit.say(bound.limit)} and values that may not. "
        "Ask the laboratory for the figure itself, or for a method that reaches this level."
    )
