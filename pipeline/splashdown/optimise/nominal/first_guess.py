"""A first reference from the config and a route alone.

The main ascent is flown roughly, and two one-dimensional searches set its kick angle and its
payload. The pieces need not join exactly: the first subproblem closes the gaps.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from splashdown.kernels.layout import array_of
from splashdown.model.ascent import Stage
from splashdown.optimise.nominal.ascent import Ascent
from splashdown.optimise.nominal.drift import allow_for_wind, keep_lean_if_needed, stand_upright
from splashdown.optimise.nominal.rough_flight import fly_roughly
from splashdown.optimise.nominal.routes import Route
from splashdown.optimise.nominal.transfer import departure_speeds, guess_legs, leg_burns, speed_gain
from splashdown.optimise.planning.corridor import corridor
from splashdown.optimise.planning.plan import ANOMALY, AZIMUTH, KICK, PAYLOAD, Parameter, Plan
from splashdown.optimise.planning.program import LARGEST_OVERFLOW
from splashdown.optimise.planning.reference import segments_of
from splashdown.optimise.planning.schedule import schedule
from splashdown.physics.world import make_world

BORROWED_RISE, BORROWED_PITCH_OVER = 5.0, 8.0
"""Seconds of rise and pitch-over in the first guess for a vehicle that steers from the pad."""
LEAST_KICK = 1e-6
"""Radians. A slow lift-off needs a tiny kick, so its search is logarithmic."""
MOST_PAYLOAD = 0.08
"""The largest payload that is tried, as a part of the lift-off mass."""
BISECTIONS = 12
LONGEST_RESTART = 0.95
"""A restart may take this part of the propellant that is left for it and the burns before it."""


def guess_ascent(ascent: Ascent, route: Route) -> None:
    """Fill an ascent that has no falls, with about the most payload that this route can take."""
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

    def surplus(payload: float) -> float:
        """Load this payload and fly. Returns the speed to spare at the end of the main ascent."""
        parameters[PAYLOAD].value = payload
        _share_propellant(scenario.vehicle.stages[-1], payload, burns, needs)
        schedule(plan)
        spare = speed_gain(plan, later) - sum(needs)
        level, climb_rate = departure_speeds(earth.mu, route, max(spare, 0.0))
        stand_upright(becalmed)
        needed = math.hypot(level - min(spare, 0.0), climb_rate)
        return _kick_to(becalmed, last, route.radius) - needed

    # A vehicle that is too weak gets a negative payload, and so learns by how much it is.
    surplus(_bisect(surplus, parameters[PAYLOAD].lower, MOST_PAYLOAD * problem.mass))
    keep_lean_if_needed(plan)
    if scenario.wind:
        allow_for_wind(plan, last)
    if route.legs:
        spare = max(speed_gain(plan, later) - sum(needs), 0.0)
        guess_legs(scenario.mission.orbit, phases, plan, route, spare)
    last_radius = route.legs[-1].radius if route.legs else route.radius
    parameters[ANOMALY].value = math.pi * (last_radius > scenario.mission.orbit.semi_major_axis)
    problem.vertical_rise = scenario.vehicle.vertical_rise
    problem.pitch_over = scenario.vehicle.pitch_over


def _kick_to(plan: Plan, last: int, radius: float) -> float:
    """Fly the plan with the kick that ends this segment at this radius. Returns the speed there."""

    def fly(log_kick: float) -> tuple[float, float]:
        plan.parameters[KICK].value = math.exp(log_kick)
        return fly_roughly(plan, last)

    least, most = np.log([LEAST_KICK, plan.problem.largest_kick + LARGEST_OVERFLOW])
    return fly(_bisect(lambda log_kick: fly(log_kick)[0] - radius, least, most))[1]


def _bisect(falling: Callable[[float], float], low: float, high: float) -> float:
    """The last point short of the root, beyond which the vehicle may crash; or the nearer end."""
    for _ in range(BISECTIONS):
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
