"""Outside cone solvers, given the condensed subproblem.

They get this project's compiled linearisation, condensing and warm reference for nothing, and the
same tolerance. The Python that packs their sparse matrices is charged only where asked.
"""

from time import perf_counter

import ecos
import numpy as np
import qoco

from splashdown.solvers.conic_form import ConicForm, accept_solution, to_conic_form
from splashdown.solvers.subproblem import Subproblem


class Peer:
    """A backend for `Condensed`."""

    def __init__(self, pays_for_packing: bool = False):
        self.uncharged, self.pays_for_packing = 0.0, pays_for_packing

    def __call__(self, sub: Subproblem) -> bool:
        entered = perf_counter()
        form = to_conic_form(sub)
        split = form.equalities
        parts = form.matrix[:split], form.bound[:split], form.matrix[split:], form.bound[split:]
        started = perf_counter()
        solved, x, multipliers = self.solve(form, parts, sub.header.gap_tolerance)
        charged = perf_counter() - started
        if solved:
            accept_solution(sub, np.asarray(x), np.asarray(multipliers))
        if not self.pays_for_packing:
            self.uncharged += perf_counter() - entered - charged
        return solved

    def solve(self, form: ConicForm, parts: tuple, tolerance: float) -> tuple:
        raise NotImplementedError


class Ecos(Peer):
    def solve(self, form: ConicForm, parts: tuple, tolerance: float) -> tuple:
        a, b, g, h = parts
        cones = {"l": form.linear, "q": [4] * form.cones}
        limits = {"abstol": tolerance, "reltol": tolerance, "feastol": 10 * tolerance}
        result = ecos.solve(form.cost, g, h, cones, a, b, verbose=False, **limits)
        return result["info"]["exitFlag"] in (0, 10), result["x"], result["y"]


class Qoco(Peer):
    def solve(self, form: ConicForm, parts: tuple, tolerance: float) -> tuple:
        a, b, g, h = parts
        solver, cones = qoco.QOCO(), (form.linear, form.cones, [4] * form.cones)
        sizes = len(form.cost), len(h), len(b)
        limits = {"abstol": tolerance, "reltol": tolerance}
        solver.setup(*sizes, None, form.cost, a, b, g, h, *cones, verbose=False, **limits)
        result = solver.solve()
        return "SOLVED" in result.status, result.x, result.y
