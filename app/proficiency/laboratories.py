"""Enrolling laboratories in a round, and taking their results."""

import secrets
from collections.abc import Collection, Mapping, Sequence
from dataclasses import asdict
from decimal import Decimal

from sqlalchemy import select
from sqlalchemy.orm import Session

from app.accounts.keys import Caller
from app.accounts.service import named_organisation
from app.catalogue.index import Catalogue
from app.platform.paging import Page, PageRequest
from app.platform.problems import Problem, conflict, invalid, not_found, quoted
from app.platform.tables import now
from app.proficiency import service
from app.proficiency.analysis_schemas import MOST_RESULTS, Measurement, Scoring
from app.proficiency.entries import answers_of, in_the_rounds_unit, oddities
from app.proficiency.measurand import Measurand
from app.proficiency.schemas import (
    Enrolment,
    EnteredResults,
    HeldResult,
    Laboratories,
    Laboratory,
    OwnResults,
    Sample,
    SampleResult,
)
from app.proficiency.tables import LaboratoryRow, RoundRow

_IN_A_CODE = "23456789BCDFGHJKMNPQRSTVWXZ"
"""No vowel, and none that looks like another. Six make a code that no name is by chance."""


def enrol(session: Session, caller: Caller, id: str, request: Enrolment) -> Laboratory:
    row = service.to_organise(session, caller, id)
    enrolled, organisation = laboratories_in(session, row), request.organisation
    name = (
        named_organisation(session, organisation, "/organisation").name
        if organisation
        else request.name or ""
    )
    if any(
        _same(each.code, name)
        or (each.organisation_id == organisation and (organisation or _same(each.name, name)))
        for each in enrolled
    ):
        raise conflict("already_enrolled", f"{quoted(name)} is in this round already.")
    laboratory = _added(session, row, name, organisation, {each.code for each in enrolled})
    service.record(
        session, caller, row, "enrolled", [organisation] if organisation else [], {"code": laboratory.code}
    )
    return _view(laboratory, service.samples_of(row))


def submit(
    session: Session, caller: Caller, catalogue: Catalogue, id: str, request: OwnResults
) -> Laboratory:
    row = service.to_change(session, caller, id)
    laboratory = session.scalar(select(LaboratoryRow).filter_by(round_id=row.id, organisation_id=caller.id))
    if laboratory is None:
        raise Problem(
            403, "not_enrolled", "You are not enrolled. Enter other laboratories' results at /entries."
        )
    if service.status_of(row) != "open":
        raise conflict(
            "deadline_passed",
            f"The deadline was {row.deadline:%Y-%m-%d %H:%M} UTC. Only the organiser can move it.",
        )
    samples = service.samples_of(row)
    _hold([laboratory] * len(request.results), request.results, samples, _measurands(catalogue, samples))
    service.record(session, caller, row, "results_submitted", [caller.id], request.model_dump(mode="json"))
    return _view(laboratory, samples)


def enter(
    session: Session, caller: Caller, catalogue: Catalogue, id: str, request: EnteredResults
) -> Laboratories:
    """The organiser's, for laboratories with no account. A name never serves as a code, which others see."""
    row = service.to_organise(session, caller, id)
    enrolled = laboratories_in(session, row)
    codes = {each.code for each in enrolled}
    accountless_last = sorted(enrolled, key=lambda each: each.organisation_id is None)
    known = {each.name.casefold(): each for each in accountless_last}
    known |= {each.code.casefold(): each for each in enrolled}
    owners = []
    for place, result in enumerate(request.results):
        if (key := result.laboratory.casefold()) not in known:
            known[key] = _added(session, row, result.laboratory, None, codes)
            codes.add(known[key].code)
        if known[key].organisation_id:
            detail = f"{quoted(result.laboratory)} has an account, and submits its own results."
            raise invalid("has_an_account", f"/results/{place}/laboratory", detail)
        owners.append(known[key])
    samples = service.samples_of(row)
    _hold(owners, request.results, samples, _measurands(catalogue, samples))
    service.record(
        session, caller, row, "results_entered", [], request.model_dump(mode="json", exclude_defaults=True)
    )
    return Laboratories(items=[_view(each, samples) for each in dict.fromkeys(owners)])


