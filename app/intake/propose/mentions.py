"""What a title or a note says of the order and of the report, without any label."""

import re
from collections.abc import Iterator

from app.catalogue.orders import STANDARD, read_order
from app.intake.labels import MENTIONED, PRELIMINARY

__all__ = ["mentions_in"]

_NOT_FINAL = re.compile(r"\b(preliminary|interim|provisional)\b", re.IGNORECASE)
_OF_AN_ORDER = re.compile(r"\b(was|as|been) (ordered|nominated|contracted)\b|^ordered\b", re.IGNORECASE)
_MOST_SULPHUR = re.compile(
    r"\bmax[a-z.]* (?:sul(?:ph|f)ur(?: content)? (?:of )?)?([0-4][.,][0-9]+) ?%|\b([0-4][.,][0-9]+) ?%[^,.]{0,15}\bmax",
    re.IGNORECASE,
)
_LONGEST_TITLE = 12
"""Words. A trade name alone counts only in a title: prose may speak of other fuels."""
_MOST_WORDS = 120


def mentions_in(text: str, is_advice: bool = False) -> Iterator[tuple[str, str]]:
    """Each as a field and its text. Advice names other fuels, so of that only the edition counts."""
    words, order = text.split()[:_MOST_WORDS], read_order(text)
    is_title = len(words) <= _LONGEST_TITLE
    if is_title and (found := _NOT_FINAL.search(text)):
        yield PRELIMINARY, found[0]
    if order.editions:
        yield MENTIONED, f"{STANDARD}:{'/'.join(order.editions)}"
    if _OF_AN_ORDER.search(text) and not is_advice and (found := _MOST_SULPHUR.search(text)):
        yield MENTIONED, f"{found[1] or found[2]} % max"
    if order.grades or (order.trade_name and is_title):
        for run in _runs(words):
            said = read_order(run)
            if (said.grades or (said.trade_name and is_title)) and (said.editions or not is_advice):
                yield MENTIONED, run[:200]


def _runs(words: list[str]) -> Iterator[str]:
    """The longest stretches of words that say nothing but what was ordered."""
    start = 0
    while start < len(words):
        ends = range(min(start + _LONGEST_TITLE, len(words)), start, -1)
        end = next((n for n in ends if not read_order(_bare(words[start:n])).has_other_words), start + 1)
        yield _bare(words[start:end])
        start = end


def _bare(words: list[str]) -> str:
    return re.sub(r"[();]", " ", " ".join(words)).strip(" .,:-–")
