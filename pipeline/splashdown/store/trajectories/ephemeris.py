"""One flight as a CCSDS Orbit Ephemeris Message (OEM), which has dates, and km and km/s.

An OEM has no events. Ours are comments, as in `COMMENT EVENT 2027-01-15T12:01:42 8400 kg stage1`.
"""

import io
import re
import warnings
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any

import erfa
import numpy as np
from oem.parsers import parse_kvn_oem, parse_xml_oem
from oem.tools import parse_datetime

from splashdown.model.arrays import Array
from splashdown.model.ascent import Earth
from splashdown.store.tables.faults import BadTable, naming
from splashdown.store.trajectories.checks import rests_on_ground
from splashdown.store.trajectories.track import (
    LIFT_OFF,
    Event,
    Track,
    in_turning_frame,
    to_fixed,
    to_inertial,
)
from splashdown.text.messages import printable
from splashdown.text.reading import read_text

MAX_BYTES = 200_000_000
SAME_TIME = 1e-5
"""Seconds. The dates are read to a microsecond."""
CLIMBING = 0.5
"""A vehicle that gains more than these m/s² has left the pad."""
TRUE_SPIN = 7.292115e-5
"""In rad/s. A celestial frame is turned by the real Earth's, whichever Earth the job flies."""

_EARTH_FIXED = re.compile(r"ITRF[-_ ]?\d*|ECEF|EFG|TDR|GRC")
_CELESTIAL = ("EME2000", "J2000", "GCRF", "ICRF", "TOD", "TEME")
_AHEAD_OF_TAI = {"TAI": 0.0, "GPS": -19.0, "TT": 32.184, "TDB": 32.184}
_EVENT = re.compile(
    r"COMMENT[ >]+EVENT +(\S+) +(?:(\d+\.?\d*) kg +)?([^\n]*?)\s*(?:</COMMENT>|$)", re.M
)
_J2000 = datetime(2000, 1, 1, 12)
"""Dates are counted in seconds from this one, in UTC and without its leap seconds."""


def track_in_oem(path: Path, epoch: datetime | None, earth: Earth) -> Track:
    """With no `epoch` of lift-off, the message must show it: by an event, or by leaving the pad."""
    text = read_text(path, MAX_BYTES).lstrip()
    with naming(str(path)), warnings.catch_warnings(action="ignore", category=erfa.ErfaWarning):
        try:
            is_xml = text.startswith("<")
            plain = text if is_xml else re.sub(r"[ \t]*=[ \t]*", " = ", text)
            segments = (parse_xml_oem if is_xml else parse_kvn_oem)(io.StringIO(plain))[1]
            dates, states = map(np.concatenate, zip(*map(_segment, segments), strict=True))
            meta = segments[0]["header"]
            marks = [(_utc([date], meta)[0], name, kg) for date, kg, name in _EVENT.findall(text)]
        except KeyError as error:
            raise BadTable(f"not a whole OEM: it lacks {error}") from None
        except (ValueError, SyntaxError, LookupError, AttributeError) as error:
            raise BadTable(f"not an OEM that can be read: {error}") from None
        if not (len(dates) and np.isfinite(states).all()) or (np.diff(dates) < 0).any():
            raise BadTable(
                "it needs usable states that are finite, and in the order of their dates"
            )
        events = [_event(dates, *mark) for mark in marks]
        lift_off = _lift_off(epoch, dates, states, events, earth)
    times, frame = (dates - lift_off).round(6), meta["REF_FRAME"].upper()
    date = (_J2000 + timedelta(seconds=lift_off)).isoformat(timespec="milliseconds")
    source = f"an OEM in {frame} and {meta['TIME_SYSTEM']}, with lift-off at {date} UTC"
    return Track(
        times, to_inertial(earth, times, states), events, str(path), source, frame in _CELESTIAL
    )


def _segment(segment: dict[str, Any]) -> tuple[Array, Array]:
    """Its usable dates, and their Earth-fixed states."""
    meta, frame = segment["header"], segment["header"]["REF_FRAME"].upper()
    if meta["CENTER_NAME"].upper() != "EARTH":
        raise BadTable(f"its CENTER_NAME is {meta['CENTER_NAME']}, and must be EARTH")
    dates = _utc([row[0] for row in segment["data"]], meta)
    states = 1e3 * np.array([row[1:7] for row in segment["data"]])
    first, last = _utc(
        [meta.get(f"USEABLE_{x}_TIME", meta[f"{x}_TIME"]) for x in ("START", "STOP")], meta
    )
    if dates[-1] < last - 1e-3:
        raise BadTable("it ends before its STOP_TIME, and may have been cut off")
    usable = (first - 1e-3 <= dates) & (dates <= last + 1e-3)
    if _EARTH_FIXED.fullmatch(frame):
        return dates[usable], states[usable]
    if frame not in _CELESTIAL or ("REF_FRAME_EPOCH" in meta and frame in ("TOD", "TEME")):
        known = ", ".join(_CELESTIAL)
        raise BadTable(f"its REF_FRAME {frame} is not read; use an ITRF or {known}, of date")
    return dates[usable], _from_celestial(frame, dates[usable], states[usable])


