"""A motor that is stated more than once over: what is flown, and what gives way."""

import pytest
import yaml
from pytest import approx

from splashdown import InputError, load_config
from splashdown.config.building.motor import build_motor, specific_impulse
from splashdown.config.keys.vehicle import MotorConfig

FILES = {
    "thrust.csv": "time (s),thrust (kN)\n0,980.665\n100,980.665",
    "flow.csv": "time (s),thrust (kN),flow (kg/s)\n0,980.665,400\n100,980.665,400",
    "motor.eng": "X 3000 9000 P 40000 44000 Me\n0.001 980665\n100 980665\n100.001 0",
}
"""Each burns 400 kg/s for 100 s, at a specific impulse of 250 s."""
THRUST = "thrust_kn=980.665"
TIMED = f"{THRUST} burn_time_s=100"
MASS = "propellant_mass_kg=40100"


@pytest.mark.parametrize(
    ("keys", "mass", "seconds", "isp", "overruled"),
    [
        (f"{TIMED} {MASS}", 40100, 100, 250 / 1.0025, None),
        (f"{TIMED} isp_s=251", 40000 / 1.004, 100, 251, None),
        (f"{THRUST} {MASS} isp_s=251", 40100, 100.25 * 1.004, 251, None),
        (f"{THRUST} {MASS} flow_kg_s=400", 40100, 100.25, 250, None),
        (f"{TIMED} propellant_mass_kg=40000 flow_kg_s=400 isp_s=250", 40000, 100, 250, None),
        (f"{TIMED} {MASS} flow_kg_s=400", 40100, 100, 250 / 1.0025, "flow_kg_s"),
        (f"{TIMED} {MASS} isp_s=250", 40100, 100, 250, "thrust_kn"),
        (f"{TIMED} flow_kg_s=400 isp_s=249", 40000, 100, 249, "thrust_kn"),
        (f"{THRUST} {MASS} flow_kg_s=400 isp_s=251", 40100, 100.25, 251, "thrust_kn"),
        (f"{THRUST} time_s=[0,50,100] {MASS} isp_s=250", 40100, 100, 250, "thrust_kn"),
        (f"thrust_curve=thrust.csv {MASS} isp_s=250", 40100, 100, 250, "thrust in thrust.csv"),
        ("thrust_curve=flow.csv isp_s=251", 40000, 100, 251, "thrust in flow.csv"),
        (f"thrust_curve=flow.csv {MASS}", 40100, 100, 250 / 1.0025, "flow in flow.csv"),
        ("thrust_curve=motor.eng isp_s=251", 40000, 100.001, 251, "thrust in motor.eng"),
        (f"thrust_curve=motor.eng {MASS}", 40100, 100.001, 250 / 1.0025, "header in motor.eng"),
    ],
)
def test_each_key_of_a_file_acts_or_is_named(caplog, keys, mass, seconds, isp, overruled):
    stated = {key: yaml.safe_load(value) for key, value in (k.split("=") for k in keys.split())}
    config = MotorConfig(name="stage1", dry_mass_kg=8000, **stated)
    motor = build_motor(config, "vehicle.stages.0", FILES)
    assert (motor.propellant_mass, motor.burn_time) == approx((mass, seconds))
    assert specific_impulse(motor) == approx(isp)
    assert len(caplog.messages) == bool(overruled)
    assert all("stage1" in said and overruled in said for said in caplog.messages)


def test_a_second_of_specific_impulse_is_worth_14_kg(solved):
    base = solved("earth=sphere")[1].payload_mass
    better = solved("earth=sphere", "vehicle.stages.stage3.isp_s=293.3")[1].payload_mass
    isp = specific_impulse(load_config().vehicle.stages[2].motor)
    assert (better - base) / (293.3 - isp) == approx(14, abs=1)


def test_the_paper_s_rounded_figures_are_flown_as_they_stand(caplog):
    stages = load_config("vehicle=vega_like").vehicle.stages
    assert [stage.motor.propellant_mass for stage in stages] == approx([87898, 23926, 10006, 397.6])
    assert stages[2].motor.thrust == approx((299.81e3, 221.60e3), rel=1e-12)
    assert not caplog.messages


@pytest.mark.parametrize(
    "overrides",
    [
        ["stage4.flow_kg_s=0.793"],
        ["3.flow_kg_s=0.793"],
        ["stage4.isp_s=315.6", "stage4.thrust_kn=2.455"],
    ],
)
def test_a_typed_key_that_another_would_overrule_is_refused(overrides):
    keys = [f"vehicle.stages.{each}" for each in overrides]
    with pytest.raises(InputError, match=keys[-1].partition("=")[0]):
        load_config(*keys)
    flown = load_config(keys[-1], "vehicle.stages.stage4.propellant_mass_kg=null").vehicle
    typed, motor = float(keys[-1].partition("=")[2]), flown.stages[3].motor
    assert pytest.approx(typed) in (motor.flow[0], motor.thrust[0] / 1e3)
