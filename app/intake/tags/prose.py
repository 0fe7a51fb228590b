"""Figures that a sentence gives for a test, as in 'Cat fines came back at 95 ppm'."""

import re
from collections.abc import Iterator

from app.intake.tags.vocabulary import Vocabulary
from app.intake.tags.words import words
from app.spelling.glossary import english_words
from app.spelling.names import LineName

__all__ = ["figures_in"]

_LINKS, _OF_OTHER_FUEL, _OF_A_LIMIT = (
    words("reported") | words("correcting"),
    words("not_reported"),
    words("of_a_limit"),
)
_FIGURE = re.compile(r"(?<![\w.,-])([0-9]+(?:[.,][0-9]+)?) ?(%(?: ?[mv]/[mv])?|[^\s,;)|]*)")
_SENTENCE_END = re.compile(r"; |\. (?=[A-Z])")
_LONGEST_NAME = 6
"""Words."""


def figures_in(vocabulary: Vocabulary, text: str, is_a_reply: bool = False) -> Iterator[tuple[LineName, str]]:
    """Each test's name and its figure, where only words such as 'was' stand between them.

    A sentence about advice or another fuel gives none. Only in a reply does a figure count that has no unit,
    or that stands in a sentence about limits.
    """
    unwanted = _OF_OTHER_FUEL if is_a_reply else _OF_OTHER_FUEL | _OF_A_LIMIT
    for sentence in _SENTENCE_END.split(text):
        if unwanted.isdisjoint(re.findall(r"[a-z]+", sentence.lower())):
            for figure in _FIGURE.finditer(sentence):
                unit = figure[2].rstrip(".") if vocabulary.is_unit(figure[2].rstrip(".")) else ""
                name = (unit or is_a_reply) and _name_before(vocabulary, sentence[: figure.start()])
                is_a_limit = name and not _OF_A_LIMIT.isdisjoint(english_words(sentence))
                if name and not (
                    is_a_limit and vocabulary.is_a_usual_limit(vocabulary.ids(name.name), figure[1])
                ):
                    yield name, f"{figure[1]} {unit}".strip()


def _name_before(vocabulary: Vocabulary, text: str) -> LineName | None:
    said = text.replace("|", " ").split()
    while said and said[-1].lower().strip("(),:=-–") in {"", *_LINKS}:
        said.pop()
    names = (" ".join(said[-count:]).strip(",:") for count in range(min(len(said), _LONGEST_NAME), 0, -1))
    return next(filter(None, map(vocabulary.line, names)), None)
