"""Seeded random launchers of the kinds that people build, each with a mission that it can fly.

The rocket equation sizes every vehicle for its mission's ideal Δv plus generous losses, so the best
payload should lie above `design_payload`. No optimiser has a say in which draws are kept.
"""

import math
from dataclasses import dataclass, field
from enum import Enum
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import yaml
from numpy.random import Generator

Keys = dict[str, Any]
Span = tuple[float, float]

MU, EARTH_RADIUS, EQUATOR_SPEED = 3.986004418e14, 6378137.0, 465.1
G0, SEA_LEVEL_PRESSURE = 9.80665, 101325.0

LIFT_OFF_MASS = 3e3, 3e6
HIGHEST_SITE_DEG, HIGHEST_INCLINATION_DEG, SUN_SYNCHRONOUS_DEG = 65.0, 145.0, 98.0
MEDIUM_KM, GEOSTATIONARY_KM = (2000, 20200), 35786
SLIGHT_ELLIPSE_KM = 2.0, 300.0
"""From perigee to apogee: too little to matter to the vehicle's design."""
HEAT_FLUX_LIMIT = 1135
CHANCE = {
    "boosters": 0.3,
    "dogleg": 0.25,
    "due east": 0.2,
    "fixed perigee": 0.5,
    "heat limit": 0.85,
    "late steering": 0.6,
    "slight ellipse": 0.2,
    "third burn": 0.2,
}

BURNOUT_RADIUS = EARTH_RADIUS + 180e3
"""Where the ascent is taken to end, and the climb to the orbit to start."""
STEADY_LOSS, SLOW_START_LOSS = 1750.0, 800.0
"""m/s lost to gravity, steering and back-pressure. The second is over the pad's thrust/weight."""
DRAG_LOSS = 2e6
"""m/s for each m²/kg of frontal area over lift-off mass, and for each unit of thrust/weight."""
DOGLEG_LOSS = 250.0
"""m/s a degree: nearly twice a plane change at the node of a low orbit."""
FINITE_BURN_FACTOR = 1.05
APOGEE_KICK_SURPLUS = 250.0, 500.0
"""m/s beyond Hohmann's second burn, which leaves the perigee of the stage below underground."""
SHORTFALL = {2: (5000.0, 6300.0), 3: (1500.0, 3800.0), 4: (1200.0, 2600.0)}
"""m/s of the ascent that are left to the stage that finishes it, by that stage's number."""
BOOSTED_CORE_SHORTFALL = 2500.0, 5500.0
BOOSTED_WEIGHT, BOOST_DV = 1.6, (1500.0, 2800.0)
"""How much more Δv a first stage takes with boosters, and the m/s gained while they burn."""

FAIRING_SHARE = 0.08, 0.18
"""Of all that the last stage carries."""
FAIRING_AFTER_S, FAIRING_AFTER_DV = (190.0, 230.0), 4800.0
"""A launcher can be above 110 km once it has flown this long and spent this many m/s."""
FREE_COAST_S = 100.0
"""What a free coast counts for on the fairing's clock."""

REFERENCE_LOAD, SIZE_EXPONENT, AVIONICS_MASS = 50e3, -0.12, 8.0
"""Dry mass over propellant mass grows as a stage shrinks below the reference, in kg."""
LEAST_PAYLOAD_SHARE, LEAST_CARRIED_SHARE = 0.002, 0.04
"""Of the lift-off mass; and what any stage carries, of its mass at ignition."""
MOST_ACCELERATION = 12 * G0
CORE_THRUST_TO_WEIGHT = 0.8, 2.2
"""Once the boosters are gone."""
LEAST_HYDROGEN_LAUNCHER = 100e3

MACH = 0.0, 0.8, 1.1, 1.5, 3.0, 6.0
DRAG_COEFFICIENT = 0.3, 0.34, 0.62, 0.55, 0.37, 0.26


class Propellant(NamedTuple):
    name: str
    pad_isp: Span
    """In vacuum, of a nozzle that also works at sea level."""
    upper_isp: Span
    dry_ratio: Span
    """Dry mass over propellant mass, at the reference load."""
    back_pressure: Span
    """The part of the vacuum thrust that is lost on the pad."""


