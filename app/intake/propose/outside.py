"""The rows outside the tables: their particulars, their titles, and what the rest of them is."""

import re
from itertools import pairwise

from app.intake.conventions import find_date
from app.intake.grids import Grid, Row, quoted_row
from app.intake.plan import AsideKind, DocumentPlan, RowAside, StatedText
from app.intake.propose.conventions import Conventions
from app.intake.propose.detectors import Detectors
from app.intake.propose.labelled import Labelled
from app.intake.propose.mentions import mentions_in
from app.intake.propose.note_figures import note_field
from app.intake.propose.prose_particulars import in_prose
from app.intake.propose.seals import Seals
from app.intake.propose.sections import Sections
from app.intake.propose.titles import Titles
from app.intake.tags.headings import Topic, is_a_title, topic_of
from app.intake.tags.labels import DATES, TRAILING
from app.intake.tags.names import is_another_test, nearest
from app.intake.tags.prose import figures_in
from app.spelling.glossary import english_words
from app.spelling.values import looks_like_figure

__all__ = ["MOST_LISTED", "Outside"]

MOST_LISTED = 200
"""Of the rows that look like results, and of the others."""
_IN_FAHRENHEIT = re.compile(r"\bin\s+(?:°\s?F|deg\w*\.? F|Fahrenheit)\b", re.IGNORECASE)
_NAME_AND_FIGURE = re.compile(r"\W*([^:=]{1,80})[:=][: ]*[<>≤≥-]? ?[0-9]")
_NAME_FIGURE_UNIT = re.compile(
    r"((?:[^\s:]{1,20}:? ){0,4}[^\s:]{1,20}):? (\S{0,5}[0-9]\S{0,5}) ((?:%|[^\W\d]|°).{0,11})"
)
_ENDS_AS_PROSE = re.compile(
    r"\b(at|of|to|is|was|are|by|than|within|below|above|under|over|m(ax|in)\w*|limit)\W*$", re.IGNORECASE
)
_KINDS: dict[Topic | None, AsideKind] = {
    "history": "history",
    "delivery_note": "delivery_note",
    "advice": "advice",
}
_BEGINS_A_REPORT = ("vessel", "sample", "id", "report_number")


