"""The ascent problem while it is being solved: its phases, its plan and the iteration log."""

import math
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from splashdown.errors import InfeasibleError
from splashdown.planning.convexify import Step, converge
from splashdown.planning.phases import Kind, Phase
from splashdown.planning.plan import AZIMUTH, FIRST_DURATION, KICK, PAYLOAD, Plan
from splashdown.planning.reference import read_arc, with_durations, write_arc
from splashdown.planning.schedule import final_mass, schedule
from splashdown.planning.transcribe import transcribe
from splashdown.planning.warm_start import set_trust_regions
from splashdown.scenario import Scenario
from splashdown.solvers.choose import condensed_solver, make_solver
from splashdown.solvers.move_limits import MoveLimits

ITERATIONS = 250
LIMIT_WEIGHT = 3.0
"""On the pad nothing has gone wrong yet, so the path limits are hard: this is an exact penalty."""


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
        problem.limit_weight, problem.limit_margin = LIMIT_WEIGHT, 0.7
        problem.linear_tolerance = 1e-8
        return plan

    def rebuild(self, phases: list[Phase]) -> None:
        """Go on with more phases or other meshes, keeping the solution of those there were."""
        old, kept = self.plan, with_durations(self.plan, self.phases)
        self.phases = [replace(was, grid=new.grid) for was, new in zip(kept, phases, strict=False)]
        self.phases += phases[len(kept) :]
        self.plan = self._transcribe()
        self.plan.parameters["value"][:FIRST_DURATION] = old.parameters["value"][:FIRST_DURATION]
        for name in ("splashdown_weight", "neutral_weight", "link_stiffness"):
            self.plan.problem[name] = old.problem[name]
        for index in range(len(kept)):
            write_arc(self.plan, index, read_arc(old, index))
        schedule(self.plan)

    def optimise(self, stage: str, reach: float = 1.0, tolerance: float = 2e-5) -> bool:
        """Converge with the states eliminated. `reach` scales the first trust regions."""
        plan = self.plan
        self._free_parameters()
        solver = condensed_solver(plan, self.scenario.solver)
        solver.sub.header.gap_tolerance = 1e-9
        adapt = MoveLimits(solver, stiffness=reach)
        plan.parameters["radius"][: len(plan.parameters) - plan.problem.falls] *= reach
        stalled = 0

        def observe(step: Step, defect: float) -> bool:
            nonlocal stalled
            self._record(stage, step, defect)
            stalled = stalled + 1 if step.change < 0.1 * tolerance else 0
            return adapt() and stalled < 15

        settings = replace(
            self.scenario.solver,
            max_iterations=ITERATIONS,
            step_tolerance=tolerance,
            defect_tolerance=tolerance / 200,
        )
        return converge(plan, solver, settings, observe).converged

    def confirm_as_printed(self) -> None:
        """Let the paper's own formulation take the solution over and converge on it."""
        plan, settings = self.plan, self.scenario.solver
        self._free_parameters()
        set_trust_regions(plan, self.phases, settings)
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

    def _free_parameters(self) -> None:
        parameters, scenario = self.plan.parameters, self.scenario
        parameters["weight"] = 0.0
        free = [phase for phase in self.phases if phase.free]
        last_stage = len(scenario.vehicle.stages) - 1
        for parameter, phase in zip(parameters[FIRST_DURATION:], free, strict=True):
            parameter.radius = 0.1 * scenario.vehicle.stages[phase.stage].motor.burn_time
            if phase.motor is None:
                parameter.radius = 1e3 if phase.kind == Kind.FALL else 20 + 0.02 * parameter.value
            elif phase.stage == last_stage and scenario.mission.payload is None:
                parameter.budget = last_stage
        if scenario.mission.payload is None:
            parameters[PAYLOAD].radius = 0.1 * final_mass(self.plan)
        if scenario.vehicle.pitch_over > 0:
            parameters[KICK].radius = 0.05 * abs(parameters[KICK].value) + 1e-3
            parameters[AZIMUTH].radius = math.radians(3)
