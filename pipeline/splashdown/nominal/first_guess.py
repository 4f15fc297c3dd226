"""A first reference from the config and a route alone.

The main ascent is a gravity turn all the way up. Two one-dimensional searches set the kick angle,
for the altitude, and the payload, for the speed. The pieces need not join exactly: the first
subproblem closes the gaps.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache

import numpy as np
from scipy.optimize import brentq

from splashdown.layout import array_of
from splashdown.nominal.gravity_turn import fly_gravity_turn
from splashdown.nominal.routes import Route
from splashdown.nominal.transfer import departure_speeds, guess_legs, leg_burns, speed_gain
from splashdown.nominal.wind_guess import allow_for_wind
from splashdown.physics.world import make_world
from splashdown.planning.corridor import corridor
from splashdown.planning.phases import Phase
from splashdown.planning.plan import AZIMUTH, KICK, PAYLOAD, Parameter, Plan
from splashdown.planning.reference import segments_of
from splashdown.planning.schedule import schedule
from splashdown.scenario import Scenario, Stage

BORROWED_RISE, BORROWED_PITCH_OVER = 5.0, 8.0
"""Seconds that give a freely steered vehicle a sensible first path."""
KICKS = (1e-4, 1.4)
MOST_PAYLOAD = 0.08
"""The searches' ranges: radians, and a part of the lift-off mass."""
FINE, ROUGH = 1e-6, 1e-3
"""The searches' tolerances, as parts of their ranges. The height is very sensitive to the kick."""
LONGEST_RESTART = 0.95
"""As a part of what the last stage has left for that burn and those before it."""


def guess_ascent(scenario: Scenario, phases: Sequence[Phase], plan: Plan, route: Route) -> None:
    """Fill a plan that has no falls, with about the most payload that this route can take."""
    earth, problem, parameters = scenario.earth, plan.problem, plan.parameters
    last_phase = route.legs[0].coast - 1 if route.legs else len(phases) - 1
    last = int(np.flatnonzero(plan.segments["phase"] == last_phase)[-1])
    needs = list(route.speed_changes(earth.mu))
    later = [index for burns in leg_burns(route, phases) for index in burns]
    burns = [
        parameters[segments_of(plan, index)[0].parameter]
        for index, phase in enumerate(phases)
        if phase.free and phase.motor and phase.stage == phases[-1].stage
    ]
    parameters[AZIMUTH].value = corridor(scenario).preferred
    if problem.pitch_over == 0:
        problem.vertical_rise = max(problem.vertical_rise, BORROWED_RISE)
        problem.pitch_over = BORROWED_PITCH_OVER
    still_air = make_world(replace(scenario, wind=None), scenario.algorithm.j2)
    becalmed = plan._replace(worlds=array_of(still_air))

    def climb(kick: float) -> tuple[float, float]:
        parameters[KICK].value = kick
        return fly_gravity_turn(becalmed, last)

    def surplus(payload: float) -> float:
        parameters[PAYLOAD].value = payload
        _share_propellant(scenario.vehicle.stages[-1], payload, burns, needs)
        schedule(plan)
        spare = speed_gain(plan, later) - sum(needs)
        wanted = math.hypot(*departure_speeds(earth.mu, route, max(spare, 0.0))) - min(spare, 0.0)
        altitude = earth.orbit_altitude(route.radius)
        return climb(_last_above(lambda kick: climb(kick)[0] - altitude, *KICKS, FINE))[1] - wanted

    surplus(_last_above(surplus, 0.0, MOST_PAYLOAD * problem.mass, ROUGH))
    if scenario.wind:
        allow_for_wind(plan, last)
    if route.legs:
        spare = max(speed_gain(plan, later) - sum(needs), 0.0)
        guess_legs(scenario.mission.orbit, phases, plan, route, spare)
    problem.vertical_rise = scenario.vehicle.vertical_rise
    problem.pitch_over = scenario.vehicle.pitch_over


def _last_above(
    falling: Callable[[float], float], low: float, high: float, tolerance: float
) -> float:
    """Just short of a falling function's root, beyond which may lie a crash; or the nearer end."""
    above = [low]

    @cache
    def noted(x: float) -> float:
        value = falling(x)
        if value >= 0:
            above.append(x)
        return value if math.isfinite(value) else -math.inf

    if noted(low) > 0 > noted(high):
        brentq(noted, low, high, xtol=tolerance * (high - low), disp=False)
    return max(above)


def _share_propellant(
    stage: Stage, payload: float, burns: Sequence[Parameter], needs: Sequence[float]
) -> None:
    """Each restart gets what the rocket equation asks for, and the first burn the rest."""
    if not burns:
        return
    mass, flow = stage.dry_mass + payload, stage.motor.flow[0]
    left = sum(burn.value for burn in burns)
    for burn, need in zip(burns[:0:-1], needs[::-1], strict=False):
        length = mass * math.expm1(need * flow / stage.motor.thrust[0]) / flow
        burn.value = min(max(1.0, length), LONGEST_RESTART * left)
        mass, left = mass + flow * burn.value, left - burn.value
    burns[0].value = left
