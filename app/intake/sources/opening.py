"""Telling what a file is from its content, and opening it as that."""

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from tempfile import TemporaryFile
from typing import IO, Literal
from zipfile import ZipFile

from app.files.uploads import Allowance
from app.intake.sources import exported, formats, pages
from app.intake.sources.appearance import pixels_of
from app.intake.sources.archives import Attachment, Bounds, check_depth, members_of, refusing
from app.intake.sources.html_tables import html_content
from app.intake.sources.mail import Body, Mail, is_eml
from app.intake.sources.outlook import COMPOUND, PROPERTIES, root_of
from app.intake.sources.parts import Content, Part, Source, unsupported
from app.intake.sources.text import TextFile, cleaned
from app.platform.bodies import MIB
from app.platform.problems import Problem

__all__ = ["open_source"]

_PICTURES = {
    rb"\x89PNG": "image/png",
    rb"\xff\xd8\xff": "image/jpeg",
    rb"II\*\x00|MM\x00\*": "image/tiff",
    rb"(?s)RIFF....WEBP": "image/webp",
}
_EML, _MSG, _ZIP = "message/rfc822", "application/vnd.ms-outlook", "application/zip"
_DOCX = "application/vnd.openxmlformats-officedocument.wordprocessingml.document"
_HTML = re.compile(
    r"\s*<(!doctype html|html|table|head|body|meta|div|p\b|h[1-6]|style|!--|\?xml)", re.IGNORECASE
)
_LARGEST_LOGO = 30_000


def open_source(file: IO[bytes], allowance: Allowance, encoding: str | None) -> Source:
    return _Opener(allowance).open(file, encoding, 1)


