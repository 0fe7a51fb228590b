"""The particulars in a row outside the tables: labels, each with the value beside it or beneath it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from app.intake.grids import Cell, Grid, Row, text_of
from app.intake.propose.note_figures import OF_THE_NOTE, note_field
from app.intake.propose.particular_shapes import particulars_in
from app.intake.tags.labels import GRADES, field_named, fields_named, is_label
from app.intake.tags.vocabulary import Vocabulary, is_figure
from app.spelling.orders import read_order

__all__ = ["Labelled", "Pair", "beneath_labels", "labelled", "pieces_of"]

_NAMES_A_SAMPLE = re.compile(
    r"sample\s+([^\W\d_]|[\w/.-]*\d[\w/.-]*)(?::? [–—(-] ?(.*)|: (.*))?|tank\s+(?:no\W*)?\d.{0,12}",
    re.IGNORECASE,
)
_OF_A_LIMIT = re.compile(r"\b(?:max(?:imum)?|limit|spec(?:ification)?|requirement)\b", re.IGNORECASE)
_ONLY_A_SHARE = re.compile(
    r"(?:max\w*\.? ?|[<≤]=? ?)?[0-9.,]+(?:[ %().]|m/m|wt|mass|ppm|mg/kg|max\w*)*", re.IGNORECASE
)
_ON_EVERY_NOTE = {"density_15", "viscosity_50", "viscosity_40", "sulphur"}
_SURE_WITHOUT_A_COLON = {"port", "grade", "supplier", "imo_number", "quantity", "vessel", "some_date"}
_LONGEST_LABEL, _LONGEST_VALUE, _LONGEST_BENEATH = 6, 200, 10


@dataclass(frozen=True, slots=True)
class Pair:
    field: str
    text: str
    column: int


@dataclass(slots=True)
class Labelled:
    pairs: list[Pair] = field(default_factory=list)
    of_the_note: list[str] = field(default_factory=list)
    """The delivery note's own figures, with their labels."""
    note_figures: list[Pair] = field(default_factory=list)
    """Those among them that a label calls the note's density or sulphur."""
    left: list[str] = field(default_factory=list)
    has_labels: bool = False

    def take(self, vocabulary: Vocabulary, label: str, value: str, column: int) -> bool:
        """Take a label and its value. False if it is no label, or the value is not of its kind."""
        label = vocabulary.meant(label.rstrip(": "))
        if _orders_sulphur(vocabulary, label, value):
            self.pairs.append(Pair("sulphur_ordered", value, column))
        elif _is_of_the_note(vocabulary, label, self.has_labels) and any(map(str.isdigit, value)):
            self.of_the_note += [label, value]
            if OF_THE_NOTE.search(label) and (kept := note_field(vocabulary, label)):
                self.note_figures.append(Pair(kept, value, column))
        elif len(value) <= _LONGEST_VALUE and (found := particulars_in(fields_named(label), label, value)):
            self.pairs += [Pair(name, text, column) for name, text in found]
        else:
            return False
        return True


def pieces_of(vocabulary: Vocabulary, cells: list[Cell], is_unspaced: bool = False) -> list[tuple[int, str]]:
    """A row's texts with their columns. A cell that holds labels and their values is cut between them."""
    return [
        (n, piece)
        for n, cell in enumerate(cells)
        for piece in _pieces(vocabulary, text_of(cell), is_unspaced)
    ]


def labelled(vocabulary: Vocabulary, cells: list[Cell], is_unspaced: bool) -> Labelled:
    """'Vessel, Aurora' or 'Vessel: Aurora', and any more such pairs along the row."""
    filled = pieces_of(vocabulary, cells, is_unspaced)
    found = Labelled(has_labels=any(is_label(vocabulary.meant(text.rstrip(": "))) for _, text in filled))
    while filled:
        column, text = filled.pop(0)
        if _has_a_value(vocabulary, column, filled) and found.take(
            vocabulary, text, filled[0][1], filled[0][0]
        ):
            filled.pop(0)
        elif (
            found.pairs
            and found.pairs[-1].field == "seal_numbers"
            and not found.left
            and text.isalnum()
            and text[-1].isdigit()
        ):
            found.pairs.append(Pair("seal_numbers", text, column))
        elif sample := _NAMES_A_SAMPLE.fullmatch(text.rstrip(": ")):
            found.pairs.append(Pair("id", sample[1] or sample[0], column))
            for rest in filter(None, sample.groups()[1:]):
                found.take(vocabulary, "Sample description", rest, column)
        else:
            found.left.append(text)
    return found


def beneath_labels(vocabulary: Vocabulary, grid: Grid, labels: Row, values: Row) -> Labelled | None:
    """The pairs that two rows make, if the first holds mostly labels and the second their values."""
    upper, lower = (
        [(n, text_of(cell)) for n, cell in enumerate(row[1]) if cell != ""] for row in (labels, values)
    )
    known = [is_label(text) or vocabulary.kind_of(text) == "name" for _, text in upper]
    are_side_by_side = any(a and b for a, b in pairwise(known)) or (known == [True] and bool(grid.spans))
    has_values = any(
        ": " in text or (not k and text[-1].isdigit()) for (_, text), k in zip(upper, known, strict=True)
    )
    are_labels = sum(field_named(text.partition(":")[0]) is not None for _, text in lower)
    if (
        not are_side_by_side
        or 2 * sum(known) < len(known)
        or has_values
        or are_labels
        or len(lower) < min(len(upper), 2)
    ):
        return None
    if not grid.spans and values[0] != labels[0] + 1:
        return None
    above = {grid.beneath(labels[0], column, values): text for column, text in upper}
    found = Labelled(has_labels=True)
    for column, text in lower:
        is_no_grade = field_named(above.get(column, "")) in GRADES and not _names_an_order(text)
        if (
            is_no_grade
            or len(text.split()) > _LONGEST_BENEATH
            or not found.take(vocabulary, above.get(column, ""), text, column)
        ):
            found.left += filter(None, (above.get(column), text))
    return found if found.pairs and (len(upper) > 1 or len(lower) == 1) else None


