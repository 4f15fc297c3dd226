"""YAML as people save it, and where their files are looked for."""

import re
import shutil

import pytest
from hydra import compose, initialize_config_dir

from splashdown import load_config
from splashdown.config.compose import compose_jobs, restore_job
from splashdown.config.composition.catalogue import SHIPPED

MISSION = """\
# Départ de Kourou, 97,8°
name: été
site_latitude_deg: 5.236
site_longitude_deg: -52.77
altitude_km: 1200
inclination_deg: 97.8
direction: southward
"""
VEGA = (SHIPPED / "vehicle" / "vega_like.yaml").read_text(encoding="utf-8")

SAVED = {
    **{codec: MISSION.encode(codec) for codec in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")},
    "crlf": MISSION.replace("\n", "\r\n"),
    "cr": MISSION.replace("\n", "\r"),
    "tabs": MISSION.replace(": ", ":\t"),
    "case": MISSION.replace("altitude_km", "Altitude_KM").replace("southward", "Southward"),
    "decimal comma": MISSION.replace("-52.77", "-52,77").replace("97.8", "97,8"),
    "minus sign": MISSION.replace("-52", "−52"),
    "leading zero": MISSION.replace("1200", "01200"),
    "exponent": MISSION.replace("1200", "12e2"),
    "grouped": MISSION.replace("1200", "1,200.0"),
    "under its group": "mission:\n  " + MISSION.replace("\n", "\n  "),
    "global": "\ufeff# @package _global_\nmission:\n\t" + MISSION.replace("\n", "\n\t"),
}


@pytest.mark.parametrize("content", SAVED.values(), ids=SAVED)
def test_saved_forms_give_the_clean_files_result(write, content):
    write("clean.yaml", MISSION)
    write("saved.yml", content)
    mission = load_config("mission=saved.yml").mission
    assert mission == load_config("mission=clean.yaml").mission
    assert (mission.name, mission.northward) == ("été", False)
    assert mission.orbit.semi_major_axis == 6378137 + 1200e3


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (MISSION.replace("1200", "1,200"), "mission.altitude_km is ambiguous"),
        (MISSION.replace("1200", "20:00"), "finite number"),
        (MISSION.replace("1200", ".nan"), "finite number"),
        (MISSION + "altitude_km: 5\n", "line 8: not valid YAML: altitude_km is set twice"),
        (MISSION + "typo: 1\n", "mission.typo is not a key"),
        (MISSION.replace("inclination_deg: 97.8", ""), "mission.inclination_deg is missing"),
        (MISSION + "a: [1\n", "not valid YAML"),
        (MISSION + "a: &a [*a]\n", "contains itself"),
        (MISSION + "defaults: [absent]\n", "no mission is named 'absent'"),
        (MISSION + "? [a]\n: 1\n", "line 8"),
        (MISSION + "noise: {disturbance: 0}\n", "mission.noise"),
        (MISSION + "earth: flat\n", "no earth is named 'flat'"),
        (MISSION + "defaults: [{absent: x}]\n", "absent"),
        (MISSION + "defaults: [m.yaml]\n", "defaults"),
        ("a:\n    b:\n\tc: 1\n", "width of a tab"),
        (f"```yaml\n{MISSION}```", "remove the lines of ```"),
        ("", "found nothing"),
        ("- a list\n", "key: value"),
        (b"PK\x03\x04\x14\x00\x00\x00", "not text"),
    ],
)
def test_a_bad_file_is_named_with_the_cause(write, refusal, content, cause):
    path = write("m.yaml", content)
    message = refusal("mission=m.yaml")
    assert message.startswith(str(path))
    assert cause in message


@pytest.mark.parametrize("spaces", [2, 4])
def test_nested_lists_indented_with_tabs(write, spaces):
    write("v.yaml", re.sub("(?m)^ +", lambda run: run[0].replace(" " * spaces, "\t"), VEGA))
    assert load_config("vehicle=v.yaml") == load_config()


def test_a_bad_override_is_not_blamed_on_the_file(write, refusal):
    write("m.yaml", MISSION)
    assert refusal("mission=m.yaml", "mission.altitude_km=-1").startswith("mission.altitude_km")


@pytest.mark.parametrize("name", ["vega_like.yaml", "vega_like.yml", "Vega_Like.YAML"])
@pytest.mark.parametrize("choice", [[], ["vehicle=vega_like"]])
def test_the_users_file_comes_before_the_shipped_one(write, name, choice):
    write(f"mine/vehicle/{name}", "defaults: [vega_like, _self_]\nvertical_rise_s: 5")
    vehicle = load_config("--config-dir", "mine", *choice).vehicle
    assert (vehicle.vertical_rise, vehicle.pitch_over) == (5, 6.6)


