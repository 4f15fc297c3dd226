"""Whether a nominal may be flown in a scenario."""

import math
from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from typing import Any

from splashdown.errors import InputError
from splashdown.model.records import Nominal
from splashdown.model.scenario import Scenario, shapes_nominal
from splashdown.optimise.planning.phases import Phase, ascent_phases, fall_phases, lift_off_mass
from splashdown.physics.orbits import injection_errors
from splashdown.physics.vectors import vector
from splashdown.physics.world import Scales, make_world, pad_state

MISMATCH = 5e-4
"""The error, in its own or in scaled units, from which a nominal is another scenario's."""
NAMED_CHANGES = 4
_REFUSAL = "the nominal was solved for another"


def own_phases(scenario: Scenario, nominal: Nominal) -> list[Phase]:
    """The scenario's phases. Raises InputError unless the nominal is an ascent through them."""
    solved = getattr(nominal, "solved_for", None)
    if solved and (parts := _changed_parts(solved, scenario)):
        changes = _changed_keys(solved, scenario, parts) or [f"{part} differs" for part in parts]
        more = len(changes) - NAMED_CHANGES
        listed = "; ".join(changes[:NAMED_CHANGES]) + f"; and {more} more" * (more > 0)
        raise InputError(f"{_REFUSAL} scenario: {listed}. Solve this one with solve_nominal")
    phases = _phases(scenario)
    if not _looks_alike(scenario, phases, nominal):
        raise InputError(f"{_REFUSAL} vehicle, mission or algorithm")
    return phases


def _phases(scenario: Scenario) -> list[Phase]:
    return ascent_phases(scenario) + fall_phases(scenario)


def _changed_parts(solved: Scenario, scenario: Scenario) -> list[str]:
    """The fields that differ, and make the ascent another one."""
    parts = [part for part in _differences(solved, scenario, "") if shapes_nominal(part)]
    if _phases(solved) == _phases(scenario):  # but for J2, these act through the phases alone
        parts = [p for p in parts if p.endswith(".j2") or not p.startswith(("algorithm.", "mesh."))]
    if _planned_j2(solved) == _planned_j2(scenario):
        parts = [part for part in parts if not part.endswith(".j2")]
    return parts


def _planned_j2(scenario: Scenario) -> float:
    return float(make_world(scenario, scenario.algorithm.j2).earth.j2)


def _differences(before: Any, now: Any, path: str) -> Iterator[str]:
    if is_dataclass(before) and is_dataclass(now):
        for name in (spec.name for spec in fields(before) if spec.compare):
            yield from _differences(getattr(before, name), getattr(now, name), f"{path}{name}.")
    elif before != now:
        yield path.removesuffix(".")


def _changed_keys(solved: Scenario, scenario: Scenario, parts: list[str]) -> list[str]:
    """The config keys behind those fields. A scenario that was changed in Python has none."""
    before, now = dict(solved.settings), dict(scenario.settings)
    groups = {part.partition(".")[0] for part in parts}
    return [
        f"{key} was {_spelled(before.get(key))} and is now {_spelled(now.get(key))}"
        for key in (now | before if before and now else ())
        if before.get(key) != now.get(key) and key.partition(".")[0] in groups
    ]


def _spelled(value: Any) -> str:
    return "null" if value is None else f"{value:.12g}" if isinstance(value, float) else str(value)


def _looks_alike(scenario: Scenario, phases: list[Phase], nominal: Nominal) -> bool:
    """Does the nominal have these phases, start as this vehicle does and end at these targets?

    One from a file tells no more. Its folder has been checked against the config that it stores.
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
