"""A user's flights give the same states in every form, and a wrong frame or unit is refused."""

import tracemalloc

import numpy as np
import pytest
from oem import OrbitEphemerisMessage

from splashdown import InputError
from splashdown.config.compose import compose_jobs
from splashdown.store.trajectories import tabled
from tests.real_earth import SPIN, fall_from
from tests.trajectories import (
    CARTESIAN,
    EPOCH,
    FRAMES,
    GEODETIC,
    STAGE,
    described,
    earth_fixed,
    flights,
    geodetic,
    oem_text,
    table_text,
)

FOOT = 0.3048
ROWS = flights()[0]
FIXED, LOCAL, LATE = earth_fixed(ROWS), geodetic(ROWS), slice(100, None)
ONE = slice(123, 124)


@pytest.fixture
def read(tmp_path):
    def read(text, *overrides, **keys):
        return compose_jobs([described(tmp_path, text, **keys), *overrides])[0].scenario

    return read


def assert_is_true_state(given, metres=0.01, speed=1e-4):
    ((state,),) = given.separations
    assert state[[0, 7]] == pytest.approx([123, 3000])
    assert np.linalg.norm(state[1:4] - ROWS[123, 1:4]) < metres
    assert np.linalg.norm(state[4:7] - ROWS[123, 4:]) < speed


@pytest.mark.parametrize("rows", [slice(None), LATE, ONE], ids=["whole", "late", "one state"])
@pytest.mark.parametrize("frame", FRAMES)
def test_each_frame_gives_the_same_state(read, frame, rows):
    convert, headings = FRAMES[frame]
    given = read(table_text(convert(ROWS)[rows], headings), frame=frame)
    assert_is_true_state(given)
    assert bool(given.remarks) == (rows != slice(None))  # only the pad confirms the frame


TEXT = table_text(FIXED)
IN_FEET = ["T [ms]", "X_ft", "Y_ft", "Z_ft", "Vx (kt)", "vel y (km/s)", "z dot (ft/s)"]
FORMS = {
    "decimal commas": TEXT.replace(",", ";").replace(".", ","),
    "semicolons": TEXT.replace(",", ";"),
    "tabs and CRLF": TEXT.replace(",", "\t").replace("\n", "\r\n"),
    "spaces": TEXT.replace(",", "  "),
    "UTF-16": TEXT.encode("utf-16"),
    "a mark, a title and gaps": "\ufeffFlight 1, as flown\n\n" + TEXT.replace("\n", "\n\n# …\n"),
    "backward": table_text(FIXED[::-1]),
    "repeated rows": table_text(np.repeat(FIXED, 2, axis=0)),
    "other units": table_text(FIXED / [1e-3, FOOT, FOOT, FOOT, 1852 / 3600, 1e3, FOOT], IN_FEET),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_table_as_it_may_be_saved_gives_the_same_state(read, form):
    assert_is_true_state(read(FORMS[form], frame="Earth-Fixed"))


@pytest.mark.parametrize("separator", ",;")
def test_a_speed_may_be_upward(read, separator):
    text = table_text(LOCAL * [1, 1, 1, 1, 1, 1, -1], [*GEODETIC[:-1], "v up (m/s)"])
    assert_is_true_state(read(text.replace(",", separator), frame="geodetic"))


THEIRS = ["clock", "r[0]", "r[1]", "r[2]", "Xd (m/s)", "Yd", "Zd"]
OURS = ["time", "x (m)", "y (m)", "z (m)", "vx", "vy_m_s", "vz (m/s)"]


@pytest.mark.parametrize("sides", [(OURS, THEIRS), (THEIRS, OURS)], ids=["ours", "theirs"])
def test_columns_map_either_way(read, sides):
    columns = dict(zip(*sides, strict=True))
    assert_is_true_state(read(table_text(FIXED, THEIRS), frame="earth_fixed", columns=columns))


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"x (m)": None, "x": "r[0]"}, "r[0]"),  # no unit
        ({"vx": None, "vx (km/s)": "Xd"}, "Xd (m/s)"),
        ({"vx": None, "vx (km/s)": "Xd (m/s)"}, "trajectory.columns"),
        ({"y (m)": "r[0]"}, "r[0]"),
        ({"speed": "Xd"}, "speed"),
    ],
)
def test_a_mapping_in_doubt_is_refused(read, change, named):
    columns = {k: x for k, x in (dict(zip(OURS, THEIRS, strict=True)) | change).items() if x}
    with pytest.raises(InputError) as refusal:
        read(table_text(FIXED, THEIRS), frame="earth_fixed", columns=columns)
    assert named in str(refusal.value)


