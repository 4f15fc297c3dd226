"""An installed package has all its files, and works from another folder."""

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
def install(source, tmp_path, monkeypatch):
    """Installs into a new environment that borrows this one's dependencies; gives its package."""
    python = tmp_path / "environment/bin/python"
    monkeypatch.setenv("SPLASHDOWN_CACHE", str(tmp_path / "kernels"))
    monkeypatch.delenv("PYTHONPATH", raising=False)

    def install(requirement):
        call(UV, "venv", "--python", sys.executable, tmp_path / "environment")
        call(UV, "pip", "install", "--python", python, "--no-deps", "--link-mode=copy", requirement)
        shutil.rmtree(source)
        (site_packages,) = tmp_path.glob("environment/lib/python*/site-packages")
        (site_packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
        home = call(python, "-c", "import splashdown; print(splashdown.__file__)")
        assert home.startswith(str(site_packages))
        return site_packages / "splashdown"

    return install


def files_in(folder):
    return {path.relative_to(folder) for path in folder.rglob("*") if path.is_file()}


def test_a_campaign_of_the_starter_from_a_wheel(source, install, tmp_path):
    call(UV, "build", "--wheel", "--out-dir", tmp_path / "dist", source)
    install(next(tmp_path.glob("dist/*.whl")))
    programs = tmp_path / "environment/bin"
    # Here, since nothing has been compiled yet: fresh and cached code give the same bits.
    fresh, cached = (call(programs / "python", "-c", ONE_FLIGHT) for _ in range(2))
    assert fresh == cached
    call(programs / "splashdown", "init", cwd=tmp_path)
    starter = "vehicle=my_vehicle.yaml", "mission=my_mission.yaml"
    small = "campaign.runs=2", "cluster.workers=1"
    call(programs / "splashdown", "run", *starter, *small, "output=é, [1]", cwd=tmp_path)
    with open_results(tmp_path / "é, [1]") as campaign:
        assert campaign.status.values.tolist() == [0, 0]
    assert (tmp_path / "é, [1]" / "report.html").is_file()


def test_an_install_from_a_git_url_has_every_file(source, install):
    expected = files_in(source / "pipeline/splashdown")
    expected |= {name / path for name in ("conf", "slurm") for path in files_in(source / name)}
    git = ("git", "-c", "user.name=test", "-c", "user.email=test@example.invalid")
    call(*git, "init", cwd=source)
    call(*git, "add", ".", cwd=source)
    call(*git, "commit", "--no-gpg-sign", "--no-verify", "-m", "Test", cwd=source)
    assert expected <= files_in(install(f"git+{source.as_uri()}"))
