"""A plan: an optimal control problem on its mesh, together with the current reference solution.

The nominal, each guidance cycle and the upper stages' ascent after a flight are all plans. The
ascent is a chain of segments from `problem.first`, and each fall branches off it at burnout. Values
at the nodes are stored a component a row, in SI units.
"""

from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from splashdown.kernels.jit import kernel, share_properties
from splashdown.kernels.layout import Record, Records, join, memory, records, slot
from splashdown.model.arrays import Array, Integers
from splashdown.optimise.constraints.table import COUNT as LIMITS
from splashdown.optimise.planning.model import ANGLES, Model
from splashdown.optimise.planning.phases import Kind
from splashdown.optimise.planning.radau import NODES, WIDTH, Rule
from splashdown.physics.earth import Globe
from splashdown.physics.world import Body, World

NONE = -1
"""In place of an index."""


class Segment(Record):
    phase: int = slot("1", "index of the phase that it is a part of")
    kind: int = slot("1", "its phase's `Kind`")
    parent: int = slot("1", "the segment at whose end it starts")
    order: int = slot("1", "collocation nodes; the end is one point more")
    full_order: int = slot("1", "the order before any of the segment was flown")
    parameter: int = slot("1", "the free duration that it has a share of, or NONE")
    share: float = slot("1", "its part of that free duration")
    span: float = slot("s", "its remaining length, on the motor's nominal clock")
    full_span: float = slot("s", "the span before any of the segment was flown")
    pace: float = slot("1", "how fast that clock runs: above 1 for a motor that burns fast")
    duration: float = slot("s", "span over pace")
    start_time: float = slot("s", "from lift-off")
    first_row: int = slot("1", "its phase's first row in the burn table")
    last_row: int = slot("1", "its phase's last row in the burn table")
    table_time: float = slot("s", "its start, in the burn table's time")
    flow: float = slot("kg/s", "of a free burn")
    exit_area: float = slot("m²", "of the nozzles that burn")
    dropped_mass: float = slot("kg", "dropped as it starts")
    impulse: float = slot("m/s", "added along the burnout direction as it starts: Eq. (18)")
    kick: Array = slot("m/s", "added to the velocity as it starts: see `gnc/flyable.py`", 3)
    exposed: bool = slot("1", "whether the payload is bare")
    guided: bool = slot("1", "whether it is part of the guided stage's guided burn")
    parts: bool = slot("1", "whether a stage separates as it ends")
    parted: bool = slot("1", "whether one separates as it starts")
    turn_rate: float = slot("rad/s", "fastest turn of the thrust; infinite for no limit")
    swing: float = slot("rad", "turn allowed over the rest of the phase; infinite for no limit")
    linked: bool = slot("1", "whether a subproblem holds its directions to those two limits")
    jumps: bool = slot("1", "whether its first direction is free of the one before")
    pull: float = slot("1", "added to the problem's `stiffness`")
    yaw: int = slot("1", "in a gravity turn, the last parameter of its stage's yaw; else NONE")
    yaw_start: float = slot("1", "the part of its stage's gravity turn that is over as it starts")
    yaw_gain: float = slot("1", "the part of that turn which it lasts")
    since_staging: float = slot(
        "s", "from its stage's ignition to its start; infinite on the first"
    )
    until_staging: float = slot("s", "from its start to a burnout in the gravity turn, or infinite")
    thrust: Array = slot("N", "in vacuum, at the nominal pace", WIDTH)
    burnt: Array = slot("kg", "propellant used since it started", WIDTH)
    mass: Array = slot("kg", "of all that flies", WIDTH)
    position: Array = slot("m", "inertial", *NODES)
    velocity: Array = slot("m/s", "inertial", *NODES)
    control: Array = slot("1", "thrust direction; shorter than 1 where the cone is slack", *NODES)


class Parameter(Record):
    """A scalar unknown: in kg for the payload, rad for an angle, and s for a duration."""

    value: float = slot("its own", "in the reference")
    unit: float = slot("its own", "the change that counts as 1 in the scaled problem")
    lower: float = slot("its own", "least value")
    upper: float = slot("its own", "greatest value")
    radius: float = slot("its own", "of the trust region; 0 fixes the value")
    weight: float = slot("scaled", "λ_δ of Eq. (51)")
    curvature: float = slot("scaled", "a change of p costs half of this times p²")
    budget: int = slot("1", "the stage whose propellant this burn shares with others, or NONE")


