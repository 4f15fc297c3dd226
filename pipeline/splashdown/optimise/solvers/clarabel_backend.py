"""The subproblem through Clarabel's own interface."""

import clarabel
import numpy as np
from scipy import sparse

from splashdown.optimise.solvers.conic_form import accept_solution, to_conic_form
from splashdown.optimise.solvers.subproblem import Subproblem

_SOLVED = (clarabel.SolverStatus.Solved, clarabel.SolverStatus.AlmostSolved)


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
