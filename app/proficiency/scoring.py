"""Scoring each laboratory, saying what its scores mean, and counting the ratings."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from statistics import median
from typing import Any, get_args

from app.engine.interlaboratory.scores import Rating, Reference, rating, scores_of, to_one_decimal
from app.engine.notes import Caveat
from app.proficiency.analysis_schemas import AnswerGroup, Assigned, Counts, RatingShares, Score, Summary

_SCALES = {"z": ("z", 2, 3), "z_prime": ("z'", 2, 3), "zeta": ("zeta", 2, 3), "en": ("En", 1, 1)}
"""Each score's symbol, and how large it may be while satisfactory and while questionable."""
_Z_MEANS: dict[Rating, str] = {
    "satisfactory": "the result is as close to the assigned value as the round asks",
    "questionable": "the result is {side} by enough to be a warning; investigate if it happens again",
    "unsatisfactory": "the result is too {side}, and the laboratory should find the cause",
}


def scored(
    unscored: Sequence[Score], assigned: Assigned | None, sigma: float | None, rounded: bool = True
) -> dict[str, Any]:
    """The `scores`, `summary`, `shares` and `by_answer` of an analysis."""
    reference = Reference(None, sigma, None, None)
    if assigned:
        reference = Reference(
            assigned.value, sigma, assigned.standard_uncertainty, assigned.expanded_uncertainty
        )
    scores = [_scored(each, reference, rounded) for each in unscored]

    counts, shares = {}, {}
    for name in RatingShares.model_fields:
        found = Counter(getattr(each, f"{name}_rating") for each in scores)
        counts[name] = {each: found[each] for each in get_args(Rating)}
        total = sum(counts[name].values())
        shares[name] = {each: count / total if total else None for each, count in counts[name].items()}
    both = [each for each in scores if each.z_rating == each.zeta_rating == "satisfactory"]
    passes = {
        "uncertainty_in_range": sum(bool(each.uncertainty_in_range) for each in scores),
        "satisfactory_z_and_zeta": len(both),
        "satisfactory_on_all_three": sum(bool(each.uncertainty_in_range) for each in both),
    }
    return {
        "scores": scores,
        "summary": Summary.model_validate(counts | passes),
        "shares": RatingShares.model_validate(shares),
        "by_answer": list(_by_answer([each for each in scores if each.scored])),
    }


def _by_answer(scores: Sequence[Score]) -> Iterator[AnswerGroup]:
    """For each question that was answered, the commonest answer first. Case makes no difference."""
    for question in dict.fromkeys(name for score in scores for name in score.answers):
        groups: dict[str, list[Score]] = defaultdict(list)
        for score in scores:
            groups[score.answers.get(question, "").casefold()].append(score)
        for _, group in sorted(groups.items(), key=lambda pair: (not pair[0], -len(pair[1]), pair[0])):
            ratings, zs = Counter(each.z_rating for each in group), [e.z for e in group if e.z is not None]
            yield AnswerGroup(
                question=question,
                answer=group[0].answers.get(question),
                laboratories=len(group),
                z=Counts(**{each: ratings[each] for each in get_args(Rating)}),
                share_satisfactory=ratings["satisfactory"] / len(zs) if zs else None,
                median_z=median(zs) if zs else None,
                median=median(float(each.value or 0) for each in group),
            )


def _scored(score: Score, reference: Reference, rounded: bool) -> Score:
    if not score.scored or score.value is None:
        why = "No result was reported." if score.value is None else "A '<' or '>' result is never scored."
        return score.model_copy(update={"explanation": why})
    expanded = None if score.uncertainty is None else float(score.uncertainty)
    found = scores_of(float(score.value), score.standard_uncertainty, expanded, reference)
    changes: dict[str, Any] = {
        "warnings": [each for each in score.warnings if each.code != "rounding_decided"]
    }
    for name, (symbol, satisfactory, questionable) in _SCALES.items():
        value = getattr(found, name)
        unrounded = rating(value, satisfactory, questionable, rounded=False)
        rated = (
            rating(value, satisfactory, questionable)
            if rounded and unrounded != "satisfactory"
            else unrounded
        )
        changes |= {name: value, f"{name}_rating": rated}
        if rated != unrounded:
            detail = (
                f"{symbol} = {as_rated(value, False)} is {rated} only because it is rounded to one decimal."
            )
            changes["warnings"].append(Caveat("rounding_decided", detail))
    done = score.model_copy(update=changes)
    done.explanation = _explanation(done, rounded)
    return done


def as_rated(score: float, rounded: bool) -> str:
    """A score with the decimals that its rating rests on: one; or two, and more if it is just past a whole number."""
    if rounded:
        return f"{to_one_decimal(score) + 0.0:.1f}"
    exact = round(score, 9) + 0.0
    places = next(n for n in range(2, 10) if exact.is_integer() or not round(exact, n).is_integer() or n == 9)
    return f"{exact:.{places}f}"


def _explanation(score: Score, rounded: bool) -> str:
    if score.z is None or score.z_rating is None:
        sentences = ["There is no z score: the round lacks an assigned value or a spread to measure by."]
    else:
        meaning = _Z_MEANS[score.z_rating].format(side="high" if score.z > 0 else "low")
        sentences = [f"z = {as_rated(score.z, rounded)} is {score.z_rating}: {meaning}."]
    if score.zeta is not None:
        covers = "covers" if score.zeta_rating == "satisfactory" else "is too small to cover"
        zeta = f"zeta = {as_rated(score.zeta, rounded)} is {score.zeta_rating}"
        sentences.append(f"{zeta}: the stated uncertainty {covers} the deviation.")
    if score.uncertainty_in_range is False:
        sentences.append("The stated uncertainty is outside the plausible range.")
    return " ".join(sentences)
