"""Aircraft areas against a plain integration of fresh flights, and each body's own wind."""

import json

import numpy as np
import pytest
import shapely
from pyproj import Transformer

from splashdown import fly, predict_impact
from splashdown.cli.main import main
from splashdown.config.compose import compose_jobs
from tests.real_earth import J2, MU, RADIUS, SPIN
from tests.simulate.whole import CALM, metres
from tests.trajectories import described, flights, table_text

BREAK_UP, CEILING, SPEED_SIGMA, WIND_SIGMA, DRAG_SIGMA, AIR_SIGMA = 60e3, 25e3, 3.0, 4.0, 0.1, 0.03
CLASSES = (120.0, 25.0), (2000.0, 10.0)
WHOLE, THROWS, STEP = 3000 / 18, 5, 0.5
SHEAR = [0.0, 8e3, 16e3, 30e3], [-40.0, -40.0, 45.0, 45.0]
"""Eastward, so that light pieces drift out and back again."""


def plain_falls(count, air, seed):
    """Yields the time, and each piece's longitude, latitude and height; a row for each flight."""
    random, pieces = np.random.default_rng(seed), 1 + THROWS * len(CLASSES)
    state = np.tile(flights()[0, 123, 1:], (count, pieces, 1))
    state[..., 3:] += random.normal(0, SPEED_SIGMA, (count, 1, 3))
    kinds = np.r_[0, np.repeat(np.arange(1, len(CLASSES) + 1), THROWS)]
    ballistic, speeds = np.array([(WHOLE, 0.0), *CLASSES]).T
    own = (np.exp(random.normal(0, DRAG_SIGMA, (count, len(ballistic)))) / ballistic)[:, kinds]
    throws = random.normal(size=(count, pieces, 3))
    throws *= speeds[kinds, None] / np.linalg.norm(throws, axis=2, keepdims=True)
    thicker, levels = np.exp(random.normal(0, AIR_SIGMA, (count, 1))), np.arange(0, 160e3, 500)
    spread = np.exp(-((np.subtract.outer(levels, levels) / 10e3) ** 2)) + 1e-6 * np.eye(len(levels))
    winds = WIND_SIGMA * random.normal(size=(2, count, len(levels))) @ np.linalg.cholesky(spread).T
    winds[0] += np.interp(levels, [*SHEAR[0], 35e3], [*SHEAR[1], 0])
    is_broken, locate = np.zeros((count, pieces), bool), Transformer.from_crs(4978, 4979).transform

    def rates(state, north, height, drag):
        position, velocity = state[..., :3], state[..., 3:]
        radius = np.linalg.norm(position, axis=2, keepdims=True)
        east = np.cross([0, 0, 1], position) / np.hypot(position[..., :1], position[..., 1:2])
        northward = np.cos(north) * [0, 0, 1] - np.sin(north) * np.cross(east, [0, 0, 1])
        wind = winds[:, np.arange(count)[:, None], np.rint(height.clip(0) / 500).astype(int), None]
        airflow = velocity - np.cross([0, 0, SPIN], position) - wind[0] * east - wind[1] * northward
        density = thicker * np.exp(np.interp(height, air.altitude, np.log(air.density)))
        zonal = (
            1.5 * J2 * (RADIUS / radius) ** 2 * ([1, 1, 3] - 5 * (position[..., 2:] / radius) ** 2)
        )
        slowing = (density * drag * np.linalg.norm(airflow, axis=2) / 2)[..., None]
        return np.concatenate(
            [velocity, -MU * position / radius**3 * (1 + zonal) - slowing * airflow], 2
        )

    for time in np.arange(123, 2000, STEP):
        north, east, height = locate(*np.moveaxis(state[..., :3], 2, 0))
        if (height < 0).all():
            return
        yield time, east - np.degrees(SPIN * time), north, height
        climb = (state[..., :3] * state[..., 3:]).sum(axis=2) / 6.4e6
        breaks = ~is_broken & (climb < 0) & (height + climb * STEP / 2 < BREAK_UP)
        state[breaks, 3:] += throws[breaks]
        is_broken |= breaks
        drag, north = np.where(is_broken, own, own[:, :1]), np.radians(north)[..., None]
        middle = state + STEP / 2 * rates(state, north, height, drag)
        state += (
            STEP * rates(middle, north, height + climb * STEP / 2, drag) * (height >= 0)[..., None]
        )


