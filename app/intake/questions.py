"""Doubts about a file, each with the edits to its plan that would answer it."""

from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import Field

from app.intake.grids import Place

__all__ = ["PlanEdit", "Question", "QuestionOption", "option"]


@dataclass(frozen=True, slots=True)
class PlanEdit:
    pointer: Annotated[str, Field(description="A JSON pointer into the plan. A final `-` adds to a list.")]
    value: Any


@dataclass(frozen=True, slots=True)
class QuestionOption:
    label: str
    edits: tuple[PlanEdit, ...]


def option(label: str, *path: str | int, value: Any) -> QuestionOption:
    """An answer that sets one value in the plan."""
    pointer = "".join("/" + str(step).replace("~", "~0").replace("/", "~1") for step in path)
    return QuestionOption(label, (PlanEdit(pointer, value),))


@dataclass(frozen=True, slots=True)
class Question:
    """A doubt about a file. To answer it, make one option's edits and send the file again with the plan."""

    code: str
    detail: str
    place: Place | None = None
    options: tuple[QuestionOption, ...] = ()
