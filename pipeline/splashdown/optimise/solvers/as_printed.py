"""The paper's convex problem as printed (its sections 3 and 4.3), stated in CVXPY.

This is the readable statement of the method and the baseline for speed. States, u = (T/m)·T̂ and
u_N are all variables, in the paper's scaled units. Arrays have a row for each point.
"""

import math
import warnings
from collections import deque
from dataclasses import dataclass

import cvxpy as cp
import numpy as np
from scipy import sparse

from splashdown.model.arrays import Array
from splashdown.model.ascent import Solver
from splashdown.optimise.constraints.limit import FAR
from splashdown.optimise.constraints.table import LIMITS
from splashdown.optimise.planning.boundary import (
    across_track,
    orbit_condition,
    orbit_conditions,
    splashdown_miss,
)
from splashdown.optimise.planning.controls import knot_count, write_links
from splashdown.optimise.planning.convexify import FAILED, Step
from splashdown.optimise.planning.fences import fence_condition, fence_part, stands
from splashdown.optimise.planning.linearise import linearise
from splashdown.optimise.planning.phases import Kind
from splashdown.optimise.planning.plan import (
    ANOMALY,
    KICK,
    NONE,
    PAYLOAD,
    Plan,
    Return,
    Side,
    is_programmed,
)
from splashdown.optimise.planning.radau import basis
from splashdown.optimise.planning.schedule import schedule, takes_payload
from splashdown.optimise.planning.side_conditions import side_condition, side_segment
from splashdown.optimise.solvers.expand import extrapolate_control
from splashdown.optimise.solvers.printed_model import Linearised, limit_gradients, linearised
from splashdown.physics.earth import height, vertical
from splashdown.physics.vectors import ZERO, Vector, vector

FILTER = (6 / 11, 3 / 11, 2 / 11)
"""α₁, α₂ and α₃ of Eq. (53)."""
_FILTERED = ("position", "velocity", "control")


class AsPrinted:
    def __init__(self, plan: Plan, settings: Solver):
        self.plan, self.settings = plan, settings
        self._solutions: deque[list[Array]] = deque(maxlen=len(FILTER))

    def step(self, iteration: int) -> Step:
        self._filter(iteration)
        program = Program(self.plan, self.settings)
        if not program.solve():
            return FAILED
        before, step = [values.copy() for values in self._unknowns()], program.accept()
        for values, reference in zip(self._unknowns(), before, strict=True):
            values -= (1 - self.plan.problem.step_fraction) * (values - reference)
        schedule(self.plan)
        return step

    def _unknowns(self) -> list[Array]:
        return [*(self.plan.segments[name] for name in _FILTERED), self.plan.parameters["value"]]

    def _filter(self, iteration: int) -> None:
        """Eq. (53): the reference is a blend of the last three solutions."""
        plan, fields = self.plan, self._unknowns()
        latest = [values.copy() for values in fields]
        if iteration == 0:
            self._solutions.extend([latest] * len(FILTER))
            return
        self._solutions.appendleft(latest)
        for values, *history in zip(fields, *self._solutions, strict=True):
            values[...] = sum(weight * past for weight, past in zip(FILTER, history, strict=True))
        schedule(plan)
        linearise(plan)


@dataclass
class Piece:
    """One segment's reference and variables."""

    reference: Linearised
    x: cp.Variable
    """Position, velocity and mass at each point."""
    u: cp.Variable | None
    duration: cp.Expression | float
    end_time: cp.Expression | float


def _each(blocks: Array, rows: cp.Expression) -> cp.Expression:
    """Row i of the result is blocks[i] @ rows[i]."""
    product = sparse.block_diag(list(blocks), format="csr") @ cp.vec(rows, order="C")
    return cp.reshape(product, blocks.shape[:2], order="C")


