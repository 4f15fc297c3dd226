"""A guidance problem of the paper's mission as one nonlinear program, for IPOPT through CasADi.

The mesh is the plan's, the derivatives are exact, and the start is the plan's reference. Building
the program is not charged to IPOPT, nor is a table look-up: each node has the air's local fit.
"""

from time import perf_counter

import casadi as ca
import numpy as np

from splashdown.constraints import heat_flux
from splashdown.constraints.table import LIMITS
from splashdown.physics.curves import Curve, look_up
from splashdown.planning.controls import turn_rate
from splashdown.planning.phases import Kind
from splashdown.planning.plan import FIRST_DURATION, NONE, Parameter, Plan, body_in
from splashdown.solvers.condense import chord

HEAT_LIMIT = LIMITS.index(heat_flux.LIMIT)
OPTIONS = {
    "print_time": False,
    "ipopt": {
        "print_level": 0,
        "sb": "yes",
        "tol": 1e-6,
        "max_iter": 200,
        "mu_init": 1e-6,
        "warm_start_init_point": "yes",
        "warm_start_bound_push": 1e-8,
        "warm_start_slack_bound_push": 1e-8,
        "warm_start_mult_bound_push": 1e-8,
    },
}


class Program:
    def __init__(self, plan: Plan):
        self.plan, problem = plan, plan.problem
        self.variables, self.constraints, self.cost = [], [], 0
        self.length, self.speed = problem.length_unit, problem.speed_unit
        self.time = self.length / self.speed
        self.slack = self.variable(np.zeros(1), 0)
        self.cost += problem.limit_weight[HEAT_LIMIT] * self.slack
        self.durations = {
            index: self._duration(plan.parameters[index])
            for index in range(FIRST_DURATION, len(plan.parameters))
        }
        self.ends = {}
        for index in range(problem.first, len(plan.segments)):
            self._segment(index)
        self._targets()

    def variable(self, guess: np.ndarray, lower: float = -np.inf, upper: float = np.inf) -> ca.SX:
        symbol, flat = ca.SX.sym("x", *guess.shape), guess.ravel("F")
        bounds = np.full(flat.size, lower), np.full(flat.size, upper)
        self.variables.append((ca.vec(symbol), flat, *bounds))
        return symbol

    def require(self, value: ca.SX, lower: float = 0.0) -> None:
        """lower ≤ value ≤ 0"""
        self.constraints.append((ca.vec(value), np.full(value.numel(), lower)))

    def penalised(self, weight: float, most: float = np.inf) -> ca.SX:
        sides = self.variable(np.zeros(2), 0, most)
        self.cost += weight * ca.sum1(sides)
        return sides[0] - sides[1]

    def _duration(self, parameter: Parameter) -> ca.SX:
        if parameter.weight and parameter.value > 2 * self.time:  # the long coast
            return parameter.value + self.time * self.penalised(parameter.weight, 0.1)
        return self.time * self.variable(np.array([parameter.value / self.time]), 0)

    def _air(self, curve: Curve, r: ca.SX, reference: np.ndarray) -> ca.SX:
        at = np.linalg.norm(reference) - self.length
        value, slope = look_up(curve, at)
        bend = (look_up(curve, at + 500)[1] - look_up(curve, at - 500)[1]) / 1000
        rise = ca.norm_2(r) - self.length - at
        return ca.exp(value + rise * (slope + bend * 2e3 * ca.tanh(rise / 4e3)))

    def _segment(self, index: int) -> None:
        plan, problem, segment = self.plan, self.plan.problem, self.plan.segments[index]
        order, rule = segment.order, plan.rules[segment.order]
        earth, body = plan.world.earth, body_in(plan.world, segment)
        units = np.repeat([self.length, self.speed], 3)
        x = self.variable(
            np.vstack([segment.position, segment.velocity])[:, : order + 1] / units[:, None]
        )
        start, mass = np.r_[problem.position, problem.velocity] / units, segment.mass[0]
        if index != problem.first:
            start, parent_mass = self.ends[segment.parent]
            mass = mass if segment.kind == Kind.FALL else parent_mass - segment.dropped_mass
        if segment.impulse:
            start = start + ca.vertcat(0, 0, 0, segment.impulse / self.speed * self.burnout)
        self.require(x[:, 0] - start)
        duration, burnt = segment.duration, segment.burnt
        if segment.parameter != NONE:
            duration = segment.share * self.durations[segment.parameter]
            burnt = [segment.flow * duration * part for part in rule.points]
        u = self._controls(index) if segment.kind == Kind.STEERED else ca.SX.zeros(3, order)

        rates = []
        for node in range(order):
            r, v, near = (
                x[:3, node] * self.length,
                x[3:, node] * self.speed,
                segment.position[:, node],
            )
            relative = v - ca.cross(ca.DM([0, 0, earth.spin]), r)
            pressure = 0.5 * self._air(earth.density.mean, r, near) * ca.norm_2(relative)
            force = -pressure * body.area * look_up(body.coefficient, 1.0)[0] * relative
            if segment.kind == Kind.STEERED:
                back = segment.exit_area * self._air(earth.pressure.mean, r, near)
                force += (segment.thrust[node] - back) * u[:, node]
            gravity = -earth.mu * r / ca.norm_2(r) ** 3
            rates.append(ca.vertcat(v, gravity + force / (mass - burnt[node])) / units)
            if segment.exposed:
                flux = pressure * ca.sumsqr(relative) / problem.limit_bound[HEAT_LIMIT]
                self.require(flux - 1 - self.slack, -np.inf)
        self.require(x @ rule.derivative[: order + 1, :order] - duration * ca.horzcat(*rates))
        self.ends[index] = x[:, -1], mass - burnt[order]

    def _controls(self, index: int) -> ca.SX:
        segment, rate = self.plan.segments[index], turn_rate(self.plan, index)
        order, rule = segment.order, self.plan.rules[segment.order]
        knots = u = self.variable(segment.control[:, :order])
        if rate < np.inf:
            self.burnout = u @ rule.extrapolation[:order]
            knots = ca.horzcat(u, self.burnout)
            steps = segment.duration * np.diff(rule.points[: order + 1])
            links = np.array([[chord(rate * step) for step in steps]])
            self.require(ca.sum1(ca.diff(knots, 1, 1) ** 2) / links**2 - 1, -np.inf)
        self.require(ca.sum1(knots**2) - 1, -np.inf)
        return u

    def _targets(self) -> None:
        problem, target = self.plan.problem, self.plan.problem.target
        x, self.final_mass = self.ends[problem.injection]
        r, v, axis = x[:3], x[3:], target.axis
        h_z = ca.cross(r, v)[2] - np.cos(target.inclination) * np.sqrt(axis)
        self.require(ca.vertcat(ca.sumsqr(r) - axis**2, ca.sumsqr(v) - 1 / axis, ca.dot(r, v), h_z))
        self.cost -= self.final_mass / problem.mass_unit
        before = np.sin(target.latitude)
        for index in problem.return_end[: problem.returns]:
            r = self.ends[index][0][:3]
            miss = (r[2] - before) / np.cos(target.latitude)
            self.require(
                ca.vertcat(ca.sumsqr(r) - 1, miss - self.penalised(problem.splashdown_weight))
            )
            before = r[2]