MAX_PARAMETERS, MAX_STAGES, MAX_FENCES = 41, 5, 24

PAYLOAD, KICK, AZIMUTH, FIRST_YAW = range(4)
ANOMALY, FIRST_DURATION = ANGLES, ANGLES + 1
"""The parameters' places. Each stage but the last has two yaws. Then come the true anomaly at
injection, which counts if the perigee may lie anywhere, and the free durations."""


class Return(IntEnum):
    """The spent stage's falls, in the order in which a plan has them."""

    NOMINAL = 0
    PERTURBED = 1
    """The fall after an extra Δv along the thrust at burnout."""


class Side(IntEnum):
    """The inequalities of `planning/side_conditions.py`."""

    LEFT = 0
    RIGHT = 1
    """The corridor's edges, as azimuths from the pad. They apply at the first stage's burnout."""
    PERIGEE = 2
    """The highest perigee, as a radius, that the guided stage may have at its burnout."""
    APOGEE = 3
    """The lowest apogee, likewise, from which it may hand over to a solid last stage."""


SIDES = len(Side)


class Fence(Record):
    """A linear constraint, value ≤ 0, on the state at one instant."""

    segment: int = slot("1", "in which it applies; NONE if it is not in use")
    lead: float = slot("s", "how long before that segment's end")
    weight: float = slot("scaled", "penalty on a violation")
    two_sided: bool = slot("1", "whether the constraint is value = 0 instead")
    offset: float = slot("scaled", "taken off the value, each time that is computed")
    value: float = slot("scaled", "at the position, velocity and time below")
    position: Array = slot("m", "inertial", 3)
    velocity: Array = slot("m/s", "inertial", 3)
    time: float = slot("s", "from lift-off")
    by_position: Array = slot("1/m", "the value's gradient by position", 3)
    by_velocity: Array = slot("s/m", "the value's gradient by velocity", 3)
    by_time: float = slot("1/s", "the value's slope by time")
    direction: Array = slot("1", "of the thrust, for a fence at the guided stage's burnout", 3)
    by_direction: Array = slot("1", "the value's gradient by that direction", 3)


class Target(Record):
    axis: float = slot("scaled", "the orbit's semi-major axis")
    eccentricity: float = slot("1", "of the orbit")
    inclination: float = slot("rad", "of the orbit")
    node: float = slot("rad", "the ascending node's longitude at lift-off; NaN leaves it free")
    perigee: float = slot("rad", "the argument of perigee; NaN leaves it free")
    latitude: float = slot("rad", "of the splash-down; NaN leaves it free")
    downrange: float = slot("m", "of the splash-down; unless NaN, it counts in place of latitude")
    loose: bool = slot("1", "whether the returns may end anywhere, as long as that is one point")
    apart: float = slot("m", "by which the perturbed return may end beyond the nominal one")
    right: Array = slot("1", "Earth-fixed, across the track at the nominal's splash-down", 3)


