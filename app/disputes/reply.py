"""The supplier's reply to a claim: its certificate beside the ship's result, and what follows from the two."""

from collections.abc import Iterator

from app.catalogue.index import Catalogue
from app.disputes.assessments import AssessmentRequest, DisputeAssessment, ReplyParticulars, Values
from app.disputes.documents import admissions, terms_blocks, working
from app.disputes.wording import Wording
from app.engine.notes import Caveat, capitalised, in_sentence
from app.engine.procedures import PROCEDURES
from app.engine.procedures.case import said
from app.evaluations.documents import unit_text
from app.files.documents import (
    Block,
    Cell,
    Column,
    Document,
    Heading,
    Line,
    Paragraph,
    Table,
    cautions,
    facts,
)
from app.platform.clock import today
from app.platform.problems import invalid

__all__ = ["reply"]

_SAME_FUEL = "The procedure takes the results to be from samples of the same fuel."


def reply(catalogue: Catalogue, request: AssessmentRequest, assessment: DisputeAssessment) -> Document:
    """It says what the results show, also where that goes against the supplier."""
    terms, given = assessment.terms, request.reply or ReplyParticulars()
    first = request.rounds[0] if request.rounds else None
    if PROCEDURES[terms.procedure].parties_test and not (first and first.supplier and first.recipient):
        raise invalid("missing_field", "/rounds", "A reply needs your certificate's result and the ship's.")
    results = [
        *(v for each in request.rounds for v in (*each.supplier, *each.recipient)),
        *(request.referee or ()),
    ]
    wording = Wording(terms, map(said, results))
    particulars = {
        "From": given.supplier,
        "To": given.recipient,
        "Date": today(),
        "Your reference": given.claim_reference,
        "Vessel": given.vessel,
        "Port": given.port,
        "Delivered": given.delivery_date,
        "Delivery note": given.delivery_note,
    }
    blocks = [
        facts(particulars.items()),
        *_position(assessment, wording),
        *_results(request, given, unit_text(catalogue, terms.unit)),
        *working(wording, assessment.steps),
        *terms_blocks(catalogue, terms, wording),
        *cautions(Caveat(each.code, wording.plain(each.detail)) for each in assessment.warnings),
        Paragraph("This reply is without prejudice to our rights under the contract."),
        Paragraph(f"For {given.supplier or 'the supplier'}"),
        Paragraph(" ".join([_SAME_FUEL, *admissions(catalogue, terms, assessment)]), small=True),
    ]
    about = ", ".join(filter(None, (terms.name, given.vessel)))
    return Document("Reply to a claim", about, blocks, given.claim_reference or "", is_letter=True)


def _position(assessment: DisputeAssessment, wording: Wording) -> Iterator[Block]:
    terms, told = assessment.terms, wording.plain(assessment.explanation)
    yield Paragraph(
        f"We have considered your claim on {in_sentence(terms.name)}, and followed the procedure set out below "
        f"({PROCEDURES[terms.procedure].title})."
    )
    if assessment.verdict == "meets":
        is_of_law = any(each.code == "statutory_limit" for each in assessment.warnings)
        limit = " That is a commercial matter: the caution below says how the law stands." * is_of_law
        yield Paragraph(f"{told} On these results we do not accept the claim.{limit}")
    elif assessment.verdict == "fails":
        yield Paragraph(f"{told} We ask to discuss with you how the matter can be resolved.")
    elif assessment.next_step:
        yield Paragraph(f"The results so far do not settle the matter. We propose the next step. {told}")
    else:
        yield Paragraph(f"These results do not settle the matter. {told}")


def _results(request: AssessmentRequest, given: ReplyParticulars, unit: str) -> Iterator[Block]:
    def cell(values: Values, source: str | None = None) -> Cell:
        return Cell(
            f"{', '.join(map(said, values))} {unit}".strip() if values else "None yet", True, beneath=source
        )

    lines = [
        Line(
            [
                "First test",
                cell(each.supplier, _named("certificate", given.certificate)),
                cell(each.recipient, _named("report", given.report)),
            ]
        )
        if number == 1
        else Line([f"Round {number}", cell(each.supplier), cell(each.recipient)])
        for number, each in enumerate(request.rounds, start=1)
    ]
    if lines:
        yield Heading("The results side by side")
        yield Table([Column("", 20), Column("Our result", 40), Column("The ship's result", 40)], lines)
    if request.referee:
        yield Paragraph(f"The referee found {cell(request.referee).text}.")


def _named(kind: str, number: str | None) -> str | None:
    return capitalised(f"{kind} {number}") if number else None
