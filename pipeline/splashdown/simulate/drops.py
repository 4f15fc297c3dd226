"""The bodies that one flight drops, noted as they leave and flown down when it is over."""

import math

from splashdown.debris.falls import Conditions, draw_drag, fall
from splashdown.model.arrays import Array
from splashdown.model.bodies import SpentBody, bodies_of, flown_bodies
from splashdown.model.dice import Dice
from splashdown.model.impacts import Impacts
from splashdown.model.records import Nominal
from splashdown.model.scenario import Scenario
from splashdown.model.trajectory import NOT_DROPPED, Separation, Trajectory, trajectory_of
from splashdown.physics.earth import Globe
from splashdown.physics.integrate import NO_TRACK
from splashdown.simulate.draws import BODIES, draw_lower
from splashdown.simulate.lower_stages import lower_separations, lower_world


class Drops:
    def __init__(self, scenario: Scenario, dice: Dice):
        self._scenario, self._dice, self._bodies = scenario, dice, flown_bodies(scenario)
        self._separations = [NOT_DROPPED] * len(self._bodies)
        self._masses = [math.nan] * len(self._bodies)
        self._conditions: list[Conditions | None] = [None] * len(self._bodies)

    def row(self, body: SpentBody) -> int:
        return [each.name for each in self._bodies].index(body.name)

    def drop(
        self,
        body: SpentBody,
        start: Separation,
        earth: Globe,
        density: float,
        whole: float | None = None,
        track: Array = NO_TRACK,
    ) -> None:
        """`density` is a factor on the air's. `whole` replaces the factor drawn for its drag."""
        number = [each.name for each in bodies_of(self._scenario.vehicle)].index(body.name)
        drag = draw_drag(body, self._scenario.noise.drag_sigma, self._dice.stream(BODIES, number))
        if whole is not None:
            drag[:, 0] = whole
        row = self.row(body)
        self._separations[row], self._masses[row] = start, body.mass
        self._conditions[row] = Conditions(earth, density * drag, track)

    def fly_lower_stages(self, nominal: Nominal) -> None:
        draws = draw_lower(self._scenario, self._dice)
        world = lower_world(self._scenario, draws)
        for body, start in lower_separations(self._scenario, nominal, world, draws):
            self.drop(body, start, world.earth, draws.density)

    def fall(self) -> tuple[Trajectory, Impacts]:
        trajectory = trajectory_of(self._separations, self._masses)
        return trajectory, fall(trajectory, self._bodies, self._conditions)
