"""A round's scores as a report, a certificate, charts and a spreadsheet."""

from collections.abc import Iterable, Sequence
from typing import Literal

from fastapi import Response

from app.catalogue.index import Catalogue
from app.evaluations.documents import unit_text
from app.files.documents import (
    Banner,
    Block,
    Cell,
    Column,
    Document,
    Figure,
    Heading,
    Line,
    Paragraph,
    Table,
    cautions,
    facts,
    shade_of,
)
from app.files.downloads import pdf_download, sheet_download, svg_response
from app.files.sheets import Sheet, number
from app.platform.problems import invalid
from app.proficiency.analysis_schemas import Analysis, RatingShares, Score
from app.proficiency.schemas import Laboratory, Round, SampleScores
from app.proficiency.scoring import as_rated
from app.proficiency.study_blocks import answer_blocks, study_blocks

Chart = Literal["results", "density"]
MOST_IN_A_PDF = 2000
_WINDOW = 8
"""How many σ_pt the chart of results shows either side of the assigned value."""
_SCORES = {"z": "z", "z_prime": "z′", "zeta": "zeta", "en": "En"}
_SIGMA_FROM = {"given": "as given", "method": "the method's R / 2.8", "robust": "the robust SD", None: ""}
_KEY = (
    "Scores are rated {how}: satisfactory to 2, questionable (?) to 3, and unsatisfactory (!) "
    "above. En is satisfactory to 1. A '<' or '>' result is never scored. The rules for the robust mean "
    "and SD, for their uncertainty, and for z′ and En were recalled, and not confirmed from ISO 13528."
)


def analysis_download(
    catalogue: Catalogue, analysis: Analysis, format: str, chart: Chart, round: Round | None = None
) -> Response:
    if format == "svg":
        return svg_response(
            _results_svg(catalogue, analysis) if chart == "results" else _density_svg(catalogue, analysis)
        )
    if format == "pdf":
        return pdf_download(_report(catalogue, analysis, round))
    questions = list(dict.fromkeys(name for each in analysis.scores for name in each.answers))
    ratings = [f"{name}_rating" for name in _SCORES]
    figures = [
        "standard_uncertainty",
        "uncertainty_in_range",
        *(each for pair in zip(_SCORES, ratings, strict=True) for each in pair),
    ]
    rows = (
        [
            each.laboratory,
            *map(number, (each.value, each.uncertainty, each.coverage_factor)),
            *(getattr(each, name) for name in (*figures, "technique")),
            " ".join([each.explanation, *(warning.detail for warning in each.warnings)]),
            *(each.answers.get(question) for question in questions),
        ]
        for each in analysis.scores
    )
    columns = ["laboratory", "value", "uncertainty", "coverage_factor", *figures, "technique", "explanation"]
    columns += [f"answer: {question}" for question in questions]
    headings = {"laboratory": "Laboratory", "value": "Result", "uncertainty": "Uncertainty"}
    for name, symbol in _SCORES.items():
        headings |= {name: symbol, f"{name}_rating": f"Rating by {symbol}"}
    return sheet_download(Sheet("Scores", columns, rows, headings | {"explanation": "Explanation"}), format)


def certificate(
    catalogue: Catalogue, round: Round, laboratory: Laboratory, samples: Sequence[SampleScores]
) -> Document:
    itself = laboratory.organisation == round.organiser
    blocks: list[Block] = [
        facts([("Laboratory", laboratory.name), ("Code", laboratory.code), *_about(round)])
    ]
    blocks += (
        [Paragraph("This laboratory organised the round itself, and knew the assigned value.")]
        if itself
        else []
    )
    for analysis in samples:
        blocks.append(Heading(f"Sample {analysis.sample}: {_measured(catalogue, analysis)}"))
        score = next((each for each in analysis.scores if each.laboratory == laboratory.code), None)
        if score is None:
            blocks.append(Paragraph("No result was submitted."))
            continue
        blocks += [
            Banner(
                (score.z_rating or "not scored").capitalize(), score.explanation, shade_of(score.z_rating)
            ),
            facts(_basis(analysis)),
            _score_table([score], analysis.round_scores),
            Figure(
                _results_svg(catalogue, analysis, laboratory.code),
                "The laboratory's result among the others.",
            ),
        ]
    return Document(
        "Certificate of performance",
        f"{round.programme}, {round.name}",
        [*blocks, _key(samples)],
        round.id,
    )


