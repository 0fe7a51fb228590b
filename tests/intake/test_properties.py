"""What holds for every file."""

import csv
import io

import pytest
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st

from app.platform.problems import Problem
from harness.lab_reports import CHROMIUM, Printer, draw
from harness.lab_reports.checking import check
from harness.servers import Server
from tests.batches.support import ORDERED

NAMES = ["Ash", "Water", "Sulphur", "Vanadium", "Density", "Zaehigkeit"]
FIGURES = ["0.01", "0.4", "<1", "980.5", "n/a", "Nil", "Pass"]
HEADINGS = ["Test", "Result", "Unit", "Limit", "Sample", "Tank 1", "Remarks", "Port"]
OTHERS = ["%", "mg/kg", "ISO 8754", "Aurora", "Vessel", "Previous results", "Max", "A note.", ""]
ANY_CELL = st.sampled_from(NAMES + FIGURES + HEADINGS + OTHERS)
ROWS = st.one_of(
    st.tuples(st.sampled_from(NAMES), st.sampled_from(FIGURES), ANY_CELL, ANY_CELL).map(list),
    st.lists(st.sampled_from(FIGURES), min_size=2, max_size=4),
    st.lists(st.sampled_from(HEADINGS + NAMES), min_size=2, max_size=4, unique=True),
    st.lists(ANY_CELL, min_size=1, max_size=5),
)
FIRST = st.sampled_from(
    [["Test", "Result", "Unit"], ["Sample", "Ash", "Water"], ["Test", "Tank 1", "Tank 2"], ["Title"]]
)


def accounted_for(reading):
    """The cells that are used, that the plan ignores, or that are reported. A column of None is a whole row."""
    plan, found = reading["plan"], set()
    for table in plan["tables"]:
        found |= {(row, None) for row in table["heading_rows"]}
        own = [row for each in table["rows"] for row in range(each["first"], each["last"] + 1)]
        # Only results and unknown columns need more than the plan's word, and only in a table that is read.
        is_read = table["purpose"] == "results"
        columns = [e["column"] for e in table["columns"] if e["role"] not in ("value", "unknown")]
        found |= {(row, column) for row in own for column in (columns if is_read else [None])}
        found |= {
            (row, e["column"])
            for row in own
            for e in table["columns"]
            if e["role"] == "unknown" and e["heading"]
        }
    found |= {(each["row"], None) for each in plan["asides"]}
    for stated in (each for section in plan["sections"] for each in section["particulars"].values()):
        found |= {(stated["row"], None), (stated["row"] - 1, None)}  # with its label, which may stand above
    for report in reading["reports"]:
        places = [each["place"] for each in (*report["results"], *report["stated"])]
        places += [each["at"] for each in report["unread"]]
        found |= {(place["row"], place["column"]) for place in places if place}
    return found


@settings(max_examples=150)
@given(FIRST, st.lists(ROWS, min_size=1, max_size=6))
@example(["Test", "Result", "Unit"], [["Ash", "Pass", "%"], ["Water", "0.4", "%"]])
def test_every_filled_cell_is_used_ignored_by_the_plan_or_reported(reader, first, others):
    table, text = [first, *others], io.StringIO()
    csv.writer(text, delimiter=";").writerows(table)
    try:
        reading = reader.reviewed(text.getvalue(), {"split": "semicolon"}, **ORDERED)
    except Problem:
        reading = None
    assume(reading and reading["reports"])
    refusals = [
        each for each in reader.judged(text.getvalue(), {"split": "semicolon"}, **ORDERED) if not each.verdict
    ]
    assume(not refusals)  # a refused report claims nothing
    found = accounted_for(reading)
    filled = [(row, n) for row, cells in enumerate(table, start=1) for n, cell in enumerate(cells) if cell]
    assert [each for each in filled if each not in found and (each[0], None) not in found] == []


def test_generated_pdfs_are_read_wholly_right(tmp_path):
    """The generator knows nothing of the reader. It is a net against regressions, and no measure."""
    if CHROMIUM is None:
        pytest.skip("Chromium is not installed")
    reports = [draw(seed) for seed in range(20)]
    with Printer() as printer:
        files = [printer.pdf(report) for report in reports]
    with Server(database_url=f"sqlite:///{tmp_path}/reading.db") as server, server.client() as client:
        outcomes = [check(client, *pair) for pair in zip(reports, files, strict=True)]
    assert {seed: each for seed, each in enumerate(outcomes) if not each.is_wholly_right} == {}
