"""A slice of `python -m benchmarks.fleet`: random launchers obey the laws of any optimiser."""

import math

import pytest
from benchmarks.launchers import draw
from benchmarks.laws import FLIGHT_LAWS, SOLVES, broken_laws

from splashdown import InfeasibleError, load_config
from splashdown.optimise.nominal.effort import Effort
from splashdown.optimise.nominal.search import free_ascents
from splashdown.optimise.nominal.solve import optimise_ascent

SEED, OTHER_SEED = 1, 3


@pytest.mark.parametrize("index", range(3))
def test_no_law_is_broken(tmp_path, index):
    assert broken_laws(draw(SEED, index).arguments(tmp_path)) == []


@pytest.mark.parametrize("index", range(3, 15))
def test_it_solves(tmp_path, index):
    assert broken_laws(draw(SEED, index).arguments(tmp_path), [SOLVES]) == []


NEEDS_FIRM_GUIDANCE = {
    "a solid last stage that could take more": 36,
    "a fall that drifts 5 km": 151,
    "a target at the edge of the first stage's reach": 138,
}


@pytest.mark.parametrize("case", NEEDS_FIRM_GUIDANCE)
def test_guidance_is_made_firm_enough(tmp_path, case):
    launch = draw(SEED, NEEDS_FIRM_GUIDANCE[case])
    assert broken_laws(launch.arguments(tmp_path), FLIGHT_LAWS) == []


def other(index, folder, *overrides):
    return load_config(*draw(OTHER_SEED, index).arguments(folder), *overrides)


def test_a_northward_launch_that_drifts_south_stays_in_the_northbound_plane(tmp_path):
    south = optimise_ascent(other(41, tmp_path))
    north = optimise_ascent(other(41, tmp_path, "mission.direction=northward"))
    assert math.degrees(north.launch_bearing) < 75
    assert north.payload_mass == pytest.approx(south.payload_mass, rel=0.01)


def test_a_start_that_jumps_to_the_other_plane_is_brought_back(tmp_path):
    payloads = {a.route: a.payload for a, _ in free_ascents(other(111, tmp_path), Effort())}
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
    with pytest.raises(InfeasibleError, match=r"out of reach within the limit on .*q·α"):
        optimise_ascent(other(28, tmp_path, "mission.max_q_alpha_kpa_deg=60"))
