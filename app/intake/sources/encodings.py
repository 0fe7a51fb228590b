"""Telling which encoding a text file was saved in."""

import codecs
import re
from typing import IO

from app.engine.notes import Caveat
from app.platform.problems import invalid, quoted

__all__ = ["decoded", "encoding_of"]

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = "cp1252"
_CODE_PAGES = ("cp949", "gbk", "cp932", "cp950", _WESTERN, "cp850", "mac-roman")
"""Each writes a degree sign in its own way. Windows' other one-byte pages write it as the Western one does."""
_DEGREES = re.compile(r"(?<![^\W\d_])(?:° ?[CF]|℃)(?![^\W\d_])")
_LIKELY = re.compile("[\u00a0-\u017f\u0370-\u04ff\u2010-\u22ff\u3040-\u9fff\uac00-\ud7af]")
_LOOKED_AT = 1 << 16
_KNOWN = re.compile(r"utf-(8|16|32)|cp[0-9]|iso8859|iso2022|mac-|koi8|gb|big5|shift_jis|euc_|ascii|tis")
_WIDER = {
    "iso8859-1": "",
    "ascii": "",
    _WESTERN: "",
    "iso8859-9": "cp1254",
    "tis-620": "cp874",
    "big5": "cp950",
}
_WIDER |= {"gb2312": "gb18030", "gbk": "gb18030", "euc_kr": "cp949", "shift_jis": "cp932"}
"""What mail programs mean by a name. For the Western ones, that is UTF-8 or else Windows-1252."""
_ALIASES = {f"cp{28590 + n}": f"iso8859-{n}" for n in range(1, 16)} | {"cp1200": "utf-16-le", "x-gbk": "gbk"}
_ALIASES |= {
    "cp20866": "koi8-r",
    "cp21866": "koi8-u",
    "cp51932": "euc_jp",
    "cp51949": "euc_kr",
    "cp54936": "gbk",
}
_ALIASES |= {"cp50220": "iso2022_jp", "cp50221": "iso2022_jp", "windows-874": "cp874", "windows-31j": "cp932"}


def decoded(content: bytes, charset: str | None) -> str:
    """An e-mail's text, whatever its bytes. One that has no meaning shows as \ufffd."""
    name = _codec(_ALIASES.get(charset or "", charset or ""))
    try:
        return content.decode(wider, "replace") if (wider := _WIDER.get(name, name)) else content.decode()
    except UnicodeError:
        return content.decode(_WESTERN, "replace")


def _codec(encoding: str) -> str:
    """Python's name for an encoding of text. Empty for anything else."""
    try:
        name = codecs.lookup(encoding).name
    except (LookupError, ValueError):
        return ""
    return name if _KNOWN.match(name) else ""


def encoding_of(file: IO[bytes], named: str | None) -> tuple[str, list[Caveat]]:
    """What the file marks, then what the caller names, then UTF-8. Only then a code page, with a warning."""
    file.seek(0)
    start = file.read(_LOOKED_AT)
    stated = _marked(start) or named
    if _decodes(file, stated or "utf-8"):
        return stated or "utf-8", []
    if stated in (None, "utf-8", "utf-8-sig") and (strays := _stray_bytes(file, stated is not None)):
        detail = f"The file is UTF-8 but for {strays} stray byte{'s' * (strays > 1)}, shown as \ufffd."
        return stated or "utf-8", [Caveat("encoding_assumed", detail)]
    by_degrees = [page for page in _CODE_PAGES if _DEGREES.search(start.decode(page, errors="replace"))]
    for page in () if stated else (*by_degrees, _WESTERN):
        if _decodes(file, page):
            detail = (
                f"The file is not Unicode, and was read as `{page}`. If names look wrong, give `encoding`."
            )
            return page, [Caveat("encoding_assumed", detail)]
    detail = "The file is not text in an encoding that we can tell. Save it as UTF-8, or name its `encoding`."
    raise invalid("unknown_encoding", "/query/encoding", detail)


def _stray_bytes(file: IO[bytes], is_stated: bool) -> int:
    """How many bytes are no UTF-8, in a file that plainly is. 0 for any other file.

    Another encoding's bytes seldom happen to make a character that a report would have.
    """
    decoder, strays, sound = codecs.getincrementaldecoder("utf-8")("replace"), 0, 0
    file.seek(0)
    while True:
        chunk = file.read(1 << 20)
        text = decoder.decode(chunk, final=not chunk)
        strays, sound = strays + text.count("\ufffd"), sound + len(_LIKELY.findall(text))
        if not chunk:
            return strays if strays <= sound + is_stated else 0


def _marked(start: bytes) -> str | None:
    """By its byte-order mark, or by the zero bytes of UTF-16."""
    marked = next((name for mark, name in _MARKS if start.startswith(mark)), None)
    if marked is None and start.count(0) > len(start) // 4:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    return marked


def _decodes(file: IO[bytes], encoding: str) -> bool:
    if not _codec(encoding):
        raise invalid(
            "unknown_encoding", "/query/encoding", f"{quoted(encoding)} is not an encoding. Try `cp1250`."
        )
    decoder = codecs.getincrementaldecoder(encoding)()
    file.seek(0)
    try:
        while chunk := file.read(1 << 20):
            decoder.decode(chunk)
        decoder.decode(b"", final=True)
    except UnicodeError:
        return False
    return True
