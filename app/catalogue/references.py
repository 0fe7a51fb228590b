"""Which entries a name or another entry refers to."""

from app.catalogue.characteristics import CharacteristicDraft
from app.catalogue.entries import Draft, Entry, Kind
from app.catalogue.index import Catalogue
from app.catalogue.methods import MethodDraft
from app.catalogue.specifications import SpecificationDraft


def holder_of(catalogue: Catalogue, kind: Kind, name: str) -> Entry | None:
    """The entry that goes by exactly this name, whatever its spelling."""
    if kind == "characteristic":
        named = (meaning.characteristic for meaning in catalogue.exact_meanings(name))
        return next((each for each in named if not (each.informative and each.scope == "built_in")), None)
    return catalogue.method_names.exactly(name) if kind == "method" else catalogue.grade_names.named(name)


def references(catalogue: Catalogue, entry: Draft) -> set[tuple[Kind, str]]:
    found: set[tuple[Kind, str]] = set()
    methods: list[tuple[str, str]] = []
    if isinstance(entry, MethodDraft):
        found |= {("characteristic", part.characteristic) for part in entry.precision}
    elif isinstance(entry, SpecificationDraft):
        found |= {("specification", entry.based_on)} if entry.based_on else set()
        for limit in entry.limits:
            tests = [each.result for each in (limit.when, limit.required_when) if each and each.result]
            found |= {("characteristic", each.characteristic) for each in tests}
            found.add(("characteristic", limit.characteristic))
            methods += [(name, limit.characteristic) for name in limit.methods]
    elif isinstance(entry, CharacteristicDraft):
        return found  # its methods are only a default, and may be named before they are held
    matches = (catalogue.method_names.match(*pair) for pair in methods)
    return found | {("method", match.method.id) for match in matches if match and match.how == "named"}
