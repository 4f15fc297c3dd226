"""Hazard areas as drafts of a maritime and an aviation notice, in a text that reads back as zones.

A body's name stands only in its heading, and a job's only in a comment, so neither can pass for
a corner.
"""

import math
import textwrap
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import shapely

from splashdown.errors import InputError
from splashdown.geography.surface import WGS_84
from splashdown.report.measures.bodies import AIRCRAFT, NAUTICAL_MILE, SHIPS, Drops
from splashdown.report.reading.settings import Settings
from splashdown.safety.hazard import HazardArea, percent
from splashdown.store.tables.dates import parse_window
from splashdown.text.messages import printable

NOTICES_FILE = "notices.txt"

PREFACE = """\
# DRAFTS, NOT FOR BROADCAST. They cover a normal flight only. The authority fills in each blank in
# [BRACKETS]. The corners are joined by geodesics of WGS 84.
"""
NO_WINDOW = "# T is lift-off. For dates, give splashdown report --window START/END."

MARITIME, AVIATION = "-{decimal:05.2f}", "{minutes:02d}{seconds:02d}"
"""What follows an angle's whole degrees in each kind of notice."""
WIDTH = 69
"""Characters in a line of the aeronautical fixed network."""
CANCELLED_AFTER = 3600.0
"""Seconds from a maritime warning's end, as is usual."""
MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")

Window = tuple[datetime, datetime]


def check_replaceable(path: Path) -> None:
    """Refuses to overwrite a file that is not our draft, such as the range's own notices."""
    if path.is_file() and not path.read_bytes().startswith(PREFACE.partition(".")[0].encode()):
        raise InputError(f"{path} is not a draft of ours, and would be lost; rename or move it")


def notices(jobs: Sequence[Drops]) -> Iterator[str]:
    yield PREFACE
    for job in jobs:
        window = parse_window(job.report["window"]) if job.report["window"] else None
        yield "\n" + "".join(f"{line}\n" for line in _comments(job, window))
        for audience, draft in (SHIPS, _maritime), (AIRCRAFT, _aviation):
            for bodies, area in job.notices[audience]:
                headings = "".join(f"allowed: {printable(body)}\n" for body in bodies)
                yield f"\n{headings}{draft(area, window, job.report)}\n"


def _comments(job: Drops, window: Window | None) -> Iterator[str]:
    buffer, ceiling = job.report["buffer_nm"], job.result.settings["hazard.aircraft_altitude_km"]
    yield f"# {printable(job.label)}."
    yield f"# Each area holds each of its bodies with a probability of {percent(job.containment)}."
    yield f"# The buffer is {buffer:g} NM. A NOTAM's area holds the debris up to {ceiling:g} km."
    yield "# Lift-off is from {} to {} UTC.".format(*window) if window else NO_WINDOW
    for body in job.bodies:
        if not body.aircraft:
            yield f"# THERE IS NO {'NOTAM' if body.area else 'NOTICE'} FOR {printable(body.name)}."


def written_corners(area: HazardArea, form: str = MARITIME) -> list[str]:
    """Each corner as a notice gives it, to the nearest second of arc."""

    def angle(degrees: float, digits: int, sides: str) -> str:
        whole, seconds = divmod(round(abs(degrees) * 3600), 3600)
        rest = form.format(minutes=seconds // 60, seconds=seconds % 60, decimal=seconds / 60)
        return f"{whole:0{digits}d}{rest}{sides[int(degrees < 0)]}"

    return [f"{angle(north, 2, 'NS')} {angle(east, 3, 'EW')}" for east, north in area.corners]


def _maritime(area: HazardArea, window: Window | None, keys: Settings) -> str:
    series = (keys["navarea"] or "[AREA]").upper()
    series = series if series.startswith(("NAVAREA", "HYDRO")) else f"NAVAREA {series}"
    (start, end), cancel = (_times(area, window, _broadcast, x) for x in (0.0, CANCELLED_AFTER))
    return (
        f"DRAFT NAVIGATIONAL WARNING {series} [NUMBER]/[YEAR].\n"
        f"1. HAZARDOUS OPERATIONS, ROCKET DEBRIS\n{start} TO {end} IN AREA BOUND BY\n"
        f"{_lines(written_corners(area), ', ')}.\n2. CANCEL THIS MSG {cancel[1]}."
    )


def _aviation(area: HazardArea, window: Window | None, keys: Settings) -> str:
    """It has no upper limit, since the debris comes down through all that is above the ceiling."""
    fir, corners = (keys["fir"] or "[FIR]").upper(), written_corners(area, AVIATION)
    start, end = _times(area, window, "{:%y%m%d%H%M}".format)
    return (
        f"DRAFT [SERIES][NUMBER]/[YEAR] NOTAMN\nQ) {fir}/QRDCA/IV/BO/W/000/999/{_circle(area)}\n"
        f"A) {fir} B) {start} C) {end}\nE) TEMPORARY DANGER AREA. FALLING ROCKET DEBRIS WI AREA\n"
        f"{_lines([*corners, corners[0]], ' - ')}\nF) SFC G) UNL"
    )


def _circle(area: HazardArea) -> str:
    """The Q line's centre, to a minute, and its radius in nautical miles, of which 999 is any."""
    middle = shapely.get_coordinates(shapely.minimum_bounding_circle(area.outline).centroid)
    centre = np.round(60 * area.chart.locate(middle)) / 60
    radius = WGS_84.distances(np.broadcast_to(centre, area.corners.shape), area.corners).max()
    place = written_corners(replace(area, corners=centre), "{minutes:02d}")[0].replace(" ", "")
    return f"{place}{min(math.ceil(radius / NAUTICAL_MILE), 999):03d}"


def _times(
    area: HazardArea, window: Window | None, written: Callable[[datetime], str], later: float = 0.0
) -> tuple[str, str]:
    """From the first danger of the earliest launch to the last of the latest, in whole minutes."""
    first, last = area.first_time, area.last_time + later
    if window is None or math.isnan(first + last):
        return _time(first), _time(last)
    start, end = window[0] + timedelta(seconds=first), window[1] + timedelta(seconds=last + 59)
    return written(start), written(end)


def _broadcast(date: datetime) -> str:
    return f"{date:%d%H%M}Z {MONTHS[date.month - 1]} {date:%y}"


def _lines(corners: list[str], separator: str) -> str:
    """The corners, wrapped into lines without splitting any."""
    text = separator.join(corner.replace(" ", "_") for corner in corners)
    return textwrap.fill(text, WIDTH, break_on_hyphens=False).replace("_", " ")


def _time(seconds: float) -> str:
    if math.isnan(seconds):
        return "T+UNKNOWN"
    minutes, rest = divmod(int(seconds), 60)
    return f"T+{minutes // 60:02d}:{minutes % 60:02d}:{rest:02d}"
