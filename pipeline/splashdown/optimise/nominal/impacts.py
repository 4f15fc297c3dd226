"""The nominal's impacts: where each body falls, or how high it stays."""

from typing import Any

from splashdown.debris.fields import body_fields, fall_fields
from splashdown.model.bodies import guided_body
from splashdown.model.scenario import Scenario
from splashdown.optimise.nominal.verdict import Verdict
from splashdown.optimise.planning.plan import Plan
from splashdown.physics.vectors import vector


def nominal_fall(scenario: Scenario, plan: Plan, verdict: Verdict) -> dict[str, Any]:
    """The guided stage's, from its burnout."""
    world, landing, mass = plan.falling, verdict.landing, plan.problem.spent_mass
    start = verdict.separations[guided_body(scenario.vehicle)]
    fields = fall_fields(
        world.earth, world.spent_stage, mass, start, landing.duration, landing.place
    )
    return fields | {"splashdown_downrange": landing.downrange}


def nominal_bodies(scenario: Scenario, verdict: Verdict) -> dict[str, Any]:
    end, vehicle = verdict.samples["state"][-1], scenario.vehicle
    injected = {vehicle.stages[-1].name: (vector(end), vector(end[3:]))}
    fields = body_fields(scenario.earth, verdict.separations, verdict.debris, injected)
    return fields | {"guided_body": guided_body(vehicle).name}
