"""The cold start's last stages: the payload, needless yaw, and a mesh that is fine enough."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from splashdown.optimise.nominal.ascent import Ascent
from splashdown.optimise.nominal.continuation import Homotopy
from splashdown.optimise.nominal.effort import NotFound
from splashdown.optimise.nominal.refusals import too_much_payload
from splashdown.optimise.nominal.returns import HIGHEST_PERIGEES, WORTH_YAWING, spent_perigee
from splashdown.optimise.nominal.verify import verify
from splashdown.optimise.planning.plan import ANOMALY, FIRST_YAW, PAYLOAD, Side
from splashdown.optimise.planning.reference import with_durations

REFINEMENT, MOST_REFINEMENTS = "refinement", 8


def load_payload(most: Ascent) -> Iterator[Homotopy]:
    """Change from the largest payload to the mission's own, and maximise the final mass."""
    payload, problem = most.scenario.mission.payload, most.plan.problem
    if payload is None or most.unloaded:
        return
    loaded = most.copy(unloaded=most)
    if payload > most.payload and not most.scenario.vehicle.stages[-1].liquid:
        raise too_much_payload(most, None)
    if not problem.returns:
        # A lighter load may leave the stage in orbit. If it then burns out at its perigee, no
        # change lowers that to first order, so hold it down from the start.
        highest = max(most.scenario.earth.orbit_radius(HIGHEST_PERIGEES[0]), spent_perigee(most))
        loaded.plan.problem.side_bound[Side.PERIGEE] = np.fmin(
            highest, problem.side_bound[Side.PERIGEE]
        )

    def load(ascent: Ascent, part: float) -> None:
        ascent.plan.parameters[PAYLOAD].value = payload + (1 - part) * (most.payload - payload)

    yield Homotopy("fixed payload", loaded, load)


def straighten(ascent: Ascent) -> Iterator[Homotopy]:
    name = "without yaw"
    if name not in ascent.passed and ascent.plan.parameters["value"][FIRST_YAW:ANOMALY].any():
        straight = ascent.copy(yaws=False)
        straight.plan.parameters["value"][FIRST_YAW:ANOMALY] = 0.0
        yield Homotopy(name, straight, least_gain=-WORTH_YAWING)


def refine(ascent: Ascent) -> Iterator[Homotopy]:
    """Fly the ascent again. Double the segments of the phases at fault, or back off a limit."""
    verdict = verify(ascent)
    if not verdict.faults and ascent.scenario.solver.name == "cvxpy":
        ascent.confirm_as_printed()
        verdict = verify(ascent)
    ascent.verdict = verdict
    if not verdict.faults:
        return
    if ascent.passed.count(REFINEMENT) == MOST_REFINEMENTS:
        raise NotFound(
            "no ascent was found: flown again, the best one does not hold even on a refined mesh: "
            + "; ".join(dict.fromkeys(verdict.faults))
        )
    finer, coarse = ascent.copy(), verdict.coarse_phases
    finer.plan.problem.limit_bound = verdict.node_bounds
    phases = with_durations(ascent.plan, ascent.phases)
    for index, rate in verdict.turn_rates.items():
        phases[index] = replace(phases[index], turn_rate=rate)
    finer.rebuild([phase.refined(1 + (index in coarse)) for index, phase in enumerate(phases)])
    yield Homotopy(REFINEMENT, finer)
