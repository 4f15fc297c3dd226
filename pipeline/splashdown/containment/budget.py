"""How a budget of further flights is spent: first on independent ones, then on each body's chains.

The error of ln p has a variance of about τ (1 − q) / (q n) from each level of n flights, of which
the share q survives. The chains' memory τ is measured afterwards; here it only sets the depth.
"""

import math
from bisect import bisect_left
from typing import NamedTuple

from splashdown.containment.counting import flights_needed

SIDES = ("long", "short", "left", "right")
GUIDED_SHARE = 3
"""Against 1 for each other body."""

INDEPENDENT_PART = 6
"""Independent flights serve all sides at once, so they are made up to one in so many."""
LEAST_INDEPENDENT = 60
RESERVE_PART, LEAST_RESERVE = 30, 120

SURVIVING = 0.15
CHAIN_MOVES = 10
LEAST_CHAINS, LEAST_MOVES = 10, 5
"""With less, the spread between the chains would no longer tell their error."""
THOROUGH_CHAINS = 35
"""Fewer too often miss a rare way out: "thrown aside" in `benchmarks/known_tails.py` is one."""
MEMORY = 4.0
MARGIN = 2.0
"""In σ of ln p: how far beyond its allowance a side is searched."""


class Effort(NamedTuple):
    """For one body."""

    levels: int
    chains: int
    """That start on each side."""
    moves: int
    """Of each chain: a flight each."""
    allowed: float
    """The probability of passing a side."""

    @property
    def flights(self) -> int:
        return self.levels * len(SIDES) * self.chains * self.moves

    def goal(self, variance: float, levels: int) -> float:
        """The ln p to reach, if so many levels are still to add to this variance."""
        variance += levels * MEMORY * (1 / SURVIVING - 1) / (self.chains * (self.moves + 1))
        return math.log(self.allowed) - variance / 2 - MARGIN * math.sqrt(variance)


class Budget(NamedTuple):
    independent: int
    """To be flown beside the campaign's own."""
    efforts: tuple[Effort, ...]
    """For the first bodies: as many as can be served."""
    reserve: int = 0
    """For further levels, of the sides whose own have not shown their edge."""

    @property
    def bodies(self) -> int:
        return len(self.efforts)

    @property
    def flights(self) -> int:
        return self.independent + sum(effort.flights for effort in self.efforts) + self.reserve


def allowance(containment: float) -> float:
    """The probability of passing one side. Whatever leaves a rectangle passes at least one."""
    return (1 - containment) / len(SIDES)


def spend(flights: int, runs: int, containment: float, bodies: int) -> Budget:
    """Of `flights`, beside a campaign of `runs`. The first of the bodies is the guided stage."""
    for served in range(bodies, 0, -1):
        if budget := _serve(flights, runs, containment, served):
            return budget
        if runs + flights >= flights_needed(containment):
            return Budget(flights, ())  # too few for chains, but enough to count, for all bodies
    return Budget(0, ())


def least_flights(runs: int, containment: float, bodies: int) -> int:
    """A budget that gives so many bodies an area, by chains or by counting."""
    return min(flights_for_chains(0, runs, containment, bodies), flights_needed(containment) - runs)


def flights_for_chains(chains: int, runs: int, containment: float, bodies: int) -> int:
    """A budget that serves the bodies, the first with so many chains. Rounded up to two digits."""

    def serves(flights: int) -> bool:
        budget = _serve(flights, runs, containment, bodies)
        return budget is not None and budget.efforts[0].chains >= chains

    budgets = [digits * 10**power for power in range(1, 8) for digits in range(10, 100)]
    return budgets[min(bisect_left(budgets, True, key=serves), len(budgets) - 1)]


def _serve(flights: int, runs: int, containment: float, bodies: int) -> Budget | None:
    """No body gets less than the least that serves; the rest goes by the shares."""
    # At least one further flight, so that even a search that cannot start leaves its file.
    independent = max(flights // INDEPENDENT_PART, LEAST_INDEPENDENT, runs + 1)
    least = _effort(0, independent, containment).flights
    shares = [GUIDED_SHARE, *[1] * (bodies - 1)]
    left = flights - (independent - runs)
    if left < least * len(shares):
        return None
    left -= min(max(left // RESERVE_PART, LEAST_RESERVE), left - least * len(shares))
    efforts: list[Effort] = []
    while shares:  # the last first, as it may need more than its share
        efforts.insert(0, _effort(left * shares[-1] // sum(shares), independent, containment))
        left -= efforts[0].flights
        shares.pop()
    planned = Budget(independent - runs, tuple(efforts))
    return planned._replace(reserve=flights - planned.flights)


def _effort(flights: int, independent: int, containment: float) -> Effort:
    """With the fewest levels that reach the goal. It exceeds `flights` if they are too few."""
    levels = 0
    while True:
        levels += 1
        each = max(flights // levels // len(SIDES), LEAST_CHAINS * LEAST_MOVES)
        chains = min(max(each // CHAIN_MOVES, LEAST_CHAINS), independent // len(SIDES))
        effort = Effort(levels, chains, each // chains, allowance(containment))
        reached = math.log(chains / independent) + (levels + 1) * math.log(SURVIVING)
        if reached <= effort.goal(1 / chains, levels):
            return effort
