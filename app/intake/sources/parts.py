"""What a source gives: the parts of a file, each as cells or as lines of placed text."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from app.engine.notes import Caveat
from app.intake.grids import Grid
from app.platform.problems import Problem

__all__ = ["Content", "Line", "NotRead", "Part", "Phrase", "Source", "unsupported"]


class Phrase(NamedTuple):
    """Words that stand together on a line, from `left` to `right`."""

    text: str
    left: float
    right: float
    cell: tuple[float, float, float, float] | None = None
    """The left, top, right and bottom of the ruled cell that it stands in."""


@dataclass(frozen=True, slots=True)
class Line:
    """One line of a page or of a text file. Lengths are in the page's own unit."""

    number: int
    phrases: list[Phrase]
    top: float
    bottom: float
    page: int | None = None
    page_size: tuple[float, float] = (1, 1)
    walls: tuple[float, ...] = ()
    """Where upright ruling lines cross it."""
    is_ruled_off: bool = False
    """Whether a ruling line parts it from the line above."""
    is_scanned: bool = False

    @property
    def size(self) -> float:
        return self.bottom - self.top

    @property
    def text(self) -> str:
        return " ".join(phrase.text for phrase in self.phrases)


@dataclass(frozen=True, slots=True)
class NotRead:
    """Something that a part has, and that is not among its cells or lines."""

    kind: Literal["picture", "comment", "struck", "invisible", "unopened"]
    """`unopened` is a page, or a file inside this one, that could not be opened."""
    text: str = ""
    """What it says, as far as that is known."""
    cause: str = ""
    row: int = 0
    """The row that it stands in or is attached to, if any."""
    column: int | None = None
    page: int | None = None


@dataclass(frozen=True)
class Content:
    """A part's cells, in each way that they could be split, and its lines if it is a page or a text."""

    grids: Sequence[Grid] = ()
    lines: Sequence[Line] = ()
    warnings: Sequence[Caveat] = ()
    draw: Callable[[Sequence[int]], list[dict[str, Any]]] | None = None
    """Of a PDF or a scan: pictures of the numbered pages."""
    not_read: Sequence[NotRead] = ()


@dataclass(frozen=True, eq=False)
class Part:
    """The whole of a simple file, a sheet, an e-mail's body or an attachment. It is opened when first needed."""

    name: str
    kind: Literal["file", "sheet", "attachment", "picture", "body", "quoted", "logo"]
    """`body` is what an e-mail's sender wrote, and `quoted` an earlier e-mail beneath it."""
    load: Callable[[], Content]
    is_hidden: bool = False
    _opened: list[Content] = field(default_factory=list, init=False, repr=False)

    @property
    def content(self) -> Content:
        # Not a cached_property: on Python 3.11 that has one lock for all parts, of all requests.
        if not self._opened:
            self._opened.append(self.load())
        return self._opened[0]


@dataclass(frozen=True)
class Source:
    media_type: str
    parts: Sequence[Part] = ()
    json_items: Iterator[tuple[int, Any]] | None = None
    """In place of parts, for NDJSON: each line's value, or its Problem."""
    warnings: list[Caveat] = field(default_factory=list)


def unsupported(cause: str) -> Problem:
    formats = (
        "a PDF, a picture, an e-mail, a Word file (docx), a workbook (xlsx, xls), CSV, HTML, text or NDJSON"
    )
    detail = f"{cause} Send {formats}, or a zip of these."
    return Problem(415, "unsupported_file", detail)
