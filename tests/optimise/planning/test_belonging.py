"""A nominal is flown only in a scenario that has the same ascent."""

import pickle
import re
from dataclasses import replace

import pytest

from splashdown import Guidance, InputError, fly
from tests.config.edited import edited


def on_sphere(*changes):
    return edited(" ".join(["earth=sphere", *changes])).scenario


@pytest.mark.parametrize(
    "change",
    [
        "vehicle.thrust_scale=1.03",
        "vehicle.dry_mass_scale=1.0001",
        "vehicle.drag.area_m2=5",
        "vehicle.stages.3.exit_area_m2=0.5",
        "mission.altitude_km=700.1",
        "mission.site_longitude_deg=-52",
        "mission.splashdown_latitude_deg=61",
        "mission.max_heat_flux_w_m2=800",
        "mission.payload_kg=1000",
        "earth.spin_rad_s=0",
        "algorithm.neutral_axis_dv_m_s=20",
        "algorithm.j2=true",
        "mesh.refinement=2",
    ],
)
def test_the_key_that_differs_is_named(solved, change):
    key = re.escape(change.partition("=")[0])
    with pytest.raises(InputError, match=f"another scenario: {key} was [^;]+$"):
        fly(on_sphere(change), solved()[1], 0, 0)


@pytest.mark.parametrize(
    "choice", ["algorithm=single_return", "mission=sso_kourou", "atmosphere=exponential"]
)
def test_guidance_refuses_it_too_and_after_a_pickle(solved, choice):
    with pytest.raises(InputError, match=f"another scenario: {choice.partition('=')[0]}\\."):
        Guidance(on_sphere(choice), pickle.loads(pickle.dumps(solved()[1])))


def test_a_change_made_in_python_is_named_by_its_group(solved):
    scenario, nominal = solved()
    changed = replace(scenario, mission=replace(scenario.mission, max_heat_flux=800.0))
    with pytest.raises(InputError, match="mission differs"):
        fly(changed, nominal, 0, 0)


def test_one_from_a_file_is_known_by_its_path(solved):
    nominal = replace(solved()[1], solved_for=None)
    assert fly(on_sphere(), nominal, 0, 0).status == 0
    with pytest.raises(InputError, match="another vehicle, mission or algorithm"):
        fly(on_sphere("mission.altitude_km=720"), nominal, 0, 0)


def test_what_leaves_the_ascent_alone_is_flown(solved):
    scenario = on_sphere(
        "noise=low",
        "vehicle.name=mine",
        "mission.bearable_heat_flux_w_m2=1000",
        "mission.injection_tolerance_km=5",
        "vehicle.mass_scale_kg=9000",
        "mesh.min_order=4",
        "algorithm.period_s=2",
        "algorithm.to_orbit=true",
        "solver.max_iterations=30",
    )
    assert fly(scenario, solved()[1], 0, 0).status == 0
