"""The guidance cycles of a campaign, tallied a block of flights at a time."""

from dataclasses import dataclass, field

import numpy as np
import xarray as xr

from splashdown.model.arrays import Integers
from splashdown.model.records import Outcome

BLOCK_CYCLES = 50_000

TIME_EDGES = np.geomspace(1e-7, 1e5, 28_000)
"""Seconds. Solve times are counted in these bins, so a percentile is at most 0.1 % high."""


@dataclass
class Health:
    outcomes: Integers = field(default_factory=lambda: np.zeros(len(Outcome), int))
    time_counts: Integers = field(default_factory=lambda: np.zeros(TIME_EDGES.size + 1, int))
    cycles: int = 0
    iterations: int = 0
    most_iterations: int = 0
    total_time: float = 0.0
    longest_time: float = 0.0
    overruns: int = 0
    """Cycles whose solve took longer than the time until the next one."""

    @classmethod
    def of(cls, campaign: xr.Dataset) -> "Health":
        health = cls()
        steps = campaign[["solve_time", "step_period", "step_iterations", "step_outcome"]]
        flights = max(1, BLOCK_CYCLES // max(1, steps.sizes["step"]))
        for first in range(0, steps.sizes["run"], flights):
            health._add(steps.isel(run=slice(first, first + flights)))
        return health

    def _add(self, steps: xr.Dataset) -> None:
        outcome = steps.step_outcome.values
        flown = outcome >= 0
        time = steps.solve_time.values[flown].astype(float)
        iterations = steps.step_iterations.values[flown].astype(int)
        self.cycles += time.size
        self.outcomes += np.bincount(outcome[flown].astype(int), minlength=len(Outcome))
        self.time_counts += np.bincount(TIME_EDGES.searchsorted(time), None, self.time_counts.size)
        self.iterations += int(iterations.sum())
        self.most_iterations = int(iterations.max(initial=self.most_iterations))
        self.total_time += float(time.sum())
        self.longest_time = float(time.max(initial=self.longest_time))
        self.overruns += int(np.sum(time > steps.step_period.values[flown]))

    @property
    def fallbacks(self) -> int:
        return int(self.outcomes[Outcome.UNCONVERGED :].sum())

    def per_cycle(self, total: float) -> float:
        return total / self.cycles if self.cycles else np.nan

    def time_quantile(self, probability: float) -> float:
        if not self.cycles:
            return np.nan
        index = self.time_counts.cumsum().searchsorted(probability * self.cycles)
        return min(float(np.append(TIME_EDGES, np.inf)[index]), self.longest_time)
