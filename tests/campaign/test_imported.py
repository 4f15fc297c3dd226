"""Campaigns of a user's own trajectories, and ours exported and read back as such."""

import csv
import json
import re
import shutil
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
import shapely
import yaml
from oem import OrbitEphemerisMessage
from pyproj import Geod

from splashdown import load_nominal, open_results
from splashdown.cli.main import main
from splashdown.config.compose import compose_jobs
from tests.real_earth import fall_from, geodetic, table_density
from tests.trajectories import described, earth_fixed, flights, table_text

pytestmark = pytest.mark.usefixtures("quick_commands")

CALM_FALLS = "drag_sigma_percent", "air_density_sigma_percent", "air_wind_sigma_m_s"
DRAG = {"area_m2": 9.079, "coefficient": 0.381}
OURS = [
    {"name": "stage1", "mass_kg": 8417.7, "spent_drag": DRAG},
    {"name": "stage2", "mass_kg": 2563.8, "spent_drag": DRAG},
    {"name": "fairing", "mass_kg": 535.3, "spent_drag": {"area_m2": 22, "coefficient": 1}},
    {"name": "stage3", "mass_kg": 1326.5, "spent_drag": DRAG},
]


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("splashdown.report.api.sections", lambda jobs: [])


def theirs(count, copies=1, **body):
    """So many flights' states at separation, each so many times."""
    rows = np.tile(flights(count)[:, 123], (copies, 1))
    text = table_text(rows, run=list(map(str, range(len(rows)))))
    return described(Path(), text, frame="launch_inertial", body=body)


def loaded(folder):
    with open_results(folder) as campaign:
        return campaign.load()


def apart(first, second):
    places = (
        each[f"impact_{x}"].values for each in (first, second) for x in ("longitude", "latitude")
    )
    return Geod(ellps="WGS84").inv(*places)[2]


def areas(folder):
    file = Path(folder, "hazard.geojson")
    features = json.loads(file.read_text())["features"] if file.exists() else []
    return {
        each["properties"]["kind"]: shapely.geometry.shape(each["geometry"]) for each in features
    }


@pytest.fixture
def ours(once):
    def fly(folder):
        keys = "noise=range", *(f"noise.{key}=0" for key in CALM_FALLS), "campaign.runs=4"
        assert main(["run", "mission=polar_kourou", *keys, f"output={folder}"]) == 0

    return str(once("to-export", fly))


def read_back(files, *keys):
    Path("back.yaml").write_text(
        yaml.safe_dump({"files": files, "frame": "earth_fixed", "bodies": OURS})
    )
    assert main(["run", "trajectory=back.yaml", "noise=none", "output=back", *keys]) == 0
    return loaded("back")


@pytest.mark.parametrize(("form", "files"), [("csv", "out"), ("oem", "out/*.oem")])
def test_our_separations_read_back_give_our_impacts(ours, form, files):
    epoch = ["--epoch=2027-01-15T23:58"] * (form == "oem")
    assert main(["export", ours, "--separations", f"--format={form}", "--out=out", *epoch]) == 0
    assert apart(read_back(files), loaded(ours)).max() < 5


def rows_of(file):
    with Path(file).open(newline="") as text:
        return list(csv.DictReader(text))


def test_the_nominal_is_exported_at_even_steps_with_its_events_and_steering(ours):
    assert main(["export", ours, "--step=2.5", "--out=n.csv"]) == 0
    nominal, rows = load_nominal(ours), rows_of("n.csv")
    times = np.array([float(row["time (s)"]) for row in rows])
    assert {*np.arange(0, nominal.time[-1], 2.5)} <= {*times} and np.diff(times).min() > 0
    events = {row["event"]: float(row["time (s)"]) for row in rows}
    assert [events[body] for body in nominal.body] == pytest.approx(nominal.separation_time)

    at, row = nominal.at(250.0), list(rows[int(times.searchsorted(250))].values())
    state = earth_fixed(np.r_[250, at.position, at.velocity][None])[0]
    pointing = earth_fixed(np.r_[250, at.thrust_direction, 0, 0, 0][None])[0, 1:4]
    assert np.array(row[:7], float) == pytest.approx(state, abs=1e-3)
    assert np.array(row[9:], float) == pytest.approx([at.mass, at.thrust, *pointing], rel=1e-6)

    read_back("n.csv", "campaign.runs=1")
    again = load_nominal("back")
    assert np.abs(again.impact_latitude - nominal.impact_latitude).max() * 6378e3 < 5
    assert np.abs(again.iip_latitude - nominal.iip_latitude)[:300].max() * 6378e3 < 500


