import numpy as np
import pytest
from scipy.integrate import quad

from splashdown import load_config
from splashdown.kernels.layout import record
from splashdown.optimise.planning import radau
from splashdown.optimise.planning.boundary import orbit_condition, orbit_conditions, splashdown_miss
from splashdown.optimise.planning.linearise import linearise
from splashdown.optimise.planning.phases import Kind, all_phases, ascent_phases
from splashdown.optimise.planning.plan import AZIMUTH, KICK, Target
from splashdown.optimise.planning.program import pitch_program
from splashdown.optimise.planning.recede import recede
from splashdown.optimise.planning.schedule import final_mass
from splashdown.optimise.planning.transcribe import transcribe
from splashdown.optimise.planning.warm_start import guidance_plan
from splashdown.physics.vectors import vector


def gradient(function, at, step=1e-6):
    return np.array([function(at + s) - function(at - s) for s in step * np.eye(len(at))]) / (
        2 * step
    )


@pytest.mark.parametrize("order", [2, 5, 19, 23])
def test_radau_rules_are_exact_for_polynomials(order):
    rule = radau.rules()[order]
    at, nodes = rule.points[: order + 1], rule.points[:order]
    assert rule.weights[:order] @ nodes ** (2 * order - 2) == pytest.approx(1 / (2 * order - 1))
    slope = order * nodes ** (order - 1)
    np.testing.assert_allclose(at**order @ rule.derivative[: order + 1, :order], slope, atol=1e-10)
    np.testing.assert_allclose(slope @ rule.once[:order, : order + 1], at**order, atol=1e-12)
    bend = order * (order - 1) * nodes ** (order - 2)
    np.testing.assert_allclose(bend @ rule.twice[:order, : order + 1], at**order, atol=1e-11)
    assert slope @ rule.extrapolation[:order] == pytest.approx(order)


def test_the_papers_nine_phases_and_their_mesh(paper):
    phases = all_phases(paper, held=True)
    lower, nine = phases[:6], phases[6:]
    assert [p.duration for p in lower] == pytest.approx([4.1, 6.6, 91.3, 6.6, 75, 37.3])
    assert [p.duration for p in nine[:4]] == pytest.approx([5.4, 99.6, 5, 15.4])
    assert [p.grid.order for p in nine] == [5, 19, 5, 9, 19, 19, 19, 20, 20]
    assert [p.grid.segments for p in nine] == [1] * 7 + [5, 5]
    assert [p.dropped_mass for p in nine[:4]] == pytest.approx([0, 535.3, 0, 1326.5])
    assert [p.exposed for p in nine[:7]] == [False] + [True] * 6


@pytest.mark.parametrize("vehicle", ["vega_like", "delta_iii", "tabulated_example"])
def test_all_but_the_last_stages_dry_mass_is_gone_at_the_end(vehicle):
    scenario = load_config(f"vehicle={vehicle}")
    plan = transcribe(scenario, ascent_phases(scenario), False)
    assert final_mass(plan) == pytest.approx(scenario.vehicle.stages[-1].dry_mass)


def test_a_tabulated_curve_keeps_its_moments_on_a_coarse_mesh():
    scenario = load_config("vehicle=tabulated_example", "mesh.guided.order=5")
    phases = ascent_phases(scenario)
    plan = transcribe(scenario, phases, False)
    segment = max(plan.segments[plan.segments["guided"] == 1], key=lambda segment: segment.span)
    motor, rule = phases[segment.phase].motor, plan.rules[5]
    assert len(motor.time) > 2
    for power in (0, 3):
        exact = quad(
            lambda x, n=power: x**n * np.interp(x * segment.span, motor.time, motor.thrust),
            0,
            1,
            points=np.array(motor.time[1:-1]) / segment.span,
        )[0]
        assert (rule.weights * rule.points**power)[:5] @ segment.thrust[:5] == pytest.approx(exact)


def state_on(axis, eccentricity, inclination, node, perigee, anomaly):
    from scipy.spatial.transform import Rotation

    p, (cos, sin) = axis * (1 - eccentricity**2), (np.cos(anomaly), np.sin(anomaly))
    r = p / (1 + eccentricity * cos) * np.array([cos, sin, 0])
    v = np.array([-sin, eccentricity + cos, 0]) / np.sqrt(p)
    return Rotation.from_euler("ZXZ", [node, inclination, perigee]).apply([r, v]).ravel()


