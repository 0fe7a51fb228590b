"""The finding on how a distillate looks, and on the tests that its look calls for.

DMX, DMA and DMZ must be clear and bright, or if dyed be tested for water. A DMB that is not clear and bright must be
tested for sediment and water [seen].
"""

from collections.abc import Collection

from app.engine.notes import in_sentence, listed
from app.engine.verdict.contract import APPEARANCE_WORDS, Appearance, Condition, Contract
from app.engine.verdict.findings import Aside, Finding
from app.engine.zones import Verdict

__all__ = ["appearance_aside", "appearance_finding"]


def appearance_aside(reported: str | None) -> Aside:
    return Aside(
        "appearance", "Appearance", reported, "no_limit", "The specification asks nothing of this appearance."
    )


def appearance_finding(contract: Contract, appearance: Appearance, tested: Collection[str]) -> Finding | None:
    """None where the specification has nothing to say about this appearance."""
    looks = f"The sample is {APPEARANCE_WORDS[appearance]}"
    called_for = dict.fromkeys(
        limit.characteristic
        for limit in contract.limits
        if _calls_for(limit.when, appearance) or _calls_for(limit.required_when, appearance)
    )
    names = {id: in_sentence(contract.name_of(id)) for id in called_for}
    missing = [name for id, name in names.items() if id not in tested]

    verdict: Verdict
    if contract.must_be_clear and appearance == "not_clear_and_bright":
        verdict, explanation = "fails", f"{looks}, and the specification requires it to be."
    elif missing:
        verdict, explanation = "undetermined", f"{looks}, so it must be tested for {listed(missing)}."
    elif called_for:
        verdict, explanation = "meets", f"{looks}, so it is judged on {listed(names.values())} instead."
    elif not contract.must_be_clear:
        return None
    elif appearance == "clear_and_bright":
        verdict, explanation = "meets", f"{looks}, as the specification requires."
    else:
        verdict, explanation = "undetermined", f"{looks}, so whether it is clear and bright cannot be seen."
    return Finding("appearance", "Appearance", verdict, explanation, appearance, reported=appearance)


def _calls_for(condition: Condition | None, appearance: Appearance) -> bool:
    return condition is not None and condition.is_unusual_look and appearance in condition.appearance
