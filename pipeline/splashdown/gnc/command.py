"""What a guidance cycle hands to the vehicle, and the directions in it as unit vectors."""

import math
from collections.abc import Callable
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from splashdown.errors import InputError
from splashdown.gnc.steering import WHEN, Steering, direction_at
from splashdown.model.arrays import Array
from splashdown.model.records import Outcome

Aim = TypeVar("Aim", bound=ArrayLike | Callable[[float], ArrayLike])

ROUNDING = 1e-12
"""A direction this close to unit length is left as it is, to the last bit."""


class BadCommand(InputError):
    """A command that cannot be flown. The message is a noun phrase that names its fault."""


class Command(NamedTuple, Generic[Aim]):
    """What one guidance cycle hands to the vehicle."""

    steering: Aim
    """An inertial thrust direction, a function from time to one, or rows of (x, y, z, time).

    Length does not count. The built-in guidance gives rows, which great circles join."""
    next_time: float
    """When to call the guidance again; infinite after its last command."""
    outcome: Outcome = Outcome.SOLVED
    iterations: int = 0
    final_mass: float = math.nan
    """What the plan predicts at injection, in kg."""
    miss: float = math.nan
    """How far beyond the target the plan predicts the splash-down, in m."""
    cone_slack: float = 0.0
    cut_off_time: float = math.inf
    """When to shut a liquid stage down, short of its burnout."""

    def __repr__(self) -> str:
        outcome = getattr(self.outcome, "name", self.outcome)
        cut_off = f", cut-off at {self.cut_off_time} s" * (self.cut_off_time != math.inf)
        return f"<Command: {outcome}, next due at {self.next_time} s{cut_off}>"

    def direction(self, time: float) -> Array:
        """The unit thrust direction to fly at this time from lift-off."""
        if callable(self.steering):
            return np.array(unit_direction(self.steering(time)))
        return np.array(direction_at(as_knots(self.steering), float(time)))


class Order(NamedTuple):
    """A command, and when to end the coast or cut off the burn: whichever of these comes first."""

    command: Command
    end_time: float = math.inf
    end_delta_v: float = math.inf
    """On the accelerometer's count."""


def unit_direction(direction: Any) -> tuple[float, float, float]:
    values = _numbers(direction)
    if values.shape != (3,):
        raise BadCommand(f"a direction of shape {values.shape}, where three numbers are needed")
    x, y, z = values.tolist()
    length = math.hypot(x, y, z)
    if not 0.0 < length < math.inf:
        fault = "zero" if length == 0.0 else "NaN or infinite"
        raise BadCommand(f"a direction that is {fault}: ({x:g}, {y:g}, {z:g})")
    return x / length, y / length, z / length


def as_knots(steering: Any) -> Steering:
    """A copy of one direction, or of rows of them, as the kernels take it."""
    knots = _numbers(steering)
    if knots.ndim < 2:
        return np.array([[*unit_direction(knots), 0.0]])
    if knots.shape[1:] != (WHEN + 1,) or not len(knots):
        raise BadCommand(f"steering of shape {knots.shape}, where rows of (x, y, z, time) are due")
    before = -math.inf
    for row, (x, y, z, time) in enumerate(knots.tolist()):
        if not abs(math.hypot(x, y, z) - 1.0) < ROUNDING:
            knots[row, :WHEN] = unit_direction((x, y, z))
        if not (before <= time and math.isfinite(time)):
            raise BadCommand(f"steering whose times must be finite and in order, and one is {time}")
        before = time
    return knots


def _numbers(given: Any) -> Array:
    try:
        values = np.asarray(given)
    except ValueError:
        raise BadCommand("steering whose rows differ in length") from None
    if values.dtype.kind not in "fiu":
        raise BadCommand(f"a direction of type {type(given).__name__} that is not real numbers")
    return np.array(values, float, order="C")
