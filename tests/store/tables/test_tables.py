"""Thrust, drag and atmosphere tables as spreadsheets and loggers write them."""

import math
import random

import pytest
from pytest import approx

from splashdown import InputError, load_config
from splashdown.config.building.air_table import read_air
from splashdown.text.numbers import parse_number

CLEAN = "time (s),thrust (kN)\n0,1500.5\n40.5,1800\n90,1200.25\n"
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")
SAVED = {
    "clean": CLEAN,
    "bom": CLEAN.encode("utf-8-sig"),
    "excel unicode": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "cp1252 title": f"Poussée à vide\n\n{CLEAN}".encode("cp1252"),
    "title like a header": f"Time, thrust and all that\n{CLEAN}",
    "decimal commas": SEMICOLONS,
    "sep line": f"sep=;\n{SEMICOLONS}",
    "thousands points": SEMICOLONS.replace(";1", ";1."),
    "thousands commas": 'time_s,thrust_kn\n0,"1,500.5"\n40.5,"1,800"\n90,"1,200.25"',
    "blank rows": CLEAN.replace("\n", "\n\n,\n"),
    "full width": CLEAN.replace("40.5", "４０．５"),
    "upper case": CLEAN.upper(),
    "meganewtons": "time (s),thrust (MN)\n0,1.5005\n40.5,1.8 MN\n90,1.20025",
    "all in lower case": "time_ms,thrust_mn\n0,1.5005\n40500,1.8\n90000,1.20025",
    "all in upper case": "TIME (MS),THRUST (MN)\n0,1.5005\n40500,1.8\n90000,1.20025",
    "camel case": "timeMs,thrustVacuumN\n0,1500500\n40500,1.8E6\n90000,1200250",
    "spaces": "# t [s]  F [kN]\n0  1500.5\n 40.5  1800\n90  1200.25",
    "newtons and ms": "Time [ms],Thrust [N]\n0,1500500\n40500,1.8E6\n90000,1200250",
    "units row": "Time,Thrust\ns,kN\n0,1500.5\n40.5,1800\n90,1200.25",
    "units twice": CLEAN.replace(")\n", ")\ns,kN\n"),
    "units in cells": "time (s),thrust (kN)\n0 s,1500.5 kN\n40.5 s,1800 kN\n90s,1200.25kN",
    "other columns": "n,thrust (kN),note,time (s)\n1,1500.5,a,0\n2,1800,,40.5\n3,1200.25,c,90",
    "empty flow": CLEAN.replace("(kN)", "(kN),flow (kg/s)"),
    "repeated row": CLEAN.replace("40.5,1800\n", "40.5,1800\n" * 2),
    "backwards": "time (s),thrust (kN)\n90,1200.25\n40.5,1800\n0,1500.5",
    "comment": CLEAN.replace("90,", "# 60,1\n90,"),
}


@pytest.mark.parametrize("content", SAVED.values(), ids=SAVED)
def test_saved_forms_give_the_same_motor(motor_of, content):
    motor = motor_of(content)
    assert motor.time == approx((0, 40.5, 90))
    assert motor.thrust == approx((1500.5e3, 1800e3, 1200.25e3))
    assert motor.propellant_mass == approx(50000)
    assert motor.flow[1] / motor.flow[0] == approx(1800 / 1500.5)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (CLEAN.replace(" (kN)", ""), "line 1: cannot tell the unit"),
        (CLEAN.replace("kN", "kgf"), "units: kN, N"),
        (CLEAN.replace("kN", "N"), "check the units"),
        (CLEAN.partition("\n")[2], "no header that names time and thrust"),
        (CLEAN.partition("\n")[0], "no rows"),
        (CLEAN.replace("\n0,", "\n2,"), "starts late, at 2 s"),
        (CLEAN.replace("\n0,", "\n0,0\n1,0\n2,"), "starts late, at 1 s"),
        (CLEAN.replace("90,", "40.5,"), "line 4: time 40.5 repeats"),
        (CLEAN.replace("90,", "30,"), "line 4: time 30 is out of order"),
        (CLEAN.replace("1800", "-1"), "line 3: thrust must be at least 0"),
        (CLEAN.replace("1800", "NaN"), "line 3: thrust must be a finite number"),
        (CLEAN.replace("1800", "1800 N"), "line 3: thrust must be a finite number"),
        (CLEAN.replace("1800", ""), "line 3: thrust is empty"),
        (CLEAN.replace("40.5", "#N/A"), "line 3: time must be a finite number"),
        (CLEAN.replace("40.5", "#DIV/0!"), "line 3: time must be a finite number"),
        (CLEAN.replace(".", ","), "line 2: 3 values under 2 headings"),
        ("time (s);thrust (kN)\n0;1.500\n90;950", "line 2: thrust is ambiguous"),
        ("time (s);thrust (kN)\n0;1,500\n90;950", "line 2: thrust is ambiguous"),
        ("t chamber pressure thrust(kN) isp\n0 90 1500 280\n90 80 1400 279", "4 values under 5"),
        ("Time (s),Sea level thrust (kN)\n0,1500\n90,1400", "no header that names thrust"),
        ("t,thrust (kN),thrust (N)\n0,1,1\n1,1,1", "two columns give the thrust"),
        ("t,thrust (kN),flow (kg/s)\n0,1500,500\n90,1500,500", "45000 kg by the flow in curve.csv"),
    ],
)
def test_a_doubtful_curve_is_refused_with_the_cause(motor_of, content, cause):
    with pytest.raises(InputError) as caught:
        motor_of(content)
    assert cause in str(caught.value)


