"""Result files whose every statistic is known."""

from dataclasses import fields, replace

import numpy as np
import pytest
from pyproj import Geod

from splashdown.config.compose import compose_jobs
from splashdown.model.records import Flight, Nominal, Status
from splashdown.store.netcdf import write_flights, write_nominal

RADIUS = 6378137.0
NO_POINT = {
    "status": Status.DIVERGED,
    "splashdown_latitude": np.nan,
    "splashdown_longitude": np.nan,
}
"""The changes that make a flight one that was lost."""


def walk_on_sphere(latitude, longitude, heading, distance):
    """The end of a great circle, by vectors, in radians: independent of the report's geodesics."""
    up = np.array(
        [
            np.cos(latitude) * np.cos(longitude),
            np.cos(latitude) * np.sin(longitude),
            np.sin(latitude),
        ]
    )
    east = np.array([-np.sin(longitude), np.cos(longitude), 0])
    ahead = np.cos(heading) * np.cross(up, east) + np.sin(heading) * east
    x, y, z = np.cos(distance / RADIUS) * up + np.sin(distance / RADIUS) * ahead
    return np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x)


def walk_on_wgs84(latitude, longitude, heading, distance):
    longitude, latitude, _ = Geod(ellps="WGS84").fwd(
        longitude, latitude, heading, distance, radians=True
    )
    return latitude, longitude


def made_up_nominal(walk, latitude, longitude, heading, payload):
    """Two burns of one 3000 m/s engine, from 20 t to 2 t, and a fall along a geodesic."""
    time = np.concatenate([np.linspace(0, 100, 101), np.linspace(100, 200, 101)])
    phase = np.repeat([0, 1], 101)

    def track(start, end, count):
        distances = np.linspace(start, end, count)
        return np.array([walk(latitude, longitude, heading, distance) for distance in distances]).T

    ascent, fall = track(-6000e3, -4000e3, time.size), track(-4000e3, 0, 50)
    ramp = np.outer(time, [1.0, 2.0, 30.0])
    values = {
        spec.name: 0.0 for spec in fields(Nominal) if spec.default is spec.default_factory
    } | {
        "payload_mass": payload,
        "site_latitude": ascent[0][0],
        "site_longitude": ascent[1][0],
        "final_mass": 2000.0,
        "splashdown_latitude": latitude,
        "splashdown_longitude": longitude,
        "ignition_time": 100.0,
        "burnout_time": 200.0,
        "heat_flux_limit": 900.0,
        "bearable_heat_flux": 1135.0,
        "phase_name": ("first burn", "second burn"),
        "phase_kind": ("gravity_turn", "steered"),
        "phase_number": np.array([0, 1]),
        "phase_start": np.array([0.0, 100.0]),
        "phase_duration": np.array([100.0, 100.0]),
        "phase_segments": np.array([1, 1]),
        "phase_order": np.array([5, 19]),
        "phase_error": np.zeros(2),
        "time": time,
        "point_phase": phase,
        "position": ramp + payload,
        "velocity": ramp,
        "mass": 20000 - 90 * time,
        "thrust": np.full(time.size, 270e3),
        "thrust_direction": ramp,
        "elevation": np.radians(90 - time / 2),
        "altitude": 700 * time,
        "latitude": ascent[0],
        "longitude": ascent[1],
        "heat_flux": np.where(phase, 1300 - 4 * time, np.nan),
        "dynamic_pressure": time * (200 - time),
        "fall_time": np.linspace(200, 1000, 50),
        "fall_altitude": np.linspace(140e3, 0, 50),
        "fall_latitude": fall[0],
        "fall_longitude": fall[1],
        **dict.fromkeys(("node_position", "node_velocity", "node_control"), np.zeros((4, 3))),
        "iteration_stage": ("free", "free", "held"),
        **{f"iteration_{name}": np.array([1, 1e-3, 1e-6]) for name in ("step", "defect", "buffer")},
        "iteration_final_mass": np.full(3, 2000.0),
    }
    return Nominal(**values)


def made_up_flight(walk, nominal, heading, along, across, margin, samples):
    latitude, longitude = walk(
        nominal.splashdown_latitude,
        nominal.splashdown_longitude,
        heading + np.arctan2(across, along),
        np.hypot(along, across),
    )
    time = 0.5 * np.arange(samples)
    vectors = np.outer(time, [1, margin, along])
    return Flight(
        status=0,
        payload_mass=nominal.payload_mass + margin,
        propellant_margin=margin,
        splashdown_latitude=latitude,
        splashdown_longitude=longitude,
        peak_heat_flux=900 + margin,
        peak_turn_rate=np.radians(12),
        draw_extra_impulse=margin,
        draw_altitude=along,
        draw_velocity_cross=across,
        step_time=np.arange(100.0),
        step_period=np.ones(100),
        solve_time=1e-3 * np.arange(1, 101),
        step_iterations=np.full(100, 2),
        step_outcome=np.zeros(100, int),
        position=vectors,
        velocity=vectors,
        thrust_direction=vectors,
        mass=11000 - 90 * time,
        thrust=np.full(samples, 270e3),
        altitude=70e3 + (700 + margin) * time,
        elevation=np.radians(40 - time / 2 + margin / 10 * np.sin(time)),
        heat_flux=900 + margin - 4 * time,
    )


@pytest.fixture(scope="session")
def make_result():
    """Writes a job's folder. `misses` has rows of (downrange m, crossrange m, margin kg).

    It is on the sphere, unless the overrides choose an Earth. `trace` has rows of the impact
    point's (longitude, latitude, time).
    """

    def make(
        folder,
        misses=None,
        *overrides,
        place=(60, -56),
        heading=0,
        payload=1300.0,
        requested=None,
        changes=None,
        settings=None,
        samples=200,
        trace=(),
    ):
        runs = requested or (1 if misses is None else len(misses))
        (job,) = compose_jobs(["earth=sphere", *overrides, f"campaign.runs={runs}"])
        for key, value in (settings or {}).items():
            group, _, name = key.rpartition(".")
            (job.config[group] if group else job.config)[name] = value
        folder.mkdir(parents=True, exist_ok=True)
        earth = job.scenario.earth
        walk = walk_on_wgs84 if earth.flattening else walk_on_sphere
        nominal = replace(
            made_up_nominal(walk, *np.radians([*place, heading]), payload),
            earth_radius=earth.radius,
            earth_flattening=earth.flattening,
            trace_longitude=np.radians([row[0] for row in trace]),
            trace_latitude=np.radians([row[1] for row in trace]),
            trace_time=np.array([row[2] for row in trace], float),
            trace_margin=job.scenario.mission.trace_margin,
        )
        write_nominal(folder / "nominal.nc", nominal, job)
        if misses is not None:
            flights = {
                index: replace(
                    made_up_flight(walk, nominal, np.radians(heading), *map(float, miss), samples),
                    **(changes or {}).get(index, {}),
                )
                for index, miss in enumerate(misses)
            }
            write_flights(folder / "campaign.nc", flights, job)
        return folder

    return make


@pytest.fixture(scope="session")
def scatter():
    def draw(count, seed=0, sigma=(40e3, 5e3, 30)):
        return np.random.default_rng(seed).normal(0, sigma, (count, 3))

    return draw
