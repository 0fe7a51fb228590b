"""Figures that a sentence gives for a test, as in 'Cat fines came back at 95 ppm'."""

import re
from collections.abc import Iterator

from app.intake.tags.vocabulary import Vocabulary
from app.intake.tags.words import words
from app.spelling.names import LineName

__all__ = ["figures_in"]

_LINKS, _OF_OTHER_FUEL = words("reported"), words("not_reported")
_FIGURE = re.compile(r"(?<![\w.,-])([0-9]+(?:[.,][0-9]+)?) ?(%(?: ?[mv]/[mv])?|[^\s,;)|]*)")
_SENTENCE_END = re.compile(r"; |\. (?=[A-Z])")
_LONGEST_NAME = 6
"""Words."""


def figures_in(vocabulary: Vocabulary, text: str) -> Iterator[tuple[LineName, str]]:
    """Each test's name and its figure, where only words such as 'was' stand between them.

    A sentence about limits, advice or another fuel gives none.
    """
    for sentence in _SENTENCE_END.split(text):
        if _OF_OTHER_FUEL.isdisjoint(re.findall(r"[a-z]+", sentence.lower())):
            for figure in _FIGURE.finditer(sentence):
                unit = figure[2].rstrip(".")
                if vocabulary.is_unit(unit) and (
                    name := _name_before(vocabulary, sentence[: figure.start()])
                ):
                    yield name, f"{figure[1]} {unit}"


def _name_before(vocabulary: Vocabulary, text: str) -> LineName | None:
    said = text.replace("|", " ").split()
    while said and said[-1].lower().strip("(),:=-–") in {"", *_LINKS}:
        said.pop()
    names = (" ".join(said[-count:]).strip(",:") for count in range(min(len(said), _LONGEST_NAME), 0, -1))
    return next(filter(None, map(vocabulary.line, names)), None)
