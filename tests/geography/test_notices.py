"""Zones from notices, in the forms in which they are broadcast."""

import numpy as np
import pytest
import shapely
from pyproj import Geod

from splashdown.errors import InputError
from splashdown.geography.zone_files.read import for_vehicle, parse_zones, read_zones
from splashdown.geography.zones import holds

TRIANGLE = "10-30.00N 050-00.00W, 11-00.00N 050-15.00W, 11-00.00N 049-45.00W"
CORNERS = [(-50, 10.5), (-50.25, 11), (-49.75, 11)]
OTHER = "2030N 05000W - 2100N 05015W - 2100N 04945W"
OTHER_CORNERS = [(-50, 20.5), (-50.25, 21), (-49.75, 21)]
POINT = "3000N 04000W"
GEOD = Geod(ellps="WGS84")
ARCTIC = "IN AREA BOUND BY 81-53N 168-30E, 83-50N 128-22W, 83-21N 129-46W, 81-31N 170-48E."


def read(text):
    return parse_zones("zones.txt", text)


def has_corners(zone, corners):
    return shapely.hausdorff_distance(zone.area, shapely.Polygon(corners)) < 1e-9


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
        "WI:\n10 30 00N 050 00 00W -\n11 00 00N 050 15 00W -\n11 00 00N 049 45 00W",
        "BOUNDED BY A LINE JOINING:\n10 30 N 050 00 W\n11 00 N 050 15 W\n11 00 N 049 45 W",
        "N103000W0500000-N110000W0501500-N11\n0000W0494500,BAC\nK TO START.",
        "A. 10-30.00N 050-00.00W\nB. 11-00.00N 050-15.00W\nC. 11-00.00N 049-45.00W",
        "P1 1030N 05000W\nP2 1100N 05015W\nP3 1100N 04945W",
        "1030N 05000W - 1100N 05015W (ABCDE) - 1100N 04945W - (1030N 05000W). IMPACT AREA",
        "1030N 05000W\n\n1100N 05015W\n\n1100N 04945W",
        "1030N 05000W, 1100N 05015W AND 1100N 04945W",
        "10.5°N 50°W, 11°N 50.25°W, 11°N 49.75°W",
        "10-30N 050-00-00W, 110000N 05015W, 11-00.0N 49-45W",
        f"AREA 1\n{TRIANGLE}",
        "AREA 1 1030N 05000W - 1100N 05015W - 1100N 04945W",
        "N1030W05000 N1100W05015 N1100W04945 12 JAN",
        "FROM 03 12\n1030N 05000W - 1100N 05015W - 1100N 04945W",
        "N1030W05000 N1100W05015 N1100W04945.\n2. CANCEL THIS MSG.",
        f"D) DAILY EXC MON\nE) OFF THE EAST COAST IN AREA BOUND BY {TRIANGLE} (90NM EAST OF "
        "THE PAD). NO ENTRY EXCEPT APPROVED FLIGHTS",
    ],
)
def test_a_text_with_no_heading_is_one_allowed_zone(text):
    (zone,) = read(text)
    assert (zone.allowed, zone.body, zone.notes) == (True, None, ())
    assert has_corners(zone, CORNERS)


def test_headings_letters_and_boxes():
    zones = read(
        f"From the range:\nAllowed: Stage 1\nHYDROLANT 12/27. IN AREAS BOUND BY: A. {TRIANGLE}.\n"
        "B. 01-00S 001-00E, 02-00S 001-00E, 02-00S 002-00E.\n"
        "keep-out:\nIN AREA BETWEEN 61-00.00N 60-00.00N AND 170-00.00W 170-00.00E."
    )
    found = for_vehicle(zones, ["stage1", "stage2"], "stage2")
    assert [(zone.name, zone.allowed, zone.body, zone.place) for zone in found] == [
        ("HYDROLANT 12/27, area 1", True, "stage1", "line 2"),
        ("HYDROLANT 12/27, area 2", True, "stage1", "line 2"),
        ("zone 3", False, None, "line 5"),
    ]
    assert inside(found[1], (1.2, -1.8), (1.2, 1.8)) == [1, 0]
    assert inside(found[2], (180, 60.01), (180, 61.01), (-171, 60.5), (0, 60.5)) == [1, 0, 1, 0]


