"""Files inside files: the bounds that one request has for them, a zip's members, and Office's packages."""

from collections.abc import Iterator
from contextlib import contextmanager
from copy import copy
from typing import NamedTuple
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile, ZipInfo

from app.platform.bodies import MIB
from app.platform.problems import Problem

__all__ = ["MOST_IN_MEMORY", "Attachment", "Bounds", "check_depth", "check_package", "members_of", "refusing"]

MOST_IN_MEMORY = 32 * MIB
"""Sheets are streamed, but the other parts of an Office file, and all of an xls, are loaded whole."""
_MOST_NESTING = 3
_MOST = {"attachments": 20, "parts": 500}
_BY_ITSELF = "Send the report by itself."
_LITTER = {"__MACOSX", ".DS_Store", "Thumbs.db", "desktop.ini"}
_METHODS = (ZIP_STORED, ZIP_DEFLATED)
"""zipfile unpacks the others with no bound on memory."""


class Attachment(NamedTuple):
    """A file in an e-mail or a zip, or the reason why it cannot be taken out."""

    name: str
    content: bytes | Problem
    is_picture: bool = False
    """Whether the e-mail says that it is one."""


class Bounds:
    """What is left for one request, across all its e-mails, zips and Office files."""

    def __init__(self, unpacked_size: int) -> None:
        self._most_bytes, self._bytes_left, self._left = unpacked_size, unpacked_size, dict(_MOST)

    def unpack(self, size: int, code: str = "body_too_large") -> None:
        if size > self._bytes_left:
            raise Problem(413, code, f"The file unpacks to over {self._most_bytes // MIB} MiB. {_BY_ITSELF}")
        self._bytes_left -= size

    def count(self, what: str) -> None:
        self._left[what] -= 1
        if self._left[what] < 0:
            raise Problem(
                413, "too_many_attachments", f"The file has over {_MOST[what]} {what}. {_BY_ITSELF}"
            )


def check_depth(depth: int) -> None:
    if depth > _MOST_NESTING:
        detail = f"The file is nested too deeply: at most {_MOST_NESTING} e-mails or zips may stand one inside another."
        raise Problem(413, "nested_too_deeply", f"{detail} {_BY_ITSELF}")


@contextmanager
def refusing(damaged: Problem) -> Iterator[None]:
    """Turn whatever a library raises on a damaged file into a copy of this refusal."""
    try:
        yield
    except Problem:
        raise
    except Exception:
        raise Problem(damaged.status, damaged.code, damaged.detail) from None


def members_of(archive: ZipFile, bounds: Bounds) -> Iterator[Attachment]:
    """The files of a zip, without its folders and what a desktop leaves in them."""
    for member in archive.infolist():
        path = member.filename.replace("\\", "/").split("/")
        if path[-1] and _LITTER.isdisjoint(path) and not path[-1].startswith(("._", "~$")):
            bounds.count("parts")
            bounds.unpack(member.file_size)
            try:
                content: bytes | Problem = _unpacked(archive, member)
            except Problem as problem:
                content = problem
            yield Attachment("/".join(path), content)


def _unpacked(archive: ZipFile, member: ZipInfo) -> bytes:
    if member.flag_bits & 1:
        raise Problem(
            422, "locked_file", "The zip is locked with a password. Unpack it, and send the report."
        )
    if member.compress_type not in _METHODS:
        raise Problem(
            415, "unsupported_file", "The zip is packed by a method that we do not read. Unpack it."
        )
    longer = copy(member)
    longer.file_size += 1  # so that a member which understates its size is found out
    with (
        refusing(Problem(422, "unreadable_file", "The file is damaged. Ask for it again.")),
        archive.open(longer) as file,
    ):
        content = file.read(longer.file_size)
        if len(content) != member.file_size:
            raise ValueError(member.filename)
        return content


def check_package(archive: ZipFile, bounds: Bounds, code: str, looked_at: int | None = None) -> None:
    """Refuse an Office file that unpacks too far, or declares XML entities in the start of a part."""
    members = archive.infolist()
    bounds.unpack(sum(member.file_size for member in members), "workbook_too_large")
    streamed = ("xl/worksheets/", "xl/media/", "word/media/")
    if sum(m.file_size for m in members if not m.filename.startswith(streamed)) > MOST_IN_MEMORY:
        raise Problem(413, "workbook_too_large", "The file's text unpacks to over 32 MiB. Save it as CSV.")
    for member in members:
        if member.filename.startswith("xl/worksheets/") and member.compress_type in _METHODS and looked_at:
            with archive.open(member) as file:
                start = file.read(looked_at)
        else:
            start = _unpacked(archive, member)[:looked_at]
        if member.filename.endswith((".xml", ".rels")) and b"<!DOCTYPE" in start.replace(b"\0", b""):
            raise Problem(
                422, code, "The file declares XML entities, which Office never writes. Save it afresh."
            )
        if (
            member.filename in ("xl/workbook.xml", "word/document.xml")
            and b"purl.oclc.org/ooxml" in start[:4096]
        ):
            raise Problem(422, code, "The file is Strict Open XML. Save it as an ordinary xlsx or docx.")
