"""Every config key: its unit (in its name), meaning, default and range.

Defaults that the numerical core also has are taken from there.
"""

# ruff: noqa: RUF009  (`key` returns a dataclass field)

import math
from dataclasses import MISSING, dataclass, field
from typing import Any, Literal

from splashdown.campaign.settings import ClusterConfig
from splashdown.config.limits import MAX_RARE_FLIGHTS, MAX_RUNS, MAX_SEGMENTS
from splashdown.model.ascent import (
    LEAST_BALLISTIC_COEFFICIENT,
    MAX_COPIES,
    MAX_ORDER,
    MOST_BUFFER_WEIGHT,
    Algorithm,
    AlgorithmName,
    Grid,
    Mesh,
    Solver,
)
from splashdown.model.dispersions import Noise
from splashdown.model.injection import USUAL_SPEED_ERROR
from splashdown.model.run import CONTAINMENT, Campaign, Hazard

Curve = float | list[float]
Margin = float | list[float]


def key(help: str, default: Any = MISSING, **bounds: float) -> Any:
    """`bounds` are `above`, `at_least`, `below` and `at_most`."""
    metadata = {"help": help, **bounds}
    if callable(default):
        return field(default_factory=default, metadata=metadata)
    return field(default=default, metadata=metadata)


def limit(help: str, name: str, to_si: float) -> Any:
    """The bound on the path limit that has this name in `constraints/`."""
    metadata = {"help": f"planned limit {help}", "above": 0, "limit": name, "to_si": to_si}
    return field(default=None, metadata=metadata)


@dataclass(kw_only=True)
class EarthConfig:
    mu_m3_s2: float = key("gravitational parameter", above=0)
    radius_m: float = key("equatorial radius", at_least=100_000)
    spin_rad_s: float = key("rate of rotation", at_least=0, at_most=0.001)
    j2: float = key("on a sphere, only for noise.j2 and algorithm.j2", 0.0, at_least=0, at_most=0.1)
    flattening: float = key("0 is a sphere", 0.0, at_least=0, at_most=0.01)


@dataclass(kw_only=True)
class AtmosphereConfig:
    model: Literal["us1976", "msis", "msise00", "exponential", "table"] = key(
        "us1976, msis, msise00, exponential or table"
    )
    date: str | None = key("msis: lift-off in UTC, as 2027-01-15T12:00", None)
    f107: float | None = key(
        "msis: solar flux F10.7, and its 81-day mean; null is 150", None, at_least=60, at_most=300
    )
    ap: float | None = key(
        "msis: daily geomagnetic index; null is 4", None, at_least=0, at_most=400
    )
    scale_height_km: float | None = key("exponential: scale height", None, at_least=1, at_most=100)
    sea_level_density_kg_m3: float | None = key("exponential: density at 0 km", None, above=0)
    sea_level_pressure_pa: float | None = key("exponential: null is 101325", None, above=0)
    table: str | None = key("file of altitude, density, and pressure or temperature", None)


@dataclass(kw_only=True)
class DragConfig:
    area_m2: float = key("reference area", at_least=0)
    coefficient: Curve | None = key("one value, or one for each of mach", None, at_least=0)
    mach: list[float] | None = key("rising Mach numbers", None, at_least=0)
    table: str | None = key("file of Mach number and coefficient, instead", None)


@dataclass(kw_only=True)
class FragmentConfig:
    name: str | None = key("for your own reference", None)
    ballistic_coefficient_kg_m2: float = key(
        "mass over area and drag coefficient", at_least=LEAST_BALLISTIC_COEFFICIENT
    )
    speed_m_s: float = key(
        "imparted by the break-up, in any direction", 0.0, at_least=0, at_most=500
    )


@dataclass(kw_only=True)
class FallConfig:
    spent_drag: DragConfig | Literal["vehicle"] | None = key(
        "as it falls; null is vehicle.spent_drag, but a fairing's is estimated", None
    )
    fragments: list[FragmentConfig] | Literal["illustrative"] | None = key(
        "a list of ballistic_coefficient_kg_m2 and speed_m_s, or illustrative", None
    )
    break_up_altitude_km: float | None = key(
        "into those; null is 78", None, at_least=1, at_most=200
    )


