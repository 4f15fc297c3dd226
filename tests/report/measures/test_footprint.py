import numpy as np
import pytest
import shapely

from splashdown.geography.shapes import WORLD
from splashdown.geography.surface import Chart, Surface
from splashdown.report.measures.flights import read_flights
from splashdown.report.measures.footprint import Ellipse, Footprint
from splashdown.report.reading.sources import find_jobs

SPHERE = Surface(6378137.0)
PLACES = {
    "Labrador Sea": ("earth=sphere", (60, -56), 0),
    "eastward": ("earth=ellipsoid", (5, 2), 95),
    "southward": ("earth=ellipsoid", (-40, 100), 190),
    "across 180°": ("earth=ellipsoid", (-17, 179.9), 80),
    "past the north pole": ("earth=ellipsoid", (89.8, 10), 10),
    "on the south pole": ("earth=sphere", (-90, 0), 180),
}


def footprint_in(folder):
    (flights,) = read_flights(find_jobs([folder])[0])
    return flights


@pytest.mark.parametrize(("earth", "place", "heading"), PLACES.values(), ids=PLACES)
def test_misses_and_ellipse_are_the_same_anywhere(
    make_result, scatter, tmp_path, earth, place, heading
):
    misses = scatter(60, sigma=(90e3, 20e3, 1))
    make_result(tmp_path, misses, earth, place=place, heading=heading, samples=2)
    footprint = footprint_in(tmp_path).footprint
    assert footprint.downrange == pytest.approx(misses[:, 0], abs=0.5)
    assert footprint.crossrange == pytest.approx(misses[:, 1], abs=0.5)

    area = footprint.area()
    assert area.is_valid
    assert WORLD.covers(area)
    probes = np.random.default_rng(3).normal(0, (50e3, 200e3), (500, 2))
    reach = footprint.ellipse.reach(probes)
    clear = np.abs(reach - 1) > 0.02
    inside = shapely.intersects_xy(area, *footprint.chart.locate(probes).T)
    assert np.array_equal(inside[clear], reach[clear] < 1)


def test_a_gaussian_ellipse_has_its_axes_and_holds_98_9_percent():
    along, across = np.random.default_rng(4).normal(0, [[50e3], [10e3]], (2, 100_000))
    turn = np.radians(30)
    points = np.outer(along, [np.sin(turn), np.cos(turn)])
    points += np.outer(across, [np.cos(turn), -np.sin(turn)])
    ellipse = Ellipse.fit(points)
    assert ellipse.semi_axes == pytest.approx([150e3, 30e3], rel=0.01)
    assert ellipse.tilt == pytest.approx(30, abs=0.2)
    assert np.mean(ellipse.reach(points) <= 1) == pytest.approx(0.9889, abs=0.001)


@pytest.mark.parametrize("latitudes", [[60.5] * 5, [59, 60, 60.5, 61, 62]], ids=["point", "line"])
def test_a_footprint_without_area_holds_all_its_flights(latitudes):
    footprint = Footprint.of(Chart(SPHERE, 5, 60, 20), np.full(5, 5.0), np.array(latitudes, float))
    assert footprint.containment.estimate == 1
    assert footprint.ellipse.semi_axes[1] < 0.1


def test_a_flight_without_a_splash_down_is_not_contained():
    footprint = Footprint.of(Chart(SPHERE, 0, 0), np.array([0, 1, 0, np.nan]), np.arange(4.0))
    assert (footprint.containment.events, footprint.containment.trials) == (3, 4)


def test_thinning_keeps_the_outliers():
    longitude, latitude = np.random.default_rng(5).normal(0, (0.01, 1), (5000, 2)).T
    longitude[-1], latitude[-2] = 0.1, 9
    shown = Footprint.of(Chart(SPHERE, 0, 0), longitude, latitude).shown(100)
    assert len(shown) == 100
    assert {4998, 4999} <= set(shown)


def scattered(misses):
    return Footprint.of(Chart(SPHERE, 0, 0), *Chart(SPHERE, 0, 0).locate(misses).T)


def test_a_cross_validated_flight_lies_in_the_ellipse_of_the_others():
    footprint = scattered(1e3 * np.random.default_rng(6).standard_t(3, (25, 2)))
    miss = footprint.miss
    reach = [Ellipse.fit(np.delete(miss, row, 0)).reach(miss[[row]])[0] for row in range(25)]
    assert footprint.cross_validated.events == np.sum(np.less_equal(reach, 1))
    assert footprint.cross_validated.events < footprint.containment.events


@pytest.mark.parametrize("flights", [8, 400])
@pytest.mark.parametrize("law", ["normal", "exponential", "laplace"])
def test_an_ellipse_holds_at_least_its_stated_share_95_times_in_100(law, flights):
    draw = getattr(np.random.default_rng(7), law)
    further, held = 1e3 * draw(size=(10_000, 2)), []
    for _ in range(200):
        footprint = scattered(1e3 * draw(size=(flights, 2)))
        held.append(
            np.mean(footprint.ellipse.reach(further) <= 1) >= footprint.cross_validated.lower_bound
        )
    assert np.mean(held) > 0.95 - 2 * np.sqrt(0.95 * 0.05 / 200)
