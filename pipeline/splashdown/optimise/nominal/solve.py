"""The cold start: from a scenario to a verified optimal ascent."""

from contextlib import suppress
from dataclasses import replace

from splashdown.errors import InfeasibleError
from splashdown.model.records import Nominal
from splashdown.model.scenario import Scenario
from splashdown.optimise.nominal.ascent import ROUNDING, Ascent, Ending
from splashdown.optimise.nominal.continuation import CAUTIOUS, SHORTER, approach, settle
from splashdown.optimise.nominal.disposal import stays_up, with_fall, with_low_perigee
from splashdown.optimise.nominal.effort import BREAKDOWNS, WITH_ZONES, Effort, NotFound
from splashdown.optimise.nominal.feasibility import check_altitude, check_lift_off
from splashdown.optimise.nominal.landing import refill_falls
from splashdown.optimise.nominal.neutral_axis import with_perturbed_return
from splashdown.optimise.nominal.record import to_record
from splashdown.optimise.nominal.refusals import (
    broke_down,
    no_free_ascent,
    require,
    too_heavy,
    too_much_payload,
)
from splashdown.optimise.nominal.returns import with_return
from splashdown.optimise.nominal.search import ALIKE, best_first, free_ascents
from splashdown.optimise.nominal.verify import Verdict, verify
from splashdown.optimise.nominal.zoning import at_best_in_zones, within_zones
from splashdown.optimise.planning.phases import fall_phases
from splashdown.optimise.planning.plan import PAYLOAD

REFINEMENTS = 8


def optimise_ascent(scenario: Scenario) -> Nominal:
    ascent, verdict = _best_ascent(scenario)
    nominal = to_record(ascent, verdict)
    if not scenario.mission.zones:
        return nominal
    try:
        unzoned = _best_ascent(replace(scenario, mission=replace(scenario.mission, zones=())))[0]
    except InfeasibleError:
        return nominal
    if scenario.mission.payload is None:
        return replace(nominal, zone_cost=unzoned.payload - ascent.payload)
    return replace(nominal, zone_cost=unzoned.final_mass - ascent.final_mass)


def _best_ascent(scenario: Scenario) -> tuple[Ascent, Verdict]:
    """Add the mission's constraints to the best unconstrained ascents, and keep the best result."""
    effort = Effort(WITH_ZONES) if scenario.mission.zones else Effort()
    check_lift_off(scenario)
    check_altitude(scenario)
    attempts = free_ascents(scenario, effort)
    candidates = best_first(attempts)
    if not candidates:
        raise no_free_ascent(attempts, effort)
    best: tuple[Ascent, Verdict] | None = None
    failures = []
    for free in candidates:
        if best and not _may_beat(free, best[0]):
            break
        try:
            ascent = _constrained(scenario, free)
            if not best or ascent.merit > best[0].merit + ALIKE * ascent.final_mass:
                best = ascent, _refine(ascent)
        except NotFound as failure:
            failures.append(failure)
        except BREAKDOWNS as error:
            failures.append(broke_down(free, error))
    if not best:
        raise failures[0]
    return best


def _may_beat(free: Ascent, best: Ascent) -> bool:
    """Constraints can only cost, so an ascent's merit without them is an upper bound."""
    return free.merit > best.merit + ALIKE * best.final_mass


def _constrained(scenario: Scenario, free: Ascent) -> Ascent:
    """Add the mission's constraints; even to a vehicle that is too weak, to learn its shortfall."""
    ascent, falls = free, fall_phases(scenario)
    try:
        if scenario.mission.constrains_splashdown:
            ascent = require(*with_return(ascent, falls[0]), falls[0].name)
        ascent = within_zones(ascent)
        for phase in falls[1:]:
            ascent = require(*with_perturbed_return(ascent, phase), phase.name)
    except NotFound:
        if ascent.payload >= 0:
            raise
    if ascent.payload < 0:
        raise too_heavy(ascent, by_return=free.payload >= 0)
    if (payload := scenario.mission.payload) is not None:
        most, ascent = ascent, _with_payload(ascent, payload, stride=1.0)
        if stays_up(ascent.plan) and not stays_up(most.plan):
            # A burnout at the perigee cannot lower it to first order, so hold it from the start.
            with suppress(NotFound):
                ascent = _with_payload(with_low_perigee(most), payload, CAUTIOUS)
    return at_best_in_zones(require(*with_fall(ascent), "a stage that falls"))


def _with_payload(most: Ascent, payload: float, stride: float) -> Ascent:
    def load(ascent: Ascent, part: float) -> None:
        ascent.maximises_payload = False
        ascent.plan.parameters[PAYLOAD].value = payload + (1 - part) * (most.payload - payload)

    if payload > most.payload and not most.scenario.vehicle.stages[-1].liquid:
        raise too_much_payload(most, None)
    ascent, ending = approach(most, "fixed payload", load, stride)
    short = ending != Ending.MET or ascent.propellant_left < -ROUNDING * ascent.final_mass
    if short and payload > most.payload:
        raise too_much_payload(most, ascent if ending == Ending.MET else None)
    return require(ascent, Ending.LOST if short else ending, "fixed payload")


def _refine(ascent: Ascent) -> Verdict:
    """Double the segments of the phases at fault, or back off a limit, until the plan holds."""
    for refinement in range(REFINEMENTS + 1):
        ascent.effort.check()
        verdict = verify(ascent)
        if not verdict.faults and ascent.scenario.solver.name == "cvxpy":
            ascent.confirm_as_printed()
            verdict = verify(ascent)
        if not verdict.faults:
            return verdict
        if refinement < REFINEMENTS:
            ascent.plan.problem.limit_bound, coarse = verdict.node_bounds, verdict.coarse_phases
            phases = [p.refined(2) if i in coarse else p for i, p in enumerate(ascent.phases)]
            ascent.rebuild(phases)
            refill_falls(ascent, coarse)
            stage = f"refinement {refinement + 1}"
            require(ascent, settle(ascent, stage, SHORTER), stage)
    raise NotFound(
        "no ascent was found: flown again, the best one does not hold even on a refined mesh: "
        + "; ".join(verdict.faults)
    )
