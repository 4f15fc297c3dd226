"""Locks on a file system that has no flock."""

import errno
import fcntl
import os
import re
import subprocess
import sys

import pytest

from splashdown.errors import InputError
from splashdown.store import locks
from splashdown.store.folder import locked


@pytest.fixture(params=[errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP])
def no_flock(request, monkeypatch):
    def refuse(*arguments):
        raise OSError(request.param, os.strerror(request.param))

    monkeypatch.setattr(fcntl, "flock", refuse)


def test_a_folder_is_still_kept_to_one_holder_and_freed(tmp_path, no_flock):
    holder = f"held by process {os.getpid()} on "
    for _ in range(2):
        with locked(tmp_path), pytest.raises(InputError, match=holder), locked(tmp_path):
            pass


def test_a_dead_holder_on_another_node_is_named_with_the_file_to_delete(tmp_path, no_flock):
    marker = tmp_path / ".lock"
    marker.write_text("4242\nnode017\n")
    advice = re.escape(f"process 4242 on node017. If that has ended, delete {marker}")
    with pytest.raises(InputError, match=advice), locked(tmp_path):
        pass
    marker.unlink()
    with locked(tmp_path):
        assert marker.exists()


def test_with_flock_a_marker_left_behind_means_nothing(tmp_path):
    (tmp_path / ".lock").write_text("4242\nnode017\n")
    with locked(tmp_path), pytest.raises(InputError, match=r"another output$"), locked(tmp_path):
        pass


def test_a_turn_that_never_ends_is_passed_over(tmp_path, no_flock, monkeypatch):
    monkeypatch.setattr(locks, "_QUIET_WAIT", 0.01)
    monkeypatch.setattr(locks, "_LONGEST_TURN", 0.01)
    (tmp_path / "lock").write_text("4242\nnode017\n")
    said = []
    with locks.in_turn(tmp_path / "lock", said.append):
        assert "process 4242 on node017" in said[0]
    assert (tmp_path / "lock").exists()


def test_a_killed_holder_on_this_node_blocks_nobody(tmp_path, no_flock):
    program = (
        "import filelock, os, sys; lock = filelock.SoftFileLock(sys.argv[1]); "
        "lock.acquire(); os._exit(0)"
    )
    subprocess.run([sys.executable, "-c", program, tmp_path / ".lock"], check=True)
    assert (tmp_path / ".lock").exists()
    with locked(tmp_path):
        pass
