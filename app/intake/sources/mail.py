"""An e-mail's bodies and attachments, from .eml or Outlook's .msg. Nothing that it links to is fetched."""

import html
import re
from dataclasses import dataclass, field
from email import policy
from email.message import Message
from email.parser import BytesParser
from typing import IO

from app.intake.sources.text import cleaned
from app.platform.problems import Problem

__all__ = ["MOST_ATTACHMENTS", "MOST_NESTING", "Mail", "read_mail"]

MOST_ATTACHMENTS = 20
MOST_NESTING = 3
"""How many e-mails may stand one inside another."""
_MOST_MIME_PARTS, _MOST_MIME_DEPTH, _MOST_LINES = 200, 20, 1_000_000
_LARGEST_LOGO = 30_000
"""Bytes. A smaller picture is read only if nothing else holds a report."""
_HEADER = re.compile(rb"(?m)^([\w-]+):")
_ONLY_IN_A_FILE = {b"mime-version", b"message-id", b"received", b"content-type", b"return-path"}
_MSG_STREAM = "__properties_version1.0"
_QUOTE = re.compile(
    r"(?mi)^(?:On .{5,200} wrote:\s*$|-+ ?(?:Original|Forwarded) message|From: .*\n(?:Sent|Date): )"
)
_QUOTE_IN_HTML = re.compile(r"(?i)<blockquote|<div[^>]{0,200}(?:divRplyFwdMsg|gmail_quote)")
_QUOTE_MARKS = re.compile(r"(?m)^(?:> ?)+(?![0-9])")


@dataclass(frozen=True)
class Attachment:
    name: str
    content: bytes
    is_inline: bool

    @property
    def is_small(self) -> bool:
        return len(self.content) <= _LARGEST_LOGO


@dataclass(frozen=True)
class Body:
    text: str
    is_html: bool


@dataclass
class Mail:
    media_type: str
    bodies: dict[str, Body] = field(default_factory=dict)
    attachments: list[Attachment] = field(default_factory=list)

    def add_body(self, subject: str, text: str, is_html: bool) -> None:
        """A reply and the e-mail that it quotes are two bodies. The subject often names the grade, and heads both."""
        subject, quote = cleaned(subject)[:300], (_QUOTE_IN_HTML if is_html else _QUOTE).search(text)
        for piece in (text[: quote.start()], text[quote.start() :]) if quote else (text,):
            name = f"body {len(self.bodies) + 1}" if self.bodies else "body"
            plain = f"{subject}\n\n{_QUOTE_MARKS.sub('', piece)}".replace("\0", "")
            self.bodies[name] = Body(f"<p>{html.escape(subject)}</p>{piece}" if is_html else plain, is_html)

    def attach(self, name: str | None, content: bytes, is_inline: bool = False) -> None:
        if len(self.attachments) >= MOST_ATTACHMENTS:
            detail = f"The e-mail has over {MOST_ATTACHMENTS} attachments. Send the report by itself."
            raise Problem(413, "too_many_attachments", detail)
        name = cleaned((name or "").encode(errors="replace").decode())[:120] or "attachment"
        if name.startswith("body") or any(each.name == name for each in self.attachments):
            name = f"{name} ({len(self.attachments) + 1})"
        self.attachments.append(Attachment(name, content, is_inline))


def read_mail(file: IO[bytes], start: bytes) -> Mail | None:
    """The e-mail that a file holds, or None if it is something else."""
    is_msg = _is_msg(file, start)
    if not is_msg and not _is_eml(start):
        return None
    mail = Mail("application/vnd.ms-outlook" if is_msg else "message/rfc822")
    file.seek(0)
    try:
        _take_message(mail, file.read(), 1)
    except Problem:
        raise
    except RecursionError:
        raise _too_deep() from None
    except Exception:  # the parsers raise all manner of things on a damaged file
        raise Problem(422, "unreadable_mail", "The e-mail is damaged. Send its attachment.") from None
    return mail


