"""How results are read, and how those that cannot be read are refused."""

import pytest

from tests.engine.support import DMA, by
from tests.support import RMG_380, codes, evaluate, example, judged, lines, ok, refused, send


@pytest.mark.parametrize(
    ("name", "written", "value"),
    [
        ("water", "0,52", "0.52"),
        ("water", " .5 ", "0.50"),
        ("water", "0.1 %v/v", "0.10"),
        ("water", "LT 0.05", "<0.05"),
        ("pour_point", "−6", "-6"),
        ("pour_point", "+ 6 °C", "6"),
        ("density_15", "991,000", "991.0"),
        ("density_15", "1,005", "1005.0"),
        ("density_15", "1,005.5", "1005.5"),
        ("density_15", "1.005,5", "1005.5"),
        ("density_15", {"value": "0.9912", "unit": "g/cm3"}, "991.2"),
        ("flash_point", {"value": "140", "unit": "°F"}, "60.0"),
        ("flash_point", "≥ 158 °F", "≥70"),
        ("ash", {"value": 450, "unit": "ppm"}, "0.045"),
        ("vanadium", 1e2, "100"),
    ],
)
def test_a_value_is_read_as_laboratories_write_it(api, name, written, value):
    assert judged(api, name, written)["value"] == value


def test_a_bare_viscosity_is_the_one_that_the_grade_limits(api):
    found = judged(api, "Kinematic Viscosity", "300")
    assert (found["characteristic"], codes(found)) == ("viscosity_50", ["characteristic_assumed"])


@pytest.mark.parametrize(
    ("results", "code", "pointer", "said"),
    [
        ({"sulphr": "0.5"}, "unknown_characteristic", "characteristic", "'sulphur'"),
        ({"water_mass": {"value": "0.5", "unit": "% V/V"}}, "wrong_unit", "unit", "characteristic water"),
        ({"ash": {"value": "0.5", "unit": "furlongs"}}, "unknown_unit", "unit", "mg/kg"),
        ({"ash": {"value": "5 ppm", "unit": "%"}}, "wrong_unit", "value", "`unit` says"),
        ({"PP": "24"}, "unknown_characteristic", "characteristic", "not a known"),
        ({"density_15": "0.991"}, "impossible_value", "value", "kg/l"),
        ({"ash": "-0.01"}, "impossible_value", "value", "minus"),
        ({"viscosity_50": "2,000"}, "ambiguous_number", "value", "2.000 or 2000"),
        ({"ash": "NaN"}, "invalid_number", "value", "cannot be read"),
        ({"ash": "ND"}, "invalid_number", "value", "reporting limit"),
        ({"ash": "0.01-0.02"}, "invalid_number", "value", "cannot be read"),
        ({"ash": "1_0"}, "invalid_number", "value", "cannot be read"),
        ({"ash": "1e999"}, "invalid_number", "value", "digits"),
        ({"ash": True}, "invalid_number", "value", "Expected a number"),
        ({"ash": "unfilterable"}, "invalid_number", "value", "cannot be read"),
        ({"ash": ["0.01", "x"]}, "invalid_number", "values/1", "cannot be read"),
        ({"ash": {"value": "1", "values": ["1"]}}, "invalid_value", "value", "either"),
        ({"ash": {"value": "1", "units": "%"}}, "unknown_field", "units", "units"),
    ],
)
def test_a_line_that_cannot_be_read_is_refused_with_its_cause(api, results, code, pointer, said):
    assert said in refused(send(api, results), code, f"/results/0/{pointer}")["detail"]


def test_a_characteristic_given_twice_is_refused(api):
    refused(send(api, {"Sulfur": "0.4", "S": "0.5"}), "duplicate_characteristic", "/results/1/characteristic")


def test_every_faulty_line_is_named_at_once(api):
    errors = send(api, {"ash": "x", "water": "0.1", "zink": "1"}).json()["errors"]
    assert [each["pointer"] for each in errors] == ["/results/0/value", "/results/2/characteristic"]


@pytest.mark.parametrize(
    ("grade", "code", "said"),
    [
        ("ISO 8217:2017 RMG 308", "unknown_specification", RMG_380),
        ("RMG 380", "ambiguous_specification", RMG_380),
        ("VLSFO", "ambiguous_specification", "trade name"),
        ("ISO 8217:2024 RMG 380", "edition_not_held", "your own copy"),
        (None, "missing_field", "`limits`"),
    ],
)
def test_a_grade_that_is_not_held_is_refused(api, grade, code, said):
    assert said in refused(send(api, {}, grade), code, "/specification")["detail"]


