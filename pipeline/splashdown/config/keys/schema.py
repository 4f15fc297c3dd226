"""Every config key: its unit (in its name), meaning, default and range, and when it has no effect.

Defaults that the numerical core also has are taken from there. A vehicle's keys are in
`vehicle.py`.
"""

# ruff: noqa: RUF009  (`key` returns a dataclass field)

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from typing import Annotated, Any, Literal

from pydantic import with_config

from splashdown.campaign.settings import ClusterConfig
from splashdown.config.keys.kinds import (
    AirAltitude,
    Angle,
    DensitySigma,
    Fir,
    HistoryStep,
    Idle,
    Inclination,
    Margin,
    Navarea,
    Window,
    WindSigma,
)
from splashdown.config.keys.trajectory import TrajectoryConfig
from splashdown.config.keys.vehicle import VehicleConfig
from splashdown.config.limits import MAX_RARE_FLIGHTS, MAX_RUNS, MAX_SEGMENTS
from splashdown.model.ascent import (
    MAX_ORDER,
    MOST_BUFFER_WEIGHT,
    AlgorithmName,
    Grid,
    Mesh,
    Solver,
    SolverName,
)
from splashdown.model.bodies import bodies_of, may_hold_splashdown
from splashdown.model.dispersions import AIRCRAFT_ALTITUDE, Algorithm, Noise
from splashdown.model.injection import SOLID_SPEED_ERROR, USUAL_SPEED_ERROR
from splashdown.model.keys import ANY_CASE, Number, Text, Variants, Whole, key, matching
from splashdown.model.run import CONTAINMENT, Campaign, Hazard, Job

# Only a law's form is checked: a stored config is validated too, and must import nothing.
_NAME, _LAW_FORM = r"[^\W\d]\w*", "module:Class (for MyLaw in laws/mine.py, laws.mine:MyLaw)"
Law = Annotated[Text, matching(rf"({_NAME}\.)*{_NAME}(?<!\.py):{_NAME}", _LAW_FORM)]

_MSIS, _EXPONENTIAL, _FLYABLE = ("msis", "msise00"), ("exponential",), ("flyable", "classical")
_FREE_FALL = "no target or zone holds the guided stage's splash-down"
_NOT_TO_ORBIT = "only noise.lower_stages or algorithm.to_orbit flies the stages above"
_BEARABLE = "what flights are held to; null is the planned limit"
_NO_CYCLES = "open_loop has no cycles"


def _idle_j2(job: Job) -> Iterator[Idle]:
    if not job.own.earth.j2:
        yield Idle("j2", "earth.j2 is 0")
    if job.own.earth.flattening:
        yield Idle("j2", "an ellipsoid always has J2", only_if_typed=True)


def limit(help: str, name: str, to_si: float, default: float | None = None) -> Any:
    """The bound on the path limit that has this name in `constraints/`."""
    return key(f"planned limit {help}", default, gt=0, limit=name, to_si=to_si)


@dataclass(kw_only=True)
class EarthConfig:
    mu_m3_s2: Number = key("gravitational parameter", gt=0)
    radius_m: Number = key("equatorial radius", ge=100_000)
    spin_rad_s: Number = key("rate of rotation", ge=0, le=0.001)
    j2: Number = key("on a sphere, only for noise.j2 and algorithm.j2", 0.0, ge=0, le=0.1)
    flattening: Number = key("0 is a sphere", 0.0, ge=0, le=0.01)

    @staticmethod
    def idle_keys(job: Job) -> Iterator[Idle]:
        scenario = job.own
        acts = scenario.earth.flattening or scenario.noise.j2 or scenario.algorithm.j2
        if not acts and job.config["mission"]["inclination_deg"] != "sun_synchronous":
            why = "on a sphere it acts only with noise.j2 or algorithm.j2"
            yield Idle("j2", why, only_if_typed=True)


