"""The cold start: from a scenario to a verified optimal ascent."""

import time
from dataclasses import replace

from splashdown.errors import InfeasibleError
from splashdown.nominal.ascent import Ascent
from splashdown.nominal.feasibility import (
    check_inclination,
    check_lift_off,
    mass_shortfall,
    unmet_constraints,
)
from splashdown.nominal.first_guess import guess_ascent
from splashdown.nominal.record import to_record
from splashdown.nominal.returns import add_perturbed_return, add_return
from splashdown.nominal.verify import Verdict, verify
from splashdown.nominal.wind_guess import resolving_wind
from splashdown.planning.convexify import SOUND
from splashdown.planning.phases import Phase, ascent_phases, fall_phases
from splashdown.records import Nominal
from splashdown.scenario import Scenario

REFINEMENTS = 6
ATTEMPTS, SHORTER, DEARER = 3, 0.3, 3.0
"""Each further attempt has these factors on its first trust regions and on the price of a miss."""
TOO_SLOW = 10.0
"""A first guess that lacks this many m/s explains why the optimiser found nothing."""


class NotConverged(InfeasibleError):
    """Unlike a converged miss, this does not show that the mission is impossible."""


def solve_nominal(scenario: Scenario) -> Nominal:
    """The ascent that carries most, flown again to make sure of it.

    Raises `InfeasibleError`, naming what is missed, if there is none.
    """
    started = time.perf_counter()
    phases = ascent_phases(scenario)
    ascent = Ascent(scenario, list(map(resolving_wind, phases)) if scenario.wind else phases)
    check_inclination(scenario, ascent.plan)
    check_lift_off(scenario, ascent.phases, ascent.plan)
    lacking = guess_ascent(scenario, ascent.phases, ascent.plan)
    try:
        _settle(ascent, "free return")
    except NotConverged:
        if lacking < TOO_SLOW:
            raise
        load = "with no payload" if scenario.mission.payload is None else "with this payload"
        raise InfeasibleError(
            f"the orbit is out of reach: {load}, a gravity turn ends {lacking:.0f} m/s too slow, "
            "and the optimiser found no better ascent"
        ) from None
    _constrain_returns(ascent)
    verdict = _refine(ascent)
    return to_record(ascent, verdict, time.perf_counter() - started)


def _constrain_returns(ascent: Ascent) -> None:
    """A vehicle that is too weak goes through this too, so that it is told its whole shortfall."""
    scenario = ascent.scenario
    shortfall = mass_shortfall(scenario, ascent.plan)
    try:
        for add, phase in zip(
            (add_return, add_perturbed_return), fall_phases(scenario), strict=False
        ):
            add(ascent, phase)
            _settle(ascent, phase.name)
    except InfeasibleError:
        if not shortfall:
            raise
    else:
        shortfall = mass_shortfall(scenario, ascent.plan)
    if shortfall:
        raise InfeasibleError(shortfall)


def _refined(phase: Phase) -> Phase:
    return replace(phase, grid=replace(phase.grid, segments=2 * phase.grid.segments))


def _settle(ascent: Ascent, stage: str, reach: float = 1.0) -> None:
    """Optimise; if that fails, go on with shorter steps and a dearer splash-down miss."""
    for attempt in range(ATTEMPTS):
        converged = ascent.optimise(stage, reach * SHORTER**attempt)
        unmet = unmet_constraints(ascent.scenario, ascent.plan)
        if converged and not unmet:
            return
        problem = ascent.plan.problem
        problem.splashdown_weight = problem.neutral_weight = DEARER * problem.splashdown_weight
    if not converged:
        sound = ascent.log and ascent.log[-1].defect < SOUND and unmet
        detail = ": " + "; ".join(unmet) if sound else ""
        raise NotConverged(f"the optimiser did not converge on the ascent ({stage}){detail}")
    cause = (
        "the mission is feasible with a free fall, but not with this return: "
        if ascent.plan.problem.returns
        else ""
    )
    raise InfeasibleError(cause + "; ".join(unmet))


def _refine(ascent: Ascent) -> Verdict:
    """Double the segments of the phases at fault, or back off a limit, until the plan holds."""
    for refinement in range(REFINEMENTS + 1):
        verdict = verify(ascent.scenario, ascent.plan)
        if not verdict.faults and ascent.scenario.solver.name == "cvxpy":
            ascent.confirm_as_printed()
            verdict = verify(ascent.scenario, ascent.plan)
        if not verdict.faults:
            return verdict
        if refinement < REFINEMENTS:
            ascent.plan.problem.limit_bound, coarse = verdict.node_bounds, verdict.coarse_phases
            ascent.rebuild([_refined(p) if i in coarse else p for i, p in enumerate(ascent.phases)])
            _settle(ascent, f"refinement {refinement + 1}", reach=SHORTER)
    raise InfeasibleError(
        "flown again, the ascent does not hold even on a refined mesh: " + "; ".join(verdict.faults)
    )
