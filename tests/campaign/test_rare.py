"""`hazard.flights`, from the command to rare.nc, report and replay. Most flights are made up."""

import csv
import json
import os
import shutil
import sys
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from functools import partial
from types import SimpleNamespace

import numpy as np
import pytest
import shapely
import xarray as xr
from scipy.stats import norm

from splashdown import open_results
from splashdown.campaign import driver, tasks
from splashdown.campaign.pool import InProcess
from splashdown.campaign.rare import flights_due
from splashdown.cli.main import main
from splashdown.config.compose import compose_jobs
from splashdown.errors import InputError
from splashdown.model.records import TIMINGS
from splashdown.model.run import Campaign
from splashdown.report.api import write_report
from splashdown.report.measures.advice import advised
from splashdown.report.measures.bodies import drops_of
from splashdown.report.measures.flights import read_flights
from splashdown.report.page.alerts import alerts
from splashdown.report.reading.sources import find_jobs
from splashdown.safety import budget, levels
from splashdown.safety.areas import COUNTED
from splashdown.safety.budget import least_flights, plan
from splashdown.safety.frame import Frame
from splashdown.safety.levels import Lineage
from splashdown.safety.subset import Chain
from splashdown.simulate import fly as flying
from splashdown.store.checkpoint import decode
from splashdown.store.netcdf import write_nominal
from tests.campaign import made_up
from tests.report.pages import drawing_only

RUNS, CONTAINMENT = 200, 0.999
CHAINS = 8
"""Stands for `LEAST_CHAINS`, to save time. tests/safety has searches of the real size."""
FLIGHTS = plan(CHAINS, RUNS, CONTAINMENT, 1).flights
EARTH = "earth=sphere"
KEYS = (
    EARTH,
    f"campaign.runs={RUNS}",
    f"hazard.containment={CONTAINMENT}",
    f"hazard.flights={FLIGHTS}",
    "campaign.history_step_s=null",
)


@contextmanager
def least_chains(chains):
    with pytest.MonkeyPatch.context() as patch:
        for module in budget, levels:
            patch.setattr(module, "LEAST_CHAINS", chains)
        yield


@pytest.fixture(autouse=True)
def small_searches():
    with least_chains(CHAINS):
        yield


@contextmanager
def here(pool=InProcess, **changes):
    """Commands fly made-up flights in this process, and write no report. Yields those flown."""
    flown = []

    def fly(scenario, nominal, dice, step):
        flown.append(dice)
        return made_up.fly(scenario, nominal, dice, step, **changes)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(flying, "fly_dice", fly)
        patch.setattr(tasks, "load_kernels", lambda: None)
        patch.setattr(driver, "connect", lambda *arguments: nullcontext(pool()))
        unreported = SimpleNamespace(write_report=lambda *arguments: "")
        patch.setitem(sys.modules, "splashdown.report.api", unreported)
        yield flown


def with_keys(*changed):
    return map("=".join, dict(each.split("=") for each in (*KEYS, *changed)).items())


def run(folder, *changed, status=0, **options):
    with here(**options) as flown:
        assert main(["run", *with_keys(*changed), f"output={folder}"]) == status
    return flown


def measured(folder, containment=None):
    """The job, the guided stage, and the warnings."""
    (flights,) = read_flights(find_jobs([folder])[0])
    job = drops_of(flights.result, flights, containment)
    return job, job.bodies[-1], "\n".join(alerts([job], []))


def area(body):
    """Or why it has none."""
    return body.polygon or body.no_polygon


def areas(job):
    return [area(body) for body in job.bodies if body.flown]


def assert_same(first, second):
    first, second = (xr.load_dataset(each / "rare.nc") for each in (first, second))
    xr.testing.assert_equal(*(each.drop_vars(TIMINGS, errors="ignore") for each in (first, second)))


@pytest.fixture(scope="session")
def with_nominal(solved):
    def give(folder):
        folder.mkdir(exist_ok=True)
        write_nominal(folder / "nominal.nc", solved(EARTH)[1], *compose_jobs([EARTH]))
        return folder

    return give


@pytest.fixture(scope="session")
def searched(once, with_nominal):
    with least_chains(CHAINS):
        return once("searched", lambda folder: run(with_nominal(folder)))


@pytest.fixture
def copy(searched, tmp_path):
    return shutil.copytree(searched, tmp_path / "copy")


@pytest.fixture
def fresh(with_nominal, tmp_path):
    return with_nominal(tmp_path / "fresh")


