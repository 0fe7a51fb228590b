"""Documents are read back with other programs than those that wrote them."""

import csv
import io
import shutil
import subprocess
from xml.etree import ElementTree

import openpyxl
import pytest

from app.files.documents import SHADES
from tests.batches.support import send
from tests.disputes.support import opened, submit
from tests.support import example, ok, published, stored

HOSTILE = '=1+1 #panic("x") $a$ <b>&amp; *Żółć* Ελλάς Россия'


def pdf_text(response):
    if shutil.which("pdftotext") is None:
        pytest.skip("pdftotext is not installed")
    assert (response.status_code, response.headers["content-type"]) == (200, "application/pdf"), response.text
    return " ".join(
        subprocess.check_output(["pdftotext", "-raw", "-", "-"], input=response.content).decode().split()
    )


def svg_text(response):
    assert response.headers["content-type"] == "image/svg+xml", response.text
    root = ElementTree.fromstring(response.content)
    return " ".join(each.text or "" for each in root.iter("{http://www.w3.org/2000/svg}text"))


def cells(response):
    return list(openpyxl.load_workbook(io.BytesIO(response.content)).active.iter_rows())


def test_an_evaluation_gives_its_verdict_first_and_then_the_limits(api):
    text = pdf_text(api.post("/v1/evaluations?format=pdf", json=example("rmg-380.json")))
    assert text.index("Fails") < text.index("48 60 72") < text.index("0.47 0.50 0.53")
    assert "0.47 0.50 0.53 0.52" in svg_text(
        api.post("/v1/evaluations?format=svg", json=example("rmg-380.json"))
    )


def test_a_partial_report_is_not_headed_as_meeting_and_a_users_text_stays_text(ours):
    text = pdf_text(ours.get(f"/v1/reports/{stored(ours, vessel=HOSTILE)['id']}?format=pdf"))
    assert "Meets, as far as tested" in text
    assert HOSTILE in text


def test_a_limit_table_keeps_its_digits_in_every_form(api):
    path = "/v1/specifications/iso-8217-2017-rmg-380/limits?format="
    assert "max 380.0 363.4 396.6 396.4" in pdf_text(api.get(path + "pdf"))
    limit = cells(api.get(path + "xlsx"))[1][3]
    assert (limit.value, limit.number_format) == (380, "0.0")


def test_a_users_text_never_becomes_a_formula(ours):
    stored(ours, vessel=HOSTILE, port="<r><t>x</t></r>")
    content = 'Sample,Ash\n"' + HOSTILE.replace('"', '""') + '",0.2'
    for get in (
        lambda form: ours.get(f"/v1/reports?format={form}"),
        lambda form: send(ours, content, format=form),
    ):
        [cell] = [each for each in cells(get("xlsx"))[1] if each.value == HOSTILE]
        assert cell.data_type == "s"
        assert get("csv").content.startswith(b"\xef\xbb\xbf")
        assert f"'{HOSTILE}" in list(csv.reader(get("csv").text.splitlines()))[1]
    assert cells(ours.get("/v1/reports?format=xlsx"))[1][3].value.strip() == "<r><t>x</t></r>"


def test_a_dossier_leaves_sealed_results_out(ours, theirs):
    path = opened(ours, theirs)
    ok(submit(ours, path, "0.5433", laboratory="zq-lab"))
    sealed, own = (pdf_text(each.get(f"{path}?format=pdf")) for each in (theirs, ours))
    assert ("0.5433" in sealed, "zq-lab" in sealed, "Sealed" in sealed, "0.5433" in own) == (
        False,
        False,
        True,
        True,
    )
    decided = ok(submit(theirs, path, "0.4967"))
    text = pdf_text(theirs.get(f"{path}?format=pdf"))
    assert all(each in text for each in ("Meets", "0.5433", "differ by 0.0466", decided["latest_hash"]))


