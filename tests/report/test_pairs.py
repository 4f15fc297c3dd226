"""Paired differences between jobs on the same draws."""

import csv

import numpy as np
import pytest
from scipy import stats

from splashdown import open_results
from splashdown.cli.main import main
from splashdown.report.measures.pairs import mean_difference, sigma_difference


def correlated(random, count):
    """Means 3 apart, and σs of 10 and 12."""
    luck, own = random.normal(size=(2, count))
    return np.array([3 + 10 * luck, 12 * (0.96 * luck + 0.28 * own)])


def test_the_interval_of_the_mean_is_that_of_a_paired_t_test():
    values = correlated(np.random.default_rng(1), 400)
    values[0, 7] = np.nan
    found, kept = mean_difference(values), np.delete(values, 7, axis=1)
    assert found.pairs == 399
    expected = stats.ttest_rel(*kept).confidence_interval()
    assert (found.low, found.high) == pytest.approx(expected, abs=0.02)


def test_the_interval_of_two_sigmas_holds_their_difference_19_times_in_20():
    random = np.random.default_rng(2)
    found = [sigma_difference(correlated(random, 200)) for _ in range(600)]
    assert 0.93 < np.mean([each.low < -2 < each.high for each in found]) < 0.985
    values = correlated(random, 50)
    assert sigma_difference(values)[1:3] == pytest.approx(values.std(axis=1, ddof=1))


@pytest.mark.parametrize("count", [0, 1])
@pytest.mark.parametrize("compare", [mean_difference, sigma_difference])
def test_too_few_pairs_give_no_interval(compare, count):
    assert np.isnan(compare(np.ones((2, count)))[3:]).all()


def test_a_report_pairs_the_jobs_that_share_their_draws(tmp_path):
    jobs = {
        "a": ["algorithm=flyable", "campaign.runs=6"],
        "b": ["algorithm=classical", "campaign.runs=4"],
        "c": ["algorithm=classical", "campaign.runs=1", "campaign.seed=5"],
    }
    for name, keys in jobs.items():
        assert main(["run", "earth=sphere", *keys, f"output={tmp_path / name}"]) == 0
    assert main(["report", str(tmp_path), "--out", str(tmp_path / "all")]) == 0
    text = (tmp_path / "all" / "tables" / "paired-differences.csv").read_text("utf-8")
    rows = {row["Measure"]: row for row in csv.DictReader(text.splitlines())}
    assert len(text.splitlines()) == 1 + len(rows)
    with open_results(tmp_path / "a") as first, open_results(tmp_path / "b") as second:
        for title, name in ("Payload kg", "payload_mass"), ("Peak turn °/s", "peak_turn_rate"):
            gain = float((second[name] - first[name]).mean())
            assert float(rows[title]["Difference"]) == pytest.approx(gain, abs=0.006)
            assert float(rows[title]["Low"]) <= gain <= float(rows[title]["High"])
            assert rows[title]["Pairs"] == "4"
