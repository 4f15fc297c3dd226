"""A script written for the release still runs. Names and optional arguments may be added."""

import pkgutil
from dataclasses import FrozenInstanceError, replace
from importlib import import_module

import numpy as np
import pytest

import splashdown
from splashdown import records
from tests.release import observe

PINNED = observe.pinned("python")


def find(name):
    for module in ("splashdown.records", "splashdown.scenario"):
        import_module(module)
    return pkgutil.resolve_name(f"splashdown:{name}")


def assert_takes_the_same_calls(function, pinned):
    found = observe.parameters(function)
    for kind, parameters in pinned.items():
        assert found.get(kind, [])[: len(parameters)] == parameters
    for kind in ("positional_only", "positional_or_keyword", "keyword_only"):
        added = found.get(kind, [])[len(pinned.get(kind, [])) :]
        assert all("=" in parameter for parameter in added), f"{added} must have defaults"
    assert found.get("positional_only") == pinned.get("positional_only")
    if "var_positional" in pinned:
        assert found.get("positional_or_keyword") == pinned.get("positional_or_keyword")


def test_names():
    assert set(PINNED["names"]) <= set(splashdown.__all__)


@pytest.mark.parametrize("name", PINNED["signatures"])
def test_arguments_and_fields_keep_their_names_order_and_defaults(name):
    assert_takes_the_same_calls(find(name), PINNED["signatures"][name])


@pytest.mark.parametrize("name", PINNED["members"])
def test_methods_and_properties(name):
    assert set(PINNED["members"][name]) <= set(dir(find(name)))


@pytest.mark.parametrize("name", PINNED["errors"])
def test_errors_are_caught_by_the_same_handlers(name):
    bases = {base.__name__ for base in find(name).__mro__}
    assert bases >= set(PINNED["errors"][name])
    assert bases & set(PINNED["errors"]) <= set(PINNED["errors"][name])


@pytest.mark.parametrize("name", PINNED["enumerations"])
def test_enumerations_keep_their_numbers(name):
    pinned = PINNED["enumerations"][name]
    assert {member: find(f"records.{name}")[member] for member in pinned} == pinned


def test_a_scenario_is_frozen_and_hashable(paper):
    assert {paper: 1}[replace(paper)] == 1
    with pytest.raises(FrozenInstanceError):
        paper.noise = None


def test_guidance_is_stepped_from_a_simulator_of_ones_own(solved):
    scenario, nominal = solved()
    guidance = splashdown.Guidance(scenario, nominal)
    time = guidance.start_time
    assert time == guidance.command.next_time == nominal.ignition_time

    at = np.searchsorted(nominal.time, time + 1e-9) - 1
    command = guidance.step(time, nominal.position[at], nominal.velocity[at], nominal.mass[at])
    assert command is guidance.command
    assert_takes_the_same_calls(type(command), PINNED["command"])
    assert_takes_the_same_calls(command.direction, PINNED["direction"])
    assert command.outcome is records.Outcome.SOLVED and command.iterations >= 1
    assert command.next_time == pytest.approx(time + 1)
    assert command.final_mass == pytest.approx(nominal.final_mass, abs=0.5)
    assert command.direction(time) == pytest.approx(nominal.thrust_direction[at], abs=0.01)
    assert command.steering[0] == pytest.approx([*command.direction(time), time])
