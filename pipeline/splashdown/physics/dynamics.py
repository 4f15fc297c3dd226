"""The paper's equations of motion, Eqs. (2)–(4), and their Jacobians. Inertial frame, SI units."""

import math

from splashdown.jit import Record, kernel
from splashdown.physics.vectors import (
    NORTH,
    Matrix,
    Vector,
    add,
    add_outer,
    diagonal,
    dot,
    norm,
    scale,
    shift,
    unit,
)
from splashdown.physics.world import density, look_up, pressure

HEAT_CAPACITY_RATIO = 1.4


@kernel
def air_velocity(world: Record, position: Vector, velocity: Vector) -> Vector:
    """v_rel = v − ω × r"""
    spin = world.spin
    return (velocity[0] + spin * position[1], velocity[1] - spin * position[0], velocity[2])


@kernel
def through_air_velocity(world: Record, gradient: Vector) -> Vector:
    """What a gradient with respect to v_rel adds to the one with respect to position."""
    return (-world.spin * gradient[1], world.spin * gradient[0], 0.0)


@kernel
def gravity(world: Record, position: Vector) -> Vector:
    inverse_square = 1.0 / dot(position, position)
    central = world.mu * inverse_square * math.sqrt(inverse_square)
    oblate = 1.5 * world.j2 * world.radius**2 * inverse_square * central
    radial = central + oblate * (1.0 - 5.0 * position[2] ** 2 * inverse_square)
    return shift(scale(-radial, position), -2.0 * oblate * position[2], NORTH)


@kernel
def gravity_gradient(world: Record, up: Vector, distance: float) -> Matrix:
    central = world.mu / distance**3
    if world.j2 == 0.0:
        return add_outer(diagonal(-central), scale(3.0 * central, up), up)
    oblate = 1.5 * world.j2 * (world.radius / distance) ** 2 * central
    sine = up[2]
    along_up = scale(3.0 * central + oblate * (5.0 - 35.0 * sine**2), up)
    along_up = shift(along_up, 10.0 * oblate * sine, NORTH)
    along_axis = shift(scale(10.0 * oblate * sine, up), -2.0 * oblate, NORTH)
    isotropic = diagonal(-central - oblate * (1.0 - 5.0 * sine**2))
    return add_outer(add_outer(isotropic, along_up, up), along_axis, NORTH)


@kernel
def drag_rate(
    world: Record, altitude: float, airspeed: float, mass: float
) -> tuple[float, float, float]:
    """k in a_drag = −k·v_rel; then ∂ln k/∂altitude and ∂ln k/∂ln airspeed."""
    rho, rho_slope = density(world, altitude)
    factor = 0.5 * rho * airspeed * world.drag_area / mass
    if not world.mach_dependent:
        return factor * world.drag_coefficient.cubic[0, 0], rho_slope, 1.0
    p, p_slope = pressure(world, altitude)
    mach = airspeed * math.sqrt(rho / (HEAT_CAPACITY_RATIO * p + 1e-300))
    coefficient, slope = look_up(world.drag_coefficient, mach)
    exponent = mach * slope / (coefficient + 1e-300)
    return factor * coefficient, rho_slope + 0.5 * exponent * (rho_slope - p_slope), 1.0 + exponent


@kernel
def net_thrust(
    world: Record, altitude: float, vacuum_thrust: float, exit_area: float
) -> tuple[float, float]:
    """T = T_vac − p·A_e, never negative, and its slope with altitude."""
    if vacuum_thrust <= 0.0:
        return 0.0, 0.0
    p, p_slope = pressure(world, altitude)
    if vacuum_thrust <= p * exit_area:
        return 0.0, 0.0
    return vacuum_thrust - p * exit_area, -p * p_slope * exit_area


@kernel
def acceleration(
    world: Record,
    position: Vector,
    velocity: Vector,
    mass: float,
    vacuum_thrust: float,
    exit_area: float,
    direction: Vector,
) -> Vector:
    """Eq. (3)."""
    altitude = norm(position) - world.radius
    wind = air_velocity(world, position, velocity)
    rate = drag_rate(world, altitude, norm(wind), mass)[0]
    thrust = net_thrust(world, altitude, vacuum_thrust, exit_area)[0]
    return shift(shift(gravity(world, position), -rate, wind), thrust / mass, direction)


@kernel
def acceleration_partials(
    world: Record,
    position: Vector,
    velocity: Vector,
    mass: float,
    vacuum_thrust: float,
    exit_area: float,
    direction: Vector,
    follows_air: bool,
) -> tuple[Vector, Matrix, Matrix, Vector, float]:
    """Eq. (3), then its derivatives by position, velocity, mass and direction (a scalar, T/m).

    In a gravity turn (`follows_air`) the thrust is along v_rel, whatever `direction` says.
    """
    distance = norm(position)
    up, altitude = scale(1.0 / distance, position), distance - world.radius
    wind = air_velocity(world, position, velocity)
    airspeed = norm(wind)
    heading = scale(1.0 / (airspeed + 1e-300), wind)
    rate, rate_by_altitude, rate_by_airspeed = drag_rate(world, altitude, airspeed, mass)
    thrust, thrust_by_altitude = net_thrust(world, altitude, vacuum_thrust, exit_area)
    push = thrust / mass
    turning = 0.0
    if follows_air:
        direction, turning = heading, push / airspeed
    sensed = shift(scale(push, direction), -rate, wind)

    along = scale(-turning - rate * rate_by_airspeed, heading)
    by_velocity = add_outer(diagonal(turning - rate), along, heading)
    by_altitude = shift(scale(thrust_by_altitude / mass, direction), -rate * rate_by_altitude, wind)
    still_air = add_outer(gravity_gradient(world, up, distance), by_altitude, up)
    by_position = (
        add(still_air[0], through_air_velocity(world, by_velocity[0])),
        add(still_air[1], through_air_velocity(world, by_velocity[1])),
        add(still_air[2], through_air_velocity(world, by_velocity[2])),
    )
    total = add(gravity(world, position), sensed)
    return total, by_position, by_velocity, scale(-1.0 / mass, sensed), push


HEAT_FLUX, DYNAMIC_PRESSURE = 3.0, 2.0
"""The powers of airspeed in the two aerodynamic loads."""


@kernel
def air_load(world: Record, position: Vector, velocity: Vector, power: float) -> float:
    """½·ρ·v_rel^power: the heat flux of Eq. (21), or the dynamic pressure."""
    airspeed = norm(air_velocity(world, position, velocity))
    load = 0.5 * density(world, norm(position) - world.radius)[0] * airspeed**2
    return load * airspeed if power == HEAT_FLUX else load


@kernel
def log_air_load(world: Record, position: Vector, velocity: Vector, power: float) -> float:
    wind = air_velocity(world, position, velocity)
    log_density = look_up(world.log_density, norm(position) - world.radius)[0]
    return log_density + 0.5 * power * math.log(dot(wind, wind) + 1e-300) - math.log(2.0)


@kernel
def log_air_load_gradient(
    world: Record, position: Vector, velocity: Vector, power: float
) -> tuple[Vector, Vector]:
    """Eqs. (46) and (47), divided by the load itself."""
    wind = air_velocity(world, position, velocity)
    by_velocity = scale(power / (dot(wind, wind) + 1e-300), wind)
    slope = density(world, norm(position) - world.radius)[1]
    return shift(through_air_velocity(world, by_velocity), slope, unit(position)), by_velocity
