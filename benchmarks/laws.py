"""Laws that any correct optimiser obeys on any launcher, so that they need no known answer.

A launcher is given as arguments of `load_config`. Its payload must be free, and its
`vehicle.thrust_scale` 1.
"""

import json
import math
import tempfile
import time
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely
from pyproj import Geod

from splashdown import InfeasibleError, fly, load_config, solve_nominal
from splashdown.model.records import Flight, Nominal, Status
from splashdown.model.scenario import Scenario

SOLVES = "it solves"
MORE_THRUST = "more thrust carries more"
LOOSER_HEAT = "a looser heat-flux limit carries no less"
MASS_UNIT = "the unit of mass costs nothing"
OWN_POINT = "holding the stage to where it falls costs nothing"
FURTHER_BURN = "a further burn costs nothing"
FURTHER_CONSTRAINT = "a further constraint never gains payload"
IDLE_ZONE = "an idle zone costs nothing"
DOGLEG = "a small no_overflight zone is flown round, or refused by name"
LIGHTER = {share: f"{100 * share:.0f} % of the payload flies" for share in (0.9, 0.7, 0.5)}
AS_PLANNED = {
    algorithm: f"undisturbed, {algorithm} flies its nominal"
    for algorithm in ("multi_return", "flyable")
}

NOMINAL_LAWS = (
    SOLVES,
    MORE_THRUST,
    LOOSER_HEAT,
    MASS_UNIT,
    OWN_POINT,
    FURTHER_BURN,
    FURTHER_CONSTRAINT,
    IDLE_ZONE,
    DOGLEG,
    *LIGHTER.values(),
)
FLIGHT_LAWS = tuple(AS_PLANNED.values())
ALL_LAWS = NOMINAL_LAWS + FLIGHT_LAWS

LONGEST_SOLVE_S = 60.0
STRONGER, LOOSE_HEAT_FLUX, MOST_BURNS = 1.01, 3000.0, 3
SAME_PAYLOAD, SAME_PAYLOAD_IF_LOOSER = 0.998, 0.9995
"""The least part of the payload that a change which costs nothing may leave."""
NEARER = 0.97, 0.9, 0.8
"""Flights are held to the first part of the free fall's distance, so that guidance has work to do.
A first stage may lose more range than that by its turn to the neutral axis. So where a part is
refused, the next is tried, and the verdict says so."""
FLOWN_PAYLOAD_TOLERANCE, FLOWN_MISS_M = 0.005, 5e3
OFF_COURSE_DEG = 4, 9
"""The further constraints are these launch azimuths, from the best one, and then a keep-out."""
ISLET, ISLET_RADIUS_M, OFFSHORE_M, FAR_ASIDE_M = "the islet", 10e3, 100e3, 1000e3
EASY_ALTITUDE_KM, EASY_INCLINATION_MARGIN_DEG = 300, 3
_GLOBE, _COMPASS = Geod(ellps="WGS84"), range(0, 360, 20)


class Verdict(NamedTuple):
    law: str
    fault: str
    """What was seen instead; empty if the law holds."""
    seconds: float
    aside: str | None = None
    """What had to give, for the law to be tried."""


class Broken(Exception):
    """A law does not hold; the message says what was seen."""


@dataclass(frozen=True)
class Solved:
    arguments: tuple[str, ...]
    scenario: Scenario
    nominal: Nominal

    def changed(self, *overrides: str) -> "Solved":
        return _solve((*self.arguments, *overrides))


Check = Callable[[Solved], str | None]
"""Raises if its law is broken, and may return an aside."""


def broken_laws(arguments: Sequence[str], laws: Collection[str] = ALL_LAWS) -> list[Verdict]:
    """Those of `laws` that this launcher breaks. `SOLVES` is always tried."""
    return [verdict for verdict in try_laws(arguments, laws) if verdict.fault]


def try_laws(arguments: Sequence[str], laws: Collection[str] = ALL_LAWS) -> Iterator[Verdict]:
    """The verdict on `SOLVES`, and then on each of `laws` that applies to this launcher.

    If the mission does not solve, the other laws are tried on an easy orbit, should that solve.
    """
    if unknown := set(laws) - set(ALL_LAWS):
        raise ValueError(f"no such laws: {sorted(unknown)}")
    base: Solved | None = None
    started, fault = time.perf_counter(), ""
    try:
        base = _solve(arguments)
    except Exception as error:  # a crash breaks the law as surely as a refusal does
        fault = _in_words(error)
    yield Verdict(SOLVES, fault, time.perf_counter() - started)
    if set(laws) <= {SOLVES}:
        return
    if base := base or _on_an_easy_orbit(arguments):
        where = " (on an easy orbit)" if fault else ""
        for law, check in _checks(base.scenario).items():
            if law in laws:
                yield _judge(law, partial(check, base), where)


def _judge(law: str, check: Callable[[], str | None], where: str) -> Verdict:
    started, fault, aside = time.perf_counter(), "", None
    try:
        aside = check()
    except Exception as error:
        fault = _in_words(error) + where
    return Verdict(law, fault, time.perf_counter() - started, aside)


