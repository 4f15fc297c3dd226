"""Flying a plan's steering again through an adaptive integrator that has no mesh."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.integrate import solve_ivp
from scipy.interpolate import CubicHermiteSpline

from splashdown.debris.trace import trace_of
from splashdown.kernels.jit import entry
from splashdown.kernels.layout import Record, Records, records, slot
from splashdown.model.arrays import Array
from splashdown.optimise.constraints.limit import Point
from splashdown.optimise.constraints.table import COUNT as LIMITS
from splashdown.optimise.constraints.table import write_values
from splashdown.optimise.nominal.effort import NotFound
from splashdown.optimise.planning.path_limits import flies_free
from splashdown.optimise.planning.phases import Kind
from splashdown.optimise.planning.plan import Plan, Segment, fresh_copy, is_programmed
from splashdown.optimise.planning.program import program_direction
from splashdown.optimise.planning.radau import interpolate
from splashdown.physics.dynamics import Propulsion, acceleration
from splashdown.physics.motors import TIME, find_row, read_row
from splashdown.physics.vectors import ZERO, load, store, unit

SAMPLES_A_SEGMENT = 41
TOLERANCES = {"rtol": 1e-11, "atol": np.repeat([1e-4, 1e-7], 3)}
MANY_CORNERS = 20
"""A segment with more corners in its thrust gets fixed steps: adaptive ones take dozens at each."""
LONGEST_STEP = 0.1
"""The longest of those fixed steps, in seconds."""


class Sample(Record):
    phase: int = slot("1", "its index")
    time: float = slot("s", "from lift-off")
    state: Array = slot("m, m/s", "inertial position and velocity", 6)
    direction: Array = slot("1", "of the thrust; zero in a coast", 3)
    mass: float = slot("kg", "of the vehicle")
    thrust: float = slot("N", "in vacuum")
    limit_values: Array = slot("its own", "of each path limit", LIMITS)


@entry
def ascent_rate(
    plan: Plan, index: int, elapsed: float, state: Array, rate: Array, sample: Sample
) -> None:
    """The state's rate, and all else that is worth recording, this long into a segment."""
    segment, earth, table = plan.segments[index], plan.world.earth, plan.burn_table
    position, velocity = load(state), load(state[3:])
    time = segment.start_time + elapsed
    start, now = segment.table_time, segment.table_time + elapsed
    thrust, burnt = read_row(table, find_row(table, segment.first_row, segment.last_row, now), now)
    burnt -= read_row(table, find_row(table, segment.first_row, segment.last_row, start), start)[1]
    direction, part = ZERO, elapsed / segment.duration
    if is_programmed(segment):
        direction = program_direction(plan, segment, part, position, velocity)
    elif segment.kind == Kind.STEERED:
        rule, count = plan.rules[segment.order], segment.order + 1
        direction = unit(interpolate(rule, rule.state_barycentric, count, segment.control, part))
    mass = segment.mass[0] - burnt
    store(rate, velocity)
    at = Propulsion(mass, thrust, segment.exit_area, direction)
    store(rate[3:], acceleration(earth, plan.world.vehicle, position, velocity, at))
    store(sample.direction, direction)
    sample.phase, sample.time, sample.mass, sample.thrust = segment.phase, time, mass, thrust
    parting = bool(segment.parts) and elapsed == segment.duration
    point = Point(position, velocity, direction, segment.exposed, flies_free(segment), parting)
    write_values(earth, point, sample.limit_values)


Derivative = Callable[[float, Array], Array]
Path = Callable[[Array], Array]
"""Gives a column of position and velocity for each of some times from a segment's start."""


def _integrate(derivative: Derivative, end: float, state: Array) -> Path:
    solution = solve_ivp(derivative, (0, end), state, "DOP853", dense_output=True, **TOLERANCES)
    if not solution.success:
        raise NotFound(f"the planned ascent could not be flown again: {solution.message}")
    return solution.sol


