"""A delivery note in one file with an analysis of the same delivery, which it only adds to."""

from collections.abc import Iterator

from app.intake.conventions import days_of
from app.intake.plan import Plan, RowAside, Section
from app.intake.tags.labels import GRADES, MENTIONED, NOTE_FIGURES
from app.spelling.keys import squash
from app.spelling.orders import read_order

__all__ = ["fold_notes"]

_THE_NOTES_OWN = ("quantity", *NOTE_FIGURES, "measured_by")
_FILLED_IN = ("vessel", "imo_number", "port", "supplier", "delivery_note", "date", "sulphur_ordered")


def fold_notes(plan: Plan, sections: list[Section], with_results: list[Section]) -> Iterator[RowAside]:
    """Give each note's facts to the analyses of its delivery, and drop its own section. Its figures are listed."""

    def of_kind(kind: str, among: list[Section]) -> list[Section]:
        return [e for e in among if (own := plan.document_at(e.part, e.first_row)) and own.kind == kind]

    notes, analyses = of_kind("delivery_note", sections), of_kind("analysis", with_results)
    fitting = [[note for note in notes if _may_be_one_delivery(note, analysis)] for analysis in analyses]
    folded: list[Section] = []
    for analysis, [note] in (
        (each, own) for each, own in zip(analyses, fitting, strict=True) if len(own) == 1
    ):
        stated, own = note.particulars, analysis.particulars
        own |= {name: stated[name] for name in _THE_NOTES_OWN if name in stated}
        own |= {name: stated[name] for name in _FILLED_IN if name in stated and name not in own}
        if not _fuel_of(analysis)[0]:
            own |= {name: stated[name] for name in GRADES if name in stated}
        folded += [] if any(each is note for each in folded) else [note]
    sections[:] = [each for each in sections if not any(each is note for note in folded)]
    for note in folded:
        for each in note.results:
            yield RowAside(
                note.part, each.row, "remark", f"{each.name} {each.value} {each.unit or ''}".strip()
            )


def _may_be_one_delivery(note: Section, analysis: Section) -> bool:
    """Whether nothing that both state differs: the vessel, the note's number, the day or the fuel."""
    first, second = (
        {name: each.text for name, each in section.particulars.items()} for section in (note, analysis)
    )
    for name in ("vessel", "imo_number", "delivery_note"):
        a, b = squash(first.get(name, "")), squash(second.get(name, ""))
        if a not in b and b not in a:
            return False
    days = [days_of(each.get("date") or each.get("some_date", "")) for each in (first, second)]
    if all(days) and "date" in second and all(abs((a - b).days) > 1 for a in days[0] for b in days[1]):
        return False
    return all(
        not a or not b or not a.isdisjoint(b) for a, b in zip(_fuel_of(note), _fuel_of(analysis), strict=True)
    )


def _fuel_of(section: Section) -> tuple[set[str], set[str]]:
    """The grades that a section names, and the first letter of each fuel's: D for a distillate, R for a residual."""
    orders = [
        read_order(each.text) for name, each in section.particulars.items() if name in (*GRADES, MENTIONED)
    ]
    grades = {grade for order in orders for grade in order.grades}
    names = {order.trade_name for order in orders if order.trade_name}
    return grades, {grade[0] for grade in grades} or {"D" if "GO" in name else "R" for name in names}
