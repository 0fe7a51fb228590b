"""A worker that reads a PDF on standard input, and writes each page's phrases and ruling lines as JSON."""

import io
import math
import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import pdfplumber
from pdfminer.pdfdocument import PDFEncryptionError
from pdfplumber.page import Page

from app.intake.sources.page_bounds import MOST_CHARACTERS, MOST_PAGES, TOO_COMPLEX, Refusal, serve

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
"""A page is a scan if pictures cover this share of it, and it has fewer characters than a stamp or footer."""
_THICKEST_RULE, _SHORTEST_RULE, _MOST_RULES = 2.5, 5, 5000
_INVISIBLE = 3
_Json = dict[str, Any]


@dataclass(slots=True)
class _Run:
    """A character, or a phrase as it grows."""

    text: str
    left: float
    top: float
    right: float
    bottom: float

    @property
    def size(self) -> float:
        return self.bottom - self.top


def _read() -> list[_Json]:
    content, pages_left = sys.stdin.buffer.read(), int(sys.argv[1])
    try:
        document = pdfplumber.open(io.BytesIO(content))
        if len(document.pages) > pages_left:
            detail = f"The file has over {MOST_PAGES} pages. Send only those with results."
            raise Refusal(413, "too_many_pages", detail)
        return [_page(page, content) for page in document.pages]
    except Refusal:
        raise
    except Exception as error:  # the library raises all manner of things on a damaged file
        causes = (error, *error.args)
        if any(isinstance(each, MemoryError) for each in causes):
            raise Refusal(*TOO_COMPLEX) from None
        if any(isinstance(each, PDFEncryptionError) for each in causes):
            detail = "The PDF is locked with a password. Open it, and save or print a copy without one."
            raise Refusal(422, "locked_file", detail) from None
        detail = "The PDF is damaged or cut short, and cannot be opened. Download it again."
        raise Refusal(415, "unsupported_file", detail) from None


def _page(page: Page, content: bytes) -> _Json:
    if len(page.chars) > MOST_CHARACTERS:
        raise Refusal(*TOO_COMPLEX)
    angles = [
        round(math.degrees(math.atan2(each["matrix"][1], each["matrix"][0])) / 5) * 5 for each in page.chars
    ]
    angle = Counter(each % 360 for each in angles if each % 90 == 0).most_common(1)
    turns = angle[0][0] // 90 if angle else 0
    width, height = (page.height, page.width) if turns % 2 else (page.width, page.height)
    characters = [
        _turned(each, page, turns)
        for each, at in zip(page.chars, angles, strict=True)
        if at % 360 == 90 * turns
    ]
    slanted = "".join(
        each["text"] for each, at in zip(page.chars, angles, strict=True) if at % 360 != 90 * turns
    )
    edges = [_turned(each, page, turns) for each in (*page.lines, *page.rects)[:_MOST_RULES]]
    walls, rules = _ruling(edges)
    phrases = [[e.text, e.left, e.top, e.right, e.bottom] for e in _phrases(characters, walls)]
    if slanted.strip():  # a watermark or a stamp, which is kept as a line beneath the page
        phrases.append([slanted[:200], 0, 2 * height, width, 2 * height + 10])

    covered = sum(each["width"] * each["height"] for each in page.images) / (width * height or 1)
    readable = sum(len(each.text) == 1 and each.text.isalnum() for each in characters)
    is_garbled = 2 * sum(each.text.startswith("(cid:") for each in characters) > len(characters)
    is_drawn = not characters and len(page.curves) > _FEW_CHARACTERS
    has_pictures = covered > _PICTURE_SHARE
    found = {
        "number": page.page_number,
        "width": width or 1,
        "height": height or 1,
        "phrases": [] if is_garbled else phrases,
        "turned": [-90 * turns, 0],
        "walls": walls,
        "rules": rules,
        "is_picture": (has_pictures and readable < _FEW_CHARACTERS) or is_garbled or is_drawn,
        "is_scan": has_pictures and _has_unseen_text(content, page.page_number),
    }
    page.close()
    return found


def _turned(item: _Json, page: Page, turns: int) -> _Run:
    """An item's box, on the page turned so that most of its text is upright."""
    left, top = item["x0"] - page.bbox[0], item["top"] - page.bbox[1]
    right, bottom, width, height = left + item["width"], top + item["height"], page.width, page.height
    for _ in range(turns):
        left, top, right, bottom, width, height = height - bottom, left, height - top, right, height, width
    return _Run(item.get("text", ""), left, top, right, bottom)


def _ruling(edges: list[_Run]) -> tuple[list[list[float]], list[list[float]]]:
    """The upright and the level lines, each as [at, from, to]. A wide rectangle gives its top and bottom."""
    walls, rules = [], []
    for each in edges:
        width = each.right - each.left
        if width <= _THICKEST_RULE and each.size >= _SHORTEST_RULE:
            walls.append([round(each.left), each.top, each.bottom])
        elif width >= _SHORTEST_RULE:
            rules += [[at, each.left, each.right] for at in {round(each.top), round(each.bottom)}]
    return walls, rules


def _phrases(characters: list[_Run], walls: list[list[float]]) -> Iterator[_Run]:
    """Join characters in the order that they were written, up to a gap, two spaces or a ruling line."""
    widest = _WIDEST_SPACE if any(each.text == " " for each in characters) else _WIDEST_IMPLIED_SPACE
    seen: set[tuple[str, int, int]] = set()
    phrase, end, spaces = None, 0.0, 0
    for each in characters:
        key = each.text, round(each.left * 2 / 3), round(each.top * 2 / 3)
        if key in seen and phrase and each.left < end - (each.right - each.left) / 2:
            continue  # printed twice, to look bold
        seen.add(key)
        if phrase:
            size, gap = max(phrase.size, each.size), each.left - end
            is_level = min(phrase.bottom, each.bottom) - max(phrase.top, each.top) > 0.3 * min(
                phrase.size, each.size
            )
            is_near = -size / 2 < gap < widest * size and spaces < 2
            is_walled = gap > _NO_GAP * size and any(
                end - 1 <= at <= each.left + 1 and start < each.top + each.size / 2 < stop
                for at, start, stop in walls
            )
            if not is_level or not is_near or is_walled:
                yield phrase
                phrase = None
        if not each.text.strip():
            end, spaces = each.right, spaces + 1
            continue
        if phrase is None:
            phrase = each
        else:
            _extend(phrase, each, bool(spaces) or each.left - end > _NO_GAP * phrase.size)
        end, spaces = each.right, 0
    if phrase:
        yield phrase


def _extend(phrase: _Run, character: _Run, after_a_space: bool) -> None:
    """A superscript keeps its look, so that the footnote mark of 0.53¹ never becomes another decimal."""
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


def _has_unseen_text(content: bytes, number: int) -> bool:
    """Whether a page's text is invisible, as when a scanner has laid its own reading over the picture."""
    import pypdfium2
    from pypdfium2 import raw

    texts = pypdfium2.PdfDocument(content)[number - 1].get_objects([raw.FPDF_PAGEOBJ_TEXT])
    return any(raw.FPDFTextObj_GetTextRenderMode(each.raw) == _INVISIBLE for each in texts)


def main() -> None:
    serve(_read, most_bytes=512 << 20, most_seconds=30)


if __name__ == "__main__":
    main()
