"""The further rows of a wide table's heading: units, methods, or Result and Limit beneath each name."""

from collections.abc import Sequence

from app.batches.headings import AT_A_TEMPERATURE, METHOD, Heading, bare_unit, with_unit
from app.batches.labels import is_not_a_sample, part_named
from app.batches.layout import COMPARISON, Layout, is_figure
from app.catalogue.index import Catalogue
from app.evaluations.values import looks_like_figure
from app.files.rows import Cell, Row, cell_at, first_filled, text_of


def take_in_subheadings(catalogue: Catalogue, layout: Layout, around: Sequence[Row]) -> None:
    """Those just above the heading, or between it and the first sample."""
    for number, cells in around:
        texts = {column: text_of(cell_at(cells, column)) for column in layout.results}
        if joined := with_units_of(catalogue, layout, cells):
            layout.results = joined
        elif number < layout.row:
            continue
        elif any(METHOD.match(text) for text in texts.values()):
            layout.results = {
                n: each._replace(method=bare_unit(texts[n]) or each.method)
                for n, each in layout.results.items()
            }
        elif "value" in (parts := [part_named(text_of(cell)) for cell in cells]) and not any(
            map(is_figure, cells)
        ):
            _take_in_parts(layout, parts)
        elif _continues_the_names(catalogue, layout, texts):
            layout.results = {n: _continued(each, texts[n]) for n, each in layout.results.items()}
        elif is_not_a_sample(first_filled(cells)[1]):
            continue
        else:
            return
        layout.other_rows.add(number)


def with_units_of(catalogue: Catalogue, layout: Layout, cells: list[Cell]) -> dict[int, Heading] | None:
    """The headings with a row of units or temperatures taken in. None if it is not such a row."""
    texts = {column: bare_unit(text_of(cell_at(cells, column))) for column in layout.results}
    given = [text for text in texts.values() if text and text != "1"]
    bare = [with_unit(catalogue, Heading(""), text).unit or "" for text in given]
    has_unit = any(map(catalogue.units_named, filter(None, bare))) or any(
        map(AT_A_TEMPERATURE.fullmatch, given)
    )
    if not has_unit or any(map(looks_like_figure, bare)):
        return None
    return {column: with_unit(catalogue, layout.results[column], text) for column, text in texts.items()}


def _continues_the_names(catalogue: Catalogue, layout: Layout, texts: dict[int, str]) -> bool:
    """As 'Existent' does beneath 'Total sediment'."""
    joined = (f"{layout.results[column].name} {text}" for column, text in texts.items() if text)
    return not any(text[-1:].isdigit() for text in texts.values()) and any(map(catalogue.meanings, joined))


def _continued(heading: Heading, text: str) -> Heading:
    """A name that comes to nothing known is refused with each report, and never read by its first half."""
    return heading._replace(name=f"{heading.name} {text}") if bare_unit(text) else heading


def _take_in_parts(layout: Layout, parts: list[str | None]) -> None:
    """Each name spans the columns up to the next, as a merged cell does."""
    layout.headings += [""] * (len(parts) - len(layout.headings))
    starts = [column for column, text in enumerate(layout.headings) if text]
    for start, end in zip(starts, [*starts[1:], len(parts)], strict=True):
        span = range(start, min(end, len(parts)))
        values = [column for column in span if parts[column] == "value"]
        if start in layout.results and len(values) == 1:
            layout.results[values[0]] = layout.results.pop(start)
            for column in span:
                if (part := parts[column]) in ("unit", "method"):
                    layout.companions[values[0], part] = column
                elif part == "limit":
                    layout.skipped[column] = COMPARISON
