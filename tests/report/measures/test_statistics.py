import numpy as np
import pytest
from scipy import stats

from splashdown.report.measures.statistics import (
    Proportion,
    Spread,
    beyond_chance,
    prediction_limit,
    quantile,
    tolerance_limit,
    variance_shares,
)


def test_moments_of_a_textbook_sample_leave_out_nan():
    sample = np.array([2, 4, 4, 4, 5, 5, 7, 9, np.nan])
    spread = Spread.of(sample)
    assert (spread.count, spread.minimum, spread.mean, spread.maximum) == (8, 2, 5, 9)
    assert spread.sigma == pytest.approx(np.sqrt(32 / 7))
    assert spread.kurtosis == pytest.approx(stats.kurtosis(sample[:-1], fisher=False))
    assert spread.mean_interval == pytest.approx(
        tuple(stats.ttest_1samp(sample[:-1], 0).confidence_interval())
    )


def test_no_flight_one_flight_and_no_spread():
    assert np.isnan(Spread.of(np.array([])).mean)
    assert np.isnan(Spread.of(np.array([3.0])).sigma)
    equal = Spread.of(np.full(7, 0.1))
    assert (equal.mean, equal.sigma, equal.sigma_interval) == (0.1, 0, (0, 0))


@pytest.mark.parametrize("law", [stats.norm(), stats.uniform(), stats.laplace()])
def test_the_interval_of_sigma_covers_it_whatever_the_distribution(law):
    samples = law.rvs((1000, 400), random_state=1)
    intervals = np.array([Spread.of(sample).sigma_interval for sample in samples])
    covered = (intervals[:, 0] < law.std()) & (law.std() < intervals[:, 1])
    assert covered.mean() == pytest.approx(0.95, abs=0.025)


def test_none_of_400_is_not_zero_risk():
    assert Proportion(0, 400).upper_bound == pytest.approx(1 - 0.05 ** (1 / 400))


@pytest.mark.parametrize(("events", "trials"), [(0, 1), (1, 1), (3, 400), (200, 400), (400, 400)])
def test_binomial_bounds_match_scipy(events, trials):
    ours = Proportion(events, trials)
    assert ours.upper_bound == pytest.approx(
        stats.binomtest(events, trials, alternative="less").proportion_ci().high
    )
    assert ours.lower_bound == pytest.approx(
        stats.binomtest(events, trials, alternative="greater").proportion_ci().low
    )


@pytest.mark.parametrize(
    ("probability", "flights", "rank_from_top"),
    [(0.95, 59, 1), (0.95, 93, 2), (0.95, 124, 3), (0.99, 299, 1), (0.99, 473, 2)],
)
def test_tolerance_limits_need_the_sample_sizes_of_wilks(probability, flights, rank_from_top):
    assert tolerance_limit(-np.arange(1.0, flights + 1), probability) == -rank_from_top
    one_fewer = tolerance_limit(-np.arange(1.0, flights), probability)
    assert np.isnan(one_fewer) if rank_from_top == 1 else one_fewer == 1 - rank_from_top


@pytest.mark.parametrize(
    ("probability", "flights"), [(0.9, 9), (0.95, 20), (0.9, 100), (0.99, 100)]
)
def test_the_next_flight_stays_under_a_prediction_limit_as_often_as_promised(probability, flights):
    # For a uniform sample, the limit is itself the probability of staying under it.
    samples = np.random.default_rng(0).random((4000, flights))
    kept = np.mean([prediction_limit(sample, probability) for sample in samples])
    assert probability - 0.005 < kept < probability + 1 / flights
    assert np.isnan(prediction_limit(samples[0, :8], probability))


def test_a_quantile_is_a_flown_value_even_beside_failures():
    sample = np.array([1, 2, 3, np.inf])
    assert [quantile(sample, p) for p in (0.5, 0.75, 0.9)] == [2, 3, np.inf]


def test_variance_shares_of_a_known_sum():
    large, small, idle, noise = np.random.default_rng(2).normal(size=(4, 20_000))
    draws = {"large": 1e6 * large, "small": small, "idle": idle, "off": 0 * idle}
    shares = variance_shares(4 * large - 2 * small + np.sqrt(5) * noise, draws)
    assert shares == pytest.approx({"large": 0.64, "small": 0.16, "idle": 0}, abs=0.015)
    assert variance_shares(large[:5], {"small": small[:5]}) == {}


def test_a_draw_with_no_effect_is_seldom_named():
    named = []
    for cause, noise, *idle in np.random.default_rng(3).normal(size=(300, 8, 60)):
        shares = variance_shares(cause + noise, {"cause": cause, **dict(enumerate(idle))})
        named.append([name for name, _ in beyond_chance(shares, 60)])
    assert all(names[0] == "cause" for names in named)
    assert sum(len(names) - 1 for names in named) < 0.025 * 300 * 6
