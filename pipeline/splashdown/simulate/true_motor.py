"""What the motors really do, as straight pieces of thrust and flow against time."""

import math
from typing import NamedTuple

import numpy as np

from splashdown.gnc.arcs import Arc
from splashdown.kernels.layout import Record, Records, join, records, slot
from splashdown.model.arrays import Array
from splashdown.model.ascent import SIMULTANEOUS, Booster, Motor
from splashdown.model.dispersions import Noise
from splashdown.model.scenario import Scenario
from splashdown.model.spent_body import SpentBody
from splashdown.simulate.draws import Draws, MotorErrors

FOR_EVER = 1e9


class Piece(Record):
    start: float = slot("s", "from lift-off")
    end: float = slot("s", "from lift-off")
    thrust: float = slot("N", "in vacuum, at the start")
    thrust_rate: float = slot("N/s", "its slope")
    flow: float = slot("kg/s", "at the start")
    flow_rate: float = slot("kg/s²", "its slope")
    exit_area: float = slot("m²", "of the nozzles that burn")
    noisy: bool = slot("1", "whether the white noise acts")


class Firing(NamedTuple):
    """One motor, or one set of boosters, against the time from lift-off."""

    time: Array
    thrust: Array
    flow: Array
    exit_area: float


class Burn(NamedTuple):
    pieces: Records[Piece]
    burnout: float
    """Before the tail-off."""
    drops: list[tuple[float, SpentBody]]
    """What leaves after its start, in order."""


def coast(time: float) -> Burn:
    return Burn(_pieces([], np.array([time, FOR_EVER])), FOR_EVER, [])


def burn(
    scenario: Scenario,
    draws: Draws,
    arc: Arc,
    time: float,
    clock: float,
    propellant: float,
    shutdown: float = math.inf,
) -> Burn:
    """The rest of an arc, from its nominal time `clock`, flown from `time`.

    A burn that guidance cuts off lasts for as long as this much `propellant`. The guided
    stage's tail-off follows its burnout, or a `shutdown` before that.
    """
    vehicle, errors = scenario.vehicle, draws.stages[arc.stage]
    motor, done = vehicle.stages[arc.stage].motor, clock - arc.start
    core = _firing(motor, errors, time, done)
    if arc.is_cut_off:
        end = min(time + max(propellant, SIMULTANEOUS) / core.flow[0], FOR_EVER)
        core = Firing(np.array([time, end]), core.thrust[:2], core.flow[:2], core.exit_area)
    burnout = min(float(core.time[-1]), shutdown)
    boosters = {
        each: _firing(each.motor, own, max(time, each.ignition), max(done - each.ignition, 0), each)
        for each, own in zip(vehicle.boosters, draws.boosters, strict=True)
        if arc.stage == 0
    }

    def leaves(body: SpentBody) -> float:
        if isinstance(part := body.part, Booster):
            delay = part.jettison - part.ignition - part.motor.burn_time
            return min(float(boosters[part].time[-1]) + delay, burnout)
        return min(time + (body.after_ignition - done) / errors.pace, burnout)

    later = [body for phase in arc.phases[1:] for body in phase.dropped]
    drops = [(leaves(body), body) for body in later if body.after_ignition > done + SIMULTANEOUS]
    tail = _tail(arc, burnout, scenario.noise, draws) if arc.is_guided else []
    corners = np.concatenate([firing.time for firing in (core, *boosters.values())])
    corners = np.unique(np.r_[time, corners.clip(time, burnout)])
    pieces = _pieces([core, *boosters.values()], corners)
    pieces = join([pieces, *(_pieces([firing], np.unique(firing.time)) for firing in tail)])
    pieces["noisy"] = (pieces["start"] < burnout) | scenario.noise.tail_noise
    return Burn(pieces, burnout, sorted(drops, key=lambda drop: drop[0]))


def _firing(
    motor: Motor, errors: MotorErrors, time: float, done: float, booster: Booster | None = None
) -> Firing:
    """A motor that is `done` nominal seconds into its burn at `time`."""
    count = booster.count if booster else 1
    return Firing(
        time + (np.array(motor.time) - done) / errors.pace,
        count * (1 + errors.thrust) * np.array(motor.thrust),
        count * errors.pace * np.array(motor.flow),
        count * motor.exit_area,
    )


def _pieces(firings: list[Firing], corners: Array) -> Records[Piece]:
    pieces = records(len(corners) - 1, Piece)
    pieces["start"], pieces["end"] = corners[:-1], corners[1:]
    for firing in firings:
        lit = (firing.time[0] <= corners[:-1]) & (corners[1:] <= firing.time[-1])
        for name in ("thrust", "flow"):
            values = np.interp(corners, firing.time, getattr(firing, name))
            pieces[name] += lit * values[:-1]
            pieces[f"{name}_rate"] += lit * np.diff(values) / np.diff(corners)
        pieces["exit_area"] += lit * firing.exit_area
    return pieces


def _tail(arc: Arc, start: float, noise: Noise, draws: Draws) -> list[Firing]:
    duration, impulse, motor = draws.extra_burn_time, draws.extra_impulse, arc.phases[-1].motor
    if duration <= 0 or impulse <= 0:
        return []
    assert motor is not None
    if noise.physical_tail:
        peak = max(motor.thrust) * (1 + draws.stages[arc.stage].thrust)
        time, thrust = tail_off(peak, duration, impulse)
        flow = thrust * motor.propellant_mass / motor.total_impulse
    else:  # Eq. (59)
        time, thrust, flow = np.array([0, duration]), np.full(2, impulse / duration), np.zeros(2)
    return [Firing(start + time, thrust, flow, motor.exit_area)]


def tail_off(peak: float, duration: float, impulse: float) -> tuple[Array, Array]:
    """Times and thrusts of a decay from `peak` to nothing, as (1 − t/duration)ⁿ, with this impulse.

    It is never steeper at its end than a straight line: too short a duration is lengthened.
    """
    duration = max(duration, 2 * impulse / peak)
    exponent = peak * duration / impulse - 1
    part = np.unique(np.r_[1 - np.linspace(0, 1, 13) ** (1 / exponent), np.linspace(0, 1, 9)])
    thrust = peak * (1 - part) ** exponent
    return duration * part, thrust * impulse / np.trapezoid(thrust, duration * part)
