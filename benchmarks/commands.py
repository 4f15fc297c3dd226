"""What a user waits for: whole commands, by the wall clock."""

import os
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from time import perf_counter

from benchmarks.tables import figure, print_table

SPLASHDOWN = str(Path(sys.executable).with_name("splashdown"))
COMPILE = "from splashdown.campaign.warmup import compile_kernels; compile_kernels(print)"
REPEATS = {"run campaign.runs=1": 1, "run --help": 5}


def seconds(*command: str, **environment: str) -> float:
    """In an empty folder, so that a run finds nothing to resume and leaves nothing behind."""
    with tempfile.TemporaryDirectory() as folder:
        started = perf_counter()
        result = subprocess.run(
            command, cwd=folder, env=os.environ | environment, capture_output=True, text=True
        )
        elapsed = perf_counter() - started
    if result.returncode:
        raise SystemExit(f"{' '.join(command)} failed:\n{result.stdout}{result.stderr}")
    return elapsed


def _times() -> Iterator[tuple[str, float]]:
    for words, repeats in REPEATS.items():
        times = [seconds(SPLASHDOWN, *words.split()) for _ in range(repeats)]
        yield f"`splashdown {words}`", statistics.median(times)
    with tempfile.TemporaryDirectory() as cache:
        compiling = seconds(sys.executable, "-c", COMPILE, SPLASHDOWN_CACHE=cache)
    yield "compiling the kernels, once", compiling


def commands() -> None:
    print_table(["command", "time"], ([name, f"{figure(time)} s"] for name, time in _times()))
