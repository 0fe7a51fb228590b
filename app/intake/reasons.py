"""Why a plan makes each of its choices."""

from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import Field, StringConstraints

__all__ = ["CellText", "Why", "code_of", "detected"]

CellText = Annotated[str, StringConstraints(max_length=500, pattern=r"^[^\x00-\x1f\x7f]*$")]
_CODES_OF_0_2_0 = {
    "By its heading, with the unit or method from another row": "from_another_row",
    "Its heading is not one that we know, but no other column": "only_figures",
    "It was taken to tell samples apart, but may only": "may_number_lines",
    "Taken as history: nothing says for certain": "in_doubt",
    "Taken as results: nothing marks it": "holds_results",
    "By its heading.": "heading",
}
"""Release 0.2.0 gave its reasons as sentences alone, and its plans and mappings still hold them."""


@dataclass(frozen=True, slots=True)
class Why:
    """Where a choice came from, and the reason for it."""

    origin: Literal["detected", "caller", "mapping"]
    reason: CellText = ""
    code: Annotated[CellText, Field(description="`reason`, for programs.")] = ""
    chose: Annotated[
        CellText, Field(description="What was chosen, so that your change to it can be told.")
    ] = ""

    def __post_init__(self) -> None:
        if self.origin == "detected" and not self.code:
            codes = (code for start, code in _CODES_OF_0_2_0.items() if self.reason.startswith(start))
            object.__setattr__(self, "code", next(codes, "other"))
            if self.reason.startswith("Taken as "):
                object.__setattr__(self, "chose", self.reason.removeprefix("Taken as ").partition(":")[0])


def detected(code: str, reason: str, chose: str = "") -> Why:
    return Why("detected", reason[:500], code, chose[:500])


def code_of(why: Why | None) -> str:
    return why.code if why else ""
