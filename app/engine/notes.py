"""What a calculation says about itself besides its result."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache


@dataclass(frozen=True, slots=True)
class Caveat:
    """A warning: something to know before relying on the answer. The `code` is stable."""

    code: str
    detail: str


def listed(words: Iterable[str], joint: str = "and") -> str:
    """Words as a sentence lists them: 'a, b and c'."""
    *first, last = list(words) or [""]
    return f"{', '.join(first)} {joint} {last}" if first else last


def counted(number: int, thing: str) -> str:
    """'1 day', but '2 days'."""
    return f"{number:,} {thing}{'s' * (number != 1)}"


def capitalised(text: str) -> str:
    """Text with its first letter raised and the rest, such as 'CCAI', left alone."""
    return text[:1].upper() + text[1:]


@lru_cache(maxsize=1024)
def in_sentence(name: str) -> str:
    """A name as it stands within a sentence: 'sulphur', but 'CCAI'."""
    return name if name[1:2].isupper() else name[:1].lower() + name[1:]
