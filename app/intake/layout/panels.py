"""Taking a panel of particulars or prose out from beside a table of results."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count, groupby

from app.intake.layout.rows import is_a_line
from app.intake.sources.parts import Line
from app.intake.tags.labels import is_label
from app.intake.tags.vocabulary import Vocabulary

__all__ = ["with_panels_apart"]

_FEWEST_LINES, _MOST_BETWEEN, _PROSE = 4, 3, 6


def with_panels_apart(lines: Sequence[Line], vocabulary: Vocabulary, last_number: int) -> Iterator[Line]:
    """The lines, with each panel's before those of the table beside it.

    The table keeps the numbers of its lines, and the panel's are numbered on from the file's last.
    """
    numbers = count(last_number + 1)
    for _, of_a_page in groupby(lines, key=lambda line: line.page):
        page, done = list(of_a_page), 0
        for first, last in _runs(page, vocabulary):
            found = _gutter(page[first : last + 1], vocabulary) if first >= done else None
            if found is None:
                continue
            gutter, is_left = found
            while (
                first > done
                and not _crosses(page[first - 1], gutter)
                and _are_near(page[first - 1], page[first])
            ):
                first -= 1
            while (
                last + 1 < len(page)
                and not _crosses(page[last + 1], gutter)
                and _are_near(page[last], page[last + 1])
            ):
                last += 1
            yield from page[done:first]
            for is_the_panel in (True, False):
                for line in page[first : last + 1]:
                    if own := [e for e in line.phrases if ((e.left < gutter) == is_left) == is_the_panel]:
                        yield replace(
                            line, phrases=own, number=next(numbers) if is_the_panel else line.number
                        )
            done = last + 1
        yield from page[done:]


def _runs(page: Sequence[Line], vocabulary: Vocabulary) -> Iterator[tuple[int, int]]:
    """The first and last of each long run of results."""
    places = [n for n, line in enumerate(page) if is_a_line([e.text for e in line.phrases], vocabulary)]
    run: list[int] = []
    for place in (*places, 2 * len(page) + _MOST_BETWEEN + 1):
        if run and place - run[-1] > _MOST_BETWEEN:
            yield from [(run[0], run[-1])] if len(run) >= _FEWEST_LINES else []
            run = []
        run.append(place)


def _gutter(run: Sequence[Line], vocabulary: Vocabulary) -> tuple[float, bool] | None:
    """Where a panel is parted from the table, and whether it is on the left."""
    names = [e for line in run for e in line.phrases if vocabulary.kind_of(e.text) == "name"]
    others = [
        each
        for line in run
        for each in line.phrases
        if vocabulary.kind_of(each.text) == "text"
        and (is_label(each.text.partition(":")[0]) or len(each.text.split()) >= _PROSE)
    ]
    if len(names) < _FEWEST_LINES:
        return None
    edge = sorted(each.left for each in names)[len(names) // 4]
    edge = (
        min(
            e.left
            for line in run
            for e in line.phrases
            if e.right > edge and vocabulary.kind_of(e.text) == "name"
        )
        - 1
    )
    labels = [each for each in others if each.left > edge and is_label(each.text.partition(":")[0])]
    for gutter, is_left, texts in (
        (edge, True, {each.text for each in others if each.right < edge}),
        (min((e.left for e in labels), default=0) - 1, False, {each.text for each in labels}),
    ):
        table = [[e.text for e in line.phrases if (e.left < gutter) != is_left] for line in run]
        is_whole = sum(is_a_line(each, vocabulary) for each in table) >= _FEWEST_LINES
        if len(texts) > 1 and is_whole and not any(_crosses(line, gutter) for line in run):
            return gutter, is_left
    return None


def _crosses(line: Line, gutter: float) -> bool:
    return any(each.left < gutter - line.size and each.right > gutter + line.size for each in line.phrases)


def _are_near(above: Line, below: Line) -> bool:
    return below.top - above.bottom < 1.5 * below.size
