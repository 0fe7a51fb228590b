"""Reading the catalogue."""

from collections.abc import Iterable
from typing import TypeVar

from sqlalchemy.orm import Session

from app.accounts.keys import Caller
from app.accounts.tables import OPERATOR
from app.catalogue.entries import Entry, Kind
from app.catalogue.index import Catalogue
from app.catalogue.methods import Method
from app.catalogue.specifications import Specification
from app.catalogue.store import entry_of, rows_where
from app.catalogue.tables import BUILT_IN, EntryRow
from app.platform.paging import Page, PageRequest
from app.platform.problems import Problem, invalid, nearest_names, quoted
from app.spelling.keys import slug, squash

E = TypeVar("E", bound=Entry)
_ID = "/path/id"


def page_of(entries: Iterable[E], paging: PageRequest) -> Page[E]:
    items, cursor = paging.of_sorted(entries, key=lambda entry: entry.id)
    return Page(items=items, next_cursor=cursor)


def entries_of(catalogue: Catalogue, kind: type[E], include_retired: bool) -> list[E]:
    return [
        each for each in catalogue.entries if isinstance(each, kind) and (include_retired or not each.retired)
    ]


def find_entry(catalogue: Catalogue, kind: Kind, name: str) -> Entry:
    """By id or name, retired or not. A name that is wrong in a body is a 422; in the path it is a 404."""
    ids = (name, slug(name))
    if exact := next((each for each in catalogue.entries if each.kind == kind and each.id in ids), None):
        return exact
    try:
        if kind == "characteristic":
            return catalogue.characteristic(name, _ID)
        return _method(catalogue, name) if kind == "method" else catalogue.specification(name, _ID)
    except Problem as problem:
        raise Problem(404, problem.code, problem.detail, problem.errors) from None


def find_as(catalogue: Catalogue, kind: type[E], name: str) -> E:
    entry = find_entry(catalogue, kind.kind, name)
    assert isinstance(entry, kind)
    return entry


def find_specification(catalogue: Catalogue, name: str) -> Specification:
    return find_as(catalogue, Specification, name)


def _method(catalogue: Catalogue, name: str) -> Method:
    if found := catalogue.method_names.named(name):
        return found
    nearest = nearest_names(
        squash(name), {squash(each.name): each.name for each in catalogue.methods.values()}
    )
    raise invalid("unknown_method", _ID, f"There is no method named {quoted(name)}.", nearest)


def versions_of(session: Session, caller: Caller | None, entry: Entry) -> list[Entry]:
    """Oldest first. Of a published entry, only the operator sees the versions that were never published."""
    owner = {"built_in": BUILT_IN, "published": OPERATOR, "own": caller.id if caller else None}[entry.scope]
    rows = rows_where(session, EntryRow.owner == owner, EntryRow.kind == entry.kind, EntryRow.id == entry.id)
    sees_all = entry.scope != "published" or (caller is not None and caller.is_operator)
    return [entry_of(row) for row in rows if sees_all or row.published]
