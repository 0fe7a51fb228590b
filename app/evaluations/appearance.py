"""The finding on how a distillate looks, and on the tests that its look calls for."""

from collections.abc import Collection

from app.catalogue.specifications import APPEARANCE_WORDS, Appearance, Condition
from app.engine.notes import in_sentence, listed
from app.engine.zones import Verdict
from app.evaluations.answers import Finding
from app.evaluations.contracts import Contract


def appearance_finding(contract: Contract, appearance: Appearance, tested: Collection[str]) -> Finding | None:
    """None where the specification has nothing to say about this appearance."""
    looks = f"The sample is {APPEARANCE_WORDS[appearance]}"
    called_for = dict.fromkeys(
        limit.characteristic
        for limit in contract.limits
        if _calls_for(limit.when, appearance) or _calls_for(limit.required_when, appearance)
    )
    names = {id: in_sentence(contract.catalogue.characteristics[id].name) for id in called_for}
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
