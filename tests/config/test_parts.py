"""What a key can change follows from the part of the model in which it lives."""

from dataclasses import fields

import numpy as np

from splashdown import InputError, solve_nominal
from splashdown.model.dispersions import Sampling
from splashdown.model.run import Part, part_of
from splashdown.model.scenario import narrowed
from splashdown.store.results import dotted
from tests.config.edited import composed, edited, with_values

BASES = [
    "noise=range atmosphere=exponential cluster=slurm",
    "vehicle=heavy_boosted mission=gto_tanegashima mission.payload_kg=3000",
]
WORDS = {
    "algorithm.name": "single_return",
    "algorithm.law": "mine:Law",
    "solver.name": "clarabel",
    "mission.direction": "southward",
}


def others(key, value):
    """Values to try in place of this one, of which the first that is valid is taken."""
    if key in WORDS:
        return [WORDS[key]]
    if isinstance(value, bool):
        return [not value]
    if isinstance(value, int | float):
        return [0.999 * value or 0.001, value + 1, value - 1]
    if isinstance(value, list):
        return [[0.999 * each for each in value] or ["-x"]]
    return ["other"] if value else [3, [35, 120], "illustrative"]


def first_part_changed(job, changed):
    parts = {
        Part.ASCENT: lambda job: job.scenario.ascent,
        Part.DISPERSIONS: lambda job: (job.scenario, narrowed(job.campaign, Sampling)),
        Part.RUN: lambda job: (job.campaign, job.hazard),
    }
    return next((part for part, of in parts.items() if of(job) != of(changed)), Part.SETUP)


def test_each_key_changes_its_own_part_and_no_earlier_one():
    found, declared = {}, set()
    for job in map(edited, BASES):
        for key, value in dotted(job.config).items():
            declared.add(key)
            for other in others(key, value) if found.get(key, Part.SETUP) is Part.SETUP else ():
                try:
                    found[key] = first_part_changed(job, with_values(job, {key: other}))
                    break
                except InputError:
                    continue
    assert {key for key, part in found.items() if part < part_of(key)} == set()
    unheeded = {"noise.name", "vehicle.stages.3.flow_kg_s"}  # a label, and an overruled figure
    unheeded |= {"mission.bearable_q_alpha_kpa_deg", "mission.bearable_dynamic_pressure_kpa"}
    assert {key for key, part in found.items() if part > part_of(key)} <= unheeded
    mixed = ("algorithm.", "campaign.", "noise.", "mission.injection")
    assert {key for key in declared if key.startswith(mixed)} <= set(found)


def test_no_dispersion_changes_a_bit_of_the_nominal(solved):
    job = edited(
        "earth=sphere noise=range algorithm=open_loop algorithm.period_s=3 "
        "algorithm.to_orbit=true algorithm.orbit_period_s=2 algorithm.law=absent:Law "
        "mission.injection_tolerance_km=1e-9 algorithm.deadline_s=1e-9"
    )
    scenario, shared = solved()
    assert job.scenario.ascent == scenario.ascent
    own = solve_nominal(job.scenario)
    for name in {spec.name for spec in fields(shared)} - {"solve_time"}:
        np.testing.assert_equal(getattr(own, name), getattr(shared, name), name)


def test_the_groups_that_tie_a_rare_file_to_its_campaign_are_those_of_earlier_releases():
    groups = {*composed().config, "output", "zones"}
    left_out = {group for group in groups if part_of(group) >= Part.RUN}
    assert left_out == {"cluster", "output", "hazard", "report", "zones"}
