"""Which particulars hold for which rows. Those that contradict the ones above begin another report."""

from collections.abc import Iterator
from dataclasses import replace

from app.intake.plan import RowAside, Section, StatedText
from app.intake.tags.labels import (
    GRADES,
    MENTIONED,
    NOTE_FIGURES,
    OF_THE_DELIVERY,
    OF_THE_FUEL,
    OF_THE_SAMPLE,
    PRELIMINARY,
    STAND_INS,
    TRAILING,
)
from app.platform.problems import invalid
from app.spelling.orders import read_order, sulphur_text

__all__ = ["Sections"]

_Lines = list[tuple[str, StatedText]]
_GATHERED = ("seal_numbers", MENTIONED, *NOTE_FIGURES)
"""A report has several of these, so another one contradicts nothing."""
_UNLABELLED = (MENTIONED, PRELIMINARY)
_OF_THE_ORDER = (*sorted(GRADES), "sulphur_ordered", MENTIONED)
_NEVER_TELLING = (*OF_THE_DELIVERY, "quantity", "customer", "laboratory", "authorised_by", "scrubber")
"""These never tell one report from the next."""
_MOST_UNUSED = 200
_IDENTITIES = ("sample", "id", "report_number")


class Sections:
    def __init__(self, names_begin_samples: bool) -> None:
        """If `names_begin_samples`, a sample named beneath unnamed results is always another one."""
        self._names_begin_samples = names_begin_samples
        self.all: list[Section] = []
        self.unused: list[RowAside] = []
        self._pending: _Lines = []
        self._preamble: dict[str, StatedText] = {}
        self._cover: dict[str, StatedText] = {}
        self._is_open = self._has_results = False
        self.first_row = 0
        """Of the document that is being walked."""

    @property
    def current(self) -> dict[str, StatedText]:
        return self.all[-1].particulars if self._is_open else {}

    def take(self, name: str, stated: StatedText) -> None:
        """Keep a particular until it is known which results it belongs to."""
        self._pending.append((name, stated))

    def forget(self, rows: set[int]) -> None:
        self._pending = [line for line in self._pending if line[1].row not in rows]

    def end_preamble(self, part: str) -> None:
        """What stands above a part's first heading holds for all of it, unless it is the first report's own."""
        if not self._is_open:
            self.all.append(Section(part, self.first_row))
            self._is_open = True
            self._put(self.current, self._taken())
            self._preamble = dict(self.current)

    def settle(self, part: str, row: int, page_start: int, is_a_repeat: bool) -> None:
        """Place the lines seen since the last result, now that one follows, on a page that may begin between.

        Where that result `is_a_repeat` of a test that the report has, a title with another grade begins a report too.
        """
        self.end_preamble(part)
        lines, current = self._taken(), self.current
        differing, grades = self._clashes(lines), _grades_in(current)
        clashes = [place for place in differing if lines[place][0] not in _NEVER_TELLING]
        if self._names_begin_samples and self._has_results and not current:
            clashes = differing = list(range(len(lines)))
        if grades and self._has_results and (clashes or is_a_repeat):
            named = (_grades_in(dict([line])) if line[0] == MENTIONED else None for line in lines)
            others = [place for place, own in enumerate(named) if own and own.isdisjoint(grades)]
            clashes, differing = sorted(clashes + others), differing + others
        self._has_results = True
        changed = {lines[place][0] for place in differing}
        is_restated = any(name in _IDENTITIES and name in current for name, _ in lines)
        if not clashes or (
            is_restated and changed.isdisjoint({*_IDENTITIES, "vessel", *OF_THE_FUEL} - {*_NEVER_TELLING})
        ):
            self._put(current, lines)
            return
        trailing = [
            (name, stated)
            for name, stated in lines[: clashes[0]]
            if (name in TRAILING or name in _UNLABELLED) and not 0 < page_start <= stated.row
        ]
        self._put(current, trailing)
        self.all.append(Section(part, row, self._inherited(changed)))
        self._put(self.current, [line for line in lines if line not in trailing])

    def _inherited(self, changed: set[str]) -> dict[str, StatedText]:
        """Another sample shares its delivery's particulars, and another fuel its vessel's."""
        dropped = OF_THE_SAMPLE | OF_THE_FUEL if changed & OF_THE_FUEL else OF_THE_SAMPLE
        for_all = self._preamble if changed.isdisjoint(self._preamble) else {}
        shared = self.current if changed <= dropped | {*_NEVER_TELLING} else for_all
        return {name: each for name, each in shared.items() if name not in dropped | changed}

    def end_document(self, headings: int, goes_on: bool = False) -> None:
        """Place the lines beneath a document's last result. In one with no table, they are a cover for the rest."""
        lines = self._taken()
        if not headings:
            self._put(self._cover, lines)
            return
        for name, stated in (lines[place] for place in self._clashes(lines)):
            if headings > 1 and name in ("sample", "id", "vessel"):
                detail = (
                    f"At row {stated.row}: another {STAND_INS.get(name, name)} is named beneath its table."
                )
                raise invalid("second_table", "", f"{detail} Put each table's particulars above it.")
        # Beneath the table, a bare date is that of a signature.
        self.unused += [_aside(stated) for name, stated in lines if name == "some_date"]
        self._put(self.current, [line for line in lines if line[0] != "some_date"])
        self._is_open = goes_on

    def finish(self) -> None:
        """Fill in from the cover what a report lacks, and give each the edition that the file names."""
        mentions = (each.get(MENTIONED) for each in (*(s.particulars for s in self.all), self._cover))
        editions = {
            text: each for each in mentions if each for text in each.text.split("; ") if _is_an_edition(text)
        }
        grades = {grade for section in self.all for grade in _grades_in(section.particulars)}
        for section in self.all:
            own = section.particulars
            for name, stated in self._cover.items():
                is_of_one = name in OF_THE_FUEL | OF_THE_SAMPLE
                if name in _OF_THE_ORDER and _grades_in(own):
                    self._put(
                        own, [(MENTIONED, each) for each in self._orders(name, stated, own, len(grades))]
                    )
                elif name != "some_date" and (len(self.all) == 1 or not is_of_one or name in _OF_THE_ORDER):
                    own.setdefault(name, stated)
            if not any(map(_is_an_edition, own[MENTIONED].text.split("; ") if MENTIONED in own else ())):
                self._put(own, [(MENTIONED, replace(each, text=text)) for text, each in editions.items()])

    def _orders(
        self, name: str, stated: StatedText, own: dict[str, StatedText], grades: int
    ) -> Iterator[StatedText]:
        """What a cover says of the order, for a report that names its own grade: only if it is of that same fuel."""
        named = _grades_in(self._cover)
        for text in stated.text.split("; "):
            about = set(read_order(text).grades) or named
            if about <= _grades_in(own) if about else grades == 1:
                yield replace(stated, text=sulphur_text(text) if name == "sulphur_ordered" else text)

    def _taken(self) -> _Lines:
        lines, self._pending = self._pending, []
        return lines

    def _clashes(self, lines: _Lines) -> list[int]:
        current = self.current
        return [
            place
            for place, (name, stated) in enumerate(lines)
            if name in current
            and name not in _UNLABELLED
            and (name != "seal_numbers" or stated.column is not None)
            and not {*stated.text.split("; ")} <= {*current[name].text.split("; ")}
        ]

    def _put(self, particulars: dict[str, StatedText], lines: _Lines) -> None:
        for name, stated in lines:
            first = particulars.setdefault(name, stated)
            gathered = "; ".join(dict.fromkeys([*first.text.split("; "), *stated.text.split("; ")]))
            if name in _GATHERED and len(gathered) < 500:
                particulars[name] = replace(first, text=gathered)
            elif (
                stated is not first
                and name not in (*_UNLABELLED, *NOTE_FIGURES)
                and len(self.unused) < _MOST_UNUSED
            ):
                self.unused.append(_aside(stated))


def _grades_in(particulars: dict[str, StatedText]) -> set[str]:
    return {
        grade
        for name in _OF_THE_ORDER
        if name in particulars
        for grade in read_order(particulars[name].text).grades
    }


def _is_an_edition(text: str) -> bool:
    order = read_order(text)
    return bool(order.editions) and not order.grades


def _aside(stated: StatedText) -> RowAside:
    return RowAside(stated.part, stated.row, "note", stated.text)
