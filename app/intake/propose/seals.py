"""Seal numbers that stand in a small table, or in a sentence."""

from app.intake.grids import Row, text_of
from app.intake.propose.particular_shapes import seals_in
from app.intake.tags import words as lists
from app.intake.tags.labels import field_named
from app.spelling.glossary import english_words

__all__ = ["Seals"]

_HOLDERS = lists.words("of_a_seal")
_PATIENCE = 3
"""Rows with no seal, after which a table of them has ended."""
_OTHER_NUMBERS = ("imo_number", "delivery_note", "report_number", "id", "quantity", "external_id")


class Seals:
    """Show it each row outside the tables of results, from the top."""

    def __init__(self) -> None:
        self._rows_left = 0

    def in_row(self, row: Row) -> list[tuple[int, str]]:
        """Each seal with its column: those after the word 'seal', and bare numbers in the rows beneath that word."""
        found: list[tuple[int, str]] = []
        is_after_the_word, is_another, self._rows_left = False, False, max(self._rows_left - 1, 0)
        for column, text in ((n, text_of(cell)) for n, cell in enumerate(row[1]) if cell != ""):
            words, seals = english_words(text[:500]), seals_in(text[:500])
            if "seal" in words:
                start = text.lower().find("seal")
                found += [
                    (column, e) for e in seals_in(text[max(start, 0) : 500]) if len(e) > 4 or len(words) < 5
                ]
                is_after_the_word, is_another = len(words) < 8, False
                self._rows_left = (
                    _PATIENCE + 1 if len(words) < 8 or seals or text.endswith(":") else self._rows_left
                )
            elif (
                seals
                and not is_another
                and (is_after_the_word or self._rows_left)
                and _is_only_seals(words, seals)
            ):
                found += [(column, each) for each in seals]
                self._rows_left = _PATIENCE
            else:
                is_another = field_named(text) in _OTHER_NUMBERS or (
                    not is_after_the_word and _names_a_thing(words)
                )
                is_after_the_word = is_after_the_word and not field_named(text)
        return found


def _names_a_thing(words: tuple[str, ...]) -> bool:
    """Whether a label is of something with a number of its own, such as a licence, and not of who holds a sample."""
    return "number" in words or (
        bool(words)
        and words[-1].isascii()
        and words[-1].isalpha()
        and words[-1] not in _HOLDERS
        and _HOLDERS.isdisjoint(words[1:])
    )


def _is_only_seals(words: tuple[str, ...], seals: list[str]) -> bool:
    """Whether a text has no words but the seals' letters and a holder or two for each."""
    is_long_enough = all(len(each) > 4 for each in seals)
    return (
        is_long_enough
        and sum(word not in _HOLDERS for word in words) <= 2 * len(seals)
        and {"imo", "tel", "fax", "box", "iso", "form", "bdn"}.isdisjoint(words)
    )
