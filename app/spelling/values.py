"""Reading a result as a laboratory writes it: '0,52', '< 1', 'GT 70 °C', 'n/a'."""

import re
from dataclasses import dataclass
from decimal import Decimal

from app.engine.spans import INFINITY, Span, Value
from app.engine.verdict.contract import Appearance
from app.platform.errors import InvalidValue
from app.platform.fields import NUMBER, bounded
from app.platform.problems import quoted
from app.spelling.glossary import in_english
from app.spelling.keys import squash

PLAIN = re.compile(r"-?[0-9]{1,9}(?:\.[0-9]{1,24})?")

_FULL_WIDTH = {0xFEE0 + code: code for code in range(0x21, 0x7F)}
_SPELLINGS = _FULL_WIDTH | str.maketrans("−–\u00a0\u202f", "--  ")
_SIGNS = {
    **dict.fromkeys(("<", "lt", "less than", "below", "менее"), "<"),
    **dict.fromkeys((">", "gt", "greater than", "more than", "above", "over", "более", "выше"), ">"),
    **dict.fromkeys(("<=", "=<", "≤", "⩽"), "≤"),
    **dict.fromkeys((">=", "=>", "≥", "⩾"), "≥"),
}
_RESULT = re.compile(
    rf"(?P<sign>{'|'.join(sorted(_SIGNS, key=len, reverse=True))})?\s*"
    r"(?P<number>[+-]?\s?[.,]?[0-9](?:[0-9.,]|[ '](?=[0-9]{3}))*(?:e[+-]?[0-9]{1,3})?)\s*"
    r"(?P<unit>(?:[^\W\d_]|[%°º(]).*)?",
    re.IGNORECASE | re.DOTALL,
)
_GROUPED = re.compile(r"([+-]?[1-9][0-9]{0,2}([,. '])[0-9]{3}(?:\2[0-9]{3})*)(?:(?!\2)[.,]([0-9]+))?")
_NO_RESULT = frozenset(
    {"na", "nr", "nt", "notstated", "nottested", "notreported", "notavailable", "notapplicable"}
    | {"inprogress", "pending", "tba"}
)
_UNFILTERABLE = re.compile(
    r"(sample)?(unobtainable|(un|non|[a-z]{0,8}not(be)?|unableto|failedto|no)filt[a-z]*"
    r"|filt[a-z]*(blocked|clogged|plugged|failed|notpossible|notcompleted?|incomplete)|(blocked|clogged)filter)"
)
_NO_FIGURE = frozenset(
    {"nil", "none", "nd", "notdetected", "nonedetected", "undetected", "bdl", "trace", "traces", "absent"}
    | {"negative", "complies", "conforms", "absence", "ausente", "assente", "отсутствие", "отсутствует"}
)
_FOOTNOTE = re.compile(
    r"(?<=[^\s(])\s*(?:[*†‡#!▲▼△↑↓⚠✓✔✗✘●]+|\((?:[0-9ab]|\*+)\)|\[[0-9a-z]\]"
    r"|\(?\b(?i:pass|fail|ok|high|o(?:ff|n)[ -]spec)\)?)$|(?<=[0-9])(?:\s*[¹²³⁴-⁹]+[)⁾]?| [HL])$"
)
_OTHER_FORMS = (
    (re.compile(r"([0-9][0-9.,]*) ?\+"), r"≥\1"),
    (re.compile(r"\(([0-9][0-9.,]*)\)"), r"-\1"),
    (re.compile(r"([0-9][0-9.,]*)-"), r"-\1"),
    (re.compile(r"(?i)((?:\w+ than |below |[<>] ?)?)(?:minus|\(-\)|минус) ?([0-9].*)"), r"\1-\2"),
    (re.compile(r"(?i)(?:plus|\(\+\)) ?([0-9].*)"), r"\1"),
    (re.compile(r"(.*[0-9]) ?(?:\([<0-9., ]+\+[<0-9., ]+\)|\(?± ?[0-9.,]+\)?)(.*)"), r"\1\2"),
    (re.compile(r"(.*[0-9] ?°? ?[CF]) ?(?:\(|/ ?)[-<>0-9. ]+°? ?[CF]\)?"), r"\1"),
    (re.compile(r"([0-9][0-9.,]*) ?(?:未満|미만)"), r"<\1"),
)
"""'70+' is a bound. '(3)' and '3-' are how spreadsheets show minus 3. '15 (7 + 8)' is a sum with its parts."""
_APPEARANCES: dict[Appearance, tuple[str, ...]] = {
    "clear_and_bright": (
        "clearbright",
        "brightclear",
        "cb",
        "bc",
        "clear",
        "pass",
        "clearclear",
        "clearbrightpass",
    ),
    "not_clear_and_bright": ("notclearbright", "notcb", "hazy", "cloudy", "turbid", "fail"),
    "dyed": ("dyed", "dyednottransparent"),
}


