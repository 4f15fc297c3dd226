"""Taking each body's state at separation from a user's flights, one flight at a time."""

import math
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from splashdown.errors import InputError
from splashdown.geography.coast import count_on_land
from splashdown.geography.plane import unit_circle
from splashdown.geography.surface import Chart
from splashdown.model.arrays import Array
from splashdown.model.ascent import Earth
from splashdown.model.imported import STATE
from splashdown.model.instant import on_cubic
from splashdown.store.tables.faults import BadTable, naming
from splashdown.store.trajectories.checks import check_track, rests_on_ground
from splashdown.store.trajectories.track import Track, surface_of, to_fixed
from splashdown.text.messages import body_named

MAX_STATES = 1_000_000
"""Flights times bodies."""
KEPT_ROWS = 2000
"""About the most that are kept of the one history that is."""
SAME_TIME, OVERRULED = 1e-3, 10.0
"""Seconds from `separation_s`: within which a row is at it, and beyond which an event is noted."""
DOUBTFUL, TOO_DOUBTFUL = 2.0, 30.0
"""In m/s, of a velocity between two rows: from the first a warning, from the second a refusal."""
OFFSHORE = (0.0, 10e3, 30e3)
"""A pad is at sea if there is no land at these distances."""

_HEADER = "flight (-1 is the nominal's history),time,x,y,z,vx,vy,vz,mass; SI, launch_inertial\n"
_ROW = "%d,%.6f" + ",%.3f" * 3 + ",%.6f" * 3 + ",%.4f\n"


class Wanted(NamedTuple):
    """A body, and how its separation is found."""

    name: str
    event: str
    time: float | None
    mass: float


class Reading(NamedTuple):
    lines: list[str]
    """What was read."""
    warnings: list[str]


def read_separations(
    tracks: Iterable[Track],
    bodies: Sequence[Wanted],
    earth: Earth,
    site: tuple[float, float] | None,
) -> tuple[str, Reading]:
    """A table of each flight's separations and of one history, which `stored_states` reads."""
    rows, notes, events = [_HEADER], dict[str, str](), [body.event for body in bodies]
    nominal, lines, flights, missing = None, list[str](), 0, np.zeros(len(bodies), int)
    for flights, track in enumerate(tracks, start=1):
        if flights * len(bodies) > MAX_STATES:
            raise InputError(f"trajectory.files hold more than the limit of {MAX_STATES:,} states")
        with naming(track.name):
            is_confirmed = check_track(track, earth, site)
            # What is noted goes into reports, which should not show the user's folders.
            track = track._replace(name="/".join(Path(track.name).parts[-2:]))
            states = np.array([_separation(track, body, events, notes) for body in bodies])
        if not is_confirmed:
            why = "it neither starts on the pad nor coasts, so nothing confirms its frame"
            notes.setdefault("frame", f"{track.name}: {why}")
        missing += (lacks := np.isnan(states[:, 0]))
        if lacks.any():
            notes.setdefault("lacks", _lacking(track, bodies[lacks.argmax()]))
        elif nominal is None:
            nominal, lines = track, _described(track, bodies, states, earth, site, notes)
        rows += (_ROW % (flights - 1, *state) for state in states)
    if nominal is None:
        raise InputError(f"no flight drops every one of trajectory.bodies. {notes['lacks']}")
    if missing.any():
        counts = (f"{x.name} in {n:,}" for x, n in zip(bodies, missing, strict=True) if n)
        notes["lacks"] += f". Such flights count as outside the area: {', '.join(counts)}"
    rows += (_ROW % (-1, *state, math.nan) for state in _history(nominal))
    lines.insert(0, f"Flights: {flights:,}. The nominal is {nominal.name}: {nominal.source}.")
    return "".join(rows), Reading(lines, list(notes.values()))


def stored_states(text: str) -> tuple[Array, Array]:
    """The history, and the separations. Raises ValueError."""
    rows = np.loadtxt(
        text.splitlines(), delimiter=",", skiprows=1, usecols=range(1 + STATE), ndmin=2
    )
    return rows[rows[:, 0] < 0, 1:], rows[rows[:, 0] >= 0, 1:]


