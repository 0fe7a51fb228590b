"""Telling the engine what each thing that was not read could be, and asking about it.

The engine's one rule weighs them: see `app.engine.verdict.unread`.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal

from app.engine.notes import Caveat
from app.engine.verdict.results import Reading
from app.evaluations.contracts import Contract
from app.evaluations.lines import read_line
from app.evaluations.readings import Report, could_be
from app.evaluations.schemas import Result
from app.intake.conventions import find_date
from app.intake.extract.drafts import Draft
from app.intake.grids import Unread, quoted_row
from app.intake.questions import Question, QuestionOption, option
from app.intake.tags.names import tested_by
from app.intake.tags.prose import figures_in
from app.intake.tags.vocabulary import Vocabulary
from app.intake.tags.words import words
from app.platform.problems import Problem, quoted
from app.spelling.glossary import english_words
from app.spelling.keys import squash
from app.spelling.names import APPEARANCE_NAMES

__all__ = ["weigh_unread"]

_CORRECTING = words("correcting")
_OF_A_RESULT = frozenset({"result", "figure", "value", "read", "test", "ppm", "mg"})
_NUMBER = re.compile(r"(?<![\w.,/:-])[0-9]+(?:[.,][0-9]+)?(?![0-9/:]|[.,][0-9])")
_MOST_OPTIONS = 8


def weigh_unread(draft: Draft, vocabulary: Vocabulary, contract: Contract, report: Report) -> None:
    weighing = _Weighing(draft, vocabulary, contract, report)
    draft.unread[:] = [each for each in draft.unread if not weighing.repeats_a_result(each)]
    for unread in draft.unread:
        if unread.looks_like_result:
            weighing.line(unread)
    for unread in draft.unweighed:
        if unread.code == "remark":
            weighing.remark(unread)
        elif unread.code in ("picture", "struck", "invisible"):
            weighing.gap(unread)
        else:
            weighing.rival(unread)


class _Weighing:
    def __init__(self, draft: Draft, vocabulary: Vocabulary, contract: Contract, report: Report) -> None:
        self._draft, self._vocabulary, self._contract, self._report = draft, vocabulary, contract, report
        self._transcript = draft.transcript

    def _named_in(self, unread: Unread) -> set[str]:
        texts = unread.text.split(" | ")
        named = {id for text in texts for id in self._vocabulary.ids(text)}
        return named | {"appearance" for text in texts if squash(text) in APPEARANCE_NAMES}

    def _readings_in(self, unread: Unread) -> Iterator[Reading]:
        """The results that its text gives, in a sentence or as a line."""
        vocabulary, texts = self._vocabulary, unread.text.split(" | ")
        sentences = figures_in(vocabulary, unread.text, unread.code in ("comment", "reply"))
        said = [(name.name, figure, None) for name, figure in sentences]
        if not _CORRECTING.isdisjoint(english_words(texts[0])):  # as 'Water (re-test)'
            texts[0] = " ".join(word for word in english_words(texts[0]) if word not in _CORRECTING)
        kinds = [vocabulary.kind_of(text) for text in texts]
        if (
            not said
            and "name" in kinds
            and "figure" in kinds
            and (line := vocabulary.line(texts[kinds.index("name")]))
        ):
            unit = texts[kinds.index("unit")] if "unit" in kinds else line.unit
            said = [(line.name, texts[kinds.index("figure")], unit)]  # type: ignore[list-item]
        for name, figure, unit in said:
            with suppress(Problem, ValueError):
                result = Result.model_validate({"characteristic": name, "value": figure, "unit": unit})
                yield from filter(None, [read_line(self._contract.vocabulary, result)[1]])

    def _agrees(self, reading: Reading) -> bool:
        own = self._report.readings.get(reading.characteristic.id)
        return own is not None and own.values == reading.values

    def repeats_a_result(self, unread: Unread) -> bool:
        """Whether a line outside the table only gives again what the table has, as a summary does."""
        readings = list(self._readings_in(unread)) if unread.code == "result" else []
        return bool(readings) and all(map(self._agrees, readings))

    def line(self, unread: Unread) -> None:
        """A line is of the test that it names; or else of any that its unit and method allow."""
        vocabulary, texts, named = self._vocabulary, unread.text.split(" | "), self._named_in(unread)
        possible = set() if named else could_be(vocabulary.catalogue, filter(vocabulary.is_unit, texts[1:]))
        methods = (
            tested_by(vocabulary.catalogue, each)
            for each in texts[1:]
            if vocabulary.kind_of(each) == "method"
        )
        possible &= next(methods, possible) or possible
        self._transcript.unread |= named
        self._transcript.maybe_unread |= possible
        if any(map(self._is_worse, self._readings_in(self._with_its_name(unread)))):
            self._transcript.may_be_replaced = True
        if not any(question.place == unread.at for question in self._draft.questions):
            limited = dict.fromkeys(each.characteristic for each in self._contract.limits)
            lacking = [id for id in limited if id not in self._report.readings and id in possible]
            self._draft.questions.append(_about(unread, texts[0], lacking))

    def _with_its_name(self, unread: Unread) -> Unread:
        """A figure under a heading such as Retest, as a line of the test in whose row it stands."""
        heading, _, figure = unread.text.rpartition(": ")
        if unread.code != "unknown_column" or _CORRECTING.isdisjoint(english_words(heading)):
            return unread
        own = (e.name for e in self._draft.lines if unread.at and e.row == unread.at.row)
        return next((replace(unread, text=quoted_row([e.name, figure, e.unit or ""])) for e in own), unread)

    def gap(self, unread: Unread) -> None:
        """A picture could hold any test, unless its text is known. Struck or unseen text is of the test beside it."""
        is_closed = unread.code == "picture" and (not unread.text or not unread.at or not unread.at.page)
        named = self._named_in(unread) | {each.characteristic.id for each in self._readings_in(unread)}
        named = named if unread.code != "picture" or _NUMBER.search(unread.text) else set()
        self._transcript.unread |= named - self._report.readings.keys()
        self._transcript.maybe_unread |= (
            set(self._vocabulary.catalogue.characteristics) if is_closed else set()
        )
        if is_closed or named - self._report.readings.keys():
            what = quoted(unread.text) if unread.text else "something"
            detail = f"At {unread.place}: {what} was not read. {unread.reason}"
            self._draft.warnings.append(Caveat("not_read", detail))
            self._draft.questions.append(Question("not_read", detail, unread.at, _dismissal(unread)))

    def rival(self, unread: Unread) -> None:
        """An attachment that would not open, or a comment or a reply with another figure, could replace a result."""
        readings, disputed = list(self._readings_in(unread)), set()
        if unread.code in ("comment", "reply"):
            tabled = {each.text for each in self._draft.lines}
            numbers = set(
                _NUMBER.findall(unread.text.split(" | ", 1)[-1].replace(find_date(unread.text) or "\n", ""))
            )
            said = set(english_words(unread.text))
            is_of_a_result = (
                self._named_in(unread) or said & _OF_A_RESULT or any(not e.isdecimal() for e in numbers)
            )
            is_correcting = (unread.code == "comment" or said & _CORRECTING) and (
                is_of_a_result or len(said) < 3
            )
            disputed = {each.characteristic.id for each in readings if not self._agrees(each)}
            if not disputed and (readings or not is_correcting or numbers <= tabled):
                return
            disputed |= self._named_in(unread)
        elif unread.code == "amendment":  # the results are only those of an earlier e-mail
            disputed = {*self._report.readings, *self._contract.characteristics}
        what = quoted(unread.text) if unread.code in ("comment", "reply") else "It"
        detail = f"At {unread.place}: {what} could replace a figure, and was not judged. {unread.reason}"
        self._draft.doubts.append(Question("unread_result", detail, unread.at, _dismissal(unread)))
        self._transcript.may_be_replaced = True
        self._transcript.disputed |= disputed

    def remark(self, remark: Unread) -> None:
        """A sentence that quotes a figure past a limit, which the table does not bear out."""
        if worse := {each.characteristic.id for each in self._readings_in(remark) if self._is_worse(each)}:
            detail = (
                f"A remark gives a figure that may be past a limit, and that was not judged: {quoted(remark.text)} "
                f"({remark.place}). Ask the laboratory which result stands."
            )
            self._draft.doubts.append(Question("figure_in_a_remark", detail, remark.at, _dismissal(remark)))
            self._transcript.unread |= worse
            self._draft.afterword += f" {detail}"

    def _is_worse(self, remarked: Reading) -> bool:
        """Whether it is past a limit, and further than the table's result. The law's figure may be any."""
        id, value = remarked.characteristic.id, next(iter(remarked.values), None)
        own = self._report.readings.get(id)
        tabled = [each for each in (own.values if own else ()) if isinstance(each, Decimal)]
        limits = [each for each in self._contract.limits if each.characteristic == id]
        has_a_figure = any(each.max is not None for each in limits)
        return isinstance(value, Decimal) and any(
            (limit.max is not None and value > max([limit.max, *tabled]))
            or (limit.min is not None and value < min([limit.min, *tabled]))
            or (limit.kind == "statutory" and not has_a_figure and value > max(tabled, default=0))
            for limit in limits
        )


def _dismissal(unread: Unread) -> tuple[QuestionOption, ...]:
    aside = unread.at and {"part": unread.at.part, "row": unread.at.row, "kind": "ignore"}
    return (option("It is no result of this sample", "asides", "-", value=aside),) if aside else ()


def _about(unread: Unread, name: str, candidates: list[str]) -> Question:
    detail, at = f"At {unread.place}: {unread.text or 'this'} was not read. {unread.reason}", unread.at
    name = name.partition(": ")[0]
    leave_out = option("Leave it out", "ignore", "-", value=name)
    if unread.code == "unknown_name":
        named = [option(f"It is {id}", "names", name, value=id) for id in candidates[:_MOST_OPTIONS]]
        return Question("unknown_name", detail, at, (*named, leave_out))
    if unread.code == "unknown_column":
        return Question(
            "unknown_column", f"The figures under {quoted(name)} were not read.", at, (leave_out,)
        )
    is_a_row = at is not None and at.row and at.column is None and unread.code != "units"
    return Question("unread_result", detail, at, _dismissal(unread) if is_a_row else ())
