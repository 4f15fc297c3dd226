"""The margins that guidance keeps for a solid last stage, which can neither cut off nor burn on."""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from splashdown.model.ascent import SIMULTANEOUS
from splashdown.model.records import Nominal
from splashdown.model.scenario import Scenario
from splashdown.optimise.planning.plan import PAYLOAD, Plan, Side
from splashdown.physics.orbits import perigee_radius, semi_major_axis
from splashdown.physics.vectors import column
from splashdown.physics.world import white_intensity

RESERVE_SIGMAS = 3.0


def leverage(nominal: Nominal) -> float:
    """The kg that a solid last stage could deliver more, for each kg less on the whole ascent.

    Guidance maximises the first, and the nominal's multipliers are in the second.
    """
    per_kg, above = nominal.thrust / nominal.mass**2, _is_above(nominal)
    return float(np.trapezoid(per_kg, nominal.time) / np.trapezoid(per_kg * above, nominal.time))


def _is_above(nominal: Nominal) -> NDArray[np.bool_]:
    """Whether each point is after the guided stage's burnout."""
    return nominal.phase_start[nominal.point_phase] > nominal.burnout_time - SIMULTANEOUS


@lru_cache(maxsize=8)
def reserve(scenario: Scenario, nominal: Nominal) -> float:
    """The payload that would offset `RESERVE_SIGMAS` of the scatter in the Δv of any one burn
    above the guided stage."""
    time, push = nominal.time, nominal.thrust / nominal.mass
    edges = np.flatnonzero(np.diff(_is_above(nominal) * push > 0, prepend=False, append=False))
    most = 0.0
    for burn in map(slice, edges[::2], edges[1::2]):
        variance = white_intensity(scenario) * np.trapezoid(push[burn] ** 2, time[burn])
        variance += (scenario.noise.isp_sigma * np.trapezoid(push[burn], time[burn])) ** 2
        per_kg = np.trapezoid((push / nominal.mass)[burn], time[burn])
        most = max(most, math.sqrt(variance) / float(per_kg))
    return RESERVE_SIGMAS * most


def keep_margin(plan: Plan, scenario: Scenario, nominal: Nominal) -> None:
    """Steer for a reserve of energy, and for the nominal's apogee.

    The last motor's short burn can mend a low apogee only a little. An optimal plan would use all
    of that reach, and leave none for the errors that are still to come.
    """
    payload, last = plan.parameters[PAYLOAD], plan.segments[plan.problem.burnout]
    if nominal.spare_payload > 0 or scenario.mission.payload is not None:
        payload.upper = payload.value + reserve(scenario, nominal)
    if scenario.vehicle.guided_stage == len(scenario.vehicle.stages) - 2:
        position, velocity = column(last.position, last.order), column(last.velocity, last.order)
        orbit = scenario.earth.mu, position, velocity
        plan.problem.side_bound[Side.APOGEE] = 2 * semi_major_axis(*orbit) - perigee_radius(*orbit)
