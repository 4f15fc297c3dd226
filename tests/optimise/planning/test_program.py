"""The programmed steering before guidance starts: its slopes, and its loads."""

import math

import numpy as np
import pytest

from splashdown import load_config
from splashdown.optimise.constraints.limit import Point
from splashdown.optimise.constraints.table import LIMITS, Q_ALPHA, STAGING
from splashdown.optimise.planning.linearise import linearise
from splashdown.optimise.planning.plan import AZIMUTH, FIRST_YAW, KICK
from splashdown.optimise.planning.reference import Arc, segments_of, write_arc
from splashdown.optimise.planning.transcribe import transcribe
from splashdown.optimise.planning.warm_start import nominal_phases
from splashdown.physics.vectors import column

PITCH_OVER, PITCH_BACK, FIRST_TURN, SECOND_TURN = 1, 2, 3, 5


def steered(solved, *keys, kick=0.3):
    """The paper's vehicle on its nominal path, but asked for this kick and much yaw."""
    scenario, nominal = solved("algorithm=flyable")
    phases = nominal_phases(scenario, nominal)
    plan = transcribe(load_config("earth=sphere", "algorithm=flyable", *keys), phases, False)
    edges = np.cumsum(np.r_[0, nominal.phase_segments * (nominal.phase_order + 1)])
    for index, phase in enumerate(phases):
        nodes = nominal.node_position, nominal.node_velocity, nominal.node_control
        own = (values[edges[index] : edges[index + 1]] for values in nodes)
        write_arc(plan, index, Arc(*(each.reshape(phase.grid.segments, -1, 3) for each in own)))
    plan.parameters["value"][KICK : FIRST_YAW + 4] = kick, 0.2, *np.radians([20, 5, -8, 4])
    linearise(plan)
    return plan


@pytest.mark.parametrize("kick", [0.3, 1.1], ids=["a small kick", "one that overflows"])
@pytest.mark.parametrize("phase", [PITCH_OVER, PITCH_BACK, FIRST_TURN, SECOND_TURN])
@pytest.mark.parametrize("limit", ["null", 30])
def test_the_slopes_match_finite_differences(solved, limit, phase, kick):
    plan, node = steered(solved, f"mission.max_q_alpha_kpa_deg={limit}", kick=kick), 6
    index = np.flatnonzero(plan.segments["phase"] == phase)[-1]
    segment, model = plan.segments[index], plan.models[index]
    by_state = model.by_position[..., node].copy(), model.by_velocity[..., node].copy()
    by_angle = model.push[node] * model.turn_by[..., node]

    def slope(field, place, step):
        found = []
        for change in (step, -2 * step):
            field[place] += change
            linearise(plan)
            found.append(model.acceleration[:, node].copy())
        field[place] += step
        return (found[0] - found[1]) / (2 * step)

    for ours, field, step in zip(
        by_state, (segment.position, segment.velocity), (1, 0.01), strict=True
    ):
        numeric = np.transpose([slope(field, (axis, node), step) for axis in range(3)])
        np.testing.assert_allclose(ours, numeric, atol=1e-3 * np.abs(numeric).max() + 1e-9)
    for angle in (KICK, AZIMUTH, *range(FIRST_YAW, FIRST_YAW + 4)):
        numeric = slope(plan.parameters["value"], angle, 1e-5)
        np.testing.assert_allclose(by_angle[angle], numeric, atol=1e-6)


def value(plan, limit, segment, point):
    vectors = (
        column(each, point) for each in (segment.position, segment.velocity, segment.control)
    )
    return math.degrees(LIMITS[limit].value(plan.world.earth, Point(*vectors, False, False, True)))


@pytest.mark.parametrize("phase", [PITCH_OVER, FIRST_TURN])
def test_the_load_levels_off_at_the_limit(solved, phase):
    def peak(limit):
        plan = steered(solved, f"mission.max_q_alpha_kpa_deg={limit}", kick=0.8)
        own = segments_of(plan, phase)
        return (
            max(value(plan, Q_ALPHA, s, point) for s in own for point in range(s.order + 1)) / 1e3
        )

    assert 47 < peak(50) <= 50 and peak("null") > 100


def test_the_yaw_is_gone_when_a_stage_parts_in_the_air(solved):
    def at_staging(limit):
        plan = steered(solved, f"mission.max_staging_angle_deg={limit}")
        last = segments_of(plan, FIRST_TURN)[-1]
        return value(plan, STAGING, last, last.order)

    assert 0.9 < at_staging(1) <= 1 and at_staging("null") > 10
