"""Soundings as archives, models and spreadsheets write them. Every figure is made up."""

import math
import random

import pytest
from pytest import approx

from splashdown import InputError
from splashdown.config.building.wind import build_wind
from splashdown.store.tables.sounding import read_sounding

KNOT = 1852 / 3600
POLAR = "altitude (m),speed (m/s),direction (deg)\n"
CLEAN = POLAR + "0,5,180\n1500,10.5,270\n12000,30,90\n"
ROWS = CLEAN.removeprefix(POLAR)
COMPONENTS = "0,0,5\n1500,10.5,0\n12000,-30,0\n"
BOTH = "z_m,u_ms,v_ms,speed_kt,dir\n0,0,5,10,180\n1500,10.5,0,20,270\n12000,-30,0,58,90\n"
SAVED = {
    "clean": CLEAN,
    "excel unicode": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "bare direction": CLEAN.replace(" (deg)", ""),
    "degree signs": CLEAN.replace("deg", "°").replace("0\n", "0°\n").encode("cp1252"),
    "compass": POLAR + "0,5,S\n1500,10.5,w\n12000,30,E",
    "radians": CLEAN.replace("deg", "rad")
    .replace("180", "3.14159265")
    .replace("270", "4.71238898")
    .replace(",90", ",1.57079633"),
    "toward": "alt_m,wind_speed_mps,wind_to_direction\n0,5,360\n1500,10.5,90\n12000,30,270",
    "toward in brackets": "alt_m,speed_ms,Direction (towards)\n0,5,0\n1500,10.5,90\n12000,30,270",
    "sea level": "Height (m MSL),Wind (m s-1),Wind from (deg true)\n" + ROWS,
    "title and units row": f"Altitude, speed and so on\nalt,speed,dir\n\nm,m/s,deg\n{ROWS}",
    "closing note": CLEAN + "\nSource: the range\n",
    "total": "note,z_m,u_ms,v_ms\na,0,0,5\nb,1500,10.5,0\nc,12000,-30,0\nTotal,13500,-19.5,5",
    "top down": POLAR + "12000,30,90\n1500,10.5,270\n0,5,180",
    "east and north": "altitude (m),east (m/s),north (m/s)\n" + COMPONENTS,
    "zonal": "Height [m],Zonal wind [m/s],Meridional wind [m/s]\n" + COMPONENTS,
    "rocketpy": "height_m,wind_u_m_s,wind_v_m_s\n" + COMPONENTS,
    "pint": "height,u_wind,v_wind\nmeter,meter / second,meter / second\n" + COMPONENTS,
    "gram": "Height_km,SpeedOfSound_ms,EWWind_ms,NSWind_ms,PerturbedEWWind_ms\n"
    "0,340,0,5,1\n1.5,334,10.5,0,1\n12,295,-30,0,1",
    "both forms": BOTH,
    "one form with no unit": BOTH.replace("_kt", ""),
    "both datums": "h AGL (m),h MSL (m),u (m/s),v (m/s)\n9,0,0,5\n9,1500,10.5,0\n9,12000,-30,0",
    "both heights": "gph_m,alt_m,u_ms,v_ms\n0,0,0,5\n1499,1500,10.5,0\n11977,12000,-30,0",
}


@pytest.fixture
def wind_of(text_of):
    return lambda content: build_wind("wind.csv", {"wind.csv": text_of(content)})


def notes_on(text):
    return read_sounding("wind.csv", text)[1]


@pytest.mark.parametrize("content", SAVED.values(), ids=SAVED)
def test_saved_forms_give_the_same_wind(wind_of, text_of, content):
    wind = wind_of(content)
    assert wind.altitude == approx((0, 1500, 12000))
    assert wind.east == approx((0, 10.5, -30), abs=1e-6)
    assert wind.north == approx((5, 0, 0), abs=1e-6)
    assert not notes_on(text_of(content))


