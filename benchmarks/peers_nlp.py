"""A guidance problem of the paper's mission, on its sphere, as one nonlinear program in CasADi.

The mesh, the air, the penalties and the trust region are the plan's. Left out are the corridor and
the ground, which are far from binding in this mission.
"""

import casadi as ca
import numpy as np

from splashdown.optimise.constraints import heat_flux
from splashdown.optimise.constraints.table import LIMITS
from splashdown.optimise.planning.controls import turn_rate
from splashdown.optimise.planning.phases import Kind
from splashdown.optimise.planning.plan import (
    FIRST_DURATION,
    NONE,
    Parameter,
    Plan,
    Segment,
    body_in,
)
from splashdown.physics.curves import CELLS, Curve, look_up

HEAT_LIMIT = LIMITS.index(heat_flux.LIMIT)
BEYOND = 50
"""Cells of a table's straight ends that its spline covers. Beyond them it is level."""


def table_of(curve: Curve) -> ca.Function:
    """The whole curve. A fit about the reference would be another atmosphere away from it."""
    heights = curve.start + np.arange(-BEYOND, CELLS + BEYOND) / curve.cells_per_unit
    values = [look_up(curve, height)[0] for height in heights]
    spline, height = ca.interpolant("spline", "bspline", [heights], values), ca.MX.sym("height")
    return ca.Function(
        "table", [height], [spline(ca.fmin(ca.fmax(height, heights[0]), heights[-1]))]
    )


def lengths(vectors: ca.MX) -> ca.MX:
    return ca.sqrt(ca.sum1(vectors**2))


def scaled(factors: ca.MX, vectors: ca.MX) -> ca.MX:
    return ca.repmat(factors, 3, 1) * vectors