def _in_words(error: Exception) -> str:
    return str(error) if isinstance(error, Broken) else f"{type(error).__name__}: {error}"


def _solve(arguments: Sequence[str]) -> Solved:
    scenario, started = load_config(*arguments), time.perf_counter()
    nominal = solve_nominal(scenario)
    if (seconds := time.perf_counter() - started) > LONGEST_SOLVE_S:
        raise Broken(f"the solve took {seconds:.0f} s")
    return Solved(tuple(arguments), scenario, nominal)


def _on_an_easy_orbit(arguments: Sequence[str]) -> Solved | None:
    unset = "apogee_altitude_km", "semi_major_axis_km", "eccentricity", "argument_of_perigee_deg"
    try:
        site = abs(math.degrees(load_config(*arguments).mission.site_latitude))
        orbit = (
            f"mission.altitude_km={EASY_ALTITUDE_KM}",
            f"mission.inclination_deg={site + EASY_INCLINATION_MARGIN_DEG:.2f}",
            *(f"mission.{key}=null" for key in unset),
        )
        return _solve((*arguments, *orbit))
    except Exception:
        return None


def _checks(scenario: Scenario) -> dict[str, Check]:
    """The laws that apply. A solid last stage can neither restart nor cut off early."""
    last, heat_flux = scenario.vehicle.stages[-1], scenario.mission.max_heat_flux
    checks: dict[str, Check] = {MORE_THRUST: _more_thrust}
    if heat_flux is not None and heat_flux < LOOSE_HEAT_FLUX:
        checks[LOOSER_HEAT] = _looser_heat
    checks |= {MASS_UNIT: _mass_unit, OWN_POINT: _own_point}
    checks |= {FURTHER_CONSTRAINT: _further_constraint, IDLE_ZONE: _idle_zone, DOGLEG: _dogleg}
    if last.liquid and last.burns < MOST_BURNS:
        checks[FURTHER_BURN] = _further_burn
    if last.liquid:
        checks |= {law: partial(_lighter, share) for share, law in LIGHTER.items()}
    return checks | {law: partial(_as_planned, name) for name, law in AS_PLANNED.items()}


def _carries(base: Solved, share: float, *overrides: str) -> None:
    before, after = base.nominal.payload_mass, base.changed(*overrides).nominal.payload_mass
    if not after >= share * before:
        raise Broken(f"the payload falls from {before:.6g} to {after:.6g} kg")


def _more_thrust(base: Solved) -> None:
    _carries(base, 1.0, f"vehicle.thrust_scale={STRONGER}")


def _looser_heat(base: Solved) -> None:
    _carries(base, SAME_PAYLOAD_IF_LOOSER, f"mission.max_heat_flux_w_m2={LOOSE_HEAT_FLUX}")


def _mass_unit(base: Solved) -> None:
    _carries(base, SAME_PAYLOAD, f"vehicle.mass_scale_kg={base.nominal.payload_mass:.3f}")


def _own_point(base: Solved) -> None:
    _carries(base, SAME_PAYLOAD, "algorithm=single_return", *_held_at(base, 1.0))


def _further_burn(base: Solved) -> None:
    stages = base.scenario.vehicle.stages
    _carries(base, SAME_PAYLOAD, f"vehicle.stages.{len(stages) - 1}.burns={stages[-1].burns + 1}")


def _further_constraint(base: Solved) -> str | None:
    low, high = (math.degrees(base.nominal.launch_bearing) + off for off in OFF_COURSE_DEG)
    try:
        aside = base.changed(f"mission.launch_azimuth_deg=[{low % 360:.2f},{high % 360:.2f}]")
        _gains_nothing(base, aside)
        _gains_nothing(aside, _with_islets(aside, ("keep_out", *_first_far_impact(aside.nominal))))
    except InfeasibleError as refusal:
        if "out of reach" not in str(refusal):  # a search that fails shows nothing
            raise
        return f"by a refusal: {refusal}"
    return None


def _first_far_impact(nominal: Nominal) -> tuple[float, float]:
    """Boosters may fall so near the pad that no ascent could move them out of an islet."""
    pad = np.degrees([nominal.site_longitude, nominal.site_latitude])
    impacts = np.degrees([nominal.impact_longitude, nominal.impact_latitude]).T
    return next(tuple(each) for each in impacts if _GLOBE.inv(*pad, *each)[2] > OFFSHORE_M)


def _gains_nothing(loose: Solved, tight: Solved) -> None:
    before, after = loose.nominal.payload_mass, tight.nominal.payload_mass
    if SAME_PAYLOAD * after > before:
        raise Broken(f"the payload rises from {before:.6g} to {after:.6g} kg")


