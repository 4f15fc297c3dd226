"""What each stage can do, by the rocket equation: a check on the figures before any solve."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from splashdown.config.building.motor import STANDARD_GRAVITY, specific_impulse
from splashdown.model.ascent import Booster, Motor, Stage
from splashdown.model.scenario import Scenario
from splashdown.optimise.nominal.feasibility import IGNITION_TRANSIENT
from splashdown.physics.dynamics import net_thrust
from splashdown.physics.earth import gravity, spot_at
from splashdown.physics.vectors import norm
from splashdown.physics.world import make_world, pad_state

_STEPS = 10_000
"""Roughly how many steps of the midpoint rule integrate a burn."""
_BUILT_UP = 0.9
"""A motor that starts with this part of its early thrust has no rise to wait for."""


@dataclass(frozen=True)
class StagePerformance:
    """In vacuum. Stage 1's boosters count in all but `specific_impulse`."""

    ignition_mass: float
    specific_impulse: float
    delta_v: float
    thrust_to_weight: float


def stage_performance(scenario: Scenario) -> list[StagePerformance]:
    """Each stage from the bottom up, with the mission's payload or, if that is free, none."""
    vehicle = scenario.vehicle
    mass = scenario.mission.payload or 0.0
    rows = []
    for index, stage in reversed(list(enumerate(vehicle.stages))):
        boosters = vehicle.boosters if index == 0 else ()
        mass += _wet_mass(stage) + sum(jettison.mass for jettison in stage.jettisons)
        mass += sum(booster.count * _wet_mass(booster) for booster in boosters)
        thrust = sum(n * _ignition_thrust(m) for n, m in _lit_at_ignition(stage, boosters))
        rows.append(
            StagePerformance(
                ignition_mass=mass,
                specific_impulse=specific_impulse(stage.motor),
                delta_v=_delta_v(stage, boosters, mass),
                thrust_to_weight=thrust / (mass * STANDARD_GRAVITY),
            )
        )
    return rows[::-1]


def pad_thrust_to_weight(scenario: Scenario) -> float:
    """At ignition, with the back-pressure and the gravity of the site."""
    vehicle, world = scenario.vehicle, make_world(scenario, j2=False)
    pad, lit = pad_state(world)[0], _lit_at_ignition(vehicle.stages[0], vehicle.boosters)
    spot = spot_at(world.earth, pad)
    thrust = sum(
        n * net_thrust(world.earth, spot, _ignition_thrust(m), m.exit_area)[0] for n, m in lit
    )
    weight = stage_performance(scenario)[0].ignition_mass * norm(gravity(world.earth, pad))
    return float(thrust / weight)


def _ignition_thrust(motor: Motor) -> float:
    """The thrust at 0 s or, if the curve starts by rising, once it has built up."""
    times = [*(time for time in motor.time if time < IGNITION_TRANSIENT), IGNITION_TRANSIENT]
    built_up = float(np.interp(times, motor.time, motor.thrust).max())
    return motor.thrust[0] if motor.thrust[0] >= _BUILT_UP * built_up else built_up


def _wet_mass(part: Stage | Booster) -> float:
    return part.dry_mass + part.motor.propellant_mass


def _lit_at_ignition(stage: Stage, boosters: tuple[Booster, ...]) -> list[tuple[int, Motor]]:
    return [(1, stage.motor), *((b.count, b.motor) for b in boosters if b.ignition == 0)]


def _delta_v(stage: Stage, boosters: tuple[Booster, ...], ignition_mass: float) -> float:
    """∫ T/m dt, on steps that end at every corner of a curve and every jettison."""
    motors = [(1, 0.0, stage.motor), *((b.count, b.ignition, b.motor) for b in boosters)]
    drops = [(jettison.after_ignition, jettison.mass) for jettison in stage.jettisons]
    drops += [(booster.jettison, booster.count * booster.dry_mass) for booster in boosters]
    corners = [start + time for _, start, motor in motors for time in motor.time]
    events = np.unique(corners + [time for time, _ in drops])
    edges = np.linspace(events[:-1], events[1:], _STEPS // len(events) + 2, axis=1)
    step = np.diff(edges).ravel()
    time = edges[:, :-1].ravel() + step / 2

    def total(quantity: str) -> NDArray[np.float64]:
        each = [
            count * np.interp(time - start, motor.time, getattr(motor, quantity), left=0, right=0)
            for count, start, motor in motors
        ]
        return np.sum(each, axis=0)

    burnt = total("flow") * step
    dropped = sum(mass * (time > instant) for instant, mass in drops)
    mass = ignition_mass - (np.cumsum(burnt) - burnt / 2) - dropped
    return float(np.sum(total("thrust") / mass * step))
