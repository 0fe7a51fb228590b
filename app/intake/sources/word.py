"""A Word file (.docx) as rows: its page headers, its paragraphs and tables, its footnotes and page footers."""

from collections.abc import Callable
from typing import IO, Any, NamedTuple
from zipfile import ZipFile

from docx.opc.package import OpcPackage
from docx.oxml.ns import qn
from docx.oxml.parser import parse_xml

from app.intake.sources.appearance import WHITE, Hiding, blends_in, could_hold_a_table, raised
from app.intake.sources.archives import Bounds, check_package, refusing
from app.intake.sources.flow import Flow
from app.intake.sources.parts import Content, NotRead
from app.platform.problems import Problem

__all__ = ["open_docx"]

_DAMAGED = Problem(422, "unreadable_file", "The Word file is damaged. Save it afresh, or as a PDF.")
_MOST_ELEMENTS, _EMU_IN_A_POINT = 500_000, 12_700
_CHARACTERS = {"br": "\n", "cr": "\n", "noBreakHyphen": "-"}
_SYMBOLS = {"2D": "-", "3C": "<", "3E": ">", "A3": "≤", "B3": "≥", "B0": "°", "B1": "±", "6D": "µ"}
"""By their codes in the Symbol font."""
_Properties = dict[str, Any]


class _Look(NamedTuple):
    """What an element passes on to the text in it."""

    paper: str | None = WHITE
    hiding: Hiding = None
    paragraph: _Properties = {}  # noqa: RUF012 (never changed)
    is_raised: bool = False
    is_in_margin: bool = False


def open_docx(file: IO[bytes], archive: ZipFile, bounds: Bounds) -> Callable[[], Content]:
    with refusing(_DAMAGED):
        check_package(archive, bounds, _DAMAGED.code)

    def load() -> Content:
        with refusing(_DAMAGED):
            return _Reader(OpcPackage.open(file).main_document_part).content()

    return load


