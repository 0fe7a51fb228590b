import json
import re
from html import unescape

import pytest

from tests.intake.support import pdf
from tests.support import RMG_380, ok
from tests.web.support import REPORT_PDF, checked, fields_of, send, signed_in, words

WET = f"Vessel,Example Trader\nGrade,{RMG_380}\nTest,Result\nWater,1.20\nAsh,0.01\n".encode()
MANY = f"Sample,Grade,Water,Ash\nA1,{RMG_380},0.1,0.01\nA2,{RMG_380},1.2,0.01\n".encode()


@pytest.fixture
def visitor(server):
    with server.client() as client:
        yield client


def test_a_page_says_what_the_route_says(visitor, api):
    [line] = ok(api.post("/v1/evaluations/batch?format=json", files={"file": ("a.csv", WET)}))
    page = checked(visitor, WET)
    assert line["verdict"] == "fails"
    assert f"Fails {line['summary']}" in words(page)
    assert words(page).index("Water") < words(page).index("Ash")


def test_tonnes_and_a_price_give_the_claims_value_and_the_pdf_follows(visitor):
    price = {"delivery.tonnes": "1000", "delivery.price_per_tonne": "500", "delivery.currency": "usd"}
    page = send(visitor, checked(visitor, WET), "/check", price)
    assert "USD 500,000.00 the fuel's value, not a loss" in words(page)  # 1000 × 500
    assert send(visitor, page, "/check", to="/check/download").content.startswith(b"%PDF")


def test_a_refusal_stands_beside_its_field_and_keeps_the_verdict_and_what_was_typed(visitor):
    page = send(
        visitor, checked(visitor, WET), "/check", {"delivery.tonnes": "lots", "delivery.currency": "USD"}
    )
    assert page.status_code == 422
    assert 'name="delivery.tonnes" aria-invalid="true"' in page.text
    assert "Fails" in words(page)
    kept = fields_of(page, "/check")
    assert (kept["delivery.tonnes"], kept["delivery.currency"]) == ("lots", "USD")


def test_typed_results_are_judged_and_a_bad_one_is_refused_in_its_own_row(visitor):
    typed = {"csrf": fields_of(visitor.get("/"), "/check")["csrf"], "form": "typed", "grade": RMG_380}
    typed |= {
        "sulphur_ordered": "max 0.50 %",
        "results.0.characteristic": "Sulphur",
        "results.0.value": "0.57",
    }
    assert "<h2>Fails" in visitor.post("/check", data=typed).text
    page = visitor.post(
        "/check", data=typed | {"results.3.characteristic": "Water", "results.3.value": "wet"}
    )
    assert 'name="results.3.value" aria-invalid="true"' in page.text
    assert 'value="0.57"' in page.text


def test_a_report_with_no_grade_gets_no_verdict_until_one_is_chosen(visitor):
    page = checked(visitor, b"Test,Result\nWater,1.20\nAsh,0.01\n")
    assert "No verdict yet" in words(page)
    assert "<h2>Fails" in send(visitor, page, "/check", {"grade": RMG_380}).text


def test_many_reports_are_listed_worst_first_and_each_opens_and_all_download(visitor):
    page = checked(visitor, MANY)
    assert words(page).index("A2") < words(page).index("A1")
    assert "<h2>Fails" in send(visitor, page, "/check", {"index": "1"}).text
    sheet = send(visitor, page, "/check", {"format": "csv"}, to="/check/download").text
    assert ("A1" in sheet, "A2" in sheet) == (True, True)


def test_the_review_shows_a_pdfs_page_with_a_mark_for_each_value(visitor, api):
    content = REPORT_PDF.read_bytes()
    reading = ok(api.post("/v1/file-readings?pictures=true", files={"file": ("a.pdf", content)}))
    page = send(visitor, checked(visitor, content), "/check", to="/review")
    assert reading["pictures"][0]["url"] in page.text
    assert len(re.findall(r'<rect data-mark="r\d', page.text)) == len(reading["reports"][0]["results"])


