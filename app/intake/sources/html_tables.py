"""HTML as the rows that a browser shows. Nothing is fetched or run."""

import re
from collections import defaultdict
from html.parser import HTMLParser
from typing import NamedTuple

from app.intake.sources.appearance import WHITE, Hiding, blends_in, could_hold_a_table, raised
from app.intake.sources.flow import Flow
from app.intake.sources.parts import Content, NotRead
from app.platform.problems import Problem

__all__ = ["html_content"]

_BREAKS = {"p", "div", "br", "li", "dd", "caption", "pre", "hr", "section", *(f"h{n}" for n in range(1, 7))}
_UNSEEN = {"script", "style", "title", "template", "svg"}
_EMPTY = {"br", "hr", "img", "meta", "link", "input", "col", "wbr", "embed"}
_ENDED_BY = {"td": ("td", "th"), "th": ("td", "th"), "tr": ("td", "th", "tr"), "p": ("p",), "li": ("li",)}
_COLOURS = {"white": WHITE, "black": "000000", "windowtext": "000000", "window": WHITE}
_NO_COLOUR = ("", "none", "transparent", "inherit", "initial", "unset")
_PROPERTIES = {
    "color",
    "background",
    "background-image",
    "display",
    "visibility",
    "opacity",
    "vertical-align",
}
_PROPERTIES |= {"text-decoration", "text-decoration-line"}
_Style = dict[str, str]


class _Look(NamedTuple):
    """How the text of an open element shows."""

    tag: str = ""
    ink: str = "000000"
    paper: str | None = WHITE
    hiding: Hiding = None
    hidden_by: str = ""
    """The tag whose own markup hides it. Such text is kept in hidden rows, which a plan may use."""
    is_raised: bool = False
    is_unseen: bool = False


def html_content(html: str) -> Content:
    reader = _Reader()
    try:
        reader.feed(html)
        reader.close()
    except (AssertionError, ValueError):  # how the parser refuses a malformed declaration or reference
        raise Problem(422, "unreadable_file", "The HTML is damaged. Save the page as a PDF.") from None
    return reader.flow.content()


