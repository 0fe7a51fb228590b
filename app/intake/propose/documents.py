"""The documents in one part of a file, and what each is: by its title, and by whose sample it speaks of."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

from app.intake.grids import Grid, Row, text_of
from app.intake.layout.rows import is_a_line
from app.intake.plan import DocumentPlan, detected
from app.intake.tags.labels import field_named, is_label
from app.intake.tags.vocabulary import Vocabulary
from app.intake.tags.words import patterns
from app.platform.problems import quoted
from app.spelling.glossary import english_words, in_english

__all__ = ["documents_in"]

_KINDS, _SAMPLES = patterns("documents"), patterns("samples")
_TITLE_WITHIN, _LONGEST_TITLE = 14, 12
"""Rows from the top of a page, and words."""
_OF_RESULTS = ("analysis", "certificate", "delivery_note")


def documents_in(
    vocabulary: Vocabulary, grid: Grid, rows: Sequence[Row], has_a_subject: bool
) -> list[DocumentPlan]:
    """A page with a title of another kind begins another document, and so does each delivery note.

    An e-mail's subject, in its first row, counts only where its text has no title.
    """
    found: list[tuple[str, str, list[Row]]] = []
    for _, page in groupby(rows, key=lambda row: grid.pages.get(row[0])):
        own = list(page)
        titles = list(_titles(vocabulary, own[has_a_subject:]))
        titles += (
            [e for e in _titles(vocabulary, own[:1]) if e[0] in _OF_RESULTS[:2]] if has_a_subject else []
        )
        kind, title = next(iter(titles), ("", ""))
        if kind == "analysis":  # such as 'Test report', above or beneath 'Certificate of quality'
            kind, title = next((each for each in titles if each[0] == "certificate"), (kind, title))
        if (
            found
            and kind in ("", found[-1][0])
            and (kind != "delivery_note" or not _has_figures(vocabulary, own))
        ):
            found[-1][2].extend(own)
        else:
            found.append((kind, title, own))
    return [
        _document(vocabulary, grid.part, min(row for row, _ in own) if place else 0, kind, title, own)
        for place, (kind, title, own) in enumerate(found or [("", "", [])])
    ]


def _titles(vocabulary: Vocabulary, rows: Sequence[Row]) -> Iterator[tuple[str, str]]:
    """The titles above a page's first result, each after its kind. A label with a value, or a heading, is none."""
    for place, (_, cells) in enumerate(rows[:_TITLE_WITHIN]):
        texts = [text_of(cell) for cell in cells if cell != ""]
        if is_a_line(texts, vocabulary) or sum(vocabulary.kind_of(text) == "name" for text in texts) > 1:
            return
        for text, following in zip(texts, [*texts[1:], ""], strict=True):
            said, label = in_english(text[:200]).strip(" *=-"), text.partition(":")[0]
            has_a_value = (
                following
                and not is_label(following.partition(":")[0])
                and "number" not in english_words(following)
            )
            is_a_label = (
                (is_label(label) or "order" in said)
                and (has_a_value or ":" in text)
                and (place > 3 or not text.isupper())
            )
            if (
                len(said.split()) <= _LONGEST_TITLE
                and not is_a_label
                and not text.endswith(".")
                and sum(map(is_label, texts)) < 3
            ):
                yield from [(kind, text) for kind, pattern in _KINDS.items() if pattern.search(said)][:1]


def _has_figures(vocabulary: Vocabulary, rows: Sequence[Row]) -> bool:
    return any(vocabulary.kind_of(text_of(cell)) == "name" for _, cells in rows for cell in cells)


def _document(
    vocabulary: Vocabulary, part: str, row: int, kind: str, title: str, rows: list[Row]
) -> DocumentPlan:
    def planned(kind: Any, code: str, reason: str) -> DocumentPlan:
        return DocumentPlan.model_construct(
            kind=kind, part=part, first_row=row, why=detected(code, reason, kind)
        )

    if kind and kind not in _OF_RESULTS:
        return planned("none", "title", f"It seems to be {kind}, by its title {quoted(title)}.")
    named = [id for _, cells in rows if cells for id in vocabulary.ids(text_of(cells[0]).partition(":")[0])]
    has_results_beneath = any(text_of(cells[0]).lower().endswith("results") for _, cells in rows)
    if kind == "delivery_note" and not (has_results_beneath and len(named) > len(set(named))):
        return planned(kind, "title", f"Its title is {quoted(title)}.")
    texts = [text_of(cell)[:300] for _, cells in rows for cell in cells if isinstance(cell, str)]
    said, labels = in_english.__wrapped__(" ".join(texts)), [each.partition(":")[0] for each in texts]
    of_the_ship = set(_SAMPLES["of_the_ship"].findall(said))
    of_the_supplier = any(
        _SAMPLES["of_the_supplier"].search(in_english(e)) for e in texts if len(e.split()) < _LONGEST_TITLE
    )
    names_a_supplier = any(
        field_named(label) == "supplier" and "supplier" in english_words(label) for label in labels
    )
    names_a_tank = any("tank" in english_words(label) and is_label(label) for label in labels)
    if kind == "certificate":
        if of_the_ship & {"manifold", "drip"} and not (of_the_supplier or names_a_tank):
            return planned(
                kind, "in_doubt", f"Its title is {quoted(title)}, but it speaks of the ship's sample."
            )
        return planned(kind, "title", f"Its title is {quoted(title)}.")
    if title and not of_the_ship & {"manifold", "drip", "bunker sample"}:
        is_sure = of_the_supplier and not of_the_ship and not names_a_supplier
        if is_sure or (
            not names_a_supplier
            and (of_the_supplier or (names_a_tank and "certificate" in in_english(title)))
        ):
            reason = "It is of a batch or a tank, and does not speak of the ship's sample."
            return planned("certificate", "of_a_tank" if is_sure else "in_doubt", reason)
        if of_the_supplier:
            return planned(
                "analysis", "in_doubt", "It speaks of a batch or a shore tank, and names a supplier."
            )
    return planned("analysis", "holds_results", "Nothing marks it as anything else.")
