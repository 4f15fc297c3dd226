"""What the rare flights show of one side of a body's area."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from splashdown.model.arrays import Array, Integers
from splashdown.safety.budget import SIDES, allowance
from splashdown.safety.exceedance import Exceedance, Interval, exceedance, searching
from splashdown.safety.levels import Level, chance_shift, is_thin
from splashdown.safety.scatter import Scatter
from splashdown.safety.stored import Search

NEAR = 5.0
"""Extreme flights pass a distance that is passed this many times as often as is allowed."""
STANDS_OUT = 2.5
"""A draw stands out if its mean shifts this many times as far as chance would shift it."""

CAVEAT = (
    "An area from rare flights is only as good as the dispersions' tails: it takes each "
    "distribution at its word, far beyond any measurement of it. Its 95 % confidence is "
    "measured on known tails, not proved: chains can miss a way to fall far that resembles no "
    "commoner one."
)


@dataclass(frozen=True, eq=False)
class RareFlights:
    """They are chosen for being extreme, so their statistics are not the campaign's."""

    status: Integers
    draws: dict[str, Array]
    """By their long names."""
    impacts: dict[str, Scatter]
    aloft: dict[str, Scatter]
    search: Search
    containment: float
    most_flights: int
    """The two keys of `hazard` that they were flown for."""


@dataclass(frozen=True, eq=False)
class Tail:
    """Distances are metres from the nominal impact."""

    number: int
    """The side's place in `SIDES`."""
    levels: list[Level]
    allowed: float
    """The probability of passing its edge."""

    @property
    def side(self) -> str:
        return SIDES[self.number]

    @cached_property
    def curve(self) -> Exceedance:
        return exceedance(self.levels, self.number)

    @property
    def edge(self) -> float:
        return self.curve.edge(self.allowed)

    @property
    def estimate(self) -> Interval:
        return self.curve.quantile(self.allowed)

    @property
    def independent(self) -> Array:
        """The reach of each flight that no chain chose."""
        return self.levels[0].reach[:, 0, self.number]

    @property
    def stalled(self) -> bool:
        reach = self.levels[-1].passing(self.number)
        return bool(reach[0] == reach[-1] < math.inf)

    @property
    def failure(self) -> int | None:
        """A flight that failed, if the search ended mostly on failures."""
        last, least = self.levels[-1], math.exp(self.curve.log_p.min(initial=0.0))
        if not self.curve.failing or self.curve.failing < min(least / 2, self.allowed):
            return None
        return int(last.flights[last.reach[..., self.number] == math.inf][0])

    @property
    def furthest(self) -> tuple[int, float]:
        """The index and the reach of the last level's furthest flight that did not fail."""
        flights, reach = self.levels[-1].flights, self.levels[-1].reach[..., self.number]
        state = np.where(np.isfinite(reach), reach, -math.inf).argmax()
        return int(flights.flat[state]), float(reach.flat[state])

    @property
    def extremes(self) -> Integers:
        """A fair sample of the flights near and beyond the edge. It has repeats."""
        near = self.curve.quantile(NEAR * self.allowed).best
        level = [level for level in self.levels if level.threshold[self.number] <= near][-1]
        reach = level.reach[..., self.number]
        return level.flights[(reach > near) & np.isfinite(reach)]


def tails_of(body: str, rare: RareFlights | None, containment: float) -> tuple[Tail, ...]:
    """Empty if the body was not searched, or with too few chains."""
    if rare is None or body not in rare.search.frame_body:
        return ()
    levels, allowed = rare.search.levels[body], allowance(containment)
    if is_thin(levels):
        return ()
    return tuple(Tail(side, searching(levels, side), allowed) for side in range(len(SIDES)))


def extents(tails: tuple[Tail, ...]) -> dict[str, tuple[Interval, float]]:
    """The rectangle's length and width, and each side's distance: estimated, and as published."""
    if not tails:
        return {}
    long, short, left, right = tails
    return {
        "length": (long.estimate.plus(short.estimate), long.edge + short.edge),
        "width": (left.estimate.plus(right.estimate), left.edge + right.edge),
    } | {tail.side: (tail.estimate, tail.edge) for tail in tails}


def shifts(tail: Tail, plain: dict[str, Array], rare: RareFlights) -> list[tuple[str, float]]:
    """The draws whose mean in the extremes stands out, in σ of the plain flights; largest first."""
    if not (extremes := tail.extremes).size:
        return []
    chance = chance_shift(rare.search.lineages(extremes.tolist()))
    found = {}
    for name, values in plain.items():
        every = np.concatenate([values, rare.draws[name]])
        usual = every[: len(tail.independent)]
        if (usual := usual[np.isfinite(usual)]).size and np.ptp(usual):
            found[name] = float((every[extremes].mean() - usual.mean()) / usual.std())
    beyond = [(name, shift) for name, shift in found.items() if abs(shift) > STANDS_OUT * chance]
    return sorted(beyond, key=lambda pair: -abs(pair[1]))
