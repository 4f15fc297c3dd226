"""What the motors really do, as straight pieces of thrust and flow against time."""

import numpy as np

from splashdown.kernels.layout import Record, Records, join, records, slot
from splashdown.model.arrays import Array
from splashdown.model.ascent import Motor
from splashdown.model.dispersions import Noise
from splashdown.optimise.planning.phases import Phase
from splashdown.physics.vectors import TINY
from splashdown.simulate.draws import Draws

FOR_EVER = 1e9


class Piece(Record):
    start: float = slot("s", "from lift-off")
    end: float = slot("s", "from lift-off")
    thrust: float = slot("N", "in vacuum, at the start")
    thrust_rate: float = slot("N/s", "its slope")
    flow: float = slot("kg/s", "at the start")
    flow_rate: float = slot("kg/s²", "its slope")
    exit_area: float = slot("m²", "of the nozzles that burn")
    dropped_mass: float = slot("kg", "dropped at the start")
    exposed: bool = slot("1", "whether the payload is bare")
    noisy: bool = slot("1", "whether the white noise acts")


def _pieces(phase: Phase, time: Array, thrust: Array, flow: Array) -> Records[Piece]:
    pieces = records(len(time) - 1, Piece)
    pieces["start"], pieces["end"] = time[:-1], time[1:]
    length = np.maximum(np.diff(time), TINY)
    pieces["thrust"], pieces["thrust_rate"] = thrust[:-1], np.diff(thrust) / length
    pieces["flow"], pieces["flow_rate"] = flow[:-1], np.diff(flow) / length
    pieces["exit_area"] = phase.motor.exit_area if phase.motor else 0.0
    pieces["exposed"], pieces["noisy"] = phase.exposed, True
    return pieces


def phase_pieces(
    phase: Phase, start: float, thrust: float = 1.0, pace: float = 1.0
) -> Records[Piece]:
    """A phase with its thrust and its burn rate scaled. A free one lasts until cut off."""
    motor = phase.motor or Motor((0.0, phase.duration), (0.0, 0.0), (0.0, 0.0), 0.0)
    time = start + np.array(motor.time) / pace
    pieces = _pieces(phase, time, thrust * np.array(motor.thrust), pace * np.array(motor.flow))
    pieces["dropped_mass"][0] = phase.dropped_mass
    if phase.free:
        pieces["end"][-1] = FOR_EVER
    return pieces


def guided_pieces(
    phases: list[Phase], start: float, noise: Noise, draws: Draws
) -> tuple[Records[Piece], Records[Piece]]:
    """The burn itself, in which the propellant is conserved, and the tail that follows it."""
    thrust = 1 + draws.thrust
    burn = []
    for phase in phases:
        burn.append(phase_pieces(phase, start, thrust, thrust / (1 + draws.isp)))
        start = burn[-1]["end"][-1]
    burn[0]["dropped_mass"][0] = 0.0  # gone before guidance starts
    return join(burn), _tail(phases[-1], start, noise, draws)


def _tail(phase: Phase, start: float, noise: Noise, draws: Draws) -> Records[Piece]:
    duration, impulse = draws.extra_burn_time, draws.extra_impulse
    if duration <= 0 or impulse <= 0:
        return records(0, Piece)
    assert phase.motor is not None
    if noise.physical_tail:
        time, thrust = tail_off(max(phase.motor.thrust) * (1 + draws.thrust), duration, impulse)
        flow = thrust * phase.motor.propellant_mass / phase.motor.total_impulse
    else:  # Eq. (59)
        time, thrust, flow = np.array([0, duration]), np.full(2, impulse / duration), np.zeros(2)
    pieces = _pieces(phase, start + time, thrust, flow)
    pieces["noisy"] = noise.tail_noise
    return pieces


def tail_off(peak: float, duration: float, impulse: float) -> tuple[Array, Array]:
    """Times and thrusts of a decay from `peak` to nothing, as (1 − t/duration)ⁿ, with this impulse.

    It is never steeper at its end than a straight line: too short a duration is lengthened.
    """
    duration = max(duration, 2 * impulse / peak)
    exponent = peak * duration / impulse - 1
    part = np.unique(np.r_[1 - np.linspace(0, 1, 13) ** (1 / exponent), np.linspace(0, 1, 9)])
    thrust = peak * (1 - part) ** exponent
    return duration * part, thrust * impulse / np.trapezoid(thrust, duration * part)
