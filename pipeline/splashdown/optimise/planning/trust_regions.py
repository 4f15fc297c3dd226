"""How far one subproblem may move each duration, and at what price: Eqs. (50) and (51)."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from splashdown.model.ascent import Solver, Vehicle
from splashdown.optimise.planning.phases import Kind, Phase
from splashdown.optimise.planning.plan import FIRST_DURATION, Plan


class Region(NamedTuple):
    part: float = 0.0
    """Of the duration itself, to which `seconds` are added."""
    seconds: float = 0.0
    least: float = 0.0
    """The narrowest radius, in s."""
    weight: float = 0.0


Policy = Callable[[Phase], Region]

UNPENALISED = Region(part=0.3, seconds=10.0)
NARROWEST = 2.0
COLD_FALL = Region(seconds=1e3)
COLD_COAST = Region(part=0.02, seconds=20.0)
COLD_BURN = 0.1
"""A part of the stage's whole burn time."""


def set_trust_regions(plan: Plan, phases: Sequence[Phase], policy: Policy) -> None:
    free = [phase for phase in phases if phase.free]
    for parameter, phase in zip(plan.parameters[FIRST_DURATION:], free, strict=True):
        region = policy(phase)
        parameter.radius = max(region.part * parameter.value + region.seconds, region.least)
        parameter.weight = region.weight


def for_warm_start(phases: Sequence[Phase], settings: Solver) -> Policy:
    """The paper's, in which the falls and the first free burn go unpenalised."""
    first_burn = next((phase for phase in phases if phase.free and phase.motor), None)
    penalised = Region(settings.trust_region, least=NARROWEST, weight=settings.duration_weight)
    return lambda phase: (
        UNPENALISED if phase.kind == Kind.FALL or phase is first_burn else penalised
    )


def for_cold_start(vehicle: Vehicle) -> Policy:
    """Wide, and with no penalty to bias the optimum. Move limits narrow them as it is neared."""

    def region(phase: Phase) -> Region:
        if phase.motor is None:
            return COLD_FALL if phase.kind == Kind.FALL else COLD_COAST
        return Region(seconds=COLD_BURN * vehicle.stages[phase.stage].motor.burn_time)

    return region
