"""The condensed subproblem as one would pose it for a general cone solver.

`to_conic_form` gives every row its slack variables, so that a solution always exists. Most of them
are zero in every guidance problem, and their high prices cost such a solver iterations.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from splashdown.model.arrays import Array
from splashdown.optimise.solvers.clarabel_backend import ConicForm, accept_solution, to_conic_form
from splashdown.optimise.solvers.subproblem import EQUALITY, RESIDUAL_BY_GAP, Subproblem

COST_SCALE = 100.0
"""Brings the cones' multipliers nearer to 1, where cold starts put them. The gap scales with it."""


@dataclass(frozen=True)
class LeanForm(ConicForm):
    """With fewer slacks, and with the tolerances that a peer must meet."""

    gap: float
    """The tolerance on the duality gap, in the units of this cost."""
    residual: float
    """The tolerance on the residuals."""

    def split(self) -> tuple[sparse.csc_matrix, Array, sparse.csc_matrix, Array]:
        """The equalities' matrix and bound, and then the cones'."""
        at = self.equalities
        return self.matrix[:at], self.bound[:at], self.matrix[at:], self.bound[at:]

    def quadratic(self) -> sparse.csc_matrix:
        return sparse.csc_matrix(np.diag(self.curvature))

    def pattern(self) -> tuple:
        """Equal for two forms that can share a solver's set-up."""
        matrix = self.matrix
        sizes = self.equalities, self.linear, self.cones
        return *sizes, matrix.indptr.tobytes(), matrix.indices.tobytes(), self.curvature.tobytes()


def firm_rows(sub: Subproblem) -> np.ndarray:
    """The equalities that are priced like those which a converged plan must meet, if any."""
    rows = sub.rows[: sub.header.rows]
    two_sided = (rows["limit"] == EQUALITY) & ~rows["one_sided"].astype(bool)
    return two_sided & (rows["weight"] >= min(rows["weight"][rows["buffered"] > 0], default=0.0))


def to_lean_form(sub: Subproblem, firm: np.ndarray) -> LeanForm:
    """With the `firm` rows as plain equalities, and the limits' rows as plain inequalities."""
    form, rows = to_conic_form(sub), sub.rows[: sub.header.rows]
    limits = rows["limit"] != EQUALITY
    equalities, size = int((~limits).sum()), 3 * int(sub.header.knots)
    assert limits[equalities:].all()
    first_slack = size + 2 * int((sub.columns["upper"] > sub.columns["lower"]).sum())
    dropped = first_slack + np.flatnonzero(np.r_[firm | limits, firm[:equalities]])
    columns = np.delete(np.arange(len(form.cost)), dropped)
    kept = np.delete(np.arange(len(form.bound)), len(rows) + dropped - size)
    matrix = form.matrix[:, columns][kept]
    matrix.sort_indices()
    return LeanForm(
        COST_SCALE * form.cost[columns],
        matrix,
        form.bound[kept],
        equalities,
        form.linear + int(limits.sum()) - len(dropped),
        form.cones,
        COST_SCALE * form.curvature[columns],
        COST_SCALE * sub.header.gap_tolerance,
        RESIDUAL_BY_GAP * sub.header.gap_tolerance,
    )


def accept_if_exact(sub: Subproblem, firm: np.ndarray, x: Array, multipliers: Array) -> bool:
    """A penalty and an equality have the same optimum unless the multiplier exceeds the price."""
    rows = sub.rows[: sub.header.rows]
    multipliers = multipliers[: len(rows)] / COST_SCALE
    if (np.abs(multipliers[firm]) > rows["weight"][firm]).any():
        return False
    accept_solution(sub, x, multipliers)
    return True
