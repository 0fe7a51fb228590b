"""The API's sentences, in the words of someone who has a page and no JSON."""

import re

from app.files.documents import for_people
from app.platform.problems import Fault

__all__ = ["plain", "refusal"]

_SENTENCES = re.compile(r"(?<=[.?]) (?=[A-Z])")
_REVIEW = "To settle it, choose ‘Check how it was read’."
_ORDER = "Choose the grade under ‘What was ordered’, or judge by the printed limits."
_INSTEAD = {
    r"limits.from=report|`?edition`?, such as": _ORDER,
    r"/v1/file-readings|\bthe plan\b|`(rename|columns|ignore|decimal|date_order|sheet|encoding)`": _REVIEW,
    r"/v1/": "",
}
_TERMS = {
    "`delivery.measured_by`": "how the fuel was measured",
    "`delivery.density`": "the delivery note's density",
    "`delivery.tonnes`": "the tonnes delivered",
    "`delivery.price_per_tonne`": "the price",
    "`delivery.currency`": "the currency",
    "`delivery_date`": "the day of delivery",
    "set `contract_terms.water_basis`": "say so in your contract terms",
    "give `sulphur_area`, or set `scrubber` if the ship has an approved one": "under ‘What was ordered’, say where it "
    "will be burnt, or that the ship has a scrubber",
    "`sulphur_area`": "where it will be burnt",
    "`specification`": "the grade",
    "give its id as `counterparty`, or `invite` it by name": "give its name",
    "Give either `organisation` or `invite`": "Give the laboratory's name, or else its account's id",
    "Give either `counterparty` or `invite`": "Give a name or an account's id, and not both",
    "This field is required.": "Fill this in.",
}
_PYDANTIC = {
    r"Input should be a valid integer.*": "Give a whole number.",
    r"Input should be (greater|less) than or equal to (\d+)": r"This must be \2 or \1.",
    r"String should have at most (\d+) characters": r"Use at most \1 characters.",
    r"Input should be a valid date.*": "Give a day of the calendar.",
    r"Input should be '.*": "Choose one of those offered.",
}


def plain(text: str, in_review: bool = False) -> str:
    """Advice to edit a request becomes advice on what to press. The review itself needs neither."""
    for term, words in _TERMS.items():
        text = text.replace(term, words)
    sentences = [
        next((words for pattern, words in _INSTEAD.items() if re.search(pattern, each)), each)
        for each in _SENTENCES.split(text)
    ]
    return for_people(" ".join(e for e in dict.fromkeys(sentences) if e and not (in_review and e == _REVIEW)))


def refusal(fault: Fault) -> str:
    if fault.pointer.endswith("/currency") and fault.code == "invalid_value":
        return "Give the currency's three letters, such as USD."
    for pattern, words in _PYDANTIC.items():
        if found := re.fullmatch(pattern, fault.detail):
            return found.expand(words)
    return plain(fault.detail)
