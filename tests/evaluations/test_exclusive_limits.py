"""Limits that leave out their own value, as SAE J300's '< 12.5' in the examples of Innovhub SSI (2022)."""

import pytest

from tests.engine.support import by, judged, outcome
from tests.support import ok, refused, stored

METHOD = "ASTM D445-21e1"
OIL = {"characteristic": "viscosity_100", "method": METHOD, "min": "9.3", "max": "<12.5"}


def finding(catalogue, value, limit=OIL, **options):
    return judged(catalogue, "viscosity_100", by(METHOD, value), None, limits=[limit], **options)


def test_a_result_on_the_limit_is_past_it_and_the_margins_stay(catalogue):
    exclusive, inclusive = finding(catalogue, "12.50"), finding(catalogue, "12.50", OIL | {"max": "12.5"})
    assert (outcome(exclusive), outcome(inclusive)) == (("meets", "grey"), ("meets", "marginal"))
    assert exclusive["max"] == inclusive["max"] | {"exclusive": True}
    assert "outside the <12.5 limit" in exclusive["explanation"]
    verdicts = [finding(catalogue, each, party="supplier")["verdict"] for each in ("12.49", "12.50", "9.3")]
    assert verdicts == ["meets", "fails", "meets"]


def test_example_4s_acceptance_limits_are_the_same_and_only_a_shared_risk_excludes_the_limit(api):
    critical = ok(api.post("/v1/acceptance-limits", json=OIL | {"probability_of_acceptance": 0.05}))
    assert round(float(critical["acceptance_max"]), 2) == 12.43
    shared = OIL | {"probability_of_acceptance": 0.5, "value": "12.5"}
    for changes, verdict in (({}, "fails"), ({"max": "12.5"}, "meets"), ({"max": "<=12.5"}, "meets")):
        assert ok(api.post("/v1/acceptance-limits", json=shared | changes))["verdict"] == verdict
    refused(
        api.post("/v1/acceptance-limits", json=OIL | {"min": None, "min_exclusive": True}), "invalid_limit"
    )


@pytest.mark.parametrize(("value", "verdict"), [("12.49", "meets"), ("12.50", "fails"), ("≥12.5", "fails")])
@pytest.mark.parametrize(
    "procedure",
    [
        {"procedure": "iso_4259"},
        {"procedure": "astm_d3244", "probability_of_acceptance": 0.5},
        {"procedure": "binding_test", "margin": "none"},
    ],
)
def test_every_procedure_holds_the_limit_against_a_value_on_it(api, procedure, value, verdict):
    is_binding = procedure["procedure"] == "binding_test"
    results = (
        {"referee": [value]} if is_binding else {"rounds": [{"supplier": [value], "recipient": [value]}]}
    )
    assert (
        ok(api.post("/v1/dispute-assessments", json={"terms": OIL | procedure, **results}))["verdict"]
        == verdict
    )


def test_a_dispute_from_a_report_keeps_the_exclusion(ours):
    report = stored(ours, {"viscosity_100": by(METHOD, "12.50")}, specification=None, limits=[OIL])
    source = {"report": report["id"], "characteristic": "viscosity_100", "procedure": "iso_4259"}
    terms = ok(ours.post("/v1/disputes", json={"role": "recipient", "finding": source}), 201)["terms"]
    assert (terms["max"], terms["max_exclusive"], "min_exclusive" in terms) == ("12.5", True, False)
