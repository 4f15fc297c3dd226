"""Launchers that are hard in different ways. Their figures are rough, and of no real vehicle."""

import pytest
import yaml
from pyproj import Geod

from splashdown import fly

MACH_DRAG = {"mach": [0, 0.8, 1.1, 2, 5], "coefficient": [0.3, 0.32, 0.6, 0.45, 0.3]}
SLENDER_DRAG = {"mach": [0, 0.8, 1.1, 2.5, 8], "coefficient": [0.35, 0.38, 0.55, 0.4, 0.26]}


def liquid(dry, propellant, thrust, isp, **more):
    masses = {"dry_mass_kg": dry, "propellant_mass_kg": propellant}
    return {"liquid": True, **masses, "thrust_kn": thrust, "isp_s": isp, **more}


def solid(dry, propellant, curve, **more):
    masses = {"dry_mass_kg": dry, "propellant_mass_kg": propellant}
    return {**masses, "time_s": list(curve), "thrust_kn": list(curve.values()), **more}


def fairing(mass, after):
    return [
        {"name": "fairing", "mass_kg": mass, "after_ignition_s": after, "exposes_payload": True}
    ]


def vehicle(rise, pitch, area, drag, *stages, **more):
    program = {"vertical_rise_s": rise, "pitch_over_s": pitch}
    return {**program, "drag": {"area_m2": area, **drag}, "stages": list(stages), **more}


def mission(latitude, longitude, altitude, inclination, **more):
    site = {"site_latitude_deg": latitude, "site_longitude_deg": longitude}
    return {**site, "altitude_km": altitude, "inclination_deg": inclination, **more}


HEAT = {"max_heat_flux_w_m2": 1135}
LAUNCHERS = {
    "weak upper stage": (
        vehicle(
            15, 10, 13, {"coefficient": 0.4},
            liquid(21000, 284000, 4150, 338, exit_area_m2=3.2),
            liquid(2250, 20800, 99, 450, coast_before_s=15, jettisons=fairing(2100, 10)),
            free_steering_after_s=130,
        ),
        mission(28.5, -80.6, 200, 28.5),
    ),
    "steered from the pad": (
        vehicle(
            10, 10, 21.2, MACH_DRAG,
            liquid(22200, 410900, 8226, 311, exit_area_m2=6.13),
            liquid(4300, 108000, 981, 348, coast_before_s=7, jettisons=fairing(1900, 45)),
            spent_drag={"area_m2": 60, "coefficient": 1.0},
        ),
        mission(28.5, -80.58, 200, 28.5, **HEAT),
    ),
    "short restart": (
        vehicle(
            10, 10, 7.07, SLENDER_DRAG,
            liquid(13000, 157700, 3200, 300, exit_area_m2=4),
            liquid(4000, 39300, 450, 350, burns=2, coast_before_s=8, jettisons=fairing(1000, 60)),
        ),
        mission(42.5, 143.44, 500, 43, direction="southward"),
    ),
    "small two-stage": (
        vehicle(
            10, 10, 2.21,
            {"mach": [0, 0.7, 1, 1.5, 2, 5], "coefficient": [0.3, 0.3, 0.65, 0.65, 0.6, 0.3]},
            liquid(1361, 21500, 420, 304, exit_area_m2=0.68),
            liquid(544, 4037, 30.7, 317, coast_before_s=10, jettisons=fairing(140, 10)),
            free_steering_after_s=90,
        ),
        mission(42.506, 143.457, 200, 42.51, direction="southward", site_altitude_m=50),
    ),
    "nearly orbital second stage": (
        vehicle(
            6, 8, 1.13, MACH_DRAG,
            liquid(850, 9700, 224.3, 311, exit_area_m2=0.33),
            liquid(220, 2300, 25.8, 343, coast_before_s=3, jettisons=fairing(50, 40)),
            liquid(30, 30, 0.12, 320, coast_before_s=None),
            spent_drag={"area_m2": 2, "coefficient": 1.0},
        ),
        mission(-39.26, 177.86, 500, "sun_synchronous", direction="southward", **HEAT),
    ),
    "tiny solid": (
        vehicle(
            0.5, 1.5, 0.212, SLENDER_DRAG,
            solid(495, 1506, {0: 219, 10: 137, 30: 68, 31.7: 27, 31.8: 0}),
            solid(97, 324, {0: 45.6, 23.7: 24.6, 24.5: 0}, coast_before_s=148),
            solid(11, 78, {0: 13.7, 25.6: 2.1, 25.7: 0}, coast_before_s=34),
        ),
        mission(
            31.25, 131.08, 180, 31.3,
            apogee_altitude_km=1500, direction="southward", site_altitude_m=276,
        ),
    ),
}  # fmt: skip

