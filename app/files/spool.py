"""Items kept on disk between two passes, so that memory does not grow with a file."""

import pickle
from collections.abc import Iterator
from tempfile import TemporaryFile
from typing import Generic, TypeVar

__all__ = ["Spool"]

T = TypeVar("T")


class Spool(Generic[T]):
    """Write everything first, then read."""

    def __init__(self) -> None:
        self._file = TemporaryFile()  # noqa: SIM115 (closed with the spool)
        self._size = 0

    def __del__(self) -> None:
        self._file.close()

    def put(self, item: T) -> int:
        offset = self._size
        content = pickle.dumps(item)
        self._size += self._file.write(len(content).to_bytes(4) + content)
        return offset

    def get(self, offset: int) -> T:
        self._file.seek(offset)
        item: T = pickle.loads(self._file.read(int.from_bytes(self._file.read(4))))
        return item

    def __iter__(self) -> Iterator[T]:
        offset = 0
        while offset < self._size:
            item = self.get(offset)
            offset = self._file.tell()
            yield item
