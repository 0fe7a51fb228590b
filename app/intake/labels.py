"""The labels of a report's particulars, and the kinds of field that they fill."""

import re
from functools import lru_cache

from app.intake.vocabulary import by_spelling
from app.spelling.keys import english_half, squash

__all__ = [
    "DATES",
    "FIELDS",
    "GRADES",
    "IDENTIFYING",
    "MENTIONED",
    "NOTE_DENSITY",
    "NOTE_FIGURES",
    "NOTE_SULPHUR",
    "NUMBERED",
    "OF_THE_DELIVERY",
    "OF_THE_FUEL",
    "OF_THE_SAMPLE",
    "PRELIMINARY",
    "STAND_INS",
    "TRAILING",
    "field_named",
    "is_commentary",
    "is_counter",
    "is_label",
    "with_its_unit",
]

_LABELS = by_spelling("labels")
MENTIONED, PRELIMINARY = "mentioned", "preliminary"
"""Fields that titles and notes fill: what they say of the order, and that the report is not final."""
STAND_INS = {"some_date": "date", "id": "sample"}
"""Vaguer labels, which count only where the report lacks the exact one."""
FIELDS = frozenset(_LABELS.values()) - {"other"} | {MENTIONED, PRELIMINARY}
DATES = ("date", "some_date", "received_date", "tested_date")
GRADES = frozenset({"grade", "specification", "product"})
IDENTIFYING = ("vessel", "imo_number", "report_number", "date", "some_date", "id", "external_id")
"""In a long table with no sample column, these tell one report from the next."""
OF_THE_SAMPLE = frozenset(
    {"sample", "id", "sample_description", "sampling_point", "seal_numbers", "report_number"}
    | {"received_date", "tested_date", "authorised_by", "external_id"}
)
"""As against those of the delivery, which several samples share."""
NOTE_DENSITY, NOTE_SULPHUR = "delivery_density", "delivery_sulphur"
NOTE_FIGURES = {NOTE_DENSITY: "density_15", NOTE_SULPHUR: "sulphur"}
"""The delivery note's figures that are kept, with their characteristics."""
OF_THE_DELIVERY = (*NOTE_FIGURES, "price_per_tonne", "currency", "measured_by")
"""With the quantity, these fill a report's `delivery`."""
OF_THE_FUEL = GRADES | {"sulphur_ordered", "fuel_type", "quantity", "delivery_note", "appearance", MENTIONED}
OF_THE_FUEL |= {*NOTE_FIGURES, "price_per_tonne"}
"""One bunkering may deliver several fuels."""
TRAILING = frozenset({"seal_numbers", "tested_date", "authorised_by", "laboratory", "accreditation"})
"""These are as often written beneath a table as above it."""
NUMBERED = OF_THE_SAMPLE | {
    *DATES,
    "imo_number",
    "quantity",
    "delivery_note",
    "accreditation",
    *NOTE_FIGURES,
    "price_per_tonne",
}
"""These can have a bare number as their value."""

_QUANTITY = re.compile(r"(?:quantity|qty)(?!.*(?:sample|received|survey))[^,;:\t|]{0,20}", re.IGNORECASE)
_IN_BRACKETS = re.compile(r"\s*\([^)]*\)\W*$")
_NUMBER = re.compile(r"\s*(?:\bnumbers?\b|\bnr\b|#|№|\bn[°º])", re.IGNORECASE)
_COUNTER = re.compile(r"(test|row|item|line|sl|sr|s|ser|serial|seq)?(no?|nr|number)?|index|id|pos")
_COMMENTARY = re.compile(
    r"remark|comment|note|status|pass|conclusion|verdict|assessment|rating|flag|complian|conform|"
    r"category|group|section|analyst|accredit|instrument|abbreviation|symbol|description"
    r"|method|tested|technician|chemist|evaluation",
    re.IGNORECASE,
)
_TWO_LETTERS = re.compile(r"[^\W\d_]\W?[^\W\d_]")
"""Quickly passes over a figure, or a code such as S1042."""
_LONGEST_LABEL = 60


@lru_cache(maxsize=4096)
def _meaning(label: str) -> str | None:
    if len(label) > _LONGEST_LABEL or not _TWO_LETTERS.search(label):
        return None
    if name := _LABELS.get(squash(label)) or _LABELS.get(squash(_NUMBER.sub(" no", label))):
        return name
    if _QUANTITY.fullmatch(label.rstrip(": ")):
        return "quantity"
    if english := english_half(label):
        return _meaning(english)
    return _LABELS.get(squash(_IN_BRACKETS.sub("", label)))  # as in 'Ship (IMO no)'


def field_named(label: str) -> str | None:
    name = _meaning(label)
    return None if name == "other" else name


def is_label(text: str) -> bool:
    """Whether it labels a particular, kept or not."""
    return _meaning(text) is not None


def with_its_unit(label: str, text: str) -> str:
    """A bare quantity with the unit from its label, as in 'Quantity (m3)'."""
    unit = re.fullmatch(r"(?:quantity|qty)\b(?:.*\(|\W+)(\w{1,6})\W*", label, re.IGNORECASE)
    return f"{text} {unit[1]}" if unit and text[-1:].isdigit() else text


def is_counter(heading: str) -> bool:
    return _COUNTER.fullmatch(squash(heading)) is not None


def is_commentary(heading: str) -> bool:
    """Whether a column says something of each line, and nothing of which sample it is."""
    return _COMMENTARY.search(heading) is not None and "sample" not in heading.lower()
