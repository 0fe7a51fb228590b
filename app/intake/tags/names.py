"""Which test a line is of: by its name in any language, or by two of a partial name, a method and a unit."""

import re
import unicodedata
from functools import lru_cache

from rapidfuzz import fuzz

from app.catalogue.index import Catalogue
from app.spelling.glossary import english_words, in_english
from app.spelling.keys import method_readings, methods_listed, squash, with_latin_c
from app.spelling.names import APPEARANCE_NAMES, STATED_LIMIT, LineName, line_name
from app.spelling.wording import wording

__all__ = ["METHOD", "STANDS_IN", "by_evidence", "by_name", "is_another_test", "nearest", "tested_by"]

_LINES = wording("lines")
_BESIDE, _CHANGES_MEANING, _OTHER_TESTS = (
    frozenset(_LINES[name].split()) for name in ("beside", "changes_meaning", "other_tests")
)
STANDS_IN: dict[str, str] = _LINES["stands_in"]
_ONE_METHOD = (
    r"(?:(?-i:[A-ZΑ-ΩА-Я]{1,4})[ /-]){0,2}"
    r"(?:ISO|IP|ASTM|EN|DIN|CEC|LP|UOP|JIS|SMS|GOST|ГОСТ|[GS][BH] ?/ ?T|NF|NBR|KS|D(?=[ -]?[0-9]{2}))"
    r"[ -]?[A-ZР]?[ -]?[0-9]{1,5}(?:[-:/.][0-9]+)*[a-z]?(?: ?e[0-9])?\b"
    r"(?:[ ,/-]?\(?(?:proc(?:edure)?\.? ?|method )?[A-F]\b\)?| ?\(mod\w*\.?\)| ?\([0-9]{4}\)| ?annex [A-Z])*\*?"
)
METHOD = re.compile(rf"\b{_ONE_METHOD}(?: ?(?:[/,;=]|or) ?(?:{_ONE_METHOD}|[0-9]{{3,5}}\b))*", re.IGNORECASE)
_TEMPERATURE = re.compile(
    r"(?<![\w.,])([0-9]{2,3}(?:[.,][0-9]+)?) ?(?:(?:°|o|deg(?:rees?)?\.?) ?)?(?:([CF])\b|(?<=°)(?!\w))"
    r"|(?:(?<=@)|(?<=@ )|(?<=\bat ))([0-9]{2,3})\b(?! ?%)",
    re.IGNORECASE,
)
_PARTING = str.maketrans("/-–—'’", "      ")
_PIECE = re.compile(r"[^\s,;:()\[\]]+")
_NO_UNITS = {"k", "api", "index", "rating", "calc", "none", "na", "1", "mm", "of"}
"""Each is a unit's spelling, but more often part of a name."""
_LONGEST_NAME, _MOST_IN_A_UNIT, _MOST_UNKNOWN_WORDS, _NEARLY = 200, 4, 3, 75


def _taken_apart(catalogue: Catalogue, text: str) -> tuple[list[str], str, str | None, str | None]:
    """A name's words in English, its temperature, its unit and its method."""
    text = with_latin_c(unicodedata.normalize("NFKC", text.replace("º", "°").rstrip("¹²⁴⁵⁶⁷⁸⁹")))
    method = METHOD.search(text)
    text = METHOD.sub(" ", STATED_LIMIT.sub(" ", text))
    degrees = [(each[1] or each[3], (each[2] or "C").upper()) for each in _TEMPERATURE.finditer(text)]
    # '50 °C (122 °F)' is one temperature. Of '40 °C or 50 °C', the product decides which.
    in_celsius = {figure for figure, scale in degrees if scale == "C"} or {figure for figure, _ in degrees}
    temperature = next((f"{f} °{scale}" for f, scale in degrees if {f} == in_celsius), "")
    pieces, unit = _PIECE.findall(_TEMPERATURE.sub(" ", text)), None
    for count in range(_MOST_IN_A_UNIT, 0, -1):
        for start in range(len(pieces) - count, 0, -1):
            said = " ".join(pieces[start : start + count])
            is_a_share = said[0].isdigit() or (said[0] == "%" and pieces[start - 1].isdigit())
            is_plain = all(squash(each) or each == "%" for each in pieces[start : start + count])
            if (
                is_plain
                and not is_a_share
                and said.lower().strip(".") not in _NO_UNITS
                and catalogue.units_named(said)
            ):
                unit = unit or said
                del pieces[start : start + count]
                break
    words = in_english(" ".join(pieces)).replace("+", " + ").translate(_PARTING).split()
    words = [word for each in words if (word := each.strip(".*†‡'’")) and word not in _BESIDE]
    return words[1:] if words and words[0].isdigit() else words, temperature, unit, method and method[0]


