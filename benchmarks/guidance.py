"""The same recorded guidance problems through every solver, in one run: `make benchmark`.

Each solver has a process of its own, one after the other, so that its memory can be told apart.
"""

import argparse
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from time import perf_counter
from unittest import mock

import numpy as np
import psutil
from benchmarks.replay import RESULT, Recording, record
from threadpoolctl import threadpool_limits

from splashdown import fly
from splashdown.flight.warmup import compile_kernels
from splashdown.jit import entry
from splashdown.planning import convexify
from splashdown.solvers import condensed, interior_point
from splashdown.solvers.condense import condense
from splashdown.solvers.condensed import Structured

ALGORITHMS = ("single_return", "multi_return")
SOLVERS = ("structured", "clarabel", "ecos", "qoco", "qoco+packing", "ipopt", "cvxpy")
PASSES = 7
"""A problem that takes milliseconds is timed by its median over this many replays."""
IPOPT_EVERY = 10
"""Building its program takes seconds, so IPOPT gets a sample, and is compared on that sample."""


def _ipopt(recording: Recording, cycles: range) -> np.ndarray:
    from benchmarks.peers_nlp import solve_with_ipopt

    results = np.zeros(len(cycles), RESULT)
    results["seconds"] = np.nan
    for place, cycle in enumerate(cycles):
        if place % IPOPT_EVERY == IPOPT_EVERY // 2:
            expected = recording.plan(cycle)
            first = expected.segments[expected.problem.first]
            expected.problem.position = first.position[:, 0]
            expected.problem.velocity = first.velocity[:, 0]
            results[place] = solve_with_ipopt(recording.plan(cycle), expected)
    return results


def measure(solver: str, every: int) -> tuple[np.ndarray, float]:
    """Its results on a flight of each algorithm, and the process's resident memory in MB."""
    from benchmarks.peers import Ecos, Qoco

    threadpool_limits(1)
    compile_kernels(print)
    results = []
    for algorithm in ALGORITHMS:
        recording = record(f"algorithm={algorithm}")
        cycles = range(0, len(recording.problems), every)
        if solver == "ipopt":
            results.append(_ipopt(recording, cycles))
            continue
        peer = {"ecos": Ecos(), "qoco": Qoco(), "qoco+packing": Qoco(True)}.get(solver)
        name = "clarabel" if peer else solver
        recording.replay(name, [0], peer)  # imports and first calls
        passes = [
            recording.replay(name, cycles, peer) for _ in range(1 if name == "cvxpy" else PASSES)
        ]
        passes[0]["seconds"] = np.median([each["seconds"] for each in passes], axis=0)
        results.append(passes[0])
    return np.concatenate(results), psutil.Process().memory_info().rss / 1e6


def compare(solvers: list[str], every: int) -> None:
    print("| solver | problems solved | median ms | 99 % ms | worst ms | iterations | process MB "
          "| times slower | largest difference kg |\n" + "|---" * 9 + "|")  # fmt: skip
    ours = None
    for solver in solvers:
        with ProcessPoolExecutor(1, get_context("spawn")) as process:
            results, memory = process.submit(measure, solver, every).result()
        ours = results if ours is None else ours
        tried = np.isfinite(results["seconds"])
        theirs, base = results[tried], ours[tried]
        solved = theirs["solved"]
        median, high, worst = np.percentile(1e3 * theirs["seconds"], [50, 99, 100])
        ratio = theirs["seconds"][solved].sum() / base["seconds"][solved].sum()
        difference = np.abs(theirs["mass"] - base["mass"])[solved].max(initial=0)
        print(
            f"| {solver} | {solved.sum()} of {len(solved)} | {median:.4g} | {high:.4g} "
            f"| {worst:.4g} | {theirs['iterations'].mean():.1f} | {memory:.0f} | {ratio:.1f} "
            f"| {difference:.3f} |",
            flush=True,
        )


def growth() -> None:
    print("\n| mesh | segments | median ms | growth | workspace MB | growth |\n" + "|---" * 6 + "|")
    base = None
    for factor in (1, 2, 4, 10):
        recording = record(f"mesh.refinement={factor}")
        results = recording.replay("structured", range(len(recording.problems)))
        solver = Structured(recording.plan())
        arrays = solver.plan.segments, solver.plan.models, *solver.sub, *solver.iterate
        now = 1e3 * np.median(results["seconds"]), sum(array.nbytes for array in arrays) / 1e6
        base = base or now
        print(
            f"| ×{factor} | {len(solver.plan.segments)} | {now[0]:.2f} | {now[0] / base[0]:.1f} "
            f"| {now[1]:.1f} | {now[1] / base[1]:.1f} |"
        )


def profile() -> None:
    """Where a `structured` solve's time goes, and how much of `cvxpy`'s is the cone solver's."""
    import cvxpy

    spent: Counter[str] = Counter()

    def timed(name: str, function: Callable) -> Callable:
        def call(*arguments):
            started, result = perf_counter(), function(*arguments)
            spent[name] += perf_counter() - started
            return result

        return call

    recording, compiled = record(), entry(interior_point.solve)
    cycles = range(len(recording.problems))
    parts = (
        timed("condensing", condense),
        timed("interior point", compiled),
        timed("expanding", condensed.finish_step),
    )

    def in_parts(plan, sub, iterate):
        parts[0](plan, sub)
        return parts[1](iterate, sub), *parts[2](plan, sub)

    with (
        mock.patch.object(condensed, "structured_step", in_parts),
        mock.patch.object(convexify, "linearise", timed("linearising", convexify.linearise)),
    ):
        recording.replay("structured", [0])
        spent.clear()
        total = recording.replay("structured", cycles)["seconds"].sum()
    shares = ", ".join(f"{name} {seconds / total:.0%}" for name, seconds in spent.most_common())
    print(f"\nmulti_return, structured: {shares}, Python {1 - spent.total() / total:.0%}")

    solve, inside = cvxpy.Problem.solve, []

    def noting(problem, **options):
        solve(problem, **options)
        inside.append(problem.solver_stats.solve_time)

    with mock.patch.object(cvxpy.Problem, "solve", noting):
        total = recording.replay("cvxpy", cycles[5::25])["seconds"].sum()
    print(f"multi_return, cvxpy: {sum(inside) / total:.0%} inside Clarabel")


def whole_flights(count: int = 50) -> None:
    print()
    for algorithm in (*ALGORITHMS, "flyable"):
        recording = record(f"algorithm={algorithm}")
        flights = [fly(recording.scenario, recording.nominal, 0, index) for index in range(count)]
        cycles = 1e3 * np.concatenate([flight.solve_time for flight in flights])
        total = 1e3 * sum(flight.flight_time for flight in flights)
        median, high, worst = np.percentile(cycles, [50, 99, 100])
        print(
            f"{algorithm}, {count} flights: {total / count:.0f} ms a flight, of which simulation "
            f"and scoring {1 - cycles.sum() / total:.0%}; a whole cycle: median {median:.2f} ms, "
            f"99 % {high:.2f} ms, worst {worst:.1f} ms"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--every", type=int, default=1, help="replay every n-th cycle only")
    parser.add_argument("--against", nargs="*", choices=SOLVERS[1:], default=SOLVERS[1:])
    arguments = parser.parse_args()
    threadpool_limits(1)
    compile_kernels(print)
    compare(["structured", *arguments.against], arguments.every)
    growth()
    profile()
    whole_flights()


if __name__ == "__main__":
    main()