def test_an_aircraft_area_holds_fresh_debris_at_every_height(tmp_path, quick_commands):
    rows = "".join(f"{height},{speed},0\n" for height, speed in zip(*SHEAR, strict=True))
    (tmp_path / "shear.csv").write_text("altitude (m),east (m/s),north (m/s)\n" + rows)
    body = {"velocity_sigma_m_s": SPEED_SIGMA, "break_up_altitude_km": BREAK_UP / 1e3}
    body["fragments"] = [{"ballistic_coefficient_kg_m2": b, "speed_m_s": s} for b, s in CLASSES]
    keys = [
        described(tmp_path, table_text(flights()[0, 123:124]), frame="launch_inertial", body=body),
        *(f"winds.stage1={tmp_path / 'shear.csv'}", f"hazard.aircraft_altitude_km={CEILING / 1e3}"),
        *(f"noise.air_wind_sigma_m_s={WIND_SIGMA}", f"noise.drag_sigma_percent={100 * DRAG_SIGMA}"),
        *(f"noise.density_sigma_percent={100 * AIR_SIGMA}", "hazard.containment=0.9"),
    ]
    assert main(["run", *keys, f"output={tmp_path / 'out'}"]) == 0
    ships, aircraft = json.loads((tmp_path / "out/hazard.geojson").read_text())["features"]
    shapes = [shapely.geometry.shape(each["geometry"]) for each in (ships, aircraft)]

    escapes, spans = np.zeros((2, 400), bool), np.tile([[np.inf], [0]], 400)
    for time, east, north, height in plain_falls(
        400, compose_jobs(keys)[0].scenario.atmosphere, 27
    ):
        if time % 2 == 0 and (is_aloft := (height >= 0) & (height <= CEILING)).any():
            for flags, shape in zip(escapes, shapes, strict=True):
                flags |= (is_aloft & ~shapely.intersects_xy(shape, east, north)).any(axis=1)
            spans[0] = np.where(is_aloft.any(axis=1), np.minimum(spans[0], time), spans[0])
            spans[1, is_aloft.any(axis=1)] = time
    assert escapes[0].mean() > 0.5 and 0 < escapes[1].mean() < 0.1
    stated = [aircraft["properties"][f"{end}_impact_s"] for end in ("first", "last")]
    assert stated == pytest.approx([spans[0].min(), spans[1].max()], rel=0.05)
    assert stated[0] < ships["properties"]["first_impact_s"] - 20


@pytest.mark.parametrize("body", ["stage1", "stage3"])
def test_a_body_s_own_wind_moves_it_alone(solved, once, body):
    gale = "altitude (km),east (m/s),north (m/s)\n0,0,60\n20,0,60\n"
    file = once("gale", lambda folder: (folder / "gale.csv").write_text(gale)) / "gale.csv"
    calm = solved(*CALM)[1]
    scenario, nominal = solved(*CALM, f"winds.{body}={file}")
    flight = fly(scenario, nominal, 0, 0)
    assert metres(flight, nominal)[:2].max() < 100 and metres(flight, nominal)[3] < 2e3
    if body == "stage1":
        assert (metres(nominal, calm) > 500).tolist() == [True, False, False, False]
    else:  # guidance aims short, so that the wind carries the stage onto its target
        state = nominal.separation(3)
        assert predict_impact(scenario, *state).latitude == pytest.approx(
            calm.splashdown_latitude, abs=1e-4
        )
        still = predict_impact(solved(*CALM)[0], *state).latitude
        assert 6378e3 * (nominal.splashdown_latitude - still) > 5e3