def solve_with_ipopt(plan: Plan, earlier: Plan) -> tuple[float, float, int, bool]:
    """Seconds, final mass, iterations and success.

    `earlier` is the same problem from the state that the last plan expected. Its solution, with the
    multipliers, is the warm start: what IPOPT would have in hand from the cycle before.
    """
    start: dict = {}
    for problem in (earlier, plan):
        program = Program(problem)
        symbols, guess, lower, upper = zip(*program.variables, strict=True)
        values, least = zip(*program.constraints, strict=True)
        x = ca.vertcat(*symbols)
        nlp = {"x": x, "f": program.cost, "g": ca.vertcat(*values)}
        solver = ca.nlpsol("guidance", "ipopt", nlp, OPTIONS)
        bounds = {
            "lbx": np.hstack(lower),
            "ubx": np.hstack(upper),
            "lbg": np.hstack(least),
            "ubg": 0,
        }
        started = perf_counter()
        result = solver(**bounds, **(start or {"x0": np.hstack(guess)}))
        seconds = perf_counter() - started
        start = {"x0": result["x"], "lam_x0": result["lam_x"], "lam_g0": result["lam_g"]}
    mass = float(ca.Function("mass", [x], [program.final_mass])(result["x"]))
    return seconds, mass, solver.stats()["iter_count"], solver.stats()["success"]
