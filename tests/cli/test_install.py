"""An installed package, used from another folder as the own-vehicle walk-through has it."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest
from uv import find_uv_bin

from splashdown import open_results

pytestmark = pytest.mark.packaging

ROOT = Path(__file__).parents[2]
UV = find_uv_bin()
SOURCES = ("pyproject.toml", "README.md", "LICENSE", ".gitignore", "pipeline", "conf", "slurm")
ONE_FLIGHT = """
import splashdown
scenario = splashdown.load_config()
flight = splashdown.fly(scenario, splashdown.solve_nominal(scenario), 0, 0)
print(flight.payload_mass.hex(), flight.splashdown_latitude.hex())
"""


def call(*command, cwd=None):
    result = subprocess.run(list(map(str, command)), cwd=cwd, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


@pytest.fixture
def source(tmp_path):
    """A copy of the sources, so that nothing installed can lean on the checkout."""
    folder = tmp_path / "source"
    folder.mkdir()
    for name in SOURCES:
        if (ROOT / name).is_dir():
            shutil.copytree(
                ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__")
            )
        else:
            shutil.copy(ROOT / name, folder)
    return folder


@pytest.fixture
def install(source, tmp_path_factory, monkeypatch):
    """Gives the `splashdown` command of a new environment, which borrows this one's dependencies.

    Each install has the same place and file dates, so that the kernels compile only once.
    """
    environment = tmp_path_factory.getbasetemp() / "environment"
    python = environment / "bin" / "python"
    monkeypatch.setenv("SPLASHDOWN_CACHE", str(tmp_path_factory.getbasetemp() / "kernels"))

    def install(requirement):
        call(UV, "venv", "--clear", "--python", sys.executable, environment)
        call(UV, "pip", "install", "--python", python, "--no-deps", "--link-mode=copy", requirement)
        shutil.rmtree(source)
        (site_packages,) = environment.glob("lib/python*/site-packages")
        for path in site_packages.glob("splashdown/**/*.py"):
            os.utime(path, (1e9, 1e9))
        (site_packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
        home = call(python, "-c", "import splashdown; print(splashdown.__file__)")
        assert home.startswith(str(environment))
        return environment / "bin" / "splashdown"

    return install


def test_the_walk_through_from_a_wheel(source, install, tmp_path):
    call(UV, "build", "--wheel", "--out-dir", tmp_path / "dist", source)
    splashdown = install(next(tmp_path.glob("dist/*.whl")))
    # Here, since nothing has been compiled yet: fresh and cached code give the same bits.
    fresh, cached = (call(splashdown.with_name("python"), "-c", ONE_FLIGHT) for _ in range(2))
    assert fresh == cached
    page = (ROOT / "docs" / "own-vehicle.md").read_text(encoding="utf-8").replace("\\\n", "")
    for line in re.findall(r"^splashdown (.*)", page, re.MULTILINE):
        small = ["campaign.runs=3", "cluster.workers=1"] * line.startswith("run ")
        call(splashdown, *shlex.split(line), *small, cwd=tmp_path)
    with open_results(tmp_path / "campaign") as campaign:
        assert campaign.status.values.tolist() == [0, 0, 0]
    assert (tmp_path / "campaign" / "report.html").is_file()


def test_a_campaign_from_a_git_url(source, install, tmp_path):
    git = ("git", "-c", "user.name=test", "-c", "user.email=test@example.invalid")
    call(*git, "init", cwd=source)
    call(*git, "add", ".", cwd=source)
    call(*git, "commit", "--no-gpg-sign", "--no-verify", "-m", "Test", cwd=source)
    splashdown = install(f"git+{source.as_uri()}")
    call(splashdown, "run", "campaign.runs=2", "cluster.workers=1", "output=é, [1]", cwd=tmp_path)
    with open_results(tmp_path / "é, [1]") as campaign:
        assert campaign.splashdown_latitude.values == pytest.approx([60, 60], abs=2.5)