@dataclass(kw_only=True)
class AtmosphereConfig(Variants):
    model: Annotated[Literal["us1976", "msis", "msise00", "exponential", "table"], ANY_CASE] = key(
        "us1976, msis, msise00, exponential or table"
    )
    date: Text | None = key("lift-off in UTC, as 2027-01-15T12:00", None, only=_MSIS)
    f107: Number | None = key(
        "solar flux F10.7, and its 81-day mean; null is 150", None, ge=60, le=300, only=_MSIS
    )
    ap: Number | None = key("daily geomagnetic index; null is 4", None, ge=0, le=400, only=_MSIS)
    scale_height_km: Number | None = key("scale height", None, ge=1, le=100, only=_EXPONENTIAL)
    sea_level_density_kg_m3: Number | None = key("density at 0 km", None, gt=0, only=_EXPONENTIAL)
    sea_level_pressure_pa: Number | None = key("null is 101325", None, gt=0, only=_EXPONENTIAL)
    table: Text | None = key(
        "file of altitude, density, and pressure or temperature", None, only=("table",)
    )


def _tolerance(element: str) -> Any:
    usual = f"{USUAL_SPEED_ERROR:g} (solid: {SOLID_SPEED_ERROR:g})"
    return key(f"on the {element}; null is as {usual} m/s", None, gt=0)


@dataclass(kw_only=True)
class MissionConfig:
    name: Text = key("name in reports", "mission")
    site_latitude_deg: Number = key("launch site, north positive", gt=-90, lt=90)
    site_longitude_deg: Number = key("launch site, east positive", ge=-180, le=360)
    site_altitude_m: Number = key("launch site", 0.0, ge=-1000, le=20_000)
    direction: Annotated[Literal["northward", "southward"], ANY_CASE] = key(
        "northward or southward", "northward"
    )
    launch_azimuth_deg: list[Angle] | None = key(
        "[low, high], clockwise from north; null is free", None
    )
    altitude_km: Number | None = key("of a circular orbit, or of the perigee", None, gt=0)
    apogee_altitude_km: Number | None = key("null makes the orbit circular", None, gt=0)
    semi_major_axis_km: Number | None = key("instead of the two altitudes", None, gt=0)
    eccentricity: Number | None = key("with semi_major_axis_km", None, ge=0, lt=1)
    inclination_deg: Inclination | Annotated[Literal["sun_synchronous"], ANY_CASE] = key(
        "an angle, or sun_synchronous"
    )
    node_deg: Angle | None = key("ascending node's longitude at lift-off; null is free", None)
    argument_of_perigee_deg: Angle | None = key("null is free", None)
    payload_kg: Number | None = key("null maximises it; else the final mass", None, ge=0)
    splashdown_latitude_deg: Number | None = key(
        "where the guided stage falls; null is free", None, gt=-90, lt=90
    )
    splashdown_downrange_km: Number | None = key("the same, as distance from the site", None, gt=0)
    zones: Text | None = key("GIS file or notices: where bodies may fall, and may not", None)
    zone_margin_km: Margin | dict[Text, Margin] | None = key(
        "from their edges: one, [along, across], or those by body or no_overflight; null is 1", None
    )
    max_heat_flux_w_m2: Number | None = key("planned limit on the bare payload", None, gt=0)
    bearable_heat_flux_w_m2: Number | None = key("what reports hold flights to", None, gt=0)
    max_dynamic_pressure_kpa: Number | None = key("planned limit", None, gt=0)
    max_q_alpha_kpa_deg: Number | None = limit(
        "on dynamic pressure times angle of attack", "q_alpha", math.radians(1e3), 250.0
    )
    bearable_dynamic_pressure_kpa: Number | None = key(_BEARABLE, None, gt=0)
    bearable_q_alpha_kpa_deg: Number | None = key(_BEARABLE, None, gt=0)
    max_staging_angle_deg: Number | None = limit(
        "on the angle of attack as stages part in dense air", "staging", math.radians(1), 2.0
    )
    injection_tolerance_km: Number | None = _tolerance("semi-major axis")
    injection_tolerance_eccentricity: Number | None = _tolerance("eccentricity")
    injection_tolerance_deg: Number | None = _tolerance("inclination")

    @staticmethod
    def idle_keys(job: Job) -> Iterator[Idle]:
        scenario, mission = job.own, job.own.mission
        if mission.orbit.node is not None:
            yield Idle("direction", "mission.node_deg sets the plane")
        elif not mission.northward or "mission.direction" in job.typed_keys:
            from splashdown.optimise.planning.corridor import has_two_planes  # slow to import

            if not has_two_planes(scenario):
                why = "this orbit reaches no further from the equator than the pad"
                yield Idle("direction", why)
        if mission.orbit.is_equatorial and mission.orbit.perigee is None:
            yield Idle("node_deg", "an equatorial orbit has no node")
        if not scenario.vehicle.exposes_payload:
            why = "no jettison of this vehicle has exposes_payload"
            yield Idle("max_heat_flux_w_m2 bearable_heat_flux_w_m2", why)
        if scenario.vehicle.stages[-1].liquid and not scenario.flies_to_orbit:
            for unit in ("km", "eccentricity", "deg"):
                yield Idle(f"injection_tolerance_{unit}", _NOT_TO_ORBIT)
        for name in (body.name for body in bodies_of(scenario.vehicle)):
            if name.isidentifier() and not any(zone.applies_to(name) for zone in mission.zones):
                yield Idle(f"zone_margin_km.{name}", "it has no zone")
        if not any(zone.no_overflight for zone in mission.zones):
            yield Idle("zone_margin_km.no_overflight", "there is no zone of that kind")


