"""Answers that are files."""

import codecs
import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from mimetypes import guess_extension
from tempfile import TemporaryFile
from typing import Annotated, Any, Literal
from unicodedata import combining, normalize

from fastapi import Query, Response
from fastapi.responses import StreamingResponse

from app.files.documents import Document
from app.files.pdf import pdf_of
from app.files.plain import text_of
from app.files.sheets import Sheet, csv_lines, write_xlsx

MEDIA_TYPES = {
    "csv": "text/csv",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "pdf": "application/pdf",
    "svg": "image/svg+xml",
    "text": "text/plain",
    "json": "application/json",
    "ndjson": "application/x-ndjson",
    "zip": "application/zip",
    "bytes": "application/octet-stream",  # which client generators know, where they do not know PDF
}
_SUFFIXES = {media_type: name for name, media_type in MEDIA_TYPES.items()} | {
    "application/vnd.ms-outlook": "msg",
    "text/plain": "txt",
}
_FORM = Query(description="Another form of the same answer.")
SheetFormat = Annotated[Literal["json", "csv", "xlsx"], _FORM]
SheetOrPdfFormat = Annotated[Literal["json", "csv", "xlsx", "pdf"], _FORM]
AnyFormat = Annotated[Literal["json", "csv", "xlsx", "pdf", "svg"], _FORM]
PdfFormat = Annotated[Literal["json", "pdf"], _FORM]
LetterFormat = Annotated[Literal["json", "pdf", "text"], _FORM]
SvgFormat = Annotated[Literal["json", "svg"], _FORM]
_LINES_AT_A_TIME = 100


def offers(*formats: str) -> dict[int | str, dict[str, Any]]:
    """The other forms that a route can answer in, for the OpenAPI document."""
    content = {MEDIA_TYPES[each]: {"schema": {"type": "string", "format": "binary"}} for each in formats}
    return {200: {"content": content}}


def sheet_download(
    sheet: Sheet, format: str, headers: Mapping[str, str] | None = None, about: str = ""
) -> Response:
    """`about` leads the file's name."""
    chunks = _csv_chunks(sheet) if format == "csv" else _xlsx_chunks(sheet)
    return StreamingResponse(
        chunks, 200, {**_attachment(f"{about} {sheet.title}", format), **(headers or {})}, MEDIA_TYPES[format]
    )


def pdf_download(document: Document, about: str = "") -> Response:
    return Response(
        pdf_of(document),
        200,
        _attachment(f"{about} {document.title} {document.subtitle}", "pdf"),
        MEDIA_TYPES["pdf"],
    )


def letter_download(document: Document, format: str) -> Response:
    if format == "pdf":
        return pdf_download(document)
    name = _attachment(f"{document.title} {document.subtitle}", "txt", "inline")
    return Response(text_of(document), 200, name, MEDIA_TYPES["text"])


def original_download(content: bytes, name: str, media_type: str) -> Response:
    """A file that a user sent. It goes as plain bytes, so that no browser runs what is in it."""
    stem, _, suffix = name.rpartition(".")
    if not stem or not re.fullmatch("[A-Za-z0-9]{1,5}", suffix):
        stem, suffix = name, _SUFFIXES.get(media_type) or (guess_extension(media_type) or ".bin")[1:]
    return Response(content, 200, _attachment(stem, suffix.lower()), MEDIA_TYPES["bytes"])


def svg_response(svg: str, name: str = "") -> Response:
    headers = {"Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'"}
    return Response(
        svg, 200, headers | (_attachment(name, "svg", "inline") if name else {}), MEDIA_TYPES["svg"]
    )


def in_chunks(lines: Iterable[bytes]) -> Iterator[bytes]:
    """Each chunk is made in a thread, and other requests are served between and beside them."""
    rest = iter(lines)
    while chunk := b"".join(islice(rest, _LINES_AT_A_TIME)):
        yield chunk


def _attachment(title: str, format: str, shown_as: str = "attachment") -> dict[str, str]:
    unaccented = "".join(char for char in normalize("NFKD", title) if not combining(char))
    name = "-".join(re.findall(r"[a-z0-9]+", unaccented.lower()))[:80] or "fuelverdict"
    return {"Content-Disposition": f'{shown_as}; filename="{name}.{format}"'}


def _csv_chunks(sheet: Sheet) -> Iterator[bytes]:
    """Excel needs a byte-order mark to read UTF-8. A short table in plain ASCII is better off without."""
    chunks = in_chunks(line.encode() for line in csv_lines(sheet))
    start = list(islice(chunks, 2))
    yield (b"" if len(start) == 1 and start[0].isascii() else codecs.BOM_UTF8) + b"".join(start)
    yield from chunks


def _xlsx_chunks(sheet: Sheet) -> Iterator[bytes]:
    with TemporaryFile() as file:
        write_xlsx(sheet, file)
        file.seek(0)
        while chunk := file.read(1 << 18):
            yield chunk
