"""With an assigned value of 20.577 and a sigma of 2, each z is worked by hand."""

import pytest
from sqlalchemy import delete, func, select

from app.events.tables import EventRow, RecipientRow
from tests.disputes.support import TERMS, opened
from tests.operations import operations
from tests.support import codes, enrol, every_item, ok, refused

SAMPLE = {
    "name": "A",
    "characteristic": "Sulfur",
    "unit": "ppm",
    "assigned_value": {"value": "20.577"},
    "sigma_pt": "2",
}


def open_round(organiser, *laboratories, name="Round 1", samples=(SAMPLE,)):
    body = {"programme": "Petrol", "name": name, "deadline": "2099-01-01T00:00:00Z", "samples": samples}
    path = f"/v1/rounds/{ok(organiser.post('/v1/rounds', json=body), 201)['id']}"
    for each in laboratories:
        ok(organiser.post(f"{path}/laboratories", json={"organisation": each.id}), 201)
    return path


def submit(laboratory, path, value, **fields):
    return laboratory.post(f"{path}/results", json={"results": [{"value": value, **fields}]})


def publish(organiser, path):
    return ok(organiser.post(f"{path}/publish", json={"early": True}))


@pytest.fixture
def organiser(organisation):
    return organisation("The organiser")


def test_a_participant_learns_no_figure_before_publication_and_no_identity_ever(api, organiser, ours, theirs):
    path = open_round(organiser, ours, theirs)
    ok(submit(theirs, path, "24.577", technique="zq-own-words", method="zq-method"))
    ok(organiser.post(f"{path}/entries", json={"results": [{"laboratory": "zq-lab", "value": "18.577"}]}))
    answered = submit(ours, path, "21.5").text

    def all_that_we_see():
        reads = [each for each in operations(api) if each.method == "GET" and each.needs_key]
        texts = [
            each.call(ours, **dict.fromkeys(each.placeholders, path.split("/")[-1])).text for each in reads
        ]
        asks = (
            f"{path}/scores?sigma_pt=1",
            f"/v1/laboratory-trends?laboratory={theirs.id}",
            "/v1/programme-trends?programme=Petrol",
        )
        return answered + "".join(texts) + "".join(ours.get(each).text for each in asks)

    identities = (theirs.id, "Their Bunkers", "zq-")
    before = all_that_we_see()
    assert not any(each in before for each in ("20.577", "24.577", "18.577", *identities))
    refused(ours.get(f"{path}/scores"), "not_published", status=409)
    refused(ours.post(f"{path}/publish"), "organiser_only", status=403)
    assert ok(organiser.get(f"{path}/scores"))["provisional"]

    publish(organiser, path)
    after = all_that_we_see()
    assert all(each in after for each in ("20.577", "24.577", "18.577"))
    assert not any(each in after for each in identities)
    scores = ok(ours.get(f"{path}/scores"))
    assert [each["value"] for each in scores["scores"] if each["laboratory"] == scores["your_code"]] == [
        "21.5"
    ]
    assert len(every_item(organiser, f"{path}/laboratories", page_size=2)) == 3


def test_results_can_be_corrected_until_the_deadline_and_publishing_freezes_them(organiser, ours):
    path = open_round(organiser, ours)
    ok(submit(ours, path, "30"))
    assert ok(submit(ours, path, "26.577"))["results"][0]["corrections"] == 1
    refused(organiser.post(f"{path}/publish"), "deadline_not_reached", status=409)
    entry = {"results": [{"laboratory": ok(ours.get(path))["your_code"], "value": "1"}]}
    refused(organiser.post(f"{path}/entries", json=entry), "has_an_account")

    assert (
        ok(organiser.post(f"{path}/deadline", json={"deadline": "2020-01-01T00:00:00+02:00"}))["status"]
        == "closed"
    )
    refused(submit(ours, path, "20"), "deadline_passed", status=409)
    ok(organiser.post(f"{path}/publish"))
    refused(organiser.post(f"{path}/entries", json=entry), "already_published", status=409)

    record = ok(ours.get(f"{path}/scores"))
    own = ok(ours.get(f"{path}/scores?sigma_pt=4"))
    assert [(round(e["scores"][0]["z"], 9), e["scores"][0]["z_rating"]) for e in (record, own)] == [
        (3, "questionable"),
        (1.5, "satisfactory"),
    ]
    assert (codes(own)[0], ok(ours.get(f"{path}/scores"))) == ("recalculated", record)


