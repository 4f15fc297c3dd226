"""The cold start: from a scenario to a verified optimal ascent.

Each *stage* looks at a solved ascent. If that breaks one of the mission's constraints, the stage
offers homotopies that bring the constraint in, such as one for each side of an island. So a
constraint that does not bind is never brought in, and changes nothing.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace

from splashdown.errors import InfeasibleError
from splashdown.model.records import Nominal
from splashdown.model.scenario import Scenario
from splashdown.optimise.nominal import finishing, overflight, returns, zoning
from splashdown.optimise.nominal.ascent import Ascent, Ending
from splashdown.optimise.nominal.continuation import Homotopy, follow
from splashdown.optimise.nominal.effort import BREAKDOWNS, NotFound
from splashdown.optimise.nominal.feasibility import check_altitude, check_lift_off
from splashdown.optimise.nominal.record import to_record
from splashdown.optimise.nominal.refusals import broke_down, check_load, stuck
from splashdown.optimise.nominal.starts import free_ascents

STAGES: tuple[Callable[[Ascent], Iterable[Homotopy]], ...] = (
    returns.to_target,
    returns.to_latitude,
    returns.disposal,
    overflight.round_zones,
    zoning.into_zones,
    zoning.hold_guided_stage,
    returns.to_neutral_axis,
    returns.yaw_to_neutral_axis,
    finishing.load_payload,
    zoning.redraw_pens,
    finishing.straighten,
    finishing.refine,
)
"""The first of these that offers a homotopy is followed, and then they are all asked again."""
BRANCHES = 3
"""The most ascents that go on from any one sequence of homotopies."""


def optimise_ascent(scenario: Scenario) -> Nominal:
    check_lift_off(scenario)
    check_altitude(scenario)
    ascent = _best_ascent(scenario)
    return replace(to_record(ascent), zone_cost=_zone_cost(ascent))


def _zone_cost(zoned: Ascent) -> float:
    scenario = zoned.scenario
    if not any(zoned.fencing):
        return 0.0 if scenario.mission.zones else math.nan
    unzoned = replace(scenario, mission=replace(scenario.mission, zones=()))
    try:
        free = _best_ascent(unzoned)
    except InfeasibleError:
        return math.nan
    if scenario.mission.payload is None:
        return free.payload - zoned.payload
    return free.final_mass - zoned.final_mass


def _best_ascent(scenario: Scenario) -> Ascent:
    """Best-first search. Constraints only cost, so once the best ascent has met them all, none of
    the others can beat it."""
    waiting, failures = free_ascents(scenario), []
    taken: dict[tuple[str, ...], list[Ascent]] = defaultdict(list)
    while waiting:
        waiting.sort(key=lambda each: each.rank)
        ascent = waiting.pop()
        rivals = taken[ascent.passed]
        if len(rivals) == BRANCHES or any(map(ascent.is_alike, rivals)):
            continue
        rivals.append(ascent)
        try:
            check_load(ascent)
            if not (ways := next(filter(None, (list(stage(ascent)) for stage in STAGES)), None)):
                return ascent
            waiting += _followed(ascent, ways)
        except NotFound as failure:
            failures.append(failure)
        except BREAKDOWNS as error:
            failures.append(broke_down(ascent, error))
    raise failures[0]


def _followed(ascent: Ascent, ways: list[Homotopy]) -> list[Ascent]:
    """Where the ways lead. One that proves too hard in one stride goes on only if none arrives."""
    walks = [follow(way) for way in ways]
    journeys = [[next(walk)] for walk in walks]
    has_arrived = any(journey[0].arrives for journey in journeys)
    for journey, walk in zip(journeys, walks, strict=True):
        if not has_arrived or (journey[0].ending == Ending.LOST and journey[0].ascent.payload >= 0):
            journey += walk
    arrivals = [journey[-1].ascent for journey in journeys if journey[-1].arrives]
    if (least := ways[0].least_gain) is not None:
        needed = ascent.merit + least * ascent.final_mass
        arrivals = [each for each in arrivals if each.merit > needed] or [ascent]
    if not arrivals:
        raise stuck(ways, journeys)
    return [each.copy(passed=(*ascent.passed, ways[0].name)) for each in arrivals]
