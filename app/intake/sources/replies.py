"""Parting an e-mail's text or HTML into what its sender wrote and the earlier e-mails beneath it."""

import html
import re
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

__all__ = ["messages_in"]

_MOST_MESSAGES, _MOST_LINES = 20, 200_000
"""Past either, the rest is left as one."""
_LABELS = {
    label: meaning
    for meaning, labels in {
        "from": "from,von,de,da,van,fra,från,od,от,από,发件人,寄件者,差出人,보낸 사람",
        "sent": "sent,gesendet,envoyé,enviado,enviado el,enviada,enviada em,inviato,verzonden,sendt,skickat,"
        "wysłano,отправлено,στάλθηκε,发送时间,寄件日期,送信日時,보낸 날짜",
        "date": "date,datum,fecha,data,dato,дата,日期,时间",
        "subject": "subject,betreff,objet,asunto,assunto,oggetto,onderwerp,emne,ämne,тема,主题,主旨,件名,제목",
        "to": "to,cc,reply-to,an,à,a,para,aan,til,till,кому,копия,收件人,抄送,宛先",
    }.items()
    for label in labels.split(",")
}
_ANNOUNCEMENT = re.compile(
    r"(?:[-_]+ ?|begin )(?:original|forwarded|ursprüngliche|weitergeleitete|oorspronkelijk|doorgestuurd) ?"
    r"(?:message|nachricht|bericht)|-+ ?(?:message (?:d.origine|transféré)|(?:mensaje|mensagem|messaggio) "
    r"(?:original|reenviado|encaminhada|inoltrato)|原始邮件|转发的?邮件|(?:исходное|пересылаемое) сообщение)"
)
_OPENINGS = ("on ", "am ", "le ", "el ", "il ", "op ", "em ", "在")
_WROTE = (
    "wrote",
    "schrieb",
    "a écrit",
    "escribió",
    "escreveu",
    "ha scritto",
    "schreef",
    "写道",
    "пишет",
    "писал",
)
_WHEN_OR_WHO = re.compile(r"\d:\d\d|(?<!\d)20\d\d(?!\d)|\d/\d+/\d|\w@\w")
_TOKEN = re.compile(r"(?s)<!--.*?(?:-->|\Z)|<(/?)([a-zA-Z!][\w:-]{0,30})[^<>]*>|[^<\n]+|[<\n]")
_BLOCKS = {"p", "div", "br", "hr", "tr", "table", "li", "pre", "blockquote", "h1", "h2", "h3", "h4"}
_MARKERS = ("divRplyFwdMsg", "gmail_quote", "yahoo_quoted", "moz-cite-prefix", "moz-forward-container")


class _Line(NamedTuple):
    text: str
    """As it shows, trimmed and in lower case."""
    source: str
    depth: int = 0
    """How many blockquotes it stands in."""
    is_marked: bool = False
    """Whether the markup says that a quotation begins here."""


def messages_in(text: str, is_html: bool) -> list[str]:
    """The sender's own text, which may be empty, and then each earlier e-mail, newest first."""
    plain = (_Line(line.strip().lower(), f"{line}\n") for line in text.split("\n"))
    waiting, found, seen = [list(_html_lines(text) if is_html else plain)], list[list[_Line]](), 0
    while waiting and len(found) < _MOST_MESSAGES - 1 and seen < _MOST_LINES:
        seen += len(waiting[0])
        own, *earlier = _parted(waiting.pop(0), "&gt;" if is_html else ">", is_first=not found)
        waiting[:0] = [lines for lines in earlier if any(line.text for line in lines)]
        found += [own] if own or not found else []
    found += [[line for lines in waiting for line in lines]] if waiting else []
    return ["".join(line.source for line in lines) for lines in found]


