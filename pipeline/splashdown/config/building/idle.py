"""Keys that have no effect in a job, and why. A user who sets one is told."""

import logging
import math
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import cache, cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from splashdown.config.building.bodies import estimated_drag
from splashdown.config.building.motor import FIVE_FIGURES
from splashdown.config.keys.schema import (
    Config,
    DragConfig,
    GridConfig,
    MeshConfig,
    NoiseConfig,
    VehicleConfig,
)
from splashdown.config.keys.validate import BadKey, defaults_of, validate
from splashdown.model.ascent import MOST_BUFFER_WEIGHT, Booster, Stage
from splashdown.model.bodies import bodies_of, is_lower
from splashdown.model.run import Job
from splashdown.model.scenario import Scenario
from splashdown.store.results import dotted

if TYPE_CHECKING:
    from splashdown.optimise.planning.phases import Phase

_log = logging.getLogger(__name__)

_OF_FLIGHTS = (
    *("noise", "campaign", "hazard", "mission.injection_tolerance"),
    *(f"algorithm.{name}" for name in ("period", "deadline", "to_orbit", "orbit_period", "law")),
)


class Facts:
    """What the rules ask of a job. The planner is slow to import, and few rules need it."""

    def __init__(self, job: Job):
        self.job, self.scenario, self.values = job, job.scenario, dotted(job.config)
        self.noise, self.algorithm = job.scenario.noise, job.scenario.algorithm
        self.mission, self.vehicle = job.scenario.mission, job.scenario.vehicle
        self.earth, self.solver = job.scenario.earth, job.scenario.solver

    @cached_property
    def phases(self) -> list["Phase"]:
        from splashdown.optimise.planning.phases import ascent_phases, fall_phases

        return ascent_phases(self.scenario) + fall_phases(self.scenario)

    @property
    def returns(self) -> int:
        return sum(phase.kind.name == "FALL" for phase in self.phases)

    @property
    def has_two_planes(self) -> bool:
        from splashdown.optimise.planning.corridor import has_two_planes

        return has_two_planes(self.scenario)

    @property
    def free_durations(self) -> int:
        """Of those that guidance plans, but for the falls."""
        above = [phase for phase in self.phases if phase.stage > self.vehicle.guided_stage]
        return sum(phase.free for phase in above) - any(p.free and p.motor for p in above)

    @property
    def exposes_payload(self) -> bool:
        return any(j.exposes_payload for stage in self.vehicle.stages for j in stage.jettisons)

    @property
    def is_open_loop(self) -> bool:
        return self.algorithm.name == "open_loop" and not self.algorithm.law

    @property
    def never_replans(self) -> bool:
        return self.is_open_loop and not self.algorithm.to_orbit

    @property
    def uses_j2(self) -> bool:
        sun_synchronous = isinstance(self.values["mission.inclination_deg"], str)
        return bool(self.earth.flattening or self.noise.j2 or self.algorithm.j2 or sun_synchronous)

    @property
    def draws_nothing(self) -> bool:
        noise = self.noise
        bounds = noise.altitude_error, noise.velocity_error, noise.extra_impulse
        sigmas = (value for name, value in vars(noise).items() if name.endswith("_sigma"))
        return not any((noise.disturbance, noise.air, *bounds, *sigmas))


class Rule(NamedTuple):
    keys: str
    """Parted by spaces. One that starts with a dot is in the group of the one before."""
    holds: Callable[[Facts], object]
    why: str
    """It follows the key's name."""
    in_files: bool = True
    """False if files have good reason to set them anyway, so that only typing one is told."""

    @property
    def names(self) -> list[str]:
        first, *others = self.keys.split()
        group = first.rpartition(".")[0]
        return [first, *(group + name if name[0] == "." else name for name in others)]


def _idle(keys: str, holds: Callable[[Facts], object], why: str, in_files: bool = True) -> Rule:
    return Rule(keys, holds, f"has no effect: {why}", in_files)


