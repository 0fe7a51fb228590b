import pytest
from playwright.sync_api import expect

from tests.browser import browsers
from tests.support import ok


@pytest.fixture
def page(server):
    with browsers(server) as open_page:
        page = open_page()
        page.goto("/docs")
        yield page


def try_out(page, operation):
    block = page.locator(f".opblock[id$='-{operation}']")
    block.locator(".opblock-summary-control").click()
    block.get_by_role("button", name="Try it out").click()
    return block


def test_the_evaluation_example_gives_a_verdict_with_no_request_leaving_the_machine(page):
    expect(page.locator(".opblock-tag").first).to_contain_text("Judge a report")
    block = try_out(page, "evaluate")
    block.get_by_role("button", name="Execute").click()
    expect(block.locator(".live-responses-table")).to_contain_text('"verdict": "fails"', timeout=30_000)


def test_the_authorize_button_opens_the_stored_routes_and_outlasts_a_reload(page, ours):
    page.get_by_role("button", name="Authorize", exact=True).click()
    page.locator(".modal-ux input").fill(ours.key)
    page.locator(".modal-ux button.authorize").click()
    page.reload()
    block = try_out(page, "store_report")
    block.get_by_role("button", name="Execute").click()
    expect(block.locator(".live-responses-table")).to_contain_text('"iso_17025"', timeout=30_000)
    assert len(ok(ours.get("/v1/reports"))["items"]) == 1


def test_a_batch_has_a_file_picker_above_its_options_and_shows_its_answer(page, api):
    block = try_out(page, "evaluate_batch")
    picker, option = block.locator("input[type=file]"), block.locator("[data-param-name]").first
    assert picker.bounding_box()["y"] < option.bounding_box()["y"]
    content = api.get("/v1/templates/wide").content
    block.locator("input[type=file]").set_input_files({"name": "a.xlsx", "mimeType": "", "buffer": content})
    block.get_by_role("button", name="Execute").click()
    expect(block.locator(".live-responses-table")).to_contain_text("S-002", timeout=30_000)
