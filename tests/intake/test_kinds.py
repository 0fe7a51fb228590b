"""What each document is, and the verdict that follows. Limits are ISO 8217's; Al+Si's margin ends at 72 (CIMAC)."""

import pytest

from app.evaluations.headlines import headline_of
from app.platform.problems import Problem
from tests.intake.support import answered, eml, pdf, rows, warned
from tests.support import every_item, ok

GRADE = "Grade,ISO 8217:2017 RMG 380 VLSFO"
GREY = f"{GRADE} / Test,Unit,Result / Al+Si,mg/kg,65"
NOTE = [
    ["BUNKER DELIVERY NOTE"],
    ["Vessel", "Example Trader", "Delivery date", "2026-05-14"],
    ["Product", "VLSFO RMG 380", "Nominated quantity", "650 MT"],
    ["Density at 15 C", "960.5", "Metric tons delivered", "640.250"],
    ["Sulphur % m/m", "0.47", "Metering ticket no.", "17"],
    ["Flash point C", "75", "Seal no.", "100023/24/25"],
]
ANALYSIS = [
    ["Fuel analysis report"],
    ["Vessel", "Example Trader", "Grade", "ISO 8217:2017 RMG 380"],
    [],
    ["Test", "Result"],
    ["Water", "0.10"],
    ["Flash point", "72"],
]


def changed(page, old, new):
    return [[cell.replace(old, new) for cell in row] for row in page]


def test_a_certificate_is_the_suppliers_result_unless_the_caller_says_otherwise(reader):
    content = rows(f"Certificate of quality / {GREY}")
    report = reader.one(content)
    assert (report.document_kind, report.party, report.verdict) == ("certificate", "supplier", "fails")
    assert reader.one(content, party="recipient").verdict == "meets"
    assert reader.one(rows(f"Fuel analysis report / {GREY}")).verdict == "meets"


def test_the_querys_party_counts_only_where_it_is_given(api):
    content = rows(f"Certificate of quality / {GREY}")
    lines = [
        ok(api.post(f"/v1/evaluations/batch{query}", content=content)) for query in ("", "?party=recipient")
    ]
    assert [(each["document_kind"], each["verdict"]) for each in lines] == [
        ("certificate", "fails"),
        ("certificate", "meets"),
    ]


def test_where_it_is_unclear_whose_result_it_is_that_is_asked_only_if_it_decides(reader):
    content = rows(f"Certificate of analysis / Tank,2P / {GREY}")
    assert [reader.one(content.replace("65", each)).verdict for each in ("40", "65", "90")] == [
        "meets",
        "undetermined",
        "fails",
    ]
    reading = reader.reviewed(content)
    [question] = reading["questions"]
    assert reader.one(content, answered(reading["plan"], question, "supplier's")).verdict == "fails"


def test_a_note_gives_its_delivery_and_never_meets(reader):
    note = reader.one(pdf(NOTE))
    assert (note.document_kind, note.verdict, note.complete) == ("delivery_note", "undetermined", False)
    assert note.delivery == {
        "tonnes": "640.250",
        "density": "960.5",
        "sulphur": "0.47",
        "measured_by": "mass_flow_meter",
    }
    assert note.particulars["seal_numbers"] == ["100023", "100024", "100025"]


@pytest.mark.parametrize(
    "title",
    ["Bunker Delivery Note No: 4471", "BDN", "Bunker Delivery Note as per MARPOL Annex VI", "Bon de soutage"],
)
def test_a_note_is_known_by_any_of_its_titles(reader, title):
    assert reader.one(pdf([[title], *NOTE[1:]])).document_kind == "delivery_note"


@pytest.mark.parametrize(
    "row",
    [
        "Marine Fuel & Lube Oil Analysis Services",
        "Invoice will follow separately",
        "Vessel,Aurora / Invoice to,Aurora Shipping",
        "Vessel,Aurora / Delivery note received,Yes",
        "Vessel,Aurora / COQ,Not received",
        "Fuel analysis report / Vessel,Aurora / Lab batch no,2291",
        "Fuel analysis report / Vessel,Aurora / Port,Pernis Refinery",
    ],
)
def test_a_letterhead_a_label_or_a_sentence_does_not_say_what_a_document_is(reader, row):
    report = reader.one(rows(f"{row} / {GREY}"))
    assert (report.document_kind, report.verdict) == ("analysis", "meets")


def test_a_report_with_no_title_is_not_lost_in_the_document_before_it(reader):
    other = [["Example Labs Ltd"], *changed(changed(ANALYSIS[1:], "Trader", "Carrier"), "0.10", "0.92")]
    lines = reader.judged(pdf(ANALYSIS, [["Invoice"], ["Testing", "USD 250"]], other))
    assert [each.verdict for each in lines] == ["meets", "fails"]


