"""A job's zones, checked against the vehicle. Shapely is imported only if there are any."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from splashdown.config.keys.kinds import Margin
from splashdown.config.keys.schema import MissionConfig
from splashdown.config.keys.validate import BadKey
from splashdown.model.ascent import ZONE_MARGIN, Vehicle
from splashdown.model.bodies import bodies_of, guided_body
from splashdown.model.dispersions import Mission
from splashdown.model.imported import Imported
from splashdown.model.run import Job
from splashdown.text.messages import body_named

if TYPE_CHECKING:
    from splashdown.geography.zones import Zone

_KEY = "mission.zone_margin_km"
WIDEST_MARGIN_KM = 2000


def with_zones(
    mission: Mission, config: MissionConfig, vehicle: Vehicle, inputs: dict[str, str]
) -> Mission:
    if config.zones is None:
        if config.zone_margin_km is not None:
            raise BadKey(_KEY, "needs mission.zones; without them, make it null")
        return mission
    if config.zones not in inputs:
        raise BadKey("mission.zones", f"must name a file, or be null, not {config.zones!r}")
    from splashdown.geography.zone_files.read import for_vehicle, zones_in
    from splashdown.geography.zones import NO_OVERFLIGHT

    names = [body.name for body in bodies_of(vehicle)]
    written = zones_in(config.zones, inputs[config.zones])
    zones = for_vehicle(written, names, guided_body(vehicle).name)

    given = config.zone_margin_km
    common = _margin(None if isinstance(given, dict) else given, _KEY)
    margins = dict.fromkeys([*names, NO_OVERFLIGHT], common)
    for word, margin in given.items() if isinstance(given, dict) else ():
        if (name := body_named(str(word), list(margins))) is None:
            raise BadKey(
                f"{_KEY}.{word}",
                f"is no body that is dropped: those are {', '.join(names)}; nor {NO_OVERFLIGHT}",
            )
        margins[name] = _margin(margin, f"{_KEY}.{word}")
    kept = tuple((name, *margins[name]) for name in names)
    return replace(mission, zones=zones, zone_margins=kept, trace_margin=margins[NO_OVERFLIGHT][1])


def report_zones(job: Job, read: "dict[Path, tuple[Zone, ...]]") -> "tuple[Zone, ...]":
    """The zones that are only checked. `read` caches each file for the other jobs of a sweep."""
    kept = job.config.get("trajectory", {}).get("zones")
    if not (job.zones or kept):
        return ()
    from splashdown.geography.zone_files.read import for_vehicle, read_zones, zones_in

    if job.zones and job.zones not in read:
        read[job.zones] = read_zones(job.zones)
    zones = [
        *(zones_in(kept, job.inputs[kept]) if kept else ()),
        *(read[job.zones] if job.zones else ()),
    ]
    if isinstance(job.scenario, Imported):
        names = [body.name for body in job.scenario.bodies]
        return for_vehicle(zones, names, names[0] if len(names) == 1 else None)
    vehicle = job.scenario.vehicle
    return for_vehicle(zones, [body.name for body in bodies_of(vehicle)], guided_body(vehicle).name)


def _margin(given: Margin | None, key: str) -> tuple[float, float]:
    if given is None:
        return ZONE_MARGIN, ZONE_MARGIN
    values = given if isinstance(given, list) else [given, given]
    if len(values) != 2 or not all(0 <= value <= WIDEST_MARGIN_KM for value in values):
        raise BadKey(
            key,
            f"must be one distance or [along, across], from 0 to {WIDEST_MARGIN_KM}, not {given}",
        )
    return 1e3 * values[0], 1e3 * values[1]
