"""An e-mail's bodies and attachments, from .eml or Outlook's .msg. Nothing that it links to is fetched."""

import html
import re
from base64 import b64decode
from collections.abc import Callable
from email import policy
from email.message import Message
from email.parser import BytesParser
from functools import partial
from typing import NamedTuple

from app.intake.sources.archives import Attachment, Bounds, check_depth, refusing
from app.intake.sources.encodings import decoded
from app.intake.sources.outlook import COMPOUND, Item, root_of
from app.intake.sources.replies import messages_in
from app.intake.sources.signatures import signed_content
from app.intake.sources.text import cleaned
from app.platform.problems import Problem

__all__ = ["Body", "Mail", "is_eml"]

_MOST_BODIES, _MOST_BOUNDARIES, _MOST_MULTIPARTS, _MOST_LINES = 40, 10_000, 20, 1_000_000
_HEADER = re.compile(rb"(?m)^([\w-]+):")
_ONLY_IN_A_FILE = {b"mime-version", b"message-id", b"received", b"content-type", b"return-path"}
_BOM = b"\xef\xbb\xbf"
_NO_ATTACHMENT = ("signature", "/calendar", "/ics", "vcard", "/directory", ".ics", ".vcf", ".p7s")
"""How the type or the name ends, of a part that holds no document."""
_DAMAGED = Problem(422, "unreadable_mail", "The e-mail is damaged. Send its attachment.")
_ONLY_RTF = "The text of the e-mail is in Outlook's RTF only. Save the e-mail as HTML or as a PDF."
_LINKED = "It is a link or an embedded object, and not a file. Send the file itself."


class Body(NamedTuple):
    text: str | Problem
    is_html: bool
    is_quoted: bool
    depth: int


def is_eml(start: bytes, is_attached: bool) -> bool:
    """Whether a file begins with an e-mail's headers. An attached one needs some that no person types."""
    head = re.split(rb"\r?\n\r?\n", start.removeprefix(_BOM), maxsplit=1)[0]
    if not _HEADER.match(head) and not head.startswith(b"From "):
        return False
    names = {name.lower() for name in _HEADER.findall(head)}
    is_addressed = {b"from", b"subject"} <= names and not is_attached
    return is_addressed or len(names & _ONLY_IN_A_FILE) > 1 or b"mime-version" in names


