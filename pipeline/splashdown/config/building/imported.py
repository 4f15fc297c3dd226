"""A user's trajectories, read once into a table that results keep among their inputs.

All that is flown comes from that table, so a replay or a recheck needs none of the files.
"""

import json
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from splashdown.config.building.bodies import build_break_up
from splashdown.config.building.vehicle import build_drag
from splashdown.config.keys.trajectory import BodyConfig, TrajectoryConfig
from splashdown.config.keys.validate import BadKey
from splashdown.errors import InputError
from splashdown.model.ascent import Earth, Floats
from splashdown.model.imported import STATE
from splashdown.model.run import READING, STATES_READ
from splashdown.model.spent_body import SpentBody
from splashdown.store.tables.dates import parse_date
from splashdown.store.tables.table import table_text
from splashdown.store.trajectories.headings import columns_for
from splashdown.store.trajectories.separations import Wanted, read_separations, stored_states
from splashdown.store.trajectories.tabled import tracks_in_table
from splashdown.store.trajectories.track import Track
from splashdown.text.messages import body_named, natural_order, warn_once
from splashdown.text.reading import read_lines

MAX_BODIES = 100


def imported_fields(
    config: TrajectoryConfig, earth: Earth, inputs: dict[str, str]
) -> dict[str, Any]:
    """The fields of `Imported` from these keys. `inputs` gains the states, if it lacks them."""
    names = [body.name for body in config.bodies]
    if not 1 <= len(names) <= MAX_BODIES:
        raise BadKey("trajectory.bodies", f"must list 1 to {MAX_BODIES} bodies")
    if twins := [name for n, name in enumerate(names) if body_named(name, names[:n])]:
        raise BadKey("trajectory.bodies", f"has {twins[0]} twice")
    keys = [f"trajectory.bodies.{number}" for number in range(len(names))]
    bodies = tuple(_body(body, key, inputs) for body, key in zip(config.bodies, keys, strict=True))
    sigmas, site = tuple(map(_sigmas, config.bodies, keys)), _site(config)
    if STATES_READ not in inputs:
        wanted = [
            Wanted(x.name, x.event or x.name, x.separation_s, x.mass_kg) for x in config.bodies
        ]
        text, reading = read_separations(_tracks(config, earth), wanted, earth, site)
        inputs |= {STATES_READ: text, READING: json.dumps(reading._asdict())}
    try:
        history, separations = stored_states(inputs[STATES_READ])
        warnings = json.loads(table_text(READING, inputs))["warnings"]
        separations = separations.reshape(-1, len(bodies), STATE)
    except (ValueError, LookupError):
        raise InputError(f"{STATES_READ}: this stored table is damaged") from None
    return {
        "bodies": bodies,
        "sigmas": sigmas,
        "site": site,
        "packed_history": history.tobytes(),
        "packed_separations": separations.tobytes(),
        "remarks": "\n".join(warnings),
    }


def _body(body: BodyConfig, key: str, inputs: dict[str, str]) -> SpentBody:
    drag = build_drag(body.spent_drag, f"{key}.spent_drag", inputs)
    return SpentBody(body.name, body.mass_kg, body.count, 0, 0.0, drag, build_break_up(body, key))


def _sigmas(body: BodyConfig, key: str) -> Floats:
    sigmas: list[float] = []
    for name, most in ("position_sigma_m", 100e3), ("velocity_sigma_m_s", 1e3):
        given = getattr(body, name)
        values = given if isinstance(given, list) else [given] * 3
        if len(values) != 3 or max(values) > most:
            raise BadKey(f"{key}.{name}", f"must be one σ or [along, across, up], up to {most:g}")
        sigmas += values
    return tuple(sigmas)


def _site(config: TrajectoryConfig) -> tuple[float, float] | None:
    north, east = config.site_latitude_deg, config.site_longitude_deg
    if north is None and east is None:
        return None
    if north is None or east is None:
        raise BadKey("trajectory.site_latitude_deg", "and site_longitude_deg go together")
    return math.radians(north), math.radians(east)


def _tracks(config: TrajectoryConfig, earth: Earth) -> Iterator[Track]:
    try:
        columns = columns_for(config.columns)
    except ValueError as error:
        raise BadKey("trajectory.columns", f"cannot be used: {error}") from None
    try:
        epoch = parse_date(config.epoch) if config.epoch else None
    except ValueError as error:
        raise BadKey("trajectory.epoch", str(error)) from None
    for path in _paths([config.files] if isinstance(config.files, str) else config.files):
        if _is_oem(path):
            from splashdown.store.trajectories.ephemeris import track_in_oem  # slow to import

            track = track_in_oem(path, epoch, earth)
            if config.frame not in (None, None if track.was_inertial else "earth_fixed"):
                raise BadKey(
                    "trajectory.frame", f"must be null for {path}, which is {track.source}"
                )
            yield track
        elif config.frame is None:
            frames = "earth_fixed, launch_inertial or geodetic"
            raise BadKey("trajectory.frame", f"is missing: say whether {path} is {frames}")
        else:
            if epoch:
                warn_once("trajectory.epoch has no effect on a table, whose time is from lift-off")
            yield from tracks_in_table(path, config.frame, columns, earth)


def _is_oem(path: Path) -> bool:
    is_named = path.suffix.lower() in (".oem", ".kvn", ".xml")
    return is_named or "CCSDS_OEM" in next(read_lines(path), "")


def _paths(patterns: list[str]) -> list[Path]:
    paths: list[Path] = []
    for pattern in map(Path, patterns):
        # A folder that exists is meant as it is written, even with [brackets] in its name.
        root = next(each for each in (pattern, *pattern.parents) if each.exists())
        found = [root] if root == pattern else root.glob(str(pattern.relative_to(root)))
        if not (files := sorted(filter(Path.is_file, found), key=natural_order)):
            hint = f"; for those in that folder, write {pattern / '*.csv'}" * pattern.is_dir()
            raise BadKey("trajectory.files", f"finds no file at {pattern}{hint}")
        paths += files
    if not paths:
        raise BadKey("trajectory.files", "is empty")
    return list(dict.fromkeys(paths))