def test_departures_from_the_test_conditions_are_flagged_for_each_sample(organiser, ours):
    """ASCOPE 26 allows a knockmeter spread of 10 to 18."""
    octane = {"characteristic": "RON", "conditions": [{"name": "Knockmeter spread", "min": 10, "max": 18}]}
    path = open_round(organiser, ours, samples=[octane | {"name": "SC-01"}, octane | {"name": "SC-02"}])
    refused(submit(ours, path, "89.0"), "unknown_sample", "/results/0/sample")
    refused(submit(ours, path, "89.0", sample="SC-01", conditions={"Speed": 1}), "unknown_condition")
    ok(submit(ours, path, "89.0", sample="SC-01", conditions={"knockmeter spread": 18}))
    held = ok(submit(ours, path, "95.0", sample="sc-02", conditions={"knockmeter spread": 20}))
    assert [codes(each) for each in held["results"]] == [[], ["condition_departure"]]
    publish(organiser, path)
    assert codes(ok(organiser.get(f"{path}/scores?sample=SC-02"))["scores"][0]) == ["condition_departure"]


@pytest.fixture
def four_rounds(organiser, ours):
    """Our z is 1.5, 2.5 and 1; and then -1, in a round that we ran ourselves."""
    rounds = [(organiser, "23.577"), (organiser, "25.577"), (organiser, "22.577"), (ours, "18.577")]
    for number, (by, value) in enumerate(rounds):
        path = open_round(by, ours, name=f"Round {number}")
        ok(submit(ours, path, value))
        others = [{"laboratory": name, "value": "20.577"} for name in "abc"]
        ok(by.post(f"{path}/entries", json={"results": others}))
        publish(by, path)


@pytest.mark.usefixtures("four_rounds")
def test_trends_follow_a_programme_and_point_out_a_bias(organiser, ours):
    # Three equal results and one d away have an SD of d / 2.
    trend = every_item(organiser, "/v1/programme-trends", programme="petrol")
    found = [(e["standard_deviation"], e["share_satisfactory"], e["share_beyond_one_sd"]) for e in trend]
    assert found == [
        (pytest.approx(1.5), 1, 0.25),
        (pytest.approx(2.5), 0.75, 0.25),
        (pytest.approx(1), 1, 0.25),
    ]

    [record] = every_item(ours, "/v1/laboratory-trends")
    assert [each["z"] for each in record["scores"]] == [1.5, 2.5, 1, -1]
    assert record["bias"] == {"direction": "high", "rounds": 3, "mean_z": 1.67}
    [as_organised] = every_item(organiser, "/v1/laboratory-trends", laboratory=ours.id)
    assert (len(as_organised["scores"]), as_organised["bias"]) == (3, record["bias"])
    assert len(every_item(organiser, "/v1/laboratory-trends", laboratory="A")[0]["scores"]) == 3


@pytest.mark.usefixtures("four_rounds")
def test_a_dispute_shows_a_record_only_with_consent(organisation, ours, theirs):
    ship = organisation("A ship")
    as_referee = opened(ship, theirs, terms=TERMS | {"procedure": "binding_test"})
    ok(ship.post(f"{as_referee}/referee", json={"organisation": ours.id}))
    on_ash = opened(ours, theirs, terms={"characteristic": "ash", "max": "0.1"})
    paths = [as_referee, opened(ours, theirs), on_ash, opened(theirs, counterparty=ours.id)]

    def shown():
        return [
            e["track_record"]
            for path in paths
            for e in ok(theirs.get(path))["participants"]
            if e["organisation"] == ours.id
        ]

    assert shown() == [None] * 4
    ok(ours.post("/v1/disclosures", json={"characteristic": "sulphur"}), 201)
    record, *others = shown()
    assert others == [record, None, None]
    assert [(e["organiser_name"], e["self_organised"]) for e in record["scores"]][2:] == [
        ("The organiser", False),
        ("Our Shipping", True),
    ]
    ok(ours.delete("/v1/disclosures/sulphur"))
    assert shown() == [None] * 4


