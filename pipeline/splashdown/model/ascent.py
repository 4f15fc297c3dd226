"""All that a nominal ascent depends on: frozen, validated descriptions in SI units and radians.

The inertial frame coincides with the Earth-fixed one at lift-off, and time counts from lift-off.
"""

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

if TYPE_CHECKING:
    from splashdown.geography.zones import Zone

Floats = tuple[float, ...]
AlgorithmName = Literal["single_return", "multi_return", "flyable", "classical", "open_loop"]
SolverName = Literal["structured", "clarabel", "cvxpy"]

MAX_ORDER = 23
"""Most collocation nodes in one mesh segment; finer meshes take more segments."""

SIMULTANEOUS = 1e-6
"""Events closer than this many seconds are one event."""

MAX_COPIES, MAX_FRAGMENTS = 100, 50
"""Most boosters in a set, and most classes of fragments of one body."""

LEAST_BALLISTIC_COEFFICIENT = 1.0
"""In kg/m². A lighter body falls as if it had this one, at 4 m/s."""

BETWEEN_NODES = 1.01
"""The factor by which a load may pass its planned limit between the mesh's nodes."""

MOST_BUFFER_WEIGHT = 30.0
"""Well above the orbit conditions' multipliers, which are near 1, so the penalty is exact."""

TURN_RATE = math.radians(10)
"""How fast a stage can turn, unless the config says otherwise."""

ZONE_MARGIN = 1e3
"""Metres from its zones' edges that a body keeps, unless the mission says otherwise."""


@dataclass(frozen=True)
class Earth:
    """Only `physics/earth.py` makes a shape of these constants."""

    mu: float
    radius: float
    spin: float
    j2: float
    """Always acts on an ellipsoid; on a sphere, where `Noise.j2` or `Algorithm.j2` asks for it."""
    flattening: float = 0.0
    """0 is a sphere. Else `radius` is the equator's, and heights and latitudes are geodetic."""

    def orbit_radius(self, altitude: float) -> float:
        """An orbit's altitude counts from the equatorial radius, whatever lies under it."""
        return self.radius + altitude

    def orbit_altitude(self, radius: float) -> float:
        return radius - self.radius

    @property
    def half_equator(self) -> float:
        """No two places are further apart."""
        return math.pi * self.radius


@dataclass(frozen=True)
class Atmosphere:
    """Air against geometric altitude. Logarithms are interpolated, and continued linearly.

    Two rows therefore describe an exponential atmosphere exactly.
    """

    altitude: Floats
    density: Floats
    pressure: Floats
    density_variation: tuple[Floats, ...] = ()
    pressure_variation: tuple[Floats, ...] = ()
    """What the place adds to each logarithm: for each altitude, a coefficient of each term in
    `physics/variation.py`. Without them, the air is the same everywhere."""


@dataclass(frozen=True)
class Wind:
    """The air's velocity over the ground, everywhere and always, against a rising altitude.

    It is linear between rows, holds below the first, and dies away above the last.
    """

    altitude: Floats
    east: Floats
    north: Floats


Winds = tuple[tuple[str, Wind], ...]
"""By name, the bodies that fall through a wind of their own."""


@dataclass(frozen=True)
class Drag:
    """A drag coefficient against Mach number, held at its ends. One row is a constant."""

    area: float
    mach: Floats
    coefficient: Floats


@dataclass(frozen=True)
class Motor:
    """Vacuum thrust and mass flow, linear between `time`s that rise strictly from 0 to burnout."""

    time: Floats
    thrust: Floats
    flow: Floats
    exit_area: float

    @property
    def burn_time(self) -> float:
        return self.time[-1]

    @property
    def propellant_mass(self) -> float:
        return self._integral(self.flow)

    @property
    def total_impulse(self) -> float:
        return self._integral(self.thrust)

    def _integral(self, values: Floats) -> float:
        time = self.time
        return sum(
            (time[i] - time[i - 1]) * (values[i] + values[i - 1]) / 2 for i in range(1, len(time))
        )


