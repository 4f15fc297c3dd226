"""What all bodies and their fragments cost: the same flights in turns, in one run.

python -m benchmarks.debris
"""

import argparse

from benchmarks.cases import ALGORITHMS
from benchmarks.real_earth import EARTHS, cells, seconds
from benchmarks.tables import print_table

FLIGHTS = 12
BODIES = ("stage1", "stage2", "stage3", "stage3.jettisons.fairing")
FRAGMENTS = [f"vehicle.stages.{body}.fragments=illustrative" for body in BODIES]
SETTINGS = {
    "case H on the sphere": [],
    "`noise=range` on the real Earth": ["noise=range", *EARTHS["wind"]],
}


def row(algorithm: str, setting: str, flights: int) -> list[str]:
    plain = [*SETTINGS[setting], "noise.lower_stages=false", "~noise.pointing_sigma_deg"]
    whole = [*SETTINGS[setting], "noise.lower_stages=true"]
    times = seconds(algorithm, [plain, whole, whole + FRAGMENTS], flights)
    return [f"`{algorithm}`", setting, *cells(times)]


def debris(flights: int = FLIGHTS) -> None:
    print(f"{flights} flights of each, in turns.\n")
    print_table(
        ["algorithm", "flown in", "ms", "with the lower stages", "and ten classes of each body"],
        (row(algorithm, setting, flights) for algorithm in ALGORITHMS for setting in SETTINGS),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--flights", type=int, default=FLIGHTS)
    debris(parser.parse_args().flights)


if __name__ == "__main__":
    main()
