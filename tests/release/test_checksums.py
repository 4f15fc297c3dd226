"""Version-1 fixtures stand for what users have. If one no longer passes, mend the code."""

import hashlib
from pathlib import Path

import pytest

TESTS = Path(__file__).parents[1]
LINES = Path(__file__).with_name("v1.sha256").read_text().splitlines()


@pytest.mark.parametrize("folder", ["campaign/fixtures/v1", "release/v1", "release/v1_bodies"])
def test_no_fixture_is_changed_added_or_removed(folder):
    found = {
        f"{hashlib.sha256(path.read_bytes()).hexdigest()}  {path.relative_to(TESTS)}"
        for path in (TESTS / folder).rglob("*")
        if path.is_file()
    }
    assert found and found == {line for line in LINES if f"  {folder}/" in line}
