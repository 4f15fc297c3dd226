"""Refusing states that no launch could have, which is how a wrong frame or unit shows."""

import numpy as np

from splashdown.model.arrays import Array
from splashdown.model.ascent import Earth
from splashdown.model.imported import HIGHEST_PAD, LONGEST_HOLD
from splashdown.store.tables.faults import BadTable
from splashdown.store.trajectories.track import Track, surface_of, to_fixed, to_inertial

DEEPEST, HIGHEST_START = -1e3, 3000e3
AIRCRAFT_SPEED, FASTEST, LATEST = 500.0, 12e3, 86400.0
HARDEST_PUSH, HIGHEST_PRESSURE = 500.0, 1e6
"""In m/s² from lift-off, and in Pa. Both are beyond any sounding rocket's."""
AT_REST = 1.0
"""A vehicle is on the pad below this ground speed."""
NEAR_SITE = 5e3

STRETCH, ROUNDING, DRIFT, JOLT = 10.0, 150.0, 0.005, 40.0
"""Over about so many seconds, positions may depart from the velocities by: these metres, this part
of the path, and what a jump of so many m/s² within each step explains."""
WEIGHTLESS, COAST = 0.03, 3.0
"""A coast is this many seconds with under these m/s² but for gravity. The Coriolis acceleration of
a wrong frame is ten times as much."""


def check_track(track: Track, earth: Earth, site: tuple[float, float] | None) -> bool:
    """Raises BadTable. Returns whether the states themselves bear out their frame."""
    times, fixed = track.times, to_fixed(earth, track.times, track.states)
    places, speeds = surface_of(earth).geodetic(fixed[:, :3]), _norms(fixed[:, 3:])
    _check_ranges(track, places[:, 2], speeds)
    _check_agreement(times, track.states)
    is_confirmed = _check_frame(track, fixed, earth, is_low=places[0, 2] < HIGHEST_PAD)
    _check_lift_off(times, places[:, 2], speeds, has_site=site is not None)
    if site is not None:
        distance = surface_of(earth).distances(np.degrees([site[::-1]]), places[:1, :2])[0]
        if distance > NEAR_SITE + abs(times[0]) * speeds[0]:
            raise BadTable(
                f"at {times[0]:g} s it is at {places[0, 1]:.3f}° N, {places[0, 0]:.3f}° E, "
                f"{distance / 1e3:,.0f} km from the stated site; check its frame, units and epoch"
            )
    return is_confirmed


def rests_on_ground(earth: Earth, fixed: Array) -> bool:
    """Of one Earth-fixed state."""
    height = surface_of(earth).geodetic(fixed[np.newaxis, :3])[0, 2]
    return bool(height < HIGHEST_PAD and np.linalg.norm(fixed[3:]) < AT_REST)


def _norms(rows: Array) -> Array:
    return np.sqrt(np.einsum("ij,ij->i", rows, rows))


def _check_ranges(track: Track, heights: Array, speeds: Array) -> None:
    times, written = track.times, _norms(track.states[:, 3:]) if track.was_inertial else speeds
    is_far = np.full(len(times), not heights.min() < HIGHEST_START)
    is_slow = (heights > 20e3) & (1e-3 < written.max() < FASTEST / 1e3)
    is_crushed = 0.6 * np.exp(-heights.clip(min=0) / 7e3) * speeds**2 > HIGHEST_PRESSURE
    is_early = (times > 0) & (speeds - AIRCRAFT_SPEED > HARDEST_PUSH * times)
    faults = {
        "under the ground; check the unit and the origin of the positions": heights < DEEPEST,
        "too high for a launch; check the unit of the positions": is_far,
        "too late; check the unit of time, and count it from lift-off": np.abs(times) > LATEST,
        "too fast; check the unit of the velocities": speeds > FASTEST,
        "too fast for so low; check the units of both": is_crushed,
        "too slow; check whether the velocities are in km/s": is_slow,
        "too soon; check the unit of time, and count it from lift-off": is_early,
    }
    for fault, rows in faults.items():
        if rows.any():
            row = rows.argmax()
            raise BadTable(
                f"at {times[row]:g} s it is at a height of {heights[row] / 1e3:,.1f} km and a "
                f"ground speed of {speeds[row]:,.1f} m/s, which is {fault}"
            )


