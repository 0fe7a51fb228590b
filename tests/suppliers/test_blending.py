"""Expected values are worked in place, or counted in a simulation through the evaluation itself."""

from decimal import Decimal
from functools import cache
from math import hypot, sqrt
from random import Random
from statistics import NormalDist, variance

import pytest

from app.evaluations.sulphur import VerificationRequest, verify_sulphur
from app.suppliers.blending import blend_target
from app.suppliers.schemas import BlendRequest
from tests.engine.support import evaluate
from tests.suppliers.support import deliver
from tests.support import RMG_380, codes, ok, refused

SULPHUR = {"characteristic": "sulphur", "max": "0.50"}
R = 0.0528
"""Of ISO 8754:2003 at 0.50 %."""


def target(catalogue, terms, **options):
    return blend_target(catalogue, BlendRequest.model_validate(terms | options))


def within_sampling_error(share, trials):
    return pytest.approx(share, abs=3.5 * sqrt(share * (1 - share) / trials) + 1 / trials)


def test_the_target_is_the_recipients_limit_and_half_a_step_less_z_sigmas(catalogue):
    found = target(catalogue, SULPHUR, process_sd="0.015", claim_risk=0.01)
    expected = 0.53 + 0.005 - NormalDist().inv_cdf(0.99) * hypot(0.015, R / 2.77)
    assert float(found.target_max) == pytest.approx(expected, abs=0.0001)
    assert found.target_min is None
    assert 0.0099 < found.at_target_max.claim <= 0.01


@pytest.mark.parametrize(
    ("terms", "side", "process_sd", "risk"),
    [
        (SULPHUR, "max", 0.02, 0.05),
        ({"characteristic": "flash_point", "min": "60.0", "fuel_type": "residual"}, "min", 2.0, 0.02),
        ({"characteristic": "viscosity_50", "max": "380.0", "fuel_type": "residual"}, "max", 12.0, 0.1),
        (
            {"characteristic": "density_15", "min": "880.0", "max": "884.0", "fuel_type": "residual"},
            "max",
            1.5,
            0.1,
        ),
        ({"characteristic": "vanadium", "max": "<150"}, "max", 20.0, 0.03),
    ],
)
def test_a_simulation_through_the_evaluation_gives_the_risks_promised(
    catalogue, terms, side, process_sd, risk
):
    found, random, trials = (
        target(catalogue, terms, process_sd=process_sd, claim_risk=risk),
        Random(4259),
        6000,
    )
    aim, promised = float(getattr(found, f"target_{side}")), getattr(found, f"at_target_{side}")
    limits = {name: value for name, value in terms.items() if name != "fuel_type"}
    sigma = float(found.terms.compiled().nearest(found.terms.limits()[side]).R) / 2.77

    @cache
    def fails(result, party):
        options = {"limits": [limits], "party": party, "fuel_type": terms.get("fuel_type")}
        return evaluate(catalogue, {terms["characteristic"]: result}, None, **options)["verdict"] == "fails"

    batches = [random.gauss(aim, process_sd) for _ in range(trials)]
    for party, share in (("recipient", risk), ("supplier", promised.own_test_fails)):
        failed = sum(fails(f"{random.gauss(batch, sigma):.5g}", party) for batch in batches)
        assert failed / trials == within_sampling_error(share, trials), party
    low, high = float(found.terms.min or 0), float(found.terms.max or "inf")
    past = sum(not low <= batch <= high for batch in batches)
    assert past / trials == within_sampling_error(promised.truly_past_limit, trials)


def test_marpols_verification_fails_as_often_as_promised(catalogue):
    found, random, trials = target(catalogue, SULPHUR, process_sd="0.02"), Random(6), 1500
    spread = found.terms.compiled().nearest(Decimal("0.50"))
    repeat, laboratory = float(spread.r) / 2.77, sqrt(spread.R**2 - spread.r**2) / 2.77
    verdicts = []
    while len(verdicts) < trials:
        level = random.gauss(float(found.target_max), hypot(0.02, laboratory))
        pair = [f"{random.gauss(level, repeat):.4f}" for _ in range(2)]
        verified = verify_sulphur(
            catalogue, VerificationRequest(sample="delivered", limit="0.50", pairs=[pair])
        )
        verdicts += [verified.verdict] if verified.mean else []
    assert verdicts.count("fails") / trials == within_sampling_error(found.at_target_max.marpol_fails, trials)


