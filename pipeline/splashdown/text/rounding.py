"""Rounding a bound outward, so that it still holds as it is printed."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, Context

DIGITS = 12
"""Digits beyond these are floating-point error, which must not round 0.1 × 3 up to 0.4."""


def rounded_up(value: float, style: str) -> float:
    """The least number at or above `value` that a format such as ".1f" or ".2g" prints exactly."""
    return _rounded(float(value), style, ROUND_CEILING)


def rounded_down(value: float, style: str) -> float:
    """The greatest number at or below `value` that the format prints exactly."""
    return _rounded(float(value), style, ROUND_FLOOR)


def _rounded(value: float, style: str, direction: str) -> float:
    if not math.isfinite(value):
        return value
    precision, kind = int(style.rpartition(".")[2][:-1]), style[-1]
    number = Context(DIGITS).create_decimal(value)
    if kind == "f":
        whole = number.scaleb(precision).to_integral_value(direction)
        return float(whole.scaleb(-precision))
    return float(Context(precision + (kind == "e"), direction).plus(number))
