"""On which side of a trace a shore lies. The trace runs east along the equator, from 0° to 20°."""

import numpy as np
import pytest
import shapely

from splashdown.geography.gnomonic import from_degrees, to_degrees
from splashdown.geography.passage import abreast, passages, shore_of

TIMES = np.linspace(0, 200, 41)
TRACE = from_degrees(np.c_[TIMES / 10, 0 * TIMES])


def ways_by(land):
    shore = shore_of(land)
    return passages(shore, abreast(TIMES, TRACE, shore))


def test_a_place_is_abreast_at_its_longitude_and_off_by_its_latitude():
    places = np.random.default_rng(0).uniform([0.1, -5], [19.9, 5], (50, 2))
    found = abreast(TIMES, TRACE, from_degrees(places))
    np.testing.assert_allclose(found.time, 10 * places[:, 0], atol=0.1)
    np.testing.assert_allclose(np.degrees(found.offset), places[:, 1], atol=1e-5)
    np.testing.assert_allclose(found.left, [[0, 0, 1]] * 50, atol=0.05)


def test_a_place_behind_the_start_is_clear_by_its_distance_on_either_side():
    (passage,) = ways_by(shapely.box(-4, -1, -3, 1))
    for sides in (passage.sides, -passage.sides):
        clearance = abreast(TIMES, TRACE, passage.shore).clearance(sides)
        assert np.degrees(clearance.min()) == pytest.approx(3)


def test_an_island_on_the_trace_is_passed_on_either_side():
    ways = ways_by(shapely.box(5, -1, 6, 2))
    clearances = [way.present for way in ways]
    assert np.degrees(clearances) == pytest.approx([-1, -2], abs=1e-4)


def test_the_far_shore_of_a_bay_round_the_pad_keeps_its_side():
    headland = shapely.box(4, -0.5, 5, 3)
    land = shapely.box(-3, -3, 5, 3) - shapely.box(-2, -2, 6, 2) | headland
    keeps_it_left = ways_by(land)[0]
    longitude, latitude = to_degrees(keeps_it_left.shore).T
    assert (keeps_it_left.sides[(longitude > 0) & (latitude > -1)] == 1).all()
    assert (keeps_it_left.sides[(longitude > 0) & (latitude < -1)] == -1).all()
