"""Taking apart a heading such as 'Sulphur (mg/kg), ISO 8754'."""

import re
from functools import lru_cache
from typing import NamedTuple

from app.batches.labels import part_named
from app.catalogue.index import Catalogue
from app.catalogue.spelling import squash, unit_key
from app.evaluations.lines import APPEARANCE_NAMES
from app.evaluations.values import is_no_result

METHOD = re.compile(r"\b(?:(?:EN )?ISO|IP|ASTM|CEC)[ -]?[A-Z]?[ -]?[0-9][-0-9:/a-z]*", re.IGNORECASE)
_FIGURE = r"(?!(?:19|20)[0-9]{2}\b)-?[0-9][0-9.,]*"  # but no year
STATED_LIMIT = re.compile(
    rf"(?:[(\[]\s*(?:limit|spec)|[(\[,]?\s*\bm(?:ax|in))[a-z]*\W{{0,3}}{_FIGURE}\s*[)\]]?"
    rf"|[(\[]\s*{_FIGURE}\s*m(?:ax|in)\W?[)\]]",
    re.IGNORECASE,
)
"""As in 'Sulphur (max 0.50)', which heads results; 'Sulphur max' heads limits."""
_FOOTNOTE = re.compile(r"\s*(?:[(\[][0-9][)\]]|[*†‡]+)")
_DEGREES = re.compile(r"(?:^(?=[0-9.]+$)|(?<![0-9.])(?=[0-9.]+\s*(?:[°º℃]|deg|[CF]\b)))[0-9]+", re.IGNORECASE)
_BREAK = re.compile(r"[\W_]")
AT_A_TEMPERATURE = re.compile(r"\s*(?:@|\bat)\s*([0-9]+)\s*(?:°|deg)?\s*C?$", re.IGNORECASE)
_LONGEST, _LONGEST_UNIT = 200, 20


class Heading(NamedTuple):
    name: str
    unit: str | None = None
    method: str | None = None


@lru_cache(maxsize=4096)
def heading_of(catalogue: Catalogue, text: str) -> Heading | None:
    """None unless it names a characteristic, with nothing beside it but a unit and a method."""
    if len(text) > _LONGEST or not any(map(str.isalpha, text)):
        return None
    if squash(text) in APPEARANCE_NAMES:
        return Heading(text)
    text = _FOOTNOTE.sub("", STATED_LIMIT.sub("", text)).strip()
    method = METHOD.search(text)
    rest = METHOD.sub("", text, count=1).strip() if method else text
    named = method[0] if method else None

    misfit = None
    for cut in reversed([found.start() for found in _BREAK.finditer(rest, len(rest) - _LONGEST_UNIT)]):
        name, unit = rest[:cut].strip(" ,;:([/_-"), bare_unit(rest[cut:])
        if unit and (units := catalogue.units_named(unit)) and (meanings := catalogue.meanings(name)):
            quantities = {catalogue.units[each.characteristic.unit].quantity for each in meanings}
            if any(each.quantity in quantities for each in units):
                return Heading(name, unit, named)
            misfit = misfit or Heading(name, unit, named)
    # The '°C' of 'Viscosity at 50 °C' is no unit. Any other that does not fit is passed on, to be refused.
    return Heading(rest, None, named) if catalogue.meanings(rest) else misfit


def bare_unit(text: str) -> str | None:
    """Without the brackets around it. None for a dash or 'n/a'."""
    unit = text.strip(" ,;:/_-")
    unit = unit[1:-1].strip() if unit[:1] in "([" and unit[-1:] in ")]" else unit
    unit = unit[:-1].strip() if unit.endswith((")", "]")) and not re.search(r"[(\[]", unit) else unit
    return unit if unit_key(unit) and not is_no_result(unit) else None


def result_unit(catalogue: Catalogue, heading: str) -> str | None:
    """The unit of a long table's 'Result (mg/kg)'. With anything else in its brackets, it is no heading of ours."""
    found = re.fullmatch(r"([^(\[]+)[(\[](?:in )?(.+)[)\]]", heading)
    is_one = (
        found
        and part_named(found[1]) == "value"
        and not found[2].isdecimal()
        and catalogue.units_named(found[2])
    )
    return found[2] if found and is_one else None


def with_unit(catalogue: Catalogue, heading: Heading, unit: str | None) -> Heading:
    """A unit that contradicts the heading's own is kept beside it, where it will be refused.

    The temperature of 'cSt @ 50°C' goes to the name, and stays in the unit if the name has another.
    """
    if unit is None:
        return heading
    name = heading.name
    if (at := AT_A_TEMPERATURE.search(unit)) and re.findall("[0-9]+", name)[:1] in ([], [at[1]]):
        name, unit = name if at[1] in name else f"{name} at {at[1]} °C", unit[: at.start()]
        if not unit:
            return heading._replace(name=name)
    agrees = heading.unit is None or any(
        each in catalogue.units_named(unit) for each in catalogue.units_named(heading.unit)
    )
    return Heading(name, unit if agrees else f"{heading.unit} or {unit}", heading.method)


def under_condition(catalogue: Catalogue, name: str, condition: str) -> str:
    """A long table's name, with the temperature from a column beside it if the characteristic depends on one."""
    degrees, heading = _DEGREES.findall(condition)[:1], heading_of(catalogue, name)
    if not degrees or heading is None or degrees[0] in heading.name:
        return name
    depends = any("°C" in each.characteristic.name for each in catalogue.meanings(heading.name))
    return f"{heading.name} {condition} {heading.unit or ''}".strip() if depends else name
