from decimal import Decimal as D

import pytest

from app.engine import worth


@pytest.mark.parametrize(
    ("volume", "celsius", "density", "tonnes"),
    [("161.28", 36, "992.0", "157.53"), ("161.68", 34, "990.3", "157.85")],
)
def test_tonnes_from_volume_are_those_of_two_published_delivery_notes(volume, celsius, density, tonnes):
    assert abs(worth.tonnes_from_volume(D(volume), D(celsius), D(density)) - D(tonnes)) <= D("0.005")


def test_a_shortfall_is_what_the_same_volume_weighs_at_the_tested_density():
    """Calculated another way: the note's tonnes as cubic metres, weighed again."""
    cubic_metres = 1200 / 0.9739
    shortfall = worth.density_shortfall(D(1200), D("975.0"), D("971.2"))
    assert float(shortfall) == pytest.approx(1200 - cubic_metres * 0.9701, abs=0.0005)


def test_a_gap_equal_to_reproducibility_supports_no_shortfall():
    assert not worth.is_overstated(D("975.0"), D("973.5"), D("1.5"))
    assert worth.is_overstated(D("975.0"), D("973.4"), D("1.5"))
    assert not worth.is_overstated(D("970.0"), D("975.0"), D("1.5"))
