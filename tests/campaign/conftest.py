"""Real commands in real processes, and the uninterrupted campaign that they are compared with."""

import io
import os
import runpy
import shutil
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, nullcontext, redirect_stderr, suppress
from dataclasses import fields
from pathlib import Path

import dask
import numpy as np
import psutil
import pytest
import xarray as xr

from splashdown.campaign import census, driver, pool
from splashdown.cli.main import main
from splashdown.config.compose import compose_jobs
from splashdown.model.arrays import Integers
from splashdown.model.records import TIMINGS
from splashdown.store.checkpoint import Checkpoint
from tests.campaign.unreported import NO_REPORT

SPLASHDOWN = str(Path(sys.executable).with_name("splashdown"))
UNREPORTED = [sys.executable, Path(__file__).with_name("unreported.py")]
PROBE = str(Path(__file__).with_name("probe.py"))
RUNS = 8
OUTPUT = "out put"
PATIENCE = 300
"""Seconds; the first command of all may have to compile the kernels."""


class Bench:
    """A folder to run commands in, with probe.py in their workers."""

    runs = RUNS

    def __init__(self, folder):
        self.folder = folder
        self.output = folder / OUTPUT
        self.probe = folder / "probe"
        self.probe.mkdir()
        self.processes = []
        self.env = os.environ | {
            "PROBE": str(self.probe),
            "DASK_DISTRIBUTED__WORKER__PRELOAD": repr([PROBE]),
        }

    def campaign(self, *overrides, report=True):
        """Without `report` where a test is about the flights, and another covers its report."""
        command = [SPLASHDOWN] if report else UNREPORTED
        return [*command, "run", f"campaign.runs={RUNS}", f"output={self.output}", *overrides]

    def spawn(self, command, **options):
        log = self.folder / f"{len(self.processes)}.log"
        with log.open("w") as file:
            process = subprocess.Popen(
                [str(word) for word in command],
                stdout=file,
                stderr=subprocess.STDOUT,
                cwd=self.folder,
                env=self.env,
                start_new_session=True,
                **options,
            )
        process.log = log
        self.processes.append(process)
        return process

    def finish(self, process, status=0):
        process.wait(PATIENCE)
        text = process.log.read_text()
        assert process.returncode == status, text
        assert "Traceback" not in text, text
        return text

    def run(self, *overrides, status=0, report=True, **options):
        return self.finish(self.spawn(self.campaign(*overrides, report=report), **options), status)

    def here(self, *overrides, status=0, cluster=True):
        """`run` in this process, with no report. Without `cluster`, it also flies here."""
        with (
            pytest.MonkeyPatch.context() as patch,
            dask.config.set({"distributed.worker.preload": [PROBE]}),
            redirect_stderr(io.StringIO()) as said,
        ):
            for name in os.environ.keys() - self.env.keys():
                patch.delenv(name)
            for name, value in self.env.items():
                patch.setenv(name, value)
            patch.chdir(self.folder)
            patch.setitem(sys.modules, "splashdown.report.api", NO_REPORT)
            if not cluster:
                patch.setattr(driver, "connect", lambda *_: nullcontext(pool.InProcess()))
                probe = runpy.run_path(PROBE)
                patch.setattr(probe["module"], "fly_dice", probe["fly"])
            assert main(self.campaign(*overrides)[1:]) == status, said.getvalue()
        return said.getvalue()

    def command(self, *arguments, status=0):
        return self.finish(self.spawn([SPLASHDOWN, *arguments]), status)

    def plant(self, name, *indices):
        (self.probe / name).write_text(" ".join(map(str, indices)))

    def logged(self, name):
        """(flight, worker's process id) for each flight that was `flown` or `held`."""
        path = self.probe / name
        lines = path.read_text().splitlines() if path.exists() else []
        return [tuple(map(int, line.split())) for line in lines]

    def flown(self):
        return sorted(index for index, _ in self.logged("flown"))

    def checkpointed(self, folder=None):
        batches = Checkpoint(folder or self.output).batches()
        return sorted(int(run) for _, columns in batches for run in columns["run"])

    def midway(self, *overrides, report=True):
        """Start a campaign, and return once it has stored some flights and is stuck on another."""
        self.plant("hold", RUNS // 2)
        process = self.spawn(self.campaign(*overrides, report=report))
        self.wait(lambda: self.logged("held") and self.checkpointed(), process)
        return process

    def here_midway(self, act, *overrides, status=0):
        """Like `here`, with `act` called from a thread while the campaign is stuck halfway."""

        def steer():
            try:
                self.wait(lambda: ended or (self.logged("held") and self.checkpointed()))
                assert not ended
                act()
            finally:
                self.release()

        ended = False
        self.plant("hold", RUNS // 2)
        with ThreadPoolExecutor() as thread:
            steering = thread.submit(steer)
            try:
                text = self.here(*overrides, status=status)
            finally:
                ended = True
        steering.result()
        return text

    def release(self):
        self.plant("hold")

    def wait(self, condition, process=None):
        deadline = time.monotonic() + PATIENCE
        while not (value := condition()):
            assert process is None or process.poll() is None, process.log.read_text()
            assert time.monotonic() < deadline
            time.sleep(0.05)
        return value

    def close(self):
        for process in self.processes:
            if process.poll() is None:
                for member in [*psutil.Process(process.pid).children(recursive=True), process]:
                    with suppress(psutil.NoSuchProcess):
                        member.kill()
                process.wait()


@pytest.fixture(scope="session")
def reference(once):
    """The folder of a campaign that this process flew, with no cluster and no interruption."""

    def fly(folder):
        with closing(Bench(folder)) as bench:
            bench.here(cluster=False)

    return once("reference", fly) / OUTPUT


@pytest.fixture
def cold_bench(tmp_path):
    bench = Bench(tmp_path)
    yield bench
    bench.close()


@pytest.fixture
def bench(cold_bench, reference):
    """Its output starts with the nominal, to save solving it."""
    cold_bench.output.mkdir()
    shutil.copy(reference / "nominal.nc", cold_bench.output)
    return cold_bench


@pytest.fixture
def assert_reference(reference):
    """Check, with plain xarray, that a campaign has the reference's flights, byte for byte."""

    def check(folder, runs=range(RUNS)):
        expected = xr.load_dataset(reference / "campaign.nc").sel(run=list(runs))
        found = xr.load_dataset(folder / "campaign.nc").sel(run=list(runs))
        assert set(found.variables) == set(expected.variables)
        assert (expected.status == 0).all()
        # The longest flight sets the length of a series, and may be among those left out.
        common = {dim: slice(min(size, found.sizes[dim])) for dim, size in expected.sizes.items()}
        expected, found = expected.isel(common), found.isel(common)
        for name in set(expected.data_vars) - {*TIMINGS, "reason"}:
            assert found[name].values.tobytes() == expected[name].values.tobytes(), name

    return check


@pytest.fixture
def quick_census(monkeypatch):
    """A silent worker is noticed within a second, and a slow machine still times nothing out."""
    monkeypatch.setattr(pool, "POLL", 0.05)
    monkeypatch.setattr(census, "ROUND", 0.1)
    monkeypatch.setattr(census, "NANNY_TIMEOUT", PATIENCE)
    monkeypatch.setattr(census, "SCHEDULER_TIMEOUT", PATIENCE)


@pytest.fixture
def make_job(tmp_path):
    return lambda *overrides: compose_jobs([f"output={tmp_path}", *overrides])[0]


@pytest.fixture(scope="session")
def random_record():
    """A Nominal or Flight with noise in every field, and series of a length that the seed sets."""

    def make(record, seed, **given):
        rng = np.random.default_rng(seed)
        sizes, values = {"axis": 3, "body": 2}, {}
        for spec in fields(record):
            dims = spec.metadata["dims"]
            shape = [sizes.setdefault(dim, int(rng.integers(1, 9))) for dim in dims]
            if spec.type in (str, tuple[str, ...]):
                values[spec.name] = tuple(f"Δ{n}" for n in range(*shape)) if dims else f"é{seed}"
            elif spec.type in (int, Integers):
                values[spec.name] = rng.integers(0, 3, shape or None)
            else:
                values[spec.name] = rng.normal(size=shape or None)
        return record(**values | given)

    return make
