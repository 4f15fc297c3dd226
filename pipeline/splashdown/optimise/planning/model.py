"""One segment's linearisation, and the workspace in which its equations are solved."""

from splashdown.kernels.layout import Record, slot
from splashdown.model.arrays import Array
from splashdown.optimise.constraints.table import COUNT as LIMITS
from splashdown.optimise.planning.radau import NODES, WIDTH

REMEMBERED_ROWS = 9
"""The rows whose adjoints are kept as first guesses: those of an orbit and two returns."""
ANGLES = 11
"""The parameters that can turn a programmed direction are all before this place."""
SYSTEM = (3 * WIDTH, 3 * WIDTH)


class Model(Record):
    # The equations of motion about the reference: Eqs. (33)–(36).
    acceleration: Array = slot("m/s²", "Eq. (3), at the nodes", *NODES)
    by_position: Array = slot("1/s²", "the acceleration's Jacobian by position", 3, *NODES)
    by_velocity: Array = slot("1/s", "the acceleration's Jacobian by velocity", 3, *NODES)
    by_mass: Array = slot("m/s²/kg", "the acceleration's slope by mass", *NODES)
    push: Array = slot("m/s²", "T/m, the acceleration's slope by the thrust direction", WIDTH)
    turn_by: Array = slot("1/rad", "a programmed direction's slope by each angle", ANGLES, *NODES)

    # The collocation equations, Eq. (52).
    position_defect: Array = slot("m", "integrated less reference position", *NODES)
    velocity_defect: Array = slot("m/s", "integrated less reference velocity", *NODES)
    position_rate: Array = slot("m/s", "the integrated position's slope by the duration", *NODES)
    velocity_rate: Array = slot("m/s²", "the integrated velocity's slope by the duration", *NODES)
    position_gap: Array = slot("m", "from the segment's first point to where it should start", 3)
    velocity_gap: Array = slot("m/s", "from its first velocity to the one it should start with", 3)
    defect: float = slot("scaled", "the left side of Eq. (55)")
    end: Array = slot("m", "the segment's last position, when it was linearised", 3)

    # The constraints, and what the last subproblem learnt of them.
    excess: Array = slot("1", "of each path limit at each point", LIMITS, WIDTH)
    multiplier: Array = slot("scaled", "of each limit at each point; 0 if inactive", LIMITS, WIDTH)
    link: Array = slot(
        "1", "longest chord to each knot from the one before; may be infinite", WIDTH
    )
    tension: Array = slot("scaled", "multiplier of the rate limit that leads to each knot", *NODES)
    first_knot: int = slot("1", "where the segment's directions start among the subproblem's")
    knots: int = slot("1", "how many of the subproblem's directions are the segment's")

    # One linear solve, as `solvers/segment_system.py` states it. An adjoint solve has dual units.
    given_forcing: Array = slot("m/s²", "change of acceleration by controls and mass", *NODES)
    given_position: Array = slot("m", "change of position, if the acceleration stayed", *NODES)
    given_velocity: Array = slot("m/s", "change of velocity, if the acceleration stayed", *NODES)
    forcing: Array = slot("m/s²", "the unknown: the whole change of acceleration", *NODES)
    residual: Array = slot("m/s²", "of its equation", *NODES)
    position: Array = slot("m", "the resulting change of position", *NODES)
    velocity: Array = slot("m/s", "the resulting change of velocity", *NODES)
    mass_step: Array = slot("kg", "the resulting change of mass", WIDTH)
    adjoints: Array = slot("dual", "each terminal row's last `forcing`", REMEMBERED_ROWS, *NODES)
    inverse_order: int = slot("1", "the order that the inverses are for; 0 while there are none")
    inverse: Array = slot("1", "of the system, as of some earlier reference", *SYSTEM)
    inverse_adjoint: Array = slot("1", "its transpose", *SYSTEM)