@dataclass(kw_only=True)
class MotorConfig(FallConfig):
    name: str | None = key("name in reports and overrides", None)
    dry_mass_kg: float = key("mass once empty", above=0)
    propellant_mass_kg: float | None = key("null takes it from the flow or Isp", None, above=0)
    burn_time_s: float | None = key("null takes it from the other keys", None, above=0)
    thrust_kn: Curve | None = key(
        "in vacuum: constant, [start, end] or by time_s", None, at_least=0
    )
    flow_kg_s: Curve | None = key("likewise; null makes it follow the thrust", None, at_least=0)
    time_s: list[float] | None = key("times from ignition of the two lists", None, at_least=0)
    thrust_curve: str | None = key("table or RASP .eng file, instead of the lists", None)
    isp_s: float | None = key(
        "in vacuum; it sets the flow, or else scales the thrust", None, above=0
    )
    exit_area_m2: float = key("nozzle exit area, for back-pressure", 0.0, at_least=0)


@dataclass(kw_only=True)
class JettisonConfig(FallConfig):
    name: str = key("name in reports and overrides", "jettison")
    mass_kg: float = key("mass dropped", above=0)
    after_ignition_s: float = key("time into this stage's burn", at_least=0)
    exposes_payload: bool = key("the heat-flux limit applies from here on", False)


@dataclass(kw_only=True)
class StageConfig(MotorConfig):
    liquid: bool = key("constant thrust; as the last stage, it cuts off freely", False)
    burns: int = key("over 1 needs a liquid stage above the guided one", 1, at_least=1, at_most=3)
    coast_before_s: float | None = key("null lets the optimiser choose", 0.0, at_least=0)
    jettisons: list[JettisonConfig] = key("what is dropped during the burn", list)


@dataclass(kw_only=True)
class BoosterConfig(MotorConfig):
    count: int = key("how many; the other keys are for one", 1, at_least=1, at_most=MAX_COPIES)
    ignition_s: float = key("time from lift-off", 0.0, at_least=0)
    jettison_s: float | None = key("time from lift-off; null is at burnout", None, above=0)


@dataclass(kw_only=True)
class VehicleConfig:
    name: str = key("name in reports", "vehicle")
    stages: list[StageConfig] = key("two to five, from the bottom up")
    boosters: list[BoosterConfig] = key("sets of strap-ons beside stage 1", list)
    drag: DragConfig = key("of the whole vehicle")
    spent_drag: DragConfig | None = key("of what falls, with the keys of drag", None)
    guided_stage: int | None = key("counted from 1; null is the last but one", None, at_least=1)
    vertical_rise_s: float = key("length of the vertical rise", at_least=0)
    pitch_over_s: float = key("length of the pitch-over", at_least=0)
    free_steering_after_s: float | None = key(
        "guidance starts this far into its stage's burn; null is at once", None, at_least=0
    )
    mass_scale_kg: float | None = key(
        "unit of the cost; null is the guided stage's wet mass", None, above=0
    )
    thrust_scale: float = key("factor on all thrust, at fixed flow", 1.0, at_least=0.01, at_most=10)
    dry_mass_scale: float = key("factor on stages' and boosters' dry mass", 1.0, above=0)


def _tolerance(element: str) -> Any:
    return key(f"to_orbit: on the {element}; null is as {USUAL_SPEED_ERROR:g} m/s", None, above=0)


@dataclass(kw_only=True)
class MissionConfig:
    name: str = key("name in reports", "mission")
    site_latitude_deg: float = key("launch site, north positive", above=-90, below=90)
    site_longitude_deg: float = key("launch site, east positive", at_least=-180, at_most=360)
    site_altitude_m: float = key("launch site", 0.0, at_least=-1000, at_most=20_000)
    direction: Literal["northward", "southward"] = key("northward or southward", "northward")
    launch_azimuth_deg: list[float] | None = key(
        "[low, high], clockwise from north; null is free", None, at_least=-360, at_most=360
    )
    altitude_km: float | None = key("of a circular orbit, or of the perigee", None, above=0)
    apogee_altitude_km: float | None = key("null makes the orbit circular", None, above=0)
    semi_major_axis_km: float | None = key("instead of the two altitudes", None, above=0)
    eccentricity: float | None = key("with semi_major_axis_km", None, at_least=0, below=1)
    inclination_deg: float | Literal["sun_synchronous"] = key(
        "an angle, or sun_synchronous", at_least=0, at_most=180
    )
    node_deg: float | None = key(
        "ascending node's longitude at lift-off; null is free", None, at_least=-360, at_most=360
    )
    argument_of_perigee_deg: float | None = key("null is free", None, at_least=-360, at_most=360)
    payload_kg: float | None = key("null maximises it; else the final mass", None, at_least=0)
    splashdown_latitude_deg: float | None = key(
        "where the guided stage falls; null is free", None, above=-90, below=90
    )
    splashdown_downrange_km: float | None = key(
        "the same, as distance from the site", None, above=0
    )
    zones: str | None = key("GeoJSON, KML or notices: where bodies may fall, and may not", None)
    zone_margin_km: Margin | dict[str, Margin] | None = key(
        "from their edges: one, [along, across], or those by body; null is 1", None
    )
    max_heat_flux_w_m2: float | None = key("planned limit on the bare payload", None, above=0)
    bearable_heat_flux_w_m2: float | None = key("what reports hold flights to", None, above=0)
    max_dynamic_pressure_kpa: float | None = key("planned limit", None, above=0)
    max_q_alpha_kpa_deg: float | None = limit(
        "on dynamic pressure times angle of attack", "q_alpha", math.radians(1e3)
    )
    injection_tolerance_km: float | None = _tolerance("semi-major axis")
    injection_tolerance_eccentricity: float | None = _tolerance("eccentricity")
    injection_tolerance_deg: float | None = _tolerance("inclination")


