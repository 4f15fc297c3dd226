"""A slice of `python -m benchmarks.fleet`: random launchers obey the laws of any optimiser."""

import pytest
from benchmarks.launchers import draw
from benchmarks.laws import FLIGHT_LAWS, SOLVES, broken_laws

SEED = 1


@pytest.mark.parametrize("index", range(3))
def test_no_law_is_broken(tmp_path, index):
    assert broken_laws(draw(SEED, index).arguments(tmp_path)) == []


@pytest.mark.parametrize("index", range(3, 15))
def test_it_solves(tmp_path, index):
    assert broken_laws(draw(SEED, index).arguments(tmp_path), [SOLVES]) == []


NEEDS_FIRM_GUIDANCE = {
    "a solid last stage that could take more": 36,
    "a fall that drifts 5 km": 151,
    "a target at the edge of the first stage's reach": 138,
}


@pytest.mark.parametrize("case", NEEDS_FIRM_GUIDANCE)
def test_guidance_is_made_firm_enough(tmp_path, case):
    launch = draw(SEED, NEEDS_FIRM_GUIDANCE[case])
    assert broken_laws(launch.arguments(tmp_path), FLIGHT_LAWS) == []
