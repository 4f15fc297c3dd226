"""Cold starts over many missions: how many converge, how fast, and whether payload is smooth.

Run as `python -m benchmarks.cold_starts`. Each random mission is solved with its return free, then
with the splash-down moved up to 8° along the ground track and the neutral axis held.
"""

import math
import time
from dataclasses import dataclass

import numpy as np

from splashdown import InfeasibleError, load_config, solve_nominal
from splashdown.campaign.warmup import compile_kernels
from splashdown.model.records import Nominal

FREE = "mission.splashdown_latitude_deg=null"
RANDOM_MISSIONS = 60
KM_A_DEGREE = 111.32


@dataclass
class Attempt:
    overrides: list[str]
    seconds: float
    nominal: Nominal | None
    message: str = ""


def attempt(*overrides: str) -> Attempt:
    scenario, started = load_config("earth=sphere", *overrides), time.perf_counter()
    try:
        nominal, message = solve_nominal(scenario), ""
    except InfeasibleError as error:
        nominal, message = None, str(error)
    return Attempt(list(overrides), time.perf_counter() - started, nominal, message)


def random_missions(count: int, seed: int) -> list[Attempt]:
    random, attempts = np.random.default_rng(seed), []
    for _ in range(count):
        inclination = random.uniform(6, 120)
        site = random.uniform(-1, 1) * min(60, inclination, 180 - inclination)
        mission = [
            FREE,
            f"mission.altitude_km={random.uniform(400, 1200):.0f}",
            f"mission.inclination_deg={inclination:.2f}",
            f"mission.site_latitude_deg={math.trunc(site * 100) / 100}",
            f"mission.direction={random.choice(['northward', 'southward'])}",
            f"vehicle.thrust_scale={random.uniform(0.95, 1.05):.3f}",
            f"vehicle.dry_mass_scale={random.uniform(0.95, 1.05):.3f}",
        ]
        moved, free = random.uniform(-8, 8), attempt(*mission)
        # A stage that stays up, or nearly so, is brought down 65° from the site.
        natural = free.nominal.splashdown_downrange / 1e3 if free.nominal else math.inf
        natural = natural if natural < 100 * KM_A_DEGREE else 65 * KM_A_DEGREE
        target = f"mission.splashdown_downrange_km={natural + moved * KM_A_DEGREE:.0f}"
        attempts += [free, attempt(*mission, target)]
    return attempts


def curve(key: str, values: np.ndarray, *fixed: str, falling: bool = True) -> list[Attempt]:
    """A poor local optimum would stand off the cubic through its four neighbours."""
    attempts = [attempt(*fixed, f"{key}={value:g}") for value in values]
    payload = np.array([a.nominal.payload_mass if a.nominal else math.nan for a in attempts])
    kink = np.nanmax(np.abs(np.diff(payload, 4))) / 6
    trend = f", always falling: {bool(np.all(np.diff(payload) < 0))}" if falling else ""
    print(f"{key} {values[0]:g} to {values[-1]:g}: largest kink {kink:.2f} kg{trend}")
    print("   ", " ".join(f"{mass:.1f}" for mass in payload))
    return attempts


def main() -> None:
    compile_kernels(print)
    held = FREE, "mission.splashdown_downrange_km=6500"
    attempts = [
        *curve("mission.altitude_km", np.arange(400, 1201, 50)),
        *curve("mission.inclination_deg", np.arange(6, 121, 6), *held),
        *curve("mission.splashdown_latitude_deg", np.arange(52, 75, 2), falling=False),
        *random_missions(RANDOM_MISSIONS, seed=1),
    ]
    for failed in (a for a in attempts if a.nominal is None):
        print(f"{' '.join(failed.overrides)}\n    {failed.seconds:.1f} s: {failed.message}")
    seconds = [a.seconds for a in attempts]
    stays_up = sum("never falls" in a.message for a in attempts)
    solved = sum(a.nominal is not None for a in attempts)
    print(
        f"{solved} of {len(attempts)} solved; in {stays_up} a free stage stays in orbit; "
        f"{len(attempts) - solved - stays_up} other failures. "
        f"Median {np.median(seconds):.2f} s, slowest {max(seconds):.1f} s."
    )


if __name__ == "__main__":
    main()
