import pytest

from tests.batches.support import xlsx
from tests.intake.support import pdf
from tests.support import every_item, ok, published, refused

SCORING = {
    "assigned_value": "20.5",
    "assigned_uncertainty": "1.1",
    "assigned_coverage_factor": "2",
    "sigma_pt": "1.63",
}
COLUMNS = "value,uncertainty,coverage_factor,-,technique"


def as_printed():
    """The figures of IMEP-22's Annex 4 as it lays them out: decimal commas, nr, '< 14', page headings, no codes."""
    heading = "Content [mg·kg ⁻¹]\tU [mg·kg ⁻¹]\tk\tu [mg·kg ⁻¹]\tHow\tz\tzeta\tIn range?"
    lines = []
    for number, row in enumerate(published("imep-22.csv")):
        figures = [
            row["value"].replace("<", "< "),
            row["uncertainty"] or "nr",
            row["coverage_factor"] or "nr",
            row["printed_standard_uncertainty"],
        ]
        cells = [
            *(each.replace(".", ",") for each in figures),
            row["technique"],
            row["printed_z"].replace(".", ","),
        ]
        lines += ["", "IMEP-22", "", heading] * (number % 50 == 0) + ["\t".join(cells)]
    return "\n".join(lines)


def test_the_imep_table_as_printed_gives_the_printed_scores(api):
    found = ok(
        api.post("/v1/round-analyses/file", content=as_printed(), params=SCORING | {"columns": COLUMNS})
    )
    assert [list(found["summary"][name].values()) for name in ("z", "zeta")] == [[87, 11, 26], [73, 12, 23]]
    assert (len(found["scores"]), found["scores"][4]["laboratory"], found["scores"][0]["value"]) == (
        128,
        "L005",
        "<14",
    )


def test_the_template_is_analysed_as_it_is(api):
    found = ok(api.post("/v1/round-analyses/file", content=api.get("/v1/templates/round").content))
    assert (found["n"], found["median"], found["unread"]) == (3, 20.9, [])


@pytest.mark.parametrize(
    ("content", "code", "said"),
    [
        ("Lab,Result\nA,1\nB,x\n", "invalid_number", "row 3, column B"),
        ("Lab,Result\nA,1\nA,2\n", "duplicate_laboratory", "row 3, column A"),
        ("Lab,Result\nA,1,5\n", "extra_cells", "Row 2"),
        ("Lab,Result,Technique\nA,20,5\n", "extra_cells", "row 2, column B"),
        ("Lab,Result,Remarks\nA,20,5\n", "extra_cells", "`decimal=point`"),
        ("Lab,Result,Uncertainty\nA,20,05\n", "extra_cells", "20,05"),
        ("Lab,Sulphur,Water\nA,20,0.1\n", "no_table", "`rename`"),
        ("Lab,Result,Uncertainty (%)\nA,19.3,10\n", "wrong_unit", "relative"),
        (
            "Lab,Parameter,Result\nA,Sulphur,0.5\nB,Water,0.1\n",
            "ambiguous_characteristic",
            "`characteristic`",
        ),
        ("Sample A\nLab,Result\nX,1\nSample B\nLab,Result\nY,2\n", "unknown_sample", "'B'"),
        ("Lab,Result\n", "no_reports", "no results"),
        ("Lab,Result (mg/kg),Uncertainty (%)\nA,20,10\n", "wrong_unit", "one unit"),
        ("Lab,Result\n,% m/m\nA,20 mg/kg\n", "wrong_unit", "one unit"),
        ("Lab,Result,Unit\nA,1,ppm\nB,2,%\n", "wrong_unit", "one unit"),
        ("Sample,Lab,Result\nX,A,1\nY,B,2\n", "unknown_sample", "`sample`"),
    ],
)
def test_a_fault_names_its_cell(api, content, code, said):
    assert said in refused(api.post("/v1/round-analyses/file", content=content), code)["detail"]


def test_the_organiser_enters_a_file_with_its_test_conditions(ours):
    sample = {
        "name": "SC-01",
        "characteristic": "RON",
        "conditions": [{"name": "Spread", "min": 10, "max": 18}],
    }
    body = {"programme": "Octane", "name": "26", "deadline": "2099-01-01T00:00:00Z", "samples": [sample]}
    path = f"/v1/rounds/{ok(ours.post('/v1/rounds', json=body), 201)['id']}"
    refused(ours.post(f"{path}/entries/file", content="Lab,Result\nA,88.5\nB,oops"), "invalid_number")
    assert every_item(ours, f"{path}/laboratories") == []
    content = xlsx(Data=[["Laboratory", "Result", "Spread"], ["North", 88.5, 12], ["South", 89, 20]])
    entered = ok(ours.post(f"{path}/entries/file", content=content))["items"]
    assert [(e["name"], e["results"][0]["value"], len(e["results"][0]["warnings"])) for e in entered] == [
        ("North", "88.5", 0),
        ("South", "89", 1),
    ]


