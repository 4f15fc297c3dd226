"""The `wind` key, wherever a path can be written."""

from pathlib import Path

import pytest

from splashdown import load_config
from splashdown.config.compose import compose_jobs, overrides_help, restore_job
from splashdown.model.ascent import Wind

TABLE = "altitude (km),east (m/s),north (m/s)\n0,1,2\n5,,\n10,30,4\n"
WIND = Wind((0, 10e3), (1, 30), (2, 4))


@pytest.mark.parametrize(
    ("file", "text", "argument"),
    [
        ("mine.yaml", "defaults: [polar_700]\n", "mission=my day/mine.yaml"),
        ("mine.yaml", "", "experiment=my day/mine.yaml"),
        ("config.yaml", "", "--config-dir=my day"),
    ],
)
def test_a_file_names_its_neighbour_and_the_command_line_wins(write, file, text, argument):
    write("my day/at noon.csv", TABLE)
    write(f"my day/{file}", f"{text}wind: at noon.csv\n")
    assert load_config(argument).wind == WIND
    assert load_config(argument, "wind=null").wind is None


def test_a_sweep_over_winds_warns_once(write, caplog):
    write("a b.csv", TABLE)
    write("c.csv", TABLE.replace("5,,\n10,30", "10,20"))
    jobs = compose_jobs(["-m", "wind=a b.csv,c.csv,null", "noise=low,high"])
    assert [job.scenario.wind and job.scenario.wind.east[1] for job in jobs[::2]] == [30, 20, None]
    assert len({job.output for job in jobs}) == 6
    assert len(caplog.messages) == 1


def test_a_result_keeps_the_table_and_an_older_one_has_no_wind(write):
    path = write("day/wind.csv", TABLE)
    (job,) = compose_jobs(["wind=day/wind.csv"])
    path.unlink()
    assert job.inputs == {"wind.csv": TABLE}
    assert restore_job(job.config, job.inputs, Path("again")).scenario.wind == WIND
    del job.config["wind"]
    assert restore_job(job.config, {}, Path("again")).scenario == load_config()


@pytest.mark.parametrize(
    ("override", "cause"),
    [
        ("wind=absent.csv", "absent.csv: No such file"),
        ("wind.speed=3", "wind must be text"),
        ("wnid=a.csv", "did you mean wind?"),
    ],
)
def test_a_wind_that_is_no_file(refusal, override, cause):
    assert cause in refusal(override)


def test_the_help_lists_it():
    assert "\n  wind=null " in overrides_help()
