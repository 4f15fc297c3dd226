"""Made-up flights whose exceedance is known exactly, searched by the code that campaigns use."""

import math
from collections.abc import Callable
from functools import partial
from operator import call
from typing import NamedTuple

import numpy as np
from numpy.polynomial.hermite_e import hermegauss
from scipy.integrate import trapezoid
from scipy.optimize import brentq
from scipy.special import ndtr, ndtri
from scipy.stats import norm

from splashdown.model.arrays import Array
from splashdown.safety.budget import SIDES, allowance, plan
from splashdown.safety.exceedance import Exceedance, exceedance
from splashdown.safety.levels import Lineage, levels_of
from splashdown.safety.subset import search

NODES, WEIGHTS = hermegauss(120)
BEND, SECOND_SLOPE, GROWTH = 0.1, 1.5, 0.5
ONSET, THROW, RIGHTWARD = 2.3, 18.0, 0.02
"""Past so many σ, a draw throws the body aside by so much a σ; that often to the right."""


class Problem(NamedTuple):
    shape: tuple[int, ...]
    """Of its normals."""
    reach: Callable[[Array], Array]
    beyond: tuple[Callable[[float], float], ...]
    """The probability of passing a distance. Both are for each side."""


def alike(
    dimensions: int, reach: Callable[[Array], Array], beyond: Callable[[float], float]
) -> Problem:
    """Each side has a column of normals to itself."""
    return Problem((dimensions, len(SIDES)), reach, (beyond,) * len(SIDES))


def two_ways(containment: float) -> Problem:
    """The second way is the rarer in the plain flights, and the likelier at the edge."""
    start = -ndtri(allowance(containment)) * (1 - 1 / SECOND_SLOPE)
    return alike(
        2,
        lambda z: np.maximum(z[0], SECOND_SLOPE * (z[1] - start)),
        lambda x: 1 - ndtr(x) * ndtr(x / SECOND_SLOPE + start),
    )


def thrown_aside(containment: float) -> Problem:
    """As guidance yaws the spare thrust of a strong motor.

    Throws to the right are at least twice as common as the containment allows, so that an area
    which misses them does not hold.
    """
    onset, turn = min(ONSET, -ndtri(2 * (1 - containment) / RIGHTWARD)), ndtri(RIGHTWARD)

    def reach(z: Array) -> Array:
        left = z[1] + math.copysign(THROW * max(z[2] - onset, 0), z[3] - turn)
        return np.array([z[0], -z[0], left, -left])

    def beyond(share: float, x: float) -> float:
        """Toward the side that gets this share of the throws."""
        past = np.linspace(0, 6, 6001)
        thrown = share * ndtr(THROW * past - x) + (1 - share) * ndtr(-THROW * past - x)
        return float(ndtr(onset) * ndtr(-x) + trapezoid(thrown * norm.pdf(onset + past), past))

    aside = partial(beyond, 1 - RIGHTWARD), partial(beyond, RIGHTWARD)
    return Problem((4,), reach, (norm.sf, norm.sf, *aside))


def problems(containment: float) -> dict[str, Problem]:
    return {
        "linear": alike(1000, lambda z: z.sum(axis=0) / 1000**0.5, norm.sf),
        "curved": alike(
            2,
            lambda z: z[0] + BEND * z[1] ** 2,
            lambda x: WEIGHTS @ ndtr(BEND * NODES**2 - x) / WEIGHTS.sum(),
        ),
        "two ways to fail": two_ways(containment),
        "heavy-tailed": alike(
            2,
            lambda z: z[0] * np.exp(GROWTH * z[1]),
            lambda x: WEIGHTS @ ndtr(-x * np.exp(-GROWTH * NODES)) / WEIGHTS.sum(),
        ),
        "thrown aside": thrown_aside(containment),
    }


def searched(problem: Problem, seed: int, chains: int, containment: float) -> list[Exceedance]:
    """Of each side of one body."""
    random, budget = np.random.default_rng(seed), plan(chains, 0, containment, 1)
    normals = dict(enumerate(random.standard_normal((budget.independent, *problem.shape))))
    independent = np.array([problem.reach(z) for z in normals.values()])

    def reach(lineage: Lineage) -> Array:
        (flight, step), parent = lineage.moves[-1], Lineage(lineage.root, lineage.moves[:-1])
        fresh = random.standard_normal(problem.shape)
        normals[flight] = math.sqrt(1 - step**2) * normals[parent.flight] + step * fresh
        return problem.reach(normals[flight])

    moves = search(
        independent[:, np.newaxis],
        budget,
        lambda level: [move for chain in level for move in chain.walk(reach)],
    )
    assert len(moves) + budget.independent <= budget.flights
    levels = levels_of(0, independent, moves)
    return [exceedance(levels, side) for side in range(len(SIDES))]


class Record(NamedTuple):
    """Shares of all trials."""

    sides_covered: float
    lengths_covered: float
    open_ended: float
    """Of the sides' intervals: those with no upper end."""
    drawn: float
    holding: float
    """Of the areas that are drawn."""
    length_scatter: float
    risk: float
    """The median probability of leaving an area, over what is allowed."""


def record(problem: Problem, found: list[list[Exceedance]], containment: float) -> Record:
    """`found` has a search for each trial."""
    allowed = allowance(containment)
    truth = [brentq(lambda x, p=beyond: p(x) - allowed, 0, 200) for beyond in problem.beyond]
    sides = [[curve.quantile(allowed) for curve in curves] for curves in found]
    lengths = [long.plus(short) for long, short, *_ in sides]
    edges = np.array([[curve.edge(allowed) for curve in curves] for curves in found])
    edges = edges[np.isfinite(edges).all(axis=1)]
    risks = np.array([sum(map(call, problem.beyond, row)) for row in edges]) / (1 - containment)
    published = edges[:, :2].sum(axis=1)
    return Record(
        np.mean([[s.low <= x <= s.high for s, x in zip(row, truth, strict=True)] for row in sides]),
        np.mean([length.low <= sum(truth[:2]) <= length.high for length in lengths]),
        np.mean([side.high == math.inf for each in sides for side in each]),
        len(edges) / len(found),
        np.mean(risks <= 1),
        published.std() / published.mean(),
        np.median(risks),
    )
