"""For all tests: the programs that some need, the order of a parallel run, and shared work."""

import compileall
import gc
import hashlib
import os
import pickle
import shutil
import socket
import sys
from contextlib import nullcontext, suppress
from functools import cache
from pathlib import Path

import pytest
from filelock import FileLock

import splashdown
from splashdown import load_config, solve_nominal
from splashdown.campaign.pool import InProcess
from splashdown.cli.main import COLLECTION_THRESHOLD
from splashdown.model.scenario import Scenario
from splashdown.text.messages import warn_once
from tests.real_earth import REAL_DAY
from tests.report.pages import drawing_only

PROGRAMS = {
    "slurm": ("mungekey", "munged", "slurmctld", "slurmd", "sbatch"),
    "browser": ("chromium", "chromedriver"),
    "latex": ("pdflatex",),
    "packaging": ("git",),
}
"""What a test with each marker needs on the PATH. .ci/run names the Debian packages."""

LONGEST_FILES = (
    "test_install",
    "test_slurm",
    "test_interruptions",
    "test_manual",
    "test_any_launcher",
    "test_search",
    "test_fleet",
    "test_external",
    "test_imported",
)
"""Begun first in a parallel run, so that no process is left with one of them at the end."""


def pytest_addoption(parser):
    parser.addoption(
        "--require-tools",
        action="store_true",
        help="skip nothing: fail a test whose programs are missing, and test the packaging too",
    )


def pytest_configure(config):
    gc.set_threshold(COLLECTION_THRESHOLD)
    for marker, programs in PROGRAMS.items():
        config.addinivalue_line("markers", f"{marker}: needs {', '.join(programs)}")
    config.addinivalue_line("markers", "tools: given to each test that has one of those markers")


@cache
def lacking(marker):
    """Why this machine cannot run the tests with this marker, or None."""
    daemons = f"{os.environ.get('PATH', '')}:/usr/sbin" if marker == "slurm" else None
    if absent := [name for name in PROGRAMS[marker] if not shutil.which(name, path=daemons)]:
        return f"not on the PATH: {', '.join(absent)}"
    if marker == "slurm":
        host = socket.gethostname().partition(".")[0]
        with suppress(OSError):
            if socket.gethostbyname(host) == "127.0.0.1":
                return None
        return f"{host} does not resolve to 127.0.0.1, where a test SLURM must listen"
    return None


def pytest_runtest_setup(item):
    for marker in PROGRAMS:
        if item.get_closest_marker(marker) and (reason := lacking(marker)):
            if item.config.getoption("--require-tools"):
                pytest.fail(f"needs {marker}; {reason}", pytrace=False)
            pytest.skip(f"needs {marker}; {reason}")
    if item.get_closest_marker("packaging") and not item.config.getoption("--require-tools"):
        pytest.skip("installs the package and compiles it from cold; give --require-tools")


def pytest_sessionstart(session):
    """Compile before a parallel run starts its processes, or each of them would."""
    if session.config.pluginmanager.has_plugin("dsession"):
        from splashdown.campaign.warmup import compile_kernels

        compileall.compile_dir(Path(splashdown.__file__).parent, quiet=2)
        compile_kernels(print)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    for item in items:
        if any(map(item.get_closest_marker, PROGRAMS)):
            item.add_marker("tools")
    if hasattr(config, "workerinput"):
        rank = {name: place for place, name in enumerate(LONGEST_FILES)}
        items.sort(key=lambda item: rank.get(item.path.stem, len(rank)))
    gc.freeze()  # all is imported by now, and need not be searched for garbage again


@pytest.fixture(autouse=True)
def _nothing_said_yet():
    warn_once.cache_clear()


@pytest.fixture(scope="session", autouse=True)
def _uv_builds_with_this_python():
    """Finding none on the PATH, uv would download one."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("UV_PYTHON", sys.executable)
        patch.setenv("UV_PYTHON_DOWNLOADS", "never")
        yield


@pytest.fixture(scope="session")
def once(tmp_path_factory, request):
    """A folder to read from, which `fill(folder)` fills in the first process that asks for it."""
    root = tmp_path_factory.getbasetemp()
    if hasattr(request.config, "workerinput"):
        root = root.parent

    def once(name, fill):
        folder, done = root / f"shared-{name}", root / f"shared-{name}.done"
        with FileLock(root / f"shared-{name}.lock"):
            if not done.exists():
                shutil.rmtree(folder, ignore_errors=True)
                folder.mkdir()
                fill(folder)
                done.touch()
        return folder

    return once


@pytest.fixture(scope="session")
def nominal_of(once):
    """`solve_nominal`, with each ascent solved once in the whole test run."""

    @cache
    def of_ascent(key):
        def solve(folder):
            (folder / "nominal").write_bytes(pickle.dumps(solve_nominal(Scenario.of(key))))

        outlines = [zone.outline for zone in key.mission.zones]  # which their repr leaves out
        folder = once(hashlib.sha256(repr((key, outlines)).encode()).hexdigest()[:16], solve)
        return pickle.loads((folder / "nominal").read_bytes())

    return lambda scenario: of_ascent(scenario.ascent)


NO_STEERING_LIMITS = (
    "mission.max_q_alpha_kpa_deg=null",
    "mission.max_staging_angle_deg=null",
    *(f"vehicle.stages.{stage}.max_turn_rate_deg_s=unlimited" for stage in range(4)),
)
"""With these, `vega_like` steers as it did in the stored files of 0.1 to 0.4."""


@pytest.fixture(scope="session")
def solved(nominal_of):
    """The scenario and its nominal, for these overrides.

    The paper's own mission is on its sphere, unless they choose an Earth.
    """

    def solved(*overrides):
        is_papers = not any(each.startswith(("mission=", "experiment=")) for each in overrides)
        scenario = load_config(*["earth=sphere"] * is_papers, *overrides)
        return scenario, nominal_of(scenario)

    return solved


@pytest.fixture
def quick_commands(monkeypatch, nominal_of):
    """Commands start no cluster, draw no figure, and share their nominals with other tests."""
    monkeypatch.setattr("splashdown.campaign.driver.connect", lambda *_: nullcontext(InProcess()))
    monkeypatch.setattr("splashdown.simulate.rehearsal.solve_nominal", nominal_of)
    with drawing_only():
        yield


@pytest.fixture(scope="session")
def paper():
    return load_config("earth=sphere")


@pytest.fixture(scope="session")
def real_day():
    """The paper's launcher with all of the real Earth switched on."""
    return load_config(*REAL_DAY, "noise=range", "algorithm=multi_return")
