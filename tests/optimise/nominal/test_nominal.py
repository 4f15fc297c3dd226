import itertools

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.interpolate import BarycentricInterpolator, PchipInterpolator

from splashdown import InfeasibleError, load_config, solve_nominal
from splashdown.optimise.nominal import ascent, effort, finishing
from splashdown.optimise.planning import radau

FREE, SINGLE = "mission.splashdown_latitude_deg=null", "algorithm=single_return"
EAST_FREE = "earth=sphere", "mission=east_kourou", "mission.splashdown_downrange_km=null"


@pytest.mark.parametrize(
    ("overrides", "payload", "latitude", "durations"),
    [  # from an independent nonlinear program
        ((FREE,), 1400.38, 65.77, (359.7, 2587, 142.4)),
        ((SINGLE,), 1399.71, 60, (357.4, 2655, 144.7)),
        ((), 1328.00, 60, (363.2, 2677, 138.9)),
        ((SINGLE, "mission.splashdown_latitude_deg=55"), 1385.39, 55, (358.5, 2633, 143.6)),
        (EAST_FREE, 2185.79, 4.95, (373.2, 2637, 128.9)),
    ],
)
def test_known_optima_from_a_cold_start(solved, overrides, payload, latitude, durations):
    nominal = solved(*overrides)[1]
    last = [index for index, kind in enumerate(nominal.phase_kind) if kind != "fall"][-3:]
    assert nominal.payload_mass == pytest.approx(payload, abs=1)
    assert np.degrees(nominal.splashdown_latitude) == pytest.approx(latitude, abs=0.05)
    assert (np.abs(nominal.phase_duration[last] - durations) < (1, 30, 1)).all()


def test_delta_iii_benchmark(solved):
    nominal = solved("vehicle=delta_iii", "mission=delta_iii_gto")[1]
    assert nominal.final_mass == pytest.approx(7529.712, abs=0.5)
    assert nominal.phase_duration.sum() == pytest.approx(924.139, abs=0.05)


class Independent:
    """The paper's vehicle from its data sheet. Only the air's table is the product's."""

    MU, RADIUS, SPIN = 3.986004418e14, 6378137.0, np.array([0, 0, 7.2921159e-5])

    def __init__(self, air):
        self.log_air = PchipInterpolator(air.altitude, np.log([air.density, air.pressure]).T)

    def rate(self, y, thrust=0.0, exit_area=0.0, flow=0.0, direction=np.zeros(3)):  # noqa: B008
        r, v, mass = y[:3], y[3:6], y[6]
        density, pressure = np.exp(self.log_air(np.linalg.norm(r) - self.RADIUS))
        wind = v - np.cross(self.SPIN, r)
        drag = 0.5 * density * 0.381 * 9.079 * np.linalg.norm(wind) * wind
        force = (thrust - pressure * exit_area) * direction - drag
        return np.r_[v, force / mass - self.MU * r / np.linalg.norm(r) ** 3, -flow]

    def phase(self, nominal, index, y):
        order, length = nominal.phase_order[index], nominal.phase_duration[index]
        first = (nominal.phase_segments * (nominal.phase_order + 1))[:index].sum()
        control = BarycentricInterpolator(
            radau.points(order)[:-1], nominal.node_control[first:][:order]
        )

        def rate(t, y):
            if nominal.phase_kind[index] == "coast":
                return self.rate(y)
            u = control(t / length)
            burnt = (nominal.phase_start[index] + t - 220.9) / 110
            motor = 2450.9, 0.07, 0.7919
            if nominal.phase_start[index] < 330:
                motor = 299810 - 78210 * burnt, 1.183, (104.61 - 27.29 * burnt) * 10006 / 10006.15
            return self.rate(y, *motor, u / np.linalg.norm(u))

        end = solve_ivp(rate, (0, length), y, "DOP853", rtol=1e-10, atol=1e-6).y[:, -1]
        return end, control(1.0)

    def latitude(self, y, kick=0.0):
        def ground(_, y):
            return np.linalg.norm(y[:3]) - self.RADIUS

        ground.terminal = True
        start = np.r_[y[:3], y[3:6] + kick, 1326.5]
        end = solve_ivp(lambda _, y: self.rate(y), (0, 3e3), start, events=ground, rtol=1e-9).y[
            :, -1
        ]
        return np.degrees(np.arcsin(end[2] / self.RADIUS))


