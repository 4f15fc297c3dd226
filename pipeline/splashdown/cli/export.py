"""`splashdown export`: the nominal or a flight, for another tool."""

import argparse
import math
from collections.abc import Iterable, Iterator
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING

from splashdown.cli.parser import Parser, add_law, named_law
from splashdown.errors import InputError
from splashdown.store.tables.dates import EXAMPLE, parse_date
from splashdown.text.messages import printable, warn_once

if TYPE_CHECKING:
    from splashdown.model.run import Job
    from splashdown.store.trajectories.sampling import Sampled

FORMATS = ("csv", "oem", "kml")

_DESCRIPTION = """\
Write the nominal's trajectory or a flight's, at even steps and with a row for each event.
A table and an OEM are Earth-fixed, and `trajectory=` reads both.

examples:
  splashdown export outputs/range --step 0.5 --out nominal.csv
  splashdown export outputs/range --flight 17 --epoch 2027-01-15T12:00 --out flight.oem
  splashdown export outputs/range --separations --out states.csv"""


def main(argv: list[str]) -> int:
    parser = Parser("export", _DESCRIPTION)
    add, which = parser.add_argument, parser.add_mutually_exclusive_group().add_argument
    add("run", type=Path, metavar="RUN", help="a job's output folder")
    add("--out", type=Path, required=True, metavar="FILE", help="the file to write")
    add("--format", type=str.lower, choices=FORMATS, help="default: the suffix of FILE")
    add("--step", type=float, default=1.0, metavar="S", help="seconds between rows (default: 1)")
    add("--epoch", metavar="DATE", help="an OEM's lift-off in UTC (default: atmosphere.date)")
    add("--force", action="store_true", help="overwrite FILE")
    which("--flight", type=int, metavar="N", help="that flight of the campaign, flown again")
    which(
        "--separations",
        action="store_true",
        help="every flight's separations alone; as OEM, FILE is a folder with one for each",
    )
    add_law(parser)
    options = parser.parse_intermixed_args(argv)
    options.format = options.format or options.out.suffix.lower().removeprefix(".")
    _check(options)

    from splashdown.config.compose import restore_job
    from splashdown.report.files import write
    from splashdown.store.results import reading, stored_config

    with reading(options.run) as result:
        source = Path(result.encoding["source"])
        job = restore_job(*stored_config(result.attrs, source), source.parent)
    for path, lines in _files(options, job):
        write(path, lines)
    print(printable(options.out))
    return 0


def _check(options: argparse.Namespace) -> None:
    if options.format not in FORMATS or (options.separations and options.format == "kml"):
        raise InputError(f"give --format: {', '.join(FORMATS[: 3 - options.separations])}")
    if not 1e-3 <= options.step < math.inf:
        raise InputError(f"--step must be at least 0.001 s, not {options.step:g}")
    if options.epoch and options.format != "oem":
        raise InputError("--epoch is for an OEM; other formats count the time from lift-off")
    out = options.out
    if options.separations and options.format == "oem":  # an older export would mix with this one
        if out.is_file() or any(out.glob("*")):
            raise InputError(f"--out: {out} must be a new folder, or an empty one")
    elif out.exists() and (not options.force or out.suffix == ".nc"):
        raise InputError(f"--out: {out} exists already" + "; see --force" * (not options.force))


def _files(options: argparse.Namespace, job: "Job") -> Iterator[tuple[Path, Iterable[str]]]:
    from splashdown.report.exports.trajectory import kml_lines, table_lines

    earth = job.scenario.earth
    if not earth.flattening:
        warn_once(f"{options.run} was flown on a sphere, so these are no places on the real Earth")
    if options.format == "csv":
        yield options.out, table_lines(_flights(options, job), earth, options.separations)
    elif options.format == "kml":
        yield options.out, kml_lines(next(_flights(options, job)), earth)
    else:
        from splashdown.store.trajectories.ephemeris import oem_lines

        epoch = _epoch(options.epoch or job.config["atmosphere"]["date"])
        for track, _ in _flights(options, job):
            path = options.out / f"{track.name}.oem" if options.separations else options.out
            yield path, oem_lines(track, epoch, earth)


def _epoch(text: str | None) -> datetime:
    if text is None:
        raise InputError(f"an OEM needs --epoch: the lift-off in UTC, as {EXAMPLE}")
    try:
        return parse_date(text)
    except ValueError as error:
        raise InputError(f"--epoch {error}") from None


def _flights(options: argparse.Namespace, job: "Job") -> Iterator["Sampled"]:
    from splashdown.campaign.exporting import flown_again, separations
    from splashdown.config.compose import restore_job
    from splashdown.store.netcdf import read_nominal
    from splashdown.store.trajectories.sampling import check_step, nominal_rows

    nominal, step, law = read_nominal(job.output), options.step, named_law(options)
    check_step(step, float(nominal.time[-1]))
    if options.separations:
        yield from separations(options.run, nominal)
    elif options.flight is None:
        yield nominal_rows(nominal, step, "nominal")
    else:
        flight, failure = flown_again(options.run, options.flight, nominal, step, restore_job, law)
        if not len(flight.track.times):
            raise InputError(f"flight {options.flight} has no state to export: {failure}")
        if failure:
            warn_once(f"flight {options.flight} FAILED: {failure}")
        yield flight
