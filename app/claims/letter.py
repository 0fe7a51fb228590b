"""The letter of notice, with the evaluation annexed. It claims only what the evidence supports."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

from app.catalogue.index import Catalogue
from app.claims.assessing import in_money
from app.claims.rulings import rulings, told
from app.claims.schemas import Claim, Head
from app.claims.state import RESPONSE_DAYS
from app.engine.notes import capitalised, counted, in_sentence, listed
from app.engine.verdict.unread import DECLARED
from app.evaluations.answers import Evaluation, Finding
from app.evaluations.documents import BASIS, evaluation_document, limits_text, ranked, result_text
from app.evaluations.headlines import admissions, tone_of, verdict_in_words
from app.files.documents import (
    Annex,
    Block,
    Bullets,
    Cell,
    Column,
    Document,
    Heading,
    Line,
    Paragraph,
    Table,
    cautions,
    facts,
    for_people,
)
from app.platform.clock import today
from app.reports.schemas import Report

__all__ = ["letter"]

_TITLES = {"density": "Short delivery", "water": "Water"}
_FINDING_COLUMNS = [
    Column("Characteristic", 30),
    Column("Result", 17),
    Column("Limit", 13),
    Column("With the testing margin", 23),
    Column("Verdict", 18),
]


def letter(
    catalogue: Catalogue, claimant: str, claim: Claim, report: Report, with_charts: bool = True
) -> Document:
    evaluation = report.evaluation
    supported = [each for each in claim.heads if each.supported]
    ruled = rulings(claim.disputes)
    troubles = [
        e for e in ranked(evaluation) if tone_of(e, evaluation) != "good" and e.characteristic not in ruled
    ]
    blocks = [
        facts(_particulars(claimant, claim, report)),
        *_opening(claim, report, supported),
        *_findings(catalogue, evaluation, troubles),
        *(Paragraph(told(each)) for each in ruled.values()),
        *_amounts(claim, supported),
        *_reservations(claim),
        *(
            [Paragraph("This claim is closed, so this copy asks for nothing.")]
            if claim.outcome
            else _requests(claim, supported, troubles)
        ),
        Paragraph(
            "We reserve all our rights under the contract and in law, including the right to add to this notice "
            "when further results, costs or losses are known."
        ),
        Paragraph(f"For {claimant}"),
        *_annex(catalogue, report, with_charts),
    ]
    about = ", ".join(str(each) for each in (claim.vessel, claim.port, claim.delivery_date) if each)
    title = "Notice of claim" if supported else "Notice and reservation of rights"
    title += " (closed)" * bool(claim.outcome)
    return Document(title, about or "Bunker delivery", blocks, claim.id, is_letter=True)


def _particulars(claimant: str, claim: Claim, report: Report) -> list[tuple[str, object]]:
    grade, note = report.evaluation.specification, claim.delivery
    return [
        ("From", claimant),
        ("To", claim.supplier or "The supplier"),
        ("Date", today()),
        ("Vessel", ", ".join(filter(None, (claim.vessel, report.imo_number and f"IMO {report.imo_number}")))),
        ("Port", claim.port),
        ("Delivered", claim.delivery_date),
        ("Delivery note", claim.delivery_note),
        ("Quantity", f"{note.tonnes:,f} t" if note.tonnes else report.quantity),
        ("Ordered", grade and grade.name),
        ("Sample", report.sample),
        ("Drawn at", report.sampling_point),
        ("Seals", ", ".join(claim.seal_numbers)),
        ("Laboratory", report.laboratory),
        ("Its report", report.report_number),
    ]


def _is_declared(report: Report) -> bool:
    return any(each.code == DECLARED.code for each in report.evaluation.warnings)


def _opening(claim: Claim, report: Report, supported: list[Head]) -> Iterator[Block]:
    grounds = {
        "quality": "the fuel does not meet its specification",
        "density": "fewer tonnes were delivered than the delivery note states",
        "water": "part of the quantity was water",
    }
    source = "Your own test" if report.party == "supplier" else "A laboratory's test"
    source = "Your own delivery note" if _is_declared(report) else source
    source = "The evidence" if rulings(claim.disputes) else source
    text = (
        f"We give notice of a claim on the delivery above. {source} shows that "
        f"{listed(grounds[each.kind] for each in supported)}."
        if supported
        else "We give notice that we may have a claim on the delivery above. The results so far do not establish one."
    )
    if claim.notice_date and claim.notice_date < today():
        text += f" We first gave notice on {claim.notice_date}."
    yield Paragraph(text)
    yield from (
        Paragraph(f"{capitalised(each.detail)}. The law allows no testing margin.")
        for each in report.evaluation.statutory
    )


def _findings(catalogue: Catalogue, evaluation: Evaluation, troubles: list[Finding]) -> Iterator[Block]:
    """What does not fail is reserved: the claimant's own letter must not give it up."""
    lines = [
        Line([*_figures(catalogue, evaluation, each), "Fails"], for_people(each.explanation))
        if each.verdict == "fails"
        else Line([*_figures(catalogue, evaluation, each), "Rights reserved"])
        for each in troubles
    ]
    if lines:
        yield from (Heading("Findings"), Table(_FINDING_COLUMNS, lines))