LISTING = """\
<H2>00000 Nowhere Observations at 12Z 15 Jan 2027</H2>
<PRE>
-----------------------------------------------------------------------------
   PRES   HGHT   TEMP   DWPT   RELH   MIXR   DRCT   SKNT   THTA   THTE   THTV
    hPa     m      C      C      %    g/kg    deg   knot     K      K      K
-----------------------------------------------------------------------------
 1000.0     91
  975.0    300   11.8    7.8     78   6.72      0      0  287.0  306.2  288.2
  500.0   5600  -21.1  -23.7     81   0.68    270     40  307.2  309.5  307.3
   55.3  19937  -56.5                         180     20  495.4         495.4
   50.0  20580  -56.1                                     510.8         510.8
</PRE><H3>Station information and sounding indices</H3><PRE>
                             Station number: 00000
              1000 hPa to 500 hPa thickness: 5509.00
</PRE>
"""


@pytest.mark.parametrize("copied", [False, True], ids=["saved", "copied from the page"])
def test_a_wyoming_listing(wind_of, copied):
    text = LISTING.replace("</PRE><H3>", "\n") if copied else LISTING
    wind = wind_of(text)
    # The 1976 standard has 19,937 geopotential metres at 20 km.
    assert wind.altitude == approx((300, 5605, 20000), abs=0.5)
    assert wind.east == approx((0, 40 * KNOT, 0))
    assert wind.north == approx((0, 0, 20 * KNOT))
    assert notes_on(text) == ("passed over 2 of 5 rows with no wind or no height, first on line 7",)


SHARPPY = """\
%TITLE%
 NOWHERE   270704/0000

   LEVEL       HGHT       TEMP       DWPT       WDIR       WSPD
-------------------------------------------------------------------
%RAW%
 1000.00,     91.00,  -9999.00,  -9999.00,  -9999.00,  -9999.00
  975.00,    300.00,     11.80,      7.80,     90.00,      4.00
  500.00,   5600.00,    -21.10,    -23.70,    270.00,     40.00
   55.30,  19937.00,    -56.50,  -9999.00,    180.00,     20.00
%END%

----- Parcel Information-----
CAPE:   120 J/kg
"""
SHARPPY_SAVED = {
    "as written": SHARPPY,
    "by a spreadsheet": SHARPPY.replace(",", ";").replace(".", ",").replace("%\n", "%;;;;;\n"),
    "tabs": SHARPPY.replace(",", "\t"),
    "no end": SHARPPY.partition("%END%")[0],
}


@pytest.mark.parametrize("content", SHARPPY_SAVED.values(), ids=SHARPPY_SAVED)
def test_a_sharppy_sounding_is_in_metres_and_knots(wind_of, content):
    wind = wind_of(content)
    assert wind.altitude == approx((300, 5605, 20000), abs=0.5)
    assert wind.east == approx((-4 * KNOT, 40 * KNOT, 0))
    assert wind.north == approx((0, 0, 20 * KNOT))
    assert "line 7" in notes_on(content)[0]


def test_a_sharppy_sounding_may_name_other_units(wind_of):
    assert wind_of(SHARPPY.replace("WSPD", "WSPD (m/s)")).east == approx((-4, 40, 0))


@pytest.mark.parametrize(
    "content",
    [
        f"{POLAR}-1e8,5,180\n{ROWS}1e10,0,0",
        f"{POLAR}1e7,0,0\n12000,30,90\n1500,10.5,270\n0,5,180\n-5000,0,0",
    ],
)
def test_rows_that_pad_a_table_are_passed_over_and_counted(wind_of, content):
    assert wind_of(content) == wind_of(CLEAN)
    (warning,) = notes_on(content)
    assert "2 of 5 rows" in warning


@pytest.mark.parametrize(
    "content",
    [
        "time,pressure_hPa,geopotential height_m,wind direction_degree,wind speed_m/s\n"
        "2027-01-15 11:02:03,1013.2,    0,270, 3.0\n2027-01-15 12:10:00,  55.3,19937,270, 8.0",
        "level (hPa),z (m**2 s**-2),u (m s**-1),v (m s**-1)\n55,195515,8,0\n1000,0,3,0",
        "height (gpm),u (m/s),v (m/s)\n0,3,0\n19937,8,0",
    ],
)
def test_geopotential_heights_become_geometric(wind_of, content):
    wind = wind_of(content)
    assert wind.altitude == approx((0, 20000), abs=0.5)
    assert wind.east == approx((3, 8))


