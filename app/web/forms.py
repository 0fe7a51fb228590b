"""Reading what a form sent, and showing it again with its refusals."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any
from urllib.parse import parse_qsl

from fastapi import Request
from pydantic import BaseModel
from python_multipart.exceptions import FormParserError
from starlette.formparsers import MultiPartException, MultiPartParser

from app.files.uploads import name_of
from app.platform.bodies import bounded_chunks
from app.platform.problems import Fault, Problem

__all__ = ["ChosenFile", "Form", "nested", "received"]

_MOST_FIELDS = 3000


@dataclass(frozen=True)
class ChosenFile:
    name: str | None
    content: bytes


async def received(request: Request, most: int) -> tuple[dict[str, str], ChosenFile | None]:
    """A form's fields, and its file if one was chosen."""
    chunks, file = (chunk async for chunk in bounded_chunks(request, most)), None
    try:
        if request.headers.get("content-type", "").lower().startswith("multipart/"):
            parser = MultiPartParser(
                request.headers, chunks, max_files=1, max_fields=_MOST_FIELDS, max_part_size=most
            )
            form = await parser.parse()
            pairs = [(name, value) for name, value in form.multi_items() if isinstance(value, str)]
            for each in form.values():
                if not isinstance(each, str) and each.filename:
                    file = ChosenFile(name_of(each), await each.read())
            await form.close()
        else:
            body = b"".join([chunk async for chunk in chunks]).decode(errors="replace")
            pairs = parse_qsl(body, keep_blank_values=True, max_num_fields=_MOST_FIELDS)
    except (MultiPartException, FormParserError, LookupError, ValueError):
        raise Problem(
            400, "malformed_form", "The form did not arrive whole. Go back, and send it again."
        ) from None
    return {
        name: value.replace("\r\n", "\n").encode(errors="replace").decode() for name, value in pairs
    }, file


def nested(fields: Mapping[str, str], model: type[BaseModel], clears: bool = False) -> dict[str, Any]:
    """The model's fields as a request's body: `delivery.tonnes` goes into `delivery`.

    An empty field is left out; with `clears`, it is null.
    """
    body: dict[str, Any] = {}
    for name, text in fields.items():
        outer, _, inner = name.partition(".")
        if outer in model.model_fields and (text.strip() or clears):
            if not inner:
                body[outer] = text.strip() or None
            elif isinstance(body.setdefault(outer, {}), dict):
                body[outer][inner] = text.strip() or None
    return body


@dataclass(frozen=True)
class Form:
    """One form of a page. Only the one that was sent has anything `typed`."""

    name: str
    typed: Mapping[str, str]
    faults: Sequence[Fault]

    def id(self, field: str) -> str:
        return re.sub(r"\W+", "-", f"{self.name}-{field}")

    def value(self, field: str, stored: object = None) -> str:
        return self.typed.get(field, "" if stored is None else str(stored))

    def fault(self, field: str) -> Fault | None:
        """One that points at the field, or at an item of it."""
        here = re.compile(rf"(/query)?/{re.escape(field.replace('.', '/'))}(/[0-9]+)?")
        return next((each for each in self.faults if here.fullmatch(each.pointer)), None)
