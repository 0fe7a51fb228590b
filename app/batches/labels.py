"""What laboratories call the things in a file that are not results. Case and punctuation are ignored."""

import re

from app.catalogue.spelling import squash
from app.files.rows import is_summary, words_of


def _by_key(spellings: dict[str, str]) -> dict[str, str]:
    listed = {squash(each): name for name, names in spellings.items() for each in names.split(", ")}
    return {squash(name): name for name in spellings} | listed


_PARTS = _by_key(
    {
        "characteristic": "parameter, parameters, test, tests, property, analysis, analyte, test name, test parameter, "
        "test description",
        "value": "result, results, values, test result, test results, measured value, analysis result",
        "unit": "units, uom, unit of measure",
        "method": "methods, test method, method no, method ref, test standard",
        "sign": "qualifier, operator",
        "condition": "conditions, test condition, test conditions, temperature, temp, test temperature",
    }
)
_FIELDS = _by_key(
    {
        "sample": "sample number, sample no, sample id, sample nr, sample ref, sample reference, "
        "sample name, sample code, sample identification, sample identifier, lab sample no, "
        "lab sample number, lab sample id, lims id, lims no, specimen",
        "id": "id, lab no, lab number, lab id, lab ref, lab reference, job no, job number, bottle no",
        "specification": "standard, edition, spec, fuel specification, specification ordered",
        "grade": "grade ordered, fuel grade, ordered grade, iso grade, iso 8217 grade, product grade",
        "product": "product name",
        "party": "result of",
        "fuel_type": "type of fuel",
        "season": "quality season",
        "sulphur_area": "sulfur area",
        "appearance": "visual appearance",
        "some_date": "date",
        "date": "bunker date, bunkering date, delivery date, date of delivery, date bunkered, bunkered",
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
GRADES = frozenset({"grade", "specification", "product"})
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
FAILING = frozenset({"fail", "failed", "offspec", "outofspec", "doesnotcomply", "noncompliant"})
OPINIONS = FAILING | {
    "pass",
    "passed",
    "ok",
    "onspec",
    "inspec",
    "complies",
    "compliant",
    "conforms",
    "meets",
}
_OTHER_LABELS = frozenset(
    {"voyage", "voyageno", "terminal", "barge", "bargename", "tank", "sealcondition", "remarks"}
)
"""Of particulars that we do not keep. They help to tell a row of labels from a row of pairs."""
_LIMITS = r"limits?|specs?(?!\W*(?:grav|energ))|specifications?|requirements?"
_LIMIT = re.compile(
    rf"\b({_LIMITS}|min|max|minimum|maximum|ISO ?8217|uncertainty|MU|LO[DQR]|reproducibility|repeatability)\b|^±",
    re.IGNORECASE,
)
_ENDS_AS_A_LIMIT = re.compile(
    r"(?<!\b(?:in|of|to).)(?<!thin.)(?<!over.)\b(limits?|requirements?)\W*$", re.IGNORECASE
)
_OF_A_LIMIT = re.compile(
    rf"{_LIMITS}|m(in|ax)(imum)?|lower|upper|values?|client|contract|charter|iso\d*|f|\d+|(d[mf]|rm)[a-z]\d*"
)
_MAY_LABEL = re.compile(r"[a-z]{2}|^n$", re.IGNORECASE)
"""Quickly passes over a code such as S1042."""
_QUANTITY = re.compile(r"quantity(?!.*(?:sample|received))[^,;\t|]*", re.IGNORECASE)
_COUNTER = re.compile(r"(test|row|item|line|sl|sr)?(no|nr|number)?|index|id")
_COMMENTARY = re.compile(
    r"remark|comment|note|status|pass|conclusion|verdict|assessment|rating|flag|complian|conform|"
    r"category|group|section|analyst|accredit|instrument|abbreviation|symbol|description"
    r"|method|tested|technician|chemist",
    re.IGNORECASE,
)


def part_named(heading: str) -> str | None:
    """The part of a result that a long table's column holds. 'Result 2' is a repeat."""
    if _LIMIT.search(heading):
        return "limit"
    key = re.sub(r"(?<=result)[0-9]$|(?<=value)[0-9]$", "", squash(heading))
    return _PARTS.get(key) or ("unit" if key.startswith("unitof") else None)


def are_repeats(headings: list[str]) -> bool:
    """As 'Result 1' and 'Result 2' are. Two that are headed alike are more likely two samples."""
    keys = {squash(each) for each in headings}
    return len(keys) == len(headings) and len({re.sub("[0-9]", "", key) for key in keys}) == 1


def field_named(label: str) -> str | None:
    return _FIELDS.get(squash(label)) or ("quantity" if _QUANTITY.fullmatch(label) else None)


def is_label(text: str) -> bool:
    return field_named(text) is not None or squash(text) in _OTHER_LABELS


def is_counter(heading: str) -> bool:
    return _COUNTER.fullmatch(squash(heading)) is not None


def is_commentary(heading: str) -> bool:
    """Whether a long table's column says something of each line, and nothing of which sample it is."""
    return _COMMENTARY.search(heading) is not None and "sample" not in heading.lower()


def is_not_a_sample(label: str, may_be_a_grade: bool = False) -> bool:
    """Whether a row's label marks it as limits, units or totals. 'Cape Max' and 'Off-spec retest' are samples."""
    if not _MAY_LABEL.search(label):
        return False
    if may_be_a_grade and not re.search(rf"\b({_LIMITS}|min|max)", label, re.IGNORECASE):
        return False
    is_limits = all(map(_OF_A_LIMIT.fullmatch, words_of(label))) and bool(_LIMIT.search(label))
    return (
        is_limits
        or is_summary(label)
        or bool(_ENDS_AS_A_LIMIT.search(label))
        or part_named(label) in ("unit", "method")
    )
