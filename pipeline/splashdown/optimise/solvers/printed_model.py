"""A segment's linearisation in the paper's variables and units: Eqs. (23)–(26), (33)–(35)."""

from dataclasses import dataclass

import cvxpy as cp
import numpy as np

from splashdown.kernels.jit import entry
from splashdown.model.arrays import Array
from splashdown.optimise.constraints.limit import FAR
from splashdown.optimise.constraints.table import gradient_of
from splashdown.optimise.planning.path_limits import chosen_points, point_of
from splashdown.optimise.planning.phases import Kind
from splashdown.optimise.planning.plan import Plan, Segment
from splashdown.optimise.solvers.condense import pull_per_speed
from splashdown.physics.dynamics import net_thrust
from splashdown.physics.earth import Globe, spot_at
from splashdown.physics.vectors import column, scale, store


@dataclass(frozen=True)
class Linearised:
    units: Array
    """The units of the seven states."""
    time_unit: float
    s: float
    derivative: Array
    x: Array
    u: Array
    f: Array
    f_by_x: Array
    f_by_angle: Array
    push: Array
    """T/m. `push_by_x` is its gradient."""
    push_by_x: Array
    pull: Array
    """The proximal reward for thrust along the reference. It is zero in the paper."""

    def direction(self, u: cp.Expression, x: cp.Expression) -> cp.Expression:
        """T̂ = u/u_N, to first order."""
        grown = cp.sum(cp.multiply(self.push_by_x, x[:-1] - self.x[:-1]), axis=1, keepdims=True)
        push = np.maximum(self.push[:, None], 1e-9)
        return cp.multiply(u - cp.multiply(self.u / push, grown), 1 / push)


def limit_gradients(plan: Plan, index: int, limit: int) -> tuple[Array, Array]:
    """A limit's gradients at each point of a segment: by the seven states, and by the direction."""
    table = np.zeros((plan.segments[index].order + 1, 10))
    write_limit_gradients(plan, index, limit, table)
    return table[:, :7], table[:, 7:]


@entry
def write_limit_gradients(plan: Plan, index: int, limit: int, table: Array) -> None:
    segment, bound = plan.segments[index], plan.problem.limit_bound[limit]
    for point in range(segment.order + 1):
        if plan.models[index].excess[limit, point] > FAR:
            at = point_of(segment, point, chosen_points(plan, index))
            by_position, by_velocity, by_direction = gradient_of(limit, plan.world.earth, at, bound)
            store(table[point], by_position)
            store(table[point, 3:], by_velocity)
            store(table[point, 7:], by_direction)


@entry
def write_push_gradient(earth: Globe, segment: Segment, table: Array) -> None:
    """The coefficients of Eq. (48)."""
    for node in range(segment.order):
        r, mass = column(segment.position, node), segment.mass[node]
        vacuum = segment.thrust[node] * segment.pace
        thrust, gradient = net_thrust(earth, spot_at(earth, r), vacuum, segment.exit_area)
        store(table[node], scale(1.0 / mass, gradient))
        table[node, 6] = -thrust / mass**2


def linearised(plan: Plan, index: int) -> Linearised:
    problem, segment, model = plan.problem, plan.segments[index], plan.models[index]
    nodes, rule = segment.order, plan.rules[segment.order]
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

    push, direction = model.push[:nodes], segment.control[:, :nodes].T
    push_by_x = np.zeros((nodes, 7))
    if segment.kind == Kind.STEERED:
        # The change of variables, Eq. (23), moves the thrust's dependence on the state into u.
        write_push_gradient(plan.world.earth, segment, push_by_x)
        f_by_x[:, 3:6] -= direction[:, :, None] * push_by_x[:, None, :]
    into_velocity = np.eye(3, 7, 3) / rate_units
    seconds = segment.duration * rule.weights[:nodes, None]
    return Linearised(
        units=units,
        time_unit=time_unit,
        s=segment.duration / time_unit,
        derivative=derivative,
        x=x / units,
        u=push[:, None] * direction / rate_units[3],
        f=f / rate_units,
        f_by_x=f_by_x * units / rate_units[:, None],
        f_by_angle=(push * model.turn_by[..., :nodes]).transpose(0, 2, 1) @ into_velocity,
        push=push / rate_units[3],
        push_by_x=push_by_x * units / rate_units[3],
        pull=pull_per_speed(plan, index) * seconds * push[:, None] * direction,
    )
