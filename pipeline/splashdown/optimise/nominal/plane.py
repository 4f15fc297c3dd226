"""Keeping an ascent in its own one of the two planes that pass over the pad.

With a free node, the northbound and the southbound plane both meet the mission. A long step can
jump to the wrong one. The first stage then flies along the corridor's edge, the stages above turn
on across it, and that is a local optimum.
"""

import math

from splashdown.optimise.nominal.ascent import Ascent
from splashdown.optimise.nominal.continuation import ROUGH
from splashdown.optimise.planning.corridor import corridor, has_two_planes
from splashdown.optimise.planning.plan import Side
from splashdown.optimise.planning.side_conditions import side_condition
from splashdown.physics.vectors import NORTH, column, cross

AT_EDGE, FAR = 1e-4, math.radians(8)
"""Radians: how near a heading must be to a corridor's edge, and how far that from the plane."""


def leaves_for_other_plane(ascent: Ascent) -> bool:
    """Whether the first stage presses against a corridor's edge that is far from its plane."""
    scenario = ascent.scenario
    if scenario.mission.orbit.node is not None or not has_two_planes(scenario):
        return False
    preferred, left, right = corridor(scenario)
    return any(
        abs(edge - preferred) > FAR and side_condition(ascent.plan, side)[0] > -AT_EDGE
        for side, edge in ((Side.LEFT, left), (Side.RIGHT, right))
    )


def enter_own_plane(guess: Ascent) -> None:
    """Solve roughly with the first guess's node, and then set the node free again."""
    plan = guess.plan
    end = plan.segments[plan.problem.injection]
    line = cross(NORTH, cross(column(end.position, end.order), column(end.velocity, end.order)))
    plan.problem.target.node = math.atan2(line[1], line[0])
    guess.optimise("free return, with the node held", tolerance=ROUGH)
    plan.problem.target.node = math.nan
