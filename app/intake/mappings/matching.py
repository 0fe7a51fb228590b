"""Finding which saved mappings may fit a file, and laying one under the caller's own plan."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice

from app.intake.grids import text_of
from app.intake.mappings.schemas import Mapping
from app.intake.plan import Plan
from app.intake.propose.candidates import HEAD_ROWS
from app.intake.reasons import Why
from app.intake.sources.parts import Source
from app.platform.problems import Problem, quoted
from app.spelling.keys import squash

__all__ = ["likely_mappings", "with_mapping"]

_MOST_TRIED = 3
_MOSTLY = 0.5


def likely_mappings(source: Source, mappings: Sequence[Mapping]) -> list[Mapping]:
    """Those whose headings and names stand in the file's first rows, the best first. Of equals, the newest."""
    text = squash(" ".join(_first_texts(source))) if mappings else ""

    def merit(mapping: Mapping) -> tuple[float, int, int]:
        plan = mapping.plan
        names = {old: new for old, new in plan.names.items() if _is_in(old, text)}
        if not plan.tables:
            own = [*plan.ignore, *(each.name for each in plan.lines)]
            return bool(names or any(_is_in(each, text) for each in own)), len(names), 0
        headings = [each.heading for each in plan.tables[0].columns if each.heading]
        present = sum(_is_in(heading, text) or heading in names.values() for heading in headings)
        return present / len(headings), len(names), present

    ranked = sorted(((merit(each), each.created_at, n) for n, each in enumerate(mappings)), reverse=True)
    return [mappings[n] for (share, _, _), _, n in ranked[:_MOST_TRIED] if share > _MOSTLY]


def _is_in(heading: str, text: str) -> bool:
    return all(squash(word) in text for word in heading.split())


def _first_texts(source: Source) -> Iterator[str]:
    for part in (each for each in source.parts if each.kind not in ("picture", "logo")):
        with suppress(Problem):  # reading it in earnest will tell of that
            yield from (line.text for line in part.content.lines[: 5 * HEAD_ROWS])
            for grid in part.content.grids[:1]:
                yield from (text_of(cell) for _, cells in islice(grid.rows(), HEAD_ROWS) for cell in cells)


def with_mapping(plan: Plan, mapping: Mapping) -> tuple[Plan, Why]:
    """The caller's plan with the mapping's choices where it makes none, and the origin of those."""
    saved, why = mapping.plan, Why("mapping", f"From {quoted(mapping.name)}, version {mapping.version}.")
    choices = ("decimal", "date_order", "headings", "use_hidden", "tables")
    filled = {
        name: getattr(saved, name) for name in choices if getattr(saved, name) and not getattr(plan, name)
    }
    return plan.model_copy(
        update=filled
        | {
            "lines": [*saved.lines, *plan.lines],
            "names": saved.names | plan.names,
            "ignore": list(dict.fromkeys([*saved.ignore, *plan.ignore])),
            "reasons": plan.reasons | {name: why for name in filled if name != "tables"},
        }
    ), why
