"""Outlook's .msg, read by [MS-OXMSG], and the compound file that holds it."""

import io
import struct
from collections.abc import Iterator
from typing import Any

import olefile

from app.intake.sources.archives import Bounds
from app.intake.sources.encodings import decoded

__all__ = ["COMPOUND", "PROPERTIES", "Item", "root_of"]

COMPOUND, PROPERTIES = b"\xd0\xcf\x11\xe0", "__properties_version1.0"
_MESSAGE_CODE_PAGE, _INTERNET_CODE_PAGE = 0x3FFD0003, 0x3FDE0003


def root_of(content: bytes) -> Any:
    """The top storage of a compound file. Sizes are checked first, since olefile follows a loop as far as told."""
    if max(struct.unpack_from("<44xI16xI4xI", content)) > len(content) // 512:
        raise ValueError("more sectors than the file has")
    root = olefile.OleFileIO(io.BytesIO(content)).root
    if root.size > len(content):
        raise ValueError("more bytes than the file has")
    return root


class Item:
    """A message or an attachment, whose properties are found by their numbers in hexadecimal."""

    def __init__(self, storage: Any, bounds: Bounds, code_page: int = 0) -> None:
        self._bounds, self._entries = bounds, {entry.name.lower(): entry for entry in storage.kids}
        table = self._stream(PROPERTIES)
        numbers = dict(struct.iter_unpack("<I4xI4x", table[len(table) % 16 :]))
        self._code_page = numbers.get(_MESSAGE_CODE_PAGE) or numbers.get(_INTERNET_CODE_PAGE, code_page)
        self._html_code_page = numbers.get(_INTERNET_CODE_PAGE, self._code_page)

    def _stream(self, name: str) -> bytes:
        if not (entry := self._entries.get(name.lower())):
            return b""
        self._bounds.unpack(entry.size)
        return bytes(entry.olefile._open(entry.isectStart, entry.size).read())

    def binary(self, number: str) -> bytes:
        return self._stream(f"__substg1.0_{number}0102")

    def text(self, number: str) -> str:
        wide, narrow = (self._stream(f"__substg1.0_{number}{kind}") for kind in ("001F", "001E"))
        return (wide.decode("utf-16-le", "replace") or decoded(narrow, f"cp{self._code_page}")).rstrip("\0")

    def html(self) -> str:
        return decoded(self.binary("1013"), f"cp{self._html_code_page}") or self.text("1013")

    def attachments(self) -> Iterator["Item"]:
        for name in sorted(name for name in self._entries if name.startswith("__attach_version")):
            yield Item(self._entries[name], self._bounds, self._code_page)

    def inner_message(self) -> "Item | None":
        """The message that an attachment is, if it is one."""
        storage = self._entries.get("__substg1.0_3701000d")
        is_message = storage and any(entry.name == PROPERTIES for entry in storage.kids)
        return Item(storage, self._bounds, self._code_page) if is_message else None
