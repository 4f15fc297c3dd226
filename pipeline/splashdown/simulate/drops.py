"""One flight's air, and the bodies that it has dropped, flown down when it is over."""

import math
from collections.abc import Mapping
from dataclasses import replace

from splashdown.debris.falls import Conditions, draw_drag, fall
from splashdown.model.arrays import Array
from splashdown.model.bodies import bodies_of, flown_bodies, guided_body
from splashdown.model.dice import Dice, Stream
from splashdown.model.imported import Imported
from splashdown.model.scenario import Scenario
from splashdown.model.spent_body import SpentBody
from splashdown.model.trajectory import NOT_DROPPED, Separation, trajectory_of
from splashdown.physics.air_errors import AirErrors
from splashdown.physics.world import World, make_world, with_air_errors
from splashdown.simulate.draws import BODIES, Draws
from splashdown.simulate.score import Fields, score_fall


class TrueAir:
    """The air through which one flight climbs and its bodies fall."""

    def __init__(self, scenario: Scenario | Imported, density: float, errors: AirErrors | None):
        """`density` is the relative error of all the air."""
        self._scenario = replace(scenario, **vars(scenario.day)) if scenario.day else scenario
        self._density, self._errors = density, errors or ()
        self.world = self._world(None)

    def _world(self, body: str | None) -> World:
        mean = make_world(self._scenario, self._scenario.noise.j2, body)
        world = with_air_errors(mean, *self._errors)
        world.earth.density.mean.cubic[:, 0] += math.log1p(self._density)
        return world

    def conditions(self, body: SpentBody, random: Stream) -> Conditions:
        world = self._world(body.name) if body.name in dict(self._scenario.winds) else self.world
        return Conditions(world.earth, draw_drag(body, self._scenario.noise.drag_sigma, random))


def come_down(
    scenario: Scenario,
    dice: Dice,
    draws: Draws,
    air: TrueAir,
    dropped: Mapping[str, tuple[Separation, float]],
    start_time: float,
) -> Fields:
    """Each body's separation and impacts, and the guided stage's splash-down if it has one."""
    bodies, guided = flown_bodies(scenario), guided_body(scenario.vehicle)
    profile: list[Array] = []

    def conditions(body: SpentBody) -> Conditions:
        met = air.conditions(body, dice.stream(BODIES, bodies_of(scenario.vehicle).index(body)))
        if body != guided:
            return met
        met.drag[:, 0] = 1 + draws.drag
        return met._replace(profile=profile)

    starts, masses = zip(
        *(dropped.get(b.name, (NOT_DROPPED, math.nan)) for b in bodies), strict=True
    )
    trajectory = trajectory_of(starts, masses)
    met = [conditions(body) if body.name in dropped else None for body in bodies]
    fallen = vars(trajectory) | vars(fall(trajectory, bodies, met, scenario.aircraft_altitude))
    return fallen | score_fall(air.world, fallen, bodies.index(guided), profile, start_time)