class Program:
    """One convex subproblem, about the plan's reference."""

    def __init__(self, plan: Plan, settings: Solver):
        self.plan, self.settings, problem = plan, settings, plan.problem
        self.constraints: list[cp.Constraint] = []
        self.penalties: list[cp.Expression] = []
        self.buffers: list[cp.Expression] = []
        self.change = cp.Variable(len(plan.parameters))
        """The change of each duration and, in a nominal, of the payload and the pitch-over."""
        self.slack = cp.Variable(len(LIMITS), nonneg=True)
        self.pieces: dict[int, Piece] = {}
        self.burnout_direction = cp.Variable(3)

        for index in range(problem.first, len(plan.segments)):
            self.pieces[index] = self._dynamics(index)
            self._link(index)
            if index <= problem.injection:
                self._path_limits(index)
        self._rate_limits()
        self._orbit()
        self._returns()
        self._sides()
        self._trust_region()

    def _dynamics(self, index: int) -> Piece:
        plan, segment = self.plan, self.plan.segments[index]
        ref, nodes = linearised(plan, index), segment.order
        x, q = cp.Variable((nodes + 1, 7)), cp.Variable((nodes, 7))
        stretch = (
            0.0 if segment.parameter == NONE else segment.share * self.change[segment.parameter]
        )

        # Eqs. (32)–(37), written about the reference: c of Eq. (36) is what the differences hide.
        rate = ref.s * ref.f + _each(ref.s * ref.f_by_x, x[:-1] - ref.x[:-1]) + stretch * ref.f + q
        u = None
        if segment.kind == Kind.STEERED:
            u, u_n = cp.Variable((nodes, 3)), cp.Variable(nodes)
            rate += ref.s * (u - ref.u) @ np.eye(3, 7, 3)
            moved = cp.sum(cp.multiply(ref.push_by_x, x[:-1] - ref.x[:-1]), axis=1)
            self.constraints += [cp.SOC(u_n, u, axis=1), u_n == ref.push + moved]  # Eqs. (29), (48)
            self.penalties.append(-cp.sum(cp.multiply(ref.pull, ref.direction(u, x))))
        elif is_programmed(segment):
            slopes = enumerate(ref.f_by_angle[KICK:], KICK)
            rate += ref.s * cp.sum([self.change[angle] * slope for angle, slope in slopes])
        self.constraints.append(ref.derivative @ x == rate)  # Eq. (52)
        self.penalties.append(self.settings.virtual_weight * cp.norm1(cp.vec(q, "C")))  # Eq. (38)

        first = index == plan.problem.first
        start = (
            segment.start_time / ref.time_unit if first else self.pieces[segment.parent].end_time
        )
        return Piece(ref, x, u, ref.s + stretch, start + ref.s + stretch)

    def _link(self, index: int) -> None:
        problem, segment, piece = self.plan.problem, self.plan.segments[index], self.pieces[index]
        units = piece.reference.units
        if index == problem.first:  # Eq. (6)
            measured = np.r_[problem.position, problem.velocity, problem.mass]
            start: cp.Expression = cp.Constant(measured / units)
        else:  # Eqs. (14) and (15)
            start = self.pieces[segment.parent].x[-1] - segment.dropped_mass / units * np.eye(7)[6]
            start += np.r_[ZERO, segment.kick, 0.0] / units
        if takes_payload(problem, index):
            payload = self.plan.parameters[PAYLOAD].value / units[6] + self.change[PAYLOAD]
            start += payload * np.eye(7)[6]
        if segment.kind == Kind.FALL:  # Eqs. (16)–(20)
            velocity = start[3:6] + segment.impulse / units[3] * self.burnout_direction
            start = cp.hstack([start[:3], velocity, np.array([problem.spent_mass / units[6]])])
        self.constraints.append(piece.x[0] == start)

    def _path_limits(self, index: int) -> None:
        """Eqs. (45)–(47) and (60), for each limit at every point where it applies."""
        piece = self.pieces[index]
        ref, moved = piece.reference, piece.x - piece.reference.x
        for place, limit in enumerate(LIMITS):
            excess = self.plan.models[index].excess[place, : len(ref.x)]
            applies = np.flatnonzero(excess > FAR)
            if not len(applies):
                continue
            by_state, by_direction = limit_gradients(self.plan, index, place)
            change = cp.sum(cp.multiply(by_state * ref.units, moved), axis=1)
            if limit.on_steering:
                change += cp.sum(cp.multiply(by_direction, self._turn(index)), axis=1)
            # The paper linearises the load itself, and not its logarithm.
            over = (
                cp.multiply(np.exp(excess), 1 + change) - 1
                if limit.logarithmic
                else excess + change
            )
            self.constraints.append(over[applies] <= self.slack[place])

    def _turn(self, index: int) -> cp.Expression:
        """The change of the thrust direction at each point where the optimiser chooses it."""
        piece = self.pieces[index]
        assert piece.u is not None
        points = len(piece.reference.x)
        nodes = piece.reference.direction(piece.u, piece.x)
        reference = self.plan.segments[index].control[:, :points].T
        return cp.vstack([nodes, self.burnout_direction[None]]) - reference

    def _rate_limits(self) -> None:
        """The small control rate of phase 3, and beyond the paper each stage's own."""
        plan, problem, knots, links = self.plan, self.plan.problem, [], []
        write_links(plan)
        for index in range(problem.first, problem.injection + 1):
            piece, count = self.pieces[index], knot_count(plan, index)
            if piece.u is not None:
                nodes = piece.reference.direction(piece.u, piece.x)
                knots.append(cp.vstack([nodes, self.burnout_direction[None]])[:count])
                links += plan.models[index].link[:count].tolist()
                if index == problem.burnout and problem.extrapolated:
                    end = plan.rules[count - 1].extrapolation[: count - 1] @ nodes
                    self.constraints.append(self.burnout_direction == end)
        self.constraints.append(cp.norm(self.burnout_direction) <= 1)
        if len(linked := np.flatnonzero(np.isfinite(links))):
            turns = cp.diff(cp.vstack([problem.anchor[None], *knots]), axis=0)
            self.constraints.append(cp.SOC(np.array(links)[linked], turns[linked], axis=1))

    def _orbit(self) -> None:
        target, end = self.plan.problem.target, self.pieces[self.plan.problem.injection]
        r, v = end.x[-1, :3], end.x[-1, 3:6]
        r0, v0 = end.reference.x[-1, :3], end.reference.x[-1, 3:6]
        if target.eccentricity > 0 or not math.isnan(target.node):  # beyond the paper
            at = vector(r0), vector(v0), self.plan.parameters[ANOMALY].value
            for index in range(orbit_conditions(target)):
                value, by_r, by_v, by_anomaly = orbit_condition(target, index, *at)
                value += by_anomaly * self.change[ANOMALY]
                self.buffers.append(value + np.array(by_r) @ (r - r0) + np.array(by_v) @ (v - v0))
            return
        axis = target.axis
        h_z = v0[1] * (r[0] - r0[0]) - v0[0] * (r[1] - r0[1]) - r0[1] * v[0] + r0[0] * v[1]
        self.buffers += [
            r0 @ r0 + 2 * r0 @ (r - r0) - axis**2,  # Eq. (39)
            v0 @ v0 + 2 * v0 @ (v - v0) - 1 / axis,  # Eq. (40)
            r0 @ v0 + v0 @ (r - r0) + r0 @ (v - v0),  # Eq. (41)
            h_z - math.cos(target.inclination) * math.sqrt(axis),  # Eq. (42)
        ]

    def _returns(self) -> None:
        problem, earth, misses = self.plan.problem, self.plan.world.earth, []
        for index in problem.return_end[: problem.returns]:
            piece, segment = self.pieces[index], self.plan.segments[index]
            end = vector(segment.position[:, segment.order])
            moved = piece.x[-1, :3] - piece.reference.x[-1, :3]
            time, up = segment.start_time + segment.duration, np.array(vertical(earth, end))
            altitude = height(earth, end) / problem.length_unit + up @ moved
            self.buffers.append(2 * altitude)  # Eq. (43), whose r² − R² is twice the altitude
            miss, by_r, by_time = splashdown_miss(self.plan, end, time)
            later = piece.end_time * piece.reference.time_unit - time
            misses.append((miss + by_time * later) / problem.length_unit + np.array(by_r) @ moved)
        # Eq. (13), as an exact penalty: near burnout it can be out of reach.
        if problem.returns and not problem.target.loose:
            self.penalties.append(problem.splashdown_weight * cp.abs(misses[Return.NOMINAL]))
        if problem.seeks_neutral_axis:
            apart = misses[Return.PERTURBED] - misses[Return.NOMINAL]
            self.penalties.append(problem.neutral_weight * cp.abs(apart))
        if problem.seeks_neutral_axis and problem.target.loose:  # beyond the paper
            sides = []
            for index in problem.return_end:
                value, right, by_time = across_track(self.plan, index)
                sides.append(self._at(index, value, right, ZERO, by_time) / problem.length_unit)
            self.penalties.append(problem.buffer_weight * cp.abs(sides[1] - sides[0]))

    def _sides(self) -> None:
        """Beyond the paper: the corridors, a stage that must come down, and the zones."""
        plan = self.plan
        for side in Side:
            if (index := side_segment(plan, side)) != NONE:
                excess = self._at(index, *side_condition(plan, side))
                self.penalties.append(plan.problem.side_weight * cp.pos(excess))
        for fence in plan.fences:
            if stands(plan, fence):
                part = fence_part(plan, fence)
                excess = self._at(fence.segment, *fence_condition(plan, fence), part)
                if fence.by_direction.any():
                    segment = plan.segments[fence.segment]
                    turn = self.burnout_direction - segment.control[:, segment.order]
                    excess += fence.by_direction @ turn
                size = cp.abs(excess) if fence.two_sided else cp.pos(excess)
                self.penalties.append(fence.weight * size)

    def _at(
        self,
        index: int,
        value: float,
        by_r: Vector,
        by_v: Vector,
        by_time: float,
        part: float = 1.0,
    ) -> cp.Expression:
        """A function of the state this far into a segment, to first order."""
        piece, segment = self.pieces[index], self.plan.segments[index]
        time = (piece.end_time - (1 - part) * piece.duration) * piece.reference.time_unit
        later = time - segment.start_time - part * segment.duration
        rule, order = self.plan.rules[segment.order], segment.order
        weights = np.array([basis(rule, order, point, part) for point in range(order + 1)])
        moved = cp.multiply(weights @ (piece.x - piece.reference.x), piece.reference.units)
        return value + np.r_[by_r, by_v] @ moved[:6] + by_time * later

    def _trust_region(self) -> None:
        """Eqs. (50) and (51)."""
        parameters = self.plan.parameters
        delta, unit = cp.Variable(len(parameters), nonneg=True), parameters["unit"]
        radius, value = parameters["radius"], parameters["value"]
        self.constraints += [
            cp.abs(self.change) <= delta,
            self.change >= np.clip(parameters["lower"] - value, -radius, 0.0) / unit,
            self.change <= np.clip(parameters["upper"] - value, 0.0, radius) / unit,
            delta <= radius / unit,
        ]
        for stage in set(parameters["budget"]) - {NONE}:
            self.constraints.append(cp.sum(self.change[parameters["budget"] == stage]) == 0)
        self.penalties.append(parameters["weight"] @ delta)
        if parameters["curvature"].any():  # beyond the paper: a real-time iteration's damping
            self.penalties.append(parameters["curvature"] @ cp.square(self.change) / 2)

    def solve(self) -> bool:
        problem = self.plan.problem
        self.w = cp.Variable(len(self.buffers))
        payload = self.plan.parameters[PAYLOAD].value / problem.mass_unit + self.change[PAYLOAD]
        rest = self.pieces[problem.injection].x[-1, 6] - payload
        if not math.isnan(problem.empty_mass):
            self.constraints.append(rest >= problem.empty_mass / problem.mass_unit)
        cost = (
            -(payload + problem.propellant_worth * rest)  # Eq. (5), where the worth is 1
            + self.settings.virtual_weight * cp.norm1(self.w)  # Eq. (44)
            + problem.limit_weight @ self.slack  # Eq. (61)
            + cp.sum(cp.hstack(self.penalties))
        )
        program = cp.Problem(
            cp.Minimize(cost), [*self.constraints, cp.hstack(self.buffers) == self.w]
        )
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", UserWarning)  # the loop's tests judge the accuracy
                # With Clarabel's default regularisation this problem ends in a numerical error.
                # It would also choose the factorisation that is slower for it.
                program.solve(
                    solver=cp.CLARABEL,
                    static_regularization_constant=1e-7,
                    direct_solve_method="qdldl",
                    max_threads=1,
                )
        except (cp.SolverError, ValueError):
            return False
        return program.status in (cp.OPTIMAL, cp.OPTIMAL_INACCURATE)

    def accept(self) -> Step:
        """Make the solution the plan's."""
        plan, problem, change = self.plan, self.plan.problem, 0.0
        for index, piece in self.pieces.items():
            segment, ref, x = plan.segments[index], piece.reference, np.asarray(piece.x.value)
            change, points = max(change, np.abs(x - ref.x).max()), segment.order + 1
            states = (x * ref.units).T
            segment.position[:, :points], segment.velocity[:, :points] = states[:3], states[3:6]
            if piece.u is not None:
                directions = np.asarray(ref.direction(piece.u, piece.x).value)
                segment.control[:, : points - 1] = directions.T
                extrapolate_control(segment, plan.rules[segment.order])
                if knot_count(plan, index) > segment.order:
                    segment.control[:, segment.order] = self.burnout_direction.value
        free = plan.parameters["radius"] > 0
        plan.parameters["value"] += free * np.asarray(self.change.value) * plan.parameters["unit"]
        slack = np.maximum(np.asarray(self.slack.value), 0)
        problem.limit_slack = np.where([x.logarithmic for x in LIMITS], np.log1p(slack), slack)
        return Step(change, np.abs(np.asarray(self.w.value)).max())