SOLID = Propellant("solid", (265, 285), (280, 296), (0.075, 0.11), (0.08, 0.12))
KEROSENE = Propellant("kerosene", (300, 335), (325, 355), (0.06, 0.09), (0.07, 0.12))
METHANE = Propellant("methane", (325, 350), (355, 378), (0.07, 0.1), (0.07, 0.11))
STORABLE = Propellant("storable", (285, 312), (305, 326), (0.07, 0.11), (0.08, 0.12))
HYDROGEN = Propellant("hydrogen", (410, 440), (440, 465), (0.1, 0.14), (0.15, 0.24))
DENSE = KEROSENE, KEROSENE, METHANE, STORABLE


class Family(NamedTuple):
    lift_off_mass: Span
    stages: tuple[tuple[Propellant, ...], ...]
    """What each stage may burn, from the bottom up."""
    always_boosted: bool = False


FAMILIES = (
    Family((8e3, 3e6), (DENSE, DENSE)),
    Family((8e3, 3e6), (DENSE, (*DENSE, HYDROGEN, HYDROGEN))),
    Family((2e5, 3e6), ((HYDROGEN,), (HYDROGEN,)), always_boosted=True),
    Family((3e3, 3e6), (DENSE, (*DENSE, HYDROGEN), (*DENSE, HYDROGEN))),
    Family((3e3, 4e5), (DENSE, DENSE, (SOLID,))),
    Family((3e3, 2e5), ((SOLID,),) * 3),
    Family((3e3, 2e5), ((SOLID,),) * 4),
    Family((2e4, 6e5), ((SOLID,), (SOLID,), (*DENSE, HYDROGEN))),
    Family((1e4, 3e5), ((SOLID,), (SOLID,), (SOLID,), (STORABLE,))),
    Family((1e5, 1e6), ((SOLID, STORABLE), DENSE, (SOLID, STORABLE), (SOLID, *DENSE))),
)
KINDS = {"low": 0.4, "sun-synchronous": 0.2, "transfer": 0.25, "medium": 0.15}
TRIES_A_KIND = 20
"""Designs tried for one kind of mission, so that easy kinds do not crowd out hard ones."""


class Finish(Enum):
    """How the last stage reaches the orbit."""

    DIRECT = "one burn straight after staging"
    RESTART = "two or three burns"
    KICK = "one burn after a free coast"


@dataclass(frozen=True)
class Launch:
    vehicle: Keys
    mission: Keys
    earth: str
    kind: str
    design_payload: float

    def describe(self) -> str:
        vehicle, mission = self.vehicle, self.mission
        parts = [f"{booster['count']} {booster['name']}" for booster in vehicle["boosters"]]
        parts += [_describe_stage(stage) for stage in vehicle["stages"]]
        return (
            f"{self.lift_off_mass() / 1e3:.1f} t, {' + '.join(parts)}; "
            f"{self.design_payload:.0f} kg to {self.kind} {_describe_orbit(mission)}, "
            f"{mission['direction']} from {mission['site_latitude_deg']:g}°, {self.earth}"
        )

    def lift_off_mass(self) -> float:
        """With the design payload."""
        stages, boosters = self.vehicle["stages"], self.vehicle["boosters"]
        wet = sum(
            part.get("count", 1) * (part["dry_mass_kg"] + part["propellant_mass_kg"])
            for part in stages + boosters
        )
        dropped = sum(item["mass_kg"] for stage in stages for item in stage.get("jettisons", []))
        return wet + dropped + self.design_payload

    def arguments(self, folder: Path) -> list[str]:
        """Write the vehicle and the mission into `folder`, and name them for `load_config`."""
        folder.mkdir(parents=True, exist_ok=True)
        arguments = []
        for group, keys in ("vehicle", self.vehicle), ("mission", self.mission):
            path = folder.resolve() / f"{group}.yaml"
            path.write_text(yaml.safe_dump(keys, sort_keys=False), encoding="utf-8")
            arguments.append(f"{group}={path}")
        return [*arguments, f"earth={self.earth}"]


def _describe_stage(stage: Keys) -> str:
    coast = "free coast, " if stage.get("coast_before_s", 0) is None else ""
    burns = f" ({stage['burns']} burns)" if stage.get("burns", 1) > 1 else ""
    return f"{coast}{stage['name']}{burns}"


def _describe_orbit(mission: Keys) -> str:
    apogee, perigee = mission.get("apogee_altitude_km"), mission.get("argument_of_perigee_deg")
    text = f"{mission['altitude_km']}" + (f" × {apogee} km" if apogee else " km")
    if not isinstance(mission["inclination_deg"], str):
        text += f" at {mission['inclination_deg']:g}°"
    return text if perigee is None else f"{text}, ω {perigee:g}°"


