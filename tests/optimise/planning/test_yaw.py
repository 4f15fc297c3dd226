"""A gravity turn that yaws: its slopes, and its load."""

import math

import numpy as np
import pytest

from splashdown import load_config
from splashdown.optimise.constraints.limit import Point
from splashdown.optimise.constraints.table import LIMITS, Q_ALPHA
from splashdown.optimise.planning.linearise import linearise
from splashdown.optimise.planning.phases import Kind
from splashdown.optimise.planning.plan import FIRST_YAW
from splashdown.optimise.planning.reference import Arc, write_arc
from splashdown.optimise.planning.transcribe import transcribe
from splashdown.optimise.planning.warm_start import nominal_phases
from splashdown.physics.vectors import column


def yawed(solved, limit):
    """The paper's first stage, on its nominal path, with 20° of yaw."""
    scenario, nominal = solved()
    phases = nominal_phases(scenario, nominal)
    plan = transcribe(load_config(f"mission.max_q_alpha_kpa_deg={limit}"), phases, False)
    edges = np.cumsum(np.r_[0, nominal.phase_segments * (nominal.phase_order + 1)])
    for index, phase in enumerate(phases):
        nodes = nominal.node_position, nominal.node_velocity, nominal.node_control
        own = (values[edges[index] : edges[index + 1]] for values in nodes)
        write_arc(plan, index, Arc(*(each.reshape(phase.grid.segments, -1, 3) for each in own)))
    plan.parameters[FIRST_YAW].value = math.radians(20)
    linearise(plan)
    return plan, np.flatnonzero(plan.segments["kind"] == Kind.GRAVITY_TURN)[:2]


@pytest.mark.parametrize("limit", ["null", 300])
def test_the_slopes_match_finite_differences(solved, limit):
    plan, (_, index) = yawed(solved, limit)
    segment, model, node = plan.segments[index], plan.models[index], 4
    by_position, by_velocity = (
        model.by_position[..., node].copy(),
        model.by_velocity[..., node].copy(),
    )
    by_yaw = model.push[node] * model.turn_by_yaw[:, node]

    def slope(field, place, step):
        found = []
        for change in (step, -2 * step):
            field[place] += change
            linearise(plan)
            found.append(model.acceleration[:, node].copy())
        field[place] += step
        return (found[0] - found[1]) / (2 * step)

    for ours, field, step in (
        (by_position, segment.position, 1),
        (by_velocity, segment.velocity, 0.01),
    ):
        numeric = np.transpose([slope(field, (axis, node), step) for axis in range(3)])
        np.testing.assert_allclose(ours, numeric, atol=1e-4 * np.abs(numeric).max())
    np.testing.assert_allclose(by_yaw, slope(plan.parameters["value"], FIRST_YAW, 1e-5), atol=1e-6)


def test_the_load_levels_off_at_the_limit(solved):
    def peak(limit):
        plan, indices = yawed(solved, limit)
        points = [
            Point(
                *(column(each, point) for each in (s.position, s.velocity, s.control)), False, False
            )
            for s in plan.segments[indices]
            for point in range(s.order + 1)
        ]
        return math.degrees(max(LIMITS[Q_ALPHA].value(plan.world.earth, at) for at in points)) / 1e3

    assert 95 < peak(100) <= 100 and peak("null") > 400
