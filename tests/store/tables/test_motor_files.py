"""Motors as catalogues and test stands write them, mended as OpenRocket mends them."""

import numpy as np
import pytest
from pytest import approx

from splashdown import InputError, load_config
from splashdown.store.tables.thrust_curve import read_thrust_curve

HEADER = "Big 2000 9000 P 50000 55000 Acme\n"
RASP = f"; a comment\n{HEADER} 0.5 1.5e6 ; peak\n 89 1500000\n 90 0\n;\n"
TABLE = "time (s),thrust (MN)\n"


def rocksim(*points, masses='initWt="55e6" propWt="5e7"', more=""):
    rows = "\n".join(f'<eng-data t="{t}" f="{f}" m="{m}" cg="4500."/>' for t, f, m in points)
    return (
        f'<engine-database>\n<engine-list>\n<engine mfg="Acme" code="Big" {masses} {more}>\n'
        f"<comments>Made up</comments><data>\n{rows}\n</data></engine>\n"
        "</engine-list></engine-database>"
    )


POINTS = (("0.", "0.", 5e7), (0.5, 1.5e6, 4.98e7), (89, 1.5e6, 3e5), (90, 0, 0))
ROCKSIM = rocksim(*POINTS)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("big.ENG", RASP),
        ("big.eng", RASP.replace("2000", "2000mm").replace("Acme", "Acme Motors")),
        ("big.txt", RASP),
        ("big.rse", ROCKSIM),
        ("big.xml", f'<?xml version="1.0" encoding="UTF-16"?>\n{ROCKSIM}'.encode("utf-16")),
        ("big.rse", rocksim(*POINTS[1:])),
    ],
    ids=["eng", "eng by hand", "eng as txt", "rse", "rse as xml", "rse from its first point"],
)
def test_a_motor_file_starts_from_zero_and_states_its_propellant(motor_of, name, content):
    motor = motor_of(content, name, propellant_mass_kg=None)
    assert (motor.time, motor.thrust) == ((0, 0.5, 89, 90), (0, 1.5e6, 1.5e6, 0))
    assert motor.propellant_mass == approx(50000)
    assert motor.flow[1] == motor.flow[2]


@pytest.mark.parametrize("is_table", [True, False], ids=["csv", "eng"])
@pytest.mark.parametrize(
    ("written", "read", "note"),
    [
        ("0 0,0 2,89 1,90 0", "0 2,89 1,90 0", "a step, first at 0 s"),
        ("0 2,90 1,90 0", "0 2,90 1", "a step, first at 90 s"),
        ("0 2,90 0,90 2", "0 2,90 2", "a step, first at 90 s"),
        ("0 2,40 2,40 1,90 0", "0 2,39.9995 2,40.0005 1,90 0", "a step, first at 40 s"),
        ("0.01 0,0.1 2,90 0", "0 0,0.01 0,0.1 2,90 0", "zero thrust is assumed at 0 s"),
        ("0 2,88 1,89 .001,90 -.002,91 .001", "0 2,88 1,89 .001,90 0", "from 90 s on is dropped"),
        ("-1 .001,0 -.001,1 2,90 0", "0 0,1 2,90 0", "taken as noise"),
        ("0 2,40 1,40 1,90 0,95 0", "0 2,40 1,90 0", None),
        ("0 2,89 1,90 0,91 .01,99 0", "0 2,89 1,90 0,91 .01,99 0", None),
    ],
)
def test_a_curve_is_mended_with_a_note(is_table, written, read, note):
    def points(text):
        return np.array([pair.split() for pair in text.split(",")], float)

    if is_table:
        text = TABLE + "\n".join(f"{t},{f}" for t, f in points(written))
    else:
        text = HEADER + "\n".join(f"{t} {f}e6" for t, f in points(written))
    curve = read_thrust_curve("motor.txt", text)
    assert np.c_[curve.time, np.divide(curve.thrust, 1e6)] == approx(points(read))
    assert note in " ".join(curve.notes) if note else not curve.notes


