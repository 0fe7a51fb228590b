"""Particulars that a document gives in a letterhead, a title or a sentence. A label always comes first."""

import re
from collections.abc import Iterator, Sequence
from itertools import takewhile

from app.intake.conventions import find_date
from app.intake.plan import StatedText
from app.intake.propose.particular_shapes import particulars_in
from app.intake.reasons import detected
from app.intake.tags.labels import is_label
from app.intake.tags.words import spellings, words
from app.spelling.glossary import english_words
from app.spelling.keys import squash
from app.spelling.orders import read_order

__all__ = ["in_prose"]

_NAME = r"[A-ZÀ-Þ][\w&'-]*(?: (?:[A-ZÀ-Þ][\w&'-]*|[0-9]{1,2}\b|\((?:Pty|Pvt|Pte)\)))*"
_DELIVERED = (
    r"(?i:delivered|supplied|bunkered|bunkering|took|taken on board|lifted)\b(?:[^.;:|]|\.[0-9]){0,90}?"
)
_SAID = {
    "vessel": re.compile(
        rf"\b(?<![0-9] )(?:M/?[VT]\b\.?|M\.[VT]\.|bunkering of) [\"“]?({_NAME})"
        r"|((?:[A-Z][\w'-]* ){1,4})(?:\(?IMO\W*(?:No\W*)?|\()[0-9]{7}"
    ),
    "port": re.compile(rf"\b{_DELIVERED} at ({_NAME})(?=,? on\b|[.,])"),
    "date": re.compile(rf"\b{_DELIVERED} on (\S+(?: \S+){{0,3}})"),
    "supplier": re.compile(rf"\bsupplied by ({_NAME})"),
    "quantity": re.compile(
        r"\b([0-9][0-9,.]* (?:MT|mt|tonnes|metric ton\w*))\b"
        r"(?=[^;]{0,90}?\b(?:delivered|supplied|bunkered)\b(?! quantity))"
    ),
    "sulphur_ordered": re.compile(r"(?:[☒☑✔✓⊠]|\[ ?[xX] ?\])[^☐□\[%]{0,80}?([0-3][.,][0-9]{1,2} ?%)"),
}
_SCRUBBER = re.compile(
    r"([^.;]{0,60})\b(?:(?:scrubber|EGCS|exhaust gas cleaning system)\)?"
    r"[ -](?:is )?(?:fitted|installed|equipped|in use|on ?board)"
    r"|(?:fitted|equipped) with (?:an? )?(?:\S+ )?(?:scrubber|EGCS|exhaust gas cleaning))([^.;]{0,25})",
    re.IGNORECASE,
)
_NUMBERED = re.compile(r"\b(no|number)\W*\S*[0-9]", re.IGNORECASE)
_DENYING = words("denying")
_LEGAL_FORMS, _OF_NO_SUPPLIER = words("legal_forms"), words("of_no_supplier")
_METERS = spellings("by_mass_flow_meter") - {"mfm"}
_NOT_IN_A_NAME = words("in_no_name")
_OF_A_TITLE = frozenset({"report", "analysis"})
_IN_CAPITALS = re.compile(r"(?:^|(?<=for )|(?<=[:–-] ))[A-Z]{3,}(?: [A-Z]{2,}){1,2}(?=$| [·–(-])")
_IN_A_FULL_LINE = 10
"""Words. A shorter row does not run on into the next."""
_LETTERHEAD = 4
"""Rows."""


def in_prose(texts: Sequence[StatedText], kind: str) -> Iterator[tuple[str, StatedText]]:
    """What the texts outside a document's tables say, where they say only one thing."""
    if not texts:
        return
    whole = "".join(
        each.text + (" " if len(each.text.split()) >= _IN_A_FULL_LINE else " ; ") for each in texts
    )

    def stated(text: str, code: str, reason: str, near: str = "") -> StatedText:
        row = next((each.row for each in texts if (near or text).split()[0] in each.text), texts[0].row)
        return StatedText(text[:500], texts[0].part, row, None, detected(code, reason))

    for field, pattern in _SAID.items():
        said = (next(filter(None, found.groups())).strip() for found in pattern.finditer(whole))
        said = (find_date(each) or "" for each in said) if field == "date" else said
        found = {squash(text): text for each in said for _, text in particulars_in((field,), "", each)}
        if len(found) == 1 and (
            field != "vessel" or _NOT_IN_A_NAME.isdisjoint(english_words(*found.values()))
        ):
            yield (
                field,
                stated(found.popitem()[1], "in_a_sentence", "A title or a sentence says so."),
            )
    for said_of_it in _SCRUBBER.finditer(whole):
        if _is_affirmed(f"{said_of_it[1]} {said_of_it[2]}") and "|" not in said_of_it[2]:
            yield (
                "scrubber",
                stated("yes", "in_a_sentence", "It says that a scrubber is fitted.", said_of_it[0]),
            )
    meters = (
        each for each in texts if "MFM" in each.text or any(meter in squash(each.text) for meter in _METERS)
    )
    if (
        kind == "delivery_note"
        and (named := next(meters, None))
        and _is_affirmed(named.text.rpartition(" | ")[2])
    ):
        yield (
            "measured_by",
            stated("mass flow meter", "names_a_meter", "It names a meter or its ticket.", named.text),
        )
    if kind == "analysis" and (vessel := _in_a_title(texts)):
        yield "vessel", stated(vessel, "in_a_title", "It stands in capitals in the report's title.")
    if kind != "analysis" and (company := _in_the_letterhead(texts)):
        yield (
            "supplier",
            stated(company, "letterhead", "A supplier issues this kind of document, on its letterhead."),
        )


def _is_affirmed(text: str) -> bool:
    """Whether it has no word that denies or supposes, and no box that is left empty. 'No. 17' denies nothing."""
    return _DENYING.isdisjoint(english_words(_NUMBERED.sub("", text))) and not any(
        box in text for box in ("☐", "□", "[ ]")
    )


def _in_a_title(texts: Sequence[StatedText]) -> str | None:
    """The one name in capitals, in a title that is not all in capitals."""
    cells = (cell for each in texts[:_LETTERHEAD] for cell in each.text.split(" | "))
    titles = [
        e
        for e in cells
        if not e.isupper() and (read_order(e).trade_name or not _OF_A_TITLE.isdisjoint(english_words(e)))
    ]
    names = {
        name
        for title in titles
        for name in _IN_CAPITALS.findall(title)
        if _NOT_IN_A_NAME.union(_LEGAL_FORMS, _OF_NO_SUPPLIER).isdisjoint(english_words(name))
        if not read_order(name).trade_name
        and not read_order(name).grades
        and sum(name in e.text for e in texts) == 1
    }
    return names.pop() if len(names) == 1 else None


def _in_the_letterhead(texts: Sequence[StatedText]) -> str | None:
    """The first company named at the top, unless it is a laboratory, a refinery or a terminal."""
    for each in texts[:_LETTERHEAD]:
        for cell in takewhile(lambda text: not is_label(text), each.text.split(" | ")):
            said = cell.split()
            forms = [
                n
                for n, word in enumerate(said[:9])
                if n and squash(word) in _LEGAL_FORMS and word[0] != word[0].lower()
            ]
            if forms and not any(map(str.isdigit, name := " ".join(said[: forms[-1] + 1]).rstrip(","))):
                return name if _OF_NO_SUPPLIER.isdisjoint(english_words(name)) and ":" not in name else None
    return None
