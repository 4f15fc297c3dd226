"""`flyable`'s planning cycles, on the same measurements, with each solver of their subproblems."""

from contextlib import nullcontext
from dataclasses import replace
from time import thread_time
from unittest import mock

import numpy as np
from benchmarks.cases import solved
from benchmarks.peers import PEERS
from benchmarks.tables import figure, print_table

from splashdown import Guidance, fly
from splashdown.optimise.solvers import condensed

OURS, FLIGHTS, PASSES = "`structured`", 3, 3


def measurements(scenario, nominal, index: int) -> list[tuple]:
    with mock.patch.object(Guidance, "step", autospec=True, side_effect=Guidance.step) as step:
        fly(scenario, nominal, 0, index)
    return [call.args[1:] for call in step.call_args_list]


def replayed(scenario, nominal, name: str, states: list[tuple]) -> np.ndarray:
    """For each cycle: its seconds, less our packing for a peer; its subproblems; its final mass."""
    peer = PEERS[name]() if name in PEERS else None
    solver = replace(scenario.solver, name="clarabel" if peer else "structured")
    guidance, rows = Guidance(replace(scenario, solver=solver), nominal), []
    with mock.patch.object(condensed, "solve_with_clarabel", peer) if peer else nullcontext():
        for state in states:
            packed, started = peer.packing if peer else 0.0, thread_time()
            command = guidance.step(*state)
            seconds = thread_time() - started - (peer.packing - packed if peer else 0.0)
            rows.append((seconds, command.iterations, command.final_mass))
    return np.array(rows)


def cycles() -> None:
    names = OURS, "Clarabel", "QOCO"  # ECOS takes no quadratic cost
    case = solved("algorithm=flyable")
    flights = [measurements(*case, index) for index in range(FLIGHTS)]
    passes = [
        np.hstack([[replayed(*case, name, each) for name in names] for each in flights])
        for _ in range(PASSES)
    ]
    results = np.median(passes, axis=0)
    results = results[:, (results[:, :, 1] > 0).all(axis=0)]
    print(f"The {results.shape[1]} cycles that plan, in {FLIGHTS} flights of case H.\n")
    print_table(
        ["solver", "median ms", "worst ms", "subproblems", "times slower", "largest difference kg"],
        (
            [
                name,
                *map(figure, np.percentile(1e3 * seconds, [50, 100])),
                f"{count.mean():.2f}, at most {count.max():.0f}",
                figure(seconds.sum() / results[0, :, 0].sum()),
                f"{np.abs(mass - results[0, :, 2]).max():.3f}",
            ]
            for name, (seconds, count, mass) in zip(names, results.swapaxes(1, 2), strict=True)
        ),
    )
