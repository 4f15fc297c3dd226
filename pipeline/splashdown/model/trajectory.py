"""A flight as its debris needs it, whatever flew it: the state in which each body leaves."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from splashdown.model.arrays import Array, series


class Separation(NamedTuple):
    """The state in which a body is dropped. Inertial frame; time from lift-off."""

    time: float
    position: tuple[float, float, float]
    velocity: tuple[float, float, float]


NOT_DROPPED = Separation(math.nan, (math.nan,) * 3, (math.nan,) * 3)


@dataclass(frozen=True, eq=False, kw_only=True)
class Trajectory:
    """A row for each body. One that the flight failed before dropping has NaN."""

    separation_time: Array = series("s", "time from lift-off at which it is dropped", "body")
    separation_position: Array = series("m", "inertial position as it is dropped", "body", "axis")
    separation_velocity: Array = series(
        "m s-1", "inertial velocity as it is dropped", "body", "axis"
    )
    separation_mass: Array = series("kg", "mass of one such body as it is dropped", "body")

    def separation(self, row: int) -> Separation:
        position, velocity = self.separation_position[row], self.separation_velocity[row]
        time = float(self.separation_time[row])
        return Separation(time, tuple(position.tolist()), tuple(velocity.tolist()))


def trajectory_of(separations: Sequence[Separation], masses: Sequence[float]) -> Trajectory:
    time, position, velocity = map(np.array, zip(*separations, strict=True))
    return Trajectory(
        separation_time=time,
        separation_position=position,
        separation_velocity=velocity,
        separation_mass=np.array(masses),
    )
