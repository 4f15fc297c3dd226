"""The shipped configs, against the published figures, and the conversion to SI."""

import math
import re
from dataclasses import astuple, fields
from pathlib import Path

import pytest
import yaml
from pytest import approx

from splashdown import load_config
from splashdown.config.compose import compose_jobs, overrides_help, restore_job
from splashdown.config.composition.catalogue import Catalogue
from splashdown.config.keys.schema import Config, ImportedConfig
from splashdown.config.keys.validate import declared_keys
from splashdown.model.ascent import Grid, Mesh, Solver
from splashdown.model.dispersions import Algorithm, Noise
from splashdown.model.run import Campaign
from tests.config.edited import composed, with_values

OPTIONS = [
    f"{group}={option}"
    for group in ("vehicle", "mission", "noise", "algorithm", "solver", "atmosphere", "experiment")
    for option in Catalogue().options(group)
]


@pytest.mark.parametrize("choice", OPTIONS)
def test_each_option_is_restored_from_what_a_result_stores(choice, caplog):
    date = ["atmosphere.date=2027-01-15"] * choice.startswith("atmosphere=msis")
    job = compose_jobs([choice, *date])[0]
    # That vehicle has no fairing, and so no use for the default mission's heat-flux limits.
    assert ("no effect" in caplog.text) == (choice == "vehicle=delta_iii")
    restored = restore_job(yaml.safe_load(yaml.safe_dump(job.config)), job.inputs, Path("again"))
    assert restored.scenario == job.scenario
    assert hash(restored.scenario) == hash(job.scenario)
    assert restored.config == job.config


def test_the_defaults_are_the_papers_case_h():
    (job,) = compose_jobs([])
    scenario = job.scenario
    assert job.campaign == Campaign()
    assert scenario.algorithm == Algorithm("multi_return")
    assert scenario.mesh == Mesh()
    assert astuple(scenario.solver) == approx(astuple(Solver()))
    assert scenario.noise == Noise(
        disturbance=1e-3,
        altitude_error=500,
        velocity_error=40,
        extra_burn_time=5,
        extra_impulse=0.005,
    )
    assert scenario.mission.orbit.semi_major_axis == 7078137
    assert scenario.mission.splashdown_latitude == approx(math.pi / 3)


def test_noise_levels():
    assert load_config("noise=none").noise == Noise()
    assert load_config("noise=medium").noise.disturbance == 0.5e-3
    low = load_config("noise=low").noise
    assert (low.disturbance, low.velocity_error) == (0.25e-3, 40)


def test_vega_like_masses_and_events():
    vehicle = load_config().vehicle
    propellant = [stage.motor.propellant_mass for stage in vehicle.stages]
    assert propellant == approx([87898, 23926, 10006, 397.6], rel=1e-13)
    assert [stage.coast_before for stage in vehicle.stages] == [0, 6.6, 37.3, 15.4]
    assert vehicle.stages[2].motor.thrust == approx((299810, 221600))
    assert (vehicle.guided_stage, vehicle.mass_scale) == (2, 10000)


def test_delta_iii_brings_its_earth_and_air():
    scenario = load_config("vehicle=delta_iii", "mission=delta_iii_gto")
    air = scenario.atmosphere
    assert (scenario.earth.mu, scenario.earth.radius) == (3.986012e14, 6378145)
    assert air.altitude[1] / math.log(air.density[0] / air.density[1]) == approx(7200)
    assert [(b.count, b.ignition, b.jettison) for b in scenario.vehicle.boosters] == [
        (6, 0, 75.2),
        (3, 75.2, 150.4),
    ]
    assert scenario.vehicle.mass_scale == approx(104380)


def test_a_chosen_group_or_key_beats_what_the_mission_brings():
    scenario = load_config("mission=delta_iii_gto", "atmosphere=us1976", "earth.spin_rad_s=0")
    assert scenario.atmosphere == load_config().atmosphere
    assert (scenario.earth.spin, scenario.earth.radius) == (0, 6378145)


def test_the_1976_table_is_in_si():
    air = load_config().atmosphere
    assert air.density[air.altitude.index(140e3)] == approx(3.831e-9, rel=1e-3)
    assert air.pressure[0] == 101325