class Outside:
    def __init__(self, detectors: Detectors, conventions: Conventions) -> None:
        self._vocabulary, self._has_particulars = detectors.vocabulary, detectors.has_particulars
        self._conventions = conventions
        self.sections = Sections(names_begin_samples=not detectors.has_particulars)
        self.asides: list[RowAside] = []
        self._counts = {True: 0, False: 0}

    def begin_document(self, grid: Grid, document: DocumentPlan) -> None:
        self._part, self.titles, self.is_below_a_table = grid.part, Titles(grid.part), False
        self.sections.first_row, self._first_section = document.first_row, len(self.sections.all)
        self._is_paged, self._of_sampling = bool(grid.pages), set[int]()
        self._kind, self._seals, self._prose = document.kind, Seals(), list[StatedText]()
        self._is_overruled = document.kind != "delivery_note" and (
            not document.why or document.why.chose != document.kind
        )
        """Whether the caller has said that it is no note, whatever its title."""

    def end_document(self, headings: int, goes_on: bool) -> None:
        """Fill in, from its titles and sentences, what no label gave."""
        self.sections.end_document(headings, goes_on)
        own = self.sections.all[self._first_section :]
        for name, stated in in_prose(self._prose, self._kind) if own and self._has_particulars else ():
            for section in own if len(own) == 1 or name in ("vessel", "supplier", "scrubber") else ():
                section.particulars.setdefault(name, stated)
        for section in own if self._is_paged and self._kind != "delivery_note" else ():
            # On a page, a bare date is the report's own, and a sample's is a delivery's only beside its supplier.
            stated_day = section.particulars.get("some_date")
            if stated_day and not (stated_day.row in self._of_sampling and "supplier" in section.particulars):
                del section.particulars["some_date"]

    def take(self, found: Labelled, row: Row) -> None:
        number = row[0]
        self._take_particulars(found, number)
        if self._has_particulars and self.titles.topic != "history":
            for _, seal in self._seals.in_row(row):
                self.sections.take("seal_numbers", StatedText(seal, self._part, number))
            text = " | ".join(map(str, filter(None, row[1])))
            for cell in row[1]:
                self._conventions.see_date(find_date(str(cell)) or "")
            self._of_sampling.update(
                [number, number + 1] if self._is_paged and "sampling" in english_words(text) else []
            )
            if len(self._prose) < MOST_LISTED:
                self._prose.append(StatedText(text[:500], self._part, number))
        self._take_note_figures(found, number)
        if found.of_the_note:
            self._list(number, "delivery_note", quoted_row(list(found.of_the_note)))
        if found.left and self._has_particulars:
            self._take_note(found, number)
        elif found.left:
            self._list(number, "note", quoted_row(list(found.left)))

    def _take_note_figures(self, found: Labelled, number: int) -> None:
        """The delivery note's density and sulphur, where a label or the title above says that they are its."""
        topic = self.titles.topic
        if found.note_figures and topic != "history":
            for pair in found.note_figures:
                self.sections.take(pair.field, StatedText(pair.text, self._part, number, pair.column))
        elif topic == "delivery_note":
            texts = [*found.of_the_note, *found.left]
            for label, value in pairwise(each for each in texts if not self._vocabulary.is_unit(each)):
                if (field := note_field(self._vocabulary, label)) and looks_like_figure(value):
                    self.sections.take(field, StatedText(value, self._part, number))

    def _take_particulars(self, found: Labelled, number: int) -> None:
        current, titles = self.sections.current, self.titles
        for pair in found.pairs:
            is_another = (
                pair.field in _BEGINS_A_REPORT
                and pair.field in current
                and current[pair.field].text != pair.text
            )
            if is_another and (titles.has_rows or titles.topic == "doubtful"):
                titles.begin(None)
            is_in_history = titles.topic == "history" and self.is_below_a_table
            if is_in_history and pair.field not in TRAILING:
                self._list(number, "history", pair.text)
            elif not self._has_particulars and pair.field not in ("sample", "id"):
                self._list(number, "note", pair.text)
            else:
                self.sections.take(pair.field, StatedText(pair.text, self._part, number, pair.column))
                titles.is_fresh = titles.is_fresh and is_in_history
            if pair.field in DATES:
                self._conventions.see_date(pair.text)
            if (
                pair.field == "delivery_note"
                and self.is_below_a_table
                and pair.field not in current
                and not is_in_history
            ):
                titles.begin("doubtful", pair.text, only_for_rows=True)  # its own figures may follow

    def _take_note(self, found: Labelled, number: int) -> None:
        vocabulary, titles, text = self._vocabulary, self.titles, quoted_row(list(found.left))
        kinds = {vocabulary.kind_of(each) for each in found.left}
        has_a_figure = not kinds.isdisjoint(("figure", "word"))
        is_title = kinds == {"text"} and not found.pairs and self._take_title(found)
        if not is_title and titles.topic != "history" and len(found.left) > 1:
            titles.is_fresh = False
        if not (is_title and titles.topic in ("history", "doubtful") and self.is_below_a_table):
            self.mention(" ".join(found.left), number)

        is_a_line = self.is_below_a_table and titles.topic in (None, "results") and not found.has_labels
        if any(map(vocabulary.is_ignored, (text, *found.left))):
            self._list(number, "ignore", text)
        elif self._kind == "delivery_note" or self._is_of_handling(found.left):
            self._list(number, "note", text)
        elif _IN_FAHRENHEIT.search(text):
            self._list(number, "units", text)
        elif self._begins_as_a_result(found.left) or (
            has_a_figure and ("name" in kinds or (is_a_line and not kinds.isdisjoint(("unit", "method"))))
        ):
            topic = "delivery_note" if topic_of(found.left[0]) == "delivery_note" else titles.topic
            self._list(number, _KINDS.get(topic, "result"), text)
        elif titles.topic in (None, "results") and (cells := self._as_a_line(found)):
            self._list(number, "result", quoted_row(list(cells)))
        elif titles.topic not in ("history", "delivery_note") and any(figures_in(vocabulary, text)):
            self._list(number, "remark", text)
        else:
            self._list(number, "note", text)

    def _is_of_handling(self, texts: list[str]) -> bool:
        """Whether a row is of something that no grade limits, or of a heating table with its run of viscosities."""
        is_a_scale = sum(map(str.isdecimal, texts)) > 2 and len(self._vocabulary.ids(texts[0])) > 1
        is_unnamed = not any(map(self._vocabulary.line, texts))
        return is_a_scale or (
            is_unnamed and len(texts) > 1 and is_another_test(self._vocabulary.catalogue, texts[0])
        )

    def _begins_as_a_result(self, texts: list[str]) -> bool:
        """As 'Sulphur: 0.72 % - above limit' does, whatever follows the figure."""
        found = _NAME_AND_FIGURE.match(": ".join(texts[:2]))
        return bool(found and self._vocabulary.line(found[1]))

    def _as_a_line(self, found: Labelled) -> tuple[str, ...] | None:
        """Text such as 'Al+Sl 95 mg/kg' as a name, a figure and a unit, where the name or the figure is garbled."""
        parts = None if found.has_labels else _NAME_FIGURE_UNIT.fullmatch(" ".join(found.left))
        if parts is None or _ENDS_AS_PROSE.search(parts[1]) or any(mentions_in(parts[0], is_advice=False)):
            return None
        said = parts[1].split()
        beginnings = (" ".join(said[:count]) for count in range(1, len(said) + 1))
        is_a_line = self._vocabulary.is_unit(parts[3]) and any(
            nearest(self._vocabulary.catalogue, e) for e in beginnings
        )
        return parts.groups() if is_a_line else None

    def _take_title(self, found: Labelled) -> bool:
        """Take the row as a title if it is one. A label with no value, such as 'BDN:', may be."""
        first, whole = found.left[0], " ".join(found.left)
        if len(found.left) == 2 and topic_of(first) == "history":
            # As 'Last bunker port, Fujairah', which may head rows or be just a particular.
            if self.is_below_a_table:
                self.titles.begin("doubtful", whole)
            return True
        is_alone = len(found.left) == 1
        if is_alone and found.has_labels and topic_of(whole) == "delivery_note" and self.is_below_a_table:
            self.titles.begin("doubtful", whole)  # a title, or a field left blank
            return True
        is_title = topic_of(whole) == "delivery_note" or (
            is_alone and is_a_title(first) and (not found.has_labels or topic_of(first) == "results")
        )
        is_the_documents = (
            self._is_overruled and not self.is_below_a_table and topic_of(whole) == "delivery_note"
        )
        if is_title and not is_the_documents:
            self.titles.see_title(
                whole, only_for_rows=found.has_labels and topic_of(whole) == "delivery_note"
            )
        return is_title

    def mention(self, text: str, number: int) -> None:
        for name, said in mentions_in(text, is_advice=self.titles.topic in ("advice", "history")):
            self.sections.take(name, StatedText(said, self._part, number))

    def _list(self, number: int, kind: AsideKind, text: str) -> None:
        matters = kind in ("result", "units")
        self._counts[matters] += 1
        if self._counts[matters] <= MOST_LISTED:
            self.asides.append(RowAside(self._part, number, kind, text))

    def unlist(self, row: Row) -> None:
        """For a row that proves to be part of a heading."""
        if self.asides and self.asides[-1].row == row[0] and self.asides[-1].kind == "note":
            self.asides.pop()

    def forget(self, rows: set[int]) -> None:
        """For rows whose cells prove to be each of another sample."""
        self.sections.forget(rows)
        self.asides[:] = (
            [e for e in self.asides if e.part != self._part or e.row not in rows] if rows else self.asides
        )

    def forget_asides(self) -> None:
        """After a cover, which is reported as a whole."""
        self.asides.clear()
        self._counts = {True: 0, False: 0}

    @property
    def unlisted(self) -> int:
        return sum(max(count - MOST_LISTED, 0) for count in self._counts.values())
