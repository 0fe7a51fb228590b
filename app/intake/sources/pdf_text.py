"""A worker that reads a PDF on standard input, and writes what each page shows as JSON."""

import io
import math
import sys
from collections import Counter, deque
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import pdfplumber
import pypdfium2
from pdfminer.pdfdocument import PDFEncryptionError
from pdfminer.pdftypes import resolve1
from pdfminer.utils import decode_text
from pdfplumber.page import Page

from app.intake.sources.page_bounds import MOST_CHARACTERS, MOST_PAGES, TOO_COMPLEX, Refusal, serve
from app.intake.sources.pdf_sight import Ink, Run, without_overprinting

__all__ = ["main"]

# Gaps between two characters, as shares of the type's size.
_NO_GAP = 0.15
_WIDEST_SPACE = 0.38
_WIDEST_IMPLIED_SPACE = 0.65
"""On a page whose spaces are only gaps, and no characters."""
_SMALLER, _RAISED_BY = 0.9, 0.15
"""A superscript is set smaller than its neighbour, and higher."""
_RAISED = str.maketrans("0123456789o", "⁰¹²³⁴⁵⁶⁷⁸⁹°")
_PICTURE_SHARE, _FEW_CHARACTERS = 0.25, 200
"""A page is a scan if pictures cover this share of it, and it shows fewer characters than a stamp or footer."""
_NARROWEST_TABLE, _LOWEST_TABLE, _MARGIN = 0.3, 0.02, 0.13
"""As shares of the page. A smaller picture, or one in the top or bottom margin, is a logo, stamp or signature."""
_THICKEST_RULE, _SHORTEST_RULE, _MOST_RULES = 2.5, 5, 3000
_SLANT = 14
"""Points. A line that rises no more may strike a word out."""
_NOT_SHOWN = 2 | 32
"""An annotation's flags Hidden and NoView."""
_Json = dict[str, Any]


def _read() -> list[_Json]:
    content, pages_left = sys.stdin.buffer.read(), int(sys.argv[1])
    try:
        viewer = pypdfium2.PdfDocument(content)
        if len(viewer) > pages_left:
            detail = f"The file has over {MOST_PAGES} pages. Send only those with results."
            raise Refusal(413, "too_many_pages", detail)
        return [_Page(page, viewer).as_json() for page in _pages(content, viewer)]
    except Refusal:
        raise
    except Exception as error:  # the libraries raise all manner of things on a damaged file
        causes = (error, *error.args)
        if any(isinstance(each, MemoryError) for each in causes):
            raise Refusal(*TOO_COMPLEX) from None
        if "password" in str(error) or any(isinstance(each, PDFEncryptionError) for each in causes):
            detail = "The PDF is locked with a password. Open it, and save or print a copy without one."
            raise Refusal(422, "locked_file", detail) from None
        detail = "The PDF is damaged or cut short, and cannot be opened. Download it again."
        raise Refusal(415, "unsupported_file", detail) from None


def _pages(content: bytes, viewer: pypdfium2.PdfDocument) -> list[Page]:
    """Where pdfminer does not find the pages that a viewer does, it reads a copy that the viewer has saved."""
    try:
        if len(pages := pdfplumber.open(io.BytesIO(content)).pages) == len(viewer):
            return pages
    except pdfplumber.utils.exceptions.PdfminerException:
        pass
    viewer.save(copy := io.BytesIO())
    return pdfplumber.open(copy).pages


