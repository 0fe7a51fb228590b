"""The documents in one part of a file, and what each is: by its title, by what it holds, and by whose sample it is."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import Any

from app.intake.grids import Grid, Row, text_at, text_of
from app.intake.plan import DocumentPlan
from app.intake.propose.document_titles import Title, titles_in
from app.intake.reasons import detected
from app.intake.tags.headings import role_of
from app.intake.tags.labels import GRADES, field_named, is_label
from app.intake.tags.vocabulary import Vocabulary, is_figure
from app.intake.tags.words import patterns
from app.platform.problems import quoted
from app.spelling.glossary import english_words, in_english

__all__ = ["documents_in"]

_SIGNS = patterns("signs")
_OF_RESULTS = ("analysis", "certificate", "delivery_note")
_OF_OTHER_FLUIDS = ("a used-oil report", "a sludge report", "a water analysis")
"""These have tables of results too."""
_MOST_ON_A_NOTE = 8
"""Tests."""
_OF_A_TANK = "It is of a batch or a tank, and does not speak of the ship's sample."
_UNTITLED = Title("", "")


@dataclass
class _Pages:
    """Rows that are taken for one document, and what they hold."""

    vocabulary: Vocabulary
    rows: list[Row]
    title: Title = _UNTITLED

    @cached_property
    def texts(self) -> list[str]:
        return [
            text_of(cell)[:300] for _, cells in self.rows for cell in cells if isinstance(cell, str) and cell
        ]

    @cached_property
    def labels(self) -> list[str]:
        return [label for text in self.texts if is_label(label := text.partition(":")[0])]

    @cached_property
    def tests(self) -> list[frozenset[str]]:
        return [ids for text in self.texts if (ids := self.vocabulary.ids(text.partition(":")[0]))]

    @cached_property
    def heads_results(self) -> bool:
        """Whether a test has a figure in a column that is headed as results."""
        columns: set[int] = set()
        for _, cells in self.rows:
            texts = [text_of(cell) for cell in cells]
            if any(is_figure(text_at(cells, n)) for n in columns) and any(map(self.vocabulary.ids, texts)):
                return True
            headed = {
                n
                for n, text in enumerate(texts)
                if role_of(text) == "value" and "result" in english_words(text)
            }
            columns = headed if headed and sum(map(bool, texts)) > 1 else columns
        return False

    @property
    def is_of_a_laboratory(self) -> bool:
        return self.heads_results or len(set(self.tests)) > _MOST_ON_A_NOTE

    def names(self, *fields: str) -> bool:
        return any(field_named(label) in fields for label in self.labels)

    @cached_property
    def _in_english(self) -> str:
        return in_english.__wrapped__(" ; ".join(self.texts))  # too long for the cache of short texts

    def signs(self, name: str) -> set[str]:
        return set(_SIGNS[name].findall(self._in_english))


def documents_in(
    vocabulary: Vocabulary, grid: Grid, rows: Sequence[Row], has_a_subject: bool
) -> list[DocumentPlan]:
    """An e-mail's subject, in its first row, counts only where its text has no title."""
    found: list[_Pages] = []
    for own in _pages(vocabulary, grid, rows):
        page = _Pages(vocabulary, own)
        page.title = _title(page, has_a_subject and not found)
        if found and _goes_on(found[-1], page):
            found[-1] = _Pages(vocabulary, found[-1].rows + own, found[-1].title)
        else:
            found.append(page)
    planned = []
    for place, each in enumerate(found or [_Pages(vocabulary, [])]):
        kind, code, reason = _kind_of(each)
        first_row, why = min(row for row, _ in each.rows) if place else 0, detected(code, reason, kind)
        planned.append(DocumentPlan.model_construct(kind=kind, part=grid.part, first_row=first_row, why=why))
    return planned


def _pages(vocabulary: Vocabulary, grid: Grid, rows: Sequence[Row]) -> Iterator[list[Row]]:
    """Where there are no pages, a report's title on a row of its own ends a note above it."""
    if grid.pages:
        yield from (list(page) for _, page in groupby(rows, key=lambda row: grid.pages.get(row[0])))
        return
    start = 0
    if any(each.kind == "delivery_note" for each in titles_in(vocabulary, rows[:3])):
        for place, row in enumerate(rows):
            titles = titles_in(vocabulary, [row]) if sum(cell != "" for cell in row[1]) == 1 else ()
            is_a_title = any("report" in english_words(e.text) and e.kind == "analysis" for e in titles)
            if is_a_title and not start and _Pages(vocabulary, list(rows[:place])).tests:
                start = place
                yield list(rows[:place])
    yield from [list(rows[start:])] if rows else []


