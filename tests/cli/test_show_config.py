"""`--cfg job`, and the flags of Hydra's that have no counterpart."""

from pathlib import Path

import pytest
from omegaconf import OmegaConf

from splashdown import load_config
from splashdown.cli.main import main


@pytest.fixture
def printed(capsys):
    def printed(arguments):
        assert main(arguments.split()) == 0
        return capsys.readouterr().out

    return printed


@pytest.mark.parametrize("command", ["check", "nominal", "run"])
def test_it_prints_the_config_and_runs_nothing(printed, tmp_path, command):
    config = OmegaConf.create(printed(f"{command} --cfg job noise=low campaign.runs=7"))
    assert (config.campaign.runs, config.mission.altitude_km) == (7, 700)
    assert config.noise.disturbance == 0.25e-3
    assert not list(tmp_path.iterdir())


def test_what_is_printed_is_a_config(printed):
    overrides = "vehicle=tabulated_example", "algorithm=flyable", "mission.name=007"
    Path("all.yaml").write_text(printed(f"run -c job {' '.join(overrides)}"), encoding="utf-8")
    assert load_config("-cn", "all") == load_config(*overrides)
    assert printed("run -cn all -c job -p algorithm.name") == "flyable\n"


def test_resolve_and_package(printed):
    command = "run campaign.seed=${campaign.runs} campaign.runs=7 --cfg=job --package campaign"
    assert printed(command).startswith("# @package campaign\nruns: 7\nseed: ${campaign.runs}\n")
    assert printed(f"{command} --resolve").startswith("# @package campaign\nruns: 7\nseed: 7\n")
    assert printed("run -c job -p vehicle.stages.stage3.name") == "stage3\n"


def test_a_sweep_prints_each_job(printed):
    text = printed("run -m noise=low,high --cfg job -p noise.name")
    assert text == "--- # noise=low\nlow\n--- # noise=high\nhigh\n"


def test_a_bad_config_is_shown_and_then_refused(capsys):
    assert main(["run", "--cfg", "job", "mission.altitud_km=5"]) == 2
    out, err = capsys.readouterr()
    assert "altitud_km: 5" in out and "mission.altitud_km" in err


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        ("--info", "--cfg job"),
        ("--cfg hydra", "'job'"),
        ("--cfg", "--cfg"),
        ("--resolve", "--cfg job"),
        ("--cfg job -p mision", "did you mean mission?"),
        ("--cfg job -p campaign.runs.x", "there is no key x"),
        ("--cfg job -p vehicle.stages.stage9", "its items are: 0 stage1, 1 stage2"),
    ],
)
def test_refusals(capsys, arguments, advice):
    assert main(["run", *arguments.split()]) == 2
    assert advice in capsys.readouterr().err
