"""A slice of `python -m benchmarks.fleet`: random launchers obey the laws of any optimiser."""

import math

import pytest
from benchmarks.launchers import draw
from benchmarks.laws import SOLVES, broken_laws

from splashdown import InfeasibleError, load_config
from splashdown.optimise.nominal.solve import optimise_ascent
from splashdown.optimise.nominal.starts import free_ascents
from tests.optimise.nominal.launchers import assert_flown_as_planned

SEED, OTHER_SEED = 1, 3


def test_no_law_is_broken(tmp_path):
    assert broken_laws(draw(SEED, 5).arguments(tmp_path)) == []


@pytest.mark.parametrize("index", [4, 12])
def test_it_solves(tmp_path, index):
    assert broken_laws(draw(SEED, index).arguments(tmp_path), [SOLVES]) == []


@pytest.mark.parametrize(
    ("index", "algorithm", "downrange"),
    [(36, "flyable", 7437.4), (138, "multi_return", 1380.0)],
    ids=["a solid last stage that could take more", "a target at the edge of the stage's reach"],
)
def test_guidance_keeps_to_its_nominal(solved, tmp_path, index, algorithm, downrange):
    target = "mission.splashdown_latitude_deg=null", f"mission.splashdown_downrange_km={downrange}"
    keys = *draw(SEED, index).arguments(tmp_path), f"algorithm={algorithm}", "noise=none"
    scenario, nominal = solved(*keys, *target)
    assert_flown_as_planned(scenario, nominal)


def other(index, folder, *overrides):
    return load_config(*draw(OTHER_SEED, index).arguments(folder), *overrides)


def test_a_northward_launch_that_drifts_south_stays_in_the_northbound_plane(tmp_path):
    south = optimise_ascent(other(41, tmp_path))
    north = optimise_ascent(other(41, tmp_path, "mission.direction=northward"))
    assert math.degrees(north.launch_bearing) < 75
    assert north.payload_mass == pytest.approx(south.payload_mass, rel=0.01)


def test_a_start_that_jumps_to_the_other_plane_is_brought_back(tmp_path):
    payloads = {a.route: a.payload for a in free_ascents(other(111, tmp_path))}
    assert payloads["burn at the apogee"] == pytest.approx(max(payloads.values()), rel=1e-3)


def test_a_heading_at_the_edge_of_its_direction_is_remarked_on(tmp_path):
    nominal = optimise_ascent(other(277, tmp_path))
    assert math.degrees(nominal.launch_bearing) == pytest.approx(90.1, abs=0.06)
    assert "at the edge of what mission.direction allows" in nominal.remarks


def test_a_limit_that_costs_half_the_payload_is_kept_and_not_called_impossible(tmp_path):
    free = optimise_ascent(other(1, tmp_path))
    held = optimise_ascent(other(1, tmp_path, "mission.max_dynamic_pressure_kpa=26.2"))
    assert held.dynamic_pressure.max() < 1.01 * 26.2e3
    assert 0 < held.payload_mass < 0.7 * free.payload_mass


def test_a_refusal_names_the_limit_that_causes_it(tmp_path):
    with pytest.raises(InfeasibleError, match=r"out of reach within .*q·α"):
        optimise_ascent(
            other(28, tmp_path, "mission.max_q_alpha_kpa_deg=10", "mission.payload_kg=30")
        )
