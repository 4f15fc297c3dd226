"""Random areas, written in every form of position and wrapped anywhere, read back."""

import random

import numpy as np
import pytest
import shapely
from pyproj import Geod

from splashdown.geography.zone_files.read import parse_zones

GEOD = Geod(ellps="WGS84")

FORMS = {
    "{d}-{m:02}{h}": 60,
    "{d}-{m:02}.{hundredths:02}{h}": 6000,
    "{d}-{m:02},{tenths}{h}": 600,
    "{d}-{m:02}-{s:02}{h}": 3600,
    "{d}{m:02}{h}": 60,
    "{d}{m:02}.{tenths}{h}": 600,
    "{d}{m:02}{s:02}{h}": 3600,
    "{d}{m:02}{s:02}.00{h}": 3600,
    "{d} {m:02}{h}": 60,
    "{d} {m:02} {s:02}{h}": 3600,
    "{d} {m:02} {s:02} {h}": 3600,
    "{d} {m:02}.{hundredths:02} {h}": 6000,
    "{d}°{m:02}'{h}": 60,
    "{d}° {m:02}′ {s:02}″ {h}": 3600,
    "{h}{d}{m:02}": 60,
    "{h}{d}{m:02}.{tenths}": 600,
    "{h}{d}{m:02}{s:02}": 3600,
    "{h}{d} {m:02}": 60,
    "{h} {d} {m:02} {s:02}": 3600,
    "{h}{d}-{m:02}.{hundredths:02}": 6000,
    "{h}{d}°{m:02}'{s:02}\"": 3600,
}
"""Each with its steps to a degree."""

FRAMES = [
    "NAVAREA IV 12/27. FALLING STAGE 0300Z TO 0400Z 12 JAN IN AREA BOUND BY {}. 2. CANCEL THIS.",
    "A0012/27 NOTAMN Q) XXXX/QRDCA/IV/BO/W/000/999/1045N05000W025 E) DEBRIS WI {} F) SFC G) UNL",
    "E) DANGER AREA BOUNDED BY:{} BACK TO START. VERTICAL LIMITS: SFC-UNL",
]


def angle(form, steps, digits, sides):
    whole, rest = divmod(abs(steps) * (360_000 // FORMS[form]), 360_000)
    minutes, rest = divmod(rest, 6000)
    parts = {"s": rest // 100, "tenths": rest // 600, "hundredths": rest // 60}
    return form.format(d=f"{whole:0{digits}}", m=minutes, h=sides[steps < 0], **parts)


def random_area(form, draw):
    """Its corners as (longitude, latitude), and its text."""
    count, centre = draw.randint(3, 7), (draw.uniform(-180, 180), draw.uniform(-85, 85))
    inside, between = draw.choice(["", " "]), draw.choice([", ", " - ", "-", " TO ", " ", "; "])
    corners, written = [], []
    for corner in range(count):
        azimuth = 360 * (corner + draw.uniform(0, 0.4)) / count
        place = GEOD.fwd(*centre, azimuth, draw.uniform(60e3, 150e3))[:2]
        east, north = (round(degrees * FORMS[form]) for degrees in place)
        corners.append((east / FORMS[form], north / FORMS[form]))
        written.append(angle(form, north, 2, "NS") + inside + angle(form, east, 3, "EW"))
    if draw.random() < 0.2:
        written = [f"{label}. {one}" for label, one in zip("ABCDEFG", written, strict=False)]
        between = " "
    elif draw.random() < 0.3:
        written.append(written[0])
    return corners, between.join(written)


def wrapped(text, draw):
    """A space at the end of a line may be lost."""
    width, end = draw.randint(5, 70), draw.choice(["\n", " \n", "\n   "])
    return end.join(text[at : at + width].strip() for at in range(0, len(text), width))


@pytest.mark.parametrize("form", FORMS)
def test_areas_read_back_in_order(form):
    draw = random.Random(form)
    for _ in range(6):
        areas = [random_area(form, draw) for _ in range(2)]
        text = "\n".join(wrapped(draw.choice(FRAMES).format(area), draw) for _, area in areas)
        for zone, (corners, _) in zip(parse_zones("zones.txt", text), areas, strict=True):
            outline = shapely.multipoints(shapely.get_coordinates(zone.area))
            assert shapely.distance(outline, shapely.points(corners)).max() < 1e-8, text
            ours = sum(
                abs(GEOD.geometry_area_perimeter(part.segmentize(0.05))[0])
                for part in shapely.get_parts(zone.area)
            )
            area, perimeter = GEOD.polygon_area_perimeter(*np.transpose(corners))
            assert ours == pytest.approx(abs(area), abs=100 * perimeter), text