def _for_flyable(name: str) -> Rule:
    truth = f"; noise.{name} acts on the true vehicle" * hasattr(NoiseConfig, name)
    why = f"is for algorithm=flyable only{truth}"
    return Rule(f"algorithm.{name}", lambda f: not f.algorithm.is_flyable, why)


def _for_role(role: str) -> Rule:
    def unused(f: Facts) -> bool:
        return not any(phase.grid is getattr(f.scenario.mesh, role) for phase in f.phases)

    return _idle(f"mesh.{role}.segments .order", unused, "no phase of this ascent has that role")


_FREE_FALL = "no target or zone holds the guided stage's splash-down"

MISSION = (
    _idle(
        "earth.j2",
        lambda f: not f.uses_j2,
        "on a sphere it acts only with noise.j2 or algorithm.j2",
        in_files=False,
    ),
    _idle(
        "mission.direction",
        lambda f: f.mission.orbit.node is not None,
        "mission.node_deg sets the plane",
    ),
    _idle(
        "mission.direction",
        lambda f: not f.has_two_planes,
        "this orbit reaches no further from the equator than the pad",
    ),
    _idle(
        "mission.node_deg",
        lambda f: f.mission.orbit.is_equatorial and f.mission.orbit.perigee is None,
        "an equatorial orbit has no node",
    ),
    _idle(
        "mission.max_heat_flux_w_m2 .bearable_heat_flux_w_m2",
        lambda f: not f.exposes_payload,
        "no jettison of this vehicle has exposes_payload",
    ),
    _idle(
        "mission.injection_tolerance_km .injection_tolerance_eccentricity "
        ".injection_tolerance_deg algorithm.orbit_period_s",
        lambda f: not f.algorithm.to_orbit,
        "only algorithm.to_orbit=true flies the stages above",
    ),
)

NOISE = (
    _idle(
        "noise.parallel_ratio .wiener_time_s .tail_noise",
        lambda f: not f.noise.disturbance,
        "noise.disturbance is 0",
    ),
    _idle(
        "noise.velocity_on_surface",
        lambda f: not f.noise.velocity_error,
        "noise.velocity_error_m_s is 0",
    ),
    _idle(
        "noise.extra_burn_time_s .tail_noise .physical_tail",
        lambda f: not f.noise.extra_impulse,
        "noise.extra_impulse_percent is 0, so the motor has no tail",
    ),
    _idle(
        "noise.latency_s",
        lambda f: f.noise.latency < f.algorithm.latency,
        "a command is never less late than algorithm.latency_s",
    ),
    _idle(
        "noise.slew_limit_deg_s",
        lambda f: (f.noise.slew_limit or 0) > (f.algorithm.slew_limit or math.inf),
        "the vehicle never turns faster than algorithm.slew_limit_deg_s",
    ),
    _idle(
        "noise.position_sigma_m .velocity_sigma_m_s .latency_s",
        lambda f: f.never_replans,
        "open_loop is loaded before ignition, and looks at no measurement",
    ),
    _idle(
        "noise.air_altitude_km .air_correlation_km",
        lambda f: f.noise.air is None,
        "noise.air_density_sigma_percent and noise.air_wind_sigma_m_s are 0",
    ),
    _idle(
        "noise.air_altitude_km",
        lambda f: (air := f.noise.air) and len({*air.density_sigma}) == len({*air.wind_sigma}) == 1,
        "the air's scatter is the same at all of those altitudes",
    ),
    _idle(
        "noise.pointing_sigma_deg",
        lambda f: not f.noise.lower_stages,
        "it is of the lower stages, which only noise.lower_stages=true flies",
    ),
    _idle(
        "noise.lower_stages .pointing_sigma_deg",
        lambda f: not any(is_lower(f.vehicle, body) for body in bodies_of(f.vehicle)),
        "this vehicle drops nothing before guidance starts",
        in_files=False,
    ),
    _idle("noise.j2 algorithm.j2", lambda f: not f.earth.j2, "earth.j2 is 0"),
    _idle(
        "noise.j2 algorithm.j2",
        lambda f: f.earth.flattening,
        "an ellipsoid always has J2",
        in_files=False,
    ),
)

