"""The particulars in one row outside the tables: labels, each with its value."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from app.intake.grids import Cell, Row, text_at, text_of
from app.intake.labels import field_named, is_label, with_its_unit
from app.intake.propose.note_figures import OF_THE_NOTE, note_field
from app.intake.vocabulary import Vocabulary
from app.spelling.orders import read_order

__all__ = ["Labelled", "Pair", "beneath_labels", "is_all_labels", "labelled", "sample_in_title"]

_NAMES_A_SAMPLE = re.compile(
    r"sample\s+([^\W\d_]|[\w/.-]*\d[\w/.-]*)|tank\s+(?:no\W*)?\d.{0,12}", re.IGNORECASE
)
_VESSEL_IN_A_TITLE = re.compile(r"(?:[\w./'-]+ ){1,4}\(IMO\W*(?:No\W*)?[0-9]{7}\)", re.IGNORECASE)
_OF_A_LIMIT = re.compile(r"\b(?:max(?:imum)?|limit|spec(?:ification)?|requirement)\b", re.IGNORECASE)
_ONLY_A_SHARE = re.compile(
    r"(?:max\w*\.? ?|[<≤]=? ?)?[0-9.,]+(?:[ %().]|m/m|wt|mass|ppm|mg/kg|max\w*)*", re.IGNORECASE
)
_ON_EVERY_NOTE = {"density_15", "viscosity_50", "viscosity_40", "sulphur"}
_SURE_WITHOUT_A_COLON = {"port", "grade", "supplier", "imo_number", "quantity", "vessel", "some_date"}
_LONGEST_LABEL, _LONGEST_VALUE = 5, 200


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


def sample_in_title(text: str) -> str | None:
    """The '2' of a line that says only 'Sample 2', or all of 'Tank 2 port'."""
    found = _NAMES_A_SAMPLE.fullmatch(text)
    return found[1] or found[0] if found else None


def labelled(vocabulary: Vocabulary, cells: list[Cell], is_unspaced: bool) -> Labelled:
    """'Vessel, Aurora' or 'Vessel: Aurora', and any more such pairs along the row."""
    filled = [
        (column, piece)
        for column, cell in enumerate(cells)
        for piece in _pieces(vocabulary, text_of(cell), is_unspaced)
    ]
    found = Labelled(has_labels=any(is_label(vocabulary.meant(text.rstrip(": "))) for _, text in filled))
    while filled:
        column, text = filled.pop(0)
        label = vocabulary.meant(text.rstrip(": "))
        name = field_named(label)
        if filled and _orders_sulphur(vocabulary, label, filled[0][1]):
            column, value = filled.pop(0)
            found.pairs.append(Pair("sulphur_ordered", value, column))
        elif (
            _is_of_the_note(vocabulary, label, found.has_labels)
            and filled
            and re.search("[0-9]", filled[0][1])
        ):
            column, value = filled.pop(0)
            found.of_the_note += [text, value]
            if OF_THE_NOTE.search(label) and (kept := note_field(vocabulary, label)):
                found.note_figures.append(Pair(kept, value, column))
        elif filled and (both := _two_in_one(label, filled[0][1], filled[0][0])):
            found.pairs += both
            filled.pop(0)
        elif name and _has_a_value(vocabulary, column, filled):
            column, value = filled.pop(0)
            found.pairs.append(Pair(name, _as_meant(label, value), column))
        elif not found.pairs and not filled and _VESSEL_IN_A_TITLE.fullmatch(text):
            found.pairs.append(Pair("vessel", text, column))
        elif sample := sample_in_title(label):
            found.pairs.append(Pair("id", sample, column))
        elif found.pairs and found.pairs[-1].field == "seal_numbers" and not found.left and _is_a_seal(text):
            found.pairs.append(Pair("seal_numbers", text, column))
        else:
            found.left.append(text)
    return found


def _orders_sulphur(vocabulary: Vocabulary, label: str, value: str) -> bool:
    """'Max sulphur, 0.10 %' and 'Sulphur, 0.10 % max' do. With any further word, it is a remark."""
    bare = _OF_A_LIMIT.sub("", label)
    is_a_limit = (bare != label or _OF_A_LIMIT.search(value)) and _ONLY_A_SHARE.fullmatch(value)
    has_no_figure = not re.search("[0-9]", label)
    return bool(is_a_limit) and has_no_figure and vocabulary.ids(bare.strip(" .")) == {"sulphur"}


def _two_in_one(label: str, value: str, column: int) -> list[Pair]:
    """'Port / Date' with 'Busan / 5 Aug 2024'. The second label may lean on the first: 'Bunker port / date'."""
    labels, values = label.split("/"), value.split(" / ")
    if not len(labels) == len(values) == 2:
        return []
    lead = labels[0].split()[:-1]
    names = field_named(labels[0]), field_named(" ".join([*lead, labels[1]])) or field_named(labels[1])
    pairs = [Pair(name, text, column) for name, text in zip(names, values, strict=True) if name]
    return pairs if len({pair.field for pair in pairs}) == 2 else []


def _is_a_seal(text: str) -> bool:
    return bool(re.search("[0-9]", text)) and len(text) < 40


def _as_meant(label: str, value: str) -> str:
    """The value with what its label adds: the unit of 'Quantity (m3)', or the edition of 'ISO-F Grade(2010)'."""
    editions = read_order(label).editions
    return f"{value} ISO 8217:{'/'.join(editions)}" if editions else with_its_unit(label, value)


def _is_of_the_note(vocabulary: Vocabulary, label: str, is_among_labels: bool) -> bool:
    """'BDN Density' is, and so is a bare 'Density' in a row of particulars."""
    bare = OF_THE_NOTE.sub("", label).strip()
    ids = vocabulary.ids(bare)
    return bool(ids) and (bare != label or (is_among_labels and ids <= _ON_EVERY_NOTE))


def _has_a_value(vocabulary: Vocabulary, column: int, following: list[tuple[int, str]]) -> bool:
    """After a gap, the next cell may be the label of another pair, and this one's value blank."""
    if not following or len(text := following[0][1]) > _LONGEST_VALUE or text.endswith(":"):
        return False
    if field_named(vocabulary.meant(text)) or _is_of_the_note(vocabulary, text, True):
        return False
    is_paired = len(following) > 1 and not is_label(following[1][1])
    return following[0][0] <= column + 1 or not is_paired


