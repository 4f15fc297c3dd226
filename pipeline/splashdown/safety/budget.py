"""How a budget of further flights is spent: first on independent ones, then on each body's chains.

The error of ln p has a variance of about τ (1 − q) / (q n) from each level of n flights, of which
the share q survives. The chains' memory τ is measured afterwards; here it only sets the depth.
"""

import math
from bisect import bisect_left
from itertools import count
from typing import NamedTuple

from splashdown.safety.counting import flights_needed

SIDES = ("long", "short", "left", "right")

LEAST_CHAINS = 45
"""For each side. Fewer often miss a rare cause: see `python -m benchmarks.rare_events chains`."""
CHAIN_MOVES = 10
INDEPENDENT_PER_CHAIN = 40
"""Independent flights serve all sides and bodies at once, so the first level can be steep."""

SURVIVING = 0.15
MEMORY = 4.0
MARGIN = 2.0
"""In σ of ln p: how far beyond its allowance a side is searched."""


class Effort(NamedTuple):
    """The size of one body's search."""

    levels: int
    chains: int
    """How many start on each side."""
    allowed: float
    """The probability of passing a side."""

    @property
    def side_flights(self) -> int:
        """The flights of one side in one level."""
        return self.chains * CHAIN_MOVES

    def goal(self, variance: float, levels: int) -> float:
        """The ln p to reach, if so many levels are still to add to this variance."""
        variance += levels * MEMORY * (1 / SURVIVING - 1) / (self.chains * (CHAIN_MOVES + 1))
        return math.log(self.allowed) - variance / 2 - MARGIN * math.sqrt(variance)


class Budget(NamedTuple):
    independent: int
    """Plain flights to fly beside the campaign's own."""
    bodies: int = 0
    """How many bodies are searched, counted from the first."""
    effort: Effort = Effort(0, 0, 0.0)
    reserve: int = 0
    """Flights for further levels, on the sides whose edge the planned levels do not show."""

    @property
    def flights(self) -> int:
        planned = self.bodies * len(SIDES) * self.effort.levels * self.effort.side_flights
        return self.independent + planned + self.reserve


def allowance(containment: float) -> float:
    """The probability of passing one side. Whatever leaves a rectangle passes at least one."""
    return (1 - containment) / len(SIDES)


def plan(chains: int, runs: int, containment: float, bodies: int) -> Budget:
    """A search with so many chains a side."""
    effort = Effort(_levels(chains, containment), chains, allowance(containment))
    # At least one further flight, so that even a search that cannot start leaves its file.
    independent = max(INDEPENDENT_PER_CHAIN * chains - runs, 1)
    return Budget(independent, bodies, effort, bodies * effort.side_flights)


def spend(flights: int, runs: int, containment: float, bodies: int) -> Budget:
    """Divide `flights` beside a campaign of `runs`. The first body is the guided stage."""

    def exceeds(chains: int, served: int) -> bool:
        return plan(chains, runs, containment, served).flights > flights

    served = sum(not exceeds(LEAST_CHAINS, first + 1) for first in range(bodies))
    if served < bodies and runs + flights >= flights_needed(containment):
        return Budget(flights)  # too few for every body's chains, but enough to count
    if not served:
        return Budget(0)
    more = bisect_left(range(LEAST_CHAINS + 1, flights), True, key=lambda n: exceeds(n, served))
    budget = plan(LEAST_CHAINS + more, runs, containment, served)
    return budget._replace(reserve=budget.reserve + flights - budget.flights)


def least_flights(runs: int, containment: float, bodies: int) -> int:
    """The least budget that gives so many bodies an area, by chains or by counting."""
    searching = plan(LEAST_CHAINS, runs, containment, bodies).flights
    return min(searching, flights_needed(containment) - runs)


def _levels(chains: int, containment: float) -> int:
    """The levels that the smallest search needs, with `containment` rounded up to whole nines.

    Those are the searches that were measured. Each level is a chance to find a rare cause, so a
    search with more chains, more plain flights or a lower containment gets no fewer levels.
    """
    nines = max(math.ceil(round(-math.log10(1 - containment), 3)), 1)
    chains, allowed = min(chains, LEAST_CHAINS), allowance(1 - 0.1**nines)

    def reaches(levels: int) -> bool:
        reached = (levels + 1) * math.log(SURVIVING) - math.log(INDEPENDENT_PER_CHAIN)
        return reached <= Effort(levels, chains, allowed).goal(1 / chains, levels)

    return next(filter(reaches, count(1)))
