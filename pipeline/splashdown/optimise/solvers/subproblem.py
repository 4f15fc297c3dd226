"""The convex subproblem that is left once the states are eliminated.

A *knot* is a point whose thrust direction u_k is unknown. Its *ball* is |u_k| ≤ 1, and its *link*
limits its turn from the knot before. Over the u_k, and scaled changes p_j of the parameters:

    minimise    Σ cost_k·u_k + Σ (cost_j·p_j + weight_j·|p_j| + ½·curvature_j·p_j²)
                + Σ weight_i·|row_i| over the equality rows + Σ limit_weight_g·slack_g
    subject to  |u_k| ≤ 1                      the cone of Eq. (29)
                |u_k − u_(k−1)| ≤ link_k       a rate limit; u_(−1) is the anchor
                lower_j ≤ p_j ≤ upper_j        the trust region of Eq. (50)
                row_i ≤ slack_g, 0 ≤ slack_g   for a row of limit g: Eq. (60)

where row_i = matrix_i·u + by_parameter_i·p + constant_i. It always has a solution. A one-sided
equality row costs only where it is above zero.
"""

from typing import NamedTuple

import numpy as np

from splashdown.kernels.jit import kernel, share_properties
from splashdown.kernels.layout import Record, Records, records, slot
from splashdown.model.arrays import Array, Integers
from splashdown.optimise.constraints.table import COUNT as LIMITS
from splashdown.optimise.constraints.table import MOST_ROWS
from splashdown.optimise.planning.plan import MAX_FENCES, MAX_PARAMETERS, Return

EQUALITY_ROWS = 24 + MAX_FENCES + len(Return)
MAX_ROWS = EQUALITY_ROWS + sum(MOST_ROWS)
EQUALITY = -1
"""In place of a limit's index."""
GAP_TOLERANCE = 1e-8
RESIDUAL_BY_GAP = 10.0
"""The custom solver's residuals may be this many times the gap's tolerance."""


class Header(Record):
    knots: int = slot("1", "how many knots, or unknown thrust directions, are in use")
    rows: int = slot("1", "how many rows are in use")
    anchor: Array = slot("1", "the direction before the first knot", 3)
    limit_weight: Array = slot("scaled", "price of each limit's slack", LIMITS)
    limit_slack: Array = slot("1", "each limit's slack at the solution", LIMITS)
    warm: bool = slot("1", "whether the multipliers are those of a similar subproblem")
    gap_tolerance: float = slot("scaled", "the duality gap at which a solver stops")
    buffer: float = slot("scaled", "the largest residual among the rows that should be met")
    return_rows: Integers = slot("1", "the row of each return's miss", len(Return))
    propellant_row: int = slot("1", "the row that limits the last stage's propellant, if any")
    fence_row: int = slot("1", "the row of the first fence in use")


class Knot(Record):
    cost: Array = slot("scaled", "of each component of the direction", 3)
    link: float = slot("1", "longest chord from the knot before; infinite for no rate limit")
    tension: Array = slot("scaled", "the link's multiplier", 3)
    reference: Array = slot("1", "the direction that the plan is linearised about", 3)
    solution: Array = slot("1", "the direction that the solver found", 3)


class Row(Record):
    constant: float = slot("scaled", "its value with all unknowns at zero")
    by_parameter: Array = slot("scaled", "its slope by each column", MAX_PARAMETERS)
    knots: int = slot("1", "its row of the matrix is zero from this knot on")
    limit: int = slot("1", "the path limit that it belongs to, or EQUALITY")
    weight: float = slot("scaled", "price of an equality's residual")
    one_sided: bool = slot("1", "whether an equality's residual is free below zero")
    buffered: bool = slot("1", "whether convergence needs it to be met: Eq. (56)")
    segment: int = slot("1", "where a limit's row applies")
    point: int = slot("1", "the point of that segment")
    multiplier: float = slot("scaled", "at the solution; before that, a guess")


class Column(Record):
    """The scaled change of one of the plan's parameters."""

    cost: float = slot("scaled", "of the change")
    weight: float = slot("scaled", "price of its size")
    curvature: float = slot("scaled", "price of half its square")
    lower: float = slot("scaled", "least change")
    upper: float = slot("scaled", "greatest change")
    solution: float = slot("scaled", "the change that the solver found")


class Subproblem(NamedTuple):
    headers: Records[Header]
    knots: Records[Knot]
    rows: Records[Row]
    columns: Records[Column]
    matrix: Array

    @property
    def header(self) -> Header:
        return self.headers[0]


share_properties(Subproblem)


def allocate(knots: int, columns: int) -> Subproblem:
    headers = records(1, Header)
    headers["gap_tolerance"] = GAP_TOLERANCE
    return Subproblem(
        headers,
        records(knots, Knot),
        records(MAX_ROWS, Row),
        records(columns, Column),
        np.zeros((MAX_ROWS, 3 * knots)),
    )


@kernel
def open_row(sub: Subproblem, value: float, weight: float, buffered: bool) -> int:
    """Add an equality that has this value at the reference, and as yet no slopes."""
    index = sub.header.rows
    sub.header.rows += 1
    row = sub.rows[index]
    row.constant, row.weight, row.buffered = value, weight, buffered
    row.limit, row.knots, row.one_sided = EQUALITY, 0, False
    for place in range(len(sub.columns)):
        row.by_parameter[place] = 0.0
    for place in range(3 * sub.header.knots):
        sub.matrix[index, place] = 0.0
    return index