@dataclass(frozen=True)
class Fragment:
    """A class of them, thrown from the break-up at `speed` in any direction."""

    ballistic_coefficient: float
    speed: float


@dataclass(frozen=True)
class BreakUp:
    altitude: float
    """It happens on the way down through this height, or at the top of a lower path."""
    fragments: tuple[Fragment, ...]


@dataclass(frozen=True)
class Jettison:
    name: str
    mass: float
    after_ignition: float
    """Seconds into the burn of the stage that lists it: at least 0, less than its burn time."""
    exposes_payload: bool
    """The heat-flux limit applies from here on. With no such jettison it never applies."""
    spent_drag: Drag | None = None
    break_up: BreakUp | None = None
    drag_is_estimated: bool = field(default=False, compare=False)
    """Whether `spent_drag` was estimated from the vehicle's diameter, as a fairing's may be."""


@dataclass(frozen=True)
class Stage:
    name: str
    dry_mass: float
    motor: Motor
    liquid: bool
    """Thrust and flow are constant. As the last stage, it cuts off when it is best to."""
    burns: int
    """1 to 3. More than one needs a liquid stage above the guided one."""
    coast_before: float | None
    """0 for the first stage. None lets the optimiser choose."""
    jettisons: tuple[Jettison, ...]
    spent_drag: Drag | None = None
    """For any body, None means `Vehicle.spent_drag`, which the guided stage always has."""
    break_up: BreakUp | None = None
    max_turn_rate: float = TURN_RATE
    """While it burns, and in the coasts before. It may be infinite."""


@dataclass(frozen=True)
class Booster:
    """`count` strap-ons, each with this dry mass and motor, dropped with or before stage 1."""

    name: str
    count: int
    dry_mass: float
    motor: Motor
    ignition: float
    jettison: float
    """Time from lift-off, no earlier than the booster's burnout."""
    spent_drag: Drag | None = None
    break_up: BreakUp | None = None


@dataclass(frozen=True)
class Vehicle:
    name: str
    stages: tuple[Stage, ...]
    boosters: tuple[Booster, ...]
    drag: Drag
    spent_drag: Drag
    guided_stage: int
    """Index into `stages` of the stage that is guided and falls. Never the last."""
    vertical_rise: float
    pitch_over: float
    """Both end within stage 1's burn. A gravity turn needs `pitch_over` > 0."""
    free_steering_after: float
    """Seconds into the guided stage's burn at which the gravity turn gives way to guidance.

    Guiding stage 1, it is at least `vertical_rise + pitch_over`; all three are 0 to steer freely
    from the pad. It leaves room for the algorithm's neutral-axis phases before burnout.
    """
    mass_scale: float
    """The unit of the guidance's cost, and so of every weight in `Solver`."""
    pitch_back: float = 0.0
    """How long the thrust takes from the end of the pitch-over back into the airflow."""

    @property
    def exposes_payload(self) -> bool:
        return any(each.exposes_payload for stage in self.stages for each in stage.jettisons)


@dataclass(frozen=True)
class Orbit:
    semi_major_axis: float
    eccentricity: float
    inclination: float
    node: float | None
    """The ascending node's longitude at lift-off. None leaves it free."""
    perigee: float | None
    """The argument of perigee. None leaves it free, as it must be for a circle."""

    @property
    def is_equatorial(self) -> bool:
        return abs(math.sin(self.inclination)) < 1e-6

    @property
    def reference_node(self) -> float | None:
        """An equatorial orbit has no node to leave free: its perigee counts from longitude 0."""
        return 0.0 if self.is_equatorial and self.node is None else self.node


