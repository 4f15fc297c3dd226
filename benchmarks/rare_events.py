"""Do hazard areas from rare flights hold what they say?

python -m benchmarks.rare_events known             made-up flights, whose tails are known
python -m benchmarks.rare_events chains            the hardest of those, with fewer chains
python -m benchmarks.rare_events plain OUTPUT      99.9 % in case H, against 40,000 plain flights
python -m benchmarks.rare_events seeds OUTPUT      99.999 % in case H, from ten seeds, likewise

The flights are stored, so a run that is stopped goes on. KEY=VALUE overrides may follow OUTPUT.
"""

import argparse
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from benchmarks.known_tails import problems, record, searched, thrown_aside
from benchmarks.tables import print_table
from scipy.stats import beta, binom

from splashdown.cli.main import main as splashdown
from splashdown.geography.zones import holds
from splashdown.report.measures.bodies import Body, Drops, drops_of
from splashdown.report.measures.flights import read_flights
from splashdown.report.reading.sources import find_jobs
from splashdown.safety.budget import LEAST_CHAINS, plan
from splashdown.safety.exceedance import Interval
from splashdown.safety.tails import extents

RUNS, RAREST = 400, 0.99999
CONTAINMENTS = 0.999, 0.9999, RAREST


def known(trials: int) -> None:
    """With the least search that gives an area."""
    rows = []
    for containment in CONTAINMENTS:
        for name, problem in problems(containment).items():
            found = [searched(problem, seed, LEAST_CHAINS, containment) for seed in range(trials)]
            *shares, risk = record(problem, found, containment)
            cells = [f"{100 * share:.1f}" for share in shares]
            rows.append([str(containment), name, *cells, f"{risk:.2f}"])
    head = "containment|problem|sides covered %|lengths covered %|sides open-ended %"
    show(f"{head}|areas drawn %|areas that hold %|σ of length %|median risk ÷ allowed", rows)


def fewer_chains(trials: int) -> None:
    """The areas that hold, in %. A report may also read a search at a lower containment."""
    rows = []
    for chains in range(LEAST_CHAINS, 10, -10):
        records = []
        for containment in CONTAINMENTS:
            problem = thrown_aside(containment)
            found = [searched(problem, seed, chains, containment) for seed in range(trials)]
            records.append(record(problem, found, containment))
        records.append(record(problem, found, CONTAINMENTS[-2]))
        rows.append([str(chains), *(f"{100 * each.holding:.1f}" for each in records)])
    head = "|".join(map(str, CONTAINMENTS))
    show(f"chains a side|{head}|{RAREST}, read at {CONTAINMENTS[-2]}", rows)


def against_plain(output: Path, keys: list[str], flights: int, plain: Drops) -> None:
    shared = [f"campaign.runs={RUNS}", "hazard.containment=0.999", f"hazard.flights={flights}"]
    job = fly(output / "rare", *shared, *keys)
    assert job.rare and plain.flights
    areas, sides, flown = [], [], plain.flights.flown
    for body, other in zip(job.bodies, plain.bodies, strict=True):
        if not body.polygon or not other.flown:
            continue
        outside = count_outside(body, plain)
        upper = beta.ppf(0.95, outside + 1, flown - outside)
        share = f"{outside} ({100 * outside / flown:.3f} %, at most {100 * upper:.3f} %)"
        areas.append([body.name, size(body), share, size(other)])
        if body.tails:
            reach = job.rare.search.frame(body.name).reach(other.flown)
            for tail, own in zip(body.tails, reach.T, strict=True):
                counted = empirical(own, tail.allowed)
                sides.append([body.name, tail.side, km(tail.estimate), km(counted), km(tail.edge)])
    print(f"\n{RUNS} + {len(job.rare.status):,} flights, against {flown:,} plain ones.")
    show("body|area, km|plain flights outside it|their own area, km", areas)
    show("body|side|rare flights, km|plain flights, km|published, km", sides)


