"""Freezing a round's scores, and showing them without giving anyone away."""

from collections.abc import Sequence
from decimal import Decimal

from sqlalchemy.orm import Session

from app.accounts.keys import Caller
from app.catalogue.index import Catalogue
from app.platform.problems import conflict
from app.platform.tables import now
from app.proficiency import service
from app.proficiency.analysis import analyse, with_sigma
from app.proficiency.analysis_schemas import Analysis, AnalysisRequest, LaboratoryResult, Scoring
from app.proficiency.entries import LEAST_RESULTS
from app.proficiency.laboratories import laboratories_in, laboratory_coded
from app.proficiency.schemas import Laboratory, Publication, Round, Sample, SampleScores
from app.proficiency.tables import AnalysisRow, LaboratoryRow, RoundRow

_TREND = (
    "characteristic",
    "unit",
    "n",
    "standard_deviation",
    "robust_standard_deviation",
    "share_beyond_one_sd",
)


def publish(
    session: Session, caller: Caller, catalogue: Catalogue, id: str, request: Publication | None
) -> Round:
    row = service.to_organise(session, caller, id)
    laboratories = laboratories_in(session, row)
    can_still_submit = service.status_of(row) == "open" and any(each.organisation_id for each in laboratories)
    if can_still_submit and not (request and request.early):
        raise conflict(
            "deadline_not_reached", "Laboratories may submit until the deadline. Wait, or send `early`."
        )
    if not any(each.results for each in laboratories):
        raise conflict("no_results", "No laboratory has a result yet.")

    by_code = {each.code: each for each in laboratories}
    for sample in service.samples_of(row):
        analysis = _analysis(catalogue, row, sample, laboratories)
        trend = {name: getattr(analysis, name) for name in _TREND} | {
            "share_satisfactory": analysis.shares.z.satisfactory
        }
        session.add(
            AnalysisRow(round_id=row.id, sample=sample.name, trend=trend, document=analysis.model_dump_json())
        )
        for score in analysis.scores:
            laboratory = by_code[score.laboratory]
            laboratory.scores = (laboratory.scores or {}) | {sample.name: score.z}
    row.published_at = now()
    service.record(
        session, caller, row, "published", service.members(session, row), {"laboratories": len(by_code)}
    )
    return service.views(session, caller, [row])[0]


def scores_of(
    session: Session,
    caller: Caller,
    catalogue: Catalogue,
    id: str,
    sample_name: str | None,
    sigma_pt: Decimal | None,
) -> SampleScores:
    row = service.find(session, caller, id)
    sample = service.sample_named(service.samples_of(row), sample_name, "/query/sample")
    code = service.views(session, caller, [row])[0].your_code
    return _scores(session, caller, catalogue, row, sample, code, sigma_pt)


def _scores(
    session: Session,
    caller: Caller,
    catalogue: Catalogue,
    row: RoundRow,
    sample: Sample,
    code: str | None,
    sigma_pt: Decimal | None = None,
) -> SampleScores:
    is_organiser = row.organiser_id == caller.id
    if frozen := session.get(AnalysisRow, (row.id, sample.name)):
        analysis = Analysis.model_validate_json(frozen.document)
    elif is_organiser:
        analysis = _analysis(catalogue, row, sample, laboratories_in(session, row))
    else:
        raise conflict("not_published", "The scores can be seen once the organiser has published them.")
    analysis = with_sigma(analysis, sigma_pt) if sigma_pt else analysis
    shown = analysis if is_organiser else _anonymous(analysis, code)
    return SampleScores(
        **dict(shown), round=row.id, sample=sample.name, provisional=frozen is None, your_code=code
    )


def performance_of(
    session: Session, caller: Caller, catalogue: Catalogue, id: str, code: str | None
) -> tuple[Round, Laboratory, list[SampleScores]]:
    """What a certificate shows. Only the organiser can ask for another laboratory's."""
    row = service.find(session, caller, id)
    [round] = service.views(session, caller, [row])
    if round.status != "published":
        raise conflict("not_published", "A certificate can be had once the round is published.")
    is_allowed = code in (None, round.your_code) or row.organiser_id == caller.id
    laboratory = laboratory_coded(session, row, (code or round.your_code) if is_allowed else None)
    return (
        round,
        laboratory,
        [_scores(session, caller, catalogue, row, each, round.your_code) for each in round.samples],
    )


def _analysis(
    catalogue: Catalogue, row: RoundRow, sample: Sample, laboratories: Sequence[LaboratoryRow]
) -> Analysis:
    results = tuple(
        LaboratoryResult(laboratory=each.code, **each.results[sample.name]["measurement"])
        for each in laboratories
        if sample.name in each.results
    )
    scoring = {name: getattr(sample, name) for name in Scoring.model_fields}
    return analyse(
        catalogue, AnalysisRequest.model_construct(**scoring, results=results), service.method_of(row, sample)
    )


def _anonymous(analysis: Analysis, own_code: str | None) -> Analysis:
    """A laboratory's technique, method, unit or answers can name it, so others see only its figures."""
    hidden: dict[str, object] = {"technique": None, "warnings": [], "reported": None, "answers": {}}
    scores = [
        each if each.laboratory == own_code else each.model_copy(update=hidden) for each in analysis.scores
    ]
    techniques = [each for each in analysis.techniques if each.n >= LEAST_RESULTS]
    return analysis.model_copy(update={"scores": scores, "techniques": techniques, "by_answer": []})
