"""What a search leaves: its flights with their lineage, and the levels that they make up."""

import math
import operator
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from splashdown.model.arrays import Array, Integers
from splashdown.model.dice import Moves
from splashdown.safety.budget import LEAST_CHAINS

Distances = list[float]
"""Toward each side of a body's rectangle."""


class Lineage(NamedTuple):
    """With a seed, all that a flight's draws depend on."""

    root: int
    moves: Moves = ()

    @property
    def flight(self) -> int:
        return self.moves[-1][0] if self.moves else self.root

    def moved(self, flight: int, step: float) -> "Lineage":
        return Lineage(self.root, (*self.moves, (flight, step)))


def chance_shift(lineages: Sequence[Lineage]) -> float:
    """The σ of these flights' mean in a draw that has no effect. Related flights share draws."""
    weights: defaultdict[int, float] = defaultdict(float)
    for root, moves in lineages:
        kept = 1.0
        for flight, step in reversed(moves):
            weights[flight] += kept * step
            kept *= math.sqrt(1 - step * step)
        weights[root] += kept
    return math.hypot(*weights.values()) / len(lineages)


class Move(NamedTuple):
    """One flight of a chain, as it is stored."""

    run: int
    parent: int
    step: float
    reach: Distances
    body: int
    level: int
    chain: int
    """The index of its first flight."""
    ancestor: int
    threshold: Distances

    @property
    def taken(self) -> bool:
        return any(map(operator.gt, self.reach, self.threshold))


@dataclass(frozen=True)
class Level:
    """A sample of the flights that pass `threshold` on some side.

    It has a row for each chain, and a column for each state. At level 0, each independent flight is
    a chain of one state.
    """

    threshold: Distances
    log_p: float
    """The estimated probability of passing it."""
    flights: Integers
    reach: Array
    """With a last axis for the sides."""
    chains: Integers
    ancestors: Integers
    """For each row, the row of the level before that it starts from."""

    @classmethod
    def independent(cls, reach: Array) -> "Level":
        flights, anywhere = np.arange(len(reach)), [-math.inf] * reach.shape[1]
        return cls(anywhere, 0.0, flights[:, np.newaxis], reach[:, np.newaxis], flights, flights)

    def passing(self, side: int) -> Array:
        """The reach of the states that pass this side's own threshold, rising."""
        reach = self.reach[..., side]
        return np.sort(reach[reach > self.threshold[side]])

    def followed_by(self, moves: Sequence[Move]) -> "Level":
        """The next level, from all its moves in order."""
        reach = self.reach.reshape(self.flights.size, -1)
        known = dict(zip(self.flights.ravel().tolist(), reach.tolist(), strict=True))
        known |= {move.run: move.reach for move in moves}
        firsts = [move for move in moves if move.run == move.chain]
        after = np.reshape([m.run if m.taken else m.parent for m in moves], (len(firsts), -1))
        flights = np.column_stack([[first.parent for first in firsts], after])
        return Level(
            moves[0].threshold,
            self.log_p + math.log(np.mean((reach > moves[0].threshold).any(axis=1))),
            flights,
            np.array([[known[flight] for flight in row] for row in flights.tolist()]),
            np.array([first.chain for first in firsts]),
            np.searchsorted(self.chains, [first.ancestor for first in firsts]),
        )


def levels_of(body: int, independent: Array, moves: Iterable[Move]) -> list[Level]:
    """One body's levels, from the independent flights' reach and the stored moves."""
    levels, own = [Level.independent(independent)], [move for move in moves if move.body == body]
    while found := [move for move in own if move.level == len(levels)]:
        levels.append(levels[-1].followed_by(found))
    return levels


def chains_a_side(levels: Sequence[Level]) -> float:
    """The mean number of chains on a searched side, in the level that has fewest.

    Infinite if no chain could start, as no budget would have made that search a wider one.
    """
    starts = (
        np.sum(level.reach[:, 0] > level.threshold) / np.isfinite(level.threshold).sum()
        for level in levels[1:]
    )
    return float(min(starts, default=math.inf))


def is_thin(levels: Sequence[Level]) -> bool:
    """Whether a body's chains are too few for an area, as an earlier release's may be."""
    return chains_a_side(levels) < LEAST_CHAINS


def lineage_of(flight: int, parents: dict[int, tuple[int, float]]) -> Lineage:
    """`parents` has the parent and the step of each flight that is not independent."""
    moves: list[tuple[int, float]] = []
    while flight in parents:
        parent, step = parents[flight]
        moves.append((flight, step))
        flight = parent
    return Lineage(flight, tuple(reversed(moves)))
