"""`splashdown check`: validate a config without solving, and print what each stage can do."""

import json
import math
from itertools import repeat
from pathlib import Path
from typing import TYPE_CHECKING, Any

from splashdown.cli.parser import JobParser
from splashdown.config.building.motor import specific_impulse
from splashdown.config.building.readings import table_readings
from splashdown.config.building.zones import report_zones
from splashdown.config.compose import compose_jobs
from splashdown.gnc.law import load_law
from splashdown.model.ascent import Booster, Stage, Vehicle, Wind
from splashdown.model.bodies import flown_bodies
from splashdown.model.imported import Imported
from splashdown.model.run import READING, Job
from splashdown.model.scenario import Scenario
from splashdown.text.messages import printable

if TYPE_CHECKING:
    from splashdown.geography.zones import Zone

LISTED_ZONES = 20

_DESCRIPTION = """\
Validate a config without solving, and print each stage's Δv, thrust-to-weight and specific
impulse, the figures of its attitude, and what was read from each file, or from each `trajectory`.
It takes the arguments of `splashdown run`."""
_HEADINGS = (
    "stage",
    "propellant kg",
    "dry kg",
    "burn s",
    "Isp s",
    "ignition kg",
    "Δv m/s",
    "thrust/weight",
)


def main(argv: list[str]) -> int:
    _, overrides = JobParser("check", _DESCRIPTION).parse_known_args(argv)
    zones: dict[Path, tuple[Zone, ...]] = {}
    jobs = compose_jobs(overrides, zones)
    for law in dict.fromkeys(job.law for job in jobs):
        if law is not None:
            load_law(law)
    labels_by_summary: dict[str, list[str]] = {}
    for job in jobs:
        summary = _summary(job, report_zones(job, zones))
        labels_by_summary.setdefault(summary, []).append(job.label)
    for summary, labels in labels_by_summary.items():
        print(*(f"job {printable(label)}" for label in labels if label), summary, "", sep="\n")
    print("The config is valid." if len(jobs) == 1 else f"All {len(jobs)} jobs are valid.")
    return 0


def _summary(job: Job, further_zones: "tuple[Zone, ...]") -> str:
    is_imported = isinstance(job.scenario, Imported)
    lines = [
        *(_imported_lines(job) if is_imported else _ascent_lines(job)),
        _environment_line(job),
        *(f"Wind of {body}: {_wind_text(wind)}." for body, wind in job.scenario.winds),
        *(f"{each.label}: {each.file}, {each.summary}." for each in table_readings(job)),
        *(() if is_imported else _further_lines(job)),
        *_zone_lines("Zone" if is_imported else "Report's zone", further_zones),
    ]
    return "\n".join(map(printable, lines))


def _imported_lines(job: Job) -> list[str]:
    lines = json.loads(job.inputs[READING])["lines"]
    return lines + [
        f"{body.name}: {body.mass:g} kg, with {body.drag_area:.4g} m² of area times C_D; "
        + (f"{len(body.break_up.fragments)} classes of fragments." if body.break_up else "whole.")
        for body in flown_bodies(job.scenario)
    ]


def _further_lines(job: Job) -> list[str]:
    zones = _zone_lines("Zone", job.own.mission.zones)
    return [*_estimated_drag_lines(job.own.vehicle), *_attitude_lines(job), *zones]


def _ascent_lines(job: Job) -> list[str]:
    # NumPy is not needed for --help.
    from splashdown.config.building.performance import pad_thrust_to_weight, stage_performance

    scenario = job.own
    vehicle, mission = scenario.vehicle, scenario.mission
    performance = stage_performance(scenario)
    rows = [list(_HEADINGS)]
    for index, (stage, result) in enumerate(zip(vehicle.stages, performance, strict=True)):
        name = f"{stage.name} (guided)" if index == vehicle.guided_stage else stage.name
        figures = f"{result.ignition_mass:.1f} {result.delta_v:.0f} {result.thrust_to_weight:.2f}"
        rows.append([name, *_motor_cells(stage), *figures.split()])
        if index == 0:
            rows += [[f"+ {b.count} × {b.name}", *_motor_cells(b)] for b in vehicle.boosters]
    payload = "no payload" if mission.payload is None else f"{mission.payload:g} kg of payload"
    on_pad = pad_thrust_to_weight(scenario)
    lines = [
        f"{vehicle.name}, in vacuum, with {payload}:",
        *_aligned(rows),
        f"Total Δv {sum(result.delta_v for result in performance):.0f} m/s. "
        f"Thrust-to-weight on the pad, with back-pressure, {on_pad:.2f}.",
        _mission_line(scenario),
    ]
    if on_pad <= 1:
        lines.append("Warning: the thrust at ignition does not lift the vehicle off the pad.")
    return lines


def _motor_cells(part: Stage | Booster) -> list[str]:
    motor = part.motor
    values = (motor.propellant_mass, part.dry_mass, motor.burn_time, specific_impulse(motor))
    return [f"{value:.1f}" for value in values]


def _aligned(rows: list[list[str]]) -> list[str]:
    widths = [max(len(row[i]) for row in rows if i < len(row)) for i in range(len(rows[0]))]
    return [
        "  ".join(["", name.ljust(widths[0]), *map(str.rjust, cells, widths[1:])]).rstrip()
        for name, *cells in rows
    ]


