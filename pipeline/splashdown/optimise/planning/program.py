"""The thrust direction before free steering starts, which follows from a few parameters.

The vehicle rises, pitches over by its *kick*, turns back into the airflow, and then flies a gravity
turn. That turn may yaw: over its gravity turn, each stage adds one parameter evenly to the yaw, and
another as a bulge, which is gone again at the end. A kick that is too large for the pitch-over
overflows: the first stage then holds its nose below the airflow, less and less, until it burns out.
The later gravity turns dip their noses too, most at mid-burn.

The angle of attack α that this asks for is *relieved*, to α/(1 + (α/a)⁴)^¼. Here a is the angle
that q·α and the nearest staging allow. So those limits hold at every instant, and need no rows.
"""

import math
from typing import NamedTuple

from splashdown.kernels.jit import inlined, kernel
from splashdown.optimise.constraints import dynamic_pressure
from splashdown.optimise.constraints.staging import widest_angle
from splashdown.optimise.constraints.table import Q_ALPHA, STAGING
from splashdown.optimise.planning.model import Model
from splashdown.optimise.planning.phases import Kind
from splashdown.optimise.planning.plan import AZIMUTH, FIRST_YAW, KICK, Plan, Segment
from splashdown.physics.air import relative_velocity
from splashdown.physics.earth import inertial_longitude, local_frame, spot_at
from splashdown.physics.vectors import (
    TINY,
    ZERO,
    Matrix,
    Vector,
    add_outer,
    angle_between,
    column,
    cross,
    diagonal,
    norm,
    scale,
    set_column,
    shift,
    subtract,
    times,
    unit,
)

LARGEST_OVERFLOW = 1.5
"""Radians by which the kick may pass what the pitch-over has time for."""
POSITION_PROBE, VELOCITY_PROBE = 0.01, 1e-4
"""Metres and m/s, for finite differences."""


@kernel
def kick_overflow(plan: Plan) -> float:
    """The part of the kick that the pitch-over has no time for."""
    return max(
        plan.problem.kick_unit * plan.parameters[KICK].value - plan.problem.largest_kick, 0.0
    )


@kernel
def pitch_over(plan: Plan) -> tuple[float, float]:
    """The pitch-over's final angle from the vertical, with the lean, and its azimuth."""
    problem, azimuth = plan.problem, plan.parameters[AZIMUTH].value
    kick = problem.kick_unit * plan.parameters[KICK].value - kick_overflow(plan)
    north = problem.lean[0] + kick * math.cos(azimuth)
    east = problem.lean[1] + kick * math.sin(azimuth)
    angle = math.hypot(north, east)
    return angle, math.atan2(east, north) if angle else azimuth


@kernel
def pitch_program(plan: Plan, time: float) -> tuple[Vector, Vector, Vector]:
    """The thrust direction in the vertical rise and pitch-over; its slopes by kick and azimuth."""
    problem, site = plan.problem, plan.world.site
    angle, azimuth = pitch_over(plan)
    longitude = inertial_longitude(plan.world.earth, site.longitude, time)
    up, north, east = local_frame(site.latitude, longitude)
    progress = min(1.0, max(0.0, (time - problem.vertical_rise) / (problem.pitch_over + TINY)))
    ahead = shift(scale(math.cos(azimuth), north), math.sin(azimuth), east)
    right = shift(scale(math.cos(azimuth), east), -math.sin(azimuth), north)
    cosine, sine = math.cos(angle * progress), math.sin(angle * progress)
    further = scale(problem.kick_unit * progress, shift(scale(cosine, ahead), -sine, up))
    aside = scale(problem.kick_unit * sine / (angle + TINY), right)
    overflow, off = kick_overflow(plan), plan.parameters[AZIMUTH].value - azimuth
    kick = plan.parameters[KICK].value - overflow / problem.kick_unit
    by_kick = ZERO if overflow else shift(scale(math.cos(off), further), math.sin(off), aside)
    by_azimuth = scale(kick, shift(scale(math.cos(off), aside), -math.sin(off), further))
    return shift(scale(cosine, up), sine, ahead), by_kick, by_azimuth


