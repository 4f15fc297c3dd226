"""Subset simulation (Au and Beck, 2001): a rare event as a product of likely ones.

Each level is a sample of the flights that leave a rectangle, and the rectangles are nested. The
flights that reach furthest toward each side start Markov chains, which take a move only if the new
flight leaves the rectangle too. All the chains' states, repeats included, are the next level. A
move keeps the standard normal distribution in any dimension (`flight/dice.py`), so that test is
all that a chain needs.

A chain may leave by another side than it started on. That matters: a disturbance that mostly
throws a stage to the left may now and then throw it to the right, and nothing leads there from the
flights that are furthest right for ordinary reasons.
"""

import math
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from splashdown.model.arrays import Array
from splashdown.safety.budget import CHAIN_MOVES, SIDES, SURVIVING, Budget, Effort
from splashdown.safety.exceedance import exceedance
from splashdown.safety.levels import Distances, Level, Lineage, Move, lineage_of

STRIDE, ACCEPTED = 1.5, 0.3
"""At β σ from the mean, a step of STRIDE / β is accepted about that often, in a linear problem."""
MOST_SURVIVING = 0.5


class Chain(NamedTuple):
    """One worker's task."""

    body: int
    level: int
    ancestor: int
    """The chain of the level before that it starts from."""
    start: Lineage
    threshold: Distances
    step: float
    flights: range

    def walk(self, reach: Callable[[Lineage], Array]) -> list[Move]:
        state, moves = self.start, []
        place = self.body, self.level, self.flights.start, self.ancestor, self.threshold
        for flight in self.flights:
            tried = state.moved(flight, self.step)
            moves.append(Move(flight, state.flight, self.step, reach(tried).tolist(), *place))
            if moves[-1].taken:
                state = tried
        return moves


def search(
    independent: Array, budget: Budget, walk: Callable[[list[Chain]], Iterable[Move]]
) -> list[Move]:
    """`independent` is the reach of each flight from 0 on, for each body, toward each side.

    `walk` is given a level's chains, of all bodies together, and may end them in any order.
    """
    climbs = [_Climb(body, independent[:, body], budget.effort) for body in range(budget.bodies)]
    reserve = budget.reserve
    moves: list[Move] = []
    while True:
        chains: list[Chain] = []
        for climb in climbs:
            reserve -= climb.extend(reserve)
            free = chains[-1].flights.stop if chains else len(independent) + len(moves)
            chains += climb.next_chains(free)
        if not chains:
            return moves
        found = sorted(walk(chains))
        for climb in climbs:
            climb.add([move for move in found if move.body == climb.body])
        moves += found


class _Climb:
    """One body's search, level by level."""

    def __init__(self, body: int, independent: Array, effort: Effort) -> None:
        self.body, self._effort, self._levels = body, effort, [Level.independent(independent)]
        self._sides = list(range(len(SIDES)))
        """The sides that are still searched."""
        self._stride = STRIDE
        self._parents: dict[int, tuple[int, float]] = {}

    def extend(self, reserve: int) -> int:
        """Plan one more level for the sides that have not shown their edge. Returns its flights."""
        effort = self._effort
        if len(self._levels) <= effort.levels:
            return 0
        each = effort.side_flights
        edges = {side: exceedance(self._levels, side).edge(effort.allowed) for side in self._sides}
        self._sides = [side for side, edge in edges.items() if edge == math.inf][: reserve // each]
        self._effort = effort._replace(levels=effort.levels + 1)
        return each * len(self._sides)

    def next_chains(self, first: int) -> list[Chain]:
        """Empty if the search is over, or can go no further. `first` is the next free index."""
        level, number, effort = self._levels[-1], len(self._levels), self._effort
        threshold = self._next_threshold()
        if not self._sides:
            return []
        passed = level.reach > threshold
        rows, columns = np.nonzero(passed.any(axis=-1))
        beta = -ndtri(math.exp(level.log_p) * passed[..., self._sides].mean())
        step = float(self._stride / max(beta, self._stride))
        # An independent flight starts one chain at most, so that those have nothing in common.
        planned = effort.chains * len(self._sides)
        count = planned if number > 1 else min(planned, len(rows))
        moves = planned * CHAIN_MOVES // count
        by_side = np.argsort(passed[rows, columns].argmax(axis=-1), kind="stable")
        starts = by_side[((np.arange(count) + 0.5) * len(rows) / count).astype(int)]
        return [
            Chain(
                self.body,
                number,
                int(level.chains[row]),
                lineage_of(int(level.flights[row, column]), self._parents),
                threshold,
                step,
                range(first + place * moves, first + (place + 1) * moves),
            )
            for place, (row, column) in enumerate(zip(rows[starts], columns[starts], strict=True))
        ]

    def add(self, moves: list[Move]) -> None:
        if not moves:
            return
        self._levels.append(self._levels[-1].followed_by(moves))
        self._parents |= {move.run: (move.parent, move.step) for move in moves}
        # Only between levels: a chain that tuned itself would not keep its distribution.
        self._stride *= math.exp(2 * (np.mean([move.taken for move in moves]) - ACCEPTED))

    def _next_threshold(self) -> Distances:
        """As many flights pass each side. One that can go no further is closed, at infinity."""
        threshold = [math.inf] * len(SIDES)
        if self._sides:
            level, survivors = self._levels[-1], self._survivors()
            for side in self._sides:
                threshold[side] = _passed_by(survivors, level.passing(side))
        self._sides = [side for side in self._sides if threshold[side] < math.inf]
        return threshold

    def _survivors(self) -> int:
        """The levels that are left share the way to the goal, which the errors so far set."""
        level, effort = self._levels[-1], self._effort
        if len(self._levels) == 1:
            return effort.chains
        left = effort.levels + 1 - len(self._levels)
        states = float(np.mean([len(level.passing(side)) for side in self._sides]))
        log_p = level.log_p + math.log(states / level.flights.size)
        curves = (exceedance(self._levels, side) for side in self._sides)
        so_far = np.mean([curve.variance_at(log_p + math.log(SURVIVING)) for curve in curves])
        depth = effort.goal(float(so_far), left) - log_p
        return math.ceil(min(math.exp(depth / (left + 1)), MOST_SURVIVING) * states)


def _passed_by(count: int, reach: Array) -> float:
    """A threshold that `count` of these rising distances pass, and any that equal the last."""
    if len(reach) < 2 or reach[0] == reach[-1]:
        return math.inf  # nothing lies beyond
    if (last := reach[-min(count, len(reach))]) == math.inf:
        return math.inf  # only failures do
    return float(reach[max(np.searchsorted(reach, last) - 1, 0)])