def _separation(track: Track, body: Wanted, names: list[str], notes: dict[str, str]) -> Array:
    """NaN if the flight does not get so far. `names` are the events of all the bodies."""
    rows = [each.row for each in track.events if body_named(each.name, names) == body.event]
    times, time = track.times[rows], body.time
    if rows and np.ptp(times) > SAME_TIME:
        raise BadTable(
            f"the event {body.event} is at {times[0]:g} s and at {times[-1]:g} s, but marks one "
            "separation; several flights need a column 'run'"
        )
    if rows and time is not None and abs(times[0] - time) > OVERRULED:
        why = f"its event at {times[0]:g} s overrules the separation_s of {body.name}"
        notes.setdefault(f"overruled {body.name}", f"{track.name}: {why}")
    is_alone = len(track.times) == len(names) == 1 and not any(x.name for x in track.events)
    if time is None:
        rows = rows or [0] * is_alone
    elif not rows:
        rows = np.flatnonzero(np.abs(track.times - time) <= SAME_TIME).tolist()
    if rows:
        mass = next((x.mass for x in track.events if x.row == rows[0]), math.nan)
        if mass < body.mass / 5 or mass > 5 * body.mass:
            raise BadTable(f"it drops {body.name} with {mass:g} kg, far from its mass_kg")
        if (time := track.times[rows[0]]) < 0:
            raise BadTable(f"it drops {body.name} at {time:g} s, before the lift-off")
        return np.r_[time, track.states[rows[0]], np.nan_to_num(mass, nan=body.mass)]
    if time is None or not track.times[0] < time < track.times[-1]:
        return np.full(STATE, math.nan)
    state, doubt = _between_rows(track, time)
    why = f"{body.name} separates between rows that leave its velocity unsure by {doubt:.0f} m/s"
    if doubt > TOO_DOUBTFUL:
        raise BadTable(f"{why}; add a row at {time:g} s")
    if doubt > DOUBTFUL:
        notes.setdefault(f"between {body.name}", f"{track.name}: {why}")
    return np.r_[time, state, body.mass]


def _between_rows(track: Track, time: float) -> tuple[Array, float]:
    """The cubic through two states, and how far off a burnout between them could put its velocity.

    However the positions are rounded, the velocity departs from a line by no more than that.
    """
    row = int(track.times.searchsorted(time)) - 1
    near = slice(max(row - 2, 0), row + 4)
    steps, gains = np.diff(track.times[near]), np.diff(track.states[near, 3:], axis=0)
    pushes, own = gains / np.maximum(steps, SAME_TIME)[:, np.newaxis], row - near.start
    others = [n for n in (own - 1, own + 1) if 0 <= n < len(steps) and steps[n] > SAME_TIME]
    jump = max(
        np.linalg.norm(pushes[others] - pushes[own], axis=1), default=np.linalg.norm(pushes[own])
    )
    step, ((r0, v0), (r1, v1)) = steps[own], track.states[row : row + 2].reshape(2, 2, 3)
    part = (time - track.times[row]) / step
    (position, velocity), even = on_cubic(r0, v0, r1, v1, step, part), v0 + part * (v1 - v0)
    doubt, curve = float(2 * jump * step * part * (1 - part)), velocity - even
    return np.r_[position, even + curve * min(doubt / (math.hypot(*curve) or 1.0), 1.0)], doubt


def _lacking(track: Track, body: Wanted) -> str:
    names = ", ".join(list(dict.fromkeys(x.name for x in track.events if x.name))[:20]) or "none"
    span = f"runs from {track.times[0]:g} to {track.times[-1]:g} s"
    if body.time is not None:
        return f"{track.name} {span}, without the separation_s of {body.name}, {body.time:g}"
    return (
        f"{track.name} has no event {body.event} (it has {names}), and {body.name} no separation_s"
    )


def _history(track: Track) -> Array:
    """Rows of time and state, from lift-off on, with no time twice."""
    rows = np.column_stack([track.times, track.states])[track.times >= 0]
    least = max(np.ptp(track.times.clip(min=0)) / KEPT_ROWS, SAME_TIME)
    return rows[np.unique(np.ceil(rows[:, 0] / min(least, 1.0)), return_index=True)[1]]


def _described(
    track: Track,
    bodies: Sequence[Wanted],
    states: Array,
    earth: Earth,
    site: tuple[float, float] | None,
    notes: dict[str, str],
) -> list[str]:
    """The start and each separation, in figures that an engineer knows by heart."""
    rows = np.vstack([np.r_[track.times[0], track.states[0]], states[:, :-1]])
    fixed, surface = to_fixed(earth, rows[:, 0], rows[:, 1:]), surface_of(earth)
    places, speeds = surface.geodetic(fixed[:, :3]), np.linalg.norm(fixed[:, 3:], axis=1)
    if site is None and rests_on_ground(earth, fixed[0]):
        around = Chart(surface, *places[0, :2]).locate(
            np.vstack([x * unit_circle(24) for x in OFFSHORE])
        )
        if not count_on_land(*around.T):
            notes["sea"] = f"{track.name}: its pad is at sea; state the site, to check its frame"
    labels = ["It starts", *(f"{body.name} separates" for body in bodies)]
    return [
        f"{label} at {time:.2f} s: {north:.4f}° N, {east:.4f}° E, {height / 1e3:z.2f} km high, at "
        f"{speed:.1f} m/s over the ground."
        for label, time, (east, north, height), speed in zip(
            labels, rows[:, 0], places, speeds, strict=True
        )
    ]
