"""Bars that show a result against its limits, as SVG. Zones differ by shade and hatching, not colour."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from textwrap import wrap
from xml.etree.ElementTree import Element, SubElement, tostring

from app.files.documents import SHADES, Banner, Tone

WIDTH, HEIGHT = 220, 34
_EDGE, _TOP, _THICKNESS = 14, 15, 8
_FILLS = {"clear": "#ffffff", "marginal": "#d9d9d9", "grey": "url(#hatch)", "beyond": "#595959"}
_LEGEND = {
    "clear": "clear: within the guidance limit",
    "marginal": "marginal: within the limit",
    "grey": "grey: within the recipient's limit",
    "beyond": "beyond the recipient's limit",
}


@dataclass(frozen=True)
class Bar:
    """A result against one limit. Without margins, `guidance` and `recipient` are None."""

    is_maximum: bool
    limit: str
    guidance: str | None
    recipient: str | None
    result: Decimal
    label: str


def bar_svg(bar: Bar) -> str:
    root = _svg(WIDTH, HEIGHT, f"{bar.label} against the limit of {bar.limit}")
    _draw(root, bar)
    return tostring(root, "unicode")


def legend_svg() -> str:
    root = _svg(540, 12, "The four zones")
    _legend(root, 0, 2)
    return tostring(root, "unicode")


@dataclass(frozen=True)
class BarRow:
    name: str
    verdict: str
    bar: Bar | None
    tone: Tone | None = None
    """A row in doubt or at fault is shaded, and one at fault is framed too."""


def bars_svg(banner: Banner, subtitle: str, rows: Sequence[BarRow], notes: Sequence[str] = ()) -> str:
    """A banner, one row for each name with its verdict and its bar, and small print."""
    heading = [*wrap(banner.text, 108), *wrap(subtitle, 108)]
    small = [line for note in notes for line in wrap(note, 135)]
    top = 40 + 12 * len(heading)
    bottom = top + 40 * len(rows)
    root = _svg(560, bottom + 32 + 10 * len(small), f"{banner.word}. {banner.text}")
    SubElement(root, "rect", x="4", y="4", width="552", height=f"{top - 10}", fill=banner.shade or "#fff")
    _text(root, 10, 21, banner.word, 12, bold=True)
    for number, line in enumerate(heading):
        _text(root, 10, 37 + 12 * number, line, 8.5)
    for number, row in enumerate(rows):
        group = SubElement(root, "g", transform=f"translate(10 {top + 40 * number})")
        if row.tone and row.tone != "good":
            frame = {"stroke": "#000" if row.tone == "bad" else "none", "fill": SHADES[row.tone]}
            SubElement(group, "rect", frame, x="-6", y="0", width="552", height="38")
        for left, words, width, bold in ((0, row.name, 38, row.tone == "bad"), (428, row.verdict, 21, True)):
            lines = wrap(words, width, max_lines=3, placeholder="…")
            for place, line in enumerate(lines):
                _text(group, left, 27 - 5 * len(lines) + 10 * place, line, 8.5, bold=bold)
        if row.bar:
            _draw(SubElement(group, "g", transform="translate(200 0)"), row.bar)
    _legend(root, 10, bottom + 10)
    for number, line in enumerate(small):
        _text(root, 10, bottom + 32 + 10 * number, line, 7)
    return tostring(root, "unicode")


def _draw(parent: Element, bar: Bar) -> None:
    """The scale is linear, and reaches three margins either side of the limit. An arrow marks a result off it."""
    limit = Decimal(bar.limit)
    marks = [each for each in (bar.guidance, bar.limit, bar.recipient) if each]
    reach = 3 * max(abs(Decimal(each) - limit) for each in marks) or abs(bar.result - limit) * 2 or Decimal(1)

    def x(value: Decimal) -> float:
        return WIDTH / 2 + float(max(min((value - limit) / reach, Decimal(1)), Decimal(-1))) * (
            WIDTH / 2 - _EDGE
        )

    outward = reach if bar.is_maximum else -reach
    edges = [x(each) for each in (limit - outward, *map(Decimal, marks), limit + outward)]
    zones = list(_FILLS) if len(marks) == 3 else ["clear", "clear"]
    for zone, start, end in zip(zones, edges, edges[1:], strict=False):
        _box(parent, min(start, end), _TOP, abs(end - start), _FILLS[zone])
    for mark in marks:
        at, is_limit = x(Decimal(mark)), Decimal(mark) == limit
        if mark is bar.limit or not is_limit:
            SubElement(
                parent,
                "path",
                {
                    "d": f"M{at:.1f} {_TOP}v{_THICKNESS + 2}",
                    "stroke": "#000",
                    "stroke-width": "1.4" if is_limit else "0.5",
                },
            )
            _text(parent, at, 33, mark, 7, "middle", bold=is_limit)

    at, off = x(bar.result), abs(bar.result - limit) > reach
    is_left = at < WIDTH / 2
    arrow = (
        f"M{at - 7 if is_left else at + 7:.1f} 10l{6 if is_left else -6} -3.5v7z"
        if off
        else f"M{at:.1f} 15l-3.5 -7h7z"
    )
    SubElement(parent, "path", d=arrow)
    gap = 2 if off else 5
    _text(
        parent,
        at + gap if is_left else at - gap,
        12.5,
        bar.label,
        7.5,
        "start" if is_left else "end",
        bold=True,
    )


def _legend(parent: Element, left: float, top: float) -> None:
    for (zone, words), offset in zip(_LEGEND.items(), (1, 143, 266, 412), strict=True):
        _box(parent, left + offset, top, 14, _FILLS[zone])
        _text(parent, left + offset + 18, top + 6.5, words, 7)


def _svg(width: int, height: int, title: str) -> Element:
    size = {"width": f"{width}pt", "height": f"{height}pt", "viewBox": f"0 0 {width} {height}"}
    root = Element(
        "svg",
        size
        | {"xmlns": "http://www.w3.org/2000/svg", "role": "img", "font-family": "DejaVu Sans, sans-serif"},
    )
    SubElement(root, "title").text = for_xml(title)
    hatch = SubElement(
        SubElement(root, "defs"), "pattern", id="hatch", width="4", height="4", patternUnits="userSpaceOnUse"
    )
    SubElement(
        hatch, "path", {"d": "M-1 1l2 -2M0 4l4 -4M3 5l2 -2", "stroke": "#404040", "stroke-width": "0.7"}
    )
    SubElement(root, "rect", width="100%", height="100%", fill="#fff")
    return root


def _box(parent: Element, left: float, top: float, width: float, fill: str) -> None:
    place = {"x": f"{left:.1f}", "y": f"{top}", "width": f"{width:.1f}", "height": f"{_THICKNESS}"}
    SubElement(parent, "rect", place | {"fill": fill, "stroke": "#404040", "stroke-width": "0.4"})


def _text(
    parent: Element, x: float, y: float, words: str, size: float, anchor: str = "start", bold: bool = False
) -> None:
    style = {"font-size": f"{size}", "text-anchor": anchor, "font-weight": "bold" if bold else "normal"}
    SubElement(parent, "text", {"x": f"{x:.1f}", "y": f"{y:.1f}"} | style).text = for_xml(words)


def for_xml(text: str) -> str:
    """Without the characters that XML cannot hold even when escaped."""
    return "".join(char if char >= " " and char not in "\ufffe\uffff" else " " for char in text)
