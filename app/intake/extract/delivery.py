"""What a record says of its delivery: the quantity, the note's density and sulphur, and the price.

These change no verdict. One that is unclear is left out with a warning, for a claim to ask for.
"""

import re
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from pydantic import ValidationError

from app.engine.notes import Caveat
from app.engine.rounding import digits
from app.evaluations.delivered import DeliveredFuel
from app.intake.conventions import EITHER_MARK, Numbers
from app.intake.extract.drafts import Draft
from app.intake.extract.records import Record
from app.intake.grids import cell_at, text_at
from app.intake.tags.labels import NOTE_DENSITY, NOTE_FIGURES, NOTE_SULPHUR, OF_THE_DELIVERY, with_its_unit
from app.intake.tags.vocabulary import Vocabulary
from app.intake.tags.words import spellings
from app.platform.errors import InvalidValue
from app.platform.problems import quoted
from app.spelling.glossary import in_english
from app.spelling.keys import squash
from app.spelling.values import is_no_result, read_figure

__all__ = ["take_delivery"]

_NUMBER = re.compile(r"[0-9](?:[0-9.,]|[ '](?=[0-9]{3}))*")
_UNITS = {word: name for name in ("tonnes", "volume") for word in spellings(name)}
_MEASURES = {word: name for name in ("volume", "mass_flow_meter") for word in spellings(f"by_{name}")}
_CURRENCY = re.compile(r"\b[A-Z]{3}\b")
_WORDS = {NOTE_DENSITY: "delivery note's density", "price_per_tonne": "price", "measured_by": "measurement"}
_SULPHUR_SCALES = dict.fromkeys(("", "mm", "wt", "mass", "ww", "bymass"), 0) | {"ppm": -4, "mgkg": -4}
_MOST_PER_LITRE = 2
"""A density below this is in kg/l."""


def take_delivery(draft: Draft, record: Record, vocabulary: Vocabulary, numbers: Numbers) -> None:
    texts = {name: [each.text] for name in ("quantity", *OF_THE_DELIVERY) if (each := draft.stated.get(name))}
    for table, (_, cells) in (
        record.of_the_note if "quantity" not in draft.stated or draft.stated["quantity"].grid else ()
    ):
        for column in (n for n, name in table.shape.fields.items() if name == "quantity"):
            texts["quantity"] = [with_its_unit(table.shape.headings[column], text_at(cells, column))]
    for name in NOTE_FIGURES:
        stated = draft.stated.get(name)
        if stated is None or stated.grid:  # the caller's own stands alone
            figures = [
                *(stated.text.split("; ") if stated else ()),
                *_in_tables(name, record, vocabulary, numbers),
            ]
            texts |= {name: figures} if figures else {}
    delivery: dict[str, Any] = {}
    for name, said in texts.items():
        found = [_checked(name, text, numbers) for text in said]
        if all(each and each == found[0] for each in found):
            delivery |= found[0]
        elif name != NOTE_SULPHUR:  # which is often only a bound, and which no claim needs
            detail = f"The {_WORDS.get(name, name)} {quoted('; '.join(said))} is not clear, so a claim will ask for it."
            draft.delivery_warnings.append(Caveat("delivery_not_read", detail))
    if delivery:
        draft.body["delivery"] = {
            name: digits(value) if isinstance(value, Decimal) else value for name, value in delivery.items()
        }


def _in_tables(field: str, record: Record, vocabulary: Vocabulary, numbers: Numbers) -> Iterator[str]:
    """One of the note's figures, from the columns that the plan marks as the note's."""
    for table, (_, cells) in (*record.rows, *record.of_the_note):
        for column in table.shape.of_the_note:
            if table.shape.is_wide:
                is_wanted = column.field == field
            else:
                naming = (e for e in table.plan.with_role("characteristic") if e.group == column.group)
                is_wanted = any(
                    vocabulary.ids(text_at(cells, e.column)) == {NOTE_FIGURES[field]} for e in naming
                )
            if is_wanted and not is_no_result(text := numbers.settled(cell_at(cells, column.column))):
                yield text


def _checked(name: str, text: str, numbers: Numbers) -> dict[str, Any]:
    """The fields of `delivery` that one particular gives. Empty unless it can mean only one thing."""
    try:
        return DeliveredFuel(**_fields(name, text, numbers)).model_dump(exclude_none=True)
    except (InvalidValue, ValidationError):
        return {}


def _fields(name: str, text: str, numbers: Numbers) -> dict[str, Any]:
    if name == "currency":
        return {name: text}
    if name == "measured_by":
        return {name: _MEASURES.get(squash(text))}
    found = _NUMBER.search(text)
    if found is None or re.search("[<>≤≥~-]", text[: found.start()]):
        return {}
    figures, rest = read_figure(numbers.settled(found[0].rstrip(".,"))).numbers, text[found.end() :]
    if name == NOTE_DENSITY:
        figures = read_figure(found[0].rstrip(".,")).numbers  # whichever mark it is, it comes to the same
        return {"density": figures[0].scaleb(3) if figures[0] < _MOST_PER_LITRE else figures[0]}
    if name == NOTE_SULPHUR:
        scale = _SULPHUR_SCALES.get(squash(in_english(rest)))
        return (
            {} if scale is None or text[: found.start()].strip() else {"sulphur": min(figures).scaleb(scale)}
        )
    # 1.200 MT is far more often twelve hundred tonnes than one and a fifth, but nothing here says which.
    is_open = len(figures) > 1 or (
        figures[0] < 10 and EITHER_MARK.fullmatch(found[0]) and not numbers.is_stated
    )
    if is_open:
        return {}
    if name == "price_per_tonne":
        currencies = _CURRENCY.findall(text.replace("PMT", ""))
        return {name: figures[0], "currency": currencies[0] if len(currencies) == 1 else None}
    unit = _UNITS.get(squash(in_english(rest.partition("(")[0])))
    return {unit: figures[0]} if unit else {}
