"""How a campaign scales with workers and flights, and what each costs the driver.

    python -m benchmarks.scaling [--runs 400] [KEY=VALUE ...]

Needs Linux and two idle cores. Each measurement has a process of its own, and starts its clock
once its workers have flown a flight. It prints Markdown, from which docs/performance.md quotes.
"""

import argparse
import os
import pickle
import platform
import re
import shutil
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import psutil
import xarray

from splashdown.campaign import tasks
from splashdown.campaign.clusters import connect, usable_cores
from splashdown.campaign.flights import fly_missing
from splashdown.campaign.pool import Pool
from splashdown.campaign.settings import ClusterConfig
from splashdown.config.compose import compose_jobs
from splashdown.model.run import Job
from splashdown.store.checkpoint import CHECKPOINT_FILE, decode, encode
from splashdown.store.flights import FlightStore
from splashdown.store.netcdf import read_nominal, write_nominal
from splashdown.store.results import CAMPAIGN_FILE, NOMINAL_FILE

PROBE_TASKS, PROBE_BATCH = 100, 128


@dataclass(frozen=True)
class Run:
    seconds: float
    """From the first task to the finished campaign.nc."""
    flying_seconds: float
    """The sum of the flights' own clocks."""
    driver_bytes: int
    worker_bytes: list[int]
    report_seconds: float
    driver_bytes_with_report: int
    file_bytes: int


@dataclass(frozen=True)
class DriverCosts:
    """The driver's processor time, with the scheduler that it hosts."""

    task_seconds: float
    receive_seconds: float
    write_seconds: float
    checkpoint_bytes: float
    """This and the two above are for one flight."""
    task_bytes: int


def peak_memory(pid: int) -> int:
    status = Path(f"/proc/{pid}/status").read_text()
    return 1024 * int(re.findall(r"VmHWM:\s+(\d+)", status)[0])


def others_seconds() -> float:
    """Processor time that the machine has spent outside this benchmark's finished processes."""
    machine = psutil.cpu_times()
    return machine.user + machine.nice + machine.system + machine.steal - sum(os.times()[:4])


def plan_of(job: Job) -> tasks.FlightPlan:
    return tasks.FlightPlan(job.scenario, read_nominal(job.output / NOMINAL_FILE), job.campaign)


def warm_flight(plan: tasks.FlightPlan) -> int:
    tasks.fly_batch(plan, [0])
    return os.getpid()


def warm_up(pool: Pool, plan: tasks.FlightPlan, workers: int) -> set[int]:
    """Return the workers' process ids once each has flown."""
    pids: set[Any] = set()
    while len(pids) < workers:
        pids |= {pid for _, pid in pool.map(lambda _: (warm_flight, (plan,)), [[0]] * 2 * workers)}
    return pids


def time_campaign(job: Job, workers: int) -> Run:
    from splashdown.report.api import write_report

    tasks.load_kernels()
    with connect(ClusterConfig(workers=workers), job.campaign.runs, job.output) as pool:
        pids = warm_up(pool, plan_of(job), workers)
        store = FlightStore(job)
        start = time.perf_counter()
        fly_missing(job, store, pool)
        seconds = time.perf_counter() - start
        memory = peak_memory(os.getpid()), [peak_memory(pid) for pid in pids]
    if len(store.failed):
        raise SystemExit(f"{len(store.failed)} flights failed, so the timings mean little")
    start = time.perf_counter()
    write_report([job.output], job.output)
    report = time.perf_counter() - start, peak_memory(os.getpid())
    with xarray.open_dataset(job.output / CAMPAIGN_FILE) as campaign:
        flying = float(campaign.flight_time.sum())
    return Run(seconds, flying, *memory, *report, (job.output / CAMPAIGN_FILE).stat().st_size)


def time_plain_loop(job: Job, indices: range, together: Any) -> float:
    """The same flights with no Dask and no storage."""
    plan = plan_of(job)
    warm_flight(plan)
    together.wait()
    start = time.perf_counter()
    for index in indices:
        tasks.fly_one(plan, index)
    return time.perf_counter() - start


def time_two_plain_loops(job: Job) -> float:
    halves = [range(first, job.campaign.runs, 2) for first in (0, 1)]
    context = get_context("spawn")
    with context.Manager() as manager, ProcessPoolExecutor(2, context) as processes:
        together = manager.Barrier(2)
        return sum(processes.map(time_plain_loop, [job] * 2, halves, [together] * 2)) / 2


def read_bytes(plan: tasks.FlightPlan, path: Path) -> bytes:
    return path.read_bytes()


def time_driver(job: Job) -> DriverCosts:
    """Workers return an empty file, and then one batch flown beforehand, again and again."""
    plan, store = plan_of(job), FlightStore(job)
    count = min(job.campaign.runs, PROBE_BATCH)
    batch = tasks.fly_batch(plan, range(count)).encoded

    def seconds_a_task(result: bytes) -> float:
        path = job.output / "result"
        path.write_bytes(result)
        start = time.process_time()
        for _, received in pool.map(lambda _: (read_bytes, (plan, path)), [[0]] * PROBE_TASKS):
            if received:
                store.add(received)
        return (time.process_time() - start) / PROBE_TASKS

    with connect(ClusterConfig(workers=1), 1, job.output) as pool:
        warm_up(pool, plan, 1)
        empty, full = seconds_a_task(b""), seconds_a_task(batch)
    stored = (job.output / CHECKPOINT_FILE).stat().st_size / (PROBE_TASKS * count)
    receive = max(0.0, full - empty) / count
    return DriverCosts(empty, receive, time_writing(job, batch), stored, len(pickle.dumps(plan)))


