"""A dispute's dossier. It is made from the caller's own view, so nothing sealed can get into it."""

from collections.abc import Iterator, Sequence

from app.catalogue.index import Catalogue
from app.catalogue.limits import figures
from app.disputes.assessments import AgreedTerms, Standing
from app.disputes.schemas import Dispute, Submission
from app.disputes.turns import moment
from app.disputes.wording import Wording
from app.engine.notes import Caveat, capitalised, counted, in_sentence
from app.engine.procedures import PROCEDURES
from app.engine.procedures.case import PARTIES, Step
from app.evaluations.documents import PROVENANCE, unit_text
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
_WITH_SYMBOLS = ("Reproducibility", "Repeatability", "Acceptance")
_RESULT_COLUMNS = [
    Column("Side", 12),
    Column("Results", 24),
    Column("Laboratory", 26),
    Column("Sample and seal", 22),
    Column("Submitted, UTC", 20),
]


def case_blocks(catalogue: Catalogue, dispute: Dispute) -> list[Block]:
    """The banner, and then the parties, the terms and the results."""
    has_verdict = dispute.verdict != "undetermined" or dispute.status == "decided"
    word = capitalised(dispute.verdict if has_verdict else dispute.status)
    word += {"conceded": ", by concession", "open": ": no verdict yet"}.get(dispute.status, "")
    word += " (one-sided record)" * dispute.one_sided
    word += ": no verdict" * (dispute.status == "lapsed")
    submissions = [
        *(getattr(each, side) for each in dispute.rounds for side in PARTIES),
        dispute.referee_results,
    ]
    wording = Wording(dispute.terms, (value for each in submissions if each for value in each.values or ()))
    is_our_text = dispute.status in ("open", "decided")  # an ending can hold a party's note
    told = wording.plain(dispute.explanation) if is_our_text else dispute.explanation
    if has_verdict:
        told += f" This verdict is on {in_sentence(dispute.terms.name)} alone."
    banner = Banner(word, told, shade_of(dispute.verdict))
    if law := next((each for each in dispute.warnings if each.code == "statutory_limit"), None):
        word = f"{word}; it may be past the law's limit"
        banner = Banner(
            word,
            f"{wording.plain(law.detail)} {banner.text}",
            shade_of("fails" if dispute.verdict == "fails" else "undetermined"),
        )
    blocks: list[Block] = [banner]
    if dispute.settlement and dispute.settlement.note:
        lead = "Settlement" if dispute.status == "settled" else "Proposed settlement"
        blocks.append(Paragraph(f"{lead}: {dispute.settlement.note}"))
    blocks += [
        *_parties(dispute),
        *terms_blocks(catalogue, dispute.terms, wording),
        *_rounds(dispute, wording),
        *cautions(Caveat(each.code, wording.plain(each.detail)) for each in dispute.warnings),
    ]
    return blocks


def dossier(catalogue: Catalogue, dispute: Dispute, events: Sequence[Event], check: ChainCheck) -> Document:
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
                who_acted(dispute, e),
                what_happened(e),
                e.hash[:12],
            ]
        )
        for e in events
    ]
    blocks = [
        *case_blocks(catalogue, dispute),
        Heading("Events"),
        Table(columns, lines),
        Paragraph(f"The chain's latest hash is {dispute.latest_hash}"),
        Paragraph(check.detail),
        Paragraph(" ".join(admissions(catalogue, dispute.terms, dispute)), small=True),
    ]
    return Document(
        "Dispute dossier", f"{dispute.terms.name}, as the {dispute.your_role} sees it", blocks, dispute.id
    )


def admissions(catalogue: Catalogue, terms: AgreedTerms, standing: Standing) -> Iterator[str]:
    """Whose limits these are, and which of the rules that were used are only recalled or our own."""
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
    if any(step.check == "repeats" for step in standing.steps):
        yield "The rules for repeats, and R2 for comparing their means, were recalled and not confirmed."
        if recalled := PROCEDURES[terms.procedure].recalled:
            yield f"So were {recalled}."
    is_conceded = isinstance(standing, Dispute) and standing.status == "conceded"
    if standing.verdict != "undetermined" and standing.assigned_value is None and not is_conceded:
        yield "Deciding on results that are not figures is a rule of our own, where the standards are silent."