def _pieces(vocabulary: Vocabulary, text: str, is_unspaced: bool) -> Iterator[str]:
    """A cell cut before and after each label in it: those with a colon, and in unspaced text those without."""
    text = text.removeprefix(":").strip()
    if not text or (":" not in text and not is_unspaced) or _is_one_label(vocabulary, text.rstrip(": ")):
        yield from [text] if text else []
        return
    words = re.sub(r"(?<![0-9]):(?=\S)", ": ", re.sub(r"\s+:", ":", text[:1000])).split()
    value: list[str] = []
    has_label = False
    while words:
        count = _label_length(vocabulary, words, is_unspaced, is_first=not value and not has_label)
        if count and (value or not has_label or words[count - 1].endswith(":")):
            yield from [" ".join(value).rstrip(",;|")] if value else []
            yield " ".join(words[:count])
            value, words, has_label = [], words[count:], True
        else:
            value.append(words.pop(0))
    if value:
        yield " ".join(value) if has_label else text


def _is_one_label(vocabulary: Vocabulary, text: str) -> bool:
    has_no_value = ":" not in text and not re.search(r" [0-9][0-9.,]*\b(?![^(]*\))(?<!8217)", text)
    return has_no_value and (is_label(vocabulary.meant(text)) or _is_of_the_note(vocabulary, text, False))


def _label_length(vocabulary: Vocabulary, words: list[str], is_unspaced: bool, is_first: bool) -> int:
    """How many of these words make a label."""
    for count in range(min(len(words), _LONGEST_LABEL), 0, -1):
        text, rest = " ".join(words[:count]), words[count:]
        label = vocabulary.meant(text.rstrip(":"))
        if ":" in label or not label[:1].isalpha() or (re.search(" [0-9.,]+$", label) and ":" not in text):
            continue
        is_a_figure = _is_of_the_note(vocabulary, label, not is_first) and rest and rest[0][-1].isdigit()
        if text.endswith(":"):
            if is_label(label) or is_a_figure or (is_first and vocabulary.line(_OF_A_LIMIT.sub("", label))):
                return count
        elif is_unspaced and rest and not rest[0].islower() and not rest[0].endswith(":"):
            is_sure = is_first or count > 1 or field_named(label) in _SURE_WITHOUT_A_COLON
            is_plain = field_named(label) != "quantity" or not re.search(r"\d", label)
            is_a_title = is_first and count == 1 and field_named(label) in ("product", "laboratory", "sample")
            if is_a_figure or (is_label(label) and is_sure and is_plain and not is_a_title):
                return count
    return 0


def is_all_labels(cells: list[Cell]) -> bool:
    """Whether a row may be the labels of the values in the row beneath."""
    texts = [text_of(cell) for cell in cells if cell != ""]
    labels = [is_label(text) for text in texts]
    return (
        labels[:2] == [True, True]
        and 2 * sum(labels) > len(labels)
        and not any(":" in each for each in texts)
    )


def beneath_labels(labels: Row, values: Row) -> Labelled | None:
    """The pairs that two rows make, if the second is the first one's values."""
    texts = [text_of(cell) for cell in values[1] if cell != ""]
    if (
        values[0] != labels[0] + 1
        or len(texts) < 2
        or any(is_label(text.partition(":")[0]) for text in texts)
    ):
        return None
    found = Labelled(has_labels=True)
    for column, cell in enumerate(values[1]):
        label = text_at(labels[1], column)
        if cell != "" and (name := field_named(label)) and len(text_of(cell)) <= _LONGEST_VALUE:
            found.pairs.append(Pair(name, _as_meant(label, text_of(cell)), column))
        elif cell != "":
            found.left.append(text_of(cell))
    return found
