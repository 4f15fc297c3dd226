"""The example and the manual's snippets run, and give the answers that they claim."""

import re
import runpy
import subprocess
import sys
from pathlib import Path

from pytest import approx, raises

import splashdown

ROOT = Path(__file__).parents[1]


def test_the_public_names_are_lazy_and_all_there():
    script = "import splashdown, sys; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
    assert all(callable(getattr(splashdown, name)) for name in splashdown.__all__)
    assert not hasattr(splashdown, "compose_jobs")


def test_guidance_steers_a_simulator_that_shares_no_code_with_it(capsys):
    runpy.run_path(str(ROOT / "examples" / "own_simulator.py"), run_name="__main__")
    latitude = re.search(r"latitude (\S+) degrees", capsys.readouterr().out)
    assert float(latitude[1]) == approx(61, abs=0.05)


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


def test_the_manuals_first_snippet():
    page = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    names = {}
    exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], names)
    assert names["flight"].status == 0
    assert names["flight"].payload_mass == approx(names["nominal"].payload_mass, abs=100)
