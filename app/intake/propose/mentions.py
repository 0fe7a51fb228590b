"""What a title or a note says of the order and of the report, without any label."""

import re
from collections.abc import Iterator
from itertools import groupby, islice
from operator import itemgetter

from app.intake.tags import words as lists
from app.intake.tags.labels import MENTIONED, PRELIMINARY
from app.spelling.orders import STANDARD, read_order

__all__ = ["mentions_in"]

_NOT_FINAL = re.compile(r"\b(preliminary|interim|provisional)\b", re.IGNORECASE)
_OF_AN_ORDER = re.compile(
    r"\b(was|as|been) (ordered|nominated|contracted)\b|\bordered as\b|^order"
    r"|\b(tested|evaluated|compared|assessed) (against|with)\b",
    re.IGNORECASE,
)
_MOST_SULPHUR = re.compile(
    r"\bmax[a-z.]* (?:sul(?:ph|f)ur(?: content)? (?:of )?)?([0-4][.,][0-9]+) ?%"
    r"|(?<=sulphur limit of )([0-4][.,][0-9]+) ?%|\b([0-4][.,][0-9]+) ?%[^,.]{0,15}\bmax",
    re.IGNORECASE,
)
_PIECE = re.compile(r"\W*(?:\S*RM[A-K]|[0-9][0-9.,]*H?(?::[0-9]+)?)\W*", re.IGNORECASE)
"""A word that says nothing by itself, as the two of 'RMG 380'."""
_IN_A_TITLE, _IN_A_SENTENCE = lists.words("title"), lists.words("sentence")
_LONGEST_TITLE, _MOST_WORDS, _MOST_RUNS = 12, 120, 6


def mentions_in(text: str, is_advice: bool = False) -> Iterator[tuple[str, str]]:
    """Each as a field and its text.

    Prose speaks of other fuels and of the law too. So a sulphur limit or a trade name counts only beside a
    grade, in a title, or where the text says that it was ordered. Of advice, only the edition counts.
    """
    words, order = text.split()[:_MOST_WORDS], read_order(text)
    if len(words) <= _LONGEST_TITLE and (found := _NOT_FINAL.search(text)):
        yield PRELIMINARY, found[0]
    if order.editions:
        yield MENTIONED, f"{STANDARD}:{'/'.join(order.editions)}"
    is_an_order = bool(_OF_AN_ORDER.search(text))
    says_no_more = (not order.has_other_words or (order.grades and order.editions)) and re.search(
        "(?i)sul(ph|f)ur", text
    )
    if (is_an_order or says_no_more) and not is_advice and (found := _MOST_SULPHUR.search(text)):
        yield MENTIONED, f"{found[1] or found[2] or found[3]} % max"
    names_the_fuel = order.trade_name and (is_an_order or _is_a_title(words))
    for run in _runs(words) if order.grades or names_the_fuel else ():
        said = read_order(run)
        if (said.grades or (said.trade_name and names_the_fuel)) and (said.editions or not is_advice):
            yield MENTIONED, run[:200]


def _is_a_title(words: list[str]) -> bool:
    """Whether it has only names and words such as 'report', as 'LSMGO results, Aurora' has."""
    bare = re.findall(r"[^\W\d_]{2,}", " ".join(words))
    return len(bare) <= _LONGEST_TITLE and all(
        word.lower() in _IN_A_TITLE or (word[0].isupper() and word.lower() not in _IN_A_SENTENCE)
        for word in bare
    )


def _runs(words: list[str]) -> Iterator[str]:
    """The first few stretches of words that say nothing but what was ordered."""
    is_of_an_order = [
        bool(_PIECE.fullmatch(word)) or not read_order(_bare([word])).has_other_words for word in words
    ]
    groups = (
        [word for word, _ in run]
        for fits, run in groupby(zip(words, is_of_an_order, strict=True), itemgetter(1))
        if fits
    )
    orders = (
        run[:_LONGEST_TITLE] for run in groups if (said := read_order(_bare(run))).grades or said.trade_name
    )
    for run in islice(orders, _MOST_RUNS):
        parts = (_bare(run[start:end]) for start in range(2) for end in range(len(run), start, -1))
        plain = (text for text in parts if not read_order(text).has_other_words)
        yield from islice(
            (text for text in plain if read_order(text).grades or read_order(text).trade_name), 1
        )


def _bare(words: list[str]) -> str:
    return re.sub(r"[();]", " ", " ".join(words)).strip(" .,:-–")
