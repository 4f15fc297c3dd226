import numpy as np
import pytest
from scipy import stats

from splashdown.report.measures.statistics import (
    Proportion,
    Spread,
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
    assert spread.skewness == pytest.approx(stats.skew(sample[:-1]))


def test_the_interval_of_a_symmetric_samples_mean_is_students():
    sample = np.array([1.0, 4, 5, 6, 9])
    expected = tuple(stats.ttest_1samp(sample, 0).confidence_interval())
    assert Spread.of(sample).mean_interval == pytest.approx(expected)


def test_no_flight_one_flight_and_no_spread():
    assert np.isnan(Spread.of(np.array([])).mean)
    assert np.isnan(Spread.of(np.array([3.0])).sigma)
    equal = Spread.of(np.full(7, 0.1))
    assert (equal.mean, equal.sigma, equal.sigma_interval) == (0.1, 0, (0, 0))


LAWS = {
    "Gaussian": stats.norm(),
    "uniform": stats.uniform(),
    "Laplace": stats.laplace(),
    "exponential": stats.expon(),
    "skewed to the left": stats.gumbel_l(),
    "squared Gaussian": stats.chi2(1),
}
SAMPLES = 1500
BY_CHANCE = 3 * np.sqrt(0.95 * 0.05 / SAMPLES)


@pytest.mark.parametrize("flights", [20, 400])
@pytest.mark.parametrize("name", LAWS)
def test_the_intervals_of_mean_and_sigma_cover_95_times_in_100(name, flights):
    law = LAWS[name]
    spreads = [Spread.of(sample) for sample in law.rvs((SAMPLES, flights), random_state=1)]
    for truth, interval in ((law.mean(), "mean_interval"), (law.std(), "sigma_interval")):
        low, high = np.transpose([getattr(spread, interval) for spread in spreads])
        covered = np.mean((low < truth) & (truth < high))
        assert covered > 0.95 - BY_CHANCE
        if flights == 400 and name != "uniform":  # whose tails are taken for a Gaussian's
            assert covered < 0.965 + BY_CHANCE


@pytest.mark.parametrize(("risk", "flights"), [(0.3, 12), (0.01, 400), (1e-4, 60_000)])
def test_binomial_bounds_hold_95_times_in_100(risk, flights):
    events = np.random.default_rng(1).binomial(flights, risk, SAMPLES)
    found = [Proportion(count, flights) for count in events]
    assert np.mean([risk <= each.upper_bound for each in found]) > 0.95 - BY_CHANCE
    assert np.mean([risk >= each.lower_bound for each in found]) > 0.95 - BY_CHANCE


@pytest.mark.parametrize(("probability", "flights"), [(0.95, 59), (0.95, 400), (0.99, 400)])
def test_a_tolerance_limit_holds_its_share_of_a_skewed_scatter(probability, flights):
    law = stats.lognorm(1.5)
    samples = law.rvs((SAMPLES, flights), random_state=1)
    held = law.cdf([tolerance_limit(sample, probability) for sample in samples])
    assert 0.95 - BY_CHANCE < np.mean(held >= probability) < 0.995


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
    shares = variance_shares(4 * large - 2 * small + np.sqrt(5) * noise, draws).shares
    assert shares == pytest.approx({"large": 0.64, "small": 0.16, "idle": 0}, abs=0.015)
    assert variance_shares(large[:5], {"small": small[:5]}) is None


@pytest.mark.parametrize("explained", [0.5, 0.99])
@pytest.mark.parametrize("name", ["Gaussian", "exponential"])
def test_a_draw_with_no_effect_is_named_once_in_100(name, explained):
    law, named = LAWS[name], []
    for cause, noise, *idle in law.rvs((1000, 8, 100), random_state=3):
        outcome = np.sqrt(explained) * cause + np.sqrt(1 - explained) * noise
        fit = variance_shares(outcome, {"cause": cause, **dict(enumerate(idle))})
        named.append([name for name, _ in fit.beyond_chance])
    assert all(names[0] == "cause" for names in named)
    assert sum(len(names) - 1 for names in named) / 6000 == pytest.approx(0.01, abs=0.004)


def test_the_chance_of_a_slope_is_scipys_and_an_exact_fit_names_no_other_draw():
    cause, noise = np.random.default_rng(4).normal(size=(2, 30))
    outcome = 0.3 * cause + noise
    chances = variance_shares(outcome, {"cause": cause}).chances
    assert chances["cause"] == pytest.approx(stats.linregress(cause, outcome).pvalue)
    exact = variance_shares(2 * cause, {"cause": cause, "idle": noise})
    assert exact.beyond_chance == [("cause", pytest.approx(1))]