def _check_agreement(times: Array, states: Array) -> None:
    steps, velocities = np.diff(times)[:, np.newaxis], states[:, 3:]
    moved, flown = np.diff(states[:, :3], axis=0), steps * (velocities[1:] + velocities[:-1]) / 2
    steps, gained = steps[:, 0], _norms(np.diff(velocities, axis=0))
    allowed = DRIFT * _norms(moved) + steps * (JOLT * steps + 2 * gained) / 8
    starts = np.unique((times[:-1] - times[0]) // STRETCH, return_index=True)[1]
    if not len(starts):
        return
    apart = _norms(np.add.reduceat(moved - flown, starts))
    if (wrong := apart > ROUNDING + np.add.reduceat(allowed, starts)).any():
        first, last = times[np.r_[starts, -1][wrong.argmax() :][:2]]
        raise BadTable(
            f"from {first:g} to {last:g} s, its positions move {apart[wrong][0] / 1e3:,.2f} km "
            "away from where its velocities lead. Check that both are in one frame, and check "
            "their units, their signs and the unit of time"
        )


def _check_frame(track: Track, fixed: Array, earth: Earth, is_low: bool) -> bool:
    """Inertial states agree with themselves just as Earth-fixed ones do. Only the right frame
    starts from rest on the ground, and coasts under gravity alone."""
    times, states = track.times, track.states
    other = to_inertial(earth, times, states) if track.was_inertial else fixed
    own, others = _norms(fixed[:1, 3:])[0], _norms(to_fixed(earth, times, other)[:1, 3:])[0]
    is_low = is_low and abs(own - others) > 30  # near a pole, the two frames hardly differ
    coasts, other_coasts = _coasting(times, states, earth), _coasting(times, other, earth)
    kind = "Earth-fixed" if track.was_inertial else "inertial"
    if is_low and others < own / 3:
        raise BadTable(f"it starts at {own:.0f} m/s over the ground, as if its frame were {kind}")
    if other_coasts > 2 * coasts + COAST:
        raise BadTable(f"it coasts under gravity alone only if its frame is {kind}")
    return bool((is_low and own < others / 3) or coasts > 2 * other_coasts + COAST)


def _coasting(times: Array, states: Array, earth: Earth) -> float:
    """The seconds for which nothing but gravity acts. J2 is within the tolerance."""
    rows = np.unique(times // 1, return_index=True)[1]  # so that rounding matters less
    steps, positions = np.diff(times[rows]), states[rows, :3]
    gravity = -earth.mu * positions / _norms(positions)[:, np.newaxis] ** 3
    gained = np.diff(states[rows, 3:], axis=0) / steps[:, np.newaxis]
    sensed = gained - (gravity[1:] + gravity[:-1]) / 2
    return float(steps[_norms(sensed) < WEIGHTLESS].sum())


def _check_lift_off(times: Array, heights: Array, speeds: Array, has_site: bool) -> None:
    """An aircraft or a balloon may carry the vehicle before time 0."""
    if times[0] <= 0 and heights[0] < -DEEPEST and speeds[0] > 50 * AT_REST:
        raise BadTable(f"it is on the pad at {speeds[0]:.0f} m/s; check its frame and its axes")
    if speeds[0] < AT_REST and HIGHEST_PAD < heights[0] < heights.max() and not has_site:
        raise BadTable(
            f"its pad is {heights[0] / 1e3:.0f} km high, as if its Earth had another shape; "
            "for a launch from a balloon, state the site"
        )
    starts_on_pad = heights[0] < HIGHEST_PAD and speeds[0] < AT_REST
    moving = speeds > (AT_REST if starts_on_pad else AIRCRAFT_SPEED)
    first = np.argmax(np.r_[moving, True])
    if starts_on_pad and (left := times[first - 1]) > LONGEST_HOLD:
        raise BadTable(f"it is still on the pad at {left:g} s; time must count from lift-off")
    if moving.any() and times[first] < -LONGEST_HOLD:
        raise BadTable(f"it is flying at {times[first]:g} s; time must count from lift-off")