@pytest.mark.parametrize(
    ("content", "line"),
    [
        ("time (s),thrust (mN)\n0,1.5\n90,1.2", 1),
        ("time_s,thrust_mN\n0,1.5\n90,1.2", 1),
        ("time,thrust\ns,mN\n0,1.5\n90,1.2", 2),
        ("time_s,thrust_MN\ns,mN\n0,1.5\n90,1.2", 2),
        ("time (s),thrust (MN)\n0,1.5\n90,1.2 mN", 3),
        ("time (Ms),thrust (MN)\n0,1.5\n90000,1.2", 1),
    ],
)
def test_milli_and_mega_are_not_taken_for_each_other(motor_of, content, line):
    with pytest.raises(InputError, match=rf"curve\.csv, line {line}:.*(mN|Ms)"):
        motor_of(content)


AIR = "altitude ({}),density (kg/m3),pressure ({})\n0,1.225,1013.25\n86000,6.958e-6,0.003734"


@pytest.mark.parametrize("units", ["m mbar", "M MBAR", "m mBar", "m MB", "M HPA"])
def test_the_air_s_units_in_any_case(units):
    air, _ = read_air("air.csv", AIR.format(*units.split()))
    assert (air.altitude, air.pressure) == ((0, 86000), approx((101325, 0.3734)))


@pytest.mark.parametrize("units", ["m Mbar", "m Mb", "m mPa", "m MPa", "mm hPa", "Mm hPa"])
def test_the_air_s_units_with_another_prefix_are_refused(units):
    with pytest.raises(InputError, match=r"^air\.csv, line 1:"):
        read_air("air.csv", AIR.format(*units.split()))


def test_flow_is_rescaled_within_rounding(motor_of):
    motor = motor_of("t,thrust (kN),mdot (kg/s)\n0,1500,601\n100,1500,401")
    assert motor.flow == approx((601 / 1.002, 401 / 1.002))


def test_isp_gives_the_propellant(motor_of):
    motor = motor_of("t,thrust (kN)\n0,980.665\n100,980.665", propellant_mass_kg=None, isp_s=250)
    assert motor.flow == approx((400, 400))


def test_rows_after_burnout_are_dropped(motor_of):
    assert motor_of(CLEAN + "92,0\n95,0\n99,0").time == (0, 40.5, 90, 92)


def test_drag_by_mach_number(write):
    write("cd.csv", "Mach number;C_D [-]\n0;0,3\n1,125;0,6\n")
    drag = load_config("vehicle=tabulated_example", "vehicle.drag.table=cd.csv").vehicle.drag
    assert (drag.mach, drag.coefficient) == ((0, 1.125), (0.3, 0.6))


def test_an_atmosphere_by_temperature(write):
    write(
        "air.csv", "Height (m),Density (kg/m³),Temperature (K)\n0,1.225,288.15\n86000,6.958e-6,187"
    )
    air = load_config("vehicle=delta_iii", "atmosphere=air.csv").atmosphere
    assert air.altitude == (0, 86000)
    assert air.pressure == approx((101325, 0.3734), rel=1e-3)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("0,1.2,1013\n30,0.018,12", "ends at 30 km"),
        ("0,1.2,1013\n200,0,0", "at 200 km it is not"),
        ("0,1.2,1013\n100,1e-6,1e-3\n200,1e-6,1e-4", "density must fall"),
    ],
)
def test_an_atmosphere_that_cannot_be_continued_is_refused(rows, cause):
    with pytest.raises(InputError, match=f"air.csv: .*{cause}"):
        read_air("air.csv", f"altitude (km),density (kg/m3),pressure (hPa)\n{rows}")


def test_an_unreadable_temperature_matters_only_without_a_pressure():
    rows = "0,1.225,warm,1013.25\n86,6.958e-6,-86,0.003734"
    air, _ = read_air("air.csv", f"z (km),rho (kg/m3),T (°C),p (hPa)\n{rows}")
    assert air.pressure == approx((101325, 0.3734))
    with pytest.raises(InputError, match=r"air\.csv, line 2: temperature .*'warm'"):
        read_air("air.csv", f"z (km),rho (kg/m3),T (°C),other\n{rows}")


def test_numbers_are_read_back_in_any_locale():
    generator = random.Random(1)
    for _ in range(100):
        value = generator.uniform(-1, 1) * 10 ** generator.randint(0, 8)
        digits = generator.choice([1, 2, 4, 6])
        for group, mark in [("", "."), ("", ","), (",", "."), (".", ","), (" ", ","), ("'", ".")]:
            text = f"{value:,.{digits}f}".translate({ord(","): group, ord("."): mark})
            assert math.isclose(parse_number(text), round(value, digits)), text
