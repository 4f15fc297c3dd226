"""What a job's flights lack, for a body's polygon to be a hazard area and not just a footprint."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from splashdown.model.arrays import Array
from splashdown.model.ascent import SIMULTANEOUS

REAL_EARTH = "earth=ellipsoid"
SEPARATE_LEGS = "flights of this release, in which every motor scatters"
OWN_SCATTER = "more trajectories, or the velocity_sigma_m_s of the one"

Need = tuple[str, ...]
"""Keys of `noise`, of which one must be set. The first is the one to advise."""

_OF_A_FALL: list[Need] = [
    ("air_density_sigma_percent", "density_sigma_percent"),
    ("air_wind_sigma_m_s",),
    ("drag_sigma_percent",),
]
_OF_MOTORS: list[Need] = [("thrust_sigma_percent",), ("isp_sigma_percent",)]
_FROM_THE_PAD: list[Need] = [("lower_stages",), ("pointing_sigma_deg",)]
_FROM_IGNITION: list[Need] = [("velocity_error_m_s",), ("altitude_error_m",)]
"""In a flight that starts with guidance, these stand for the scatter of all that burns before."""


def lacks_in_the_fall(settings: Mapping[str, Any], on_real_earth: bool) -> list[str]:
    """Empty if a body's fall is complete. `settings` are by dotted config key."""
    return [*[REAL_EARTH] * (not on_real_earth), *_unmet(settings, _OF_A_FALL)]


def _unmet(settings: Mapping[str, Any], needs: list[Need]) -> list[str]:
    missing = (need for need in needs if not any(np.any(settings[f"noise.{k}"]) for k in need))
    return [f"noise.{need[0]}" for need in missing]


def lacks_in_the_ascent(
    settings: Mapping[str, Any],
    *,
    separation: float,
    guided: tuple[float, float],
    ignitions: Array,
    is_one_flight: bool,
) -> list[str]:
    """Empty if the flight is complete up to a body's `separation`.

    `guided` has the times at which the guided burn starts and ends, and `ignitions` those at which
    any steered burn starts. Before `is_one_flight`, the lower stages were flown apart, and the
    motors above the guided stage did not scatter.
    """
    (start, burnout), lit = guided, ignitions + SIMULTANEOUS
    is_above = bool(np.any((burnout < lit) & (lit < separation)))
    motors = _unmet(settings, _FROM_THE_PAD)
    if separation > start + SIMULTANEOUS:
        paper = _unmet(settings, [("disturbance",), *_FROM_IGNITION * (start > 0)])
        if not is_one_flight:
            motors = paper + [SEPARATE_LEGS] * is_above
        elif not paper and (not is_above or settings["algorithm.to_orbit"]):
            motors *= settings["noise.lower_stages"]
    return _unmet(settings, _OF_MOTORS) + motors
