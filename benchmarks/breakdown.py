"""Where a `structured` solve of `multi_return` spends its time."""

from collections import Counter
from collections.abc import Callable
from functools import partial
from time import thread_time
from unittest import mock

from benchmarks.replay import Replayer, record
from benchmarks.tables import print_table

from splashdown.kernels.jit import bound, entry
from splashdown.optimise.planning import convexify
from splashdown.optimise.solvers import condensed
from splashdown.optimise.solvers.condense import condense

PASSES = 5


def timed(spent: Counter[str], name: str, function: Callable) -> Callable:
    def call(*arguments):
        started, result = thread_time(), function(*arguments)
        spent[name] += thread_time() - started
        return result

    return call


def step_in_parts(spent: Counter[str]) -> Callable:
    """`structured_step`, with a return to Python after each part."""
    condensing = timed(spent, "condensing", condense)
    solving = timed(spent, "solving the subproblem", entry(condensed.solve_structured))
    expanding = timed(spent, "expanding the step", condensed.finish_step)

    def step(plan, sub, iterate):
        condensing(plan, sub)
        return solving(iterate, sub, True), *expanding(plan, sub)

    return step


def breakdown() -> None:
    recording, spent = record("algorithm=multi_return"), Counter()
    step = step_in_parts(spent)
    with (
        mock.patch.object(condensed, "bound", lambda _, *arguments: partial(step, *arguments)),
        mock.patch.object(convexify, "bound", lambda *a: timed(spent, "linearising", bound(*a))),
    ):
        Replayer(recording).solve([0])  # compiles
        spent.clear()
        passes = [Replayer(recording).solve(recording.cycles) for _ in range(PASSES)]
    total = sum(results["seconds"].sum() for results in passes)
    parts = [*spent.most_common(), ("Python", total - spent.total())]
    print_table(["part", "share"], [[name, f"{100 * part / total:.0f} %"] for name, part in parts])
