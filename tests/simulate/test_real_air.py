"""Flights on the ellipsoid, and in air that differs from the model."""

from dataclasses import fields, replace

import numpy as np
import pytest

from splashdown import InputError, fly, load_config
from splashdown.model.ascent import Wind
from splashdown.model.dice import Dice
from splashdown.model.dispersions import Noise
from splashdown.simulate.draws import Draws, draw
from tests import real_earth
from tests.real_earth import REAL_DAY


@pytest.mark.parametrize(
    ("day", "algorithm"),
    [(["earth=ellipsoid"], "single_return"), (REAL_DAY, "multi_return"), (REAL_DAY, "flyable")],
)
def test_an_undisturbed_flight_is_its_nominal(solved, day, algorithm):
    scenario, nominal = solved(*day, f"algorithm={algorithm}", "noise=none")
    flight = fly(scenario, nominal, 0, 0)
    assert (flight.status, flight.fallback_steps) == (0, 0)
    within = 0.5 if algorithm == "flyable" else 0.3  # it times its own last turn
    assert flight.payload_mass == pytest.approx(nominal.payload_mass, abs=within)
    assert flight.splashdown_downrange == pytest.approx(nominal.splashdown_downrange, abs=1.5e3)
    place = np.degrees([nominal.splashdown_latitude, nominal.splashdown_longitude])
    assert real_earth.distance(flight, place) < 1.5e3
    assert flight.altitude[-1] == pytest.approx(real_earth.geodetic(0, flight.position[-1])[2])


def test_the_airs_errors_have_their_sigmas_and_their_correlation():
    scenario = load_config(
        "noise.air_altitude_km=[0,100]",
        "noise.air_density_sigma_percent=[2,12]",
        "noise.air_wind_sigma_m_s=20",
        "noise.air_correlation_km=8",
    )
    heights, *errors = np.moveaxis(
        [draw(scenario, Dice(1, index)).air for index in range(1500)], 1, 0
    )
    density, east, north = (dict(zip(heights[0] / 1e3, each.T, strict=True)) for each in errors)
    for km, sigma in ((0, 0.02), (50, 0.07), (150, 0.12)):
        assert (density[km].std(), east[km].std()) == pytest.approx((sigma, 20), rel=0.06)
        assert abs(density[km].mean()) < 0.08 * sigma
    for apart in (2, 8, 16, 160):
        expected = np.exp(-((apart / 8) ** 2))
        for each in (density, north):
            assert np.corrcoef(each[40], each[40 + apart])[0, 1] == pytest.approx(
                expected, abs=0.08
            )
    unrelated = np.corrcoef([density[40], east[40], north[40]])
    assert unrelated == pytest.approx(np.eye(3), abs=0.08)


def test_they_leave_every_other_draw_as_it_was():
    scattered, plain = (
        draw(load_config("noise=realistic", f"noise.air_wind_sigma_m_s={wind}"), Dice(5, 3))
        for wind in (10, 0)
    )
    assert scattered.air.east.any() and plain.air is None
    for name in {field.name for field in fields(Draws)} - {"air"}:
        np.testing.assert_equal(getattr(scattered, name), getattr(plain, name))


@pytest.mark.parametrize("index", range(2))
def test_the_stage_falls_through_the_errors_that_its_flight_records(solved, real_day, index):
    scenario, nominal = solved("earth=ellipsoid", "noise=none")
    flight = fly(replace(scenario, noise=Noise(air=real_day.noise.air)), nominal, 2, index)
    standard = real_earth.table_density(scenario.atmosphere)

    def density(*at):
        return standard(*at) * (
            1 + np.interp(at[-1], flight.air_altitude, flight.air_density_error)
        )

    wind = Wind(flight.air_altitude, flight.air_wind_east, flight.air_wind_north)
    burnout = nominal.burnout_time, np.r_[flight.position[-1], flight.velocity[-1]]
    scattered, plain = (
        real_earth.distance(flight, real_earth.splashdown(scenario, nominal, *air, burnout)[-1])
        for air in ((density, wind), (standard, None))
    )
    assert scattered < 500 < 1500 < plain


def test_guidance_does_not_know_them_and_the_next_flight_does_not_inherit_them(solved, real_day):
    scenario, nominal = solved("earth=ellipsoid", "noise=none")
    before = fly(scenario, nominal, 2, 0)
    scattered = fly(replace(scenario, noise=Noise(air=real_day.noise.air)), nominal, 2, 0)
    assert scattered.step_payload[0] == before.step_payload[0]
    assert scattered.heat_flux[-1] != pytest.approx(before.heat_flux[-1], rel=1e-3)
    assert fly(scenario, nominal, 2, 0).splashdown_latitude == before.splashdown_latitude


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        (["noise.air_wind_sigma_m_s=[5,10]"], "air_wind_sigma_m_s has 2 values"),
        (["noise=range", "noise.air_density_sigma_percent=[1,2]"], "each of the 9"),
        (["noise.air_altitude_km=[10,5]"], "air_altitude_km must rise"),
    ],
)
def test_scatter_that_does_not_fit_its_altitudes_is_refused(overrides, message):
    with pytest.raises(InputError, match=message):
        load_config(*overrides)
