"""A dispute's dossier. It is made from the caller's own view, so nothing sealed can get into it."""

from collections.abc import Iterator, Sequence

from app.catalogue.index import Catalogue
from app.catalogue.limits import figures
from app.disputes.schemas import Dispute, Submission
from app.engine.notes import capitalised
from app.engine.procedures import PROCEDURES
from app.engine.procedures.case import PARTIES, Stage
from app.evaluations.documents import unit_text
from app.evaluations.headlines import own_limits
from app.events.schemas import ChainCheck, Event
from app.files.documents import (
    Banner,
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
    shade_of,
)

_AUTOMATIC = ("dispute.round_closed", "dispute.decided")
_RESULT_COLUMNS = [
    Column("Side", 12),
    Column("Results", 24),
    Column("Laboratory", 26),
    Column("Sample and seal", 22),
    Column("Submitted, UTC", 20),
]


def dossier(catalogue: Catalogue, dispute: Dispute, events: Sequence[Event], check: ChainCheck) -> Document:
    has_verdict = dispute.verdict != "undetermined" or dispute.status == "decided"
    word = capitalised(dispute.verdict if has_verdict else dispute.status)
    word += {"conceded": ", by concession", "open": ": no verdict yet"}.get(dispute.status, "")
    word += " (one-sided record)" * dispute.one_sided
    banner = Banner(word, dispute.explanation.replace("`", ""), shade_of(dispute.verdict))
    if law := next((each for each in dispute.warnings if each.code == "statutory_limit"), None):
        word = f"{word}; it may be past the law's limit"
        banner = Banner(
            word,
            f"{law.detail} {banner.text}",
            shade_of("fails" if dispute.verdict == "fails" else "undetermined"),
        )
    blocks: list[Block] = [banner]
    if dispute.settlement and dispute.settlement.note:
        lead = "Settlement" if dispute.status == "settled" else "Proposed settlement"
        blocks.append(Paragraph(f"{lead}: {dispute.settlement.note}"))
    blocks += [
        *_parties(dispute),
        *_terms(catalogue, dispute),
        *_rounds(dispute),
        *cautions(dispute.warnings),
    ]

    roles = {each.organisation: f"The {each.role}" for each in dispute.participants}
    columns = [
        Column("No.", 5),
        Column("When, UTC", 22),
        Column("Who", 20),
        Column("What", 30),
        Column("Hash begins", 16),
    ]
    lines = [
        Line(
            [
                str(e.sequence),
                e.at[:19].replace("T", " "),
                "The procedure" if e.type in _AUTOMATIC else roles.get(e.actor, "An earlier referee"),
                _what(e),
                e.hash[:12],
            ]
        )
        for e in events
    ]
    blocks += [
        Heading("Events"),
        Table(columns, lines),
        Paragraph(f"The chain's latest hash is {dispute.latest_hash}"),
        Paragraph(check.detail),
        Paragraph(" ".join(_admissions(catalogue, dispute)), small=True),
    ]
    return Document(
        "Dispute dossier", f"{dispute.terms.name}, as the {dispute.your_role} sees it", blocks, dispute.id
    )


def _admissions(catalogue: Catalogue, dispute: Dispute) -> Iterator[str]:
    """Whose limits these are, and which of the rules that were used are only recalled or our own."""
    terms, steps = dispute.terms, dispute.steps
    grade = catalogue.specifications.get(terms.specification.id) if terms.specification else None
    laws = [limit for law in catalogue.regulations.values() for limit in law.limits]
    held = (
        {
            pair
            for e in (*grade.limits, *laws)
            if e.characteristic == terms.characteristic
            for pair in figures(e).items()
        }
        if grade
        else set()
    )
    is_the_grades = held.issuperset(terms.limits().items())
    yield (
        own_limits(catalogue, terms.specification if is_the_grades else None)
        or "The limits are the grade's or the law's."
    )
    if any(step.check == "repeats" for step in steps):
        yield "The rules for repeats, and R2 for comparing their means, were recalled and not confirmed."
        if recalled := PROCEDURES[terms.procedure].recalled:
            yield f"So were {recalled}."
    if dispute.status == "decided" and dispute.verdict != "undetermined" and dispute.assigned_value is None:
        yield "Deciding on results that are not figures is a rule of our own, where the standards are silent."


