"""A user's law through the commands: found, refused, kept apart from others, and reported."""

import json
import os
import re
import shlex
import sys
from pathlib import Path

import netCDF4
import numpy as np
import pytest
import xarray as xr

from splashdown import open_results
from splashdown.campaign.laws import DriversLaw, check_copy, with_law
from splashdown.campaign.tasks import FlightPlan, fly_batch
from splashdown.cli.main import main
from splashdown.config.compose import compose_jobs
from splashdown.errors import SplashdownError
from splashdown.model.records import TIMINGS, Status
from splashdown.store import provenance
from splashdown.store.flights import FlightStore
from splashdown.store.netcdf import read_nominal, write_nominal
from tests.campaign.unreported import NO_REPORT
from tests.report.pages import drawing_only

ROOT = Path(__file__).parents[2]
LAW = "algorithm.law=mine:Law"
EXAMPLE = "examples.linear_tangent:LinearTangent"
SOURCE = """\
import pathlib, splashdown
pathlib.Path("imported").touch()
class Law(splashdown.Guidance):
    pass
class Broken(splashdown.Guidance):
    def __init__(self, scenario, nominal):
        raise SystemExit("no gains")
"""


@pytest.fixture(autouse=True)
def beside_the_law(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", [place for place in sys.path if place])
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    Path("mine.py").write_text(SOURCE)
    yield
    forget()


def forget():
    """As in a new process."""
    sys.modules.pop("mine", None)
    Path("imported").unlink(missing_ok=True)


@pytest.fixture
def with_nominal(solved):
    """The jobs of these arguments. The first has its nominal already."""

    def jobs(*arguments):
        found = compose_jobs(list(arguments))
        found[0].output.mkdir(parents=True, exist_ok=True)
        if not (found[0].output / "nominal.nc").exists():
            write_nominal(found[0].output / "nominal.nc", solved("earth=ellipsoid")[1], found[0])
        return found

    return jobs


@pytest.fixture
def store(with_nominal):
    """Fly what the campaign in `out` lacks, with no cluster and no report."""

    def fly(*overrides, runs=1, publish=True):
        job = with_law(*with_nominal("output=out", f"campaign.runs={runs}", *overrides))
        flights = FlightStore(job)
        plan = FlightPlan(job.scenario, read_nominal(job.output / "nominal.nc"), job.campaign)
        flights.add(fly_batch(plan, flights.missing().tolist()).encoded)
        if publish:
            flights.publish()
        forget()
        return flights

    return fly


@pytest.fixture
def run_unreported(monkeypatch):
    def run(*arguments):
        with monkeypatch.context() as patch:
            patch.setitem(sys.modules, "splashdown.report.api", NO_REPORT)
            return main(["run", *arguments])

    return run


@pytest.mark.parametrize(
    ("name", "source", "cause"),
    [
        ("mine", SOURCE, "must be module:Class"),
        ("mine.py:Law", SOURCE, "must be module:Class"),
        ("absent:Law", SOURCE, "no module absent"),
        ("mine:Other", SOURCE, "mine.py has no class Other"),
        ("mine:Law", "Law = 3", "must be a class"),
        ("mine:Law", "class Law: pass", "no method step"),
        ("mine:Law", "class Law:\n def step(self): pass", r"Law\(scenario, nominal\)"),
        ("mine:Law", SOURCE.replace("pass", "def step(self, state): pass"), "step must take"),
        ("mine:Law", "class Law(:", r"SyntaxError.*mine.py, line 1"),
        ("mine:Law", "\nimport absent", r"No module named 'absent' \(mine.py, line 2"),
        ("mine:Law", "raise SystemExit(0)", "SystemExit"),
    ],
)
def test_a_law_that_cannot_be_loaded_is_refused_before_any_writing(capsys, name, source, cause):
    Path("mine.py").write_text(source)
    starts = [["run"], ["run", "--prepare"], ["check"]] if name == "absent:Law" else [["run"]]
    for start in starts:
        assert main([*start, f"algorithm.law={name}", "output=out"]) == 2
        assert re.search(f"algorithm.law.*{cause}", capsys.readouterr().err)
        assert not Path("out").exists()


def test_the_current_folder_shadows_nothing(capsys):
    Path("colorsys.py").write_text(SOURCE)
    assert main(["check", "algorithm.law=colorsys:Law"]) == 2
    assert "colorsys.py has no class" in capsys.readouterr().err
    assert not Path("imported").exists()


def test_laws_in_a_sweep_have_plain_folders_and_one_nominal():
    jobs = compose_jobs(["-m", "algorithm.law=null,a:A,b.c:B"])
    assert [job.output.name for job in jobs] == [
        f"algorithm.law={name}" for name in ("null", "a.A", "b.c.B")
    ]
    assert len({job.scenario.ascent for job in jobs}) == 1


def test_one_sweep_sets_the_laws_side_by_side(with_nominal, run_unreported):
    Path("examples").symlink_to(ROOT / "examples")
    jobs = [["algorithm=open_loop,multi_return"], [f"algorithm.law=mine:Law,{EXAMPLE}"]]
    Path("mix.yaml").write_text(json.dumps({"sweep": {"jobs": jobs}}))
    arguments = "experiment=mix.yaml", "output=out", "campaign.runs=2", "cluster.workers=1"
    _, built_in, unchanged, _ = with_nominal(*arguments)
    assert run_unreported(*arguments) == 0

    expected, found = (xr.load_dataset(job.output / "campaign.nc") for job in (built_in, unchanged))
    for name in set(expected.data_vars) - {*TIMINGS, "reason"}:
        assert found[name].values.tobytes() == expected[name].values.tobytes(), name
    with drawing_only("trade"):
        assert main(["report", "out"]) == 0
    summary = Path("out/tables/summary.csv").read_text().splitlines()[1:]
    assert {row.partition(",")[0] for row in summary} == {
        "algorithm=open_loop",
        "algorithm=multi_return",
        "law=mine:Law",
        f"law={EXAMPLE}",
    }
    assert "<svg" in Path("out/figures/trade.svg").read_text("utf-8")
    assert f"algorithm.law={EXAMPLE}" in Path("out/tables/worst-flights.csv").read_text()


def test_a_worker_that_cannot_import_the_law_stops_the_run(with_nominal, run_unreported, capsys):
    only_here = f"import os\nassert os.getpid() == {os.getpid()}, 'not on this node'\n"
    Path("mine.py").write_text(only_here + SOURCE)
    arguments = "-m", "algorithm.law=null,mine:Law", "output=out", "cluster.workers=1"
    jobs = with_nominal(*arguments)
    assert run_unreported(*arguments) == 1
    assert capsys.readouterr().err.count("not on this node") == 1
    assert all(xr.load_dataset(job.output / "campaign.nc").sizes["run"] == 0 for job in jobs)

    forget()
    Path("mine.py").write_text(SOURCE)  # nothing was flown, so a mended law may go on
    assert main(["run", "--prepare", *arguments]) == 0


def test_a_worker_finds_the_drivers_folder_and_refuses_another_copy(tmp_path, monkeypatch, solved):
    (job,) = compose_jobs([LAW])
    law = DriversLaw.of(with_law(job))
    forget()
    sys.path.remove(str(tmp_path))
    Path("elsewhere").mkdir()
    monkeypatch.chdir("elsewhere")
    assert check_copy(law)
    forget()
    (tmp_path / "mine.py").write_text(SOURCE + "GAIN = 2\n")
    with pytest.raises(SplashdownError, match="differs from the driver's"):
        fly_batch(FlightPlan(job.scenario, solved()[1], job.campaign, law), [0])


@pytest.mark.parametrize("publish", [True, False], ids=["campaign.nc", "checkpoint"])
def test_a_changed_law_does_not_resume(store, capsys, publish):
    store(LAW, publish=publish)
    assert main(["run", "--prepare", LAW, "output=out"]) == 0
    forget()
    Path("mine.py").write_text(SOURCE + "GAIN = 2\n")
    assert main(["run", LAW, "output=out"]) == 2
    assert "source has changed since the flights" in capsys.readouterr().err


def test_a_result_imports_nothing_and_replay_says_what_to_give(store, capsys):
    store(LAW)
    open_results("out").close()
    assert main(["run", "output=out"]) == 2
    assert main(["replay", "out", "0", "--law", "splashdown:Guidance"]) == 2
    assert main(["replay", "out", "0"]) == 2
    assert not Path("imported").exists()

    hint = shlex.split(capsys.readouterr().err.rpartition("Give: ")[2])
    assert main(hint[1:]) == 0 and Path("imported").exists()
    assert "bit for bit" in capsys.readouterr().out
    forget()
    Path("mine.py").write_text(SOURCE + "GAIN = 2\n")
    assert main(["replay", "out", "--law", "mine:Law", "0"]) == 0
    assert "source has changed" in capsys.readouterr().out


def test_a_failed_flight_is_reported_replayed_and_not_flown_again(store, run_unreported, capsys):
    broken = "algorithm.law=mine:Broken"
    flights = store(broken, runs=2)
    assert not len(flights.missing())
    assert (xr.load_dataset("out/campaign.nc").status == Status.LAW_FAILED).all()
    assert main(["report", "out"]) == 0 and not Path("imported").exists()
    assert "law failed: 2" in capsys.readouterr().out
    page = Path("out/report.html").read_text()
    assert re.search("Flown with [^<]*law=mine:Broken", page) and "multi_return" not in page
    assert run_unreported(broken, "output=out", "campaign.runs=2") == 1
    output = capsys.readouterr()
    assert main(shlex.split(output.err.partition("To see why: splashdown")[2])) == 1
    assert re.search(
        r"SystemExit: no gains \(mine.py, line 7\)\n.*bit for bit", capsys.readouterr().out
    )


@pytest.mark.parametrize(
    ("name", "change", "status"),
    [
        ("payload_mass", 0.4, 0),
        ("payload_mass", 0.6, 1),
        ("payload_mass", np.nan, 1),
        ("splashdown_latitude", 0.015, 0),
        ("splashdown_latitude", 0.025, 1),
        ("splashdown_longitude", 0.1, 1),
        ("status", 5, 1),
    ],
)
def test_other_versions_are_judged_within_margins(store, capsys, name, change, status):
    store("algorithm=open_loop")
    with netCDF4.Dataset("out/campaign.nc", "a") as dataset:
        dataset.versions = json.dumps(provenance.versions() | {"splashdown": "0.0.9"})
        dataset[name][0] += change
    assert main(["replay", "out", "0"]) == status
    assert re.search(rf"\n  {name} .*\n.*splashdown 0.0.9.*0.5 kg", capsys.readouterr().out)


def test_an_extended_campaign_knows_which_flights_are_older(store):
    store("algorithm=open_loop")
    with netCDF4.Dataset("out/campaign.nc", "a") as dataset:
        dataset.versions = json.dumps(provenance.versions() | {"splashdown": "0.0.9"})
    store("algorithm=open_loop", runs=2)
    store("algorithm=open_loop", runs=3)
    with netCDF4.Dataset("out/campaign.nc", "a") as dataset:
        dataset["payload_mass"][:2] += 1e-6
        dataset["peak_turn_rate"][2] = np.nan
        dataset.renameVariable("rescued_steps", "unknown")
    assert [main(["replay", "out", index]) for index in "012"] == [0, 1, 0]
