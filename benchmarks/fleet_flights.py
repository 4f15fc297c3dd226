"""Whole disturbed flights of random launchers: how many fail, and why.

Run as `python -m benchmarks.fleet_flights`. Each launcher flies `noise=range`, with its guided
stage held short of its free fall. The exit status is 1 if over 1 % of the flights fail.
"""

import argparse
import multiprocessing
import os
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import NamedTuple

from benchmarks.fleet import start_worker
from benchmarks.launchers import draw

from splashdown import InfeasibleError, fly, load_config, solve_nominal
from splashdown.campaign.warmup import compile_kernels

SHARES = 0.95, 0.85
"""Of the free fall's distance. The stage is held to the first that has an ascent, if one has."""
LEAST_PERCENT = 99


class Outcome(NamedTuple):
    failed: int
    most_subproblems: int
    lines: list[str]


def held(arguments: list[str]) -> tuple:
    scenario = load_config(*arguments)
    free = solve_nominal(scenario)
    for share in SHARES:
        km = share * free.splashdown_downrange / 1e3
        nearer = load_config(*arguments, f"mission.splashdown_downrange_km={km:.0f}")
        try:
            return nearer, solve_nominal(nearer)
        except InfeasibleError:
            continue
    return scenario, free


def try_launcher(seed: int, count: int, index: int) -> Outcome:
    launch = draw(seed, index)
    with tempfile.TemporaryDirectory() as folder:
        try:
            scenario, nominal = held([*launch.arguments(Path(folder)), "noise=range"])
        except InfeasibleError as error:
            return Outcome(count, 0, [f"{index}: {launch.describe()}", f"    no nominal: {error}"])
    flights = [fly(scenario, nominal, seed, count * index + each, None) for each in range(count)]
    lines = [f"    flight {n}: {each.reason}" for n, each in enumerate(flights) if each.status]
    most = max(each.step_iterations.max(initial=0) for each in flights)
    return Outcome(len(lines), most, lines and [f"{index}: {launch.describe()}", *lines])


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.fleet_flights", description=__doc__)
    parser.add_argument("--count", type=int, default=60, help="how many launchers")
    parser.add_argument("--flights", type=int, default=20, help="of each")
    parser.add_argument("--seed", type=int, default=1, help="which fleet, and which draws")
    options = parser.parse_args()
    compile_kernels(print)
    failed = most = 0
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(os.cpu_count(), context, start_worker) as pool:
        trial = partial(try_launcher, options.seed, options.flights)
        for outcome in pool.map(trial, range(options.count)):
            failed, most = failed + outcome.failed, max(most, outcome.most_subproblems)
            print(*outcome.lines, sep="\n", end="\n" * bool(outcome.lines), flush=True)
    total = options.count * options.flights
    percent = 100 * (total - failed) / total
    print(f"{failed} of {total} flights fail; {percent:.2f} % do not.")
    print(f"No cycle took over {most} subproblems.")
    return int(percent < LEAST_PERCENT)


if __name__ == "__main__":
    sys.exit(main())
