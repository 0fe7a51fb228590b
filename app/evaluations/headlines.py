"""What every document of an evaluation says first, and what it must admit."""

from collections.abc import Iterator
from dataclasses import dataclass

from app.catalogue.index import Catalogue
from app.engine.notes import capitalised, in_sentence, listed
from app.evaluations.answers import Evaluation, Finding, Reference
from app.files.documents import TONES, Tone

__all__ = ["Headline", "admissions", "headline_of", "own_limits", "tone_of", "verdict_in_words"]

_OF_THE_LAW = ("statutory_limit", "above_statutory_limit")
_OURS = "a rule of our own, where the standards are silent"


@dataclass(frozen=True, slots=True)
class Headline:
    words: str
    tone: Tone


def headline_of(evaluation: Evaluation) -> Headline:
    """Plain green only for a complete report that meets, with nothing against it in law or on the report."""
    verdict, codes = evaluation.verdict, {each.code for each in evaluation.warnings}
    laws = listed(dict.fromkeys(each.regulation for each in evaluation.statutory))
    if "scrubber_unknown" in codes and len(evaluation.statutory) == 1:
        return Headline(
            f"{capitalised(verdict)}; lawful only with a scrubber", "bad" if verdict == "fails" else "doubt"
        )
    turns_on_method = any(e.code == "method_decides" for each in evaluation.findings for e in each.warnings)
    if laws:
        law = f"past the limit of {laws}"
        words = {
            "meets": capitalised(law)
            + (
                "; a claim depends on the test method"
                if turns_on_method
                else ", though there is no commercial claim"
            ),
            "undetermined": f"{capitalised(law)}; a claim is undetermined",
            "fails": f"Fails, and is {law}",
        }
        return Headline(words[verdict], "bad")
    if turns_on_method and verdict == "meets":
        return Headline("Past a limit: a claim depends on the test method", "doubt")
    if verdict != "meets":
        return Headline(capitalised(verdict), TONES[verdict])
    if any(map(_may_break_the_law, evaluation.findings)):
        return Headline("No commercial claim, but it may be past the law's limit", "doubt")
    doubts = {
        "Meets, but not the laboratory's own limits": "past_printed_limit" in codes,
        "Meets by its table, but a remark says otherwise": "figure_in_a_remark" in codes,
        "Meets, but some lines were not read": "unread_result" in codes,
        "Meets, but the user left a line out": "line_left_out" in codes,
        "Meets, with figures that the user changed": "figure_corrected" in codes,
        "No claim: past a limit, but within the test's margin": any(
            e.zone == "grey" for e in evaluation.findings
        ),
        "Meets, as far as tested": not evaluation.complete,
        "Meets, with a caution": not codes.isdisjoint(("notice", "results_disagree")),
    }
    return next(
        (Headline(words, "doubt") for words, holds in doubts.items() if holds), Headline("Meets", "good")
    )


def _may_break_the_law(finding: Finding) -> bool:
    return any(each.code in _OF_THE_LAW for each in finding.warnings)


def tone_of(finding: Finding, evaluation: Evaluation) -> Tone:
    if any(each.characteristic == finding.characteristic for each in evaluation.statutory):
        return "bad"
    is_doubtful = finding.verdict == "meets" and (finding.zone == "grey" or _may_break_the_law(finding))
    return "doubt" if is_doubtful else TONES[finding.verdict]


def verdict_in_words(finding: Finding, evaluation: Evaluation) -> str:
    law = next(
        (e.regulation for e in evaluation.statutory if e.characteristic == finding.characteristic), None
    )
    is_grey = finding.verdict == "meets" and finding.zone == "grey"
    words = "No claim" if is_grey or (law and finding.verdict == "meets") else capitalised(finding.verdict)
    return f"{words}; past {law}" if law else words


def own_limits(catalogue: Catalogue, grade: Reference | None) -> str | None:
    """What to say of limits that are not those of a grade that we hold."""
    entry = catalogue.specifications.get(grade.id) if grade else None
    if entry and entry.scope == "built_in":
        return None
    source = f"{grade.name} was entered by a user" if grade else "The limits are those that the user gave"
    return f"{source}, and not checked by us against any standard or contract."


def admissions(catalogue: Catalogue, evaluation: Evaluation) -> Iterator[str]:
    """Whose limits these are, and which of the rules that were used are only recalled or our own."""
    findings = [each for finding in evaluation.findings for each in (finding, *finding.components)]
    given = [
        each
        for each in findings
        if any(limit and limit.source.startswith("The limits given") for limit in (each.min, each.max))
    ]
    if whole := own_limits(catalogue, evaluation.specification):
        yield whole
    elif given:
        yield f"For {_names(given)}, the limit is the user's own or from the order, and not the standard's."
    if repeated := [each for each in findings if ";" in (each.reported or "")]:
        yield f"The rules for the repeats of {_names(repeated)} were recalled, and not confirmed from ISO 4259."
    provenances = {limit.provenance for each in findings for limit in (each.min, each.max) if limit}
    if provenances & {"table_checked", "table_fitted"}:
        yield "Equations checked on CIMAC's table, or fitted to it, were recalled and not read in the methods."
    if any(each.method and each.method.basis == "twin" for each in findings):
        yield "Which ASTM and IP methods are twins of ISO's is from a supplier's sheet, or was recalled."
    if borrowed := [each for each in findings if any(e.code == "borrowed_precision" for e in each.warnings)]:
        yield f"Failing {_names(borrowed)} on a borrowed precision is {_OURS}."
    if evaluation.fuel_type == "distillate" and any(
        each.characteristic == "gross_specific_energy" for each in evaluation.calculated
    ):
        yield "The equation for a distillate's gross specific energy was partly recalled."


def _names(findings: list[Finding]) -> str:
    return listed(dict.fromkeys(in_sentence(each.name) for each in findings))
