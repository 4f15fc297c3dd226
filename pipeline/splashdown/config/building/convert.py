"""From the user's keys and units to a job in SI units and radians."""

import math
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from splashdown.config.building import msis
from splashdown.config.building.attitude import build_attitudes
from splashdown.config.building.environment import build_atmosphere, build_earth
from splashdown.config.building.mission import build_mission
from splashdown.config.building.noise import build_noise
from splashdown.config.building.units import in_si
from splashdown.config.building.vehicle import build_vehicle
from splashdown.config.building.wind import build_wind, build_winds
from splashdown.config.building.zones import with_zones
from splashdown.config.keys.schema import (
    Config,
    GridConfig,
    ImportedConfig,
    MeshConfig,
    SharedConfig,
    schema_of,
)
from splashdown.config.keys.validate import BadKey, validate
from splashdown.config.limits import MAX_SEGMENTS
from splashdown.model.ascent import Grid, Mesh, Solver, Vehicle
from splashdown.model.bodies import bodies_of, may_hold_splashdown
from splashdown.model.dispersions import EVEN_STEP, Algorithm
from splashdown.model.imported import Imported
from splashdown.model.run import Campaign, Hazard, Job, Part
from splashdown.model.scenario import Scenario
from splashdown.store.results import settings_up_to


def build_job(values: dict[str, Any], inputs: dict[str, str], output: Path) -> Job:
    """Validates the config's `values` too."""
    config = validate(schema_of(values), values)
    config.atmosphere = msis.completed(config.atmosphere)
    inputs = dict(msis.with_samples(config.atmosphere, inputs))
    scenario, campaign = (
        _imported(config, inputs) if isinstance(config, ImportedConfig) else _own(config, inputs)
    )
    return Job(
        scenario=scenario,
        campaign=campaign,
        output=output,
        sweep_root=None,
        label="",
        config=asdict(config),
        inputs=inputs,
        zones=Path(config.report.zones).absolute() if config.report.zones else None,
        hazard=in_si(Hazard, config.hazard),
    )


def _surroundings(
    config: SharedConfig, bodies: list[str], inputs: dict[str, str]
) -> dict[str, Any]:
    """The fields that a `Scenario` and an `Imported` share, but for the Earth."""
    return {
        "atmosphere": build_atmosphere(config.atmosphere, inputs),
        "wind": build_wind(config.wind, inputs),
        "winds": build_winds(config.winds, bodies, inputs),
        "noise": build_noise(config.noise),
        "aircraft_altitude": 1e3 * config.hazard.aircraft_altitude_km,
    }


def _imported(config: ImportedConfig, inputs: dict[str, str]) -> tuple[Imported, Campaign]:
    from splashdown.config.building.imported import imported_fields  # slow to import

    earth, names = build_earth(config.earth), [body.name for body in config.trajectory.bodies]
    around = _surroundings(config, names, inputs)
    given = Imported(earth, **around, **imported_fields(config.trajectory, earth, inputs))
    if config.hazard.flights and given.distinct.max() > 1:
        why = "further flights would only repeat yours, which adds no confidence"
        raise BadKey("hazard.flights", f"must be 0 for several trajectories: {why}")
    flights = len(given.separations) if given.distinct.max() > 1 else Campaign.runs
    config.campaign.runs = config.campaign.runs or flights
    return given, in_si(Campaign, config.campaign, history_step=None)


def _own(config: Config, inputs: dict[str, str]) -> tuple[Scenario, Campaign]:
    is_to_orbit, campaign = config.noise.lower_stages or config.algorithm.to_orbit, config.campaign
    if campaign.history_step_s == "auto" and not is_to_orbit:
        campaign.history_step_s = EVEN_STEP
    settings = tuple(settings_up_to(Part.ASCENT, asdict(config)).items())
    scenario = replace(_scenario(config, inputs), settings=settings)
    return scenario, in_si(Campaign, campaign, history_step=campaign.history_step_s)


def _scenario(config: Config, inputs: dict[str, str]) -> Scenario:
    earth = build_earth(config.earth)
    algorithm = in_si(Algorithm, config.algorithm)
    vehicle = build_vehicle(config.vehicle, inputs, algorithm.slew_limit)
    if algorithm.slew_limit:
        own = vehicle.stages[vehicle.guided_stage].max_turn_rate
        algorithm = replace(algorithm, slew_limit=min(algorithm.slew_limit, own))
    scenario = Scenario(
        earth=earth,
        vehicle=vehicle,
        mission=with_zones(build_mission(config.mission, earth), config.mission, vehicle, inputs),
        algorithm=algorithm,
        solver=in_si(Solver, config.solver),
        mesh=_mesh(config.mesh),
        attitudes=build_attitudes(config.vehicle.stages, vehicle, config.mission.payload_kg),
        **_surroundings(config, [body.name for body in bodies_of(vehicle)], inputs),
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
