"""One segment's linearisation, and the workspace in which its equations are solved."""

from splashdown.kernels.layout import Record, slot
from splashdown.model.arrays import Array
from splashdown.optimise.constraints.table import COUNT as LIMITS
from splashdown.optimise.planning.radau import NODES, WIDTH

REMEMBERED_ROWS = 9
"""As many as there are conditions on an orbit and two returns, at most."""
SYSTEM = (3 * WIDTH, 3 * WIDTH)


class Model(Record):
    # The equations of motion about the reference: Eqs. (33)–(36).
    acceleration: Array = slot("m/s²", "Eq. (3), at the nodes", *NODES)
    by_position: Array = slot("1/s²", "its Jacobian", 3, *NODES)
    by_velocity: Array = slot("1/s", "its Jacobian", 3, *NODES)
    by_mass: Array = slot("m/s²/kg", "its slope", *NODES)
    push: Array = slot("m/s²", "T/m, which is its slope by the thrust direction", WIDTH)
    turn_by_kick: Array = slot("1/rad", "the direction's slope, in the pitch program", *NODES)
    turn_by_azimuth: Array = slot("1/rad", "likewise", *NODES)
    turn_by_yaw: Array = slot("1/rad", "likewise, in a gravity turn that may yaw", *NODES)

    # The collocation equations, Eq. (52).
    position_defect: Array = slot("m", "what they add to each point if nothing changes", *NODES)
    velocity_defect: Array = slot("m/s", "likewise", *NODES)
    position_rate: Array = slot("m/s", "what they add for each second more of duration", *NODES)
    velocity_rate: Array = slot("m/s²", "likewise", *NODES)
    position_gap: Array = slot("m", "from the segment's first point to where it should start", 3)
    velocity_gap: Array = slot("m/s", "likewise", 3)
    defect: float = slot("scaled", "the left side of Eq. (55)")
    end: Array = slot("m", "of the reference that all of this is about", 3)

    # The constraints, and what the last subproblem learnt of them.
    excess: Array = slot("1", "of each path limit at each point", LIMITS, WIDTH)
    multiplier: Array = slot("scaled", "of each one's row there; 0 unless it bound", LIMITS, WIDTH)
    tension: Array = slot("scaled", "multiplier of the rate limit that leads to each knot", *NODES)
    first_knot: int = slot("1", "where the segment's directions start among the subproblem's")
    knots: int = slot("1", "how many it has there")

    # One linear solve, as `solvers/segment_system.py` states it. An adjoint solve has dual units.
    given_forcing: Array = slot("m/s²", "change of acceleration by controls and mass", *NODES)
    given_position: Array = slot("m", "change of position, if the acceleration stayed", *NODES)
    given_velocity: Array = slot("m/s", "likewise", *NODES)
    forcing: Array = slot("m/s²", "the unknown: the whole change of acceleration", *NODES)
    residual: Array = slot("m/s²", "of its equation", *NODES)
    position: Array = slot("m", "the change that results", *NODES)
    velocity: Array = slot("m/s", "likewise", *NODES)
    mass_step: Array = slot("kg", "likewise", WIDTH)
    adjoints: Array = slot("dual", "each terminal row's last `forcing`", REMEMBERED_ROWS, *NODES)
    inverse_order: int = slot("1", "the order that the inverses are for; 0 while there are none")
    inverse: Array = slot("1", "of the system, as of some earlier reference", *SYSTEM)
    inverse_adjoint: Array = slot("1", "its transpose", *SYSTEM)
