"""From the user's keys and units to a job in SI units and radians."""

import math
from dataclasses import asdict, replace
from pathlib import Path

from splashdown.config.building import msis
from splashdown.config.building.attitude import build_attitudes
from splashdown.config.building.environment import build_atmosphere, build_earth
from splashdown.config.building.mission import build_mission
from splashdown.config.building.noise import build_noise
from splashdown.config.building.units import in_si
from splashdown.config.building.vehicle import build_vehicle
from splashdown.config.building.wind import build_wind
from splashdown.config.building.zones import with_zones
from splashdown.config.keys.schema import Config, GridConfig, MeshConfig
from splashdown.config.keys.validate import BadKey
from splashdown.config.limits import MAX_SEGMENTS
from splashdown.model.ascent import Grid, Mesh, Solver, Vehicle
from splashdown.model.bodies import may_hold_splashdown
from splashdown.model.dispersions import EVEN_STEP, Algorithm
from splashdown.model.run import Campaign, Hazard, Job, Part
from splashdown.model.scenario import Scenario
from splashdown.store.results import settings_up_to


def build_job(config: Config, inputs: dict[str, str], output: Path) -> Job:
    config = replace(config, atmosphere=msis.completed(config.atmosphere))
    is_to_orbit = config.noise.lower_stages or config.algorithm.to_orbit
    if config.campaign.history_step_s == "auto" and not is_to_orbit:
        config = replace(config, campaign=replace(config.campaign, history_step_s=EVEN_STEP))
    inputs, values = msis.with_samples(config.atmosphere, inputs), asdict(config)
    settings = tuple(settings_up_to(Part.ASCENT, values).items())
    return Job(
        scenario=replace(_scenario(config, inputs), settings=settings),
        campaign=in_si(Campaign, config.campaign, history_step=config.campaign.history_step_s),
        output=output,
        sweep_root=None,
        label="",
        config=values,
        inputs=inputs,
        zones=Path(config.report.zones).absolute() if config.report.zones else None,
        hazard=in_si(Hazard, config.hazard),
    )


def _scenario(config: Config, inputs: dict[str, str]) -> Scenario:
    earth = build_earth(config.earth)
    algorithm = in_si(Algorithm, config.algorithm)
    vehicle = build_vehicle(config.vehicle, inputs, algorithm.slew_limit)
    if algorithm.slew_limit:
        own = vehicle.stages[vehicle.guided_stage].max_turn_rate
        algorithm = replace(algorithm, slew_limit=min(algorithm.slew_limit, own))
    scenario = Scenario(
        earth=earth,
        atmosphere=build_atmosphere(config.atmosphere, inputs),
        vehicle=vehicle,
        mission=with_zones(build_mission(config.mission, earth), config.mission, vehicle, inputs),
        noise=build_noise(config.noise),
        algorithm=algorithm,
        solver=in_si(Solver, config.solver),
        mesh=_mesh(config.mesh),
        wind=build_wind(config.wind, inputs),
        attitudes=build_attitudes(config.vehicle.stages, vehicle, config.mission.payload_kg),
    )
    _check_turn(vehicle, algorithm, may_hold_splashdown(scenario))
    return scenario


def _check_turn(vehicle: Vehicle, algorithm: Algorithm, held: bool) -> None:
    guided = vehicle.stages[vehicle.guided_stage].motor.burn_time - vehicle.free_steering_after
    if algorithm.is_flyable:
        if algorithm.slew_limit is None:
            raise BadKey("algorithm.slew_limit_deg_s", "must be set for algorithm=flyable")
        if held and algorithm.hold_duration >= guided / 2:  # the turn may take the other half
            raise BadKey(
                "algorithm.hold_duration_s",
                f"must be under half of the {guided:g} s that are guided",
            )
    elif held and algorithm.has_perturbed_return and algorithm.neutral_axis_duration >= guided:
        raise BadKey(
            "algorithm.neutral_axis_duration_s", f"must be under the {guided:g} s that are guided"
        )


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
