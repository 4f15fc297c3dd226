"""All that a vehicle drops on its way up: its stages, boosters and jettisons."""

from functools import lru_cache

from splashdown.model.ascent import (
    SIMULTANEOUS,
    Booster,
    Jettison,
    Stage,
    Vehicle,
)
from splashdown.model.imported import Imported
from splashdown.model.records import Nominal
from splashdown.model.scenario import Scenario
from splashdown.model.spent_body import SpentBody


@lru_cache(maxsize=16)
def bodies_of(vehicle: Vehicle) -> tuple[SpentBody, ...]:
    """In the order in which they are dropped. The last stage is none of them."""
    stages = enumerate(vehicle.stages)
    parts: list[tuple[Stage | Booster | Jettison, float, int, int, float]] = [
        *((s, s.dry_mass, 1, i, s.motor.burn_time) for i, s in enumerate(vehicle.stages[:-1])),
        *((b, b.dry_mass, b.count, 0, b.jettison) for b in vehicle.boosters),
        *((j, j.mass, 1, i, j.after_ignition) for i, s in stages for j in s.jettisons),
    ]
    bodies: list[SpentBody] = []
    for part, mass, count, stage, time in parts:
        name = _unused(part.name, [vehicle.stages[-1].name, *(body.name for body in bodies)])
        drag = part.spent_drag or vehicle.spent_drag
        bodies.append(SpentBody(name, mass, count, stage, time, drag, part.break_up, part))
    return tuple(sorted(bodies, key=lambda body: (body.stage, body.after_ignition)))


def guided_body(vehicle: Vehicle) -> SpentBody:
    own = (body for body in bodies_of(vehicle) if body.stage == vehicle.guided_stage)
    return next(body for body in own if isinstance(body.part, Stage))


def leaves_at_burnout(vehicle: Vehicle, body: SpentBody) -> bool:
    return body.after_ignition >= vehicle.stages[body.stage].motor.burn_time - SIMULTANEOUS


def is_lower(vehicle: Vehicle, body: SpentBody) -> bool:
    """Whether it is gone when guidance starts."""
    start = vehicle.guided_stage, vehicle.free_steering_after + SIMULTANEOUS
    return (body.stage, body.after_ignition) <= start


def flown_bodies(scenario: Scenario | Imported) -> list[SpentBody]:
    """The bodies that a campaign flies."""
    if isinstance(scenario, Imported):
        return list(scenario.bodies)
    vehicle, from_pad = scenario.vehicle, scenario.noise.lower_stages
    return [body for body in bodies_of(vehicle) if from_pad or not is_lower(vehicle, body)]


def has_guided_zones(scenario: Scenario) -> bool:
    name = guided_body(scenario.vehicle).name
    return any(zone.applies_to(name) for zone in scenario.mission.zones)


def may_hold_splashdown(scenario: Scenario) -> bool:
    """Whether a target holds the guided stage, or zones will if it falls near their edges."""
    return scenario.mission.constrains_splashdown or has_guided_zones(scenario)


def is_held_by_zones(scenario: Scenario, nominal: Nominal) -> bool:
    return bool(nominal.near_zones) and has_guided_zones(scenario)


def _unused(name: str, taken: list[str]) -> str:
    """Numbers a name that is taken, since two jettisons may well have the same."""
    numbered = (f"{name} ({number})" for number in range(2, len(taken) + 3))
    return next(each for each in (name, *numbered) if each not in taken)
