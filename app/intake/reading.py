"""Reading an upload: open it, find its mapping, propose a plan, and gather its records."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from pydantic import ValidationError

from app.catalogue.index import Catalogue
from app.engine.notes import Caveat
from app.files.uploads import FileOptions, Upload
from app.intake.extract.records import Records
from app.intake.grids import Unread
from app.intake.mappings.matching import likely_mappings, with_mapping
from app.intake.mappings.schemas import Mapping, MappingUsed
from app.intake.plan import Plan
from app.intake.propose.detectors import Detectors
from app.intake.propose.proposer import Proposal, propose
from app.intake.reasons import Why
from app.intake.sources.opening import open_source
from app.intake.sources.parts import Part
from app.intake.tags.vocabulary import Vocabulary
from app.platform.bodies import parse_json
from app.platform.errors import refusal_of
from app.platform.problems import Problem, invalid, quoted
from app.spelling.keys import squash

__all__ = ["FileRead", "given_plan", "read_file"]

_CALLER = Why("caller", "Your plan says so.")


@dataclass
class FileRead:
    """A file that has been read through once, and is known to be within the limits."""

    media_type: str
    proposal: Proposal
    records: Records | None = None
    json_items: Iterator[tuple[int, Any]] | None = None
    """In place of records, for NDJSON."""
    mapping: MappingUsed | None = None
    unread: list[Unread] = field(default_factory=list)
    """What belongs to no record."""
    parts: Sequence[Part] = ()


def given_plan(upload: Upload, options: FileOptions, **others: Any) -> Plan:
    """The caller's plan, with the query's options as edits to it. `others` are further fields to set."""
    try:
        plan = Plan.model_validate(parse_json(upload.plan)) if upload.plan else Plan()
        plan = plan if plan.file in (None, upload.digest) else plan.for_any_file()
        edits = {
            "encoding": options.encoding,
            "decimal": options.decimal,
            "parts": options.sheet and [options.sheet],
            "headings": options.columns and [each.strip() for each in options.columns.split(",")],
            "names": plan.names | options.new_names(),
            **others,
        }
        edits["ignore"] = [*plan.ignore, *edits.get("ignore", ())]
        edits = {name: value for name, value in edits.items() if value}
        checked = Plan.model_validate(edits)
    except ValidationError as error:
        raise refusal_of(error).under("/plan") from None
    except Problem as problem:
        raise problem.under("/plan" if problem.status == 400 else "") from None
    reasons = {name: why for name, why in plan.reasons.items() if name not in edits}
    return plan.model_copy(
        update={name: getattr(checked, name) for name in edits} | {"file": upload.digest, "reasons": reasons}
    ).without_guesses()


def read_file(
    catalogue: Catalogue,
    upload: Upload,
    plan: Plan,
    detectors_for: Callable[[Vocabulary], Detectors],
    mappings: Sequence[Mapping] = (),
    asked_for: str | None = None,
) -> FileRead:
    """`asked_for` names the mapping to use. With none, the first that fits is."""
    chosen = _named(mappings, asked_for)
    source = open_source(
        upload.file, upload.allowance, plan.encoding or (chosen and chosen.plan.encoding) or None
    )
    if source.json_items:
        return FileRead(
            source.media_type, Proposal(plan, Vocabulary(catalogue, plan), []), None, source.json_items
        )

    def proposed(given: Plan, origin: Why) -> tuple[Proposal, bool]:
        detectors = detectors_for(Vocabulary(catalogue, given))
        most = upload.allowance.reports if detectors.has_particulars else None
        return propose(source, given, detectors, upload.allowance, origin, most), detectors.has_particulars

    used = None
    candidates = [chosen] if chosen else [] if asked_for or plan.tables else likely_mappings(source, mappings)
    for mapping in candidates:
        try:
            proposal, are_reports = proposed(*with_mapping(plan, mapping))
        except Problem as problem:
            if chosen or problem.code != "no_table":
                raise
            continue
        if chosen or _fits(mapping, proposal):
            used = MappingUsed(mapping.id, mapping.name, mapping.version)
            detail = f"The file was read with your mapping {quoted(used.name)}, version {used.version}."
            proposal.warnings.append(Caveat("mapping_used", detail))
            break
    else:
        proposal, are_reports = proposed(plan, _CALLER)

    records = Records(proposal.plan, proposal.grids, upload.allowance if are_reports else None)
    unread = [*proposal.unread, *records.unread]
    if proposal.unlisted:
        unread.append(Unread("further rows", "", f"{proposal.unlisted} more rows hold no result."))
    return FileRead(source.media_type, proposal, records, None, used, unread, source.parts)


def _fits(mapping: Mapping, proposal: Proposal) -> bool:
    """Unless the file names the mapping's laboratory, it may lack only one of its headings."""
    names = [squash(name) for name in (proposal.plan.laboratory, mapping.plan.laboratory) if name]
    is_alike = names[0] == names[1] if len(names) == 2 else proposal.headings_gone < 2
    return is_alike and (proposal.is_bound or not mapping.plan.tables)


def _named(mappings: Sequence[Mapping], name: str | None) -> Mapping | None:
    if name is None or name.casefold() == "none":
        return None
    for mapping in mappings:
        if name == mapping.id or name.casefold() == mapping.name.casefold():
            return mapping
    detail = f"You have no mapping named {quoted(name)}."
    raise invalid("unknown_mapping", "/query/mapping", detail, [each.name for each in mappings[:5]])