def _percent(help: str, at_most: float) -> Any:
    return key(help, 0.0, ge=0, le=at_most)


@dataclass(kw_only=True)
class NoiseConfig:
    name: Text = key("name in reports", "noise")
    disturbance: Number = key("α_G: white noise over thrust acceleration", 0.0, ge=0, lt=1)
    parallel_ratio: Number = key("its factor along the thrust", Noise.parallel_ratio, ge=0)
    wiener_time_s: Number | None = key("its time unit; null is √(R³/μ)", None, gt=0)
    altitude_error_m: Number = key("largest error at ignition", 0.0, ge=0)
    velocity_error_m_s: Number = key("largest error at ignition", 0.0, ge=0)
    velocity_on_surface: bool = key("draw that error on the sphere, not in it", False)
    extra_burn_time_s: Number = key("largest extra burn time", 0.0, ge=0, le=600)
    extra_impulse_percent: Number = _percent("largest extra impulse", 100)
    tail_noise: bool = key("white noise in the extra seconds too", False)
    physical_tail: bool = key("a tail-off with bounded thrust and mass flow", False)
    slew_limit_deg_s: Number | None = key("fastest turn of the true thrust", None, gt=0)
    latency_s: Number = key("true delay of each command", 0.0, ge=0)
    position_sigma_m: Number = key("navigation error, 1σ on each axis", 0.0, ge=0)
    velocity_sigma_m_s: Number = key("navigation error, 1σ on each axis", 0.0, ge=0)
    accelerometer_bias_sigma_m_s2: Number = key("1σ on each axis", 0.0, ge=0, le=1)
    accelerometer_scale_sigma_percent: Number = _percent("1σ on each axis", 5)
    gyro_drift_sigma_deg_h: Number = key("1σ on each axis", 0.0, ge=0, le=100)
    thrust_sigma_percent: Number = _percent("each motor's thrust scatter, 1σ", 20)
    isp_sigma_percent: Number = _percent("each motor's specific-impulse scatter, 1σ", 20)
    density_sigma_percent: Number = _percent("density scatter at all altitudes, 1σ", 100)
    drag_sigma_percent: Number = _percent("drag scatter of the vehicle and each body, 1σ", 100)
    j2: bool = key("J2 in the true flight; an ellipsoid always has it", False)
    air_altitude_km: list[AirAltitude] | None = key("rising, if the next two are lists", None)
    air_density_sigma_percent: DensitySigma | list[DensitySigma] = key(
        "density scatter that changes with altitude, 1σ", 0.0
    )
    air_wind_sigma_m_s: WindSigma | list[WindSigma] = key("scatter of each wind component, 1σ", 0.0)
    air_correlation_km: Number = key(
        "altitude over which their correlation falls to 1/e", 10.0, ge=2, le=100
    )
    lower_stages: bool = key("fly the whole flight, from the pad to orbit", False)
    rigid_body: bool = key("six degrees of freedom, with an autopilot", False)
    pointing_sigma_deg: Number = key("each stage's thrust misalignment, 1σ", 0.0, ge=0, le=5)

    @staticmethod
    def idle_keys(job: Job) -> Iterator[Idle]:
        noise, algorithm = job.own.noise, job.own.algorithm
        if noise.lower_stages:
            why = "noise.lower_stages flies from the pad, which makes the errors at ignition"
            yield Idle("altitude_error_m velocity_error_m_s velocity_on_surface", why)
        if not noise.disturbance:
            yield Idle("parallel_ratio wiener_time_s tail_noise", "noise.disturbance is 0")
        if not noise.velocity_error:
            yield Idle("velocity_on_surface", "noise.velocity_error_m_s is 0")
        if not noise.extra_impulse:
            why = "noise.extra_impulse_percent is 0, so the motor has no tail"
            yield Idle("extra_burn_time_s tail_noise physical_tail", why)
        if noise.latency < algorithm.latency:
            yield Idle("latency_s", "a command is never less late than algorithm.latency_s")
        if (noise.slew_limit or 0) > (algorithm.slew_limit or math.inf):
            why = "the vehicle never turns faster than algorithm.slew_limit_deg_s"
            yield Idle("slew_limit_deg_s", why)
        if not algorithm.replans:
            why = "open_loop is loaded before ignition, and looks at no measurement"
            yield Idle("position_sigma_m velocity_sigma_m_s latency_s", why)
            yield Idle("accelerometer_bias_sigma_m_s2 accelerometer_scale_sigma_percent", why)
        if noise.air is None:
            why = "noise.air_density_sigma_percent and noise.air_wind_sigma_m_s are 0"
            yield Idle("air_altitude_km air_correlation_km", why)
        elif len({*noise.air.density_sigma}) == len({*noise.air.wind_sigma}) == 1:
            yield Idle("air_altitude_km", "the air's scatter is the same at all of those altitudes")
        yield from _idle_j2(job)