def _percent(help: str, at_most: float) -> Any:
    return key(help, 0.0, at_least=0, at_most=at_most)


@dataclass(kw_only=True)
class NoiseConfig:
    name: str = key("name in reports", "noise")
    disturbance: float = key("α_G: white noise over thrust acceleration", 0.0, at_least=0, below=1)
    parallel_ratio: float = key("its factor along the thrust", Noise.parallel_ratio, at_least=0)
    wiener_time_s: float | None = key("its time unit; null is √(R³/μ)", None, above=0)
    altitude_error_m: float = key("largest error at ignition", 0.0, at_least=0)
    velocity_error_m_s: float = key("largest error at ignition", 0.0, at_least=0)
    velocity_on_surface: bool = key("draw that error on the sphere, not in it", False)
    extra_burn_time_s: float = key("largest extra burn time", 0.0, at_least=0, at_most=600)
    extra_impulse_percent: float = _percent("largest extra impulse", 100)
    tail_noise: bool = key("white noise in the extra seconds too", False)
    physical_tail: bool = key("a tail-off with bounded thrust and mass flow", False)
    slew_limit_deg_s: float | None = key("fastest turn of the true thrust", None, above=0)
    latency_s: float = key("true delay of each command", 0.0, at_least=0)
    position_sigma_m: float = key("navigation error, 1σ on each axis", 0.0, at_least=0)
    velocity_sigma_m_s: float = key("navigation error, 1σ on each axis", 0.0, at_least=0)
    thrust_sigma_percent: float = _percent("thrust scatter, 1σ", 20)
    isp_sigma_percent: float = _percent("specific-impulse scatter, 1σ", 20)
    density_sigma_percent: float = _percent("density scatter in the fall, 1σ", 100)
    drag_sigma_percent: float = _percent("drag scatter in the fall, 1σ", 100)
    j2: bool = key("J2 in the true flight; an ellipsoid always has it", False)
    air_altitude_km: list[float] | None = key(
        "rising altitudes, if the next two are lists", None, at_least=0, at_most=1000
    )
    air_density_sigma_percent: Curve = key(
        "density scatter that changes with altitude, 1σ", 0.0, at_least=0, at_most=100
    )
    air_wind_sigma_m_s: Curve = key(
        "likewise, of each wind component", 0.0, at_least=0, at_most=200
    )
    air_correlation_km: float = key(
        "altitude over which their correlation falls to 1/e", 10.0, at_least=2, at_most=100
    )
    lower_stages: bool = key("fly what is dropped before guidance too, from the pad", False)
    pointing_sigma_deg: float = key(
        "of those stages' thrust, 1σ on each axis", 0.0, at_least=0, at_most=5
    )


@dataclass(kw_only=True)
class AlgorithmConfig:
    name: AlgorithmName = key("which algorithm")
    period_s: float = key("guidance cycle", Algorithm.period, at_least=0.01)
    neutral_axis_dv_m_s: float = key(
        "extra Δv of the second return", Algorithm.neutral_axis_dv, above=0, at_most=1000
    )
    neutral_axis_swing_deg: float = key(
        "turn allowed in the neutral-axis phase",
        round(math.degrees(Algorithm.neutral_axis_swing), 9),
        at_least=0,
        at_most=180,
    )
    neutral_axis_duration_s: float = key("its length", Algorithm.neutral_axis_duration, above=0)
    j2: bool = key("J2 in the guidance's model; an ellipsoid always has it", Algorithm.j2)
    deadline_s: float | None = key("a slower solve is late; ends reproducibility", None, above=0)
    to_orbit: bool = key("guide the stages above as well", Algorithm.to_orbit)
    orbit_period_s: float = key("their guidance cycle", Algorithm.orbit_period, at_least=0.01)
    slew_limit_deg_s: float | None = key("flyable: fastest turn planned", None, above=0)
    latency_s: float = key("flyable: delay allowed for", Algorithm.latency, at_least=0)
    terminal_period_s: float = key(
        "flyable: cycle near burnout", Algorithm.terminal_period, at_least=0.01
    )
    hold_duration_s: float = key(
        "flyable: the turn ends this long before burnout", Algorithm.hold_duration, above=0
    )
    tail_steering: bool = key("flyable: steer through the tail-off", Algorithm.tail_steering)
    slew_reserve_percent: float = key(
        "flyable: of the slew limit, kept back in the turn",
        100 * Algorithm.slew_reserve,
        at_least=0,
        at_most=90,
    )
    law: str | None = key("your own guidance, as module:Class", None)


