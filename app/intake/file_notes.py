"""What only a report's file could tell, kept so that judging it again forgets none of it."""

from dataclasses import dataclass, field

from pydantic import TypeAdapter

from app.engine.notes import Caveat
from app.engine.verdict.unread import Transcript
from app.platform.tables import Json

__all__ = ["FileNotes"]


@dataclass(frozen=True, slots=True)
class FileNotes:
    gaps: list[Caveat] = field(default_factory=list)
    transcript: Transcript = field(default_factory=Transcript)
    warnings: list[Caveat] = field(default_factory=list)
    afterword: str = ""
    """What was added to the summary."""

    def as_json(self) -> Json | None:
        dumped: Json = {} if self == _NONE else _ADAPTER.dump_python(self, mode="json")
        return dumped or None

    @staticmethod
    def of_json(given: object) -> "FileNotes":
        return _ADAPTER.validate_python(given)


_NONE, _ADAPTER = FileNotes(), TypeAdapter(FileNotes)
