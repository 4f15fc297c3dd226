"""Whether a table's air could exist. The bounds catch mistakes of units, and let models pass."""

import math
from itertools import accumulate, pairwise

from splashdown.model.ascent import Atmosphere, Floats
from splashdown.store.tables.faults import BadTable

GAS_CONSTANT = 287.053
_GRAVITY = 9.80665

_LOWEST_TOP = 80e3
"""A table must reach this high: above its top row the air is only extrapolated."""
_COLDEST, _HOTTEST = 50.0, 1500.0
"""Bounds at sea level, in kelvin. Real air is within them, and a tenfold mistake is not."""
_WIDENING = 40e3
"""Over this height both bounds widen by e. In the thermosphere p/(ρR) reaches thousands of
kelvin, and a model with scale heights of 7 and 8.5 km for p and ρ drifts at this rate."""
_WELL_MIXED = 80e3
"""Up to here the gas constant is that of sea level."""
_PRESSURE_NOISE = 1.05
_WEIGHED = 50e3
"""The hydrostatic check reaches this high."""
_MISTAKES = {
    1e-1: "is the pressure in kPa, under a heading of hPa?",
    1e-2: "is the pressure in hPa or mbar, under a heading of Pa?",
    1e-3: "is the pressure in kPa under a heading of Pa, or the density in g/m3?",
    1e1: "is the pressure in hPa, under a heading of kPa?",
    1e2: "is the pressure in Pa, under a heading of hPa or mbar?",
    1e3: "is the pressure in Pa under a heading of kPa, or the density in g/cm3?",
}
"""The likely mistake, by the factor between p/(ρR) and a real temperature."""


def check_air(air: Atmosphere, stated: Floats) -> None:
    """`stated` is the table's own temperature in kelvin, and is empty if it has none."""
    for height, kelvin in zip(air.altitude, stated, strict=False):
        if kelvin < _COLDEST / _slack(height):
            fault = f"no air has a temperature of {kelvin:g} K at {height / 1e3:g} km"
            raise BadTable(f"{fault}; if the column is in °C, add 273.15")
    _check_continuable(air)
    implied = [p / (rho * GAS_CONSTANT) for p, rho in zip(air.pressure, air.density, strict=True)]
    for height, kelvin, column in zip(air.altitude, implied, stated or implied, strict=True):
        finding = f"the table implies air at {kelvin:.3g} K at {height / 1e3:g} km"
        if not _COLDEST / _slack(height) <= kelvin <= _HOTTEST * _slack(height):
            likely = (text for factor, text in _MISTAKES.items() if 180 <= kelvin / factor <= 330)
            cause = next(likely, "check the units of its pressure and density")
            if stated and math.isclose(kelvin, column):
                cause = "check the temperature"
            raise BadTable(f"{finding}, which is impossible; {cause}")
        if height <= _WELL_MIXED and not 0.5 <= kelvin / column <= 2:
            raise BadTable(f"{finding}, but its temperature there is {column:g} K; check the units")
    lows = accumulate(air.pressure, min)
    for height, pressure, lowest in zip(air.altitude, air.pressure, lows, strict=True):
        if pressure > lowest * _PRESSURE_NOISE:
            fault = f"the pressure rises with height, from {lowest:.4g} Pa to {pressure:.4g} Pa"
            raise BadTable(f"{fault} at {height / 1e3:g} km; check that row and the one below")
    _check_hydrostatic(air, implied)


def _slack(height: float) -> float:
    return math.exp(min(max(height, 0), 1e6) / _WIDENING)


def _check_continuable(air: Atmosphere) -> None:
    """The logarithms of density and pressure are continued above the top row."""
    if (top := air.altitude[-1]) < _LOWEST_TOP or len(air.altitude) < 2:
        hint = "; are its altitudes in km?" if top <= 1e3 else ""
        needs = f"needs two rows or more, up to {_LOWEST_TOP / 1e3:g} km at least"
        raise BadTable(f"{needs}, and ends at {top / 1e3:g} km{hint}")
    for quantity, values in (("density", air.density), ("pressure", air.pressure)):
        if min(values) <= 0:
            at = air.altitude[values.index(min(values))] / 1e3
            raise BadTable(f"{quantity} must be above 0, and at {at:g} km it is not")
        if values[-1] >= values[-2]:
            raise BadTable(f"{quantity} must fall between the two highest rows")


def _check_hydrostatic(air: Atmosphere, implied: list[float]) -> None:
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
        raise BadTable(
            f"from {bottom / 1e3:g} to {top / 1e3:g} km the pressure falls as it would "
            f"in {(thinnest + thickest) / 2e3:.3g} km of this air; check the unit of the altitude"
        )