def _figures(catalogue: Catalogue, evaluation: Evaluation, finding: Finding) -> list[str | Cell | None]:
    margin = limits_text(finding, "recipient_limit") if evaluation.party == "recipient" else None
    return [Cell(finding.name, strong=True), result_text(catalogue, finding), limits_text(finding), margin]


def _money(amount: str, claim: Claim) -> str:
    return in_money(amount, claim.currency) + " in the contract's currency" * (claim.currency is None)


def _reservations(claim: Claim) -> Iterator[Block]:
    """A head that may yet be supported needs notice too, before its time bar."""
    for head in claim.heads:
        if head.supported is None and head.characteristics and head.kind in _TITLES:
            title = _TITLES[head.kind].lower()
            yield Paragraph(f"We also give notice of a possible claim for {title}. {head.working}")


def _amounts(claim: Claim, supported: list[Head]) -> Iterator[Block]:
    def money(amount: str | None) -> str:
        return _money(amount, claim) if amount else "to follow"

    lines = [Line([_TITLES[e.kind], money(e.amount)], e.working) for e in supported if e.kind in _TITLES]
    lines += [Line([each.description, money(each.amount)]) for each in claim.costs]
    quality = claim.heads[0]
    if lines or quality.supported:
        yield Heading("Amounts")
    if len(lines) > 1 and claim.total:
        lines.append(Line([Cell("Total so far", strong=True), Cell(money(claim.total), strong=True)]))
    if lines:
        yield Table([Column("Item", 70), Column("Amount", 30, right=True)], lines)
    if quality.supported:
        value = f"The fuel concerned is worth {money(quality.amount)}. " if quality.amount else ""
        yield Paragraph(
            f"{value}Our loss from its quality is not yet known in full, and we will quantify it."
        )


def _requests(claim: Claim, supported: list[Head], troubles: list[Finding]) -> Iterator[Block]:
    days = claim.contract_terms.response_days or RESPONSE_DAYS
    is_overdue = claim.answer_by is not None and claim.answer_by <= today()
    by = claim.answer_by if claim.answer_by and not is_overdue else today() + timedelta(days)
    names = [in_sentence(each.name) for each in troubles] + ["density"] * any(
        e.kind == "density" and e.characteristics and e.supported is not False for e in claim.heads
    )
    asked = ["Confirm in writing that you have received this notice.", "Keep every retained sample sealed."]
    if names:
        asked.append(
            f"Send us your certificate of quality and, unless you accept these results, agree on an independent "
            f"laboratory to test a retained sample for {listed(dict.fromkeys(names))}."
        )
    if claim.heads[0].supported:
        asked.append("Tell us how you propose to remedy the fuel's quality.")
    if supported and claim.total and Decimal(claim.total):
        asked.append(f"Pay or credit {_money(claim.total, claim)}.")
    yield Heading("What we ask of you")
    yield Paragraph(f"By {by}, {counted((by - today()).days, 'day')} from the date of this letter:")
    yield Bullets([*asked, *filter(None, [claim.further_request])])


def _annex(catalogue: Catalogue, report: Report, with_charts: bool) -> Iterator[Block]:
    """Without the claimant's own note on the report, or word of its saved terms."""
    warnings = [each for each in report.evaluation.warnings if each.code != "saved_terms"]
    evaluation = replace(report.evaluation, warnings=warnings)
    particulars = [(label, value) for label, value in report.labelled() if label != "Note"]
    document = evaluation_document(catalogue, evaluation, particulars, report.id)
    judged = "the figures on the delivery note" if _is_declared(report) else "one laboratory's test"
    yield Annex("Annex: fuel evaluation", document.subtitle)
    yield Paragraph(
        f"This judges {judged}. Where it finds no claim on a result, we give up no right. "
        "A dispute's verdict comes before it.",
        small=True,
    )
    if with_charts:
        yield from document.blocks
        return
    yield document.blocks[0]
    lines = [
        Line([*_figures(catalogue, evaluation, e), verdict_in_words(e, evaluation)])
        for e in ranked(evaluation)
    ]
    yield Table(_FINDING_COLUMNS, lines)
    yield from cautions(warnings)
    yield Paragraph(" ".join([BASIS, *admissions(catalogue, evaluation)]))
