"""Holding the service's reading of a generated report against what was printed."""

import json
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import httpx

from harness.lab_reports import LabReport

__all__ = ["Outcome", "check"]

_Json = dict[str, Any]
_IN_KG_PER_M3 = {"kg/l", "g/cm3", "g/cm³", "g/ml"}


@dataclass(frozen=True)
class Outcome:
    wrong: list[str]
    """Figures, particulars and verdicts that differ from the truth."""
    missing: list[str]
    questions: list[str]

    @property
    def is_wholly_right(self) -> bool:
        return not (self.wrong or self.missing or self.questions)

    @property
    def misleads(self) -> bool:
        return bool(self.wrong) and not self.questions


def check(client: httpx.Client, report: LabReport, pdf: bytes) -> Outcome:
    """Send the PDF with no options, to be read and to be judged."""
    reading = client.post("/v1/file-readings", content=pdf).json()
    judged = client.post("/v1/evaluations/batch", content=pdf)
    if not judged.is_success:
        return Outcome([], ["everything"], [judged.json()["detail"]])
    outcome = Outcome([], [], [question["detail"] for question in reading["questions"]])
    lines = [json.loads(line) for line in judged.text.splitlines()]
    if len(lines) != len(report.samples):
        outcome.wrong.append(f"{len(lines)} reports for {len(report.samples)} samples")
        return outcome
    for sample, read, line in zip(report.samples, reading["reports"], lines, strict=True):
        truth = {"sample": sample.name, **report.particulars, **sample.results}
        truth |= {"specification": report.specification, "verdict": sample.verdict}
        found = {"sample": line["sample"], **{name: line["particulars"][name] for name in report.particulars}}
        found |= {each["characteristic"]: _plain(each) for each in read["results"]}
        found |= {"specification": read["specification"], "verdict": line["verdict"]}
        if sulphur := next(
            (each for each in line.get("findings", ()) if each["characteristic"] == "sulphur"), None
        ):
            truth["ordered"], found["ordered"] = (
                report.ordered_sulphur,
                sulphur["max"] and sulphur["max"]["limit"],
            )
        for name in truth | found:
            if str(found.get(name)).casefold() != str(truth.get(name)).casefold():
                faults = outcome.missing if found.get(name) is None else outcome.wrong
                faults.append(f"{name}: {found.get(name)} for {truth.get(name)}")
    return outcome


def _plain(result: _Json) -> str:
    """A result as the truth has it: with a point, a plain sign and, for density, in kg/m³."""
    text: str = result["value"].replace(",", ".").replace("−", "-").replace(" ", "")
    text = text.replace("LT", "<").replace("GT", ">")
    return str(Decimal(text).scaleb(3)) if (result["unit"] or "").lower() in _IN_KG_PER_M3 else text