def _is_eml(start: bytes) -> bool:
    """It begins with headers, and has one that no person types."""
    head = re.split(rb"\r?\n\r?\n", start.removeprefix(b"\xef\xbb\xbf"), maxsplit=1)[0]
    names = {name.lower() for name in _HEADER.findall(head)}
    is_addressed = {b"from", b"subject"} <= names
    begins_so = _HEADER.match(head) or head.startswith(b"From ")
    return bool(begins_so) and (is_addressed or len(names & _ONLY_IN_A_FILE) > 1 or b"mime-version" in names)


def _is_msg(file: IO[bytes], start: bytes) -> bool:
    if not start.startswith(b"\xd0\xcf\x11\xe0"):
        return False
    file.seek(0)
    content = file.read()
    return _MSG_STREAM.encode("utf-16-le") in content


def _too_deep() -> Problem:
    detail = f"The e-mail is nested too deeply: at most {MOST_NESTING} may stand one inside another."
    return Problem(413, "nested_too_deeply", f"{detail} Send the report by itself.")


def _take_message(mail: Mail, content: bytes, depth: int) -> None:
    if depth > MOST_NESTING:
        raise _too_deep()
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        return _take_msg(mail, content, depth)
    if content.count(b"\n--") > _MOST_MIME_PARTS * 50 or content.count(b"\n") > _MOST_LINES:
        raise Problem(
            413, "too_many_attachments", "The e-mail has too many parts. Send the report by itself."
        )
    if len(re.findall(rb"(?i)content-type:\s*(?:multipart|message)/", content)) > _MOST_MIME_DEPTH:
        raise _too_deep()
    message = BytesParser(policy=policy.default).parsebytes(content.removeprefix(b"\xef\xbb\xbf"))
    return _take_mime(mail, message, str(message["subject"] or ""), depth)


def _take_mime(mail: Mail, part: Message, subject: str, depth: int) -> None:
    kind, inner = part.get_content_type(), part.get_payload()
    if isinstance(inner, list):
        children = [each for each in inner if isinstance(each, Message)]
        if kind == "message/rfc822":
            depth, subject = depth + 1, str(children[0]["subject"] or "")
        if depth > MOST_NESTING:
            raise _too_deep()
        # The last of several alternatives is the richest.
        for child in children[-1:] if kind == "multipart/alternative" else children[:_MOST_MIME_PARTS]:
            _take_mime(mail, child, subject, depth)
        return
    content = part.get_payload(decode=True)
    assert isinstance(content, bytes)
    is_attached = part.get_content_disposition() == "attachment" or part.get_filename()
    if kind in ("text/plain", "text/html") and not is_attached and len(mail.bodies) < MOST_ATTACHMENTS:
        mail.add_body(subject, _decoded(content, part.get_content_charset()), kind == "text/html")
    elif "signature" not in kind:
        is_inline = kind.startswith("image/") and part.get_content_disposition() != "attachment"
        _take_attachment(mail, part.get_filename(), content, depth, is_inline)


def _decoded(content: bytes, charset: str | None) -> str:
    try:
        return content.decode("utf-8" if charset in (None, "us-ascii") else str(charset), errors="replace")
    except (LookupError, ValueError):
        return content.decode(errors="replace")


def _take_attachment(mail: Mail, name: str | None, content: bytes, depth: int, is_inline: bool) -> None:
    if (name or "").lower().endswith((".eml", ".msg")):
        _take_message(mail, content, depth + 1)
    elif content:
        mail.attach(name, content, is_inline)


def _take_msg(mail: Mail, content: bytes, depth: int) -> None:
    from oxmsg import Message as OutlookMessage

    message = OutlookMessage.load(content)
    mail.add_body(message.subject or "", message.html_body or message.body or "", bool(message.html_body))
    for each in message.attachments:
        if each.attached_by_value:
            _take_attachment(mail, each.file_name, each.file_bytes or b"", depth, is_inline=False)
        else:  # an Outlook item or a link, which is kept so that it is reported as unread
            mail.attach(each.file_name, b"\0")
