"""Bringing in the perturbed return, which turns the burnout direction to the neutral axis."""

import math
from dataclasses import replace

from splashdown.optimise.nominal.ascent import Ascent, Ending
from splashdown.optimise.nominal.continuation import SHORTER, Attempt, approach, settle
from splashdown.optimise.nominal.landing import burnout_state
from splashdown.optimise.planning.phases import Phase
from splashdown.optimise.planning.plan import PAYLOAD
from splashdown.optimise.planning.reference import read_arc, segments_of, write_arc
from splashdown.physics.vectors import column, cross, set_column, shift, unit

YAW, WORTH_YAWING = 0.3, 5e-4
"""The yaw of a second start, in radians; and the part of the final mass that it must gain."""

WORTH_UNLOADING = 2e-3
"""The part of the final mass that a second try, with the payload reduced first, must gain."""


def with_perturbed_return(single: Ascent, phase: Phase) -> Attempt:
    """Add the perturbed return. If the turn costs so much range that propellant is left over, the
    upper stages may be on a wasteful path, so try again with the payload reduced first."""
    ascent, ending = _turned(single, phase)
    if ending != Ending.MET or single.has_propellant_left or not ascent.has_propellant_left:
        return ascent, ending

    def unload(lighter: Ascent, part: float) -> None:
        lighter.maximises_payload = False
        change = part * (ascent.payload - single.payload)
        lighter.plan.parameters[PAYLOAD].value = single.payload + change

    again, ending = approach(single, "less payload", unload)
    if ending == Ending.MET:
        again, ending = _turned(again, phase)
    if ending == Ending.MET:
        again.maximises_payload = True
        ending = settle(again, phase.name, SHORTER)
    gains = again.merit > ascent.merit + WORTH_UNLOADING * ascent.final_mass
    return again if ending == Ending.MET and gains else ascent, Ending.MET


def _turned(single: Ascent, phase: Phase) -> Attempt:
    """Solve with the perturbed return, whose first reference is the nominal return."""
    ascent, last = single.copy(), len(single.phases) - 1
    duration = float(segments_of(ascent.plan, last)["span"].sum())
    ascent.rebuild([*ascent.phases, replace(phase, duration=duration, grid=ascent.phases[-1].grid)])
    write_arc(ascent.plan, last + 1, read_arc(ascent.plan, last))
    ending = settle(ascent, phase.name)
    yawed = _with_yaw(ascent)
    if settle(yawed, f"{phase.name}, with yaw") == Ending.MET and (
        ending != Ending.MET or yawed.merit > ascent.merit + WORTH_YAWING * ascent.final_mass
    ):
        return yawed, Ending.MET
    return ascent, ending


def _with_yaw(ascent: Ascent) -> Ascent:
    """A copy that leaves the plane of flight as it turns to the neutral axis.

    That axis may point anywhere in a plane. Yaw has no effect to first order, so an ascent
    without it may be a saddle point, which no step would leave.
    """
    yawed = ascent.copy()
    normal, last = unit(cross(*burnout_state(yawed.plan))), yawed.plan.problem.burnout
    yawed.plan.problem.link_stiffness = 0.0
    for segment in yawed.plan.segments[: last + 1]:
        if min(segment.turn_rate, segment.swing) < math.inf:
            for point in range(segment.order + 1):
                direction = shift(column(segment.control, point), YAW, normal)
                set_column(segment.control, point, unit(direction))
    return yawed
