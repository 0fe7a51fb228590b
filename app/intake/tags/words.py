"""The word lists of `seed/wording/files.toml`."""

import re
from typing import Any

from app.spelling.keys import squash
from app.spelling.wording import wording

__all__ = ["FAILING", "FILES", "OPINIONS", "by_spelling", "patterns", "spellings", "words"]

FILES: dict[str, Any] = wording("files")


def words(name: str) -> frozenset[str]:
    """One list of single words."""
    return frozenset(FILES["words"][name].split())


def spellings(name: str) -> frozenset[str]:
    """One list of phrases, each without its case, spaces and punctuation."""
    return frozenset(map(squash, FILES["words"][name].split(",")))


def by_spelling(section: str) -> dict[str, str]:
    """The meaning of each spelling in one section."""
    listed = {squash(each): name for name, others in FILES[section].items() for each in others.split(",")}
    return {squash(name): name for name in FILES[section]} | listed


def patterns(section: str) -> dict[Any, re.Pattern[str]]:
    return {name: re.compile(pattern, re.IGNORECASE) for name, pattern in FILES[section].items()}


FAILING = spellings("failing")
OPINIONS = FAILING | spellings("passing")