def _parties(dispute: Dispute) -> Iterator[Block]:
    paperwork = dispute.paperwork
    parties = [
        (capitalised(e.role), f"{e.name or 'Not named'}{'' if e.confirmed else ' (not confirmed)'}")
        for e in dispute.participants
    ]
    delivery = [
        ("Vessel", paperwork.vessel),
        ("Port", paperwork.port),
        ("Delivered", paperwork.delivery_date),
        ("Delivery note", paperwork.delivery_note),
        ("Notice given", paperwork.notice_date),
        ("Notice due by", dispute.notice_deadline),
        ("Binding sample", paperwork.binding_sample),
        ("Seals on the note", ", ".join(paperwork.delivery_note_seals)),
    ]
    yield facts([*parties, ("Opened by", f"The {dispute.opened_by}"), *delivery])
    records = []
    for each in dispute.participants:
        if each.track_record:
            organisers = ", ".join(dict.fromkeys(score.organiser_name for score in each.track_record.scores))
            records.append(
                f"{each.name}: {each.track_record.explanation}"
                + f" Organised by {organisers}." * bool(organisers)
            )
    if records:
        yield from (Heading("Records in interlaboratory rounds"), Bullets(records))


def _terms(catalogue: Catalogue, dispute: Dispute) -> Iterator[Block]:
    terms, unit = dispute.terms, unit_text(catalogue, dispute.terms.unit)
    precision, version = terms.compiled(), terms.method.version
    bands = dict.fromkeys(precision.nearest(limit).band for limit in terms.limits().values())
    procedure = PROCEDURES[terms.procedure]
    yield Heading("Terms")
    yield facts(
        [
            ("Procedure", procedure.title),
            *((capitalised(f"{side}imum"), f"{limit:f} {unit}") for side, limit in terms.limits().items()),
            ("Specification", terms.specification and terms.specification.name),
            ("Method", terms.method.name + f" (version {version})" * bool(version)),
            *(("Reproducibility", f"R = {band.R} ({band.provenance.replace('_', ' ')})") for band in bands),
            *(("Repeatability", band.r and f"r = {band.r}") for band in bands),
            (
                "Acceptance",
                f"P = {terms.probability_of_acceptance} at the limit"
                if "probability_of_acceptance" in procedure.terms
                else None,
            ),
            ("Margin", terms.margin if "margin" in procedure.terms else None),
        ]
    )


def _rounds(dispute: Dispute) -> Iterator[Block]:
    for each in dispute.rounds:
        yield Heading(f"Round {each.number}: {each.stage}")
        yield Table(_RESULT_COLUMNS, [_submission(side, getattr(each, side)) for side in PARTIES])
        yield from _working(dispute, each.stage)
    if dispute.referee_results:
        yield from (
            Heading("Referee"),
            Table(_RESULT_COLUMNS, [_submission("referee", dispute.referee_results)]),
        )
        yield from _working(dispute, "referee")


def _working(dispute: Dispute, stage: Stage) -> Iterator[Block]:
    if steps := [step.explanation for step in dispute.steps if step.stage == stage]:
        yield Bullets(steps)


def _submission(side: str, submission: Submission | None) -> Line:
    if submission is None:
        return Line([capitalised(side), "Not submitted", None, None, None])
    when, test = f"{submission.submitted_at:%Y-%m-%d %H:%M}", submission.particulars
    if test is None:
        return Line([capitalised(side), "Sealed", None, None, when])
    corrected = f"corrections: {submission.corrections}" if submission.corrections else None
    values = Cell(", ".join(submission.values or ()), strong=True, beneath=corrected)
    return Line(
        [
            capitalised(side),
            values,
            Cell(test.laboratory or "", beneath=test.method),
            Cell(test.sample or "", beneath=test.seal_number),
            when,
        ]
    )


def _what(event: Event) -> str:
    what = capitalised(event.type.partition(".")[2].replace("_", " "))
    return f"{what} ({event.data['side']})" if event.type.startswith("dispute.results") else what
