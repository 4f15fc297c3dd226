"""A limit α ≤ a on the angle of attack: the form that q·α and staging share.

A point mass points along its thrust, so α is the angle between the thrust and v_rel. The angle has
a corner at 0, but for a unit direction u the same limit is

    1 − u·v̂_rel ≤ 1 − cos a,

which is linear in u: it cuts a cap from the thrust cone's unit ball, exactly and on every side.
"""

import math

from splashdown.kernels.jit import kernel
from splashdown.optimise.constraints import dynamic_pressure
from splashdown.optimise.constraints.limit import FAR, Gradient, Point
from splashdown.physics.air import relative_velocity, through_relative_velocity
from splashdown.physics.dynamics import into_airflow
from splashdown.physics.earth import Globe, spot_at
from splashdown.physics.vectors import ZERO, angle_between, dot, norm, scale, shift, unit


@kernel
def angle_of_attack(earth: Globe, point: Point) -> float:
    if point.direction == ZERO:
        return math.nan
    return angle_between(point.direction, into_airflow(earth, point.position, point.velocity))


@kernel
def cap_excess(earth: Globe, point: Point, widest: float) -> float:
    """Half of (1 − u·v̂_rel)/(1 − cos a) − 1."""
    if point.direction == ZERO or widest >= math.pi:
        return FAR
    heading = into_airflow(earth, point.position, point.velocity)
    return (1.0 - dot(point.direction, heading)) / (2.0 * math.sin(0.5 * widest)) ** 2 - 0.5


@kernel
def cap_gradient(earth: Globe, point: Point, widest: float, narrowing: float) -> Gradient:
    """`narrowing` is −∂ln a/∂ln q."""
    spot = spot_at(earth, point.position)
    relative = relative_velocity(earth, spot, point.velocity)
    heading = unit(relative)
    cosine, per_cap = dot(point.direction, heading), 1.0 / (2.0 * math.sin(0.5 * widest)) ** 2
    by_relative = scale(-per_cap / norm(relative), shift(point.direction, -cosine, heading))
    by_log_q = narrowing * (1.0 - cosine) * per_cap * widest / math.tan(0.5 * widest)
    q_by_position, q_by_velocity, _ = dynamic_pressure.gradient(earth, point, 0.0)
    return (
        shift(through_relative_velocity(earth, spot, by_relative), by_log_q, q_by_position),
        shift(by_relative, by_log_q, q_by_velocity),
        scale(-per_cap, heading),
    )
