"""From a `Trajectory` to its `Impacts`."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from splashdown.debris.descent import Debris, come_down, joined
from splashdown.geography.gnomonic import angles, convex_outline
from splashdown.model.arrays import Array, join_padded
from splashdown.model.ascent import MAX_COPIES
from splashdown.model.dice import Stream
from splashdown.model.impacts import Falls, Impacts
from splashdown.model.spent_body import SpentBody
from splashdown.model.trajectory import Trajectory
from splashdown.physics.earth import Globe

SLACK = 8e-6
"""Radians, or about 50 m, by which an outline aloft is widened so that it needs few corners."""

_UNKNOWN = Debris(*[np.full(1, math.nan), np.full((1, 3), math.nan)] * 2)


class Conditions(NamedTuple):
    """What one body meets on its way down."""

    earth: Globe
    drag: Array
    """Factors on its drag: a row for each copy that is flown, as `come_down` takes it."""
    profile: list[Array] | None = None
    """As `come_down` takes it."""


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
    trajectory: Trajectory,
    bodies: Sequence[SpentBody],
    conditions: Sequence[Conditions | None],
    ceiling: float,
) -> Falls:
    """Both sequences follow the trajectory's rows. A body with no conditions is not flown."""

    def debris(row: int, met: Conditions) -> Debris:
        body = replace(bodies[row], mass=float(trajectory.separation_mass[row]))
        falling = met.earth, body, trajectory.separation(row)
        return joined(
            come_down(*falling, x, ceiling=ceiling, profile=met.profile) for x in met.drag
        )

    falls = [debris(row, met) if met else _UNKNOWN for row, met in enumerate(conditions)]
    latitude, longitude = _outlines(falls, lambda each: convex_outline(each.aloft, SLACK))
    return Falls(
        **vars(impacts_of(falls)),
        aloft_latitude=latitude,
        aloft_longitude=longitude,
        aloft_first_time=np.array([each.entries.min() for each in falls]),
    )


def impacts_of(falls: Sequence[Debris]) -> Impacts:
    impact = angles(np.array([each.places[0] for each in falls]))
    debris = _outlines(falls, lambda each: convex_outline(each.places))
    return Impacts(
        impact_latitude=impact[0],
        impact_longitude=impact[1],
        impact_time=np.array([each.times[0] for each in falls]),
        debris_latitude=debris[0],
        debris_longitude=debris[1],
        debris_first_time=np.array([each.times.min() for each in falls]),
        debris_last_time=np.array([each.times.max() for each in falls]),
    )


def _outlines(falls: Sequence[Debris], outline: Callable[[Debris], Array]) -> tuple[Array, Array]:
    """Latitudes and longitudes, a row for each body. If any piece stays up, it has none."""
    outlines = [outline(each) if each.is_down else _UNKNOWN.places for each in falls]
    return angles(join_padded([each[np.newaxis] for each in outlines]))
