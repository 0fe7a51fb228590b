"""An evaluation, in the order that a page shows it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from app.catalogue.index import Catalogue
from app.evaluations.answers import Evaluation
from app.evaluations.documents import BASIS, banner_of, finding_table, ranked, unjudged_blocks
from app.evaluations.headlines import admissions, tone_of
from app.files.documents import Banner, Block, Facts, Table, facts

__all__ = ["Shown", "grades_in", "shown"]


@dataclass(frozen=True)
class Shown:
    evaluation: Evaluation
    banner: Banner
    particulars: Facts
    troubles: Table
    passes: Table
    unjudged: Sequence[Block]
    not_tested: Sequence[str]
    small_print: str


def shown(catalogue: Catalogue, evaluation: Evaluation, particulars: Iterable[tuple[str, object]]) -> Shown:
    findings, grade, known = ranked(evaluation), evaluation.specification, catalogue.characteristics
    troubles = [each for each in findings if tone_of(each, evaluation) != "good"]
    return Shown(
        evaluation=evaluation,
        banner=banner_of(evaluation),
        particulars=facts(
            [
                ("Judged against", grade and grade.name),
                ("Results of", f"The {evaluation.party}"),
                *particulars,
            ]
        ),
        troubles=finding_table(catalogue, evaluation, troubles),
        passes=finding_table(catalogue, evaluation, findings[len(troubles) :]),
        unjudged=unjudged_blocks(catalogue, evaluation),
        not_tested=[known[id].name if id in known else id.replace("_", " ") for id in evaluation.not_tested],
        small_print=" ".join([BASIS, *admissions(catalogue, evaluation)]),
    )


def grades_in(catalogue: Catalogue) -> list[str]:
    """The caller's own first, and then the newest edition's."""
    grades = sorted(catalogue.specifications.values(), key=lambda each: each.name)
    by_edition = sorted(
        grades, key=lambda each: each.name.rpartition(":")[2][:4] if ":" in each.name else "", reverse=True
    )
    return [each.name for each in sorted(by_edition, key=lambda each: each.scope != "own")]
