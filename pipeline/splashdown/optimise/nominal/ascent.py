"""The ascent problem while it is being solved: its phases, its plan and the iteration log."""

import copy
import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from typing import NamedTuple

from splashdown.debris.descent import Debris, come_down
from splashdown.errors import InfeasibleError
from splashdown.model.ascent import Solver
from splashdown.model.bodies import SpentBody
from splashdown.model.scenario import Scenario
from splashdown.model.trajectory import Separation
from splashdown.optimise.nominal.effort import Effort
from splashdown.optimise.nominal.feasibility import unmet_constraints
from splashdown.optimise.nominal.fencing import KEPT, Fencing, fence_excesses
from splashdown.optimise.nominal.prices import Prices, read_prices
from splashdown.optimise.planning.boundary import planned_miss
from splashdown.optimise.planning.convexify import FAILED, Step, Stepper, converge
from splashdown.optimise.planning.corridor import BEND
from splashdown.optimise.planning.phases import Phase
from splashdown.optimise.planning.plan import (
    AZIMUTH,
    FIRST_DURATION,
    FIRST_YAW,
    KICK,
    MAX_FENCES,
    PAYLOAD,
    Plan,
    Return,
    Side,
    fresh_copy,
)
from splashdown.optimise.planning.reference import (
    dropped_at,
    planned_separation,
    read_arc,
    with_durations,
    write_arc,
)
from splashdown.optimise.planning.schedule import final_mass, schedule
from splashdown.optimise.planning.transcribe import transcribe
from splashdown.optimise.planning.trust_regions import set_cold_regions, set_warm_regions
from splashdown.optimise.solvers.condensed import condensed_solver, make_solver
from splashdown.optimise.solvers.damping import ITERATIONS, Damping

LIMIT_WEIGHT = 3.0
"""The penalty on path limits. It is exact, since the nominal must keep them."""
LIMIT_MARGIN = 0.7
"""Steps are long, so a load gets a row at every point where it is over half of its peak."""
LINEAR_TOLERANCE, GAP_TOLERANCE, STEP_TOLERANCE = 1e-8, 1e-9, 2e-5
STEP_BY_DEFECT = 200
"""The tolerance on defects is that on the step, over this."""
STALL, MOST_STALLS = 0.1, 15
"""A solve is given up after this many steps in a row of under this part of the tolerance."""
DIVERGED = 1e3
"""A solve is given up at once after a step of this many Earth radii."""
MASS_UNIT = 4.5
"""The scaled mass unit in final masses, as for the paper's vehicle, so weights suit any size."""
PROPELLANT_WORTH = 0.1
"""What a kilogram of unused propellant counts for, in kilograms of payload. Where a target limits
the payload, this makes the upper stages save what they cannot use, and keeps the payload off the
very edge of what is possible, where guidance would have no room left."""
PAYLOAD_RADIUS = 0.1
"""The payload's first trust radius, as a part of the final mass."""
KICK_RADIUS, LEAST_KICK_RADIUS, AZIMUTH_RADIUS = 0.05, 1e-3, math.radians(3)
"""First trust radii: the kick's is a part of itself plus an angle, and the azimuth's an angle."""
YAW_RADIUS = math.radians(3)

FAINT_KICK = 5e-4
"""Radians. A smaller kick is lost in the error of the lean that it is measured from."""
ROUNDING = 1e-5
"""Propellant of this part of the final mass counts as none."""
_KEPT = (
    "splashdown_weight",
    "neutral_weight",
    "link_stiffness",
    "limit_weight",
    "limit_bound",
    "side_bound",
    "target",
    "lean",
    "kick_unit",
)
"""The fields of a plan's problem that the cold start changes, and that a new mesh inherits."""


class LogEntry(NamedTuple):
    stage: str
    final_mass: float
    step: float
    defect: float
    buffer: float


class Ending(Enum):
    MET = auto()
    """Converged, with every constraint kept."""
    MISSED = auto()
    """Converged, on the path that violates the constraints least."""
    LOST = auto()
    """Not converged."""