@pytest.mark.parametrize(
    "row",
    [
        "900,,",
        "900,NaN,NaN",
        "900,-9999.0,-9999.0",
        "900,999.9,999",
        "900,M,M",
        "900,#N/A,5",
        "900,4,VRB",
        "900,-99.9,-99.9",
        "900,9.96921e+36,5",
        "-9999,4,5",
        ",4,5",
        "900",
    ],
)
def test_a_row_with_no_wind_is_passed_over_and_counted(wind_of, row):
    text = CLEAN.replace("1500", f"{row}\n1500")
    assert wind_of(text) == wind_of(CLEAN)
    assert "1 of 4 rows with no wind or no height, first on line 3" in notes_on(text)[0]


def test_a_calm_needs_no_direction_and_nines_can_be_heights(wind_of):
    wind = wind_of(POLAR + "0,0,\n999,calm,calm\n2000,0,999\n9999,7,270")
    assert (wind.altitude, wind.east) == ((0, 999, 2000, 9999), approx((0, 0, 0, 7)))


def test_a_balloon_that_stalls_dips_and_bursts(wind_of):
    heights = [10, 10, 500, 460, 490, 900, 5000, 9000, 8000, 4000, 0]
    text = POLAR + "".join(f"{h},{i},270\n" for i, h in enumerate(heights))
    wind = wind_of(text)
    assert (wind.altitude, wind.east) == ((10, 500, 900, 5000, 9000), approx((0, 2, 5, 6, 7)))
    assert "6 of 11 rows where the height repeats or falls, first on line 3" in notes_on(text)[0]


def test_the_upper_air_may_blow_faster_than_a_jet_stream(wind_of):
    wind = wind_of("z (km),u (m/s),v (m/s)\n11,120,0\n60,190,0\n300,-700,0")
    assert wind.east == (120, 190, -700)


