"""Taking a message out of its S/MIME wrapping (RFC 5652). The signature is not checked."""

from app.platform.problems import Problem

__all__ = ["signed_content"]

_SIGNED_DATA = bytes.fromhex("06092a864886f70d010702")
_CONSTRUCTED, _OCTETS, _WRAPPED = 0x20, 0x04, 0xA0
_DEPTH_OF_CONTENT = 4


def signed_content(data: bytes) -> bytes:
    """The octets inside the first element tagged [0] at the content's depth. They may come in pieces."""
    if _SIGNED_DATA not in data[:20]:
        detail = "The e-mail is encrypted with S/MIME. Open it in your mail program, and send its attachment."
        raise Problem(422, "locked_file", detail)
    ends: list[int | None] = []  # of the open elements; None for one that two zero bytes end
    content, at, is_inside = bytearray(), 0, False
    while not is_inside or len(ends) > _DEPTH_OF_CONTENT:
        tag, length = data[at : at + 2]
        extra = length & 0x7F if length & 0x80 else 0
        size, at = int.from_bytes(data[at + 2 : at + 2 + extra]) if length & 0x80 else length, at + 2 + extra
        is_inside = is_inside or (tag == _WRAPPED and len(ends) == _DEPTH_OF_CONTENT)
        if tag & _CONSTRUCTED:
            ends.append(None if length == 0x80 else at + size)
        else:
            content += data[at : at + size] if is_inside and tag == _OCTETS else b""
            at += size
        while ends and (ends[-1] == at or tag == 0):
            tag = _OCTETS  # two zero bytes end only one element
            ends.pop()
    return bytes(content)
