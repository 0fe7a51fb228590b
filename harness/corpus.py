"""Scoring the reader on a folder of documents, each sent with no options, against the folder's `expected.json`.

Run `python -m harness.corpus FOLDER`. tests/corpus/README.md describes the labels.
"""

import json
import re
import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from hashlib import sha256
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl

from app.batches.schemas import BatchOptions, JudgedReport, RefusedReport
from app.batches.service import judge_batch, read_batch
from app.catalogue.index import Catalogue
from app.catalogue.seed import load_seed
from app.files.uploads import WITHOUT_KEY, Upload
from app.platform.database import Database
from app.platform.migrate import migrate
from app.platform.problems import Problem
from app.spelling.keys import squash
from app.spelling.values import plainly, read_figure
from harness.databases import temporary_database

__all__ = ["Score", "built_in_catalogue", "labels_of", "score"]

_Json = dict[str, Any]
_Line = JudgedReport | RefusedReport
_NAMED = ("vessel", "port", "supplier")


@dataclass
class Score:
    wrong: list[str] = field(default_factory=list)
    """What the answer states, and the document contradicts: a verdict, a kind, a figure or a particular."""
    missed: list[str] = field(default_factory=list)
    """A verdict that was not reached, or a figure that was not read."""
    blank: list[str] = field(default_factory=list)
    """Particulars that were left blank. They count against nothing."""

    @property
    def outcome(self) -> str:
        return "wrong" if self.wrong else "stopped" if self.missed else "right"

    def compare(self, name: str, found: Any, expected: Any, is_needed: bool = False) -> None:
        if found is None and expected is not None:
            (self.missed if is_needed else self.blank).append(name)
        elif found is not None and (expected is None or not _agree(name, found, expected)):
            self.wrong.append(f"{name}: {found} for {expected}")


def _agree(name: str, found: Any, expected: Any) -> bool:
    """A name may have a word more or less, as 'M/V' or a country. A figure agrees to the label's last digit."""
    if name in _NAMED:
        return squash(found) in squash(expected) or squash(expected) in squash(found)
    if name in ("date", "kind", "seals"):
        return bool(found == expected)
    label = Decimal(expected)
    return abs(Decimal(found) - label) <= Decimal("0.5").scaleb(int(label.as_tuple().exponent))


def labels_of(folder: Path) -> dict[str, _Json]:
    labels: dict[str, _Json] = json.loads((folder / "expected.json").read_text(encoding="utf-8"))
    return labels


def score(catalogue: Catalogue, path: Path, label: _Json) -> Score:
    found, options = Score(), BatchOptions.model_validate(dict(parse_qsl(label.get("query", ""))))
    with path.open("rb") as file:
        upload = Upload(file, sha256(path.read_bytes()).hexdigest(), WITHOUT_KEY)
        try:
            lines, cause = list(judge_batch(read_batch(catalogue, upload, options))), ""
        except Problem as problem:
            lines, cause = [], problem.detail
        except Exception as error:
            return Score(missed=[f"crashed: {error!r}"])
    notes = [label[name] for name in ("note", "second_note") if name in label]
    if "right" in label:
        if (outcome := _outcome_of(lines)) not in label["right"]:
            found.wrong.append(f"{outcome} for {' or '.join(label['right'])} {cause}")
    elif label["kind"] == "other":
        found.wrong += [f"verdict: {line.verdict}" for line in lines if line.verdict]
    elif len(lines) != len(notes or label["reports"]):
        is_confident = any(line.verdict in ("meets", "fails") for line in lines)
        (found.wrong if is_confident else found.missed).append(f"{len(lines)} reports. {cause}")
    else:
        for line, expected in zip(lines, notes or label["reports"], strict=True):
            _score_line(found, catalogue, line, label["kind"], (notes[0] if notes else {}) | expected)
    return found


def _outcome_of(lines: list[_Line]) -> str:
    if not lines or isinstance(lines[0], RefusedReport):
        return "refused"
    return "incomplete" if lines[0].verdict == "meets" and not lines[0].complete else lines[0].verdict


def _score_line(found: Score, catalogue: Catalogue, line: _Line, kind: str, expected: _Json) -> None:
    for name in _NAMED:
        found.compare(name, line.particulars[name], expected.get(name))
    day = expected.get("delivery_date") or expected.get("date")
    found.compare("date", line.particulars["delivery_date"], day)
    if isinstance(line, RefusedReport):
        found.missed.append(f"refused: {line.error.detail}")
        return
    is_a_note, delivery = kind == "delivery_note", line.delivery or {}
    verdict = expected.get("verdict", "undetermined")
    found.compare("kind", line.document_kind, kind)
    found.compare("tonnes", delivery.get("tonnes"), expected.get("tonnes"), is_a_note)
    if line.verdict != verdict:
        (found.missed if line.verdict == "undetermined" else found.wrong).append(f"verdict: {line.summary}")
    if is_a_note:
        for name in ("density", "sulphur"):
            found.compare(name, delivery.get(name), expected.get(name), True)
        seals, labelled = set(line.particulars.get("seal_numbers") or ()), set(expected["seals"])
        found.wrong += [f"seal: {seal}" for seal in sorted(seals - labelled)]
        found.missed += [f"seal {seal}" for seal in sorted(labelled - seals)]
    figures = dict(_figures(catalogue, line))
    for id, value in expected.get("values", {}).items():
        found.compare(id, figures.get(id), value, True)


def _figures(catalogue: Catalogue, line: JudgedReport) -> Iterator[tuple[str, Decimal]]:
    """Each plain figure as it was reported, in its characteristic's own unit."""
    findings = [each for finding in line.findings for each in (*finding.components, finding)]
    reported = [(each.characteristic, each.reported) for each in line.not_judged]
    reported += [(each.characteristic, each.reported or each.value) for each in findings]
    for id, text in reported:
        written = re.match(
            r"(\D*[0-9][0-9.,]*)(?: [HL]\b|[\s*¹²³]|\([^)]*[0-9][^)]*\))*(.*)", plainly(text or "")
        )
        if written and (characteristic := catalogue.characteristics.get(id)):
            try:
                figure = read_figure(plainly(written[1]))
                unit = catalogue.unit(written[2] or None, characteristic, "")
            except (Problem, ValueError):
                continue
            numbers = [unit.convert(each, catalogue.units[characteristic.unit]) for each in figure.numbers]
            if figure.sign is None:
                yield id, next(filter(characteristic.is_possible, numbers), numbers[0])


def built_in_catalogue() -> Catalogue:
    with temporary_database("sqlite") as url:
        database = Database(url)
        migrate(database)
        catalogue = load_seed(database)
        database.close()
    return catalogue


def main() -> None:
    catalogue, folder, tally = built_in_catalogue(), Path(sys.argv[1]), Counter[str]()
    for name, label in labels_of(folder).items():
        found = score(catalogue, folder / name, label)
        tally[found.outcome] += 1
        tally["blank"] += len(found.blank)
        if said := [*found.wrong, *found.missed, *(f"blank {each}" for each in found.blank)]:
            print(f"{found.outcome:8}{name}: {'; '.join(said)}")
    print(
        f"{tally['right']} right, {tally['stopped']} stopped short, {tally['wrong']} wrong; "
        f"{tally['blank']} particulars left blank"
    )


if __name__ == "__main__":
    main()
