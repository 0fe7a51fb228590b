"""Evaluations, limit tables and acceptance curves as documents and charts."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from fastapi import Response

from app.catalogue.index import Catalogue
from app.engine.margins import Side, with_sign
from app.engine.notes import capitalised
from app.engine.verdict.derived import DERIVED
from app.evaluations.acceptance import Acceptance
from app.evaluations.answers import Evaluation, Finding, LimitUsed, Reference
from app.evaluations.headlines import admissions, headline_of, own_limits, tone_of, verdict_in_words
from app.evaluations.limit_tables import LimitRow, LimitTable
from app.evaluations.sheets import finding_sheet
from app.files.bars import Bar, BarRow, bar_svg, bars_svg, legend_svg
from app.files.documents import (
    SHADES,
    Banner,
    Block,
    Bullets,
    Cell,
    Column,
    Document,
    Figure,
    Heading,
    Line,
    Paragraph,
    Table,
    cautions,
    facts,
    for_people,
)
from app.files.downloads import pdf_download, sheet_download, svg_response

BASIS = (
    "Margins follow ISO 4259:2006, as CIMAC Guideline 02/2016 applies it: 0.59 R either side of the limit, with R "
    "taken at the limit. They are commercial only, and do not apply to MARPOL's delivered sample or to SOLAS."
)
_RECALLED_IN_A_TABLE = (
    "The rule for two results was recalled, as were the equations checked on CIMAC's table."
)
PROVENANCE = {
    "published": "as published",
    "table_checked": "checked on CIMAC's table",
    "table_fitted": "fitted to CIMAC's table",
    "unconfirmed": "not confirmed",
    "user_supplied": "as supplied",
}


def evaluation_download(
    catalogue: Catalogue,
    evaluation: Evaluation,
    format: str,
    particulars: Iterable[tuple[str, object]] = (),
    reference: str = "",
) -> Response:
    given = [(label, value) for label, value in particulars if value]
    about = " ".join(str(dict(given)[label]) for label in ("Vessel", "Sample") if label in dict(given))
    if format == "pdf":
        return pdf_download(evaluation_document(catalogue, evaluation, given, reference), about)
    named = [
        f"{label}: {value}." for label, value in given if label in ("Vessel", "Sample", "Port", "Delivered")
    ]
    notes = list(admissions(catalogue, evaluation))
    if format == "svg":
        rows = [_bar_row(catalogue, each, evaluation) for each in _with_components(ranked(evaluation))]
        return svg_response(
            bars_svg(banner_of(evaluation), " ".join(named), rows, notes), f"{about} evaluation"
        )
    return sheet_download(finding_sheet(evaluation, notes, named), format, about=about)


def banner_of(evaluation: Evaluation) -> Banner:
    headline = headline_of(evaluation)
    return Banner(headline.words, for_people(evaluation.summary), SHADES[headline.tone])


def ranked(evaluation: Evaluation) -> list[Finding]:
    """The findings, worst first."""
    order = {"bad": 0, "doubt": 1, "good": 2}
    return sorted(evaluation.findings, key=lambda e: (order[tone_of(e, evaluation)], e.verdict == "meets"))


def unit_text(catalogue: Catalogue, unit: str | None) -> str:
    return catalogue.units[unit].display if unit in catalogue.units else unit or ""


def result_text(catalogue: Catalogue, finding: Finding) -> str:
    return (
        f"{finding.value.replace('_', ' ')} {unit_text(catalogue, finding.unit)}".strip()
        if finding.value
        else ""
    )


def limits_text(finding: Finding, which: str = "limit") -> str:
    """'max 0.50', or both sides. `which` is a figure of the limit, such as `recipient_limit`."""
    sides: dict[Side, LimitUsed | None] = {"min": finding.min, "max": finding.max}
    return ", ".join(
        f"{side} {with_sign(side, figure, used.exclusive and which == 'limit')}"
        for side, used in sides.items()
        if used and (figure := getattr(used, which))
    )


def evaluation_document(
    catalogue: Catalogue, evaluation: Evaluation, particulars: Iterable[tuple[str, object]], reference: str
) -> Document:
    grade, findings = evaluation.specification, evaluation.findings
    laws = ", ".join(
        dict.fromkeys(
            [*(e.name for e in evaluation.regulations), *(e.regulation for e in evaluation.statutory)]
        )
    )
    blocks: list[Block] = [
        banner_of(evaluation),
        facts([("Results of", f"The {evaluation.party}"), ("Law's limits", laws), *particulars]),
    ]
    if findings:
        blocks += [
            Heading("Findings"),
            Figure(legend_svg(), "An arrow at the end of a bar marks a result that is off its scale."),
            finding_table(catalogue, evaluation, ranked(evaluation)),
        ]
    notes = " ".join([BASIS, *admissions(catalogue, evaluation)])
    blocks += [
        *unjudged_blocks(catalogue, evaluation),
        *cautions(evaluation.warnings),
        Paragraph(notes, small=True),
    ]
    subtitle = f"{grade.name} (version {grade.version})" if grade else "Against the limits given"
    return Document("Fuel evaluation", subtitle, blocks, reference)


def finding_table(catalogue: Catalogue, evaluation: Evaluation, findings: Sequence[Finding]) -> Table:
    columns = [
        Column("Characteristic", 27),
        Column("Result", 17),
        Column("Against guidance, limit and recipient's limit", 45),
        Column("Verdict", 17),
    ]
    return Table(columns, [_line(catalogue, each, evaluation) for each in _with_components(findings)])


def unjudged_blocks(catalogue: Catalogue, evaluation: Evaluation) -> list[Block]:
    """What was calculated or reported, and decides nothing."""
    blocks: list[Block] = []
    judged = {each.characteristic for each in evaluation.findings}
    if shown := [each for each in evaluation.calculated if each.characteristic not in judged]:
        known = catalogue.characteristics
        figures = [f"{known[e.characteristic].name}: {e.value} {unit_text(catalogue, e.unit)}" for e in shown]
        blocks += [Heading("Calculated from the results"), Bullets(figures)]
    if evaluation.not_judged:
        blocks += [
            Heading("Reported, but not judged"),
            Bullets([f"{each.name}: {each.reported}. {each.detail}" for each in evaluation.not_judged]),
        ]
    return blocks


def _with_components(findings: Sequence[Finding]) -> Iterator[Finding]:
    for finding in findings:
        yield finding
        # An element's own verdict decides nothing, and would mislead beside its bar.
        yield from (
            replace(each, name=f"↳ {each.name}", explanation="", warnings=()) for each in finding.components
        )


def _bar_row(catalogue: Catalogue, finding: Finding, evaluation: Evaluation) -> BarRow:
    unit, bar = unit_text(catalogue, finding.unit), _bar(finding)
    name = f"{finding.name}, {unit}" if unit and bar else finding.name
    if not bar and finding.value:
        name += f": {finding.value.replace('_', ' ')} {unit}"
    if not finding.explanation:
        return BarRow(name, f"({finding.zone})" if finding.zone else "", bar)
    words = verdict_in_words(finding, evaluation)
    return BarRow(
        name, f"{words} ({finding.zone})" if finding.zone else words, bar, tone_of(finding, evaluation)
    )


def _line(catalogue: Catalogue, finding: Finding, evaluation: Evaluation) -> Line:
    bar, is_part = _bar(finding), not finding.explanation
    value = result_text(catalogue, finding) or None
    words, shade = verdict_in_words(finding, evaluation), SHADES[tone_of(finding, evaluation)]
    verdict = Cell(beneath=finding.zone) if is_part else Cell(words, True, shade, finding.zone)
    name, chart = Cell(finding.name, strong=not is_part), Cell(svg=bar_svg(bar)) if bar else None
    return Line([name, value, chart, verdict], None if is_part else " ".join(_working(finding)))


def _working(finding: Finding) -> Iterator[str]:
    """Where a measured result is clear, its bar says all that its explanation would."""
    limit, method, chance = finding.max or finding.min, finding.method, finding.probability_of_conformity
    if finding.zone != "clear" or finding.reported is None or ";" in finding.reported:
        yield for_people(finding.explanation)
    if limit and limit.provenance and method and method.basis != "calculated":
        yield f"{capitalised(method.name)}: {limit.equation}, {PROVENANCE[limit.provenance]}."
    if chance is not None:
        percent = "over 99" if chance > 0.99 else "under 1" if chance < 0.01 else f"{100 * chance:.0f}"
        yield f"Probability of conformity: {percent} %."
    yield from (f"Caution: {for_people(each.detail)}" for each in finding.warnings)


def _bar(finding: Finding) -> Bar | None:
    """Against the nearer limit. A '<' or '>' result is drawn at its bound."""
    numbers = re.findall(r"-?[0-9]+(?:\.[0-9]+)?", finding.value or "")
    limits = [each for each in (finding.max, finding.min) if each]
    if not numbers or not limits:
        return None
    result = Decimal(numbers[-1])
    limit = min(limits, key=lambda each: abs(Decimal(each.limit) - result))
    return Bar(
        limit is finding.max,
        limit.limit,
        limit.supplier_guidance_limit,
        limit.recipient_limit,
        result,
        finding.value or "",
    )


def limit_document(catalogue: Catalogue, table: LimitTable) -> Document:
    columns = [
        Column("Characteristic", 28),
        Column("Unit", 13),
        Column("Supplier's limit", 15, right=True),
        Column("Supplier's guidance", 12, right=True),
        Column("Recipient's, one result", 13, right=True),
        Column("Recipient's, two results", 13, right=True),
        Column("Method", 26),
    ]
    intro = (
        "A supplier's own result must be within its limit, and it should aim within the guidance limit. "
        "A recipient has a claim only when its result is past the recipient's limit."
    )
    lines = [_limit_line(catalogue, row) for row in table.items]
    warnings = [*table.warnings, *(each for row in table.items for each in row.warnings)]
    grade = catalogue.grade_names.named(table.title)
    own = own_limits(catalogue, Reference(grade.id, grade.name, grade.version)) if grade else None
    notes = [BASIS, _RECALLED_IN_A_TABLE, *filter(None, [own])]
    return Document(
        "Limit table",
        table.title,
        [
            Paragraph(intro),
            Table(columns, lines),
            *cautions(warnings),
            Paragraph(" ".join(notes), small=True),
        ],
    )


def _limit_line(catalogue: Catalogue, row: LimitRow) -> Line:
    when = "counts only in combination" if row.kind == "indicator" else row.condition
    margins = (row.supplier_guidance_limit, row.recipient_limit, row.recipient_limit_two_results)
    basis = PROVENANCE[row.provenance] if row.provenance else "no precision held"
    method = Cell(
        row.method or "none",
        beneath=None
        if row.characteristic in DERIVED and DERIVED[row.characteristic].precision and row.provenance
        else basis,
    )
    limit = Cell(f"{row.side} {with_sign(row.side, row.limit, row.exclusive)}", strong=True)
    return Line(
        [
            Cell(row.name, beneath=when),
            unit_text(catalogue, row.unit),
            limit,
            *(each or "–" for each in margins),
            method,
        ]
    )


def acceptance_svg(catalogue: Catalogue, acceptance: Acceptance) -> str:
    from app.files.plots import Marks, curve_svg  # here, so that the service starts without matplotlib

    terms = acceptance.terms
    marks = [
        Marks("Specification limit", [float(each) for each in terms.limits().values()]),
        Marks(
            "Acceptance limit",
            [float(each) for each in (acceptance.acceptance_min, acceptance.acceptance_max) if each],
        ),
    ]
    title = f"{terms.name}: P = {acceptance.probability_of_acceptance} at the limit, N = {acceptance.laboratories}"
    labels = (f"True value, {unit_text(catalogue, terms.unit)}".rstrip(", "), "Probability of acceptance")
    return curve_svg(
        title, labels, [(float(each.true_value), each.probability) for each in acceptance.curve], marks
    )
