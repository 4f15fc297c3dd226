"""A nominal or a flight as the rows that are exported: even steps, with its events among them."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from splashdown.errors import InputError
from splashdown.model.arrays import Array
from splashdown.model.ascent import SIMULTANEOUS
from splashdown.model.records import Flight, Nominal
from splashdown.model.trajectory import Trajectory
from splashdown.store.trajectories.tabled import MAX_ROWS
from splashdown.store.trajectories.track import LIFT_OFF, Event, Track

_UNKNOWN = np.full(5, math.nan)


class Row(NamedTuple):
    values: Array
    """The time; the inertial position and velocity; the mass, the thrust and its direction."""
    event: str = ""
    spent_mass: float = math.nan


class Sampled(NamedTuple):
    track: Track
    steering: Array
    """The last five `values` of each row, or NaN."""


def check_step(step: float, duration: float) -> None:
    if duration / step >= MAX_ROWS:
        raise InputError(f"--step {step:g} gives more than the limit of {MAX_ROWS:,} rows")


def nominal_rows(nominal: Nominal, step: float, name: str) -> Sampled:
    def at(time: float, event: str = "") -> Row:
        return Row(np.hstack(nominal.at(time)), event)

    drops, (start, end) = _separations(nominal, nominal.body), nominal.time[[0, -1]]
    if not nominal.phase_name:  # a user's trajectory, whose history ends where its trace does
        if not len(nominal.iip_time):
            return _sampled(name, drops)
        end = nominal.iip_time[-1]
    phases = zip(nominal.phase_start, nominal.phase_name, nominal.phase_kind, strict=True)
    return _sampled(
        name,
        drops,
        [at(start, _first_event(start)), at(end, "injection" * bool(nominal.phase_name))],
        (at(time, f"start of {phase}") for time, phase, kind in phases if kind != "fall"),
        (at(row.values[0]) for row in drops if start <= row.values[0] <= end),
        map(at, step * np.arange(math.ceil(start / step), end // step + 1)),
    )


def flight_rows(
    flight: Flight, bodies: Sequence[str], events: Sequence[str], step: float, name: str
) -> Sampled:
    """Its histories are `step` apart, and `events` name those that it records."""
    times = flight.start_time + step * np.arange(len(flight.mass))
    states = flight.position, flight.velocity, flight.mass, flight.thrust, flight.thrust_direction
    steps = list(map(Row, np.column_stack([times, *states])))
    ends = np.column_stack([flight.event_time, flight.event_position, flight.event_velocity])
    return _sampled(
        name,
        _separations(flight, bodies),
        [row._replace(event=_first_event(flight.start_time)) for row in steps[:1]],
        (Row(np.r_[end, _UNKNOWN], event) for end, event in zip(ends, events, strict=False)),
        steps,
    )


def separation_rows(
    flight: Trajectory, bodies: Sequence[str], nominal: Nominal, name: str
) -> Sampled:
    """After the lift-off, which shows the frame, and gives a flight that dropped nothing a row."""
    drops, start = _separations(flight, bodies), float(nominal.time[0])
    first = Row(
        np.r_[start, nominal.position[0], nominal.velocity[0], _UNKNOWN], _first_event(start)
    )
    return _sampled(name, drops, [first] * (start == 0 or not drops))


def _first_event(time: float) -> str:
    return "start" if time else LIFT_OFF


def _separations(flight: Trajectory, bodies: Sequence[str]) -> list[Row]:
    states = flight.separation_time, flight.separation_position, flight.separation_velocity
    drops = zip(np.column_stack(states), bodies, flight.separation_mass, strict=False)
    return [Row(np.r_[at, _UNKNOWN], body, mass) for at, body, mass in drops if np.isfinite(at[0])]


def _sampled(name: str, drops: list[Row], *others: Iterable[Row]) -> Sampled:
    """Each body has a row. Another gives way to an earlier one at its time, and fills its gaps."""
    rows = list(drops)
    taken = {round(row.values[0] / SIMULTANEOUS): row for row in rows}
    for row in (row for group in others for row in group):
        first = taken.setdefault(round(row.values[0] / SIMULTANEOUS), row)
        if first is row:
            rows.append(row)
        else:
            np.copyto(first.values, row.values, where=np.isnan(first.values))
    rows.sort(key=lambda row: row.values[0])
    values = np.reshape([row.values for row in rows], (-1, 12))
    events = [Event(number, *row[1:]) for number, row in enumerate(rows) if row.event]
    return Sampled(Track(values[:, 0], values[:, 1:7], events, name), values[:, 7:])
