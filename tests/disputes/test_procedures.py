"""Every branch of each procedure, with figures worked by hand against a limit of 10.0.

Each case runs against a maximum, and mirrored about 10 against a minimum.
"""

from decimal import Decimal

import pytest

from tests.support import codes, ok, refused


@pytest.fixture(params=["max", "min"])
def send(request, api):
    """Rounds are written "supplier's results / recipient's results"."""

    def mirrored(values):
        return [
            str(Decimal(each) if request.param == "max" else 20 - Decimal(each)) for each in values.split()
        ]

    def post(terms, rounds, referee=""):
        pairs = [
            dict(zip(("supplier", "recipient"), map(mirrored, each.split("/")), strict=True))
            for each in rounds
        ]
        body = {"terms": {request.param: "10.0"} | terms, "rounds": pairs, "referee": mirrored(referee)}
        return api.post("/v1/dispute-assessments", json=body)

    post.mirrored = mirrored
    return post


def check(send, terms, rounds, referee, outcome, assigned, warned=()):
    found = ok(send(terms, rounds, referee))
    assert (found["next_step"] or found["verdict"], codes(found)) == (outcome, list(warned)), found
    assert (found["verdict"] == "undetermined") == (found["next_step"] is not None)
    expected = assigned and Decimal(send.mirrored(assigned)[0])
    assert (found["assigned_value"] and Decimal(found["assigned_value"])) == expected


# σ = 1, so AL = 10 + 1.64485 / sqrt(N): 11.16309 for two laboratories and 10.94966 for three. 1.2 R = 3.324.
D3244 = {"procedure": "astm_d3244", "precision": {"r": "1", "R": "2.77"}}
APART = ["9 / 12", "9 / 12"]


@pytest.mark.parametrize(
    ("rounds", "referee", "outcome", "assigned"),
    [
        ([], "", "test", None),
        (["9 /"], "", "test", None),
        (["9 / 11.77"], "", "meets", "10.385"),
        (["9 / 11.78"], "", "retest", None),
        (["11.16 / 11.166"], "", "meets", "11.163"),
        (["11.16 / 11.168"], "", "fails", "11.164"),
        (["9 / 12", "11 / 12"], "", "fails", "11.5"),
        (APART, "", "referee", None),
        (APART, "10.5", "meets", "10.5"),
        (APART, "12.324", "fails", "11.108"),
        (APART, "12.325", "fails", "12.1625"),
        (APART, "8", "meets", "8.5"),
        (APART, "8 10", "referee", None),
        # Two results each: R2 = sqrt(2.77² - 1/2) = 2.6782
        (["8.9 9.1 / 11.67 11.67"], "", "meets", "10.335"),
        (["8.9 9.1 / 11.68 11.68"], "", "retest", None),
        (["8 10 / 10"], "", "test", None),
        (["9 9 14 / 10"], "", "meets", "9.5"),
    ],
)
def test_astm_d3244(send, rounds, referee, outcome, assigned):
    check(send, D3244, rounds, referee, outcome, assigned)


def test_astm_d3244_with_a_tie_or_other_terms(send):
    check(send, D3244, ["9 / 13", "9 / 13"], "11", "meets", "11", ["tie"])
    check(send, D3244 | {"laboratories": 2}, APART, "12.324", "meets", "11.108")
    check(
        send,
        D3244 | {"round_assigned_value": True},
        ["11.16 / 11.16"],
        "",
        "fails",
        "11.2",
        ["rounding_decided"],
    )
    check(send, D3244 | {"probability_of_acceptance": 0.5}, ["9 / 11"], "", "meets", "10")
    check(send, D3244 | {"probability_of_acceptance": 0.5}, ["9 / 11.002"], "", "fails", "10.001")


# With three results each, R2 = R1 = R4 = sqrt(9 - 9 × 2/3) = sqrt(3). So 0.84 R2 = 1.4549, and R3 = 1.5.
ISO = {"procedure": "iso_4259", "precision": {"r": "3", "R": "3"}}
SPLIT = "9 9 9 / 11 11 11"