def test_a_flight_is_exported_as_it_was_flown(ours):
    assert main(["export", ours, "--flight=2", "--epoch=2027-01-15T23:58", "--out=f.oem"]) == 0
    (segment,), stored = OrbitEphemerisMessage.open("f.oem"), loaded(ours).sel(run=[2])
    assert segment.metadata["REF_FRAME"].startswith("ITRF")
    fourth = next(x for x in segment.states if x.epoch.isot.startswith("2027-01-15T23:58:04.000"))
    flown = np.r_[4, stored.position.sel(time=4)[0], stored.velocity.sel(time=4)[0]]
    assert 1e3 * fourth.position == pytest.approx(earth_fixed(flown[None])[0, 1:4], abs=1)
    assert apart(read_back("f.oem", "campaign.runs=1"), stored).max() < 5


def test_a_nominal_of_an_earlier_release_is_exported_with_its_separations():
    stored = str(Path(__file__).parents[1] / "release/v1_bodies/bodies")
    assert main(["export", stored, "--out=n.csv"]) == 0
    read_back("n.csv", "campaign.runs=1")
    assert (
        np.abs(load_nominal("back").impact_latitude - load_nominal(stored).impact_latitude)[
            :2
        ].max()
        < 1e-5
    )


def test_kml_has_the_altitudes(ours):
    assert main(["export", ours, "--out=n.kml"]) == 0
    line = ElementTree.parse("n.kml").find(".//{*}LineString")
    east, north, height = map(float, line.findtext("{*}coordinates").split()[-1].split(","))
    nominal = load_nominal(ours)
    place = geodetic(nominal.time[-1], nominal.position[-1])
    assert line.findtext("{*}altitudeMode") == "absolute"
    assert (north, east % 360, height / 1e6) == pytest.approx(
        [place[0], place[1] % 360, place[2] / 1e6], abs=1e-5
    )


@pytest.mark.parametrize(
    ("words", "named"),
    [
        ("--out=x.oem", "--epoch"),
        ("--out=x.oem --epoch=1/2/2027", "--epoch"),
        ("--out=x.dat", "--format"),
        ("--out=x.csv --step=nan", "--step"),
        ("--out=x.csv --step=0.001", "1,000,000"),
        ("--out=x.csv --flight=4", "4"),
        ("--out=mine.csv", "mine.csv"),
    ],
)
def test_a_bad_export_writes_nothing(ours, capsys, words, named):
    Path("mine.csv").write_text("mine")
    assert main(["export", ours, *words.split()]) == 2 and named in capsys.readouterr().err
    assert [path.read_text() for path in Path().iterdir()] == ["mine"]


def test_a_stage_falls_where_scipy_drops_it():
    assert main(["run", theirs(3), "noise=none", "campaign.runs=5", "output=out"]) == 0
    campaign, air = loaded("out"), table_density(compose_jobs([])[0].scenario.atmosphere)
    for index in range(5):
        fall = fall_from(123, flights(3)[index % 3, 123, 1:], 18 / 3000, air)
        north, east, _ = geodetic(fall.t[-1], fall.y[:3, -1])
        own = campaign.impact_longitude[index, 0], campaign.impact_latitude[index, 0]
        assert Geod(ellps="WGS84").inv(east, north, *own)[2] < 100


@pytest.mark.parametrize(
    ("count", "copies", "body", "runs", "has_area"),
    [
        (25, 1, {}, "null", True),
        (24, 1, {}, 60, False),
        (24, 1, {"velocity_sigma_m_s": 5}, 60, False),
        (12, 5, {}, "null", False),
        (1, 1, {}, 60, False),
        (1, 60, {}, 60, False),
        (1, 1, {"velocity_sigma_m_s": 5}, 25, True),
    ],
)
def test_only_distinct_flights_or_a_stated_scatter_give_an_area(
    count, copies, body, runs, has_area
):
    keys = "noise=range", "hazard.containment=0.5", f"campaign.runs={runs}"  # which needs 25
    assert main(["run", theirs(count, copies, **body), *keys, "output=out"]) == 0
    assert set(areas("out")) == ({"hazard_area", "aircraft_area"} if has_area else set())
    assert Path("out/notices.txt").exists() == has_area


def test_repeats_leave_the_area_as_it_is():
    for output, runs in ("once", 30), ("thrice", 90):
        keys = "noise=range", "hazard.containment=0.5", f"campaign.runs={runs}"
        assert main(["run", theirs(30), *keys, f"output={output}"]) == 0
    assert areas("once") == areas("thrice") != {}
    assert len(np.unique(loaded("thrice").impact_latitude)) == 90