def test_a_figure_that_only_one_of_a_notes_products_has_is_that_products(reader):
    content = rows(
        "Bunker delivery note / Product,VLSFO RMG 380,LSMGO DMA / Density,978.0,852.0 / Sulphur,0.48,0.08 / "
        "Flash point,,54 / Order quantity (MT),900,70 / Quantity (MT),850.25,60.1"
    )
    assert [(each.verdict, each.delivery["tonnes"]) for each in reader.judged(content)] == [
        ("undetermined", "850.25"),
        ("fails", "60.1"),
    ]


@pytest.mark.parametrize("product", ["VLSFO RMG 380", "HSFO380", "Fuel oil"])
def test_a_note_fails_on_a_figure_past_its_limit_with_or_without_a_grade(reader, product):
    page = changed(NOTE, "VLSFO RMG 380", product)
    assert [reader.one(pdf(changed(page, "75", each))).verdict for each in ("75", "54")] == [
        "undetermined",
        "fails",
    ]


@pytest.mark.parametrize(
    "pack",
    [
        lambda note: pdf(note, ANALYSIS),
        lambda note: eml(bdn_pdf=pdf(note), report_pdf=pdf(ANALYSIS)).as_bytes(),
    ],
    ids=["pages", "attachments"],
)
def test_a_note_has_a_line_of_its_own_only_if_it_is_of_another_delivery(reader, pack):
    report = reader.one(pack(NOTE))
    assert (report.document_kind, report.delivery["tonnes"]) == ("analysis", "640.250")
    assert report.particulars["delivery_date"] == "2026-05-14"
    lines = reader.judged(pack(changed(NOTE, "Trader", "Carrier")))
    assert [(each.document_kind, each.delivery is None) for each in lines] == [
        ("delivery_note", False),
        ("analysis", True),
    ]


def test_a_figure_past_a_limit_on_the_note_is_told_beside_an_analysis_that_meets(reader):
    assert "figure_in_a_remark" in warned(reader.one(pdf(changed(NOTE, "75", "54"), ANALYSIS)))


def test_a_stored_note_still_never_meets_when_it_is_judged_again(ours):
    stored = ok(ours.post("/v1/reports/import", content=pdf(NOTE)), 201)["items"][0]
    assert stored["document_kind"] == "delivery_note"
    ok(ours.post(f"/v1/reports/{stored['id']}/rejudge"), 201)
    assert [each["evaluation"]["verdict"] for each in every_item(ours, "/v1/reports")] == ["undetermined"]


@pytest.mark.parametrize(
    ("content", "seems"),
    [
        (f"Order confirmation 17 / {GREY}", "an order"),
        (f"Purchase Order: 4471 / {GREY}", "an order"),
        (f"VLSFO Specification / {GREY}", "a specification"),
        ("Test,Typical result,Limit / Water,0.10,0.50 / Ash,0.02,0.100", "a specification"),
        (f"Product data sheet / {GREY}", "a specification"),
        ("Test,Limit / Water,0.50 / Ash,0.100", "a specification"),
        (
            "Property,Value / Density,991.0 / Water,0.50 / Ash,0.100 / Vanadium,350 / Sodium,100",
            "a specification",
        ),
        ("Density: 991.0 max / Water: 0.50 max / Ash: 0.100 max", "a specification"),
    ],
)
def test_a_document_with_no_results_is_refused_saying_what_it_seems_to_be(reader, content, seems):
    with pytest.raises(Problem, match=f"seems to be {seems}"):
        reader.judged(rows(content), specification="ISO 8217:2017 RMG 380")


def test_the_user_can_say_what_a_document_is(reader):
    content = rows(f"Order confirmation 17 / {GREY}")
    reading = reader.reviewed(content)
    assert (
        reader.one(content, answered(reading["plan"], reading["questions"][0], "certificate")).verdict
        == "fails"
    )


HIGH_SULPHUR = "Grade,ISO 8217:2017 RMG 380 HSFO / Test,Result / Sulphur,2.8"


@pytest.mark.parametrize("said", ["Scrubber fitted.", "Scrubber,Yes", "The vessel is equipped with an EGCS."])
def test_a_scrubber_that_is_stated_lifts_the_law(reader, said):
    report = reader.one(rows(f"{said} / {HIGH_SULPHUR}"))
    assert (report.statutory, "scrubber_stated" in warned(report)) == ([], True)


