"""Tables of air that cannot exist, and odd ones that can."""

import math

import pytest
from pytest import approx

from splashdown import InputError, load_config
from splashdown.config.building.air_table import read_air, standard_air

R = 287.053
HEADER = "altitude (km),density (kg/m3),pressure (Pa)"


@pytest.fixture(scope="module")
def standard():
    air = standard_air()
    rows = zip(air.altitude, air.density, air.pressure, strict=True)
    return [(h / 1e3, rho, p) for h, rho, p in rows if h % 10e3 == 0]


def table(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)])


@pytest.mark.parametrize(
    ("header", "change", "cause"),
    [
        (
            HEADER,
            lambda h, d, p: (h, d, p / 100),
            "air at 2.88 K at 0 km, which is impossible; is the pressure in hPa",
        ),
        (HEADER, lambda h, d, p: (h, d, p * 100), "pressure in Pa, under a heading of hPa"),
        (HEADER, lambda h, d, p: (h, d, p / 10), "air at 28.8 K"),
        (HEADER, lambda h, d, p: (h, d / 1e3, p), "density in g/cm3"),
        (HEADER, lambda h, d, p: (h, d / 515.4, p), "check the units of its pressure and density"),
        (HEADER, lambda h, d, p: (h, d, p / 100 if h > 55 else p), "air at 2.47 K at 60 km"),
        (HEADER, lambda h, d, p: (h, d, p * 10 if h == 50 else p), "pressure rises with height"),
        (HEADER, lambda h, d, p: (h * 1e3, d, p), "check the unit of the altitude"),
        (HEADER, lambda h, d, p: (h / 0.3048, d, p), "check the unit of the altitude"),
        (HEADER, lambda h, d, p: (h * 0.3048, d, p), "check the unit of the altitude"),
        (HEADER, lambda h, d, p: (h / 1e3, d, p), "are its altitudes in km?"),
        ("z_km,rho_kg_m3,T_K", lambda h, d, p: (h, d, p / d / R - 273.15), "in °C, add 273.15"),
        ("z_km,rho_kg_m3,T_K", lambda h, d, p: (h, d, p / d), "check the temperature"),
        (f"{HEADER},T (K)", lambda h, d, p: (h, d, p, p / d / R - 273.15), "in °C, add 273.15"),
        (f"{HEADER},T (K)", lambda h, d, p: (h, d / 3, p, p / d / R), "there is 288.1"),
    ],
)
def test_impossible_air_is_refused_with_its_cause(standard, header, change, cause):
    with pytest.raises(InputError, match=r"^air\.csv") as caught:
        read_air("air.csv", table(header, (change(*row) for row in standard)))
    assert cause in str(caught.value)


def exponential(density, density_km, pressure, pressure_km):
    return lambda h, *_: (
        h,
        density * math.exp(-h / density_km),
        pressure * math.exp(-h / pressure_km),
    )


POSSIBLE = {
    "half as dense": (HEADER, lambda h, d, p: (h, d / 2, p)),
    "twice as dense": (HEADER, lambda h, d, p: (h, d * 2, p)),
    "a hot exosphere": (HEADER, lambda h, d, p: (h, d / (1 + h / 100), p)),
    "two scale heights": (HEADER, exponential(1.225, 8.5, 101325, 7)),
    "the other way round": (HEADER, exponential(1.225, 7, 101325, 8.5)),
    "mars": (HEADER, exponential(0.02, 11.1, 610, 11.1)),
    "kinetic temperature": (f"{HEADER},T (K)", lambda h, d, p: (h, d, p, min(p / d / R, 1000))),
    "celsius beside": (f"{HEADER},T (C)", lambda h, d, p: (h, d, p, p / d / R - 273.15)),
}


@pytest.mark.parametrize(("header", "change"), POSSIBLE.values(), ids=POSSIBLE)
@pytest.mark.parametrize("is_whole", [True, False], ids=["every row", "two rows"])
def test_odd_air_is_read(standard, header, change, is_whole):
    rows = [change(*row) for row in (standard if is_whole else (standard[0], standard[15]))]
    air, _ = read_air("air.csv", table(header, rows))
    assert air.pressure == approx([row[2] for row in rows])


def test_an_exponential_near_vacuum_is_the_users_choice():
    air = load_config("atmosphere=exponential", "atmosphere.sea_level_density_kg_m3=1e-12")
    assert air.atmosphere.density[0] == 1e-12