class _Reader:
    def __init__(self, main: Any) -> None:
        self._main, self._flow, self._count = main, Flow(tabs_part_cells=True), 0
        self._styles = {_get(style, "styleId"): style for style in self._related("styles")}
        self._notes = {
            (f"{kind}Reference", _get(note, "id")): note
            for kind in ("comment", "footnote", "endnote")
            for note in self._related(f"{kind}s")
        }
        self._boxes: list[tuple[Any, _Look]] = []
        self._footnotes: list[Any] = []

    def content(self) -> Content:
        document = _root(self._main)
        look = _Look(_get(document.find(qn("w:background")), "color") or WHITE)
        self._read_margins(document, "header")
        self._walk(document, look)
        for note in list(self._footnotes):
            self._walk(note, look)
        self._read_margins(document, "footer")
        return self._flow.content()

    def _related(self, kind: str) -> list[Any]:
        relations = (rel for rel in self._main.rels.values() if rel.reltype.endswith(f"/{kind}"))
        return next((list(_root(relation.target_part)) for relation in relations), [])

    def _read_margins(self, document: Any, kind: str) -> None:
        """Read each page header or footer that shows, once. Its text may lie over a coloured shape."""
        shown: dict[str, Any] = {}
        has_even = any(_name(setting) == "evenAndOddHeaders" for setting in self._related("settings"))
        for reference in document.iter(qn(f"w:{kind}Reference")):
            has_first = reference.getparent().find(qn("w:titlePg")) is not None
            if {"first": has_first, "even": has_even}.get(_get(reference, "type"), True):
                shown[reference.get(qn("r:id"))] = None
        roots = (_root(self._main.related_parts[key]) for key in shown)
        for root in {_text(root): root for root in roots}.values():
            self._walk(
                root, _Look(None if root.find(".//{*}anchor") is not None else WHITE, is_in_margin=True)
            )

    def _walk(self, parent: Any, look: _Look) -> None:
        for node in parent:
            self._count += 1
            if self._count > _MOST_ELEMENTS:
                raise Problem(
                    413, "workbook_too_large", "The Word file is too long. Send only the pages with results."
                )
            name = _name(node)
            if name in ("p", "tbl", "tr", "tc"):
                self._read_block(name, node, look)
            elif name == "r":
                self._walk(node, self._look_of_run(node, look))
            elif name in ("del", "moveFrom"):
                self._walk(node, look._replace(hiding="struck"))
            elif name == "txbxContent":
                self._boxes.append((node, look._replace(paper=None)))
            elif name != "Fallback" and not name.endswith("Pr"):
                self._read_inline(name, node, look)
                self._walk(node, look)

    def _read_block(self, name: str, node: Any, look: _Look) -> None:
        flow, given = self._flow, self._properties(node, f"{name}Pr")
        look = look._replace(paper=_shading(given, look.paper))
        if name == "p":
            self._walk(node, look._replace(paragraph=given))
            flow.write("\n")
        elif name == "tbl":
            style = self._styles.get(_get(given.get("tblStyle")))
            is_shaded = style is not None and style.find(".//{*}shd") is not None
            flow.begin_table()
            self._walk(node, look._replace(paper=None) if is_shaded else look)
            flow.end_table()
        elif name == "tr":
            if skipped := int(_get(given.get("gridBefore")) or 0):
                flow.begin_cell(skipped, 1)
            self._walk(node, look._replace(hiding="struck") if "del" in given else look)
            flow.end_row()
        else:
            is_continued = "vMerge" in given and _get(given["vMerge"]) != "restart"
            flow.begin_cell(int(_get(given.get("gridSpan")) or 1), 0 if is_continued else 1)
            self._walk(node, look)
            flow.end_cell()
        while self._boxes and not flow.tables:  # a text box follows its paragraph or table
            boxes, self._boxes = self._boxes, []
            for box in boxes:
                self._walk(*box)

    def _read_inline(self, name: str, node: Any, look: _Look) -> None:
        text = (node.text or "") if name in ("t", "delText") else _CHARACTERS.get(name, "")
        note = self._notes.get((name, _get(node, "id")))
        if name == "sym":
            is_symbol = _get(node, "font") == "Symbol"
            text = _SYMBOLS.get(_get(node, "char")[-2:].upper() if is_symbol else "", "\ufffd")
        elif name in ("tab", "ptab") and not look.hiding:
            self._flow.tab(has_stops="tabs" in look.paragraph)
        elif name == "commentReference" and note is not None:
            self._flow.write(NotRead("comment", _text(note)))
        elif note is not None and not look.hiding:
            self._footnotes.append(note)
            text = raised(str(len(self._footnotes)))
        elif name in ("OLEObject", "altChunk") and not look.hiding:
            self._flow.write(NotRead("unopened", cause="It is an embedded object."))
        elif (
            name in ("drawing", "pict")
            and not look.hiding
            and not look.is_in_margin
            and _is_large_picture(node)
        ):
            self._flow.write(NotRead("picture"))
        text = raised(text) if look.is_raised else text
        self._flow.write(NotRead(look.hiding, text) if look.hiding and text else text)

    def _look_of_run(self, run: Any, look: _Look) -> _Look:
        given = self._inherited(look.paragraph.get("pStyle"), "rPr") | self._properties(run, "rPr")
        on = {name for name, node in given.items() if _get(node) not in ("0", "false", "off", "none")}
        paper = _get(given["highlight"]) if "highlight" in on else _shading(given, look.paper)
        is_blank = "vanish" in on or (blends_in(_get(given.get("color")), paper) and bool(_text(run).strip()))
        hiding: Hiding = "struck" if on & {"strike", "dstrike"} else "invisible" if is_blank else None
        is_raised = (
            _get(given.get("vertAlign")) == "superscript" or _rise(run) > _rise(run.getprevious(), 999) + 2
        )
        return look._replace(hiding=look.hiding or hiding, is_raised=is_raised)

    def _properties(self, node: Any, kind: str) -> _Properties:
        """An element's own properties, over those of its style."""
        own = _children(node, kind)
        return self._inherited(own.get(f"{kind[:-2]}Style"), kind) | own

    def _inherited(self, reference: Any, kind: str, depth: int = 0) -> _Properties:
        style = None if reference is None or depth > 10 else self._styles.get(_get(reference))
        if style is None:
            return {}
        return self._inherited(style.find(qn("w:basedOn")), kind, depth + 1) | _children(style, kind)


def _root(part: Any) -> Any:
    return part.element if hasattr(part, "element") else parse_xml(part.blob)


def _name(node: Any) -> str:
    return str(node.tag).rpartition("}")[2]


def _get(node: Any, attribute: str = "val") -> str:
    return "" if node is None else str(node.get(qn(f"w:{attribute}"), ""))


def _children(node: Any, kind: str) -> _Properties:
    return {_name(child): child for child in node.findall(f"{qn(f'w:{kind}')}/*")[:50]}


def _text(node: Any) -> str:
    return "".join(part.text or "" if _name(part) == "t" else " " for part in node.iter(qn("w:t"), qn("w:p")))


def _shading(given: _Properties, beneath: str | None) -> str | None:
    if _get(given.get("shd")) not in ("", "clear", "nil"):
        return None  # a pattern
    return beneath if (fill := _get(given.get("shd"), "fill")) in ("", "auto") else fill


def _rise(run: Any, otherwise: int = 0) -> int:
    """How many half points a run is lifted by."""
    if run is None or _name(run) != "r":
        return otherwise
    position = _get(_children(run, "rPr").get("position"))
    return int(position) if position.isdecimal() else 0


def _is_large_picture(node: Any) -> bool:
    if (extent := node.find(".//{*}extent")) is not None and node.find(".//{*}blip") is not None:
        return could_hold_a_table(*(int(extent.get(side)) / _EMU_IN_A_POINT for side in ("cx", "cy")))
    if (image := node.find(".//{*}imagedata")) is None:
        return False
    style = dict(item.strip().partition(":")[::2] for item in image.getparent().get("style", "").split(";"))
    sides = (style.get(side, "") for side in ("width", "height"))
    return could_hold_a_table(*(float(side[:-2]) if side.endswith("pt") else 999 for side in sides))