def draw(seed: int, index: int) -> Launch:
    """A launch depends only on the seed and its index."""
    random = np.random.default_rng([seed, index])
    mass = _log_uniform(random, LIFT_OFF_MASS)
    earth = _pick(random, ["sphere", "ellipsoid"])
    while True:
        kind = str(random.choice(list(KINDS), p=list(KINDS.values())))
        for _ in range(TRIES_A_KIND):
            try:
                vehicle, mission, payload = _design(random, mass, kind)
            except Unbuildable:
                continue
            if kind != "transfer" and _happens(random, "slight ellipse"):
                higher = round(_log_uniform(random, SLIGHT_ELLIPSE_KM))
                mission["apogee_altitude_km"] = mission["altitude_km"] + higher
            name = {"name": f"launch_{seed}_{index}"}
            return Launch(name | _rounded(vehicle), name | _rounded(mission), earth, kind, payload)


class Unbuildable(Exception):
    """The choices so far give no launcher that anyone would build."""


def _require(condition: bool) -> None:
    if not condition:
        raise Unbuildable


def _pick(random: Generator, options: Any) -> Any:
    return options[random.integers(len(options))]


def _happens(random: Generator, what: str) -> bool:
    return random.random() < CHANCE[what]


def _log_uniform(random: Generator, span: Span) -> float:
    return math.exp(random.uniform(*np.log(span)))


