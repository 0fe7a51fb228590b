"""Telling what a file is from its content, and opening it as that."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from tempfile import TemporaryFile
from typing import IO

from app.files.uploads import Allowance
from app.intake.sources import exported, mail, pages
from app.intake.sources.html_tables import html_content
from app.intake.sources.parts import Content, Part, Source, unsupported
from app.intake.sources.text import TextFile
from app.platform.problems import Problem

__all__ = ["open_source"]

_PICTURES = {
    rb"\x89PNG": "image/png",
    rb"\xff\xd8\xff": "image/jpeg",
    rb"II\*\x00|MM\x00\*": "image/tiff",
    rb"(?s)RIFF....WEBP": "image/webp",
}
_NOT_READ = {
    rb"\x1f\x8b|Rar!|7z\xbc\xaf": "This is a compressed archive: unpack it.",
    rb"(?s)....ftyp(heic|heix|mif1|avif)": "This is a HEIC or AVIF picture: save it as JPEG.",
    rb"GIF8[79]a": "This is a GIF picture: save it as PNG.",
    rb"\{\\rtf": "This is an RTF document: save it as a PDF.",
}
_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_HTML = re.compile(
    r"\s*<(!doctype html|html|table|head|body|meta|div|p\b|h[1-6]|style|!--|\?xml)", re.IGNORECASE
)


def open_source(file: IO[bytes], allowance: Allowance, encoding: str | None) -> Source:
    return _Opener(allowance).open(file, encoding)


class _Opener:
    """Opens a file and whatever is attached to it, within one set of bounds."""

    def __init__(self, allowance: Allowance) -> None:
        self._allowance, self._budget = allowance, pages.Budget()

    def open(self, file: IO[bytes], encoding: str | None, in_mail: bool = False) -> Source:
        file.seek(0)
        start = file.read(4096)
        if not in_mail and (message := mail.read_mail(file, start)):
            return Source(message.media_type, list(self._parts_of(message)))
        if start.startswith((_ZIP, _COMPOUND)):
            from app.intake.sources import workbooks  # here, since it is slow to load

            is_xlsx = start.startswith(_ZIP)
            return workbooks.open_xlsx(file, self._allowance) if is_xlsx else workbooks.open_xls(file)
        if b"%PDF-" in start[:1024]:
            return _single("application/pdf", partial(pages.read_pdf, file, self._budget))
        if media_type := _matching(_PICTURES, start):
            return _single(media_type, partial(pages.read_picture, file, self._budget))
        if cause := _matching(_NOT_READ, start):
            raise unsupported(cause)
        text = TextFile(file, encoding)
        if text.is_json() and not in_mail:
            return Source("application/x-ndjson", json_items=text.json_items())
        if exported.is_export(text.start()) and not in_mail:
            return Source("text/csv", json_items=exported.reports_in(text.lines()))
        if _HTML.match(text.start()):
            return replace(_single("text/html", lambda: html_content(text.whole())), warnings=text.warnings)
        return replace(_single("text/plain", text.content), warnings=text.warnings)

    def _parts_of(self, message: mail.Mail) -> Iterator[Part]:
        for attachment in message.attachments:
            is_picture = _matching(_PICTURES, attachment.content) or attachment.is_inline
            try:
                source = self.open(_on_disk(attachment.content), None, in_mail=True)
            except Problem as problem:
                yield Part(attachment.name, "logo" if is_picture else "attachment", partial(_refuse, problem))
                continue
            for part in source.parts:
                name = f"{attachment.name}: {part.name}" if part.name else attachment.name
                load = partial(_with_warnings, part, source)
                if not is_picture:
                    yield Part(name, "attachment", load, part.is_hidden)
                else:
                    yield Part(name, "logo" if attachment.is_small else "picture", load)
        for name, body in message.bodies.items():
            if body.is_html:
                yield Part(name, "body", partial(html_content, body.text))
            elif body.text.strip():
                yield Part(name, "body", TextFile(_on_disk(body.text.encode(errors="replace")), None).content)


def _single(media_type: str, load: Callable[[], Content]) -> Source:
    return Source(media_type, [Part("", "file", load)])


def _matching(signatures: dict[bytes, str], start: bytes) -> str | None:
    return next((meaning for signature, meaning in signatures.items() if re.match(signature, start)), None)


def _on_disk(content: bytes) -> IO[bytes]:
    file = TemporaryFile()  # noqa: SIM115 (closed with the part that holds it)
    file.write(content)
    file.flush()
    return file


def _refuse(problem: Problem) -> Content:
    raise problem


def _with_warnings(part: Part, source: Source) -> Content:
    return replace(part.content, warnings=source.warnings)