class _Page:
    """One page, turned so that most of its text is upright."""

    def __init__(self, page: Page, viewer: pypdfium2.PdfDocument) -> None:
        if len(page.chars) > MOST_CHARACTERS:
            raise Refusal(*TOO_COMPLEX)
        matrices = (each["matrix"] for each in page.chars)
        self._angles = [round(math.degrees(math.atan2(b, a)) / 5) * 5 % 360 for a, b, *_ in matrices]
        angle = Counter(each for each in self._angles if each % 90 == 0).most_common(1)
        self._page, self._turns = page, angle[0][0] // 90 if angle else 0
        self._ink = Ink(viewer[page.page_number - 1], self._turns)
        self._shown = _shown_part(page)
        whole = self._run(self._shown)
        self._width, self._height = whole.width or 1, whole.size or 1
        self._not_read: list[list[Any]] = []

    def _run(self, item: _Json, order: int = 0) -> Run:
        shown = self._shown
        left, top = item["x0"] - shown["x0"], item["top"] - shown["top"]
        right, bottom = left + item["x1"] - item["x0"], top + item["bottom"] - item["top"]
        width, height = shown["x1"] - shown["x0"], shown["bottom"] - shown["top"]
        for _ in range(self._turns):
            left, top, right, bottom, width, height = (
                height - bottom,
                left,
                height - top,
                right,
                height,
                width,
            )
        return Run(item.get("text", ""), left, top, right, bottom, order)

    def as_json(self) -> _Json:
        page, upright = self._page, 90 * self._turns
        angled = list(zip(page.chars, self._angles, strict=True))
        characters = [self._run(each, n) for n, (each, at) in enumerate(angled) if at == upright]
        slanted = "".join(each["text"] for each, at in angled if at != upright).strip()
        is_garbled = 2 * sum(each.text.startswith("(cid:") for each in characters) > len(characters)
        edges = [self._run(each) for each in (*page.lines, *page.rects)[:_MOST_RULES]]
        walls, rules = _ruling(edges)
        written = [] if is_garbled else list(without_overprinting(characters, only_in_turn=True))
        fields, strikes = self._annotations()
        strikes += [
            e for n, e in enumerate(edges) if e.size <= (_SLANT if n < len(page.lines) else _THICKEST_RULE)
        ]
        shown = self._visible(written, strikes)
        phrases = [each.as_list() for each in (*_phrases(shown, walls), *fields)]
        if slanted:  # a watermark or a stamp, which is kept as a line beneath the page
            phrases.append([slanted[:200], 0, 2 * self._height, self._width, 2 * self._height + 10])

        pictures = [self._run(each) for each in page.images]
        covered = sum(each.width * each.size for each in pictures) / (self._width * self._height)
        is_bare = sum(each.text.isalnum() for each in shown) < _FEW_CHARACTERS
        is_drawn = not characters and len(page.curves) > _FEW_CHARACTERS
        is_picture = (covered > _PICTURE_SHARE and is_bare) or is_garbled or is_drawn
        has_cells = (
            (walls or any(each["stroke"] for each in page.rects))
            and len(edges) < _MOST_RULES
            and not is_picture
        )
        sides = ("x0", "top", "x1", "bottom")
        cells = [cell for table in page.find_tables() for cell in table.cells] if has_cells else []
        found = {
            "number": page.page_number,
            "width": self._width,
            "height": self._height,
            "phrases": phrases,
            "turned": [-upright, 0],
            "walls": walls,
            "rules": rules,
            "cells": [self._run(dict(zip(sides, cell, strict=True))).as_list()[1:] for cell in cells],
            "is_picture": is_picture,
            "beneath": [each.as_list() for each in _phrases(written, walls)] if is_picture else [],
            "pictures": [e.as_list()[1:] for e in pictures if self._could_be_a_table(e, shown)],
            "not_read": [] if is_picture else self._not_read[:200],
        }
        page.close()
        return found

    def _could_be_a_table(self, picture: Run, shown: list[Run]) -> bool:
        """A picture with the page's text printed over it is a background."""
        is_large = (
            picture.width > _NARROWEST_TABLE * self._width and picture.size > _LOWEST_TABLE * self._height
        )
        is_inside = picture.bottom > _MARGIN * self._height and picture.top < (1 - _MARGIN) * self._height
        return is_large and is_inside and sum(map(picture.holds, shown)) < _FEW_CHARACTERS / 4

    def _visible(self, characters: list[Run], strikes: list[Run]) -> list[Run]:
        """The characters of the words that show. The others are noted as not read."""
        for each in characters:
            if each.text.startswith("(cid:") or not (each.text.isprintable() or each.text == "\xa0"):
                each.text = self._ink.look_of(each)[:1].replace("(", "\ufffd")
        words = list(_words(characters))
        wholes = [Run("".join(e.text for e in own), *_extent(own), own[0].order) for own in words]
        # A viewer may lack the font of another script, so only Latin letters and digits are looked for.
        kinds = [
            "invisible"
            if any(e.isascii() and e.isalnum() for e in word.text) and not self._ink.shows(word)
            else "struck"
            if any(map(str.isalnum, word.text)) and any(line.strikes(word) for line in strikes)
            else None
            for word in wholes
        ]
        first = set(
            map(id, without_overprinting([e for e, kind in zip(wholes, kinds, strict=True) if not kind]))
        )
        kinds = [kind or (None if id(e) in first else "bold") for e, kind in zip(wholes, kinds, strict=True)]
        for place in _printed_over(wholes, kinds):
            kinds[place] = "invisible"
        gone = {id(each) for own, kind in zip(words, kinds, strict=True) if kind for each in own}
        for kind in ("invisible", "struck"):
            unseen = [replace(e) for own, its in zip(words, kinds, strict=True) if its == kind for e in own]
            self._not_read += [[kind, *each.as_list()] for each in _phrases(unseen, [])]
        return [each for each in characters if id(each) not in gone and each.text]

    def _annotations(self) -> tuple[list[Run], list[Run]]:
        """The filled form fields as phrases, and the lines that strike text out. Comments are noted as not read."""
        fields, strikes = [], []
        for annotation in self._page.annots:
            data, box = annotation["data"], self._run(annotation)
            kind, middle = getattr(data.get("Subtype"), "name", ""), box.middle[1]
            if int(resolve1(data.get("F")) or 0) & _NOT_SHOWN:
                continue
            value = resolve1(data.get("V") or (resolve1(data.get("Parent")) or {}).get("V"))
            if kind == "Widget" and isinstance(value, bytes | str) and value.strip():
                half, text = min(box.size, 10) / 2, decode_text(value) if isinstance(value, bytes) else value
                right = min(box.right, box.left + half * len(text) + 2)
                fields.append(Run(text[:500], box.left + 1, middle - half, right, middle + half))
            elif kind == "StrikeOut" or (kind in ("Line", "Ink") and box.size < 15):
                strikes += [Run("", box.left, at, box.right, at) for at in _middles(box)]
            if kind not in ("Widget", "Link", "Popup") and annotation["contents"]:
                self._not_read.append(["comment", str(annotation["contents"])[:500], *box.as_list()[1:]])
        return fields, strikes


