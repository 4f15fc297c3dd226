"""The ascents that carry most with a free return: one for each route that leads to the orbit."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial

from splashdown.model.scenario import Scenario
from splashdown.optimise.nominal.ascent import Ascent, Ending
from splashdown.optimise.nominal.continuation import SHORTER, Attempt, rank, settle
from splashdown.optimise.nominal.effort import BREAKDOWNS, Effort
from splashdown.optimise.nominal.first_guess import guess_ascent
from splashdown.optimise.nominal.plane import enter_own_plane, leaves_for_other_plane
from splashdown.optimise.nominal.restart import with_further_burn
from splashdown.optimise.nominal.routes import Route, routes
from splashdown.optimise.nominal.wind_guess import resolving_wind
from splashdown.optimise.planning.phases import Phase, ascent_phases
from splashdown.optimise.planning.reference import with_durations

MOST_CANDIDATES = 3
ALIKE = 1e-4
"""Ascents whose final masses differ by less than this part count as equally good."""
LONGEST_COAST_SEGMENT = 3500.0
"""Seconds. A longer segment misses the turn through the perigee."""
HIGHEST_DIRECT = 2000e3
"""No ascent without a long coast can be the best to a higher perigee."""


def free_ascents(scenario: Scenario, effort: Effort) -> list[Attempt]:
    """Those for fewer burns are among them, so that a further burn never costs payload."""
    attempts = list(_attempts(scenario, effort, only_hope=True))
    effort.lost_route = any(ending == Ending.LOST for _, ending in attempts)
    return attempts


def _attempts(scenario: Scenario, effort: Effort, only_hope: bool) -> Iterator[Attempt]:
    phases = _phases(scenario)
    ways = list(routes(scenario, phases))
    for route in ways:
        hopeless = scenario.earth.orbit_altitude(route.radius) > HIGHEST_DIRECT
        if not hopeless or (only_hope and len(ways) == 1):
            yield _best_start(scenario, phases, route, effort)
    if scenario.vehicle.stages[-1].burns > 1:
        fewer = list(_attempts(_with_a_burn_less(scenario), effort, only_hope=False))
        yield from (attempt for attempt in fewer if attempt[1] != Ending.MET)
        yield from (_restarted(ascent, scenario, phases) for ascent in best_first(fewer))


def best_first(attempts: Iterable[Attempt]) -> list[Ascent]:
    """The few best that meet their constraints; of equals, the one that was found first."""
    kept: list[Ascent] = []
    for ascent, ending in attempts:
        alike = (abs(ascent.merit - other.merit) < ALIKE * ascent.final_mass for other in kept)
        if ending == Ending.MET and not any(alike):
            kept.append(ascent)
    return sorted(kept, key=lambda ascent: -ascent.merit)[:MOST_CANDIDATES]


def _restarted(fewer: Ascent, scenario: Scenario, phases: list[Phase]) -> Attempt:
    """With one more burn, which it uses only if that gains."""
    cut = with_further_burn(fewer, scenario, phases)
    freed = cut.copy()
    return max((cut, Ending.MET), (freed, settle(freed, "further burn", SHORTER)), key=rank)


def _with_a_burn_less(scenario: Scenario) -> Scenario:
    *lower, last = scenario.vehicle.stages
    stages = (*lower, replace(last, burns=last.burns - 1))
    return replace(scenario, vehicle=replace(scenario.vehicle, stages=stages))


def _phases(scenario: Scenario) -> list[Phase]:
    phases = ascent_phases(scenario)
    return list(map(resolving_wind, phases)) if scenario.wind else phases


def _best_start(scenario: Scenario, phases: list[Phase], route: Route, effort: Effort) -> Attempt:
    effort.tried.append(route.name)
    start, attempts = partial(_start, scenario, phases, route, effort), []
    for steers in (False, True):
        attempts.append(start(steers, held=False))
        if _goes_astray(attempts[-1]):
            attempts.append(start(steers, held=True))
    # One that goes the way that it was asked to beats one that carries more.
    on_course = [each for each in attempts if each[1] == Ending.MET and not _goes_astray(each)]
    return max(on_course or attempts, key=rank)


def _goes_astray(attempt: Attempt) -> bool:
    return attempt[1] == Ending.MET and leaves_for_other_plane(attempt[0])


def _start(
    scenario: Scenario, phases: list[Phase], route: Route, effort: Effort, steers: bool, held: bool
) -> Attempt:
    """`held` keeps the first guess's node at first."""
    ascent = Ascent(scenario, phases, effort, route.name)
    try:
        guess_ascent(ascent, route, steers)
        meshed = list(map(_resolving_coast, with_durations(ascent.plan, phases)))
        if [phase.grid for phase in meshed] != [phase.grid for phase in phases]:
            ascent = Ascent(scenario, meshed, effort, route.name)
            guess_ascent(ascent, route, steers)
        if held:
            enter_own_plane(ascent)
        return ascent, settle(ascent, "free return", SHORTER if held else 1.0)
    except BREAKDOWNS:
        return ascent, Ending.LOST


def _resolving_coast(phase: Phase) -> Phase:
    segments = max(phase.grid.segments, math.ceil(phase.duration / LONGEST_COAST_SEGMENT))
    return replace(phase, grid=replace(phase.grid, segments=segments))