STUBBY_DRAG = {"mach": [0, 0.8, 1.1, 1.5, 3, 6], "coefficient": [0.35, 0.4, 0.7, 0.6, 0.4, 0.3]}
POLAR_DRAG = STUBBY_DRAG | {"coefficient": [0.3, 0.35, 0.6, 0.55, 0.4, 0.3]}
STRAP_ON = solid(2000, 12200, {0: 522.4, 60: 522.4}, spent_drag={"area_m2": 8, "coefficient": 1})
RANGE_LAUNCHERS = {
    "polar two-stage": (
        vehicle(
            10, 10, 3.8, POLAR_DRAG,
            liquid(2900, 40000, 740, 300, exit_area_m2=0.9),
            liquid(900, 8500, 80, 335, burns=2, coast_before_s=6, jettisons=fairing(200, 45)),
            free_steering_after_s=110, spent_drag={"area_m2": 20, "coefficient": 1},
        ),
        mission(69.108, 15.589, 500, "sun_synchronous", max_q_alpha_kpa_deg=100, **HEAT),
    ),
    "boosted polar": (
        vehicle(
            5, 8, 11, STUBBY_DRAG,
            solid(30200, 138200, {0: 4300, 108.8: 2400}, exit_area_m2=4),
            liquid(5300, 42000, 800, 293, jettisons=fairing(1150, 55)),
            solid(1100, 7600, {0: 230, 115.7: 150}, coast_before_s=2),
            liquid(920, 2500, 14.6, 308, coast_before_s=None),
            boosters=[
                STRAP_ON | {"count": 4, "jettison_s": 70},
                STRAP_ON | {"count": 2, "ignition_s": 25, "jettison_s": 92},
            ],
            spent_drag={"area_m2": 25, "coefficient": 1},
        ),
        mission(
            13.733, 80.235, 600, "sun_synchronous",
            direction="southward", max_q_alpha_kpa_deg=150, **HEAT,
        ),
    ),
    "boosted core": (
        vehicle(
            6, 10, 31, MACH_DRAG,
            liquid(28600, 450000, 5300, 340, exit_area_m2=5.3),
            liquid(5400, 54000, 212, 454, burns=2, coast_before_s=16, jettisons=fairing(3500, 10)),
            boosters=[
                solid(5180, 47850, {0: 2000, 87.6: 1000}, exit_area_m2=1.7, count=4, jettison_s=110)
            ],
            spent_drag={"area_m2": 120, "coefficient": 1},
        ),
        mission(
            28.583, -80.583, 185, 27,
            apogee_altitude_km=35786, direction="southward", max_q_alpha_kpa_deg=150, **HEAT,
        ),
    ),
}  # fmt: skip
"""Those on which a range's questions are asked."""


def write(name, folder):
    """The arguments that name this launcher's two files."""
    arguments = []
    for group, keys in zip(
        ("vehicle", "mission"), (LAUNCHERS | RANGE_LAUNCHERS)[name], strict=True
    ):
        path = folder / f"{name.replace(' ', '_')}_{group}.yaml"
        path.write_text(yaml.safe_dump(keys))
        arguments.append(f"{group}={path}")
    return arguments


def assert_flown_as_planned(scenario, nominal):
    flight = fly(scenario, nominal, 1, 0)
    places = [(x.splashdown_longitude, x.splashdown_latitude) for x in (flight, nominal)]
    assert flight.status == 0
    assert flight.payload_mass == pytest.approx(nominal.payload_mass, rel=0.005)
    assert Geod(ellps="WGS84").inv(*places[0], *places[1], radians=True)[2] < 5e3
    return flight
