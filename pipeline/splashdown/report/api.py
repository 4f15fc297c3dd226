"""From result files to a folder of tables, figures, map exports and one page."""

import re
from collections.abc import Iterator, Sequence
from os.path import commonpath
from pathlib import Path

from splashdown.errors import InputError
from splashdown.geography.zones import Zone, read_zones
from splashdown.report.exports.geojson import geojson
from splashdown.report.exports.kml import kml
from splashdown.report.figures.style import styled
from splashdown.report.files import make_folder, replace_set, write
from splashdown.report.measures.earth import sphere_notice
from splashdown.report.measures.flights import Flights, read_flights
from splashdown.report.page import answers, html
from splashdown.report.page.alerts import alerts
from splashdown.report.page.contents import Picture, Section, sections
from splashdown.report.reading.settings import shared_choices
from splashdown.report.reading.sources import Result, find_jobs
from splashdown.report.tables import environment, fall, nominal, orbit, overview
from splashdown.report.tables.table import Table, to_csv, to_terminal
from splashdown.report.text import printable

__all__ = ["write_report"]


def write_report(paths: list[Path], out: Path, zones: Path | None = None) -> str:
    """Report on result files, or on all those under folders. Returns the terminal's tables."""
    if not paths:
        raise InputError("a report needs at least one result file or folder")
    areas = read_zones(zones) if zones else []
    results, failures = find_jobs(paths)
    campaigns = read_flights(results)
    make_folder(out)

    warnings = alerts(results, campaigns, failures, areas)
    notice, real_falls = sphere_notice(results), environment.real_falls(results)
    shared = shared_choices([result.settings for result in results])
    opening: list[str | Table] = [
        real_falls,
        *([f"Flown with {shared}"] if shared else []),
        environment.environment(results),
        overview.summary(campaigns),
        nominal.failed_jobs(failures),
    ]
    with styled():
        body = sections(results, campaigns, areas)
    folders = [result.folder for result in results] + [failure.folder for failure in failures]
    title = f"splashdown report: {Path(commonpath(folders)).name}"
    write(out / "report.html", html.render(title, warnings, notice, opening, body))
    _write_parts([*opening, *body], out)
    flights_of = {flights.result: flights for flights in campaigns}
    layers = [(result, flights_of.get(result)) for result in results]
    write(out / "footprint.geojson", geojson(layers))
    write(out / "footprint.kml", kml(layers))

    blocks = [to_terminal(table) for table in _brief(results, campaigns, areas) if table.rows]
    if len(campaigns) == 1:
        blocks.append(answers.orbit(campaigns[0]) + "\n")
    if notice:
        blocks.append("\n".join(notice) + "\n")
    if real_falls.rows:
        blocks.append(to_terminal(real_falls))
    if failures:
        blocks.append(to_terminal(nominal.failed_jobs(failures)))
    if warnings:
        blocks.append("".join(printable(warning) + "\n" for warning in warnings))
    return "\n".join(blocks).rstrip()


def _brief(results: list[Result], campaigns: list[Flights], zones: list[Zone]) -> list[Table]:
    unflown = [result for result in results if result.campaign_file is None]
    return [
        *([nominal.events(unflown[0].nominal)] if unflown and len(results) == 1 else []),
        nominal.ascents(unflown),
        overview.summary(campaigns),
        overview.limits(campaigns),
        orbit.injection(campaigns),
        fall.zone_risk(campaigns, zones),
    ]


def _write_parts(parts: Sequence[str | Table | Section], out: Path) -> None:
    """Each table as CSV and each figure as SVG, in place of those of an earlier report."""
    files: dict[str, bytes | str] = {}
    for part in _leaves(parts):
        if isinstance(part, Picture):
            files[f"figures/{part.name}.svg"] = part.svg
        elif part.rows:
            name = re.sub(r"\W+", "-", part.title.partition(",")[0].lower())
            files[f"tables/{name}.csv"] = to_csv(part)
    replace_set(out, files)


def _leaves(parts: Sequence[str | Table | Picture | Section]) -> Iterator[Table | Picture]:
    for part in parts:
        if isinstance(part, Section):
            yield from _leaves(part.parts)
        elif not isinstance(part, str):
            yield part
