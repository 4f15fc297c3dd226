from dataclasses import fields, replace

import numpy as np
import pytest
from scipy import stats
from scipy.integrate import solve_ivp

from splashdown import InputError, fly
from splashdown.gnc.arcs import guided_arc
from splashdown.gnc.command import Command, Order
from splashdown.model.dice import Dice
from splashdown.model.records import TIMINGS, Flight, Status
from splashdown.physics.dynamics import Propulsion, acceleration
from splashdown.physics.rigid_body import UNTURNED, pointed
from splashdown.physics.world import make_world
from splashdown.simulate.draws import draw
from splashdown.simulate.simulator import Simulator
from splashdown.simulate.true_motor import tail_off


def flights(solved, count, *overrides):
    scenario, nominal = solved(*overrides)
    flown = [fly(scenario, nominal, 7, index) for index in range(count)]
    assert [flight.reason for flight in flown if flight.status] == []
    return lambda name: np.array([getattr(flight, name) for flight in flown])


def with_noise(scenario, **changes):
    return replace(scenario, noise=replace(scenario.noise, **changes))


@pytest.mark.parametrize("algorithm", ["single_return", "multi_return", "flyable"])
def test_without_noise_the_loop_returns_the_nominal(solved, algorithm):
    scenario, nominal = solved(f"algorithm={algorithm}", "noise=none")
    flight = fly(scenario, nominal, 0, 0)
    assert (flight.status, flight.fallback_steps) == (0, 0)
    assert flight.payload_mass == pytest.approx(nominal.payload_mass, abs=1)
    assert np.degrees(flight.splashdown_latitude) == pytest.approx(60, abs=0.02)


@pytest.mark.parametrize("period", [0.7, 2.7, 200])
def test_events_do_not_snap_to_the_cycle(solved, period):
    scenario, nominal = solved("noise=none")
    scenario = replace(scenario, algorithm=replace(scenario.algorithm, period=period))
    flight = fly(scenario, nominal, 0, 0, history_step=0.1)
    assert np.argmin(np.diff(flight.mass)) == 53  # the fairing, at 5.4 s
    assert len(flight.step_time) == np.ceil(110 / period)
    assert flight.payload_mass == pytest.approx(nominal.payload_mass, abs=1)


def test_case_h_is_close_to_the_papers(solved):
    """With 60 flights, 3 standard errors are 0.39 σ on a mean and 27 % on a σ."""
    of = flights(solved, 60)
    latitude = np.degrees(of("splashdown_latitude"))
    assert of("payload_mass").mean() == pytest.approx(1331.6, abs=0.39 * 41.1)
    assert of("payload_mass").std() == pytest.approx(41.1, rel=0.27)
    assert latitude.mean() == pytest.approx(60.02, abs=0.39 * 0.38)
    assert latitude.std() == pytest.approx(0.38, rel=0.4)  # its tails are heavy
    assert of("peak_heat_flux").max() < 1135


@pytest.mark.parametrize("mission", ["sso_kourou", "east_kourou"])
def test_the_neutral_axis_shrinks_the_footprint(solved, mission):
    single, multi = (
        flights(solved, 12, f"mission={mission}", f"algorithm={name}")("splashdown_downrange").std()
        for name in ("single_return", "multi_return")
    )
    assert single > 4 * multi


def test_a_flight_depends_on_seed_and_index_alone(solved):
    scenario, nominal = solved()
    first, other = fly(scenario, nominal, 3, 5), fly(scenario, nominal, 3, 6)
    again, unsampled = fly(scenario, nominal, 3, 5), fly(scenario, nominal, 3, 5, history_step=0.37)
    for name in (field.name for field in fields(Flight) if field.name not in TIMINGS):
        np.testing.assert_equal(getattr(first, name), getattr(again, name))
    assert unsampled.payload_mass == first.payload_mass != other.payload_mass
    paired = fly(*solved("algorithm=single_return"), 3, 5)
    assert paired.draw_extra_impulse == first.draw_extra_impulse
    assert paired.draw_disturbance_along == pytest.approx(first.draw_disturbance_along, rel=0.1)


def test_draws_follow_the_papers_distributions(paper):
    draws = [draw(paper, Dice(0, index)) for index in range(1000)]
    uniform = [
        [(d.altitude + 500) / 1000 for d in draws],
        [(np.linalg.norm(d.velocity) / 40) ** 3 for d in draws],
        [(d.velocity[2] / np.linalg.norm(d.velocity) + 1) / 2 for d in draws],
        [d.extra_burn_time / 5 for d in draws],
        [d.extra_impulse / (0.005 * 110 * (299810 + 221600) / 2) for d in draws],
    ]
    assert min(stats.kstest(sample, "uniform").pvalue for sample in uniform) > 1e-3


def open_loop(scenario, nominal, steering, seed=0, until=np.inf):
    draws = draw(scenario, Dice(seed, 0))
    vehicle = Simulator(scenario, nominal, Dice(seed, 0), draws, np.empty(0))
    vehicle.state.attitude[:], vehicle.steering = pointed(UNTURNED, (0.0, 0.0, 1.0)), steering
    vehicle.begin(guided_arc(scenario, nominal))
    start = vehicle.measure()
    vehicle.fly(Order(Command(steering, until)))
    return start, vehicle, draws


