"""All that the files of earlier releases need, to be read as they were meant.

A file may lack variables and keys that came later. And a stored config has a version, which rises
whenever the same keys come to mean another flight. Splashdown 0.1 and 0.3 wrote version 1, and
0.4 version 2.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from copy import deepcopy
from dataclasses import MISSING, fields
from typing import TYPE_CHECKING, Any

import numpy as np

from splashdown.errors import InputError
from splashdown.model.arrays import padding
from splashdown.model.injection import ERRORS, TO_SI, orbit_missed, stored_elements
from splashdown.model.records import RECORDS, Status

if TYPE_CHECKING:
    import xarray

Config = dict[str, Any]

CONFIG_VERSION = 4
ONE_FLIGHT = 4
"""The version from which a flight is one loop from its start to its end."""

_SINCE_0_5: Config = {
    "mission": {"bearable_dynamic_pressure_kpa": None, "bearable_q_alpha_kpa_deg": None},
    "hazard": {"aircraft_altitude_km": 18.3},
    "report": {"window": None, "buffer_nm": 0.0, "fir": None, "navarea": None},
}
_SINCE_0_4: Config = {
    "rigid_body": False,
    "accelerometer_bias_sigma_m_s2": 0.0,
    "accelerometer_scale_sigma_percent": 0.0,
    "gyro_drift_sigma_deg_h": 0.0,
}
_SINCE_0_1: Config = {
    "mission": dict.fromkeys(
        (
            *("launch_azimuth_deg", "zones", "zone_margin_km", "max_q_alpha_kpa_deg"),
            *(f"injection_tolerance_{unit}" for unit in ("km", "eccentricity", "deg")),
        )
    ),
    "earth": {"flattening": 0.0},
    "atmosphere": dict.fromkeys(("date", "f107", "ap")),
    "noise": {
        "air_altitude_km": None,
        "air_density_sigma_percent": 0.0,
        "air_wind_sigma_m_s": 0.0,
        "air_correlation_km": 10.0,
        "lower_stages": False,
        "pointing_sigma_deg": 0.0,
    },
    "algorithm": {"slew_reserve_percent": 25.0, "law": None},
    "hazard": {"containment": 0.97, "flights": 0},
}
"""What a file that is older than a key was flown with, whatever that key's default is today."""


def upgrade_config(stored: Config, version: int, text_of: Callable[[str], str]) -> Config:
    """The config that means today what `stored` meant in its version. `text_of` reads its files."""
    if version > CONFIG_VERSION:
        raise InputError(f"its config has version {version}, which needs a later splashdown")
    config = deepcopy(stored)
    for group, keys in _SINCE_0_5.items():
        if group != "mission" or "trajectory" not in config:
            config[group] = keys | config.get(group, {})
    if version < 2:
        config.setdefault("wind", None)
        for group, keys in _SINCE_0_1.items():
            config[group] = keys | config.get(group, {})
        stages = config["vehicle"]["stages"]
        jettisons = [jettison for stage in stages for jettison in stage["jettisons"]]
        motors = [*stages, *config["vehicle"]["boosters"]]
        for motor in motors:
            if motor["isp_s"] and _is_whole_without_isp(motor, text_of):
                motor["isp_s"] = None  # it was only checked, and would now scale the thrust
        for body in (*motors, *jettisons):
            for key in ("spent_drag", "fragments", "break_up_altitude_km"):
                body.setdefault(key, None)
        for jettison in jettisons:
            jettison["spent_drag"] = jettison["spent_drag"] or "vehicle"
    if version < 3:  # the steering had no limits but those that the user set
        config["mission"].setdefault("max_staging_angle_deg", None)
        config["vehicle"].setdefault("pitch_back_s", 0.0)
        for stage in config["vehicle"]["stages"]:
            stage.setdefault("max_turn_rate_deg_s", "unlimited")
    if version < ONE_FLIGHT:
        noise = config["noise"]
        config["noise"] = _SINCE_0_4 | noise
        if not noise.get("lower_stages"):  # it did not act on the guided stage
            config["noise"]["pointing_sigma_deg"] = 0.0
        for stage in config["vehicle"]["stages"]:
            stage.setdefault("attitude", None)
    return config


def _is_whole_without_isp(motor: Config, text_of: Callable[[str], str]) -> bool:
    from splashdown.store.tables.thrust_curve import read_thrust_curve

    file = motor["thrust_curve"]
    if motor["propellant_mass_kg"]:
        return bool(file or motor["burn_time_s"] or motor["time_s"] or motor["flow_kg_s"])
    curve = file and read_thrust_curve(file, text_of(file))
    return bool(curve.propellant_mass or curve.flow if curve else motor["flow_kg_s"])


