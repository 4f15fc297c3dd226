"""Laws that any correct optimiser obeys on any launcher, so that they need no known answer.

A launcher is given as arguments of `load_config`. Its payload must be free, and its
`vehicle.thrust_scale` 1.
"""

import math
import time
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from splashdown import InfeasibleError, fly, load_config, solve_nominal
from splashdown.model.records import Flight, Nominal, Status
from splashdown.model.scenario import Scenario

SOLVES = "it solves"
MORE_THRUST = "more thrust carries more"
LOOSER_HEAT = "a looser heat-flux limit carries no less"
MASS_UNIT = "the unit of mass costs nothing"
OWN_POINT = "holding the stage to where it falls costs nothing"
FURTHER_BURN = "a further burn costs nothing"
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
EASY_ALTITUDE_KM, EASY_INCLINATION_MARGIN_DEG = 300, 3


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
