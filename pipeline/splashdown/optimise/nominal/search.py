"""The best ascents with no constraint on the fall: one for each route that leads to the orbit."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial

from splashdown.model.scenario import Scenario
from splashdown.optimise.nominal.ascent import Ascent, Ending
from splashdown.optimise.nominal.continuation import SHORTER, Attempt, rank, settle
from splashdown.optimise.nominal.effort import BREAKDOWNS, Effort
from splashdown.optimise.nominal.first_guess import guess_ascent
from splashdown.optimise.nominal.plane import enter_own_plane, leaves_for_other_plane
from splashdown.optimise.nominal.routes import Route, routes
from splashdown.optimise.planning.phases import Kind, Phase, ascent_phases
from splashdown.optimise.planning.reference import read_arc, with_durations, write_arc
from splashdown.optimise.planning.transcribe import SHORTEST_PHASE

MOST_CANDIDATES = 3
ALIKE = 1e-4
"""Ascents whose final masses differ by less than this part count as equally good."""
LONGEST_COAST_SEGMENT = 3500.0
"""Seconds. A longer segment misses the turn through the perigee."""
LONGEST_WINDY_SEGMENT = 8.0
"""Seconds of the first stage's gravity turn in a wind. A longer segment misses the shear."""
HIGHEST_DIRECT = 2000e3
"""Above this perigee altitude, a route with no long coast is tried only if there is no other."""


def free_ascents(scenario: Scenario, effort: Effort) -> list[Attempt]:
    """Solve every route, those for fewer burns too, so that a further burn never costs payload."""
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
    """The ascent with one more burn, which it uses only if that gains."""
    cut = _with_further_burn(fewer, scenario, phases)
    freed = cut.copy()
    return max((cut, Ending.MET), (freed, settle(freed, "further burn", SHORTER)), key=rank)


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


def _best_start(scenario: Scenario, phases: list[Phase], route: Route, effort: Effort) -> Attempt:
    effort.tried.append(route.name)
    start, attempts = partial(_start, scenario, phases, route, effort), []
    for steers in (False, True):
        attempts.append(start(steers, held=False))
        if _goes_astray(attempts[-1]):
            attempts.append(start(steers, held=True))
    # An ascent in the requested plane is preferred, even to one that carries more.
    on_course = [each for each in attempts if each[1] == Ending.MET and not _goes_astray(each)]
    return max(on_course or attempts, key=rank)


def _goes_astray(attempt: Attempt) -> bool:
    return attempt[1] == Ending.MET and leaves_for_other_plane(attempt[0])


def _start(
    scenario: Scenario, phases: list[Phase], route: Route, effort: Effort, steers: bool, held: bool
) -> Attempt:
    """Guess and solve one route. `held` first solves it with the guess's node fixed."""
    ascent = Ascent(scenario, phases, effort, route.name)
    try:
        guess_ascent(ascent, route, steers)
        timed = with_durations(ascent.plan, phases)
        meshed = [phase.refined(longest=LONGEST_COAST_SEGMENT) for phase in timed]
        if [phase.grid for phase in meshed] != [phase.grid for phase in phases]:
            ascent = Ascent(scenario, meshed, effort, route.name)
            guess_ascent(ascent, route, steers)
        if held:
            enter_own_plane(ascent)
        return ascent, settle(ascent, "free return", SHORTER if held else 1.0)
    except BREAKDOWNS:
        return ascent, Ending.LOST


def _with_further_burn(ascent: Ascent, scenario: Scenario, phases: list[Phase]) -> Ascent:
    """The same ascent in the phases of a scenario with one more burn: the longest is cut in two."""
    was = with_durations(ascent.plan, ascent.phases)
    burns = [i for i, p in enumerate(was) if p.free and p.motor and p.stage == was[-1].stage]
    cut = max(burns, key=lambda index: was[index].duration)
    sources = [(index, 0.0, 1.0) for index in range(len(was))]
    sources[cut : cut + 1] = (cut, 0.0, 0.5), (cut, 0.5, 0.5), (cut, 0.5, 1.0)
    timed = [
        replace(
            phase,
            duration=max((end - start) * was[source].duration, SHORTEST_PHASE * phase.free),
            grid=was[source].grid if end > start else phase.grid,
        )
        for phase, (source, start, end) in zip(phases, sources, strict=True)
    ]
    longer = ascent.copy()
    longer.scenario = scenario
    old = longer.take_over(timed)
    for index, (source, start, end) in enumerate(sources):
        write_arc(longer.plan, index, read_arc(old, source), start, end)
    return longer
