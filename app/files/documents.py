"""A document as plain data. One template sets them all, so they look alike and no text is ever run."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

from app.engine.notes import Caveat

Tone = Literal["good", "doubt", "bad"]

TONES: dict[str, Tone] = {
    **dict.fromkeys(("meets", "clear", "satisfactory"), "good"),
    **dict.fromkeys(("undetermined", "grey", "questionable"), "doubt"),
    **dict.fromkeys(("fails", "beyond", "unsatisfactory", "error"), "bad"),
}
SHADES: dict[Tone, str] = {"good": "#e3f1e5", "doubt": "#fdf2d0", "bad": "#f9d9d6"}
"""A shade only ever backs a word, so nothing is lost in black and white."""


@dataclass(frozen=True)
class Cell:
    """Text with emphasis, a smaller line beneath it, or a chart in its place."""

    text: str = ""
    strong: bool = False
    shade: str | None = None
    beneath: str | None = None
    svg: str | None = None


@dataclass(frozen=True)
class Banner:
    word: str
    text: str
    shade: str | None = None
    kind: str = "banner"


@dataclass(frozen=True)
class Heading:
    text: str
    kind: str = "heading"


@dataclass(frozen=True)
class Paragraph:
    text: str
    small: bool = False
    kind: str = "paragraph"


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]
    kind: str = "bullets"


@dataclass(frozen=True)
class Facts:
    pairs: Sequence[tuple[str, str]]
    kind: str = "facts"


@dataclass(frozen=True)
class Column:
    heading: str
    width: float
    """As a share of the page, against the other columns."""
    right: bool = False


@dataclass(frozen=True)
class Line:
    """A table's row, with a note that runs beneath it across the page."""

    cells: Sequence[str | Cell | None]
    note: str | None = None


@dataclass(frozen=True)
class Table:
    columns: Sequence[Column]
    lines: Sequence[Line]
    kind: str = "table"


@dataclass(frozen=True)
class Figure:
    svg: str
    caption: str
    kind: str = "figure"


@dataclass(frozen=True)
class Annex:
    """Begins a new page, with a title of its own."""

    title: str
    subtitle: str
    kind: str = "annex"


Block = Annex | Banner | Heading | Paragraph | Bullets | Facts | Table | Figure


@dataclass(frozen=True)
class Document:
    title: str
    subtitle: str
    blocks: Sequence[Block]
    reference: str = ""
    """In every page's footer."""
    is_letter: bool = False
    """Set in larger type, up to its annex."""


def for_people(text: str) -> str:
    """Our own sentence, with the API's field names written as words.

    >>> for_people("Give `delivery.price_per_tonne`.")
    'Give price per tonne.'
    """
    return re.sub(r"`(?:[a-z_]+\.)?([^`]*)`", lambda name: name[1].replace("_", " "), text)


def shade_of(word: str | None) -> str | None:
    return SHADES[TONES[word]] if word in TONES else None


def facts(pairs: Iterable[tuple[str, object]]) -> Facts:
    """Without those that have no value."""
    return Facts([(label, str(value)) for label, value in pairs if value not in (None, "")])


def cautions(warnings: Iterable[Caveat]) -> list[Block]:
    details = list(dict.fromkeys(for_people(each.detail) for each in warnings))
    return [Heading("Cautions"), Bullets(details)] if details else []
