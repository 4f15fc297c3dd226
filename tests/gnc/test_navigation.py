"""What guidance is told: a state that drifts, and a mass that is estimated."""

import numpy as np
import pytest
from pytest import approx

from splashdown import fly
from splashdown.model.dice import Dice
from splashdown.simulate.draws import draw
from splashdown.simulate.simulator import Simulator
from tests.simulate.whole import LIQUID, POINT_MASS


@pytest.fixture
def told(solved, monkeypatch):
    """A flight's draws, and rows of each measurement beside the true state."""

    def flown(*keys, index=0):
        rows, measure = [], Simulator.measure

        def watched(self):
            rows.append((measure(self), self.state.copy()))
            return rows[-1][0]

        scenario, nominal = solved(*POINT_MASS, *keys)
        with monkeypatch.context() as patch:
            patch.setattr(Simulator, "measure", watched)
            assert fly(scenario, nominal, 0, index).status == 0
        return draw(scenario, Dice(0, index)), rows

    return flown


def errors(rows, name):
    return np.array([np.subtract(getattr(known, name), true[name]) for known, true in rows])


def test_a_bias_makes_the_velocity_drift_as_time_and_the_position_as_its_square(told):
    draws, rows = told("noise.accelerometer_bias_sigma_m_s2=1e-3")
    bias, second = np.linalg.norm(draws.accelerometer_bias), 10
    assert rows[second][0].time == second
    assert np.linalg.norm(errors(rows, "velocity")[second]) == approx(bias * second, rel=0.01)
    assert np.linalg.norm(errors(rows, "position")[second]) == approx(bias * 50, rel=0.02)


def test_a_scale_error_is_that_part_of_the_sensed_speed(told):
    draws, rows = told("noise.accelerometer_scale_sigma_percent=0.01")
    along = errors(rows, "velocity")[20] @ rows[10][0].attitude
    assert along == approx(draws.accelerometer_scale[0] * rows[20][0].delta_v, rel=0.02)


def test_a_gyro_s_drift_tilts_the_thrust_that_navigation_adds_up(told):
    draws, rows = told("noise.gyro_drift_sigma_deg_h=1")
    rate, pushes = np.linalg.norm(draws.gyro_drift[1:]), np.diff([row[0].delta_v for row in rows])
    expected = rate * (np.arange(10) + 0.5) @ pushes[:10]
    assert np.linalg.norm(errors(rows, "velocity")[10]) == approx(expected, rel=0.05)


@pytest.mark.parametrize("index", range(3))
def test_a_solid_stage_s_mass_is_an_estimate_that_beats_the_schedule(told, index):
    keys = "noise.thrust_sigma_percent=1", "noise.isp_sigma_percent=0.1"
    draws, rows = told(*keys, index=index)
    late = [row for row in rows if 300 < row[0].time < 320]
    by_schedule = abs(draws.stages[2].pace - 1) * 8000
    assert 0.01 < np.abs(errors(late, "mass")).max() < max(0.3 * by_schedule, 20)


def test_a_liquid_stage_gauges_its_mass(told):
    assert not errors(told(*LIQUID, "noise.thrust_sigma_percent=1")[1], "mass").any()
