"""`flyable` in a rigid simulator that shares no code with the product, under three autopilots.

python -m benchmarks.autopilots [--flights N] [--seed N]

It flies case H on the sphere through `Guidance.step`, with a motor that tails off physically. The
guidance has its default settings throughout, and is told nothing of the stage or the autopilot.
"""

import argparse
import math
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import NamedTuple

import numba
import numpy as np
from benchmarks.cases import solved
from benchmarks.tables import print_table
from scipy.integrate import solve_ivp

from splashdown import Guidance

STEP, SAMPLE = 0.01, 0.05
"""Seconds: of the integration and the autopilot, and between samples of a command."""
INERTIA, NOZZLE_ARM = (47e3, 23e3), (2.6, 4.3)
"""In kg·m² and m, at ignition and at burnout."""
GIMBAL, GIMBAL_RATE, GIMBAL_LAG = math.radians(6), math.radians(15), 0.05
DAMPING, SLEW_LIMIT = 0.7, math.radians(10)
TIME, THRUST, FLOW, TURNING, LEVER, SURGE, JITTER = range(7)
"""The columns of a motor's table. The jitter has three."""


class Autopilot(NamedTuple):
    bandwidth: float
    feeds_forward: bool

    def __str__(self) -> str:
        fed = "the command's rate" if self.feeds_forward else "nothing"
        return f"{self.bandwidth:g} rad/s, {fed} fed forward"


AUTOPILOTS = Autopilot(3.0, True), Autopilot(3.0, False), Autopilot(1.5, True)


@numba.njit
def _at_most(vector, size):
    length = math.sqrt((vector**2).sum())
    return vector * size / length if length > size else vector


@numba.njit
def _across(vector, axis):
    return vector - (vector * axis).sum() * axis


@numba.njit
def _burn(state, mass, motor, wanted, bandwidth, feeds_forward, mu):
    """Rows of `state`: position, velocity, the axis, its rate, and the thrust less the axis."""
    position, velocity, axis, rate, swung = state
    for row, now in enumerate(motor):
        asked = (wanted[row + 1] - wanted[row]) / STEP * feeds_forward
        asked = _across(asked + bandwidth / (2 * DAMPING) * (wanted[row] - axis), axis)
        spin_up = 2 * DAMPING * bandwidth * (_at_most(asked, SLEW_LIMIT) - rate)
        authority = now[THRUST] * now[LEVER] / now[TURNING]
        goal = _at_most(-spin_up / max(authority, 1e-9), GIMBAL)
        swung += STEP * _at_most((goal - swung) / GIMBAL_LAG, GIMBAL_RATE)
        swung[:] = _across(swung, axis)
        rate -= STEP * authority * swung
        turned = axis + STEP * rate
        turned /= math.sqrt((turned**2).sum())
        thrust = (axis + turned) / 2 * math.sqrt(1 - (swung**2).sum()) + swung
        axis[:], rate[:] = turned, _across(rate, turned)

        push = now[THRUST] / (mass - STEP / 2 * now[FLOW])
        middle = position + STEP / 2 * velocity
        change = push * (thrust * (1 + now[SURGE]) + now[JITTER:])
        change -= mu * middle / (middle**2).sum() ** 1.5
        position += STEP * (velocity + STEP / 2 * change)
        velocity += STEP * change
        mass -= STEP * now[FLOW]
    return mass


def _motor(scenario, random) -> np.ndarray:
    """A row for each step. The tail-off decays from the peak, as a power of the time left."""
    noise, motor = scenario.noise, scenario.vehicle.stages[scenario.vehicle.guided_stage].motor
    peak, impulse = max(motor.thrust), random.uniform(0, noise.extra_impulse) * motor.total_impulse
    tail = max(random.uniform(0, noise.extra_burn_time), 2 * impulse / peak)
    time = np.arange(STEP / 2, motor.burn_time + tail, STEP)
    thrust, flow = (np.interp(time, motor.time, each) for each in (motor.thrust, motor.flow))
    after = time > motor.burn_time
    thrust[after] = peak * (1 - (time[after] - motor.burn_time) / tail) ** (
        peak * tail / impulse - 1
    )
    flow[after] = thrust[after] * motor.propellant_mass / motor.total_impulse
    body = [np.interp(time, [0, motor.burn_time], each) for each in (INERTIA, NOZZLE_ARM)]
    unit_time = math.sqrt(scenario.earth.radius**3 / scenario.earth.mu)
    white = noise.disturbance * math.sqrt(unit_time / STEP) * random.normal(size=(len(time), 4))
    white *= np.outer(~after, [noise.parallel_ratio, 1, 1, 1])
    return np.column_stack([time - STEP / 2, thrust, flow, *body, white])


