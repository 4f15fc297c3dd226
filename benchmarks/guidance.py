"""Every figure of docs/performance.md, from one run: `make benchmark`.

python -m benchmarks.guidance [PART ...]
"""

import argparse
import os
import platform
from importlib.metadata import version
from pathlib import Path
from time import perf_counter

import psutil
from benchmarks.against_solvers import against_solvers
from benchmarks.autopilots import autopilots
from benchmarks.beside import beside_release
from benchmarks.breakdown import breakdown
from benchmarks.commands import commands
from benchmarks.cycles import cycles
from benchmarks.debris import debris
from benchmarks.meshes import finer_meshes
from benchmarks.plain_flight import against_scipy
from benchmarks.real_earth import real_earth
from benchmarks.whole_flights import whole_flights
from threadpoolctl import threadpool_limits

from splashdown.campaign.warmup import compile_kernels

PARTS = {
    "solvers": ("Against other solvers", against_solvers),
    "cycles": ("The cycle of flyable", cycles),
    "autopilots": ("Three autopilots", autopilots),
    "release": ("Beside the release", beside_release),
    "flights": ("Flights", whole_flights),
    "scipy": ("A rigid flight against SciPy", against_scipy),
    "commands": ("Commands", commands),
    "earth": ("The real Earth", real_earth),
    "debris": ("Bodies and fragments", debris),
    "meshes": ("Finer meshes", finer_meshes),
    "breakdown": ("Where the time goes", breakdown),
}
PACKAGES = ("numba", "clarabel", "ecos", "qoco", "casadi", "cvxpy")


def processor() -> str:
    """On Linux, `platform` gives no more than the architecture."""
    listing = Path("/proc/cpuinfo")
    lines = listing.read_text().splitlines() if listing.exists() else []
    names = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return next(names, platform.processor() or platform.machine())


def describe_host() -> None:
    memory = psutil.virtual_memory().total / 2**30
    print(f"{processor()}, {os.cpu_count()} cores, {memory:.0f} GiB, {platform.system()}.")
    versions = ", ".join(f"{name} {version(name)}" for name in PACKAGES)
    print(f"Python {platform.python_version()}, {versions}.\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)}")
    parts = parser.parse_args().parts or list(PARTS)
    if unknown := [part for part in parts if part not in PARTS]:
        parser.error(f"{unknown[0]} is none of {', '.join(PARTS)}")
    started = perf_counter()
    describe_host()
    threadpool_limits(1)
    compile_kernels(print)
    for title, measure in map(PARTS.get, parts):
        print(f"## {title}\n", flush=True)
        begun = perf_counter()
        measure()
        print(f"That took {perf_counter() - begun:.0f} s.\n", flush=True)
    print(f"The whole run took {(perf_counter() - started) / 60:.1f} minutes.")


if __name__ == "__main__":
    main()
