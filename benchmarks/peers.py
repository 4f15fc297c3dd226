"""Outside cone solvers, each with its fastest settings, given the condensed subproblem.

They get this project's compiled linearisation, condensing and warm reference, and its tolerances.
Each sets itself up once for a sparsity pattern, and after that only takes new numbers. Only their
own calls are charged: the Python that packs the matrices could be compiled, and is counted apart.
"""

from collections.abc import Callable
from time import thread_time
from typing import Any

import clarabel
import ecos
import numpy as np
import qoco
from benchmarks.peers_form import LeanForm, accept_if_exact, firm_rows, to_lean_form

from splashdown.model.arrays import Array
from splashdown.optimise.solvers.subproblem import Subproblem

Answer = tuple[bool, Array, Array]
"""Whether it met the tolerances, the solution, and the multipliers of all rows."""


class Peer:
    """Takes the place of `solve_with_clarabel`."""

    def __init__(self) -> None:
        self.packing = 0.0
        """CPU seconds so far outside the solver's own calls."""
        self.set_ups: dict[tuple, Any] = {}

    def __call__(self, sub: Subproblem) -> bool:
        self.packing -= thread_time()
        firm = firm_rows(sub)
        solved = self._attempt(sub, firm) or self._attempt(sub, np.zeros_like(firm))
        self.packing += thread_time()
        return solved

    def _attempt(self, sub: Subproblem, firm: np.ndarray) -> bool:
        solved, x, multipliers = self.solve(to_lean_form(sub, firm))
        return solved and accept_if_exact(sub, firm, x, multipliers)

    def charged(self, function: Callable, *arguments: Any, **keywords: Any) -> Any:
        started = thread_time()
        result = function(*arguments, **keywords)
        self.packing -= thread_time() - started
        return result

    def solve(self, form: LeanForm) -> Answer:
        raise NotImplementedError


class Clarabel(Peer):
    def solve(self, form: LeanForm) -> Answer:
        # It reads lists faster than arrays.
        cost, bound, pattern = form.cost.tolist(), form.bound.tolist(), form.pattern()
        if solver := self.set_ups.get(pattern):
            self.charged(solver.update, q=cost, A=form.matrix.data.tolist(), b=bound)
        else:
            cones = [clarabel.ZeroConeT(form.equalities), clarabel.NonnegativeConeT(form.linear)]
            cones += [clarabel.SecondOrderConeT(4)] * form.cones
            problem = form.quadratic(), cost, form.matrix, bound, cones, self._settings(form)
            solver = self.set_ups[pattern] = self.charged(clarabel.DefaultSolver, *problem)
        result = self.charged(solver.solve)
        return result.status == clarabel.SolverStatus.Solved, np.array(result.x), np.array(result.z)

    @staticmethod
    def _settings(form: LeanForm) -> clarabel.DefaultSettings:
        settings = clarabel.DefaultSettings()
        settings.verbose, settings.max_threads, settings.direct_solve_method = False, 1, "qdldl"
        settings.tol_gap_abs, settings.tol_feas = form.gap, form.residual
        # The problem comes well scaled, and these two reductions would forbid updates.
        settings.iterative_refinement_enable = settings.equilibrate_enable = False
        settings.presolve_enable = settings.chordal_decomposition_enable = False
        return settings


class Ecos(Peer):
    def solve(self, form: LeanForm) -> Answer:
        assert not form.curvature.any(), "ECOS takes no quadratic cost"
        a, b, g, h = form.split()
        cones = {"l": form.linear, "q": [4] * form.cones}
        # With no refinement at all, it stalls short of the tolerances.
        settings = {"abstol": form.gap, "feastol": form.residual, "nitref": 1, "verbose": False}
        result = self.charged(ecos.solve, form.cost, g, h, cones, a, b, **settings)
        if form.pattern() in self.set_ups:  # its C interface could have kept the set-up
            self.packing += result["info"]["timing"]["tsetup"]
        self.set_ups[form.pattern()] = None
        return result["info"]["exitFlag"] == 0, result["x"], np.r_[result["y"], result["z"]]


class Qoco(Peer):
    """Through its extension module, as its Python class copies every matrix several times."""

    SOLVED = 1

    def solve(self, form: LeanForm) -> Answer:
        a, b, g, h = form.split()
        if solver := self.set_ups.get(form.pattern()):
            self.charged(solver.update_matrix_data, None, a.data, g.data)
            self.charged(solver.update_vector_data, form.cost, b, h)
        else:
            solver = self.set_ups[form.pattern()] = self._set_up(form)
        self.charged(solver.solve)
        result = solver.solution
        return result.status == self.SOLVED, np.array(result.x), np.r_[result.y, result.z]

    def _set_up(self, form: LeanForm) -> Any:
        extension, (a, b, g, h) = qoco.QOCO().ext, form.split()
        settings = extension.QOCOSettings()
        extension.set_default_settings(settings)
        # It has one pair of tolerances for the gap and the residuals.
        settings.abstol, settings.reltol = form.gap, np.finfo(float).eps
        settings.verbose, settings.max_ir_iters = False, 0
        sizes, csc = (len(form.cost), len(h), len(b)), extension.CSC
        problem = (
            csc(form.quadratic() if form.curvature.any() else None),
            form.cost,
            csc(a),
            b,
            csc(g),
            h,
        )
        cones = form.linear, form.cones, np.full(form.cones, 4, np.int32)
        return self.charged(extension.QOCOSolver, *sizes, *problem, *cones, settings)


PEERS = {"Clarabel": Clarabel, "ECOS": Ecos, "QOCO": Qoco}
