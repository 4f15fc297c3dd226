"""Do hazard areas hold what they say? Each 400 flights of a campaign against 20,000 others.

python -m benchmarks.containment outputs/containment

The flights are stored, so a run that is stopped goes on. Each has random streams of its own, so
blocks of one campaign are as independent as campaigns of different seeds are.
"""

import argparse
from pathlib import Path

import numpy as np

from splashdown.cli.main import main as splashdown
from splashdown.geography.zones import holds
from splashdown.report.measures.flights import read_flights
from splashdown.report.reading.sources import find_jobs
from splashdown.safety.hazard import hazard_area

FITTED, CONTAINMENT = 400, 0.97


def rows(folder: Path) -> list[list[str]]:
    (flights,), found = read_flights(find_jobs([folder])[0]), []
    for body, impacts in flights.impacts.items():
        shares, sizes = [], []
        for block in np.arange(flights.flown).reshape(-1, FITTED):
            area = hazard_area(body, impacts[block], CONTAINMENT)
            if isinstance(area, str):
                raise SystemExit(f"{body}: {area}")
            inside = holds(area.shape, *impacts.whole.T)
            shares.append(np.delete(inside, block).mean())
            sizes.append(area.size)
        held, (length, width) = np.array(shares), np.median(sizes, axis=0) / 1e3
        found.append(
            [
                body,
                f"{np.sum(held >= CONTAINMENT)} of {len(held)}",
                f"{100 * held.min():.2f}",
                f"{100 * np.median(held):.2f}",
                f"{length:.0f} × {width:.0f}",
            ]
        )
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output", type=Path)
    parser.add_argument("--blocks", type=int, default=51)
    options, table = parser.parse_args(), []
    for algorithm in ("multi_return", "flyable"):
        folder, runs = options.output / algorithm, FITTED * options.blocks
        keys = f"algorithm={algorithm} campaign.runs={runs} campaign.history_step_s=null"
        splashdown(["run", "earth=sphere", *keys.split(), f"output={folder}"])
        table += [[f"`{algorithm}`", *row] for row in rows(folder)]
    print("\n| algorithm | body | areas that hold 97 % | least % | median % | median size, km |")
    print("|---" * 6 + "|", *(f"| {' | '.join(row)} |" for row in table), sep="\n")


if __name__ == "__main__":
    main()