REFUSED = [
    (CLEAN.replace(" (m/s)", ""), "line 1: cannot tell the unit or meaning of 'speed'; write 'sp"),
    (CLEAN.replace(" (m)", ""), "line 1: cannot tell the unit or meaning of 'altitude'"),
    (CLEAN.replace("m/s", "Beaufort"), "(units: m/s, kt, km/h, mph, ft/s)"),
    (CLEAN.replace("deg", "deg magnetic"), "cannot tell the unit or meaning of 'direction"),
    (CLEAN.replace("direction", "wind heading"), "or 'direction toward (deg)'"),
    ("# The direction it blows toward\n" + CLEAN, "line 2: the title speaks of where"),
    (CLEAN.replace("(m)", "AGL (m)"), "must be above sea level"),
    (CLEAN.replace("altitude (m)", "height_m_agl"), "must be above sea level"),
    ("# Heights above ground level\n" + CLEAN, "must be above sea level"),
    ("# Heights AGL, from a pad at 30 m MSL\n" + CLEAN, "must be above sea level"),
    ("z (m),wind direction\n0,90\n900,80", "line 1: needs 'east (m/s)' and"),
    ("z (m),wind_u,wind_v\n" + COMPONENTS, "meaning of 'wind_u'; write 'east (m/s)'"),
    ("z (m),east wind (m/s),north wind (m/s)\n" + COMPONENTS, "meaning of 'east wind (m/s)'"),
    ("z (m),u (m/s)\n0,1\n900,2", "needs 'east (m/s)' and 'north (m/s)', or"),
    ("p (hPa),u (m/s),v (m/s)\n900,1,1\n500,2,2", "such as: altitude (km), speed (m/s), direction"),
    ("z (m),speed (kt),dir\n0,5,3.14\n900,9,4.71", "no 'dir' is above 2π"),
    (CLEAN.replace("270", "361"), "line 3: the direction must be from 0 to 360°"),
    (CLEAN.replace("270", "-90"), "line 3: the direction must be from 0 to 360°"),
    (CLEAN.replace("10.5", "-10.5"), "line 3: the speed is negative"),
    (CLEAN.replace("10.5", "1O.5"), "line 3: speed must be a finite number"),
    (CLEAN.replace("10.5", "10 kt"), "line 3: speed must be a finite number"),
    (CLEAN.replace(",30,", ",180,"), "line 4: 180 m/s at 12 km is beyond any wind"),
    (POLAR, "no rows"),
    (POLAR + "0,5,180\n900,,", "two heights or more, and has 1"),
    (CLEAN.replace("(m)", "(km)"), "line 4: no wind blows at 12000 km"),
    (CLEAN.replace("1500", "-15000"), "line 3: no wind blows at -15 km"),
    (CLEAN.replace("(m)", "(km)").replace("1500", "10,5,180\n5000"), "line 4: no wind blows"),
    (SHARPPY * 2, "line 20: a second sounding"),
    (POLAR + "0,5,180\n30,9,270", "line 3: the wind ends at 30 m"),
    (LISTING.replace("hPa     m", "hPa    ft"), "times those that the pressures imply"),
    (LISTING * 2, "line 19: a second table begins"),
    (LISTING.replace("-56.5" + " " * 25, "-56.5 "), "line 10: 7 values under 11 headings"),
    (CLEAN + ROWS, "line 5: the height of 0 m is not above the 12000 m of line 4"),
    (CLEAN + "1300,30,90", "line 5: the height of 1300 m"),
    (CLEAN + "12000,30,270", "line 5: the height of 12000 m"),
    (POLAR + "".join(f"{h}000,{s},90\n" for h in "123" for s in "56"), "keep one time and place"),
    (BOTH.replace("_kt", "_ms"), "line 2: the components are 0.0 m/s east and 5.0 north, but"),
    (BOTH.replace("270", "90"), "line 3: the components are 10.5 m/s east"),
]


@pytest.mark.parametrize(("content", "cause"), REFUSED, ids=[cause for _, cause in REFUSED])
def test_a_doubtful_sounding_is_refused_with_the_cause(wind_of, content, cause):
    with pytest.raises(InputError, match=r"^wind\.csv") as caught:
        wind_of(content)
    assert cause in str(caught.value)


def test_any_wind_is_read_back_in_any_form_unit_and_layout(wind_of):
    generator = random.Random(1)
    lengths = {"km": 1000, "m": 1, "ft": 0.3048}
    speeds = {"m/s": 1, "kts": KNOT, "kn": KNOT, "km/h": 1 / 3.6, "mph": 0.44704, "ft/s": 0.3048}
    for _ in range(40):
        length, speed = generator.choice(list(lengths)), generator.choice(list(speeds))
        heights = sorted(generator.sample(range(300, 40000), 6))
        east, north = ([generator.uniform(-60, 60) for _ in heights] for _ in range(2))
        pairs = [(u / speeds[speed], v / speeds[speed]) for u, v in zip(east, north, strict=True)]
        names = [f"u ({speed})", f"v ({speed})"]
        if generator.random() < 0.5:
            names = [f"speed ({speed})", "direction"]
            pairs = [
                (math.hypot(u, v), (270 - math.degrees(math.atan2(v, u))) % 360) for u, v in pairs
            ]
        rows = [
            [f"{value:.7f}" for value in (height / lengths[length], *pair)]
            for height, pair in zip(heights, pairs, strict=True)
        ][:: generator.choice([1, -1])]
        rows.insert(generator.randrange(6), ["250", "", "12"])
        order, delimiter = generator.sample(range(3), 3), generator.choice(",;\t ")
        pad = generator.choice([str.rjust, str.ljust])
        table = [[f"height ({length})", *names], *rows]
        wind = wind_of("\n".join(delimiter.join(pad(r[i], 16) for i in order) for r in table))
        assert wind.altitude == approx(heights)
        assert (wind.east, wind.north) == (approx(east, abs=1e-5), approx(north, abs=1e-5))