@pytest.mark.parametrize(
    ("overrides", "shift"), [((FREE,), (2, 9)), ((SINGLE,), (2, 9)), ((), (0, 0.02))]
)
def test_flown_by_independent_code_the_nominal_holds(solved, overrides, shift):
    scenario, nominal = solved(*overrides)
    model, ignition = Independent(scenario.atmosphere), np.searchsorted(nominal.point_phase, 6)
    y = np.r_[nominal.position[ignition], nominal.velocity[ignition], nominal.mass[ignition]]
    for index in range(6, nominal.point_phase[-1] + 1):
        y, direction = model.phase(nominal, index, y)
        y[6] -= 535.3 if index == 6 else 0
        if np.isclose(nominal.phase_start[index] + nominal.phase_duration[index], 330.9):
            latitude, y[6] = model.latitude(y), y[6] - 1326.5
            moved = abs(model.latitude(y, 25 * direction) - latitude)
    r, v = y[:3], y[3:6]
    assert np.linalg.norm(r) - model.RADIUS == pytest.approx(700e3, abs=500)
    assert np.linalg.norm(v) == pytest.approx(np.sqrt(model.MU / 7078137), abs=0.5)
    assert abs(r @ v) / np.linalg.norm(r) < 0.5
    assert abs(np.cross(r, v)[2]) / (7078137 * 7504) < 1e-4
    assert y[6] - 813.7 == pytest.approx(nominal.payload_mass, abs=0.1)
    assert latitude == pytest.approx(np.degrees(nominal.splashdown_latitude), abs=0.02)
    assert shift[0] <= moved < shift[1]


def test_a_coarse_mesh_is_refined_until_the_ascent_holds(solved):
    nominal = solved("mesh.lower.segments=1", "mesh.lower.order=5", "mesh.fall.order=6")[1]
    assert "refinement" in nominal.iteration_stage
    assert nominal.payload_mass == pytest.approx(1328.0, abs=1)
    assert abs(nominal.splashdown_error) < 1e3
    assert abs(nominal.semi_major_axis_error) < 250


def test_a_plan_that_does_not_hold_is_no_success(monkeypatch):
    monkeypatch.setattr(finishing, "MOST_REFINEMENTS", 0)
    with pytest.raises(InfeasibleError, match=r"flown again.*is off by"):
        solve_nominal(load_config("mesh.lower.segments=1", "mesh.lower.order=5"))


def test_a_search_that_does_not_converge_does_not_call_the_orbit_out_of_reach(monkeypatch):
    monkeypatch.setattr(ascent, "ITERATIONS", 1)
    with pytest.raises(InfeasibleError, match=r"^no ascent was found.*Tried: .*apogee; direct"):
        solve_nominal(load_config())


def test_a_search_ends_when_its_time_is_up(monkeypatch):
    monkeypatch.setattr(effort, "thread_time", itertools.count(0, 100).__next__)
    with pytest.raises(InfeasibleError, match=r"^no ascent was found in .*Tried: "):
        solve_nominal(load_config())


def test_a_limit_s_price_is_the_slope_of_the_final_mass(solved):
    free = solved(FREE)[1]
    looser = solved(
        FREE, f"mission.payload_kg={free.payload_mass}", "mission.max_heat_flux_w_m2=920"
    )
    slope = (looser[1].final_mass - free.final_mass) / np.log(920 / 900)
    assert free.heat_flux_price == pytest.approx(slope, rel=0.1)