class Mail:
    """An e-mail, with the bodies and attachments of those attached to it. Each has its depth of nesting."""

    def __init__(self, content: bytes, bounds: Bounds, depth: int) -> None:
        self.bodies: list[Body] = []
        self.attachments: list[tuple[Attachment, int]] = []
        self._bounds = bounds
        with refusing(_DAMAGED):
            self._take_message(content, depth)
        self.bodies.sort(key=lambda body: (body.depth, body.is_quoted))

    def _take_message(self, content: bytes, depth: int, subject: str = "") -> None:
        if content.startswith(COMPOUND):
            return self._take_item(Item(root_of(content), self._bounds), depth)
        if content.count(b"\n--") > _MOST_BOUNDARIES or content.count(b"\n") > _MOST_LINES:
            raise Problem(
                413, "too_many_attachments", "The e-mail has too many parts. Send the report by itself."
            )
        if len(re.findall(rb"(?i)content-type:\s*(?:multipart|message)/", content)) > _MOST_MULTIPARTS:
            raise Problem(
                413, "nested_too_deeply", "The e-mail is nested too deeply. Send the report by itself."
            )
        message = BytesParser(policy=policy.default).parsebytes(content.removeprefix(_BOM))
        return self._take_mime(message, str(message["subject"] or subject), depth)

    def _take_mime(self, part: Message, subject: str, depth: int) -> None:
        check_depth(depth)
        self._bounds.count("parts")
        kind, name = part.get_content_type(), part.get_filename() or ""
        children = (
            [child for child in part.get_payload() if isinstance(child, Message)]
            if part.is_multipart()
            else []
        )
        if kind == "multipart/encrypted":
            raise Problem(422, "locked_file", "The e-mail is encrypted with PGP. Send its attachment.")
        if kind == "message/rfc822" and str(part["content-transfer-encoding"]).lower() == "base64":
            self._take_file(f"{name}.eml", kind, b64decode(str(children[0].get_payload())), subject, depth)
        elif kind == "message/rfc822":
            inner_subject = str(children[0]["subject"] or "")
            self._take_inner(name, partial(self._take_mime, children[0], inner_subject, depth + 1), depth)
        elif children:
            children = [child for child in children if not child.get_content_type().endswith(_NO_ATTACHMENT)]
            # The last of several alternatives is the richest.
            for child in children[-1:] if kind == "multipart/alternative" else children:
                self._take_mime(child, subject, depth)
        elif isinstance(content := part.get_payload(decode=True), bytes):
            is_attached = part.get_content_disposition() == "attachment"
            if (
                kind in ("text/plain", "text/html")
                and not (is_attached or name)
                and len(self.bodies) < _MOST_BODIES
            ):
                self._add_body(
                    subject, decoded(content, part.get_content_charset()), kind == "text/html", depth
                )
            else:
                self._take_file(name, kind, content, subject, depth)

    def _take_item(self, item: Item, depth: int) -> None:
        check_depth(depth)
        subject, markup, text = item.text("0037"), item.html(), item.text("1000")
        if "smime" in item.text("001A").lower():
            pass  # its text is in its attachment
        elif not markup and not text.strip() and item.binary("1009"):
            self.bodies.append(Body(Problem(415, "unsupported_file", _ONLY_RTF), False, False, depth))
        elif markup or text:
            self._add_body(subject, markup or text, bool(markup), depth)
        for attached in item.attachments():
            self._bounds.count("parts")
            name = attached.text("3707") or attached.text("3704") or attached.text("3001")
            if inner := attached.inner_message():
                self._take_inner(name, partial(self._take_item, inner, depth + 1), depth)
            elif content := attached.binary("3701"):
                self._take_file(name, attached.text("370E").lower(), content, subject, depth)
            else:
                self.attachments.append((Attachment(name, Problem(415, "unsupported_file", _LINKED)), depth))

    def _take_inner(self, name: str, take: Callable[[], None], depth: int) -> None:
        """Take an attached e-mail. One that cannot be opened is kept with the cause, and loses nothing else."""
        try:
            with refusing(_DAMAGED):
                take()
        except Problem as problem:
            if problem.status == 413:
                raise
            self.attachments.append((Attachment(name, problem), depth))

    def _take_file(self, name: str, kind: str, content: bytes, subject: str, depth: int) -> None:
        lower = name.lower()
        if lower.endswith((".eml", ".msg")):
            self._take_inner(name, partial(self._take_message, content, depth + 1), depth)
        elif lower.endswith(".p7m") or kind.endswith(("pkcs7-mime", "multipart/signed")):
            take = partial(self._take_signed, name, content, subject, depth)
            self._take_inner(name, take, depth) if self.bodies or self.attachments else take()
        elif content and not kind.endswith(_NO_ATTACHMENT) and not lower.endswith(_NO_ATTACHMENT):
            self.attachments.append((Attachment(name, content, kind.startswith("image/")), depth))

    def _take_signed(self, name: str, content: bytes, subject: str, depth: int) -> None:
        self._bounds.unpack(len(content))
        content = content if _HEADER.match(content) else signed_content(content)
        if _HEADER.match(content):
            self._take_message(content, depth, subject)
        else:
            self.attachments.append((Attachment(name, content), depth))

    def _add_body(self, subject: str, text: str, is_html: bool, depth: int) -> None:
        """Add a reply and each e-mail that it quotes. The subject often names the grade, and heads them all."""
        subject = cleaned(subject)[:300]
        heading = f"<p>{html.escape(subject)}</p>" if is_html else f"{subject}\n\n"
        styles = text[text.find("<style") : text.find("</head>")] if is_html and "</head>" in text else ""
        for number, message in enumerate(messages_in(text.rstrip("\0").replace("\0", "\ufffd"), is_html)):
            self.bodies.append(
                Body(heading + (styles if number else "") + message, is_html, number > 0, depth)
            )
