"""What a job's flights lack, for a body's polygon to be a hazard area and not just a footprint."""

import numpy as np

from splashdown.model.ascent import SIMULTANEOUS
from splashdown.report.measures.earth import WGS84, earth_of
from splashdown.report.reading.sources import Result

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


def lacks(result: Result, body: str) -> list[str]:
    """Nothing, if the flight is complete up to this body's separation."""
    nominal, settings = result.nominal, result.settings
    start, leaves = float(nominal.ignition_time), float(nominal.separation_time.sel(body=body))
    own = _GUIDED_POINTING + _AT_IGNITION * (start > 0)
    needs = _OF_EVERY_BODY + (_BEFORE_GUIDANCE if leaves <= start + SIMULTANEOUS else own)
    unmet = [need[0] for need in needs if not any(np.any(settings[f"noise.{k}"]) for k in need)]
    ignitions = nominal.phase_start.values[nominal.phase_kind.values == "steered"] + SIMULTANEOUS
    is_above = np.any((float(nominal.burnout_time) < ignitions) & (ignitions < leaves))
    return [
        *[REAL_EARTH] * (earth_of(result) is not WGS84),
        *(f"noise.{key}" for key in unmet),
        *[UPPER_MOTORS] * bool(is_above),
    ]
