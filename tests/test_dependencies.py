"""What an install may bring, and what it must not."""

import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
ALLOWED = {each.name: each.specifier for each in map(Requirement, PROJECT["dependencies"])}
LOCKED = [Requirement(line) for line in (ROOT / "requirements.lock").read_text().splitlines()]


@pytest.mark.parametrize(
    ("name", "version"),
    [
        ("numba", "0.61.2"),  # its LLVM cannot parse the kernels' opaque pointers
        ("filelock", "3.21.2"),  # it never removes the marker of a holder that was killed
        ("filelock", "4.2.0"),  # it removes that marker, but still refuses the run that found it
    ],
)
def test_a_version_that_fails_is_not_allowed(name, version):
    assert version not in ALLOWED[name]


def test_nrlmsis_comes_only_with_its_extra():
    assert "pymsis" not in {*ALLOWED, *(each.name for each in LOCKED)}
    (extra,) = PROJECT["optional-dependencies"]["msis"]
    assert Requirement(extra).name == "pymsis"