def scaled(rows, time=1.0, place=1.0, speed=1.0):
    return rows * np.r_[time, np.broadcast_to(place, 3), np.broadcast_to(speed, 3)]


def turned(rows, angle):
    cosine, sine = np.cos(angle), np.sin(angle)
    matrix = np.array([[cosine, sine, 0], [-sine, cosine, 0], [0, 0, 1]])
    return np.column_stack([rows[:, 0], rows[:, 1:4] @ matrix, rows[:, 4:] @ matrix])


_FALL = fall_from(200, ROWS[-1, 1:], 0.0, lambda *_: 0.0, floor=90e3, max_step=5)
COAST = np.column_stack([_FALL.t, _FALL.y.T])
RADIANS, SWAPPED = [np.pi / 180, np.pi / 180, 1], [0, 2, 1, 3, 4, 5, 6]
MISTAKES = {
    "inertial as fixed": (ROWS, "earth_fixed"),
    "inertial as fixed, seen in a coast": (COAST, "earth_fixed"),
    "fixed as inertial": (FIXED, "launch_inertial"),
    "fixed as inertial, seen in a coast": (earth_fixed(COAST), "launch_inertial"),
    "inertial velocities": (np.c_[FIXED[:, :4], ROWS[:, 4:]][130:], "earth_fixed"),
    "velocities over the ground": (np.c_[ROWS[:, :4], FIXED[:, 4:]][130:], "launch_inertial"),
    "origin at the pad": (FIXED - np.r_[0, FIXED[0, 1:4], 0, 0, 0], "earth_fixed"),
    "x for y": (FIXED[:, SWAPPED], "earth_fixed"),
    "a left-handed frame": (scaled(ROWS, 1, [1, -1, 1], [1, -1, 1]), "launch_inertial"),
    "a sphere of 6371 km": (scaled(FIXED, 1, 6371 / 6359.4, 6371 / 6359.4), "earth_fixed"),
    "km": (scaled(FIXED, 1, 1e-3, 1e-3), "earth_fixed"),
    "km, one state": (scaled(FIXED, 1, 1e-3)[ONE], "earth_fixed"),
    "feet": (scaled(FIXED, 1, 1 / FOOT, 1 / FOOT), "earth_fixed"),
    "feet, one state": (scaled(FIXED, 1, 1 / FOOT)[ONE], "earth_fixed"),
    "km/s": (scaled(FIXED, speed=1e-3), "earth_fixed"),
    "km/s, one state": (scaled(FIXED, speed=1e-3)[ONE], "earth_fixed"),
    "km/s, one inertial state": (scaled(ROWS, speed=1e-3)[ONE], "launch_inertial"),
    "m/s as km/s, one state": (scaled(FIXED, speed=1e3)[ONE], "earth_fixed"),
    "ft/s": (scaled(FIXED, speed=1 / FOOT), "earth_fixed"),
    "knots": (scaled(FIXED, speed=1.944), "earth_fixed"),
    "milliseconds": (scaled(FIXED, 1e3), "earth_fixed"),
    "milliseconds, one state": (scaled(FIXED, 1e3)[ONE], "earth_fixed"),
    "minutes": (scaled(FIXED, 1 / 60), "earth_fixed"),
    "minutes, one state": (scaled(FIXED, 1 / 60)[ONE], "earth_fixed"),
    "a countdown's clock": (FIXED + np.eye(7)[0] * 60, "earth_fixed"),
    "time from staging": (FIXED - np.eye(7)[0] * 60, "earth_fixed"),
    "radians": (scaled(LOCAL, place=RADIANS), "geodetic"),
    "radians, one state": (scaled(LOCAL, place=RADIANS)[ONE], "geodetic"),
    "longitude for latitude": (LOCAL[:, SWAPPED], "geodetic"),
    "longitude westward": (scaled(LOCAL, place=[1, -1, 1]), "geodetic"),
    "altitude in km": (scaled(LOCAL, place=[1, 1, 1e-3]), "geodetic"),
    "altitude in km, one state": (scaled(LOCAL, place=[1, 1, 1e-3])[ONE], "geodetic"),
    "altitude in feet": (scaled(LOCAL, place=[1, 1, 1 / FOOT]), "geodetic"),
    "radius for altitude": (LOCAL + np.eye(7)[3] * 6378e3, "geodetic"),
    "up for down": (scaled(LOCAL, speed=[1, 1, -1]), "geodetic"),
    "east for north": (LOCAL[:, [0, 1, 2, 3, 5, 4, 6]], "geodetic"),
    "inertial speeds": (LOCAL + np.eye(7)[5] * SPIN * 2262e3, "geodetic"),
}


