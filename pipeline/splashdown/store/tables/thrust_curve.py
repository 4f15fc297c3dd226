"""A motor's curve from a table or a motor file, mended at its ignition, steps and burnout."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from math import inf

from splashdown.errors import InputError
from splashdown.model.ascent import Floats, Motor
from splashdown.store.tables.header import Column, NoHeader
from splashdown.store.tables.motor_files import read_motor_file
from splashdown.store.tables.table import Row, forwards, headings_of, read_table, rising_columns

_POUND = 0.45359237
_POUND_FORCE = _POUND * 9.80665

_NOISE = 0.02
"""Of the peak: what a test stand may read, either way, while the motor is cold."""
_SHORT_GAP = 0.5
"""Seconds by which a table's thrust may start late. More is a clock that starts elsewhere."""
_STEP = 1e-3
"""Seconds over which a step in the thrust is spread."""

_UNITS = {"time": "s", "thrust": "N", "flow": "kg/s"}
_TIME = Column(
    "time",
    ("time", "t", "burntime"),
    {"s": 1.0, "": 1.0, "sec": 1.0, "secs": 1.0, "seconds": 1.0, "ms": 1e-3},
)
_THRUST = Column(
    "thrust",
    ("thrust", "vacuumthrust", "thrustvacuum", "thrustvac", "vacthrust", "force", "f"),
    {"kN": 1e3, "N": 1.0, "MN": 1e6, "lbf": _POUND_FORCE, "newtons": 1.0, "kilonewtons": 1e3},
)
_FLOW = Column(
    "flow",
    ("flow", "massflow", "massflowrate", "flowrate", "mdot", "propellantflow"),
    {"kg/s": 1.0, "g/s": 1e-3, "lb/s": _POUND, "lbm/s": _POUND},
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
    motor = read_motor_file(name, text, notes)
    source, rows = (motor.source, motor.rows) if motor else _table(name, text)
    rows = forwards(rows)
    _check_length(name, rows)
    if motor and _thrust(rows[-1]) > _noise(rows):
        notes.append(f"it ends at {_thrust(rows[-1]):g} N, and not at zero; is it cut short?")
    rows = _without_steps(_until_burnout(_quiet_at_first(rows, notes), notes), notes)
    _check_positive(name, rows)
    rows = _from_ignition(name, rows, notes, is_table=motor is None)
    _check_length(name, rows)
    time, thrust, *flows = rising_columns(name, rows, "time")
    flow = flows[0] if flows else None
    if motor is None:
        return ThrustCurve(time, thrust, flow, source=source, notes=_about(name, notes))
    if flow and (burnt := Motor(time, thrust, flow, 0.0).propellant_mass):
        flow = tuple(value * motor.propellant_mass / burnt for value in flow)
    masses = motor.propellant_mass, motor.empty_mass
    return ThrustCurve(time, thrust, flow, *masses, source, _about(name, notes))


def _about(name: str, notes: list[str]) -> tuple[str, ...]:
    return tuple(f"{name}: {note}" for note in notes)


def _table(name: str, text: str) -> tuple[str, list[Row]]:
    try:
        places, rows = read_table(name, text, (_TIME, _THRUST, _FLOW))
    except NoHeader as error:
        raise InputError(f"{error}; for RocketPy's curves, write: time (s), thrust (N)") from None
    return headings_of(places), rows


def _time(row: Row) -> float:
    return row[1][0]


def _thrust(row: Row) -> float:
    return row[1][1]


def _cold(row: Row, time: float | None = None) -> Row:
    """With no thrust and no flow."""
    line, (own, *values) = row
    return line, (own if time is None else time, *[0.0] * len(values))


def _noise(rows: list[Row]) -> float:
    return _NOISE * max(map(_thrust, rows))


def _quiet_at_first(rows: list[Row], notes: list[str]) -> list[Row]:
    """Without what a test stand logs before 0 s, or below zero before the thrust rises."""
    noise = _noise(rows)
    rise = next(index for index, row in enumerate(rows) if abs(_thrust(row)) > noise)
    early = [_cold(row) if min(row[1]) < 0 else row for row in rows[:rise] if _time(row) >= 0]
    if early != rows[:rise]:
        notes.append("the readings before 0 s, or below zero before ignition, are taken as noise")
    return early + rows[rise:]


def _until_burnout(rows: list[Row], notes: list[str]) -> list[Row]:
    """A logger runs on. Readings below zero show that what follows the first zero is noise."""
    noise = _noise(rows)
    fall = max(index for index, row in enumerate(rows) if abs(_thrust(row)) > noise) + 1
    end = next((index for index in range(fall, len(rows)) if _thrust(rows[index]) <= 0), len(rows))
    tail = rows[end:]
    if any(min(values) < 0 for _, values in tail) and _impulse(tail) < _NOISE * _impulse(rows):
        notes.append(f"the thrust from {_time(tail[0]):g} s on is dropped, as noise after burnout")
        return [*rows[:end], _cold(tail[0])]
    return rows[: max(index for index, row in enumerate(rows) if _thrust(row)) + 2]


def _impulse(rows: list[Row]) -> float:
    return sum((_time(b) - _time(a)) * (_thrust(a) + _thrust(b)) / 2 for a, b in pairwise(rows))


def _without_steps(rows: list[Row], notes: list[str]) -> list[Row]:
    """Two rows at one time: at an end the zero goes, and elsewhere they make a steep ramp."""
    rows, steps = list(rows), []
    if len(rows) > 2 and _time(rows[0]) == _time(rows[1]) == 0 == _thrust(rows[0]):
        steps.append(_time(rows.pop(0)))
    zeros = [index for index in range(len(rows))[-2:] if _thrust(rows[index]) == 0]
    if len(rows) > 2 and _time(rows[-2]) == _time(rows[-1]) and zeros:
        steps.append(_time(rows.pop(zeros[0])))
    times = [-inf if _time(rows[0]) == 0 else 0.0, *map(_time, rows)]
    for index in range(len(rows) - 2):
        before, time, same, after = times[index : index + 4]
        if before < time == same < after:
            half = min(_STEP / 2, (time - before) / 4, (after - time) / 4)
            for place, moved in ((index, max(time - half, 0.0)), (index + 1, time + half)):
                rows[place] = rows[place][0], (moved, *rows[place][1][1:])
            steps.append(time)
    if steps:
        notes.append(f"two thrusts at one time are read as a step, first at {min(steps):g} s")
    return rows


def _check_length(name: str, rows: list[Row]) -> None:
    if len(rows) < 2 or max(map(_thrust, rows)) <= 0:
        raise InputError(f"{name}: a thrust curve needs two rows or more, and some thrust")


def _check_positive(name: str, rows: list[Row]) -> None:
    for line, values in rows:
        for (column, unit), value in zip(_UNITS.items(), values, strict=False):
            if value < 0:
                raise InputError(
                    f"{name}, line {line}: {column} must be at least 0, not {value:g} {unit}"
                )


def _from_ignition(name: str, rows: list[Row], notes: list[str], is_table: bool) -> list[Row]:
    """A motor file's clock always starts at ignition, and its point (0, 0) is implied."""
    burning = next(index for index, row in enumerate(rows) if _thrust(row) > 0)
    start = _time(rows[max(burning - 1, 0)])
    if is_table and start > _SHORT_GAP:
        raise InputError(
            f"{name}: the curve starts late, at {start:g} s; count time from ignition"
            + (", or add a row for 0 s" if burning == 0 else f", by taking {start:g} s off each")
        )
    if start > 0 and (burning or is_table):
        notes.append(f"it starts at {start:g} s, so zero thrust is assumed at 0 s")
    return rows if _time(rows[0]) == 0 else [_cold(rows[0], 0.0), *rows]
