"""What is flown when the user does not say."""

import math

import pytest

from splashdown import InputError, load_config
from splashdown.cli.main import main
from splashdown.config.compose import compose_jobs
from splashdown.config.composition.catalogue import SHIPPED
from splashdown.config.saving import save_config
from splashdown.model.bodies import bodies_of

FAIRING = "vehicle.stages.stage3.jettisons.fairing"


def drag_areas(*overrides):
    bodies = bodies_of(load_config(*overrides).vehicle)
    return {body.name: body.drag.area * body.drag.coefficient[0] for body in bodies}


def test_the_earth_is_wgs_84():
    earth = load_config().earth
    assert (earth.radius, 1 / earth.flattening) == pytest.approx((6378137, 298.257223563))
    with pytest.raises(InputError, match="ellipsoid"):
        load_config("earth=wgs84")


@pytest.mark.parametrize(
    "choice",
    ["experiment=paper", "experiment=trade", "experiment=laws", "mission=delta_iii_gto"],
)
def test_the_paper_and_the_benchmark_choose_the_sphere(choice):
    narrowed = [choice, "algorithm=flyable", "noise=high"]
    assert {job.scenario.earth.flattening for job in compose_jobs(narrowed)} == {0}
    assert all(
        job.scenario.earth.flattening for job in compose_jobs([*narrowed, "earth=ellipsoid"])
    )


@pytest.mark.parametrize(
    ("overrides", "noise", "algorithm"),
    [
        ("", "high", "multi_return"),
        ("noise=realistic", "realistic", "flyable"),
        ("noise=range algorithm.period_s=2", "range", "flyable"),
        ("algorithm=multi_return noise=range", "range", "multi_return"),
        ("noise=range algorithm.name=open_loop", "range", "open_loop"),
        ("noise=mine.yaml", "mine", "flyable"),
        ("mission=polar_kourou", "range", "flyable"),
        ("mission=polar_kourou noise=low", "low", "multi_return"),
        ("mission=polar_kourou algorithm=single_return", "range", "single_return"),
        ("noise=range experiment=chooses.yaml", "range", "single_return"),
        ("noise=range experiment=names.yaml", "range", "single_return"),
        ("mission=polar_kourou noise.name=label", "label", "flyable"),
        ("--config-name own.yaml", "range", "open_loop"),
        ("--config-path saved/.hydra noise=range", "range", "multi_return"),
        ("--config-path saved/.hydra mission=polar_kourou", "high", "multi_return"),
    ],
)
def test_a_file_brings_its_noise_or_algorithm_unless_one_is_chosen(
    tmp_path, monkeypatch, overrides, noise, algorithm
):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.yaml").write_text("defaults: [range]\ndrag_sigma_percent: 30")
    (tmp_path / "chooses.yaml").write_text("defaults: [{override /algorithm: single_return}]")
    (tmp_path / "names.yaml").write_text("algorithm: {name: single_return}")
    primary = (SHIPPED / "config.yaml").read_text().replace("multi_return", "open_loop")
    (tmp_path / "own.yaml").write_text(primary.replace("noise: high", "noise: range"))
    save_config(compose_jobs(["output=saved"])[0], "run")
    (job,) = compose_jobs(overrides.split())
    assert (job.config["noise"]["name"], job.scenario.algorithm.name) == (noise, algorithm)


def test_a_fairing_with_no_drag_of_its_own_tumbles_and_check_shows_it(capsys):
    diameter = math.sqrt(4 * 9.079 / math.pi)
    surface = math.pi * diameter * 3 * diameter + math.pi * diameter**2 / 2
    keys = f"{FAIRING}.spent_drag=null", "vehicle.spent_drag={area_m2: 5, coefficient: 1}"
    areas = drag_areas(*keys)
    assert (areas["fairing"], areas["stage3"]) == pytest.approx((surface / 4, 5))
    assert main(["check", *keys]) == 0
    (line,) = [line for line in capsys.readouterr().out.splitlines() if "fairing" in line]
    assert f"{surface / 4:.1f}" in line and f"{535.3 / (surface / 4):.1f}" in line
    assert drag_areas(f"{FAIRING}.spent_drag=vehicle")["fairing"] == pytest.approx(9.079 * 0.381)


def test_a_fairing_s_halves_share_its_drag_and_other_jettisons_do_not():
    parts = [
        "{name: left, mass_kg: 100, after_ignition_s: 9}",
        "{name: right, mass_kg: 300, after_ignition_s: 9, exposes_payload: true}",
        "{name: ring, mass_kg: 50, after_ignition_s: 2}",
    ]
    areas = drag_areas(f"vehicle.stages.stage3.jettisons=[{','.join(parts)}]")
    whole = drag_areas(f"{FAIRING}.spent_drag=null")["fairing"]
    assert (areas["left"], areas["right"]) == pytest.approx((whole / 4, 3 * whole / 4))
    assert areas["ring"] == areas["stage3"]


@pytest.mark.parametrize("path", sorted(SHIPPED.glob("vehicle/*.yaml")), ids=lambda p: p.stem)
def test_the_shipped_vehicles_give_their_fairing_s_drag(path):
    stages = compose_jobs([f"vehicle={path.stem}"])[0].config["vehicle"]["stages"]
    assert all(part["spent_drag"]["area_m2"] for stage in stages for part in stage["jettisons"])
