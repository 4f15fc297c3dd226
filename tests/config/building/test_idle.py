"""A key acts, or says that it does not."""

from dataclasses import fields

import pytest

from splashdown import fly
from splashdown.config.building.idle import check_idle, warn_of_unflown
from splashdown.config.compose import compose_jobs
from splashdown.config.keys.schema import NoiseConfig
from tests.config.edited import edited, with_values

OF_FLIGHTS = {
    "noise": {
        "disturbance": 2e-4,
        "parallel_ratio": 2,
        "wiener_time_s": 100,
        "altitude_error_m": 100,
        "velocity_error_m_s": 5,
        "velocity_on_surface": True,
        "extra_burn_time_s": 2,
        "tail_noise": True,
        "physical_tail": True,
        "slew_limit_deg_s": 5,
        "latency_s": 0.2,
        "position_sigma_m": 10,
        "velocity_sigma_m_s": 0.1,
        "accelerometer_bias_sigma_m_s2": 1e-3,
        "accelerometer_scale_sigma_percent": 0.01,
        "gyro_drift_sigma_deg_h": 1,
        "thrust_sigma_percent": 0.1,
        "isp_sigma_percent": 0.1,
        "density_sigma_percent": 5,
        "drag_sigma_percent": 5,
        "j2": True,
        "air_altitude_km": [0, 50],
        "air_density_sigma_percent": 5,
        "air_wind_sigma_m_s": 5,
        "air_correlation_km": 5,
        "lower_stages": True,
        "rigid_body": True,
        "pointing_sigma_deg": 0.1,
    },
    "algorithm": {"period_s": 4, "orbit_period_s": 2, "deadline_s": 1e-9},
    "solver": {"virtual_weight": 1e9, "duration_weight": 0.1},
    "mission": {"injection_tolerance_km": 1e-9},
}
CHANGES = {f"{g}.{key}": value for g, keys in OF_FLIGHTS.items() for key, value in keys.items()}


def test_every_key_of_the_noise_is_tried():
    untried = {key.name for key in fields(NoiseConfig)} - set(OF_FLIGHTS["noise"])
    assert untried == {"name", "extra_impulse_percent"}  # which is refused where it cannot act


def told(caplog, job):
    """Why each key of the job that gets a warning has no effect."""
    caplog.clear()
    check_idle([job])
    return dict(note.split(" has no effect: ") for note in caplog.messages)


@pytest.mark.parametrize("base", ["noise=none", "noise=high", "noise=high algorithm=open_loop"])
def test_a_key_is_called_idle_exactly_if_it_changes_no_bit_of_a_flight(solved, caplog, base):
    usual, nominal = edited(f"earth=sphere {base} algorithm.period_s=10"), solved()[1]

    def outcome(job):
        flight = fly(job.scenario, nominal, 0, 0, history_step=None)
        names = "status", "payload_mass", "splashdown_latitude", "splashdown_longitude"
        return repr([*(getattr(flight, name) for name in names), flight.impact_latitude.tolist()])

    before = outcome(usual)
    jobs = {key: with_values(usual, {key: value}) for key, value in CHANGES.items()}
    unchanged = {key for key, job in jobs.items() if outcome(job) == before}
    assert {key for key, job in jobs.items() if key in told(caplog, job)} == unchanged


FREE = "mission.splashdown_latitude_deg=null"


@pytest.mark.parametrize(
    ("arguments", "why"),
    [
        ("solver.virtual_weight=31", "above 30"),
        ("earth=sphere earth.j2=0.002", "only with noise.j2"),
        ("earth=ellipsoid noise.j2=false", "always has J2"),
        ("mission.node_deg=10 mission.direction=southward", "node_deg sets the plane"),
        ("mission.inclination_deg=0 mission.node_deg=10", "has no node"),
        ("algorithm=single_return algorithm.neutral_axis_dv_m_s=10", "no neutral axis"),
        ("algorithm=flyable algorithm.neutral_axis_swing_deg=5", "flyable turns by"),
        ("algorithm=flyable algorithm.terminal_period_s=2", "no cycle is longer"),
        (f"{FREE} mesh.fall.order=10", "no phase of this ascent"),
        (f"{FREE} solver.splashdown_weight_per_deg=1", "no target or zone"),
        ("vehicle.stages.2.jettisons=[] mission.max_heat_flux_w_m2=500", "exposes_payload"),
        ("vehicle.drag.area_m2=0 vehicle.drag.coefficient=2", "area_m2 is 0"),
        ("mission.inclination_deg=0 mission.direction=northward", "no further from the equator"),
        ("vehicle.stages.3.burns=1 solver.trust_region=0.1", "no free coast"),
        ("algorithm=open_loop solver.max_iterations=1", "no cycles"),
        ("algorithm.latency_s=0", "flyable or classical only"),
        ("noise=none campaign.seed=4", "draws nothing"),
    ],
)
def test_an_idle_key_is_told_why(caplog, arguments, why):
    key = arguments.split()[-1].partition("=")[0]
    assert why in told(caplog, edited(arguments))[key]


def test_a_stage_s_key_is_named_as_it_was_typed(caplog):
    compose_jobs(["vehicle.stages.stage1.liquid=false"])
    assert [note.split()[0] for note in caplog.messages] == ["vehicle.stages.stage1.liquid"]


def test_the_shared_drag_is_idle_once_each_body_has_its_own(caplog):
    keys = ["vehicle.spent_drag", *(f"vehicle.stages.{n}.spent_drag" for n in range(3))]
    own = {key: {"area_m2": 1, "coefficient": 1} for key in keys}
    estimated = edited("vehicle.stages.2.jettisons.0.spent_drag=null")
    assert "vehicle.spent_drag.area_m2" in told(caplog, with_values(estimated, own))
    own.popitem()
    assert not told(caplog, with_values(estimated, own))


@pytest.mark.parametrize(
    "arguments",
    [
        "solver.virtual_weight=20",
        "solver=cvxpy solver.virtual_weight=1e9",
        "mesh.fall.order=10 mission.direction=southward campaign.seed=4",
    ],
)
def test_a_key_that_acts_is_left_in_peace(caplog, arguments):
    assert not told(caplog, edited(arguments))


def test_one_in_a_file_is_told_too_and_once_for_a_sweep(write, caplog):
    path = write("quiet.yaml", "parallel_ratio: 3\n")
    compose_jobs(["-m", f"noise={path}", "noise.disturbance=0,1e-3", "campaign.runs=1,2"])
    assert caplog.messages == [
        "noise.parallel_ratio has no effect: noise.disturbance is 0 (in 2 of the 4 jobs)"
    ]


def test_a_nominal_alone_has_no_use_for_the_flights_keys(caplog):
    warn_of_unflown(compose_jobs(["noise=low", "mission.altitude_km=600", "campaign.runs=9"]))
    assert caplog.messages == [
        "noise, campaign.runs: no effect on a nominal ascent, but only on flights"
    ]
