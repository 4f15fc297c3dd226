"""The real Earth for tests: overrides that choose it, and a fall that shares no code with ours."""

from pathlib import Path

import numpy as np
from pyproj import Geod, Transformer
from scipy.integrate import solve_ivp

DATE = "2027-01-15T12:00"
SOUNDING = Path(__file__).parents[1] / "examples" / "wind.csv"
MSIS = ("atmosphere=msis", f"atmosphere.date={DATE}")
REAL_DAY = ("earth=ellipsoid", *MSIS, f"wind={SOUNDING}")

MU, RADIUS, J2, SPIN = 3.986004418e14, 6378137.0, 1.08262668e-3, 7.292115e-5
_GEODETIC = Transformer.from_crs(4978, 4979)


def geodetic(time, position):
    """Latitude and longitude in degrees, and height."""
    latitude, longitude, height = _GEODETIC.transform(*position)
    return latitude, longitude - np.degrees(SPIN * time), height


def msis(date, latitude, longitude, height, f107=150, ap=4, version="2.1"):
    import pymsis  # an extra, which most tests do without

    place = np.broadcast_arrays(np.datetime64(date), longitude, latitude, height / 1e3, f107, f107)
    place = [np.ravel(values) for values in place]
    return pymsis.calculate(*place, np.full((len(place[0]), 7), ap), version=version)


def msis_density(date):
    """As the model has it at each instant, and not at lift-off alone."""

    def density(time, *place):
        return float(msis(np.datetime64(date) + np.timedelta64(round(time), "s"), *place)[0, 0])

    return density


def table_density(air):
    return lambda *at: np.exp(np.interp(at[-1], air.altitude, np.log(air.density)))


def splashdown(scenario, nominal, density, wind=None, burnout=None):
    """The stage's track in (latitude, longitude), from its burnout state or else the nominal's."""
    at = np.searchsorted(nominal.time, nominal.burnout_time - 1e-6)
    time, state = burnout or (nominal.time[at], np.r_[nominal.position[at], nominal.velocity[at]])
    vehicle = scenario.vehicle
    mass = vehicle.stages[vehicle.guided_stage].dry_mass
    drag = vehicle.spent_drag.area * vehicle.spent_drag.coefficient[0] / mass
    fall = fall_from(time, state, drag, density, wind)
    return np.array([geodetic(t, y[:3])[:2] for t, y in zip(fall.t, fall.y.T, strict=True)])


def over_sphere(time, position):
    x, y, z = position
    angles = np.degrees([np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x) - SPIN * time])
    return *angles, np.linalg.norm(position) - RADIUS


def fall_from(time, state, drag, density, wind=None, sphere=False, floor=0.0, **options):
    """SciPy's solution, down through a height. `drag` is one over the ballistic coefficient."""
    locate, j2 = (over_sphere, 0.0) if sphere else (geodetic, J2)

    def rates(time, state):
        r, v, distance = state[:3], state[3:], np.linalg.norm(state[:3])
        latitude, longitude, height = locate(time, r)
        relative = v - np.cross([0, 0, SPIN], r)
        if wind:
            phi, lam = np.radians(latitude), np.arctan2(r[1], r[0])
            east = [-np.sin(lam), np.cos(lam), 0]
            north = [-np.sin(phi) * np.cos(lam), -np.sin(phi) * np.sin(lam), np.cos(phi)]
            heights = [*wind.altitude, wind.altitude[-1] + 5e3]
            for axis, speeds in ((east, wind.east), (north, wind.north)):
                relative -= np.interp(height, heights, [*speeds, 0]) * np.array(axis)
        zonal = 1.5 * j2 * (RADIUS / distance) ** 2 * ([1, 1, 3] - 5 * (r[2] / distance) ** 2)
        slowing = 0.5 * density(time, latitude, longitude, max(height, 0)) * drag
        return np.r_[
            v, -MU * r / distance**3 * (1 + zonal) - slowing * np.linalg.norm(relative) * relative
        ]

    def ground(time, state):
        return locate(time, state[:3])[2] - floor

    ground.terminal, ground.direction = True, -1
    fall = solve_ivp(
        rates, (time, time + 5e3), state, events=ground, rtol=1e-9, atol=1e-5, **options
    )
    assert fall.status == 1
    return fall


def distance(record, place):
    """From a nominal's or a flight's splash-down, in metres."""
    ours = np.degrees([record.splashdown_longitude, record.splashdown_latitude])
    return Geod(ellps="WGS84").inv(*ours, place[1], place[0])[2]