class Problem(Record):
    first: int = slot("1", "the first segment that is not yet flown")
    departure: int = slot("1", "the first stage's last segment, or NONE")
    loaded: int = slot("1", "the segment from whose start on the payload parameter is aboard")
    burnout: int = slot("1", "the guided stage's last segment")
    injection: int = slot("1", "the ascent's last segment; the returns follow it")
    returns: int = slot("1", "how many returns there are")
    return_end: Integers = slot("1", "each `Return`'s last segment", len(Return))
    seeks_neutral_axis: bool = slot("1", "whether the perturbed return is among them")
    extrapolated: bool = slot("1", "whether the burnout direction continues the control polynomial")
    min_order: int = slot("1", "fewest nodes of a segment that shrinks")

    time: float = slot("s", "from lift-off, at which the plan starts")
    position: Array = slot("m", "at that time", 3)
    velocity: Array = slot("m/s", "at that time", 3)
    mass: float = slot("kg", "at that time, without the payload parameter")
    anchored: bool = slot("1", "whether the steering must set off from `anchor`")
    anchor: Array = slot("1", "the direction that the vehicle has at that time", 3)
    spent_mass: float = slot("kg", "of the stage that falls")
    vertical_rise: float = slot("s", "duration of the vertical rise")
    pitch_over: float = slot("s", "duration of the pitch-over")
    pitch_back: float = slot("s", "duration of the turn from there back into the airflow")
    largest_kick: float = slot("rad", "that the first stage has time to make, and turn back from")
    lean: Array = slot("rad", "north and east tilt at zero kick: see `nominal/drift.py`", 2)
    kick_unit: float = slot("rad", "of the kick parameter, which adds to that lean")
    target: Target = slot("1", "where the ascent and the returns must end")
    side_bound: Array = slot("its own", "of each `Side`; NaN for none", SIDES)
    empty_mass: float = slot("kg", "least final mass without the payload; NaN for no limit")
    propellant_worth: float = slot("1", "of a kilogram left over, in kilograms of payload")

    limit_bound: Array = slot("its own", "of each path limit; infinite for none", LIMITS)
    limit_reserve: Array = slot("1", "the part of each bound that is kept free far ahead", LIMITS)
    limit_weight: Array = slot("scaled", "penalty on each limit's slack: Eq. (61)", LIMITS)
    limit_margin: float = slot("1", "points this close to the worst excess become rows")
    limit_peak: Array = slot("1", "each limit's largest excess in the reference", LIMITS)
    limit_slack: Array = slot("1", "each limit's slack in the last subproblem", LIMITS)

    length_unit: float = slot("m", "of the scaled problem")
    speed_unit: float = slot("m/s", "of the scaled problem")
    mass_unit: float = slot("kg", "of the scaled problem, and so of the cost")
    buffer_weight: float = slot("scaled", "price of missing a condition that must be met")
    orbit_weight: float = slot("scaled", "price of missing a condition on the orbit")
    side_weight: float = slot("scaled", "price of passing a `Side`")
    orbit_required: bool = slot("1", "whether a plan that misses the orbit is unconverged")
    splashdown_weight: float = slot("scaled", "price of the nominal return's miss")
    neutral_weight: float = slot("scaled", "price of the distance between the two returns")
    stiffness: float = slot("1", "proximal weight on directions; 1 matches the primer vector")
    step_fraction: float = slot("1", "the most of the way to a solution that a step goes")
    carries_controls: bool = slot("1", "whether a step turns the upper stages' controls along")
    tracking: bool = slot("1", "whether it is solved in flight, warm-started near its answer")
    coast_drift: float = slot("m", "that a later coast may move before it is linearised again")
    linear_tolerance: float = slot("1", "relative residual at which a segment's solve stops")


class Plan(NamedTuple):
    """`problems` holds one record, since Numba takes an array ten times as fast. `worlds` holds a
    second only if the guided stage falls through a wind of its own."""

    problems: Records[Problem]
    segments: Records[Segment]
    parameters: Records[Parameter]
    fences: Records[Fence]
    models: Records[Model]
    """The linearisation of each segment. It is derived from the rest, and kept for speed."""
    worlds: Records[World]
    rules: Records[Rule]
    burn_table: Array

    @property
    def problem(self) -> Problem:
        return self.problems[0]

    @property
    def world(self) -> World:
        return self.worlds[0]

    @property
    def falling(self) -> World:
        return self.worlds[-1]


share_properties(Plan)


@kernel
def earth_in(plan: Plan, segment: Segment) -> Globe:
    """With the wind that blows in this segment."""
    return plan.falling.earth if segment.kind == Kind.FALL else plan.world.earth


@kernel
def body_in(world: World, segment: Segment) -> Body:
    """The body whose drag acts in this segment."""
    return world.spent_stage if segment.kind == Kind.FALL else world.vehicle


@kernel
def is_programmed(segment: Segment) -> bool:
    """Whether its thrust direction follows from the parameters, as `program.py` says."""
    return segment.kind == Kind.PITCH_PROGRAM or segment.kind == Kind.GRAVITY_TURN


def fresh_copy(plan: Plan) -> Plan:
    """The same problem and reference, with no trace of earlier solves."""
    return plan._replace(
        problems=join([plan.problems]),
        segments=join([plan.segments]),
        parameters=join([plan.parameters]),
        fences=join([plan.fences]),
        models=records(len(plan.segments), Model),
    )


Snapshot = tuple[bytes, ...]
"""All of a plan that a solve can change."""


def _changing(plan: Plan) -> tuple[NDArray[np.uint8], ...]:
    return memory(plan.problems), memory(plan.segments), memory(plan.parameters)


def snapshot(plan: Plan) -> Snapshot:
    return tuple(part.tobytes() for part in _changing(plan))


def restore(plan: Plan, saved: Snapshot) -> None:
    for live, kept in zip(_changing(plan), saved, strict=True):
        live.data[:] = kept
