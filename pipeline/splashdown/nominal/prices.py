"""What the nominal pays for its constraints: their Lagrange multipliers.

Guidance may miss a constraint at a price. It flies the nominal only if that price is the higher.
"""

import math
from typing import NamedTuple

import numpy as np

from splashdown.constraints.table import COUNT as LIMITS
from splashdown.planning.plan import NONE, Plan, Return
from splashdown.records import Array
from splashdown.solvers.subproblem import Subproblem


class Prices(NamedTuple):
    """In kg of final mass at the nominal's payload; behind a solid last stage, of payload."""

    splashdown: float
    neutral_axis: float
    """Each for a metre of miss; NaN for a return that the plan does not have."""
    limits: Array
    """For a unit of each path limit's excess."""
    fences: Array
    """Likewise, of each fence that is in use."""


def read_prices(plan: Plan, sub: Subproblem) -> Prices:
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
    limits = np.array([prices[rows["limit"] == limit].sum() for limit in range(LIMITS)])
    fences = prices[sub.header.fence_row :][: np.count_nonzero(plan.fences["segment"] != NONE)]
    return Prices(splashdown, neutral_axis, limits, fences)