FORWARD = np.array([[0.0, 0.0, 1.0, 0.0]])


def test_the_true_flight_matches_an_adaptive_integrator(solved):
    scenario, nominal = solved()
    scenario = with_noise(scenario, disturbance=0.0, j2=True)
    start, vehicle, draws = open_loop(scenario, nominal, FORWARD)
    world = make_world(scenario, True)
    motor, y = scenario.vehicle.stages[2].motor, np.r_[start.position, start.velocity, start.mass]

    def rate(t, y, tail):
        thrust, flow = np.interp(t, motor.time, motor.thrust), np.interp(t, motor.time, motor.flow)
        if tail:
            thrust, flow = draws.extra_impulse / draws.extra_burn_time, 0
        at = Propulsion(y[6], thrust, 1.183, (0, 0, 1))
        return np.r_[y[3:6], acceleration(world.earth, world.vehicle, y[:3], y[3:6], at), -flow]

    for span, drop in ((0, 5.4), 535.3), ((5.4, 110), 0), ((110, 110 + draws.extra_burn_time), 0):
        y = solve_ivp(rate, span, y, "DOP853", args=[span[0] == 110], rtol=1e-12).y[:, -1]
        y[6] -= drop
    np.testing.assert_allclose(np.hstack(vehicle.measure()[1:4]), y, atol=1e-3)


def test_white_noise_has_the_variance_of_the_papers_g_matrix(solved):
    scenario, nominal = solved("noise=none")
    quiet = open_loop(scenario, nominal, FORWARD, until=222.9)[1].measure()
    noisy = with_noise(scenario, disturbance=1e-3)
    ends = [
        open_loop(noisy, nominal, FORWARD, seed, 222.9)[1].measure().velocity for seed in range(400)
    ]
    sigma = 1e-3 * 299.1e3 / (quiet.mass + 104) * np.sqrt(2 * 806.8)
    np.testing.assert_allclose(np.std(ends, axis=0), sigma * np.sqrt([1, 1, 26]), rtol=0.12)


def test_commands_arrive_late_and_are_followed_at_the_slew_limit(solved):
    scenario, nominal = solved("noise=none")
    slow = with_noise(scenario, slew_limit=0.1, latency=0.33)
    _, vehicle, _ = open_loop(slow, nominal, FORWARD, until=221.0)
    vehicle.fly(Order(Command(np.array([[1.0, 0.0, 0.0, 0.0]]), 223.0)))
    assert np.arccos(vehicle.measure().attitude[2]) == pytest.approx(0.1 * (2 - 0.33))


def test_scatter_changes_the_burn_time_but_not_the_propellant(solved):
    scenario, nominal = solved("noise=none")
    start, vehicle, draws = open_loop(
        with_noise(scenario, thrust_sigma=0.02, isp_sigma=0.01), nominal, FORWARD
    )
    thrust, isp, _ = draws.stages[2]
    assert vehicle.time - start.time == pytest.approx(110 * (1 + isp) / (1 + thrust))
    assert start.mass - vehicle.state.mass == pytest.approx(10006 + 535.3)


@pytest.mark.parametrize(("duration", "impulse"), [(0.01, 1.4e5), (2.0, 7e4), (5.0, 10.0)])
def test_a_physical_tail_is_bounded_and_has_the_drawn_impulse(duration, impulse):
    time, thrust = tail_off(2.2e5, duration, impulse)
    assert np.trapezoid(thrust, time) == pytest.approx(impulse)
    assert thrust.max() <= 2.2e5 * (1 + 1e-9)
    assert thrust[-1] == 0


@pytest.mark.parametrize(
    ("change", "status"),
    [({"extra_impulse": 0.6}, Status.NO_SPLASHDOWN), ({"velocity_error": 2e4}, Status.DIVERGED)],
)
def test_a_failure_is_a_status_with_a_reason(solved, change, status):
    scenario, nominal = solved("algorithm=single_return")
    failed = (fly(with_noise(scenario, **change), nominal, 0, index) for index in range(6))
    flight = next(flight for flight in failed if flight.status == status)
    assert flight.reason
    assert np.isnan(flight.splashdown_latitude)


def test_a_flight_that_found_no_plans_is_no_success(solved):
    scenario, nominal = solved()
    flight = fly(
        replace(scenario, solver=replace(scenario.solver, max_iterations=1)), nominal, 0, 0
    )
    assert flight.status == Status.UNGUIDED
    assert flight.fallback_steps > 100


@pytest.mark.parametrize(("name", "value"), [("seed", -1), ("index", 1.5), ("history_step", 0)])
def test_bad_arguments_are_named(solved, name, value):
    with pytest.raises(InputError, match=name):
        fly(*solved(), **{"seed": 0, "index": 0, name: value})


def test_a_weight_that_guidance_has_to_raise_says_so(solved):
    keys = "solver.splashdown_weight_per_deg", "solver.heat_flux_weight"
    remarks = solved(*(f"{key}=1e-4" for key in keys))[1].remarks.splitlines()
    assert [line.partition(" has no effect on guidance below ")[0] for line in remarks] == [*keys]
    assert solved()[1].remarks == ""
