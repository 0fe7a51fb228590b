import pytest

from tests.support import RMG_380, every_item, example, lines, ok, refused, stored, together

BARE = {"specification": RMG_380, "results": lines({"ash": "0.01"})}


def test_a_stored_report_has_the_evaluation_that_the_open_route_gives(ours, api):
    request = example("rmg-380.json")
    report = ok(
        ours.post("/v1/reports", json=request | {"vessel": "=Ægir <b>", "imo_number": "IMO 9074729"}), 201
    )
    assert report["evaluation"] == ok(api.post("/v1/evaluations", json=request))
    assert (report["vessel"], report["imo_number"]) == ("=Ægir <b>", "9074729")
    assert ok(ours.get(f"/v1/reports/{report['id']}")) == report == every_item(ours, "/v1/reports")[0]


@pytest.mark.parametrize("number", ["9074728", "907472", "IMO"])
def test_an_imo_number_is_checked(ours, number):
    """9074729 is sound: 9×7 + 0×6 + 7×5 + 4×4 + 7×3 + 2×2 = 139."""
    refused(ours.post("/v1/reports", json=BARE | {"imo_number": number}), "invalid_imo_number", "/imo_number")


def test_the_day_of_delivery_sets_the_statutory_limit(ours):
    report = stored(ours, {"sulphur": "2.8"}, sulphur_area="global", delivery_date="2019-06-01")
    assert report["evaluation"]["findings"][0]["max"]["limit"] == "3.50"


def test_an_amendment_supersedes_and_both_stay_readable(ours):
    old = stored(ours, {"ash": "0.2"})
    new = ok(ours.post(f"/v1/reports/{old['id']}/amend", json=BARE | {"amendment_reason": "A typo."}), 201)
    assert ok(ours.get(f"/v1/reports/{old['id']}")) == old | {"superseded_by": new["id"]}
    assert (new["supersedes"], new["evaluation"]["verdict"]) == (old["id"], "meets")
    assert every_item(ours, "/v1/reports") == [new]
    assert len(every_item(ours, "/v1/reports", include_superseded=True)) == 2


def test_of_two_amendments_at_once_one_is_refused(ours):
    path = f"/v1/reports/{stored(ours)['id']}/amend"
    assert sorted(each.status_code for each in together(*[lambda: ours.post(path, json=BARE)] * 2)) == [
        201,
        409,
    ]


@pytest.fixture
def history(ours):
    rows = [
        ("Aurora", "9074729", "Acme Bunkers", "Rotterdam", "2026-01-10", {"ash": "0.01"}),
        ("Borealis", None, "ACME  bunkers", "Singapore", "2026-02-10", {"ash": "0.11", "water": "0.55"}),
        ("Aurora II", "9074729", "Acme Bunkers", "Singapore", "2026-02-10", {"ash": "0.2"}),
        ("Borealis", None, "Acme Bunkers", "Rotterdam", "2026-03-10", {"ash": "0.09"}),
        ("Borealis", None, None, "Rotterdam", "2026-04-10", {"sulphur": "0.4"}),
    ]
    names = ("vessel", "imo_number", "supplier", "port", "delivery_date")
    return [stored(ours, row[-1], **dict(zip(names, row, strict=False)))["id"] for row in rows]


@pytest.mark.parametrize(
    ("query", "places"),
    [
        ({}, [4, 3, 2, 1, 0]),
        ({"vessel": "borealis"}, [4, 3, 1]),
        ({"imo_number": "9074729"}, [2, 0]),
        ({"supplier": "acme bunkers", "port": "SINGAPORE"}, [2, 1]),
        ({"verdict": "fails"}, [2]),
        ({"from_date": "2026-02-10", "to_date": "2026-03-10"}, [3, 2, 1]),
        ({"vessel": "%' OR 1=1"}, []),
    ],
)
def test_a_list_is_filtered_and_paged_latest_first(ours, history, query, places):
    assert [each["id"] for each in every_item(ours, "/v1/reports", page_size=2, **query)] == [
        history[n] for n in places
    ]


def test_the_quality_summary_counts_zones_and_troubles(ours, theirs, history):
    """Ash against 0.100 is clear to 0.086 and grey to 0.114; water against 0.50 is grey to 0.62 (CIMAC)."""
    stored(theirs, supplier="Acme Bunkers")
    acme, unnamed = every_item(ours, "/v1/quality-summary", by="supplier", page_size=1)
    assert {zone: each["share"] for zone, each in acme["zones"].items()} == dict.fromkeys(
        ("clear", "marginal", "grey", "beyond"), 0.25
    ) | {"none": 0}
    assert acme["characteristics"] == [
        {"characteristic": "ash", "grey": 1, "beyond": 1},
        {"characteristic": "water", "grey": 1, "beyond": 0},
    ]
    assert (unnamed["name"], unnamed["verdicts"]["undetermined"]["reports"]) == (None, 1)
    vessels = every_item(ours, "/v1/quality-summary", by="vessel", to_date="2026-02-28")
    assert [(each["name"], each["reports"]) for each in vessels] == [("Aurora", 2), ("Borealis", 1)]


def test_the_iso_17025_check_names_what_is_missing_and_leaves_the_verdict(ours):
    """The items are those of CIMAC Guideline 02/2016, Appendix I."""
    bare = stored(ours)
    assert "".join(each["item"] for each in bare["iso_17025"]["missing"]) == "abcdefgghijk"
    texts = ("title", "laboratory", "laboratory_address", "report_number", "customer", "customer_address")
    given = dict.fromkeys((*texts, "sample", "sample_description", "authorised_by"), "x")
    full = stored(ours, {"ash": {"value": "0.01 %", "method": "ISO 6245"}}, tested_date="2026-01-01", **given)
    assert [report["iso_17025"]["complete"] for report in (bare, full)] == [False, True]
    assert bare["evaluation"]["verdict"] == full["evaluation"]["verdict"] == "meets"


def test_items_l_to_p_are_listed_apart_and_called_for_only_where_the_report_needs_them(ours):
    """By CIMAC Guideline 02/2016, Appendix I."""

    def lacking(results=None, **fields):
        omissions = stored(ours, results, **fields)["iso_17025"]["for_interpretation"]
        return "".join(
            each["item"] if each["only_where_relevant"] else each["item"].upper() for each in omissions
        )

    assert lacking() == "lmnop"
    assert lacking({"ash": "0.101"}, opinions="Fit for use.") == "lmNOp"
    texts = ("deviations", "compliance_statement", "uncertainty_statement", "opinions", "opinions_basis")
    assert lacking({"ash": "0.101"}, **dict.fromkeys((*texts, "additional_information"), "x")) == ""
