"""The bodies that one flight has dropped, flown down when it is over."""

import math
from collections.abc import Mapping

import numpy as np

from splashdown.debris.falls import Conditions, draw_drag, fall
from splashdown.model.bodies import SpentBody, bodies_of, flown_bodies, guided_body
from splashdown.model.dice import Dice
from splashdown.model.scenario import Scenario
from splashdown.model.trajectory import NOT_DROPPED, Separation, trajectory_of
from splashdown.physics.world import World
from splashdown.simulate.draws import BODIES, Draws
from splashdown.simulate.score import Fields, score_fall

MOST_FALL_STEPS = 4000


def come_down(
    scenario: Scenario,
    dice: Dice,
    draws: Draws,
    world: World,
    dropped: Mapping[str, tuple[Separation, float]],
    start_time: float,
) -> Fields:
    """Each body's separation and impacts, and the guided stage's splash-down if it has one."""
    bodies, guided = flown_bodies(scenario), guided_body(scenario.vehicle)
    track = np.full((MOST_FALL_STEPS, 2), math.nan)

    def conditions(body: SpentBody) -> Conditions:
        random = dice.stream(BODIES, bodies_of(scenario.vehicle).index(body))
        drag = draw_drag(body, scenario.noise.drag_sigma, random)
        if body != guided:
            return Conditions(world.earth, drag)
        drag[:, 0] = 1 + draws.drag
        return Conditions(world.earth, drag, track)

    starts, masses = zip(
        *(dropped.get(b.name, (NOT_DROPPED, math.nan)) for b in bodies), strict=True
    )
    trajectory = trajectory_of(starts, masses)
    met = [conditions(body) if body.name in dropped else None for body in bodies]
    fallen = vars(trajectory) | vars(fall(trajectory, bodies, met))
    return fallen | score_fall(world, fallen, bodies.index(guided), track, start_time)
