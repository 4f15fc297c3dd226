"""Subset simulation on made-up flights whose tails are known exactly."""

import math

import numpy as np
import pytest
from benchmarks.known_tails import alike, problems, record, searched, thrown_aside
from scipy.stats import norm

from splashdown.safety.budget import (
    LEAST_CHAINS,
    Budget,
    Effort,
    allowance,
    least_flights,
    plan,
    spend,
)
from splashdown.safety.counting import flights_needed
from splashdown.safety.exceedance import exceedance
from splashdown.safety.frame import Frame, downrange_frame
from splashdown.safety.levels import Level, Lineage, chains_a_side, chance_shift, levels_of
from splashdown.safety.scatter import Scatter
from splashdown.safety.subset import search

RAREST = 0.99999


def of_one_normal(reach):
    return alike(1, lambda z: np.array([reach(each) for each in z[0]], float), None)


def least_searches(problem, trials):
    found = [searched(problem, seed, LEAST_CHAINS, RAREST) for seed in range(trials)]
    return record(problem, found, RAREST)


@pytest.mark.parametrize("name", ["linear", "curved", "two ways to fail", "heavy-tailed"])
def test_the_intervals_cover_the_truth_and_the_areas_hold(name):
    """Of 32 sides, 19 in 20 would leave fewer than 26 covered once in 1,000 times."""
    linear = alike(100, lambda z: z.sum(axis=0) / 10, norm.sf)  # the benchmark's has 1,000 normals
    found = least_searches((problems(RAREST) | {"linear": linear})[name], 8)
    assert found.sides_covered >= 26 / 32 and found.drawn == 1 and found.holding >= 7 / 8
    assert 0.1 < found.risk < 0.6  # not by being vast


def test_the_least_search_holds_a_rare_throw():
    """Of 40 areas, 19 in 20 would leave fewer than 36 holding once in 20 times."""
    found = least_searches(thrown_aside(RAREST), 40)
    assert found.drawn == 1 and found.holding >= 36 / 40 and 0.1 < found.risk < 0.6


def test_the_rare_side_of_a_throw_is_found_from_the_usual_one():
    """Alone, the right side's chains seldom meet a throw, and publish about 5 where 24.6 is due."""
    problem, allowed = thrown_aside(RAREST), allowance(RAREST)
    alone = problem._replace(reach=lambda z: problem.reach(z) * [1, 1, 0, 1])
    missed = [
        sum(searched(each, seed, 20, RAREST)[3].edge(allowed) < 12 for seed in range(12))
        for each in (problem, alone)
    ]
    assert missed[0] <= 2 and missed[1] >= 5


def test_the_stated_variance_is_that_between_seeds():
    found = [searched(of_one_normal(float), seed, 12, 0.9999) for seed in range(40)]
    log_p, variance = np.transpose(
        [
            [np.interp(3.8, curve.distance, values) for values in (curve.log_p, curve.variance)]
            for curves in found
            for curve in curves
        ]
    )
    assert np.exp(log_p).mean() == pytest.approx(norm.sf(3.8), rel=0.2)
    assert math.sqrt(variance.mean()) == pytest.approx(log_p.std(), rel=0.25)


def test_independent_flights_alone_are_binomial():
    curve = exceedance([Level.independent(np.arange(1000.0)[:, np.newaxis])], 0)
    share = (999 - curve.distance) / 1000
    assert np.exp(curve.log_p) == pytest.approx(share)
    assert curve.variance == pytest.approx((1 - share) / (1000 * share))


def test_kin_shift_their_mean_as_their_correlations_say():
    parent = Lineage(0, ((5, 0.6),))
    family = [parent, parent.moved(6, 0.8), parent.moved(7, 0.6), Lineage(1)]
    correlations = 0.6 + 0.8 + 0.6 * 0.8
    assert chance_shift(family) == pytest.approx(math.sqrt(4 + 2 * correlations) / 4)


def test_ties_keep_their_true_weight():
    """Nine flights in ten fall on one spot, and the others on a coarse grid."""
    stepped = of_one_normal(lambda z: max(math.floor(10 * z) / 10, 1.2))
    found = [curve for seed in range(5) for curve in searched(stepped, seed, 30, 0.9999)]
    shares = [math.exp(np.interp(3.5, curve.distance, curve.log_p)) for curve in found]
    assert np.mean(shares) == pytest.approx(norm.sf(3.6), rel=0.3)


@pytest.mark.parametrize(("beyond", "shown"), [(3.0, False), (6.0, True)])
def test_failures_count_as_outside(beyond, shown):
    failing = of_one_normal(lambda z: z if z < beyond else math.inf)
    curves = searched(failing, 0, LEAST_CHAINS, RAREST)
    assert [curve.edge(allowance(RAREST)) < math.inf for curve in curves] == [shown] * 4
    failures = np.mean([curve.failing for curve in curves])
    assert failures == pytest.approx(norm.sf(beyond), rel=0.4, abs=1e-8)