class _Opener:
    """Opens a file and whatever is inside it, within one set of bounds."""

    def __init__(self, allowance: Allowance) -> None:
        self._bounds, self._budget = Bounds(allowance.unpacked_size), pages.Budget()

    def open(self, file: IO[bytes], encoding: str | None, depth: int, name: str = "") -> Source:
        file.seek(0)
        start = file.read(MIB)
        if is_eml(start, is_attached=depth > 1 and not name.lower().endswith(".eml")):
            return self._open_mail(_EML, start + file.read(), depth)
        if start.startswith(COMPOUND):
            return self._open_compound(start + file.read(), depth)
        if start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            return self._open_zip(file, depth)
        formats.refuse_by_start(start)
        if b"%PDF-" in start[:1024]:
            return _single("application/pdf", partial(pages.read_pdf, file, self._budget))
        for signature, media_type in _PICTURES.items():
            if re.match(signature, start):
                return _single(media_type, partial(pages.read_picture, file, self._budget))
        text = TextFile(file, encoding)
        if text.is_json() and depth == 1:
            return Source("application/x-ndjson", json_items=text.json_items())
        if exported.is_export(text.start()) and depth == 1:
            return Source("text/csv", json_items=exported.reports_in(text.lines()))
        if _HTML.match(text.start()):
            return replace(_single("text/html", lambda: html_content(text.whole())), warnings=text.warnings)
        return replace(_single("text/plain", text.content), warnings=text.warnings)

    def _open_compound(self, content: bytes, depth: int) -> Source:
        from app.intake.sources.xls import open_xls  # here, since it is slow to load

        names = [PROPERTIES] if PROPERTIES.encode("utf-16-le") in content else []
        with suppress(Exception):  # its own reader tells of the damage
            names = [entry.name for entry in root_of(content).kids]
        formats.refuse_by_names(names)
        return self._open_mail(_MSG, content, depth) if PROPERTIES in names else open_xls(content, names)

    def _open_zip(self, file: IO[bytes], depth: int) -> Source:
        from app.intake.sources import word, workbooks  # here, since they are slow to load

        with refusing(
            Problem(
                422, "unreadable_workbook", "The zip, workbook or Word file is damaged. Ask for it again."
            )
        ):
            archive = ZipFile(file)
        formats.refuse_by_names(names := archive.namelist())
        if "[Content_Types].xml" in names and any(name.startswith("word/") for name in names):
            return _single(_DOCX, word.open_docx(file, archive, self._bounds))
        if "[Content_Types].xml" in names:
            return workbooks.open_xlsx(file, archive, self._bounds)
        check_depth(depth)
        members = ((member, depth) for member in members_of(archive, self._bounds))
        if not (parts := list(self._parts_of(members, in_mail=False))):
            raise unsupported("The zip is empty.")
        return Source(_ZIP, parts)

    def _open_mail(self, media_type: str, content: bytes, depth: int) -> Source:
        mail = Mail(content, self._bounds, depth)
        parts = list(self._parts_of(mail.attachments, in_mail=True))
        for number, body in enumerate(mail.bodies or [Body("", False, False, depth)], start=1):
            name, is_own = (
                f"body {number}" if number > 1 else "body",
                body.depth == depth and not body.is_quoted,
            )
            parts.append(Part(name, "body" if is_own else "quoted", partial(_body_content, body)))
        return Source(media_type, parts)

    def _parts_of(self, attachments: Iterable[tuple[Attachment, int]], in_mail: bool) -> Iterator[Part]:
        names: set[str] = set()
        for number, (attachment, depth) in enumerate(attachments, start=1):
            name = cleaned(attachment.name.encode(errors="replace").decode())[:120] or "attachment"
            while name in names or (in_mail and name.startswith("body") and not name.endswith(")")):
                name = f"{name} ({number})"
            names.add(name)
            own_kind = _kind_of(attachment) if in_mail else "attachment"
            if own_kind == "logo":  # opened only if needed, since there may be many
                yield Part(name, "logo", partial(self._first_content, attachment, depth))
                continue
            source = self._opened(attachment, depth)
            if source.media_type not in (_EML, _MSG, _ZIP):
                self._bounds.count("attachments")
            for part in source.parts:
                kind = own_kind if part.kind in ("file", "sheet") else part.kind
                load = partial(_with_warnings, part, source) if source.warnings else part.load
                full_name = f"{name}: {part.name}" if part.name else name
                yield Part(full_name, "quoted" if in_mail and kind == "body" else kind, load, part.is_hidden)

    def _first_content(self, attachment: Attachment, depth: int) -> Content:
        return self._opened(attachment, depth).parts[0].content

    def _opened(self, attachment: Attachment, depth: int) -> Source:
        """Open an attachment. One that cannot be opened is a part that raises the cause."""
        if isinstance(attachment.content, Problem):
            return _single("", partial(_refuse, attachment.content))
        try:
            return self.open(_on_disk(attachment.content), None, depth + 1, attachment.name)
        except Problem as problem:
            if problem.status == 413 and problem.code != "workbook_too_large":
                raise
            return _single("", partial(_refuse, problem))


def _kind_of(attachment: Attachment) -> Literal["attachment", "picture", "logo"]:
    """Tell a logo from a picture that may be a report, by its size in pixels and in bytes."""
    if isinstance(attachment.content, Problem):
        return "attachment"
    is_light = len(attachment.content) <= _LARGEST_LOGO
    if size := pixels_of(attachment.content):
        return "logo" if max(size) < 300 or min(size) < (200 if is_light else 80) else "picture"
    return ("logo" if is_light else "picture") if attachment.is_picture else "attachment"


def _body_content(body: Body) -> Content:
    if isinstance(body.text, Problem):
        raise body.text
    if body.is_html:
        return html_content(body.text)
    return TextFile(_on_disk(body.text.encode(errors="replace")), None).content()


def _single(media_type: str, load: Callable[[], Content]) -> Source:
    return Source(media_type, [Part("", "file", load)])


def _on_disk(content: bytes) -> IO[bytes]:
    file = TemporaryFile()  # noqa: SIM115 (closed with the part that holds it)
    file.write(content)
    file.flush()
    return file


def _refuse(problem: Problem) -> Content:
    raise problem


def _with_warnings(part: Part, source: Source) -> Content:
    return replace(part.content, warnings=source.warnings)