def _idle_zone(base: Solved) -> None:
    nominal = base.nominal
    pad = np.degrees([nominal.site_longitude, nominal.site_latitude])
    abeam = (math.degrees(nominal.launch_bearing) + side for side in (-90, 90))
    left, right = (_GLOBE.fwd(*pad, azimuth, FAR_ASIDE_M)[:2] for azimuth in abeam)
    zoned = _with_islets(base, ("keep_out", *left), ("no_overflight", *right)).nominal
    if zoned.payload_mass != nominal.payload_mass or zoned.phase_name != nominal.phase_name:
        raise Broken(f"{nominal.payload_mass:.6g} kg become {zoned.payload_mass:.6g}")


def _dogleg(base: Solved) -> str | None:
    """The zone is under the trace three quarters of the way through the lower stages' flight, or
    through the first stage's if that is the guided one."""
    nominal = base.nominal
    end = nominal.ignition_time if base.scenario.vehicle.guided_stage else nominal.burnout_time
    second = round(0.75 * end)
    centre = np.degrees([nominal.iip_longitude[second], nominal.iip_latitude[second]])
    try:
        flown = _with_islets(base, ("no_overflight", *centre))
    except InfeasibleError as refusal:
        if ISLET not in str(refusal):
            raise
        return f"by a refusal: {refusal}"
    _gains_nothing(base, flown)
    if (nearest := _nearest_pass(flown.nominal, *centre)) < ISLET_RADIUS_M:
        raise Broken(f"the trace passes {nearest / 1e3:.1f} km from the middle of {ISLET}")
    return None


def _nearest_pass(nominal: Nominal, longitude: float, latitude: float) -> float:
    """Metres from a place to the trace, on an azimuthal equidistant map about that place."""
    trace = np.degrees([nominal.trace_longitude, nominal.trace_latitude])
    here = np.broadcast_to([[longitude], [latitude]], trace.shape)
    azimuth, _, distance = _GLOBE.inv(*here, *trace)
    points = (distance * [np.sin(np.radians(azimuth)), np.cos(np.radians(azimuth))]).T
    pieces = np.stack([points[:-1], points[1:]], axis=1)[(distance < FAR_ASIDE_M)[1:]]
    lines = shapely.linestrings(pieces[np.isfinite(pieces).all(axis=(1, 2))])
    return float(shapely.distance(shapely.Point(0, 0), lines).min(initial=FAR_ASIDE_M))


def _with_islets(base: Solved, *islets: tuple[str, float, float]) -> Solved:
    """Solve with a small round zone of each kind, longitude and latitude."""
    features = []
    for kind, longitude, latitude in islets:
        shore = np.array([_GLOBE.fwd(longitude, latitude, a, ISLET_RADIUS_M)[:2] for a in _COMPASS])
        shore[:, 0] = np.unwrap(shore[:, 0] % 360, period=360)
        geometry = shapely.geometry.mapping(shapely.Polygon(shore))
        properties = {"kind": kind, "name": ISLET}
        features.append({"type": "Feature", "properties": properties, "geometry": geometry})
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "islets.geojson")
        path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
        return base.changed(f"mission.zones={path}")


def _lighter(share: float, base: Solved) -> None:
    base.changed(f"mission.payload_kg={share * base.nominal.payload_mass:.3f}")


def _as_planned(algorithm: str, base: Solved) -> str | None:
    held, aside = _held_nearer(base, f"algorithm={algorithm}", "noise=none")
    nominal = held.nominal
    flight = fly(held.scenario, nominal, seed=1, index=0)
    if flight.status != Status.SCORED:
        raise Broken(f"{Status(flight.status).name}: {flight.reason}")
    planned, flown, miss = nominal.payload_mass, flight.payload_mass, _miss(nominal, flight)
    if not (abs(flown - planned) < FLOWN_PAYLOAD_TOLERANCE * planned and miss < FLOWN_MISS_M):
        raise Broken(f"{flown:.6g} kg flown of {planned:.6g} planned, {miss / 1e3:.1f} km off")
    return aside


def _held_nearer(base: Solved, *overrides: str) -> tuple[Solved, str | None]:
    aside = None
    for share, nearer in pairwise(NEARER):
        try:
            return base.changed(*overrides, *_held_at(base, share)), aside
        except InfeasibleError as refusal:
            aside = f"at {nearer:.0%} of the range, since at {share:.0%} {refusal}"
    return base.changed(*overrides, *_held_at(base, NEARER[-1])), aside


def _held_at(base: Solved, share: float) -> tuple[str, str]:
    """Overrides that hold the splash-down at this part of its distance."""
    distance_km = share * base.nominal.splashdown_downrange / 1e3
    return (
        "mission.splashdown_latitude_deg=null",
        f"mission.splashdown_downrange_km={distance_km:.1f}",
    )


def _miss(nominal: Nominal, flight: Flight) -> float:
    """Metres between the two splash-downs, on the plane that touches the planned one."""
    latitude = nominal.splashdown_latitude
    turn = math.remainder(flight.splashdown_longitude - nominal.splashdown_longitude, math.tau)
    angle = math.hypot(flight.splashdown_latitude - latitude, turn * math.cos(latitude))
    return nominal.earth_radius * angle