def _title(page: _Pages, has_a_subject: bool) -> Title:
    """The first title that what the page holds does not belie."""
    titles = list(titles_in(page.vocabulary, page.rows[has_a_subject:]))
    for each in titles_in(page.vocabulary, page.rows[:1]) if has_a_subject else ():
        is_plain = each.kind == "certificate" and {"result", "analysis"}.isdisjoint(english_words(each.text))
        titles += [each] if is_plain or each.kind == "analysis" else []
    titles = [each for each in titles if not _belies(page, each)]
    sure = [each for each in titles if not each.may_be_a_reference]
    first = next(iter(sure or ([] if page.is_of_a_laboratory else titles)), _UNTITLED)
    if first.kind == "analysis":  # such as 'Test report', above or beneath 'Certificate of quality'
        return next((each for each in sure if each.kind == "certificate"), first)
    return first


def _belies(page: _Pages, title: Title) -> bool:
    """Whether a page's contents show that a title is only a section's, or that of a paper that it refers to."""
    if len(title.text) < 5:  # such as 'BDN'
        return bool(page.signs("of_a_test"))
    if title.kind == "delivery_note":
        is_referred_to = len(title.text.split()[0]) < 4 or page.signs("of_a_test") > {"result"}
        return is_referred_to and page.heads_results and len(set(page.tests)) > _MOST_ON_A_NOTE
    is_of_a_sample = page.heads_results and page.names("vessel", "imo_number", "sample", "id")
    return is_of_a_sample and title.kind not in (*_OF_RESULTS, *_OF_OTHER_FLUIDS)


def _goes_on(last: _Pages, page: _Pages) -> bool:
    """Whether a page is of the document before it. Each delivery note is a document of its own."""
    kind, before = page.title.kind, last.title.kind
    has_further_tests = bool(page.tests) and set(page.tests).isdisjoint(last.tests)
    if kind in (*_OF_RESULTS, *_OF_OTHER_FLUIDS):
        return kind == before and not (kind == "delivery_note" and page.tests)
    if kind:
        has_results = before in ("", "analysis", "certificate") and bool(last.tests)
        return kind == before or (has_results and page.heads_results)
    if before in ("", "analysis", *_OF_OTHER_FLUIDS) or page.texts[:1] == last.texts[:1]:
        return True
    is_a_report = page.is_of_a_laboratory and page.names("vessel", "sample", "report_number", *GRADES)
    return not is_a_report or (before == "certificate" and has_further_tests)


def _kind_of(document: _Pages) -> tuple[Any, str, str]:
    """Its kind, with the code and the words of the reason."""
    kind, title, _ = document.title
    if kind and kind not in _OF_RESULTS:
        return "none", "title", f"It seems to be {kind}, by its title {quoted(title)}."
    tests = set(document.tests)
    has_results_beneath = len(document.tests) > len(tests) and any(
        e.lower().endswith("results") for e in document.texts
    )
    if kind == "delivery_note" and not has_results_beneath:
        return kind, "title", f"Its title is {quoted(title)}."
    if not kind and not document.is_of_a_laboratory and not document.signs("of_a_test"):
        if len(document.signs("of_an_order")) > 1:
            return "none", "contents", "It seems to be an order, since it speaks of price and payment."
        if len(document.signs("of_a_note")) > 2:
            return "delivery_note", "contents", "It speaks of pumping and of signing, and of no test."
    return _whose(document)


def _whose(document: _Pages) -> tuple[str, str, str]:
    """A certificate has no testing margin, so it is surely one only where nothing speaks of the ship's sample."""
    (kind, title, _), said = document.title, english_words(document.title.text)
    of_the_ship, of_the_supplier = document.signs("of_the_ship"), document.signs("of_the_supplier")
    is_the_ships, is_certified = bool(of_the_ship - {"seal"}), "certificate" in said
    names_a_supplier = any(
        field_named(e) == "supplier" and "supplier" in english_words(e) for e in document.labels
    )
    names_a_ship = document.names("vessel", "imo_number") or bool(document.signs("of_a_ship"))
    tanks = (english_words(label) for label in document.labels)
    of_a_tank = len(of_the_supplier) + any("tank" in each and "bunker" not in each for each in tanks)
    if kind == "certificate":
        is_plain = "of" in said or "supplier" in said or not is_certified  # as 'Certificate of quality' is
        if not of_a_tank and (is_the_ships or (names_a_ship and not is_plain)):
            return kind, "in_doubt", f"Its title is {quoted(title)}, but it speaks of the ship."
        return kind, "title", f"Its title is {quoted(title)}."
    if of_the_supplier and not (of_the_ship or names_a_ship) and of_a_tank > (not title):
        return "certificate", "of_a_tank" if is_certified or of_a_tank > 1 else "in_doubt", _OF_A_TANK
    if title and not is_the_ships:
        if is_certified and not names_a_supplier and (of_the_supplier or (of_a_tank and not names_a_ship)):
            return "certificate", "in_doubt", _OF_A_TANK
        if of_the_supplier - {"refinery"} or (is_certified and of_a_tank and not names_a_supplier):
            return "analysis", "in_doubt", "It speaks of a batch or a tank, and also of a delivery."
        if is_certified and not (names_a_ship or of_the_ship or names_a_supplier):
            return "analysis", "in_doubt", "It is a certificate of analysis that names no ship."
    return "analysis", "holds_results", "Nothing marks it as anything else."
