"""The rehearsal: an undisturbed flight that checks whether guidance flies a nominal."""

import math
from collections.abc import Iterator
from dataclasses import replace
from time import perf_counter
from typing import Any

from splashdown.gnc.navigation import Measurement
from splashdown.model.ascent import Solver
from splashdown.model.dispersions import Noise
from splashdown.model.records import Nominal, Status
from splashdown.model.scenario import Scenario
from splashdown.optimise.constraints.table import HEAT_FLUX
from splashdown.optimise.nominal.solve import optimise_ascent
from splashdown.optimise.planning.warm_start import guidance_plan, upper_plan
from splashdown.physics.earth import ground_distance, position_at
from splashdown.physics.vectors import vector
from splashdown.physics.world import make_world
from splashdown.simulate.fly import fly
from splashdown.simulate.score import FlightFailure, onward_plan, score_payload

MISS, PAYLOAD_ERROR, SLACK = 4.5e3, 0.004, 0.02
"""An undisturbed flight keeps within these metres, this part of the payload and this cone slack."""
LOST_CYCLES = 0.05
"""The fraction of an undisturbed flight's guidance cycles that may find no plan."""
LEAST_SPARE = 1e-3
"""A spare payload below this fraction is within the error of scoring a flight."""


def solve_nominal(scenario: Scenario) -> Nominal:
    """The ascent that carries most, flown again to make sure of it.

    Raises `InfeasibleError`, naming what is missed or what was tried, if none is found.
    """
    started = perf_counter()
    planned = Scenario.of(scenario.ascent)
    calm = _undisturbed(planned)
    nominal = _with_spare_payload(calm, optimise_ascent(planned))
    for remark in (*_rehearse(calm, nominal), *_raised_weights(calm, nominal)):
        nominal = _remarked(nominal, remark)
    origin: dict[str, Any] = {"solve_time": perf_counter() - started, "solved_for": scenario}
    return replace(nominal, **origin)


def _undisturbed(scenario: Scenario) -> Scenario:
    """The truth is the guidance's own model, and the solver is the quick one."""
    solver = replace(scenario.solver, name="structured")
    return replace(scenario, noise=Noise(j2=scenario.algorithm.j2), solver=solver)


def _with_spare_payload(scenario: Scenario, nominal: Nominal) -> Nominal:
    """A solid last stage has no propellant to leave over, but it may have energy to spare."""
    last = scenario.vehicle.stages[-1]
    if last.liquid or scenario.mission.payload is not None:
        return nominal
    start = upper_plan(scenario, nominal, scenario.algorithm.j2).problem
    place = vector(start.position), vector(start.velocity)
    stack = Measurement(start.time, *place, start.mass, attitude=vector(start.anchor))
    try:
        plan = onward_plan(scenario, nominal, stack)
    except FlightFailure:  # which the rehearsal meets too, and reports
        return nominal
    spare = score_payload(scenario, nominal, plan)["propellant_margin"]
    if spare < LEAST_SPARE * nominal.payload_mass:
        return nominal
    remark = (
        f"the constraints on the stages below limit the payload: {last.name} cannot cut off, so "
        f"its steering sheds what would carry {spare:.1f} kg more"
    )
    return _remarked(replace(nominal, spare_payload=spare), remark)


def _raised_weights(scenario: Scenario, nominal: Nominal) -> Iterator[str]:
    """A remark for each weight that the user has set too low for guidance to fly this ascent."""
    problem, given, usual = guidance_plan(scenario, nominal).problem, scenario.solver, Solver()
    raised = "has no effect on guidance below {:.3g}, the least at which it keeps to this ascent"
    splashdown, heat_flux = problem.splashdown_weight, problem.limit_weight[HEAT_FLUX]
    is_usual = math.isclose(given.splashdown_weight, usual.splashdown_weight)  # through degrees
    if given.splashdown_weight < splashdown and not is_usual:
        yield f"solver.splashdown_weight_per_deg {raised.format(math.radians(splashdown))}"
    if given.heat_flux_weight < heat_flux and given.heat_flux_weight != usual.heat_flux_weight:
        yield f"solver.heat_flux_weight {raised.format(heat_flux)}"


def _rehearse(scenario: Scenario, nominal: Nominal) -> Iterator[str]:
    """Nothing if an undisturbed flight keeps to the nominal, and otherwise how it departs."""
    flight = fly(scenario, nominal, seed=0, index=0, history_step=None)
    if flight.status != Status.SCORED:
        yield f"even an undisturbed flight of this ascent fails: {flight.reason}"
        return
    earth = make_world(scenario, scenario.algorithm.j2).earth
    place = position_at(earth, flight.splashdown_latitude, flight.splashdown_longitude, 0.0)
    target = nominal.splashdown_latitude, nominal.splashdown_longitude
    miss = float(ground_distance(earth, *target, place)[0])
    departures = [miss / MISS, flight.cone_slack / SLACK]
    departures.append(flight.fallback_steps / (LOST_CYCLES * len(flight.step_time)))
    if scenario.mission.payload is None or scenario.vehicle.stages[-1].liquid:
        error = flight.propellant_margin - max(nominal.propellant_left, nominal.spare_payload)
        load = nominal.payload_mass if scenario.mission.payload is None else nominal.final_mass
        error = min(error, 0.0) if nominal.spare_payload else error  # more to spare does no harm
        departures.append(abs(error) / (PAYLOAD_ERROR * load))
    if max(departures) > 1:
        yield (
            f"even undisturbed, guidance departs from this ascent: the stage falls "
            f"{miss / 1e3:.1f} km away, the flight carries {flight.payload_mass:.1f} kg, "
            f"and {flight.fallback_steps} cycles find no plan"
        )


def _remarked(nominal: Nominal, remark: str) -> Nominal:
    return replace(nominal, remarks="\n".join([*nominal.remarks.splitlines(), remark]))
