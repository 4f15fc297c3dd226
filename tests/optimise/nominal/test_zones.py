"""Zones steer the ascent. Places are judged here by shapely and pyproj alone."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from pyproj import Geod

from splashdown import InfeasibleError, fly, load_config, solve_nominal

FREE, SINGLE = "mission.splashdown_latitude_deg=null", "algorithm=single_return"
GEOD = Geod(ellps="WGS84")


def place(nominal, name):
    index = nominal.body.index(name)
    return np.degrees([nominal.impact_longitude[index], nominal.impact_latitude[index]])


def km_from(corners, point):
    """From the nearest of the geodesics that join them."""
    ring = zip(corners, np.roll(corners, 1, axis=0), strict=True)
    edge = np.vstack([GEOD.npts(*start, *end, 4000) for start, end in ring])
    return GEOD.inv(*edge.T, *np.broadcast_to(point, edge.shape).T)[2].min() / 1e3


def degrees(text):
    whole, minutes = text[:-1].split("-")
    return (int(whole) + int(minutes) / 60) * (-1 if text[-1] in "SW" else 1)


VV12 = {
    "stage1": (4, "09-01N 052-50W 09-01N 052-45W 08-07N 052-45W 08-07N 052-50W"),
    "stage2": (6, "19-20N 053-39W 19-20N 053-31W 17-39N 053-25W 17-38N 053-33W"),
    "stage3": (20, "81-53N 168-30E 83-50N 128-22W 83-21N 129-46W 81-31N 170-48E"),
}


@pytest.mark.parametrize("name", VV12)
def test_vv12_s_stages_fall_in_its_zones_with_their_margins(solved, name):
    nominal, (margin, text) = solved("mission=vv12")[1], VV12[name]
    corners = np.reshape([degrees(word) for word in text.split()], (4, 2))[:, ::-1]
    point = place(nominal, name)
    azimuths = GEOD.inv(*np.broadcast_to(point, corners.shape).T, *corners.T)[0]
    turns = (np.diff(azimuths, append=azimuths[0]) + 180) % 360 - 180
    assert abs(turns.sum()) == pytest.approx(360)  # its corners go once round it
    assert km_from(corners, point) > margin


def test_vv12_s_second_stage_yaws_at_a_cost(solved):
    nominal = solved("mission=vv12")[1]
    assert nominal.zone_cost > 100
    assert "stage2 yaws" in nominal.remarks and np.degrees(nominal.peak_q_alpha) <= 100e3


def test_guidance_holds_the_chosen_point_against_any_extra_impulse(solved):
    keys = "noise.extra_burn_time_s=1", "noise.extra_impulse_percent=0.4"
    scenario, nominal = solved("mission=vv12", "noise=none", *keys)
    for index in range(3):
        flight = fly(scenario, nominal, 0, index)
        ours = np.degrees([flight.splashdown_longitude, flight.splashdown_latitude])
        assert GEOD.inv(*ours, *place(nominal, "stage3"))[2] < 4e3


def test_a_zone_that_is_kept_anyway_changes_nothing(solved, zones):
    nominal = solved(zones(("allowed", None, shapely.box(-60, 57, -52, 63))))[1]
    assert nominal.payload_mass == pytest.approx(solved()[1].payload_mass, abs=0.01)
    assert abs(nominal.zone_cost) < 0.01 and not nominal.remarks


def test_a_concave_zone_is_entered_where_it_is_cheapest(solved, zones):
    # The free fall ends in the notch. Its sides are nearer than its end, but far dearer.
    horseshoe = shapely.box(-66, 50, -46, 66) - shapely.box(-59, 56, -53, 67)
    keys = zones(("allowed", None, horseshoe)), "mission.zone_margin_km=[111.3,5]"
    nominal, unzoned = solved(FREE, SINGLE, *keys)[1], solved(FREE)[1]
    assert place(nominal, "stage3")[1] == pytest.approx(55, abs=0.01)
    assert "yaws" not in nominal.remarks
    aimed = solved(SINGLE, "mission.splashdown_latitude_deg=55")[1]
    assert nominal.payload_mass == pytest.approx(aimed.payload_mass, abs=0.1)
    assert nominal.zone_cost == pytest.approx(unzoned.payload_mass - nominal.payload_mass)
    assert np.isnan(unzoned.zone_cost)


def test_a_zone_may_hold_the_pole(solved, zones):
    nominal = solved(FREE, SINGLE, zones(("allowed", None, shapely.box(-180, 86, 180, 90))))[1]
    assert place(nominal, "stage3")[1] > 86.009


def test_a_keep_out_zone_is_everyone_s_and_all_debris_keeps_out(solved, zones):
    island = shapely.Point(-53.46, 12.3).buffer(0.15)
    light = "vehicle.stages.stage2.fragments=[{ballistic_coefficient_kg_m2:100,speed_m_s:20}]"
    keys = zones(("keep_out", None, island)), light
    nominal = solved(SINGLE, *keys)[1]
    for corners in np.degrees(np.stack([nominal.debris_longitude, nominal.debris_latitude], -1)):
        debris = shapely.multipoints(corners[np.isfinite(corners[:, 0])]).convex_hull
        assert debris.distance(island) > 1 / 111.4
    assert 0 < nominal.zone_cost < 30


def test_guidance_keeps_the_zone_of_a_body_that_it_drops(solved, zones):
    heavy = "vehicle=heavy_boosted", "mission=gto_tanegashima", "noise=none"
    wanted = place(solved(*heavy)[1], "fairing") - (1.0, 0.8)
    scenario, nominal = solved(
        *heavy, zones(("allowed", "fairing", shapely.Point(wanted).buffer(0.2)))
    )

    def missed(nominal):
        flight = fly(scenario, nominal, 0, 0)
        ours = np.degrees([flight.impact_longitude[0], flight.impact_latitude[0]])
        return GEOD.inv(*ours, *place(nominal, "fairing"))[2]

    assert missed(nominal) < 1e3 < missed(replace(nominal, fence_phase=nominal.fence_phase[:0]))


@pytest.mark.parametrize(
    ("zone", "keys", "words"),
    [
        (
            (None, shapely.box(-60, 65, -52, 70)),
            (),
            r"stage3 falls 55\d.\d km outside allowed None. mission.splashdown_latitude_deg holds",
        ),
        (
            ("stage1", shapely.box(-53, 3.4, -52.9, 3.5)),
            ("mission.zone_margin_km=10",),
            r"stage1 falls .* allowed stage1, .* lack 4.\d km on each side",
        ),
        (("stage1", shapely.box(-55, 20, -50, 25)), (), r"stage1 falls 1,7\d\d.\d km outside"),
    ],
    ids=["beside the target", "too small", "too far"],
)
def test_a_zone_that_cannot_be_met_is_named_with_the_distance(zones, zone, keys, words):
    with pytest.raises(InfeasibleError, match=words):
        solve_nominal(load_config(SINGLE, zones(("allowed", *zone)), *keys))