@dataclass(frozen=True, slots=True)
class Figure:
    """A result taken apart. It has two `numbers` when a comma could be either a decimal or a thousands mark."""

    sign: str | None
    numbers: tuple[Decimal, ...]
    unit: str | None

    def value(self, number: Decimal) -> Value:
        if self.sign is None:
            return number
        strict = self.sign in "<>"
        return Span(-INFINITY, number, strict) if self.sign in "<≤" else Span(number, INFINITY, strict)


def is_no_result(text: str) -> bool:
    if text[-1:].isdigit():
        return False
    return not text.strip(" -–—") or (squash(text) in _NO_RESULT and not text.startswith(("<", ">")))


def gives_no_figure(text: str) -> bool:
    """Whether a result is a word such as 'Nil' or 'Complies', which cannot be held against a limit."""
    return squash(text) in _NO_FIGURE


def plainly(text: str) -> str:
    """A result without its footnote mark, and with its sign in front."""
    text = _FOOTNOTE.sub("", text.strip()) if any(map(str.isdigit, text)) else text.strip()
    for form, plain in _OTHER_FORMS:
        if found := form.fullmatch(text):
            return found.expand(plain)
    return text


def is_unfilterable(text: str) -> bool:
    return _UNFILTERABLE.fullmatch(squash(text)) is not None


def with_sign(text: str, sign: str, heading: str) -> str:
    """A result with its '<' or '>' from a column beside it. What is no sign is kept, for the result to be refused."""
    if sign.casefold() in _SIGNS or (sign == "-" and squash(heading) == "sign"):
        return f"{sign} {text}" if sign[-1].isalpha() else sign + text
    is_a_person = squash(heading) == "operator"
    return text if sign == "=" or is_no_result(sign) or is_a_person else f"{sign}: {text}"


def looks_like_figure(text: str) -> bool:
    """A number or a bound, with at most a short unit: not a date, a code or a sentence."""
    if PLAIN.fullmatch(text):
        return True
    match = _RESULT.fullmatch(plainly(text).translate(_SPELLINGS))
    return bool(match and len(match["unit"] or "") <= 12 and _numbers(match["number"].replace(" ", "")))


def read_figure(text: str) -> Figure:
    match = _RESULT.fullmatch(text.translate(_SPELLINGS).strip())
    numbers = _numbers(re.sub(r"^([+-]) ", r"\1", match["number"])) if match else ()
    if not match or not numbers:
        hint = "Write a number such as 0.52, or a bound such as <0.01 or >70."
        if gives_no_figure(text):
            hint = "Give the laboratory's reporting limit instead, such as <0.01."
        raise InvalidValue("invalid_number", f"{quoted(text)} cannot be read as a result. {hint}")
    sign = _SIGNS[match["sign"].casefold()] if match["sign"] else None
    return Figure(sign, tuple(map(bounded, numbers)), match["unit"])


def _numbers(text: str) -> tuple[Decimal, ...]:
    if NUMBER.fullmatch(text):
        return (Decimal(text),)
    found = []
    if NUMBER.fullmatch(with_point := text.replace(",", ".")):
        found.append(Decimal(with_point))
    if grouped := _GROUPED.fullmatch(text):
        whole, mark, decimals = grouped.groups()
        found.append(Decimal(whole.replace(mark, "") + (f".{decimals}" if decimals else "")))
    return tuple(found)


def read_appearance(given: object) -> Appearance:
    key = squash(in_english(given)).replace("and", "") if isinstance(given, str) else ""
    for appearance, spellings in _APPEARANCES.items():
        if key in spellings:
            return appearance
    detail = "Appearance is `clear_and_bright`, `not_clear_and_bright`, or `dyed` (dyed and not transparent)."
    raise InvalidValue("invalid_appearance", detail)
