"""Launchers and missions far from the paper's: no false success, and no false refusal."""

import numpy as np
import pytest
from pyproj import Geod

from splashdown import fly
from tests.optimise.nominal import launchers
from tests.optimise.nominal.launchers import assert_flown_as_planned

WEAK, STEERED = "weak upper stage", "steered from the pad"
GTO, TWO = "mission.apogee_altitude_km=35786", "vehicle.stages.1.burns=2"
FREE = "mission.splashdown_latitude_deg=null"
MU, RADIUS = 3.986004418e14, 6378137.0
SPHERE = Geod(a=RADIUS, f=0)


@pytest.fixture(scope="module")
def launch(tmp_path_factory, solved):
    folder = tmp_path_factory.mktemp("launchers")
    return lambda name, *keys: solved("earth=sphere", *launchers.write(name, folder), *keys)


def elements(nominal):
    """Perigee and apogee altitudes in km; inclination, node and argument of perigee in degrees."""
    r, v = nominal.position[-1], nominal.velocity[-1]
    h = np.cross(r, v)
    e = np.cross(v, h) / MU - r / np.linalg.norm(r)
    apsides = h @ h / MU / (1 + np.array([1, -1]) * np.linalg.norm(e))
    line = np.cross([0, 0, 1], h)
    perigee = np.arctan2(np.cross(line, e) @ h / np.linalg.norm(h), line @ e)
    angles = np.arctan2(np.hypot(*h[:2]), h[2]), np.arctan2(line[1], line[0]), perigee
    return *(apsides - RADIUS) / 1e3, *np.degrees(angles) % 360


def bearings(nominal, until):
    """Of the ground track from the pad, in degrees, once it is 5 km away."""
    early = nominal.time <= until
    track = np.degrees([nominal.longitude[early], nominal.latitude[early]])
    pad = np.degrees([[nominal.site_longitude], [nominal.site_latitude]]) + 0 * track
    azimuth, _, distance = SPHERE.inv(*pad, *track)
    return azimuth[distance > 5e3]


def test_a_node_on_the_far_side_is_reached_by_flying_south(solved):
    nominal = solved(FREE, "mission.site_latitude_deg=0", "mission.node_deg=127.23")[1]
    assert elements(nominal)[3] == pytest.approx(127.23, abs=0.02)
    assert abs(nominal.node_error) < 2e-4
    assert nominal.splashdown_latitude < -0.5
    assert "mission.node_deg overrules mission.direction" in nominal.remarks


def test_a_northward_launch_near_due_east_heads_north(launch):
    north = launch(STEERED, "mission.inclination_deg=29")[1]
    south = launch(STEERED, "mission.inclination_deg=29", "mission.direction=southward")[1]
    assert bearings(north, 150).max() < 87 < 93 < bearings(south, 150).min()
    assert north.payload_mass < south.payload_mass


@pytest.mark.parametrize(("low", "high"), [(350, 355), (-20, 20)])
def test_the_launch_azimuths_hold_the_heading_and_the_vehicle_turns_later(solved, low, high):
    free, held = solved(FREE)[1], solved(FREE, f"mission.launch_azimuth_deg=[{low},{high}]")[1]
    headings = np.r_[
        bearings(held, 100)[-1], np.degrees([held.launch_azimuth, held.launch_bearing])
    ]
    assert ((headings - low + 0.06) % 360 <= high - low + 0.12).all()
    assert elements(held)[2] == pytest.approx(90, abs=0.002)
    binds = (low, high) != (-20, 20)
    assert (free.payload_mass - held.payload_mass > 0.5) == binds
    assert held.payload_mass < free.payload_mass + 0.05


def test_a_single_launch_azimuth_fixes_the_bearing(solved):
    nominal = solved(FREE, "mission.launch_azimuth_deg=[5,5]")[1]
    assert bearings(nominal, 100)[-1] == pytest.approx(5, abs=0.1)


def test_a_stage_that_steers_from_the_pad_keeps_to_the_launch_azimuths_too(launch):
    keys = "mission.inclination_deg=70", "mission.launch_azimuth_deg=[35,120]", "noise=none"
    scenario, nominal = launch(STEERED, *keys)
    assert bearings(nominal, nominal.burnout_time).min() > 34.9
    assert elements(nominal)[2] == pytest.approx(70, abs=0.002)
    assert_flown_as_planned(scenario, nominal)


def test_launch_azimuths_on_the_other_side_overrule_the_direction(solved):
    nominal = solved(FREE, "mission.launch_azimuth_deg=[170,200]")[1]
    assert nominal.splashdown_latitude == pytest.approx(-solved(FREE)[1].splashdown_latitude, 1e-3)
    assert nominal.payload_mass == pytest.approx(solved(FREE)[1].payload_mass, abs=0.05)
    assert "mission.launch_azimuth_deg overrules mission.direction" in nominal.remarks