def test_the_reserve_pays_for_further_levels_of_as_many_sides_as_it_can():
    def sides_searched(allowed):
        def walk(chains):
            asked.append(int(np.isfinite(chains[0].threshold).sum()))
            beyond = np.minimum(chains[0].threshold, 1e3)
            return [m for c in chains for m in c.walk(lambda _: beyond + random.normal(size=4))]

        random, asked = np.random.default_rng(0), []
        budget = Budget(0, 1, Effort(1, 5, allowed), 349)
        moves = search(random.normal(size=(100, 1, 4)), budget, walk)
        assert 45 * sum(asked) < len(moves) <= 50 * sum(asked)
        return asked

    assert sides_searched(0.1) == [4] and sides_searched(1e-12) == [4, 4, 2]


def test_without_scatter_nothing_is_shown():
    for curve in searched(of_one_normal(lambda z: 1.0), 0, LEAST_CHAINS, RAREST):
        assert curve.edge(0.1) == math.inf and not curve.failing


def test_a_budget_is_never_exceeded_and_the_least_that_is_advised_serves():
    random = np.random.default_rng(0)
    for _ in range(300):
        flights, runs = (int(10 ** random.uniform(0, most)) for most in (6, 4))
        containment, bodies = 1 - 0.1 ** int(random.integers(2, 10)), int(random.integers(1, 8))
        if runs >= (needed := flights_needed(containment)):
            continue
        budget = spend(flights, runs, containment, bodies)
        assert budget.flights <= flights
        assert not budget.bodies or budget.effort.chains >= LEAST_CHAINS
        serves_all = budget.bodies == bodies or runs + budget.independent >= needed
        least = least_flights(runs, containment, bodies)
        assert serves_all == (flights >= least)
        advised = spend(least, runs, containment, bodies)
        assert advised.bodies == bodies or runs + advised.independent == needed


@pytest.mark.parametrize(
    ("flights", "bodies", "served"),
    [(1500, 1, 0), (10_849, 1, 0), (12_000, 2, 1), (12_000, 4, 1), (39_199, 4, 3), (39_200, 4, 4)],
)
def test_a_small_budget_serves_fewer_bodies(flights, bodies, served):
    budget = spend(flights, 400, RAREST, bodies)
    assert (budget.bodies, budget.flights) == (served, flights if served else 0)


@pytest.mark.parametrize(
    ("containment", "levels"), [(0.9998, 4), (0.9999, 4), (0.99995, 5), (RAREST, 5)]
)
def test_no_search_has_fewer_levels_than_the_one_that_was_measured(containment, levels):
    for chains, runs in (LEAST_CHAINS, 400), (LEAST_CHAINS, 14_000), (10 * LEAST_CHAINS, 400):
        assert plan(chains, runs, containment, 1).effort.levels == levels


@pytest.mark.parametrize("chains", [LEAST_CHAINS - 1, LEAST_CHAINS])
def test_chains_are_counted_even_if_a_flight_is_furthest_on_two_sides(chains):
    def walk(level):
        return [move for chain in level for move in chain.walk(lambda _: slanted())]

    def slanted():
        return random.normal() * np.array([1, -1, 1, -1])

    random, budget = np.random.default_rng(0), plan(chains, 0, 0.99, 1)
    independent = np.array([slanted() for _ in range(budget.independent)])
    levels = levels_of(0, independent, search(independent[:, np.newaxis], budget, walk))
    assert len(levels[1].chains) == 2 * chains and chains_a_side(levels) == chains


def test_reach_is_the_furthest_corner_and_infinite_if_one_is_unknown():
    """Flying east along the equator, left is north."""
    frame = downrange_frame(np.array([180.0, 0]), np.array([170.0, 0]))
    assert frame == pytest.approx(Frame(180, 0, 90))
    line, nowhere = [[-178, 0], [179, 0], [np.nan] * 2], [[np.nan] * 2] * 3
    outline = np.array([line, [[180, 3]] * 3, nowhere, [[180, 0], [0, 0], [180, 0]]])
    time = np.zeros(4)
    reach = frame.reach(Scatter(outline[:, 0], time, outline, time, time))
    degrees = np.array([111_319, 111_319, 110_574, 110_574])  # in metres, there
    assert reach[:2] == pytest.approx(degrees * [[2, 1, 0, 0], [0, 0, 3, -3]], rel=1e-4, abs=1e-3)
    assert np.isinf(reach[2:]).all()
    slanted = np.array([[[179, -0.5], [181, 0.5]]])
    assert frame.turned_to(slanted).azimuth == pytest.approx(np.degrees(np.arctan(2)), abs=0.01)