def _rounded(value: Any) -> Any:
    """Plain numbers of six figures, for files that a person can read."""
    if isinstance(value, dict):
        return {key: _rounded(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_rounded(item) for item in value]
    return float(f"{value:.6g}") if isinstance(value, float) else value


# The layout


class Layout(NamedTuple):
    propellants: list[Propellant]
    boosted: bool
    finish: Finish
    ascent_stages: int
    """All but an apogee motor. The last of these ends the ascent, and the one below it falls."""


def _layout(random: Generator, mass: float, kind: str) -> Layout:
    family = _pick(
        random, [f for f in FAMILIES if f.lift_off_mass[0] <= mass <= f.lift_off_mass[1]]
    )
    propellants = [_pick(random, options) for options in family.stages]
    _require(mass >= LEAST_HYDROGEN_LAUNCHER or HYDROGEN not in propellants)
    count, finishes = len(propellants), []
    if propellants[-1] is not SOLID:
        finishes += [Finish.RESTART] * 3 + [Finish.DIRECT] * (0 if kind == "medium" else 2)
    if count > 2:
        finishes.append(Finish.KICK)
    finish = _pick(random, finishes)
    boosted = family.always_boosted or _happens(random, "boosters")
    apogee_motor = kind == "medium" and finish is Finish.KICK
    return Layout(propellants, boosted, finish, count - apogee_motor)


# The mission


def _mission(random: Generator, kind: str, finish: Finish) -> Keys:
    latitude = round(random.uniform(-HIGHEST_SITE_DEG, HIGHEST_SITE_DEG), 2)
    mission: Keys = {
        "site_latitude_deg": latitude,
        "site_longitude_deg": round(random.uniform(-180, 180), 2),
        "direction": _pick(random, ["northward", "southward"]),
        "altitude_km": round(random.uniform(*_altitudes_km(kind, finish))),
        "inclination_deg": _inclination_deg(random, kind, finish, abs(latitude)),
    }
    if kind == "transfer":
        mission["apogee_altitude_km"] = GEOSTATIONARY_KM
        if finish is not Finish.DIRECT and _happens(random, "fixed perigee"):
            mission["argument_of_perigee_deg"] = _perigee_deg(random, mission, finish)
    if _happens(random, "heat limit"):
        mission["max_heat_flux_w_m2"] = HEAT_FLUX_LIMIT
    return mission


def _altitudes_km(kind: str, finish: Finish) -> Span:
    if kind == "medium":
        return MEDIUM_KM
    if kind == "transfer":
        return 185, 300
    if finish is Finish.DIRECT:
        return (200, 350) if kind == "low" else (300, 400)
    return (200, 800) if kind == "low" else (400, 800)


def _inclination_deg(random: Generator, kind: str, finish: Finish, site: float) -> float | str:
    if kind == "sun-synchronous":
        return "sun_synchronous"
    if kind == "low" and finish is Finish.RESTART and _happens(random, "dogleg"):
        return round(abs(site - random.uniform(1, 3)), 2)
    if _happens(random, "due east"):
        return site
    highest = {"low": min(HIGHEST_INCLINATION_DEG, 180 - site), "transfer": site + 8, "medium": 90}
    return round(random.uniform(site, highest[kind]), 2)


def _perigee_deg(random: Generator, mission: Keys, finish: Finish) -> float:
    """From a parking orbit, a node. After a suborbital coast, a point that the coast can reach."""
    latitude, inclination = np.radians([mission["site_latitude_deg"], mission["inclination_deg"]])
    _require(inclination > 0)
    site = math.degrees(math.asin(math.sin(latitude) / math.sin(inclination)))
    site = site if mission["direction"] == "northward" else 180 - site
    if finish is Finish.KICK:
        return round((site + random.uniform(15, 25)) % 360, 1)
    parked = site + 45
    return 180.0 * math.ceil(parked / 180) % 360


# The Δv


def _speed(radius: float, other_apsis: float) -> float:
    """At an apsis, by the vis-viva equation."""
    return math.sqrt(2 * MU * other_apsis / (radius * (radius + other_apsis)))


def _ascent_dv(mission: Keys, finish: Finish, shortfall: float) -> float:
    """Without losses, to a low circle: the target's perigee, or else a parking orbit."""
    inclination = mission["inclination_deg"]
    inclination = SUN_SYNCHRONOUS_DEG if isinstance(inclination, str) else inclination
    spin = EQUATOR_SPEED * math.cos(math.radians(inclination))
    top = _ascent_top(mission, finish)
    at_top = _speed(top, top) - shortfall
    thrown = math.sqrt(at_top**2 + 2 * MU * (1 / BURNOUT_RADIUS - 1 / top))
    return thrown + shortfall - spin


def _ascent_top(mission: Keys, finish: Finish) -> float:
    """Without a restart, the stages below must throw the last one up to a low orbit's height."""
    parks = finish is Finish.RESTART or mission["altitude_km"] >= MEDIUM_KM[0]
    return BURNOUT_RADIUS if parks else EARTH_RADIUS + 1e3 * mission["altitude_km"]


def _transfer_dv(mission: Keys, finish: Finish) -> tuple[float, float]:
    """Hohmann's two burns from the end of the ascent, with any plane change in the second."""
    start = _ascent_top(mission, finish)
    perigee = EARTH_RADIUS + 1e3 * mission["altitude_km"]
    apogee = EARTH_RADIUS + 1e3 * mission.get("apogee_altitude_km", mission["altitude_km"])
    first = _speed(start, apogee) - _speed(start, start)
    second = _speed(apogee, perigee) - _speed(apogee, start)
    if not isinstance(inclination := mission["inclination_deg"], str):
        second += DOGLEG_LOSS * max(0.0, abs(mission["site_latitude_deg"]) - inclination)
    return FINITE_BURN_FACTOR * first, FINITE_BURN_FACTOR * second


def _losses(thrust_to_weight: float, area_by_mass: float) -> float:
    drag = DRAG_LOSS * area_by_mass * thrust_to_weight
    return STEADY_LOSS + SLOW_START_LOSS / thrust_to_weight + drag


def _split(
    random: Generator, layout: Layout, mission: Keys, losses: float
) -> tuple[list[float], float]:
    """Each stage's Δv, and that of the ascent alone."""
    count = layout.ascent_stages
    boosted_core = layout.boosted and count == 2
    shortfall = random.uniform(*(BOOSTED_CORE_SHORTFALL if boosted_core else SHORTFALL[count]))
    ascent = _ascent_dv(mission, layout.finish, shortfall) + losses
    weights = np.array([np.mean(p.upper_isp) for p in layout.propellants[: count - 1]])
    weights *= random.uniform(0.85, 1.15, count - 1)
    weights[0] *= BOOSTED_WEIGHT if layout.boosted else 1.0
    lower = ((ascent - shortfall) * weights / weights.sum()).tolist()
    first, second = _transfer_dv(mission, layout.finish)
    if count == len(layout.propellants):
        return [*lower, shortfall + first + second], ascent
    return [*lower, shortfall + first, second + random.uniform(*APOGEE_KICK_SURPLUS)], ascent


# The vehicle


class Motor(NamedTuple):
    propellant: Propellant
    isp: float
    thrust: float
    """In vacuum, at ignition."""
    exit_area: float
    taper: float = 1.0
    """Thrust at burnout over thrust at ignition."""

    @property
    def flow(self) -> float:
        """The mean over the burn."""
        return self.thrust * (1 + self.taper) / 2 / (G0 * self.isp)


def _taper(random: Generator, propellant: Propellant) -> float:
    return random.uniform(0.6, 1.0) if propellant is SOLID else 1.0


def _pad_motor(random: Generator, propellant: Propellant, pad_thrust: float) -> Motor:
    thrust = pad_thrust / (1 - random.uniform(*propellant.back_pressure))
    exit_area = (thrust - pad_thrust) / SEA_LEVEL_PRESSURE
    return Motor(propellant, random.uniform(*propellant.pad_isp), thrust, exit_area)


def _upper_motor(random: Generator, propellant: Propellant, mass: float, to_go: float) -> Motor:
    """The more of the ascent is `to_go`, in m/s, the more thrust it takes not to fall back."""
    if propellant is SOLID:
        thrust_to_weight, thrust_by_area = random.uniform(1.8, 3.5), random.uniform(250e3, 600e3)
    else:
        least = float(np.interp(to_go, [3000, 6000, 7500], [0.35, 0.8, 1.0]))
        thrust_to_weight = least * random.uniform(1.0, 1.25 if propellant is HYDROGEN else 1.6)
        thrust_by_area = random.uniform(60e3, 200e3)
    thrust, isp = thrust_to_weight * mass * G0, random.uniform(*propellant.upper_isp)
    return Motor(propellant, isp, thrust, thrust / thrust_by_area, _taper(random, propellant))


def _part(random: Generator, name: str, motor: Motor, load: float) -> Keys:
    """The keys that a stage and a booster share."""
    ratio = random.uniform(*motor.propellant.dry_ratio) * (load / REFERENCE_LOAD) ** SIZE_EXPONENT
    thrust = motor.thrust / 1e3
    return {
        "name": name,
        "dry_mass_kg": ratio * load + AVIONICS_MASS,
        "propellant_mass_kg": load,
        "burn_time_s": load / motor.flow,
        "thrust_kn": thrust if motor.taper == 1 else [thrust, motor.taper * thrust],
        "exit_area_m2": motor.exit_area,
    }


@dataclass
class Stack:
    """A vehicle that is built from the pad up, in the order in which it burns."""

    random: Generator
    mass: float
    """What is left for the stages still to come and the payload."""
    stages: list[Keys] = field(default_factory=list)
    boosters: list[Keys] = field(default_factory=list)

    def add_stage(self, motor: Motor, dv: float, burnt_before: float = 0.0) -> None:
        load = self.mass * -math.expm1(-dv / (G0 * motor.isp))
        name = f"{motor.propellant.name}{len(self.stages) + 1}"
        stage = _part(self.random, name, motor, burnt_before + load)
        carried = self.mass - load - stage["dry_mass_kg"]
        _require(carried > LEAST_CARRIED_SHARE * self.mass)
        _require(motor.taper * motor.thrust < MOST_ACCELERATION * (self.mass - load))
        self.stages.append(stage | {"liquid": motor.propellant is not SOLID})
        self.mass = carried

    def add_first_stage(self, propellant: Propellant, pad_thrust: float, dv: float) -> None:
        motor = _pad_motor(self.random, propellant, pad_thrust)
        self.add_stage(motor._replace(taper=_taper(self.random, propellant)), dv)

    def add_boosted_stage(self, propellant: Propellant, pad_thrust: float, dv: float) -> None:
        random, count = self.random, _pick(self.random, [2, 2, 3, 4, 6])
        share = random.uniform(0.6, 0.92) if propellant is HYDROGEN else random.uniform(0.3, 0.75)
        strap_on = SOLID if propellant is SOLID else _pick(random, [SOLID, SOLID, KEROSENE])
        booster = _pad_motor(random, strap_on, share * pad_thrust / count)
        core = _pad_motor(random, propellant, (1 - share) * pad_thrust)
        flow, thrust = core.flow + count * booster.flow, core.thrust + count * booster.thrust
        boost_dv = random.uniform(*BOOST_DV)
        _require(boost_dv < 0.8 * dv)
        duration = self.mass * -math.expm1(-boost_dv * flow / thrust) / flow
        keys = _part(random, f"{strap_on.name}_boosters", booster, booster.flow * duration)
        self.boosters.append(keys | {"count": count})
        self.mass -= flow * duration + count * keys["dry_mass_kg"]
        least, most = CORE_THRUST_TO_WEIGHT
        _require(least < core.thrust / (G0 * self.mass) < most)
        self.add_stage(core, dv - boost_dv, burnt_before=core.flow * duration)

    def add_upper_stage(self, propellant: Propellant, dv: float, to_go: float) -> None:
        self.add_stage(_upper_motor(self.random, propellant, self.mass, to_go), dv)
        self.stages[-1]["coast_before_s"] = round(self.random.uniform(2, 12), 1)


def _hang_fairing(random: Generator, stages: list[Keys], dvs: list[float], mass: float) -> None:
    """On the first stage that is still burning when the vehicle can be above the air."""
    earliest, clock, spent = random.uniform(*FAIRING_AFTER_S), 0.0, 0.0
    for stage, dv in zip(stages, dvs, strict=True):
        coast, burn = stage.get("coast_before_s", 0.0), stage["burn_time_s"]
        clock += FREE_COAST_S if coast is None else coast
        fast_enough = burn * _time_share(stage, dv, FAIRING_AFTER_DV - spent)
        after = max(earliest - clock, fast_enough, 3.0)
        if after < 0.9 * burn:
            fairing = {"name": "fairing", "mass_kg": mass, "after_ignition_s": round(after, 1)}
            stage["jettisons"] = [fairing | {"exposes_payload": True}]
            return
        clock, spent = clock + burn, spent + dv
    raise Unbuildable


def _time_share(stage: Keys, dv: float, part: float) -> float:
    """How far into its burn a stage has given `part` of its `dv`, at a steady flow."""
    impulse = 1e3 * np.mean(stage["thrust_kn"]) * stage["burn_time_s"]
    exhaust_speed = impulse / stage["propellant_mass_kg"]
    return math.expm1(-part / exhaust_speed) / math.expm1(-dv / exhaust_speed)


def _frontal_area(random: Generator, mass: float) -> float:
    diameter = random.uniform(0.045, 0.06) * mass ** (1 / 3)
    return math.pi * diameter**2 / 4


def _airframe(random: Generator, area: float, guided: int) -> Keys:
    bluntness = random.uniform(0.85, 1.2)
    return {
        "guided_stage": guided,
        "vertical_rise_s": round(random.uniform(4, 10), 1),
        "pitch_over_s": round(random.uniform(6, 12), 1),
        "drag": {
            "area_m2": area,
            "mach": list(MACH),
            "coefficient": [bluntness * value for value in DRAG_COEFFICIENT],
        },
        "spent_drag": {
            "area_m2": area * random.uniform(1, 4),
            "coefficient": random.uniform(0.7, 1.2),
        },
    }


def _pad_thrust_to_weight(random: Generator, layout: Layout) -> float:
    if layout.propellants[0] is SOLID:
        return random.uniform(1.7, 3.0)
    return random.uniform(1.3, 1.9) if layout.boosted else random.uniform(1.2, 1.6)


def _design(random: Generator, mass: float, kind: str) -> tuple[Keys, Keys, float]:
    """A vehicle, its mission and its payload."""
    layout = _layout(random, mass, kind)
    mission = _mission(random, kind, layout.finish)
    area, thrust_to_weight = _frontal_area(random, mass), _pad_thrust_to_weight(random, layout)
    dvs, ascent = _split(random, layout, mission, _losses(thrust_to_weight, area / mass))

    stack = Stack(random, mass)
    add_first = stack.add_boosted_stage if layout.boosted else stack.add_first_stage
    add_first(layout.propellants[0], thrust_to_weight * mass * G0, dvs[0])
    for number in range(1, len(dvs)):
        stack.add_upper_stage(layout.propellants[number], dvs[number], ascent - sum(dvs[:number]))
    if layout.finish is Finish.KICK:
        stack.stages[-1]["coast_before_s"] = None
    if layout.finish is Finish.RESTART:
        stack.stages[-1]["burns"] = 3 if _happens(random, "third burn") else 2

    # The fairing is sized as if it went to orbit, so dropping it only adds margin.
    fairing = random.uniform(*FAIRING_SHARE) * stack.mass
    payload = stack.mass - fairing
    _require(payload > LEAST_PAYLOAD_SHARE * mass)
    _hang_fairing(
        random, stack.stages[: layout.ascent_stages], dvs[: layout.ascent_stages], fairing
    )

    vehicle = _airframe(random, area, guided=layout.ascent_stages - 1)
    if layout.ascent_stages == 2 and _happens(random, "late steering"):
        burn = stack.stages[0]["burn_time_s"]
        vehicle["free_steering_after_s"] = round(min(random.uniform(80, 130), 0.7 * burn), 1)
    return vehicle | {"boosters": stack.boosters, "stages": stack.stages}, mission, payload
