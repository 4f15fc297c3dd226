"""The trace of the instantaneous impact point over an ascent."""

from collections.abc import Callable

import numpy as np

from splashdown.model.arrays import Array
from splashdown.physics.earth import Globe, least_curvature_radius
from splashdown.physics.vacuum_impact import write_impact_points
from splashdown.physics.vectors import TINY

LONGEST_GAP = 100e3
"""Metres between two points of a trace, within 1 % on an ellipsoid."""
LARGEST_BEND = 80.0
"""Metres by which a point may lie off the line between its neighbours. A smooth trace then strays
by a quarter of that between two points."""
SHORTEST_STEP = 1e-9
"""Seconds. Just before orbit, the point covers some hundreds of metres in this time."""
MOST_PIECES = 40
"""An interval is cut into at most this many at a time, as is one in which the trace ends."""
MOST_POINTS = 50_000
"""Near escape speed the fall lasts so long that the trace circles the Earth without end."""


def impact_points(earth: Globe, times: Array, states: Array) -> Array:
    """The vacuum impact point of each row of inertial position and velocity, at its time.

    The points are rows of Earth-fixed unit verticals, and NaN where the orbit clears the ground.
    """
    places = np.empty((len(times), 3))
    write_impact_points(earth, np.array(times, float), np.array(states, float, order="C"), places)
    return places


def trace_of(
    earth: Globe, states_at: Callable[[Array], Array], times: Array
) -> tuple[Array, Array]:
    """These rising times with more between them, and the impact point at each.

    Great circles between the points follow the trace within some tens of metres. `states_at` gives
    a row of inertial position and velocity for each of some rising times. Where the orbit lifts
    clear of one stretch of ground and meets another, the point leaps, and a NaN parts the two.
    """
    places, radius = impact_points(earth, times, states_at(times)), least_curvature_radius(earth)
    while len(times) < MOST_POINTS:
        steps = np.diff(times)
        pieces = np.where(steps > SHORTEST_STEP, _pieces(radius * places), 1)
        cut = np.repeat(np.arange(len(steps)), pieces - 1)
        if not len(cut):
            break
        part = (1 + np.arange(len(cut)) - np.searchsorted(cut, cut)) / pieces[cut]
        more = times[cut] + part * steps[cut]
        places = np.insert(places, cut + 1, impact_points(earth, more, states_at(more)), axis=0)
        times = np.insert(times, cut + 1, more)
    leaps = np.flatnonzero(radius * _lengths(np.diff(places, axis=0)) > LONGEST_GAP) + 1
    between = (times[leaps - 1] + times[leaps]) / 2
    return np.insert(times, leaps, between), np.insert(places, leaps, np.nan, axis=0)


def _pieces(points: Array) -> Array:
    """Into how many pieces each interval between these points, in metres, is to be cut."""
    runs = np.diff(points, axis=0)
    gaps, spans = _lengths(runs), _lengths(runs[:-1] + runs[1:])
    turns = np.einsum("ij,ij->i", np.cross(runs[:-1], runs[1:]), points[1:-1])
    bends = np.r_[0.0, np.abs(turns) / (spans * _lengths(points[1:-1]) + TINY), 0.0]
    bend = np.minimum(np.fmax(bends[:-1], bends[1:]), gaps)
    needed = np.fmax(np.fmax(gaps / LONGEST_GAP, np.sqrt(bend / LARGEST_BEND)), 1.0)
    needed[np.diff(np.isnan(points[:, 0]))] = MOST_PIECES
    return np.ceil(np.minimum(needed, MOST_PIECES)).astype(int)


def _lengths(rows: Array) -> Array:
    return np.sqrt(np.einsum("ij,ij->i", rows, rows))
