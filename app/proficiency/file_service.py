"""Analysing or entering a round's results from a file."""

from collections.abc import Sequence
from typing import Any

from pydantic import Field
from sqlalchemy.orm import Session

from app.accounts.keys import Caller
from app.catalogue.index import Catalogue
from app.engine.notes import Caveat, listed
from app.files.uploads import FileOptions, Upload
from app.intake.grids import Unread
from app.intake.mappings.schemas import Mapping
from app.intake.mappings.service import mappings_of
from app.platform.fields import Number, PositiveNumber, Prose, Text
from app.platform.problems import invalid, quoted
from app.proficiency import laboratories, service
from app.proficiency.analysis import analyse
from app.proficiency.analysis_schemas import Analysis, AnalysisRequest, Censoring, RoundFuel, Scoring
from app.proficiency.result_files import Measured, ResultFile, read_results
from app.proficiency.schemas import EnteredResults, Laboratories
from app.spelling.keys import unit_key
from app.spelling.values import is_no_result


class ScoringOptions(FileOptions):
    """How the results are scored, and how to read the file."""

    characteristic: Text | None = None
    unit: Text | None = None
    method: Text | None = None
    fuel_type: RoundFuel | None = None
    assigned_value: Number | None = None
    assigned_uncertainty: Number | None = Field(None, description="Its expanded uncertainty.")
    assigned_coverage_factor: PositiveNumber | None = None
    sigma_pt: PositiveNumber | None = None
    uncertainty_min: Number | None = Field(None, description="Of a plausible standard uncertainty.")
    uncertainty_max: Number | None = None
    censored: Censoring = "exclude"
    grubbs_sides: int = Field(2, ge=1, le=2)
    grubbs_alpha: float = Field(0.05, ge=0.0001, le=0.5)
    bandwidth: PositiveNumber | None = None
    sample: Text | None = Field(None, description="The sample to analyse, if the file holds several.")
    grubbs_exclude: bool = Field(False, description="Leave the outliers out of the statistics.")
    round_scores: bool = Field(
        True, description="Whether a score is rounded to one decimal before it is rated."
    )
    methods: Prose | None = Field(None, description="With semicolons. The widest R of them is used.")
    questions: Prose | None = Field(
        None, description="The headings of answers to group the scores by, with semicolons."
    )

    def scoring(self) -> dict[str, Any]:
        """As the fields of an analysis request."""
        assigned = {
            "value": self.assigned_value,
            "uncertainty": self.assigned_uncertainty,
            "coverage_factor": self.assigned_coverage_factor,
        }
        plausible = {"min": self.uncertainty_min, "max": self.uncertainty_max}
        return {name: value for name, value in self if name in Scoring.model_fields} | {
            "assigned_value": None if set(assigned.values()) == {None} else assigned,
            "uncertainty_range": None if set(plausible.values()) == {None} else plausible,
            "grubbs": {
                "sides": self.grubbs_sides,
                "alpha": self.grubbs_alpha,
                "exclude": self.grubbs_exclude,
            },
            "methods": _apart(self.methods),
            "questions": [{"name": name} for name in _apart(self.questions)],
        }


def _apart(text: str | None) -> list[str]:
    return [each.strip() for each in (text or "").split(";") if each.strip()]


class FileAnalysis(Analysis):
    unread: list[Unread] = Field(description="The parts of the file that were not used.")


class FileEntries(Laboratories):
    unread: list[Unread] = Field(description="The parts of the file that were not used.")
    warnings: list[Caveat]


def analyse_file(
    catalogue: Catalogue, upload: Upload, options: ScoringOptions, mappings: Sequence[Mapping] = ()
) -> FileAnalysis:
    measured, questions = Measured(catalogue, [options.characteristic]), _apart(options.questions)
    file = read_results(upload, options, measured, (), mappings, questions)
    file.keep_sample(options.sample)
    answered = {name for result in file.results for name in result.get("answers", ())}
    if absent := [name for name in questions if name not in answered]:
        raise invalid(
            "unknown_question", "/query/questions", f"The file has no answers headed {quoted(absent[0])}."
        )
    unit = _settle_units(catalogue, file, file.results, options.unit)
    found = file.run(
        AnalysisRequest, options.scoring() | {"unit": unit}, lambda each: analyse(catalogue, each)
    )
    return FileAnalysis(**dict(found) | {"warnings": file.warnings + found.warnings}, unread=file.unread)


def read_entries(
    session: Session,
    caller: Caller,
    catalogue: Catalogue,
    id: str,
    upload: Upload,
    options: FileOptions,
    sample: str | None,
) -> ResultFile:
    samples = service.samples_of(service.organised(session, caller, id))
    measured = Measured(catalogue, [each.characteristic for each in samples])
    conditions, mappings = (
        {each.name for one in samples for each in one.conditions},
        mappings_of(session, caller),
    )
    session.close()  # reading a PDF or a scan takes too long to hold a connection
    file = read_results(
        upload, options, measured, conditions, mappings, {e.name for one in samples for e in one.questions}
    )
    if file.is_unchecked_scan:
        detail = "A scan is entered only once its figures are checked. Then set `confirmed` in the plan."
        raise invalid("unconfirmed_scan", "/plan/confirmed", detail)
    for result in file.results if sample else ():
        result.setdefault("sample", sample)
    for each in samples:
        own = [
            one
            for one in file.results
            if len(samples) == 1 or str(one.get("sample")).casefold() == each.name.casefold()
        ]
        if own:
            _settle_units(catalogue, file, own, each.unit)
    for result in file.results:
        result.pop("unit_in_value", None)
    return file


def enter_file(
    session: Session, caller: Caller, catalogue: Catalogue, id: str, file: ResultFile
) -> FileEntries:
    entered = file.run(
        EnteredResults, {}, lambda each: laboratories.enter(session, caller, catalogue, id, each)
    )
    return FileEntries(items=entered.items, unread=file.unread, warnings=file.warnings)


def _settle_units(
    catalogue: Catalogue, file: ResultFile, results: list[dict[str, Any]], wanted: str | None
) -> str | None:
    """Return the round's unit, and leave on each result its own if that may differ.

    Several units are converted only to one that is `wanted`, and a result's must agree with its heading's.
    """
    headings = list(filter(catalogue.units_named, file.heading_units))
    own = [file.take_units([result]) for result in results]
    stated = list(dict.fromkeys([*headings, *sorted(set[str]().union(*own))]))
    if _agree(catalogue, [*filter(None, [wanted]), *stated]):
        return wanted or next(iter(stated), None)
    if wanted is None or not all(_agree(catalogue, [*headings, *units]) for units in own):
        remedy = "" if wanted or headings else " To have them converted, give the round's `unit`."
        detail = f"The figures must all be in one unit, not in {listed(map(quoted, stated))}.{remedy}"
        raise invalid("wrong_unit", "", detail)
    for result, units in zip(results, own, strict=True):
        unit = next(iter([*sorted(units), *headings]), None)
        if unit is None and not is_no_result(str(result.get("value", ""))):
            detail = f"The file has several units, and {quoted(str(result.get('laboratory')))} gives none."
            raise invalid("wrong_unit", "", detail)
        result["unit"] = unit
    return wanted


def _agree(catalogue: Catalogue, names: Sequence[str]) -> bool:
    meanings = [{unit.id for unit in catalogue.units_named(each)} or {unit_key(each)} for each in names]
    return not names or bool(set.intersection(*meanings))
