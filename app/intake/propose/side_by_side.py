"""Several columns of results in one long table: samples side by side, or this sample beside earlier ones."""

from collections.abc import Iterator, Sequence
from datetime import date

from app.intake.conventions import days_of, find_date
from app.intake.grids import Row, text_of
from app.intake.plan import ColumnPlan, TablePlan
from app.intake.propose.note_figures import OF_THE_NOTE
from app.intake.propose.particular_shapes import particulars_in
from app.intake.reasons import detected
from app.intake.shapes import LIMIT_ROLES
from app.intake.tags.headings import topic_of
from app.intake.tags.labels import fields_named, is_label
from app.intake.tags.vocabulary import Vocabulary
from app.spelling.glossary import english_words
from app.spelling.orders import STANDARD, read_order

__all__ = ["tell_samples_apart"]

_OF_EARLIER_ONES = frozenset({"previous", "earlier"})
_FEWEST_DAYS_APART = 5
"""Samples that are dated closer together are of one bunkering."""
_EARLIER = detected("earlier", "It holds the figures of an earlier bunkering, as the words above it say.")
_NAMED_ABOVE = detected("named_above", "It holds the results of the sample that is named above it.")


def tell_samples_apart(vocabulary: Vocabulary, table: TablePlan, above: Sequence[Row]) -> set[int]:
    """Give each column of results what the rows above say of it alone, and its own limits. Returns those rows."""
    values = table.with_role("value")
    if table.orientation == "wide" or table.repeats or len(values) < 2 or any(each.group for each in values):
        return set()
    texts = (text_of(cell) for _, cells in above[-2:] for cell in cells)
    if any(
        topic_of(each) == "history" or not _OF_EARLIER_ONES.isdisjoint(english_words(each)) for each in texts
    ):
        _keep_the_newest(table, values)
        values = table.with_role("value")
    if len(values) < 2:
        return set()
    are_alike = len({each.heading for each in values}) == 1
    plain = [row for row in above if not any(vocabulary.ids(OF_THE_NOTE.sub("", text_of(e))) for e in row[1])]
    rows = dict(_of_each(plain, len(values), are_alike))
    for place, column in enumerate(values if rows else ()):
        column.particulars = {name: text for own in rows.values() for name, text in own[place]}
        if table.orientation == "long" or are_alike:
            column.sample, column.why = column.particulars.pop("sample", str(place + 1)), _NAMED_ABOVE
    for column in values if table.orientation == "by_sample" else ():
        title = column.heading.removesuffix(" Result")
        if len(title.split()) > 4 and (order := read_order(title)).grades:
            named = (order.trade_name, *(f"{STANDARD}:{year}" for year in order.editions), *order.grades)
            column.sample = title.partition(":")[0]
            column.particulars = {"product": " ".join(filter(None, named))} | column.particulars
    table.orientation = "by_sample" if rows else table.orientation
    limits = table.with_role(*LIMIT_ROLES)
    if table.orientation == "by_sample" and limits and len(limits) % len(values) == 0:
        is_between = any(values[0].column < each.column < values[-1].column for each in limits)
        for place, column in enumerate(limits if is_between else ()):
            owner = values[place * len(values) // len(limits)]
            column.sample = owner.sample or owner.heading
    return set(rows)


def _of_each(
    above: Sequence[Row], count: int, may_be_names: bool
) -> Iterator[tuple[int, list[list[tuple[str, str]]]]]:
    """The rows that hold a label and then one value for each sample, or only a numbered name for each."""
    for number, cells in above:
        label, *texts = [text_of(cell) for cell in cells if cell != ""]
        if may_be_names and len(texts) == count - 1 and all(_is_a_name(each) for each in (label, *texts)):
            label, texts = "Sample", [label, *texts]
        found = [particulars_in(fields_named(label.rstrip(": ")), label, text) for text in texts]
        if len(texts) == count and all(found) and not any(is_label(each) or ": " in each for each in texts):
            yield number, found


def _is_a_name(text: str) -> bool:
    return english_words(text)[:1] in (("sample",), ("tank",)) and len(text.split()) > 1


def _keep_the_newest(table: TablePlan, values: list[ColumnPlan]) -> None:
    """By the dates in their headings. Columns with none, or with dates close together, are left as samples."""
    days = [next(iter(days_of(find_date(each.heading) or "")), date.min) for each in values]
    if date.min not in days and sum((max(days) - day).days < _FEWEST_DAYS_APART for day in days) == 1:
        table.orientation = "long"
        for column, day in zip(values, days, strict=True):
            column.sample = None
            if day != max(days):
                column.role, column.why = "comparison", _EARLIER
