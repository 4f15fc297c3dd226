"""What flying a plan again has shown."""

from dataclasses import dataclass

from splashdown.debris.descent import Debris
from splashdown.kernels.layout import Records
from splashdown.model.arrays import Array
from splashdown.model.bodies import SpentBody
from splashdown.model.trajectory import Separation
from splashdown.optimise.nominal.reflight import Fall, Sample


@dataclass(frozen=True)
class Verdict:
    samples: Records[Sample]
    fall: Fall
    separations: dict[SpentBody, Separation]
    debris: dict[SpentBody, Debris]
    injection_errors: tuple[float, float, float]
    orientation_errors: tuple[float, float]
    bearing: float
    """The bearing from the pad as the first stage burns out."""
    splashdown_error: float
    neutral_axis_error: float
    phase_error: Array
    faults: list[str]
    """What is out of tolerance. Empty if the plan holds."""
    coarse_phases: set[int]
    node_bounds: Array
    """The limits to plan for next."""
    turn_rates: dict[int, float]
    """The lower rates of turn to plan some phases with."""
    trace: tuple[Array, Array]
    """The times and places of the instantaneous impact point, as `trace_of` gives them."""
