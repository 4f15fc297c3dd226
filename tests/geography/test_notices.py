"""Zones from notices, in the forms in which they are broadcast."""

import numpy as np
import pytest
import shapely
from pyproj import Geod

from splashdown.errors import InputError
from splashdown.geography.zone_files.read import for_vehicle, parse_zones
from splashdown.geography.zones import holds

TRIANGLE = "10-30.00N 050-00.00W, 11-00.00N 050-15.00W, 11-00.00N 049-45.00W"
CORNERS = [(-50, 10.5), (-50.25, 11), (-49.75, 11)]
ARCTIC = "IN AREA BOUND BY 81-53N 168-30E, 83-50N 128-22W, 83-21N 129-46W, 81-31N 170-48E."


def read(text):
    return parse_zones("zones.txt", text)


def inside(zone, *places):
    return holds(zone.area, *np.array(places, float).T).astype(int).tolist()


@pytest.mark.parametrize(
    "text",
    [
        f"161200Z AUG 18\nNAVAREA IV 656/18(24).\n1. HAZARDOUS OPERATIONS 0155Z TO 0312Z DAILY\n"
        f"21 THRU 23 AUG IN AREA BOUND BY\n{TRIANGLE}.\n2. CANCEL THIS MSG 230412Z AUG 18.",
        TRIANGLE.replace(".00", "").replace(" ", "\n"),
        TRIANGLE.lower(),
        f"{TRIANGLE}, 10-30.00N 050-00.00W",
        "10-30-00N 050-00-00W; 11-00-00N 050-15-00W; 11-00-00N 049-45-00W",
        "10°30'N 050°00'W, 11°00'00\"N 050°15'00\"W, 11°00'N 49°45'W",
        "A1234/27 NOTAMN\nQ) SOOO/QRDCA/IV/BO/W/000/999/1045N05000W025\nA) SOOO B) 2701150155 "
        "C) 2701150312\nE) DANGER AREA 103000N 0500000W - 110000N 0501500W -\n110000N 0494500W\n"
        "F) SFC G) UNL",
        "WI AN AREA DEFINED AS 103000N0500000W TO 110000N0501500W TO 110000N0494500W TO POINT OF "
        "ORIGIN SFC-UNL",
        "BOUNDED BY: N103000W0500000-N110000W0501500-N110000W0494500 BACK TO START",
        "(1) 1030N 05000W (2) 1100N 05015W (3) 1100N 04945W",
        f"# 01-00N 001-00E is a comment\n{TRIANGLE}\nWI 1030N 05000W - 1100N 05015W - 1100N 04945W",
    ],
)
def test_a_text_with_no_heading_is_one_allowed_zone(text):
    (zone,) = read(text)
    assert (zone.allowed, zone.body) == (True, None)
    assert shapely.hausdorff_distance(zone.area, shapely.Polygon(CORNERS)) < 1e-9


def test_headings_letters_and_boxes():
    zones = read(
        f"From the range:\nAllowed: Stage 1\nHYDROLANT 12/27. IN AREAS BOUND BY: A. {TRIANGLE}.\n"
        "B. 01-00S 001-00E, 02-00S 001-00E, 02-00S 002-00E.\n"
        "keep-out:\nIN AREA BETWEEN 61-00.00N 60-00.00N AND 170-00.00W 170-00.00E."
    )
    found = for_vehicle(zones, ["stage1", "stage2"], "stage2")
    assert [(zone.name, zone.allowed, zone.body, zone.line) for zone in found] == [
        ("HYDROLANT 12/27, area 1", True, "stage1", 2),
        ("HYDROLANT 12/27, area 2", True, "stage1", 2),
        ("zone 3", False, None, 5),
    ]
    assert inside(found[1], (1.2, -1.8), (1.2, 1.8)) == [1, 0]
    assert inside(found[2], (180, 60.01), (180, 61.01), (-171, 60.5), (0, 60.5)) == [1, 0, 1, 0]


def test_edges_are_geodesics_across_180_degrees():
    (zone,), geod = read(ARCTIC), Geod(ellps="WGS84")
    edge = np.array(geod.npts(168.5, 81 + 53 / 60, -128 - 22 / 60, 83 + 50 / 60, 50))
    assert all(inside(zone, *(edge - (0, 0.002)))) and not any(
        inside(zone, *np.add(edge, (0, 0.002)))
    )


def test_an_area_may_hold_a_pole():
    (zone,) = read("86-00S 000-00E, 86-00S 120-00E, 86-00S 120-00W")
    assert inside(zone, (0, -90), (60, -88.1), (60, -87.9), (180, -89), (0, 90)) == [1, 1, 0, 1, 0]


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("", 1, "no corners"),
        (f"allowed: a\n{TRIANGLE}\nkeep_out:\nSEE ABOVE", 3, "no corners"),
        (f"{TRIANGLE}\nallowed: a\n{TRIANGLE}", 1, "before the first"),
        (f"allowed: a\n{TRIANGLE}.\nkeepout\nAREA {TRIANGLE}", 3, "no heading"),
        (f"allowed: a\n{TRIANGLE}.\nALOWED: b\nAREA {TRIANGLE}", 3, "no heading"),
        (f"allowed: a\n{TRIANGLE}.\nforbidden:\nAREA {TRIANGLE}", 3, "no heading"),
        (f"\n{TRIANGLE},\n12-61N 050-00W", 3, "'12-61N' is no latitude"),
        (f"{TRIANGLE},\n12-00N 190-00W", 2, "no longitude"),
        (f"{TRIANGLE},\n12-00N", 2, "out of turn"),
        (f"{TRIANGLE},\n050-00W 12-00N", 2, "out of turn"),
        (f"{TRIANGLE},\n12-00.00 050-00.00", 2, "is no corner"),
        (f"{TRIANGLE},\n12-O0N 05O-00W", 2, "is no corner"),
        (f"{TRIANGLE},\n12.5N 50.5W", 2, "is no corner"),
        (f"{TRIANGLE}, BY THE BORDER TO\n{TRIANGLE}", 1, "stands between two corners"),
        (f"{TRIANGLE},\nTHENCE ALONG THE COAST TO THE START", 2, "straight edges"),
        (f"WITHIN 20 MILES OF\n{TRIANGLE}", 1, "straight edges"),
        ("AT\n10-30N 050-00W", 2, "three corners"),
        ("10-00N 050-00W, 11-00N 051-00W, 11-00N 050-00W, 10-00N 051-00W", 1, "cross"),
        ("BETWEEN 10-00N 10-00N AND 050-00W 051-00W", 1, "no width"),
    ],
)
def test_what_cannot_be_read_for_certain_is_refused_with_its_line(text, line, cause):
    with pytest.raises(InputError, match=f"zones.txt, line {line}: .*{cause}"):
        read(text)


def test_a_body_that_the_vehicle_lacks_is_refused_with_its_line():
    with pytest.raises(InputError, match=r"line 2: .*'farings': did you mean fairing\?"):
        for_vehicle(read(f"\nallowed: farings\n{TRIANGLE}"), ["stage1", "fairing"], "stage1")
