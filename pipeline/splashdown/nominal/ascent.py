"""The ascent problem while it is being solved: its phases, its plan and the iteration log."""

import math
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from splashdown.errors import InfeasibleError
from splashdown.planning.convexify import Step, converge
from splashdown.planning.phases import Phase
from splashdown.planning.plan import AZIMUTH, FIRST_DURATION, KICK, PAYLOAD, Plan
from splashdown.planning.reference import read_arc, segments_of, with_durations, write_arc
from splashdown.planning.schedule import final_mass, schedule
from splashdown.planning.transcribe import transcribe
from splashdown.planning.trust_regions import (
    Policy,
    for_cold_start,
    for_warm_start,
    set_trust_regions,
)
from splashdown.scenario import Scenario
from splashdown.solvers.choose import condensed_solver, make_solver
from splashdown.solvers.move_limits import MoveLimits

ITERATIONS = 250
LIMIT_WEIGHT = 3.0
"""On the pad nothing has gone wrong yet, so the path limits are hard: this is an exact penalty."""
LIMIT_MARGIN = 0.7
"""Steps are long, so a load gets rows wherever it is half of the worst."""
LINEAR_TOLERANCE, GAP_TOLERANCE, STEP_TOLERANCE = 1e-8, 1e-9, 2e-5
STEP_BY_DEFECT = 200
"""The tolerance on defects is that on the step, over this."""
STALL, MOST_STALLS = 0.1, 15
"""A solve is given up after this many steps in a row of under this part of the tolerance."""
PAYLOAD_RADIUS = 0.1
"""Of the first trust region, as a part of the final mass."""
KICK_RADIUS, LEAST_KICK_RADIUS, AZIMUTH_RADIUS = 0.05, 1e-3, math.radians(3)
"""The same: a part of the kick plus an angle, and an angle."""


class LogEntry(NamedTuple):
    stage: str
    final_mass: float
    step: float
    defect: float
    buffer: float


@dataclass
class Ascent:
    scenario: Scenario
    phases: list[Phase]
    plan: Plan = field(init=False)
    log: list[LogEntry] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.plan = self._transcribe()

    def _transcribe(self) -> Plan:
        plan = transcribe(self.scenario, self.phases, self.scenario.algorithm.j2)
        problem = plan.problem
        problem.limit_weight[:], problem.limit_margin = LIMIT_WEIGHT, LIMIT_MARGIN
        problem.linear_tolerance = LINEAR_TOLERANCE
        return plan

    def rebuild(self, phases: list[Phase]) -> None:
        """Go on with more phases or other meshes, keeping the solution of those there were."""
        old, kept = self.plan, with_durations(self.plan, self.phases)
        self.phases = [replace(was, grid=new.grid) for was, new in zip(kept, phases, strict=False)]
        self.phases += phases[len(kept) :]
        self.plan = self._transcribe()
        self.plan.parameters["value"][:FIRST_DURATION] = old.parameters["value"][:FIRST_DURATION]
        problem, was = self.plan.problem, old.problem
        problem.splashdown_weight, problem.neutral_weight = (
            was.splashdown_weight,
            was.neutral_weight,
        )
        problem.link_stiffness, problem.limit_bound = was.link_stiffness, was.limit_bound
        for index in range(len(kept)):
            write_arc(self.plan, index, read_arc(old, index))
        schedule(self.plan)

    def optimise(self, stage: str, reach: float = 1.0, tolerance: float = STEP_TOLERANCE) -> bool:
        """Converge with the states eliminated. `reach` scales the first trust regions."""
        plan = self.plan
        self._free_parameters(for_cold_start(self.scenario.vehicle))
        solver = condensed_solver(plan, self.scenario.solver)
        solver.sub.header.gap_tolerance = GAP_TOLERANCE
        adapt = MoveLimits(solver, stiffness=reach)
        plan.parameters["radius"][: len(plan.parameters) - plan.problem.returns] *= reach
        stalled = 0

        def observe(step: Step, defect: float) -> bool:
            nonlocal stalled
            self._record(stage, step, defect)
            stalled = stalled + 1 if step.change < STALL * tolerance else 0
            return adapt() and stalled < MOST_STALLS

        settings = replace(
            self.scenario.solver,
            max_iterations=ITERATIONS,
            step_tolerance=tolerance,
            defect_tolerance=tolerance / STEP_BY_DEFECT,
        )
        return converge(plan, solver, settings, observe).converged

    def confirm_as_printed(self) -> None:
        """Let the paper's own formulation take the solution over and converge on it."""
        plan, settings = self.plan, self.scenario.solver
        self._free_parameters(for_warm_start(self.phases, settings))
        # The printed form has no move limits, so these two would swing across their regions.
        plan.parameters["weight"][[KICK, AZIMUTH]] = settings.duration_weight
        plan.problem.carries_controls = False

        def observe(step: Step, defect: float) -> bool:
            self._record("as printed", step, defect)
            return True

        if not converge(plan, make_solver(plan, settings), settings, observe).converged:
            raise InfeasibleError(
                "solver=cvxpy did not converge on the ascent; try solver=structured"
            )

    def _record(self, stage: str, step: Step, defect: float) -> None:
        self.log.append(LogEntry(stage, final_mass(self.plan), step.change, defect, step.buffer))

    def _free_parameters(self, durations: Policy) -> None:
        """Beside the durations, the nominal chooses the pitch-over and perhaps the payload."""
        parameters, scenario = self.plan.parameters, self.scenario
        set_trust_regions(self.plan, self.phases, durations)
        if scenario.mission.payload is None:
            parameters[PAYLOAD].radius = PAYLOAD_RADIUS * final_mass(self.plan)
            last_stage = len(scenario.vehicle.stages) - 1
            for index, phase in enumerate(self.phases):
                if phase.free and phase.motor and phase.stage == last_stage:  # it burns all
                    parameters[segments_of(self.plan, index)[0].parameter].budget = last_stage
        if scenario.vehicle.pitch_over > 0:
            parameters[KICK].radius = KICK_RADIUS * abs(parameters[KICK].value) + LEAST_KICK_RADIUS
            parameters[AZIMUTH].radius = AZIMUTH_RADIUS
