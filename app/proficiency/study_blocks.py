"""The parts of a round's report on its test material and on the laboratories' answers."""

from collections.abc import Iterator

from app.engine.notes import capitalised
from app.files.documents import Block, Bullets, Column, Heading, Line, Paragraph, Table, facts
from app.proficiency.analysis_schemas import Analysis
from app.proficiency.study_schemas import HomogeneityCheck, ReferenceValue, StabilityCheck, Trend

__all__ = ["answer_blocks", "study_blocks"]

_MOST_ANSWERS = 60


def study_blocks(analysis: Analysis) -> Iterator[Block]:
    if check := analysis.homogeneity:
        yield from _study("Homogeneity", check, _homogeneity(check))
    if kept := analysis.stability:
        slope = f"{kept.slope:+.3g} a day, standard error {kept.slope_standard_error:.3g}"
        yield from _study("Stability", kept, [("Results", kept.results), ("Slope", slope)])
    if reference := analysis.reference_value:
        parts = [
            (capitalised(e.source), f"u = {e.standard_uncertainty:.3g}") for e in reference.contributions
        ]
        yield from _study("Reference value", reference, list(parts))
    if check or kept:
        yield Paragraph(
            "The rules for homogeneity and stability were recalled, and not confirmed.", small=True
        )


def _study(
    title: str, study: HomogeneityCheck | StabilityCheck | ReferenceValue, pairs: list[tuple[str, object]]
) -> Iterator[Block]:
    yield from (Heading(title), Paragraph(_in_symbols(study.explanation)), facts(pairs))
    if study.warnings:
        yield Bullets([_in_symbols(each.detail) for each in study.warnings])


def _in_symbols(text: str) -> str:
    return text.replace("0.3 sigma_pt", "0.3 σ").replace("sigma_pt", "the σ for scoring")


def _homogeneity(check: HomogeneityCheck) -> list[tuple[str, object]]:
    outliers = dict.fromkeys([*(check.outlying_means or ()), *(check.outlying_spreads or ())])
    is_tested = check.outlying_means is not None or check.outlying_spreads is not None
    return [
        ("Items, results", f"{check.items} and {check.results}"),
        ("Mean", f"{check.mean:.5g}"),
        ("SD of the items", f"{check.between_item_sd:.3g}"),
        ("SD within one", f"{check.within_item_sd:.3g}"),
        ("Outliers", ", ".join(outliers) or ("None" if is_tested else "Not tested")),
        (
            "Normality",
            "Not tested" if check.normality_p_value is None else f"p = {check.normality_p_value:.2g}",
        ),
        ("Trend in filling", _trend(check.filling_trend)),
        ("Trend in testing", _trend(check.testing_trend)),
    ]


def _trend(trend: Trend | None) -> str:
    return (
        "Not tested"
        if trend is None
        else f"{trend.slope:+.3g} a place"
        if trend.significant
        else "None found"
    )


def answer_blocks(analysis: Analysis) -> Iterator[Block]:
    if not analysis.by_answer:
        return
    figures = ("Laboratories", "Median", "Median z", "Satisfactory")
    columns = [
        Column("Question", 5),
        Column("Answer", 4),
        *(Column(name, 2.4, right=True) for name in figures),
    ]
    lines = [
        Line(
            [
                group.question,
                group.answer or "(no answer)",
                str(group.laboratories),
                f"{group.median:.5g}",
                None if group.median_z is None else f"{round(group.median_z, 1) + 0.0:.1f}",
                None if group.share_satisfactory is None else f"{group.share_satisfactory:.0%}",
            ]
        )
        for group in analysis.by_answer[:_MOST_ANSWERS]
    ]
    yield from (Heading("Scores by answer"), Table(columns, lines))
    if more := len(analysis.by_answer[_MOST_ANSWERS:]):
        yield Paragraph(f"{more} more answers are in the JSON form of this report.", small=True)