@pytest.mark.parametrize(("altitude", "textbook"), [(600, 97.79), (800, 98.60), (1200, 100.42)])
def test_sun_synchronous_inclination(altitude, textbook):
    mission = load_config(
        f"mission.altitude_km={altitude}", "mission.inclination_deg=sun_synchronous"
    ).mission
    assert math.degrees(mission.orbit.inclination) == approx(textbook, abs=0.01)


def test_an_ellipse_by_its_altitudes():
    orbit = load_config("mission.altitude_km=250", "mission.apogee_altitude_km=35786").mission.orbit
    assert orbit.semi_major_axis * (1 - orbit.eccentricity) == approx(6378137 + 250e3)
    assert orbit.semi_major_axis * (1 + orbit.eccentricity) == approx(6378137 + 35786e3)


def test_scales_reach_boosters_and_leave_the_flow():
    plain = load_config("vehicle=delta_iii").vehicle
    scaled = load_config(
        "vehicle=delta_iii", "vehicle.thrust_scale=1.05", "vehicle.dry_mass_scale=0.9"
    ).vehicle
    for old, new in zip(
        plain.stages + plain.boosters, scaled.stages + scaled.boosters, strict=True
    ):
        assert new.motor.total_impulse == approx(1.05 * old.motor.total_impulse)
        assert new.motor.flow == old.motor.flow
        assert new.dry_mass == approx(0.9 * old.dry_mass)


def test_refinement_multiplies_every_role():
    mesh = load_config("mesh.refinement=10", "mesh.burn.order=12").mesh
    assert (mesh.fall, mesh.burn) == (Grid(10 * Mesh.fall.segments, 20), Grid(10, 12))


def test_flyable_models_j2_when_the_truth_has_it():
    assert not load_config("algorithm=flyable").algorithm.j2
    assert load_config("algorithm=flyable", "noise.j2=true").algorithm.j2
    assert not load_config("algorithm=flyable", "noise=realistic", "algorithm.j2=no").algorithm.j2


UNITS = {"": 1, "_s": 1, "_m": 1, "_m_s": 1, "_w_m2": 1, "_kg": 1, "_kpa": 1e3, "_percent": 0.01}
UNITS |= {"_deg": math.pi / 180, "_deg_s": math.pi / 180, "_per_deg": 180 / math.pi}
UNITS |= {"_m_s2": 1, "_deg_h": math.pi / 180 / 3600}


@pytest.mark.parametrize("section", ["noise", "algorithm", "solver", "mission"])
def test_every_field_of_the_core_has_a_key_in_its_unit(section):
    job = composed("algorithm=flyable")
    set_otherwise = {"name", "law", "orbit", "northward", "splashdown_downrange", "limits", "air"}
    set_otherwise |= {"launch_azimuth", "injection_tolerances"}
    set_otherwise |= {"zones", "zone_margins", "trace_margin"}
    for field in fields(getattr(job.scenario, section)):
        if field.name in set_otherwise:
            continue
        (unit,) = (unit for unit in UNITS if field.name + unit in job.config[section])
        now = job.config[section][field.name + unit]
        value = (not now) if isinstance(now, bool) else 7 if isinstance(now, int) else 0.375
        changed = with_values(job, {f"{section}.{field.name}{unit}": value}).scenario
        assert getattr(getattr(changed, section), field.name) == approx(value * UNITS[unit])


def test_a_further_limit_reaches_the_mission_in_si_units():
    limits = load_config("mission.max_q_alpha_kpa_deg=180").mission.limits
    assert dict(limits) == approx({"q_alpha": 1e3 * math.pi, "staging": math.pi / 90})
    lifted = "mission.max_q_alpha_kpa_deg=null", "mission.max_staging_angle_deg=null"
    assert load_config(*lifted).mission.limits == ()


def test_the_help_and_the_manual_name_every_key():
    manual = (Path(__file__).parents[2] / "docs" / "config.md").read_text(encoding="utf-8")
    help = overrides_help()
    keys = (
        key
        for key, _ in (*declared_keys(Config), *declared_keys(ImportedConfig))
        if not key.startswith("cluster.")
    )
    for name in {key.rpartition(".")[2] for key in keys}:
        assert name in help
        assert re.search(rf"[`.]{name}[`.]", manual), name
