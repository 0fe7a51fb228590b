"""The labels of a report's particulars, and the kinds of field that they fill."""

import re
from functools import lru_cache

from app.intake.tags.words import FILES, by_spelling, words
from app.spelling.glossary import english_words
from app.spelling.keys import squash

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
    "fields_named",
    "is_label",
    "with_its_imo_number",
    "with_its_unit",
]

_LABELS = by_spelling("labels")
MENTIONED, PRELIMINARY = "mentioned", "preliminary"
"""Fields that titles and notes fill: what they say of the order, and that the report is not final."""
STAND_INS = {"some_date": "date", "id": "sample"}
"""Vaguer labels, which count only where the report lacks the exact one."""
FIELDS = frozenset({*_LABELS.values(), *FILES["label_words"]} - {"other"}) | {MENTIONED, PRELIMINARY}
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

_RULES = {
    field: (
        needs := [frozenset(each.split()) for each in rule["needs"]],
        words("beside_a_label").union(rule.get("beside", "").split(), *needs),
    )
    for field, rule in FILES["label_words"].items()
}
_IN_BRACKETS = re.compile(r"\s*\([^)]*\)\W*$")
_NUMBERING = re.compile(r"^\W*(?:[0-9]{1,2}|[a-z])[.)] +")
_BETWEEN_LABELS = re.compile(r" ?[/&,] ?| and ", re.IGNORECASE)
_TWO_LETTERS = re.compile(r"[^\W\d_]\W?[^\W\d_]")
"""Quickly passes over a figure, or a code such as S1042."""
_IMO = re.compile(
    r"[\s,/(\[–-]*IMO\W*(?:(?:No|Number|Nr)\W*)?([0-9]{7})\b.*|\s*(?:[(\[]|[/,] ?)([0-9]{7})\b.*",
    re.IGNORECASE,
)
_LONGEST_LABEL = 70


def _meaning(label: str) -> str | None:
    """The field of one label, by its spelling or else by its words."""
    said = english_words(label)
    if len(said) > 1 and label.lower().split() == [word.replace("date", "data") for word in said]:
        said = tuple(label.lower().split())  # the English word, and not the Italian for date
    latin = (
        [word for word in said if word.isascii()]
        if any(map(str.isascii, filter(str.isalpha, label)))
        else said
    )
    exact = _LABELS.get(squash(label)) or _LABELS.get("".join(latin).replace("number", "no"))
    has_a_value = any(
        (each[-1].isdigit() or sum(map(str.isdigit, each)) > 2) and "8217" not in each and each != "m3"
        for each in label.lower().split()
    )
    if exact or has_a_value:
        return None if has_a_value else exact
    own = set(latin)
    fitting = (
        field for field, (needs, allowed) in _RULES.items() if own <= allowed and all(own & e for e in needs)
    )
    return next(fitting, None)


@lru_cache(maxsize=4096)
def fields_named(label: str) -> tuple[str, ...]:
    """The fields that a label names: two for 'Place and date of supply'. One that is not kept is `other`."""
    if len(label) > _LONGEST_LABEL or not _TWO_LETTERS.search(label):
        return ()
    label = _NUMBERING.sub("", label).strip(" .:")
    label = label.replace(f"8217:{label.partition('8217:')[2][:4]}", "8217")  # its edition is no value
    halves = _BETWEEN_LABELS.split(_IN_BRACKETS.sub("", label))
    whole = _LABELS.get(squash(label)) or _meaning(label) or _meaning(_IN_BRACKETS.sub("", label))
    if len(halves) != 2 or not _TWO_LETTERS.search(halves[0]) or squash(label) in _LABELS:
        return (whole,) if whole else ()
    # Either half may lean on the other, as in 'Bunker port / date' and 'Bunkered at / on'.
    shared = [word for word in english_words(label) if word in ("bunker", "delivery")]
    second = " ".join([*shared, "date" if halves[1].lower() == "on" else halves[1]])
    named = [_meaning(halves[0]), _meaning(second) or _meaning(halves[1])]
    if named[0] and named[1] and named[0] != named[1] and whole in (None, "imo_number", "other"):
        return named[0], named[1]
    is_in_two_languages = "/" in label and not any(map(str.isdigit, label)) and len(label.split()) < 7
    single = whole or (is_in_two_languages and (named[0] or named[1]))
    return (single,) if single else ()


def field_named(label: str) -> str | None:
    """The first field that a label names, if we keep it."""
    name = next(iter(fields_named(label)), None)
    return None if name == "other" else name


def is_label(text: str) -> bool:
    """Whether it labels a particular, kept or not."""
    return bool(fields_named(text))


def with_its_imo_number(vessel: str) -> tuple[str, str | None]:
    """A vessel's name, and the IMO number that is marked or set apart after it. 'Hull 1234560' is all name."""
    found = _IMO.search(vessel)
    return (vessel[: found.start()], found[1] or found[2]) if found and found.start() else (vessel, None)


def with_its_unit(label: str, text: str) -> str:
    """A bare quantity with the unit from its label, as in 'Quantity (m3)' or 'Metric tons delivered'."""
    if not text[-1:].isdigit():
        return text
    if "tonnes" in english_words(label) or "mt" in squash(label).removeprefix("a"):
        return f"{text} MT"
    unit = re.fullmatch(r"\w+\b(?:.*\(|\W+)(\w{1,6})\W*", label)
    return f"{text} {unit[1]}" if unit else text