def test_the_report_gives_an_area_that_holds_and_says_how_sure(searched, tmp_path):
    with drawing_only("exceedance", "hazard"):
        text = write_report([searched], tmp_path)
    assert "subset simulation" in text and "only as good as the dispersions' tails" in text
    assert f"hazard.flights={least_flights(RUNS, CONTAINMENT, 2)} " in text  # for the fairing
    assert "whatever their distribution" not in (tmp_path / "report.html").read_text("utf-8")
    assert "plain flights" in (tmp_path / "figures/exceedance.svg").read_text("utf-8")

    features = json.loads((tmp_path / "footprint.geojson").read_text("utf-8"))["features"]
    (feature,) = [each for each in features if each["properties"]["kind"] == "containment"]
    values, nominal = feature["properties"], xr.load_dataset(searched / "nominal.nc")
    truth = 2 * norm.isf((1 - CONTAINMENT) / 4) * made_up.SIGMAS / 1e3
    assert values["length_low_km"] < truth[0] < values.get("length_high_km", np.inf)
    assert values["width_low_km"] < truth[1] < values.get("width_high_km", np.inf)
    miss = np.random.default_rng(0).normal(0, made_up.SIGMAS, (200_000, 2))
    north, east = np.degrees(miss.T / float(nominal.earth_radius))
    north += float(nominal.splashdown_latitude)
    east = east / np.cos(np.radians(north)) + float(nominal.splashdown_longitude)
    held = shapely.contains_xy(shapely.geometry.shape(feature["geometry"]), east, north)
    assert CONTAINMENT < held.mean() < 1
    times = xr.load_dataset(searched / "rare.nc").impact_time.sel(body="stage3")
    assert values["first_impact_s"] <= times.min() and times.max() <= values["last_impact_s"]

    with (tmp_path / "tables/what-makes-the-extremes.csv").open(encoding="utf-8") as file:
        draws = {row["Side"]: row["Draws that stand out"] for row in csv.DictReader(file)}
    assert draws["long"].startswith("downrange velocity error at ignition +")
    assert draws["left"].startswith("crossrange velocity error at ignition -")


def test_a_thin_search_gives_no_area_and_the_advised_budget_does(copy):
    with least_chains(CHAINS + 1):
        job, stage, _ = measured(copy)
        assert not stage.tails
        key = f"hazard.flights={least_flights(RUNS, CONTAINMENT, 2)} "
        assert [key in why for why in areas(job)] == [True] * 2

        keys = "hazard.containment=0.993", f"hazard.flights={least_flights(RUNS, 0.993, 2)}"
        assert all(" and ".join(keys) in why for why in areas(measured(copy, 0.993)[0]))
        assert len(run(copy, *keys)) == least_flights(RUNS, 0.993, 2)
        assert [each.method for each in areas(measured(copy)[0])] == [COUNTED] * 2


def test_the_same_command_flies_nothing_unless_the_stored_search_is_thin(copy):
    wider = plan(CHAINS + 1, RUNS, CONTAINMENT, 1).flights
    xr.load_dataset(copy / "rare.nc").assign_attrs(most_flights=wider).to_netcdf(copy / "rare.nc")
    key = f"hazard.flights={wider}"
    assert run(copy, key) == []
    (job,) = compose_jobs([*with_keys(key), f"output={copy}"])
    with least_chains(CHAINS + 1):
        assert flights_due(job) == wider


def test_a_search_that_falls_short_advises_twice_the_chains(searched):
    job, stage, _ = measured(searched)
    short = tuple(replace(tail, levels=tail.levels[:2]) for tail in stage.tails)
    why = advised("", stage.name, job.flights, job.rare, short, CONTAINMENT)
    assert f"hazard.flights={plan(2 * CHAINS, RUNS, CONTAINMENT, 2).flights} " in why


def test_rare_flights_are_stored_apart_and_within_the_budget(searched):
    assert xr.load_dataset(searched / "campaign.nc").run.values.tolist() == list(range(RUNS))
    assert not (searched / "rare.checkpoint").exists()
    with open_results(searched / "rare.nc") as rare:
        assert rare.run[0] == RUNS and 0.8 * FLIGHTS < rare.run.size <= FLIGHTS
        assert all({"units", "long_name"} <= set(each.attrs) for each in rare.variables.values())
        assert (rare.parent < rare.run).all()
    with pytest.raises(InputError, match="no campaign"):
        find_jobs([searched / "rare.nc"])


def test_a_rare_flight_replays_from_its_lineage(searched, capsys):
    last = int(xr.load_dataset(searched / "rare.nc").run[-1])
    with here() as flown:
        for path in searched, searched / "rare.nc":
            assert main(["replay", str(path), str(last)]) == 0
            assert "bit for bit" in capsys.readouterr().out
        assert main(["replay", str(searched), str(last + 1)]) == 2
    assert len(flown[0].moves) > 1


def test_a_real_chain_flies_what_its_lineage_says(solved):
    flights = tasks.FlightPlan(*solved(EARTH), Campaign(history_step=None))
    chain = Chain(0, 1, 0, Lineage(0), [-np.inf] * 4, 0.05, range(10, 12))
    frame = Frame(-56.0, 60.0, 0.0)
    walked = decode(tasks.walk_chains(flights, [chain], {"stage3": frame}).encoded)
    root, again = (tasks.fly_one(flights, 0, moves) for moves in ((), ((10, 0.05), (11, 0.05))))
    assert walked["payload_mass"][1] == again.payload_mass != root.payload_mass
    assert again.payload_mass == pytest.approx(root.payload_mass, abs=15)
    north = np.radians(walked["splashdown_latitude"] - 60) * 6378e3
    assert walked["reach"][:, 0] == pytest.approx(north, abs=2e3)