def test_each_notice_numbers_its_own_areas():
    zones = read(f"A0101/27 NOTAMN E) {ARCTIC}\nA0102/27 NOTAMN E) A. {TRIANGLE}. B. {OTHER}")
    assert [zone.name for zone in zones] == ["A0101/27", "A0102/27, area 1", "A0102/27, area 2"]


def test_edges_are_geodesics_across_180_degrees():
    (zone,) = read(ARCTIC)
    edge = np.array(GEOD.npts(168.5, 81 + 53 / 60, -128 - 22 / 60, 83 + 50 / 60, 50))
    assert all(inside(zone, *(edge - (0, 0.002)))) and not any(
        inside(zone, *np.add(edge, (0, 0.002)))
    )


def test_an_area_may_hold_a_pole():
    (zone,) = read("86-00S 000-00E, 86-00S 120-00E, 86-00S 120-00W")
    assert inside(zone, (0, -90), (60, -88.1), (60, -87.9), (180, -89), (0, 90)) == [1, 1, 0, 1, 0]


@pytest.mark.parametrize(
    "text",
    [
        f"A0001/27 NOTAMN\nE) WI {TRIANGLE}\nF) SFC G) UNL\n\nA0002/27 NOTAMN\nE) WI:\n"
        "20 30 00N 050 00 00W -\n21 00 00N 050 15 00W -\n21 00 00N 049 45 00W\nF) SFC G) UNL",
        f"AREA1:FM 0100 TO 0130\n{TRIANGLE}\nALTITUDE:SFC - UNL\nAREA2:FM 0105 TO 0140\n{OTHER}",
        f"{TRIANGLE}, BACK TO START AND {OTHER}, BACK TO START",
        f"{TRIANGLE}, 1030N 05000W AND {OTHER}",
        f"(1) {TRIANGLE} (2) {OTHER}",
        f"{TRIANGLE}.\n\n{OTHER}.",
        "A. 1030N 05000W B. 1100N 05015W C. 1100N 04945W\n"
        "A. 2030N 05000W B. 2100N 05015W C. 2100N 04945W",
    ],
)
def test_two_areas_are_two_zones(text):
    first, second = read(f"keep_out:\n{text}")
    assert has_corners(first, CORNERS) and has_corners(second, OTHER_CORNERS)
    assert not (first.allowed or second.allowed or first.notes)


@pytest.mark.parametrize(
    ("text", "named"),
    [
        (f"E)\nIMPACT AT {POINT} WI {TRIANGLE}", POINT),
        (f"WI {TRIANGLE}\nALTN RTE: ABCDE DCT {POINT} DCT FGHIJ", POINT),
        (f"WI {TRIANGLE}\nA0002/27 NOTAMN E) DANGER AREA D12 ACTIVE", "A0002/27"),
    ],
)
def test_what_gives_no_zone_is_warned_of_with_its_line(text, named, tmp_path, caplog):
    (path := tmp_path / "zones.txt").write_text(text)
    (zone,) = read_zones(path)
    (note,) = caplog.messages
    assert has_corners(zone, CORNERS)
    assert named in note and "line 2" in note


def edge_of(zone):
    """Points all along it, but not on the cuts at 180° and at a pole."""
    points = shapely.get_coordinates(zone.area.boundary.segmentize(0.02))
    return points[(np.abs(points) < (180, 90)).all(axis=1)]


def distances(points, place):
    return GEOD.inv(*np.broadcast_arrays(*place, *points.T))[2]


def square_metres(zone):
    return abs(GEOD.geometry_area_perimeter(zone.area.segmentize(0.05))[0])


@pytest.mark.parametrize(
    ("text", "centre", "radius"),
    [
        ("E) WI 25NM RADIUS CENTRED ON 720000N 0093000W F) SFC G) UNL", (-9.5, 72), 46_300),
        ("IN AREAS WITHIN:\nA. 1.5 MILES OF 02-00.00S 179-59.40E.", (179.99, -2), 2778),
        ("WITHIN THREE MI\nLES OF 10-30N 050-00W.", (-50, 10.5), 5556),
        ("WITHIN 4\n0000 METERS OF 10-30N 050-00W.", (-50, 10.5), 40_000),
        ("A CIRCLE CENTERED AT N3000E12000 WITH RADIUS OF 30KM.", (120, 30), 30_000),
        ("WI 9KM EITHER SIDE OF LINE 0000N 18000E - 0000N 18000W", (180, 0), 9000),
        ("8800S 01000E RADIUS 900 NM", (10, -88), 1_666_800),
    ],
)
def test_a_circle_errs_to_the_safe_side(text, centre, radius):
    allowed, keep_out = read(f"allowed:\n{text}\nkeep_out:\n{text}")
    inner, outer = (distances(edge_of(zone), centre) / radius for zone in (allowed, keep_out))
    assert inner.min() > 0.988 and inner.max() < 1 < outer.min() and outer.max() < 1.012
    assert inside(allowed, centre) == inside(keep_out, centre) == [1]