def time_writing(job: Job, batch: bytes) -> float:
    """Seconds a flight to fold the checkpoint into campaign.nc, on copies of one batch."""
    (job.output / CHECKPOINT_FILE).unlink()
    columns = decode(batch)
    runs = 32 * len(columns["run"])
    store = FlightStore(replace(job, campaign=replace(job.campaign, runs=runs)))
    for first in range(0, runs, len(columns["run"])):
        store.add(encode(columns | {"run": columns["run"] + first}))
    start = time.perf_counter()
    store.publish()
    return (time.perf_counter() - start) / runs


def alone(function: Callable[..., Any], *arguments: Any) -> Any:
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        return process.submit(function, *arguments).result()


def table(*rows: tuple[str, ...]) -> None:
    lines = [f"| {' | '.join(row)} |" for row in rows]
    print(lines[0], "|---" * len(rows[0]) + "|", *lines[1:], "", sep="\n")


def print_scaling(runs: int, one: Run, two: Run, many: Run, plain: float) -> None:
    def total(run: Run) -> int:
        return run.driver_bytes + sum(run.worker_bytes)

    def ratio(more: float, fewer: float, unit: str, scale: float = 1.0) -> str:
        return f"{more / fewer:.2f} × ({more / scale:.1f} and {fewer / scale:.1f} {unit})"

    tenfold = f"{10 * runs:,} flights against {runs:,}"
    reported = many.driver_bytes_with_report, two.driver_bytes_with_report
    table(
        ("figure", "measured"),
        ("time of 1 worker against 2", ratio(one.seconds, two.seconds, "s")),
        ("flights a second, on two workers", f"{10 * runs / many.seconds:.0f}"),
        (
            f"Dask and storage: time over two plain processes, {10 * runs:,} flights",
            f"{100 * (many.seconds / plain - 1):.1f} % ({many.seconds:.1f} and {plain:.1f} s)",
        ),
        (
            f"Dask and storage: workers' time outside flights, {runs:,} and {10 * runs:,} flights",
            " and ".join(f"{100 - 50 * r.flying_seconds / r.seconds:.1f} %" for r in (two, many)),
        ),
        (f"time, {tenfold}", ratio(many.seconds, two.seconds, "s")),
        (f"peak memory of all, {tenfold}", ratio(total(many), total(two), "MB", 1e6)),
        (f"the driver's, with the report, {tenfold}", ratio(*reported, "MB", 1e6)),
        ("a worker's peak memory", f"{max(many.worker_bytes) / 1e6:.0f} MB"),
    )


def print_costs(flight: float, costs: list[DriverCosts], file_bytes: list[float]) -> None:
    """Each list is with histories, then without."""

    def row(name: str, figure: Callable[[DriverCosts, float], str]) -> tuple[str, ...]:
        return name, *map(figure, costs, file_bytes)

    table(
        ("measured", "with histories", "without"),
        row("a flight", lambda c, _: f"{1e3 * flight:.0f} ms"),
        row("driver: a task", lambda c, _: f"{1e3 * c.task_seconds:.1f} ms"),
        row("driver: receiving a flight", lambda c, _: f"{1e6 * c.receive_seconds:.0f} µs"),
        row("driver: a flight into campaign.nc", lambda c, _: f"{1e6 * c.write_seconds:.0f} µs"),
        row("sent with a task", lambda c, _: f"{c.task_bytes / 1e3:.0f} kB"),
        row("a flight in the checkpoint", lambda c, _: f"{c.checkpoint_bytes / 1e3:.1f} kB"),
        row("a flight in campaign.nc", lambda c, size: f"{size / 1e3:.1f} kB"),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description="Measure how a campaign scales.")
    parser.add_argument("--runs", type=int, default=400, help="flights of the smaller campaigns")
    parser.add_argument("overrides", nargs="*", metavar="KEY=VALUE")
    options = parser.parse_args()
    if usable_cores() < 2:
        raise SystemExit("This benchmark needs two cores")
    runs, lean = options.runs, "campaign.history_step_s=null"

    with tempfile.TemporaryDirectory() as root:
        (base,) = compose_jobs([*options.overrides, f"output={root}"])
        nominal = tasks.solve(base.scenario)
        if isinstance(nominal, Exception):
            raise SystemExit(str(nominal))
        write_nominal(base.output / NOMINAL_FILE, nominal, base)

        def job(count: int, *overrides: str) -> Job:
            folder = tempfile.mkdtemp(dir=root)
            shutil.copy(base.output / NOMINAL_FILE, folder)
            sized = [f"campaign.runs={count}", f"output={folder}"]
            return compose_jobs([*options.overrides, *sized, *overrides])[0]

        start, foreign = time.perf_counter(), others_seconds()
        one, two = (alone(time_campaign, job(runs), workers) for workers in (1, 2))
        many = alone(time_campaign, job(10 * runs), 2)
        plain = time_two_plain_loops(job(10 * runs))
        bare = alone(time_campaign, job(runs, lean), 2)
        costs = [alone(time_driver, job(runs)), alone(time_driver, job(runs, lean))]
        foreign = max(0.0, others_seconds() - foreign) / (time.perf_counter() - start)

    model = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    print(
        f"{usable_cores()} cores of {model[0] if model else platform.machine()}, Python "
        f"{platform.python_version()}. Other programs used {foreign:.2f} cores meanwhile.\n"
    )
    print_scaling(runs, one, two, many, plain)
    file_bytes = [many.file_bytes / (10 * runs), bare.file_bytes / runs]
    print_costs(2 * plain / (10 * runs), costs, file_bytes)
    print(
        f"The report takes {two.report_seconds:.1f} s for {runs:,} flights, and "
        f"{many.report_seconds:.1f} s for {10 * runs:,}."
    )


if __name__ == "__main__":
    main()
