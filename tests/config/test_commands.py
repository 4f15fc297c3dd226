"""The dispatcher, `check` and `init`."""

import math
import os
import subprocess
import sys
from pathlib import Path

import pytest
from pytest import approx

import splashdown
from splashdown import InfeasibleError, load_config
from splashdown.cli.main import COMMANDS, main
from splashdown.config.performance import pad_thrust_to_weight, stage_performance


def python(*arguments, **environment):
    return subprocess.run(
        [sys.executable, *arguments], capture_output=True, text=True, env=os.environ | environment
    )


@pytest.mark.parametrize("command", ["check", "run", "nominal"])
@pytest.mark.parametrize(
    "override", ["+vehicle.typo=3", "mission.altitude_km=nan", "vehicle.stages.0.dry_mass_kg=-1"]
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


@pytest.mark.parametrize("command", COMMANDS)
def test_help_loads_nothing_heavy_and_prints_on_an_ascii_terminal(command):
    script = (
        "import atexit, sys; from splashdown.cli.main import main;"
        "heavy = {'numba', 'scipy', 'hydra', 'dask', 'xarray', 'matplotlib'};"
        "atexit.register(lambda: print(sorted(heavy & set(sys.modules))));"
        f"sys.exit(main(['{command}', '--help']))"
    )
    result = python("-c", script, PYTHONIOENCODING="ascii")
    assert result.returncode == 0, result.stderr
    assert result.stdout.startswith(f"usage: splashdown {command}")
    assert result.stdout.endswith("[]\n")


def test_delta_iii_by_the_rocket_equation():
    scenario = load_config("vehicle=delta_iii", "mission=delta_iii_gto")
    mass, expected = 301454.0, 0.0
    for boosters, seconds in [(6, 75.2), (3, 75.2), (0, 110.6)]:
        thrust, flow = 1083100 + boosters * 628500, 95550 / 261 + boosters * 17010 / 75.2
        expected += thrust / flow * math.log(mass / (mass - flow * seconds))
        mass -= flow * seconds + boosters * 2280
    first, second = stage_performance(scenario)
    assert first.delta_v == approx(expected, abs=0.05)
    assert first.thrust_to_weight == approx((1083100 + 6 * 628500) / (301454 * 9.80665))
    assert second.specific_impulse == approx(110094 * 700 / 16820 / 9.80665)
    assert second.delta_v == approx(110094 * 700 / 16820 * math.log(23464 / 6644), abs=0.1)


def test_back_pressure_counts_on_the_pad():
    weight = 135884.6 * 3.986004418e14 / 6378137**2
    assert pad_thrust_to_weight(load_config()) == approx((2827370 - 101325 * 3.092) / weight)


def test_check_prints_each_stage_and_warns(capsys):
    weak_and_solid = ["vehicle.thrust_scale=0.5", "vehicle.stages.1.liquid=false"]
    assert main(["check", "vehicle=delta_iii", *weak_and_solid]) == 0
    printed = capsys.readouterr().out
    row = next(line.split() for line in printed.splitlines() if "stage2" in line)
    assert row[1:] == ["16820.0", "2480.0", "700.0", "233.6", "19300.0", "4701", "0.29"]
    assert "does not lift" in printed
    assert "solid last stage" in printed
    assert "no heat-flux limit applies" in printed


def test_the_starter_is_valid_with_its_boosters_too(capsys):
    assert main(["init", "my rocket"]) == 0
    path = Path("my rocket/my_vehicle.yaml")
    text, marker, boosters = path.read_text(encoding="utf-8").partition("# boosters:")
    path.write_text(text + (marker + boosters).replace("# ", ""), encoding="utf-8")
    assert main(["check", f"vehicle={path}", "mission=my rocket/my_mission.yaml"]) == 0
    assert "2 × strap_on" in capsys.readouterr().out


def test_init_overwrites_nothing(write, tmp_path):
    mine = write("my_mission.yaml", "mine")
    assert main(["init"]) == 2
    assert list(tmp_path.iterdir()) == [mine]
    assert mine.read_text() == "mine"


def test_the_public_names_are_lazy_and_all_there():
    assert python("-c", "import splashdown, sys; sys.exit('numpy' in sys.modules)").returncode == 0
    assert all(callable(getattr(splashdown, name)) for name in splashdown.__all__)
    assert not hasattr(splashdown, "compose_jobs")