def test_a_slow_lift_off_carries_as_much_toward_the_equator_as_toward_the_pole(launch):
    """The two are nearly mirror images, but on a sphere the vehicle drifts toward the equator."""
    keys = "mission.site_latitude_deg=45", "mission.inclination_deg=55", "vehicle.vertical_rise_s=5"
    north, south = (
        launch(WEAK, *keys, f"mission.direction={way}")[1] for way in ("northward", "southward")
    )
    assert south.payload_mass == pytest.approx(north.payload_mass, rel=0.01)
    assert np.degrees([north.launch_bearing, south.launch_bearing]) == pytest.approx(
        [53, 127], abs=5
    )


def test_the_unit_of_mass_changes_no_answer(launch):
    nominal = launch("tiny solid")[1]
    assert launch("tiny solid", "vehicle.mass_scale_kg=20")[1].payload_mass == nominal.payload_mass


def test_steering_earlier_never_costs_payload(launch):
    """Steering from 90 s on, this launcher carries 6062 ± 6 kg."""
    assert launch("short restart")[1].payload_mass > 6062


def test_a_stage_can_be_held_half_a_world_away(launch):
    name = "nearly orbital second stage"
    held = launch(name, "algorithm=single_return", "mission.splashdown_downrange_km=16647")[1]
    assert held.splashdown_downrange == pytest.approx(16647e3, abs=1e3)
    assert held.payload_mass == pytest.approx(launch(name)[1].payload_mass, rel=1e-3)


def test_a_distance_is_not_reached_the_long_way_round(solved):
    """From this free fall, that way needs the smaller change of speed."""
    nominal = solved(FREE, "mission.inclination_deg=12", "mission.splashdown_downrange_km=6500")[1]
    assert np.ptp(nominal.fall_time) < 1500
    assert nominal.payload_mass == pytest.approx(1926.2, abs=0.2)  # as in splashdown 0.1


def test_the_crossing_near_the_site_is_kept_though_a_later_one_carries_more(solved):
    nominal = solved(
        "algorithm=single_return",
        "mission.direction=southward",
        "mission.site_latitude_deg=-27.28",
        "mission.inclination_deg=32.16",
        "mission.altitude_km=833",
        "mission.splashdown_latitude_deg=-27.5",
    )[1]
    assert np.ptp(nominal.fall_time) < 1500
    assert nominal.payload_mass > 1745.1


def test_a_target_behind_the_pad_is_remarked_on(solved):
    nominal = solved("algorithm=single_return", "mission.splashdown_latitude_deg=-30")[1]
    assert f"only after {np.ptp(nominal.fall_time):.0f} s" in nominal.remarks


@pytest.mark.parametrize("payload", [240, 130])
def test_a_stage_that_would_stay_in_orbit_is_brought_down(launch, payload):
    nominal = launch("nearly orbital second stage", f"mission.payload_kg={payload}")[1]
    burnout = np.flatnonzero(nominal.time <= nominal.burnout_time + 1e-6)[-1]
    r, v = nominal.position[burnout], nominal.velocity[burnout]
    h = np.cross(r, v)
    perigee = h @ h / MU / (1 + np.linalg.norm(np.cross(v, h) / MU - r / np.linalg.norm(r)))
    assert perigee - RADIUS < nominal.spent_perigee_limit + 500 < 61e3
    assert nominal.fall_altitude[-1] == pytest.approx(0, abs=1)
    assert "would stay in orbit" in nominal.remarks


def test_a_lighter_payload_flies_with_propellant_to_spare(launch):
    payload = 6000
    nominal, most = launch(WEAK, f"mission.payload_kg={payload}")[1], launch(WEAK)[1].payload_mass
    assert nominal.payload_mass == payload
    assert nominal.propellant_left == pytest.approx(nominal.mass[-1] - 2250 - payload, abs=0.01)
    assert nominal.propellant_left > 0.5 * (most - payload)
    assert not nominal.remarks


def test_a_still_weaker_upper_stage_flies(launch):
    weaker = launch(WEAK, "vehicle.stages.1.thrust_kn=65")[1]
    assert 7000 < weaker.payload_mass < launch(WEAK)[1].payload_mass


def test_a_second_burn_to_a_transfer_orbit_costs_nothing(launch):
    """With one burn, this launcher carries 5664 kg."""
    nominal = launch(WEAK, GTO, TWO, "mission.argument_of_perigee_deg=180")[1]
    assert nominal.payload_mass >= 5664
    assert elements(nominal)[:3] == pytest.approx((200, 35786, 28.5), rel=2e-3)
    assert elements(nominal)[4] == pytest.approx(180, abs=0.02)
    assert abs(nominal.perigee_error) < 2e-4