@pytest.mark.parametrize("miles", [1, 50])
def test_a_bent_corridor_errs_to_the_safe_side(miles):
    text = f"WI {miles} MILES OF TRACKLINE JOINING 70-00N 170-00E, 75-00N 160-00W, 68-00N 150-00W."
    allowed, keep_out = read(f"allowed:\n{text}\nkeep_out:\n{text}")
    for leg in ((170, 70, -160, 75), (-160, 75, -150, 68)):
        azimuth, _, length = GEOD.inv(*leg)
        along = np.tile(np.linspace(0.2, 0.8, 120), 2) * length
        east, north, back = GEOD.fwd(*np.broadcast_arrays(*leg[:2], azimuth, along))
        aside = back + np.repeat([-90, 90], 120)
        for beyond, held in ((-350, (True, True)), (0, (False, True)), (350, (False, False))):
            places = GEOD.fwd(east, north, aside, np.full(240, miles * 1852 + beyond))[:2]
            assert (holds(allowed.area, *places) == held[0]).all()
            assert (holds(keep_out.area, *places) == held[1]).all()


@pytest.mark.parametrize(
    ("heading", "words", "is_rounded"),
    [
        ("keep_out", "WI 15NM OF A LINE", True),
        ("allowed", "WI 15NM OF A LINE", True),
        ("keep_out", "WI 15NM EITHER SIDE OF A LINE", True),
        ("allowed", "WI 15NM EITHER SIDE OF A LINE", False),
    ],
)
def test_a_corridor_has_the_area_of_its_strip_and_its_ends(heading, words, is_rounded):
    (zone,) = read(f"{heading}:\n{words} 2000N 04000W - 2200N 04001W - 2500N 04000W")
    reach, length = 15 * 1852, GEOD.inv(-40, 20, -40, 25)[2]
    exact = 2 * reach * length + is_rounded * np.pi * reach**2
    assert square_metres(zone) == pytest.approx(exact, rel=0.01)


@pytest.mark.parametrize(
    ("text", "line", "quoted"),
    [
        ("", 1, ""),
        (f"allowed: a\n{TRIANGLE}\nkeep_out:\nSEE ABOVE", 3, ""),
        (f"{TRIANGLE}\nallowed: a\n{TRIANGLE}", 1, "10-30.00N"),
        (f"allowed: a\n{TRIANGLE}.\nkeepout\nAREA {OTHER}", 3, "keepout"),
        (f"allowed: a\n{TRIANGLE}.\nKEEP OUT\nAREA {OTHER}", 3, "KEEP OUT"),
        (f"allowed: a\n{TRIANGLE}. keep_out:\nAREA {OTHER}", 2, "keep_out"),
        (f"allowed: a\n{TRIANGLE}.\nALOWED: b\nAREA {OTHER}", 3, "ALOWED"),
        (f"allowed: a\n{TRIANGLE}.\nforbidden:\nAREA {OTHER}", 3, "forbidden"),
        (f"\n\n# a comment\n\n{TRIANGLE},\n12-61N 050-00W", 6, "12-61N"),
        ("AREA 1\n9-30N 050-00W, 11-00N 050-15W, 11-00N 049-45W", 1, "1 9-30"),
        ("AREA 10 30 00 N 050 00 W - 31 00 N 050 15 W - 31 00 N 049 45 W", 1, "10 30 00"),
        (f"AT\n{POINT}", 2, POINT),
        (f"{TRIANGLE}\nA0002/27 NOTAMN\nE) IMPACT AT {POINT}", 3, POINT),
        (f"{TRIANGLE}\n\n{OTHER}", 3, "2030N"),
        (f"{TRIANGLE}\n\n{POINT} IS THE PAD", 3, POINT),
        (f"{TRIANGLE} AND {OTHER}", 1, "2030N"),
        (f"{TRIANGLE} OR {OTHER}", 1, "OR"),
        (f"{POINT} - 3100N 04100W", 1, POINT),
        ("10-00N 050-00W, 11-00N 051-00W, 11-00N 050-00W, 10-00N 051-00W", 1, "10-00N"),
        ("BETWEEN 10-00N 10-00N AND 050-00W 051-00W", 1, "10-00N"),
        (f"WI 9999NM OF {POINT}", 1, "9999NM"),
        ("WI 9NM OF A LINE " + f"{POINT} - 3100N 04100W - " * 300, 1, "500"),
        (f"WI 9NM OF A LINE {POINT} - 3000S 14000E", 1, "9NM"),
    ],
)
def test_what_cannot_be_read_for_certain_is_refused_with_its_line(text, line, quoted):
    with pytest.raises(InputError, match=f"^zones.txt, line {line}: .*{quoted}"):
        read(text)