@dataclass
class Ascent:
    scenario: Scenario
    phases: list[Phase]
    effort: Effort
    route: str
    maximises_payload: bool = True
    """If false, the payload is fixed and the final mass is maximised."""
    plan: Plan = field(init=False)
    log: list[LogEntry] = field(default_factory=list)
    prices: Prices | None = None
    """The multipliers of the last solve that converged."""
    cooled: bool = False
    """Whether damping forced the last solve to converge, perhaps short of its optimum."""
    fencing: Fencing | None = None
    fence_bodies: list[SpentBody] = field(default_factory=list)
    """The body that each of the plan's fences constrains."""
    yawing: frozenset[int] = frozenset()
    """The stages whose gravity turn may yaw."""

    def __post_init__(self) -> None:
        self.plan = self._transcribe()

    @property
    def payload(self) -> float:
        return float(self.plan.parameters[PAYLOAD].value)

    @property
    def final_mass(self) -> float:
        return float(final_mass(self.plan))

    @property
    def propellant_left(self) -> float:
        return self.final_mass - self.payload - self.scenario.vehicle.stages[-1].dry_mass

    @property
    def has_propellant_left(self) -> bool:
        return self.propellant_left > ROUNDING * self.final_mass

    @property
    def spent_perigee_limit(self) -> float:
        return self.scenario.earth.orbit_altitude(float(self.plan.problem.side_bound[Side.PERIGEE]))

    @property
    def merit(self) -> float:
        """What is maximised, in kg."""
        worth = PROPELLANT_WORTH if self.maximises_payload else 1.0
        return self.payload + worth * self.propellant_left

    def separation(self, body: SpentBody) -> Separation:
        return planned_separation(self.plan, dropped_at(self.plan, self.phases)[body])

    def debris(self, body: SpentBody) -> Debris:
        return come_down(self.plan.world.earth, body, self.separation(body))

    def fenced(self, excess: float) -> list[SpentBody]:
        """The bodies that pass a fence by more than these metres."""
        fences = zip(self.fence_bodies, fence_excesses(self.plan), strict=False)
        return list(dict.fromkeys(body for body, passed in fences if passed > excess))

    def copy(self) -> "Ascent":
        twin = copy.copy(self)
        twin.plan, twin.log = fresh_copy(self.plan), list(self.log)
        return twin

    def _transcribe(self) -> Plan:
        fences = MAX_FENCES if self.scenario.mission.zones else 0
        plan = transcribe(self.scenario, self.phases, self.scenario.algorithm.j2, fences)
        problem = plan.problem
        problem.limit_weight[:], problem.limit_margin = LIMIT_WEIGHT, LIMIT_MARGIN
        problem.linear_tolerance, problem.side_weight = LINEAR_TOLERANCE, problem.buffer_weight
        return plan

    def take_over(self, phases: list[Phase]) -> Plan:
        """Start a plan for other phases, whose arcs the caller must write. Returns the old plan."""
        old, self.phases = self.plan, phases
        self.plan = self._transcribe()
        self.plan.parameters["value"][:FIRST_DURATION] = old.parameters["value"][:FIRST_DURATION]
        for name in _KEPT:
            setattr(self.plan.problem, name, getattr(old.problem, name))
        self._rescale()
        return old

    def rebuild(self, phases: list[Phase]) -> None:
        """Change to more phases or other meshes, and carry the present solution over."""
        kept = with_durations(self.plan, self.phases)
        meshed = [replace(was, grid=new.grid) for was, new in zip(kept, phases, strict=False)]
        old = self.take_over(meshed + phases[len(kept) :])
        for index in range(len(kept)):
            write_arc(self.plan, index, read_arc(old, index))

    def optimise(self, stage: str, reach: float = 1.0, tolerance: float = STEP_TOLERANCE) -> Ending:
        """Converge with the states eliminated. `reach` scales the first trust regions."""
        plan = self.plan
        self._free_parameters()
        set_cold_regions(plan, self.phases, self.scenario.vehicle)
        solver = condensed_solver(plan, self.scenario.solver)
        solver.sub.header.gap_tolerance = GAP_TOLERANCE
        damp = Damping(solver, stiffness=reach)
        plan.parameters["radius"][: len(plan.parameters) - plan.problem.returns] *= reach
        stalled = 0

        def observe(step: Step, defect: float) -> bool:
            nonlocal stalled
            self._record(stage, step, defect)
            stalled = stalled + 1 if step.change < STALL * tolerance else 0
            return damp(step, defect) and stalled < MOST_STALLS and step.change < DIVERGED

        settings = replace(
            self.scenario.solver,
            max_iterations=ITERATIONS,
            step_tolerance=tolerance,
            defect_tolerance=tolerance / STEP_BY_DEFECT,
        )
        converged = self._converge(solver, settings, observe)
        self.cooled = damp.has_cooled
        if converged:
            self.prices = read_prices(plan, solver.sub, self.fence_bodies)
        if not (converged or stalled >= MOST_STALLS):
            return Ending.LOST
        if unmet_constraints(self.scenario, plan) or self.fenced(KEPT):
            return Ending.MISSED
        return Ending.MET if converged else Ending.LOST

    def confirm_as_printed(self) -> None:
        """Let the paper's own formulation take the solution over and converge on it."""
        plan, settings = self.plan, self.scenario.solver
        self._free_parameters()
        set_warm_regions(plan, self.phases, settings)
        # The printed form has no move limits, so these angles would swing across their regions.
        plan.parameters["weight"][KICK:FIRST_DURATION] = settings.duration_weight
        plan.problem.carries_controls = False

        def observe(step: Step, defect: float) -> bool:
            self._record("as printed", step, defect)
            return True

        if not self._converge(make_solver(plan, settings), settings, observe):
            raise InfeasibleError(
                "solver=cvxpy did not converge on the ascent; try solver=structured"
            )

    def _converge(
        self, solver: Stepper, settings: Solver, observe: Callable[[Step, float], bool]
    ) -> bool:
        stepper = solver if self.fencing is None else _Fenced(self, self.fencing, solver)
        converged = converge(self.plan, stepper, settings, observe).converged
        if (target := self.plan.problem.target).loose:
            target.downrange += planned_miss(self.plan, Return.NOMINAL)
        return converged

    def _record(self, stage: str, step: Step, defect: float) -> None:
        self.log.append(LogEntry(stage, self.final_mass, step.change, defect, step.buffer))
        self.effort.check()

    def _rescale(self) -> None:
        schedule(self.plan)
        mass = max(self.final_mass, self.scenario.vehicle.stages[-1].dry_mass)
        self.plan.problem.mass_unit = self.plan.parameters[PAYLOAD].unit = MASS_UNIT * mass

    def _free_parameters(self) -> None:
        """Give trust regions to the pitch-over, any yaws, and the payload unless it is fixed."""
        self._rescale()
        parameters, problem = self.plan.parameters, self.plan.problem
        vehicle = self.scenario.vehicle
        free = self.maximises_payload
        parameters[PAYLOAD].radius = free * PAYLOAD_RADIUS * problem.mass_unit / MASS_UNIT
        problem.propellant_worth = PROPELLANT_WORTH if free else 1.0
        last, turns = vehicle.stages[-1], self.plan.segments["yaw"]
        problem.empty_mass = last.dry_mass if free and last.liquid else math.nan
        for stage, yaw in enumerate(parameters[FIRST_YAW:FIRST_DURATION]):
            yaw.radius = YAW_RADIUS * (stage in self.yawing and FIRST_YAW + stage in turns)
        if vehicle.pitch_over == 0:
            return
        kick, azimuth = parameters[KICK], parameters[AZIMUTH]
        kick.radius = KICK_RADIUS * abs(kick.value) + LEAST_KICK_RADIUS
        azimuth.radius = AZIMUTH_RADIUS
        left, right = problem.side_bound[[Side.LEFT, Side.RIGHT]]
        # Where the kick's azimuth says too little about the heading, only the bearing is held.
        faint = problem.kick_unit * kick.value < FAINT_KICK
        if right - left > BEND and not (faint or self.scenario.wind):
            kick.lower, azimuth.lower, azimuth.upper = 0.0, left, right


class _Fenced(NamedTuple):
    """A solver that linearises the fences about the reference before each step."""

    ascent: Ascent
    fencing: Fencing
    solver: Stepper

    def step(self, iteration: int) -> Step:
        bodies = self.fencing.draw(self.ascent.plan, self.ascent.phases)
        if bodies is None:
            return FAILED
        self.ascent.fence_bodies = bodies
        return self.solver.step(iteration)