def test_a_round_of_128_has_a_report_charts_a_spreadsheet_and_certificates(ours, theirs):
    sample = {
        "name": "A",
        "characteristic": "sulphur",
        "unit": "mg/kg",
        "assigned_value": {"value": "20.5"},
        "sigma_pt": "1.63",
    }
    body = {"programme": HOSTILE, "name": "22", "deadline": "2099-01-01T00:00:00Z", "samples": [sample]}
    path = f"/v1/rounds/{ok(ours.post('/v1/rounds', json=body), 201)['id']}"
    ok(ours.post(f"{path}/laboratories", json={"organisation": theirs.id}), 201)
    first, *rest = [
        {"laboratory": f"zq{row['laboratory']}", "value": row["value"]}
        for row in published("imep-22.csv")[::-1]
    ]
    ok(theirs.post(f"{path}/results", json={"results": [{"value": first["value"]}]}))
    other = ok(ours.post(f"{path}/entries", json={"results": rest}))["items"][0]["code"]
    assert theirs.get(f"{path}/certificate").status_code == 409
    ok(ours.post(f"{path}/publish", json={"early": True}))

    report = pdf_text(theirs.get(f"{path}/scores?format=pdf"))
    assert ("87 of 124 satisfactory" in report, HOSTILE in report, "zqL" in report) == (True, True, False)
    assert len(cells(theirs.get(f"{path}/scores?format=xlsx"))) == 129
    assert "Density of the results" in svg_text(theirs.get(f"{path}/scores?format=svg&chart=density"))
    assert "Their Bunkers" in pdf_text(theirs.get(f"{path}/certificate"))
    assert "z = 52.6 is unsatisfactory" in pdf_text(theirs.get(f"{path}/certificate"))
    assert [each.get(f"{path}/certificate?code={other}").status_code for each in (ours, theirs)] == [200, 404]


@pytest.mark.parametrize("values", [["1"], ["5", "5", "5"], ["<1", "n/a"], ["1", "2", "900000"]])
def test_awkward_rounds_still_have_a_report_and_a_chart(api, values):
    body = {"results": [{"laboratory": f"$a^{n}$<b>", "value": each} for n, each in enumerate(values)]}
    assert "$a^0$<b>" in pdf_text(api.post("/v1/round-analyses?format=pdf", json=body))
    assert ("$a^0$<b>" in svg_text(api.post("/v1/round-analyses?format=svg", json=body))) == (
        values[0] != "<1"
    )


def test_the_acceptance_curve_is_a_chart(api):
    text = svg_text(
        api.post("/v1/acceptance-limits?format=svg", json={"characteristic": "sulphur", "max": "0.50"})
    )
    assert "Probability of acceptance" in text


def downloaded(api, format, **changes):
    body = {
        "specification": "ISO 8217:2017 RMG 380",
        "results": [{"characteristic": "flash_point", "value": "57"}],
    }
    return api.post(f"/v1/evaluations?format={format}", json=body | changes)


def test_the_law_leads_every_form_of_an_evaluation_and_none_is_green(api):
    headline = "Past the limit of SOLAS"
    assert headline in pdf_text(downloaded(api, "pdf"))[:100]
    chart = downloaded(api, "svg")
    assert svg_text(chart).startswith(headline)
    assert "Flash point, °C" in svg_text(chart)
    assert SHADES["good"] not in chart.text
    for page in openpyxl.load_workbook(io.BytesIO(downloaded(api, "xlsx").content)):
        assert any(str(cell.value).startswith(headline) for cell in page[2])
        assert not any(
            cell.fill.fgColor.rgb.lower().endswith(SHADES["good"][1:]) for row in page for cell in row
        )


def test_a_workbook_has_its_columns_for_programs_and_a_page_for_people(api):
    programs, people = openpyxl.load_workbook(io.BytesIO(downloaded(api, "xlsx").content))
    assert [programs["A1"].value, programs["A3"].value] == ["characteristic", "flash_point"]
    assert [people["A1"].value, people["A3"].value] == ["Characteristic", "Flash point"]


@pytest.mark.parametrize("format", ["pdf", "svg", "csv", "xlsx"])
def test_a_files_name_tells_the_vessel_and_the_sample(api, format):
    response = downloaded(api, format, vessel='Île "Verte"', sample="S/17")
    assert 'filename="ile-verte-s-17-' in response.headers["content-disposition"]


def test_a_document_says_whose_limits_they_are_and_what_was_only_recalled(api):
    own = {"limits": [{"characteristic": "ash", "max": "0.05"}], "port": "Busan"}
    text = pdf_text(
        downloaded(api, "pdf", results=[{"characteristic": "ash", "values": ["0.020", "0.021"]}], **own)
    )
    assert all(
        each in text for each in ("Busan", "the limit is the user's own", "repeats of ash were recalled")
    )
    assert "user's own" not in pdf_text(downloaded(api, "pdf"))
