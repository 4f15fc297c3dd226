"""Hazard areas as drafts of a maritime and an aviation notice, in a text that reads back as zones.

A body's name stands only in its heading, and a job's only in a comment, so neither can pass for
a corner.
"""

import math
import textwrap
from collections.abc import Iterator, Sequence
from pathlib import Path

from splashdown.errors import InputError
from splashdown.report.measures.bodies import Drops
from splashdown.safety.hazard import HazardArea, percent
from splashdown.text.messages import printable

NOTICES_FILE = "notices.txt"

PREFACE = """\
# DRAFTS, NOT FOR BROADCAST. They cover a normal flight only, and lack the launch window and the
# authority's own margins. T is lift-off. The corners are joined by geodesics of WGS 84.
"""

MARITIME, AVIATION = "-{decimal:05.2f}", "{minutes:02d}{seconds:02d}"
"""What follows an angle's whole degrees in each kind of notice."""
WIDTH = 69
"""Characters in a line of the aeronautical fixed network."""


def check_replaceable(path: Path) -> None:
    """Refuses to overwrite a file that is not our draft, such as the range's own notices."""
    if path.is_file() and not path.read_bytes().startswith(PREFACE.partition(".")[0].encode()):
        raise InputError(f"{path} is not a draft of ours, and would be lost; rename or move it")


def notices(jobs: Sequence[Drops]) -> Iterator[str]:
    yield PREFACE
    for job in jobs:
        holds = f"Each area holds its body with a probability of {percent(job.containment)}"
        yield f"\n# {printable(job.label)}.\n# {holds}.\n"
        for area in job.areas:
            yield f"\nallowed: {printable(area.body)}\n{_maritime(area)}\n\n{_aviation(area)}\n"


def written_corners(area: HazardArea, form: str = MARITIME) -> list[str]:
    """Each corner as a notice gives it, to the nearest second of arc."""

    def angle(degrees: float, digits: int, sides: str) -> str:
        whole, seconds = divmod(round(abs(degrees) * 3600), 3600)
        rest = form.format(minutes=seconds // 60, seconds=seconds % 60, decimal=seconds / 60)
        return f"{whole:0{digits}d}{rest}{sides[int(degrees < 0)]}"

    return [f"{angle(north, 2, 'NS')} {angle(east, 3, 'EW')}" for east, north in area.corners]


def _maritime(area: HazardArea) -> str:
    return (
        "DRAFT NAVIGATIONAL WARNING. HAZARDOUS OPERATIONS, ROCKET DEBRIS\n"
        f"{_time(area.first_time)} TO {_time(area.last_time)} IN AREA BOUND BY\n"
        f"{_lines(written_corners(area), ', ')}."
    )


def _aviation(area: HazardArea) -> str:
    """The debris is in the air before any of it lands, so the NOTAM starts at lift-off."""
    return (
        f"DRAFT NOTAM\nB) {_time(0)} C) {_time(area.last_time)}\nE) FALLING ROCKET DEBRIS WI AREA\n"
        f"{_lines(written_corners(area, AVIATION), ' - ')}\nF) SFC G) UNL"
    )


def _lines(corners: list[str], separator: str) -> str:
    """The corners, wrapped into lines without splitting any."""
    text = separator.join(corner.replace(" ", "_") for corner in corners)
    return textwrap.fill(text, WIDTH, break_on_hyphens=False).replace("_", " ")


def _time(seconds: float) -> str:
    if math.isnan(seconds):
        return "T+UNKNOWN"
    minutes, rest = divmod(int(seconds), 60)
    return f"T+{minutes // 60:02d}:{minutes % 60:02d}:{rest:02d}"