@kernel
def _since_pitch_over(plan: Plan, time: float) -> float:
    return time - plan.problem.vertical_rise - plan.problem.pitch_over


@kernel
def kick_left(plan: Plan, time: float) -> float:
    """The pitch program's share in the thrust direction: it falls from 1 to 0 in the pitch-back."""
    problem, since = plan.problem, _since_pitch_over(plan, time)
    return min(1.0 - since / problem.pitch_back, 1.0) if since < problem.pitch_back > 0.0 else 0.0


@kernel
def _yaw(plan: Plan, segment: Segment, part: float) -> float:
    """The yaw to the right that is asked for, this far into a segment."""
    total = 0.0
    for angle in range(FIRST_YAW, segment.yaw + 1):
        total += _yaw_share(segment, angle, part) * plan.parameters[angle].value
    return total


@kernel
def _yaw_share(segment: Segment, angle: int, part: float) -> float:
    done = segment.yaw_start + part * segment.yaw_gain if angle >= segment.yaw - 1 else 1.0
    return 4.0 * done * (1.0 - done) if (angle - FIRST_YAW) % 2 else done


@inlined
def _turning(
    plan: Plan, segment: Segment, part: float, ahead: Vector, right: Vector
) -> tuple[Vector, Vector, Vector]:
    """The direction that a gravity turn asks for, and its slopes by the kick and by the yaw."""
    yaw, overflow = _yaw(plan, segment, part), kick_overflow(plan)
    level = shift(scale(math.cos(yaw), ahead), math.sin(yaw), right)
    by_yaw = shift(scale(math.cos(yaw), right), -math.sin(yaw), ahead)
    if not overflow:
        return level, ZERO, by_yaw
    if segment.yaw == FIRST_YAW + 1:
        slope = (1.0 - segment.yaw_start - part * segment.yaw_gain) ** 2
        since = _since_pitch_over(plan, segment.start_time + part * segment.duration)
        turning = max(since, plan.problem.pitch_back)
        pitch = min(slope * overflow, segment.turn_rate * (turning + TINY))
        slope = slope if pitch == slope * overflow else 0.0
    else:  # a bulge, which stays small until the first stage has done what it can
        largest = _yaw_share(segment, segment.yaw, part) * plan.parameters[segment.yaw].upper
        pitch = largest * (overflow / LARGEST_OVERFLOW) ** 4
        slope = 4.0 * pitch / overflow
    down = cross(ahead, right)
    cosine, sine = math.cos(pitch), math.sin(pitch)
    by_kick = scale(slope * plan.problem.kick_unit, shift(scale(cosine, down), -sine, level))
    return shift(scale(cosine, level), sine, down), by_kick, scale(cosine, by_yaw)


@kernel
def _widest_attack(plan: Plan, segment: Segment, elapsed: float, pressure: float) -> float:
    bounds, rate = plan.problem.limit_bound, 0.5 * min(segment.turn_rate, 1.0)
    narrowness = (pressure / bounds[Q_ALPHA]) ** 2 + TINY
    if segment.kind == Kind.GRAVITY_TURN:
        staging = widest_angle(bounds[STAGING], pressure)
        narrowness += (staging + rate * (segment.since_staging + elapsed)) ** -2
        narrowness += (staging + rate * (segment.until_staging - elapsed)) ** -2
    return 1.0 / math.sqrt(narrowness)


class Programmed(NamedTuple):
    direction: Vector
    by_kick: Vector
    by_azimuth: Vector
    by_yaw: Vector


