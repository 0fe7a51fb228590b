"""What laboratories call the things in a file that are not results. Case and punctuation are ignored."""

import re

from app.catalogue.spelling import squash
from app.files.rows import is_summary


def _by_key(spellings: dict[str, str]) -> dict[str, str]:
    listed = {squash(each): name for name, names in spellings.items() for each in names.split(", ")}
    return {squash(name): name for name in spellings} | listed


_PARTS = _by_key(
    {
        "characteristic": "parameter, parameters, test, tests, property, analysis, analyte, test name, test parameter, "
        "test description",
        "value": "result, results, values, test result, test results, measured value, analysis result",
        "unit": "units, uom, unit of measure",
        "method": "methods, test method",
        "sign": "qualifier, operator",
    }
)
_FIELDS = _by_key(
    {
        "sample": "sample number, sample no, sample id, sample nr, sample ref, sample reference, "
        "sample name, sample code, sample identification, sample identifier, lab sample no, "
        "lab sample number, lab sample id, lims id, lims no, specimen",
        "id": "id, lab no, lab number, lab id, lab ref, lab reference, job no, job number, bottle no",
        "specification": "standard, edition",
        "grade": "grade ordered, fuel grade, ordered grade",
        "product": "product name",
        "party": "result of",
        "fuel_type": "type of fuel",
        "season": "quality season",
        "sulphur_area": "sulfur area",
        "appearance": "visual appearance",
        "some_date": "date",
        "date": "bunker date, bunkering date, delivery date, date of delivery, date bunkered",
        "vessel": "vessel name, ship, ship name",
        "imo_number": "imo, imo no",
        "port": "bunker port, bunkering port",
        "supplier": "bunker supplier, fuel supplier",
        "delivery_note": "bdn, bdn number, bdn no, bunker delivery note",
        "quantity": "bunker quantity, quantity mt, qty",
        "sample_description": "sample type",
        "sampling_point": "sample point",
        "sampling_procedure": "sampling method",
        "seal_numbers": "seal, seals, seal number, seal no, seal nos",
        "laboratory": "lab",
        "laboratory_address": "lab address",
        "accreditation": "accreditation number",
        "title": "report title",
        "report_number": "report no, certificate no, certificate number",
        "customer": "client",
        "customer_address": "client address",
        "received_date": "date received",
        "tested_date": "date tested, test date",
        "authorised_by": "authorized by, approved by",
    }
)
STAND_INS = {"some_date": "date", "product": "grade", "id": "sample"}
"""Vaguer labels, which count only where the report lacks the exact one."""
FIELDS = frozenset(_FIELDS.values()) - STAND_INS.keys()
DATES = ("date", "some_date", "received_date", "tested_date")
IDENTIFYING = ("vessel", "imo_number", "report_number", "date", "some_date", "id")
"""In a long table with no sample column, these tell one report from the next."""
OF_THE_SAMPLE = frozenset(
    {"sample", "id", "sample_description", "sampling_point", "seal_numbers", "report_number"}
    | {"received_date", "tested_date", "authorised_by"}
)
"""As against those of the delivery, which several samples share."""
TRAILING = frozenset({"seal_numbers", "tested_date", "authorised_by", "laboratory", "accreditation"})
"""These are as often written beneath a table as above it."""
NUMBERED = OF_THE_SAMPLE | {*DATES, "imo_number", "quantity", "delivery_note", "accreditation"}
"""These can have a bare number as their value."""
OPINIONS = frozenset({"pass", "passed", "fail", "failed", "ok"})
_LIMIT = re.compile(r"\b(limits?|spec|min|max|minimum|maximum)\b", re.IGNORECASE)
_COUNTER = re.compile(r"(test|row|item|line|sl|sr)?(no|nr|number)?|index")
_COMMENTARY = re.compile(
    r"remark|comment|note|status|pass|conclusion|verdict|assessment|rating|flag|complian|conform|"
    r"category|group|section|analyst|accredit|instrument|abbreviation|symbol|description",
    re.IGNORECASE,
)


def part_named(heading: str) -> str | None:
    """The part of a result that a long table's column holds. 'Result 2' is a repeat."""
    key = re.sub(r"(?<=result)[0-9]$|(?<=value)[0-9]$", "", squash(heading))
    return _PARTS.get(key) or (
        "unit" if key.startswith("unitof") else "limit" if _LIMIT.search(heading) else None
    )


def field_named(label: str) -> str | None:
    return _FIELDS.get(squash(label)) or ("quantity" if label.lower().startswith("quantity") else None)


def is_counter(heading: str) -> bool:
    return _COUNTER.fullmatch(squash(heading)) is not None


def is_commentary(heading: str) -> bool:
    """Whether a long table's column says something of each line, and nothing of which sample it is."""
    return _COMMENTARY.search(heading) is not None and "sample" not in heading.lower()


def is_not_a_sample(label: str) -> bool:
    """Whether a wide table's row, by its first cell, holds limits, units or totals."""
    return (
        is_summary(label)
        or squash(label) in ("specification", "unit", "units", "method")
        or bool(_LIMIT.search(label))
    )
