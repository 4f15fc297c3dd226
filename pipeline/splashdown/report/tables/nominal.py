"""The tables of nominal ascents, of the settings that differ, and of jobs that failed."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from splashdown.report.measures.earth import earth_of
from splashdown.report.measures.loads import loads_of
from splashdown.report.reading.settings import differing_keys, short_path, spelled
from splashdown.report.reading.sources import Failure, Result
from splashdown.report.tables.table import Cell, Number, Table

Column = tuple[str, str, float, str]
"""A heading, the variable under it, the factor from the file's unit, and a format."""


def _table(title: str, results: Sequence[Result], columns: list[Column], note: str = "") -> Table:
    def cells(nominal: xr.Dataset) -> list[Cell]:
        return [
            Number(float(nominal.get(name, np.nan)) * factor, style)
            for _, name, factor, style in columns
        ]

    rows = [[result.label, *cells(result.nominal)] for result in results]
    return Table(title, ["Job", *(column[0] for column in columns)], rows, note)


def _known(results: Sequence[Result], column: Column) -> list[Column]:
    return [column] if any(np.isfinite(result.nominal[column[1]]) for result in results) else []


def ascents(results: Sequence[Result]) -> Table:
    has_margin = any(result.nominal.propellant_left > 0 for result in results)
    columns: list[Column] = [
        ("Payload kg", "payload_mass", 1, ".2f"),
        *[("Margin kg", "propellant_left", 1, ".2f")] * has_margin,
        ("Final mass kg", "final_mass", 1, ".2f"),
        *_known(results, ("Zones cost kg", "zone_cost", 1, ".2f")),
        ("Splash-down °N", "splashdown_latitude", 1, ".3f"),
        ("°E", "splashdown_longitude", 1, ".3f"),
        ("Downrange km", "splashdown_downrange", 1e-3, ".0f"),
    ]
    for load in loads_of(result.nominal for result in results):
        columns.append((f"Peak {load.unit}", load.peak, load.factor, load.style))
    table = _table("Nominal ascent", results, columns)
    rows = [[*row, earth_of(result).name] for row, result in zip(table.rows, results, strict=True)]
    return Table(table.title, [*table.columns, "Earth"], rows)


def verification(results: Sequence[Result]) -> Table:
    columns: list[Column] = [
        ("Semi-major axis m", "semi_major_axis_error", 1, ".1f"),
        ("Eccentricity", "eccentricity_error", 1, ".1e"),
        ("Inclination °", "inclination_error", 1, ".1e"),
        *_known(results, ("Node °", "node_error", 1, ".1e")),
        *_known(results, ("Perigee °", "perigee_error", 1, ".1e")),
        *_known(results, ("Bearing °", "launch_bearing", 1, ".2f")),
        ("Splash-down m", "splashdown_error", 1, ".1f"),
        ("Neutral axis m", "neutral_axis_error", 1, ".1f"),
        ("Cone slack", "cone_slack", 1, ".1e"),
    ]
    note = (
        "Flown less target, through an adaptive integrator. “Neutral axis” is how far the extra Δv "
        "moves the splash-down; cone slack is a planned direction's shortfall from unit length. "
        "The bearing is no error: it is taken from the pad as the first stage burns out."
    )
    return _table("Errors when flown again", results, columns, note)


def events(nominal: xr.Dataset) -> Table:
    """The state at the start of each phase, at injection and at splash-down."""
    time, altitude, mass = nominal.time.values, nominal.altitude.values, nominal.mass.values
    speed = np.linalg.norm(nominal.velocity.values, axis=1)

    def row(event: str, point: int, duration: float) -> list[Cell]:
        timing = Number(time[point], ".1f"), Number(duration, ".1f")
        state = Number(altitude[point] / 1e3, ".1f"), Number(speed[point]), Number(mass[point])
        return [event, *timing, *state]

    rows = [
        row(str(nominal.phase_name.values[phase]), first, nominal.phase_duration.values[phase])
        for phase, first in zip(*np.unique(nominal.point_phase, return_index=True), strict=True)
    ]
    rows.append(row("injection", -1, np.nan))
    impact, ground = float(nominal.fall_time[-1]), float(nominal.fall_altitude[-1]) / 1e3
    unknown = Number(np.nan)
    earlier = sum(isinstance(when, Number) and float(when.value) <= impact for _, when, *_ in rows)
    state = unknown, Number(ground, ".1f"), unknown, unknown
    rows.insert(earlier, ["spent stage's splash-down", Number(impact, ".1f"), *state])
    columns = ["Event", "Time s", "Duration s", "Altitude km", "Inertial speed m/s", "Mass kg"]
    return Table("Events", columns, rows)


def settings(results: Sequence[Result]) -> Table:
    keys = differing_keys([result.settings for result in results])
    rows = [
        [result.label, *(spelled(result.settings.get(key)) for key in keys)] for result in results
    ]
    return Table("Settings that differ", ["Job", *keys], rows if keys else [])


def shared_settings(results: Sequence[Result]) -> Table:
    differing = differing_keys([result.settings for result in results])
    shared = [item for item in results[0].settings.items() if item[0] not in differing]
    return Table(
        "Shared settings", ["Key", "Value"], [[key, spelled(value, 200)] for key, value in shared]
    )


def failed_jobs(failures: Sequence[Failure]) -> Table:
    folders = [failure.folder for failure in failures]
    rows = [[short_path(failure.folder, folders), failure.reason] for failure in failures]
    return Table("Jobs that failed", ["Folder", "Reason"], rows)
