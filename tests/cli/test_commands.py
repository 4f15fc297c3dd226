"""The dispatcher, `check` and `init`."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from splashdown import InfeasibleError
from splashdown.cli.main import COMMANDS, main
from tests.report.pages import drawing_only


def python(*arguments, **environment):
    return subprocess.run(
        [sys.executable, *arguments], capture_output=True, text=True, env=os.environ | environment
    )


@pytest.mark.parametrize(
    ("command", "override"),
    [
        ("check", "+vehicle.typo=3"),
        ("run", "mission.altitude_km=nan"),
        ("nominal", "vehicle.stages.0.dry_mass_kg=-1"),
    ],
)
def test_bad_input_is_status_2_before_any_work(command, override, capsys, tmp_path):
    assert main([command, override]) == 2
    assert override.lstrip("+").partition("=")[0] in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("failure", "message"),
    [
        (InfeasibleError("too high"), "too high"),
        (KeyboardInterrupt(), "interrupted"),
        (OSError(28, "No space left", "out.nc"), "out.nc: No space left"),
    ],
)
def test_other_failures_are_status_1(failure, message, monkeypatch, capsys):
    def fail(argv):
        raise failure

    monkeypatch.setattr("splashdown.cli.check.main", fail)
    assert main(["check"]) == 1
    assert capsys.readouterr().err == f"splashdown: {message}\n"


def test_a_misspelt_command(capsys):
    assert main(["nomnal"]) == 2
    assert "did you mean nominal?" in capsys.readouterr().err


HELP = """
import contextlib, sys
from splashdown.cli.main import COMMANDS, main
for command in COMMANDS:
    with contextlib.suppress(SystemExit):
        main([command, "--help"])
print(sorted({"numba", "scipy", "hydra", "dask", "xarray", "matplotlib"} & set(sys.modules)))
"""


def test_help_loads_nothing_heavy_and_prints_on_an_ascii_terminal():
    result = python("-c", HELP, PYTHONIOENCODING="ascii")
    assert (result.returncode, result.stderr) == (0, "")
    assert re.findall(r"^usage: splashdown (\w+)", result.stdout, re.MULTILINE) == list(COMMANDS)
    assert result.stdout.endswith("[]\n")


def test_check_prints_each_stage_and_warns(capsys, caplog):
    assert main(["check", "vehicle=delta_iii", "vehicle.thrust_scale=0.5"]) == 0
    printed = capsys.readouterr().out
    row = next(line.split() for line in printed.splitlines() if "stage2" in line)
    assert row[1:] == ["16820.0", "2480.0", "700.0", "233.6", "19300.0", "4701", "0.29"]
    assert "does not lift" in printed
    assert "mission.max_heat_flux_w_m2" in caplog.text


def test_check_says_what_it_read_of_the_environment(capsys):
    assert main(["check"]) == 0
    assert "\nEarth: ellipsoid with J2. Air: us1976. Wind: none.\n" in capsys.readouterr().out
    assert main(["check", "atmosphere=msis", "atmosphere.date=2027-01-15T12:00"]) == 0
    assert "Air: msis at 2027-01-15T12:00 UTC, F10.7 150, Ap 4." in capsys.readouterr().out
    example = Path(__file__).parents[2] / "examples" / "wind.csv"
    assert main(["check", f"wind={example}"]) == 0
    assert (
        "Earth: ellipsoid with J2. Air: us1976. Wind: wind.csv, 24 rows from 0 to 30 km, "
        "calm above; strongest 35.0 m/s from 270° at 11 km."
    ) in capsys.readouterr().out


def test_the_starter_is_valid_with_its_boosters_too(capsys):
    assert main(["init", "my rocket"]) == 0
    path = Path("my rocket/my_vehicle.yaml")
    text, marker, boosters = path.read_text(encoding="utf-8").partition("# boosters:")
    path.write_text(text + (marker + boosters).replace("# ", ""), encoding="utf-8")
    assert main(["check", f"vehicle={path}", "mission=my rocket/my_mission.yaml"]) == 0
    assert "2 × strap_on" in capsys.readouterr().out


def test_init_overwrites_nothing(tmp_path):
    mine = tmp_path / "my_mission.yaml"
    mine.write_text("mine")
    assert main(["init"]) == 2
    assert list(tmp_path.iterdir()) == [mine]
    assert mine.read_text() == "mine"


def test_a_nominal_s_remarks_are_printed_and_shown_in_its_report(capsys, tmp_path):
    keys = "mission.direction=southward", "mission.launch_azimuth_deg=[-30,30]"
    with drawing_only():
        assert main(["nominal", *keys, f"output={tmp_path}"]) == 0
    for text in (capsys.readouterr().out, (tmp_path / "report.html").read_text()):
        assert "mission.launch_azimuth_deg" in text and "stage4" in text
