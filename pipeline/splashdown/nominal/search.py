"""The ascents that carry most with a free return: one for each route that leads to the orbit."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace

from splashdown.nominal.ascent import Ascent, Ending
from splashdown.nominal.continuation import SHORTER, Attempt, rank, settle
from splashdown.nominal.drift import must_lean, resolving_wind
from splashdown.nominal.effort import BREAKDOWNS, Effort
from splashdown.nominal.first_guess import guess_ascent
from splashdown.nominal.restart import with_further_burn
from splashdown.nominal.routes import Route, routes
from splashdown.planning.phases import Phase, ascent_phases
from splashdown.planning.reference import with_durations
from splashdown.scenario import Scenario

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
    def starts(leans: bool) -> Iterator[Attempt]:
        for steers in (False, True):
            yield _start(Ascent(scenario, phases, effort, route.name, leans), route, steers)

    effort.tried.append(route.name)
    best = max(starts(leans=bool(scenario.wind)), key=rank)
    return max(best, *starts(leans=True), key=rank) if must_lean(best[0]) else best


def _start(ascent: Ascent, route: Route, steers: bool) -> Attempt:
    try:
        guess_ascent(ascent, route, steers)
        meshed = list(map(_resolving_coast, with_durations(ascent.plan, ascent.phases)))
        if [phase.grid for phase in meshed] != [phase.grid for phase in ascent.phases]:
            ascent = Ascent(ascent.scenario, meshed, ascent.effort, route.name, ascent.leans)
            guess_ascent(ascent, route, steers)
        return ascent, settle(ascent, "free return")
    except BREAKDOWNS:
        return ascent, Ending.LOST


def _resolving_coast(phase: Phase) -> Phase:
    segments = max(phase.grid.segments, math.ceil(phase.duration / LONGEST_COAST_SEGMENT))
    return replace(phase, grid=replace(phase.grid, segments=segments))
