"""From a `Trajectory` to its `Impacts`."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from splashdown.debris.descent import Debris, come_down, joined
from splashdown.geography.gnomonic import angles, convex_outline
from splashdown.model.arrays import Array
from splashdown.model.ascent import MAX_COPIES
from splashdown.model.bodies import SpentBody
from splashdown.model.dice import Stream
from splashdown.model.impacts import Impacts
from splashdown.model.trajectory import Trajectory
from splashdown.physics.earth import Globe
from splashdown.physics.integrate import NO_TRACK

_UNKNOWN = Debris(np.full(1, math.nan), np.full((1, 3), math.nan))


class Conditions(NamedTuple):
    """What one body meets on its way down."""

    earth: Globe
    drag: Array
    """Factors on its drag: a row for each copy that is flown, as `come_down` takes it."""
    track: Array = NO_TRACK
    """Receives the time since separation and the altitude, at each step of the body whole."""


def draw_drag(body: SpentBody, sigma: float, random: Stream) -> Array:
    """Log-normal factors, for `Conditions.drag`.

    Of a set of boosters, the first is flown, and those with the least and the most drag.
    """
    classes = len(body.break_up.fragments) if body.break_up else 0
    factors = np.exp(sigma * random.standard_normal(MAX_COPIES + classes))
    copies, fragments = factors[: body.count].tolist(), factors[MAX_COPIES:].tolist()
    flown = dict.fromkeys([copies[0], min(copies), max(copies)])
    return np.array([[whole, *fragments] for whole in flown])


def fall(
    trajectory: Trajectory, bodies: Sequence[SpentBody], conditions: Sequence[Conditions | None]
) -> Impacts:
    """Both sequences follow the trajectory's rows. A body with no conditions is not flown."""

    def debris(row: int, met: Conditions) -> Debris:
        body = replace(bodies[row], mass=float(trajectory.separation_mass[row]))
        start = trajectory.separation(row)
        return joined(come_down(met.earth, body, start, drag, track=met.track) for drag in met.drag)

    return impacts_of([debris(row, met) if met else _UNKNOWN for row, met in enumerate(conditions)])


def impacts_of(falls: Sequence[Debris]) -> Impacts:
    """If any piece of a body stays up, its debris has no outline."""
    outlines = [convex_outline(each.places) if each.is_down else _UNKNOWN.places for each in falls]
    corners = np.full((len(falls), max(map(len, outlines)), 3), math.nan)
    for row, outline in zip(corners, outlines, strict=True):
        row[: len(outline)] = outline
    impact, debris = angles(np.array([each.places[0] for each in falls])), angles(corners)
    return Impacts(
        impact_latitude=impact[0],
        impact_longitude=impact[1],
        impact_time=np.array([each.times[0] for each in falls]),
        debris_latitude=debris[0],
        debris_longitude=debris[1],
        debris_first_time=np.array([each.times.min() for each in falls]),
        debris_last_time=np.array([each.times.max() for each in falls]),
    )
