"""Each stage's figures as a rigid body: those that are given, and estimates of the rest.

The estimates see the vehicle as a stack of uniform cylinders of one diameter: a cylinder for each
stage, boosters included, and one for the payload and all the jettisons.
"""

import math
from collections.abc import Sequence
from dataclasses import fields, replace
from typing import Any, NamedTuple

import numpy as np

from splashdown.config.building.units import in_si
from splashdown.config.keys.validate import BadKey
from splashdown.config.keys.vehicle import AttitudeConfig, StageConfig
from splashdown.model.ascent import Vehicle
from splashdown.model.attitude import Attitude

DENSITY = 1000.0
"""Of a full stage, in kg/m³."""
INTERSTAGE, NOSE, MOST_SLENDER = 0.5, 1.5, 25.0
"""In diameters: what a stage adds to its tanks' length, the payload's length, and the most for all
the tanks, in case the drag area says too little of the diameter."""
SLENDER_BODY = 2.0
"""The slope of the normal force coefficient, which acts one diameter behind the tip."""
GIMBAL_DEG, GIMBAL_RATE_DEG_S, BANDWIDTH = 6.0, 15.0, 3.0
LAG_PHASE = 0.15
"""The gimbal's lag times the bandwidth."""
THRUSTER_ACCELERATION = 0.1
"""In rad/s², at ignition."""
COASTING_LOAD, THINNING = math.radians(100e3), 0.1
"""The q·α in which the second stage can be held as well, since it may coast in dense air; and the
factor on that for each stage above."""
_KEY = "vehicle.stages.{}.attitude.{}"


class _Stack(NamedTuple):
    inertia: float
    roll_inertia: float
    nozzle_arm: float
    pressure_arm: float


def build_attitudes(
    stages: list[StageConfig], vehicle: Vehicle, payload: float | None
) -> tuple[Attitude, ...]:
    completed = completed_attitudes([stage.attitude for stage in stages], vehicle, payload)
    return tuple(
        in_si(Attitude, keys, **_spans(keys, index)) for index, keys in enumerate(completed)
    )


def completed_attitudes(
    given: Sequence[AttitudeConfig | None], vehicle: Vehicle, payload: float | None
) -> list[AttitudeConfig]:
    """With an estimate for each missing figure. A free payload weighs as the dry last stage."""
    load = vehicle.stages[-1].dry_mass if payload is None else payload
    return [_completed(own or AttitudeConfig(), vehicle, i, load) for i, own in enumerate(given)]


def _completed(own: AttitudeConfig, vehicle: Vehicle, index: int, payload: float) -> AttitudeConfig:
    for name, value in vars(own).items():
        if isinstance(value, list) and len(value) != 2:
            raise BadKey(_KEY.format(index, name), "must be one number, or [start, end]")
    start, end = (_stack(vehicle, index, payload, is_spent) for is_spent in (False, True))
    inertia = own.inertia_kg_m2 or [start.inertia, end.inertia]
    bandwidth = own.bandwidth_rad_s or BANDWIDTH
    torque = THRUSTER_ACCELERATION * float(np.max(inertia))
    if index:
        load = COASTING_LOAD * THINNING ** (index - 1)
        torque += load * SLENDER_BODY * vehicle.drag.area * abs(start.pressure_arm)
    estimate = AttitudeConfig(
        inertia_kg_m2=inertia,
        roll_inertia_kg_m2=np.minimum([start.roll_inertia, end.roll_inertia], inertia).tolist(),
        nozzle_arm_m=[start.nozzle_arm, end.nozzle_arm],
        pressure_arm_m=[start.pressure_arm, end.pressure_arm],
        normal_force_per_rad=SLENDER_BODY,
        gimbal_deg=GIMBAL_DEG,
        # The actuator is taken to suit the autopilot.
        gimbal_rate_deg_s=GIMBAL_RATE_DEG_S * max(bandwidth / BANDWIDTH, 1.0),
        gimbal_lag_s=LAG_PHASE / max(bandwidth, BANDWIDTH),
        thruster_torque_n_m=torque,
        bandwidth_rad_s=bandwidth,
    )
    return replace(estimate, **{name: x for name, x in vars(own).items() if x is not None})


def _stack(vehicle: Vehicle, index: int, payload: float, is_spent: bool) -> _Stack:
    """From this stage up, as it is lit or as it burns out."""
    wet = np.array([stage.dry_mass + stage.motor.propellant_mass for stage in vehicle.stages])
    wet[0] += sum(b.count * (b.dry_mass + b.motor.propellant_mass) for b in vehicle.boosters)
    slenderest = (4 * wet.sum() / (DENSITY * math.pi * MOST_SLENDER)) ** (1 / 3)
    diameter = max(math.sqrt(4 * vehicle.drag.area / math.pi), slenderest)
    tanks = wet[index:] / (DENSITY * math.pi * diameter**2 / 4)
    lengths = np.r_[tanks + INTERSTAGE * diameter, NOSE * diameter]
    aboard = (j.mass for stage in vehicle.stages[index + is_spent :] for j in stage.jettisons)
    masses = np.r_[wet[index:], payload + sum(aboard)]
    masses[0] = vehicle.stages[index].dry_mass if is_spent else masses[0]
    middles = np.cumsum(lengths) - lengths / 2
    centre = float(np.average(middles, weights=masses))
    inertia = masses @ (lengths**2 / 12 + diameter**2 / 16 + (middles - centre) ** 2)
    ahead = float(lengths.sum()) - diameter - centre
    return _Stack(float(inertia), float(masses.sum()) * diameter**2 / 8, centre, ahead)


def _spans(keys: AttitudeConfig, index: int) -> dict[str, Any]:
    """The figures that change as the stage burns, each as (start, end)."""
    spans = {
        spec.metadata["span"]: tuple(np.broadcast_to(getattr(keys, spec.name), 2).tolist())
        for spec in fields(keys)
        if "span" in spec.metadata
    }
    if np.any(np.array(spans["roll_inertia"]) > 2 * np.array(spans["inertia"])):
        key = _KEY.format(index, "roll_inertia_kg_m2")
        raise BadKey(key, "is over twice inertia_kg_m2, which no body's is")
    return spans
