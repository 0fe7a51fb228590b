"""What was answered or changed on the review page, as edits to the file's plan.

Each control `edit.N` has a hidden `about.N`, which says what it stands for and what it showed.
"""

import re
from collections.abc import Mapping
from typing import Any

from app.catalogue.index import Catalogue
from app.intake.plan import Plan
from app.platform.bodies import parse_json
from app.platform.errors import checked
from app.platform.problems import Problem, invalid, quoted
from app.platform.tables import Json
from app.spelling.values import (
    gives_no_figure,
    is_no_result,
    is_unfilterable,
    plainly,
    read_appearance,
    read_figure,
)

__all__ = ["LEAVE_OUT", "edited"]

LEAVE_OUT = "-"
_OURS = {"origin": "caller", "reason": "You chose it."}


def edited(catalogue: Catalogue, plan: Plan, fields: Mapping[str, str]) -> Plan:
    document = plan.model_dump(mode="json")
    try:
        for name, described in fields.items():
            if name.startswith("about."):
                about, chosen = (
                    parse_json(described),
                    fields.get(name.replace("about", "edit", 1), "").strip(),
                )
                if about["kind"] == "result" and "test" in about:
                    chosen = chosen or LEAVE_OUT
                elif about["kind"] == "result":  # a new one, whose test is chosen beside it
                    about["test"] = fields.get("edit.test", "")
                if chosen and chosen != about.get("was"):
                    if about["kind"] in ("figure", "result"):
                        _require_a_result(catalogue, chosen, name.replace("about.", "/edit/", 1))
                    _EDITS[about["kind"]](document, about, chosen)
    except (LookupError, TypeError, ValueError, AttributeError):
        raise invalid(
            "invalid_value", "/plan", "The corrections do not fit this file. Choose it again."
        ) from None
    return checked(Plan, document)


def _answer(plan: Json, about: Json, chosen: str) -> None:
    for edit in about["options"][int(chosen)]:
        *path, last = (step.replace("~1", "/").replace("~0", "~") for step in edit["pointer"].split("/")[1:])
        place: Any = plan
        for step in path:
            place = place[int(step) if isinstance(place, list) else step]
        if isinstance(place, list):
            place.append(edit["value"])
        else:
            place[last] = edit["value"]
        if not path:
            plan["reasons"].pop(last, None)


def _require_a_result(catalogue: Catalogue, text: str, pointer: str) -> None:
    """A slip of the finger is refused here. In a plan it would only set its line aside."""
    try:
        if not re.search("[0-9]", text) and not (
            is_no_result(text) or gives_no_figure(text) or is_unfilterable(text)
        ):
            read_appearance(text)
        for each in (each.strip() for each in text.split(";") if re.search("[0-9]", each)):
            unit = read_figure(plainly(each)).unit
            if unit and not catalogue.units_named(unit):
                raise ValueError(unit)
    except (Problem, ValueError):
        raise invalid(
            "invalid_number", pointer, f"{quoted(text)} is not a result. Write it as 0.52 or <0.01."
        ) from None


def _figure(plan: Json, about: Json, chosen: str) -> None:
    cell = about["cell"]
    others = [each for each in plan["corrections"] if {name: each[name] for name in cell} != cell]
    plan["corrections"] = [*others, cell | {"text": chosen}]


def _result(plan: Json, about: Json, chosen: str) -> None:
    """One that is typed in replaces an earlier one for the same test, and an empty box takes that back."""
    if not about["test"]:
        raise invalid("missing_field", "/edit/test", "Choose the test that the result is of.")
    own = {"characteristic": about["test"], "report": about["report"]}
    earlier = [each for each in plan["results"] if {name: each[name] for name in own} == own]
    unit = about.get("unit") or next(
        (each["unit"] for each in earlier if each.get("value") == about.get("was")), None
    )
    plan["results"] = [each for each in plan["results"] if each not in earlier]
    plan["results"] += (
        []
        if chosen == LEAVE_OUT
        else [own | {"value": chosen, "unit": unit if chosen[-1].isdigit() else None}]
    )


def _document(plan: Json, about: Json, chosen: str) -> None:
    plan["documents"] = plan["documents"] or [{"part": next(iter(plan["parts"] or ()), "")}]
    plan["documents"][about["document"]] |= {"kind": chosen, "why": _OURS}


def _name(plan: Json, about: Json, chosen: str) -> None:
    """A name that the plan has changed already is changed at its source."""
    names = [old for old, new in plan["names"].items() if new == about["name"]] or [about["name"]]
    for name in names:
        if chosen == LEAVE_OUT:
            plan["names"].pop(name, None)
            plan["ignore"].append(name)
        else:
            plan["names"][name] = chosen


def _column(plan: Json, about: Json, chosen: str) -> None:
    """`chosen` is a role, and for a wide table's column the characteristic or the particular after a colon."""
    table = plan["tables"][about["table"]]
    column, (role, _, which) = table["columns"][about["column"]], chosen.partition(":")
    column |= {"role": role, "why": _OURS, "field": which if role == "particular" else None}
    if role == "value" and which:
        column |= {"characteristic": which, "group": 1 + max(each["group"] for each in table["columns"])}


def _purpose(plan: Json, about: Json, chosen: str) -> None:
    plan["tables"][about["table"]] |= {"purpose": chosen, "why": _OURS}


def _particular(plan: Json, about: Json, chosen: str) -> None:
    plan["particulars"][about["field"]] = chosen


def _headings(plan: Json, _: Json, chosen: str) -> None:
    plan["headings"] = [each.strip() for each in chosen.split(",")]


def _hidden_cells(plan: Json, _: Json, chosen: str) -> None:
    plan["use_hidden"] = chosen == "yes"


_EDITS = {
    "answer": _answer,
    "figure": _figure,
    "result": _result,
    "document": _document,
    "name": _name,
    "column": _column,
    "purpose": _purpose,
    "particular": _particular,
    "headings": _headings,
    "hidden_cells": _hidden_cells,
}
