"""The harder spellings of public certificates, in a JSON request. Each expected value is worked out by hand."""

import pytest

from app.evaluations.schemas import EvaluationRequest
from app.evaluations.service import evaluate
from app.platform.problems import Problem
from tests.support import RMG_380, lines, ok


def judged(catalogue, results, specification=RMG_380, **options):
    request = {"specification": specification, "results": lines(results), **options}
    return evaluate(catalogue, EvaluationRequest.model_validate(request))


NAMES = {
    "viscosity_50": "Viscosity 50oC; Visc. @ 122°F; Viscosity at 323 K; Viscosity, 50 °С; Viscosity Kinematic 50℃",
    "viscosity_40": "Viscosity 40 oC; Viscosity at 40 0C; Kinematic viscosity @ 104 F",
    "density_15": "Density 15o; Density at Temp. 15 C",
    "sulphur": "Sulfur, Total",
    "pour_point": "Pour Point (upper), Summer Quality",
    "total_sediment_aged": "Potential total sediment; total sediment acc; Sediment (TSP)",
    "lubricity": "Lubricity, Correct Wear Scar",
    "carbon_residue_10": "Micro carbon residue, on 10 % bottoms",
    "conradson_carbon": "Carbon residue, Conradson",
    "ramsbottom_carbon": "Carbon Residue Ramsbottom",
    "cetane_number": "Cetane No.",
    "net_specific_energy": "Heat of combustion, net",
    "sediment_by_extraction": "Sediment by Extraction",
}


@pytest.mark.parametrize(("id", "names"), NAMES.items())
def test_a_name_is_read_by_its_parts(catalogue, id, names):
    assert {catalogue.characteristic(name, "").id for name in names.split("; ")} == {id}


@pytest.mark.parametrize(
    "name",
    ["Viscosity at 100 °F", "Viscosity at 70 °C", "P value", "Mercaptan sulphur", "Fire point"],
)
def test_a_name_with_another_temperature_or_word_is_not_taken_for_a_known_one(catalogue, name):
    with pytest.raises(Problem, match="not a known characteristic"):
        judged(catalogue, {name: "1"})


@pytest.mark.parametrize(
    ("name", "given", "value"),
    [
        ("Sulfur Wt. %", "0.40", "0.40"),
        ("Sulphur, ppm", "4000", "0.40"),
        ("Schwefel / Sulphur", "0.40", "0.40"),
        ("Viscosity", {"value": "300", "unit": "cSt@50°C"}, "300.0"),
        ("Vanadium", {"value": "40", "unit": "µg/g"}, "40"),
        ("Flash point", {"value": "343.15", "unit": "K"}, "70.0"),
        ("Flash point", "70+", "≥70"),
        ("Pour point", "(3)", "-3"),
        ("Pour point", "3-", "-3"),
        ("Ash", "0.020 *", "0.020"),
        ("Ash", "0.02¹", "0.020"),
        ("TSP", "unobtainable", "unfilterable"),
    ],
)
def test_a_unit_or_value_in_a_harder_spelling(catalogue, name, given, value):
    assert judged(catalogue, {name: given}, sulphur_area="global").findings[0].value == value


@pytest.mark.parametrize(("unit", "given"), [("kcal/kg", "10000"), ("Btu/lb", "18000")])
def test_energy_in_the_older_units(catalogue, unit, given):
    """Both are 41.868 MJ/kg, by the definitions of the two units."""
    limits = [{"characteristic": "NSE", "min": "41.868", "max": "41.868"}]
    assert judged(catalogue, {"NSE": {"value": given, "unit": unit}}, None, limits=limits).verdict == "meets"


def test_a_word_in_place_of_a_figure_refuses_no_other_line(catalogue):
    found = judged(
        catalogue, {"Ash": "0.01", "Water": "Nil", "H2S": "Not detected", "Copper corrosion": "1a"}
    )
    assert found.verdict == "meets"
    assert {"water", "hydrogen_sulphide"} <= set(found.not_tested)


@pytest.mark.parametrize(
    ("method", "characteristic", "held"),
    [
        ("SR EN ISO 2719", "flash_point", "ISO 2719:2002"),
        ("ГОСТ ISO 2719", "flash_point", "ISO 2719:2002"),
        ("EN/ISO 3104", "viscosity_50", "ISO 3104:1994"),
        ("8754", "sulphur", "ISO 8754:2003"),
        ("D-95-13 e1", "water", "ISO 3733:1999"),
        ("10307-2 (B)", "total_sediment_aged", "ISO 10307-2:2009"),
        ("IP 501/05", "vanadium", "IP 501:2005"),
        ("ISO 8754 (mod)", "sulphur", None),
        ("LP 1001", "sulphur", None),
    ],
)
def test_a_method_in_a_harder_spelling(catalogue, method, characteristic, held):
    match = catalogue.method_names.match(method, characteristic)
    assert (match and match.method.name) == held


@pytest.mark.parametrize(
    ("density", "verdict"), [("890.2", "meets"), ("890.5", "undetermined"), ("891.0", "fails")]
)
def test_two_methods_named_together_are_each_judged(catalogue, density, verdict):
    """For a distillate's 890.0, the CIMAC table's recipient's limits are 890.7 and 890.3."""
    found = judged(
        catalogue, {"Density": {"value": density, "method": "ISO 3675 / 12185"}}, "ISO 8217:2017 DMA"
    )
    assert found.verdict == verdict


@pytest.mark.parametrize(
    ("name", "sulphur"),
    [
        ("RMG380:2017", None),
        ("ISO 8217:2017 RMG 380 0.5%", "0.50"),
        ("VLSFO RMG 380 (2017)", "0.50"),
        ("Example Marine Fuel (RMG 380) ISO 8217:2017", None),
    ],
)
def test_a_grade_in_a_harder_spelling_brings_its_sulphur(catalogue, name, sulphur):
    found = judged(catalogue, {"Sulphur": "0.40"}, name)
    assert found.specification.name == RMG_380
    assert (found.findings[0].max and found.findings[0].max.limit) == sulphur


def test_somebodys_own_name_for_a_grade_is_not_taken_for_the_standards(catalogue):
    with pytest.raises(Problem, match="no specification named"):
        judged(catalogue, {}, "Fleet RMG 380 2017")


def test_an_own_characteristic_may_take_the_name_of_an_informative_one(ours):
    ok(ours.post("/v1/characteristics", json={"id": "asph", "name": "Asphaltenes", "unit": "mg/kg"}), 201)
    request = {
        "limits": [{"characteristic": "Asphaltenes", "max": "5"}],
        "results": lines({"Asphaltenes": "1"}),
    }
    assert ok(ours.post("/v1/evaluations", json=request))["findings"][0]["characteristic"] == "asph"
