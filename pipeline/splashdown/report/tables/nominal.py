"""The tables of nominal ascents, of the settings that differ, and of jobs that failed."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import xarray as xr

from splashdown.report.measures.earth import earth_of
from splashdown.report.measures.loads import loads_of
from splashdown.report.reading.settings import differing_keys, short_path, spelled
from splashdown.report.reading.sources import Failure, Result
from splashdown.report.tables.table import Cell, Number, Row, Table


def _cell(result: Result, name: str, style: str, factor: float = 1) -> Number:
    return Number(factor * float(result.nominal.get(name, np.nan)), style)


def _is_known(results: Sequence[Result], name: str) -> bool:
    return any(_cell(result, name, "").known for result in results)


def ascents(results: Sequence[Result]) -> Table:
    has_margin = any(result.nominal.propellant_left > 0 for result in results)
    has_zones = _is_known(results, "zone_cost")
    loads = loads_of(result.nominal for result in results)

    def row(result: Result) -> Row:
        cell = partial(_cell, result)
        return {
            "Job": result.label,
            "Payload kg": cell("payload_mass", ".2f"),
            **({"Margin kg": cell("propellant_left", ".2f")} if has_margin else {}),
            "Final mass kg": cell("final_mass", ".2f"),
            **({"Zones cost kg": cell("zone_cost", ".2f")} if has_zones else {}),
            "Splash-down °N": cell("splashdown_latitude", ".3f"),
            "°E": cell("splashdown_longitude", ".3f"),
            "Downrange km": cell("splashdown_downrange", ".0f", 1e-3),
            **{f"Peak {load.unit}": cell(load.peak, load.style, load.factor) for load in loads},
            "Earth": earth_of(result).name,
        }

    return Table.of("Nominal ascent", map(row, results))


def verification(results: Sequence[Result]) -> Table:
    optional = [
        ("Node °", "node_error", ".1e"),
        ("Perigee °", "perigee_error", ".1e"),
        ("Bearing °", "launch_bearing", ".2f"),
    ]
    columns = [
        ("Semi-major axis m", "semi_major_axis_error", ".1f"),
        ("Eccentricity", "eccentricity_error", ".1e"),
        ("Inclination °", "inclination_error", ".1e"),
        *(column for column in optional if _is_known(results, column[1])),
        ("Splash-down m", "splashdown_error", ".1f"),
        ("Neutral axis m", "neutral_axis_error", ".1f"),
        ("Cone slack", "cone_slack", ".1e"),
    ]
    rows: list[Row] = [
        {"Job": each.label}
        | {heading: _cell(each, name, style) for heading, name, style in columns}
        for each in results
    ]
    note = (
        "Flown less target, through an adaptive integrator. “Neutral axis” is how far the extra Δv "
        "moves the splash-down; cone slack is a planned direction's shortfall from unit length. "
        "The bearing is no error: it is taken from the pad as the first stage burns out."
    )
    return Table.of("Errors when flown again", rows, note)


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
    first = results[0].settings
    rows = [[key, spelled(first[key], 200)] for key in first if key not in differing]
    return Table("Shared settings", ["Key", "Value"], rows)


def failed_jobs(failures: Sequence[Failure]) -> Table:
    folders = [failure.folder for failure in failures]
    rows = [[short_path(failure.folder, folders), failure.reason] for failure in failures]
    return Table("Jobs that failed", ["Folder", "Reason"], rows)
