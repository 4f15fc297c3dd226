"""What was read from each of a job's files, and what was repaired or assumed on the way."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from splashdown.config.building.air_table import read_air
from splashdown.config.building.possible_air import GAS_CONSTANT
from splashdown.model.ascent import Motor
from splashdown.model.imported import Imported
from splashdown.model.run import Job
from splashdown.store.tables.drag_table import read_drag_table
from splashdown.store.tables.sounding import read_sounding
from splashdown.store.tables.thrust_curve import read_thrust_curve

_ROUNDING = 0.995
"""A dry mass may fall to this part of the same mass in a motor file."""


class Reading(NamedTuple):
    label: str
    file: str
    summary: str
    notes: tuple[str, ...] = ()


def notes_on(job: Job) -> tuple[str, ...]:
    notes = [f"{each.file}: {note}" for each in table_readings(job) for note in each.notes]
    for wind in filter(None, [job.config["wind"], *job.config["winds"].values()]):
        notes += [f"{wind}: {note}" for note in read_sounding(wind, job.inputs[wind])[1]]
    if isinstance(given := job.scenario, Imported):
        notes += given.remarks.splitlines()
        if job.campaign.runs < (flights := len(given.separations)):
            notes.append(
                f"campaign.runs uses only {job.campaign.runs:,} of your {flights:,} flights"
            )
    return tuple(dict.fromkeys(notes))


def table_readings(job: Job) -> Iterator[Reading]:
    """The thrust curves, drag tables and air as the files give them, from the readers' caches."""
    inputs, drags = job.inputs, []
    if isinstance(job.scenario, Imported):
        bodies = [(body["name"], body) for body in job.config["trajectory"]["bodies"]]
    else:
        vehicle, built = job.config["vehicle"], job.scenario.vehicle
        names = [part.name for part in built.stages] + [part.name for part in built.boosters]
        bodies = list(zip(names, vehicle["stages"] + vehicle["boosters"], strict=True))
        yield from (_thrust(name, part, inputs) for name, part in bodies if part["thrust_curve"])
        bodies += [
            (item["name"], item) for stage in vehicle["stages"] for item in stage["jettisons"]
        ]
        drags = [("Drag", vehicle["drag"]), ("Spent drag", vehicle["spent_drag"])]
    for label, drag in drags + [(f"Spent drag of {n}", body["spent_drag"]) for n, body in bodies]:
        if isinstance(drag, dict) and drag["table"]:
            yield _drag(label, drag["table"], inputs, is_powered=label == "Drag")
    if file := job.config["atmosphere"]["table"]:
        yield _air(file, inputs)


def _thrust(name: str, part: dict[str, Any], inputs: dict[str, str]) -> Reading:
    file = part["thrust_curve"]
    curve = read_thrust_curve(file, inputs[file])
    peak, notes = max(curve.thrust), curve.notes
    impulse = Motor(curve.time, curve.thrust, curve.thrust, 0.0).total_impulse
    summary = (
        f"{curve.source}; {len(curve.time)} points to {curve.time[-1]:g} s, peak {peak / 1e3:g} kN "
        f"at {curve.time[curve.thrust.index(peak)]:g} s, total impulse {impulse / 1e3:.7g} kN·s"
    )
    if curve.empty_mass is not None:
        summary += f", {curve.propellant_mass:g} kg of propellant and {curve.empty_mass:g} kg empty"
        if part["dry_mass_kg"] < _ROUNDING * curve.empty_mass:
            notes += (
                f"the empty motor is {curve.empty_mass:g} kg, but {name} is flown with its "
                f"dry_mass_kg, {part['dry_mass_kg']:g}, which should include that",
            )
    return Reading(f"Thrust of {name}", file, summary, notes)


def _drag(label: str, file: str, inputs: dict[str, str], is_powered: bool) -> Reading:
    table = read_drag_table(file, inputs[file], is_powered)
    mach, cd = table.mach, table.coefficient
    summary = (
        f"{table.source}; {len(mach)} points, C_D {cd[0]:.4g} up to Mach {mach[0]:g}, "
        f"peak {max(cd):.4g} at {mach[cd.index(max(cd))]:g}, {cd[-1]:.4g} from {mach[-1]:g} on"
    )
    return Reading(label, file, summary, table.notes)


def _air(file: str, inputs: dict[str, str]) -> Reading:
    air, source = read_air(file, inputs[file])
    density, pressure = air.density[0], air.pressure[0]
    summary = (
        f"{source}; {len(air.altitude)} points from {air.altitude[0] / 1e3:g} to "
        f"{air.altitude[-1] / 1e3:g} km, the lowest with {density:.4g} kg/m³, "
        f"{pressure / 100:.5g} hPa and so {pressure / (density * GAS_CONSTANT):.0f} K"
    )
    return Reading("Air", file, summary)
