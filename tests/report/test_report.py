"""`splashdown report` on result files with known answers."""

import json
import shlex
import shutil
import tracemalloc
from xml.etree import ElementTree

import numpy as np
import pyogrio.raw
import pytest
import shapely
import xarray as xr

from splashdown.cli.report import main
from splashdown.errors import InputError
from splashdown.model.records import Outcome, Status
from splashdown.report.api import write_report
from splashdown.report.figures.style import styled
from splashdown.report.figures.sweeps import nominal_keys, payload_curves
from splashdown.report.figures.trade import TradePoint, trade
from splashdown.report.measures.flights import read_flights
from splashdown.report.measures.statistics import Spread
from splashdown.report.page.contents import SAMPLED_FLIGHTS
from splashdown.report.reading.sources import find_jobs
from tests.report.pages import drawing_only, report, table

LOST = dict.fromkeys(
    ("payload_mass", "propellant_margin", "splashdown_latitude", "splashdown_longitude"), np.nan
)


def numbers(row, *columns):
    return [float(row[column]) for column in columns]


@pytest.fixture(scope="module")
def known(make_result, tmp_path_factory):
    """Of 110 flights, 100 were flown; flight i falls i km long with i − 49.5 kg of margin."""
    folder = tmp_path_factory.mktemp("known") / "my results"
    index = np.arange(100)
    outcomes = np.repeat([Outcome.SOLVED, Outcome.RESCUED, Outcome.LATE], [95, 2, 3])
    changes = {
        10: {"step_outcome": outcomes, "fallback_steps": 3, "step_period": np.full(100, 0.0905)},
        20: {"peak_heat_flux": 1200.0, "peak_turn_rate": np.radians(78)},
        60: {"status": Status.DIVERGED, "reason": "hit the ground", **LOST},
        99: {"status": Status.NO_ORBIT, "reason": "no plan", "payload_mass": np.nan},
    }
    misses = np.column_stack([1e3 * index, 100 * (-1) ** index, index - 49.5])
    make_result(folder, misses, requested=110, changes=changes, place=(0, 0))
    north = {"type": "Polygon", "coordinates": [[[-1, 0.85], [1, 0.85], [1, 2], [-1, 2]]]}
    zone = {"type": "Feature", "properties": {"kind": "keep_out"}, "geometry": north}
    (folder / "zones.json").write_text(json.dumps(zone))
    return folder, report(folder, folder / "zones.json")


def test_every_table_counts_failed_and_missing_flights(known):
    folder, terminal = known
    names = {path.stem for path in (folder / "tables").iterdir()}
    campaign_tables = names - {
        "events",
        "falling-bodies",
        "nominal-ascent",
        "errors-when-flown-again",
        "shared-settings",
    }
    assert len(campaign_tables) == 14
    for name in campaign_tables:
        for row in table(folder, name):
            assert numbers(row, "Scored", "Failed", "Missing") == [98, 2, 10]
            assert row["Job"].endswith("(partial)")
    for text in (terminal, (folder / "report.html").read_text("utf-8")):
        assert "lacks 10 of its 110 flights" in text


def test_what_went_wrong_leads_the_page_and_ends_the_terminals_text(known):
    folder, terminal = known
    page = (folder / "report.html").read_text("utf-8")
    for text in (terminal.rpartition("\n\n")[2], page.partition("<table>")[0]):
        assert "2 of 100 flights failed (diverged: 1, no orbit: 1)" in text
        assert "in 5 of 100 flights the stage violates the zones" in text
        assert "in 1 of 100 flights the heat flux is above the bearable" in text
    assert "vehicle=vega_like mission=polar_700 noise=high" in page.partition("<table>")[0]
    assert "violated in 6 of 100 flights" in page
    assert "the real risk is NOT SHOWN" in page