@dataclass(kw_only=True)
class AlgorithmConfig(Variants):
    name: Annotated[AlgorithmName, ANY_CASE] = key("which algorithm")
    period_s: Number = key("guidance cycle", Algorithm.period, ge=0.01)
    neutral_axis_dv_m_s: Number = key(
        "extra Δv of the second return", Algorithm.neutral_axis_dv, gt=0, le=1000
    )
    neutral_axis_swing_deg: Number = key(
        "turn allowed in the neutral-axis phase",
        round(math.degrees(Algorithm.neutral_axis_swing), 9),
        ge=0,
        le=180,
    )
    neutral_axis_duration_s: Number = key("its length", Algorithm.neutral_axis_duration, gt=0)
    j2: bool = key("J2 in the guidance's model; an ellipsoid always has it", Algorithm.j2)
    deadline_s: Number | None = key("a slower solve is late; ends reproducibility", None, gt=0)
    to_orbit: bool = key("fly and guide the stages above as well", Algorithm.to_orbit)
    orbit_period_s: Number = key("their guidance cycle", Algorithm.orbit_period, ge=0.01)
    slew_limit_deg_s: Number | None = key(
        "fastest turn planned", None, gt=0, only=_FLYABLE, instead="noise.slew_limit_deg_s"
    )
    latency_s: Number = key(
        "delay allowed for", Algorithm.latency, ge=0, only=_FLYABLE, instead="noise.latency_s"
    )
    terminal_period_s: Number = key(
        "cycle near burnout", Algorithm.terminal_period, ge=0.01, only=_FLYABLE
    )
    hold_duration_s: Number = key(
        "the turn ends this long before burnout", Algorithm.hold_duration, gt=0, only=_FLYABLE
    )
    tail_steering: bool = key("steer through the tail-off", Algorithm.tail_steering, only=_FLYABLE)
    slew_reserve_percent: Number = key(
        "of the slew limit, kept back", 100 * Algorithm.slew_reserve, ge=0, le=90, only=_FLYABLE
    )
    law: Law | None = key("your own guidance, as module:Class", None)

    @staticmethod
    def idle_keys(job: Job) -> Iterator[Idle]:
        algorithm, given = job.own.algorithm, job.config["algorithm"]
        turn = "neutral_axis_swing_deg neutral_axis_duration_s"
        if not algorithm.has_perturbed_return:
            yield Idle(f"neutral_axis_dv_m_s {turn}", "single_return has no neutral axis")
        if not may_hold_splashdown(job.own):
            yield Idle(f"neutral_axis_dv_m_s {turn} hold_duration_s tail_steering", _FREE_FALL)
        if algorithm.is_flyable:
            yield Idle(turn, "flyable turns by its slew_limit_deg_s and hold_duration_s")
        else:  # only their defaults get this far
            keys = (spec.name for spec in fields(AlgorithmConfig) if "only" in spec.metadata)
            yield Idle(" ".join(keys), "it is for algorithm=flyable or classical only")
        if (algorithm.slew_limit or math.inf) < math.radians(given["slew_limit_deg_s"] or 0):
            yield Idle("slew_limit_deg_s", "the guided stage's max_turn_rate_deg_s is lower")
        if algorithm.terminal_period > algorithm.period:
            yield Idle("terminal_period_s", "no cycle is longer than algorithm.period_s")
        if algorithm.is_open_loop:
            yield Idle("period_s", _NO_CYCLES)
        if algorithm.name == "classical" and not job.own.flies_to_orbit:
            yield Idle("deadline_s", "classical solves nothing")
        if not algorithm.replans:
            yield Idle("deadline_s orbit_period_s", _NO_CYCLES)
        if job.own.noise.lower_stages and not algorithm.is_open_loop:
            yield Idle("to_orbit", "noise.lower_stages always flies to orbit", only_if_typed=True)
        if not job.own.flies_to_orbit:
            yield Idle("orbit_period_s", _NOT_TO_ORBIT)
        yield from _idle_j2(job)


