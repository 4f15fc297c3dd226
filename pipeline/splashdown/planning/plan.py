"""A plan: an optimal control problem on its mesh, together with the current reference solution.

The nominal ascent, each guidance cycle and a flight's score are all plans. Segments form a tree:
the ascent is a chain from `problem.first`, and each fall branches off it at burnout. Values at the
nodes are stored a component a row, in SI units.
"""

from typing import NamedTuple

import numpy as np

from splashdown.jit import Record, Records, layout
from splashdown.planning.radau import WIDTH
from splashdown.records import Array

NODES = (3, WIDTH)

SEGMENT = layout(
    phase=int,
    kind=int,
    parent=int,
    order=int,
    full_order=int,
    parameter=int,  # the free duration that this segment has a share of, or NONE
    share=float,
    span=float,  # what is left of the segment, on the motor's nominal clock
    full_span=float,
    pace=float,  # how fast that clock runs
    duration=float,
    start_time=float,
    first_row=int,  # of its phase, in the burn table
    last_row=int,
    table_time=float,
    flow=float,  # of a free burn
    exit_area=float,
    dropped_mass=float,
    impulse=float,
    exposed=int,
    guided=int,
    turn_rate=float,
    swing=float,
    thrust=(WIDTH,),
    burnt=(WIDTH,),
    mass=(WIDTH,),
    position=NODES,
    velocity=NODES,
    control=NODES,
)
NONE = -1

REMEMBERED_ROWS = 9
MODEL = layout(
    # The equations of motion about the reference: Eqs. (33)–(36).
    acceleration=NODES,
    by_position=(3, *NODES),
    by_velocity=(3, *NODES),
    by_mass=NODES,
    by_kick=NODES,
    by_azimuth=NODES,
    push=(WIDTH,),
    # What the collocation equations add to each point if nothing changes, and for each second more.
    position_defect=NODES,
    velocity_defect=NODES,
    position_rate=NODES,
    velocity_rate=NODES,
    position_gap=(3,),  # from the segment's first point to where it should start
    velocity_gap=(3,),
    excess=NODES,  # of each path limit, a row each
    multiplier=NODES,
    tension=NODES,  # the multiplier of the rate limit that leads to each node
    first_knot=int,
    knots=int,
    # One linear solve's input, unknowns and result.
    given_load=NODES,
    given_position=NODES,
    given_velocity=NODES,
    load=NODES,
    residual=NODES,
    position=NODES,
    velocity=NODES,
    mass_step=(WIDTH,),
    adjoints=(REMEMBERED_ROWS, *NODES),  # the last loads of the terminal conditions' rows
    inverse_order=int,  # 0 while the segment needs no factorisation
    inverse=(3 * WIDTH, 3 * WIDTH),
    inverse_adjoint=(3 * WIDTH, 3 * WIDTH),
)

PARAMETER = layout(
    value=float,
    unit=float,
    lower=float,
    upper=float,
    radius=float,  # of the trust region; 0 fixes the value
    weight=float,  # λ_δ of Eq. (51)
    budget=int,  # the stage whose propellant these seconds must share, or NONE
)
PAYLOAD, KICK, AZIMUTH, FIRST_DURATION = range(4)
MAX_PARAMETERS = 32
MAX_STAGES = 5

HEAT_LIMIT, PRESSURE_LIMIT, GROUND_LIMIT = range(3)
LIMITS = 3

TARGET = layout(
    axis=float,
    eccentricity=float,
    inclination=float,
    node=float,  # NaN leaves it free, as it does the next three
    perigee=float,
    latitude=float,
    downrange=float,  # as an angle
)

PROBLEM = layout(
    first=int,
    burnout=int,  # the guided stage's last segment
    injection=int,  # the ascent's last; the falls follow it
    falls=int,
    fall_end=np.dtype((int, 2)),  # each fall's last segment
    time=float,
    position=(3,),
    velocity=(3,),
    mass=float,
    spent_mass=float,
    anchored=int,  # whether the steering must set off from `anchor`
    anchor=(3,),
    target=TARGET,
    limit=(LIMITS,),  # infinite where there is none
    limit_weight=(LIMITS,),
    limit_margin=float,  # nodes this close to the worst become rows of the subproblem
    limit_peak=(LIMITS,),
    limit_slack=(LIMITS,),
    site_latitude=float,
    site_longitude=float,
    vertical_rise=float,
    pitch_over=float,
    length_unit=float,
    speed_unit=float,
    mass_unit=float,
    buffer_weight=float,
    orbit_weight=float,
    orbit_required=int,  # whether a plan that misses the orbit counts as unconverged
    splashdown_weight=float,
    neutral_weight=float,
    stiffness=float,
    link_stiffness=float,  # added where the turn rate is limited
    carries_controls=int,  # whether a step turns the upper stages' controls with the local vertical
    extrapolated=int,  # whether the burnout direction is tied to the control's polynomial
    linear_tolerance=float,
    min_order=int,
)


class Plan(NamedTuple):
    problem: Record
    segments: Records
    parameters: Records
    models: Records
    """The linearisation of each segment. It is derived from the rest, and kept for speed."""
    worlds: Records
    """As the vehicle meets it, then as the spent stage does."""
    rules: Records
    burn_table: Array


Snapshot = tuple[bytes, bytes, bytes]
"""All of a plan that a solve can change."""


def snapshot(plan: Plan) -> Snapshot:
    return plan.problem.base.tobytes(), plan.segments.tobytes(), plan.parameters.tobytes()


def restore(plan: Plan, saved: Snapshot) -> None:
    for live, kept in zip((plan.problem.base, plan.segments, plan.parameters), saved, strict=True):
        live.view("u1").data[:] = kept