def _parted(lines: list[_Line], mark: str, is_first: bool) -> tuple[list[_Line], list[_Line], list[_Line]]:
    """One e-mail's own lines, those that it quotes line by line, and all that follows a divider."""
    is_quoted: list[bool] = []
    for has_mark, group in groupby(lines, lambda line: line.text.startswith(">")):
        run = list(group)
        is_quote = has_mark and not all(_is_no_quote(line.text) for line in run)
        is_quoted += [is_quote or line.depth > 0 for line in run]
    own: list[_Line] = []
    quoted: list[_Line] = []
    has_text, introduced_to = False, 0
    for at, line in enumerate(lines):
        if is_quoted[at]:
            quoted.append(_unquoted(line, mark))
            continue
        if line.text and (has_text or is_first) and (length := _divider(lines[at : at + 12], has_text)):
            after = next((n for n in range(at + length, len(lines)) if lines[n].text), at)
            if not is_quoted[after] and at >= introduced_to:
                return own, quoted, lines[at:]
            introduced_to = max(introduced_to, at + length)
        (quoted if at < introduced_to else own).append(line)
        if not has_text and any(map(str.isalnum, line.text)):
            has_text = not _label(line) and not _divider(lines[at : at + 12], False)
    is_only_heading = quoted and not has_text and not is_first
    return ([], own + quoted, []) if is_only_heading else (own, quoted, [])


def _is_no_quote(text: str) -> bool:
    """Whether a line that begins with '>' is a result such as '> 70', or a banner in arrows."""
    return text[1:].lstrip(" =+-.")[:1].isdigit() or text.endswith("<<")


def _unquoted(line: _Line, mark: str) -> _Line:
    if line.depth:
        return line._replace(depth=line.depth - 1)
    before, _, after = line.source.partition(mark)
    return _Line(line.text[1:].lstrip(), before + after.removeprefix(" "))


def _label(line: _Line) -> str | None:
    label, colon, _ = line.text[:30].replace("：", ":").partition(":")
    return _LABELS.get(label.strip("* ")) if colon else None


def _divider(lines: list[_Line], has_text_above: bool) -> int:
    """How many of these lines introduce an earlier e-mail. 0 if the first does not."""
    first = lines[0].text
    if lines[0].is_marked or _ANNOUNCEMENT.match(first):
        return 1
    if _label(lines[0]) == "from":
        labels = [_label(line) for line in lines if line.text][:6]
        is_mail = "subject" in labels or "@" in first or labels[1:2] == ["date"]
        return int("sent" in labels or (has_text_above and "date" in labels and is_mail))
    for count, line in enumerate(lines[: 3 if first.startswith(_OPENINGS) else 1], start=1):
        if count > 1 and (not line.text or line.text.startswith(_OPENINGS)):
            break
        if line.text.endswith((":", "：")) and _WHEN_OR_WHO.search(first[:300]):
            text = " ".join(each.text for each in lines[:count])
            return count if any(verb in text for verb in _WROTE) or text.endswith(">:") else 0
    return 0


def _html_lines(markup: str) -> Iterator[_Line]:
    """Cut markup where a line ends. A line keeps the tags that open before it and close after it."""
    words: list[str] = []
    source: list[str] = []
    depth, is_marked, has_ended, within = 0, False, False, ""
    line = _Line("", "")
    for token in _TOKEN.finditer(markup):
        is_closing, tag = token[1], "!--" if token[0].startswith("<!--") else (token[2] or "").lower()
        is_text = not tag and within in ("", "pre") and not token[0].isspace()
        if words and ((tag in _BLOCKS and not is_closing) or (has_ended and is_text)):
            yield line._replace(text=_shown(words), source="".join(source))
            words, source = [], []
        source.append(token[0])
        if tag in ("style", "title", "script", "pre"):
            within = "" if is_closing else tag
        if tag == "blockquote":
            depth = max(depth + (-1 if is_closing else 1), 0)
        is_marked = is_marked or (tag == "div" and any(marker in token[0] for marker in _MARKERS))
        if is_text and not words:
            line, is_marked, has_ended = _Line("", "", depth, is_marked), False, False
        if is_text or (words and not tag):
            words.append(token[0])
        has_ended = has_ended or tag in _BLOCKS or (within == "pre" and token[0] == "\n")
    yield line._replace(text=_shown(words), source="".join(source))


def _shown(words: list[str]) -> str:
    return " ".join(html.unescape("".join(words)).lower().split())