@dataclass(frozen=True)
class PlannedMission:
    name: str
    site_latitude: float
    site_longitude: float
    site_altitude: float
    northward: bool
    orbit: Orbit
    payload: float | None
    """None maximises the payload; a mass maximises the final mass with that payload."""
    splashdown_latitude: float | None
    splashdown_downrange: float | None
    """Geodesic distance from the site. Set one of the two, or neither for a free fall."""
    max_heat_flux: float | None
    """What the optimiser plans for."""
    bearable_heat_flux: float | None
    """What a flight must not exceed. The nominal stores it for reports."""
    max_dynamic_pressure: float | None
    limits: tuple[tuple[str, float], ...] = ()
    """The bounds on any further path limits, each under its name in `constraints/`."""
    launch_azimuth: tuple[float, float] | None = None
    """The headings on which it may leave: clockwise from the first to the second."""
    zones: "tuple[Zone, ...]" = ()
    zone_margins: tuple[tuple[str, float, float], ...] = ()
    """A body's name, and how far it keeps from its zones' edges along the track and across it."""
    trace_margin: float = ZONE_MARGIN
    """How far the instantaneous impact point keeps from the `no_overflight` zones."""

    @property
    def constrains_splashdown(self) -> bool:
        return self.splashdown_latitude is not None or self.splashdown_downrange is not None


_BORROWED: dict[AlgorithmName, AlgorithmName] = {
    "open_loop": "multi_return",
    "classical": "flyable",
}


def nominal_algorithm(name: AlgorithmName) -> AlgorithmName:
    """The name of the algorithm whose nominal this one flies."""
    return _BORROWED.get(name, name)


@dataclass(frozen=True)
class PlannedAlgorithm:
    """What shapes the nominal, or the undisturbed flight that sets its guidance's weights."""

    name: AlgorithmName
    neutral_axis_dv: float = 25.0
    neutral_axis_swing: float = 0.17453292519943295
    neutral_axis_duration: float = 5.0
    """Length of the paper's phase 3 (`multi_return`)."""
    j2: bool = False
    slew_limit: float | None = None
    """This field and those below are for `flyable` and `classical` only."""
    latency: float = 0.0
    terminal_period: float = 0.1
    hold_duration: float = 1.0
    """How long before the nominal burnout the turn to the neutral axis is to be over."""
    tail_steering: bool = True
    slew_reserve: float = 0.25
    """The part of the slew limit that the turn is planned without, for the disturbances to come."""

    @property
    def is_flyable(self) -> bool:
        """Whether it allows for a real stage's slew limit and latency, as `classical` does too."""
        return nominal_algorithm(self.name) == "flyable"

    @property
    def has_perturbed_return(self) -> bool:
        return self.name != "single_return"


@dataclass(frozen=True)
class Solver:
    """The convexification's settings. Weights and tolerances are in the paper's scaled units."""

    name: SolverName = "structured"
    max_iterations: int = 40
    step_tolerance: float = 1e-4
    defect_tolerance: float = 1e-6
    trust_region: float = 0.05
    duration_weight: float = 0.014
    heat_flux_weight: float = 1e-2
    virtual_weight: float = 1e4
    splashdown_weight: float = 1.7188733853924696
    """Per radian of miss: 0.03 a degree, which is 300 kg at a mass scale of 10 000 kg."""


@dataclass(frozen=True)
class Grid:
    segments: int
    order: int


@dataclass(frozen=True)
class Mesh:
    """The paper's Table 1, by the role of a phase."""

    lower: Grid = Grid(2, 14)
    """Each phase flown before guidance starts."""
    shrouded: Grid = Grid(1, 5)
    """A guided phase of under 10 s that a jettison ends (phase 1)."""
    guided: Grid = Grid(1, 19)
    neutral_axis: Grid = Grid(1, 5)
    short_coast: Grid = Grid(1, 9)
    burn: Grid = Grid(1, 19)
    long_coast: Grid = Grid(1, 19)
    fall: Grid = Grid(5, 20)
    min_order: int = 5


@dataclass(frozen=True)
class Ascent:
    """Jobs share a stored nominal if their ascents are equal."""

    earth: Earth
    atmosphere: Atmosphere
    vehicle: Vehicle
    mission: PlannedMission
    algorithm: PlannedAlgorithm
    solver: Solver
    mesh: Mesh
    wind: Wind | None = None
    winds: Winds = ()
    settings: tuple[tuple[str, Any], ...] = field(default=(), compare=False, repr=False)
    """The config keys behind these fields, as they were given. Only messages use them."""
