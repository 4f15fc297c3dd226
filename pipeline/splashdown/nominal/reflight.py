"""Flying a plan's steering again through an adaptive integrator that has no mesh."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.integrate import solve_ivp

from splashdown.errors import InfeasibleError
from splashdown.jit import Record, Records, entry, layout, records
from splashdown.physics.dynamics import (
    DYNAMIC_PRESSURE,
    HEAT_FLUX,
    acceleration,
    air_load,
    air_velocity,
)
from splashdown.physics.integrate import LONGEST_FALL
from splashdown.physics.motors import find_row, read_row
from splashdown.physics.vectors import ZERO, load, store, unit
from splashdown.planning.linearise import pitch_program
from splashdown.planning.phases import Kind
from splashdown.planning.plan import AZIMUTH, KICK, Plan
from splashdown.planning.radau import interpolate
from splashdown.records import Array

SAMPLE = layout(
    phase=int,
    time=float,
    state=(6,),
    direction=(3,),
    mass=float,
    thrust=float,
    heat_flux=float,
    dynamic_pressure=float,
)
SAMPLES_A_SEGMENT = 41


@entry
def ascent_rate(
    plan: Plan, index: int, elapsed: float, state: Array, rate: Array, sample: Record
) -> None:
    """The state's rate, and all else that is worth recording, this long into a segment."""
    segment, world, table = plan.segments[index], plan.worlds[0], plan.burn_table
    position, velocity = load(state), load(state[3:])
    time = segment.start_time + elapsed
    start, now = segment.table_time, segment.table_time + elapsed
    thrust, burnt = read_row(table, find_row(table, segment.first_row, segment.last_row, now), now)
    burnt -= read_row(table, find_row(table, segment.first_row, segment.last_row, start), start)[1]
    direction = ZERO
    if segment.kind == Kind.PITCH_PROGRAM:
        kick, azimuth = plan.parameters[KICK].value, plan.parameters[AZIMUTH].value
        direction = pitch_program(plan.problem, world.spin, kick, azimuth, time)[0]
    elif segment.kind == Kind.GRAVITY_TURN:
        direction = unit(air_velocity(world, position, velocity))
    elif segment.kind == Kind.STEERED:
        rule, part = plan.rules[segment.order], elapsed / segment.duration
        weights = rule.control_barycentric
        direction = unit(interpolate(rule, weights, segment.order, segment.control, part))
    mass = segment.mass[0] - burnt
    store(rate, velocity)
    store(
        rate[3:],
        acceleration(world, position, velocity, mass, thrust, segment.exit_area, direction),
    )
    store(sample.direction, direction)
    sample.phase, sample.time, sample.mass, sample.thrust = segment.phase, time, mass, thrust
    sample.heat_flux = air_load(world, position, velocity, HEAT_FLUX) if segment.exposed else np.nan
    sample.dynamic_pressure = air_load(world, position, velocity, DYNAMIC_PRESSURE)


@entry
def fall_rate(world: Record, mass: float, state: Array, rate: Array) -> None:
    store(rate, load(state[3:]))
    store(rate[3:], acceleration(world, load(state), load(state[3:]), mass, 0.0, 0.0, ZERO))


def _integrate(
    fill: Callable[[float, Array, Array], None], end: float, state: Array, **options: Any
) -> Any:
    def derivative(time: float, y: Array) -> Array:
        rate = np.empty(6)
        fill(float(time), np.ascontiguousarray(y), rate)
        return rate

    tolerance = [1e-4] * 3 + [1e-7] * 3
    solution = solve_ivp(
        derivative, (0, end), state, "DOP853", rtol=1e-11, atol=tolerance, **options
    )
    if not solution.success:
        raise InfeasibleError(f"the planned ascent could not be flown again: {solution.message}")
    return solution


def fly_segment(plan: Plan, index: int, state: Array) -> Records:
    """Evenly spaced `SAMPLE`s, from the segment's start to its end."""
    samples, duration = records(SAMPLES_A_SEGMENT, SAMPLE), plan.segments[index].duration
    times, scratch = np.linspace(0, duration, len(samples)), samples[0]
    samples["state"] = _integrate(
        lambda t, y, rate: ascent_rate(plan, index, t, y, rate, scratch),
        duration,
        state,
        t_eval=times,
    ).y.T
    for time, sample in zip(times, samples, strict=True):
        ascent_rate(plan, index, time, sample["state"], np.empty(6), sample)
    return samples


def fly_ascent(plan: Plan) -> list[Records]:
    """Open loop from the pad: each segment's samples."""
    state, flown = np.r_[plan.problem.position, plan.problem.velocity], []
    for index in range(plan.problem.injection + 1):
        flown.append(fly_segment(plan, index, state))
        state = flown[-1]["state"][-1]
    return flown


@dataclass(frozen=True)
class Fall:
    time: Array
    """From burnout."""
    position: Array
    landed: bool


def fly_fall(plan: Plan, state: Array) -> Fall:
    world, mass = plan.worlds[1], plan.problem.spent_mass
    radius = float(world.radius)

    def altitude(_: float, y: Array) -> float:
        return float(np.linalg.norm(y[:3])) - radius

    altitude.terminal = True  # type: ignore[attr-defined]
    solution = _integrate(
        lambda _, y, rate: fall_rate(world, mass, y, rate),
        LONGEST_FALL,
        state,
        events=altitude,
        dense_output=True,
    )
    time = np.linspace(0, solution.t[-1], 201)
    return Fall(time, solution.sol(time)[:3].T, solution.status == 1)


def planned_state(segment: Record, point: int) -> Array:
    return np.r_[segment.position[:, point], segment.velocity[:, point]]
