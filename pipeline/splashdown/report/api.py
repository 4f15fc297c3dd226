"""From result files to a folder of tables, figures, map exports and one page."""

import re
from collections.abc import Iterable, Iterator
from os.path import commonpath
from pathlib import Path

import numpy as np

from splashdown.errors import InputError
from splashdown.geography.coast import count_on_land
from splashdown.geography.zone_files.read import read_zones
from splashdown.report.exports.features import footprint_features, hazard_features, notice_features
from splashdown.report.exports.geojson import geojson
from splashdown.report.exports.kml import kml
from splashdown.report.exports.notices import NOTICES_FILE, check_replaceable, notices
from splashdown.report.figures.style import panels, styled, to_bytes
from splashdown.report.files import make_folder, replace_set, write
from splashdown.report.measures.bodies import Drops, drops_of
from splashdown.report.measures.flights import Flights, read_flights
from splashdown.report.page import answers
from splashdown.report.page.alerts import alerts
from splashdown.report.page.contents import DETAILED_JOBS, own_campaigns, sections
from splashdown.report.page.html import Part, Section, render
from splashdown.report.page.pictures import Picture, draw_ahead
from splashdown.report.page.verdict import headline, missing_areas, rare_areas
from splashdown.report.reading.published import PUBLISHED_FILE
from splashdown.report.reading.settings import Settings, shared_choices
from splashdown.report.reading.sources import find_jobs
from splashdown.report.tables import (
    bodies,
    fall,
    nominal,
    orbit,
    overflight,
    overview,
    pairs,
    tails,
)
from splashdown.report.tables.environment import environment
from splashdown.report.tables.rows import of_one_job
from splashdown.report.tables.table import Table, to_csv, to_terminal
from splashdown.text.messages import printable


def preload() -> None:
    """Do the slow work that needs no result, for a caller that is waiting for one."""
    count_on_land(np.zeros(1), np.zeros(1))  # reads the coastline
    with styled():
        to_bytes(panels(1, 1, 1.0)[0], "svg")  # loads the fonts and the SVG backend


def write_report(
    paths: list[Path],
    out: Path,
    zones: Path | None = None,
    containment: float | None = None,
    report: Settings | None = None,
) -> str:
    """Report on result files, or on all those under folders. Returns the terminal's tables.

    `zones` are checked beside each mission's own. `containment` and the keys of `report`
    overrule each job's.
    """
    if not paths:
        raise InputError("a report needs at least one result file or folder")
    results, failures = find_jobs(paths, read_zones(zones) if zones else ())
    campaigns = read_flights(results)
    flights_of = {flights.result: flights for flights in campaigns}
    drops = [drops_of(result, flights_of.get(result), containment, report) for result in results]
    if hazard_files := _hazard_files(drops):
        check_replaceable(out / NOTICES_FILE)
    make_folder(out)

    fit, warnings = headline(drops), alerts(drops, failures)
    alone = len(results) == 1 and not failures
    shown = of_one_job if alone else lambda table: table
    shared = shared_choices([result.settings for result in results])
    flown = [f"Flown with {shared}"] if shared else []
    if alone:  # its tables leave out the counts
        flown += [
            f"Flights: {x.flown - x.failed} scored, {x.failed} failed, {x.missing} missing."
            for x in campaigns
        ]
    failed, campaigns = nominal.failed_jobs(failures), own_campaigns(drops)
    opening: list[Part] = [*flown, environment(results), overview.summary(campaigns), failed]
    body = sections(drops)
    draw_ahead([part for part in _leaves(body) if isinstance(part, Picture)])
    folders = [result.folder for result in results] + [failure.folder for failure in failures]
    title = f"splashdown report: {Path(commonpath(folders)).name}"
    page = render(
        title=title, headline=fit, warnings=warnings, opening=opening, sections=body, shown=shown
    )
    write(out / "report.html", page)
    replace_set(out, dict(_part_files([*opening, *body])) | hazard_files)
    write(out / "footprint.geojson", geojson(drops, footprint_features))
    write(out / "footprint.kml", kml("Footprint", drops, footprint_features))

    missing = dict.fromkeys(line for job in drops for line in missing_areas(job))
    single = len(drops) == 1
    blocks = [
        _lines([*([fit.text] if fit else []), *(flown if alone else [])]),
        *(to_terminal(shown(table)) for table in _terminal_tables(drops, campaigns)),
        _lines([*(rare_areas(drops) if single else []), *missing]),
        _lines([*map(answers.orbit, campaigns if single else []), *answers.by_design(campaigns)]),
        to_terminal(failed),
        _lines(warnings),
    ]
    return "\n".join(filter(None, blocks)).rstrip()


def _lines(texts: Iterable[str]) -> str:
    return "".join(printable(text) + "\n" for text in texts)


def _terminal_tables(drops: list[Drops], campaigns: list[Flights]) -> list[Table]:
    """A campaign's nominal is shown too if zones have cost it something."""
    alone = drops if len(drops) == 1 else []
    ours = [job for job in drops if not job.result.is_imported]
    costed = [x.result for x in ours if not x.flights or x.result.nominal.zone_cost.notnull()]
    return [
        *(nominal.events(job.result.nominal) for job in ours if alone and not job.flights),
        nominal.ascents(costed),
        bodies.impacts([job for job in alone if not (job.flights and ours)]),
        overview.summary(campaigns),
        overview.limits(campaigns),
        pairs.paired(campaigns if len(campaigns) <= DETAILED_JOBS else []),
        orbit.injection(campaigns),
        fall.zone_risk(campaigns),
        bodies.hazard_areas(alone),
        bodies.aircraft_areas(alone),
        bodies.footprints(alone),
        tails.uncertainty(alone),
        overflight.overflight([job.overflight for job in alone if job.overflight]),
    ]


def _hazard_files(drops: list[Drops]) -> dict[str, bytes | str]:
    """Empty if no job has an area, so that an earlier report's files are removed."""
    if not (drawn := [job for job in drops if job.areas]):
        return {}
    return {
        "hazard.geojson": "".join(geojson(drawn, hazard_features)),
        "hazard.kml": "".join(kml("Draft hazard areas", drawn, hazard_features)),
        PUBLISHED_FILE: "".join(geojson(drawn, notice_features)),
        NOTICES_FILE: "".join(notices(drawn)),
    }


def _part_files(parts: Iterable[Part]) -> Iterator[tuple[str, bytes | str]]:
    """Each table as CSV and each figure as SVG, with the file's name."""
    for part in _leaves(parts):
        if isinstance(part, Picture):
            yield f"figures/{part.name}.svg", part.svg
        elif isinstance(part, Table) and part.rows:
            name = re.sub(r"\W+", "-", part.title.partition(",")[0].lower())
            yield f"tables/{name}.csv", to_csv(part)


def _leaves(parts: Iterable[Part]) -> Iterator[Part]:
    for part in parts:
        yield from _leaves(part.parts) if isinstance(part, Section) else [part]
