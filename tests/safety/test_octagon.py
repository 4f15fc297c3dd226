"""The octagon holds what it says, as often as it says, on scatters that are far from Gaussian."""

import numpy as np
import pytest
import shapely
from scipy.stats import binom

from splashdown.safety.counting import flights_needed, flights_to_size, split
from splashdown.safety.octagon import enclose

TURN = np.array([[0.8, 0.6], [-0.6, 0.8]])
SCATTERS = {
    "gaussian": lambda random, x, y: (40 * x, 4 * y),
    "skewed": lambda random, x, y: (30 * random.exponential(size=x.shape), 4 * np.exp(y / 2)),
    "curved": lambda random, x, y: (40 * x, 6 * x**2 + 2 * y),
    "heavy-tailed": lambda random, x, y: (10 * random.standard_t(2, x.shape), 3 * y),
    "two clusters": lambda random, x, y: (10 * x + 200 * (random.random(x.shape) < 0.04), y),
}


def flights(kind, random, count):
    """Each has two pieces, of which the second falls shorter by an amount of its own."""
    first = np.column_stack(SCATTERS[kind](random, *random.standard_normal((2, count))))
    second = first - np.outer(random.uniform(0, 30, count), [1, 0])
    return np.stack([first, second], axis=1) @ TURN


def held(octagon, points):
    return (points @ octagon.normals.T <= octagon.offsets).all(axis=(1, 2)).mean()


@pytest.mark.parametrize("count", [119, 400])
@pytest.mark.parametrize("kind", SCATTERS)
def test_97_percent_are_held_19_times_in_20(kind, count):
    random = np.random.default_rng(0)
    every, trials = flights(kind, random, 5000), 200  # the whole distribution, so shares are exact
    shares = np.array(
        [held(enclose(random.choice(every, count), 0.97), every) for _ in range(trials)]
    )
    # Neither too seldom, nor so often that the areas must be larger than they need be.
    least, most = binom.interval(0.999, trials, 0.05)
    assert least <= np.sum(shares < 0.97) <= most


def test_with_many_flights_the_area_is_near_the_least_possible():
    points = np.random.default_rng(0).normal(0, (40, 4), (20_000, 1, 2)) @ TURN
    corners = enclose(points, 0.97).corners(1e-6)
    ellipse = np.pi * 40 * 4 * -2 * np.log(0.03)
    assert len(corners) == 8 and 1 < shapely.Polygon(corners).area / ellipse < 1.1


def test_the_flights_needed():
    assert [flights_to_size(share) for share in (0.97, 0.99, 0.99999)] == [99, 299, 299_572]
    assert flights_needed(0.97) == 119 and split(400, 0.97) == (97, 4)
    outside = [split(count, 0.97).outside for count in range(1000)]
    assert outside == sorted(outside) and outside[118:120] == [-1, 0]


def test_a_failed_flight_is_outside_wherever_it_stands():
    points = flights("gaussian", np.random.default_rng(0), 400)
    whole = held(enclose(points, 0.97), points)
    points[:4] = np.nan
    assert held(enclose(points, 0.97), points[4:]) > whole
    points[4] = np.nan
    assert enclose(points, 0.97) is None
