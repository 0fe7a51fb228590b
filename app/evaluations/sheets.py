"""Limit tables and evaluations as spreadsheets."""

from collections.abc import Iterable, Sequence

from app.evaluations.answers import Evaluation, Finding
from app.evaluations.headlines import headline_of, tone_of, verdict_in_words
from app.evaluations.limit_tables import LimitTable
from app.files.sheets import Cell, Sheet, number, toned

VERDICT_COLUMNS = (
    "verdict",
    "complete",
    "fails",
    "undetermined",
    "past_limit_no_claim",
    "not_tested",
    "specification",
    "summary",
    "warnings",
)
HEADLINE_COLUMNS = ("headline", "statutory", "faults")
"""They follow all other columns, so that those keep their places."""
VERDICT_HEADINGS = {"headline": "Verdict", "faults": "Failing or undecided", "summary": "Summary"}
_LIMIT_HEADINGS = {
    "name": "Characteristic",
    "unit": "Unit",
    "side": "Minimum or maximum",
    "exclusive": "The limit itself fails",
    "supplier_limit": "Supplier's limit",
    "supplier_guidance_limit": "Supplier's guidance limit",
    "recipient_limit": "Recipient's limit, one result",
    "recipient_limit_two_results": "Recipient's limit, two results",
    "condition": "Holds",
    "method": "Method",
    "warnings": "Cautions",
}
_FINDING_HEADINGS = {
    "name": "Characteristic",
    "headline": "Verdict",
    "value": "Result",
    "unit": "Unit",
    "min": "Minimum",
    "max": "Maximum",
    "recipient_min": "A claim below",
    "recipient_max": "A claim above",
    "explanation": "Explanation",
    "about": "Notes",
}
_TEXTS = ("characteristic", "unit", "side")
_LIMITS = (
    "limit",
    "supplier_limit",
    "supplier_guidance_limit",
    "recipient_limit",
    "recipient_limit_two_results",
)
_BASIS = ("in_scope", "kind", "condition", "method", "equation", "provenance")


def limit_sheet(table: LimitTable) -> Sheet:
    rows = (
        [
            *(getattr(row, name) for name in _TEXTS),
            *(number(getattr(row, name)) for name in (*_LIMITS, "r", "R")),
            *(getattr(row, name) for name in _BASIS),
            " ".join(warning.detail for warning in (*row.warnings, *table.warnings)),
            row.exclusive,
            row.name,
        ]
        for row in table.items
    )
    return Sheet(
        table.title,
        (*_TEXTS, *_LIMITS, "r", "R", *_BASIS, "warnings", "exclusive"),
        rows,
        _LIMIT_HEADINGS,
        ["name"],
    )


def verdict_cells(evaluation: Evaluation) -> list[Cell]:
    """A whole evaluation on one row, under VERDICT_COLUMNS."""
    findings = evaluation.findings
    warnings = [*(warning for each in findings for warning in each.warnings), *evaluation.warnings]
    groups = (
        [each for each in findings if each.verdict == "fails"],
        [each for each in findings if each.verdict == "undetermined"],
        [each for each in findings if each.verdict == "meets" and each.zone == "grey"],
    )
    return [
        toned(evaluation.verdict, headline_of(evaluation).tone),
        evaluation.complete,
        *(
            "; ".join(f"{each.characteristic} {each.value or ''}".strip() for each in group)
            for group in groups
        ),
        ", ".join(evaluation.not_tested),
        evaluation.specification.name if evaluation.specification else None,
        evaluation.summary,
        ", ".join(dict.fromkeys(each.code for each in warnings)),
    ]


def headline_cells(evaluation: Evaluation) -> list[Cell]:
    """Under HEADLINE_COLUMNS."""
    headline = headline_of(evaluation)
    return [
        toned(headline.words, headline.tone),
        "; ".join(f"{each.characteristic} {each.value} ({each.regulation})" for each in evaluation.statutory),
        "; ".join(_named(each) for each in evaluation.findings if each.verdict != "meets"),
    ]


def _named(finding: Finding) -> str:
    unit = finding.unit if finding.unit != "1" and finding.value else None
    return " ".join(
        filter(None, (finding.name, (finding.value or "").replace("_", " "), unit, f"({finding.verdict})"))
    )


def finding_sheet(evaluation: Evaluation, notes: Sequence[str] = (), about: Iterable[str] = ()) -> Sheet:
    """The first row is the whole report's. It carries the `notes` too, and for people what it is `about`."""
    headline = headline_of(evaluation)
    rows: list[Sequence[Cell]] = [
        [
            "whole report",
            toned(evaluation.verdict, headline.tone),
            *[None] * 8,
            evaluation.summary,
            "Whole report",
            toned(headline.words, headline.tone),
            " ".join(notes),
            " ".join([*about, *notes, *(each.detail for each in evaluation.warnings)]),
        ]
    ]
    for each in evaluation.findings:
        limits = [
            number(getattr(side, name, None))
            for side in (each.min, each.max)
            for name in ("limit", "recipient_limit")
        ]
        said, tone = (
            " ".join([each.explanation, *(e.detail for e in each.warnings)]),
            tone_of(each, evaluation),
        )
        rows.append(
            [
                each.characteristic,
                toned(each.verdict, tone),
                each.zone,
                number(each.value),
                each.unit,
                *limits,
                each.probability_of_conformity,
                said,
                each.name,
                toned(verdict_in_words(each, evaluation), tone),
                None,
                None,
            ]
        )
    bounds = ("min", "recipient_min", "max", "recipient_max")
    released = ("characteristic", "verdict", "zone", "value", "unit", *bounds, "probability", "explanation")
    return Sheet("Evaluation", (*released, "name", "headline", "notes"), rows, _FINDING_HEADINGS, ["about"])
