"""The nominal's Lagrange multipliers, here called prices: the mass that each constraint costs.

Guidance has penalties in place of constraints, and follows the nominal only if they are higher.
"""

import math
from typing import NamedTuple

import numpy as np

from splashdown.kernels.layout import join
from splashdown.model.arrays import Array
from splashdown.optimise.constraints.table import COUNT as LIMITS
from splashdown.optimise.nominal.fencing import BINDING, Owner, fence_excesses
from splashdown.optimise.planning.plan import Fence, Plan, Return
from splashdown.optimise.solvers.subproblem import Subproblem


class PricedFence(NamedTuple):
    owner: Owner
    phase: int
    """The phase in which it applies."""
    fence: Fence
    price: float
    """The multiplier, in kg for a scaled unit of violation."""


class Prices(NamedTuple):
    """In kg of final mass at the nominal's payload; with a solid last stage, in kg of payload."""

    splashdown: float
    neutral_axis: float
    """These two are for a metre of miss, and NaN for a return that the plan does not have."""
    limits: Array
    """For a unit of each path limit's excess."""
    fences: list[PricedFence]
    """The fences that bind."""


def read_prices(plan: Plan, sub: Subproblem, owners: list[Owner]) -> Prices:
    """The multipliers of a solved subproblem."""
    problem, rows = plan.problem, sub.rows[: sub.header.rows]
    worth = 1.0
    if not math.isnan(problem.empty_mass):
        worth = problem.propellant_worth + max(rows[sub.header.propellant_row].multiplier, 0.0)
    prices = np.abs(rows["multiplier"]) * problem.mass_unit / worth
    splashdown, neutral_axis = (
        float(prices[sub.header.return_rows[which]] / problem.length_unit)
        if which < problem.returns
        else math.nan
        for which in Return
    )
    if problem.target.loose and problem.seeks_neutral_axis:  # the next row is across the track
        across = prices[sub.header.return_rows[Return.PERTURBED] + 1] / problem.length_unit
        neutral_axis = max(neutral_axis, float(across))
    limits = np.array([prices[rows["limit"] == limit].sum() for limit in range(LIMITS)])
    drawn = zip(owners, join([plan.fences]), fence_excesses(plan), strict=False)
    fences = [
        PricedFence(owner, plan.segments[fence.segment].phase, fence, prices[row])
        for row, (owner, fence, excess) in enumerate(drawn, sub.header.fence_row)
        if excess > BINDING
    ]
    return Prices(splashdown, neutral_axis, limits, fences)
