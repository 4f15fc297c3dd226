"""The convex subproblem that is left once the states are eliminated.

Over directions u_k, one at each knot, and scaled changes p_j of the parameters:

    minimise    Σ cost_k·u_k + Σ (cost_j·p_j + weight_j·|p_j|)
                + Σ weight_i·|row_i| over the equality rows + Σ limit_weight_g·slack_g
    subject to  |u_k| ≤ 1                      the cone of Eq. (29)
                |u_k − u_(k−1)| ≤ link_k       a rate limit; u_(−1) is the anchor
                lower_j ≤ p_j ≤ upper_j        the trust region of Eq. (50)
                row_i ≤ slack_g, 0 ≤ slack_g   for a row of limit g: Eq. (60)

where row_i = matrix_i·u + by_parameter_i·p + constant_i. It always has a solution.
"""

from typing import NamedTuple

import numpy as np

from splashdown.jit import Record, Records, layout, records
from splashdown.planning.plan import LIMITS, MAX_PARAMETERS
from splashdown.records import Array

MAX_ROWS = 80
EQUALITY = -1

HEADER = layout(
    knots=int,
    rows=int,
    anchor=(3,),
    limit_weight=(LIMITS,),
    limit_slack=(LIMITS,),
    warm=int,  # whether the multipliers are those of a similar subproblem
    gap_tolerance=float,
    buffer=float,  # the largest residual among the rows that should be met
    iterations=int,
)
KNOT = layout(
    cost=(3,),
    link=float,
    tension=(3,),  # the link's multiplier
    reference=(3,),
    solution=(3,),
)
ROW = layout(
    constant=float,
    by_parameter=(MAX_PARAMETERS,),
    knots=int,  # the matrix row is zero from this knot on
    limit=int,
    weight=float,
    buffered=int,  # whether convergence needs the row to be met: Eq. (56)
    segment=int,  # where a limit's row applies
    point=int,
    multiplier=float,
    residual=float,
)
COLUMN = layout(cost=float, weight=float, lower=float, upper=float, solution=float)


class Subproblem(NamedTuple):
    header: Record
    knots: Records
    rows: Records
    columns: Records
    matrix: Array


def allocate(knots: int, columns: int) -> Subproblem:
    header = records(1, HEADER)[0]
    header.gap_tolerance = 1e-8
    return Subproblem(
        header,
        records(knots, KNOT),
        records(MAX_ROWS, ROW),
        records(columns, COLUMN),
        np.zeros((MAX_ROWS, 3 * knots)),
    )
