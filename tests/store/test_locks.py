"""A folder never gets two writers, whether or not its file system has flock."""

import errno
import fcntl
import os
import subprocess
import sys

import pytest

from splashdown.errors import InputError
from splashdown.store import locks
from splashdown.store.folder import locked

pytestmark = pytest.mark.filterwarnings("ignore:flock not supported")
OTHER_NODE = "4242\nnode017\n"


@pytest.fixture
def no_flock(monkeypatch, request):
    """Lustre without its `flock` option says ENOSYS, and NFS without its lock daemon ENOLCK."""
    code = getattr(request, "param", errno.ENOSYS)

    def refuse(*arguments):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(fcntl, "flock", refuse)


def test_with_flock_a_marker_left_behind_means_nothing(tmp_path):
    (tmp_path / ".lock").write_text(OTHER_NODE)
    with locked(tmp_path), pytest.raises(InputError, match=tmp_path.name), locked(tmp_path):
        pass


@pytest.mark.parametrize("no_flock", [errno.ENOSYS, errno.ENOLCK], indirect=True)
def test_without_flock_a_folder_is_kept_to_one_holder_and_freed(tmp_path, no_flock):
    for _ in range(2):
        with locked(tmp_path), pytest.raises(InputError, match=tmp_path.name), locked(tmp_path):
            pass


def test_a_dead_holder_on_another_node_is_named_with_the_file_to_delete(tmp_path, no_flock):
    marker = tmp_path / ".lock"
    marker.write_text(OTHER_NODE)
    with pytest.raises(InputError, match=f"{marker}.*4242.*node017"), locked(tmp_path):
        pass
    marker.unlink()
    with locked(tmp_path):
        assert marker.exists()


def test_a_killed_holder_on_this_node_blocks_nobody(tmp_path, no_flock):
    program = (
        "import filelock, os, sys; lock = filelock.SoftFileLock(sys.argv[1]); "
        "lock.acquire(); os._exit(0)"
    )
    subprocess.run([sys.executable, "-c", program, tmp_path / ".lock"], check=True)
    assert (tmp_path / ".lock").exists()
    with locked(tmp_path):
        pass


def test_a_turn_that_never_ends_is_passed_over(tmp_path, no_flock, monkeypatch):
    monkeypatch.setattr(locks, "LONGEST_WAIT", 0.01)
    (tmp_path / "lock").write_text(OTHER_NODE)
    said = []
    with locks.in_turn(tmp_path / "lock", said.append):
        assert "node017" in said[0]
    assert (tmp_path / "lock").exists()
