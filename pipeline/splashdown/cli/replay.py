"""`splashdown replay`: one flight of a campaign alone, with its guidance log."""

import math
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING

from splashdown.cli.parser import Parser, add_law, named_law
from splashdown.errors import InputError
from splashdown.model.bodies import flown_bodies
from splashdown.model.records import Flight, Outcome, Status
from splashdown.text.messages import printable

if TYPE_CHECKING:
    from splashdown.campaign.replay import Replay

_DESCRIPTION = """\
Fly one flight of a campaign again, from the result files alone. Print its random draws, each
guidance cycle and its scores, and check them against the stored flight.

The exit status is 1 if the flight fails, or differs from the stored one: in any bit, or by more
than small margins if other versions of the packages flew it."""


def main(argv: list[str]) -> int:
    parser = Parser("replay", _DESCRIPTION)
    parser.add_argument(
        "folder", type=Path, metavar="FOLDER", help="a campaign's output folder, or its rare.nc"
    )
    parser.add_argument("index", type=int, metavar="INDEX", help="the flight's `run`, from 0")
    parser.add_argument(
        "--out", type=Path, metavar="FILE", help="write the flight and its histories to a new file"
    )
    add_law(parser)
    options = parser.parse_intermixed_args(argv)
    law = named_law(options)
    if options.out and options.out.exists():
        raise InputError(f"--out: {options.out} exists already")
    if options.out and not options.out.parent.is_dir():
        raise InputError(f"--out: there is no folder {options.out.parent}")

    from splashdown.campaign.replay import replay
    from splashdown.config.compose import restore_job
    from splashdown.store.netcdf import write_flights

    result = replay(options.folder, options.index, restore_job, law)
    if options.out:
        write_flights(options.out, {options.index: result.flight}, result.job)
    seed = result.job.campaign.seed
    print(f"Flight {options.index} of {printable(result.job.output)}, seed {seed}")
    print("\nDraws", *_scalars(result.flight, draws=True), sep="\n")
    print("\nGuidance", *_cycles(result.flight), sep="\n")
    print("\nScores", *_scalars(result.flight, draws=False), sep="\n")
    print("\nImpacts", *_impacts(result), sep="\n")
    print("", *_verdict(result), sep="\n")
    return int(bool(result.flight.status) or not result.agrees)


def _scalars(flight: Flight, draws: bool) -> list[str]:
    from splashdown.store.columns import flight_columns

    columns = flight_columns({0: flight}, histories=False)
    lines = []
    for spec in fields(flight):
        if spec.metadata["dims"] or spec.name in ("status", "reason"):
            continue
        (value,) = columns[spec.name]
        if spec.name.startswith("draw_") == draws and not math.isnan(value):
            units = "" if spec.metadata["units"] == "1" else spec.metadata["units"]
            lines.append(
                f"  {spec.name:<25}{value:>z13.7g} {units:<14}{spec.metadata['long_name']}"
            )
    return lines or ["  none"]


def _cycles(flight: Flight) -> list[str]:
    cycles = zip(
        flight.step_time,
        flight.step_period,
        flight.step_iterations,
        flight.solve_time,
        flight.step_payload,
        flight.step_miss,
        flight.step_outcome,
        strict=True,
    )
    lines = [
        f"{time:10.2f}{period:10.2f}{iterations:12d}{1e3 * seconds:10.2f}{payload:12.2f}"
        f"{miss / 1e3:z10.2f}  {Outcome(outcome).name.lower()}"
        for time, period, iterations, seconds, payload, miss, outcome in cycles
    ]
    header = "    time s  period s  iterations  solve ms  payload kg   miss km  outcome"
    return [header, *lines] if lines else ["  none"]


def _impacts(result: "Replay") -> list[str]:
    flight = result.flight
    columns = flight.impact_time, flight.impact_latitude, flight.impact_longitude
    return [
        f"  {printable(body.name):<25}{time:8.1f} s"
        f"{math.degrees(north):10.4f}° N{math.degrees(east):11.4f}° E"
        for body, time, north, east in zip(
            flown_bodies(result.job.scenario), *columns, strict=False
        )
        if not math.isnan(time)
    ] or ["  none"]


def _verdict(result: "Replay") -> list[str]:
    from splashdown.campaign.replay import PAYLOAD_MARGIN_KG, SPLASHDOWN_MARGIN_DEG

    lines = []
    if result.flight.status:
        name = Status(result.flight.status).name.lower()
        lines.append(f"The flight failed ({name}): {result.flight.reason}")
    if result.law_changed:
        lines.append("The law's source has changed since the campaign was flown.")
    if result.differences is None:
        return [*lines, "campaign.nc does not hold this flight yet, so nothing was compared."]
    if not result.differences:
        return [*lines, "It equals the stored flight bit for bit, timings aside."]
    agrees = "It agrees with the stored flight, though not to the last bit. Largest changes:"
    lines.append(agrees if result.agrees else "It differs from the stored flight, by up to:")
    lines += [f"  {name:<25}{size:>13.3g}" for name, size in result.differences.items()]
    if result.other_versions:
        lines.append(
            f"The stored flight was flown with {', '.join(result.other_versions)}, so it is judged "
            f"by its status, its payload within {PAYLOAD_MARGIN_KG:g} kg and its splash-down "
            f"within {SPLASHDOWN_MARGIN_DEG:g}°."
        )
    elif result.job.law is not None:
        lines.append("A law repeats only if its source is the same and it depends on nothing else.")
    elif result.job.config.get("algorithm", {}).get("deadline_s"):
        lines.append("The guidance has a wall-clock deadline, so no two flights need be the same.")
    else:
        lines.append("The packages are the same; another kind of processor may round differently.")
    return lines