ALGORITHM = (
    *map(_for_flyable, ("slew_limit_deg_s", "latency_s", "terminal_period_s")),
    *map(_for_flyable, ("hold_duration_s", "tail_steering", "slew_reserve_percent")),
    _idle(
        "algorithm.neutral_axis_dv_m_s .neutral_axis_swing_deg .neutral_axis_duration_s",
        lambda f: not f.algorithm.has_perturbed_return,
        "single_return has no neutral axis",
    ),
    _idle(
        "algorithm.neutral_axis_dv_m_s .neutral_axis_swing_deg .neutral_axis_duration_s "
        ".hold_duration_s .tail_steering solver.splashdown_weight_per_deg",
        lambda f: not f.returns,
        _FREE_FALL,
    ),
    _idle(
        "algorithm.neutral_axis_swing_deg .neutral_axis_duration_s",
        lambda f: f.algorithm.is_flyable,
        "flyable turns by its slew_limit_deg_s and hold_duration_s",
    ),
    _idle(
        "algorithm.terminal_period_s",
        lambda f: f.algorithm.terminal_period > f.algorithm.period,
        "no cycle is longer than algorithm.period_s",
    ),
    _idle("algorithm.period_s", lambda f: f.is_open_loop, "open_loop has no cycles"),
    _idle("algorithm.deadline_s", lambda f: f.never_replans, "open_loop has no cycles"),
)

SOLVER = (
    Rule(
        "solver.virtual_weight",
        lambda f: f.solver.virtual_weight > MOST_BUFFER_WEIGHT and f.solver.name != "cvxpy",
        f"has no effect above {MOST_BUFFER_WEIGHT:g}, at which a buffer's penalty is exact; only "
        "solver=cvxpy has virtual controls",
    ),
    _idle(
        "solver.heat_flux_weight",
        lambda f: (
            not ((f.mission.max_heat_flux and f.exposes_payload) or f.mission.max_dynamic_pressure)
        ),
        "no limit on heat flux or dynamic pressure applies",
    ),
    _idle(
        "solver.trust_region .duration_weight",
        lambda f: not f.free_durations and f.solver.name != "cvxpy",
        "it is for the free coasts and restarts above the guided stage, and there are none",
    ),
    _idle(
        "solver.max_iterations .step_tolerance .duration_weight",
        lambda f: f.never_replans and f.solver.name != "cvxpy",
        "open_loop has no cycles",
    ),
    *(_for_role(role) for role, grid in vars(MeshConfig()).items() if isinstance(grid, GridConfig)),
)

CAMPAIGN = (_idle("campaign.seed", lambda f: f.draws_nothing, "this noise draws nothing"),)

RULES = (*MISSION, *NOISE, *ALGORITHM, *SOLVER, *CAMPAIGN)


def check_idle(jobs: Sequence[Job]) -> None:
    """Refuse a typed key that another overrules, and warn of any other that is set in vain."""
    notes: Counter[str] = Counter()
    for job in jobs:
        facts, typed = Facts(job), _typed(job)
        _refuse(_overruled(job), facts, typed)
        found = _idle_by((*RULES, *_of_parts(job.scenario)), facts, typed)
        notes.update(f"{key} {rule.why}" for key, rule in found.items())
    for note, count in notes.items():
        _log.warning(note + f" (in {count} of the {len(jobs)} jobs)" * (count < len(jobs)))


