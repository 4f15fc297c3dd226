"""The ascent problem while it is being solved: its phases, its plan and the iteration log."""

import copy
import math
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from typing import Any, NamedTuple

import numpy as np

from splashdown.debris.descent import Debris, come_down
from splashdown.errors import InfeasibleError
from splashdown.model.ascent import Solver
from splashdown.model.scenario import Scenario
from splashdown.model.spent_body import SpentBody
from splashdown.model.trajectory import Separation
from splashdown.optimise.nominal.effort import BREAKDOWNS, Effort
from splashdown.optimise.nominal.feasibility import MET, unmet_constraints
from splashdown.optimise.nominal.fencing import KEPT, Fencing, Owner, fence_excesses
from splashdown.optimise.nominal.landing import WILD, fill_falls, mend_falls
from splashdown.optimise.nominal.prices import Prices, read_prices
from splashdown.optimise.nominal.verdict import Verdict
from splashdown.optimise.planning.boundary import planned_miss
from splashdown.optimise.planning.convexify import FAILED, SOUND, Step, Stepper, converge
from splashdown.optimise.planning.corridor import BEND
from splashdown.optimise.planning.phases import Phase
from splashdown.optimise.planning.plan import (
    ANOMALY,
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
from splashdown.optimise.planning.program import LARGEST_OVERFLOW
from splashdown.optimise.planning.reference import copy_ascent, dropped_at, planned_separation
from splashdown.optimise.planning.schedule import final_mass, objective, schedule
from splashdown.optimise.planning.transcribe import transcribe
from splashdown.optimise.planning.trust_regions import set_cold_regions, set_warm_regions
from splashdown.optimise.planning.weights import floor_splashdown_weights
from splashdown.optimise.solvers.condensed import condensed_solver, make_solver
from splashdown.optimise.solvers.step_control import ITERATIONS, StepControl
from splashdown.physics.earth import Globe
from splashdown.physics.world import make_world

LIMIT_WEIGHT, PRIORITY = 10.0, 400.0
"""The penalty on path limits; and that on the miss which 1 m/s causes, over what 1 m/s is worth.
They are exact, since the nominal must keep its constraints."""
LIMIT_MARGIN = 0.7
"""Steps are long, so a load gets a row at every point where it is over half of its peak."""
LINEAR_TOLERANCE, GAP_TOLERANCE, STEP_TOLERANCE = 1e-8, 1e-9, 2e-5
STEP_BY_DEFECT = 200
"""The tolerance on defects is that on the step, over this."""
FIRST_PULL, FIRST_CURVATURE = 0.3, 0.03
"""Step control starts with these, so that its first steps do not undo the last solve."""
HOPELESS = 20
"""Steps in a row with no payload that end a solve, if it is wild or started from another solve."""
MASS_UNIT = 4.5
"""The scaled mass unit in final masses, as for the paper's vehicle, so weights suit any size."""
PROPELLANT_WORTH = 0.1
"""What a kilogram of unused propellant counts for, in kilograms of payload. Where a target limits
the payload, this makes the upper stages save what they cannot use, and keeps the payload off the
very edge of what is possible, where guidance would have no room left."""
PAYLOAD_RADIUS, ANGLE_RADIUS = 0.3, 0.15
"""Trust radii: the payload's is a part of the final mass, and the kick's a part of itself."""
FAINT_KICK = 5e-4
"""Radians. A smaller kick is lost in the error of the lean that it is measured from."""
ROUNDING, ALIKE = 1e-5, 1e-4
"""Parts of the final mass: propellant that counts as none, and a difference that does not count."""
_KEPT = "limit_bound", "side_bound", "target", "lean", "kick_unit", "propellant_worth"
"""The fields of a plan's problem that the cold start changes, and that a new mesh inherits."""


class LogEntry(NamedTuple):
    stage: str
    final_mass: float
    step: float
    defect: float
    buffer: float


class Ending(Enum):
    MET = auto()
    """Converged, or come to rest in a flat valley, with every constraint kept."""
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
    plan: Plan = field(init=False)
    passed: tuple[str, ...] = ()
    """The names of the homotopies that led to it."""
    log: list[LogEntry] = field(default_factory=list)
    prices: Prices | None = None
    """The multipliers of the last solve that converged."""
    is_warm: bool = False
    """Whether its solves start from an optimal ascent, and no longer from a first guess."""
    unloaded: "Ascent | None" = None
    """Once the payload is fixed: the ascent that maximised it."""
    yaws: bool = True
    """Whether the gravity turn may yaw."""
    fencing: Fencing = field(default_factory=lambda: Fencing({}))
    fence_owners: list[Owner] = field(default_factory=list)
    penned_at: float = -math.inf
    """The merit when the pens were last redrawn."""
    near_zones: bool = False
    """Whether zones hold the guided stage's splash-down."""
    verdict: Verdict | None = None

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
    def merit(self) -> float:
        """What is maximised, in kg."""
        plan, dry_mass = self.plan, self.scenario.vehicle.stages[-1].dry_mass
        return float(objective(plan) - plan.problem.propellant_worth * dry_mass)

    @property
    def rank(self) -> tuple[float, float]:
        """A key that sorts ascents by the most that they could carry, and then by merit."""
        return (self.unloaded or self).merit, self.merit

    def is_alike(self, other: "Ascent") -> bool:
        return abs(self.merit - other.merit) < ALIKE * self.final_mass

    def separation(self, body: SpentBody) -> Separation:
        return planned_separation(self.plan, dropped_at(self.plan, self.phases)[body])

    def earth_of(self, body: SpentBody) -> Globe:
        """With the wind that it falls through."""
        return make_world(self.scenario, self.scenario.algorithm.j2, body.name).earth

    def debris(self, body: SpentBody) -> Debris:
        return come_down(self.earth_of(body), body, self.separation(body))

    def fenced(self, excess: float) -> list[Owner]:
        """The bodies, and the zones of doglegs, whose fences are passed by over these metres."""
        fences = zip(self.fence_owners, fence_excesses(self.plan), strict=False)
        return list(dict.fromkeys(owner for owner, passed in fences if passed > excess))

    def copy(self, **changes: Any) -> "Ascent":
        twin = copy.copy(self)
        vars(twin).update(plan=fresh_copy(self.plan), log=list(self.log), **changes)
        return twin

    def _transcribe(self) -> Plan:
        plan = transcribe(self.scenario, self.phases, self.scenario.algorithm.j2, MAX_FENCES)
        problem = plan.problem
        problem.limit_weight[:], problem.limit_margin = LIMIT_WEIGHT, LIMIT_MARGIN
        problem.linear_tolerance, problem.side_weight = LINEAR_TOLERANCE, problem.buffer_weight
        return plan

    def rebuild(self, phases: list[Phase], factor: float = 1.0) -> None:
        """Change to other phases or meshes of the same length, and carry the solution over. The
        falls start afresh, at this factor on the speed."""
        old, self.phases = self.plan, phases
        self.plan = self._transcribe()
        self.plan.parameters["value"][:FIRST_DURATION] = old.parameters["value"][:FIRST_DURATION]
        for name in _KEPT:
            setattr(self.plan.problem, name, getattr(old.problem, name))
        self._rescale()
        copy_ascent(old, self.plan)
        fill_falls(self.plan, factor)

    def optimise(self, stage: str, tolerance: float = STEP_TOLERANCE) -> Ending:
        """Converge under step control, with the states eliminated."""
        plan = self.plan
        self._free_parameters()
        set_cold_regions(plan, self.phases, self.scenario.vehicle)
        solver = condensed_solver(plan, self.scenario.solver)
        solver.sub.header.gap_tolerance = GAP_TOLERANCE
        settings = replace(
            self.scenario.solver,
            max_iterations=ITERATIONS,
            step_tolerance=tolerance,
            defect_tolerance=tolerance / STEP_BY_DEFECT,
        )
        try:
            with StepControl(solver, FIRST_PULL, FIRST_CURVATURE) as control:
                converged = self._converge(stage, solver, settings, control)
        except BREAKDOWNS:
            return Ending.LOST
        if not (converged or (control.is_stalled and self.log[-1].defect < SOUND)):
            return Ending.LOST
        if unmet_constraints(self.scenario, plan) or self.fenced(KEPT):
            return Ending.MISSED
        self.prices = read_prices(plan, solver.sub, self.fence_owners)
        return Ending.MET if converged or self.log[-1].defect < MET else Ending.LOST

    def confirm_as_printed(self) -> None:
        """Let the paper's own formulation take the solution over and converge on it."""
        plan, settings = self.plan, self.scenario.solver
        self._free_parameters()
        set_warm_regions(plan, self.phases, settings)
        # The printed form has no step control, so these angles would swing across their regions.
        plan.parameters["weight"][KICK:FIRST_DURATION] = settings.duration_weight
        if not self._converge("as printed", make_solver(plan, settings), settings, None):
            raise InfeasibleError(
                "solver=cvxpy did not converge on the ascent; try solver=structured"
            )

    def _converge(
        self, stage: str, solver: Stepper, settings: Solver, control: StepControl | None
    ) -> bool:
        hopeless = 0

        def observe(step: Step, defect: float) -> bool:
            nonlocal hopeless
            self.log.append(LogEntry(stage, self.final_mass, step.change, defect, step.buffer))
            self.effort.check()
            hopeless = hopeless + 1 if self.payload < 0 and (self.is_warm or defect > WILD) else 0
            return hopeless < HOPELESS

        converged = converge(
            self.plan, _Prepared(self, solver), settings, observe, control
        ).converged
        if (target := self.plan.problem.target).loose:
            target.downrange += planned_miss(self.plan, Return.NOMINAL)
        return converged

    def _rescale(self) -> None:
        schedule(self.plan)
        mass = max(self.final_mass, self.scenario.vehicle.stages[-1].dry_mass)
        self.plan.problem.mass_unit = self.plan.parameters[PAYLOAD].unit = MASS_UNIT * mass

    def _free_parameters(self) -> None:
        """Give trust regions to the pitch-over, the yaws, and the payload unless it is fixed."""
        self._rescale()
        parameters, problem = self.plan.parameters, self.plan.problem
        vehicle, free = self.scenario.vehicle, not self.unloaded
        parameters[PAYLOAD].radius = free * PAYLOAD_RADIUS * problem.mass_unit / MASS_UNIT
        problem.propellant_worth = PROPELLANT_WORTH if free else 1.0
        last, yaws = vehicle.stages[-1], parameters[FIRST_YAW:ANOMALY]
        problem.empty_mass = last.dry_mass if free and last.liquid else math.nan
        yaws["radius"] = ANGLE_RADIUS * (yaws["upper"] > 0) * self.yaws
        if problem.returns:
            floor_splashdown_weights(self.plan, PRIORITY)
        if vehicle.pitch_over == 0:
            return
        kick, azimuth = parameters[KICK], parameters[AZIMUTH]
        kick.lower, kick.upper = np.array([-1, 1]) * problem.largest_kick / problem.kick_unit
        kick.upper += LARGEST_OVERFLOW / problem.kick_unit
        kick.radius, azimuth.radius = ANGLE_RADIUS * (abs(kick.value) + 0.02), ANGLE_RADIUS
        left, right = problem.side_bound[[Side.LEFT, Side.RIGHT]]
        # Where the kick's azimuth says too little about the heading, only the bearing is held.
        faint = problem.kick_unit * kick.value < FAINT_KICK
        bounded = right - left > BEND and not (faint or self.scenario.wind)
        if bounded:
            kick.lower, azimuth.lower, azimuth.upper = 0.0, left, right
        if self.scenario.mission.launch_azimuth:
            # The first stage must not leave the corridor and come back, as these yaws would let it.
            yaws["radius"][int(bounded) : 2] = 0.0


class _Prepared(NamedTuple):
    """A solver that, before each step, mends a wild fall and linearises the fences."""

    ascent: Ascent
    solver: Stepper

    def step(self, iteration: int) -> Step:
        ascent = self.ascent
        mend_falls(ascent.plan)
        if any(ascent.fencing):
            owners = ascent.fencing.draw(ascent.plan, ascent.phases, ascent.earth_of, PRIORITY)
            if owners is None:
                return FAILED
            ascent.fence_owners = owners
        return self.solver.step(iteration)
