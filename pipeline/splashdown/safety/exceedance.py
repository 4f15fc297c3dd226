"""The probability of passing each distance, and its uncertainty, toward one side of a body.

To first order, the error of ln p is a sum over all chains of what each adds to the side's share of
its level. Chains are independent but for where they start, so each is summed with its descendants
over a few levels, and the squares of those sums give the variance (Olsson and Douc, 2019).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import takewhile
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import stdtrit

from splashdown.model.arrays import Array, Integers
from splashdown.safety.counting import CONFIDENCE
from splashdown.safety.levels import Level

LAG = 2
"""Levels of descendants that count with a chain. More would leave too few sums for a variance."""
TINY = 1e-12
POINTS = 40
"""Points of the curve in each level."""


class Interval(NamedTuple):
    """A best estimate, and a two-sided interval at `CONFIDENCE`. Infinite where unknown."""

    best: float
    low: float
    high: float

    def plus(self, other: "Interval") -> "Interval":
        """The sum of two independent estimates."""
        best = self.best + other.best
        below = math.hypot(self.best - self.low, other.best - other.low)
        above = math.hypot(self.high - self.best, other.high - other.best)
        return Interval(best, best - below, best + above)


@dataclass(frozen=True)
class Exceedance:
    distance: Array
    """Rising. It ends short of the furthest flight, beyond which nothing is known."""
    log_p: Array
    variance: Array
    freedom: Array
    """The variance of ln p, and the degrees of freedom of that variance."""
    failing: float
    """The part of each probability that is failed flights."""

    def bound(self, confidence: float) -> Array:
        """An upper confidence bound on ln p. As p is unbiased, ln p is too low by σ²/2."""
        spread = stdtrit(self.freedom, confidence) * np.sqrt(self.variance)
        return self.log_p + self.variance / 2 + spread

    @property
    def band(self) -> tuple[Array, Array]:
        return self.bound((1 - CONFIDENCE) / 2), self.bound((1 + CONFIDENCE) / 2)

    def edge(self, probability: float) -> float:
        """A distance that is passed no more often, at `CONFIDENCE`. Infinite if none is shown."""
        return self._where(self.bound(CONFIDENCE), probability)

    def quantile(self, probability: float) -> Interval:
        return Interval(*(self._where(each, probability) for each in (self.log_p, *self.band)))

    def variance_at(self, log_p: float) -> float:
        return float(np.interp(-log_p, -self.log_p, self.variance))

    def _where(self, log_p: Array, probability: float) -> float:
        under = log_p <= math.log(probability)
        return float(self.distance[under.argmax()]) if under.any() else math.inf


def searching(levels: Sequence[Level], side: int) -> list[Level]:
    """The levels up to the last one that starts a chain on this side."""
    return list(takewhile(lambda level: _starts(level, side).any(), levels))


def exceedance(levels: Sequence[Level], side: int) -> Exceedance:
    levels = searching(levels, side)
    ends = [level.threshold[side] for level in levels[1:]] + [math.inf]
    parts = [_within(levels[: number + 1], side, end) for number, end in enumerate(ends)]
    failing = math.exp(levels[-1].log_p) * np.mean(levels[-1].reach[..., side] == math.inf)
    distance, log_p, variance, freedom = np.hstack(parts)
    return Exceedance(distance, log_p, variance, freedom, float(failing))


def _starts(level: Level, side: int) -> NDArray[np.bool_]:
    return level.reach[:, 0, side] > level.threshold[side]


def _within(levels: Sequence[Level], side: int, end: float) -> Array:
    """The four rows of the curve, from the last level's threshold to `end`."""
    last = levels[-1]
    reach = last.passing(side)[::-1]
    fewest = max(int(np.count_nonzero(reach > end)), 1)
    ranks = np.geomspace(fewest, len(reach), POINTS).astype(int).clip(max=len(reach) - 1)
    distance = np.unique(reach[ranks])
    distance = distance[distance < reach[0]]
    cuts = [np.array([level.threshold[side]]) for level in levels[1:]] + [distance]
    counts = [
        (level.reach[..., side, np.newaxis] > cut).sum(axis=1)
        for level, cut in zip(levels, cuts, strict=True)
    ]
    log_p = last.log_p + np.log(counts[-1].sum(axis=0) / last.flights.size)
    return np.array([distance, log_p, *_variance(levels, side, counts)])


def _variance(
    levels: Sequence[Level], side: int, counts: Sequence[Integers]
) -> tuple[Array, Array]:
    """The variance of ln p, and its degrees of freedom by Satterthwaite's rule.

    `counts` has a row for each chain of each level: how many of its states pass each distance.
    """
    passing = counts[0].sum(axis=0)
    variance = 1 / passing - 1 / len(counts[0])  # level 0 is binomial
    doubt = variance**2 / passing
    # A chain that starts on another side has an expected share of zero.
    expected = [starts / starts.sum() for starts in (_starts(level, side) for level in levels)]
    errors = [n / n.sum(axis=0) - due[:, None] for n, due in zip(counts, expected, strict=True)]
    for first in range(1, len(levels)):
        span = slice(first, first + LAG + 1)
        families, children = _family_squares(levels[span], errors[span], expected[span][-1])
        # The next level's variance is counted there. Correlation with it is taken as positive.
        total = families.sum(axis=0)
        own = np.maximum(total - children.sum(axis=0), (errors[first] ** 2).sum(axis=0))
        variance = variance + own
        members = np.maximum(np.count_nonzero(families, axis=0), 1)
        scatter = (families**2).sum(axis=0) - total**2 / members
        doubt = doubt + scatter / 2 * (own / (total + TINY)) ** 2
    return variance, np.maximum(variance**2 / doubt, 1)


def _family_squares(
    levels: Sequence[Level], errors: Sequence[Array], weights: Array
) -> tuple[Array, Array]:
    """The squared error of each chain with its descendants, for the first two levels.

    `weights` are the expected shares of the last level's chains.
    """
    sums, roots = errors[-1], np.arange(len(errors[-1]))
    squares = [np.zeros((1, 1)), _uncentred(sums, weights)]
    for level, older in zip(levels[:0:-1], errors[-2::-1], strict=True):
        inherited = np.zeros((len(older), sums.shape[1]))
        np.add.at(inherited, level.ancestors, sums)
        sums, roots = older + inherited, level.ancestors[roots]
        squares.append(_uncentred(sums, np.bincount(roots, weights).astype(float)))
    return squares[-1], squares[-2]


def _uncentred(sums: Array, sizes: Array) -> Array:
    """The squares of the sums, with Bessel's correction for families of unequal size."""
    return sums**2 / (1 - min(float(sizes @ sizes), 1 / 2))  # one family alone counts as two