@pytest.mark.parametrize(("place", "alarming"), [((70, -40), True), ((60, -56), False)])
def test_a_nominal_alone_is_held_to_the_zones_and_the_coast(make_result, tmp_path, place, alarming):
    greenland = shapely.geometry.mapping(shapely.box(-50, 65, -30, 75))
    zone = {"type": "Feature", "properties": {"kind": "keep_out"}, "geometry": greenland}
    (tmp_path / "zones.json").write_text(json.dumps(zone))
    text = report(make_result(tmp_path, place=place), tmp_path / "zones.json")
    assert ("violates the zones" in text, "falls on land" in text) == (alarming, alarming)


def test_a_report_that_leaves_out_the_runs_zones_says_so(known, make_result, tmp_path):
    zones = known[0] / "zones.json"
    make_result(tmp_path, None, f"report.zones={zones}")
    assert f"--zones {shlex.quote(str(zones))}" in report(tmp_path)
    assert "NOT CHECKED" not in report(tmp_path, zones)


def test_failed_flights_do_not_reach_orbit(known):
    (row,) = table(known[0], "propellant-margin")
    assert numbers(row, "Short of orbit", "Share %", "Min kg", "Max kg") == [52, 52, -49.5, 48.5]
    assert "48 of 100 flights reach the target orbit; the propellant runs out in 50" in known[1]


def test_the_payload_for_a_probability_follows_the_rocket_equation(known):
    # With one engine from 20 t to 2 t, a kilogram less saves 1 − 2/20 kg of propellant.
    (row,) = table(known[0], "payload-that-reaches-orbit-with-a-given-probability")
    assert float(row["Exchange rate"]) == 0.9
    # The 91st of 100 covers the next flight 91 times in 101. So nine may miss: the two that
    # failed, and those that lack 49.5 down to 43.5 kg.
    assert float(row["90 % kg"]) == int(1300 - 42.5 / 0.9)
    assert row["99 % kg"] == row["99 %, confident kg"] == ""


def test_a_failed_flights_stage_is_still_in_the_footprint(known):
    (row,) = table(known[0], "miss")
    assert numbers(row, "Shortest", "Longest", "Crossrange σ") == [0, 99, 0.1]


def test_an_unknown_splash_down_counts_as_a_violation(known):
    row = table(known[0], "zones")[-1]  # 0.85° is 94.6 km
    assert numbers(row, "Flights", "Unknown", "Share %", "At most %") == [5, 1, 6, 11.5]


def test_heat_flux_and_guidance_health(known):
    folder, _ = known
    (heat,), (guidance,), (time,) = (
        table(folder, n) for n in ("heat-flux", "guidance", "solve-time")
    )
    assert numbers(heat, "Highest", "Flights over 1 % above", "Flights above bearable") == [
        1200,
        42,
        1,
    ]
    assert numbers(guidance, "Cycles", "Rescued", "Fallbacks", "Peak turn °/s") == [1e4, 2, 3, 78]
    assert numbers(time, "Mean", "Median", "99 %", "Longest", "Overruns") == pytest.approx(
        [50.5, 50, 99, 100, 10], rel=1e-3
    )


def test_the_worst_flights_come_with_their_replay(known):
    folder, _ = known
    rows = {int(row["Flight"]): row for row in table(folder, "worst-flights")}
    assert rows[60]["Why"].startswith("failed (diverged): hit the ground")
    assert "margin -49.5 kg" in rows[0]["Why"]
    assert "violates a zone" in rows[98]["Why"]
    assert rows[10]["Why"] == "fallbacks: 3"
    assert shlex.split(rows[20]["Replay"]) == ["splashdown", "replay", str(folder.resolve()), "20"]


@pytest.fixture(scope="module")
def on_the_date_line(make_result, scatter, tmp_path_factory):
    folder = tmp_path_factory.mktemp("date_line")
    make_result(folder, scatter(30), place=(-17, 179.9), heading=80, samples=2)
    report(folder, drawn=["footprint"])
    return folder


