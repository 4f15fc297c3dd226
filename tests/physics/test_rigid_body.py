"""Six degrees of freedom, against published values and SciPy."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp
from scipy.spatial.transform import Rotation

from splashdown.kernels.layout import record
from splashdown.physics import rigid_body
from splashdown.physics.dynamics import unpowered
from splashdown.physics.rigid_body import AXIS, UNTURNED, Airframe, Balance, Effort, Motion
from splashdown.physics.vectors import ZERO
from splashdown.physics.world import make_world


def test_nasa_s_tumbling_brick(paper):
    """Atmospheric check-case 2 of NASA/TM-2015-218675, whose simulators agree within 0.003°/s."""
    world, inertia = make_world(paper, False), (0.001894220, 0.006211019, 0.007194665)
    effort = Effort(unpowered(1e6), 0.0, ZERO, ZERO, Balance(inertia, ZERO, 0.0, 0.0))
    now = start = Motion((8e6, 0.0, 0.0), ZERO, UNTURNED, tuple(np.radians([10, 20, 30])))
    for _ in range(600):
        now = rigid_body.rigid_step(world.earth, world.vehicle, now, 0.05, effort, effort, effort)
    assert np.degrees(now.rate) == approx([12.6184, -17.3975, 31.1196], abs=0.003)
    momentum = rigid_body.to_inertial(now.attitude, tuple(np.multiply(inertia, now.rate)))
    assert momentum == approx(np.multiply(inertia, start.rate), rel=1e-6)


@pytest.mark.parametrize("seed", range(5))
def test_quaternions_turn_as_scipy_s_do(seed):
    random = np.random.default_rng(seed)
    turn, a = Rotation.from_quat(random.normal(size=4)), random.normal(size=3)
    q, a = tuple(np.roll(turn.as_quat(), 1)), a / np.linalg.norm(a)
    assert rigid_body.to_inertial(q, tuple(a)) == approx(turn.apply(a))
    assert rigid_body.to_body(q, tuple(a)) == approx(turn.inv().apply(a))
    for goal in a, -turn.apply(AXIS):
        assert rigid_body.to_inertial(rigid_body.pointed(q, tuple(goal)), AXIS) == approx(goal)


@pytest.mark.parametrize("time", [0.01, 0.2, 0.6])
def test_the_gimbal_lags_and_keeps_to_its_rate(time):
    frame, start, command = record(Airframe), (0.0, 0.05, -0.02), np.array([0.0, -0.03, 0.04])
    frame.gimbal_rate, frame.gimbal_lag = 0.25, 0.05

    def swing(_, deflection):
        wanted = (command - deflection) / 0.05
        return wanted * min(1, 0.25 / np.linalg.norm(wanted))

    expected = solve_ivp(swing, (0, time), start, rtol=1e-10, atol=1e-12).y[:, -1]
    assert rigid_body.gimbal_after(frame, start, tuple(command), time) == approx(expected, abs=1e-8)
