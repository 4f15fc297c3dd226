"""What a path limit must say of itself."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from splashdown.model.ascent import Mission
from splashdown.physics.earth import Globe
from splashdown.physics.vectors import Vector

FAR = -1e3
"""The excess at a point where a limit does not apply."""


class Point(NamedTuple):
    """The vehicle at one instant of its ascent. Inertial frame, SI units."""

    position: Vector
    velocity: Vector
    direction: Vector
    """Of the thrust. Zero in a coast, and in a plan wherever the optimiser cannot choose it."""
    exposed: bool
    """Whether the payload is bare."""
    free: bool
    """Whether the vehicle coasts or steers freely, and so could be flown into anything."""


Gradient = tuple[Vector, Vector, Vector]
"""By position, velocity and direction."""


class Stored(NamedTuple):
    """How results label a limit's value. Units that start with "degree" are radians in memory."""

    units: str
    long_name: str


@dataclass(frozen=True)
class Limit:
    """value ≤ bound, at every point of the ascent. The first three functions are kernels."""

    name: str
    value: Callable[[Globe, Point], float]
    """In SI units; NaN where it has no meaning."""
    excess: Callable[[Globe, Point, float], float]
    """Over this bound, in the form that is best to linearise: zero at the bound, about 0.01 at
    1 % beyond it, and `FAR` where the limit does not apply."""
    gradient: Callable[[Globe, Point, float], Gradient]
    """Of the excess, wherever that is not `FAR`."""
    bound: Callable[[Mission], float | None]
    """None if this mission has none."""
    tolerated: Callable[[float], float]
    """Given the bound: the highest value that the nominal may reach when it is flown again."""
    missed: Callable[[float, float], str]
    """Given the peak value and the bound: what to tell the user."""
    stored: Stored | None = None
    """A limit that has this is a load. Results keep its peak, its history and its bound."""
    weight: float | None = None
    """What guidance pays for a unit of excess, in scaled mass. None is the paper's price of
    Eq. (61), `Solver.heat_flux_weight`, at which a dispersed flight may well pass the limit."""
    logarithmic: bool = False
    """The excess is ln(value/bound)."""
    on_steering: bool = False
    """The excess depends on the thrust direction, which one step can swing to anywhere. Such a
    limit gets a row at every node, and its nodes may back off: see `nominal/verify.py`."""