def test_a_table_may_start_at_its_first_sample():
    curve = read_thrust_curve("a.csv", '"Time (s)","Thrust (N)"\n0.05,1500000\n89,1500000\n90,0')
    assert (curve.time, curve.thrust) == ((0, 0.05, 89, 90), (0, 1.5e6, 1.5e6, 0))
    assert "0.05 s" in curve.notes[0]


def test_a_long_weak_burn_is_not_taken_for_noise(motor_of):
    with pytest.raises(InputError, match="line 4: thrust must be at least 0"):
        motor_of(f"{TABLE}0,2\n89,1\n90,-0.001\n91,0.03\n400,0.03")


@pytest.mark.parametrize(
    ("content", "time", "note"),
    [
        (RASP.replace(" 90 0\n", ""), (0, 0.5, 89), "is it cut short?"),
        (RASP.replace(" 90 0", " 90 0\n 40 1e6"), (0, 0.5, 40, 89, 90), "line 6 is out of order"),
        (RASP.replace("55000", "90000"), (0, 0.5, 89, 90), "the empty motor is 40000 kg"),
    ],
)
def test_what_openrocket_reads_in_silence_gets_a_warning(write, caplog, content, time, note):
    write("big.eng", content)
    scenario = load_config(
        "vehicle=tabulated_example",
        "vehicle.stages.0.thrust_curve=big.eng",
        "vehicle.stages.0.propellant_mass_kg=null",
    )
    assert scenario.vehicle.stages[0].motor.time == time
    assert note in caplog.text


@pytest.mark.parametrize("case", [0, 5e6], ids=["of the propellant", "of the whole motor"])
def test_rocksim_masses_give_the_flow_unless_it_is_to_be_calculated(motor_of, case):
    time = np.linspace(0, 100, 51)
    left = 5e7 - 6e5 * time + 1e3 * time**2  # so the flow falls from 600 kg/s to 400
    points = zip(time, [1.3e6] * len(time), left + case, strict=True)
    motor = motor_of(rocksim(*points, more='auto-calc-mass="0"'), "big.rse")
    assert motor.flow == approx(600 - 2 * time, rel=0.006)
    assert motor.flow[1:-1] == approx(600 - 2 * time[1:-1])


WEIGHED = {"more": 'auto-calc-mass="0"'}


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("big.eng", RASP * 2, "line 8: a second motor"),
        ("big.eng", RASP.replace("50000 55", "40000 55"), "40000 kg by the header in big.eng"),
        ("big.eng", RASP.replace("55000", "45000"), "line 2: 50000 kg of propellant .* impossible"),
        ("big.eng", RASP.replace(" Acme", ""), "line 2: expected RASP's header"),
        ("big.eng", RASP.replace("89 ", ""), "line 4: expected a time and a thrust"),
        ("big.eng", RASP.replace("1500000", "-1500000"), "line 4: thrust must be at least 0"),
        ("big.eng", RASP.replace("Big", "Big 2").replace(" P ", " 0 "), "expected RASP's header"),
        ("big.eng", f"{HEADER}-1 0\n0 1.5e6", "two rows or more"),
        ("big.eng", HEADER, "two rows or more"),
        ("big.rse", ROCKSIM.replace("55e6", "45e6"), "line 3: 50000 kg of .* impossible"),
        ("big.rse", ROCKSIM.replace("</engine>", "</engine><engine/>"), "a second motor"),
        ("big.rse", ROCKSIM.replace(' f="0."', ""), "line 5: f of <eng-data>"),
        ("big.rse", ROCKSIM.replace("Made up", "R&D"), "line 4: .*write & as &amp;"),
        ("big.rse", ROCKSIM[:200], "not a RockSim motor file"),
        ("big.rse", rocksim(), "two rows or more"),
        ("big.rse", rocksim(*POINTS[:3], (90, 0, 1e7), **WEIGHED), "masses fall by 40000 kg"),
        ("big.rse", rocksim((0, 1, 5e7), (1, 1, 6e7), (2, 0, 0), **WEIGHED), "the mass rises"),
    ],
    ids=lambda value: value[-25:],
)
def test_a_doubtful_motor_file_is_refused(motor_of, name, content, cause):
    with pytest.raises(InputError, match=cause):
        motor_of(content, name)
