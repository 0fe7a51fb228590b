"""Putting a short text into English word for word, by `seed/wording/glossary.toml`."""

import re
import unicodedata
from functools import lru_cache

from app.spelling.wording import wording

__all__ = ["english_words", "in_english"]

_CJK = "\u1100-\u11ff\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af"
_WORD = re.compile(rf"([{_CJK}]+|[^\W\d_{_CJK}]+)")
_INITIALS = re.compile(r"\b(?:[A-Za-z]\.)+[A-Za-z]\b")
_PLAIN = str.maketrans({"ß": "ss", "ı": "i", "ł": "l", "ø": "o", "º": "°", "№": " no ", "#": " no "})
_SHORTEST_PART, _LONGEST_WORD, _LONGEST_PHRASE = 3, 40, 4


def _folded(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.casefold().translate(_PLAIN))
    return unicodedata.normalize("NFC", "".join(each for each in letters if not unicodedata.combining(each)))


_ENGLISH = {word: word for english in wording("glossary") for word in english.split()} | {
    " ".join(_folded(other).split()): english
    for english, others in wording("glossary").items()
    for other in others.split(",")
}
_STEMS = {other[:-1]: english for other, english in _ENGLISH.items() if other.endswith("*")}


@lru_cache(maxsize=8192)
def _word(word: str) -> str | None:
    """A word by itself, by its stem, or as a compound of which every part is known."""
    if word in _ENGLISH or len(word) > _LONGEST_WORD:
        return _ENGLISH.get(word)
    shortest = 1 if word[0] >= "\u1100" else _SHORTEST_PART
    for cut in range(len(word) - shortest, shortest - 1, -1):
        if word[:cut] in _ENGLISH and (rest := _word(word[cut:])):
            return f"{_ENGLISH[word[:cut]]} {rest}"
    return next((_STEMS[word[:cut]] for cut in range(len(word), 2, -1) if word[:cut] in _STEMS), None)


@lru_cache(maxsize=8192)
def in_english(text: str) -> str:
    """The text in lower case, with each word that the glossary knows in English. All else is left in place.

    >>> in_english("Schwefelgehalt, Gew.-%")
    'sulphur content, mass.-%'
    """
    pieces, place = _WORD.split(_folded(_INITIALS.sub(lambda dotted: dotted[0].replace(".", ""), text))), 1
    while place < len(pieces):
        for count in range(_LONGEST_PHRASE, 1, -1):
            words = pieces[place : place + 2 * count - 1 : 2]
            if len(words) == count and (english := _ENGLISH.get(" ".join(words))):
                pieces[place : place + 2 * count - 1] = [english]
                break
        else:
            word = pieces[place]
            pieces[place] = f" {_word(word) or word} " if word[0] >= "\u1100" else _word(word) or word
        place += 2
    return " ".join("".join(pieces).split())


@lru_cache(maxsize=8192)
def english_words(text: str) -> tuple[str, ...]:
    """The words of the text in English, without its figures and punctuation."""
    return tuple(_WORD.findall(in_english(text)))
