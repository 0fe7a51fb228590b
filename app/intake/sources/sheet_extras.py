"""What lies over an xlsx sheet: comments, text boxes, pictures and embedded objects."""

from collections.abc import Iterator
from typing import Any
from zipfile import ZipFile

from defusedxml.ElementTree import fromstring
from openpyxl.packaging.relationship import get_dependents, get_rels_path
from openpyxl.utils import coordinate_to_tuple

from app.intake.sources.appearance import could_hold_a_table
from app.intake.sources.archives import MOST_IN_MEMORY
from app.intake.sources.parts import NotRead

__all__ = ["extras_of"]

_EMU_IN_A_POINT, _USUAL_CELL = 12_700, {"col": 48, "row": 15}


def extras_of(archive: ZipFile, sheet_path: str) -> Iterator[NotRead]:
    names, path = set(archive.namelist()), get_rels_path(sheet_path)  # type: ignore[no-untyped-call]
    targets = {}
    for relation in get_dependents(archive, path) if path in names else ():
        kind = relation.Type.rpartition("/")[2]
        if kind in ("oleObject", "package"):
            yield NotRead("unopened", cause="It is an embedded object.")
        elif kind in ("threadedComment", "comments", "drawing") and relation.target in names:
            targets[kind] = relation.target
    roots = {}
    for kind, target in targets.items():
        with archive.open(target) as file:
            roots[kind] = fromstring(file.read(MOST_IN_MEMORY))
    threads = list(roots.get("threadedComment", ()))
    threaded = {comment.get("ref") for comment in threads}  # each also has a note, for older programs
    notes = roots["comments"].findall(".//{*}comment") if "comments" in roots else []
    for comment in threads + [note for note in notes if note.get("ref") not in threaded]:
        if place := comment.get("ref"):
            row, column = coordinate_to_tuple(place.partition(":")[0])
            text = "".join(
                part.text or "" for part in comment.findall(".//{*}t") or comment.findall("{*}text")
            )
            yield NotRead("comment", text, row=row, column=column - 1)
    for anchor in roots.get("drawing", ()):
        row, column = _corner(anchor, "from", "row") + 1, _corner(anchor, "from", "col")
        lines = (
            "".join(part.text or "" for part in line.findall(".//{*}t")) for line in anchor.findall(".//{*}p")
        )
        yield NotRead("comment", " ".join(lines), row=row, column=column)
        if anchor.find(".//{*}pic") is not None and could_hold_a_table(*_size(anchor)):
            yield NotRead("picture", row=row, column=column)


def _corner(anchor: Any, corner: str, axis: str) -> int:
    return int(anchor.findtext(f".//{{*}}{corner}/{{*}}{axis}") or 0)


def _size(anchor: Any) -> list[float]:
    """A drawing's width and height in points, as stated or else by the cells that it covers."""
    if (stated := anchor.find(".//{*}ext[@cx]")) is not None and int(stated.get("cx")):
        return [int(stated.get(side)) / _EMU_IN_A_POINT for side in ("cx", "cy")]
    return [
        size * (_corner(anchor, "to", axis) - _corner(anchor, "from", axis))
        for axis, size in _USUAL_CELL.items()
    ]
