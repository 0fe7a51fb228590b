"""A request's body as a file on disk, within the caller's limits."""

from collections.abc import AsyncIterator
from dataclasses import dataclass
from hashlib import sha256
from tempfile import TemporaryFile
from typing import IO, Annotated, Any, Literal

from fastapi import Depends, Request
from pydantic import Field

from app.platform.bodies import MIB, bounded_chunks
from app.platform.fields import Model, Prose, Text
from app.platform.problems import Problem, invalid, quoted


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
    content = {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}}
    description = (
        f"The file itself: CSV, TSV, xlsx, xls or NDJSON. `GET /v1/templates/{example}` gives one to try."
    )
    return {"requestBody": {"required": True, "description": description, "content": content}}


async def _upload(request: Request) -> AsyncIterator[Upload]:
    allowance = WITH_KEY if request.scope.get("caller") else WITHOUT_KEY
    if request.headers.get("content-type", "").startswith("multipart/"):
        raise Problem(
            415, "unsupported_file", "Send the file itself as the body, not a form: curl --data-binary @FILE."
        )
    with TemporaryFile() as file:
        digest = sha256()
        async for chunk in bounded_chunks(request, allowance.size):
            digest.update(chunk)
            file.write(chunk)
        if not file.tell():
            raise invalid(
                "empty_file", "", "The body is empty. Send the file itself: curl --data-binary @FILE."
            )
        file.flush()
        yield Upload(file, digest.hexdigest(), allowance)


Uploaded = Annotated[Upload, Depends(_upload)]
