"""What all bodies and their fragments cost: the same flights in turns, in one run.

python -m benchmarks.debris
"""

import argparse

from benchmarks.real_earth import EARTHS, seconds

BODIES = ("stage1", "stage2", "stage3", "stage3.jettisons.fairing")
FRAGMENTS = [f"vehicle.stages.{body}.fragments=illustrative" for body in BODIES]
SETTINGS = {
    "case H on the sphere": [],
    "`noise=range` on the real Earth": ["noise=range", *EARTHS["wind"]],
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--flights", type=int, default=40)
    flights = parser.parse_args().flights
    print("| algorithm | flown in | ms | with the lower stages | and ten classes of each body |")
    print("|---" * 5 + "|")
    for algorithm in ("single_return", "multi_return", "flyable"):
        for name, keys in SETTINGS.items():
            plain, whole = ([*keys, f"noise.lower_stages={flown}"] for flown in (False, True))
            least, *more = seconds(algorithm, [plain, whole, whole + FRAGMENTS], flights)
            cells = [
                f"`{algorithm}`",
                name,
                f"{1e3 * least:.0f}",
                *(f"{t / least:.2f}" for t in more),
            ]
            print("|", " | ".join(cells), "|")


if __name__ == "__main__":
    main()
