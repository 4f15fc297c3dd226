"""A thrust curve as a test stand gives it: hundreds of rows, with a ripple."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from splashdown import load_config, solve_nominal
from splashdown.optimise.nominal import reflight

CORNERS = (0, 8, 20, 35, 55, 80, 95, 104), (2500, 3000, 2800, 2150, 2250, 2350, 2050, 800)
TIME = np.linspace(0, 104, 521)
THRUST = np.interp(TIME, *CORNERS)


@pytest.fixture
def solve(tmp_path, monkeypatch):
    """The nominal, and how many rates the adaptive integrator asked for."""

    def solve(time, thrust):
        path, rates = tmp_path / "curve.csv", []
        np.savetxt(path, np.c_[time, thrust], delimiter=",", header="time (s),thrust (kN)")

        def counted(*arguments, **options):
            solution = solve_ivp(*arguments, **options)
            rates.append(solution.nfev)
            return solution

        monkeypatch.setattr(reflight, "solve_ivp", counted)
        curve = f"vehicle.stages.0.thrust_curve={path}"
        return solve_nominal(load_config("vehicle=tabulated_example", curve)), sum(rates)

    return solve


def test_a_rippled_curve_flies_as_its_corners_do_with_few_more_adaptive_steps(solve):
    few, effort = solve(*CORNERS)
    ripple = 1 + 0.005 * np.random.default_rng(0).standard_normal(len(TIME))
    rough, rough_effort = solve(TIME, THRUST * ripple)
    assert rough.payload_mass == pytest.approx(few.payload_mass, abs=1)
    assert rough_effort < 2.5 * effort
