"""A flight as its falling bodies need it."""

from typing import NamedTuple

Vector = tuple[float, float, float]


class Separation(NamedTuple):
    """The state in which a body is dropped. Inertial frame; time from lift-off."""

    time: float
    position: Vector
    velocity: Vector