@pytest.mark.parametrize(
    ("content", "query", "expected"),
    [
        ("Sample,Lab,Result\nX,A,20\n,B,21\nY,C,50\n,D,51", {"sample": "Y"}, {"C": "50", "D": "51"}),
        ("No,Lab No.,Result\n1,A,20\nMean,,20\n,Std dev,1\n,n,3\n,Assigned value,20.5", {}, {"A": "20"}),
        ("Lab,Sulphur (mg/kg),k\nA,20.5,2", {}, {"A": "20.5"}),
        ("Lab,Water,Sulfur\nA,0.1,0.52", {"characteristic": "sulphur"}, {"A": "0.52"}),
        ("Lab,Result\nA,20\nOutliers,0\nMean value,20.3\nReproducibility,2.05\nPage,1", {}, {"A": "20"}),
        (
            "Lab,Operator,Test,Result\nA,1,1,20.5\nTarget Labs,2,2,20.1",
            {},
            {"A": "20.5", "Target Labs": "20.1"},
        ),
        (
            "Sample results\nLab,Test,Result\nA,Sulphur,1\nSample retested\nB,sulfur,2",
            {},
            {"A": "1", "B": "2"},
        ),
        ("Lab,Result,Replicates\nA,95,2", {}, {"A": "95"}),
        ("Lab,Sign,Result\nA,<,50\nB,=,20", {}, {"A": "<50", "B": "20"}),
        ("Lab,Test,Result\nA,Sulphur,0.5\nB,Water,0.1", {"characteristic": "water"}, {"B": "0.1"}),
        ("Lab;Result, mg/kg\nA;20,5 mg/kg", {}, {"A": "20.5"}),
    ],
)
def test_only_the_samples_own_laboratories_are_scored(api, content, query, expected):
    scores = ok(api.post("/v1/round-analyses/file", content=content, params=query))["scores"]
    assert {each["laboratory"]: each["value"] for each in scores} == expected


def test_a_heading_gives_its_unit_and_its_coverage_factor(api):
    found = ok(api.post("/v1/round-analyses/file", content="Lab,Result [mg·kg ⁻¹],Uncertainty (k=2)\nA,20,2"))
    assert (found["unit"], found["scores"][0]["standard_uncertainty"]) == ("mg·kg ⁻¹", 1)
    standard = ok(api.post("/v1/round-analyses/file", content="Lab,Result,Uncertainty (standard)\nA,20.5,2"))
    assert standard["scores"][0]["standard_uncertainty"] == 2
    starred = api.post("/v1/round-analyses/file?columns=laboratory,value", content="Lab,S\nA,20.1*\nB,21")
    assert "row 2" in refused(starred, "invalid_number")["detail"]


def scored(api, content, **query):
    scores = ok(api.post("/v1/round-analyses/file", content=content, params=query))["scores"]
    return {each["laboratory"]: (each["value"], each["standard_uncertainty"]) for each in scores}


def test_a_second_table_is_read_under_its_own_heading(api):
    content = "Laboratory,Value,U (k=2)\nA,20.1,1.0\n\nLaboratory,U (k=2),Value\nD,1.1,20.2"
    assert scored(api, content) == {"A": ("20.1", 0.5), "D": ("20.2", 0.55)}


@pytest.mark.parametrize(
    "content",
    [
        "Laboratory,Sample No,Reported\nA,A,20.1\nD,B,41.0",
        "Sample A\nLab,Result\nA,20.1\n" + "a note\n" * 250 + "Sample B\nD,41.0",
        "Lab,Result\nA,20.1\nSample B\nLab,Result\nD,41.0",
    ],
    ids=["column", "after many notes", "first untitled"],
)
def test_two_samples_are_never_scored_as_one(api, content):
    refused(api.post("/v1/round-analyses/file", content=content), "unknown_sample")
    assert scored(api, content, sample="B") == {"D": ("41.0", None)}


def test_a_round_is_read_from_a_pdf_and_can_be_reviewed(api):
    content = pdf([["Laboratory", "Result", "U (k=2)"], ["A", "20.1", "1.0"], ["B", "20.4", "1.2"]])
    assert scored(api, content) == {"A": ("20.1", 0.5), "B": ("20.4", 0.6)}
    reading = ok(api.post("/v1/file-readings?kind=round", content=content))
    assert [each["results"][0]["value"] for each in reading["reports"]] == ["20.1", "20.4"]
