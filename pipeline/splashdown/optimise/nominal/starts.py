"""The best ascents with no constraint on the fall: one for each route that leads to the orbit."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

from splashdown.model.scenario import Scenario
from splashdown.optimise.nominal.ascent import Ascent, Ending
from splashdown.optimise.nominal.continuation import ROUGH
from splashdown.optimise.nominal.effort import BREAKDOWNS, WITH_ZONES, Effort
from splashdown.optimise.nominal.first_guess import guess_ascent
from splashdown.optimise.nominal.refusals import Attempt, no_free_ascent
from splashdown.optimise.nominal.routes import Route, routes
from splashdown.optimise.planning.corridor import has_two_planes
from splashdown.optimise.planning.phases import Kind, Phase, ascent_phases
from splashdown.optimise.planning.reference import injection_state, with_durations
from splashdown.optimise.planning.transcribe import SHORTEST_PHASE
from splashdown.physics.vectors import NORTH, cross

LONGEST_COAST_SEGMENT = 3500.0
"""Seconds. A longer segment misses the turn through the perigee."""
LONGEST_WINDY_SEGMENT = 8.0
"""Seconds of the first stage's gravity turn in a wind. A longer segment misses the shear."""
HIGHEST_DIRECT = 2000e3
"""Above this perigee altitude, a route with no long coast is tried only if there is no other."""


def free_ascents(scenario: Scenario) -> list[Ascent]:
    """The ascents from which the mission's payload, splash-down target and zones are approached."""
    bare = replace(
        scenario.mission,
        payload=None,
        splashdown_latitude=None,
        splashdown_downrange=None,
        zones=(),
        zone_margins=(),
    )
    solved = _solved(replace(scenario, mission=bare))
    effort = replace(solved[0].effort, deadline=None)
    effort.longest = WITH_ZONES if scenario.mission.zones else effort.longest
    return [ascent.copy(scenario=scenario, effort=effort) for ascent in solved]


@lru_cache(maxsize=8)
def _solved(scenario: Scenario) -> list[Ascent]:
    """Solve every route, those for fewer burns too, so that a further burn never costs payload."""
    effort = Effort()
    attempts = list(_attempts(scenario, effort, only_hope=True))
    effort.lost_route = any(ending == Ending.LOST for _, ending in attempts)
    if solved := [ascent for ascent, ending in attempts if ending == Ending.MET]:
        return solved
    raise no_free_ascent(attempts, effort)


def _attempts(scenario: Scenario, effort: Effort, only_hope: bool) -> Iterator[Attempt]:
    phases = _phases(scenario)
    ways = list(routes(scenario, phases))
    for route in ways:
        hopeless = scenario.earth.orbit_altitude(route.radius) > HIGHEST_DIRECT
        if not hopeless or (only_hope and len(ways) == 1):
            yield _start(scenario, phases, route, effort)
    if scenario.vehicle.stages[-1].burns > 1:
        for fewer, ending in _attempts(_with_a_burn_less(scenario), effort, only_hope=False):
            yield _restarted(fewer, scenario, phases) if ending == Ending.MET else fewer, ending


def _restarted(fewer: Ascent, scenario: Scenario, phases: list[Phase]) -> Ascent:
    """The ascent with its longest burn cut in two. It coasts between them only if that gains."""
    was = with_durations(fewer.plan, fewer.phases)
    burns = [i for i, p in enumerate(was) if p.free and p.motor and p.stage == was[-1].stage]
    index = max(burns, key=lambda index: was[index].duration)
    half = replace(was[index], duration=was[index].duration / 2)
    was[index : index + 1] = half, replace(phases[index + 1], duration=SHORTEST_PHASE), half
    cut = fewer.copy(scenario=scenario)
    pairs = zip(phases, was, strict=True)
    cut.rebuild([replace(phase, duration=old.duration, grid=old.grid) for phase, old in pairs])
    freed = cut.copy()
    gains = freed.optimise("further burn") == Ending.MET and freed.merit > cut.merit
    return freed if gains else cut


def _with_a_burn_less(scenario: Scenario) -> Scenario:
    *lower, last = scenario.vehicle.stages
    stages = (*lower, replace(last, burns=last.burns - 1))
    return replace(scenario, vehicle=replace(scenario.vehicle, stages=stages))


def _phases(scenario: Scenario) -> list[Phase]:
    return [
        phase.refined(longest=LONGEST_WINDY_SEGMENT)
        if scenario.wind and phase.kind == Kind.GRAVITY_TURN and phase.stage == 0
        else phase
        for phase in ascent_phases(scenario)
    ]


def _start(scenario: Scenario, phases: list[Phase], route: Route, effort: Effort) -> Attempt:
    effort.tried.append(route.name)
    ascent = Ascent(scenario, phases, effort, route.name)
    try:
        guess_ascent(ascent, route)
        timed = with_durations(ascent.plan, phases)
        meshed = [phase.refined(longest=LONGEST_COAST_SEGMENT) for phase in timed]
        if [phase.grid for phase in meshed] != [phase.grid for phase in phases]:
            ascent = Ascent(scenario, meshed, effort, route.name)
            guess_ascent(ascent, route)
        if scenario.mission.orbit.node is None and has_two_planes(scenario):
            _enter_own_plane(ascent)
        ending = ascent.optimise("free return")
        ascent.is_warm = True
        return ascent, ending
    except BREAKDOWNS:
        return ascent, Ending.LOST


def _enter_own_plane(guess: Ascent) -> None:
    """Solve roughly with the first guess's node. With a free one, a long step can jump from the
    northbound plane to the southbound one, or back, and that is a poor local optimum."""
    problem = guess.plan.problem
    line = cross(NORTH, cross(*injection_state(guess.plan)))
    problem.target.node = math.atan2(line[1], line[0])
    guess.optimise("free return, with the node held", ROUGH)
    problem.target.node = math.nan
