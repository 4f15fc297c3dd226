from pathlib import Path

import pytest

from splashdown.report.reading.settings import differing_keys, flatten, labels
from splashdown.report.reading.sources import find_jobs
from tests.conftest import NO_STEERING_LIMITS

RELEASED = Path(__file__).parents[2] / "release" / "v1" / "complete"


def labelled(*configs):
    folders = [Path(f"/results/{number}") for number in range(len(configs))]
    usual = {"algorithm": {"name": "a"}, "earth": {"flattening": 0}}
    return labels([flatten(usual | config) for config in configs], folders)


def test_only_settings_that_differ_and_matter_are_named():
    low = {"mission": {"altitude_km": 600.0, "inclination_deg": 90}, "cluster": {"name": "local"}}
    high = {"mission": {"altitude_km": 700.5, "inclination_deg": 90}, "cluster": {"name": "slurm"}}
    assert labelled(low, high) == ["altitude_km=600", "altitude_km=700.5"]


def test_settings_that_follow_from_a_choice_are_left_out():
    choices = [("paper", None), ("flyable", 5), ("flyable", 10)]
    configs = [{"algorithm": {"name": name, "slew": slew}} for name, slew in choices]
    assert labelled(*configs[:2]) == ["algorithm=paper", "algorithm=flyable"]
    assert labelled(*configs)[::2] == ["algorithm=paper", "algorithm=flyable slew=10"]


def test_keys_with_the_same_end_keep_their_path():
    def vehicle(mass):
        return {"vehicle": {"stages": [{"dry_kg": mass}, {"dry_kg": 2 * mass}]}}

    assert labelled(vehicle(1), vehicle(2))[0] == (
        "vehicle.stages.0.dry_kg=1 vehicle.stages.1.dry_kg=2"
    )


def test_equal_configs_are_told_apart_by_folder():
    assert labelled({}, {}) == ["algorithm=a (0)", "algorithm=a (1)"]


def test_a_sweep_over_noise_is_labelled_by_its_choices(make_result, tmp_path):
    for noise in ("high", "low"):
        make_result(tmp_path / f"noise={noise}", None, f"noise={noise}")
    results, _ = find_jobs([tmp_path])
    assert [result.label for result in results] == ["noise=high", "noise=low"]


def msis(date):
    return {"atmosphere.model": "msis", "atmosphere.date": date}


@pytest.mark.parametrize(
    ("jobs", "expected"),
    [
        ([("earth=sphere", {}), ("earth=ellipsoid", {})], ["earth=sphere", "earth=ellipsoid"]),
        (
            [("atmosphere=us1976", {}), ("atmosphere=exponential", {})],
            ["atmosphere=us1976", "atmosphere=exponential"],
        ),
        (
            [("noise=high", each) for each in ({}, msis("2027-01-15"), msis("2027-07-15"))],
            [
                "atmosphere=us1976",
                "atmosphere=msis date=2027-01-15",
                "atmosphere=msis date=2027-07-15",
            ],
        ),
        ([("noise=high", {}), ("noise=high", {"wind": "jet.csv"})], ["wind=null", "wind=jet.csv"]),
    ],
    ids=["earth", "atmosphere", "date", "wind"],
)
@pytest.mark.parametrize("swept", [False, True])
def test_an_environment_is_labelled_by_what_it_is(make_result, tmp_path, jobs, expected, swept):
    for number, (override, settings) in enumerate(jobs):
        folder = tmp_path / str(number) / (override if swept else "job")
        make_result(folder, None, override, settings=settings)
    assert [result.label for result in find_jobs([tmp_path])[0]] == expected


def test_a_key_that_a_released_file_lacks_is_no_difference(make_result, tmp_path):
    fairing = "vehicle.stages.stage3.jettisons.fairing.spent_drag=vehicle"
    make_result(
        tmp_path, None, fairing, *NO_STEERING_LIMITS, "campaign.history_step_s=20", requested=3
    )
    old, new = find_jobs([RELEASED, tmp_path])[0]
    assert differing_keys([old.settings, new.settings]) == []
