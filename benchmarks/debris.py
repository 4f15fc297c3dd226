"""What a rigid body and the fragments cost a whole flight: the same flights in turns, in one run.

python -m benchmarks.debris
"""

import argparse

from benchmarks.real_earth import ELLIPSOID, cells, seconds
from benchmarks.tables import print_table

FLIGHTS = 12
BODIES = ("stage1", "stage2", "stage3", "stage3.jettisons.fairing")
FRAGMENTS = [f"vehicle.stages.{body}.fragments=illustrative" for body in BODIES]


def debris(flights: int = FLIGHTS) -> None:
    print(f"{flights} flights of `noise=range` each, in turns.\n")
    rigid = [*ELLIPSOID, "noise=range"]
    cases = [*rigid, "noise.rigid_body=false"], rigid, rigid + FRAGMENTS
    print_table(
        ["a point mass, ms", "rigid", "and ten classes of each body"],
        [cells(seconds("flyable", cases, flights))],
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--flights", type=int, default=FLIGHTS)
    debris(parser.parse_args().flights)


if __name__ == "__main__":
    main()
