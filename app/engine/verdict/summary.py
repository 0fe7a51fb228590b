"""What an evaluation says about the report as a whole."""

from collections.abc import Iterable, Sequence

from app.engine.memory import remembered
from app.engine.notes import Caveat, capitalised, in_sentence, listed
from app.engine.verdict.findings import Basis, Breach, Finding, MethodUsed
from app.engine.zones import Party, Verdict

__all__ = ["method_warning", "method_warnings", "of_the_law", "summary"]

_METHOD_WARNINGS: dict[Basis, tuple[str, str]] = {
    "default": ("method_assumed", "Where no method was named, the specification's was assumed"),
    "newest_edition": (
        "edition_assumed",
        "Where the edition was not named or is not held, the newest held was used",
    ),
    "twin": ("twin_method", "ASTM and IP methods were judged with the precision of their twins"),
}
_COULD_CHANGE_IT = ("method_decides", "scrubber_decides")


def summary(
    title: str,
    verdict: Verdict,
    findings: Sequence[Finding],
    *,
    not_tested: Sequence[str],
    has_gaps: bool,
    maybe_unread: Sequence[str] = (),
    is_scan: bool = False,
    breaches: Sequence[Breach] = (),
    notices: Sequence[Caveat] = (),
    party: Party = "recipient",
    doubts: Sequence[str] = (),
) -> str:
    """The law comes first. A report with anything missing is never said to meet the specification as a whole."""
    notable = [each for each in findings if each.verdict != "meets" or each.zone == "grey"]
    failing = [each for each in notable if each.verdict == "fails"]
    undecided = [each for each in notable if each.verdict == "undetermined"]
    grey = [each for each in notable if each.verdict == "meets"]
    if not findings:
        sentences = [f"Nothing in the report could be judged against {title}."]
    elif verdict == "fails":
        sentences = [f"The fuel fails {title} on {_names(failing)}."]
    elif verdict == "undetermined":
        sentences = [f"Whether the fuel meets {title} cannot be decided yet."]
    elif not_tested:
        sentences = [f"What was tested meets {title}."]
    elif has_gaps or is_scan:
        sentences = [f"What was read meets {title}."]
    else:
        sentences = [f"The fuel meets {title}."]
    if breaches and verdict == "meets":
        sentences = [f"{sentences[0][:-1]}, but only commercially."]
    if breaches:
        sentences.insert(0, of_the_law(breaches))
    sentences += doubts
    if is_scan:
        sentences.append("The figures were read from a scan: check them against the page.")
    if maybe_unread:
        could_be = (
            listed(map(in_sentence, maybe_unread), "or") if len(maybe_unread) < 4 else "one of those it lacks"
        )
        sentences.append(f"A line that was not read could be the result for {could_be}.")
    if undecided:
        sentences.append(f"{capitalised(_names(undecided))} {_is(undecided)} undetermined: see the findings.")
    sentences += [each.detail for each in notices]
    if grey:
        sentences.append(
            f"{capitalised(_names(grey))} {_is(grey)} past the limit but within the testing margin, "
            "which supports no claim."
        )
    if party == "supplier" and (marginal := list(filter(_is_marginal, findings))):
        sentences.append(
            f"{capitalised(_names(marginal))} {_is(marginal)} marginal: within the limit, but so near it "
            "that another laboratory may find otherwise."
        )
    sentences += [
        warning.detail
        for each in findings
        if each.warnings and not each.components
        for warning in each.warnings
        if warning.code in _COULD_CHANGE_IT
    ]
    if not_tested:
        sentences.append(f"The report is incomplete: it lacks {listed(map(in_sentence, not_tested))}.")
    if has_gaps:
        sentences.append("Part of the report was not understood, so it is not complete: see the warnings.")
    return " ".join(sentences)


def of_the_law(breaches: Sequence[Breach]) -> str:
    return f"Past a legal limit, which allows no margin: {listed(each.detail for each in breaches)}."


def _is_marginal(finding: Finding) -> bool:
    """Not a bound such as '<0.010', which is marginal only at its worst."""
    return finding.zone == "marginal" and not (finding.value or "").startswith(("<", ">", "≤", "≥"))


def _names(findings: Iterable[Finding]) -> str:
    return listed([in_sentence(each.name) for each in findings])


def _is(findings: Sequence[Finding]) -> str:
    return "is" if len(findings) == 1 else "are"


def method_warnings(findings: Iterable[Finding]) -> list[Caveat]:
    """One warning for each way in which methods were assumed, however many findings it concerns."""
    methods = [each.method for finding in findings for each in finding.components or (finding,)]
    assumed: dict[Basis, dict[str, None]] = {basis: {} for basis in _METHOD_WARNINGS}
    for method in methods:
        if method and method.basis in assumed:
            assumed[method.basis][method.name] = None
    return [_warning(basis, *names) for basis, names in assumed.items() if names]


def method_warning(method: MethodUsed | None) -> list[Caveat]:
    """The same warning, for a calculation with one method."""
    return [_warning(method.basis, method.name)] if method and method.basis in _METHOD_WARNINGS else []


@remembered
def _warning(basis: Basis, *names: str) -> Caveat:
    code, lead = _METHOD_WARNINGS[basis]
    return Caveat(code, f"{lead}: {listed(names)}.")
