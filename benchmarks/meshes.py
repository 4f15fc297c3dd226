"""How a `multi_return` solve's time and memory grow with the mesh."""

import numpy as np
from benchmarks.replay import Recording, Replayer, median_of, record
from benchmarks.tables import print_table

from splashdown.optimise.solvers.condensed import Structured

REFINEMENTS = (1, 2, 4, 10)
PASSES = 3


def workspace_megabytes(recording: Recording) -> float:
    solver = Structured(recording.plan())
    arrays = solver.plan.segments, solver.plan.models, *solver.sub, *solver.iterate
    return sum(array.nbytes for array in arrays) / 1e6


def finer_meshes() -> None:
    recordings = [record(f"mesh.refinement={factor}") for factor in REFINEMENTS]
    turns = [[Replayer(each).solve(each.cycles) for each in recordings] for _ in range(PASSES)]
    times = [1e3 * np.median(median_of(each)["seconds"]) for each in zip(*turns, strict=True)]
    sizes = [workspace_megabytes(each) for each in recordings]
    rows = [
        [
            f"×{factor}",
            len(recording.plan().segments),
            *(f"{time:.2f}", f"{time / times[0]:.1f}"),
            *(f"{size:.1f}", f"{size / sizes[0]:.1f}"),
        ]
        for factor, recording, time, size in zip(REFINEMENTS, recordings, times, sizes, strict=True)
    ]
    print_table(["mesh", "segments", "median ms", "growth", "workspace MB", "growth"], rows)
