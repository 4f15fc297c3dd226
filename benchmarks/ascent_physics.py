"""The ascent's physics in CasADi, for `ascent_nlp.py`. It shares no code with the kernels.

Vectors are inertial, and all is SI and radians.
"""

import casadi as ca
import numpy as np
from scipy.integrate import cumulative_trapezoid
from scipy.interpolate import CubicSpline, PchipInterpolator, PPoly

from splashdown.model.arrays import Array
from splashdown.model.ascent import Drag, Earth, Motor, Orbit
from splashdown.model.scenario import Scenario

Value = ca.MX | float
HEAT_CAPACITY_RATIO = 1.4
MACH_MARGIN = 0.1
"""Beyond each end of a drag table, its slope falls to zero within this."""
SAME_ANGLE = 1e-9
LATITUDE_ITERATIONS = 2
"""Each gains a factor of e² on the latitude, and the height's error is of second order in that."""


def look_up(spline: PPoly, x: ca.SX) -> ca.SX:
    """A piecewise cubic, continued along its end tangents."""
    inside = ca.fmin(ca.fmax(x, spline.x[0]), spline.x[-1])
    pieces = np.vstack([spline.x[:-1], spline.c])
    piece = pieces[:, 0] + ca.DM(np.diff(pieces)) @ (x >= ca.DM(spline.x[1:-1]))
    below, above = spline(spline.x[[0, -1]], 1)
    beyond = (x - inside) * ca.if_else(x < inside, below, above)
    return ca.polyval(piece[1:], inside - piece[0]) + beyond


def air_table(altitudes: tuple[float, ...], values: tuple[float, ...], height: ca.SX) -> ca.SX:
    """The logarithm of a density or a pressure."""
    return look_up(CubicSpline(altitudes, np.log(values), bc_type="natural"), height)


def drag_coefficient(drag: Drag, mach: ca.SX) -> ca.SX:
    padded = np.r_[drag.mach[0] - MACH_MARGIN, drag.mach, drag.mach[-1] + MACH_MARGIN]
    return look_up(PchipInterpolator(padded, np.pad(drag.coefficient, 1, mode="edge")), mach)


def eccentricity_squared(earth: Earth) -> float:
    return 1 - (1 - earth.flattening) ** 2


def geodetic_height(earth: Earth, r: ca.SX) -> ca.SX:
    """The normal at latitude φ meets the axis e²·N·sin φ below the centre; iterate on that."""
    e2, up = eccentricity_squared(earth), r / ca.norm_2(r)
    for _ in range(LATITUDE_ITERATIONS if earth.flattening else 0):
        normal = r + ca.vertcat(0, 0, e2 * earth.radius * up[2] / ca.sqrt(1 - e2 * up[2] ** 2))
        up = normal / ca.norm_2(normal)
    return ca.dot(r, up) - earth.radius * ca.sqrt(1 - e2 * up[2] ** 2)


def gravity(scenario: Scenario, r: ca.SX) -> ca.SX:
    """The gradient of U = (μ/r)·(1 − J2·(R/r)²·P₂(z/r))."""
    earth, distance = scenario.earth, ca.norm_2(r)
    j2 = earth.j2 if earth.flattening or scenario.algorithm.j2 else 0.0
    legendre = (3 * (r[2] / distance) ** 2 - 1) / 2
    potential = earth.mu / distance * (1 - j2 * (earth.radius / distance) ** 2 * legendre)
    return ca.gradient(potential, r)


def flight_functions(scenario: Scenario) -> tuple[ca.Function, ca.Function, ca.Function]:
    """Of a state, which is position and velocity: `airflow`, `loads` and `rate`.

    `airflow` is the unit vector along v_rel. `loads` gives the height, and the logarithms of the
    dynamic pressure and the heat flux. `rate` is the state's, and also takes the mass, the vacuum
    thrust, the nozzles' exit area and the thrust direction.
    """
    earth, air, drag = scenario.earth, scenario.atmosphere, scenario.vehicle.drag
    r, v, direction = (ca.SX.sym(name, 3) for name in ("r", "v", "direction"))
    mass, vacuum_thrust, exit_area = (ca.SX.sym(name) for name in ("mass", "thrust", "area"))
    state, height = ca.vertcat(r, v), geodetic_height(earth, r)
    relative = v - ca.cross(ca.DM([0, 0, earth.spin]), r)
    airspeed = ca.norm_2(relative)
    log_density = air_table(air.altitude, air.density, height)
    log_pressure = air_table(air.altitude, air.pressure, height)
    mach = airspeed * ca.exp((log_density - log_pressure) / 2) / np.sqrt(HEAT_CAPACITY_RATIO)
    resistance = ca.exp(log_density) / 2 * airspeed * drag.area * drag_coefficient(drag, mach)
    thrust = ca.fmax(vacuum_thrust - ca.exp(log_pressure) * exit_area, 0)
    acceleration = gravity(scenario, r) + (thrust * direction - resistance * relative) / mass
    log_q = log_density + ca.log(airspeed**2 / 2)
    inputs = [state, mass, vacuum_thrust, exit_area, direction]
    return (
        ca.Function("airflow", [state], [relative / airspeed]),
        ca.Function("loads", [state], [height, log_q, log_q + ca.log(airspeed)]),
        ca.Function("rate", inputs, [ca.vertcat(v, acceleration)]),
    )


