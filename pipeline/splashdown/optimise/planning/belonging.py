"""Whether a nominal may be flown in a scenario."""

import math
from dataclasses import replace
from typing import Any

from splashdown.errors import InputError
from splashdown.model.bodies import is_held_by_zones, may_hold_splashdown
from splashdown.model.records import Nominal
from splashdown.model.scenario import Scenario
from splashdown.optimise.planning.phases import Phase, all_phases, lift_off_mass
from splashdown.physics.orbits import injection_errors
from splashdown.physics.vectors import vector
from splashdown.physics.world import Scales, make_world, pad_state
from splashdown.text.changes import changed_settings, first_few

MISMATCH = 5e-4
"""The error, in its own or in scaled units, from which a nominal is another scenario's."""
_REFUSAL = "the nominal was solved for another"


def own_phases(scenario: Scenario, nominal: Nominal) -> list[Phase]:
    """The scenario's phases. Raises InputError unless the nominal is an ascent through them."""
    solved = getattr(nominal, "solved_for", None)
    if solved and (changes := _changes(solved, scenario)):
        listed = first_few(changes)
        raise InputError(f"{_REFUSAL} scenario: {listed}. Solve this one with solve_nominal")
    held = scenario.mission.constrains_splashdown or is_held_by_zones(scenario, nominal)
    phases = all_phases(scenario, held)
    if not _looks_alike(scenario, phases, nominal):
        raise InputError(f"{_REFUSAL} vehicle, mission or algorithm")
    return phases


def _problem(scenario: Scenario) -> dict[str, Any]:
    """The optimal control problem, by the config group that sets each share of it.

    Names, scaling and the solver change how the ascent is found and shown, but not which it is.
    """
    phases = all_phases(scenario, may_hold_splashdown(scenario))
    j2 = float(make_world(scenario, scenario.algorithm.j2).earth.j2)
    return {
        "earth": replace(scenario.earth, j2=j2),
        "atmosphere": scenario.atmosphere,
        "wind": scenario.wind,
        "winds": scenario.winds,
        "vehicle": replace(scenario.vehicle, name="", mass_scale=1.0),
        "mission": replace(scenario.ascent.mission, name="", bearable_heat_flux=None),
        "algorithm": (phases, j2),
        "mesh": phases,
    }


def _changes(solved: Scenario, scenario: Scenario) -> list[str]:
    """The keys that make it another problem, or the groups if they were changed in Python."""
    was, now = _problem(solved), _problem(scenario)
    groups = [g for g in now if was[g] != now[g] and getattr(solved, g) != getattr(scenario, g)]
    settings = (
        {key: value for key, value in each.settings if key.partition(".")[0] in groups}
        for each in (solved, scenario)
    )
    return changed_settings(*settings) or [f"{group} differs" for group in groups]


def _looks_alike(scenario: Scenario, phases: list[Phase], nominal: Nominal) -> bool:
    """Does the nominal have these phases, start as this vehicle does and end at these targets?

    A nominal read from a file has no `solved_for`, so this is its only check here.
    """
    earth, mission = scenario.earth, scenario.mission
    if len(phases) != len(nominal.phase_name):
        return False
    durations = zip(phases, nominal.phase_duration, strict=True)
    end = vector(nominal.position[-1]), vector(nominal.velocity[-1])
    axis, *shape = injection_errors(earth.mu, mission.orbit, *end)
    errors = [
        *(phase.duration - duration for phase, duration in durations if not phase.free),
        nominal.mass[0] - nominal.payload_mass - lift_off_mass(scenario),
        math.dist(nominal.position[0], pad_state(make_world(scenario, scenario.algorithm.j2))[0]),
        nominal.earth_flattening - earth.flattening,
        axis / mission.orbit.semi_major_axis,
        *shape,
    ]
    if mission.splashdown_latitude is not None:
        errors.append(math.sin(nominal.splashdown_latitude) - math.sin(mission.splashdown_latitude))
    if mission.splashdown_downrange is not None:
        miss = nominal.splashdown_downrange - mission.splashdown_downrange
        errors.append(miss / Scales.of(earth, 1.0).length)
    return max(map(abs, errors)) < MISMATCH
