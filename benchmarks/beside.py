"""This installation beside another: the same flights and commands, in turns, in one run.

python -m benchmarks.beside                          the release, exported from git
python -m benchmarks.beside OTHER/.venv/bin/python   any other installation
"""

import argparse
import json
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from benchmarks.cases import ALGORITHMS
from benchmarks.commands import seconds
from benchmarks.release import COMMIT, ROOT, NoRelease, export_release
from benchmarks.tables import figure, print_table

FLIGHTS, COMMAND_PAIRS = 40, 3
TO_ORBIT = ["algorithm=flyable", "algorithm.to_orbit=true"]
CASES = {f"`{name}`": ["earth=sphere", f"algorithm={name}"] for name in ALGORITHMS} | {
    "`flyable`, realistic, to orbit": ["earth=sphere", "noise=realistic", *TO_ORBIT],
    "`flyable`, range, on its default Earth": ["noise=range", *TO_ORBIT],
}
COMMANDS = ("nominal", "nominal earth=sphere")
"""The release's default Earth is the sphere, which is quicker to solve on than the ellipsoid."""

SPLASHDOWN = "from splashdown.cli.main import main; sys.exit(main())"
# It uses the public API alone, so any version runs it.
WORKER = """
import json, math, time, splashdown, threadpoolctl
solved = {}
for line in sys.stdin:
    *overrides, index = json.loads(line)
    if (key := tuple(overrides)) not in solved:
        scenario = splashdown.load_config(*overrides)
        solved[key] = scenario, splashdown.solve_nominal(scenario)
        splashdown.fly(*solved[key], 0, 0)
        threadpoolctl.threadpool_limits(1)
    started = time.thread_time()
    flight = splashdown.fly(*solved[key], 0, index)
    seconds, latitude = time.thread_time() - started, math.degrees(flight.splashdown_latitude)
    answer = [seconds, solved[key][1].payload_mass, flight.payload_mass, latitude, flight.status]
    answer.append(flight.solve_time.sum())
    print(json.dumps([float(value) for value in answer]), flush=True)
"""


class Installation(NamedTuple):
    label: str
    python: str
    source: str = ""
    """The folder to import splashdown from, if not the interpreter's own."""

    def command(self, code: str) -> list[str]:
        path = f"sys.path.insert(0, {self.source!r})" if self.source else ""
        return [self.python, "-I", "-c", f"import sys\n{path}\n{code}"]


THIS = Installation("this", sys.executable, str(ROOT / "pipeline"))


class Flown(NamedTuple):
    """A row for the other installation and one for this, and a column for each flight."""

    seconds: np.ndarray
    nominal: np.ndarray
    payload: np.ndarray
    latitude: np.ndarray
    status: np.ndarray
    guidance: np.ndarray
    """The seconds of the guidance cycles alone, by the wall clock."""


def ask(worker: subprocess.Popen, overrides: list[str], index: int) -> list[float]:
    print(json.dumps([*overrides, index]), file=worker.stdin, flush=True)
    if not (answer := worker.stdout.readline()):
        raise SystemExit(f"{worker.args[0]} stopped at flight {index} of {' '.join(overrides)}")
    return json.loads(answer)


def ask_both(workers: tuple, overrides: list[str], index: int) -> list[list[float]]:
    """Each goes first in every other flight, in case that is an advantage."""
    order = 1 if index % 2 else -1
    return [ask(worker, overrides, index) for worker in workers[::order]][::order]


def fly_in_turns(other: Installation, flights: int) -> dict[str, Flown]:
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with (
        subprocess.Popen(other.command(WORKER), **pipes) as theirs,
        subprocess.Popen(THIS.command(WORKER), **pipes) as ours,
    ):
        answers = {
            name: [ask_both((theirs, ours), keys, index) for index in range(flights)]
            for name, keys in CASES.items()
        }
    return {name: Flown(*np.transpose(rows)) for name, rows in answers.items()}


def time_row(name: str, flown: Flown) -> list[str]:
    before, now = 1e3 * flown.seconds.mean(axis=1)
    failed = " and ".join(map(str, np.count_nonzero(flown.status, axis=1)))
    nominal = f"{np.ptp(flown.nominal[:, 0]):.2g}"
    guidance = " and ".join(map(figure, spent := 1e3 * flown.guidance.mean(axis=1)))
    ratios = f"{now / before:.2f}", guidance, f"{spent[1] / spent[0]:.2f}"
    return [name, figure(before), figure(now), *ratios, failed, nominal]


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


def command_row(other: Installation, words: str) -> list[str]:
    """Medians by the wall clock. Each run has a new output folder."""
    commands = [[*each.command(SPLASHDOWN), *words.split()] for each in (other, THIS)]
    times = np.array([[seconds(*command) for command in commands] for _ in range(COMMAND_PAIRS)])
    ratio = np.median(times[:, 1] / times[:, 0])
    return [f"`splashdown {words}`", *map(figure, np.median(times, axis=0)), f"{ratio:.2f}"]


def compare(other: Installation, flights: int) -> None:
    label, results = other.label, fly_in_turns(other, flights).items()
    print(f"The same {flights} flights of each, in turns; case H on the sphere unless named.\n")
    columns = [f"{label} ms", "this ms", f"this / {label}", "their guidance ms", "its ratio"]
    columns += ["failed", "nominals differ by kg"]
    print_table(["algorithm", *columns], [time_row(*each) for each in results])
    columns = [f"{label}: mean ± σ", "this: mean ± σ", "change of the mean", "its sampling error"]
    print_table(
        ["algorithm", "quantity", *columns, "largest difference in a flight"],
        [row for each in results for row in statistic_rows(*each)],
    )
    for each in (other, THIS):  # caches the kernels and the bytecode
        seconds(*each.command(SPLASHDOWN), "nominal")
    print_table(
        ["command", f"{label} s", "this s", f"this / {label}"],
        (command_row(other, words) for words in COMMANDS),
    )


def beside_release(flights: int = FLIGHTS) -> None:
    try:
        folder = export_release()
    except NoRelease as reason:
        print(f"Not compared with the release: {reason}.\n")
    else:
        compare(Installation(COMMIT, sys.executable, str(folder)), flights)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("python", nargs="?", help="the other installation's interpreter")
    parser.add_argument("--flights", type=int, default=FLIGHTS)
    options = parser.parse_args()
    if options.python:
        compare(Installation("other", str(Path(options.python).absolute())), options.flights)
    else:
        beside_release(options.flights)


if __name__ == "__main__":
    main()
