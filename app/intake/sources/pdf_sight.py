"""Which of a PDF page's words a viewer shows: not those that are white, covered, cropped or struck out."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any

from PIL import Image, ImageChops
from pypdfium2 import PdfPage, raw

__all__ = ["Ink", "Run", "without_overprinting"]

_LONGER_SIDE, _FAINTEST = 1400, 24
"""Pixels; and the least change of a colour, out of 255, that an eye takes for print."""
_OVERPRINT = 0.15
"""A character that is printed again within this share of the type's size only looks bold."""


@dataclass(slots=True)
class Run:
    """A character, a word or a phrase; or with no text, any rectangle on the page."""

    text: str
    left: float
    top: float
    right: float
    bottom: float
    order: int = 0
    """When it was painted."""

    @property
    def size(self) -> float:
        return self.bottom - self.top

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def middle(self) -> tuple[float, float]:
        return (self.left + self.right) / 2, (self.top + self.bottom) / 2

    def holds(self, other: "Run") -> bool:
        x, y = other.middle
        return self.left <= x <= self.right and self.top <= y <= self.bottom

    def strikes(self, word: "Run") -> bool:
        """Whether this level line runs through most of a word."""
        shared = min(self.right, word.right) - max(self.left, word.left)
        return abs(self.middle[1] - word.middle[1]) < 0.2 * word.size and shared > 0.7 * word.width

    def as_list(self) -> list[Any]:
        return [self.text, self.left, self.top, self.right, self.bottom]


class Ink:
    """Where a page's text changes what is seen: the page drawn with its text, less the page drawn without."""

    def __init__(self, page: PdfPage, turns: int) -> None:
        self._scale = _LONGER_SIDE / max(*page.get_size(), 1)
        with_text = self._drawn(page, turns)
        for text in page.get_objects([raw.FPDF_PAGEOBJ_TEXT]):
            raw.FPDFTextObj_SetTextRenderMode(text.raw, raw.FPDF_TEXTRENDERMODE_INVISIBLE)
        difference = reduce(
            ImageChops.lighter, ImageChops.difference(with_text, self._drawn(page, turns)).split()
        )
        self._ink = difference.point([0] * _FAINTEST + [255] * (256 - _FAINTEST))

    def _drawn(self, page: PdfPage, turns: int) -> Image.Image:
        picture: Image.Image = page.render(self._scale, 90 * turns).to_pil()
        return picture.convert("RGB")

    def _within(self, run: Run, inset: float = 0) -> tuple[int, int, int, int] | None:
        sides = run.left, run.top + inset * run.size, run.right, run.bottom - inset * run.size
        left, top, right, bottom = (round(side * self._scale) for side in sides)
        is_on_the_page = -self._ink.width < left < right < 2 * self._ink.width
        is_on_the_page &= -self._ink.height < top < bottom < 2 * self._ink.height
        return self._ink.crop((left, top, right, bottom)).getbbox() if is_on_the_page else None

    def shows(self, word: Run) -> bool:
        return self._within(word, inset=0.2) is not None

    def look_of(self, character: Run) -> str:
        """A character that has no meaning in its font: a dash if it looks like one, a space if it is blank."""
        margin = 0.15 * character.width
        inner = Run("", character.left + margin, character.top, character.right - margin, character.bottom)
        box = self._within(inner)
        if box is None:
            return " " if character.width else character.text
        width, height = box[2] - box[0], box[3] - box[1]
        is_halfway = 0.25 < (box[1] + box[3]) / 2 / (character.size * self._scale) < 0.7
        return (
            "-"
            if is_halfway and width >= height and height < 0.25 * character.size * self._scale
            else "\ufffd"
        )


def without_overprinting(runs: Sequence[Run], only_in_turn: bool = False) -> Iterator[Run]:
    """The runs, with each that is printed twice in the same place given once.

    With `only_in_turn`, a letter or digit counts as printed twice only straight after its twin: a later one may
    be of another figure, typed over the first.
    """
    seen: dict[tuple[str, int], list[Run]] = {}
    last: list[Run] = []
    for each in runs:
        band, near = round(each.top / 4), _OVERPRINT * each.size
        others = (other for step in (-1, 0, 1) for other in seen.get((each.text, band + step), ()))
        twins = (e for e in last if e.text == each.text) if only_in_turn and each.text.strip() else others
        across = min(near, each.width / 2)
        if not any(abs(each.left - e.left) < across and abs(each.top - e.top) < near for e in twins):
            seen.setdefault((each.text, band), []).append(each)
            last = [each]
            yield each
