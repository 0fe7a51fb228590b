"""A request's body as a file on disk, within the caller's limits."""

import asyncio
import re
from collections.abc import AsyncIterator
from dataclasses import dataclass
from hashlib import sha256
from tempfile import TemporaryFile
from typing import IO, Annotated, Any, Literal

from fastapi import Depends, Request
from pydantic import Field
from python_multipart.exceptions import FormParserError
from starlette.datastructures import FormData, UploadFile
from starlette.formparsers import MultiPartException, MultiPartParser

from app.platform.bodies import MAX_JSON_BYTES, MIB, bounded_chunks
from app.platform.fields import Model, Prose, Text
from app.platform.problems import Problem, invalid, quoted

_READ_AT_ONCE = 12
"""Further slow files wait without a thread, so that a queue of PDFs and scans leaves threads for other requests."""
_MAY_BE_SLOW = re.compile(
    rb"(?s).{0,1024}%PDF-|\x89PNG|\xff\xd8|II\*|MM\x00|RIFF"
    rb"|PK\x03\x04(?!.{0,2000}(?:Content_Types|xl/|word/|_rels/|docProps/))|\xd0\xcf|[\w-]+:|From "
)
"""The start of a PDF, a picture, or an e-mail or a zip that may hold one."""


@dataclass(frozen=True)
class Allowance:
    size: int
    reports: int
    remedy: str

    @property
    def unpacked_size(self) -> int:
        return 4 * self.size

    def too_many(self) -> Problem:
        return Problem(
            413, "too_many_reports", f"The file has more than {self.reports:,} reports. {self.remedy}"
        )


WITH_KEY = Allowance(64 * MIB, 100_000, "Split it.")
WITHOUT_KEY = Allowance(8 * MIB, 1_000, f"Split it, or send a key, which allows {WITH_KEY.reports:,}.")


@dataclass(frozen=True)
class Upload:
    file: IO[bytes]
    digest: str
    allowance: Allowance
    name: str | None = None
    plan: str | None = None
    """The JSON that came with it in a form."""

    @property
    def fingerprint(self) -> str:
        """What tells this upload from any other, its plan included."""
        return self.digest + (self.plan or "")


class FileOptions(Model):
    """What settles an ambiguous file. Most files need none of it."""

    sheet: Text | None = Field(None, description="The sheet to read, if several hold a table.")
    encoding: Text | None = Field(None, description="Of a text file that is not Unicode, such as `cp1250`.")
    decimal: Literal["point", "comma"] | None = Field(
        None, description="The decimal mark, if `2,000` is unclear."
    )
    columns: Prose | None = Field(
        None,
        description="Headings to use in place of the file's, from the left, with commas. `-` skips a column.",
    )
    rename: Prose | None = Field(
        None, description="What the file's own headings and names mean: `Probe=Sample; Schwefel=Sulphur`."
    )
    mapping: Text | None = Field(
        None, description="With a key: the saved mapping to read by, or `none`. Found by itself if left out."
    )

    def new_names(self) -> dict[str, str]:
        """By the old name, in lower case."""
        names = {}
        for each in filter(str.strip, (self.rename or "").split(";")):
            old, _, new = (" ".join(part.split()) for part in each.rpartition("="))
            if not old or not new:
                raise invalid("invalid_value", "/query/rename", f"Write {quoted(each)} like `Probe=Sample`.")
            names[old.casefold()] = new
        return names


def takes_a_file(example: str) -> dict[str, Any]:
    """As a route's `openapi_extra`, gives it a file picker."""
    file = {"type": "string", "format": "binary"}
    plan = {"type": "string", "description": "As JSON: the plan from `/v1/file-readings`, corrected."}
    form = {"type": "object", "required": ["file"], "properties": {"file": file, "plan": plan}}
    content = {"application/octet-stream": {"schema": file}, "multipart/form-data": {"schema": form}}
    description = (
        "The file itself, or a form with `file` and `plan`: a PDF, a picture, an e-mail, a zip, Word, xlsx, xls, "
        f"CSV, HTML, text or NDJSON. `GET /v1/templates/{example}` gives one to try."
    )
    return {"requestBody": {"required": True, "description": description, "content": content}}


async def _received(request: Request) -> AsyncIterator[Upload]:
    allowance = WITH_KEY if request.scope.get("caller") else WITHOUT_KEY
    chunks, name, plan, form = bounded_chunks(request, allowance.size), None, None, FormData()
    try:
        if request.headers.get("content-type", "").lower().startswith("multipart/"):
            form = await _form(request, chunks)
            chunks, name, plan = _chunks_of(form["file"]), name_of(form["file"]), await _plan_in(form)
        with TemporaryFile() as file:
            digest = sha256()
            async for chunk in chunks:
                digest.update(chunk)
                file.write(chunk)
            if not file.tell():
                detail = "The file is empty. Send the file itself: curl --data-binary @FILE."
                raise invalid("empty_file", "", detail)
            file.flush()
            yield Upload(file, digest.hexdigest(), allowance, name, plan)
    finally:
        await form.close()


async def _form(request: Request, chunks: AsyncIterator[bytes]) -> FormData:
    stream = (chunk async for chunk in chunks)
    try:
        parser = MultiPartParser(
            request.headers, stream, max_files=4, max_fields=4, max_part_size=MAX_JSON_BYTES
        )
        form = await parser.parse()
    except (MultiPartException, FormParserError, LookupError, UnicodeError) as error:
        raise Problem(400, "malformed_form", f"The form cannot be read: {error}") from None
    names = [name for name, _ in form.multi_items()]
    if sorted(names) not in (["file"], ["file", "plan"]):
        await form.close()
        detail = f"A form has one `file` and, if you like, one `plan`. This has {quoted(', '.join(names))}."
        raise invalid("unknown_field" if "file" in names else "missing_field", "/file", detail)
    return form


async def _chunks_of(field: UploadFile | str) -> AsyncIterator[bytes]:
    """A field that is no file is pasted text."""
    if isinstance(field, str):
        yield field.encode(errors="replace")
    else:
        while chunk := await field.read(MIB):
            yield chunk


def name_of(field: UploadFile | str) -> str | None:
    path = "" if isinstance(field, str) else field.filename or ""
    return "".join(filter(str.isprintable, re.split(r"[/\\]", path)[-1]))[:200].strip() or None


async def _plan_in(form: FormData) -> str | None:
    text = b"".join([chunk async for chunk in _chunks_of(form.get("plan", ""))])
    if len(text) > MAX_JSON_BYTES:
        raise Problem(413, "body_too_large", "The plan is over the limit of 1 MiB.")
    return text.decode("utf-8-sig", errors="replace").strip() or None


async def _in_its_turn(
    request: Request, upload: Annotated[Upload, Depends(_received)]
) -> AsyncIterator[Upload]:
    upload.file.seek(0)
    if not _MAY_BE_SLOW.match(upload.file.read(2048).removeprefix(b"\xef\xbb\xbf")):
        yield upload
        return
    async with slow_files(request):
        yield upload


def slow_files(request: Request) -> asyncio.Semaphore:
    """The turns that this worker's slow files share."""
    state = request.app.state
    state.slow_files = turns = getattr(state, "slow_files", None) or asyncio.Semaphore(_READ_AT_ONCE)
    return turns


Uploaded = Annotated[Upload, Depends(_in_its_turn, scope="function")]
