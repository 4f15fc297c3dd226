"""Names from files and arguments reach the terminal as text, on the line where they belong."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from splashdown.cli import check
from splashdown.cli.main import main
from splashdown.errors import Faults

ODD = "a\x1b[2J\nb\rc\x9b\u202e\x85d"
SHOWN = "a [2J b c   d"


def is_text(output):
    return output.replace("\n", "").isprintable()


@pytest.fixture
def overrides():
    """Give the vehicle, a stage, the mission and a file that name."""
    Path(f"{ODD}.csv").write_text("z (m),u (m/s),v (m/s)\n0,1,2\n500,,\n900,3,4")
    name = json.dumps(ODD)
    Path("odd.yaml").write_text(
        f"vehicle: {{name: {name}}}\nmission: {{name: {name}}}\nwind: {json.dumps(f'{ODD}.csv')}"
    )
    return ["experiment=odd.yaml", "vehicle.stages.0.name=${vehicle.name}"]


def test_the_summary_and_its_warnings(overrides):
    """In a process of its own, since pytest takes over the warnings."""
    program = "from splashdown.cli.main import main; raise SystemExit(main())"
    done = subprocess.run(
        [sys.executable, "-X", "utf8", "-c", program, "check", *overrides],
        capture_output=True,
        check=True,
    )
    out, err = done.stdout.decode(), done.stderr.decode()
    assert is_text(out + err)
    assert (out.count(SHOWN), err.count(SHOWN), err.count("\n")) == (5, 1, 1)


@pytest.mark.parametrize("flags", [[], ["--cfg", "job", "--resolve"]])
def test_the_labels_of_a_sweep(flags, capsys):
    assert main(["check", "-m", f"mission.name='{ODD}',plain", *flags]) == 0
    out = capsys.readouterr().out
    assert is_text(out)
    assert f"mission.name={SHOWN}\n" in out


@pytest.mark.parametrize("more", ["vehicle.stages.9.name=x", f"wind='{ODD}.txt'"])
def test_an_error_is_one_line(more, capsys):
    assert main(["check", f"vehicle.stages.0.name='{ODD}'", more]) == 2
    err = capsys.readouterr().err.lower()  # a list's items are named as overrides spell them
    assert is_text(err)
    assert (err.count(SHOWN.lower()), err.count("\n")) == (1, 1)


def test_several_faults_have_a_line_each(monkeypatch, capsys):
    def refuse(*arguments):
        raise Faults(ODD, "another")

    monkeypatch.setattr(check, "compose_jobs", refuse)
    assert main(["check"]) == 2
    assert capsys.readouterr().err == f"splashdown: {SHOWN}\nanother\n"


@pytest.mark.parametrize("command", [["init", "here"], ["replay", "here", "0"], ["report", "here"]])
def test_an_unknown_option(command, capsys):
    with pytest.raises(SystemExit, match="2"):
        main([*command, f"--{ODD}"])
    assert f"--{SHOWN}\n" in capsys.readouterr().err