def test_workers_that_are_killed_with_their_driver_give_the_same(cold_bench, searched):
    """The campaign's own flights are stored, so the cluster starts for the rare ones alone."""
    bench, checkpoint = cold_bench, cold_bench.output / "rare.checkpoint"
    shutil.copytree(searched, bench.output, ignore=shutil.ignore_patterns("rare.nc"))
    command = [*bench.campaign("cluster.workers=1", report=False), *KEYS]
    command.remove(f"campaign.runs={bench.runs}")
    small = f"from splashdown.safety import budget; budget.LEAST_CHAINS = {CHAINS}"
    command[1:2] = "-c", f"{small}\n{command[1].read_text()}"
    shutil.copy(made_up.__file__, bench.probe)
    bench.plant("hold", RUNS + FLIGHTS // 2)
    first = bench.spawn(command)
    bench.wait(lambda: bench.logged("held") and checkpoint.exists(), first)
    bench.close()
    os.truncate(checkpoint, checkpoint.stat().st_size - 100)
    assert "PARTIAL" in measured(bench.output)[2]
    assert 0 < len(run(bench.output)) < 0.8 * FLIGHTS
    assert_same(bench.output, searched)


class Faulty(InProcess):
    """After some tasks, `fault` stands for the result of the next."""

    def __init__(self, fault):
        self.fault, self.left = fault, 8

    def map(self, call, batches, noun=""):
        for batch, result in super().map(call, batches):
            self.left -= 1
            yield batch, result if self.left else self.fault()


def interrupt():
    raise KeyboardInterrupt


@pytest.mark.parametrize(("fault", "said"), [(interrupt, "Interrupted"), (lambda: None, "died")])
def test_a_search_that_is_cut_short_fails_and_keeps_the_last_file(copy, capsys, fault, said):
    before = (copy / "rare.nc").read_bytes()
    run(copy, f"hazard.flights={FLIGHTS + 100}", status=1, pool=partial(Faulty, fault))
    errors = capsys.readouterr().err
    assert said in errors and "partial: the search" in errors
    assert (copy / "rare.nc").read_bytes() == before and "PARTIAL" in measured(copy)[2]


def test_another_campaigns_file_is_not_used(copy, searched, fresh, capsys):
    run(copy, f"campaign.runs={RUNS + 1}", "hazard.flights=0")
    _, stage, warnings = measured(copy)
    assert "hazard.flights=" in area(stage) and "NOT USED" in warnings
    assert main(["replay", str(copy), str(RUNS + 5)]) == 2

    shutil.copy(searched / "rare.nc", fresh)
    run(fresh, "campaign.seed=1", status=2)
    assert "rare.nc holds results of other settings: campaign.seed" in capsys.readouterr().err


def test_a_damaged_file_is_refused(copy, capsys):
    os.truncate(copy / "rare.nc", 20_000)
    run(copy, status=2)
    assert "rare.nc is not a splashdown result" in capsys.readouterr().err
    with pytest.raises(InputError, match=r"rare\.nc"):
        measured(copy)


def test_another_containment_takes_the_flights_that_can_show_it(searched):
    counted, lower, own, higher = (
        area(measured(searched, each)[1]) for each in (0.97, 0.995, None, 0.9999999)
    )
    assert counted.method == "plain flights" and lower.size < own.size
    assert "hazard.containment=0.9999999 " in higher
    assert f"hazard.flights={least_flights(RUNS, 0.9999999, 2)} " in higher


def test_a_budget_too_small_for_chains_and_for_counting_flies_nothing(fresh, capsys):
    keys = "campaign.runs=1", "hazard.containment=0.97"
    assert len(run(fresh, *keys, "hazard.flights=117")) == 1
    assert "hazard.flights=118" in capsys.readouterr().err
    assert "hazard.flights=118 or more" in area(measured(fresh)[1])


def test_the_key_is_unused_if_the_campaign_is_enough(fresh, capsys):
    assert len(run(fresh, "hazard.containment=0.9", "campaign.runs=50")) == 50
    assert "unused" in capsys.readouterr().err and not (fresh / "rare.nc").exists()


def test_rare_failures_are_named_and_may_forbid_an_area(fresh):
    run(fresh, fails_beyond=3.0)
    _, stage, warnings = measured(fresh)
    assert "diverged" in warnings and "splashdown replay" in area(stage)
    assert norm.sf(3) / 5 < stage.tails[0].curve.failing < norm.sf(3) * 5


def test_flights_that_do_not_scatter_stall(fresh):
    independent = RUNS + plan(CHAINS, RUNS, CONTAINMENT, 1).independent
    assert len(run(fresh, sigmas=0 * made_up.SIGMAS)) == independent
    assert measured(fresh)[1].polygon is None
