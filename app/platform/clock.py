"""The time, from a source that a test can replace."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import UTC, date, datetime
from functools import partial

__all__ = ["now", "today", "using"]

_source: Callable[[], datetime] = partial(datetime.now, UTC)


def now() -> datetime:
    return _source()


def today() -> date:
    return _source().date()


@contextmanager
def using(source: Callable[[], datetime]) -> Iterator[None]:
    """Within the block, this process reads the time from `source`."""
    global _source
    real, _source = _source, source
    try:
        yield
    finally:
        _source = real