def test_a_disclosed_record_does_not_give_away_a_code_to_a_fellow_participant(organiser, ours, theirs):
    path = open_round(organiser, ours, theirs)
    ok(submit(ours, path, "29.377"))
    publish(organiser, path)
    ok(ours.post("/v1/disclosures", json={"characteristic": "sulphur"}), 201)
    seen = {
        each: ok(each.get(opened(each, ours)))["participants"][0]["track_record"]
        for each in (theirs, organiser)
    }
    assert [[score["z"] for score in record["scores"]] for record in seen.values()] == [[], [4.4]]


def enter(organiser, path, **values):
    results = [{"laboratory": name, "value": value} for name, value in values.items()]
    return ok(organiser.post(f"{path}/entries", json={"results": results}))["items"]


def test_a_round_keeps_the_procedure_and_the_version_of_its_method(organiser):
    """ISO 2719 procedure B has R = 6 °C, and sigma is R / 2.8."""

    def method(R):
        precision = [{"characteristic": "ash", "resolution": "0.01", "bands": [{"R": {"constant": R}}]}]
        ok(organiser.post("/v1/methods", json={"name": "House", "source": "x", "precision": precision}), 201)

    method("2.8")
    flash = {
        "name": "F",
        "characteristic": "flash_point",
        "method": "ISO 2719 B",
        "assigned_value": {"value": 70},
    }
    ash = {"name": "A", "characteristic": "ash", "method": "House", "assigned_value": {"value": 1}}
    path = open_round(organiser, samples=[flash, ash])
    method("28")
    ok(organiser.post("/v1/methods/house/retire"))
    sigmas = [ok(organiser.get(f"{path}/scores?sample={each}"))["sigma_pt"] for each in "FA"]
    assert sigmas == pytest.approx([6 / 2.8, 1])


def test_a_code_stands_for_one_laboratory_alone(organiser):
    path = open_round(organiser)
    [north] = enter(organiser, path, North="20")
    refused(
        organiser.post(f"{path}/laboratories", json={"name": north["id"]}), "already_enrolled", status=409
    )
    assert [each["name"] for each in enter(organiser, path, **{north["code"]: "21"})] == ["North"]


def test_the_organiser_corrects_a_sample_or_cancels_and_the_chain_shows_it(organiser, ours):
    path = open_round(organiser, ours)
    ok(submit(ours, path, "24.577"))
    ok(organiser.post(f"{path}/samples", json=SAMPLE | {"sigma_pt": "4"}))
    assert ok(organiser.get(f"{path}/scores"))["scores"][0]["z"] == pytest.approx(1)
    refused(organiser.post(f"{path}/samples", json=SAMPLE | {"unit": "%"}), "sample_is_set", "/unit", 409)

    assert ok(organiser.post(f"{path}/cancel"))["status"] == "cancelled"
    refused(submit(ours, path, "20"), "cancelled", status=409)
    refused(organiser.post(f"{path}/publish", json={"early": True}), "cancelled", status=409)
    types = [each["type"].removeprefix("round.") for each in every_item(organiser, f"{path}/events")]
    assert types == ["opened", "enrolled", "results_submitted", "sample_corrected", "cancelled"]
    assert ok(organiser.get(f"{path}/verification"))["valid"]
    refused(ours.get(f"{path}/events"), "organiser_only", status=403)


def test_a_rounds_chain_notices_that_its_last_event_is_missing(timed):
    organiser = enrol(timed, "The organiser")
    path = open_round(organiser, enrol(timed, "A laboratory"))
    with timed.app.state.database.writing() as session:
        last = session.scalar(select(func.max(EventRow.number)))
        session.execute(delete(RecipientRow).filter_by(event_number=last))
        session.execute(delete(EventRow).filter_by(number=last))
    assert "events are missing" in ok(organiser.get(f"{path}/verification"))["detail"]
