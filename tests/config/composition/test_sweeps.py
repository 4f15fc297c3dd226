from pathlib import Path

import pytest

from splashdown import InputError, load_config
from splashdown.config.compose import compose_jobs


def folders(arguments):
    return [job.output.name for job in compose_jobs(arguments.split())]


def test_a_single_job_writes_in_output_itself(tmp_path):
    (job,) = compose_jobs(["output=here"])
    assert (job.output, job.sweep_root, job.label) == (tmp_path / "here", None, "")
    assert not list(tmp_path.iterdir())


def test_the_default_output_is_new_each_time(tmp_path):
    first, second = compose_jobs([])[0].output, compose_jobs([])[0].output
    assert first != second
    assert first.parent == tmp_path / "outputs"


@pytest.mark.parametrize("name", ["a,b", "run [1]", "résultats (é)", "x=y", "$x{}", "007", "it's"])
def test_output_is_taken_as_typed(tmp_path, name):
    assert compose_jobs([f"output={name}"])[0].output == tmp_path / name
    assert compose_jobs(["-m", "noise=low,high", f"output={name}"])[0].sweep_root == tmp_path / name


def test_a_sweep_is_the_product_with_one_folder_a_job(tmp_path):
    jobs = compose_jobs(["noise=low,high", "-m", "mission.altitude_km=500,600", "output=out"])
    assert [
        (job.scenario.noise.disturbance, job.config["mission"]["altitude_km"]) for job in jobs
    ] == [(0.25e-3, 500), (0.25e-3, 600), (1e-3, 500), (1e-3, 600)]
    assert jobs[1].label == "mission.altitude_km=600 noise=low"
    assert jobs[1].output == tmp_path / "out" / "mission.altitude_km=600+noise=low"


def test_folders_survive_reordering_and_extension():
    before = folders("-m noise=low,high algorithm.period_s=1,0.5")
    after = folders("-m algorithm.period_s=2,0.5,1.0 campaign.runs=9 noise=high,medium,low")
    assert len(set(before)) == 4
    assert set(before) < set(after)


def test_awkward_values_get_distinct_plain_folders(write):
    for name in ("a/v.yaml", "a_v.yaml"):
        write(name, "defaults: [vega_like]")
    names = folders(f"-m vehicle=a/v.yaml,a_v.yaml mission.name=../x,{'y' * 300}")
    assert len(set(names)) == 4
    assert all(len(name) < 140 and name.startswith("mission.name=") for name in names)


def test_ranges_and_globs():
    assert folders("-m algorithm.period_s=range(0.1,0.35,0.1)") == [
        f"algorithm.period_s={value}" for value in (0.1, 0.2, 0.3)
    ]
    assert folders("-m algorithm=glob(*_return)") == [
        "algorithm=multi_return",
        "algorithm=single_return",
    ]


def test_neutral_axis_keys_sweep_with_every_algorithm():
    sweep = "-m algorithm=glob(*) algorithm.neutral_axis_dv_m_s=10,40 algorithm.period_s=0.5"
    assert [j.scenario.algorithm.neutral_axis_dv for j in compose_jobs(sweep.split())] == [
        10,
        40,
    ] * 5


def test_the_paper_preset_is_the_six_campaigns():
    six = [
        f"algorithm={algorithm}+noise={noise}"
        for algorithm in ("single_return", "multi_return")
        for noise in ("low", "medium", "high")
    ]
    assert folders("experiment=paper") == six
    assert folders("+experiment=paper noise=low") == six[::3]


def test_a_preset_lists_jobs_and_sets_keys(write):
    write("study/light.yaml", "defaults: [vega_like]\ndry_mass_scale: 0.9")
    write(
        "study/trade.yaml",
        """
        defaults:
          - override /noise: low
        campaign: {runs: 50, seed: 3}
        sweep:
          product: ["algorithm.period_s=1,2"]
          jobs:
            - [algorithm=single_return, vehicle=light.yaml]
            - - algorithm=flyable
              - algorithm.slew_limit_deg_s=5,20
        """,
    )
    jobs = compose_jobs(["experiment=study/trade.yaml", "campaign.runs=7"])
    assert len({job.output for job in jobs}) == 6
    assert {(j.campaign.runs, j.campaign.seed, j.scenario.noise.disturbance) for j in jobs} == {
        (7, 3, 0.25e-3)
    }
    assert jobs[0].config["vehicle"]["dry_mass_scale"] == 0.9
    assert jobs[-1].label == "algorithm=flyable algorithm.period_s=2 algorithm.slew_limit_deg_s=20"


def test_a_preset_may_name_its_output(write, tmp_path):
    write("study/e.yaml", "output: results")
    assert compose_jobs(["experiment=study/e.yaml"])[0].output == tmp_path / Path("study/results")


def test_a_malformed_preset_is_named(write, refusal):
    path = write("e.yaml", "sweep: {jobs: [noise=low]}")
    assert refusal("experiment=e.yaml").startswith(f"{path}: ")


def test_a_preset_that_names_an_option_as_a_key_is_told_what_to_write(write, refusal):
    write("e.yaml", "noise: low")
    write("e.yaml", refusal("experiment=e.yaml").partition("write ")[2])
    assert load_config("experiment=e.yaml") == load_config("noise=low")


def test_load_config_refuses_a_sweep():
    with pytest.raises(InputError, match="sweep of 3"):
        load_config("-m", "campaign.seed=1,2,3")
