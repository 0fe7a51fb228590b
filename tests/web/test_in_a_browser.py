import json
import sys

import pytest
from playwright.sync_api import expect

from harness.servers import OPERATOR_KEY, ROOT, Server
from tests.browser import browsers
from tests.claims.support import claimed
from tests.support import RMG_380, enrol, ok
from tests.web.support import MARKUP, REPORT_PDF, signed_in, words

AXE = ROOT / ".venv" / "node_modules" / "axe-core" / "axe.min.js"
expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with Server(database_url=f"sqlite:///{tmp_path_factory.mktemp('pages')}/pages.db") as running:
        yield running


@pytest.fixture
def open_page(site):
    with browsers(site) as opener:
        yield opener


def sign_in(page, key):
    page.goto("/sign-in")
    page.get_by_label("Your key").fill(key)
    with page.expect_navigation():
        page.keyboard.press("Enter")


def press(page, words):
    with page.expect_navigation():
        page.locator("main :is(a, button)", has_text=words).first.click()


def choose(page, content):
    with page.expect_navigation():
        page.locator("input[type=file]").set_input_files({"name": MARKUP, "mimeType": "", "buffer": content})


def test_a_pdf_gives_its_verdict_in_two_actions(open_page):
    page = open_page()
    page.goto("/")
    with page.expect_file_chooser() as chooser:
        page.get_by_text("Drop the report here").click()
    chooser.value.set_files(REPORT_PDF)
    expect(page.locator(".banner h2")).to_contain_text("Fails")


def test_a_failed_report_gives_a_letter_and_an_invited_supplier_who_reaches_the_result(site, open_page):
    """Seven clicks from the worklist, with nothing typed."""
    ours, page = enrol(site, "Our Shipping"), open_page()
    results = [{"characteristic": "water", "value": "0.70"}]
    ok(
        ours.post("/v1/reports", json={"specification": RMG_380, "results": results, "supplier": "Theirs"}),
        201,
    )
    sign_in(page, ours.key)
    for words_on_it in ("Make a claim", "Make the claim", "The letter of notice"):
        press(page, words_on_it)
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the PDF").click()
    assert download.value.path().read_bytes().startswith(b"%PDF")
    press(page, "I have sent it today")
    page.get_by_text("Invite the supplier to a dispute").click()
    press(page, "Open the dispute")

    guest = open_page()
    guest.goto(page.locator("#secret").inner_text())
    press(guest, "Join as the supplier")
    press(guest, "Accept the terms")
    guest.get_by_label("Results, in").fill("0.65; 0.65; 0.70")
    asked = []
    guest.once("dialog", lambda dialog: (asked.append(dialog.message), dialog.accept()))
    press(guest, "Give the results")
    assert "0.65; 0.65; 0.70 % V/V, against max 0.50" in asked[0]
    expect(guest.locator(".timeline")).to_contain_text("The supplier")
    expect(guest.get_by_role("cell").filter(has_text="0.65").first).to_be_visible()


def every_page(site, open_page, **options):
    """Visits each kind of page, with markup wherever a user's text goes."""
    ours, page = enrol(site, MARKUP), open_page(**options)
    for path in ("/", "/limits", "/sign-in", "/join/unknown"):
        page.goto(path)
        yield page
    cell = '"{}"'.format(MARKUP.replace('"', '""'))
    for content in (
        REPORT_PDF.read_bytes(),
        f"Vessel,{cell}\nTest,Result\nWater,1.2\nAsh,0.01\n{cell},3\n".encode(),
        f"Sample,Vessel,Grade,Water,Ash\n{cell},{cell},{RMG_380},0.1,0.01\nB,C,{RMG_380},1.2,0.01\n".encode(),
    ):
        page.goto("/")
        choose(page, content)
        yield page
        press(page, "Check how it was read")
        yield page
    claim, path = claimed(ours, vessel=MARKUP, supplier=MARKUP, port=MARKUP, note=MARKUP)
    ok(ours.post(f"{path}/costs", json={"description": MARKUP, "amount": 1}))
    ok(ours.post("/v1/contract-terms", json={"supplier": MARKUP, "quality_days": 14}), 201)
    dispute = ok(
        ours.post(f"{path}/disputes", json={"characteristic": "water", "invite": {"name": MARKUP}}), 201
    )
    guest = open_page(**options)
    guest.goto(dispute["invitation"]["url"])
    for words_on_it in ("Join as", "Accept the terms"):
        yield guest
        press(guest, words_on_it)
    yield guest
    ok(ours.post(f"/v1/disputes/{dispute['id']}/settle", json={"note": MARKUP}))
    guest.reload()
    yield guest
    sign_in(page, ours.key)
    for each in (
        *("/", "/reports", f"/reports/{claim['report']}", "/reports?from_date=soon", "/quality", "/settings"),
        *("/claims", f"/claims/{claim['id']}", f"/claims/{claim['id']}/letter"),
        *("/disputes", f"/disputes/{dispute['id']}"),
    ):
        page.goto(each)
        yield page
    sign_in(page, OPERATOR_KEY)
    yield page


def test_on_a_phone_markup_is_text_and_no_page_is_wider_than_the_screen(site, open_page):
    shown = 0
    for page in every_page(site, open_page, viewport={"width": 360, "height": 740}):
        page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
        assert page.locator("#injected").count() == 0, page.title()
        assert page.evaluate("document.documentElement.scrollWidth") <= 360, page.title()
        shown += MARKUP in page.locator("main").inner_text()
    assert shown >= 18


@pytest.mark.skipif(not AXE.exists(), reason="axe-core is not installed: see .ci/run")
def test_axe_finds_no_serious_fault_on_any_page(site, open_page):
    faults = []
    for page in every_page(site, open_page):
        page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
        page.evaluate(AXE.read_text(encoding="utf-8"))
        faults += [
            (page.title(), each["id"], each["nodes"][0]["html"])
            for each in page.evaluate("axe.run({resultTypes: ['violations']})")["violations"]
            if each["impact"] in ("serious", "critical")
        ]
    assert not faults, json.dumps(faults, indent=1)


def test_the_demo_has_something_on_every_list():
    with Server(command=(sys.executable, "-m", "app", "demo")) as demo:
        client = signed_in(demo, demo.log().splitlines()[1].split()[-1])
        for path in ("/", "/reports", "/claims", "/disputes", "/quality"):
            assert "Imaginary Oil" in words(client.get(path)), path