@pytest.mark.parametrize("mistake", MISTAKES)
def test_a_wrong_frame_or_unit_is_refused(read, mistake):
    rows, frame = MISTAKES[mistake]
    events = ["stage1" * (row == len(rows) // 2) for row in range(len(rows))]
    with pytest.raises(InputError, match=r"flight\.csv"):
        read(table_text(rows, FRAMES[frame][1], event=events), frame=frame, body={})


def test_a_coast_confirms_the_frame(read):
    text, body = table_text(earth_fixed(COAST)), {"separation_s": 200}
    assert read(text, frame="earth_fixed", body=body).remarks == ""


@pytest.mark.parametrize(
    ("rows", "frame"),
    [
        (turned(ROWS, 1.0), "launch_inertial"),  # as if from the vernal equinox
        (LOCAL - np.eye(7)[1] * 0.127, "geodetic"),  # geocentric latitudes
        (LOCAL[ONE, SWAPPED], "geodetic"),
    ],
)
def test_the_site_shows_a_mistake_that_agrees_with_itself(read, rows, frame):
    site, (convert, headings) = (
        {"site_latitude_deg": 69.29, "site_longitude_deg": 16.02},
        FRAMES[frame],
    )
    assert_is_true_state(read(table_text(convert(ROWS), headings), frame=frame, **site))
    with pytest.raises(InputError, match="site"):
        read(table_text(rows, headings), frame=frame, **site)


@pytest.mark.parametrize(
    ("text", "keys", "named"),
    [
        (TEXT, {"frame": None}, "trajectory.frame"),
        (TEXT, {"files": "*.dat"}, "trajectory.files"),
        (TEXT, {"bodies": [STAGE, STAGE | {"name": "Stage 1"}]}, "Stage 1"),
        (TEXT, {"body": {"separation_s": 500}}, "500"),
        (TEXT, {"body": {}}, "stage1"),
        (TEXT.replace(" (m)", ""), {}, "'x'"),
        (TEXT.replace("x (m)", "x_eci (m)"), {}, "x_eci"),
        (TEXT.replace("\n5.000000000", "\nNaN"), {}, "line 7"),
        (TEXT[:-30], {}, "line 202"),
        (TEXT.partition("\n")[0], {}, "no rows"),
        (table_text(np.vstack([FIXED, FIXED])), {}, "line 203"),
        (table_text(FIXED, event=["stage1"] * 201), {}, "stage1"),
        (table_text(FIXED[::20]), {"body": {"separation_s": 130}}, "130"),
    ],
    ids=range(13),
)
def test_what_is_missing_or_in_doubt_is_named(read, text, keys, named):
    with pytest.raises(InputError) as refusal:
        read(text, **{"frame": "earth_fixed"} | keys)
    assert named in str(refusal.value)


@pytest.mark.parametrize(("decimals", "speed"), [(9, 0.01), (-1, 0.5)])
def test_a_separation_between_rows_lies_on_the_flight(read, decimals, speed):
    rows = ROWS[::2].copy()
    rows[:, 1:4] = rows[:, 1:4].round(decimals)
    ((state,),) = read(
        table_text(rows), frame="launch_inertial", body={"separation_s": 151}
    ).separations
    assert np.abs(state[1:4] - ROWS[151, 1:4]).max() < 6
    assert np.abs(state[4:7] - ROWS[151, 4:]).max() < speed


@pytest.mark.parametrize("cells", [50, 10**5], ids=["in blocks", "at once"])
def test_runs_in_one_file_are_its_flights_in_order(read, monkeypatch, cells):
    monkeypatch.setattr(tabled, "BLOCK_CELLS", cells)
    runs = [f"case {n}" for n in (9, 10, 2) for _ in ROWS]
    given = read(table_text(np.vstack(flights(3)), run=runs), frame="launch_inertial")
    assert given.separations[:, 0, :7] == pytest.approx(flights(3)[:, 123], abs=1e-3)


def test_separations_alone_may_come_in_any_order_and_a_missing_one_is_kept_as_lost(read):
    rows, bodies = (
        flights(3)[[0, 1, 0, 2, 1], [190, 190, 123, 123, 123]],
        [STAGE, STAGE | {"name": "top"}],
    )
    labels = {"run": "ABACB", "event": ["TOP", "top", "Stage 1", "stage1", "stage1"]}
    text = table_text(rows, **labels, **{"spent mass (lb)": ["", "", "", "", "5000"]})
    given = read(text, frame="launch_inertial", bodies=bodies)
    np.testing.assert_allclose(given.separations[..., 0], [[123, 190], [123, 190], [123, np.nan]])
    assert given.separations[:, 0, 7] == pytest.approx([3000, 2267.96, 3000], abs=0.01)
    assert "top" in given.remarks and given.distinct.tolist() == [3, 3]


@pytest.mark.parametrize("body", [{}, {"separation_s": 123}])
def test_a_row_s_spent_mass_needs_no_event(read, body):
    text = table_text(ROWS[ONE], **{"spent mass (kg)": ["2900"]})
    assert read(text, frame="launch_inertial", body=body).separations[0, 0, 7] == 2900


def test_memory_does_not_grow_with_the_histories(read, monkeypatch):
    monkeypatch.setattr(tabled, "BLOCK_CELLS", 5000)
    peaks = []
    for count in 5, 10, 60:
        runs = [str(n) for n in range(count) for _ in ROWS]
        text = table_text(np.tile(FIXED, (count, 1)), run=runs).encode()
        tracemalloc.start()
        assert len(read(text, frame="earth_fixed").separations) == count
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] - peaks[1] < 50 * FIXED.nbytes / 4


def in_the_sky(frame):
    """By astropy, which knows the day's UT1 and polar motion."""
    from astropy import coordinates, time, units
    from astropy.utils import iers

    with iers.conf.set_temp("auto_download", False):
        dates = time.Time(EPOCH) + FIXED[:, 0] * units.s
        speeds = coordinates.CartesianDifferential(FIXED[:, 4:].T * units.m / units.s)
        places = coordinates.CartesianRepresentation(
            FIXED[:, 1:4].T * units.m, differentials=speeds
        )
        moved = coordinates.ITRS(places, obstime=dates).transform_to(
            getattr(coordinates, frame)(obstime=dates)
        )
    return np.column_stack(
        [FIXED[:, 0], moved.cartesian.xyz.si.value.T, moved.velocity.d_xyz.si.value.T]
    )


@pytest.mark.parametrize(
    ("name", "frame"), [("EME2000", "GCRS"), ("TEME", "TEME"), ("TOD", "TETE")]
)
def test_an_oem_in_a_celestial_frame_agrees_with_astropy(read, name, frame):
    assert_is_true_state(read(oem_text(in_the_sky(frame), name), file="f.oem"), 25, 0.02)


@pytest.mark.parametrize(
    ("system", "ahead"), [("UTC", 0), ("TAI", 37), ("GPS", 18), ("TT", 69.184)]
)
def test_an_oem_s_dates_count_from_the_epoch(read, system, ahead):
    text = oem_text(FIXED[LATE], system=system, ahead=ahead)
    assert_is_true_state(read(text, file="f.oem", epoch=EPOCH.isoformat()))


def test_an_oem_may_be_xml(read, tmp_path):
    (tmp_path / "f.oem").write_text(oem_text(FIXED))
    OrbitEphemerisMessage.convert(tmp_path / "f.oem", tmp_path / "x.xml", "xml")
    assert_is_true_state(read((tmp_path / "x.xml").read_text(), file="f.xml"))


OEM = oem_text(FIXED)


@pytest.mark.parametrize(
    ("text", "keys", "named"),
    [
        (oem_text(FIXED[LATE]), {}, "trajectory.epoch"),
        (OEM, {"epoch": "2024-06-30T22:59"}, "3600"),
        (OEM, {"frame": "launch_inertial"}, "trajectory.frame"),
        (oem_text(ROWS), {"epoch": EPOCH.isoformat()}, "inertial"),
        (oem_text(FIXED, "EME2000"), {"epoch": EPOCH.isoformat()}, "Earth-fixed"),
        (oem_text(scaled(FIXED, 1, 1e3, 1e3)), {"epoch": EPOCH.isoformat()}, "unit"),
        (oem_text(FIXED, "RTN"), {}, "RTN"),
        (oem_text(FIXED, system="MET"), {}, "MET"),
        (OEM.replace("= EARTH", "= MOON"), {}, "MOON"),
        (OEM.replace("REF_FRAME", "COMMENT"), {}, "REF_FRAME"),
        (OEM.rsplit("\n", 20)[0], {}, "STOP_TIME"),
        (OEM.partition("META_START")[0], {}, "f.oem"),
        (table_text(FIXED, CARTESIAN), {}, "f.oem"),
    ],
    ids=range(13),
)
def test_an_oem_in_doubt_is_refused(read, text, keys, named):
    with pytest.raises(InputError) as refusal:
        read(text, file="f.oem", **keys)
    assert named in str(refusal.value)