@pytest.mark.parametrize("name", ["footprint.geojson", "footprint.kml"])
def test_gdal_reads_the_exports_back(on_the_date_line, name):
    folder = on_the_date_line
    track, target, ellipse, *points = shapely.from_wkb(pyogrio.raw.read(folder / name)[2])
    with xr.open_dataset(folder / "campaign.nc") as campaign:
        places = np.column_stack([campaign.splashdown_longitude, campaign.splashdown_latitude])
    assert shapely.get_coordinates(points) == pytest.approx(places, abs=1e-6)
    assert (target.x, target.y) == pytest.approx((179.9, -17))
    assert track.distance(target) < 1e-6
    assert [part.bounds[2] - part.bounds[0] < 2 for part in ellipse.geoms] == [True, True]
    assert shapely.contains(ellipse, points).sum() >= 29


@pytest.mark.parametrize(
    ("misses", "changes", "expected"),
    [
        ([(5e3, 0, 1)], {}, {"Payload kg": "1301.0", "σ kg": "", "Downrange σ km": ""}),
        ([(0, 0, 0)] * 3, {}, {"Latitude °": "60.000", "σ kg": "0.0", "Downrange σ km": "0.0"}),
        ([], {}, {"Scored": "0", "Missing": "3", "Payload kg": ""}),
        ([(0, 0, 0)], {0: {"status": Status.ERROR, **LOST}}, {"Failed": "1", "Latitude °": ""}),
    ],
    ids=["one flight", "no spread", "no flight", "all failed"],
)
@pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")
def test_degenerate_campaigns(make_result, tmp_path, misses, changes, expected):
    make_result(tmp_path, misses, changes=changes, requested=3, samples=2)
    report(tmp_path, drawn=("footprint", "miss", "margin", "heat-flux", "flights-1"))
    assert expected.items() <= table(tmp_path, "summary")[0].items()
    assert (tmp_path / "figures" / "margin.svg").exists() == (len(misses) > len(changes))
    assert "nan" not in "".join(path.read_text("utf-8") for path in tmp_path.glob("tables/*e.csv"))


def test_injection_errors_are_shown_only_for_flights_that_have_them(make_result, tmp_path):
    changes = {i: {"semi_major_axis_error": error} for i, error in enumerate((-10.0, 0.0, 10.0))}
    make_result(tmp_path, [(0, 0, 7)] * 3, "campaign.history_step_s=null", changes=changes)
    assert "Semi-major axis error" in report(tmp_path)
    axis, *_, propellant = table(tmp_path, "injection")
    assert (axis["3σ"], propellant["Mean"]) == ("30.0", "7.0")

    make_result(tmp_path, [(0, 0, 7)] * 3)
    assert "Semi-major axis error" not in report(tmp_path)
    assert not (tmp_path / "tables" / "injection.csv").exists()


def test_a_sweep_of_nominals_draws_its_curves_and_lists_failed_jobs(make_result, tmp_path, capsys):
    for altitude in (900, 1000):
        for latitude in (70, 55, "null"):
            overrides = (
                f"mission.altitude_km={altitude}",
                f"mission.splashdown_latitude_deg={latitude}",
            )
            payload = 2000 - altitude + (100 if latitude == "null" else latitude)
            make_result(tmp_path / "+".join(overrides), None, *overrides, payload=payload)
    (tmp_path / "too high").mkdir()
    (tmp_path / "too high" / "failed.txt").write_text("the orbit is out of reach\n")

    with drawing_only("sweep-1"):
        assert main([str(tmp_path)]) == 0
    assert "too high  the orbit is out of reach" in capsys.readouterr().out
    assert len(list(tmp_path.glob("figures/sweep-*.svg"))) == 2
    results, _ = find_jobs([tmp_path])
    assert nominal_keys(results) == ["mission.altitude_km", "mission.splashdown_latitude_deg"]
    free, curve, *_ = payload_curves(results, "mission.splashdown_latitude_deg").axes[0].lines
    assert curve.get_xydata().tolist() == [[55, 1155], [70, 1170]]
    assert free.get_ydata() == [1200, 1200]


def test_a_sweep_in_which_every_job_failed(tmp_path):
    (tmp_path / "failed.txt").write_text("no lift-off")
    assert "no lift-off" in report(tmp_path)
    assert "no lift-off" in (tmp_path / "report.html").read_text("utf-8")