class _Reader(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.flow, self._open = Flow(), [_Look()]
        self._places: dict[str, list[int]] = defaultdict(list)
        """By tag, where it stands among the open elements."""
        self._rules: dict[str, _Style] = {}
        self._has_other_backgrounds = False
        """Whether a rule that we do not follow may put a colour behind any text."""

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given, flow = {name: value or "" for name, value in attrs}, self.flow
        if tag == "table":
            flow.begin_table()
        elif tag == "tr" and flow.tables:
            flow.end_row()
        elif tag in ("td", "th") and flow.tables:
            flow.begin_cell(_count(given.get("colspan")) or 1, _count(given.get("rowspan")) or 1)
        elif tag in _BREAKS or tag == "dt":
            flow.write(": " if tag == "dd" else "\n")
        elif tag in ("object", "embed"):
            flow.write(NotRead("unopened", cause="It is an embedded object."))
        elif tag == "img" and given.get("src", "").startswith("data:"):
            width, height = (0.75 * _count(given.get(side)) for side in ("width", "height"))
            if could_hold_a_table(width, height) if height else len(given["src"]) > 20_000:
                flow.write(NotRead("picture"))
        flow.is_aligned = flow.is_aligned or tag == "pre"
        for ended in _ENDED_BY.get(tag, ()):
            self._close(ended)
        if tag not in _EMPTY:
            self._places[tag].append(len(self._open))
            self._open.append(self._look_of(tag, given))

    def handle_endtag(self, tag: str) -> None:
        if self.flow.tables and tag in ("td", "th", "tr", "table"):
            {"tr": self.flow.end_row, "table": self.flow.end_table}.get(tag, self.flow.end_cell)()
        elif tag in _BREAKS:
            self.flow.write("\n")
        self._close(tag)

    def handle_data(self, data: str) -> None:
        look, flow = self._open[-1], self.flow
        if look.tag == "style":
            self._take_rules(data)
        if look.is_unseen:
            return
        text = raised(data) if look.is_raised else data
        text = text if flow.is_aligned else re.sub(r"[ \t\r\n]+", " ", text)
        is_faint = blends_in(look.ink, look.paper) and not text.isspace()
        hiding, is_whole_row = (
            look.hiding or ("invisible" if is_faint else None),
            look.hidden_by in ("tr", "tbody", "table"),
        )
        flow.row_is_hidden = flow.row_is_hidden or is_whole_row
        if hiding:
            flow.write(
                NotRead(
                    hiding, text, row=flow.add_hidden_row(data) if look.hidden_by and not is_whole_row else 0
                )
            )
        if not hiding or is_whole_row:
            flow.write(text)

    def _close(self, tag: str) -> None:
        """Close an element and all that is open in it, unless it is outside the present table."""
        places, tables = self._places[tag], self._places["table"]
        if places and (not tables or places[-1] >= tables[-1]):
            for _ in range(len(self._open) - places[-1]):
                self._places[self._open.pop().tag].pop()

    def _take_rules(self, css: str) -> None:
        """Keep the rules of a style sheet by their selectors, but none inside a block such as `@media`."""
        depth = 0
        for rule in css.replace("<!--", "").split("}"):
            selectors, *blocks = rule.split("{")
            if not depth and len(blocks) == 1:
                style, names = (
                    _style(blocks[0]),
                    [name.strip() for name in selectors.split("*/")[-1].split(",")],
                )
                self._rules |= {name: self._rules.get(name, {}) | style for name in names}
                is_followed = all(name.replace(".", "", 1).replace("-", "").isalnum() for name in names)
                self._has_other_backgrounds |= "background" in style and not is_followed
            depth = max(depth + len(blocks) - 1, 0)

    def _look_of(self, tag: str, given: dict[str, str]) -> _Look:
        outer, own = self._open[-1], _style(given.get("style", ""))
        own |= {"text-decoration": "line-through"} if tag in ("s", "del", "strike") else {}
        own |= {"display": "none"} if "hidden" in given else {}
        style = {"color": given.get("color", "").lower(), "background": given.get("bgcolor", "").lower()}
        classes = given.get("class", "").split() if self._rules else ()
        for selector in (tag, *(f"{prefix}.{name}" for name in classes for prefix in ("", tag))):
            style |= self._rules.get(selector, {})
        style |= own
        paper = _colour(style["background"]) or outer.paper
        is_unknown = "background" in given or "background-image" in style
        is_unknown = is_unknown or (self._has_other_backgrounds and not style["background"])
        return _Look(
            tag,
            _colour(style["color"]) or outer.ink,
            None if is_unknown else paper,
            outer.hiding or _hiding(style),
            outer.hidden_by or (tag if _hiding(own) else ""),
            outer.is_raised or tag == "sup" or style.get("vertical-align") == "super",
            outer.is_unseen or tag in _UNSEEN,
        )


def _style(css: str) -> _Style:
    pairs = (declaration.partition(":") for declaration in css.lower().replace("!important", "").split(";"))
    kept = (
        (name.strip().replace("background-color", "background"), value.strip()) for name, _, value in pairs
    )
    return {name: value for name, value in kept if name in _PROPERTIES}


def _hiding(style: _Style) -> Hiding:
    if "line-through" in style.get("text-decoration", "") + style.get("text-decoration-line", ""):
        return "struck"
    is_hidden = style.get("display") == "none" or style.get("visibility") == "hidden"
    return "invisible" if is_hidden or style.get("opacity") == "0" else None


def _colour(css: str) -> str:
    """A colour as RRGGBB where that is plain, and else as written. Empty for none."""
    numbers = css.removeprefix("rgb(").removesuffix(")").replace(",", " ").split()
    if len(numbers) == 3 and css.startswith("rgb("):
        return "".join(f"{_count(number):02x}" for number in numbers)
    if css.startswith("#"):
        return "".join(2 * digit for digit in css[1:]) if len(css) == 4 else css[1:]
    return "" if css in _NO_COLOUR else _COLOURS.get(css, css)


def _count(text: str | None) -> int:
    return int(text) if text and text.isdecimal() and len(text) < 9 else 0
