"""A bounded memory for the few functions that are called for every line of every report."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from itertools import count
from typing import ParamSpec, TypeVar, cast, dataclass_transform

P = ParamSpec("P")
T = TypeVar("T")

_MOST = 65_000
"""Things remembered, in all. They take about 100 MB."""
_spent = count(1)
_clearers: list[Callable[[], None]] = []


def spend() -> None:
    """Count one more thing remembered. All are forgotten together, since each is found by way of another."""
    if next(_spent) % _MOST == 0:
        for clear in _clearers:
            clear()


def remembered(function: Callable[P, T]) -> Callable[P, T]:
    """A hit costs less than in `lru_cache`, which reorders a list each time."""

    @cache
    def cached(*args: P.args, **kwargs: P.kwargs) -> T:
        spend()
        return function(*args, **kwargs)

    _clearers.append(cached.cache_clear)
    return cast(Callable[P, T], cached)


@dataclass_transform(eq_default=False, frozen_default=True, field_specifiers=(field,))
def shared(cls: type[T]) -> type[T]:
    """A dataclass that is remembered by its identity. Only mypy holds it frozen: at run time that is slow to make."""
    return dataclass(slots=True, eq=False)(cls)
