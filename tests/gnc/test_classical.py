"""The classical law, and the public names that it and a user's law are built on."""

import math
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import splashdown
from splashdown import Guidance, InfeasibleError, InputError, fly, predict_impact

CLASSICAL, FLYABLE = "algorithm=classical", "algorithm=flyable"


def test_it_flies_the_nominal_of_flyable_with_no_subproblem(solved):
    scenario, nominal = solved(CLASSICAL, "noise=none")
    assert scenario.ascent == solved(FLYABLE, "noise=none")[0].ascent
    flight = fly(scenario, nominal, 0, 0)
    assert not flight.step_iterations.any()
    assert flight.payload_mass == pytest.approx(nominal.payload_mass, rel=0.004)
    assert flight.splashdown_downrange == pytest.approx(nominal.splashdown_downrange, abs=2e3)


def test_it_holds_the_point_within_the_slew_limit(solved):
    scenario, nominal = solved(CLASSICAL)
    flights = [fly(scenario, nominal, 7, index, None) for index in range(10)]
    misses = [flight.splashdown_downrange - nominal.splashdown_downrange for flight in flights]
    assert [(flight.status, flight.fallback_steps) for flight in flights] == [(0, 0)] * 10
    assert np.median(np.abs(misses)) < 5e3 and np.abs(misses).max() < 250e3
    assert max(flight.peak_turn_rate for flight in flights) < math.radians(10.001)


def test_it_follows_a_nominal_whose_stage_falls_freely(solved):
    scenario, nominal = solved(CLASSICAL, "noise=none", "mission.splashdown_latitude_deg=null")
    flight = fly(scenario, nominal, 0, 0)
    assert flight.payload_mass == pytest.approx(nominal.payload_mass, abs=1)
    assert flight.splashdown_downrange == pytest.approx(nominal.splashdown_downrange, abs=20e3)


@pytest.mark.parametrize("earth", ["earth=sphere", "earth=ellipsoid"])
def test_the_impact_from_the_nominal_burnout_is_its_splash_down(solved, earth):
    """The nominal's is by an adaptive integrator of SciPy's."""
    scenario, nominal = solved(earth)
    impact = predict_impact(scenario, *nominal.at(nominal.burnout_time)[:3])
    place = nominal.splashdown_latitude, nominal.splashdown_longitude
    assert impact[:2] == pytest.approx(place, abs=1e-5)
    assert impact.time == pytest.approx(nominal.fall_time[-1], abs=0.1)
    assert impact.downrange == pytest.approx(nominal.splashdown_downrange, abs=60)


def test_a_stage_in_orbit_has_no_impact_and_a_bad_state_is_refused(solved):
    scenario, nominal = solved()
    assert np.isnan(predict_impact(scenario, *nominal.at(nominal.time[-1])[:3])).all()
    for position in [1, 2], [math.nan, 0, 7e6], [0, 0, 0]:
        with pytest.raises(InputError):
            predict_impact(scenario, 0, position, [0, 0, 0])


def test_the_nominal_between_its_samples_obeys_its_own_steering(solved):
    scenario, nominal = solved()

    def rates(time, state):
        now, gravity = nominal.at(time), -scenario.earth.mu / np.linalg.norm(state[:3]) ** 3
        return np.r_[state[3:], gravity * state[:3] + now.thrust / now.mass * now.thrust_direction]

    for span in (250.3, 310.7), (1000.1, 2500.9):
        start, end = (np.r_[nominal.at(time)[1:3]] for time in span)
        flown = solve_ivp(rates, span, start, rtol=1e-10, max_step=20).y[:, -1]
        np.testing.assert_allclose(flown[:3], end[:3], atol=100)
        np.testing.assert_allclose(flown[3:], end[3:], atol=0.15)


def test_the_nominal_at_an_event_is_just_after_it_and_has_no_time_beyond_its_ends(solved):
    scenario, nominal = solved()
    before, after = (nominal.at(nominal.burnout_time + each) for each in (-1e-4, 0))
    assert before.mass - after.mass == pytest.approx(scenario.vehicle.stages[2].dry_mass, abs=0.1)
    assert (after.thrust, np.linalg.norm(after.thrust_direction)) == pytest.approx((0, 1))
    assert nominal.at(nominal.time[-1]).mass == pytest.approx(nominal.final_mass)
    for time in -1, nominal.time[-1] + 1, math.nan:
        with pytest.raises(InputError):
            nominal.at(time)


def test_what_a_notebook_prints_is_one_line(solved):
    scenario, nominal = solved()
    guidance = Guidance(scenario, nominal)
    shown = scenario, nominal, fly(scenario, nominal, 0, 0), guidance, guidance.command
    assert all(len(repr(each)) < 100 for each in shown)
    assert f"{nominal.payload_mass:.1f}" in repr(nominal)


def test_a_campaign_from_python_is_flown_again_from_its_stored_nominal(tmp_path):
    case = "earth=sphere", CLASSICAL
    with splashdown.run_campaign(*case, "campaign.runs=1", f"output={tmp_path}") as flights:
        stored = float(flights.payload_mass[0])
    nominal, scenario = splashdown.load_nominal(str(tmp_path)), splashdown.load_config(*case)
    assert fly(scenario, nominal, 20211025, 0).payload_mass == pytest.approx(stored, abs=1e-3)
    assert (tmp_path / "report.html").is_file()


def test_a_campaign_from_python_raises_what_kept_it_from_flying(tmp_path):
    with pytest.raises(InfeasibleError):
        splashdown.run_campaign("mission.payload_kg=90000", "campaign.runs=1", f"output={tmp_path}")
    with pytest.raises(InputError, match="sweep"):
        splashdown.run_campaign("-m", "noise=low,high", f"output={tmp_path / 'sweep'}")


def test_the_example_goes_from_a_law_to_its_comparison(tmp_path):
    """It has no guard on `__main__`, so a worker that imported it would print it all again."""
    script = Path(__file__).parents[2] / "examples" / "compare_laws.py"
    options = {"capture_output": True, "text": True, "env": os.environ | {"TMPDIR": str(tmp_path)}}
    done = subprocess.run([sys.executable, script], check=True, **options)
    assert done.stdout.count("<Scenario") == 1
    (folder,) = tmp_path.glob("compare-laws-*")
    with splashdown.open_results(folder / "mine") as flights:
        assert not flights.status.any()
        assert flights.splashdown_downrange.std() < 150e3
