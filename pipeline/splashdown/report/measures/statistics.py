"""Estimates from a sample of flights, each with its sampling error."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import special  # scipy.stats takes a second longer to import

from splashdown.model.arrays import Array
from splashdown.safety.counting import CONFIDENCE

GAUSSIAN_KURTOSIS = 3.0
CHANCE = 0.01
"""How often a draw with no effect is named as a cause."""


@dataclass(frozen=True)
class Spread:
    """The moments of a sample's finite values. What too few values cannot give is NaN."""

    count: int
    minimum: float = np.nan
    mean: float = np.nan
    maximum: float = np.nan
    sigma: float = np.nan
    kurtosis: float = np.nan
    skewness: float = 0.0
    skewness_of_squares: float = 0.0
    """The skewness of the squared deviations, which widens the interval of σ."""

    @classmethod
    def of(cls, sample: Array) -> "Spread":
        values = sample[np.isfinite(sample)]
        if values.size == 0:
            return cls(0)
        low, mean, high = float(values.min()), float(values.mean()), float(values.max())
        if low == high:
            sigma = 0.0 if values.size > 1 else np.nan
            return cls(values.size, low, low, high, sigma, GAUSSIAN_KURTOSIS)
        squares = _standardised(values) ** 2
        shape = float(np.mean(squares**2)), _skewness(values), _skewness(squares)
        return cls(values.size, low, mean, high, float(values.std(ddof=1)), *shape)

    @property
    def mean_error(self) -> float:
        """The standard error of the mean."""
        return self.sigma / np.sqrt(self.count) if self.count > 1 else np.nan

    @property
    def relative_sigma_error(self) -> float:
        """The standard error of log σ. It uses the kurtosis, as the scatter is not Gaussian."""
        count = self.count
        if count < 2:
            return np.nan
        return float(np.sqrt((self.kurtosis - (count - 3) / (count - 1)) / count) / 2)

    @property
    def coverage_factor(self) -> float:
        """Standard errors in half a confidence interval: Student's t."""
        return float(special.stdtrit(self.count - 1, (1 + CONFIDENCE) / 2))

    @property
    def mean_interval(self) -> tuple[float, float]:
        below, above = self._reach(self.skewness)
        return self.mean - below * self.mean_error, self.mean + above * self.mean_error

    @property
    def sigma_interval(self) -> tuple[float, float]:
        """The kurtosis is taken as at least a Gaussian's, since a small sample understates it."""
        kurtosis = float(np.maximum(self.kurtosis, GAUSSIAN_KURTOSIS))
        error = replace(self, kurtosis=kurtosis).relative_sigma_error
        below, above = self._reach(self.skewness_of_squares)
        return self.sigma * math.exp(-below * error), self.sigma * math.exp(above * error)

    def _reach(self, skewness: float) -> tuple[float, float]:
        """Standard errors below and above the mean of a sample with this skewness.

        Student's t, lengthened on the side of the tail by the inverse of P. Hall's cubic, "On the
        removal of skewness by transformation" (1992). Shortening the other side loses coverage.
        """
        student = self.coverage_factor
        if not skewness:
            return student, student
        skew = abs(skewness) / math.sqrt(self.count)
        root = math.cbrt(1 - skew * (student + skew / 6))
        longer = max(student, 3 * (student + skew / 6) / (1 + root + root**2))
        return (student, longer) if skewness > 0 else (longer, student)


@dataclass(frozen=True)
class Proportion:
    """`events` in `trials`, with the exact one-sided bounds of Clopper and Pearson."""

    events: int
    trials: int

    @property
    def estimate(self) -> float:
        return self.events / self.trials if self.trials else np.nan

    @property
    def upper_bound(self) -> float:
        if self.events == self.trials:
            return 1.0
        return float(special.betaincinv(self.events + 1, self.trials - self.events, CONFIDENCE))

    @property
    def lower_bound(self) -> float:
        return 1 - Proportion(self.trials - self.events, self.trials).upper_bound


def quantile(sample: Array, probability: float) -> float:
    """The smallest value that at least `probability` of the sample does not exceed."""
    if sample.size == 0:
        return np.nan
    return float(np.quantile(sample, probability, method="inverted_cdf"))


def prediction_limit(sample: Array, probability: float) -> float:
    """A value that one more flight stays under with `probability`. NaN if the sample is too small.

    The k-th smallest of n values does so with probability k / (n + 1), whatever the distribution.
    """
    rank = math.ceil(round(probability * (sample.size + 1), 9))
    return float(np.sort(sample)[rank - 1]) if rank <= sample.size else np.nan


def tolerance_limit(sample: Array, probability: float) -> float:
    """A value that `probability` of all flights stay under, at `CONFIDENCE`.

    It is an order statistic, so it assumes no distribution. NaN if the sample is too small.
    """
    ranks = np.arange(sample.size)
    confident = special.bdtr(ranks, sample.size, probability) >= CONFIDENCE
    return float(np.sort(sample)[confident][0]) if confident.any() else np.nan


@dataclass(frozen=True)
class VarianceShares:
    """What a linear fit on the draws explains of an outcome's variance."""

    shares: dict[str, float]
    """Each draw's share. They add up to R²."""
    chances: dict[str, float]
    """The p-value of each draw's slope."""

    @property
    def unexplained(self) -> float:
        return 1 - sum(self.shares.values())

    @property
    def beyond_chance(self) -> list[tuple[str, float]]:
        """The significant draws and their shares, the largest first.

        The slope is tested, not the share. A share also holds a draw's chance correlation with the
        true causes, which does not shrink as the fit gets better.
        """
        named = [item for item in self.shares.items() if self.chances[item[0]] < CHANCE]
        return sorted(named, key=lambda item: -item[1])


def variance_shares(outcome: Array, draws: dict[str, Array]) -> VarianceShares | None:
    """None if nothing varies, or if there are too few flights to tell the draws apart."""
    known = np.isfinite(outcome)
    varied = {name: draw[known] for name, draw in draws.items() if _varies(draw[known])}
    if not varied or not _varies(outcome[known]) or known.sum() < 3 * (len(varied) + 1):
        return None
    factors = np.column_stack([_standardised(draw) for draw in varied.values()])
    response = _standardised(outcome[known])
    inverse = np.linalg.pinv(factors.T @ factors, hermitian=True)
    slopes = inverse @ (factors.T @ response)
    shares = slopes * (factors.T @ response) / response.size
    freedom = response.size - len(varied) - 1
    residual = max(np.sum((response - factors @ slopes) ** 2) / freedom, np.finfo(float).eps)
    chances = 2 * special.stdtr(freedom, -np.abs(slopes) / np.sqrt(residual * np.diag(inverse)))
    by_draw = (dict(zip(varied, each.tolist(), strict=True)) for each in (shares, chances))
    return VarianceShares(*by_draw)


def _skewness(values: Array) -> float:
    return float(np.mean(_standardised(values) ** 3)) if _varies(values) else 0.0


def _varies(values: Array) -> bool:
    return bool(values.size > 1 and np.isfinite(values).all() and np.ptp(values) > 0)


def _standardised(values: Array) -> Array:
    return (values - values.mean()) / values.std()
