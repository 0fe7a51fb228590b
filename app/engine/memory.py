"""A bounded memory for the pure functions that are called for every line of every report.

What is remembered is frozen, and is found by identity or by its digits. So it carries no meaning: with the memory
off or just emptied, every answer is the same to the byte.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, wraps
from itertools import count
from typing import ParamSpec, TypeVar, cast

__all__ = ["forget", "forgetful", "remembered"]

P = ParamSpec("P")
T = TypeVar("T")

_most = 115_000
"""Things remembered, in all. They take about 100 MB."""
_spent = count(1)
_clearers: list[Callable[[], None]] = []


def remembered(function: Callable[P, T]) -> Callable[P, T]:
    """Memoise a function. All are forgotten together, since each thing is found by way of another."""

    @cache
    @wraps(function)
    def cached(*args: P.args, **kwargs: P.kwargs) -> T:
        if next(_spent) % _most == 0:
            forget()
        return function(*args, **kwargs)

    _clearers.append(cached.cache_clear)
    return cast(Callable[P, T], cached)


def forget() -> None:
    for clear in _clearers:
        clear()


@contextmanager
def forgetful() -> Iterator[None]:
    """Within the block, everything is forgotten whenever anything is worked out."""
    global _most
    most, _most = _most, 1
    forget()
    try:
        yield
    finally:
        _most = most