@pytest.mark.parametrize(
    ("rounds", "referee", "outcome", "assigned"),
    [
        (["5 / 10"], "", "meets", "7.5"),
        (["10.1 / 15.1"], "", "fails", "12.6"),
        (["8.5 / 11.5"], "", "meets", "10.0"),
        (["8.4 / 11.5"], "", "retest", None),
        (["9.9 / 10.3"], "", "retest", None),
        (["9 / 12", "9 9 / 9 9 9"], "", "retest", None),
        (["9 / 12", "9.25 9.25 9.25 / 10.7 10.7 10.7"], "", "meets", "10.0"),
        (["9 / 12", "9.24 9.24 9.24 / 10.7 10.7 10.7"], "", "correlation", None),
        (["9 / 12", "9.9 9.9 9.9 / 10.3 10.3 10.3"], "", "correlation", None),
        (["9 / 12", "10.2 10.3 10.4 / 11 11 11.3"], "", "fails", "10.7"),
        ([SPLIT], "", "correlation", None),
        ([SPLIT, "9.5 9.5 9.5 / 10.3 10.3 10.3"], "", "meets", "9.9"),
        ([SPLIT, SPLIT], "", "referee", None),
        ([SPLIT, SPLIT], "10 10", "referee", None),
        ([SPLIT, SPLIT], "10 10 10", "meets", "10.0"),
        ([SPLIT, "9.3 9.3 9.3 / 11 11 11"], "10.6 10.6 10.6", "fails", "10.3"),
        ([SPLIT, "9.2 9.2 9.2 / 11 11 11"], "10.6 10.6 10.6", "fails", "10.8"),
        ([SPLIT, SPLIT], "9.2 9.2 9.2", "meets", "9.1"),
    ],
)
def test_iso_4259(send, rounds, referee, outcome, assigned):
    check(send, ISO, rounds, referee, outcome, assigned)


def test_iso_4259_with_a_tie_a_half_or_no_repeatability(send):
    check(send, ISO, [SPLIT, "8 8 8 / 12.4 12.4 12.4"], "10.2 10.2 10.2", "fails", "10.2", ["tie"])
    check(send, ISO, ["9.9 / 10.2"], "", "meets", "10.0", ["rounding_decided"])
    no_r = ISO | {"precision": {"R": "2"}}  # 0.84 R2 = 1.68 exactly
    check(send, no_r, ["9 9 9 / 10.68 10.68 10.68"], "", "meets", "9.8", ["repeatability_unknown"])
    check(send, no_r, ["9 9 9 / 10.69 10.69 10.69"], "", "correlation", None, ["repeatability_unknown"])


def test_iso_4259_results_past_opposite_limits_settle_nothing(api):
    body = {
        "terms": ISO | {"min": "5.0", "max": "10.0"},
        "rounds": [{"supplier": ["4"], "recipient": ["11"]}],
    }
    assert ok(api.post("/v1/dispute-assessments", json=body))["next_step"] == "retest"


# 10 + 0.59 × 2 = 11.18, and for two results 10 + 0.59 × sqrt(4 - 1/2) = 11.10
@pytest.mark.parametrize(
    ("margin", "referee", "outcome", "assigned"),
    [
        ("recipient", "", "referee", None),
        ("recipient", "11.2", "meets", "11.2"),
        ("recipient", "11.3", "fails", "11.3"),
        ("recipient", "11.2 11.2", "fails", "11.2"),
        ("none", "10.0", "meets", "10.0"),
        ("none", "10.1", "fails", "10.1"),
    ],
)
def test_binding_test(send, margin, referee, outcome, assigned):
    terms = {"procedure": "binding_test", "precision": {"r": "1", "R": "2"}, "margin": margin}
    check(send, terms, [], referee, outcome, assigned)


@pytest.mark.parametrize(
    ("terms", "rounds", "referee", "pointer"),
    [
        (D3244, ["9 / 10", "9 / 10"], "", "/rounds/1"),
        (D3244, ["9 / 12"], "10", "/referee"),
        (D3244, ["9 /", "9 / 10"], "", "/rounds/1"),
        (D3244, [*APART, "9 / 10"], "", "/rounds/2"),
        (ISO, [SPLIT], "10 10 10", "/referee"),
        (D3244 | {"procedure": "binding_test"}, ["9 / 10"], "10", "/rounds/0"),
    ],
)
def test_results_that_were_never_called_for_are_refused(send, terms, rounds, referee, pointer):
    refused(send(terms, rounds, referee), "not_called_for", pointer)


def test_the_next_step_says_who_must_give_how_many(send):
    assert ok(send(ISO, ["9 / 12", "9 / 9 9 9"]))["calls"] == [{"role": "supplier", "results": 2}]


def test_R_is_taken_at_the_results_and_past_the_range_from_the_nearest_band(api):
    terms = {"procedure": "astm_d3244", "characteristic": "sulphur", "method": "ISO 8754:2003", "max": "4.50"}
    body = {"terms": terms, "rounds": [{"supplier": ["5.1"], "recipient": ["5.5"]}]}
    found = ok(api.post("/v1/dispute-assessments", json=body))
    assert (found["steps"][0]["bound"], codes(found)) == (
        "0.44254",
        ["outside_method_range"],
    )  # 0.0812 × 5.45


def test_a_rejected_repeat_does_not_ease_the_test_between_parties_who_bring_three(api):
    """The means differ by 0.05: within R2, which would settle it at step 1, but not within 0.84 R2."""
    terms = {"procedure": "iso_4259", "characteristic": "sulphur", "max": "0.50"}
    rounds = [{"supplier": ["0.47"] * 3, "recipient": ["0.52", "0.52", "0.60"]}]
    found = ok(api.post("/v1/dispute-assessments", json={"terms": terms, "rounds": rounds}))
    assert (found["verdict"], found["next_step"]) == ("undetermined", "retest")
