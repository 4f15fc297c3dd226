"""A stage's figures as a rigid body: given, estimated, or refused."""

import math

import pytest
from pytest import approx

from splashdown import InputError, load_config
from splashdown.cli.main import main

THIRD = "vehicle.stages.stage3.attitude"


def test_the_estimates_are_near_those_made_separately_for_vega_s_third_stage():
    figures = load_config().attitudes[2]
    assert figures.inertia == approx((47e3, 23e3), rel=0.5)
    assert figures.nozzle_arm == approx((2.6, 4.3), rel=0.3)


@pytest.mark.parametrize("vehicle", ["vega_like", "small_solid", "heavy_boosted", "delta_iii"])
def test_a_stage_that_burns_gets_easier_to_turn_and_its_centre_of_mass_moves_forward(vehicle):
    for figures in load_config(f"vehicle={vehicle}").attitudes:
        assert figures.inertia[0] > figures.inertia[1] > figures.roll_inertia[1] / 2 > 0
        assert 0 < figures.nozzle_arm[0] < figures.nozzle_arm[1]


@pytest.mark.parametrize(
    ("key", "field", "value"),
    [
        ("inertia_kg_m2=4e4", "inertia", (4e4, 4e4)),
        ("inertia_kg_m2=[47000,23000]", "inertia", (47e3, 23e3)),
        ("nozzle_arm_m=[2.6,4.3]", "nozzle_arm", (2.6, 4.3)),
        ("gimbal_deg=3", "gimbal", math.pi / 60),
        ("gimbal_rate_deg_s=9", "gimbal_rate", math.pi / 20),
        ("bandwidth_rad_s=1.5", "bandwidth", 1.5),
    ],
)
def test_each_figure_can_be_set_alone(key, field, value):
    usual, given = load_config().attitudes, load_config(f"{THIRD}.{key}").attitudes
    assert getattr(given[2], field) == approx(value)
    assert given[:2] == usual[:2] and given[2].pressure_arm == usual[2].pressure_arm


@pytest.mark.parametrize(
    "key",
    [
        "inertia_kg_m2=-1",
        "inertia_kg_m2=[4e4,0]",
        "inertia_kg_m2=[1,2,3]",
        "inertia_kg_m2=[]",
        "inertia_kg_m2=nan",
        "roll_inertia_kg_m2=1e9",
        "nozzle_arm_m=0",
        "gimbal_deg=90",
        "gimbal_rate_deg_s=0",
        "gimbal_lag_s=-0.1",
        "bandwidth_rad_s=1e6",
    ],
)
def test_an_impossible_figure_is_refused_by_its_key(key):
    with pytest.raises(InputError, match=f"attitude.{key.partition('=')[0]}"):
        load_config("noise=range", f"{THIRD}.{key}")


def test_check_shows_each_figure_and_marks_the_estimates(capsys):
    assert main(["check", "noise=range", f"{THIRD}.gimbal_deg=4.5"]) == 0
    lines = filter(None, capsys.readouterr().out.splitlines())
    rows = {name: cells for name, *cells in map(str.split, lines)}
    assert rows["gimbal_deg"] == ["6*", "6*", "4.5", "6*"]
    shown = float(rows["inertia_kg_m2"][0].replace(",", ""))
    assert shown == approx(load_config().attitudes[0].inertia[0], rel=0.01)
