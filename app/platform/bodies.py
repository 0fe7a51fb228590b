"""Reading request bodies: bounded in size, and with every number's digits intact."""

import json
import zlib
from collections.abc import AsyncIterator
from decimal import Decimal, InvalidOperation
from typing import Any

from fastapi import Request
from starlette.requests import ClientDisconnect

from app.platform.problems import Problem, invalid, quoted

MIB = 1024 * 1024
MAX_JSON_BYTES = MIB
MOST_NESTING = 32
_GZIP = b"\x1f\x8b"
_OTHER_CODINGS = ("br", "compress", "deflate", "zstd")


async def bounded_chunks(request: Request, most: int) -> AsyncIterator[bytes]:
    """The whole body, unpacked. It is refused as soon as it is known to be over `most` bytes."""
    coding = request.headers.get("content-encoding", "").strip().lower()
    if coding in _OTHER_CODINGS:
        detail = f"The body is compressed with {coding}. Send it as it is, or with gzip."
        raise Problem(415, "unsupported_encoding", detail, headers={"Accept-Encoding": "gzip"})
    chunks = _as_sent(request, most)
    async for chunk in _unpacked(chunks, most) if coding in ("gzip", "x-gzip") else chunks:
        yield chunk


async def _as_sent(request: Request, most: int) -> AsyncIterator[bytes]:
    length = request.headers.get("content-length", "")
    declared, size = int(length) if length.isdecimal() else 0, 0
    if declared > most:
        raise _too_large(most)
    try:
        async for chunk in request.stream():
            size += len(chunk)
            if size > most:
                raise _too_large(most)
            yield chunk
    except ClientDisconnect:
        raise Problem(400, "incomplete_body", "The connection closed before the body ended.") from None
    # The second is a chunked body that a server other than `fuelverdict serve` dropped.
    if size < declared or (
        not size and "upgrade" in request.headers and "transfer-encoding" in request.headers
    ):
        detail = "The body that the request declares did not arrive. Send it again, with no `Upgrade` header."
        raise Problem(400, "incomplete_body", detail)


async def _unpacked(chunks: AsyncIterator[bytes], most: int) -> AsyncIterator[bytes]:
    """A body that a proxy has unpacked already passes as it is."""
    gzip, size, is_packed = zlib.decompressobj(wbits=31), 0, None
    async for chunk in chunks:
        if chunk and is_packed is None:
            is_packed = chunk[0] == _GZIP[0]
        if not is_packed:
            yield chunk
        while is_packed and chunk:
            gzip = zlib.decompressobj(wbits=31) if gzip.eof else gzip
            try:
                plain = gzip.decompress(chunk, MIB)
            except zlib.error:
                raise Problem(400, "malformed_gzip", "The body's gzip is damaged.") from None
            chunk, size = gzip.unused_data if gzip.eof else gzip.unconsumed_tail, size + len(plain)
            if size > most:
                raise _too_large(most)
            yield plain
    if is_packed and not gzip.eof:
        raise Problem(400, "malformed_gzip", "The body's gzip is cut short.")


def _too_large(most: int) -> Problem:
    return Problem(413, "body_too_large", f"The body is over the limit of {most // MIB} MiB.")


def parse_json(body: bytes | str) -> Any:
    """JSON with numbers as Decimal. NaN gets through as one, for the field that holds it to refuse."""
    try:
        text = body if isinstance(body, str) else body.decode(json.detect_encoding(body))
        parsed = _decode(text)
        if text.count("[") + text.count("{") > MOST_NESTING:
            _check_nesting(parsed)
        return parsed
    except json.JSONDecodeError as error:
        cause = f"{error.msg} at line {error.lineno}, column {error.colno}"
    except UnicodeDecodeError:
        is_packed = body[:2] == _GZIP
        cause = "it is gzip, sent without `Content-Encoding: gzip`" if is_packed else "it is not UTF-8 text"
    except RecursionError:
        cause = f"it is nested over {MOST_NESTING} deep"
    except (ValueError, InvalidOperation):
        cause = "a number in it has too many digits"
    raise Problem(400, "malformed_json", f"The JSON cannot be read: {cause}.")


def _check_nesting(parsed: Any) -> None:
    level = [parsed] if isinstance(parsed, dict | list) else []
    for _ in range(MOST_NESTING):
        inner = (each.values() if isinstance(each, dict) else each for each in level)
        level = [item for items in inner for item in items if isinstance(item, dict | list)]
    if level:
        raise RecursionError


def _decimal(text: str) -> Decimal:
    """A huge exponent is short to write, and would take minutes to turn into an integer."""
    number = Decimal(text)
    if abs(number.adjusted()) > 400:
        raise ValueError(text)
    return number


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        seen: set[str] = set()
        for name, _ in pairs:
            if name in seen:
                raise invalid("duplicate_field", "", f"The field {quoted(name)} stands twice in one object.")
            seen.add(name)
    return fields


_decode = json.JSONDecoder(
    parse_float=_decimal, parse_constant=Decimal, object_pairs_hook=_without_repeats
).decode
