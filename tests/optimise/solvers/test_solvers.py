"""The three solvers on real guidance problems, and the condensing that two of them share."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from splashdown import fly
from splashdown.gnc.replanner import Replanner
from splashdown.kernels.jit import entry
from splashdown.model.records import Outcome
from splashdown.optimise.planning.boundary import planned_miss
from splashdown.optimise.planning.convexify import converge
from splashdown.optimise.planning.linearise import linearise
from splashdown.optimise.planning.plan import Return, restore, snapshot
from splashdown.optimise.planning.schedule import final_mass
from splashdown.optimise.planning.warm_start import guidance_plan
from splashdown.optimise.solvers import condensed
from splashdown.optimise.solvers.condense import condense
from splashdown.optimise.solvers.condensed import make_solver
from splashdown.optimise.solvers.segment_system import solve_segment


@cache
def recorded_problems(scenario, nominal):
    problems, solve = [], Replanner.solve
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(
            Replanner,
            "solve",
            lambda self, *a: problems.append(snapshot(self.plan)) or solve(self, *a),
        )
        fly(scenario, nominal, 1, 0)
    return problems


def test_the_three_solvers_agree(solved):
    """On an early cycle, which has every phase. `test_throttle.py` compares them on the last."""
    scenario, nominal = solved()
    masses, misses = [], []
    for name in ("structured", "clarabel", "cvxpy"):
        plan, settings = guidance_plan(scenario, nominal), replace(scenario.solver, name=name)
        restore(plan, recorded_problems(scenario, nominal)[2])
        before = final_mass(plan)
        result = converge(plan, make_solver(plan, settings), settings)
        assert result.converged
        assert not result.rescued
        assert abs(final_mass(plan) - before) > 0.05  # so that agreeing takes work
        masses.append(final_mass(plan))
        misses.append(planned_miss(plan, Return.NOMINAL))
    assert np.ptp(masses) < 0.05
    assert np.ptp(misses) < 100


def test_clarabel_finds_the_same_nominal(solved):
    keys = "vehicle=delta_iii", "mission=delta_iii_gto"
    other, ours = solved(*keys, "solver=clarabel")[1], solved(*keys)[1]
    assert other.payload_mass == pytest.approx(ours.payload_mass, abs=0.05)
    assert "as printed" not in other.iteration_stage


def test_clarabel_takes_over_when_the_custom_solver_fails(solved, monkeypatch):
    scenario, nominal = solved()
    expected = fly(scenario, nominal, 1, 0)

    def failing(plan, sub, _):
        condense(plan, sub)
        return False, np.inf, np.inf

    monkeypatch.setattr(condensed, "bound", lambda _, *arguments: lambda: failing(*arguments))
    flight = fly(scenario, nominal, 1, 0)
    assert (flight.step_outcome == Outcome.RESCUED).all()
    assert (flight.status, flight.rescued_steps, flight.fallback_steps) == (0, 110, 0)
    assert flight.payload_mass == pytest.approx(expected.payload_mass, abs=0.05)


@pytest.mark.parametrize("algorithm", ["single_return", "multi_return", "flyable"])
def test_a_cycle_in_mid_burn_takes_two_subproblems(solved, algorithm):
    flight = fly(*solved(f"algorithm={algorithm}"), 1, 0)
    assert flight.step_iterations[:100].mean() < 2.2


def test_tracking_changes_no_answer(solved):
    """Against the interior point alone, on a plan that is linearised whole each time."""
    scenario, nominal = solved()
    for problem in recorded_problems(scenario, nominal)[3::15]:
        ends = []
        for tracking in (True, False):
            plan = guidance_plan(scenario, nominal)
            solver = make_solver(plan, scenario.solver)
            assert converge(plan, solver, scenario.solver).converged  # which leaves old models
            restore(plan, problem)
            plan.problem.tracking = tracking
            assert converge(plan, solver, scenario.solver).converged
            ends.append((final_mass(plan), planned_miss(plan, Return.NOMINAL)))
        assert np.all(np.ptp(ends, axis=0) < (0.01, 20))


def test_rows_predict_what_the_nonlinear_equations_do(solved):
    """Each row is an adjoint. Check it against Newton's method on the collocation equations."""
    plan = guidance_plan(*solved("mission=east_kourou"))
    plan.problem.linear_tolerance, plan.problem.limit_margin = 1e-10, -1.0
    sub, random = condensed.Condensed(plan).sub, np.random.default_rng(0)

    def move(turn, stretch):
        """The rows' values at the reference, and as predicted after the step that is then taken."""
        linearise(plan)
        condense(plan, sub)
        knots, rows = sub.knots[: sub.header.knots], sub.rows[: sub.header.rows]
        matrix = sub.matrix[: len(rows), : 3 * len(knots)]
        here = rows["constant"] + matrix @ knots["reference"].ravel()
        knots["solution"] = knots["reference"] + turn * random.normal(size=(len(knots), 3))
        sub.columns["solution"][3:] = stretch * random.normal(size=len(sub.columns) - 3)
        condensed.finish_step(plan, sub)
        by_parameters = rows["by_parameter"][:, : len(sub.columns)] @ sub.columns["solution"]
        return here, rows["constant"] + matrix @ knots["solution"].ravel() + by_parameters

    move(0, 0)
    before, predicted = move(1e-4, 1e-5)
    for _ in range(4):
        after = move(0, 0)[0]
    assert linearise(plan)[0] < 1e-10
    assert np.abs(after - before).min() > 1e-9
    np.testing.assert_allclose(predicted - before, after - before, rtol=2e-2, atol=2e-9)


@pytest.mark.parametrize("index", [1, 5, 11], ids=["burn", "long coast", "re-entry"])
def test_a_segments_system_matches_a_dense_solve(solved, index):
    plan = guidance_plan(*solved())
    linearise(plan)
    segment, model = plan.segments[index], plan.models[index]
    order, h, rule = segment.order, segment.duration, plan.rules[segment.order]
    coupling = sum(
        np.einsum("abi,ji->aibj", jacobian[..., :order], table[:order, :order]) * h**power
        for jacobian, table, power in (
            (model.by_position, rule.twice, 2),
            (model.by_velocity, rule.once, 1),
        )
    ).reshape(3 * order, -1)
    model.given_forcing[:, :order] = np.random.default_rng(0).normal(size=(3, order))
    compiled_solve(model, rule, order, h, 1e-10, False)
    exact = np.linalg.solve(np.eye(3 * order) - coupling, model.given_forcing[:, :order].ravel())
    np.testing.assert_allclose(model.forcing[:, :order].ravel(), exact, atol=1e-7)


compiled_solve = entry(solve_segment)
