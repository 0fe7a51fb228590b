"""One report, saved in each of the ways that people save it, must always read the same."""

import json
from datetime import date

import pytest

from tests.batches.support import batch, values, xls, xlsx
from tests.support import every_item, lines, ok

EXPECTED = {"density_15": "989.7", "sulphur": "0.52", "flash_point": ">70", "pour_point": "-6"}
LONG = "Parameter,Result,Unit\nDensity @ 15°C,989.7,kg/m³\nSulphur,0.52,% m/m\nFlash point,>70,°C\nPour point,-6,°C\n"
WIDE = (
    "Sample,Density @ 15°C (kg/m³),Sulphur (% m/m),Flash point (°C),Pour point (°C)\nS1,989.7,0.52,>70,-6\n"
)
FORMS = {
    "clean": lambda text: text,
    "BOM": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.replace(",", "\t").encode("utf-16"),
    "UTF-16 unmarked": lambda text: text.encode("utf-16-be"),
    "code page": lambda text: text.encode("cp1252"),
    **{
        page: lambda text, page=page: text.replace("³", "3").encode(page)
        for page in ("cp1251", "cp850", "mac-roman", "cp932", "gbk", "cp949", "cp950")
    },
    "decimal commas": lambda text: text.replace(",", ";").replace(".", ","),
    "sep line": lambda text: "sep=|\r\n" + text.replace(",", "|"),
    "old Mac": lambda text: text.replace("\n", "\r"),
    "title": lambda text: "Fuel analysis report, final\n\nVessel,Aurora\nPort: Rotterdam\n\n" + text,
    "empty rows and columns": lambda text: "".join(f",{line},,\n,,,\n" for line in text.splitlines()),
    "notes": lambda text: text + "\nNote: sulphur, as received, was tested twice.\nPage 1 of 1\n",
    "case and spaces": lambda text: text.upper().replace(",", " ,\u00a0"),
    "quoted": lambda text: "".join('"' + line.replace(",", '","') + '"\n' for line in text.splitlines()),
    "kept as text": lambda text: text.replace("0.52", '="0.52"').replace("-6", "'-6"),
    "full-width": lambda text: text.replace("0.52", "０．５２"),
    "xlsx text": lambda text: xlsx(Results=[line.split(",") for line in text.splitlines()]),
    "xls, second sheet": lambda text: xls(
        Cover=[["Report"]], Results=[line.split(",") for line in text.splitlines()]
    ),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("shape", [LONG, WIDE], ids=["long", "wide"])
def test_a_file_as_people_save_it_reads_like_a_clean_one(api, shape, form):
    [report] = batch(api, FORMS[form](shape))
    assert values(report) == EXPECTED
    assert not any(each["looks_like_result"] for each in report["unread"])


@pytest.mark.parametrize(
    "content",
    [
        "Density,S,Flash Pt,Pour Pt\nkg/l,ppm,°F,°C\nISO 3675,ISO 8754,D93,IP 15\n0.9897,5200,>158,-6",
        "density_15 kg/l,sulphur_mg_kg,Flash point °F,Pour point [C] ISO 3016\n0.9897,5200,>158,-6\nMax,9,9,9",
        "Density,Unit,Sulphur,Sulphur unit,Flash,Pour point\n0.9897,kg/l,5200,mg/kg,>70,-6",
        "Test,Result 1,Result 2,Limit\nDensity,989.6,989.8,991\nSulphur (mg/kg),5200,,\nFlash,>70,,\nPour point,-6,,",
        json.dumps({"results": lines(EXPECTED)}, indent=2),
    ],
)
def test_units_and_repeats_wherever_they_stand(api, content):
    assert [values(each) for each in batch(api, content)] == [EXPECTED]


@pytest.mark.parametrize("workbook", [xlsx, xls])
def test_a_workbooks_cells_are_read_as_they_show(ours, workbook):
    heading = ["Bunker date", "Density", "Sulphur", "Flash point", "Pour point"]
    content = workbook(
        Data=[heading, [(date(2026, 4, 3), "mm/dd/yy"), 989.7, (0.0052, "0.00%"), (70, '">"0'), -6]]
    )
    assert [values(each) for each in batch(ours, content)] == [EXPECTED]
    ok(ours.post("/v1/reports/import?specification=iso-8217-2017-rmg-380", content=content), 201)
    assert every_item(ours, "/v1/reports")[0]["delivery_date"] == "2026-04-03"


@pytest.mark.parametrize("shape", ["long", "wide"])
@pytest.mark.parametrize("format", ["csv", "xlsx"])
def test_a_template_is_judged_as_it_is(api, shape, format):
    reports = batch(api, api.get(f"/v1/templates/{shape}?format={format}").content)
    assert [(each["sample"], each["verdict"], each["complete"], each["unread"]) for each in reports] == [
        ("S-001", "meets", True, []),
        ("S-002", "fails", True, []),
    ]


@pytest.mark.parametrize(
    "written",
    [
        "2019-04-03",
        "2019/4/3",
        "20190403",
        "3 April 2019",
        "Apr 3, 2019",
        "03-Apr-19",
        "03.04.2019",
        "43558",
        "2019-04-03 14:00",
    ],
)
def test_a_date_in_any_spelling_that_can_mean_only_one_day(ours, written):
    ok(
        ours.post(
            "/v1/reports/import?specification=iso-8217-2017-rmg-380", content=f'Date,Ash\n"{written}",0.01'
        ),
        201,
    )
    assert every_item(ours, "/v1/reports")[0]["delivery_date"] == "2019-04-03"


@pytest.mark.parametrize(
    "content",
    [
        "Sample,Test,Result\nA,Ash,0.01\nB,Ash,0.02\nA,Water,0.1\nB,Water,0.2",
        "Sample,Test,Result\nA,Ash,0.01\n,Water,0.1\nSample,Test,Result\nB,Ash,0.02\n,Water,0.2",
        "Sample No,A\nTest,Result\nAsh,0.01\nWater,0.1\n\nSample No,B\nTest,Result\nAsh,0.02\nWater,0.2",
        "Sample,Port,Test,Result\nA,Oslo,Ash,0.01\nA,OSLO.,Water,0.1\nB,Oslo,Ash,0.02\nB,Oslo,Water,0.2",
    ],
    ids=["interleaved", "merged cells", "stacked", "respelled"],
)
def test_a_long_table_is_parted_into_its_samples(api, content):
    assert [(each["sample"], values(each)) for each in batch(api, content)] == [
        ("A", {"ash": "0.010", "water": "0.10"}),
        ("B", {"ash": "0.020", "water": "0.20"}),
    ]


def test_columns_stand_in_for_headings_that_we_do_not_know(api):
    [report] = batch(api, "Prüfung;Ergebnis\nSulphur;0,52\n", columns="parameter,result")
    assert values(report) == {"sulphur": "0.52"}
