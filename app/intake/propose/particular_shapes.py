"""What each particular looks like. A text of another shape is not taken for it: blank is better than wrong."""

import re
from collections.abc import Iterator

from app.intake.conventions import find_date
from app.intake.tags.labels import DATES, GRADES, is_label, with_its_imo_number, with_its_unit
from app.intake.tags.words import words
from app.spelling.glossary import english_words
from app.spelling.orders import read_order

__all__ = ["particulars_in", "seals_in"]

_TITLE_OF_A_SHIP = re.compile(r"^(?:M ?[/.]? ?[VTSN]\b\.?|B/[MT]\b|N/M\b|т/х)\s*", re.IGNORECASE)
_SEAL = re.compile(
    r"""(?<![\w.:/-])
    ( (?:[A-Z]{1,4}[-/]?){0,2} [0-9]{4,} | (?:[A-Z]{1,4}-)? [A-Z]? [0-9]{1,3}-[0-9]{4,} )
    ( [A-Z]? (?:-[0-9A-Z]{1,2}\b)? )          # a suffix
    ( (?:/[0-9]{1,3}\b)* )                     # the endings of further seals
    (?: (?:[ ]to[ ]|[ ]?[–-][ ]?) ([A-Z-]*[0-9]{5,}) )?  # the last of a range
    (?!\w|[.,][0-9]{1,3}\b)""",
    re.VERBOSE,
)
_COMMON, _OF_A_SIGNATURE = words("common"), words("of_a_signature")
_NAMES = ("vessel", "port", "supplier", "customer", "laboratory")
_LONGEST_NAME, _MOST_IN_A_RANGE = 12, 12


def particulars_in(fields: tuple[str, ...], label: str, text: str) -> list[tuple[str, str]]:
    """The fields that a label names, each with its own part of the value. Those that do not fit are left out."""
    halves = text.split(" / ") if " / " in text else text.split("/")
    is_paired = len(fields) == len(halves) == 2 and set(fields).isdisjoint(DATES)
    found: list[tuple[str, str]] = []
    for place, field in enumerate(fields):
        own = halves[place].strip() if is_paired else text
        is_found_by_shape = field in (*DATES, "imo_number", "port", "vessel", "quantity") or not place
        found += _as(field, label, own) if is_paired or is_found_by_shape else []
    return list(dict(found).items())


def _as(field: str, label: str, text: str) -> Iterator[tuple[str, str]]:
    text, imo = with_its_imo_number(text) if field == "vessel" else (text, None)
    if imo:
        yield "imo_number", imo
    value = _value(field, label, text)
    if value and field != "other":
        yield field, value
    order = read_order(text)
    if field in ("sample", "sample_description") and (order.grades or order.trade_name):
        yield "product", text


def _value(field: str, label: str, text: str) -> str | None:
    order, has_digits = read_order(text), any(map(str.isdigit, text))
    if field in DATES:
        return text if text.replace(".", "").isdecimal() and len(text) > 4 else find_date(text)
    if field in _NAMES:
        return None if order.grades else _name(field, text)
    if field == "seal_numbers":
        return "; ".join(seals_in(text)) or (
            text if has_digits and len(text.split()) < 3 and not find_date(text) else None
        )
    if field == "imo_number":
        return next(iter(re.findall(r"(?<![0-9])[0-9]{7}(?![0-9])", text)), None)
    if field == "quantity":
        return with_its_unit(label, text) if has_digits else None
    if field == "scrubber":
        return (
            "yes"
            if english_words(text)[:1] in (("yes",), ("fitted",), ("installed",), ("open",), ("hybrid",))
            else None
        )
    if field in GRADES and (editions := read_order(label).editions):
        return f"{text} ISO 8217:{'/'.join(editions)}"
    if field in ("delivery_note", "report_number"):
        return text if has_digits and "°" not in text else None
    return text if has_digits or field != "price_per_tonne" else None


def _name(field: str, text: str) -> str | None:
    """A vessel without its M/V, and a port without its berth, its country or the day."""
    if field == "vessel":
        text = _TITLE_OF_A_SHIP.sub("", text).partition(" / ")[0].strip("\"'“”„«»「」 ")
    text = text.rpartition(" (")[0] if "@" in text.rpartition(" (")[2] and " (" in text else text
    if field == "port":
        text = re.split(r"[,(/]| [-–] ", text.replace(find_date(text) or "\n", ","))[0].strip()
        latin = " ".join(word for word in text.split() if word[0] < "\u0370")
        text = (latin or text).removesuffix(" on")
    said = english_words(text)
    if not said:
        return None
    is_a_code = "@" in text or (" " not in text and sum(map(str.isdigit, text)) > 3)
    is_proper = any(word not in _COMMON and not is_label(word) for word in said) or len(text.split()[-1]) == 1
    is_a_sentence = len(said) > _LONGEST_NAME or (len(said) > 1 and text == text.lower() != text.upper())
    is_a_name = (
        is_proper and not (is_a_code or is_a_sentence or find_date(text)) and _OF_A_SIGNATURE.isdisjoint(said)
    )
    return text if is_a_name else None


def seals_in(text: str) -> list[str]:
    """The seal numbers in a text. '100023/24/25' and '100023 to 100025' are three each."""
    if re.fullmatch(r"[A-Z]{1,3} [0-9]{4,}", text):
        return [text]
    seals = []
    for first, suffix, endings, last in _SEAL.findall(text.replace(find_date(text) or "\n", " ")):
        seals += [first + suffix, *(first[: -len(each)] + each for each in endings.split("/")[1:])]
        start, end = (each.lstrip("ABCDEFGHIJKLMNOPQRSTUVWXYZ-/") for each in (first, last))
        if last and start.isdecimal() and 0 < int(end) - int(start) <= _MOST_IN_A_RANGE:
            seals += [f"{first[: -len(start)]}{n:0{len(start)}}" for n in range(int(start) + 1, int(end) + 1)]
        elif last:
            seals.append(last)
    return seals