def _report(catalogue: Catalogue, analysis: Analysis, round: Round | None) -> Document:
    if len(analysis.scores) > MOST_IN_A_PDF:
        raise invalid(
            "too_many_results",
            "/query/format",
            f"A PDF holds at most {MOST_IN_A_PDF} laboratories. Ask for xlsx.",
        )
    counts, scored = analysis.summary.z, sum(each.z is not None for each in analysis.scores)
    word = f"{counts.satisfactory} of {scored} satisfactory" if scored else "No z scores"
    said = (
        f"The other z scores: {counts.questionable} questionable, and {counts.unsatisfactory} unsatisfactory."
    )
    said = f"{said} {analysis.reproducibility.explanation or ''}" if scored else "See the cautions."
    subtitle = _measured(catalogue, analysis)
    if round and isinstance(analysis, SampleScores):
        subtitle = f"{round.programme}, {round.name}, sample {analysis.sample}: {subtitle}"
        word = f"Provisional: {word}" if analysis.provisional else word
    statistics = [
        ("Results used", f"{analysis.n} of {len(analysis.scores)}"),
        ("Mean and SD", _pair(analysis.mean, analysis.standard_deviation)),
        ("Variance", _short(analysis.variance)),
        ("Robust mean, SD", _pair(analysis.robust_mean, analysis.robust_standard_deviation)),
        ("Mode", _short(analysis.density_mode)),
        (
            "Outliers, left out" if analysis.grubbs.exclude else "Grubbs outliers",
            ", ".join(analysis.grubbs.outliers) or "None" if analysis.grubbs.limit is not None else None,
        ),
        ("Your code", round and round.your_code),
    ]
    blocks: list[Block] = [
        Banner(word, said),
        facts([*(_about(round) if round else ()), *_basis(analysis), *statistics]),
        *(
            [Paragraph(analysis.consensus.explanation)]
            if analysis.consensus and analysis.consensus.agrees
            else []
        ),
        *cautions(analysis.warnings),
    ]
    if any(each.scored for each in analysis.scores):
        blocks.append(
            Figure(
                _results_svg(catalogue, analysis), "Error bars are the expanded uncertainties as reported."
            )
        )
    if analysis.density:
        blocks.append(
            Figure(
                _density_svg(catalogue, analysis), f"Gaussian kernel, bandwidth {_short(analysis.bandwidth)}."
            )
        )
    blocks += [Heading("Ratings"), _rating_table(analysis)]
    if groups := [each for each in analysis.techniques if each.robust_mean is not None]:
        columns = [
            Column("Technique", 4),
            *(Column(name, 2, right=True) for name in ("Results", "Robust mean", "Robust SD")),
        ]
        lines = [
            Line([e.technique, str(e.n), _short(e.robust_mean), _short(e.robust_standard_deviation)])
            for e in groups
        ]
        blocks += [Heading("Techniques with three or more results"), Table(columns, lines)]
    blocks += [*study_blocks(analysis), *answer_blocks(analysis)]
    blocks += [Heading("Scores"), _score_table(analysis.scores, analysis.round_scores), _key([analysis])]
    return Document("Interlaboratory round", subtitle, blocks, round.id if round else "")


def _key(analyses: Sequence[Analysis]) -> Paragraph:
    ways = {each.round_scores for each in analyses}
    how = (
        "as they are printed"
        if len(ways) > 1
        else "after rounding to one decimal"
        if True in ways
        else "unrounded"
    )
    return Paragraph(_KEY.format(how=how), small=True)


def _about(round: Round) -> list[tuple[str, object]]:
    return [
        ("Organiser", round.organiser_name),
        ("Published", round.published_at and f"{round.published_at:%Y-%m-%d}"),
    ]


def _basis(analysis: Analysis) -> list[tuple[str, object]]:
    assigned, sigma = analysis.assigned_value, analysis.sigma_pt
    value = assigned and f"{assigned.value:.6g} ({assigned.source.replace('_', ' ')})"
    return [
        ("Assigned value", value),
        ("Its uncertainty u", assigned and _short(assigned.standard_uncertainty)),
        ("σ for scoring", sigma and f"{_short(sigma)} ({_SIGMA_FROM[analysis.sigma_pt_source]})"),
        ("Widest method" if analysis.methods else "Method", analysis.method and analysis.method.name),
    ]


