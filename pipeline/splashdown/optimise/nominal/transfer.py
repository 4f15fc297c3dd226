"""The first reference of a route's legs: two-body coasts, and burns along a fixed Δv."""

import math
from collections.abc import Sequence

import numpy as np

from splashdown.model.ascent import Orbit
from splashdown.optimise.nominal.routes import Leg, Place, Route, target_normal
from splashdown.optimise.planning.phases import Phase
from splashdown.optimise.planning.plan import Plan, body_in, earth_in
from splashdown.optimise.planning.reference import Arc, segments_of, write_arc
from splashdown.optimise.planning.schedule import schedule
from splashdown.physics.integrate import coast
from splashdown.physics.orbits import (
    eccentricity_vector,
    perigee_direction,
    semi_major_axis,
    speed_at,
    true_anomaly,
)
from splashdown.physics.vectors import (
    ZERO,
    Vector,
    add,
    angle_about,
    column,
    cross,
    dot,
    norm,
    scale,
    shift,
    subtract,
    unit,
)

State = tuple[Vector, Vector]

SHORTEST_COAST = 30.0
SLOWEST_APOGEE = 0.2
"""The least speed at apogee in a first guess, as a part of a Hohmann transfer's."""


def leg_burns(route: Route, phases: Sequence[Phase]) -> list[range]:
    """For each leg, the phases that follow its coast."""
    stops = [*(leg.coast for leg in route.legs[1:]), len(phases)]
    return [range(leg.coast + 1, stop) for leg, stop in zip(route.legs, stops, strict=False)]


def speed_gain(plan: Plan, phases: Sequence[int]) -> float:
    """The integral of vacuum thrust over mass."""
    total = 0.0
    for phase in phases:
        for segment in segments_of(plan, phase):
            push = segment.thrust[: segment.order] / segment.mass[: segment.order]
            weights = plan.rules[segment.order].weights[: segment.order]
            total += float(segment.duration * weights @ push)
    return total


def departure_speeds(mu: float, route: Route, spare: float) -> tuple[float, float]:
    """The horizontal and upward speeds at which the main ascent should end.

    Where the later burns have this Δv to spare, it ends on a slower and steeper path to the same
    apogee.
    """
    axis = (route.radius + route.opposite) / 2
    apogee = speed_at(mu, route.opposite, axis)
    apogee = max(apogee - spare, SLOWEST_APOGEE * apogee)
    horizontal = apogee * route.opposite / route.radius
    square = apogee**2 + 2 * mu * (1 / route.radius - 1 / route.opposite)
    return horizontal, math.sqrt(max(square - horizontal**2, 0.0))


def guess_legs(
    orbit: Orbit, phases: Sequence[Phase], plan: Plan, route: Route, spare: float
) -> None:
    """Fill the legs in the main ascent's plane, as if that had ended where the route asks."""
    mu, end = plan.world.earth.mu, segments_of(plan, route.legs[0].coast - 1)[-1]
    up = unit(column(end.position, end.order))
    ahead = unit(cross(cross(up, column(end.velocity, end.order)), up))
    horizontal, upward = departure_speeds(mu, route, spare)
    state = scale(route.radius, up), shift(scale(horizontal, ahead), upward, up)
    for leg, burns in zip(route.legs, leg_burns(route, phases), strict=True):
        burning = sum(segments_of(plan, index)["span"].sum() for index in burns)
        waiting = _time_to(mu, state, _sweep(mu, orbit, leg, state)) - burning / 2
        duration = plan.parameters[segments_of(plan, leg.coast)[0].parameter]
        duration.value = max(waiting, SHORTEST_COAST)
        schedule(plan)
        state = fill_phase(plan, leg.coast, state)
        middle = coast(plan.world.earth, plan.world.vehicle, *state, math.inf, float(burning / 2))
        impulse, whole = _impulse(mu, orbit, leg, middle), speed_gain(plan, burns)
        for index in burns:
            share = speed_gain(plan, [index]) / whole
            state = fill_phase(plan, index, state, scale(share, impulse))


def _sweep(mu: float, orbit: Orbit, leg: Leg, state: State) -> float:
    """The angle from here to the leg's place."""
    position, normal = state[0], unit(cross(*state))
    wanted = target_normal(orbit, normal)
    if leg.place == Place.PERIGEE:
        return angle_about(normal, position, perigee_direction(orbit, wanted)) % math.tau
    if leg.place == Place.NODE:
        return angle_about(normal, position, cross(normal, wanted)) % math.pi
    return math.pi - true_anomaly(mu, *state)


def _time_to(mu: float, state: State, sweep: float) -> float:
    """The time to coast through this angle of true anomaly, by Kepler's equation."""
    start, e = true_anomaly(mu, *state), norm(eccentricity_vector(mu, *state))

    def mean_anomaly(true: float) -> float:
        beta = e / (1 + math.sqrt(1 - e**2))
        eccentric = true - 2 * math.atan2(beta * math.sin(true), 1 + beta * math.cos(true))
        return eccentric - e * math.sin(eccentric)

    turned = mean_anomaly(start + sweep) - mean_anomaly(start)
    return turned * math.sqrt(semi_major_axis(mu, *state) ** 3 / mu)


def _impulse(mu: float, orbit: Orbit, leg: Leg, state: State) -> Vector:
    normal = unit(cross(*state))
    ahead = unit(cross(target_normal(orbit, normal) if leg.tilt else normal, state[0]))
    speed = speed_at(mu, leg.radius, (leg.radius + leg.opposite) / 2)
    return subtract(scale(speed, ahead), state[1])


def fill_phase(plan: Plan, phase: int, state: State, impulse: Vector = ZERO) -> State:
    """Fill a phase with unpowered flight and an evenly spread Δv. Returns its end."""
    own, (position, velocity) = segments_of(plan, phase), state
    earth, body = earth_in(plan, own[0]), body_in(plan.world, own[0])
    points = plan.rules[own[0].order].points[: own[0].order + 1]
    arc = Arc(*np.zeros((3, len(own), len(points), 3)))
    for index, segment in enumerate(own):
        for point, part in enumerate(np.diff(points, prepend=0).tolist()):
            half, step = scale(part / len(own) / 2, impulse), part * segment.duration
            position, velocity = coast(
                earth, body, position, add(velocity, half), segment.mass[point], step
            )
            velocity = add(velocity, half)
            arc.position[index, point], arc.velocity[index, point] = position, velocity
            arc.control[index, point] = unit(impulse if dot(impulse, impulse) else velocity)
    write_arc(plan, phase, arc)
    return position, velocity
