"""Distances from a zone's edge, and convex pieces of it, anywhere on the globe."""

import numpy as np
import pytest
import shapely

from splashdown.geography.gnomonic import Gnomonic, from_degrees, normalised
from splashdown.geography.ground import Ground, least_clearance
from splashdown.geography.pens import Margin, pen_round, ways_in
from splashdown.geography.shapes import WORLD
from splashdown.geography.surface import WGS_84, Chart
from splashdown.geography.zones import Zone

CENTRES = [(-50, 10), (180, -40), (30, 89.5), (0, -90)]


def star(random, centre, least):
    """Its corners lie from this part of 300 km to all of it from the centre."""
    angle = np.sort(random.uniform(0, 0.5, 12) + np.arange(12)) * np.pi / 6
    outline = 300e3 * random.uniform(least, 1, 12) * [np.cos(angle), np.sin(angle)]
    return Chart(WGS_84, *centre).area(outline.T)


def around(random, centre, count=3000):
    plane = Gnomonic.at(from_degrees(np.array(centre, float)))
    return plane.locate(random.uniform(-0.07, 0.07, (count, 2))), plane


@pytest.mark.parametrize("keep_out", [False, True])
@pytest.mark.parametrize("centre", CENTRES)
def test_a_pen_holds_its_centre_and_only_open_ground(centre, keep_out):
    random = np.random.default_rng(CENTRES.index(centre))
    area = star(random, centre, least=0.3)
    ground, (places, plane) = Ground(WORLD - area if keep_out else area), around(random, centre)
    debris = normalised(places[:1] + np.outer([0, 4e-3], plane.axes[0]))
    margin = Margin(plane.axes[1], 2e-3, 5e-4)
    for start in ways_in(ground, debris, margin):
        walls = pen_round(ground, debris, start, margin).walls
        assert (walls @ start > 0).all()
        assert ground.contains(places[(walls @ places.T > 0).all(axis=0)]).all()


@pytest.mark.parametrize("centre", CENTRES)
def test_a_convex_zone_is_its_own_pen(centre):
    random = np.random.default_rng(1)
    ground, (places, plane) = Ground(star(random, centre, least=1.0)), around(random, centre)
    start = plane.locate(np.array([0.03, 0.01]))
    pen = pen_round(ground, start[None], start, Margin(plane.axes[0], 1e-3, 1e-3))
    inside = ground.contains(places)
    assert (pen.excess(places[inside]).max(axis=1) < 1e-3).mean() > 0.97
    assert pen.room(start[None]) == pytest.approx(300 / 6378 - 1e-3, rel=0.08)


def test_the_cuts_of_a_map_are_no_edges():
    cap, across = (
        Ground(shapely.box(-180, 80, 180, 90)),
        WGS_84.polygon(np.array([(170, -20), (-170, -20), (-170, 20), (170, 20)])),
    )
    places = from_degrees(np.array([(180.0, 89), (0, 90), (0, 75)]))
    assert np.degrees(cap.clearance(places)) == pytest.approx([9, 10, -5], abs=1e-3)
    assert np.degrees(
        Ground(across).clearance(from_degrees(np.array([(180.0, 0)])))
    ) == pytest.approx(10)


def test_an_island_within_an_area_is_a_breach():
    island = Zone("reef", False, None, shapely.Point(0, 0).buffer(0.1).wkb)
    sea = Zone("sea", True, "stage", shapely.box(-3, -3, 3, 3).wkb)
    assert (
        least_clearance([sea], shapely.box(-1, -1, 1, 1)).in_words(6378e3) == "222.6 km inside sea"
    )
    assert (
        least_clearance([sea], shapely.box(0, 0, 4, 1)).in_words(6378e3) == "111.4 km outside sea"
    )
    breach = least_clearance([sea, island], shapely.box(-1, -1, 1, 1))
    assert breach.angle < 0 and breach.zone is island
