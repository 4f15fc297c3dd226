"""Every body's fall and its debris, against an integration that shares no code with ours."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from pyproj import Geod

from splashdown import load_config
from splashdown.debris.descent import come_down
from splashdown.geography.gnomonic import Gnomonic, verticals
from splashdown.model.ascent import BreakUp, Fragment
from splashdown.model.bodies import bodies_of
from splashdown.model.trajectory import Separation
from splashdown.physics.vectors import vector
from splashdown.physics.world import make_world
from tests.real_earth import fall_from, geodetic, over_sphere, table_density

HEAVY = "vehicle=heavy_boosted", "mission=gto_tanegashima"
OWN_DRAG = "vehicle.stages.stage1.spent_drag={area_m2:8,coefficient:1}"


def state_at(nominal, time):
    at = np.searchsorted(nominal.time, time - 1e-6)
    assert nominal.time[at] == pytest.approx(time)
    return np.r_[nominal.position[at], nominal.velocity[at]]


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        (
            (OWN_DRAG, "mission.splashdown_latitude_deg=null"),
            {
                "stage1": (102.0, 8417.7 / 8),
                "stage2": (183.6, 2563.8 / 9.079 / 0.381),
                "fairing": (226.3, 535.3 / 22),
                "stage3": (330.9, 1326.5 / 9.079 / 0.381),
            },
        ),
        (
            HEAVY,
            {
                "solid": (90e3 * 280 * 9.80665 / 2050e3, 10000 / 80),
                "fairing": (220.0, 2500 / 110),
                "core": (180e3 * 430 * 9.80665 / 2200e3, 22000 / 80),
            },
        ),
    ],
    ids=["vega_like on the sphere", "heavy_boosted on the ellipsoid"],
)
def test_each_body_falls_where_scipy_has_it(solved, keys, expected):
    scenario, nominal = solved(*keys)
    assert nominal.body == tuple(expected) and len(nominal.orbiting_body) == 1
    for index, (time, ballistic) in enumerate(expected.values()):
        air, sphere = table_density(scenario.atmosphere), not scenario.earth.flattening
        fall = fall_from(time, state_at(nominal, time), 1 / ballistic, air, sphere=sphere)
        latitude, longitude, _ = (over_sphere if sphere else geodetic)(fall.t[-1], fall.y[:3, -1])
        ours = np.degrees([nominal.impact_longitude[index], nominal.impact_latitude[index]])
        assert Geod(ellps="WGS84").inv(*ours, longitude, latitude)[2] < 100
        assert nominal.impact_time[index] == pytest.approx(fall.t[-1], abs=1)

    guided = nominal.body.index(nominal.guided_body)
    assert nominal.impact_latitude[guided] == pytest.approx(nominal.splashdown_latitude, abs=1e-14)


def test_what_is_dropped_in_orbit_is_listed_as_such(solved):
    keys = "vehicle.stages.stage4.jettisons=[{name:cover,mass_kg:50,after_ignition_s:500}]"
    nominal = solved(
        "algorithm=single_return", "vehicle.stages.stage4.burns=1", keys, "mission.altitude_km=300"
    )[1]
    assert nominal.orbiting_body == ("cover", "stage4") and "cover" not in nominal.body
    assert 250e3 < nominal.orbiting_perigee[0] < 300e3
    assert nominal.orbiting_perigee[1] == pytest.approx(300e3, abs=500)


def test_a_body_falls_even_if_that_takes_longer_than_a_low_orbit(paper):
    earth, body = make_world(paper, False).earth, bodies_of(paper.vehicle)[0]
    lofted = Separation(0.0, (6.6e6, 0.0, 0.0), (6e3, 7e3, 0.0))
    assert come_down(earth, body, lofted).times[0] > 6000


def test_bodies_of_one_name_are_told_apart():
    twins = "[{mass_kg:1,after_ignition_s:9},{mass_kg:2,after_ignition_s:3}]"
    vehicle = load_config(f"vehicle.stages.stage2.jettisons={twins}").vehicle
    assert [body.name for body in bodies_of(vehicle)][:4] == [
        "stage1",
        "jettison",
        "jettison (2)",
        "stage2",
    ]


@pytest.mark.parametrize(("name", "height"), [("stage2", 78e3), ("stage1", 200e3)])
def test_the_outline_holds_fragments_thrown_any_way_and_little_else(solved, name, height):
    scenario, nominal = solved()
    body = next(body for body in bodies_of(scenario.vehicle) if body.name == name)
    time = nominal.separation_time[nominal.body.index(name)]
    state, air = state_at(nominal, time), table_density(scenario.atmosphere)
    broken = replace(body, break_up=BreakUp(height, (Fragment(300.0, 60.0),)))
    start = Separation(time, vector(state), vector(state[3:]))
    debris = come_down(make_world(scenario, False).earth, broken, start)

    drag = body.drag.area * body.drag.coefficient[0] / body.mass
    if name == "stage1":  # it never gets so high, and breaks up at the top of its path
        climb = fall_from(time, state, drag, air, sphere=True)
        height = np.linalg.norm(climb.y[:3], axis=0).max() - scenario.earth.radius - 1
    whole, places = fall_from(time, state, drag, air, sphere=True, floor=height), []
    for direction in np.random.default_rng(0).normal(size=(16, 3)):
        thrown = whole.y[:, -1] + np.r_[0, 0, 0, 60 * direction / np.linalg.norm(direction)]
        fall = fall_from(whole.t[-1], thrown, 1 / 300, air, sphere=True)
        places.append(verticals(*np.radians(over_sphere(fall.t[-1], fall.y[:3, -1])[:2])))
        assert debris.times[1:].min() - 10 < fall.t[-1] < debris.times[1:].max() + 10

    plane = Gnomonic.at(debris.places[0])
    ours, theirs = (
        shapely.multipoints(6378e3 * plane.project(np.array(p)))
        for p in (debris.places[1:], places)
    )
    assert ours.convex_hull.buffer(300).contains(theirs)
    assert ours.convex_hull.area < 2.5 * theirs.convex_hull.area