def list_laboratories(session: Session, caller: Caller, id: str, paging: PageRequest) -> Page[Laboratory]:
    """All of them for the organiser. A participant finds only itself."""
    row = service.find(session, caller, id)
    query = select(LaboratoryRow).where(LaboratoryRow.round_id == row.id)
    if row.organiser_id != caller.id:
        query = query.where(LaboratoryRow.organisation_id == caller.id)
    rows, cursor = paging.of_rows(session, query, LaboratoryRow.code, rising=True)
    samples = service.samples_of(row)
    return Page(items=[_view(each, samples) for each in rows], next_cursor=cursor)


def laboratory_coded(session: Session, row: RoundRow, code: str | None) -> Laboratory:
    laboratory = session.get(LaboratoryRow, (row.id, code)) if code else None
    if laboratory is None:
        raise not_found("laboratory in this round: give its `code`")
    return _view(laboratory, service.samples_of(row))


def laboratories_in(session: Session, row: RoundRow) -> Sequence[LaboratoryRow]:
    """By code, which is random, so the order tells nothing of who enrolled or submitted first."""
    return session.scalars(
        select(LaboratoryRow).filter_by(round_id=row.id).order_by(LaboratoryRow.code)
    ).all()


def _same(first: str, second: str) -> bool:
    return first.casefold() == second.casefold()


def _added(
    session: Session, row: RoundRow, name: str, organisation: str | None, taken: Collection[str]
) -> LaboratoryRow:
    if len(taken) >= MOST_RESULTS:
        raise conflict("round_full", f"A round holds at most {MOST_RESULTS} laboratories.")
    while (code := "L" + "".join(secrets.choice(_IN_A_CODE) for _ in range(6))) in taken:
        pass
    laboratory = LaboratoryRow(
        round_id=row.id, code=code, organisation_id=organisation, name=name, results={}
    )
    session.add(laboratory)
    return laboratory


def _measurands(catalogue: Catalogue, samples: Sequence[Sample]) -> dict[str, Measurand]:
    """For units and possible values. A participant's catalogue may lack the organiser's own characteristic."""
    return {
        sample.name: Measurand(
            catalogue,
            Scoring(
                characteristic=sample.characteristic
                if _is_built_in(catalogue, sample.characteristic)
                else None,
                unit=sample.unit,
            ),
        )
        for sample in samples
    }


def _is_built_in(catalogue: Catalogue, id: str) -> bool:
    return id in catalogue.characteristics and catalogue.characteristics[id].scope == "built_in"


def _hold(
    owners: Sequence[LaboratoryRow],
    results: Sequence[SampleResult],
    samples: Sequence[Sample],
    measurands: Mapping[str, Measurand],
) -> None:
    seen = set()
    for place, (owner, result) in enumerate(zip(owners, results, strict=True)):
        sample = service.sample_named(samples, result.sample, f"/results/{place}/sample")
        value, _ = in_the_rounds_unit(result, sample, measurands[sample.name], f"/results/{place}")
        answers_of(result, sample, f"/results/{place}")
        doubts = measurands[sample.name].impossibility(value) if isinstance(value, Decimal) else []
        if (owner.code, sample.name) in seen:
            raise invalid(
                "duplicate_laboratory", f"/results/{place}", "One laboratory has two results for this sample."
            )
        seen.add((owner.code, sample.name))
        earlier = owner.results.get(sample.name)
        held = {
            "measurement": result.model_dump(mode="json", include=set(Measurement.model_fields)),
            "submitted_at": now().isoformat(),
            "corrections": earlier["corrections"] + 1 if earlier else 0,
            "warnings": [asdict(each) for each in doubts],
        }
        owner.results = owner.results | {sample.name: held}


def _view(laboratory: LaboratoryRow, samples: Sequence[Sample]) -> Laboratory:
    results = []
    for sample in samples:
        if held := laboratory.results.get(sample.name):
            measurement = Measurement.model_validate(held["measurement"])
            stamps = {name: held[name] for name in ("submitted_at", "corrections")}
            results.append(
                HeldResult(
                    **dict(measurement),
                    **stamps,
                    sample=sample.name,
                    warnings=[*oddities(measurement, sample), *held.get("warnings", ())],
                )
            )
    return Laboratory(
        id=laboratory.code,
        code=laboratory.code,
        organisation=laboratory.organisation_id,
        name=laboratory.name,
        results=results,
    )
