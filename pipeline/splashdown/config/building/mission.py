"""The mission's keys as a `Mission`. Whether it can be flown is for the optimiser to say."""

import math
from dataclasses import fields

from splashdown.config.building.units import in_si
from splashdown.config.keys.schema import MissionConfig
from splashdown.config.keys.validate import BadKey
from splashdown.model.ascent import ZONE_MARGIN, Earth, Orbit
from splashdown.model.dispersions import Mission
from splashdown.model.injection import size_and_shape, tolerances

_TROPICAL_YEAR = 365.2421897 * 86400


def build_mission(mission: MissionConfig, earth: Earth) -> Mission:
    downrange = mission.splashdown_downrange_km
    if downrange is not None and mission.splashdown_latitude_deg is not None:
        raise BadKey(
            "mission.splashdown_downrange_km",
            "and mission.splashdown_latitude_deg are both set; make one of them null",
        )
    if downrange is not None and 1e3 * downrange >= earth.half_equator:
        raise BadKey(
            "mission.splashdown_downrange_km",
            f"must be below half the Earth's circumference, {earth.half_equator / 1e3:.0f}",
        )
    return in_si(
        Mission,
        mission,
        site_longitude=math.radians(math.remainder(mission.site_longitude_deg, 360)),
        northward=mission.direction == "northward",
        orbit=_orbit(mission, earth),
        limits=tuple(
            (key.metadata["limit"], bound * key.metadata["to_si"])
            for key in fields(mission)
            if "limit" in key.metadata and (bound := getattr(mission, key.name)) is not None
        ),
        launch_azimuth=_azimuths(mission.launch_azimuth_deg),
        zones=(),
        zone_margins=(),
        trace_margin=ZONE_MARGIN,
        injection_tolerances=tolerances(vars(mission)),
    )


def _azimuths(edges: list[float] | None) -> tuple[float, float] | None:
    if edges is None:
        return None
    if len(edges) != 2 or not -360 < edges[1] - edges[0] <= 360:
        raise BadKey(
            "mission.launch_azimuth_deg",
            f"must be two azimuths within one turn, such as [35, 120] or [350, 94], not {edges}",
        )
    return math.radians(edges[0]), math.radians(edges[1])


def _orbit(mission: MissionConfig, earth: Earth) -> Orbit:
    _check_size_keys(mission)
    axis, eccentricity = size_and_shape(vars(mission), earth.orbit_radius(0.0))
    depth = -earth.orbit_altitude(axis * (1 - eccentricity)) / 1e3
    if mission.semi_major_axis_km and depth >= 0:
        raise BadKey("mission.semi_major_axis_km", f"puts the perigee {depth:.0f} km underground")
    if isinstance(mission.inclination_deg, str):
        inclination = _sun_synchronous(axis, eccentricity, earth)
    else:
        inclination = math.radians(mission.inclination_deg)
    if eccentricity == 0 and mission.argument_of_perigee_deg is not None:
        raise BadKey("mission.argument_of_perigee_deg", "must be null for a circular orbit")
    node, perigee = (
        None if angle is None else math.radians(angle)
        for angle in (mission.node_deg, mission.argument_of_perigee_deg)
    )
    return Orbit(axis, eccentricity, inclination, node, perigee)


def _check_size_keys(mission: MissionConfig) -> None:
    """The orbit is given by its altitudes, or by its semi-major axis and eccentricity."""
    if mission.semi_major_axis_km is not None:
        for name in ("altitude_km", "apogee_altitude_km"):
            if getattr(mission, name) is not None:
                raise BadKey(
                    f"mission.{name}", "and mission.semi_major_axis_km are both set; make one null"
                )
    elif mission.altitude_km is None:
        raise BadKey("mission.altitude_km", "is missing: set it, or mission.semi_major_axis_km")
    elif mission.eccentricity is not None:
        raise BadKey(
            "mission.eccentricity",
            "goes with semi_major_axis_km; beside altitude_km, set apogee_altitude_km",
        )
    elif (mission.apogee_altitude_km or math.inf) < mission.altitude_km:
        raise BadKey(
            "mission.apogee_altitude_km", f"must be at least altitude_km, {mission.altitude_km:g}"
        )


def _sun_synchronous(axis: float, eccentricity: float, earth: Earth) -> float:
    """The inclination at which J2 turns the node once a year."""
    mean_motion = math.sqrt(earth.mu / axis**3)
    semi_latus_rectum = axis * (1 - eccentricity**2)
    fastest = 1.5 * earth.j2 * mean_motion * (earth.orbit_radius(0.0) / semi_latus_rectum) ** 2
    needed = math.tau / _TROPICAL_YEAR
    if fastest < needed:
        raise BadKey(
            "mission.inclination_deg",
            "cannot be sun_synchronous: earth.j2 turns this orbit's node less than once a year",
        )
    return math.acos(-needed / fastest)
