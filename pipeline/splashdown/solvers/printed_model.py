"""A segment's linearisation in the paper's variables and units: Eqs. (23)–(26), (33)–(35)."""

from dataclasses import dataclass

import cvxpy as cp
import numpy as np

from splashdown.jit import Record, entry
from splashdown.physics.dynamics import air_load, log_air_load_gradient, net_thrust
from splashdown.physics.vectors import column, norm, scale, store, unit
from splashdown.planning.phases import Kind
from splashdown.planning.plan import Plan
from splashdown.records import Array
from splashdown.solvers.condense import pull_per_speed


@dataclass(frozen=True)
class Linearised:
    world: Record
    segment: Record
    units: Array
    """Of the seven states."""
    time_unit: float
    s: float
    derivative: Array
    x: Array
    u: Array
    f: Array
    f_by_x: Array
    f_by_kick: Array
    f_by_azimuth: Array
    push: Array
    """T/m, and then its gradient."""
    push_by_x: Array
    pull: Array
    """What `stiffness` pays for thrust along the reference. It is zero in the paper."""

    def direction(self, u: cp.Expression, x: cp.Expression) -> cp.Expression:
        """T̂ = u/u_N, to first order."""
        grown = cp.sum(cp.multiply(self.push_by_x, x[:-1] - self.x[:-1]), axis=1, keepdims=True)
        push = np.maximum(self.push[:, None], 1e-9)
        return cp.multiply(u - cp.multiply(self.u / push, grown), 1 / push)

    def air_load(self, power: float) -> tuple[Array, Array]:
        """At each point, with its gradient."""
        table = np.zeros((len(self.x), 8))
        write_air_loads(self.world, self.segment, power, table)
        return table[:, 7], table[:, :7] * self.units


@entry
def write_air_loads(world: Record, segment: Record, power: float, table: Array) -> None:
    for point in range(segment.order + 1):
        r, v = column(segment.position, point), column(segment.velocity, point)
        table[point, 7] = load = air_load(world, r, v, power)
        by_r, by_v = log_air_load_gradient(world, r, v, power)
        store(table[point], scale(load, by_r))
        store(table[point, 3:], scale(load, by_v))


@entry
def write_push_gradient(world: Record, segment: Record, table: Array) -> None:
    """The coefficients of Eq. (48)."""
    for node in range(segment.order):
        r, mass = column(segment.position, node), segment.mass[node]
        vacuum = segment.thrust[node] * segment.pace
        thrust, slope = net_thrust(world, norm(r) - world.radius, vacuum, segment.exit_area)
        store(table[node], scale(slope / mass, unit(r)))
        table[node, 6] = -thrust / mass**2


def linearised(plan: Plan, index: int) -> Linearised:
    problem, segment, model = plan.problem, plan.segments[index], plan.models[index]
    nodes, rule = segment.order, plan.rules[segment.order]
    world = plan.worlds[int(segment.kind == Kind.FALL)]
    units = np.repeat([problem.length_unit, problem.speed_unit, problem.mass_unit], [3, 3, 1])
    time_unit = problem.length_unit / problem.speed_unit
    rate_units = units / time_unit

    x = np.vstack([segment.position, segment.velocity, segment.mass])[:, : nodes + 1].T
    derivative = rule.derivative[: nodes + 1, :nodes].T
    mass_rate = derivative @ x[:, 6] / segment.duration
    f = np.c_[x[:-1, 3:6], model.acceleration[:, :nodes].T, mass_rate]
    f_by_x = np.zeros((nodes, 7, 7))
    f_by_x[:, :3, 3:6] = np.eye(3)
    partials = model.by_position, model.by_velocity, model.by_mass[:, None]
    f_by_x[:, 3:6] = np.concatenate(partials, axis=1)[..., :nodes].transpose(2, 0, 1)

    push, direction, push_by_x = (
        model.push[:nodes],
        segment.control[:, :nodes].T,
        np.zeros((nodes, 7)),
    )
    if segment.kind == Kind.STEERED:
        # The change of variables, Eq. (23), moves the thrust's dependence on the state into u.
        write_push_gradient(world, segment, push_by_x)
        f_by_x[:, 3:6] -= direction[:, :, None] * push_by_x[:, None, :]
    into_velocity = np.eye(3, 7, 3) / rate_units
    seconds = segment.duration * rule.weights[:nodes, None]
    return Linearised(
        world=world,
        segment=segment,
        units=units,
        time_unit=time_unit,
        s=segment.duration / time_unit,
        derivative=derivative,
        x=x / units,
        u=push[:, None] * direction / rate_units[3],
        f=f / rate_units,
        f_by_x=f_by_x * units / rate_units[:, None],
        f_by_kick=model.by_kick[:, :nodes].T @ into_velocity,
        f_by_azimuth=model.by_azimuth[:, :nodes].T @ into_velocity,
        push=push / rate_units[3],
        push_by_x=push_by_x * units / rate_units[3],
        pull=pull_per_speed(plan, index) * seconds * rate_units[3] * direction,
    )
