"""The custom solver's two methods against Clarabel and against plain NumPy."""

from itertools import product

import numpy as np
import pytest
from scipy.linalg import block_diag

from splashdown.kernels.jit import entry
from splashdown.kernels.layout import record, records
from splashdown.optimise.solvers import cones, normal_equations
from splashdown.optimise.solvers.clarabel_backend import solve_with_clarabel
from splashdown.optimise.solvers.condensed import solve_structured
from splashdown.optimise.solvers.iterate import allocate_iterate
from splashdown.optimise.solvers.subproblem import EQUALITY, allocate

solve = entry(solve_structured)
KINDS = [
    "plain",
    "repeated row",
    "empty row",
    "idle knots",
    "out of reach",
    "no rows",
    "anchored",
    "curved",
]


def random_subproblem(seed, kind):
    random = np.random.default_rng(seed)
    knots, count = random.integers(4, 60), 0 if kind == "no rows" else random.integers(3, 18)
    sub = allocate(knots, 6)
    sub.header.knots, sub.header.rows, sub.header.limit_weight[:3] = knots, count, (0.01, 1.0, 3.0)
    size = 10 ** random.uniform(-4, -2, knots)
    sub.knots["cost"] = random.normal(size=(knots, 3)) * size[:, None]
    sub.knots["link"] = np.where(random.random(knots) < 0.3, random.uniform(0.01, 1, knots), np.inf)
    sub.knots["link"][0], sub.header.anchor = 1e-3 if kind == "anchored" else np.inf, (0.6, 0, 0.8)
    sub.columns["cost"], sub.columns["weight"] = random.normal(size=6), random.choice([0, 0.014], 6)
    sub.columns["lower"] = -random.choice([0, 0.01, 0.3], 6)
    sub.columns["upper"] = random.choice([0, 0.01, 0.3], 6)
    rows, matrix = sub.rows[:count], sub.matrix[:count]
    rows["knots"] = random.integers(1, knots + 1, count)
    matrix[:] = random.normal(size=matrix.shape) * size.repeat(3)
    matrix *= np.arange(3 * knots) < 3 * rows["knots"][:, None]
    rows["by_parameter"][:, :6] = random.normal(size=(count, 6)) * (random.random((count, 6)) < 0.4)
    rows["limit"] = np.sort(random.choice([EQUALITY, EQUALITY, 0, 1, 2], count))
    rows["weight"] = (rows["limit"] == EQUALITY) * random.choice([1.7, 30], count)
    rows["constant"] = random.normal(size=count) * (1.0 if kind == "out of reach" else 3e-3)
    if kind == "repeated row":
        rows[1], matrix[1] = rows[0], matrix[0]
    elif kind == "empty row":
        matrix[0], rows["by_parameter"][0], rows["constant"][0] = 0, 0, 0
    elif kind == "curved":
        sub.columns["curvature"] = 10 ** random.uniform(-2, 3, 6)
        rows["one_sided"] = (rows["limit"] == EQUALITY) & (random.random(count) < 0.5)
    elif kind == "idle knots":
        sub.knots["cost"][:3], matrix[:, :9] = 0, 0
    return sub


def judge(sub):
    """The cost and the largest violation, straight from the subproblem's definition."""
    rows, columns, u = sub.rows[: sub.header.rows], sub.columns, sub.knots["solution"]
    p = columns["solution"]
    value = sub.matrix[: len(rows)] @ u.ravel() + rows["by_parameter"][:, :6] @ p + rows["constant"]
    slack = [value[rows["limit"] == limit].max(initial=0) for limit in range(3)]
    cost = (sub.knots["cost"] * u).sum() + columns["cost"] @ p + columns["weight"] @ np.abs(p)
    cost += columns["curvature"] @ p**2 / 2
    value = np.where(rows["one_sided"], np.maximum(value, 0), value)
    turns = np.linalg.norm(np.diff(u, axis=0, prepend=[sub.header.anchor]), axis=1)
    beyond = (
        np.linalg.norm(u, axis=1) - 1,
        turns - sub.knots["link"],
        columns["lower"] - p,
        p - columns["upper"],
    )
    return cost + rows["weight"] @ np.abs(value) + sub.header.limit_weight[:3] @ slack, np.hstack(
        beyond
    ).max()


