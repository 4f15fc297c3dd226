"""What comes back: a nominal ascent and a flight, as plain arrays.

Each field is one NetCDF variable of the same name, and its metadata gives `dims`, `units` and
`long_name`. In memory all is SI and radians; `units` names what is stored, so a field whose units
start with "degree" is converted on the way to and from a file.
"""

import math
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

from splashdown.model.arrays import Array, Integers, history, scalar, series, variable
from splashdown.model.impacts import Falls, Impacts
from splashdown.model.instant import Instant, Samples
from splashdown.model.trajectory import Trajectory

SINCE_START = "time from the start of the flight"


@dataclass(frozen=True, eq=False, repr=False)
class Nominal(Impacts, Trajectory):
    """The optimal ascent. `point` and `fall` sample its flight through an adaptive integrator."""

    payload_mass: float = variable("kg", "payload mass")
    final_mass: float = variable("kg", "mass at injection")
    splashdown_latitude: float = variable("degrees_north", "splash-down latitude")
    splashdown_longitude: float = variable("degrees_east", "splash-down longitude")
    splashdown_downrange: float = variable("m", "geodesic distance from site to splash-down")
    site_latitude: float = variable("degrees_north", "launch site latitude")
    site_longitude: float = variable("degrees_east", "launch site longitude")
    earth_radius: float = variable("m", "equatorial radius of the Earth")
    kick_angle: float = variable("degree", "tilt from the vertical at the end of the pitch-over")
    launch_azimuth: float = variable("degree", "azimuth of the pitch-over")
    ignition_time: float = variable("s", "time from lift-off at which guidance starts")
    burnout_time: float = variable("s", "time from lift-off of the guided stage's burnout")
    peak_heat_flux: float = variable("W m-2", "peak heat flux on the exposed payload")
    heat_flux_limit: float = variable("W m-2", "heat flux planned for, or NaN")
    bearable_heat_flux: float = variable("W m-2", "heat flux that no flight may exceed, or NaN")
    peak_dynamic_pressure: float = variable("Pa", "peak dynamic pressure")
    cone_slack: float = variable("1", "largest shortfall of a planned direction from unit length")
    semi_major_axis_error: float = variable("m", "flown less target semi-major axis")
    eccentricity_error: float = variable("1", "flown less target eccentricity")
    inclination_error: float = variable("degree", "flown less target inclination")
    splashdown_error: float = variable("m", "flown less target splash-down, or NaN if free")
    neutral_axis_error: float = variable("m", "shift of the splash-down by the extra Δv, or NaN")
    solve_time: float = variable("s", "wall-clock time of the cold start")

    phase_name: tuple[str, ...] = variable("1", "phase", "phase")
    phase_kind: tuple[str, ...] = variable(
        "1", "pitch_program, gravity_turn, steered, coast or fall", "phase"
    )
    phase_number: Integers = variable("1", "1 at the start of guidance, 0 before it", "phase")
    phase_start: Array = variable("s", "time from lift-off at which the phase starts", "phase")
    phase_duration: Array = variable("s", "phase duration", "phase")
    phase_segments: Integers = variable("1", "mesh segments", "phase")
    phase_order: Integers = variable("1", "collocation nodes in a segment", "phase")
    phase_error: Array = variable("m s-1", "velocity error of the mesh over the phase", "phase")

    time: Array = variable("s", "time from lift-off; repeats where phases meet", "point")
    point_phase: Integers = variable("1", "index of the phase", "point")
    position: Array = variable("m", "inertial position", "point", "axis")
    velocity: Array = variable("m s-1", "inertial velocity", "point", "axis")
    mass: Array = variable("kg", "mass", "point")
    thrust: Array = variable("N", "vacuum thrust", "point")
    thrust_direction: Array = variable("1", "inertial thrust direction, or NaN", "point", "axis")
    elevation: Array = variable("degree", "thrust elevation above the horizon, or NaN", "point")
    altitude: Array = variable("m", "altitude", "point")
    latitude: Array = variable("degrees_north", "latitude", "point")
    longitude: Array = variable("degrees_east", "longitude", "point")
    heat_flux: Array = variable("W m-2", "heat flux on the payload; NaN while shrouded", "point")
    dynamic_pressure: Array = variable("Pa", "dynamic pressure", "point")

    fall_time: Array = variable("s", "time from lift-off", "fall")
    fall_altitude: Array = variable("m", "altitude of the spent stage", "fall")
    fall_latitude: Array = variable("degrees_north", "latitude of the spent stage", "fall")
    fall_longitude: Array = variable("degrees_east", "longitude of the spent stage", "fall")

    node_position: Array = variable("m", "planned position at each mesh node", "node", "axis")
    node_velocity: Array = variable("m s-1", "planned velocity at each mesh node", "node", "axis")
    node_control: Array = variable("1", "planned direction at each mesh node", "node", "axis")

    iteration_stage: tuple[str, ...] = variable("1", "step of the cold start", "iteration")
    iteration_final_mass: Array = variable("kg", "final mass", "iteration")
    iteration_step: Array = variable("1", "largest scaled change of state", "iteration")
    iteration_defect: Array = variable("1", "largest scaled collocation defect", "iteration")
    iteration_buffer: Array = variable("1", "largest scaled virtual buffer", "iteration")

    earth_flattening: float = variable("1", "flattening of the Earth; 0 is a sphere", default=0.0)

    node_error: float = scalar("degree", "flown less target node, or NaN if free")
    perigee_error: float = scalar("degree", "flown less target argument of perigee, or NaN if free")
    launch_bearing: float = scalar("degree", "bearing from the pad as the first stage burns out")
    propellant_left: float = scalar("kg", "in the last stage at injection")
    spare_payload: float = variable(
        "kg", "more that the last stage could deliver, but the stages below cannot", default=0.0
    )
    spent_perigee_limit: float = scalar("m", "perigee altitude that makes the stage fall, or NaN")
    splashdown_price: float = scalar("kg m-1", "final mass that moving the splash-down would gain")
    neutral_axis_price: float = scalar("kg m-1", "final mass that parting the returns would gain")
    solid_last_stage: int = variable("1", "1 if the last stage cannot cut off", default=0)
    route: str = variable("1", "the first guess that led to this ascent", default="")
    remarks: str = variable("1", "what is unusual about this ascent, a line each", default="")

    body: tuple[str, ...] = variable(
        "1", "stage, booster or jettison that falls", "body", default=()
    )
    guided_body: str = variable("1", "the one that is guided", default="")
    ballistic_coefficient: Array = series("kg m-2", "of the body whole, at high speed", "body")
    distinct_states: Integers = series(
        "1", "of its separation in a user's flights", "body", dtype=int
    )
    orbiting_body: tuple[str, ...] = variable("1", "body that stays up", "orbiting", default=())
    orbiting_perigee: Array = series("m", "altitude of its perigee", "orbiting")

    # The instantaneous impact point: each whole second, and as finely as a line on a map needs.
    iip_time: Array = series("s", "time from lift-off", "iip_time")
    iip_latitude: Array = series("degrees_north", "vacuum impact point, or NaN", "iip_time")
    iip_longitude: Array = series("degrees_east", "vacuum impact point, or NaN", "iip_time")
    trace_time: Array = series("s", "time from lift-off", "trace")
    trace_latitude: Array = series("degrees_north", "vacuum impact point; NaN at a break", "trace")
    trace_longitude: Array = series("degrees_east", "vacuum impact point; NaN at a break", "trace")
    trace_margin: float = scalar("m", "that it keeps from the mission's no_overflight zones")

    zone_cost: float = scalar("kg", "payload, or else propellant, that the mission's zones cost")
    near_zones: int = variable(
        "1", "0 if no zone is near enough to hold the guided stage", default=1
    )
    # The zones' edges that bind after guidance has started, as bounds on the state at one instant.
    fence_phase: Integers = series("1", "index of the phase in which it binds", "fence", dtype=int)
    fence_lead: Array = series("s", "how long before that phase's end; NaN is 0", "fence")
    fence_by_position: Array = series("m-1", "gradient of the bound", "fence", "axis")
    fence_by_velocity: Array = series("s m-1", "gradient of the bound", "fence", "axis")
    fence_by_time: Array = series("s-1", "slope of the bound", "fence")
    fence_price: Array = series("kg", "final mass that a unit of excess would gain", "fence")

    @property
    def is_held(self) -> bool:
        """Whether a target or zones hold the guided stage's splash-down."""
        return "fall" in self.phase_kind

    def at(self, time: float) -> Instant:
        """The state and the steering at this time from lift-off. At an event, just after it."""
        return self._samples.at(time)

    @cached_property
    def _samples(self) -> Samples:
        return Samples(*(getattr(self, name) for name in Instant._fields))

    def __repr__(self) -> str:
        return f"<Nominal: {_outcome(self)}>"


