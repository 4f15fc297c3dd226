"""From result files to a folder of tables, figures, map exports and one page."""

import re
from collections.abc import Iterable, Iterator, Sequence
from os.path import commonpath
from pathlib import Path

import numpy as np
import xarray as xr

from splashdown.errors import InputError
from splashdown.geography.coast import count_on_land
from splashdown.geography.zone_files.read import read_zones
from splashdown.report.exports.features import footprint_features, hazard_features
from splashdown.report.exports.geojson import geojson
from splashdown.report.exports.kml import kml
from splashdown.report.exports.notices import NOTICES_FILE, check_replaceable, notices
from splashdown.report.figures.style import panels, styled, to_bytes
from splashdown.report.files import make_folder, replace_set, write
from splashdown.report.measures.bodies import Drops, drops_of
from splashdown.report.measures.flights import Flights, read_flights
from splashdown.report.page import answers, html
from splashdown.report.page.alerts import alerts
from splashdown.report.page.contents import Picture, Section, sections
from splashdown.report.page.verdict import headline, missing_areas, rare_areas
from splashdown.report.reading.settings import shared_choices
from splashdown.report.reading.sources import Result, find_jobs
from splashdown.report.tables import bodies, environment, fall, nominal, orbit, overview, tails
from splashdown.report.tables.rows import of_one_job
from splashdown.report.tables.table import Table, to_csv, to_terminal
from splashdown.text.messages import printable


def preload() -> None:
    """Do the slow work that needs no result, for a caller that is waiting for one."""
    count_on_land(np.zeros(1), np.zeros(1))  # reads the coastline
    xr.DataArray(0).notnull()  # xarray imports Dask's arrays on its first operation
    with styled():
        to_bytes(panels(1, 1, 1.0)[0], "svg")  # loads the fonts and the SVG backend


def write_report(
    paths: list[Path], out: Path, zones: Path | None = None, containment: float | None = None
) -> str:
    """Report on result files, or on all those under folders. Returns the terminal's tables.

    `zones` are checked beside each mission's own, and `containment` overrules each job's.
    """
    if not paths:
        raise InputError("a report needs at least one result file or folder")
    results, failures = find_jobs(paths, read_zones(zones) if zones else ())
    campaigns = read_flights(results)
    flights_of = {flights.result: flights for flights in campaigns}
    drops = [drops_of(result, flights_of.get(result), containment) for result in results]
    if hazard_files := _hazard_files(drops):
        check_replaceable(out / NOTICES_FILE)
    make_folder(out)

    fit, warnings = headline(drops), alerts(drops, failures)
    alone = len(results) == 1 and not failures
    shown, flown = of_one_job if alone else _whole, _flown_with(results, campaigns if alone else [])
    opening: list[str | Table] = [
        *flown,
        environment.environment(results),
        overview.summary(campaigns),
        nominal.failed_jobs(failures),
    ]
    with styled():
        body = sections(drops)
    folders = [result.folder for result in results] + [failure.folder for failure in failures]
    title = f"splashdown report: {Path(commonpath(folders)).name}"
    write(out / "report.html", html.render(title, fit, warnings, opening, body, shown))
    replace_set(out, _part_files([*opening, *body]) | hazard_files)
    write(out / "footprint.geojson", geojson(drops, footprint_features))
    write(out / "footprint.kml", kml("Footprint", drops, footprint_features))

    blocks = [_lines([*([fit.text] if fit else []), *(flown if alone else [])])]
    blocks += [to_terminal(shown(table)) for table in _brief(drops, campaigns)]
    if len(drops) == 1:
        blocks.append(_lines([*rare_areas(drops), *missing_areas(drops[0])]))
        blocks.append(_lines([*map(answers.orbit, campaigns), *answers.by_design(campaigns)]))
    else:
        blocks.append(_lines(dict.fromkeys(line for job in drops for line in missing_areas(job))))
        blocks.append(_lines(answers.by_design(campaigns)))
    blocks += map(to_terminal, _filled(nominal.failed_jobs(failures)))
    return "\n".join(filter(None, [*blocks, _lines(warnings)])).rstrip()


def _whole(table: Table) -> Table:
    return table


def _flown_with(results: list[Result], counted: list[Flights]) -> list[str]:
    """What the jobs share; and the counts that the tables of one job leave out."""
    shared = shared_choices([result.settings for result in results])
    return [f"Flown with {shared}"] * bool(shared) + [
        f"Flights: {each.flown - each.failed} scored, {each.failed} failed, {each.missing} missing."
        for each in counted
    ]


def _lines(texts: Iterable[str]) -> str:
    return "".join(printable(text) + "\n" for text in texts)


def _filled(*tables: Table) -> list[Table]:
    return [table for table in tables if table.rows]


def _brief(drops: list[Drops], campaigns: list[Flights]) -> list[Table]:
    """A campaign's nominal is shown too if zones have cost it something."""
    alone = drops if len(drops) == 1 else []
    costed = [
        job.result for job in drops if not job.flights or job.result.nominal.zone_cost.notnull()
    ]
    return _filled(
        *(nominal.events(job.result.nominal) for job in alone if not job.flights),
        nominal.ascents(costed),
        bodies.impacts([job for job in alone if not job.flights]),
        overview.summary(campaigns),
        overview.limits(campaigns),
        orbit.injection(campaigns),
        fall.zone_risk(campaigns),
        bodies.hazard_areas(alone),
        bodies.footprints(alone),
        tails.uncertainty(alone),
    )


def _hazard_files(drops: list[Drops]) -> dict[str, bytes | str]:
    """None without an area, so that those of an earlier report are removed."""
    if not (drawn := [job for job in drops if job.areas]):
        return {}
    return {
        "hazard.geojson": "".join(geojson(drawn, hazard_features)),
        "hazard.kml": "".join(kml("Draft hazard areas", drawn, hazard_features)),
        NOTICES_FILE: "".join(notices(drawn)),
    }


def _part_files(parts: Sequence[str | Table | Section]) -> dict[str, bytes | str]:
    """Each table as CSV and each figure as SVG."""
    files: dict[str, bytes | str] = {}
    for part in _leaves(parts):
        if isinstance(part, Picture):
            files[f"figures/{part.name}.svg"] = part.svg
        elif part.rows:
            name = re.sub(r"\W+", "-", part.title.partition(",")[0].lower())
            files[f"tables/{name}.csv"] = to_csv(part)
    return files


def _leaves(parts: Sequence[str | Table | Picture | Section]) -> Iterator[Table | Picture]:
    for part in parts:
        if isinstance(part, Section):
            yield from _leaves(part.parts)
        elif not isinstance(part, str):
            yield part