@dataclass(kw_only=True)
class SolverConfig:
    name: Annotated[SolverName, ANY_CASE] = key("which solver", Solver.name)
    max_iterations: Whole = key("of one solve", Solver.max_iterations, ge=1, le=1000)
    step_tolerance: Number = key("on the scaled change of state", Solver.step_tolerance, gt=0)
    defect_tolerance: Number = key("on the scaled defects", Solver.defect_tolerance, gt=0)
    trust_region: Number = key("on durations, as a fraction", Solver.trust_region, gt=0, lt=1)
    duration_weight: Number = key("λ_δ, on their change", Solver.duration_weight, ge=0)
    heat_flux_weight: Number = key(
        "least penalty on heat flux over the limit", Solver.heat_flux_weight, gt=0
    )
    virtual_weight: Number = key(
        f"on buffers, up to {MOST_BUFFER_WEIGHT:g}; on cvxpy's virtual controls",
        Solver.virtual_weight,
        gt=0,
    )
    splashdown_weight_per_deg: Number = key(
        "least penalty on the miss", round(math.radians(Solver.splashdown_weight), 12), gt=0
    )

    @staticmethod
    def idle_keys(job: Job) -> Iterator[Idle]:
        scenario, mission, vehicle = job.own, job.own.mission, job.own.vehicle
        if not may_hold_splashdown(scenario):
            yield Idle("splashdown_weight_per_deg", _FREE_FALL)
        limits_heat = mission.max_heat_flux and vehicle.exposes_payload
        if not (limits_heat or mission.max_dynamic_pressure):
            yield Idle("heat_flux_weight", "no limit on heat flux or dynamic pressure applies")
        if scenario.solver.name == "cvxpy":
            return
        if scenario.solver.virtual_weight > MOST_BUFFER_WEIGHT:
            why = f"above {MOST_BUFFER_WEIGHT:g} it acts only on solver=cvxpy's virtual controls"
            yield Idle("virtual_weight", why)
        above = vehicle.stages[vehicle.guided_stage + 1 :]
        if not any(stage.coast_before is None or stage.burns > 1 for stage in above):
            why = "there is no free coast or restart above the guided stage"
            yield Idle("trust_region duration_weight", why)
        if not scenario.algorithm.replans:
            yield Idle("max_iterations step_tolerance duration_weight", _NO_CYCLES)
        elif scenario.algorithm.is_flyable:
            yield Idle("duration_weight", "only the paper's problem has that penalty")


@dataclass(kw_only=True)
class GridConfig:
    segments: Whole = key("segments in the phase", ge=1, le=MAX_SEGMENTS)
    order: Whole = key("collocation nodes in each", ge=2, le=MAX_ORDER)


def _grid(help: str, grid: Grid) -> Any:
    return key(help, lambda: GridConfig(segments=grid.segments, order=grid.order))


@dataclass(kw_only=True)
class MeshConfig:
    refinement: Number = key("factor on all segments, rounded up", 1.0, ge=1)
    min_order: Whole = key("fewest nodes of a shrinking phase", Mesh.min_order, ge=2, le=MAX_ORDER)
    lower: GridConfig = _grid("each phase before guidance starts", Mesh.lower)
    shrouded: GridConfig = _grid("a short guided phase up to a jettison", Mesh.shrouded)
    guided: GridConfig = _grid("the guided burn", Mesh.guided)
    neutral_axis: GridConfig = _grid("the neutral-axis phase", Mesh.neutral_axis)
    short_coast: GridConfig = _grid("a coast between stages", Mesh.short_coast)
    burn: GridConfig = _grid("each burn above the guided stage", Mesh.burn)
    long_coast: GridConfig = _grid("a coast of free length", Mesh.long_coast)
    fall: GridConfig = _grid("the spent stage's fall", Mesh.fall)

    @staticmethod
    def idle_keys(job: Job) -> Iterator[Idle]:
        from splashdown.optimise.planning.phases import all_phases  # slow to import

        phases = all_phases(job.own, may_hold_splashdown(job.own))
        for role, grid in vars(job.own.mesh).items():
            if not any(phase.grid is grid for phase in phases):
                yield Idle(f"{role}.segments {role}.order", "no phase of this ascent has that role")