@pytest.mark.parametrize(
    ("options", "code", "pointer"),
    [
        ({"limits": [{"characteristic": "ash", "min": 2, "max": 1}]}, "min_above_max", "/limits/0/min"),
        ({"limits": [{"characteristic": "viscosity_50", "min": 400}]}, "min_above_max", "/limits/0/min"),
        ({"limits": [{"characteristic": "ash"}]}, "invalid_limit", "/limits/0"),
        ({"fuel_type": "distillate"}, "wrong_fuel_type", "/fuel_type"),
        ({"date": "03/04/2026"}, "invalid_date", "/date"),
    ],
)
def test_terms_that_make_no_sense_are_refused(api, options, code, pointer):
    refused(send(api, {}, **options), code, pointer)


@pytest.mark.parametrize(
    ("body", "status", "code"),
    [
        (b'{"specification": ', 400, "malformed_json"),
        (b"\xff\xfe\xfd", 400, "malformed_json"),
        (b"[" * 100_000, 400, "malformed_json"),
        (b"", 422, "missing_field"),
        (b"[]", 422, "invalid_value"),
        (b'{"results": [], "results": []}', 422, "duplicate_field"),
        (b'{"results": [{"characteristic": "ash", "value": NaN}]}', 422, "invalid_number"),
        (b'{"results": [], "specification": "\\ud800"}', 422, "invalid_value"),
        (b" " * (1024 * 1024 + 1), 413, "body_too_large"),
    ],
    ids=lambda each: str(each)[:30],
)
def test_a_bad_body_gets_a_problem_document(api, body, status, code):
    refused(api.post("/v1/evaluations", content=body), code, status=status)


def test_a_json_number_keeps_its_digits(api):
    body = '{"limits": [{"characteristic": "sulphur", "max": 0.50}], "results": %s}'
    response = api.post("/v1/evaluations", content=body % str(lines({"sulphur": 0.5})).replace("'", '"'))
    assert response.json()["findings"][0]["max"]["limit"] == "0.50"


@pytest.mark.parametrize(("name", "verdict"), [("rmg-380.json", "fails"), ("dma.json", "meets")])
def test_the_example_reports_are_complete(api, name, verdict):
    evaluation = ok(api.post("/v1/evaluations", json=example(name)))
    assert (evaluation["verdict"], evaluation["complete"]) == (verdict, True)


def test_precision_beside_a_value_that_carries_its_own_unit_is_refused(api):
    refused(
        send(api, {"ash": {"value": "900 ppm", "precision": {"R": "97"}}}), "missing_field", "/results/0/unit"
    )


def test_any_appearance_is_set_aside_where_nothing_turns_on_it(api):
    results = {"ash": "0.01", "Appearance": "Black, opaque"}
    assert evaluate(api, results)["not_judged"][0]["reported"] == "Black, opaque"
    refused(send(api, results, DMA), "invalid_appearance")


@pytest.mark.parametrize(
    ("name", "method", "basis"),
    [
        ("H2S", "IP 570A", "newest_edition"),
        ("TSP", "ISO 10307-2A", "newest_edition"),
        ("TAN", "ASTM D664 Method A", "newest_edition"),
        ("flash point", "ASTM D93-20a", "twin"),
        ("ash", "ISO 6245 / IP 4", "newest_edition"),
        ("density", "ISO 3675 / ISO 12185", "newest_edition"),
        ("ash", "n/a", "default"),
    ],
)
def test_a_method_is_known_as_laboratories_write_it(api, name, method, basis):
    value = {"flash point": "70", "density": "980"}.get(name, "0.01")
    found = judged(api, name, by(method, value), RMG_380.replace(" RMG", "(E) RMG"))
    assert found["method"]["basis"] == basis


@pytest.mark.parametrize(
    ("name", "offered"),
    [
        ("Viscosity @ 70°C", []),
        ("Fire point", []),
        ("Sulphates", []),
        ("Vanadum", ["vanadium"]),
        ("Viscosty 50", ["viscosity_50"]),
    ],
)
def test_only_a_slip_of_the_pen_gets_a_suggestion(api, name, offered):
    assert refused(send(api, {name: "1"}), "unknown_characteristic").get("suggestions", []) == offered


def test_a_slip_in_a_result_that_another_is_worked_out_from_is_refused(api):
    refused(send(api, {"ash": "0.01", "Density at 20 °C": "0.996"}), "impossible_value")