@pytest.mark.parametrize("folder", [".", "vehicle", "mine", "mine/vehicles"])
def test_a_file_that_is_passed_over_is_pointed_out(write, caplog, folder):
    write("mine/notes.txt", "")
    path = write(f"{folder}/vega_like.yaml", VEGA.replace("4.1", "5"))
    assert load_config("--config-dir=mine", "vehicle=vega_like").vehicle.vertical_rise == 4.1
    assert f"vehicle={path}" in caplog.text
    assert load_config(f"vehicle={path}").vehicle.vertical_rise == 5


def test_two_files_of_one_name_are_refused(write, refusal):
    write("mine/mission/m.yaml", MISSION)
    write("mine/mission/m.yml", MISSION)
    assert "remove or rename one" in refusal("--config-dir=mine", "mission=m")


def test_the_users_config_yaml_sets_their_defaults(write):
    write("mine/config.yaml", "defaults:\n  - override /noise: low\ncampaign: {runs: 12}")
    (job,) = compose_jobs(["--config-dir", "mine"])
    assert (job.campaign.runs, job.scenario.noise.disturbance) == (12, 0.25e-3)


def test_a_path_with_commas_spaces_and_accents(write):
    write("fusée (v2), final/m.yaml", MISSION)
    assert load_config("mission=fusée (v2), final/m.yaml").mission.name == "été"


def test_a_file_builds_on_its_neighbour_and_is_named_after_itself(write):
    write("a/base.yaml", VEGA.replace("4.1", "5"))
    write("a/heavy.yaml", "defaults: [base]\ndry_mass_scale: 2")
    vehicle = load_config("vehicle=a/heavy.yaml").vehicle
    assert (vehicle.name, vehicle.vertical_rise, vehicle.stages[3].dry_mass) == ("heavy", 5, 1627.4)


def test_a_mission_may_bring_an_atmosphere_by_name(write):
    write("m.yaml", MISSION + "atmosphere: exponential\n")
    assert load_config("mission=m.yaml").atmosphere.altitude == (0, 7200)


def test_the_last_file_to_name_an_earth_or_noise_brings_it(write):
    write("v.yaml", "defaults: [vega_like]\nnoise: range")
    write("m.yaml", "defaults: [delta_iii_gto]\nearth: ellipsoid\nnoise: low")
    scenario, named = load_config("vehicle=v.yaml", "mission=m.yaml"), load_config("noise=low")
    assert (scenario.earth, scenario.noise) == (named.earth, named.noise)
    assert scenario.algorithm.name == "multi_return"


def test_tables_are_relative_to_their_file_and_stored_with_the_job(write, tmp_path):
    write("cd.csv", "mach,cd\n0,9\n")
    write("a/up/cd.csv", "mach,cd\n0,0.25\n")
    write("a/down/cd.csv", "mach,cd\n0,1.5\n")
    write(
        "a/v.yaml",
        "defaults: [vega_like]\ndrag: {coefficient: null, table: up/cd.csv}\n"
        "spent_drag: {area_m2: 2, table: down\\cd.csv}",
    )
    (job,) = compose_jobs(["vehicle=a/v.yaml"])
    vehicle = job.scenario.vehicle
    assert (vehicle.drag.coefficient, vehicle.spent_drag.coefficient) == ((0.25,), (1.5,))

    (tmp_path / "a").rename("moved")
    assert compose_jobs(["vehicle=moved/v.yaml"])[0].config == job.config
    shutil.rmtree("moved")
    assert restore_job(job.config, job.inputs, tmp_path).scenario == job.scenario


def test_a_missing_table_is_named(refusal, tmp_path):
    message = refusal("vehicle=tabulated_example", "vehicle.drag.table=absent.csv")
    assert message.startswith(f"{tmp_path / 'absent.csv'}: No such file")


@pytest.mark.parametrize("item", ["vehicle.stages.2", "vehicle.stages[2]", "vehicle.stages.Stage3"])
def test_a_stage_goes_by_position_or_name(item):
    assert load_config(f"{item}.dry_mass_kg=1300").vehicle.stages[2].dry_mass == 1300


def test_it_works_inside_another_hydra_application(write, tmp_path):
    write("theirs/config.yaml", "answer: 42")
    with initialize_config_dir(str(tmp_path / "theirs"), version_base=None):
        write("n.yaml", "defaults: [none, medium, low]")  # an order that nothing has cached
        assert load_config("noise=n.yaml").noise.disturbance == 0.25e-3
        assert compose("config").answer == 42
