"""The paper's equations of motion, Eqs. (2)–(4), and their Jacobians. Inertial frame, SI units."""

import math
from typing import NamedTuple

from splashdown.kernels.jit import inlined, kernel
from splashdown.physics.air import (
    log_density,
    log_pressure,
    relative_velocity,
    through_relative_velocity,
)
from splashdown.physics.curves import look_up
from splashdown.physics.earth import Globe, Spot, gravity, gravity_gradient, spot_at
from splashdown.physics.vectors import (
    TINY,
    ZERO,
    Matrix,
    Vector,
    add,
    add_outer,
    diagonal,
    norm,
    scale,
    shift,
    subtract,
    unit,
)
from splashdown.physics.world import Body

HEAT_CAPACITY_RATIO = 1.4


class Propulsion(NamedTuple):
    """The vehicle at one instant. `direction` multiplies T/m, and may carry a disturbance."""

    mass: float
    vacuum_thrust: float
    exit_area: float
    direction: Vector


@kernel
def unpowered(mass: float) -> Propulsion:
    return Propulsion(mass, 0.0, 0.0, ZERO)


@kernel
def into_airflow(earth: Globe, position: Vector, velocity: Vector) -> Vector:
    """The thrust direction of a gravity turn: along the velocity through the air."""
    return unit(relative_velocity(earth, spot_at(earth, position), velocity))


@inlined
def drag_rate(
    earth: Globe, body: Body, spot: Spot, airspeed: float, mass: float
) -> tuple[float, Vector, float]:
    """k = ρ·v_rel·S·C_D/(2·m) in 1/s, for a_drag = −k·v_rel; then ∇ln k and ∂ln k/∂ln airspeed."""
    log_rho, by_density = log_density(earth, spot)
    rho = math.exp(log_rho)
    factor = 0.5 * rho * airspeed * body.area / mass
    if not body.mach_dependent:
        return factor * body.coefficient.cubic[0, 0], by_density, 1.0
    log_p, by_pressure = log_pressure(earth, spot)
    mach = airspeed * math.sqrt(rho / (HEAT_CAPACITY_RATIO * math.exp(log_p) + TINY))
    coefficient, slope = look_up(body.coefficient, mach)
    exponent = mach * slope / (coefficient + TINY)
    by_position = shift(by_density, 0.5 * exponent, subtract(by_density, by_pressure))
    return factor * coefficient, by_position, 1.0 + exponent


@inlined
def net_thrust(
    earth: Globe, spot: Spot, vacuum_thrust: float, exit_area: float
) -> tuple[float, Vector]:
    """T = T_vac − p·A_e in N, never negative, and its gradient."""
    if vacuum_thrust <= 0.0:
        return 0.0, ZERO
    log_p, by_pressure = log_pressure(earth, spot)
    loss = math.exp(log_p) * exit_area
    if vacuum_thrust <= loss:
        return 0.0, ZERO
    return vacuum_thrust - loss, scale(-loss, by_pressure)


@kernel
def acceleration(
    earth: Globe, body: Body, position: Vector, velocity: Vector, at: Propulsion
) -> Vector:
    """Eq. (3): gravity, drag and thrust, in m/s²."""
    spot = spot_at(earth, position)
    relative = relative_velocity(earth, spot, velocity)
    rate = drag_rate(earth, body, spot, norm(relative), at.mass)[0]
    thrust = net_thrust(earth, spot, at.vacuum_thrust, at.exit_area)[0]
    return shift(shift(gravity(earth, position), -rate, relative), thrust / at.mass, at.direction)


@inlined
def acceleration_partials(
    earth: Globe, body: Body, position: Vector, velocity: Vector, at: Propulsion
) -> tuple[Vector, Matrix, Matrix, Vector, float]:
    """Eq. (3), then its derivatives by position, velocity, mass and direction (a scalar, T/m)."""
    spot = spot_at(earth, position)
    relative = relative_velocity(earth, spot, velocity)
    airspeed = norm(relative)
    heading = scale(1.0 / (airspeed + TINY), relative)
    rate, rate_by_position, rate_by_airspeed = drag_rate(earth, body, spot, airspeed, at.mass)
    thrust, thrust_by_position = net_thrust(earth, spot, at.vacuum_thrust, at.exit_area)
    push, direction = thrust / at.mass, at.direction
    drag = scale(-rate, relative)
    sensed = shift(drag, push, direction)

    along = scale(-rate * rate_by_airspeed, heading)
    by_velocity = add_outer(diagonal(-rate), along, heading)
    still_air = add_outer(gravity_gradient(earth, position), drag, rate_by_position)
    still_air = add_outer(still_air, scale(1.0 / at.mass, direction), thrust_by_position)
    by_position = (
        add(still_air[0], through_relative_velocity(earth, spot, by_velocity[0])),
        add(still_air[1], through_relative_velocity(earth, spot, by_velocity[1])),
        add(still_air[2], through_relative_velocity(earth, spot, by_velocity[2])),
    )
    total = add(gravity(earth, position), sensed)
    return total, by_position, by_velocity, scale(-1.0 / at.mass, sensed), push
