"""What the real Earth costs: the same flights in turns with the sphere's, in one run.

python -m benchmarks.real_earth
"""

import argparse
import time
from collections.abc import Iterable
from pathlib import Path

import numpy as np

import splashdown

SOUNDING = Path(__file__).parents[1] / "examples" / "wind.csv"
ELLIPSOID = ["earth=ellipsoid"]
MSIS = [*ELLIPSOID, "atmosphere=msis", "atmosphere.date=2027-01-15T12:00"]
EARTHS = {
    "sphere": [],
    "ellipsoid": ELLIPSOID,
    "NRLMSIS": MSIS,
    "wind": [*MSIS, f"wind={SOUNDING}"],
}


def seconds(algorithm: str, cases: Iterable[list[str]], flights: int) -> np.ndarray:
    """A flight's mean time with each of these lists of overrides."""
    scenarios = [splashdown.load_config(f"algorithm={algorithm}", *case) for case in cases]
    solved = [(scenario, splashdown.solve_nominal(scenario)) for scenario in scenarios]
    times = np.zeros((1 + flights, len(solved)))
    for index, column in np.ndindex(times.shape):
        started = time.thread_time()
        flight = splashdown.fly(*solved[column], 0, index)
        times[index, column] = time.thread_time() - started
        if flight.status:
            raise SystemExit(f"flight {index} of {algorithm} failed: {flight.reason}")
    return times[1:].mean(axis=0)  # the first fills the caches


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--flights", type=int, default=100)
    flights = parser.parse_args().flights
    print("| algorithm | sphere ms | ellipsoid | and NRLMSIS | and wind |")
    print("|---" * 5 + "|")
    for algorithm in ("single_return", "multi_return", "flyable"):
        sphere, *others = seconds(algorithm, EARTHS.values(), flights)
        cells = [f"`{algorithm}`", f"{1e3 * sphere:.0f}", *(f"{t / sphere:.2f}" for t in others)]
        print("|", " | ".join(cells), "|")


if __name__ == "__main__":
    main()