def test_a_stated_scatter_is_along_across_and_up():
    job = theirs(1, velocity_sigma_m_s=[0, 0, 7], position_sigma_m=[0, 300, 0])
    assert main(["run", job, "noise=none", "campaign.runs=200", "output=out"]) == 0
    campaign, state = loaded("out").isel(body=0), flights()[0, 123]
    up = state[1:4] / np.linalg.norm(state[1:4])
    moved, sped = (
        campaign.separation_position.values - state[1:4],
        campaign.separation_velocity.values - state[4:],
    )
    assert [np.std(sped @ up), np.linalg.norm(moved.std(axis=0))] == pytest.approx(
        [7, 300], rel=0.15
    )
    ahead = state[4:] - np.cross([0, 0, 7.292115e-5], state[1:4])
    assert np.abs(moved @ ahead).max() < 0.01 * 300 * np.linalg.norm(ahead)


def test_a_campaign_resumes_after_its_files_have_moved_and_replays_without_them(capsys):
    job, keys = theirs(6), ["noise=range", "output=out"]
    assert main(["run", job, *keys, "campaign.runs=3"]) == 0
    Path("moved [1]").mkdir()
    for name in "mine.yaml", "flight.csv":
        shutil.move(name, "moved [1]")
    assert main(["run", "trajectory=moved [1]/mine.yaml", *keys]) == 0
    assert main(["run", "--config-path=out/.hydra", "output=again"]) == 0
    assert not apart(loaded("out"), loaded("again")).any() and loaded("out").run.size == 6

    assert main(["run", theirs(7), *keys]) == 2
    shutil.rmtree("moved [1]")
    assert main(["replay", "out", "4"]) == 0


def test_a_flight_that_lacks_a_body_fails_and_is_not_dropped():
    runs = ["a"] * 201 + ["b"] * 100
    job = described(
        Path(), table_text(np.vstack(flights(2))[:301], run=runs), frame="launch_inertial"
    )
    assert main(["run", job, "output=out"]) == 1
    assert loaded("out").status.values.tolist() == [0, 1]


def test_rare_flights_give_one_scattered_flight_both_areas():
    keys = "noise=range", "hazard.containment=0.9999", "hazard.flights=9500", "campaign.runs=100"
    assert main(["run", theirs(1, velocity_sigma_m_s=5), *keys, "output=out"]) == 0
    found, campaign = areas("out"), loaded("out")
    aloft = np.column_stack(
        [campaign.aloft_longitude.values.ravel(), campaign.aloft_latitude.values.ravel()]
    )
    assert found["aircraft_area"].covers(shapely.multipoints(aloft[np.isfinite(aloft[:, 0])]))
    assert found["aircraft_area"].buffer(0.01).covers(found["hazard_area"])
    assert 1.02 < found["aircraft_area"].area / found["hazard_area"].area < 1.5


@pytest.mark.parametrize(
    ("key", "named"),
    [
        ("vehicle=small_solid", "vehicle"),
        ("mission.altitude_km=500", "mission"),
        ("experiment=vv12", "mission"),
        ("hazard.flights=10000", "hazard.flights"),
        ("winds.stage2=wind.csv", "winds.stage2"),
        ("trajectory.zones=zones.txt", "stage9"),
        ("trajectory.bodies.stage1.velocity_sigma_m_s=[1,2]", "velocity_sigma_m_s"),
    ],
)
def test_a_key_that_cannot_act_is_refused(capsys, key, named):
    shutil.copy(Path(__file__).parents[2] / "examples/wind.csv", ".")
    Path("zones.txt").write_text("allowed: stage9\nBETWEEN 71-00N 73-00N AND 010-00E 014-00E")
    assert main(["check", theirs(3), key]) == 2 and named in capsys.readouterr().err


def test_a_trace_with_a_gap_shows_nothing_of_overflight(capsys):
    Path("zones.txt").write_text("no_overflight:\nBETWEEN 70-00N 70-30N AND 010-00E 020-00E")
    text = table_text(flights()[0, [*range(20), 123]])
    assert (
        main(["nominal", described(Path(), text, frame="launch_inertial", zones="zones.txt")]) == 0
    )
    assert "NOT SHOWN after 19 s" in capsys.readouterr().out


def test_zones_judge_the_areas_and_the_trace(capsys):
    zones = "allowed:\nBETWEEN 71-00N 73-00N AND 010-00E 014-00E\n"
    Path("zones.txt").write_text(
        zones + "no_overflight:\nBETWEEN 70-00N 70-30N AND 010-00E 020-00E"
    )
    body = {"separation_s": 123, "velocity_sigma_m_s": 5}
    job = described(
        Path(), table_text(flights()[0]), frame="launch_inertial", zones="zones.txt", body=body
    )
    assert main(["run", job, "noise=range", "campaign.runs=119", "output=out"]) == 0
    first, nominal = capsys.readouterr().out.strip().splitlines()[0], load_nominal("out")
    passage = np.interp([70, 70.5], np.degrees(nominal.iip_latitude), nominal.iip_time)
    assert np.array(re.search(r"from (\S+) to (\S+) s", first).groups(), float) == pytest.approx(
        passage, abs=0.2
    )
    assert first.endswith("hazard areas fit the zones.")
