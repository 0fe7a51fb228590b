"""Naming the formats that we do not read, each with what to do about it."""

import re
from collections.abc import Iterable

from app.intake.sources.parts import unsupported
from app.platform.problems import Problem

__all__ = ["refuse_by_names", "refuse_by_start"]

_BY_START = {
    rb"Rar!": "a RAR archive: unpack it",
    rb"7z\xbc\xaf": "a 7z archive: unpack it",
    rb"\x1f\x8b": "a gzip (.gz) archive: unpack it",
    rb"BZh.1AY|\xfd7zXZ|.{257}ustar[\0 ]": "a bzip2, xz or tar archive: unpack it",
    rb"....ftyp(hei[cx]|m[is]f1|avif)": "a HEIC or AVIF picture: save it as JPEG",
    rb"GIF8[79]a": "a GIF picture: save it as PNG",
    rb"BM....\0\0\0\0": "a BMP picture: save it as PNG",
    rb"\{\\rtf": "an RTF document: save it as docx or as a PDF",
    rb"\x78\x9f\x3e\x22": "Outlook's winmail.dat: ask the sender to send it again as HTML or plain text",
}
_BY_NAME = {
    "WordDocument": "an old Word document (.doc): save it as docx or as a PDF",
    "PowerPoint Document": "a PowerPoint file (.ppt): save it as a PDF",
    "ppt/presentation.xml": "a PowerPoint file (.pptx): save it as a PDF",
    "xl/workbook.bin": "a binary workbook (.xlsb): save it as xlsx",
    "META-INF/manifest.xml": "an OpenDocument file (.ods, .odt): save it as xlsx, docx or a PDF",
    "Index/Document.iwa": "an Apple Pages or Numbers file: export it as a PDF or xlsx",
    "FixedDocumentSequence.fdseq": "an XPS document: print it to a PDF",
    "FixedDocSeq.fdseq": "an XPS document: print it to a PDF",
}


def refuse_by_start(start: bytes) -> None:
    """Refuse a file whose first bytes show such a format."""
    for signature, cause in _BY_START.items():
        if re.match(signature, start, re.DOTALL):
            raise unsupported(f"This is {cause}.")


def refuse_by_names(names: Iterable[str]) -> None:
    """Refuse a zip or a compound file whose members show such a format."""
    for name in names:
        if name == "EncryptedPackage":
            raise Problem(
                422, "locked_file", "This Office file is locked with a password. Save it without one."
            )
        if name in _BY_NAME:
            raise unsupported(f"This is {_BY_NAME[name]}.")