def warn_of_unflown(jobs: Sequence[Job]) -> None:
    """For a command that flies nothing."""
    keys = dict.fromkeys(key for job in jobs for key in _typed(job) if key.startswith(_OF_FLIGHTS))
    if keys:
        _log.warning(f"{', '.join(keys)}: no effect on a nominal ascent, but only on flights")


def _typed(job: Job) -> list[str]:
    return [line.partition("=")[0].lstrip("+") for line in job.overrides]


def _refuse(rules: Iterable[Rule], facts: Facts, typed: Collection[str]) -> None:
    for key, rule in _idle_by(rules, facts, typed).items():
        raise BadKey(key, rule.why)


def _idle_by(rules: Iterable[Rule], facts: Facts, typed: Collection[str]) -> dict[str, Rule]:
    """Each with the first rule that holds."""
    found: dict[str, Rule] = {}
    for rule in rules:
        given = [
            key
            for key in rule.names
            if key in typed or (rule.in_files and facts.values.get(key) != _defaults().get(key))
        ]
        if given and rule.holds(facts):
            found |= {key: rule for key in given if key not in found}
    return found


@cache
def _defaults() -> dict[str, Any]:
    return dotted(defaults_of(Config))


def _of_parts(scenario: Scenario) -> Iterator[Rule]:
    """The rules for keys that name one of this vehicle's stages or bodies."""
    vehicle, zones = scenario.vehicle, scenario.mission.zones
    for index, stage in enumerate(vehicle.stages[:-1]):
        if stage.burns == 1:
            keys = f"vehicle.stages.{index}.liquid"
            keys += f" vehicle.stages.{stage.name}.liquid" * stage.name.isidentifier()
            why = "only the last stage, or one with several burns, can cut off"
            yield _idle(keys, lambda _: True, why, in_files=False)
    for body in bodies_of(vehicle):
        if body.name.isidentifier() and not any(zone.applies_to(body.name) for zone in zones):
            yield _idle(f"mission.zone_margin_km.{body.name}", lambda _: True, "it has no zone")
    drag = "area_m2 .coefficient .mach .table"
    yield _idle(f"vehicle.spent_drag.{drag}", _all_have_own_drag, "each body has its own")
    yield _idle(
        "vehicle.drag.coefficient .mach .table",
        lambda f: not f.vehicle.drag.area,
        "vehicle.drag.area_m2 is 0",
        in_files=False,
    )


def _overruled(job: Job) -> Iterator[Rule]:
    """A file may state a motor twice over, in rounded figures. A key that is typed must act."""
    vehicle, built = job.config["vehicle"], job.scenario.vehicle
    parts: dict[str, Sequence[Stage | Booster]] = {
        "stages": built.stages,
        "boosters": built.boosters,
    }
    for group in parts:
        for index, (given, part) in enumerate(zip(vehicle[group], parts[group], strict=True)):
            thrust = max(part.motor.thrust) / vehicle["thrust_scale"] / 1e3
            for key, flown, other in (
                ("thrust_kn", thrust, "isp_s"),
                ("flow_kg_s", max(part.motor.flow), "propellant_mass_kg"),
            ):
                stated = max(given[key]) if isinstance(given[key], list) else given[key]
                if stated and not math.isclose(stated, flown, rel_tol=FIVE_FIGURES):
                    names = [index, *[part.name.lower()] * (" " not in part.name)]
                    keys = " ".join(f"vehicle.{group}.{name}.{key}" for name in names)
                    why = f"would be overruled by {other}; change that too, or make it null"
                    yield Rule(keys, lambda _: True, why, in_files=False)


def _all_have_own_drag(facts: Facts) -> bool:
    vehicle = validate(VehicleConfig, facts.job.config["vehicle"])
    jettisons = [each for stage in vehicle.stages for each in stage.jettisons]
    given = [each for each in jettisons if not estimated_drag(each, vehicle)]
    bodies = *vehicle.stages[:-1], *given, *vehicle.boosters
    return all(isinstance(body.spent_drag, DragConfig) for body in bodies)
