"""Step control for the cold start, which may begin very far from its answer.

A subproblem has no curvature but that of the cones. Here each parameter gets a quadratic penalty on
its change, and the directions a proximal pull toward their reference. Both rise when a step
reverses and fall while steps agree, and neither moves a fixed point. Unlike a narrowed trust
region, a penalty never keeps a parameter from a change that the constraints need.
"""

from dataclasses import replace

import numpy as np

from splashdown.model.arrays import Array
from splashdown.model.ascent import Solver
from splashdown.optimise.planning.convexify import Convergence, Step, converge
from splashdown.optimise.planning.plan import KICK, PAYLOAD, Plan
from splashdown.optimise.planning.schedule import final_mass
from splashdown.optimise.solvers.condensed import Condensed, condensed_solver
from splashdown.optimise.solvers.move_limits import (
    AT_EDGE,
    CREEPING,
    FIRST_STIFFNESS,
    GROW,
    LEAST_STIFFNESS,
    MOST_LINK_STIFFNESS,
    MOST_STIFFNESS,
    OSCILLATING,
    REVERSAL,
    SOFTEN,
    STIFFEN,
    TIGHT,
)

ITERATIONS, PATIENCE = 400, 300
"""The most iterations; and those after which a solve stops seeking a gain and only converges."""
ROOM, WIDEST_KICK = 3.0, 0.1
"""A trust region may grow to this many times its first size, and the kick's to these radians."""
SHRINK, NARROWEST = 0.5, 0.03
FLATTEN, STEEPEST_RISE, MOST_CURVATURE = 0.6, 10.0, 1e6
LARGE_DEFECT, SLOW_DECAY = 1e-3, 0.8
"""A step went too far if its defect is above the first, and above the second times the last one."""
FORGET = 0.9
"""A pull that proved too weak is a floor under later ones, which fades by this factor a step."""
WINDOW, FLAT = 10, 1e-5
"""The gain is over once this many steps add less than this part of the final mass."""
COOLING, COLDEST = 1.3, 1e4
COLD_STIFFNESS, COLD_CURVATURE = 0.3, 1e-6
"""Once the gain is over, floors under the pull and the penalties start here and rise each step.
This cooling ends a solve even in a flat optimum, such as a coast before a burn of no length."""


class Damping:
    """Call after each step, as `converge` calls its observer."""

    def __init__(self, solver: Condensed, stiffness: float):
        self._plan, self._sub = solver.plan, solver.sub
        parameters, problem = self._plan.parameters, self._plan.problem
        parameters["curvature"], problem.stiffness, problem.carries_controls = 0.0, stiffness, True
        self._first = parameters["radius"].copy()
        self._widest = ROOM * self._first
        self._widest[KICK] = max(self._widest[KICK], WIDEST_KICK * (self._first[KICK] > 0))
        self._step, self._slope = np.zeros((2, len(parameters)))
        self._turn: Array | None = None
        self._defect, self._cold, self._unstable = np.inf, 0.0, 0.0
        self._merits: list[float] = []

    @property
    def has_cooled(self) -> bool:
        return bool(self._cold)

    def __call__(self, _: Step, defect: float) -> bool:
        knots = self._sub.knots[: self._sub.header.knots]
        turn = knots["solution"] - knots["reference"]
        pull = np.linalg.norm(knots["cost"], axis=1) * (1 + 1 / self._plan.problem.stiffness)
        self._adapt_parameters(float(pull @ np.square(turn).sum(axis=1)))
        self._adapt_pull(turn, defect)
        self._tighten_links(knots["solution"][np.isfinite(knots["link"])])
        self._cool()
        return True

    def _adapt_parameters(self, turning_cost: float) -> None:
        """Raise the penalty of a parameter that reverses. Its first is the secant's at the trust
        region's edge, and elsewhere as much as the step's turn of the directions cost."""
        parameters, columns = self._plan.parameters, self._sub.columns
        rows = self._sub.rows[: self._sub.header.rows]
        step, before = columns["solution"].copy(), self._step
        slope = columns["cost"] + rows["multiplier"] @ rows["by_parameter"][:, : len(step)]
        curvature, radius = parameters["curvature"], parameters["radius"]
        at_edge = np.abs(step * parameters["unit"]) > AT_EDGE * radius
        back = (step * before < 0) & (np.abs(step) > REVERSAL * np.abs(before))
        on = (step * before > 0) & (np.abs(step) > CREEPING * np.abs(before))

        secant = np.abs(slope - self._slope) / np.maximum(np.abs(before), 1e-12)
        first = np.where(at_edge, secant, turning_cost / np.maximum(step**2, 1e-24))
        raised = np.clip(at_edge * secant, STIFFEN * curvature, STEEPEST_RISE * curvature)
        curvature[back] = np.minimum(np.where(curvature > 0, raised, first), MOST_CURVATURE)[back]
        curvature[on] *= FLATTEN
        curvature[PAYLOAD] = 0.0  # the payload follows from the other parameters
        narrowed = np.maximum(SHRINK * radius, NARROWEST * self._first)
        widened = np.minimum(GROW * radius, self._widest)
        radius[at_edge] = np.where(back, narrowed, widened)[at_edge]
        self._step, self._slope = step, slope

    def _adapt_pull(self, turn: Array, defect: float) -> None:
        problem, before = self._plan.problem, self._turn
        agreement = (
            0.0 if before is None else np.vdot(turn, before) / (np.vdot(before, before) + 1e-30)
        )
        if agreement < OSCILLATING or defect > max(LARGE_DEFECT, SLOW_DECAY * self._defect):
            self._unstable = max(self._unstable, min(problem.stiffness, MOST_STIFFNESS))
            problem.stiffness = min(STIFFEN * problem.stiffness, MOST_STIFFNESS)
        elif agreement > CREEPING:
            problem.stiffness = max(SOFTEN * problem.stiffness, LEAST_STIFFNESS, self._unstable)
        self._unstable *= FORGET
        self._turn, self._defect = turn, defect

    def _tighten_links(self, linked: Array) -> None:
        problem = self._plan.problem
        if (np.linalg.norm(linked, axis=1) < 1 - TIGHT).any():
            stiffer = STIFFEN * problem.link_stiffness + FIRST_STIFFNESS
            problem.link_stiffness = min(stiffer, MOST_LINK_STIFFNESS)

    def _cool(self) -> None:
        parameters, problem, merits = self._plan.parameters, self._plan.problem, self._merits
        payload, mass = parameters[PAYLOAD].value, final_mass(self._plan)
        merits.append(payload + problem.propellant_worth * (mass - payload))
        if not self._cold and len(merits) > WINDOW and len(merits) % WINDOW == 0:
            gain = np.median(merits[-WINDOW:]) - np.median(merits[-2 * WINDOW : -WINDOW])
            self._cold = float(abs(gain) < FLAT * mass or len(merits) > PATIENCE)
        if self._cold:
            self._cold = min(COOLING * self._cold, COLDEST)
            problem.stiffness = max(problem.stiffness, COLD_STIFFNESS * self._cold)
            free = np.flatnonzero(self._first[KICK:] > 0) + KICK
            per_radius = parameters["unit"][free] / self._first[free]
            floor = COLD_CURVATURE * self._cold * per_radius**2
            parameters["curvature"][free] = np.maximum(parameters["curvature"][free], floor)


def converge_damped(plan: Plan, settings: Solver, tolerance: float) -> Convergence:
    solver = condensed_solver(plan, settings)
    patient = replace(settings, max_iterations=ITERATIONS, step_tolerance=tolerance)
    return converge(plan, solver, patient, Damping(solver, stiffness=1.0))
