"""Launch day: the stored ascent in another air, against its published areas."""

import re
import shutil
from contextlib import nullcontext
from pathlib import Path

import numpy as np
import pytest

from splashdown import load_nominal, open_results
from splashdown.campaign.pool import InProcess
from splashdown.campaign.recheck import rounds
from splashdown.cli.main import main
from splashdown.config.compose import amend_job, compose_jobs
from tests.trajectories import described, flights, table_text

OURS = ["mission=polar_kourou", "noise=range", "noise.rigid_body=false"]
OURS += ["campaign.runs=26", "hazard.containment=0.5"]


@pytest.fixture(autouse=True)
def _desk(tmp_path, monkeypatch, quick_commands):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("splashdown.report.api.sections", lambda jobs: [])
    monkeypatch.setattr("splashdown.campaign.recheck.connect", lambda *_: nullcontext(InProcess()))
    for name, speed in ("gale", 70), ("breeze", 15), ("easterly", -70):
        Path(f"{name}.csv").write_text(
            f"altitude (km),east (m/s),north (m/s)\n0,{speed},0\n20,{speed},0"
        )


@pytest.fixture
def ours(once):
    shutil.copytree(
        once("to-recheck", lambda folder: main(["run", *OURS, f"output={folder}"])), "run"
    )


@pytest.fixture
def theirs(once):
    def fly(folder):
        text, body = table_text(flights()[0, 123:124]), {"velocity_sigma_m_s": 5}
        job = described(folder, text, frame="launch_inertial", body=body)
        main(["run", job, "noise=range", "campaign.runs=200", f"output={folder}"])

    shutil.copytree(once("theirs-to-recheck", fly), "run")


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def test_the_planned_air_is_go_and_nothing_is_changed(ours, capsys):
    before = contents()
    capsys.readouterr()
    assert main(["recheck", "run"]) == 0
    assert capsys.readouterr().out.startswith("GO") and contents() == before


@pytest.mark.parametrize(("wind", "side"), [("gale", "right (east)"), ("easterly", "left (west)")])
def test_a_crosswind_is_no_go_with_the_body_the_side_and_the_distance(ours, capsys, wind, side):
    capsys.readouterr()
    assert main(["recheck", "run", f"winds.fairing={wind}.csv"]) == 1
    verdict, *faults = capsys.readouterr().out.partition("\n\n")[0].splitlines()
    assert verdict.startswith("NO-GO") and len(faults) == 2
    for fault in faults:  # it drifts at 70 m/s for ten minutes, from near the middle of its area
        assert fault.split()[0] == "fairing" and side in fault
        assert 20 < float(re.search(r"(\S+) km", fault)[1]) < 50


def test_a_load_above_its_limit_is_no_go(ours, capsys):
    with open_results("run") as campaign:
        least = float(campaign.peak_q_alpha.min()) / 1e3
    assert main(["recheck", "run", f"mission.bearable_q_alpha_kpa_deg={least}"]) == 1
    assert "q·α" in capsys.readouterr().out.partition("NO-GO")[2].splitlines()[1]


def test_the_day_s_wind_meets_the_stored_ascent_and_is_not_planned_for(ours):
    (stored,) = compose_jobs([*OURS, "output=run"])
    calm, windy = (
        next(rounds(stored, amend_job(stored, keys), 26, 4)) for keys in ([], ["wind=gale.csv"])
    )
    with open_results("run") as campaign:
        np.testing.assert_array_equal(calm["impact_latitude"], campaign.impact_latitude[:4])
    assert (windy["peak_q_alpha"] > 1.5 * calm["peak_q_alpha"]).all()
    loaded = windy["payload_mass"] - windy["propellant_margin"]
    assert loaded == pytest.approx(load_nominal("run").payload_mass)


def test_the_buffer_that_was_published_counts(theirs):
    day = ["recheck", "run", "wind=breeze.csv"]
    assert main(day) == 1
    assert main(["report", "run", "--buffer-nm=5", "--out=sent"]) == 0
    assert (main(day), main([*day, "--notices=sent/announced.geojson"])) == (1, 0)
    assert main(["report", "run", "--buffer-nm=5"]) == main(day) == 0


def test_a_budget_that_ends_first_is_no_go(theirs):
    assert [main(["recheck", "run", f"--flights={most}"]) for most in (50, 200)] == [1, 0]


def test_the_day_may_have_another_atmosphere(theirs):
    thin = "atmosphere=exponential", "atmosphere.sea_level_density_kg_m3=0.1"
    assert (main(["recheck", "run", *thin]), main(["recheck", "run", "atmosphere=us1976"])) == (
        1,
        0,
    )


@pytest.mark.parametrize(
    ("key", "named"),
    [
        ("mission.payload_kg=900", "mission.payload_kg"),
        ("noise=low", "noise"),
        ("hazard.containment=0.5", "hazard.containment"),
        ("noise.air_wind_sigma_m_s=0", "noise.air_wind_sigma_m_s"),
        ("wind=absent.csv", "absent.csv"),
        ("wind=gale.csv,breeze.csv", "wind"),
        ("winds.stage7=gale.csv", "stage7"),
        ("--notices=gale.csv", "gale.csv"),
    ],
)
def test_only_the_day_s_air_may_change(theirs, capsys, key, named):
    assert main(["recheck", "run", key]) == 2 and named in capsys.readouterr().err


def test_another_campaign_s_notices_are_refused(ours, capsys):
    Path("run/announced.geojson").write_text(
        re.sub(r'"campaign": "\w', '"campaign": "x', Path("run/announced.geojson").read_text())
    )
    assert main(["recheck", "run"]) == 2 and "announced.geojson" in capsys.readouterr().err


def test_a_footprint_is_never_go():
    assert main(["run", "campaign.runs=1", "output=paper"]) == 0
    assert main(["recheck", "paper"]) == 2
