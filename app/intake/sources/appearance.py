"""How text and pictures look to the eye, in any format: raised, struck out, invisible, or large."""

import io
from collections import Counter
from dataclasses import replace
from typing import Literal

from app.intake.sources.parts import NotRead
from app.intake.sources.text import cleaned

__all__ = ["WHITE", "Hiding", "Omissions", "blends_in", "could_hold_a_table", "pixels_of", "raised"]

Hiding = Literal["struck", "invisible"] | None
WHITE = "ffffff"
_MOST_OF_A_KIND, _LONGEST_TEXT = 200, 1000
_SAME_SHADE = 12
"""How far red, green and blue may each differ, out of 255."""
_RAISED = str.maketrans("0123456789o", "⁰¹²³⁴⁵⁶⁷⁸⁹°")


class Omissions(list[NotRead]):
    """What a part has besides its rows: the first 200 of each kind."""

    def __init__(self) -> None:
        self._counts: Counter[str] = Counter()

    def add(self, entry: NotRead) -> None:
        text = cleaned(entry.text)[:_LONGEST_TEXT]
        if (text or entry.kind in ("picture", "unopened")) and self._counts[entry.kind] < _MOST_OF_A_KIND:
            self._counts[entry.kind] += 1
            self.append(replace(entry, text=text))


def raised(text: str) -> str:
    """Write digits as superscripts, so that a footnote mark never joins its figure."""
    return text.translate(_RAISED)


def blends_in(ink: str | None, paper: str | None) -> bool:
    """Whether text cannot be told from its background. A colour is RRGGBB, a name, or None if unknown."""
    if not ink or not paper:
        return False
    try:
        return all(abs(a - b) <= _SAME_SHADE for a, b in zip(*map(bytes.fromhex, (ink, paper)), strict=True))
    except ValueError:
        return ink == paper


def could_hold_a_table(width: float, height: float) -> bool:
    """Whether a picture is shown larger than a logo is: 7 cm by 2.5 cm. Lengths are in points."""
    return width >= 198 and height >= 70


def pixels_of(content: bytes) -> tuple[int, int] | None:
    """A picture's width and height, from its header alone. None for anything else."""
    from PIL import Image  # here, since it is slow to load

    try:
        return Image.open(io.BytesIO(content), formats=("PNG", "JPEG", "GIF", "BMP", "WEBP", "TIFF")).size
    except Exception:  # the library raises all manner of things on a damaged file
        return None