def _names_an_order(text: str) -> bool:
    order = read_order(text)
    return bool(order.grades or order.trade_name or order.editions or text.isupper())


def _orders_sulphur(vocabulary: Vocabulary, label: str, value: str) -> bool:
    """'Max sulphur, 0.10 %' and 'Sulphur, 0.10 % max' do. With any further word, it is a remark."""
    bare = _OF_A_LIMIT.sub("", label)
    is_a_limit = (bare != label or _OF_A_LIMIT.search(value)) and _ONLY_A_SHARE.fullmatch(value)
    has_no_figure = not any(map(str.isdigit, label))
    return bool(is_a_limit) and has_no_figure and vocabulary.ids(bare.strip(" .")) == {"sulphur"}


def _is_of_the_note(vocabulary: Vocabulary, label: str, is_among_labels: bool) -> bool:
    """'BDN Density' is, and so is a bare 'Density' in a row of particulars."""
    bare = OF_THE_NOTE.sub("", label).strip(" ,-–")
    ids = vocabulary.ids(bare)
    return bool(ids) and (
        OF_THE_NOTE.search(label) is not None or (is_among_labels and ids <= _ON_EVERY_NOTE)
    )


def _has_a_value(vocabulary: Vocabulary, column: int, following: list[tuple[int, str]]) -> bool:
    """Whether the next text can be a label's value. After a gap it may begin another pair, and this one be blank."""
    if not following or (text := following[0][1]).endswith(":"):
        return False
    if field_named(vocabulary.meant(text)) or _is_of_the_note(vocabulary, text, True):
        return False
    is_paired = len(following) > 1 and (is_label(text) or not is_label(following[1][1]))
    return (
        following[0][0] <= column + 1
        or not is_paired
        or not (is_label(text) or (len(text.split()) < 3 and not text[-1].isdigit()))
    )


def _pieces(vocabulary: Vocabulary, text: str, is_unspaced: bool) -> Iterator[str]:
    """A cell cut before and after each label in it: those with a colon, and in unspaced text those without."""
    text = text.replace("：", ": ").removeprefix(":").strip()
    label, _, code = text.rpartition(" ")
    if (
        code[-1:].isdigit()
        and len(code) > 4
        and ":" not in text
        and field_named(label)
        and not is_label(text)
    ):
        yield from (label, code)  # as 'IMO 9074729'
        return
    if (
        code[-1:].isdigit()
        and ":" not in text
        and is_figure(code)
        and (line := vocabulary.line(label))
        and line.unit
    ):
        yield from (label, code)  # a name with its unit, which has run into its figure
        return
    if not text or (":" not in text and not is_unspaced) or _is_one_label(vocabulary, text.rstrip(": ")):
        yield from [text] if text else []
        return
    words = re.sub(r"(?<![0-9]):(?=\S)", ": ", re.sub(r"\s+:", ":", text[:1000])).split()
    value: list[str] = []
    has_label = False
    while words:
        count = _label_length(vocabulary, words, is_unspaced, is_first=not value and not has_label)
        if count and (value or not has_label or words[count - 1].endswith(":")):
            yield from [" ".join(value).rstrip(",;|·")] if value else []
            yield " ".join(words[:count])
            value, words, has_label = [], words[count:], True
        else:
            value.append(words.pop(0))
    if value:
        yield " ".join(value) if has_label else text


def _is_one_label(vocabulary: Vocabulary, text: str) -> bool:
    has_no_value = ":" not in text.replace("8217:", "") and not re.search(
        r" [0-9][0-9.,]*\b(?![^(]*\))(?<!8217)", text
    )
    return has_no_value and (is_label(vocabulary.meant(text)) or _is_of_the_note(vocabulary, text, False))


def _label_length(vocabulary: Vocabulary, words: list[str], is_unspaced: bool, is_first: bool) -> int:
    """How many of these words make a label."""
    for count in range(min(len(words), _LONGEST_LABEL), 0, -1):
        text, rest = " ".join(words[:count]), words[count:]
        label = vocabulary.meant(text.rstrip(":"))
        if ":" in label or not label[:1].isalnum() or (label[-1].isdigit() and ":" not in text):
            continue
        is_a_figure = _is_of_the_note(vocabulary, label, not is_first) and rest and rest[0][-1].isdigit()
        is_whole = (
            is_first or (label[0].isupper() and "," not in label and "/" not in label) or not label.isascii()
        )
        if text.endswith(":"):
            if (
                (is_label(label) and is_whole)
                or is_a_figure
                or (is_first and vocabulary.line(_OF_A_LIMIT.sub("", label)))
            ):
                return count
        elif is_unspaced and rest and not rest[0].islower() and not rest[0].endswith(":") and is_whole:
            is_sure = is_first or count > 1 or field_named(label) in _SURE_WITHOUT_A_COLON
            is_a_title = is_first and count == 1 and field_named(label) in ("product", "laboratory", "sample")
            if is_a_figure or (is_label(label) and is_sure and "," not in label and not is_a_title):
                return count
    return 0