@pytest.mark.parametrize(
    "corner",
    [
        "12-00N 190-00W",
        "12-00N",
        "12 00 00 N",
        "N1200",
        "N1200W050001",
        "050-00W 12-00N",
        "12-00.00 050-00.00",
        "12-O0N 05O-00W",
        "12.5N 50.5W",
        "12.5, -50.5",
        "12N050W",
        "N12 W050",
        "12 DEG 30 MIN N 50 DEG 30 MIN W",
        "12-00С 050-00З",
        "1200 05000, 1300 05000",
    ],
)
def test_nothing_like_a_position_is_passed_over(corner):
    for between in (",", ". AREA B"):
        with pytest.raises(InputError, match=r"^zones.txt, line 2: "):
            read(f"{TRIANGLE}{between}\n{corner}")


@pytest.mark.parametrize(
    "words",
    [
        "WI {area} EXC AREA {other}",
        "WI {area}. EXC AREA D12",
        "WI {area} BUT NOT WI {other}",
        "WI {area} FOLLOW FIR BDRY",
        "WI {area}. FOL\nLOW FIR BD\nRY TO START",
        "WI {area}, THENCE ALONG THE COAST TO THE START",
        "WI {area}, BY THE BORDER TO {other}",
        "WI {area} AND THE MAINLAND",
        "WI {area} BACK TO START (ONLY IN THIS FIR)",
        "WI {area} THEN CLOCKWISE BY AN ARC OF 20NM CENTRED ON {point}",
        "WI {area} (POINT X) - {other}",
        "WI {area} - ABCDE",
        "WI {area} - ABCDE - {point}",
        "WI {area} END PART 1 OF 2 E) {other}",
        "BOUNDED BY ABCDE - {area}",
        "BOUNDED BY THE COAST AND {area}",
        "AREA NORTH OF {area}",
        "OUTSIDE THE AREA BOUNDED BY {area}",
        "ALTN RTE {area}",
        "WITHIN 20 MILES OF {area}",
        "WITHIN 20 MILES OF: A. {point} B. 3100N 04100W C. 3200N 04000W",
        "20NM AROUND THE AREA BOUNDED BY {area}",
        "WITHIN 5 MILES OF {point} BETWEEN 100 DEGREES AND 170 DEGREES",
        "SEMI-CIRCLE RADIUS 5NM CENTRED ON {point}",
        "WITHIN TWENTY FIVE MILES OF {point}",
        "WITHIN 1,500 METERS OF {point}",
        "WI 5-10NM OF {point}",
        "UNTIL 04:30\n5NM RADIUS OF {point}",
        "WI 5M OF {point}",
        "WI 5NM OF ABC VOR",
        "BOUNDED BY ABCDE - FGHIJ - KLMNO",
    ],
)
def test_a_shape_that_is_not_understood_is_refused_even_beside_one_that_is(words):
    text = words.format(area=TRIANGLE, other=OTHER, point=POINT)
    for before in ("", f"AREA {OTHER}. B. ", f"AREA {OTHER} F) SFC G) UNL A0002/27 NOTAMN E) "):
        with pytest.raises(InputError, match=r"^zones.txt, line 2: "):
            read(f"keep_out:\n{before}{text}")


def test_a_body_that_is_not_dropped_is_refused_with_all_that_are():
    with pytest.raises(InputError, match=r"line 2: .*'stage2'.*stage1, fairing"):
        for_vehicle(read(f"\nallowed: stage2\n{TRIANGLE}"), ["stage1", "fairing"], "stage1")
