"""Lower stages yaw where that pays, and the trace keeps out of no_overflight zones."""

import re
from dataclasses import replace

import numpy as np
import pytest
import shapely
from pyproj import Geod

from splashdown import InfeasibleError, fly, load_config, solve_nominal
from splashdown.config.compose import compose_jobs
from splashdown.debris.trace import impact_points
from splashdown.geography.gnomonic import to_degrees
from splashdown.physics.world import make_world
from splashdown.store.netcdf import write_nominal
from tests.optimise.nominal.launchers import write
from tests.report.pages import report

GEOD = Geod(ellps="WGS84")
SRI_LANKA = shapely.Polygon([(79.5, 10), (80.83, 10), (82.08, 7.5), (81.67, 5.75), (79.5, 5.75)])
MAINLAND = shapely.Polygon([(80.33, 13.33), (79.92, 12), (79.92, 10.25), (77.67, 8), (77, 13.33)])
FREE = "mission.splashdown_latitude_deg=null"


def trace(nominal):
    return np.degrees(np.c_[nominal.trace_longitude, nominal.trace_latitude])


def km_from(area, points):
    """From the line through these points, on a plane that is true at the area's middle."""

    def flat(places):
        middle = np.broadcast_to(shapely.get_coordinates(area.centroid), places.shape)
        azimuth, _, distance = GEOD.inv(*middle.T, *places.T)
        return np.c_[np.sin(np.radians(azimuth)), np.cos(np.radians(azimuth))] * distance[:, None]

    line = flat(points[np.isfinite(points[:, 0])])
    near = shapely.LineString(line[np.linalg.norm(line, axis=1) < 3e6])
    return shapely.transform(area.segmentize(0.05), flat).distance(near) / 1e3


@pytest.fixture
def polar(solved, tmp_path, zones):
    """Solves a launch past Sri Lanka, and stores it in the folder named for the zones' kind."""

    def solve(kind, *keys, more=()):
        coasts = zones((kind, None, SRI_LANKA), (kind, None, MAINLAND), *more)
        keys = *write("boosted polar", tmp_path), coasts, "mission.zone_margin_km=20", *keys
        (tmp_path / kind).mkdir(exist_ok=True)
        nominal = solved(*keys)[1]
        write_nominal(tmp_path / kind / "nominal.nc", nominal, *compose_jobs(keys))
        return nominal

    return solve


def test_a_keep_out_may_be_overflown_but_a_no_overflight_zone_is_flown_round(polar):
    over, round_it = polar("keep_out"), polar("no_overflight")
    assert km_from(SRI_LANKA, trace(over)) == 0
    assert 20 < km_from(SRI_LANKA, trace(round_it)) < 21 and km_from(MAINLAND, trace(round_it)) > 20
    assert 0 < over.zone_cost < round_it.zone_cost
    assert np.degrees(round_it.peak_q_alpha) <= 1.01 * 150e3


def test_the_first_line_says_when_a_solved_ascent_crosses_a_keep_out(polar, tmp_path):
    nominal = polar("keep_out")
    line = report(tmp_path / "keep_out").splitlines()[0]
    stated = re.search(r"CROSSES .* from ([\d.]+) to ([\d.]+) s", line).groups()
    over = nominal.trace_time[shapely.contains_xy(SRI_LANKA, *trace(nominal).T)]
    assert list(map(float, stated)) == pytest.approx(over[[0, -1]], abs=1)


def test_a_corridor_is_left_by_yaw_and_a_further_zone_only_costs(polar):
    corridor = "mission.launch_azimuth_deg=[135,140]"
    loose = polar("keep_out", corridor)
    tight = polar("keep_out", corridor, more=[("allowed", "stage2", shapely.box(82, -12, 87, -2))])
    assert loose.payload_mass > tight.payload_mass > 1624
    assert tight.zone_cost > loose.zone_cost >= 0
    assert 135 <= np.degrees(loose.launch_bearing) <= 140.06


@pytest.mark.parametrize("offset", [-0.05, 0.05])
def test_an_islet_is_passed_on_its_nearer_side(solved, zones, offset):
    free = solved(FREE)[1]
    under = np.degrees([free.iip_longitude[150], free.iip_latitude[150]])
    islet = shapely.Point(np.add(under, (offset, 0))).buffer(0.15)
    nominal = solved(FREE, zones(("no_overflight", None, islet)))[1]
    points = trace(nominal)
    abeam = points[np.nanargmin(np.linalg.norm(points - under, axis=1))]
    assert np.sign(abeam[0] - under[0]) == -np.sign(offset)
    assert 1 < km_from(islet, points) < 1.4
    assert 0 < nominal.zone_cost == pytest.approx(free.payload_mass - nominal.payload_mass)


def test_guidance_keeps_to_a_dogleg_in_its_own_burn(solved, zones):
    free = solved(FREE)[1]
    islet = shapely.Point(np.degrees([free.iip_longitude[290], free.iip_latitude[290]])).buffer(0.4)
    scenario, nominal = solved(FREE, "noise=none", zones(("no_overflight", None, islet)))

    def clearance(nominal):
        flight = fly(scenario, nominal, 0, 0)
        times = nominal.ignition_time + 0.5 * np.arange(len(flight.position))
        states = np.c_[flight.position, flight.velocity]
        return km_from(
            islet, to_degrees(impact_points(make_world(scenario, False).earth, times, states))
        )

    assert (
        clearance(nominal) > 0.9
        and clearance(replace(nominal, fence_phase=nominal.fence_phase[:0])) == 0
    )


@pytest.mark.parametrize(
    "area",
    [shapely.box(-53, -1, -52, 1), shapely.box(-100, 3, 0, 4)],
    ids=["round the pad", "a wall across the track"],
)
def test_a_zone_that_cannot_be_flown_round_is_refused_by_name(zones, area):
    with pytest.raises(InfeasibleError, match="no_overflight None"):
        solve_nominal(load_config(FREE, zones(("no_overflight", None, area))))


def test_the_shipped_dogleg_clears_both_coasts(solved):
    scenario, nominal = solved("mission=sso_sriharikota")
    assert min(km_from(zone.area, trace(nominal)) for zone in scenario.mission.zones) > 19.9
    assert nominal.zone_cost > 0.05 * nominal.payload_mass
