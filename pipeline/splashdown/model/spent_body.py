"""A body that falls, whatever dropped it."""

from dataclasses import dataclass, field

from splashdown.model.ascent import (
    LEAST_BALLISTIC_COEFFICIENT,
    Booster,
    BreakUp,
    Drag,
    Jettison,
    Stage,
)


@dataclass(frozen=True)
class SpentBody:
    name: str
    """No other body of the vehicle has it."""
    mass: float
    """The mass of one, if there are several."""
    count: int
    stage: int
    after_ignition: float
    """It is dropped this many seconds into that stage's burn."""
    drag: Drag
    break_up: BreakUp | None
    part: Stage | Booster | Jettison | None = field(default=None, compare=False)
    """What it was on the vehicle."""

    @property
    def drag_area(self) -> float:
        """Its area times its drag coefficient at the highest Mach number of its table."""
        return self.drag.area * self.drag.coefficient[-1]

    @property
    def falling_mass(self) -> float:
        """A lighter body would float for hours."""
        return float(max(self.mass, LEAST_BALLISTIC_COEFFICIENT * self.drag_area))