@pytest.mark.parametrize("fixed_node", [False, True])
@pytest.mark.parametrize(("eccentricity", "fixed_perigee"), [(0, False), (0.3, False), (0.3, True)])
def test_orbit_conditions_vanish_on_the_orbit_and_have_the_right_gradients(
    eccentricity, fixed_perigee, fixed_node
):
    target = record(Target)
    target.axis, target.eccentricity, target.inclination = 1.6, eccentricity, 0.9
    target.node, target.perigee = 2.0 if fixed_node else np.nan, 4.0 if fixed_perigee else np.nan
    on = state_on(1.6, eccentricity, 0.9, 2.0, 4.0, 1.0)
    on = np.r_[on, 1.0]  # with its true anomaly
    off, rows = on + 0.02 * np.random.default_rng(0).normal(size=7), []
    for index in range(orbit_conditions(target)):

        def condition(x, index=index):
            return orbit_condition(target, index, vector(x), vector(x[3:]), x[6])

        assert condition(on)[0] == pytest.approx(0, abs=1e-12)
        rows.append(np.r_[condition(off)[1:]])
        np.testing.assert_allclose(rows[-1], gradient(lambda x: condition(x)[0], off), atol=1e-8)
    assert np.linalg.matrix_rank(rows) == 4 + fixed_node


@pytest.mark.parametrize("mission", ["polar_700", "east_kourou"])
def test_splashdown_gradient_matches_finite_differences(solved, mission):
    plan, scales = guidance_plan(*solved(f"mission={mission}")), np.array([*[6378137.0] * 3, 1.0])
    at = np.array([0.5, 0.2, 0.84, 1200.0])

    def miss(x):
        return splashdown_miss(plan, vector(x * scales), x[3])

    analytic = np.r_[miss(at)[1:]] * scales / scales[0]
    np.testing.assert_allclose(analytic, gradient(lambda x: miss(x)[0] / scales[0], at), atol=1e-8)


@pytest.mark.parametrize(
    ("kick", "lean", "unit"), [(0.3, 0, 1), (-0.3, 0, 1), (0, 0, 1), (0.3, (-0.05, 0.02), 0.1)]
)
def test_pitch_program_gradient_matches_finite_differences(solved, kick, lean, unit):
    plan, at = guidance_plan(*solved()), np.array([kick, 1.0])
    plan.problem.lean[:], plan.problem.kick_unit = lean, unit

    def program(angles):
        plan.parameters["value"][[KICK, AZIMUTH]] = angles
        return np.array(pitch_program(plan, 8.0))

    np.testing.assert_allclose(program(at)[1:], gradient(lambda x: program(x)[0], at), atol=1e-8)


def test_the_mesh_shrinks_linearly_and_phases_drop_out(solved):
    plan, orders, before = guidance_plan(*solved()), {}, 0.0
    problem, mass = plan.problem, final_mass(plan)
    for elapsed in (3.0, 5.4, 55.2, 100.0, 107.0):
        recede(plan, elapsed - before, 1.0, 0.0, (0.0,) * 3, (0.0,) * 3, 1e4)
        first, before = plan.segments[problem.first], elapsed
        orders[elapsed] = first.phase + 1, first.order
        # From its own state, what is left of the plan is still a solution.
        burnt = 104.61 * elapsed - (104.61 - 77.32) / 110 * elapsed**2 / 2
        left = mass + 397.6 + 1326.5 + 10006 - burnt + (535.3 if elapsed < 5.4 else 0)
        start = vector(first.position[:, 0]), vector(first.velocity[:, 0])
        recede(plan, 0.0, 1.0, 220.9 + elapsed, *start, left)
        assert linearise(plan)[0] < 1e-5
        assert final_mass(plan) == pytest.approx(mass, abs=0.2)
    assert orders == {3.0: (1, 5), 5.4: (2, 19), 55.2: (2, 10), 100.0: (2, 5), 107.0: (3, 5)}
    assert (plan.segments["kind"] == Kind.FALL).sum() == 10
