"""What a job's flights lack, for a body's polygon to be a hazard area and not just a footprint."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from splashdown.model.arrays import Array
from splashdown.model.ascent import SIMULTANEOUS

REAL_EARTH = "earth=ellipsoid"
UPPER_MOTORS = "scatter in the motors above the guided stage, which is not simulated"

Need = tuple[str, ...]
"""Keys of `noise`, of which one must be set. The first is the one to advise."""

_OF_EVERY_BODY: list[Need] = [
    ("air_density_sigma_percent", "density_sigma_percent"),
    ("air_wind_sigma_m_s",),
    ("drag_sigma_percent",),
    ("thrust_sigma_percent",),
    ("isp_sigma_percent",),
]
_BEFORE_GUIDANCE: list[Need] = [("lower_stages",), ("pointing_sigma_deg",)]
_GUIDED_POINTING: list[Need] = [("disturbance",)]
_AT_IGNITION: list[Need] = [("velocity_error_m_s",), ("altitude_error_m",)]
"""These stand for the scatter of all that burns before guidance starts."""


def lacks(
    settings: Mapping[str, Any],
    *,
    on_real_earth: bool,
    separation: float,
    guided: tuple[float, float],
    ignitions: Array,
) -> list[str]:
    """Empty if the flight is complete up to a body's `separation`.

    `settings` are by dotted config key. `guided` has the times at which the guided burn starts and
    ends, and `ignitions` those at which any steered burn starts.
    """
    start, burnout = guided
    own = _GUIDED_POINTING + _AT_IGNITION * (start > 0)
    needs = _OF_EVERY_BODY + (_BEFORE_GUIDANCE if separation <= start + SIMULTANEOUS else own)
    unmet = [need[0] for need in needs if not any(np.any(settings[f"noise.{k}"]) for k in need)]
    lit = ignitions + SIMULTANEOUS
    return [
        *[REAL_EARTH] * (not on_real_earth),
        *(f"noise.{key}" for key in unmet),
        *[UPPER_MOTORS] * bool(np.any((burnout < lit) & (lit < separation))),
    ]
