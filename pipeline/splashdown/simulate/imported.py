"""The nominal and the flights of a user's own trajectories, in which only the falls are ours."""

import math
from dataclasses import MISSING, fields, replace
from time import perf_counter
from typing import Any

import numpy as np
from scipy.interpolate import CubicHermiteSpline

from splashdown.debris.descent import come_down, shape_of
from splashdown.debris.falls import fall
from splashdown.debris.fields import body_fields, fall_fields, trace_fields
from splashdown.debris.trace import trace_of
from splashdown.errors import InfeasibleError
from splashdown.model.arrays import Array, Integers
from splashdown.model.dice import Dice
from splashdown.model.imported import HIGHEST_PAD, LONGEST_HOLD, Imported
from splashdown.model.records import Flight, Nominal, Status
from splashdown.model.trajectory import Separation, Trajectory
from splashdown.physics.air_errors import draw_air_errors
from splashdown.physics.earth import Globe, locate, position_at, turning_velocity
from splashdown.physics.vectors import vector
from splashdown.physics.world import make_world
from splashdown.simulate.draws import AIR, BODIES, DISPERSIONS, STATES
from splashdown.simulate.drops import TrueAir
from splashdown.simulate.simulator import local_axes

LONGEST_GAP = 60.0
"""Seconds. Rows that are further apart say too little of the impact point between them."""


def imported_nominal(given: Imported) -> Nominal:
    """The first whole flight, falling through the mean air. What only an optimiser knows is NaN."""
    states = next(each for each in given.separations if np.isfinite(each[:, 0]).all())
    starts, earths = {}, {}
    for body, state in zip(given.bodies, states, strict=True):
        own = replace(body, mass=float(state[-1]))
        starts[own] = Separation(float(state[0]), vector(state[1:]), vector(state[4:]))
        earths[own] = make_world(given, False, body.name).earth
    debris = {body: come_down(earths[body], body, start) for body, start in starts.items()}
    if not (falling := [body for body in debris if math.isfinite(debris[body].times[0])]):
        raise InfeasibleError("every one of trajectory.bodies stays in orbit, so none has an area")

    last = max(falling, key=lambda body: starts[body].time)
    earth, start, (end, *_), ((x, y, z), *_) = earths[last], starts[last], *debris[last][:2]
    angles = math.atan2(z, math.hypot(x, y)), math.atan2(y, x) + earth.spin * end
    flown = shape_of(last.drag), last.falling_mass, start, end - start.time
    distinct = dict(zip((body.name for body in given.bodies), given.distinct, strict=True))
    known: dict[str, Any] = (
        _ascent(given, earth)
        | body_fields(given.earth, starts, debris, {})
        | fall_fields(earth, *flown, position_at(earth, *angles, 0.0))
        | {"guided_body": last.name, "remarks": given.remarks}
        | {"distinct_states": np.array([distinct[body.name] for body in falling])}
    )
    return Nominal(**known)


def _unknown(points: int) -> dict[str, Any]:
    """A value for each field that has no default."""
    values: dict[str, Any] = {}
    for spec in (x for x in fields(Nominal) if x.default is x.default_factory is MISSING):
        shape = [{"point": points, "axis": 3}.get(dim, 0) for dim in spec.metadata["dims"]]
        values[spec.name] = np.full(shape, -1 if spec.type is Integers else math.nan)[()]
    return values


def _ascent(given: Imported, earth: Globe) -> dict[str, Any]:
    times, positions, velocities = np.split(given.history[:, :-1], [1, 4], axis=1)
    places = locate(earth, times := times[:, 0], positions)
    on_pad = times[0] < LONGEST_HOLD and places[0].height < HIGHEST_PAD
    site = given.site or ((places[0].latitude, places[0].longitude) if on_pad else (math.nan,) * 2)
    known = _unknown(len(times)) | {
        "site_latitude": float(site[0]),
        "site_longitude": float(site[1]),
        "earth_radius": given.earth.orbit_radius(0.0),
        "earth_flattening": given.earth.flattening,
        "time": times,
        "position": positions,
        "velocity": velocities,
        "altitude": places["height"].copy(),
        "latitude": places["latitude"].copy(),
        "longitude": places["longitude"].copy(),
    }
    dense = 1 + np.argmax(np.r_[np.diff(times), math.inf] > LONGEST_GAP)
    if dense <= len(given.bodies) + 1:  # no more than the lift-off and the separations
        return known
    path = CubicHermiteSpline(times, positions, velocities)
    seconds = np.unique(np.r_[times[:dense], math.ceil(times[0]) : times[dense - 1]])
    trace = trace_of(earth, lambda at: np.hstack([path(at), path(at, 1)]), seconds)
    return known | trace_fields(*trace)


def fly_imported(given: Imported, nominal: Nominal, dice: Dice) -> Flight:
    """Flight i falls from trajectory i modulo their number, through an air of its own."""
    started, noise, number = perf_counter(), given.noise, dice.root % len(given.separations)
    density = math.expm1(noise.density_sigma * dice.stream(DISPERSIONS).standard_normal(1)[0])
    errors = draw_air_errors(noise.air, dice.stream(AIR)) if noise.air else None
    air, states = TrueAir(given, density, errors), given.separations[number].copy()
    offsets = np.array(given.sigmas) * dice.stream(STATES).standard_normal((len(states), 6))
    is_dropped = np.isfinite(states[:, 0])
    for row in np.flatnonzero(is_dropped):
        states[row, 1:7] += _in_inertial_axes(air.world.earth, states[row], offsets[row])
    trajectory = Trajectory(
        separation_time=states[:, 0],
        separation_position=states[:, 1:4],
        separation_velocity=states[:, 4:7],
        separation_mass=states[:, 7],
    )
    met = [
        air.conditions(body, dice.stream(BODIES, row)) if is_dropped[row] else None
        for row, body in enumerate(given.bodies)
    ]
    falls = fall(trajectory, given.bodies, met, given.aircraft_altitude)
    names = [body.name for body in given.bodies]
    kept, last = ", ".join(np.compress(~is_dropped, names)), names.index(nominal.guided_body)
    known = vars(trajectory) | vars(falls) | (errors.recorded() if errors else {})
    return Flight(
        status=int(Status.DIVERGED if kept else Status.SCORED),
        reason=f"trajectory {number} has no separation of {kept}" if kept else "",
        splashdown_latitude=float(falls.impact_latitude[last]),
        splashdown_longitude=float(falls.impact_longitude[last]),
        draw_density=density,
        repeats=given.repeats_in(dice.root),
        flight_time=perf_counter() - started,
        **{k: x for k, x in known.items() if not k.startswith("air_")},
    )


def _in_inertial_axes(earth: Globe, state: Array, offsets: Array) -> Array:
    """From along, across and above the track over the ground."""
    over_ground = state[4:7] - turning_velocity(earth, vector(state[1:]))
    return (offsets.reshape(2, 3) @ local_axes(earth, state[1:4], over_ground)).ravel()