def _rating_table(analysis: Analysis) -> Table:
    ratings = ("satisfactory", "questionable", "unsatisfactory")
    lines = []
    for name in RatingShares.model_fields:
        counts, shares = getattr(analysis.summary, name), getattr(analysis.shares, name)
        cells = [f"{getattr(counts, each)} ({getattr(shares, each) or 0:.0%})" for each in ratings]
        lines.append(Line([_SCORES[name], *(cells if shares.satisfactory is not None else ["–"] * 3)]))
    return Table([Column("Score", 4), *(Column(each.capitalize(), 2, right=True) for each in ratings)], lines)


def _score_table(scores: Iterable[Score], rounded: bool) -> Table:
    figures = ("Result", "U", "k", *_SCORES.values())
    columns = [
        Column("Laboratory", 15),
        *(Column(name, 6 if name == "k" else 9, right=True) for name in figures),
        Column("u in range", 7, right=True),
        Column("Technique", 24),
    ]
    lines = []
    for each in scores:
        in_range = {True: "yes", False: "no", None: None}[each.uncertainty_in_range]
        cells = [
            each.laboratory,
            each.value,
            each.uncertainty,
            each.coverage_factor,
            *(_rated(each, name, rounded) for name in _SCORES),
            in_range,
            each.technique,
        ]
        notes = [
            each.reported and f"Reported as {each.reported}.",
            *(warning.detail for warning in each.warnings),
        ]
        lines.append(Line(cells, " ".join(filter(None, notes)) or None))
    return Table(columns, lines)


def _rated(score: Score, name: str, rounded: bool) -> Cell | None:
    value, rating = getattr(score, name), getattr(score, f"{name}_rating")
    if value is None:
        return None
    mark = {"satisfactory": "", "questionable": "?\u00a0", "unsatisfactory": "!\u00a0"}[rating]
    shown = as_rated(value, rounded) if abs(value) < 1000 else f"{value:.0e}"
    return Cell(f"{mark}{shown}", shade=shade_of(rating) if mark else None)


def _results_svg(catalogue: Catalogue, analysis: Analysis, highlight: str | None = None) -> str:
    from app.files.plots import (  # here, so that the service starts without matplotlib
        Marks,
        Point,
        ranked_svg,
    )

    highlight = highlight or getattr(analysis, "your_code", None)
    points = [
        Point(each.laboratory, float(each.value), float(each.uncertainty or 0), each.laboratory == highlight)
        for each in analysis.scores
        if each.scored and each.value
    ]
    marks, window, sigma = [], None, analysis.sigma_pt
    if assigned := analysis.assigned_value:
        marks.append(Marks("Assigned value", [assigned.value]))
        if sigma:
            marks.append(Marks("z = ±2", [assigned.value - 2 * sigma, assigned.value + 2 * sigma]))
            reach = _WINDOW * max(sigma, (analysis.robust_standard_deviation or 0) / 2)
            window = assigned.value - reach, assigned.value + reach
    return ranked_svg("Results", _measured(catalogue, analysis), points, marks, window)


def _density_svg(catalogue: Catalogue, analysis: Analysis) -> str:
    from app.files.plots import Marks, curve_svg

    if not analysis.density or analysis.density_mode is None:
        raise invalid(
            "no_density", "/query/chart", "A density needs three results with some spread, or a `bandwidth`."
        )
    marks = [
        Marks("Assigned value", [analysis.assigned_value.value] if analysis.assigned_value else []),
        Marks("Mode", [analysis.density_mode]),
    ]
    points = [(each.value, each.density) for each in analysis.density]
    return curve_svg("Density of the results", (_measured(catalogue, analysis), "Density"), points, marks)


def _measured(catalogue: Catalogue, analysis: Analysis) -> str:
    characteristic = catalogue.characteristics.get(analysis.characteristic or "")
    name = characteristic.name if characteristic else analysis.characteristic or "Result"
    return f"{name}, {unit_text(catalogue, analysis.unit)}".rstrip(", ")


def _short(value: float | None) -> str | None:
    return None if value is None else f"{value:.4g}" if abs(value) < 1e4 else f"{value:.0f}"


def _pair(first: float | None, second: float | None) -> str:
    return " and ".join(filter(None, map(_short, (first, second))))
