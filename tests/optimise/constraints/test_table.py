"""What every limit in the list must do. A new one is tested here with no change."""

import pickle
from dataclasses import fields

import numpy as np
import pytest

from splashdown.kernels.jit import entry
from splashdown.optimise.constraints import table
from splashdown.optimise.constraints.limit import FAR, Point
from splashdown.optimise.constraints.table import LIMITS
from splashdown.physics.earth import position_at
from splashdown.physics.vectors import vector
from splashdown.physics.world import make_world

each_limit = pytest.mark.parametrize("limit", LIMITS, ids=lambda limit: limit.name)


@pytest.fixture(scope="module", params=["paper", "real_day"])
def earth(request):
    return make_world(request.getfixturevalue(request.param), False).earth


def random_state(earth, seed):
    """Position, velocity and a direction within some 20° of the airflow, in the lower air."""
    random = np.random.default_rng(seed)
    relative = random.normal(size=3)
    position = position_at(earth, *random.uniform([-1.5, -3, 500], [1.5, 3, 9e3]))
    direction = relative / np.linalg.norm(relative) + 0.15 * random.normal(size=3)
    velocity = 400 * relative + np.cross([0, 0, earth.spin], position)
    return np.r_[position, velocity, direction / np.linalg.norm(direction)]


def point(state):
    return Point(vector(state), vector(state[3:]), vector(state[6:]), True, True, True)


@each_limit
@pytest.mark.parametrize("seed", range(6))
def test_the_gradient_matches_finite_differences(earth, limit, seed):
    state, steps = random_state(earth, seed), np.repeat([0.05, 1e-3, 1e-6], 3)
    bound = 0.9 * limit.value(earth, point(state))

    def excess(at):
        return limit.excess(earth, point(at), bound)

    numeric = [excess(state + step) - excess(state - step) for step in np.diag(steps)] / (2 * steps)
    analytic = np.ravel(limit.gradient(earth, point(state), bound))
    np.testing.assert_allclose(analytic, numeric, rtol=1e-4, atol=1e-10)


@each_limit
@pytest.mark.parametrize("seed", range(6))
def test_the_excess_changes_sign_where_the_value_meets_the_bound(earth, limit, seed):
    at = point(random_state(earth, seed))
    value = limit.value(earth, at)
    below, on, above = (limit.excess(earth, at, value + s * abs(value)) for s in (0.1, 0, -0.1))
    assert FAR < below < 0 < above
    assert on == pytest.approx(0, abs=1e-12)
    assert limit.tolerated(abs(value)) > abs(value)


@pytest.mark.parametrize("earth", ["paper"], indirect=True)
def test_values_match_their_textbook_formulas(earth, paper):
    state = random_state(earth, 0)
    altitude = np.linalg.norm(state[:3]) - earth.radius
    density = 1.225 * (1 - altitude / 44330.8) ** 4.2559  # the standard troposphere
    relative = state[3:6] - np.cross([0, 0, earth.spin], state[:3])
    speed = np.linalg.norm(relative)
    q = density * speed**2 / 2
    expected = {
        "heat_flux": q * speed,
        "dynamic_pressure": q,
        "ground": -altitude,
        "q_alpha": q * np.arccos(state[6:] @ relative / speed),
    }
    found = {limit.name: limit.value(earth, point(state)) for limit in LIMITS}
    assert {name: found[name] for name in expected} == pytest.approx(expected, rel=2e-3)


def test_compiled_code_finds_each_limit_at_its_place(earth):
    at, values = point(random_state(earth, 1)), np.empty(len(LIMITS))
    entry(table.write_values)(earth, at, values)
    assert values == pytest.approx([limit.value(earth, at) for limit in LIMITS], rel=1e-12)


@pytest.mark.parametrize("limit", [x for x in LIMITS if x.stored], ids=lambda limit: limit.name)
def test_every_nominal_has_each_loads_peak(solved, limit):
    nominal = pickle.loads(pickle.dumps(solved()[1]))
    history = getattr(nominal, limit.name)
    assert history.shape == nominal.time.shape
    assert getattr(nominal, f"peak_{limit.name}") == np.nanmax(history) > 0
    units = {spec.name: spec.metadata["units"] for spec in fields(nominal)}
    assert units[f"peak_{limit.name}"] == units[f"{limit.name}_limit"] == limit.stored.units
