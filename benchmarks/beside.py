"""This installation beside another: the same flights, in turns, in one run.

python -m benchmarks.beside                          the release, exported from git
python -m benchmarks.beside OTHER/.venv/bin/python   any other installation
"""

import argparse
import json
import subprocess
import sys
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from benchmarks.cases import ALGORITHMS
from benchmarks.release import COMMIT, NoRelease, export_release
from benchmarks.tables import figure, print_table

FLIGHTS = 60
CASES = {f"`{name}`": [f"algorithm={name}"] for name in ALGORITHMS}
TO_ORBIT = {
    "`flyable`, realistic, to orbit": [
        "algorithm=flyable",
        "noise=realistic",
        "algorithm.to_orbit=true",
    ],
}

# It uses the public API alone, so any version runs it. Its arguments go first on the import path.
WORKER = """
import json, math, sys, time
sys.path[:0] = sys.argv[1:]
import splashdown, threadpoolctl
assert all(splashdown.__file__.startswith(folder) for folder in sys.argv[1:]), splashdown.__file__
solved = {}
for line in sys.stdin:
    *overrides, index = json.loads(line)
    if (key := tuple(overrides)) not in solved:
        scenario = splashdown.load_config(*overrides)
        if getattr(scenario.earth, "flattening", 0):  # the oldest version has only the sphere
            scenario = splashdown.load_config("earth=sphere", *overrides)
        solved[key] = scenario, splashdown.solve_nominal(scenario)
        splashdown.fly(*solved[key], 0, 0)
        threadpoolctl.threadpool_limits(1)
    started = time.thread_time()
    flight = splashdown.fly(*solved[key], 0, index)
    seconds, latitude = time.thread_time() - started, math.degrees(flight.splashdown_latitude)
    answer = [seconds, solved[key][1].payload_mass, flight.payload_mass, latitude, flight.status]
    print(json.dumps([float(value) for value in answer]), flush=True)
"""


class Flown(NamedTuple):
    """A row for the other installation and one for this, and a column for each flight."""

    seconds: np.ndarray
    nominal: np.ndarray
    payload: np.ndarray
    latitude: np.ndarray
    status: np.ndarray


def ask(worker: subprocess.Popen, overrides: list[str], index: int) -> list[float]:
    print(json.dumps([*overrides, index]), file=worker.stdin, flush=True)
    if not (answer := worker.stdout.readline()):
        raise SystemExit(f"{worker.args[0]} stopped at flight {index} of {' '.join(overrides)}")
    return json.loads(answer)


def ask_both(workers: tuple, overrides: list[str], index: int) -> list[list[float]]:
    """Each goes first in every other flight, in case that is an advantage."""
    order = 1 if index % 2 else -1
    return [ask(worker, overrides, index) for worker in workers[::order]][::order]


def fly_in_turns(other: list[str], cases: dict[str, list[str]], flights: int) -> dict[str, Flown]:
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with (
        subprocess.Popen(other, **pipes) as theirs,
        subprocess.Popen([sys.executable, "-c", WORKER], **pipes) as ours,
    ):
        answers = {
            name: [ask_both((theirs, ours), keys, index) for index in range(flights)]
            for name, keys in cases.items()
        }
    return {name: Flown(*np.transpose(rows)) for name, rows in answers.items()}


def time_row(name: str, flown: Flown) -> list[str]:
    before, now = 1e3 * flown.seconds.mean(axis=1)
    failed = " and ".join(map(str, np.count_nonzero(flown.status, axis=1)))
    nominal = f"{np.ptp(flown.nominal[:, 0]):.2g}"
    return [name, figure(before), figure(now), f"{before / now:.2f}", failed, nominal]


def statistic_rows(name: str, flown: Flown) -> Iterator[list[str]]:
    """Over the flights that both completed."""
    for quantity, values, digits in (
        ("payload kg", flown.payload, 2),
        ("latitude °", flown.latitude, 4),
    ):
        before, now = values[:, ~flown.status.any(axis=0)]
        spreads = [f"{x.mean():.{digits}f} ± {x.std(ddof=1):.{digits}f}" for x in (before, now)]
        error = before.std(ddof=1) / np.sqrt(len(before))
        sizes = now.mean() - before.mean(), error, np.abs(now - before).max(initial=0)
        yield [name, quantity, *spreads, *(f"{size:.2g}" for size in sizes)]


def compare(label: str, other: list[str], cases: dict[str, list[str]], flights: int) -> None:
    results = fly_in_turns(other, cases, flights).items()
    print(f"The same {flights} flights of each, in turns; case H unless named.\n")
    columns = [f"{label} ms", "this ms", "times faster", "failed", "nominals differ by kg"]
    print_table(["algorithm", *columns], [time_row(*each) for each in results])
    columns = [f"{label}: mean ± σ", "this: mean ± σ", "change of the mean", "its sampling error"]
    print_table(
        ["algorithm", "quantity", *columns, "largest difference in a flight"],
        [row for each in results for row in statistic_rows(*each)],
    )


def beside_release(flights: int = FLIGHTS, cases: dict[str, list[str]] = CASES) -> None:
    try:
        folder = export_release()
    except NoRelease as reason:
        print(f"Not compared with the release: {reason}.\n")
    else:
        compare(COMMIT, [sys.executable, "-I", "-c", WORKER, str(folder)], cases, flights)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("python", nargs="?", help="the other installation's interpreter")
    parser.add_argument("--flights", type=int, default=FLIGHTS)
    options = parser.parse_args()
    if options.python:
        compare("other", [options.python, "-I", "-c", WORKER], CASES | TO_ORBIT, options.flights)
    else:
        beside_release(options.flights, CASES | TO_ORBIT)


if __name__ == "__main__":
    main()