def control(page, **about):
    fields = fields_of(page, "/review")
    [name] = [
        name
        for name, text in fields.items()
        if name.startswith("about.") and about.items() <= json.loads(text).items()
    ]
    return name.replace("about", "edit")


def test_a_corrected_figure_changes_the_verdict(visitor):
    page = send(visitor, checked(visitor, WET), "/check", to="/review")
    typed = {control(page, kind="figure", was="1.20"): "0.20"}
    assert "Meets, with figures that the user changed" in words(
        send(visitor, page, "/review", typed, to="/review/verdict")
    )


def test_a_corrected_name_is_saved_for_the_laboratory_and_applies_next_time(server, ours):
    client, content = signed_in(server, ours.key), WET.replace(b"Water", b"Nass")
    page = send(client, checked(client, content), "/check", to="/review")
    typed = {control(page, kind="name", name="Nass"): "water", "name": "Their Laboratory"}
    assert "Saved as Their Laboratory" in words(send(client, page, "/review", typed, to="/review/save"))
    assert "<h2>Fails" in checked(client, content.replace(b"1.20", b"1.30")).text


def test_a_corrected_column_is_read_as_the_test_chosen(visitor):
    page = send(visitor, checked(visitor, MANY), "/check", to="/review")
    typed = {control(page, kind="column", column=2): "value:carbon_residue"}
    assert "Fails" not in words(send(visitor, page, "/review", typed, to="/review/verdict"))


def test_the_limits_page_gives_cimacs_recipient_limit(visitor):
    page = visitor.get("/limits", params={"grade": RMG_380})
    assert "396.6" in unescape(page.text)  # viscosity, in CIMAC 02/2016's table
    assert visitor.get("/limits", params={"grade": "none such"}).status_code == 422


def test_a_mistyped_correction_is_refused_beside_its_field(server):
    client = server.client()
    review = send(client, checked(client, REPORT_PDF.read_bytes(), "report.pdf"), "/check", to="/review")
    page = client.post("/review/verdict", data=fields_of(review, "/review") | {"edit.f0": "7x8"})
    assert "'7x8' is not a result" in words(page)
    assert 'name="edit.f0" aria-invalid="true"' in page.text


def test_the_address_of_a_forms_answer_leads_back_to_a_page(server):
    client = server.client()
    assert client.get("/review/verdict").headers["location"] == "/"
    assert client.get("/claims/clm_1/notice").headers["location"] == "/claims/clm_1"


def test_a_figure_that_could_not_be_read_can_be_typed_again(visitor):
    page = send(visitor, checked(visitor, WET.replace(b"1.20", b"1.2O")), "/check", to="/review")
    typed = {control(page, kind="figure", was=""): "1.20"}
    assert "Fails" in words(send(visitor, page, "/review", typed, to="/review/verdict"))


def test_a_note_of_which_nothing_was_read_is_finished_on_the_review_page(visitor):
    page = send(visitor, checked(visitor, pdf([]), "note.pdf"), "/check", to="/review")
    assert "Page 1 of the original" in page.text
    typed = {"edit.d0": "delivery_note", "edit.test": "flash_point", "edit.add": "54"}
    page = send(visitor, page, "/review", typed)
    verdict = words(send(visitor, page, "/review", {"edit.p.quantity": "640 MT"}, to="/review/verdict"))
    assert "flash point 54 °C is below the 60 minimum" in verdict
    assert "below the 60" not in words(send(visitor, page, "/review", {"edit.a0": ""}, to="/review/verdict"))


def test_a_notes_figure_is_corrected_where_it_shares_a_cell_with_its_label(visitor):
    note = b"Bunker delivery note\nProduct,VLSFO RMG 380\nFlash point: 74 C\nSulphur: 0.47 %\n"
    page = send(visitor, checked(visitor, note), "/check", to="/review")
    verdict = words(send(visitor, page, "/review", {"edit.f0": "54"}, to="/review/verdict"))
    assert "flash point 54 °C is below the 60 minimum" in verdict
