"""A sentence that quotes a figure past a limit, which the report's table does not bear out."""

from contextlib import suppress
from decimal import Decimal

from app.engine.verdict.results import Reading
from app.evaluations.contracts import Contract
from app.evaluations.lines import read_line
from app.evaluations.readings import Report
from app.evaluations.schemas import Result
from app.intake.extract.drafts import Draft
from app.intake.plan import Question, option
from app.intake.prose import figures_in
from app.intake.vocabulary import Vocabulary
from app.platform.problems import Problem, quoted

__all__ = ["doubt_remarks"]


def doubt_remarks(draft: Draft, vocabulary: Vocabulary, contract: Contract, report: Report) -> None:
    """The figure is not judged. The report is not complete, and cannot meet if its table lacks that test."""
    for remark in draft.remarks:
        readings = []
        for name, figure in figures_in(vocabulary, remark.text):
            with suppress(Problem, ValueError):
                result = Result.model_validate({"characteristic": name.name, "value": figure})
                readings.append(read_line(contract.vocabulary, result)[1])
        worse = {each.characteristic.id for each in readings if each and _is_worse(each, contract, report)}
        if worse and remark.at:
            detail = (
                f"A remark gives a figure that may be past a limit, and that was not judged: {quoted(remark.text)} "
                f"({remark.place}). Ask the laboratory which result stands."
            )
            aside = {"part": remark.at.part, "row": remark.at.row, "kind": "ignore"}
            dismiss = option("It is no result of this sample", "asides", "-", value=aside)
            draft.doubts.append(Question("figure_in_a_remark", detail, remark.at, (dismiss,)))
            draft.transcript.unread |= worse
            draft.afterword += f" {detail}"


def _is_worse(remarked: Reading, contract: Contract, report: Report) -> bool:
    """Whether it is past a limit, and further than the table's result. The law's figure may be any."""
    id, value = remarked.characteristic.id, remarked.values[0]
    tabled = (
        [each for each in report.readings[id].values if isinstance(each, Decimal)]
        if id in report.readings
        else []
    )
    return isinstance(value, Decimal) and any(
        (limit.max is not None and value > max([limit.max, *tabled]))
        or (limit.min is not None and value < min([limit.min, *tabled]))
        or (limit.kind == "statutory" and value > max(tabled, default=0))
        for limit in contract.limits
        if limit.characteristic == id
    )
