"""How far one subproblem may move each parameter, and at what price: Eqs. (50) and (51)."""

import math
from collections.abc import Iterator, Sequence

from splashdown.model.ascent import Solver, Vehicle
from splashdown.optimise.planning.phases import Kind, Phase
from splashdown.optimise.planning.plan import ANOMALY, FIRST_DURATION, Parameter, Plan

NARROWEST = 2.0
"""The least radius of a penalised duration, in s."""
WARM_ANOMALY, COLD_ANOMALY = 0.1, 0.3
"""The radii of the true anomaly at injection, in rad."""


def _free_anomaly(plan: Plan, radius: float, weight: float) -> None:
    target, anomaly = plan.problem.target, plan.parameters[ANOMALY]
    if target.eccentricity > 0 and math.isnan(target.perigee):
        anomaly.radius, anomaly.weight = radius, weight


def _durations(plan: Plan, phases: Sequence[Phase]) -> Iterator[tuple[Parameter, Phase]]:
    free = [phase for phase in phases if phase.free]
    return zip(plan.parameters[FIRST_DURATION:], free, strict=True)


def set_warm_regions(plan: Plan, phases: Sequence[Phase], settings: Solver) -> None:
    """The paper's trust regions, in which the falls and the first free burn go unpenalised."""
    _free_anomaly(plan, WARM_ANOMALY, settings.duration_weight)
    first_burn = next((phase for phase in phases if phase.free and phase.motor), None)
    for duration, phase in _durations(plan, phases):
        if phase.kind == Kind.FALL or phase is first_burn:
            duration.radius, duration.weight = 0.3 * duration.value + 10.0, 0.0
        else:
            duration.radius = max(settings.trust_region * duration.value, NARROWEST)
            duration.weight = settings.duration_weight


def set_cold_regions(plan: Plan, phases: Sequence[Phase], vehicle: Vehicle) -> None:
    """Wide trust regions, with no penalty to bias the optimum."""
    _free_anomaly(plan, COLD_ANOMALY, 0.0)
    for duration, phase in _durations(plan, phases):
        duration.weight = 0.0
        if phase.motor:
            duration.radius = 0.3 * vehicle.stages[phase.stage].motor.burn_time
        else:
            duration.radius = 3e3 if phase.kind == Kind.FALL else 0.06 * duration.value + 60.0