def mass_without_payload(scenario: Scenario) -> float:
    stages, boosters = scenario.vehicle.stages, scenario.vehicle.boosters
    jettisoned = sum(jettison.mass for stage in stages for jettison in stage.jettisons)
    strapped_on = sum(b.count * (b.dry_mass + b.motor.propellant_mass) for b in boosters)
    return sum(s.dry_mass + s.motor.propellant_mass for s in stages) + jettisoned + strapped_on


def burn(motor: Motor | None, parts: Array) -> tuple[Array, Array]:
    """At these parts of a burn: the vacuum thrust, and the mass burnt over the burn's length."""
    if motor is None:
        return np.zeros_like(parts), np.zeros_like(parts)
    rows = np.array(motor.time) / motor.burn_time
    grid = np.union1d(rows, parts)
    burnt = cumulative_trapezoid(np.interp(grid, rows, motor.flow), grid, initial=0)
    return np.interp(parts, rows, motor.thrust), np.interp(parts, grid, burnt)


def about_z(angle: Value) -> ca.MX:
    cosine, sine = ca.cos(angle), ca.sin(angle)
    return ca.blockcat([[cosine, -sine, 0], [sine, cosine, 0], [0, 0, 1]])


def about_x(angle: float) -> Array:
    cosine, sine = np.cos(angle), np.sin(angle)
    return np.array([[1, 0, 0], [0, cosine, -sine], [0, sine, cosine]])


def pad_state(scenario: Scenario) -> ca.DM:
    earth, mission = scenario.earth, scenario.mission
    e2, latitude = eccentricity_squared(earth), mission.site_latitude
    prime = earth.radius / np.sqrt(1 - e2 * np.sin(latitude) ** 2)
    across = (prime + mission.site_altitude) * np.cos(latitude)
    z = ((1 - e2) * prime + mission.site_altitude) * np.sin(latitude)
    meridian = about_z(mission.site_longitude)
    return ca.vertcat(meridian @ ca.DM([across, 0, z]), meridian[:, 1] * earth.spin * across)


def has_two_planes(scenario: Scenario) -> bool:
    """Whether both a northward and a southward launch lie in a plane that the target may have."""
    orbit, (x, y, z) = scenario.mission.orbit, pad_state(scenario)[:3].elements()
    highest = min(orbit.inclination, np.pi - orbit.inclination)
    return orbit.node is None and highest > np.arctan2(abs(z), np.hypot(x, y)) + SAME_ANGLE


def pitch_program(scenario: Scenario, kick: Value, azimuth: Value, time: float) -> ca.MX:
    """The thrust direction, which tilts at a steady rate from the turning pad's vertical."""
    vehicle, mission = scenario.vehicle, scenario.mission
    tilting = time - vehicle.vertical_rise
    tilt = kick * tilting / vehicle.pitch_over if tilting > 0 else 0.0
    up, north, east = ca.cos(tilt), ca.sin(tilt) * ca.cos(azimuth), ca.sin(tilt) * ca.sin(azimuth)
    cosine, sine = np.cos(mission.site_latitude), np.sin(mission.site_latitude)
    in_meridian = ca.vertcat(up * cosine - north * sine, east, up * sine + north * cosine)
    return about_z(mission.site_longitude + scenario.earth.spin * time) @ in_meridian


def orbit_state(mu: float, orbit: Orbit, node: Value, perigee: Value, argument: Value) -> ca.MX:
    """Position and velocity on the orbit, at this argument of latitude."""
    e, anomaly = orbit.eccentricity, argument - perigee
    semi_latus = orbit.semi_major_axis * (1 - e**2)
    frame = about_z(node) @ about_x(orbit.inclination) @ about_z(argument)
    radial, along, transverse = frame[:, 0], frame[:, 1], 1 + e * ca.cos(anomaly)
    velocity = np.sqrt(mu / semi_latus) * (e * ca.sin(anomaly) * radial + transverse * along)
    return ca.vertcat(semi_latus / transverse * radial, velocity)


def node_of(position: Array, velocity: Array) -> float:
    momentum = np.cross(position, velocity)
    return float(np.arctan2(momentum[0], -momentum[1]))


def angle_from_node(node: float, inclination: float, vector: Array) -> float:
    """In the orbit's plane and the sense of its motion."""
    x, y, _ = vector @ (about_z(node).full() @ about_x(inclination))
    return float(np.arctan2(y, x))


def toward_perigee(mu: float, position: Array, velocity: Array) -> Array:
    """The eccentricity vector."""
    momentum = np.cross(position, velocity)
    return np.cross(velocity, momentum) / mu - position / np.linalg.norm(position)
