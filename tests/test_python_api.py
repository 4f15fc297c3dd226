"""The public names, and what they say of a slip."""

import subprocess
import sys

from pytest import raises

import splashdown


def test_the_public_names_are_lazy_and_all_there():
    script = "import splashdown, sys; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
    assert all(callable(getattr(splashdown, name)) for name in splashdown.__all__)
    assert not hasattr(splashdown, "compose_jobs")


def test_a_slip_is_answered_with_what_to_do(tmp_path):
    with raises(splashdown.InputError, match="each override as a string"):
        splashdown.load_config(["noise=low"])
    (tmp_path / "noise=low").mkdir()
    (tmp_path / "noise=low" / "nominal.nc").touch()
    with raises(splashdown.InputError, match=r"name one, such as .*noise=low"):
        splashdown.open_results(tmp_path)
    (tmp_path / "failed.txt").write_text("no lift-off\n")
    with raises(splashdown.InputError, match="holds no result: no lift-off"):
        splashdown.open_results(tmp_path)