def test_a_target_is_never_past_the_limit_and_says_that_few_claims_are_not_conformity(catalogue):
    found = target(catalogue, SULPHUR, process_sd="0.005", claim_risk=0.3)
    assert (found.target_max, found.at_target_max.truly_past_limit) == ("0.50", 0.5)
    assert {"target_at_limit", "batches_past_limit", "statutory_limit"} <= {
        each.code for each in found.warnings
    }
    assert max(Decimal(each.target) for each in found.curve) == Decimal("0.50")
    assert Decimal(
        target(catalogue, SULPHUR, max="<0.50", process_sd=0, claim_risk=0.5).target_max
    ) < Decimal("0.50")


@pytest.mark.parametrize("changes", [{"process_sd": 1}, {"min": "0.48", "process_sd": "0.03"}])
def test_no_target_is_given_where_none_would_do(catalogue, changes):
    found = target(catalogue, SULPHUR | changes)
    assert (found.target_min, found.target_max) == (None, None)
    assert "no_target" in [each.code for each in found.warnings]


def test_marpols_limit_is_the_areas_or_the_one_that_the_contract_is_within(catalogue):
    cases = ({"max": "0.10"}, {"max": "0.40"}, {"max": "3.50"}, {"sulphur_area": "eca"})
    found = [target(catalogue, SULPHUR | each, process_sd="0.005").marpol_limit for each in cases]
    assert found == ["0.10", "0.50", None, "0.10"]


def test_the_chart_names_each_risk(api):
    svg = api.post("/v1/blend-targets?format=svg", json=SULPHUR | {"process_sd": "0.015"}).text
    assert all(words in svg for words in ("A claim", "Truly past the limit", "MARPOL fails", "Target, % m/m"))


def test_the_batches_spread_is_estimated_from_stored_reports_without_the_tests_own(api, ours, theirs):
    values = [0.40, 0.47, 0.43, 0.51, 0.38, 0.45, 0.49, 0.41, 0.44, 0.52, 0.39, 0.46]
    deliver(ours, values[:9])
    deliver(ours, [2.1, 2.9, 3.3], limit="3.50", first=100)
    assert "9 results" in refused(ours.post("/v1/blend-targets", json=SULPHUR), "too_few_reports")["detail"]
    deliver(ours, values[9:], first=9)
    found = ok(ours.post("/v1/blend-targets", json=SULPHUR | {"specification": RMG_380}))
    test_sd = found["estimate"]["test_sd"]
    assert 0.8 * R / 2.77 < test_sd < R / 2.77
    assert found["process_sd"] == pytest.approx(sqrt(variance(values) - test_sd**2))
    assert found["estimate"]["process_sd_upper"] > found["process_sd"]
    refused(theirs.post("/v1/blend-targets", json=SULPHUR), "too_few_reports", "/process_sd")
    refused(api.post("/v1/blend-targets", json=SULPHUR), "missing_field", "/process_sd")


def test_results_that_do_not_vary_say_that_the_spread_is_hidden(ours):
    deliver(ours, ["0.45"] * 10)
    found = ok(ours.post("/v1/blend-targets", json=SULPHUR))
    assert found["process_sd"] == 0
    assert "process_sd_hidden" in codes(found)
    assert found["estimate"]["process_sd_upper"] > 0


def test_results_that_vary_less_than_the_test_would_keep_half_of_their_spread(ours):
    values = [0.48, 0.49, 0.47] * 4
    deliver(ours, values)
    assert ok(ours.post("/v1/blend-targets", json=SULPHUR))["process_sd"] == pytest.approx(
        sqrt(variance(values)) / 2
    )