def _utc(texts: list[str], meta: dict[str, str]) -> Array:
    dates, system = list(map(parse_datetime, texts)), meta["TIME_SYSTEM"].upper()
    seconds = np.array([(date - _J2000).total_seconds() for date in dates])
    if system in ("UTC", "UT1"):
        return seconds
    if system not in _AHEAD_OF_TAI:
        raise BadTable(f"its TIME_SYSTEM {system} is not UTC, UT1, {', '.join(_AHEAD_OF_TAI)}")
    return seconds - _AHEAD_OF_TAI[system] - erfa.dat(*dates[0].timetuple()[:3], 0.0)


def _from_celestial(frame: str, dates: Array, states: Array) -> Array:
    """UTC stands in for UT1, and the pole does not wander. Precession is that of the first date."""
    start, days = (erfa.DJ00, dates[0] / erfa.DAYSEC), dates / erfa.DAYSEC
    if frame == "TEME":
        angles = erfa.gmst82(erfa.DJ00, days)
    elif frame == "TOD":
        angles = erfa.gmst82(erfa.DJ00, days) + erfa.eqeq94(*start)
    else:
        states = (states.reshape(-1, 3) @ erfa.c2i06a(*start).T).reshape(-1, 6)
        angles = erfa.era00(erfa.DJ00, days)
    return in_turning_frame(TRUE_SPIN, angles, states)


def _event(dates: Array, date: float, name: str, mass: str) -> Event:
    if abs(dates[row := int(np.abs(dates - date).argmin())] - date) > SAME_TIME:
        raise BadTable(f"it has no state at the date of the EVENT {name}")
    return Event(row, name, float(mass or "nan"))


def _lift_off(
    epoch: datetime | None, dates: Array, fixed: Array, events: list[Event], earth: Earth
) -> float:
    marked = [float(dates[event.row]) for event in events if event.name == LIFT_OFF]
    if epoch is not None:
        stated = (epoch - _J2000).total_seconds()
        if marked and abs(marked[0] - stated) >= 1:
            raise BadTable(f"its lift-off is {marked[0] - stated:+.0f} s from trajectory.epoch")
        return marked[0] if marked else stated
    gain = np.ptp(np.linalg.norm(fixed[:2, 3:], axis=1))
    if marked or (rests_on_ground(earth, fixed[0]) and gain > CLIMBING * np.ptp(dates[:2])):
        return [*marked, float(dates[0])][0]
    raise BadTable("it does not start by leaving the pad; give the lift-off as trajectory.epoch")


def oem_lines(track: Track, epoch: datetime, earth: Earth) -> Iterator[str]:
    """Earth-fixed, so that the `epoch` of lift-off moves nothing but the dates."""

    def date(time: float) -> str:
        return (epoch + timedelta(seconds=time)).isoformat(timespec="microseconds")

    dates, name = list(map(date, track.times.tolist())), printable(track.name)
    yield "CCSDS_OEM_VERS = 2.0\n"
    yield f"CREATION_DATE = {datetime.now(UTC):%Y-%m-%dT%H:%M:%S}\nORIGINATOR = SPLASHDOWN\n\n"
    yield f"META_START\nOBJECT_NAME = {name}\nOBJECT_ID = UNKNOWN\nCENTER_NAME = EARTH\n"
    yield "REF_FRAME = ITRF2000\nTIME_SYSTEM = UTC\n"
    yield f"START_TIME = {dates[0]}\nSTOP_TIME = {dates[-1]}\nMETA_STOP\n\n"
    for row, event, mass in track.events:
        spent = f"{mass:.4f} kg " if mass > 0 else ""
        yield f"COMMENT EVENT {dates[row]} {spent}{printable(event)}\n"
    states = to_fixed(earth, track.times, track.states) / 1e3
    for each, state in dict(zip(dates, states, strict=True)).items():  # no date may repeat
        yield f"{each} {' '.join(f'{value:.9f}' for value in state)}\n"