@dataclass(kw_only=True)
class CampaignConfig:
    runs: Whole = key("number of flights", Campaign.runs, ge=1, le=MAX_RUNS)
    seed: Whole = key("with its index, fixes a flight", Campaign.seed, ge=0, lt=2**63)
    history_step_s: HistoryStep | Annotated[Literal["auto"], ANY_CASE] | None = key(
        "between stored samples; auto widens it on the way to orbit; null stores none", "auto"
    )

    @staticmethod
    def idle_keys(job: Job) -> Iterator[Idle]:
        noise = job.own.noise
        bounds = noise.altitude_error, noise.velocity_error, noise.extra_impulse
        sigmas = (value for name, value in vars(noise).items() if name.endswith("_sigma"))
        if not any((noise.disturbance, noise.air, *bounds, *sigmas)):
            yield Idle("seed", "this noise draws nothing")


@dataclass(kw_only=True)
class ImportedCampaignConfig:
    runs: Whole | None = key("null is one for each trajectory", None, ge=1, le=MAX_RUNS)
    seed: Whole = key("with its index, fixes a flight", Campaign.seed, ge=0, lt=2**63)


@dataclass(kw_only=True)
class ReportConfig:
    zones: Text | None = key("further zones to check, which do not steer the ascent", None)
    window: Window | None = key("of the launch, as 2027-01-15T23:30/2027-01-16T01:00", None)
    buffer_nm: Number = key("nautical miles added round each notice's area", 0.0, ge=0, le=500)
    fir: Fir | None = key("the NOTAM's flight information region; null leaves a blank", None)
    navarea: Navarea | None = key("the maritime warning's series, as NAVAREA IV", None)


@dataclass(kw_only=True)
class HazardConfig:
    containment: Number = key(
        "probability that a hazard area holds all of its body", CONTAINMENT, ge=0.5, lt=1
    )
    flights: Whole = key(
        "the most further flights, if campaign.runs cannot show that",
        Hazard.flights,
        ge=0,
        le=MAX_RARE_FLIGHTS,
    )
    aircraft_altitude_km: Number = key(
        "top of the aircraft areas", AIRCRAFT_ALTITUDE / 1e3, ge=0.1, le=100
    )


@dataclass(kw_only=True)
class SharedConfig:
    earth: EarthConfig
    atmosphere: AtmosphereConfig
    wind: Text | None = key("file of altitude, and east and north or speed and direction", None)
    winds: dict[Text, Text | None] = key("such a file for a body's fall, as winds.BODY=FILE", dict)
    noise: NoiseConfig
    hazard: HazardConfig = field(default_factory=HazardConfig)
    cluster: ClusterConfig = field(default_factory=ClusterConfig)
    report: ReportConfig = field(default_factory=ReportConfig)


@with_config({"extra": "forbid"})
@dataclass(kw_only=True)
class Config(SharedConfig):
    vehicle: VehicleConfig
    mission: MissionConfig
    algorithm: AlgorithmConfig
    solver: SolverConfig = field(default_factory=SolverConfig)
    mesh: MeshConfig = field(default_factory=MeshConfig)
    campaign: CampaignConfig = field(default_factory=CampaignConfig)


@with_config({"extra": "forbid"})
@dataclass(kw_only=True)
class ImportedConfig(SharedConfig):
    trajectory: TrajectoryConfig
    campaign: ImportedCampaignConfig = field(default_factory=ImportedCampaignConfig)


REPLACED = ("vehicle", "mission", "algorithm", "solver", "mesh")
"""The groups that `trajectory` stands in for."""


def schema_of(values: dict[str, Any]) -> type[Config | ImportedConfig]:
    return ImportedConfig if "trajectory" in values else Config