@pytest.mark.parametrize("kind", KINDS)
def test_agrees_with_clarabel_cold_and_warm(kind):
    for seed in range(15):
        sub = random_subproblem(seed, kind)
        iterate = allocate_iterate(sub)
        for _ in ("cold", "warm"):
            assert solve(iterate, sub, False), seed
            cost, violation = judge(sub)
            assert solve_with_clarabel(sub)
            assert violation < 1e-6, seed
            assert cost == pytest.approx(judge(sub)[0], rel=1e-6, abs=3e-6), seed
            sub.rows["constant"][: sub.header.rows] *= 1.1


@pytest.mark.parametrize("kind", KINDS)
def test_what_the_active_set_accepts_is_the_optimum(kind):
    accepted = {1e-3: 0, 0.1: 0, 3.0: 0}
    for seed, change in product(range(20), accepted):
        sub, random = random_subproblem(seed, kind), np.random.default_rng(seed)
        iterate = allocate_iterate(sub)
        assert solve(iterate, sub, False)
        sub.knots["reference"] = sub.knots["solution"]
        sub.rows["constant"] *= 1 + change * random.normal(size=len(sub.rows))
        sub.knots["cost"] *= 1 + change * random.normal(size=(len(sub.knots), 3))
        iterate.scalars["z_lower"] = np.nan  # which only the interior point writes
        assert solve(iterate, sub, True), seed
        accepted[change] += np.isnan(iterate.scalars["z_lower"]).all()
        cost, violation = judge(sub)
        assert solve_with_clarabel(sub)
        assert violation < 1e-6, seed
        assert cost == pytest.approx(judge(sub)[0], rel=1e-6, abs=3e-6), seed
    # Twin rows that part cannot both be met, which is no small change.
    assert accepted[1e-3] > accepted[3.0] or kind == "repeated row", accepted


@pytest.mark.parametrize("warm", [False, True])
def test_a_nan_is_a_failure_in_all(warm):
    sub = random_subproblem(0, "plain")
    sub.matrix[0, 0], sub.header.warm = np.nan, warm
    assert not solve(allocate_iterate(sub), sub, True)
    assert not solve_with_clarabel(sub)


def inside(random):
    tail = random.normal(size=3)
    return np.linalg.norm(tail) + random.uniform(1e-3, 1), tuple(tail)


@pytest.mark.parametrize("seed", range(10))
def test_cone_algebra(seed):
    random, scaling = np.random.default_rng(seed), record(cones.Scaling)
    s, z, step = inside(random), inside(random), (-1.0, tuple(random.normal(size=3)))
    cones.nesterov_todd(scaling, s, z)
    np.testing.assert_allclose(
        np.hstack(cones.times(scaling, z)), np.hstack(cones.over(scaling, s))
    )
    np.testing.assert_allclose(np.hstack(cones.product(s, cones.quotient(z, s))), np.hstack(z))
    head, tail = cones.blend(1.0, s, 1 / cones.inverse_reach(s, step), step)
    assert head == pytest.approx(np.linalg.norm(tail))


def test_block_tridiagonal_solve_matches_numpy():
    random, blocks = np.random.default_rng(1), records(5, normal_equations.Block)
    roots = random.normal(size=(2, 5, 3, 3))
    own, links = roots @ roots.transpose(0, 1, 3, 2) + np.eye(3)
    blocks["linked"] = [0, 1, 1, 0, 1]
    links *= blocks["linked"][:, None, None]
    difference = np.kron(np.eye(5) - np.eye(5, k=-1), np.eye(3))
    hessian = block_diag(*own) + difference.T @ block_diag(*links) @ difference
    blocks["link"], blocks["hessian"] = links, own + links + np.roll(links, -1, axis=0)
    given, found = random.normal(size=15), np.zeros(15)
    normal_equations.factor_blocks(blocks, 5)
    normal_equations.forward(blocks, 5, given, found)
    normal_equations.backward(blocks, 5, found)
    np.testing.assert_allclose(found, np.linalg.solve(hessian, given))
