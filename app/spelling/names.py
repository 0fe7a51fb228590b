"""Taking apart a line's name, such as 'Sulphur (mg/kg), ISO 8754'."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple, Protocol

from app.spelling.keys import english_half, squash, unit_key, with_latin_c
from app.spelling.values import is_no_result

__all__ = [
    "APPEARANCE_NAMES",
    "AT_A_TEMPERATURE",
    "METHOD",
    "STATED_LIMIT",
    "LineName",
    "bare_unit",
    "line_name",
    "with_unit",
]

APPEARANCE_NAMES = ("appearance", "visualappearance", "appearancevisual")
METHOD = re.compile(r"\b(?:(?:EN )?ISO|IP|ASTM|CEC)[ -]?[A-Z]?[ -]?[0-9][-0-9:/a-z]*", re.IGNORECASE)
_FIGURE = r"(?!(?:19|20)[0-9]{2}\b)-?[0-9][0-9.,]*"  # but no year
STATED_LIMIT = re.compile(
    rf"(?:[(\[]\s*(?:limit|spec)|[(\[,]?\s*\bm(?:ax|in))[a-z]*\W{{0,3}}{_FIGURE}\s*[)\]]?"
    rf"|[(\[]\s*{_FIGURE}\s*m(?:ax|in)\W?[)\]]",
    re.IGNORECASE,
)
"""As in 'Sulphur (max 0.50)', which heads results; 'Sulphur max' heads limits."""
AT_A_TEMPERATURE = re.compile(r"\s*\(?(?:@|\bat)\s*([0-9]+)\s*(?:[°ºo]|deg\.?)?\s*[C℃]?\)?$", re.IGNORECASE)
_FOOTNOTE = re.compile(r"\s*(?:[(\[][0-9][)\]]|[*†‡#]+|(?<![mM])[¹²³⁴-⁹]+\)?$)")
_ROW_NUMBER = re.compile(r"^[0-9]{1,2}[.)]\s+(?=[^\W\d])")
_BREAK = re.compile(r"[\W_]")
_LONGEST, _LONGEST_UNIT = 200, 20


class Known(Protocol):
    """The characteristics and units that a catalogue knows."""

    @property
    def units(self) -> Mapping[str, Any]: ...

    def __hash__(self) -> int: ...

    def meanings(self, name: str) -> Sequence[Any]: ...

    def units_named(self, name: str) -> Sequence[Any]: ...


class LineName(NamedTuple):
    name: str
    unit: str | None = None
    method: str | None = None


@lru_cache(maxsize=4096)
def line_name(catalogue: Known, text: str) -> LineName | None:
    """The name, unit and method in a text. None unless it names a characteristic and has nothing else."""
    if len(text) > _LONGEST or not any(map(str.isalpha, text)):
        return None
    text = _ROW_NUMBER.sub("", _FOOTNOTE.sub("", STATED_LIMIT.sub("", text))).strip()
    method = METHOD.search(text)
    rest = METHOD.sub("", text, count=1).replace("()", "").strip() if method else text
    named = method[0] if method else None
    if squash(rest) in APPEARANCE_NAMES:
        return LineName(rest)

    misfit = None
    for cut in reversed([found.start() for found in _BREAK.finditer(rest, len(rest) - _LONGEST_UNIT)]):
        name, unit = rest[:cut].strip(" ,;:([/_-"), bare_unit(rest[cut:])
        if unit and (units := catalogue.units_named(unit)) and (meanings := catalogue.meanings(name)):
            quantities = {catalogue.units[each.characteristic.unit].quantity for each in meanings}
            if any(each.quantity in quantities for each in units):
                return LineName(name, unit, named)
            misfit = misfit or LineName(name, unit, named)
    # The '°C' of 'Viscosity at 50 °C' is no unit. Any other that does not fit is passed on, to be refused.
    if catalogue.meanings(rest):
        return LineName(rest, None, named)
    english = english_half(text)
    if english and (line := line_name(catalogue, english)):
        other = catalogue.meanings(text.partition(" / ")[0])
        return line if other in ([], catalogue.meanings(line.name)) else None
    return None if misfit and misfit.name[-1].isdigit() and len(misfit.unit or "") < 3 else misfit


def bare_unit(text: str) -> str | None:
    """A unit without the brackets around it. None for a dash or 'n/a'."""
    unit = text.strip(" ,;:/_-")
    unit = unit[1:-1].strip() if unit[:1] in "([" and unit[-1:] in ")]" else unit
    unit = unit[:-1].strip() if unit.endswith((")", "]")) and not re.search(r"[(\[]", unit) else unit
    return unit if unit_key(unit) and not is_no_result(unit) else None


def with_unit(catalogue: Known, line: LineName, unit: str | None) -> LineName:
    """The name with a unit from beside it. One that contradicts its own is kept too, and will be refused.

    The temperature of 'cSt @ 50°C' goes to the name, and stays in the unit if the name has another.
    """
    if unit is None:
        return line
    name = line.name
    at = AT_A_TEMPERATURE.search(with_latin_c(unit))
    if at and re.findall("[0-9]+", name)[:1] in ([], [at[1]]):
        name, unit = name if at[1] in name else f"{name} at {at[1]} °C", unit[: at.start()]
        if not unit:
            return line._replace(name=name)
    agrees = line.unit is None or any(
        each in catalogue.units_named(unit) for each in catalogue.units_named(line.unit)
    )
    return LineName(name, unit if agrees else f"{line.unit} or {unit}", line.method)
