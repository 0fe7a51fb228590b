"""An organisation's own entries: adding versions, retiring, deleting and publishing."""

from collections.abc import Collection, Iterable

from sqlalchemy import func, select, tuple_, update
from sqlalchemy.orm import Session

from app.accounts.keys import Caller
from app.accounts.tables import OrganisationRow
from app.catalogue.characteristics import CharacteristicDraft
from app.catalogue.checks import checked
from app.catalogue.entries import Draft, Entry, Kind
from app.catalogue.index import Catalogue
from app.catalogue.references import holder_of, references
from app.catalogue.service import find_entry
from app.catalogue.specifications import Specification
from app.catalogue.store import document_of, entry_of, id_of, rows_where
from app.catalogue.tables import EntryRow
from app.engine.notes import listed
from app.platform.problems import Problem, conflict, invalid, not_found, quoted

MOST_ENTRIES = 2000
"""For one organisation. Every worker holds them in memory."""


def add_version(session: Session, caller: Caller, catalogue: Catalogue, draft: Draft) -> Entry:
    """Store a new entry, or the next version of the one with the same name. No change makes no version."""
    draft, id = checked(catalogue, draft), id_of(draft)
    if not id:
        raise invalid("invalid_value", "/name", "A name needs at least one letter or digit.")
    _changed(session, caller)
    earlier = _versions(session, caller, draft.kind, id)
    _check_names(catalogue, draft, id if earlier else None)
    if earlier:
        _check_same_name(draft, earlier[-1].document["name"])
        if earlier[-1].document == document_of(draft) and not earlier[-1].retired:
            return entry_of(earlier[-1])
        if isinstance(draft, CharacteristicDraft) and earlier[-1].document["unit"] != draft.unit:
            raise invalid(
                "wrong_unit", "/unit", "A characteristic keeps its unit, since limits are stated in it."
            )
    elif (
        session.scalar(select(func.count()).where(EntryRow.owner == caller.id, EntryRow.version == 1)) or 0
    ) >= MOST_ENTRIES:
        raise conflict("too_many_entries", f"An organisation can hold {MOST_ENTRIES} entries.")
    row = EntryRow(
        owner=caller.id, kind=draft.kind, id=id, version=len(earlier) + 1, document=document_of(draft)
    )
    session.add(row)
    return entry_of(row)


def retire(session: Session, caller: Caller, catalogue: Catalogue, kind: Kind, name: str) -> Entry:
    versions = _own_versions(session, caller, catalogue, kind, name)
    for row in versions:
        row.retired = True
    if any(row.published for row in versions):
        _changed_for_everyone(session)
    return entry_of(versions[-1])


def delete(session: Session, caller: Caller, catalogue: Catalogue, kind: Kind, name: str) -> Entry:
    versions = _own_versions(session, caller, catalogue, kind, name)
    entry = entry_of(versions[-1])
    own = [each for each in catalogue.entries if each.scope != "built_in"]
    users = [quoted(each.name) for each in own if (kind, entry.id) in references(catalogue, each)]
    users += ["everyone, since it was published"] if any(row.published for row in versions) else []
    users += ["a stored record"] if any(row.used for row in versions) else []
    if users:
        raise conflict(
            "in_use", f"This {kind} is in use by {listed(users)}. It can be retired, but not deleted."
        )
    for row in versions:
        session.delete(row)
    return entry


def publish(
    session: Session, caller: Caller, catalogue: Catalogue, public: Catalogue, kind: Kind, name: str
) -> Entry:
    """Show the newest version to everyone. What it rests on must be published first."""
    row = _own_versions(session, caller, catalogue, kind, name)[-1]
    entry = entry_of(row)
    if entry.retired:
        raise conflict("retired", f"This {kind} has been retired. Store a new version first.")
    known = {(each.kind, each.id) for each in public.entries}
    copied = ("specification", entry.based_on) if isinstance(entry, Specification) else None
    if hidden := sorted(id for each, id in references(catalogue, entry) - known - {copied}):
        raise conflict("rests_on_unpublished", f"Publish {listed(hidden)} first.")
    row.published = True
    _changed_for_everyone(session)
    return entry_of(row)


def mark_used(session: Session, caller: Caller, own: Collection[tuple[Kind, str]]) -> None:
    """Record that something stored rests on these entries, so that they are never deleted."""
    if own:
        which = (EntryRow.owner == caller.id, tuple_(EntryRow.kind, EntryRow.id).in_(own), ~EntryRow.used)
        session.execute(update(EntryRow).where(*which).values(used=True))


def _check_same_name(draft: Draft, earlier: str) -> None:
    """'Fleet A+' and 'Fleet A-' come to one id, and the second must not replace the first."""
    has_its_own_id = draft.kind == "characteristic" and draft.id
    if not has_its_own_id and draft.name.casefold().split() != earlier.casefold().split():
        detail = (
            f"{quoted(draft.name)} differs from your {quoted(earlier)} only in punctuation. "
            "Use that very name for a new version, or other letters or digits for a new entry."
        )
        raise conflict("name_taken", detail, "/name")


def _check_names(catalogue: Catalogue, draft: Draft, own_id: str | None) -> None:
    """A name that already means something must go on meaning it."""
    names: Iterable[tuple[str, str]] = [
        ("/name", draft.name),
        ("/name", id_of(draft)),
        *((f"/aliases/{place}", alias) for place, alias in enumerate(draft.aliases)),
    ]
    rules = {each.id for grade in catalogue.specifications.values() for each in grade.combinations}
    if draft.kind == "characteristic" and id_of(draft) in {"appearance", *rules}:
        raise conflict("name_taken", f"{quoted(id_of(draft))} already names a finding.", "/name")
    for pointer, name in names:
        holder = holder_of(catalogue, draft.kind, name)
        if holder and holder.id != own_id:
            detail = f"{quoted(name)} already stands for {quoted(holder.name)}. Give yours a name of its own."
            raise conflict("name_taken", detail, pointer)


def _versions(session: Session, caller: Caller, kind: Kind, id: str) -> list[EntryRow]:
    return rows_where(session, EntryRow.owner == caller.id, EntryRow.kind == kind, EntryRow.id == id)


def _own_versions(
    session: Session, caller: Caller, catalogue: Catalogue, kind: Kind, name: str
) -> list[EntryRow]:
    entry = find_entry(catalogue, kind, name)
    _changed(session, caller)
    if versions := _versions(session, caller, kind, entry.id):
        return versions
    if entry.scope == "own":
        raise not_found(kind)
    raise Problem(
        403, "not_yours", f"This {kind} is shared by everyone. Only your own entries can be changed."
    )


def _changed(session: Session, caller: Caller) -> None:
    """Also locks the organisation's row, so that its changes to the catalogue take turns."""
    revision = OrganisationRow.catalogue_revision
    session.execute(
        update(OrganisationRow).where(OrganisationRow.id == caller.id).values({revision: revision + 1})
    )


def _changed_for_everyone(session: Session) -> None:
    revision = OrganisationRow.catalogue_revision
    session.execute(update(OrganisationRow).values({revision: revision + 1}))
