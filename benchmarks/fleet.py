"""Cold starts over random launchers: how many solve, how fast, and which laws they break.

Run as `python -m benchmarks.fleet`. `--first 17 --count 1` repeats launcher 17 alone. The exit
status is 1 if under 99 % solve, or if under 99.5 % of the further laws hold.
"""

import argparse
import multiprocessing
import os
import statistics
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor, as_completed
from pathlib import Path

from benchmarks.launchers import draw
from benchmarks.laws import ALL_LAWS, NOMINAL_LAWS, SOLVES, Verdict, try_laws
from threadpoolctl import threadpool_limits

from splashdown.campaign.warmup import compile_kernels

LAWS = {"all": ALL_LAWS, "nominal": NOMINAL_LAWS, "none": (SOLVES,)}
LEAST_PERCENT_SOLVED, LEAST_PERCENT_HELD = 99, 99.5


def start_worker() -> None:
    """Load the kernels now, so that no solve is timed with them."""
    compile_kernels(print)
    threadpool_limits(1)


def try_launcher(seed: int, index: int, laws: tuple[str, ...]) -> list[Verdict]:
    launch, verdicts = draw(seed, index), []
    with tempfile.TemporaryDirectory() as folder:
        for verdict in try_laws(launch.arguments(Path(folder)), laws):
            verdicts.append(verdict)
            if verdict.fault or verdict.aside:
                lines = f"{index}: {launch.describe()}\n    {_finding(verdict)}\n"
                print(lines, end="", flush=True)  # one write, which no other worker can split
    return verdicts


def _finding(verdict: Verdict) -> str:
    if not verdict.fault:
        return f'keeps "{verdict.law}" {verdict.aside}'
    finding = "unsolved" if verdict.law == SOLVES else f'breaks "{verdict.law}"'
    return f"{finding}: {verdict.fault}"


def try_fleet(seed: int, indices: range, laws: tuple[str, ...], workers: int) -> list[Verdict]:
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), start_worker)
    try:
        futures = [pool.submit(try_launcher, seed, index, laws) for index in indices]
        return [verdict for future in as_completed(futures) for verdict in future.result()]
    finally:
        pool.shutdown(cancel_futures=True)


def summarise(verdicts: list[Verdict]) -> bool:
    """Print the totals, and say whether they pass."""
    solves = [verdict for verdict in verdicts if verdict.law == SOLVES]
    others = [verdict for verdict in verdicts if verdict.law != SOLVES]
    solved = sum(not verdict.fault for verdict in solves)
    broken = sum(bool(verdict.fault) for verdict in others)
    eased = sum(bool(verdict.aside) for verdict in others)
    seconds = [verdict.seconds for verdict in solves]
    print(
        f"{solved} of {len(solves)} launchers solved ({100 * solved / len(solves):.1f} %). "
        f"Median {statistics.median(seconds):.2f} s, longest {max(seconds):.1f} s. "
        f"{len(others)} laws tried, {broken} broken, {eased} kept with an aside."
    )
    holds = 100 * (len(others) - broken) >= LEAST_PERCENT_HELD * len(others)
    return holds and 100 * solved >= LEAST_PERCENT_SOLVED * len(solves)


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.fleet", description=__doc__)
    parser.add_argument("--count", type=int, default=300, help="how many launchers")
    parser.add_argument("--first", type=int, default=0, help="index of the first")
    parser.add_argument("--seed", type=int, default=1, help="which fleet")
    parser.add_argument("--workers", type=int, default=os.cpu_count() or 1, help="processes")
    parser.add_argument("--laws", choices=LAWS, default="all", help="`nominal` flies nothing")
    options = parser.parse_args()
    for name, least in ("count", 1), ("first", 0), ("seed", 0), ("workers", 1):
        if getattr(options, name) < least:
            parser.error(f"--{name} must be at least {least}")
    return options


def main() -> int:
    options = parse_options()
    compile_kernels(print)
    indices = range(options.first, options.first + options.count)
    verdicts = try_fleet(options.seed, indices, LAWS[options.laws], options.workers)
    return 0 if summarise(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())
