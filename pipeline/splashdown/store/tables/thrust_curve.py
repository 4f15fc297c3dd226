"""A motor's curve from a table or a motor file, mended at its ignition, steps and burnout."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from math import inf

from splashdown.model.ascent import Floats, Motor
from splashdown.store.tables.columns import Column
from splashdown.store.tables.faults import BadTable, naming
from splashdown.store.tables.header import find_table
from splashdown.store.tables.motor_files import MotorFile, Point, read_motor_file
from splashdown.store.tables.table import forwards, headings_of, read_columns, rising_columns

_POUND = 0.45359237

_NOISE = 0.02
"""The fraction of the peak that a test stand may read, either way, while the motor is cold."""
_SHORT_GAP = 0.5
"""Seconds by which a table's thrust may start late. More is a clock that starts elsewhere."""
_STEP = 1e-3
"""Seconds over which a step in the thrust is spread."""

_TIME = Column("time", "time|t|burntime", {"s - sec secs seconds": 1.0, "ms": 1e-3})
_THRUST = Column(
    "thrust",
    "thrust|vac(uum)?thrust|thrustvac(uum)?|force|f",
    {"kN kilonewtons": 1e3, "N newtons": 1.0, "MN": 1e6, "lbf": _POUND * 9.80665},
)
_FLOW = Column(
    "flow",
    "(mass)?flow(rate)?|mdot|propellantflow",
    {"kg/s": 1.0, "g/s": 1e-3, "lb/s lbm/s": _POUND},
    required=False,
)


@dataclass(frozen=True)
class ThrustCurve:
    time: Floats
    thrust: Floats
    flow: Floats | None = None
    propellant_mass: float | None = None
    empty_mass: float | None = None
    source: str = ""
    """The headings that were read, or the motor's name."""
    notes: tuple[str, ...] = ()
    """What was repaired or assumed."""


@lru_cache(maxsize=16)  # each job of a sweep asks again
def read_thrust_curve(name: str, text: str) -> ThrustCurve:
    notes: list[str] = []
    with naming(name):
        motor = read_motor_file(name, text, notes)
        return _from_motor_file(motor, notes) if motor else _from_table(text, notes)


def _from_table(text: str, notes: list[str]) -> ThrustCurve:
    table = find_table(text.split("\n"), [_TIME], [_THRUST], example="time (s), thrust (N)")
    places, rows = read_columns(table, _TIME, _THRUST, _FLOW)
    time, thrust, flow = _mended([Point(*row) for row in rows], notes, is_table=True)
    given = flow if len(places) > 2 else None
    return ThrustCurve(time, thrust, given, source=headings_of(places), notes=tuple(notes))


def _from_motor_file(motor: MotorFile, notes: list[str]) -> ThrustCurve:
    time, thrust, flow = _mended(motor.points, notes, is_table=False)
    if burnt := Motor(time, thrust, flow, 0.0).propellant_mass:
        flow = tuple(value * motor.propellant_mass / burnt for value in flow)
    given, masses = flow if motor.has_flow else None, (motor.propellant_mass, motor.empty_mass)
    return ThrustCurve(time, thrust, given, *masses, motor.source, tuple(notes))


def _mended(points: list[Point], notes: list[str], is_table: bool) -> list[Floats]:
    """The times, thrusts and flows."""
    points = forwards(points)
    _check_length(points)
    noise = _NOISE * max(point.thrust for point in points)
    if not is_table and points[-1].thrust > noise:
        notes.append(f"it ends at {points[-1].thrust:g} N, and not at zero; is it cut short?")
    points = _without_noise_at_first(points, noise, notes)
    points = _without_steps(_until_burnout(points, noise, notes), notes)
    for point in points:
        for name, value in point._asdict().items():
            if value < 0:
                raise BadTable(f"{name} must be at least 0, not {value:g} in SI units", point.line)
    points = _from_ignition(points, notes, is_table)
    _check_length(points)
    return rising_columns(points, "time")


def _check_length(points: list[Point]) -> None:
    if len(points) < 2 or max(point.thrust for point in points) <= 0:
        raise BadTable("a thrust curve needs two rows or more, and some thrust")


def _without_noise_at_first(points: list[Point], noise: float, notes: list[str]) -> list[Point]:
    """Without what a test stand logs before 0 s, or below zero before the thrust rises."""
    rise = next(index for index, point in enumerate(points) if abs(point.thrust) > noise)
    early = [Point(p.line, p.time, 0.0) if min(p) < 0 else p for p in points[:rise] if p.time >= 0]
    if early != points[:rise]:
        notes.append("the readings before 0 s, or below zero before ignition, are taken as noise")
    return early + points[rise:]


def _until_burnout(points: list[Point], noise: float, notes: list[str]) -> list[Point]:
    """Without what is logged after burnout, where a reading below zero shows that it is noise."""
    fall = max(index for index, point in enumerate(points) if abs(point.thrust) > noise) + 1
    end = next((i for i in range(fall, len(points)) if points[i].thrust <= 0), len(points))
    tail = points[end:]
    if any(min(point) < 0 for point in tail) and _impulse(tail) < _NOISE * _impulse(points):
        notes.append(f"the thrust from {tail[0].time:g} s on is dropped, as noise after burnout")
        return [*points[:end], Point(tail[0].line, tail[0].time, 0.0)]
    return points[: max(index for index, point in enumerate(points) if point.thrust) + 2]


def _impulse(points: list[Point]) -> float:
    return sum((b.time - a.time) * (a.thrust + b.thrust) / 2 for a, b in pairwise(points))


def _without_steps(points: list[Point], notes: list[str]) -> list[Point]:
    """Two rows at one time become a steep ramp. At either end, the one with no thrust goes."""
    points, steps = list(points), []
    if len(points) > 2 and points[0].time == points[1].time == 0 == points[0].thrust:
        steps.append(points.pop(0).time)
    zeros = [index for index in range(len(points))[-2:] if points[index].thrust == 0]
    if len(points) > 2 and points[-2].time == points[-1].time and zeros:
        steps.append(points.pop(zeros[0]).time)
    times = [-inf if points[0].time == 0 else 0.0, *(point.time for point in points)]
    for index in range(len(points) - 2):
        before, time, same, after = times[index : index + 4]
        if before < time == same < after:
            half = min(_STEP / 2, (time - before) / 4, (after - time) / 4)
            points[index] = points[index]._replace(time=max(time - half, 0.0))
            points[index + 1] = points[index + 1]._replace(time=time + half)
            steps.append(time)
    if steps:
        notes.append(f"two thrusts at one time are read as a step, first at {min(steps):g} s")
    return points


def _from_ignition(points: list[Point], notes: list[str], is_table: bool) -> list[Point]:
    """With a point at 0 s. A motor file's clock starts at ignition, so there it is implied."""
    burning = next(index for index, point in enumerate(points) if point.thrust > 0)
    start = points[max(burning - 1, 0)].time
    if is_table and start > _SHORT_GAP:
        raise BadTable(f"the curve starts late, at {start:g} s; count time from ignition, at 0 s")
    if start > 0 and (burning or is_table):
        notes.append(f"it starts at {start:g} s, so zero thrust is assumed at 0 s")
    return points if points[0].time == 0 else [Point(points[0].line, 0.0, 0.0), *points]