def saved_version(text: str) -> int | None:
    """The version of a `.hydra/config.yaml`, by its first line. None for a file of the user's."""
    header = re.match(r"# (?:Version (\d{1,9})\. )?To repeat this job: splashdown ", text)
    return int(header[1] or 1) if header else None


def other_model(config: Config, version: int, firmness: int) -> str | None:
    """Why today's flights may not join a stored campaign's, although its keys are the same.

    `firmness` is its nominal's `guidance_firmness`, which only 0.4 stored.
    """
    if version >= ONE_FLIGHT:
        return None
    algorithm, noise, mission = config["algorithm"], config["noise"], config["mission"]
    changes = {
        "its lower stages were flown apart from the guided one": noise["lower_stages"],
        "its motors above the guided stage did not scatter": algorithm["to_orbit"],
        "its guidance was told the true mass of a solid stage": (
            noise["thrust_sigma_percent"] or noise["isp_sigma_percent"]
        ),
        "its errors of density and drag acted only on the falls": (
            noise["density_sigma_percent"] or noise["drag_sigma_percent"]
        ),
        "its guidance had other conditions for an ellipse with a free perigee": (
            (mission["apogee_altitude_km"] or mission["eccentricity"])
            and mission["argument_of_perigee_deg"] is None
        ),
        "its guidance kept no reserve of q·α": (
            noise["disturbance"] and mission["max_q_alpha_kpa_deg"] is not None
        ),
        "flyable did not hold the impact point across the track": algorithm["name"] == "flyable",
        "its guidance did not solve the nominal's own problem": (
            firmness
            or mission["splashdown_downrange_km"]
            or not config["vehicle"]["stages"][-1]["liquid"]
        ),
    }
    return next((text for text, applies in changes.items() if applies), None)


def upgrade(dataset: "xarray.Dataset") -> None:
    """Give each variable that is newer than the file its default. Histories stay absent."""
    kind = dataset.attrs["kind"]
    for spec in fields(RECORDS[kind]):
        default = spec.default if spec.default_factory is MISSING else spec.default_factory()
        if spec.name in dataset.variables or spec.metadata["history"] or default is MISSING:
            continue
        dims = (() if kind == "nominal" else ("run",)) + spec.metadata["dims"]
        value = np.asarray(default)
        value = np.asarray(padding(value.dtype)) if value.ndim else value
        shape = [dataset.sizes.get(dim, 0) for dim in dims]
        labels = {key: spec.metadata[key] for key in ("units", "long_name")}
        dataset[spec.name] = (dims, np.broadcast_to(value, shape), labels)


def with_bodies(
    result: "xarray.Dataset", nominal: "xarray.Dataset", settings: Mapping[str, Any]
) -> "xarray.Dataset":
    """Give a nominal of 0.1, or its campaign, the one body that it knows: the guided stage."""
    if nominal.separation_time.notnull().any():
        return result
    stages = [key for key in settings if re.fullmatch(r"vehicle\.stages\.\d+\.name", key)]
    number = settings["vehicle.guided_stage"] or len(stages) - 1
    name = settings[stages[number - 1]] or f"stage{number}"
    north, east = result.splashdown_latitude, result.splashdown_longitude
    unknown = np.nan * north
    time = result.fall_time[-1] if result is nominal else unknown
    variables = {
        "impact_latitude": north,
        "impact_longitude": east,
        "debris_latitude": north.expand_dims("corner", -1),
        "debris_longitude": east.expand_dims("corner", -1),
        **dict.fromkeys(("aloft_latitude", "aloft_longitude"), unknown.expand_dims("vertex", -1)),
        **dict.fromkeys(("impact_time", "debris_first_time", "debris_last_time"), time),
        **dict.fromkeys(
            ("separation_time", "ballistic_coefficient", "aloft_first_time", "repeats"), unknown
        ),
    }
    along = {key: each.expand_dims({"body": [name]}, north.ndim) for key, each in variables.items()}
    return result.drop_dims(["body", "vertex"], errors="ignore").assign(
        along | {"guided_body": name}
    )


def missed_orbits(
    settings: Mapping[str, Any], scores: dict[str, np.ndarray]
) -> Iterator[tuple[int, str]]:
    """The rows that 0.1 scored although they end outside the injection tolerances, and why."""
    target = stored_elements(settings)
    errors = np.column_stack([scores[name] for name in ERRORS]) * TO_SI
    beyond = (np.abs(errors) > [each.tolerance for each in target]).any(axis=1)
    for row in np.flatnonzero(beyond & (scores["status"] == Status.SCORED)):
        yield int(row), orbit_missed(target, errors[row])