@dataclass(kw_only=True)
class SolverConfig:
    name: Literal["structured", "clarabel", "cvxpy"] = key("which solver", Solver.name)
    max_iterations: int = key("of one solve", Solver.max_iterations, at_least=1, at_most=1000)
    step_tolerance: float = key("on the scaled change of state", Solver.step_tolerance, above=0)
    defect_tolerance: float = key("on the scaled defects", Solver.defect_tolerance, above=0)
    trust_region: float = key("on durations, as a fraction", Solver.trust_region, above=0, below=1)
    duration_weight: float = key("λ_δ, on their change", Solver.duration_weight, at_least=0)
    heat_flux_weight: float = key(
        "least, on heat flux over the limit", Solver.heat_flux_weight, above=0
    )
    virtual_weight: float = key(
        f"on buffers, up to {MOST_BUFFER_WEIGHT:g}; on cvxpy's virtual controls",
        Solver.virtual_weight,
        above=0,
    )
    splashdown_weight_per_deg: float = key(
        "least, on the splash-down miss", round(math.radians(Solver.splashdown_weight), 12), above=0
    )


@dataclass(kw_only=True)
class GridConfig:
    segments: int = key("segments in the phase", at_least=1, at_most=MAX_SEGMENTS)
    order: int = key("collocation nodes in each", at_least=2, at_most=MAX_ORDER)


def _grid(help: str, grid: Grid) -> Any:
    return key(help, lambda: GridConfig(segments=grid.segments, order=grid.order))


@dataclass(kw_only=True)
class MeshConfig:
    refinement: float = key("factor on all segments, rounded up", 1.0, at_least=1)
    min_order: int = key(
        "fewest nodes of a shrinking phase", Mesh.min_order, at_least=2, at_most=MAX_ORDER
    )
    lower: GridConfig = _grid("each phase before guidance starts", Mesh.lower)
    shrouded: GridConfig = _grid("a short guided phase up to a jettison", Mesh.shrouded)
    guided: GridConfig = _grid("the guided burn", Mesh.guided)
    neutral_axis: GridConfig = _grid("the neutral-axis phase", Mesh.neutral_axis)
    short_coast: GridConfig = _grid("a coast between stages", Mesh.short_coast)
    burn: GridConfig = _grid("each burn above the guided stage", Mesh.burn)
    long_coast: GridConfig = _grid("a coast of free length", Mesh.long_coast)
    fall: GridConfig = _grid("the spent stage's fall", Mesh.fall)


@dataclass(kw_only=True)
class CampaignConfig:
    runs: int = key("number of flights", Campaign.runs, at_least=1, at_most=MAX_RUNS)
    seed: int = key("with its index, fixes a flight", Campaign.seed, at_least=0, below=2**63)
    history_step_s: float | None = key(
        "between stored samples; null stores none", Campaign.history_step, at_least=0.01
    )


@dataclass(kw_only=True)
class ReportConfig:
    zones: str | None = key("further zones to check, which do not steer the ascent", None)


@dataclass(kw_only=True)
class HazardConfig:
    containment: float = key(
        "probability that a hazard area holds all of its body", CONTAINMENT, at_least=0.5, below=1
    )
    flights: int = key(
        "the most further flights, if campaign.runs cannot show that",
        Hazard.flights,
        at_least=0,
        at_most=MAX_RARE_FLIGHTS,
    )


@dataclass(kw_only=True)
class Config:
    vehicle: VehicleConfig
    mission: MissionConfig
    earth: EarthConfig
    atmosphere: AtmosphereConfig
    wind: str | None = key("file of altitude, and east and north or speed and direction", None)
    noise: NoiseConfig
    algorithm: AlgorithmConfig
    solver: SolverConfig = field(default_factory=SolverConfig)
    mesh: MeshConfig = field(default_factory=MeshConfig)
    campaign: CampaignConfig = field(default_factory=CampaignConfig)
    hazard: HazardConfig = field(default_factory=HazardConfig)
    cluster: ClusterConfig = field(default_factory=ClusterConfig)
    report: ReportConfig = field(default_factory=ReportConfig)