def _latitude(scenario, position, velocity) -> float:
    """Where the empty stage falls from this state."""
    earth, air, vehicle = scenario.earth, scenario.atmosphere, scenario.vehicle
    drag, mass = vehicle.spent_drag, vehicle.stages[vehicle.guided_stage].dry_mass
    table = np.array(air.altitude), np.log(air.density)

    def altitude(_, state):
        return math.hypot(*state[:3]) - earth.radius

    def rates(time, state):
        airflow = earth.spin * np.array([-state[1], state[0], 0]) - state[3:]
        braking = math.exp(np.interp(altitude(time, state), *table)) * math.hypot(*airflow) / 2
        braking *= drag.area * drag.coefficient[0] / mass
        gravity = -earth.mu * state[:3] / math.hypot(*state[:3]) ** 3
        return np.r_[state[3:], gravity + braking * airflow]

    altitude.terminal = True
    fall = solve_ivp(rates, (0, 1e4), np.r_[position, velocity], events=altitude, rtol=1e-7)
    x, y, z = fall.y_events[0][0][:3]
    return math.atan2(z, math.hypot(x, y))


def miss(scenario, nominal, autopilot: Autopilot, seed: int, index: int) -> float:
    """How far beyond its target the stage of one flight falls, in m."""
    random, noise = np.random.default_rng([seed, index]), scenario.noise
    guidance, start = Guidance(scenario, nominal), nominal.at(nominal.ignition_time)
    up, error = start.position / math.hypot(*start.position), random.normal(size=3)
    position = start.position + noise.altitude_error * random.uniform(-1, 1) * up
    error *= noise.velocity_error * random.uniform() ** (1 / 3) / math.hypot(*error)
    state = np.array([position, start.velocity + error, start.thrust_direction, 0 * up, 0 * up])
    motor, mass, row = _motor(scenario, random), start.mass, 0
    stage = scenario.vehicle.stages[scenario.vehicle.guided_stage]
    for jettison in stage.jettisons:
        motor[round(jettison.after_ignition / STEP) - 1, FLOW] += jettison.mass / STEP

    while row < len(motor):
        time, push = guidance.start_time + row * STEP, motor[row, THRUST] / mass
        command = guidance.step(time, state[0], state[1], mass, push, attitude=state[2])
        count = max(round(min((command.next_time - time) / STEP, len(motor) - row)), 1)
        samples = np.arange(0, count * STEP + SAMPLE / 2, SAMPLE)
        directions = np.array([command.direction(time + each) for each in samples])
        steps = STEP * np.arange(count + 1)
        wanted = np.column_stack([np.interp(steps, samples, axis) for axis in directions.T])
        mass = _burn(state, mass, motor[row : row + count], wanted, *autopilot, scenario.earth.mu)
        row += count
    error = _latitude(scenario, *state[:2]) - nominal.splashdown_latitude
    return scenario.earth.radius * error


def _miss(autopilot: Autopilot, seed: int, index: int) -> float:
    return miss(*solved("algorithm=flyable"), autopilot, seed, index)


def autopilots(flights: int = 200, seed: int = 1) -> None:
    rows = []
    _miss(AUTOPILOTS[0], seed, 0)  # solves and compiles, before the workers fork
    with ProcessPoolExecutor() as pool:
        for each in AUTOPILOTS:
            km = np.array(list(pool.map(partial(_miss, each, seed), range(flights)))) / 1e3
            rows.append([str(each), *(f"{x:.1f}" for x in (km.mean(), km.std(), max(abs(km))))])
    print(f"The same {flights} flights under each autopilot.\n")
    print_table(["autopilot", "mean miss km", "σ km", "worst km"], rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--flights", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    autopilots(**vars(parser.parse_args()))
