"""The release's config keys, defaults and group options mean what they meant. More may be added."""

import pytest

from splashdown import load_config
from tests.release import observe

PINNED, SCENARIOS = observe.pinned("commands"), observe.pinned("scenarios")


def test_every_key_is_listed_with_its_default():
    keys = observe.config_keys(observe.command("run", "--help")[1])
    assert {key: keys.get(key, "gone") for key in PINNED["keys"]} == PINNED["keys"]


def test_every_key_can_be_set():
    defaults = [f"{key}={value}" for key, value in PINNED["keys"].items() if value is not None]
    assert load_config(*defaults) == load_config()


def test_every_option_is_listed():
    groups = observe.group_options(observe.command("run", "--help")[1])
    for group, options in PINNED["groups"].items():
        assert set(options) <= set(groups[group])


@pytest.mark.parametrize(
    "arguments",
    ["cluster=local", "cluster=slurm", "cluster=external cluster.address=tcp://127.0.0.1:8786"],
)
def test_every_cluster_can_be_chosen(arguments):
    assert observe.command("check", *arguments.split())[0] == 0


@pytest.mark.parametrize("case", SCENARIOS, ids=lambda case: case[:50] or "default")
def test_the_same_overrides_describe_the_same_scenario(monkeypatch, case):
    monkeypatch.chdir(observe.FOLDER)
    pinned = observe.leaves(SCENARIOS[""] | SCENARIOS[case])
    found = observe.leaves(observe.plain(load_config(*case.split())))
    for key, value in pinned.items():
        same = pytest.approx(value, rel=1e-12, abs=0) if isinstance(value, float) else value
        assert found[key] == same, key
