"""Whether a table's air could exist. The bounds catch mistakes of units, and let models pass."""

import math
from itertools import pairwise

from splashdown.errors import InputError
from splashdown.model.ascent import Atmosphere, Floats

GAS_CONSTANT = 287.053
_GRAVITY = 9.80665

_COLDEST, _HOTTEST = 50.0, 1500.0
"""Kelvin at sea level: between any real air and a mistake by a factor of ten."""
_WIDENING = 40e3
"""Over this height both bounds widen by e. In the thermosphere p/(ρR) reaches thousands of
kelvin, and a model with scale heights of 7 and 8.5 km for p and ρ drifts at this rate."""
_WELL_MIXED = 80e3
"""Up to here the gas constant is that of sea level."""
_PRESSURE_NOISE = 1.05
_WEIGHED = 50e3
"""The hydrostatic check reaches this high."""


def check_temperature(name: str, altitude: Floats, temperature: Floats) -> None:
    for height, kelvin in zip(altitude, temperature, strict=True):
        if kelvin < _bounds(height)[0]:
            raise InputError(
                f"{name}: the temperature at {height / 1e3:g} km is {kelvin:g} K, which no air "
                "has; if the column is in °C, add 273.15"
            )


def check_air(name: str, air: Atmosphere, stated: Floats | None) -> None:
    """`stated` is the table's own temperature, if it has one."""
    implied = [p / (rho * GAS_CONSTANT) for p, rho in zip(air.pressure, air.density, strict=True)]
    for height, kelvin, column in zip(air.altitude, implied, stated or implied, strict=True):
        coldest, hottest = _bounds(height)
        finding = f"{name}: the table implies air at {_rounded(kelvin)} K at {height / 1e3:g} km"
        if not coldest <= kelvin <= hottest:
            cause = "check the temperature" if stated and math.isclose(kelvin, column) else None
            raise InputError(f"{finding}, which is impossible; {cause or _likely_cause(kelvin)}")
        if height <= _WELL_MIXED and not 0.5 <= kelvin / column <= 2:
            raise InputError(
                f"{finding} by its pressure and density, but its temperature there is "
                f"{column:g} K; check the units of all three"
            )
    _check_pressure_falls(name, air)
    _check_hydrostatic(name, air, implied)


def _bounds(height: float) -> tuple[float, float]:
    slack = math.exp(min(max(height, 0), 1e6) / _WIDENING)
    return _COLDEST / slack, _HOTTEST * slack


def _rounded(kelvin: float) -> str:
    return f"{kelvin:.0f}" if 1 <= kelvin < 1e7 else f"{kelvin:.2g}"


def _likely_cause(kelvin: float) -> str:
    mistakes = {
        1e-1: "is the pressure in kPa, under a heading of hPa",
        1e-2: "is the pressure in hPa or mbar, under a heading of Pa",
        1e-3: "is the pressure in kPa under a heading of Pa, or the density in g/m3",
        1e1: "is the pressure in hPa, under a heading of kPa",
        1e2: "is the pressure in Pa, under a heading of hPa or mbar",
        1e3: "is the pressure in Pa under a heading of kPa, or the density in g/cm3",
    }
    for factor, question in mistakes.items():
        if 180 <= kelvin / factor <= 330:
            return f"{question}?"
    return "check the units of its pressure and density"


def _check_pressure_falls(name: str, air: Atmosphere) -> None:
    lowest = math.inf
    for height, pressure in zip(air.altitude, air.pressure, strict=True):
        if pressure > lowest * _PRESSURE_NOISE:
            raise InputError(
                f"{name}: the pressure rises with height, from {lowest:.4g} Pa to {pressure:.4g} "
                f"Pa at {height / 1e3:g} km; check that row and the one below"
            )
        lowest = min(lowest, pressure)


def _check_hydrostatic(name: str, air: Atmosphere, implied: list[float]) -> None:
    """A layer is (RT/g) ln(p₀/p₁) thick, for some T between those at its two ends."""
    count = max(2, sum(height <= _WEIGHED for height in air.altitude))
    thinnest = thickest = 0.0
    for (p0, t0), (p1, t1) in pairwise(zip(air.pressure[:count], implied, strict=False)):
        per_kelvin = GAS_CONSTANT / _GRAVITY * (math.log(p0) - math.log(p1))
        thinnest += per_kelvin * min(t0, t1)
        thickest += per_kelvin * max(t0, t1)
    # Feet for metres is a factor of 3.3. So may another planet's gravity be, in air unlike ours.
    slack = 2.5 if 0.3 <= air.density[0] <= 3 else 30
    bottom, top = air.altitude[0], air.altitude[count - 1]
    if not thinnest / slack <= top - bottom <= thickest * slack:
        raise InputError(
            f"{name}: from {bottom / 1e3:g} to {top / 1e3:g} km the pressure falls as it would "
            f"in {(thinnest + thickest) / 2e3:.3g} km of this air; check the unit of the altitude"
        )
