"""Two jobs that flew the same draws, compared flight by flight.

Most of a flight's luck is the same under both, and cancels in the difference. So its interval is
far narrower than those of the two jobs' own figures.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from splashdown.model.arrays import Array
from splashdown.report.measures.flights import Flights
from splashdown.report.measures.statistics import Spread

_NOT_DRAWS = ("noise.name", "noise.algorithm", "noise.slew_limit_deg_s", "noise.latency_s")


class Difference(NamedTuple):
    """Of a statistic, over the flights for which both jobs have a value."""

    pairs: int
    own: float
    other: float
    low: float
    high: float
    """The confidence interval of own less other."""


class Pair(NamedTuple):
    own: Flights
    other: Flights

    def common(self, own: Array, other: Array) -> Array:
        """Two rows: each job's values, for the flights that both have flown."""
        _, mine, theirs = np.intersect1d(self.own.index, self.other.index, return_indices=True)
        return np.array([own[mine], other[theirs]])


def pairs_of(campaigns: Sequence[Flights]) -> Iterator[Pair]:
    """Each job, with the first that has its seed and its dispersions."""
    firsts: dict[str, Flights] = {}
    for flights in campaigns:
        settings = flights.result.settings
        draws = {
            k: x for k, x in settings.items() if k.startswith("noise.") and k not in _NOT_DRAWS
        }
        first = firsts.setdefault(repr((settings["campaign.seed"], sorted(draws.items()))), flights)
        if first is not flights:
            yield Pair(flights, first)


def mean_difference(values: Array) -> Difference:
    return _difference(values[:, np.isfinite(values).all(axis=0)])


def sigma_difference(values: Array) -> Difference:
    """Each flight stands in by its influence on σ, whose mean over the flights is σ itself."""
    values = values[:, np.isfinite(values).all(axis=0)]
    if (count := values.shape[1]) < 2:
        return Difference(count, *[np.nan] * 4)
    squares = (values - values.mean(axis=1, keepdims=True)) ** 2 * count / (count - 1)
    sigmas = np.sqrt(squares.mean(axis=1, keepdims=True))
    return _difference(sigmas / 2 + squares / (2 * np.where(sigmas > 0, sigmas, 1.0)))


def _difference(values: Array) -> Difference:
    own, other = (Spread.of(row).mean for row in values)
    return Difference(values.shape[1], own, other, *Spread.of(values[0] - values[1]).mean_interval)
