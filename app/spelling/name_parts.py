"""Reading a characteristic's name by its parts: its words in any order, and its temperature in any scale."""

import re
import unicodedata
from collections import defaultdict
from dataclasses import dataclass
from functools import lru_cache

from app.spelling.keys import with_latin_c
from app.spelling.wording import wording

__all__ = ["PartsIndex"]

_WORDING = wording("names")
_FILLER = frozenset(_WORDING["filler"].split())
_SYNONYMS = {other: word for word, others in _WORDING["synonyms"].items() for other in others.split()}
_TEMPERATURE = re.compile(
    r"(?:\btemp\w*\.?\s*)?(?<![a-z0-9.])(?P<degrees>[0-9]{2,3}(?:[.,][0-9]+)?)(?![0-9.,]|\s*%)"
    r"(?:\s*(?:°+|o(?![a-bd-z])|0(?= ?c)|deg(?:rees?)?\.?|temp\.?))?"
    r"(?:\s*(?P<scale>celsius|fahrenheit|kelvin|[cfk])\b)?"
)
_WORD = re.compile(r"[^\W_]+|\+")
_LONGEST_SYMBOL = 2


@dataclass(frozen=True, slots=True)
class _Parts:
    words: frozenset[str]
    celsius: float | None


@lru_cache(maxsize=4096)
def _parts_of(name: str) -> _Parts:
    text = unicodedata.normalize("NFKC", with_latin_c(name).replace("º", "°").replace("˚", "°")).casefold()
    celsius = None
    if found := _TEMPERATURE.search(text):
        degrees, scale = float(found["degrees"].replace(",", ".")), (found["scale"] or "c")[0]
        # 323 K is how 50 °C is written, though it is 0.15 less.
        celsius = round({"c": degrees, "f": (degrees - 32) / 1.8, "k": round(degrees - 273.15)}[scale], 1)
        text = f"{text[: found.start()]} {text[found.end() :]}"
    words = frozenset(_SYNONYMS.get(word, word) for word in _WORD.findall(text))
    return _Parts(words - _FILLER, celsius)


class PartsIndex:
    """Finds 'Sulfur, Total' and 'Viscosity @ 122°F' from the aliases 'Total sulphur' and 'Viscosity 50'."""

    def __init__(self) -> None:
        self._aliases: dict[str, list[tuple[_Parts, int | None]]] = {}
        self._allowed: dict[str, set[str]] = {}
        self._ids_with: dict[str, set[str]] = defaultdict(set)

    def add(self, alias: str, id: str, variant: int | None) -> None:
        names = [(alias, variant)]
        if id not in self._aliases:
            self._aliases[id], self._allowed[id] = [], set(_WORDING["beside"].get(id, "").split())
            names += [(each, None) for each in _WORDING["also"].get(id, ())]
        for name, place in names:
            parts = _parts_of(name)
            self._aliases[id].append((parts, place))
            self._allowed[id] |= parts.words
            for word in parts.words:
                self._ids_with[word].add(id)

    def find(self, name: str, among_others: bool = False) -> dict[str, int | None]:
        """The characteristics whose aliases share most words with the name, each with its variant."""
        parts = _parts_of(name)
        if len(parts.words) == 1 and len(next(iter(parts.words))) <= _LONGEST_SYMBOL and not parts.celsius:
            return {}  # 'Test P' is not phosphorus
        candidates = {id for word in parts.words for id in self._ids_with.get(word, ())}
        matches = [
            (len(alias.words), id, variant)
            for id in sorted(candidates)
            if (among_others or parts.words <= self._allowed[id]) and self._suits(id, parts.celsius)
            for alias, variant in self._aliases[id]
            if alias.words and alias.words <= parts.words and alias.celsius in (None, parts.celsius)
        ]
        most = max((shared for shared, _, _ in matches), default=0)
        found: dict[str, int | None] = {id: None for shared, id, _ in matches if shared == most}
        return found | {id: variant for _, id, variant in matches if id in found and variant is not None}

    def _suits(self, id: str, celsius: float | None) -> bool:
        """A temperature must be the characteristic's own: density at 20 °C is not density at 15 °C."""
        return celsius is None or any(alias.celsius == celsius for alias, _ in self._aliases[id])