def _shown_part(page: Page) -> _Json:
    """The crop box, as far as it lies on the page."""
    crop, media, (x0, top, x1, bottom) = page.page_obj.cropbox, page.page_obj.mediabox, page.bbox
    (left, right), (low, high) = sorted(crop[::2]), sorted(crop[1::2])
    margins = deque(
        (left - min(media[::2]), max(media[1::2]) - high, max(media[::2]) - right, low - min(media[1::2]))
    )
    margins.rotate(page.rotation // 90)
    cut = [max(each, 0) for each in margins]
    return {"x0": x0 + cut[0], "top": top + cut[1], "x1": x1 - cut[2], "bottom": bottom - cut[3]}


def _middles(box: Run) -> list[float]:
    """The heights at which a mark across this box strikes a line of text: one mark may cover several."""
    return (
        [box.middle[1]] if box.size < 18 else [box.top + at for at in range(2, min(int(box.size), 2000), 2)]
    )


def _extent(runs: list[Run]) -> tuple[float, float, float, float]:
    return runs[0].left, min(e.top for e in runs), runs[-1].right, max(e.bottom for e in runs)


def _words(characters: list[Run]) -> Iterator[list[Run]]:
    word: list[Run] = []
    for each in characters:
        is_beside = word and abs(each.left - word[-1].right) < _NO_GAP * each.size
        if word and not (is_beside and abs(each.top - word[-1].top) < each.size and each.text.strip()):
            yield word
            word = []
        word += [each] if each.text.strip() else []
    if word:
        yield word


def _printed_over(words: list[Run], kinds: list[str | None]) -> Iterator[int]:
    """Figures over which a later figure is printed, as when one is painted out and replaced."""
    figures = [
        (place, word)
        for place, word in enumerate(words)
        if not kinds[place] and word.text.strip("<>-.,")[:1].isdigit() and word.text[-1].isdigit()
    ]
    figures.sort(key=lambda each: (round(each[1].middle[1] / 4), each[1].left))
    for at, (place, word) in enumerate(figures):
        near = (other for _, other in figures[max(at - 30, 0) : at + 30] if other.order > word.order)
        if any(
            abs(e.middle[1] - word.middle[1]) < word.size / 2 and (e.holds(word) or word.holds(e))
            for e in near
        ):
            yield place


def _ruling(edges: list[Run]) -> tuple[list[list[float]], list[list[float]]]:
    """The upright and the level lines, each as [at, from, to]. A wide rectangle gives its top and bottom."""
    walls, rules = [], []
    for each in edges:
        if each.width <= _THICKEST_RULE and each.size >= _SHORTEST_RULE:
            walls.append([round(each.left), each.top, each.bottom])
        elif each.width >= _SHORTEST_RULE:
            rules += [[at, each.left, each.right] for at in {round(each.top), round(each.bottom)}]
    return walls, rules


def _phrases(characters: list[Run], walls: list[list[float]]) -> Iterator[Run]:
    """Join characters in the order that they were written, up to a gap, two spaces or a ruling line."""
    widest = _WIDEST_SPACE if any(each.text == " " for each in characters) else _WIDEST_IMPLIED_SPACE
    phrase, end, spaces = None, 0.0, 0
    for each in characters:
        if phrase:
            size, gap = max(phrase.size, each.size), each.left - end
            is_level = min(phrase.bottom, each.bottom) - max(phrase.top, each.top) > 0.3 * min(
                phrase.size, each.size
            )
            is_near = -size / 2 < gap < widest * size and spaces < 2
            is_walled = (spaces or gap > _NO_GAP * size) and any(
                phrase.right - 1 <= at <= each.left + 1 and start < each.top + each.size / 2 < stop
                for at, start, stop in walls
            )
            if not is_level or not is_near or is_walled:
                yield phrase
                phrase = None
        if not each.text.strip():
            end, spaces = each.right, spaces + 1
            continue
        if phrase is None:
            phrase = replace(each)
        else:
            _extend(phrase, each, bool(spaces) or each.left - end > _NO_GAP * phrase.size)
        end, spaces = each.right, 0
    if phrase:
        yield phrase


def _extend(phrase: Run, character: Run, after_a_space: bool) -> None:
    """Add a character. A superscript keeps its look, so that the footnote mark of 0.53¹ never becomes a decimal."""
    is_smaller = character.size < _SMALLER * phrase.size
    is_raised = phrase.bottom - character.bottom > (_RAISED_BY if is_smaller else 0.25) * phrase.size
    if phrase.size < _SMALLER * character.size and len(phrase.text) == 1:  # it began with one, as °C may
        phrase.text, phrase.top, phrase.bottom = (
            phrase.text.translate(_RAISED),
            character.top,
            character.bottom,
        )
    phrase.text += " " * after_a_space + (character.text.translate(_RAISED) if is_raised else character.text)
    phrase.right = character.right


def main() -> None:
    serve(_read, most_bytes=512 << 20, most_seconds=30)


if __name__ == "__main__":
    main()
