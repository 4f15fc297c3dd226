"""`splashdown nominal` as a command of its own, which solves in a second process."""

import signal
import subprocess
import sys
import time
from importlib import import_module

import psutil
import pytest

from splashdown import open_results
from splashdown.campaign import interrupts

PROGRAM = """
import signal, sys
from splashdown.cli.main import main
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job's is ignored
status = main()
assert not {"dask", "distributed"} & set(sys.modules)
sys.exit(status)
"""


def start(*overrides):
    command = [sys.executable, "-c", PROGRAM, "nominal", "earth=sphere", "output=out", *overrides]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


def solver_of(command):
    while not (children := psutil.Process(command.pid).children()):
        time.sleep(0.01)
    return children[0]


def test_the_nominal_is_the_one_that_python_gives(solved, tmp_path):
    expected = solved()[1].payload_mass
    command = start("cluster=slurm", "cluster.interface=lo")  # which one nominal does not use
    _, errors = command.communicate()
    assert command.returncode == 0, errors
    with open_results("out") as nominal:
        assert float(nominal.payload_mass) == pytest.approx(expected, abs=1e-6)
    assert (tmp_path / "out" / "report.html").exists()


def test_a_solver_that_dies_is_a_failure(tmp_path):
    command = start()
    solver_of(command).kill()
    _, errors = command.communicate()
    assert command.returncode == 1
    assert "Traceback" not in errors
    assert [path.name for path in tmp_path.glob("out/[!.]*")] == ["failed.txt"]


def test_a_signal_during_an_import_waits_for_its_end(tmp_path, monkeypatch):
    (tmp_path / "struck.py").write_text(
        "import signal\nsignal.raise_signal(signal.SIGINT)\nend = 1"
    )
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(KeyboardInterrupt), interrupts.handled():
        import_module("struck")
        time.sleep(30)
    assert sys.modules.pop("struck").end == 1


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_the_solver_ends_with_the_command(number):
    command = start()
    solver = solver_of(command)
    while solver.num_threads() < 2:
        time.sleep(0.01)
    command.send_signal(number)
    _, errors = command.communicate(timeout=60)  # which ends once both have closed their output
    assert command.returncode != 0
    assert "Traceback" not in errors
