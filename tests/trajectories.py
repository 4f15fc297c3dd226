"""Another tool's flights, and their files in each form. Nothing here uses splashdown's frames."""

from datetime import datetime, timedelta
from functools import cache

import numpy as np
import yaml
from examples.another_tool import fly
from pyproj import Transformer

from tests.real_earth import SPIN

TIMES = np.arange(201.0)
CARTESIAN = ["time (s)", "x (m)", "y (m)", "z (m)", "vx (m/s)", "vy (m/s)", "vz (m/s)"]
GEODETIC = ["time (s)", "latitude (deg)", "longitude (deg)", "altitude (m)"]
GEODETIC += ["v north (m/s)", "v east (m/s)", "v down (m/s)"]
STAGE = {"name": "stage1", "mass_kg": 3000, "spent_drag": {"area_m2": 18, "coefficient": 1}}
EPOCH = datetime(2024, 6, 30, 23, 59)


@cache
def flights(count=1):
    """For each, rows of the time and the state in the launch-inertial frame."""
    return np.array([np.column_stack([TIMES, states]) for states in fly(count)])


def earth_fixed(rows):
    turn = np.exp(-1j * SPIN * rows[:, 0])
    place = (rows[:, 1] + 1j * rows[:, 2]) * turn
    speed = (rows[:, 4] + 1j * rows[:, 5]) * turn - 1j * SPIN * place
    columns = place.real, place.imag, rows[:, 3], speed.real, speed.imag, rows[:, 6]
    return np.column_stack([rows[:, 0], *columns])


def geodetic(rows):
    fixed = earth_fixed(rows)
    north, east, height = Transformer.from_crs(4978, 4979).transform(*fixed[:, 1:4].T.tolist())
    (vx, vy, vz), phi, lam = fixed[:, 4:].T, np.radians(north), np.radians(east)
    outward = np.cos(lam) * vx + np.sin(lam) * vy
    local = (
        np.cos(phi) * vz - np.sin(phi) * outward,
        np.cos(lam) * vy - np.sin(lam) * vx,
        -np.sin(phi) * vz - np.cos(phi) * outward,
    )
    return np.column_stack([rows[:, 0], north, east, height, *local])


FRAMES = {
    "launch_inertial": (np.copy, CARTESIAN),
    "earth_fixed": (earth_fixed, CARTESIAN),
    "geodetic": (geodetic, GEODETIC),
}


def table_text(rows, headings=CARTESIAN, **labels):
    """`labels` are further columns of text."""
    cells = ([f"{value:.9f}" for value in row] for row in rows)
    lines = zip(cells, *labels.values(), strict=True)
    return "\n".join(
        map(",".join, [[*headings, *labels], *([*own, *more] for own, *more in lines)])
    )


def oem_text(rows, frame="ITRF2014", system="UTC", ahead=0.0):
    """`rows` are in that frame already, and the dates are so many seconds `ahead` of UTC."""
    dates = [(EPOCH + timedelta(seconds=time + ahead)).isoformat() for time in rows[:, 0]]
    lines = [
        *("CCSDS_OEM_VERS = 2.0", "CREATION_DATE = 2024-01-01T00:00:00", "ORIGINATOR = TEST"),
        *("META_START", "OBJECT_NAME = ROCKET", "OBJECT_ID = NONE", "CENTER_NAME = EARTH"),
        *(f"REF_FRAME = {frame}", f"TIME_SYSTEM = {system}"),
        *(f"START_TIME = {dates[0]}", f"STOP_TIME = {dates[-1]}", "META_STOP"),
    ]
    states = (" ".join(f"{value / 1e3:.9f}" for value in row[1:]) for row in rows)
    return "\n".join([*lines, *map(" ".join, zip(dates, states, strict=True)), ""])


def described(folder, text, file="flight.csv", body=None, **keys):
    """Write a file and the YAML that names it. Returns the override."""
    (folder / file).write_bytes(text if isinstance(text, bytes) else text.encode())
    body = STAGE | ({"separation_s": 123} if body is None else body)
    (folder / "mine.yaml").write_text(yaml.safe_dump({"files": file, "bodies": [body]} | keys))
    return f"trajectory={folder / 'mine.yaml'}"
