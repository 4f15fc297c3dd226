"""The interface of a path limit: what each file in this folder must provide."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from splashdown.model.dispersions import Mission
from splashdown.physics.earth import Globe
from splashdown.physics.vectors import Vector

FAR = -1e3
"""The excess at a point where a limit does not apply."""


class Point(NamedTuple):
    """The vehicle at one instant of its ascent. Inertial frame, SI units."""

    position: Vector
    velocity: Vector
    direction: Vector
    """The thrust direction. Zero in a coast, and wherever the optimiser cannot choose it."""
    exposed: bool
    """Whether the payload is bare."""
    free: bool
    """Whether the vehicle coasts or steers freely, so that the ground limit applies."""
    parting: bool
    """Whether a stage is about to separate."""


Gradient = tuple[Vector, Vector, Vector]
"""The gradients by position, velocity and thrust direction."""


class Stored(NamedTuple):
    """How results label a limit's value. Units that start with "degree" are radians in memory."""

    units: str
    long_name: str


@dataclass(frozen=True)
class Limit:
    """value ≤ bound, at every point of the ascent. The first three functions are kernels."""

    name: str
    value: Callable[[Globe, Point], float]
    """The limited quantity in SI units; NaN where it has no meaning."""
    excess: Callable[[Globe, Point, float], float]
    """The violation of a given bound, in a form that linearises well: zero at the bound, about 0.01
    at 1 % beyond it, and `FAR` where the limit does not apply."""
    gradient: Callable[[Globe, Point, float], Gradient]
    """The gradient of the excess, wherever that is not `FAR`."""
    tolerated: Callable[[float], float]
    """Given the bound: the highest value that the nominal may reach when it is flown again."""
    missed: Callable[[float, float], str]
    """Given the peak value and the bound: what to tell the user."""
    bound: Callable[[Mission], float | None] | None = None
    """The mission's bound, if that is not the entry of this name in its `limits`."""
    stored: Stored | None = None
    """If given, the limit is called a load, and results keep its peak, history and bound."""
    weight: float | None = None
    """Guidance's penalty on a unit of excess, in scaled mass. None means the paper's of Eq. (61),
    `Solver.heat_flux_weight`, which is low enough that a dispersed flight may pass the limit."""
    logarithmic: bool = False
    """The excess is ln(value/bound)."""
    on_steering: bool = False
    """The excess depends on the thrust direction, which one step can swing to anywhere. Such a
    limit gets a row at every node, and its nodes may back off: see `nominal/verify.py`."""
    rows: int = 20
    """The most rows of a subproblem. A path touches a limit at a few points; steering may follow
    one."""

    def bound_in(self, mission: Mission) -> float | None:
        return self.bound(mission) if self.bound else dict(mission.limits).get(self.name)
