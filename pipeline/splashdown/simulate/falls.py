"""One flight's falling bodies, each with its own error of drag."""

import numpy as np

from splashdown.debris.descent import Debris, come_down
from splashdown.model.bodies import SpentBody, flown_bodies
from splashdown.model.dice import Dice
from splashdown.model.records import Nominal
from splashdown.model.scenario import Scenario
from splashdown.model.trajectory import Separation
from splashdown.optimise.nominal.impacts import UNKNOWN, impact_fields
from splashdown.physics.earth import Globe
from splashdown.simulate.draws import draw_drag, draw_lower
from splashdown.simulate.lower_stages import lower_separations, lower_world
from splashdown.simulate.score import Fields


class Falls:
    def __init__(self, scenario: Scenario, dice: Dice):
        self._scenario, self._dice = scenario, dice
        self._debris: dict[str, Debris] = {}

    def drop(
        self,
        body: SpentBody,
        start: Separation,
        earth: Globe,
        density: float,
        whole: float | None = None,
    ) -> None:
        """`density` is a factor on the air's; `whole` one on the body's drag, if that is drawn.

        Of a set of boosters, the first is flown, and those with the most and the least drag.
        """
        copies, fragments = draw_drag(self._scenario, self._dice, body)
        factors = dict.fromkeys(
            [copies[0], copies.min(), copies.max()] if whole is None else [whole]
        )
        each = [come_down(earth, body, start, density * np.r_[f, fragments]) for f in factors]
        self._debris[body.name] = Debris(*map(np.concatenate, zip(*each, strict=True)))

    def fly_lower_stages(self, nominal: Nominal) -> None:
        draws = draw_lower(self._scenario, self._dice)
        world = lower_world(self._scenario, draws)
        for body, start in lower_separations(self._scenario, nominal, world, draws):
            self.drop(body, start, world.earth, draws.density)

    def recorded(self) -> Fields:
        names = (body.name for body in flown_bodies(self._scenario))
        return impact_fields([self._debris.get(name, UNKNOWN) for name in names])