def _mission_line(scenario: Scenario) -> str:
    mission, orbit = scenario.mission, scenario.mission.orbit
    perigee, apogee = (
        scenario.earth.orbit_altitude(orbit.semi_major_axis * (1 + sign * orbit.eccentricity)) / 1e3
        for sign in (-1, 1)
    )
    if mission.splashdown_latitude is not None:
        fall = f"at latitude {math.degrees(mission.splashdown_latitude):g}°"
    elif mission.splashdown_downrange is not None:
        fall = f"{mission.splashdown_downrange / 1e3:g} km downrange"
    else:
        fall = "where the zones let it" if mission.zones else "free"
    azimuths = ""
    if mission.launch_azimuth is not None:
        azimuths = ", on azimuths {:g}° to {:g}°".format(*map(math.degrees, mission.launch_azimuth))
    return (
        f"{mission.name}: {perigee:.0f} × {apogee:.0f} km at "
        f"{math.degrees(orbit.inclination):.2f}°, "
        f"{'northward' if mission.northward else 'southward'} from latitude "
        f"{math.degrees(mission.site_latitude):g}°{azimuths}; splash-down {fall}."
    )


def _estimated_drag_lines(vehicle: Vehicle) -> list[str]:
    diameter = math.sqrt(4 * vehicle.drag.area / math.pi)
    return [
        f"Spent drag of {part.name}: estimated from the vehicle's diameter, {diameter:.2f} m, "
        f"as {drag.area:.1f} m² at C_D 1, or {part.mass / drag.area:.1f} kg/m²."
        for stage in vehicle.stages
        for part in stage.jettisons
        if part.drag_is_estimated and (drag := part.spent_drag) and drag.area
    ]


def _attitude_lines(job: Job) -> list[str]:
    from splashdown.config.building.attitude import completed_attitudes
    from splashdown.config.keys.vehicle import AttitudeConfig

    vehicle = job.own.vehicle
    given = [AttitudeConfig(**stage["attitude"] or {}) for stage in job.config["vehicle"]["stages"]]
    used = completed_attitudes(given, vehicle, job.own.mission.payload)

    def cell(own: AttitudeConfig, whole: AttitudeConfig, key: str) -> str:
        value, is_given = getattr(whole, key), getattr(own, key) is not None
        values = value if isinstance(value, list) else [value]
        shown = (f"{each if is_given else float(f'{each:.3g}'):,.10g}" for each in values)
        return " to ".join(shown) + (" " if is_given else "*")

    rows = [["attitude", *(f"{stage.name} " for stage in vehicle.stages)]]
    rows += [[key, *map(cell, given, used, repeat(key))] for key in vars(used[0])]
    title = "As a rigid body" + ", with noise.rigid_body" * (not job.scenario.noise.rigid_body)
    return [f"{title}; * is estimated from the masses and the diameter:", *_aligned(rows)]


def _zone_lines(label: str, zones: "tuple[Zone, ...]") -> list[str]:
    lines = []
    for zone in zones[:LISTED_ZONES]:
        west, south, east, north = zone.area.bounds
        span = f"{west:.2f}° to {east:.2f}° E"
        if east - west == 360:
            span = "round the pole" if 90 in (north, -south) else "across 180°"
        whom = "the impact point and every body" if zone.no_overflight else "every body"
        rule = f"{zone.kind} for {zone.body or whom}"
        lines.append(f"{label} {zone.name}: {rule}; {south:.2f}° to {north:.2f}° N, {span}.")
    more = len(zones) - len(lines)
    return lines + [f"And {more} more zones."] * (more > 0)


def _environment_line(job: Job) -> str:
    earth, wind = job.scenario.earth, job.scenario.wind
    shape = "sphere" if not earth.flattening else "ellipsoid" + " with J2" * (earth.j2 > 0)
    blowing = "none" if wind is None else f"{job.config['wind']}, {_wind_text(wind)}"
    return f"Earth: {shape}. Air: {_air_text(job.config['atmosphere'])}. Wind: {blowing}."


def _air_text(air: dict[str, Any]) -> str:
    if air["model"] in ("msis", "msise00"):
        return f"{air['model']} at {air['date']} UTC, F10.7 {air['f107']:g}, Ap {air['ap']:g}"
    return str(air["table"] or air["model"])


def _wind_text(wind: Wind) -> str:
    levels = zip(wind.altitude, wind.east, wind.north, strict=True)
    altitude, east, north = max(levels, key=lambda level: math.hypot(*level[1:]))
    bottom, top, at = (
        round(h / 1e3, 1) + 0 for h in (wind.altitude[0], wind.altitude[-1], altitude)
    )
    rows = f"{len(wind.altitude)} rows from {bottom:g} to {top:g} km"
    if east == north == 0:
        return f"{rows}, all calm"
    source = round(math.degrees(math.atan2(-east, -north))) % 360
    strongest = f"{math.hypot(east, north):.1f} m/s from {source}° at {at:g} km"
    return f"{rows}, calm above; strongest {strongest}"
