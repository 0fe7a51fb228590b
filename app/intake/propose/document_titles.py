"""The titles at the top of a page that name a kind of document, told from letterheads, labels and sentences."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from app.intake.grids import Row, text_of
from app.intake.layout.rows import is_a_line
from app.intake.tags.headings import role_of
from app.intake.tags.labels import is_label
from app.intake.tags.vocabulary import Vocabulary
from app.intake.tags.words import patterns, words
from app.spelling.glossary import english_words, in_english

__all__ = ["Title", "titles_in"]

_KINDS = patterns("documents")
_NO_TITLE, _OF_A_COMPANY = words("in_no_title"), words("legal_forms") - {"as"} | {"services"}
_QUALIFIER = re.compile(r"\(| as per | according to | in accordance with ")
_WITHIN, _LONGEST = 14, 12
"""Rows from the top of a page, and words."""


class Title(NamedTuple):
    kind: str
    text: str
    may_be_a_reference: bool = False
    """It stands among the particulars with a number or a value, and so may only refer to another document."""


def titles_in(vocabulary: Vocabulary, rows: Sequence[Row]) -> Iterator[Title]:
    """Those above the first result or the first table's heading."""
    is_among_labels = False
    for _, cells in rows[:_WITHIN]:
        texts = [text_of(cell) for cell in cells if cell != ""]
        names = sum(vocabulary.kind_of(text) == "name" for text in texts)
        roles = set(map(role_of, texts)) & {"characteristic", "unit", "method", "limit"}
        if is_a_line(texts, vocabulary) or names > 1 or (len(roles) > 1 and len(texts) > 2):
            return
        labels = [is_label(text.partition(":")[0]) for text in texts]
        for place, text in enumerate(texts if sum(labels) < 3 else ()):
            is_a_heading = (
                " " not in text and len(text) < 5 and (len(texts) > 1 or ":" in text)
            )  # such as 'BDN'
            if not is_a_heading and (kind := _kind_named(text)):
                is_followed = place + 1 < len(texts) and not labels[place + 1]
                has_a_value = is_followed or " " not in text or ":" in text or any(map(str.isdigit, text))
                is_a_value = place > 0 and labels[place - 1] and ":" not in texts[place - 1].rstrip(":")
                yield Title(
                    kind,
                    text,
                    is_a_value or (has_a_value and is_among_labels and not (text.isupper() and " " in text)),
                )
        is_among_labels |= any(labels) and (len(texts) > 1 or ": " in texts[0]) and not _kind_named(texts[0])


def _kind_named(text: str) -> str | None:
    said, own = in_english(text[:200]).strip(" *=-"), english_words(text[:200])
    name = _QUALIFIER.split(said)[0].strip() or said
    if len(name.split()) > _LONGEST or (text.endswith(".") and len(own) > 4) or not _NO_TITLE.isdisjoint(own):
        return None
    kind = next((kind for kind, pattern in _KINDS.items() if pattern.search(name)), None)
    is_a_letterhead = own[-1:] and own[-1] in _OF_A_COMPANY and not any(each in name for each in ":-–—|")
    return None if is_a_letterhead else kind
