"""A subproblem as the sparse cone program that Clarabel and other general solvers take.

    minimise cost·x + ½·curvature·x²  subject to  matrix·x + s = bound,

where s holds `linear` non-negative entries and then `cones` second-order cones of dimension 4.
"""

from dataclasses import dataclass

import clarabel
import numpy as np
from scipy import sparse

from splashdown.model.arrays import Array, Integers
from splashdown.optimise.constraints.table import COUNT as LIMITS
from splashdown.optimise.solvers.subproblem import EQUALITY, Subproblem

_SOLVED = (clarabel.SolverStatus.Solved, clarabel.SolverStatus.AlmostSolved)


@dataclass(frozen=True)
class ConicForm:
    """x holds the knots, the parameters' rises, their falls, and the slacks.

    The first `equalities` entries of s are zero: they are the subproblem's rows.
    """

    cost: Array
    matrix: sparse.csc_matrix
    bound: Array
    equalities: int
    linear: int
    cones: int
    curvature: Array
    """The diagonal of the quadratic cost."""


def to_conic_form(sub: Subproblem) -> ConicForm:
    knots, rows = sub.knots[: sub.header.knots], sub.rows[: sub.header.rows]
    columns = sub.columns[_free(sub)]
    size, identity = 3 * len(knots), np.eye(len(rows))
    by_parameter = rows["by_parameter"][:, _free(sub)]
    equality = rows["limit"] == EQUALITY
    in_limit = rows["limit"][:, None] == np.arange(LIMITS)
    used = in_limit.any(axis=0)
    dense = np.hstack(
        [
            sub.matrix[: len(rows), :size],
            by_parameter,
            -by_parameter,
            identity,
            -identity[:, equality],
            -1.0 * in_limit[:, used],
        ]
    )
    cost = np.concatenate(
        [
            knots["cost"].ravel(),
            columns["weight"] + columns["cost"],
            columns["weight"] - columns["cost"],
            np.where(rows["one_sided"], 0.0, rows["weight"]),
            rows["weight"][equality],
            sub.header.limit_weight[used],
        ]
    )
    scalars, boxed = np.arange(size, len(cost)), np.arange(size, size + 2 * len(columns))
    linear = len(scalars) + len(boxed)
    cone_row, cone_column, cone_value, cone_bound = _cones(sub)
    dense_row, dense_column = np.nonzero(dense)
    row = np.r_[dense_row, len(rows) + np.arange(linear), len(rows) + linear + cone_row]
    column = np.r_[dense_column, scalars, boxed, cone_column]
    signs = np.r_[-np.ones(len(scalars)), np.ones(len(boxed))]
    value = np.r_[dense[dense_row, dense_column], signs, cone_value]
    box = np.r_[np.zeros(len(scalars)), columns["upper"], -columns["lower"]]
    bound = np.r_[-rows["constant"], box, cone_bound]
    matrix = sparse.csc_matrix((value, (row, column)), shape=(len(bound), len(cost)))
    curvature = np.zeros(len(cost))
    curvature[boxed] = np.tile(columns["curvature"], 2)
    return ConicForm(cost, matrix, bound, len(rows), linear, len(cone_bound) // 4, curvature)


def _free(sub: Subproblem) -> Integers:
    return np.flatnonzero(sub.columns["upper"] > sub.columns["lower"])


def _cones(sub: Subproblem) -> tuple[Array, Array, Array, Array]:
    """The balls and then the links: their entries' rows, columns and values, and their bounds."""
    link = sub.knots["link"][: sub.header.knots]
    linked = np.flatnonzero(np.isfinite(link))
    own = np.r_[np.arange(len(link)), linked]
    bound = np.zeros((len(own), 4))
    bound[:, 0] = np.r_[np.ones(len(link)), link[linked]]
    if len(linked) and linked[0] == 0:
        bound[len(link), 1:] = -sub.header.anchor
    cone = np.r_[np.arange(len(own)), len(link) + np.flatnonzero(linked > 0)]
    knot = np.r_[own, linked[linked > 0] - 1]
    sign = np.where(np.arange(len(cone)) < len(own), -1.0, 1.0)
    axes = np.arange(3)
    row, column = 4 * cone[:, None] + 1 + axes, 3 * knot[:, None] + axes
    return row.ravel(), column.ravel(), np.repeat(sign, 3), bound.ravel()


def accept_solution(sub: Subproblem, x: Array, multipliers: Array) -> None:
    size, free = 3 * sub.header.knots, _free(sub)
    sub.knots["solution"][: sub.header.knots] = x[:size].reshape(-1, 3)
    rise, fall = x[size : size + 2 * len(free)].reshape(2, -1)
    sub.columns["solution"] = 0.0
    sub.columns["solution"][free] = rise - fall
    sub.rows["multiplier"][: sub.header.rows] = multipliers[: sub.header.rows]


def solve_with_clarabel(sub: Subproblem) -> bool:
    form = to_conic_form(sub)
    if not (np.isfinite(form.matrix.data).all() and np.isfinite(form.bound).all()):
        return False
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.max_threads = False, 1
    settings.tol_gap_abs = settings.tol_gap_rel = sub.header.gap_tolerance
    cones = [clarabel.ZeroConeT(form.equalities), clarabel.NonnegativeConeT(form.linear)]
    cones += [clarabel.SecondOrderConeT(4)] * form.cones
    quadratic = sparse.diags(form.curvature, format="csc")
    solver = clarabel.DefaultSolver(quadratic, form.cost, form.matrix, form.bound, cones, settings)
    solution = solver.solve()
    if solution.status not in _SOLVED:
        return False
    accept_solution(sub, np.array(solution.x), np.array(solution.z))
    return True