@lru_cache(maxsize=4096)
def by_name(catalogue: Catalogue, text: str) -> LineName | None:
    """The name, unit and method in a text that names a characteristic, and has no word that we cannot place."""
    if len(text) > _LONGEST_NAME or not any(map(str.isalpha, text)):
        return None
    if line := line_name(catalogue, text):
        return line
    if english_words(text)[:1] == ("result",):
        return None
    words, temperature, unit, method = _taken_apart(catalogue, text)
    if squash("".join(dict.fromkeys(words))) in APPEARANCE_NAMES:
        return LineName("Appearance")
    latin = [word for word in words if word.isascii()]  # the English of a name in two scripts
    if not latin or (len(latin) < len(words) and not any(map(str.isascii, filter(str.isalpha, text)))):
        return None
    name = " ".join(dict.fromkeys(latin)).capitalize() + (f" at {temperature}" if temperature else "")
    is_a_limit = not {"max", "min"}.isdisjoint(english_words(text))
    is_a_symbol = len(name) < 3 and not unit
    has_a_sense = "," in text or "(" in text  # 'Ash, max' names a line, but 'Ash max' heads limits
    return (
        LineName(name, unit, method)
        if catalogue.meanings(name) and not is_a_symbol and (has_a_sense or not is_a_limit)
        else None
    )


@lru_cache(maxsize=16)
def _by_method(catalogue: Catalogue) -> dict[str, set[str]]:
    named = [(name, id) for id, each in catalogue.characteristics.items() for name in each.methods]
    named += [(name.strip(), id) for id, names in _LINES["methods"].items() for name in names.split(",")]
    for method in catalogue.methods.values():
        named += [
            (name, part.characteristic) for part in method.precision for name in (method.name, *method.twins)
        ]
    found: dict[str, set[str]] = {}
    for name, id in named:
        found.setdefault(method_readings(name)[-1 if ":" in name else 0].family, set()).add(id)
    return found


def tested_by(catalogue: Catalogue, method: str) -> set[str]:
    """The characteristics that a method measures. Empty for one that we do not know."""
    known, names = _by_method(catalogue), methods_listed(method.replace("ГОСТ", "GOST"))
    families = [each.family for name in names for each in method_readings(name)]
    families += [squash(name.rpartition("-")[0]) for name in names]
    return {id for family in families for id in known.get(family, ()) if id in catalogue.characteristics}


def nearest(catalogue: Catalogue, text: str) -> set[str]:
    """The characteristics whose name a text is, but for a slip of the pen or of a scanner."""
    key = squash(text)
    scores = {
        id: max(
            fuzz.ratio(key, squash(name))
            for name in (each.name, *each.aliases)
            if len(squash(name)) > 3 or name == each.name
        )
        for id, each in catalogue.characteristics.items()
        if not each.informative
    }
    best = max(scores.values(), default=0)
    return {
        id
        for id, score in scores.items()
        if score == best >= (_NEARLY if len(key) > 3 else 66) and len(key) > 2
    }


@lru_cache(maxsize=4096)
def by_evidence(catalogue: Catalogue, text: str, unit: str, method: str) -> tuple[LineName, str] | None:
    """The line that two of a partial name, a method and a unit agree on, and which those are.

    None if anything contradicts them: another temperature, a word such as 'strong', another test's method or unit.
    """
    words, temperature, own_unit, own_method = _taken_apart(catalogue, text[:_LONGEST_NAME])
    unit, method, known = unit or own_unit or "", method or own_method or "", catalogue.characteristics
    said = " ".join([*words, temperature])
    is_short = len(words) <= 2 + _MOST_UNKNOWN_WORDS
    telling = " ".join([*(word for word in words if len(word) > 2 or method or word == "+"), temperature])
    partial = {each.id for each in catalogue.named_within(telling)}
    measured, quantities = (
        tested_by(catalogue, method),
        {each.quantity for each in catalogue.units_named(unit)},
    )
    if not words or english_words(text)[:1] == ("result",) or (not partial and not measured):
        return None
    found = (
        (partial & measured if measured else partial)
        if partial
        else nearest(catalogue, said) & measured or measured
    )
    if quantities:
        found = {id for id in found if _suits(catalogue, id, quantities)}
    if not partial:  # a method that serves several needs its temperature or its qualifier
        figures = {"".join(filter(str.isdigit, each)) for each in said.split()} - {""}
        own = {id: set(filter(str.isdigit, known[id].name.split())) for id in found}
        found = {id for id in found if own[id] == figures or (len(found) == 1 and not figures)}
    evidence = {"name": partial, "method": measured, "unit": quantities}
    reasons = [name for name, holds in evidence.items() if holds]
    if len(found) != 1 or len(reasons) < 2 or (not measured and not is_short):
        return None
    characteristic = known[found.pop()]
    own_words = {
        word for name in (characteristic.name, *characteristic.aliases) for word in english_words(name)
    }
    is_another = not (_CHANGES_MEANING | _OTHER_TESTS).isdisjoint(set(words) - own_words)
    is_another |= "+" in words and not any("+" in each for each in characteristic.aliases)
    return (
        None if is_another else (LineName(characteristic.name, own_unit, own_method), " and ".join(reasons))
    )


def _suits(catalogue: Catalogue, id: str, quantities: set[str]) -> bool:
    return catalogue.units[catalogue.characteristics[id].unit].quantity in quantities


def is_another_test(catalogue: Catalogue, text: str) -> bool:
    """Whether a line's name is plainly that of something that no grade limits, such as copper or the quantity."""
    words = set(english_words(text))
    named = catalogue.named_within(" ".join(word for word in words if len(word) > 2))
    is_of_handling = not words.isdisjoint(("injection", "preheat", "preheating", "difference", "ratio"))
    is_a_quantity = english_words(text)[:1] in (("mass",), ("volume",))
    return (is_a_quantity or not words.isdisjoint(_OTHER_TESTS)) and (
        is_of_handling or all(each.informative for each in named)
    )
