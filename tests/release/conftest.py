import shutil
import subprocess

import pytest

from tests.release import observe


@pytest.fixture
def released(tmp_path, monkeypatch):
    """Work in a copy of the release's files, whose names the pinned arguments give."""
    monkeypatch.chdir(shutil.copytree(observe.FOLDER, tmp_path / "released"))


@pytest.fixture
def run(released):
    """`splashdown run` in a process of its own, which must succeed."""

    def run(*arguments):
        command = [observe.SPLASHDOWN, "run", *arguments]
        done = subprocess.run(command, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr

    return run