class Status(IntEnum):
    """A flight's outcome."""

    SCORED = 0
    DIVERGED = 1
    """The vehicle hit the ground, or its state stopped being finite."""
    NO_SPLASHDOWN = 2
    NO_ORBIT = 3
    """The stages above could not be flown or planned to the orbit, or ended outside it."""
    ERROR = 4
    """An unexpected exception, or a worker that kept dying."""
    UNGUIDED = 5
    """More than a quarter of the cycles of either leg found no plan."""
    LAW_FAILED = 6
    """The user's law raised an exception, or returned what cannot be flown."""
    LOST_CONTROL = 7
    """The gimbal or the thrusters could not hold a rigid vehicle's attitude."""


class Outcome(IntEnum):
    """One guidance cycle's outcome. From `UNCONVERGED` up, the last good plan is flown.

    An unconverged plan that nearly obeys the dynamics is flown instead.
    """

    SOLVED = 0
    RESCUED = 1
    """Solved, after `structured` handed a subproblem to Clarabel."""
    UNCONVERGED = 2
    LATE = 3
    BAD_MEASUREMENT = 4


@dataclass(frozen=True, eq=False, repr=False)
class Flight(Falls, Trajectory):
    """One closed-loop flight. What a failure kept from being known is NaN or empty.

    `step` and `time` vary in length from flight to flight. A history's samples are at
    `dispersions.history_times` after `start_time`. Along `body` are the bodies of
    `bodies.flown_bodies`.
    """

    status: int = variable("1", "outcome; 0 is flown and scored")
    reason: str = variable("1", "why the flight failed", default="")
    start_time: float = scalar("s", "time from lift-off at which the flight starts")
    payload_mass: float = scalar("kg", "final mass less the last stage's dry mass")
    propellant_margin: float = scalar("kg", "propellant left at injection; negative is a shortfall")
    splashdown_latitude: float = scalar("degrees_north", "splash-down latitude")
    splashdown_longitude: float = scalar("degrees_east", "splash-down longitude")
    splashdown_downrange: float = scalar("m", "geodesic distance from site to splash-down")
    peak_heat_flux: float = scalar("W m-2", "peak heat flux on the exposed payload, up to orbit")
    peak_turn_rate: float = scalar(
        "degree s-1", "fastest turn of the thrust in one simulation step"
    )
    cone_slack: float = scalar("1", "largest shortfall of a planned direction from unit length")
    fallback_steps: int = variable("1", "cycles without a converged plan", default=0)
    rescued_steps: int = variable("1", "cycles in which Clarabel took over", default=0)
    semi_major_axis_error: float = scalar("m", "injection error, if flown to orbit")
    eccentricity_error: float = scalar("1", "injection error, if flown to orbit")
    inclination_error: float = scalar("degree", "injection error, if flown to orbit")
    flight_time: float = scalar("s", "wall-clock time of the whole flight")

    draw_altitude: float = scalar("m", "altitude error at ignition")
    draw_velocity_along: float = scalar("m s-1", "downrange velocity error at ignition")
    draw_velocity_cross: float = scalar("m s-1", "crossrange velocity error at ignition")
    draw_velocity_up: float = scalar("m s-1", "vertical velocity error at ignition")
    draw_lower_altitude: float = scalar("m", "altitude error left by the flight before guidance")
    draw_lower_along: float = scalar("m s-1", "downrange velocity error left before guidance")
    draw_lower_cross: float = scalar("m s-1", "crossrange velocity error left before guidance")
    draw_lower_up: float = scalar("m s-1", "vertical velocity error left before guidance")
    draw_extra_burn_time: float = scalar("s", "extra burn time")
    draw_extra_impulse: float = scalar("N s", "extra impulse")
    draw_thrust: float = scalar("1", "relative thrust error")
    draw_isp: float = scalar("1", "relative specific-impulse error")
    draw_density: float = scalar("1", "relative density error at all altitudes")
    draw_drag: float = scalar("1", "relative drag error in the fall")
    draw_navigation_velocity: float = scalar("m s-1", "vertical bias of the measured velocity")
    draw_disturbance_along: float = scalar("m s-1", "Δv of the white noise along the thrust")
    draw_disturbance_late: float = scalar(
        "m s-1", "upward Δv across the thrust from the last second's noise"
    )

    repeats: Integers = series(
        "1", "1 if an earlier flight drops it from the same state of a user's", "body", dtype=int
    )

    event_time: Array = history("s", "time from lift-off at which a burn or coast ends", "event")
    event_position: Array = history("m", "inertial position then", "event", "axis")
    event_velocity: Array = history("m s-1", "inertial velocity then", "event", "axis")

    step_time: Array = series("s", SINCE_START, "step")
    step_period: Array = series("s", "time until the next cycle", "step")
    solve_time: Array = series("s", "wall-clock time of the guidance cycle", "step")
    step_iterations: Integers = series("1", "convexification iterations", "step", dtype=int)
    step_outcome: Integers = series("1", "outcome of the cycle", "step", dtype=int)
    step_payload: Array = history("kg", "payload that the plan predicts", "step")
    step_miss: Array = history("m", "splash-down miss that the plan predicts", "step")

    position: Array = history("m", "inertial position", "time", "axis")
    velocity: Array = history("m s-1", "inertial velocity", "time", "axis")
    mass: Array = history("kg", "mass", "time")
    thrust: Array = history("N", "vacuum thrust", "time")
    thrust_direction: Array = history("1", "inertial thrust direction", "time", "axis")
    body_axis: Array = history("1", "inertial direction of the vehicle's axis", "time", "axis")
    altitude: Array = history("m", "altitude", "time")
    elevation: Array = history("degree", "thrust elevation above the horizon", "time")
    heat_flux: Array = history("W m-2", "heat flux on the payload; NaN while shrouded", "time")

    onward_time: Array = history("s", SINCE_START, "onward")
    onward_altitude: Array = history("m", "altitude of the ascent after the guided burn", "onward")
    onward_heat_flux: Array = history("W m-2", "heat flux after the guided burn", "onward")
    fall_time: Array = history("s", SINCE_START, "fall")
    fall_altitude: Array = history("m", "altitude of the spent stage", "fall")

    draw_air_density: float = scalar("1", "mean relative density error from 30 to 80 km")
    draw_air_density_aloft: float = scalar("1", "mean relative density error from 110 to 150 km")
    draw_wind_east: float = scalar("m s-1", "mean eastward wind error below 30 km")
    draw_wind_north: float = scalar("m s-1", "mean northward wind error below 30 km")
    air_altitude: Array = history("m", "altitude of the air's errors", "air")
    air_density_error: Array = history("1", "relative density error", "air")
    air_wind_east: Array = history("m s-1", "eastward wind error", "air")
    air_wind_north: Array = history("m s-1", "northward wind error", "air")

    def __repr__(self) -> str:
        failure = f"{Status(self.status).name}, {self.reason}"
        return f"<Flight: {failure if self.status else _outcome(self)}>"


def _outcome(record: Nominal | Flight) -> str:
    north, east = map(math.degrees, (record.splashdown_latitude, record.splashdown_longitude))
    return f"payload {record.payload_mass:.1f} kg, splash-down at {north:.3f}° N, {east:.3f}° E"


RECORDS = {"nominal": Nominal, "campaign": Flight, "rare": Flight}
"""What each kind of result file holds."""

ONWARD_SAMPLES = 48
FALL_SAMPLES = 32
"""The lengths of a flight's `onward` and `fall` histories, where it has them."""

TIMINGS = ("solve_time", "flight_time")
"""The only fields that differ between two computations of the same record."""
