"""Step control, on the paper's upper stages after a burnout that is far from the nominal one."""

from dataclasses import replace

import numpy as np
import pytest

from splashdown.optimise.planning.convexify import converge
from splashdown.optimise.planning.recede import recede
from splashdown.optimise.planning.schedule import final_mass
from splashdown.optimise.planning.warm_start import upper_plan
from splashdown.optimise.solvers.condensed import condensed_solver
from splashdown.optimise.solvers.step_control import StepControl
from splashdown.physics.vectors import vector


@pytest.fixture
def astray(solved):
    """A solver for a plan that starts about 60 m/s off and has no penalty, and its settings."""
    scenario, nominal = solved()

    def astray(seed):
        plan = upper_plan(scenario, nominal, j2=False)
        start, error = plan.problem, np.random.default_rng(seed).normal(0, 35, 3)
        state = vector(start.position), vector(start.velocity + error)
        recede(plan, 0.0, 1.0, start.time, *state, start.mass)
        plan.parameters["weight"] = 0.0
        settings = replace(scenario.solver, max_iterations=200, step_tolerance=1e-4)
        return condensed_solver(plan, settings), settings

    return astray


@pytest.mark.parametrize("seed", range(3))
def test_it_converges_where_plain_steps_do_not(astray, seed):
    plain, settings = astray(seed)
    assert not converge(plain.plan, plain, settings).converged
    with StepControl(solver := astray(seed)[0]) as control:
        assert converge(solver.plan, solver, settings, control=control).converged


@pytest.mark.parametrize("seed", range(3))
def test_its_first_penalties_do_not_move_the_answer(astray, seed):
    masses = []
    for pull, curvature in (0.02, 0.0), (0.3, 0.03), (1.0, 0.1):
        solver, settings = astray(seed)
        with StepControl(solver, pull, curvature) as control:
            assert converge(solver.plan, solver, settings, control=control).converged
        masses.append(final_mass(solver.plan))
    assert np.ptp(masses) < 0.02


def test_it_leaves_the_plan_s_own_penalties_as_they_were(astray):
    solver, settings = astray(0)
    plan = solver.plan

    def penalties():
        return plan.problem.stiffness, *plan.parameters["curvature"], *plan.segments["pull"]

    before = penalties()
    with StepControl(solver, 1.0, 0.1) as control:
        converge(plan, solver, settings, control=control)
        assert penalties() != before
    assert penalties() == before
