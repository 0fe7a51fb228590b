"""Reducing names, as people write them, to keys that can be compared."""

import re
import unicodedata
from dataclasses import dataclass

_DEGREES = str.maketrans("", "", "°º˚")
_CYRILLIC_C = re.compile(r"(?<![^\W\d_])([oо]?)[Сс](?![^\W\d_])")
_PUNCTUATION = dict.fromkeys(code for code in range(128) if not chr(code).isalnum())
_WHOLE_NUMBER = re.compile(r"(?<=\d)[.,]0+(?!\d)")
_TEMPERATURE = re.compile(r"(?:at)?(\d+)(?:deg(?:rees?)?)?(?:celsius|c)?$")
_ADOPTED_BY = re.compile(r"^(?:(?!astm|ip\b)[^\W\d_]{1,5}?[\s/-]*){1,3}?(?=iso)")
"""A national body's letters, as in 'SR EN ISO' and 'ГОСТ ISO'."""
_PROCEDURE = re.compile(
    r"(?:[\s,(/-]*(?:proc(?:edure)?|method)\.?\s*|[\s(/-]+"
    r"|(?<=\d)(?<![:/-]\d\d)(?<![:/-]\d{4}))"  # straight after the number, but not after an edition: D93-20a
    r"([a-f])\)?$"
)
_ANOTHER_METHOD = re.compile(
    r"(?<!EN)\s*(?:[/,;=&+]|\bor\b|\band\b)\s*(?=ISO|EN|IP|ASTM|D[ -]?[0-9]|(?!(?:19|20)[0-9]{2}\b)[0-9]{3})",
    re.IGNORECASE,
)
"""A number after a slash is another method, unless it could be an edition: 'IP 501/470', but 'IP 501/05'."""
_REAPPROVED = re.compile(r"(?<=-\d\d)([a-z]?)\s*\(\d{4}\)")
_EDITION = re.compile(r"(.*\d)\s*[\s:(/-]\s*(\d{4}|\d\d)(?:[a-z]\d?)?(?:\s?[eε]\d)?\)?")
_GRADE_NAME = re.compile(r"(.+?):(\d{4}) (.+)")


def _fold(text: str) -> str:
    return unicodedata.normalize("NFKD", text.translate(_DEGREES)).casefold().strip()


def with_latin_c(text: str) -> str:
    """The text with a Cyrillic С that stands alone, as in '50 °С', turned into the Latin letter."""
    return text if text.isascii() else _CYRILLIC_C.sub("C", text)


def squash(text: str) -> str:
    """Letters and digits only, in lower case."""
    if text.isascii():
        return text.lower().translate(_PUNCTUATION)
    return "".join(filter(str.isalnum, _fold(text)))


def english_half(text: str) -> str | None:
    """The English of a name in two languages, such as 'Schwefel / Sulphur' or '硫含量 Sulphur'.

    None if the other half has a figure that this one lacks, which may be a temperature.
    """
    first, slash, second = text.partition(" / ")
    if not slash or not all(map(str.isascii, filter(str.isalpha, second))):
        words = text.replace(" / ", " ").split()
        is_foreign = [any(char.isalpha() and not char.isascii() for char in word) for word in words]
        first, second = (
            " ".join(w for w, f in zip(words, is_foreign, strict=True) if f is e) for e in (True, False)
        )
        first = first if slash or len(re.findall(r"[^\W\d_a-zA-Z]", first)) > 1 else ""
    keeps_figures = set(re.findall("[0-9]+", first)) <= set(re.findall("[0-9]+", second))
    return second if first and second and keeps_figures else None


def slug(text: str, separator: str = "-") -> str:
    """An id made from a name: 'ISO 8217:2017 RMG 380' gives 'iso-8217-2017-rmg-380'."""
    bare = "".join(char for char in _fold(text) if not unicodedata.combining(char))
    return separator.join(re.findall(r"[^\W_]+", bare))


def unit_key(text: str) -> str:
    folded = _fold(with_latin_c(text))
    return "".join(char for char in folded if char.isalnum() or char == "%").replace("μ", "u")


def characteristic_key(text: str) -> str:
    """The same key for 'Density @ 15.0', 'Density at 15 Deg C' and 'density_15'."""
    key = squash(_WHOLE_NUMBER.sub("", text)).replace("content", "")
    return _TEMPERATURE.sub(r"\1", key).replace("sulf", "sulph").replace("aluminum", "aluminium")


def grade_key(text: str) -> str:
    return squash(text.upper().replace("(E)", "")).replace("isof", "")


@dataclass(frozen=True, slots=True)
class GradeName:
    standard: str
    edition: str
    grade: str


def split_grade(name: str) -> GradeName | None:
    """The parts of a name such as 'ISO 8217:2017 RMG 380'."""
    match = _GRADE_NAME.fullmatch(name)
    return GradeName(*match.groups()) if match else None


@dataclass(frozen=True, slots=True)
class MethodName:
    """One way to read a method's name."""

    family: str
    year: int | None
    procedure: str | None


def method_readings(text: str) -> list[MethodName]:
    """A name read whole, and then read as ending in an edition: 'IP 71' is whole, 'IP 501/05' is not."""
    name = _REAPPROVED.sub(r"\1", _ADOPTED_BY.sub("", _fold(text)))
    procedure = None
    if found := _PROCEDURE.search(name):
        name, procedure = name[: found.start()], found[1].upper()
    readings = [MethodName(_family(name), None, procedure)]
    if found := _EDITION.fullmatch(name):
        year = int(found[2])
        century = 0 if year > 99 else 1900 if year >= 60 else 2000
        readings.append(MethodName(_family(found[1]), century + year, procedure))
    return readings


def methods_listed(text: str) -> list[str]:
    """Each name in 'ISO 8754 / IP 336'. A bare number takes the letters before it: 'IP 501/470'."""
    names: list[str] = []
    for name in _ANOTHER_METHOD.split(text):
        letters = re.match(r"\D*", names[-1]) if names and name[:1].isdecimal() else None
        names.append(letters[0] + name if letters else name)
    return names


def _family(name: str) -> str:
    """A bare number of four digits or more is taken as ISO's, since ASTM's have a letter and IP's are shorter."""
    family = squash(name)
    return f"iso{family}" if re.match(r"[0-9]{4}", name) else family.removeprefix("astm")


def name_key(name: str) -> str:
    """A vessel's, supplier's or port's name, whatever its case and spacing."""
    return (squash(name) or name)[:200]
