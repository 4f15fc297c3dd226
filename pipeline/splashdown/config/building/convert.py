"""From the user's keys and units to a job in SI units and radians."""

import math
from dataclasses import asdict, replace
from pathlib import Path

from splashdown.config.building import msis
from splashdown.config.building.environment import build_atmosphere, build_earth
from splashdown.config.building.mission import build_mission, radians
from splashdown.config.building.noise import build_noise
from splashdown.config.building.vehicle import build_vehicle
from splashdown.config.building.wind import build_wind
from splashdown.config.building.zones import with_zones
from splashdown.config.keys.schema import (
    AlgorithmConfig,
    Config,
    GridConfig,
    MeshConfig,
    SolverConfig,
)
from splashdown.config.keys.validate import BadKey
from splashdown.config.limits import MAX_SEGMENTS
from splashdown.model.ascent import Algorithm, Grid, Mesh, Solver, Vehicle
from splashdown.model.run import Campaign, Hazard, Job
from splashdown.model.scenario import Scenario, shapes_nominal
from splashdown.store.results import dotted


def build_job(config: Config, inputs: dict[str, str], output: Path) -> Job:
    config = replace(config, atmosphere=msis.completed(config.atmosphere))
    inputs, campaign = msis.with_samples(config.atmosphere, inputs), config.campaign
    values = asdict(config)
    settings = tuple(item for item in dotted(values).items() if shapes_nominal(item[0]))
    return Job(
        scenario=replace(_scenario(config, inputs), settings=settings),
        campaign=Campaign(campaign.runs, campaign.seed, campaign.history_step_s),
        output=output,
        sweep_root=None,
        label="",
        config=values,
        inputs=inputs,
        zones=Path(config.report.zones).absolute() if config.report.zones else None,
        hazard=Hazard(config.hazard.containment, config.hazard.flights),
    )


def _scenario(config: Config, inputs: dict[str, str]) -> Scenario:
    earth = build_earth(config.earth)
    vehicle = build_vehicle(config.vehicle, inputs)
    algorithm = _algorithm(config.algorithm)
    _check_room_to_turn(vehicle, algorithm)
    return Scenario(
        earth=earth,
        atmosphere=build_atmosphere(config.atmosphere, inputs),
        vehicle=vehicle,
        mission=with_zones(build_mission(config.mission, earth), config.mission, vehicle, inputs),
        noise=build_noise(config.noise),
        algorithm=algorithm,
        solver=_solver(config.solver),
        mesh=_mesh(config.mesh),
        wind=build_wind(config.wind, inputs),
    )


def _algorithm(algorithm: AlgorithmConfig) -> Algorithm:
    if algorithm.name == "flyable" and algorithm.slew_limit_deg_s is None:
        raise BadKey("algorithm.slew_limit_deg_s", "must be set for algorithm=flyable")
    return Algorithm(
        name=algorithm.name,
        period=algorithm.period_s,
        neutral_axis_dv=algorithm.neutral_axis_dv_m_s,
        neutral_axis_swing=math.radians(algorithm.neutral_axis_swing_deg),
        neutral_axis_duration=algorithm.neutral_axis_duration_s,
        j2=algorithm.j2,
        deadline=algorithm.deadline_s,
        to_orbit=algorithm.to_orbit,
        orbit_period=algorithm.orbit_period_s,
        slew_limit=radians(algorithm.slew_limit_deg_s),
        latency=algorithm.latency_s,
        terminal_period=algorithm.terminal_period_s,
        hold_duration=algorithm.hold_duration_s,
        tail_steering=algorithm.tail_steering,
        slew_reserve=algorithm.slew_reserve_percent / 100,
        law=_law(algorithm.law),
    )


def _law(name: str | None) -> str | None:
    """Only its form is checked: a stored config comes this way too, and must import nothing."""
    if name is None:
        return None
    module, _, law = name.partition(":")
    if module.endswith(".py") or not all(map(str.isidentifier, [*module.split("."), law])):
        raise BadKey(
            "algorithm.law",
            f"must be module:Class, not {name!r}: for MyLaw in laws/mine.py, write laws.mine:MyLaw",
        )
    return name


def _check_room_to_turn(vehicle: Vehicle, algorithm: Algorithm) -> None:
    guided = vehicle.stages[vehicle.guided_stage].motor.burn_time - vehicle.free_steering_after
    if algorithm.is_flyable:
        if algorithm.hold_duration >= guided / 2:  # the turn before it may take the other half
            raise BadKey(
                "algorithm.hold_duration_s",
                f"must be under half of the {guided:g} s that are guided",
            )
    elif algorithm.has_perturbed_return and algorithm.neutral_axis_duration >= guided:
        raise BadKey(
            "algorithm.neutral_axis_duration_s", f"must be under the {guided:g} s that are guided"
        )


def _solver(solver: SolverConfig) -> Solver:
    same = asdict(solver)
    per_degree = same.pop("splashdown_weight_per_deg")
    return Solver(**same, splashdown_weight=math.degrees(per_degree))


def _mesh(mesh: MeshConfig) -> Mesh:
    grids = {
        role: Grid(math.ceil(round(grid.segments * mesh.refinement, 9)), grid.order)
        for role, grid in vars(mesh).items()
        if isinstance(grid, GridConfig)
    }
    total = sum(grid.segments for grid in grids.values())
    if total > MAX_SEGMENTS:
        raise BadKey("mesh", f"has {total} segments in all, and the limit is {MAX_SEGMENTS}")
    return Mesh(**grids, min_order=mesh.min_order)
