"""This installation beside another, such as a release: the same flights, in turns, in one run.

python -m benchmarks.beside OTHER/.venv/bin/python
"""

import argparse
import json
import subprocess
import sys

import numpy as np

CASES = {
    "single_return": ["algorithm=single_return"],
    "multi_return": ["algorithm=multi_return"],
    "flyable": ["algorithm=flyable"],
    "flyable, realistic, to orbit": [
        "algorithm=flyable",
        "noise=realistic",
        "algorithm.to_orbit=true",
    ],
}

# It uses the public API alone, so any version runs it.
WORKER = """
import json, math, sys, time
import splashdown
solved = {}
for line in sys.stdin:
    *overrides, index = json.loads(line)
    if (key := tuple(overrides)) not in solved:
        scenario = splashdown.load_config(*overrides)
        solved[key] = scenario, splashdown.solve_nominal(scenario)
        splashdown.fly(*solved[key], 0, 0)
    started = time.thread_time()
    flight = splashdown.fly(*solved[key], 0, index)
    seconds, latitude = time.thread_time() - started, math.degrees(flight.splashdown_latitude)
    answer = [seconds, solved[key][1].payload_mass, flight.payload_mass, latitude]
    print(json.dumps(answer), flush=True)
"""


def ask(worker: subprocess.Popen, overrides: list[str], index: int) -> list[float]:
    print(json.dumps([*overrides, index]), file=worker.stdin, flush=True)
    return json.loads(worker.stdout.readline())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("python", help="the other installation's interpreter")
    parser.add_argument("--flights", type=int, default=100)
    options = parser.parse_args()
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with (
        subprocess.Popen([options.python, "-I", "-c", WORKER], **pipes) as other,
        subprocess.Popen([sys.executable, "-c", WORKER], **pipes) as ours,
    ):
        print("| case | other ms | this ms | ratio | nominal kg | flights kg | latitude ° |")
        print("|---" * 7 + "|")
        for name, overrides in CASES.items():
            rows = [
                [ask(worker, overrides, index) for worker in (other, ours)]
                for index in range(options.flights)
            ]
            before, now = np.transpose(rows, (1, 0, 2))
            times = [f"{1e3 * each[:, 0].mean():.0f}" for each in (before, now)]
            ratio = f"{now[:, 0].sum() / before[:, 0].sum():.2f}"
            largest = [f"{size:.0e}" for size in np.abs(now - before)[:, 1:].max(axis=0)]
            print("|", " | ".join([name, *times, ratio, *largest]), "|")


if __name__ == "__main__":
    main()
