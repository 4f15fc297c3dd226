"""What was read from each of a job's files, and what was repaired or assumed on the way."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from splashdown.config.building.air_table import air_rows
from splashdown.config.building.bodies import estimated_drag
from splashdown.config.building.possible_air import GAS_CONSTANT
from splashdown.config.keys.schema import VehicleConfig
from splashdown.config.keys.validate import validate
from splashdown.model.ascent import Motor
from splashdown.model.run import Job
from splashdown.store.tables.drag_table import read_drag_table
from splashdown.store.tables.sounding import read_sounding
from splashdown.store.tables.table import headings_of
from splashdown.store.tables.thrust_curve import read_thrust_curve

_ROUNDING = 0.995
"""A dry mass may fall to this part of the same mass in a motor file."""


class Reading(NamedTuple):
    summary: str
    notes: tuple[str, ...] = ()


def notes_on(job: Job) -> tuple[str, ...]:
    notes = [note for reading in table_readings(job) for note in reading.notes]
    if wind := job.config["wind"]:
        notes += read_sounding(wind, job.inputs[wind]).notes
    return tuple(dict.fromkeys(notes))


def table_readings(job: Job) -> Iterator[Reading]:
    """Of the thrust curves, the drag tables and the air. The figures are the files', unscaled."""
    vehicle, inputs = job.config["vehicle"], job.inputs
    built = job.scenario.vehicle
    names = [part.name for part in built.stages] + [part.name for part in built.boosters]
    parts = list(zip(names, vehicle["stages"] + vehicle["boosters"], strict=True))
    for name, part in parts:
        if part["thrust_curve"]:
            yield _thrust(name, part, inputs)
    jettisons = [(item["name"], item) for stage in vehicle["stages"] for item in stage["jettisons"]]
    drags = [("Drag", vehicle["drag"]), ("Spent drag", vehicle["spent_drag"])]
    drags += [(f"Spent drag of {n}", b["spent_drag"]) for n, b in parts + jettisons]
    for label, drag in drags:
        if isinstance(drag, dict) and drag["table"]:
            yield _drag(label, drag["table"], inputs, is_powered=drag is vehicle["drag"])
    yield from _fairings(job)
    if job.config["atmosphere"]["table"]:
        yield _air(job)


def _thrust(name: str, part: dict[str, Any], inputs: dict[str, str]) -> Reading:
    file = part["thrust_curve"]
    curve = read_thrust_curve(file, inputs[file])
    peak = max(curve.thrust)
    impulse = Motor(curve.time, curve.thrust, curve.thrust, 0.0).total_impulse
    summary = (
        f"Thrust of {name}: {file}, {curve.source}; {len(curve.time)} points to "
        f"{curve.time[-1]:g} s, peak {peak / 1e3:g} kN at {curve.time[curve.thrust.index(peak)]:g} "
        f"s, total impulse {impulse / 1e3:.7g} kN·s"
    )
    notes = curve.notes
    if curve.empty_mass is not None:
        summary += f", {curve.propellant_mass:g} kg of propellant and {curve.empty_mass:g} kg empty"
        if part["dry_mass_kg"] < _ROUNDING * curve.empty_mass:
            notes += (
                f"{file}: the empty motor is {curve.empty_mass:g} kg, but {name} is flown with "
                f"its dry_mass_kg, {part['dry_mass_kg']:g}, which should include that",
            )
    return Reading(f"{summary}.", notes)


def _drag(label: str, file: str, inputs: dict[str, str], is_powered: bool) -> Reading:
    table = read_drag_table(file, inputs[file], is_powered)
    mach, values = table.mach, table.coefficient
    summary = (
        f"{label}: {file}, {table.source}; {len(mach)} points, C_D {values[0]:.4g} up to Mach "
        f"{mach[0]:g}, peak {max(values):.4g} at {mach[values.index(max(values))]:g}, "
        f"{values[-1]:.4g} from {mach[-1]:g} on."
    )
    return Reading(summary, table.notes)


def _fairings(job: Job) -> Iterator[Reading]:
    vehicle = validate(VehicleConfig, job.config["vehicle"])
    diameter = math.sqrt(4 * vehicle.drag.area_m2 / math.pi)
    for part in (jettison for stage in vehicle.stages for jettison in stage.jettisons):
        if (drag := estimated_drag(part, vehicle)) and drag.area:
            yield Reading(
                f"Spent drag of {part.name}: estimated from the vehicle's diameter, {diameter:.2f} "
                f"m, as {drag.area:.1f} m² at C_D 1, or {part.mass_kg / drag.area:.1f} kg/m²."
            )


def _air(job: Job) -> Reading:
    file, air = job.config["atmosphere"]["table"], job.scenario.atmosphere
    places, _ = air_rows(file, job.inputs[file])
    density, pressure = air.density[0], air.pressure[0]
    return Reading(
        f"Air: {file}, {headings_of(places)}; {len(air.altitude)} points from "
        f"{air.altitude[0] / 1e3:g} to {air.altitude[-1] / 1e3:g} km, the lowest with "
        f"{density:.4g} kg/m³, {pressure / 100:.5g} hPa and so "
        f"{pressure / (density * GAS_CONSTANT):.0f} K."
    )
