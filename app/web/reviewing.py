"""The original beside what was read from it, with the means to correct that."""

from contextlib import suppress
from dataclasses import asdict, dataclass
from typing import Any

from fastapi import Response

from app.batches.review import FileReading, ReportRead, review_file
from app.catalogue.index import Catalogue
from app.intake.grids import Place
from app.intake.mappings.schemas import NewMapping
from app.intake.mappings.service import save_mapping
from app.intake.questions import Question
from app.platform.problems import Problem
from app.web.carried import mappings_for, options_of, plan_of, terms_for, upload_of
from app.web.checking import start_page, verdict_page
from app.web.plan_edits import LEAVE_OUT, edited
from app.web.routing import Pages
from app.web.visits import Visit

__all__ = ["keyed_pages", "pages"]

pages, keyed_pages = Pages("open"), Pages("accounts")
_ALWAYS_ASKED = ("vessel", "supplier", "port", "date", "grade", "sulphur_ordered")
_OF_A_NOTE = ("quantity", "seal_numbers")
_OF_A_FIGURE = ("invalid_number", "unknown_unit", "impossible_value")
_PARTICULAR_COLUMNS = {
    name: f"The {name.replace('_', ' ')}" for name in ("sample", *_ALWAYS_ASKED, "delivery_note", "quantity")
}


@dataclass(frozen=True)
class _Asked:
    """A question, with each option's edits as JSON."""

    question: Question
    labels: list[str]
    edits: list[list[dict[str, Any]]]
    name: str | None
    """The line that it is about, if that could be any characteristic."""
    cell: dict[str, Any] | None
    """Where its figure stands, if that is what could not be read."""


def _asked(catalogue: Catalogue, question: Question) -> _Asked:
    def label(text: str) -> str:
        known = catalogue.characteristics.get(text.removeprefix("It is "))
        return f"It is {known.name}" if known else text

    options, at = question.options, question.place
    is_a_figure = question.code in _OF_A_FIGURE and at is not None and at.column is not None
    left_out = [e.edits[0].value for e in options if e.label == "Leave it out"]
    return _Asked(
        question,
        [label(e.label) for e in options],
        [[asdict(edit) for edit in e.edits] for e in options],
        next(iter(left_out), None),
        {"row": at.row, "column": at.column, "part": at.part} if at and is_a_figure else None,
    )


def _marks(reading: FileReading, report: ReportRead | None) -> list[tuple[str, Place]]:
    """Each place to mark, with the name that ties it to its control."""
    marks = [(f"q{n}", each.place) for n, each in enumerate(reading.questions)]
    if report:
        marks += [(f"r{n}", each.place) for n, each in enumerate(report.results)]
        marks += [(each.field, each.place) for each in report.stated]
    return [(name, place) for name, place in marks if place]


def _review(visit: Visit, saved: str | None = None) -> Response:
    catalogue, upload = visit.catalogue, upload_of(visit)
    reading = review_file(
        catalogue, upload, options_of(visit), mappings_for(visit), "reports", terms_for(visit), pictures=True
    )
    visit.fields["plan"] = reading.plan.model_dump_json()
    index = next((n for n in range(len(reading.reports)) if str(n) == visit.fields.get("index")), 0)
    report = reading.reports[index] if reading.reports else None
    marks, is_a_note = _marks(reading, report), report and report.document_kind == "delivery_note"
    tests = sorted(((each.id, each.name) for each in catalogue.characteristics.values()), key=lambda e: e[1])
    return visit.page(
        "review",
        reading=reading,
        report=report,
        index=index,
        questions=[_asked(catalogue, each) for each in reading.questions],
        stated=dict.fromkeys(_ALWAYS_ASKED + (_OF_A_NOTE if is_a_note else ()), "")
        | reading.plan.particulars
        | {each.field: each.text for each in (report.stated if report else ())},
        marks=marks,
        marked={(place.part, place.row, place.column): name for name, place in marks},
        tests=tests,
        column_choices=[
            *((f"particular:{field}", label) for field, label in _PARTICULAR_COLUMNS.items()),
            *((f"value:{id}", name) for id, name in tests),
        ],
        leave_out=LEAVE_OUT,
        saved=saved,
    )


def _as_it_was(visit: Visit) -> Response:
    with suppress(Problem):
        return _review(visit)
    return start_page(visit)


def _take_edits(visit: Visit) -> None:
    """The review shows what was ordered as particulars, so the verdict page's own controls hand over to it."""
    visit.fields["plan"] = upload_of(visit).plan or ""
    for name in ("grade", "sulphur_ordered", "delivery_date"):
        visit.fields.pop(name, None)
    visit.fields["plan"] = edited(visit.catalogue, plan_of(visit), visit.fields).model_dump_json()
    visit.fields = {
        name: text for name, text in visit.fields.items() if not name.startswith(("about.", "edit."))
    }


@pages.post("/review", again=_as_it_was, takes_a_file=True)
def review_page(visit: Visit) -> Response:
    _take_edits(visit)
    return _review(visit)


@pages.post("/review/verdict", again=_as_it_was, takes_a_file=True)
def verdict_after_review(visit: Visit) -> Response:
    _take_edits(visit)
    return verdict_page(visit)


@keyed_pages.post("/review/save", again=_as_it_was, takes_a_file=True)
def save_for_the_laboratory(visit: Visit) -> Response:
    _take_edits(visit)
    mapping = visit.write(save_mapping, visit.given(NewMapping, plan=plan_of(visit)))
    return _review(visit, saved=mapping.name)