def _parties(dispute: Dispute) -> Iterator[Block]:
    paperwork, assumed, deadline = dispute.paperwork, dispute.paperwork_assumed, dispute.notice_deadline
    basis = ", assumed" * ("notice_days" in assumed)
    parties = [
        (capitalised(e.role), f"{e.name or 'Not named'}{'' if e.confirmed else ' (not confirmed)'}")
        for e in dispute.participants
    ]
    delivery = [
        ("Vessel", paperwork.vessel),
        ("Port", paperwork.port),
        ("Delivered", paperwork.delivery_date),
        ("Delivery note", paperwork.delivery_note),
        ("Notice given", None if "notice_date" in assumed else paperwork.notice_date),
        ("Notice due by", deadline and f"{deadline} ({paperwork.notice_days} days{basis})"),
        ("Time for a turn", dispute.response_days and counted(dispute.response_days, "day")),
        ("Respond by", dispute.respond_by and moment(dispute.respond_by)),
        ("Binding sample", paperwork.binding_sample),
        ("Seals on the note", ", ".join(paperwork.delivery_note_seals)),
    ]
    yield facts([*parties, ("Opened by", f"The {dispute.opened_by}"), *delivery])
    yield Heading("How each came in")
    yield Bullets([f"{e.name or 'Not named'}, the {e.role}: {e.came_in}" for e in dispute.participants])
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


def terms_blocks(catalogue: Catalogue, terms: AgreedTerms, wording: Wording) -> Iterator[Block]:
    unit = unit_text(catalogue, terms.unit)
    precision, version = terms.compiled(), terms.method.version
    bands = dict.fromkeys(precision.nearest(limit).band for limit in terms.limits().values())
    procedure = PROCEDURES[terms.procedure]
    listing = facts(
        [
            ("Procedure", procedure.title),
            *((capitalised(f"{side}imum"), f"{limit} {unit}") for side, limit in terms.written().items()),
            ("Specification", terms.specification and terms.specification.name),
            ("Method", terms.method.name + f" (version {version})" * bool(version)),
            *(("Reproducibility", f"R = {band.R} ({PROVENANCE[band.provenance]})") for band in bands),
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
    yield from (Heading("Terms"), listing)
    yield from _symbols(wording, [value for label, value in listing.pairs if label in _WITH_SYMBOLS])


def _symbols(wording: Wording, texts: Sequence[str]) -> Iterator[Block]:
    if meanings := wording.symbols(texts):
        yield Paragraph(meanings, small=True)


def _rounds(dispute: Dispute, wording: Wording) -> Iterator[Block]:
    for each in dispute.rounds:
        yield Heading(f"Round {each.number}: {each.stage}")
        yield Table(_RESULT_COLUMNS, [_submission(side, getattr(each, side)) for side in PARTIES])
        yield from working(wording, [step for step in dispute.steps if step.stage == each.stage])
    if dispute.referee_results:
        yield Heading("Referee")
        yield Table(_RESULT_COLUMNS, [_submission("referee", dispute.referee_results)])
        yield from working(wording, [step for step in dispute.steps if step.stage == "referee"])


def working(wording: Wording, steps: Sequence[Step]) -> Iterator[Block]:
    if texts := [wording.plain(step.explanation) for step in steps]:
        yield Bullets(texts)
        yield from _symbols(wording, texts)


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
            Cell(test.laboratory or "Not named", beneath=test.method),
            Cell(test.sample or "", beneath=test.seal_number),
            when,
        ]
    )


def who_acted(dispute: Dispute, event: Event) -> str:
    roles = {each.organisation: f"The {each.role}" for each in dispute.participants}
    return "The procedure" if event.type in _AUTOMATIC else roles.get(event.actor, "An earlier referee")


def what_happened(event: Event) -> str:
    kind, data = event.type.partition(".")[2], event.data
    what = capitalised(kind.replace("_", " "))
    if kind.startswith("results"):
        return f"{what} ({data['side']})"
    if kind == "notice_recorded":
        return f"{what} ({data['date'] or 'taken back'})"
    if "days" in data:
        until = f", to {data['until'][:10]}" if "until" in data else ""
        return f"{what} ({counted(data['days'], 'day')}{until})"
    return f"{what} ({data['referee']['name']})" if "referee" in data else what
