"""A first reference from the config and a route alone.

The main ascent is flown roughly, and two one-dimensional searches set its kick angle and its
payload. The pieces need not join exactly: the first subproblem closes the gaps.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from scipy.optimize import minimize_scalar

from splashdown.kernels.layout import array_of
from splashdown.model.ascent import Stage
from splashdown.optimise.nominal.ascent import LARGEST_OVERFLOW, Ascent
from splashdown.optimise.nominal.drift import allow_for_wind, keep_lean_if_needed, stand_upright
from splashdown.optimise.nominal.rough_flight import Goal, fly_roughly
from splashdown.optimise.nominal.routes import Route
from splashdown.optimise.nominal.transfer import departure_speeds, guess_legs, leg_burns, speed_gain
from splashdown.optimise.planning.corridor import corridor
from splashdown.optimise.planning.plan import AZIMUTH, KICK, PAYLOAD, Parameter, Plan
from splashdown.optimise.planning.reference import segments_of
from splashdown.optimise.planning.schedule import schedule
from splashdown.physics.integrate import ABSURD
from splashdown.physics.vectors import Vector
from splashdown.physics.world import make_world

BORROWED_RISE, BORROWED_PITCH_OVER = 5.0, 8.0
"""Seconds of rise and pitch-over in the first guess for a vehicle that steers from the pad."""
KICKS = np.geomspace(2.5, 1e-6, 27)
ROUGH = 0.01
"""The kick angles to scan, in radians; and the relative tolerance to which the best is refined."""
PAST_THE_PEAK = 2
"""The scan ends once this many kicks in a row are slower than one that did not crash."""
MOST_PAYLOAD = 0.08
"""The largest payload that is tried, as a part of the lift-off mass."""
PAYLOAD_BISECTIONS, KICK_BISECTIONS = 8, 15
SPEED_BY_HEIGHT = 0.01
"""The m/s that a metre of error in the final height counts as."""
LONGEST_RESTART = 0.95
"""A restart may take this part of the propellant that is left for it and the burns before it."""


def guess_ascent(ascent: Ascent, route: Route, steers: bool) -> None:
    """Fill an ascent that has no falls, with about the most payload that this route can take.

    A gravity turn all the way suits strong upper stages. Weak ones must steer to stay up.
    """
    scenario, phases, plan = ascent.scenario, ascent.phases, ascent.plan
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

    def aim(payload: float) -> tuple[Goal, float]:
        """Load this payload. Returns the main ascent's goal, and the speed that it needs there."""
        parameters[PAYLOAD].value = payload
        _share_propellant(scenario.vehicle.stages[-1], payload, burns, needs)
        schedule(plan)
        spare = speed_gain(plan, later) - sum(needs)
        speed, climb_rate = departure_speeds(earth.mu, route, max(spare, 0.0))
        goal = Goal(last, route.radius, climb_rate, steers)
        stand_upright(becalmed, goal)
        return goal, speed - min(spare, 0.0)

    def set_kick(goal: Goal, enough: float = math.inf) -> float:
        return _fastest_kick(becalmed, goal, enough) if steers else _kick_to_height(becalmed, goal)

    def surplus(payload: float) -> float:
        """Only its sign is used."""
        goal, wanted = aim(payload)
        return set_kick(goal, wanted) - wanted

    # A vehicle that is too weak gets a negative payload, and so learns by how much it is.
    too_weak = surplus(0.0) < 0
    payloads = (parameters[PAYLOAD].lower, 0.0) if too_weak else (0.0, MOST_PAYLOAD * problem.mass)
    goal = aim(_bisect(surplus, *payloads, PAYLOAD_BISECTIONS))[0]
    set_kick(goal)
    keep_lean_if_needed(plan)
    if scenario.wind:
        allow_for_wind(plan, goal)
    if route.legs:
        spare = max(speed_gain(plan, later) - sum(needs), 0.0)
        guess_legs(scenario.mission.orbit, phases, plan, route, spare)
    problem.vertical_rise = scenario.vehicle.vertical_rise
    problem.pitch_over = scenario.vehicle.pitch_over


def _fly(plan: Plan, goal: Goal, kick: float) -> Vector:
    plan.parameters[KICK].value = min(kick, plan.problem.largest_kick + LARGEST_OVERFLOW)
    ending = fly_roughly(plan, goal, goal.segment)
    return ending if math.isfinite(sum(ending)) else (-ABSURD, 0.0, 0.0)


def _kick_to_height(plan: Plan, goal: Goal) -> float:
    """Fly the plan with the kick that ends at the goal's height.

    Returns the horizontal speed that is left, once the goal's climb rate is paid for.
    """
    most, least = np.log(KICKS[[0, -1]])
    power = _bisect(lambda x: _fly(plan, goal, math.exp(x))[0], least, most, KICK_BISECTIONS)
    speed = _fly(plan, goal, math.exp(power))[2]
    return math.sqrt(max(speed**2 - goal.climb_rate**2, 0.0))


def _fastest_kick(plan: Plan, goal: Goal, enough: float) -> float:
    """Fly the plan with the kick that ends fastest. Returns that speed, less its miss."""

    def speed(kick: float) -> float:
        height, climb, whole = _fly(plan, goal, kick)
        missed = abs(climb - goal.climb_rate) + SPEED_BY_HEIGHT * abs(height)
        return math.sqrt(max(whole**2 - climb**2, 0.0)) - missed

    speeds: list[float] = []
    for kick in KICKS:
        speeds.append(speed(kick))
        if speeds[-1] > enough:  # the caller asks only whether some kick is this fast
            return speeds[-1]
        if max(speeds) > max(0.0, *speeds[-PAST_THE_PEAK:]):
            break
    best = int(np.argmax(speeds))
    around = KICKS[min(best + 1, len(KICKS) - 1)], KICKS[max(best - 1, 0)]
    options = {"xatol": ROUGH * KICKS[best]}
    found = minimize_scalar(lambda kick: -speed(kick), bounds=around, options=options)
    return speed(KICKS[best] if speeds[best] > -found.fun else found.x)


def _bisect(falling: Callable[[float], float], low: float, high: float, steps: int) -> float:
    """The last point short of the root, beyond which the vehicle may crash; or the nearer end."""
    for _ in range(steps):
        middle = (low + high) / 2
        low, high = (middle, high) if falling(middle) > 0 else (low, middle)
    return low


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