def test_the_maximum_payload_leaves_no_propellant(solved):
    exactly = solved(f"mission.payload_kg={solved()[1].payload_mass - 0.05}")[1]
    assert exactly.final_mass - exactly.payload_mass - 813.7 == pytest.approx(0, abs=0.1)


def test_payload_falls_smoothly_with_altitude_and_stays_short_of_the_pole(solved):
    altitudes = 400, 700, 1200
    nominals = [solved(f"mission.altitude_km={km}")[1] for km in altitudes]
    kg_per_km = np.diff([nominal.payload_mass for nominal in nominals]) / np.diff(altitudes)
    assert kg_per_km.max() < 0
    assert np.ptp(kg_per_km) < 0.1
    assert max(nominal.splashdown_downrange for nominal in nominals) < 7e6


def test_southward_mirrors_northward(solved):
    south = solved("mission.direction=southward", "mission.splashdown_latitude_deg=-60")[1]
    assert south.payload_mass == pytest.approx(solved()[1].payload_mass, abs=0.01)


@pytest.mark.parametrize(
    "freedom", ["vehicle.stages.2.coast_before_s=null", "vehicle.stages.3.burns=3"]
)
def test_more_freedom_never_costs_payload(solved, freedom):
    assert 0 <= solved(FREE, freedom)[1].payload_mass - solved(FREE)[1].payload_mass + 0.02 < 5


def test_dynamic_pressure_limit_binds_and_costs(solved):
    lofted = solved("mission.max_dynamic_pressure_kpa=55")[1]
    assert lofted.peak_dynamic_pressure == pytest.approx(55e3, rel=0.01)
    assert lofted.payload_mass < solved()[1].payload_mass - 1
    assert lofted.splashdown_downrange < 7e6
    assert np.degrees(lofted.splashdown_latitude) == pytest.approx(60, abs=0.02)


def test_an_ellipse_with_node_and_perigee(solved):
    keys = (
        "altitude_km=400",
        "apogee_altitude_km=2000",
        "argument_of_perigee_deg=200",
        "node_deg=-52",
    )
    scenario, nominal = solved(*(f"mission.{key}" for key in keys))
    r, v = nominal.position[-1], nominal.velocity[-1]
    h = np.cross(r, v)
    e = np.cross(v, h) / scenario.earth.mu - r / np.linalg.norm(r)
    node = np.arctan2(h[0], -h[1])
    assert np.degrees(node) == pytest.approx(-52, abs=0.01)
    perigee = np.arctan2(e[2], e @ [np.cos(node), np.sin(node), 0])
    assert np.degrees(perigee) % 360 == pytest.approx(200, abs=0.05)
    assert np.linalg.norm(e) == pytest.approx(1600 / (2400 + 2 * 6378.137), abs=1e-4)


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        (["mission.altitude_km=1"], "mission.altitude_km: .*within the air"),
        (["mission.altitude_km=90000"], r"orbit is out of reach.* \d{2,4}(\.\d)? (kg|m/s)"),
        (["mission.payload_kg=1400"], r" 4\d\.\d kg short of propellant"),
        (["vehicle.thrust_scale=0.7"], r"orbit is out of reach.* \d+\.\d kg too heavy"),
        (["vehicle.thrust_scale=0.5"], r"no lift-off.* 231\.0 kN short of the weight"),
        (["mission.inclination_deg=30"], r"2\d\.\d+° from mission.splashdown_latitude_deg"),
        (["mission.max_dynamic_pressure_kpa=10"], r"dynamic-pressure limit is passed by \d+ Pa"),
        (["vehicle=delta_iii"], r"3\d\.\d+° from mission.splashdown_latitude_deg"),
    ],
)
def test_an_impossible_mission_says_what_is_missed_and_by_how_much(overrides, message):
    with pytest.raises(InfeasibleError, match=message):
        solve_nominal(load_config("earth=sphere", *overrides))
