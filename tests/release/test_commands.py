"""The release's commands and flags. More may be added."""

from pathlib import Path

import pytest

from tests.release import observe

PINNED = observe.pinned("commands")


@pytest.mark.parametrize("name", PINNED["flags"])
def test_each_command_lists_its_flags(name):
    status, text = observe.command(name, "--help")
    assert status == 0 and set(PINNED["flags"][name]) <= set(observe.flags(text))
    assert name in observe.command("--help")[1].split()


def test_version():
    status, text = observe.command("--version")
    assert (status, text.split()[0]) == (0, "splashdown")


@pytest.mark.parametrize("arguments", ["", "launch", "check mission.altitude=1", "replay absent 0"])
def test_bad_input_exits_with_2(released, arguments):
    assert observe.command(*arguments.split())[0] == 2


@pytest.mark.parametrize("flag", ["-m", "--multirun"])
def test_a_sweep(flag):
    status, text = observe.command("check", flag, "mission.altitude_km=range(500,800,100)")
    assert status == 0 and "3 jobs" in text


@pytest.mark.parametrize("flag", ["-cd", "--config-dir"])
def test_a_config_folder(released, flag):
    Path("conf/mission").mkdir(parents=True)
    Path("starter/my_mission.yaml").rename("conf/mission/mine.yaml")
    status, text = observe.command("check", flag, "conf", "mission=mine")
    assert status == 0 and "my_mission" in text


@pytest.mark.parametrize("name", PINNED["experiments"])
def test_an_experiments_jobs_keep_their_numbers_and_folders(tmp_path, name):
    assert observe.jobs(name, tmp_path) == PINNED["experiments"][name]


def test_init_and_slurm_write_the_same_file_names(tmp_path):
    options = "--partition=long --account=a --cores=2 --wall-time-min=9 --setup=true --force"
    assert observe.command("init", tmp_path)[0] == 0
    assert observe.command("slurm", tmp_path, *options.split())[0] == 0
    names = {path.name for path in (observe.FOLDER / "starter").iterdir()}
    names |= {"campaign.sbatch", "sweep.sh", "report.sbatch"}
    assert names <= {path.name for path in tmp_path.iterdir()}
