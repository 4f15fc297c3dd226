"""What a burnout is worth: where the spent stage falls, and what the stages above can deliver."""

import math
from typing import Any

import numpy as np

from splashdown.flight.draws import Draws
from splashdown.guidance.replanner import Measurement
from splashdown.jit import entry
from splashdown.physics.dynamics import HEAT_FLUX, air_load
from splashdown.physics.ground import downrange, ground_point
from splashdown.physics.integrate import fall
from splashdown.physics.vectors import column, norm
from splashdown.physics.world import make_world
from splashdown.planning.plan import Plan
from splashdown.planning.recede import recede
from splashdown.planning.schedule import final_mass
from splashdown.planning.warm_start import upper_plan
from splashdown.records import FALL_SAMPLES, ONWARD_SAMPLES, Array, Nominal, Status
from splashdown.scenario import Scenario
from splashdown.solvers.move_limits import replan_freely

Fields = dict[str, Any]
"""Some of a `Flight`'s fields."""


class FlightFailure(Exception):
    def __init__(self, status: Status, reason: str):
        super().__init__(reason)
        self.status = status


def _thinned(values: Array, count: int) -> Array:
    return np.interp(np.linspace(0, len(values) - 1, count), np.arange(len(values)), values)


def score_fall(scenario: Scenario, nominal: Nominal, draws: Draws, stage: Measurement) -> Fields:
    earth, track = scenario.earth, np.empty((4000, 2))
    world = make_world(earth, scenario.atmosphere, scenario.vehicle.spent_drag, scenario.noise.j2)
    # Density, drag coefficient and mass act only through the ballistic coefficient.
    mass = stage.mass / ((1 + draws.density) * (1 + draws.drag))
    duration, place, _, rows = fall(world, stage.position, stage.velocity, mass, track)
    if math.isnan(duration):
        raise FlightFailure(
            Status.NO_SPLASHDOWN, "the spent stage is still up after one revolution"
        )
    latitude, longitude = ground_point(earth, stage.time + duration, np.array(place))
    time = np.linspace(0, duration, FALL_SAMPLES)
    return {
        "splashdown_latitude": float(latitude),
        "splashdown_longitude": float(longitude),
        "splashdown_downrange": downrange(earth, scenario.mission, stage.time + duration, place),
        "fall_time": stage.time - nominal.ignition_time + time,
        "fall_altitude": np.interp(time, track[:rows, 0], track[:rows, 1]),
    }


@entry
def write_profile(plan: Plan, profile: Array) -> None:
    """Time, altitude and heat flux (NaN while shrouded) at each point of the plan, a row each."""
    world, place = plan.worlds[0], 0
    for segment in plan.segments:
        for point in range(segment.order + 1):
            r, v = column(segment.position, point), column(segment.velocity, point)
            part = plan.rules[segment.order].points[point]
            profile[0, place] = segment.start_time + segment.duration * part
            profile[1, place] = norm(r) - world.radius
            profile[2, place] = air_load(world, r, v, HEAT_FLUX) if segment.exposed else math.nan
            place += 1


def score_payload(scenario: Scenario, nominal: Nominal, stack: Measurement) -> Fields:
    """Solve the paper's phases 4 to 7 again, from the true state at separation."""
    plan = upper_plan(scenario, nominal, scenario.noise.j2)
    recede(plan, 0.0, 1.0, *stack[:4])
    if not replan_freely(plan, scenario.solver).converged:
        raise FlightFailure(
            Status.NO_ORBIT, "no ascent from the burnout state to the orbit was found"
        )
    profile = np.empty((3, (plan.segments["order"] + 1).sum()))
    write_profile(plan, profile)
    time, altitude, heat_flux = (_thinned(values, ONWARD_SAMPLES) for values in profile)
    return delivered(scenario, nominal, float(final_mass(plan))) | {
        "peak_heat_flux": float(np.fmax.reduce(profile[2])),
        "onward_time": time - nominal.ignition_time,
        "onward_altitude": altitude,
        "onward_heat_flux": heat_flux,
    }


def delivered(scenario: Scenario, nominal: Nominal, mass: float) -> Fields:
    payload = mass - scenario.vehicle.stages[-1].dry_mass
    return {"payload_mass": payload, "propellant_margin": payload - nominal.payload_mass}
