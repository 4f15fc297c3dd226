import math

import numpy as np
import pytest

from splashdown.text.rounding import rounded_down, rounded_up


@pytest.mark.parametrize(
    ("value", "style", "below", "above"),
    [
        (0.004993, ".2f", "0.00", "0.01"),
        (0.004993, ".2g", "0.0049", "0.005"),
        (-12.34, ",.1f", "-12.4", "-12.3"),
        (9.991e-5, ".1e", "9.9e-05", "1.0e-04"),
        (0.1 * 3, ".1f", "0.3", "0.3"),
        (1e40, ".0e", "1e+40", "1e+40"),
        (math.inf, ".0f", "inf", "inf"),
        (math.nan, ".0f", "nan", "nan"),
    ],
)
def test_known_values(value, style, below, above):
    assert format(rounded_down(value, style), style) == below
    assert format(rounded_up(value, style), style) == above


@pytest.mark.parametrize("style", [".0f", ".3f", ".2g", ".2e"])
def test_a_printed_bound_still_holds_and_the_nearer_one_is_pythons_own(style):
    random = np.random.default_rng(0)
    for value in random.normal(size=300) * 10 ** random.uniform(-6, 5, 300):
        low, high = (float(format(way(value, style), style)) for way in (rounded_down, rounded_up))
        assert low <= value <= high
        assert float(format(value, style)) in (low, high)
