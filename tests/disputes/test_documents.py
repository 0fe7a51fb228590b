import io

import pdfplumber

from tests.disputes.support import TERMS, opened, submit
from tests.support import ok, refused

ISO = TERMS | {"procedure": "iso_4259"}


def words(response):
    with pdfplumber.open(io.BytesIO(response.content)) as pdf:
        return " ".join(" ".join(page.extract_text() for page in pdf.pages).split())


def test_the_dossier_prints_no_notice_date_that_nobody_gave(ours):
    assert "Notice given" not in words(ours.get(opened(ours), params={"format": "pdf"}))
    path = opened(ours, paperwork={"notice_date": "2026-01-17"})
    assert "Notice given 2026-01-17" in words(ours.get(path, params={"format": "pdf"}))


def test_the_dossier_defines_its_symbols_and_shortens_recurring_figures(ours):
    path = opened(ours, terms=ISO)
    for _ in range(2):
        ok(submit(ours, path, "0.56", "0.56", "0.55"))
        ok(submit(ours, path, "0.48", "0.48", "0.49", side="supplier"))
    ok(submit(ours, path, "0.54", "0.54", "0.55"))
    text = words(ours.get(path, params={"format": "pdf"}))
    for wanted in ("0.483", "R2 is R for", "R3 is the most"):
        assert wanted in text
    assert "0.4833" not in text
    unnamed = {name: value for name, value in TERMS.items() if name != "procedure"}
    path = opened(ours, terms=unnamed)
    ok(submit(ours, path, "0.52"))
    ok(submit(ours, path, "0.50", side="supplier"))
    text = words(ours.get(path, params={"format": "pdf"}))
    assert "P is the agreed" in text
    assert "N is the number" in text
    assert "`" not in text


def test_the_suppliers_reply_says_what_the_results_show_whoever_they_favour(api):
    def reply(ours, theirs, format="text"):
        body = {
            "terms": ISO,
            "rounds": [{"supplier": ours, "recipient": theirs}],
            "reply": {"certificate": "Q-17"},
        }
        return api.post("/v1/dispute-assessments", params={"format": format}, json=body)

    assert "we do not accept the claim" in reply(["0.48"], ["0.51"]).text
    assert (
        "our result 0.48 % m/m (Certificate Q-17); the ship's result 0.56" in reply(["0.48"], ["0.56"]).text
    )
    assert "The fuel fails" in words(reply(["0.52"], ["0.56"], "pdf"))
    refused(reply([], ["0.56"]), "missing_field", "/rounds")
