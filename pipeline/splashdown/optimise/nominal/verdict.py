"""What flying a plan again has shown."""

from dataclasses import dataclass
from typing import Any

from splashdown.debris.descent import Debris
from splashdown.kernels.layout import Records
from splashdown.model.arrays import Array
from splashdown.model.spent_body import SpentBody
from splashdown.model.trajectory import Separation
from splashdown.optimise.nominal.landing import Landing
from splashdown.optimise.nominal.reflight import Sample


@dataclass(frozen=True)
class Verdict:
    samples: Records[Sample]
    trace: tuple[Array, Array]
    separations: dict[SpentBody, Separation]
    debris: dict[SpentBody, Debris]
    landing: Landing
    """The guided stage's."""
    stored: dict[str, Any]
    """The errors and the launch bearing, by their names in a `Nominal`."""
    faults: list[str]
    """What is out of tolerance. Empty if the plan holds."""
    coarse_phases: set[int]
    node_bounds: Array
    """The limits to plan for next."""
    turn_rates: dict[int, float]
    """The lower rates of turn to plan some phases with."""