class Program:
    """Arrays have a column for each point. The first guess is the plan's reference."""

    def __init__(self, plan: Plan):
        self.plan, problem, earth = plan, plan.problem, plan.world.earth
        self.variables, self.constraints, self.cost = [], [], 0
        self.length, self.speed = problem.length_unit, problem.speed_unit
        self.units = np.repeat([self.length, self.speed], 3)
        self.start = ca.MX.sym("start", 6)
        """The measured position and velocity: the program's parameter."""
        self.log_density, self.log_pressure = map(
            table_of, (earth.density.mean, earth.pressure.mean)
        )
        self.log_slack = self.variable(np.zeros(1), 0)
        self.cost += problem.limit_weight[HEAT_LIMIT] * ca.expm1(self.log_slack)  # Eq. (61)
        self.durations = {
            index: self._duration(plan.parameters[index])
            for index in range(FIRST_DURATION, len(plan.parameters))
        }
        self.ends = {}
        for index in range(problem.first, len(plan.segments)):
            self._segment(index)
        self._orbit()
        self._returns()

    def variable(self, guess: np.ndarray, lower: float = -np.inf, upper: float = np.inf) -> ca.MX:
        symbol = ca.MX.sym("x", guess.size)
        bounds = np.full(guess.size, lower), np.full(guess.size, upper)
        self.variables.append((symbol, guess.ravel("F"), *bounds))
        return ca.reshape(symbol, len(guess), -1)

    def require(self, value: ca.MX, lower: float = 0.0) -> None:
        """lower ≤ value ≤ 0"""
        self.constraints.append((ca.vec(value), np.full(value.numel(), lower)))

    def penalised(self, weight: float, most: float = np.inf) -> ca.MX:
        """A variable whose size has this price."""
        sides = self.variable(np.zeros(2), 0, most)
        self.cost += weight * ca.sum1(sides)
        return sides[0] - sides[1]

    def _duration(self, parameter: Parameter) -> ca.MX:
        """Eqs. (50) and (51), about the duration that the solve starts from."""
        radius = parameter.radius / parameter.unit
        if parameter.weight:
            change = self.penalised(parameter.weight, radius)
        else:
            change = self.variable(np.zeros(1), -radius, radius)
        return parameter.value + parameter.unit * change

    def _segment(self, index: int) -> None:
        segment = self.plan.segments[index]
        order, rule = segment.order, self.plan.rules[segment.order]
        reference = np.vstack([segment.position, segment.velocity])[:, : order + 1]
        x = self.variable(reference / self.units[:, None])
        start, mass = self._link(index)
        self.require(x[:, 0] - start)
        duration, burnt = segment.duration, ca.DM(segment.burnt[: order + 1]).T
        if segment.parameter != NONE:
            duration = segment.share * self.durations[segment.parameter]
            burnt = segment.flow * duration * ca.DM(rule.points[: order + 1]).T
        r, v = x[:3, :] * self.length, x[3:, :] * self.speed
        acceleration = self._acceleration(
            index, r[:, :order], v[:, :order], mass - burnt[:, :order]
        )
        rates = ca.vertcat(v[:, :order] / self.length, acceleration / self.speed)
        self.require(x @ rule.derivative[: order + 1, :order] - duration * rates)  # Eq. (52)
        if segment.exposed:
            points = order + (index == self.plan.problem.injection)  # an end starts the next
            self._heat_flux(r[:, :points], v[:, :points])
        self.ends[index] = x[:, -1], mass - burnt[order]

    def _link(self, index: int) -> tuple[ca.MX, ca.MX]:
        """The state and mass at a segment's start: Eqs. (6) and (14)–(20)."""
        segment = self.plan.segments[index]
        if index == self.plan.problem.first:
            return self.start / self.units, segment.mass[0]
        start, mass = self.ends[segment.parent]
        if segment.impulse:
            start = start + ca.vertcat(0, 0, 0, segment.impulse / self.speed * self.burnout)
        return start, segment.mass[0] if segment.kind == Kind.FALL else mass - segment.dropped_mass

    def _air(self, table: ca.Function, r: ca.MX) -> ca.MX:
        return table.map(r.shape[1])(lengths(r) - self.length)

    def _relative(self, r: ca.MX, v: ca.MX) -> ca.MX:
        return v - ca.skew(ca.DM([0, 0, self.plan.world.earth.spin])) @ r

    def _acceleration(self, index: int, r: ca.MX, v: ca.MX, mass: ca.MX) -> ca.MX:
        """Eq. (3)."""
        world, segment = self.plan.world, self.plan.segments[index]
        body, relative = body_in(world, segment), self._relative(r, v)
        area = body.area * look_up(body.coefficient, 1.0)[0]
        density = ca.exp(self._air(self.log_density, r))
        force = scaled(-0.5 * area * density * lengths(relative), relative)
        if segment.kind == Kind.STEERED:
            force += scaled(self._thrust(segment, r), self._controls(index))
        return scaled(-world.earth.mu / lengths(r) ** 3, r) + scaled(1 / mass, force)

    def _thrust(self, segment: Segment, r: ca.MX) -> ca.MX:
        back = segment.exit_area * ca.exp(self._air(self.log_pressure, r))
        return ca.DM(segment.thrust[: segment.order]).T - back

    def _heat_flux(self, r: ca.MX, v: ca.MX) -> None:
        """Eq. (60), as its logarithm."""
        log_flux = self._air(self.log_density, r) + 3 * ca.log(lengths(self._relative(r, v)))
        log_bound = np.log(2 * self.plan.problem.limit_bound[HEAT_LIMIT])
        self.require(log_flux - log_bound - self.log_slack, -np.inf)

    def _controls(self, index: int) -> ca.MX:
        segment, rate = self.plan.segments[index], turn_rate(self.plan, index)
        order, rule = segment.order, self.plan.rules[segment.order]
        knots = u = self.variable(segment.control[:, :order])
        if segment.linked:
            self.burnout = u @ rule.extrapolation[:order]
            knots = ca.horzcat(u, self.burnout)
            steps = segment.duration * np.diff(rule.points[: order + 1])
            links = 2 * np.sin(rate * steps[None] / 2)
            self.require(ca.sum1(ca.diff(knots, 1, 1) ** 2) / links**2 - 1, -np.inf)
        self.require(ca.sum1(knots**2) - 1, -np.inf)  # Eq. (29)
        return u

    def _orbit(self) -> None:
        """Eqs. (5) and (7)–(10)."""
        problem, target = self.plan.problem, self.plan.problem.target
        x, self.final_mass = self.ends[problem.injection]
        r, v, axis = x[:3], x[3:], target.axis
        h_z = ca.cross(r, v)[2] - np.cos(target.inclination) * np.sqrt(axis)
        self.require(ca.vertcat(ca.sumsqr(r) - axis**2, ca.sumsqr(v) - 1 / axis, ca.dot(r, v), h_z))
        self.cost -= self.final_mass / problem.mass_unit

    def _returns(self) -> None:
        """Eqs. (11)–(13). The perturbed return's miss is taken from the nominal one's end."""
        problem = self.plan.problem
        aim, weights = (
            np.sin(problem.target.latitude),
            (problem.splashdown_weight, problem.neutral_weight),
        )
        for index, weight in zip(problem.return_end[: problem.returns], weights, strict=False):
            r = self.ends[index][0][:3]
            miss = (r[2] - aim) / np.cos(problem.target.latitude)
            self.require(ca.vertcat(ca.sumsqr(r) - 1, miss - self.penalised(weight)))
            aim = r[2]