@pytest.mark.parametrize(
    "said",
    [
        "Report",
        "No scrubber fitted.",
        "Scrubber,No",
        "Use only if a scrubber is fitted.",
        "Scrubber fitted,N/A",
        "Scrubber fitted [ ] Yes [X] No",
        "The vessel isn't fitted with a scrubber.",
        "This fuel may be used on ships fitted with a scrubber.",
    ],
)
def test_with_nothing_known_of_a_scrubber_the_verdict_leads_and_the_law_follows(reader, said):
    report = reader.one(rows(f"{said} / {HIGH_SULPHUR}"))
    assert [each.regulation for each in report.statutory] == ["MARPOL Annex VI"]
    assert report.summary.startswith("What was tested meets")
    assert "Unless the ship has an approved scrubber" in report.summary
    assert headline_of(report).words == "Meets; lawful only with a scrubber"


def test_a_file_with_no_edition_is_judged_under_each_that_its_printed_limits_fit(reader):
    """DMA's sulphur is at most 1.50 in 2010 and 2012, and 1.00 in 2017. Only 2017 limits its FAME."""
    agreed = reader.one(rows("Grade,DMA / Test,Result / Ash,0.05"))
    assert (agreed.verdict, "grade_edition_assumed" in warned(agreed)) == ("fails", True)
    open_one = reader.one(rows("Grade,DMA / Test,Result / Sulphur,1.3"))
    assert (open_one.verdict, "fails under ISO 8217:2017 DMA" in open_one.summary) == ("undetermined", True)


def test_a_printed_limit_laxer_than_every_edition_held_keeps_a_file_with_none_from_failing(reader):
    report = reader.one(rows("Grade,RMG 380 / Test,Unit,Result,Limit / Al+Si,mg/kg,78,80"))
    assert (report.verdict, "meets under its printed limits" in report.summary) == ("undetermined", True)


@pytest.mark.parametrize("title", ["Purchase order: 4471", "Test Data Sheet", "Bunker Survey Report"])
def test_a_ships_results_outweigh_a_title_that_says_there_are_none(reader, title):
    other = [[title], *changed(changed(ANALYSIS[1:], "Trader", "Carrier"), "0.10", "0.92")]
    assert [each.verdict for each in reader.judged(pdf(ANALYSIS, other))] == ["meets", "fails"]


def test_a_page_of_further_results_is_read_whatever_its_heading(reader):
    second = [["Product Specification"], ["Test", "Result"], ["Al+Si", "95"]]
    assert reader.one(pdf(ANALYSIS, second)).verdict == "fails"


def test_a_kind_that_is_changed_and_changed_back_loses_nothing(reader):
    content, plan = pdf(changed(NOTE, "75", "54")), None
    for kind in ("certificate", "delivery_note"):
        plan = reader.reviewed(content, plan)["plan"]
        plan["documents"][0]["kind"] = kind
    note = reader.one(content, plan)
    assert (note.verdict, note.delivery["tonnes"]) == ("fails", "640.250")


def test_a_claim_on_a_note_does_not_hold_the_notes_density_against_itself(ours):
    page = [row[:2] if "Metering ticket no." in row else row for row in changed(NOTE, "75", "54")]
    stored = ok(ours.post("/v1/reports/import", content=pdf(page)), 201)["items"][0]
    claim = ok(ours.post("/v1/claims", json={"report": stored["id"]}), 201)
    assert {each["kind"]: each["supported"] for each in claim["heads"]}["density"] is None


@pytest.mark.parametrize(
    "paper",
    [
        [["Invoice"], ["Hydrogen sulphide", "85.00"], ["Acid number", "40.00"]],
        [
            ["Product data sheet"],
            ["Vessel", "Example Trader"],
            ["Test", "Typical result"],
            ["Acid number", "4.0"],
        ],
    ],
)
def test_a_paper_with_no_results_gives_none_alone_or_after_an_analysis(reader, paper):
    assert reader.results(pdf(ANALYSIS, paper)) == [{"water": "0.10", "flash_point": "72"}]
    with pytest.raises(Problem, match="seems to be"):
        reader.judged(pdf(paper))


@pytest.mark.parametrize(("again", "sulphur"), [("0.470", "0.47"), ("0.50", "0.47"), ("0.58", None)])
def test_a_notes_second_figure_for_a_test_is_asked_about_unless_it_is_a_repeat_or_a_limit(
    reader, again, sulphur
):
    note = reader.one(pdf([*NOTE, ["Sulphur % m/m", again]]))
    assert (note.delivery.get("sulphur"), "unread_result" in warned(note)) == (sulphur, sulphur is None)