def test_the_trades_numbers_do_not_overlap_where_its_points_do(scatter):
    points = []
    for job in range(16):
        miss, _, margin = scatter(8, sigma=(40e3 * (1 + job // 4), 1, 30)).T
        key = {"algorithm.period_s": str(job + 1)}
        points.append(TradePoint("multi_return", key, Spread.of(margin), Spread.of(miss)))
    with styled():
        figure = trade(points, "σ")
        figure.draw_without_rendering()
    boxes = [text.get_bbox_patch().get_window_extent() for text in figure.axes[0].texts]
    assert [box.count_overlaps(boxes) for box in boxes] == [1] * 16
    key = figure.legends[0].get_window_extent()
    assert key.y1 < figure.axes[0].xaxis.label.get_window_extent().y0


def test_names_stay_text_in_kml_and_svg(make_result, scatter, tmp_path):
    for number, name in enumerate(("<b>A&B</b>", "$\\nonsense$ \x07火箭")):
        make_result(tmp_path / str(number), scatter(3), settings={"vehicle.name": name}, samples=2)
    report(tmp_path, drawn=("footprint", "trade", "downrange"))
    folders = ElementTree.parse(tmp_path / "footprint.kml").findall(".//{*}Folder/{*}name")
    assert [name.text for name in folders] == ["vehicle=‹b›A&B‹/b›", "vehicle=$\\nonsense$  火箭"]
    texts = set(ElementTree.parse(tmp_path / "figures" / "footprint.svg").getroot().itertext())
    assert {"vehicle=<b>A&B</b>", "vehicle=$\\nonsense$  火箭"} <= texts


def test_4000_flights_give_a_small_page_without_reading_every_history(
    make_result, scatter, tmp_path
):
    folder = make_result(tmp_path, scatter(4000), samples=400)
    write_report([folder], folder)
    assert (folder / "report.html").stat().st_size < 10e6

    tracemalloc.start()
    (flights,) = read_flights(find_jobs([folder])[0])
    flights.histories(["altitude", "elevation", "heat_flux"], SAMPLED_FLIGHTS)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    one_variable_of_all_histories = 4000 * 400 * 4
    assert peak < one_variable_of_all_histories
    assert table(folder, "guidance")[0]["Cycles"] == "400000"


def test_what_is_not_a_result_gets_a_clear_error(make_result, tmp_path):
    def refused(path, cause):
        with pytest.raises(InputError, match=cause):
            write_report([path], tmp_path / "out")
        assert not (tmp_path / "out").exists()

    refused(tmp_path / "absent", "absent: no such file")
    refused(tmp_path, "no campaign.nc or nominal.nc")
    (tmp_path / "notes.txt").write_text("not NetCDF")
    refused(tmp_path / "notes.txt", "notes.txt is not a splashdown result")
    xr.Dataset({"rain": 1}).to_netcdf(tmp_path / "weather.nc")
    refused(tmp_path / "weather.nc", "weather.nc is not a splashdown result")

    job = make_result(tmp_path / "job", [(0, 0, 0)])
    other = make_result(tmp_path / "other", None, "mission.altitude_km=600")
    shutil.copy(other / "nominal.nc", job)
    refused(job, "is not the nominal of campaign.nc: mission.altitude_km differs")
    (job / "nominal.nc").unlink()
    refused(job, "nominal.nc must lie beside it")
    with pytest.raises(InputError, match="cannot make this folder"):
        write_report([other], tmp_path / "notes.txt")


def test_stages_that_fall_on_land_are_counted(make_result, tmp_path):
    # Greenland's coast lies about 270 km to the east.
    misses = [(0, 0, 0), (0, 100e3, 0), (0, 450e3, 0), (0, 0, 0)]
    make_result(tmp_path, misses, place=(63, -56), changes={3: {"status": Status.ERROR, **LOST}})
    assert "in 1 of 4 flights the stage falls on land" in report(tmp_path)