@inlined
def programmed(
    plan: Plan, segment: Segment, part: float, left: float, r: Vector, v: Vector
) -> Programmed:
    """The thrust direction this far into a segment, where the pitch program's share is `left`."""
    earth, elapsed = plan.world.earth, part * segment.duration
    spot = spot_at(earth, r)
    ahead = unit(relative_velocity(earth, spot, v))
    wanted, by_kick, by_azimuth, by_yaw = ZERO, ZERO, ZERO, ZERO
    if left < 1.0:
        wanted, by_kick, by_yaw = _turning(plan, segment, part, ahead, unit(cross(ahead, spot.up)))
        wanted, by_kick = scale(1.0 - left, wanted), scale(1.0 - left, by_kick)
    if left:
        kicked, further, by_azimuth = pitch_program(plan, segment.start_time + elapsed)
        wanted, by_kick = shift(wanted, left, kicked), shift(by_kick, left, further)
    pressure = dynamic_pressure.at(earth, r, v)
    attack, widest = angle_between(ahead, wanted), _widest_attack(plan, segment, elapsed, pressure)
    kept = (1.0 + (attack / widest) ** 4) ** -0.25
    across = unit(cross(cross(ahead, wanted), ahead))
    if kept == 1.0:
        direction, slope = unit(wanted), diagonal(1.0 / norm(wanted))
        slope = add_outer(slope, scale(-1.0 / norm(wanted), direction), direction)
    else:
        sine, cosine = math.sin(kept * attack), math.cos(kept * attack)
        direction, normal = shift(scale(cosine, ahead), sine, across), cross(ahead, across)
        outward = scale(kept**5 / norm(wanted), cross(normal, direction))
        slope = add_outer(diagonal(0.0), outward, cross(normal, unit(wanted)))
        slope = add_outer(slope, scale(sine / math.sin(attack) / norm(wanted), normal), normal)
    by_azimuth, by_yaw = scale(left, by_azimuth), scale(1.0 - left, by_yaw)
    return Programmed(
        direction, times(slope, by_kick), times(slope, by_azimuth), times(slope, by_yaw)
    )


@kernel
def share_left(plan: Plan, segment: Segment, part: float) -> float:
    time = segment.start_time + part * segment.duration
    return 1.0 if segment.kind == Kind.PITCH_PROGRAM else kick_left(plan, time)


@kernel
def program_direction(plan: Plan, segment: Segment, part: float, r: Vector, v: Vector) -> Vector:
    return programmed(plan, segment, part, share_left(plan, segment, part), r, v).direction


@kernel
def follow_program(plan: Plan, segment: Segment, model: Model) -> None:
    """Set a segment's directions, and their slopes by the parameters."""
    for point in range(segment.order + 1):
        part = plan.rules[segment.order].points[point]
        r, v = column(segment.position, point), column(segment.velocity, point)
        here = programmed(plan, segment, part, share_left(plan, segment, part), r, v)
        set_column(segment.control, point, here.direction)
        set_column(model.turn_by[KICK], point, here.by_kick)
        set_column(model.turn_by[AZIMUTH], point, here.by_azimuth)
        for angle in range(FIRST_YAW, segment.yaw + 1):
            by_yaw = scale(_yaw_share(segment, angle, part), here.by_yaw)
            set_column(model.turn_by[angle], point, by_yaw)


@kernel
def add_program_slopes(
    plan: Plan, segment: Segment, node: int, push: float, by_position: Matrix, by_velocity: Matrix
) -> tuple[Matrix, Matrix]:
    """Add a programmed direction's part to the acceleration's two Jacobians. `push` is T/m."""
    part, here = plan.rules[segment.order].points[node], column(segment.control, node)
    r, v = column(segment.position, node), column(segment.velocity, node)
    for axis in diagonal(1.0):
        moved = program_direction(plan, segment, part, shift(r, POSITION_PROBE, axis), v)
        sped = program_direction(plan, segment, part, r, shift(v, VELOCITY_PROBE, axis))
        by_position = add_outer(
            by_position, subtract(moved, here), scale(push / POSITION_PROBE, axis)
        )
        by_velocity = add_outer(
            by_velocity, subtract(sped, here), scale(push / VELOCITY_PROBE, axis)
        )
    return by_position, by_velocity
