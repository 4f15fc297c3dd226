"""Whether the payload reaches orbit, and which payload would."""

import numpy as np
import xarray as xr

from splashdown.model.arrays import Array
from splashdown.report.measures.flights import Flights
from splashdown.report.measures.statistics import Proportion, prediction_limit, tolerance_limit

MOST_LEFT_BEHIND = 0.11
"""The largest cut in payload, as a part of the final mass, that flights have confirmed."""


def shortfall(flights: Flights) -> Array:
    """Propellant that each flight lacks, in kg. It is infinite for a failed flight."""
    return np.nan_to_num(-flights.of_scored("propellant_margin"), nan=np.inf)


def misses_orbit(flights: Flights) -> Proportion:
    return Proportion(int(np.sum(shortfall(flights) > 0)), flights.flown)


def runs_dry_by_design(flights: Flights) -> bool:
    """Whether the payload aboard is the most that an undispersed flight can carry."""
    has_reserve = flights.has_fixed_payload or flights.nominal.spare_payload
    return bool(flights.scored.any()) and not has_reserve


def assured_payload(flights: Flights, probability: float, *, confident: bool = False) -> float:
    """The payload that reaches orbit with `probability`, to first order.

    Infinite if that is more than the flights carried, since an estimate upward could overload the
    vehicle. NaN if it is unknown.
    """
    limit, nominal = tolerance_limit if confident else prediction_limit, flights.nominal
    left_behind = limit(shortfall(flights), probability) / exchange_rate(nominal)
    if left_behind < 0:
        return np.inf
    payload = float(nominal.payload_mass) - left_behind
    checked = left_behind <= MOST_LEFT_BEHIND * float(nominal.final_mass)
    return payload if checked and payload >= 0 else np.nan


def exchange_rate(nominal: xr.Dataset) -> float:
    """Propellant saved at injection by each kilogram of payload left behind.

    A kilogram less gains Δv = ∫ T/m² dt over the whole ascent. By the rocket equation that
    shortens the last burn by m_f·Δv/c of propellant, with c its exhaust velocity.
    A solid last stage's margin is the payload that would take up that Δv above the guided stage.
    """
    time, thrust, mass = nominal.time.values, nominal.thrust.values, nominal.mass.values
    phase = nominal.point_phase.values
    gain = np.trapezoid(thrust / mass**2, time)
    if nominal.solid_last_stage:
        above = time >= float(nominal.burnout_time) - 1e-6
        return float(gain / np.trapezoid((thrust / mass**2)[above], time[above]))
    last_burn = phase == phase[thrust > 0][-1]
    exhaust_velocity = np.trapezoid(thrust[last_burn], time[last_burn]) / np.ptp(mass[last_burn])
    return float(nominal.final_mass * gain / exhaust_velocity)