def seeds(output: Path, keys: list[str], flights: int, plain: Drops, count: int) -> None:
    shared = [f"campaign.runs={RUNS}", f"hazard.containment={RAREST}", f"hazard.flights={flights}"]
    rows, sizes = [], {}
    for seed in range(1, count + 1):
        job = fly(output / f"seed-{seed}", *shared, f"campaign.seed={seed}", *keys)
        flown = f"{RUNS} + {len(job.rare.status) if job.rare else 0:,}"
        for body in (body for body in job.bodies if body.tails):
            estimates = [km(extents(body.tails)[name][0]) for name in ("length", "width")]
            outside = str(count_outside(body, plain)) if body.polygon else "–"
            rows.append([body.name, str(seed), flown, size(body), *estimates, outside])
            sizes.setdefault(body.name, []).extend([body.polygon.size] if body.polygon else [])
    rows.sort(key=lambda row: row[0])
    show("body|seed|flights|published, km|length, km|width, km|plain flights outside", rows)
    show(
        "body|areas|published|mean km|least km|most km|range ÷ mean %|σ ÷ mean %",
        (
            [body, f"{len(found)} of {count}", name, *map(km, (x.mean(), x.min(), x.max()))]
            + [f"{100 * spread / x.mean():.1f}" for spread in (np.ptp(x), x.std(ddof=1))]
            for body, found in sizes.items()
            for name, x in zip(("length", "width"), np.transpose(found), strict=False)
        ),
    )


def count_outside(body: Body, plain: Drops) -> int:
    """The plain flights that fail, or of which a piece falls outside the body's area."""
    (other,) = (each for each in plain.bodies if each.name == body.name)
    assert body.polygon and other.flown and plain.flights
    corners = other.flown.outline
    inside = np.isnan(corners[..., 0])
    inside[~inside] = holds(body.polygon.shape, *corners[~inside].T)
    return int(np.sum(~(inside.all(axis=1) & np.isfinite(corners[:, 0, 0]))))


def fly(folder: Path, *overrides: str) -> Drops:
    """Failed plain flights count as outside, and so stop nothing."""
    shared = "earth=sphere", "campaign.history_step_s=null"
    keys = dict(each.split("=", 1) for each in (*shared, *overrides))
    status = splashdown(["run", *map("=".join, keys.items()), f"output={folder}"])
    (flights,) = read_flights(find_jobs([folder])[0])
    if status and (flights.missing or not flights.failed):
        raise SystemExit(status)
    return drops_of(flights.result, flights, None)


def empirical(reach: np.ndarray, probability: float) -> Interval:
    """The quantile, between the order statistics that bound it 19 times in 20."""
    fewest, most = binom.interval(0.95, len(reach), probability)
    falling = np.r_[np.inf, np.sort(reach)[::-1]]
    return Interval(*falling[[round(len(reach) * probability) + 1, int(most) + 1, int(fewest)]])


def km(metres: float | Interval) -> str:
    if isinstance(metres, Interval):
        return "{} ({} to {})".format(*map(km, metres))
    return f"{metres / 1e3:.1f}" if np.isfinite(metres) else "–"


def size(body: Body) -> str:
    return " × ".join(map(km, body.polygon.size)) if body.polygon else "none"


def show(head: str, rows: Iterable[list[str]]) -> None:
    print()
    print_table(head.split("|"), rows)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    modes = parser.add_subparsers(dest="mode", required=True)
    modes.add_parser("known").add_argument("--trials", type=int, default=60)
    modes.add_parser("chains").add_argument("--trials", type=int, default=300)
    for name, containment in ("plain", 0.999), ("seeds", RAREST):
        mode, flights = modes.add_parser(name), plan(LEAST_CHAINS, RUNS, containment, 2).flights
        mode.add_argument("output", type=Path)
        mode.add_argument("keys", nargs="*", metavar="KEY=VALUE")
        mode.add_argument("--flights", type=int, default=flights, help="hazard.flights")
        mode.add_argument("--runs", type=int, default=40_000, help="plain flights to test against")
    modes.choices["seeds"].add_argument("--seeds", type=int, default=10)
    options = parser.parse_args()
    if made_up := {"known": known, "chains": fewer_chains}.get(options.mode):
        made_up(options.trials)
        return
    keys = f"campaign.runs={options.runs}", "campaign.seed=1", "hazard.containment=0.999"
    plain = fly(options.output / "plain", *keys, *options.keys)
    if options.mode == "plain":
        against_plain(options.output, options.keys, options.flights, plain)
    else:
        seeds(options.output, options.keys, options.flights, plain, options.seeds)


if __name__ == "__main__":
    main()
