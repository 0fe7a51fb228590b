"""What a file leaves open, its edition or whose results it holds, matters only if it would change the verdict."""

from collections.abc import Sequence
from contextlib import suppress
from typing import TypeVar

from app.catalogue.index import Catalogue
from app.catalogue.limits import figures
from app.catalogue.specifications import Limit, Specification
from app.engine.notes import listed
from app.engine.verdict.unread import Transcript
from app.evaluations.schemas import BareRequest
from app.evaluations.service import evaluate
from app.platform.problems import Problem

__all__ = ["best_fitting", "is_laxer", "settled"]

R = TypeVar("R", bound=BareRequest)
_IN_WORDS = {"meets": "meets", "fails": "fails", "undetermined": "is undetermined"}


def settled(catalogue: Catalogue, choices: dict[str, R], transcript: Transcript, remedy: str) -> R:
    """The first of the requests, if all give one verdict. Otherwise one that does not fail, with the point open."""
    verdicts = {}
    for words, request in choices.items():
        with suppress(Problem):
            verdicts[words] = evaluate(catalogue, request, (), transcript).verdict
    if len(set(verdicts.values())) < 2:
        return next(iter(choices.values()))
    outcomes = listed(f"{_IN_WORDS[verdict]} {words}" for words, verdict in verdicts.items())
    transcript.open_point = f"It {outcomes}. {remedy}"
    return choices[next(words for words, verdict in verdicts.items() if verdict != "fails")]


def best_fitting(editions: Sequence[Specification], printed: Sequence[Limit]) -> list[Specification]:
    """The editions that have most of the printed limits. Sulphur's says nothing, since it is ordered."""

    def shared(edition: Specification) -> int:
        own = {(each.characteristic, *pair) for each in edition.limits for pair in figures(each).items()}
        return sum(
            (e.characteristic, *pair) in own
            for e in printed
            if e.characteristic != "sulphur"
            for pair in figures(e).items()
        )

    most = max(map(shared, editions))
    return [each for each in editions if shared(each) == most]


def is_laxer(printed: Sequence[Limit], edition: Specification) -> bool:
    """Whether some printed limit allows more than the edition does, as those of an edition that we lack may."""
    for limit in printed:
        own = [each for each in edition.limits if each.characteristic == limit.characteristic]
        for side, figure in figures(limit).items():
            held = [figures(each)[side] for each in own if side in figures(each)]
            if held and (figure > max(held) if side == "max" else figure < min(held)):
                return True
    return False
