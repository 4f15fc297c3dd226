"""The paper's tables and figures, from campaigns with known numbers."""

import csv
import subprocess
import sys
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from analysis import __main__ as paper
from analysis import published, trade
from analysis.cases import Quantity
from analysis.comparison import differences
from scipy import stats

from splashdown.report.measures.statistics import Spread

PROJECT = Path(__file__).parents[2]
NOISE = {"L": "low", "M": "medium", "H": "high"}


@pytest.fixture(scope="module")
def campaigns(make_result, tmp_path_factory):
    """Six campaigns with the published moments, but for 15 kg too much in multi-return M."""
    folder = tmp_path_factory.mktemp("paper")
    normal = stats.zscore(np.random.default_rng(0).normal(size=100), ddof=1)
    onward = {
        "onward_time": np.linspace(100, 200, 48),
        "onward_altitude": np.linspace(140e3, 700e3, 48),
        "onward_heat_flux": np.linspace(500, 0, 48),
        "fall_time": np.linspace(100, 900, 32),
        "fall_altitude": np.linspace(140e3, 0, 32),
    }
    for (algorithm, level), mass in published.PAYLOAD.items():
        latitude = published.LATITUDE[algorithm, level]
        along = 111319.49 * (latitude.mean - 60 + latitude.sigma * normal)
        excess = 15 if (algorithm, level) == ("multi_return", "M") else 0
        margin = mass.mean + excess - 1300 + mass.sigma * normal
        make_result(
            folder / f"{algorithm}-{level}",
            np.column_stack([along, 0 * along, margin]),
            f"algorithm={algorithm}",
            f"noise={NOISE[level]}",
            changes=dict.fromkeys(range(100), onward),
            samples=5,
        )
    return folder


@pytest.fixture(scope="module")
def rebuilt(campaigns, tmp_path_factory):
    project = tmp_path_factory.mktemp("project")
    (project / "docs").mkdir()
    stale = b"A\n<!-- generated: extremes -->\nstale\n<!-- end -->\nB\n"
    (project / "docs/paper.md").write_bytes(stale + (PROJECT / "docs/paper.md").read_bytes())
    assert paper.main([str(campaigns), "--out", str(project / "out"), "--docs", str(project)]) == 0
    return project


def rows(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_the_monte_carlo_table_has_the_papers_order_and_our_numbers(rebuilt):
    table = rows(rebuilt / "out/monte-carlo.csv")
    assert [row["Algorithm"][0] + row["Case"] for row in table] == [
        "SL",
        "SM",
        "SH",
        "ML",
        "MM",
        "MH",
    ]
    last = table[-1]
    assert [last[name] for name in ("Mean kg", "σ kg", "Mean °", "σ °", "Failed")] == (
        ["1331.64", "41.06", "60.02", "0.38", "0"]
    )


def test_the_comparison_finds_the_one_real_difference(rebuilt):
    flagged = [
        (row["Algorithm"], row["Case"], row["Statistic"])
        for row in rows(rebuilt / "out/intervals.csv")
        if row["Beyond sampling error"] != "no"
    ]
    assert flagged == [("Multi-return", "M", "mean payload, kg")]
    lines = (rebuilt / "out/side-by-side.md").read_text("utf-8").splitlines()
    (marked,) = (line for line in lines if line.startswith("|") and "†" in line)
    assert marked.endswith("| 1344.8 ± 23.6 | +15.0† | +0.0 | 60.01 ± 0.20 | +0.00 | +0.00 |")


def test_the_pages_are_refreshed_between_their_marks(rebuilt):
    table = (rebuilt / "out/extremes.md").read_text("utf-8")
    expected = f"A\n<!-- generated: extremes -->\n{table}\n<!-- end -->\nB\n"
    page = (rebuilt / "docs/paper.md").read_text("utf-8")
    assert page.startswith(expected) and "| 1329.81 | 1344.81 |" in page
    assert (rebuilt / "docs/img/footprint.png").read_bytes().startswith(b"\x89PNG")


def test_each_table_and_figure_is_written_in_each_format(rebuilt):
    suffixes = Counter(path.suffix for path in (rebuilt / "out").iterdir())
    assert suffixes == {".md": 9 + 1, ".tex": 9 + 1, ".csv": 9, ".pdf": 6, ".png": 6}


@pytest.mark.latex
def test_the_tables_compile(rebuilt, tmp_path):
    command = ["pdflatex", "-halt-on-error", rebuilt / "out/tables.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert run.returncode == 0, run.stdout
    assert "Overfull" not in run.stdout


def test_a_missing_case_is_named(campaigns, capsys):
    assert paper.main([str(campaigns / "single_return-L")]) == 2
    assert "0 campaigns of single_return in case M" in capsys.readouterr().err


def test_the_ellipsoid_is_no_case_of_the_paper(make_result, tmp_path, capsys):
    make_result(tmp_path, [(0, 0, 0)], "earth=ellipsoid", "algorithm=single_return", "noise=low")
    assert paper.main([str(tmp_path)]) == 2
    assert "0 campaigns of single_return in case L on the sphere" in capsys.readouterr().err


@pytest.fixture(scope="module")
def traded(campaigns, tmp_path_factory):
    out = tmp_path_factory.mktemp("trade")
    assert trade.main([str(campaigns), "--out", str(out)]) == 0
    return out


def test_another_process_writes_the_same_bytes(campaigns, traded, tmp_path):
    command = [sys.executable, "-m", "analysis.trade", campaigns, "--out", tmp_path]
    subprocess.run(command, cwd=PROJECT, check=True, capture_output=True)
    first, second = ({f.name: f.read_bytes() for f in d.iterdir()} for d in (traded, tmp_path))
    assert first == second


def test_the_trade_adds_the_published_points(traded):
    assert len(rows(traded / "trade.csv")) == 6
    assert (traded / "trade.pdf").read_bytes().startswith(b"%PDF")
    points = [(point.payload.mean, point.miss.sigma) for point in trade.published_points()]
    assert points == [(1407.49, 2.73), (1331.64, 0.38)]


@pytest.mark.parametrize(
    "law", [stats.laplace, stats.expon, stats.uniform], ids=lambda law: law.name
)
def test_equal_distributions_are_flagged_one_time_in_twenty(law):
    flagged = []
    for ours, theirs in law.rvs(1300, 30, (1500, 2, 400), random_state=1):
        printed = replace(Spread.of(theirs), kurtosis=np.nan)
        quantity = Quantity("payload", "kg", Spread.of(ours), printed)
        flagged.append([difference.significant for difference in differences(quantity)])
    assert np.mean(flagged, axis=0) == pytest.approx([0.05, 0.05], abs=0.02)
