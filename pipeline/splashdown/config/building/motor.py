"""A stage's or booster's motor, from whichever of thrust, flow, Isp and propellant are given.

The burn time, the propellant mass and the specific impulse are flown as they are stated. The flow
is scaled to the mass and the thrust to the specific impulse, each with a warning.
"""

import math
from dataclasses import replace

from splashdown.config.keys.kinds import Curve
from splashdown.config.keys.validate import BadKey, check_rising
from splashdown.config.keys.vehicle import MotorConfig
from splashdown.model.ascent import Floats, Motor
from splashdown.store.tables.table import table_text
from splashdown.store.tables.thrust_curve import ThrustCurve, read_thrust_curve
from splashdown.text.messages import warn_once

STANDARD_GRAVITY = 9.80665
_ROUNDING = 0.005
"""Two statements of one quantity may differ by this fraction."""
FIVE_FIGURES = 5e-5
"""Rounding to five figures leaves differences up to this fraction, which get no warning."""
_PLAUSIBLE_ISP = (50, 1000)


def specific_impulse(motor: Motor) -> float:
    return motor.total_impulse / (motor.propellant_mass * STANDARD_GRAVITY)


def build_motor(config: MotorConfig, key: str, inputs: dict[str, str]) -> Motor:
    curve = _from_file(config, key, inputs) if config.thrust_curve else _from_keys(config, key)
    if config.burn_time_s and not math.isclose(config.burn_time_s, curve.time[-1], rel_tol=1e-6):
        raise BadKey(
            f"{key}.burn_time_s",
            f"is {config.burn_time_s:g}, but the thrust curve ends at {curve.time[-1]:g} s",
        )
    shape = Motor(curve.time, curve.thrust, curve.flow or curve.thrust, config.exit_area_m2)
    if shape.total_impulse <= 0 or shape.propellant_mass <= 0:
        raise BadKey(key, "needs a thrust and a flow above 0")
    mass = _propellant_mass(config, key, curve, shape)
    motor = replace(shape, flow=_scaled(shape.flow, mass / shape.propellant_mass))
    if config.isp_s and not math.isclose(config.isp_s, specific_impulse(motor)):
        motor = replace(motor, thrust=_scaled(motor.thrust, config.isp_s / specific_impulse(motor)))
    if not _PLAUSIBLE_ISP[0] <= specific_impulse(motor) <= _PLAUSIBLE_ISP[1]:
        raise BadKey(
            key,
            f"has a specific impulse of {specific_impulse(motor):.4g} s, outside "
            f"{_PLAUSIBLE_ISP[0]} to {_PLAUSIBLE_ISP[1]} s: check the units of thrust and mass",
        )
    return motor


def _scaled(values: Floats, factor: float) -> Floats:
    return tuple(factor * value for value in values)


def _propellant_mass(config: MotorConfig, key: str, curve: ThrustCurve, shape: Motor) -> float:
    """The first of the masses that the config states or implies, once all agree."""
    file = config.thrust_curve
    flow = f"the flow in {file}" if file else "flow_kg_s"
    thrust = f"the thrust in {file}" if file else "thrust_kn"
    by_isp = config.isp_s and shape.total_impulse / (config.isp_s * STANDARD_GRAVITY)
    # Each mass, the key or file that states it, and what is scaled if an earlier one overrules it.
    statements = [
        (config.propellant_mass_kg, "propellant_mass_kg", None),
        (curve.propellant_mass, f"the header in {file}", "that header's mass"),
        (shape.propellant_mass if curve.flow else None, flow, flow),
        (by_isp, f"isp_s with {thrust}", thrust),
    ]
    masses = [(mass, name, scaled) for mass, name, scaled in statements if mass]
    if not masses:
        raise BadKey(key, "needs one of propellant_mass_kg, flow_kg_s and isp_s")
    stated, first, _ = masses[0]
    for mass, name, scaled in masses[1:]:
        conflict = f"has {stated:.6g} kg of propellant by {first}, but {mass:.6g} kg by {name}"
        if abs(mass / stated - 1) > _ROUNDING:
            raise BadKey(key, f"{conflict}; they must agree within {100 * _ROUNDING:g} %")
        if abs(mass / stated - 1) > FIVE_FIGURES:
            part = f"{key.rpartition('.')[0]}.{config.name}" if config.name else key
            change = 100 * (stated / mass - 1)
            warn_once(f"{part} {conflict}, so {scaled} is overruled, and scaled by {change:+.2g} %")
    return stated


def _from_file(config: MotorConfig, key: str, inputs: dict[str, str]) -> ThrustCurve:
    for name in ("thrust_kn", "flow_kg_s", "time_s"):
        if getattr(config, name) is not None:
            raise BadKey(f"{key}.{name}", "and thrust_curve are both set; make one of them null")
    file = str(config.thrust_curve)
    return read_thrust_curve(file, table_text(file, inputs))


def _from_keys(config: MotorConfig, key: str) -> ThrustCurve:
    if config.thrust_kn is None:
        raise BadKey(f"{key}.thrust_kn", "is missing: set it, or name a thrust_curve")
    points = 2 if config.time_s is None else len(config.time_s)
    thrust = _scaled(_samples(config.thrust_kn, points, f"{key}.thrust_kn"), 1e3)
    flow = None
    if config.flow_kg_s is not None:
        flow = _samples(config.flow_kg_s, points, f"{key}.flow_kg_s")
    if config.time_s is None:
        return ThrustCurve((0.0, _burn_time(config, key, thrust, flow)), thrust, flow)
    if points < 2 or config.time_s[0] != 0:
        raise BadKey(f"{key}.time_s", "must run from 0, the ignition, to burnout")
    check_rising(config.time_s, f"{key}.time_s")
    return ThrustCurve(tuple(config.time_s), thrust, flow)


def _samples(curve: Curve, points: int, key: str) -> Floats:
    if not isinstance(curve, list):
        return (curve,) * points
    if len(curve) != points:
        raise BadKey(
            key,
            f"has {len(curve)} values where {points} are needed: [start, end], or one for each "
            "of time_s (inside [ ], write decimals with a point)",
        )
    return tuple(curve)


def _burn_time(config: MotorConfig, key: str, thrust: Floats, flow: Floats | None) -> float:
    if config.burn_time_s is not None:
        return config.burn_time_s
    if flow is None and config.isp_s is not None:
        flow = tuple(value / (config.isp_s * STANDARD_GRAVITY) for value in thrust)
    if config.propellant_mass_kg is None or not flow or not any(flow):
        raise BadKey(
            f"{key}.burn_time_s", "is missing: set it, or propellant_mass_kg and a flow or isp_s"
        )
    return config.propellant_mass_kg / (sum(flow) / 2)
