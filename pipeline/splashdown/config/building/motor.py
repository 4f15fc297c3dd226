"""A stage's or booster's motor, from whichever of thrust, flow, Isp and propellant are given."""

import math
from dataclasses import replace

from splashdown.config.keys.schema import Curve, MotorConfig
from splashdown.config.keys.validate import BadKey, check_rising
from splashdown.config.reading.tables import table_text
from splashdown.config.reading.thrust_curve import ThrustCurve, read_thrust_curve
from splashdown.scenario import Floats, Motor

STANDARD_GRAVITY = 9.80665
_ROUNDING = 0.005
"""Two statements of one quantity may differ by this fraction."""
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
    scale = _propellant_mass(config, key, curve, shape) / shape.propellant_mass
    motor = replace(shape, flow=tuple(scale * value for value in shape.flow))
    if not _PLAUSIBLE_ISP[0] <= specific_impulse(motor) <= _PLAUSIBLE_ISP[1]:
        raise BadKey(
            key,
            f"has a specific impulse of {specific_impulse(motor):.4g} s, outside "
            f"{_PLAUSIBLE_ISP[0]} to {_PLAUSIBLE_ISP[1]} s: check the units of thrust and mass",
        )
    return motor


def _propellant_mass(config: MotorConfig, key: str, curve: ThrustCurve, shape: Motor) -> float:
    """The first of the masses that the config states or implies, once all agree."""
    source = f" in {config.thrust_curve}" if config.thrust_curve else ""
    by_isp = config.isp_s and shape.total_impulse / (config.isp_s * STANDARD_GRAVITY)
    statements = {
        "propellant_mass_kg": config.propellant_mass_kg,
        f"the header{source}": curve.propellant_mass,
        f"the flow{source}": shape.propellant_mass if curve.flow else None,
        f"isp_s with the thrust{source}": by_isp,
    }
    masses = [(name, mass) for name, mass in statements.items() if mass]
    if not masses:
        raise BadKey(key, "needs one of propellant_mass_kg, flow_kg_s and isp_s")
    first, stated = masses[0]
    for name, mass in masses[1:]:
        if abs(mass / stated - 1) > _ROUNDING:
            raise BadKey(
                key,
                f"has {stated:.6g} kg of propellant by {first}, but {mass:.6g} kg by {name}; "
                f"they must agree within {100 * _ROUNDING:g} %",
            )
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
    thrust = tuple(1e3 * value for value in _samples(config.thrust_kn, points, f"{key}.thrust_kn"))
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
