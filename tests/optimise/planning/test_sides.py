"""The corridor, the inequalities at events, and a payload that joins above the guided stage."""

import math
from dataclasses import replace

import numpy as np
import pytest

from splashdown import fly, load_config
from splashdown.optimise.planning.corridor import corridor
from splashdown.optimise.planning.plan import Side
from splashdown.optimise.planning.side_conditions import side_condition, side_segment
from splashdown.optimise.planning.warm_start import guidance_plan


def test_a_corridor_lies_within_the_launch_azimuths_and_holds_its_preferred_one():
    random, paper = np.random.default_rng(0), load_config()
    for _ in range(200):
        low, width = random.uniform(-math.pi, math.pi), random.uniform(0, 6)
        mission = replace(
            paper.mission,
            orbit=replace(paper.mission.orbit, inclination=random.uniform(0, math.pi)),
            northward=bool(random.integers(2)),
            launch_azimuth=(low % math.tau, (low + width) % math.tau),
        )
        preferred, left, right = corridor(replace(paper, mission=mission))
        assert left - 1e-9 <= preferred <= right + 1e-9 <= left + math.pi + 2e-9
        assert (left - low + 1e-9) % math.tau + right - left <= width + 1e-8


@pytest.mark.parametrize("side", [Side.PERIGEE, Side.APOGEE])
def test_a_side_s_slopes_match_finite_differences(solved, side):
    scenario, nominal = solved()
    plan = guidance_plan(scenario, replace(nominal, spent_perigee_limit=0.0))
    plan.problem.side_bound[Side.APOGEE] = scenario.earth.radius
    end = plan.segments[side_segment(plan, side)]
    value, by_position, by_velocity, by_time = side_condition(plan, side)
    assert value < 0

    def slope(field, index, step):
        values = []
        for change in (step, -2 * step):
            field[index] += change
            values.append(side_condition(plan, side)[0])
        field[index] += step
        return (values[0] - values[1]) / (2 * step)

    by_state = [slope(end.position, (axis, end.order), 1.0) for axis in range(3)]
    by_state += [slope(end.velocity, (axis, end.order), 1e-3) for axis in range(3)]
    # A bearing's scale, the distance from the pad, is taken as fixed.
    np.testing.assert_allclose(by_state, [*by_position, *by_velocity], rtol=2e-3, atol=1e-10)
    later = slope(plan.segments["duration"], side_segment(plan, side), 1e-2)
    assert later == pytest.approx(by_time, rel=2e-3, abs=1e-12)


def test_guidance_predicts_what_a_solid_last_stage_then_delivers(solved):
    keys = "vehicle=small_solid", "mission=sso_vandenberg", "noise=none"
    scenario, nominal = solved(*keys, "noise.velocity_error_m_s=40")
    for index in range(3):
        flight = fly(scenario, nominal, 2, index)
        assert abs(flight.propellant_margin) > 0.5
        assert flight.step_payload[0] == pytest.approx(flight.payload_mass, rel=0.01)
        assert flight.step_payload[-1] == pytest.approx(flight.payload_mass, abs=0.2)