def _step_between(derivative: Derivative, corners: Array, times: Array, state: Array) -> Path:
    """Classical Runge-Kutta steps that land on these times, and never straddle a corner."""
    edges = np.unique(np.r_[corners, times, np.arange(0, times[-1], LONGEST_STEP)])
    states, rates = [state], []
    for time, step in zip(edges.tolist(), np.diff(edges).tolist(), strict=False):
        y = states[-1]
        k1 = derivative(time, y)
        k2 = derivative(time + step / 2, y + step / 2 * k1)
        k3 = derivative(time + step / 2, y + step / 2 * k2)
        k4 = derivative(time + step, y + step * k3)
        states.append(y + step / 6 * (k1 + 2 * (k2 + k3) + k4))
        rates.append(k1)
    if not np.isfinite(states[-1]).all():
        raise NotFound("the planned ascent could not be flown again")
    rates.append(derivative(edges[-1], states[-1]))
    return CubicHermiteSpline(edges, np.transpose(states), np.transpose(rates), axis=1)


def _thrust_corners(plan: Plan, segment: Segment) -> Array:
    """The times of the burn table's rows, from the segment's start."""
    rows = plan.burn_table[segment.first_row : segment.last_row, TIME] - segment.table_time
    return rows[(rows > 0) & (rows < segment.duration)]


def _fly_segment(plan: Plan, index: int, state: Array) -> tuple[Records[Sample], Path]:
    """Evenly spaced samples from the segment's start to its end, and the path between them."""
    samples, duration = records(SAMPLES_A_SEGMENT, Sample), plan.segments[index].duration
    times, scratch = np.linspace(0, duration, len(samples)), samples[0]

    def derivative(time: float, y: Array) -> Array:
        ascent_rate(plan, index, float(time), np.ascontiguousarray(y), rate := np.empty(6), scratch)
        return rate

    if len(corners := _thrust_corners(plan, plan.segments[index])) > MANY_CORNERS:
        path = _step_between(derivative, corners, times, state)
    else:
        path = _integrate(derivative, duration, state)
    samples["state"] = path(times).T
    for time, sample in zip(times, samples, strict=True):
        ascent_rate(plan, index, time, sample.state, np.empty(6), sample)
    return samples, path


class Reflight(NamedTuple):
    flown: list[Records[Sample]]
    """Each segment's samples, open loop from the pad."""
    restarted: list[Records[Sample]]
    """The same, but with each segment flown from its planned start."""
    trace: tuple[Array, Array]
    """The impact point's times, which include each whole second, and its places."""


def fly_ascent(planned: Plan) -> Reflight:
    plan = fresh_copy(planned)
    segments = plan.segments[: plan.problem.injection + 1]
    # Each polynomial is led on to the next direction, so that nothing jumps. The collocation cannot
    # tell it from the one through the nodes alone.
    for segment, following in pairwise(segments):
        if following.kind == Kind.STEERED and following.linked and not following.jumps:
            segment.control[:, segment.order] = following.control[:, 0]
    state, flown, restarted, paths = np.r_[plan.problem.position, plan.problem.velocity], [], [], []
    for index, segment in enumerate(segments):
        restarted.append(_fly_segment(plan, index, planned_state(segment, 0))[0])
        samples, path = _fly_segment(plan, index, state)
        flown.append(samples)
        paths.append(path)
        state = samples["state"][-1]
    starts, end = segments["start_time"], flown[-1]["time"][-1]

    def states_at(times: Array) -> Array:
        parts = zip(paths, starts, np.split(times, np.searchsorted(times, starts[1:])), strict=True)
        return np.hstack([path(own - start) for path, start, own in parts if len(own)]).T

    times = np.unique([*starts, *np.arange(end), end])
    return Reflight(flown, restarted, trace_of(plan.world.earth, states_at, times))


def planned_state(segment: Segment, point: int) -> Array:
    return np.r_[segment.position[:, point], segment.velocity[:, point]]