def test_a_medium_orbit(launch):
    nominal = launch(WEAK, TWO, "mission.altitude_km=8000")[1]
    assert elements(nominal)[:3] == pytest.approx((8000, 8000, 28.5), rel=2e-4)
    assert 0.2 < nominal.payload_mass / launch(WEAK)[1].payload_mass < 0.6


def test_a_geostationary_orbit_is_reached_through_a_parking_orbit(launch):
    orbit = "mission.altitude_km=35786", "mission.inclination_deg=0"
    nominal = launch(STEERED, "vehicle.stages.1.burns=3", *orbit)[1]
    assert elements(nominal)[:3] == pytest.approx((35786, 35786, 0), rel=2e-4, abs=0.002)
    # From 200 km at 28.5°, the textbook's two impulses take 4.29 km/s.
    ideal = launch(STEERED)[1].final_mass * np.exp(-4290 / (348 * 9.80665))
    assert nominal.final_mass == pytest.approx(ideal, rel=0.06)


def test_an_equatorial_ellipse(launch):
    nominal = launch(STEERED, TWO, GTO, "mission.inclination_deg=0")[1]
    assert elements(nominal)[:3] == pytest.approx((200, 35786, 0), rel=2e-3, abs=0.002)


def test_a_dogleg_below_the_latitude_of_the_pad(solved):
    keys = "mission=east_kourou", "mission.splashdown_downrange_km=null"
    nominal = solved("earth=sphere", *keys, "mission.inclination_deg=5")[1]
    assert nominal.payload_mass == pytest.approx(2181.99, abs=0.2)  # an independent program's


@pytest.mark.parametrize(("name", "downrange"), [(STEERED, 830), ("small two-stage", 990)])
def test_a_target_that_limits_the_payload_leaves_propellant_and_says_so(launch, name, downrange):
    scenario, nominal = launch(name, "noise=none", f"mission.splashdown_downrange_km={downrange}")
    assert "the splash-down target limits the payload" in nominal.remarks
    assert nominal.propellant_left > 0.1 * nominal.payload_mass
    upper = (nominal.time > nominal.burnout_time + 1) & (nominal.thrust > 0)
    assert np.degrees(np.abs(nominal.elevation[upper]).max()) < 60
    flight = assert_flown_as_planned(scenario, nominal)
    assert flight.propellant_margin == pytest.approx(nominal.propellant_left, rel=0.01)


def test_the_payload_falls_evenly_as_the_target_nears_the_edge_of_reach(launch):
    targets = (f"mission.splashdown_downrange_km={km}" for km in (990, 1000, 1010))
    losses = -np.diff([launch("small two-stage", "noise=none", t)[1].payload_mass for t in targets])
    assert losses[0] > 10 and losses[1] == pytest.approx(losses[0], rel=0.1)


@pytest.mark.parametrize(
    ("vehicle", "mission"),
    [
        ("two_stage_liquid", "leo_canaveral"),
        ("heavy_boosted", "gto_tanegashima"),
        ("small_solid", "sso_vandenberg"),
    ],
)
def test_the_shipped_vehicles_fly_their_missions(solved, vehicle, mission):
    keys = f"vehicle={vehicle}", f"mission={mission}"
    scenario, nominal = solved(*keys, "noise=none")
    assert nominal.remarks == ""
    assert_flown_as_planned(scenario, nominal)
    assert fly(*solved(*keys, "noise=low"), 3, 0, None).status == 0


def test_a_solid_last_stage_is_scored_by_the_payload_that_its_burn_could_deliver(solved):
    """By the rocket equation, the tail's extra Δv lets the last stage take that much more."""
    keys = "vehicle=small_solid", "mission=sso_vandenberg", "mission.splashdown_downrange_km=null"
    tail = "noise.extra_burn_time_s=1", "noise.extra_impulse_percent=0.5"
    scenario, nominal = solved(*keys, "noise=none", *tail)
    motor, full = scenario.vehicle.stages[-1].motor, nominal.mass[nominal.thrust > 0]
    lit = nominal.final_mass + motor.propellant_mass
    per_kg = motor.total_impulse / motor.propellant_mass * (1 / nominal.final_mass - 1 / lit)
    for index in range(3):
        flight = fly(scenario, nominal, 5, index, None)
        gained = flight.draw_extra_impulse / full[full > lit + 1].min()
        assert flight.propellant_margin == pytest.approx(gained / per_kg, rel=0.2)
