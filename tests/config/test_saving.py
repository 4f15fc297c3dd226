"""Each output folder keeps a config from which its job can be repeated."""

import shutil
from dataclasses import asdict
from pathlib import Path
from types import SimpleNamespace

import pytest
import yaml

from splashdown import load_config
from splashdown.cli.jobs import save_configs
from splashdown.cli.main import main
from splashdown.config.compose import compose_jobs
from splashdown.config.composition.catalogue import SHIPPED
from splashdown.config.saving import save_config

VEHICLE = """\
defaults: [vega_like]
name: "no: fusée \\\\${x}"
drag: {coefficient: null, table: up/cd.csv}
spent_drag: {area_m2: 2, table: down/cd.csv}
"""


@pytest.fixture
def own_files(write, monkeypatch):
    monkeypatch.setenv("HEIGHT", "650.123456789012")
    write("mine/v.yaml", VEHICLE.encode("cp1252"))
    write("mine/up/cd.csv", "mach,cd\r\n0,0.35\r\n".encode("utf-16"))
    write("mine/down/cd.csv", "mach,cd\n0,1.5\n")
    write("mine/wind.csv", "altitude (km),east (m/s),north (m/s)\n0,1,2\n12,20,-5\n")
    return ["vehicle=mine/v.yaml", "wind=mine/wind.csv", "mission.altitude_km=${oc.env:HEIGHT}"]


def test_a_job_is_repeated_elsewhere_without_its_files(own_files, monkeypatch):
    (first,) = compose_jobs([*own_files, "campaign.seed=5", "output=first"])
    save_config(first, "run")
    shutil.rmtree("mine")
    monkeypatch.delenv("HEIGHT")
    Path("elsewhere").mkdir()
    monkeypatch.chdir("elsewhere")
    Path("../first").rename("../moved")

    (again,) = compose_jobs(["--config-path", "../moved/.hydra", "output=again"])
    assert (again.scenario, again.campaign) == (first.scenario, first.campaign)
    save_config(again, "run")
    saved = Path("../moved/.hydra/config.yaml").read_bytes()
    assert Path("again/.hydra/config.yaml").read_bytes() == saved


def test_a_nominal_leaves_a_campaigns_saved_config_as_it_is(write):
    save_config(compose_jobs(["campaign.runs=7", "output=out"])[0], "run")
    write("out/campaign.nc", "")
    save_configs([SimpleNamespace(job=compose_jobs(["output=out"])[0], store=None)])
    assert compose_jobs(["-cp", "out/.hydra"])[0].campaign.runs == 7


@pytest.mark.parametrize(
    "arguments",
    [
        "experiment=vv12 earth=ellipsoid",
        "vehicle=tabulated_example atmosphere=exponential noise=realistic",
        "vehicle=delta_iii mission=delta_iii_gto solver=clarabel mission.name=1.10",
        r"atmosphere=msis atmosphere.date=2027-03-01 noise.name='\${A}' mission.name='null'",
    ],
)
def test_the_saved_config_is_the_same_job(arguments):
    (job,) = compose_jobs([*arguments.split(), "output=out"])
    save_config(job, "run")
    (again,) = compose_jobs(["--config-path", "out/.hydra", "--config-name", "config"])
    assert (again.config, again.inputs) == (job.config, job.inputs)
    assert asdict(again.scenario.vehicle) == asdict(job.scenario.vehicle)
    assert again.output != Path("out").absolute()


def test_each_job_of_a_sweep_keeps_its_own_overrides(own_files, monkeypatch):
    sweep = [*own_files, "-m", "noise=low,high", "algorithm.period_s=range(0.5,1,1)", "output=out"]
    jobs = compose_jobs(sweep)
    assert main(["run", "--prepare", *sweep]) == 0
    monkeypatch.chdir("out")
    for job in jobs:
        overrides = yaml.safe_load((job.output / ".hydra/overrides.yaml").read_bytes())
        assert set(job.label.split()) < set(overrides)
        assert load_config(*overrides) == job.scenario
        assert load_config("-cp", str(job.output / ".hydra")) == job.scenario


def test_a_chosen_group_replaces_a_saved_section(write):
    before = (
        "vehicle=tabulated_example",
        "noise=realistic",
        "algorithm=multi_return",
        "mission.payload_kg=900",
    )
    save_config(compose_jobs([*before, "output=out"])[0], "run")
    write("mine.yaml", (SHIPPED / "vehicle" / "vega_like.yaml").read_bytes())
    for after in (["noise=low", "vehicle=mine.yaml"], ["mission=sso_kourou"]):
        kept = before[:3] if "mission" in after[0] else before
        assert load_config("-cp", "out/.hydra", *after) == load_config(*kept, *after)
