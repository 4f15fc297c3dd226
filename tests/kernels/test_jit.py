import ast
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import splashdown
from splashdown.kernels import jit

PACKAGE = Path(splashdown.__file__).parent

PROBE = """
from splashdown.gnc.steering import direction_at
from splashdown.kernels.jit import cache_folder
import numpy as np
x = direction_at(np.array([[1.0, 2.0, 3.0, 0.0]]), 0.0)[0]
print(x, sum(direction_at.stats.cache_hits.values()))
"""


def run(code, **environment):
    command, merged = [sys.executable, "-c", code], os.environ | environment
    return subprocess.run(command, env=merged, capture_output=True, text=True, check=True).stdout


def test_an_edit_to_a_callee_in_another_file_is_never_stale(tmp_path):
    copy = shutil.copytree(PACKAGE, tmp_path / "splashdown", ignore=shutil.ignore_patterns("*.pyc"))
    settings = {"PYTHONPATH": str(tmp_path), "SPLASHDOWN_CACHE": str(tmp_path / "cache")}
    assert run(PROBE, **settings) == "1.0 0\n"
    assert run(PROBE, **settings) == "1.0 1\n"
    vectors = copy / "physics" / "vectors.py"
    vectors.write_text(vectors.read_text().replace("return (array[0], ", "return (-array[0], "))
    assert run(PROBE, **settings) == "-1.0 0\n"
    assert not list(copy.rglob("*.nb[ic]"))  # so the install may be read-only


def test_an_unusable_cache_folder_falls_back_on_a_temporary_one(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("SPLASHDOWN_CACHE", str(tmp_path / "file"))
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    folder = jit.cache_folder.__wrapped__()
    assert list(tmp_path.glob("splashdown-*/*")) == [folder]
    assert os.environ["SPLASHDOWN_CACHE"] == str(folder.parent)  # for local workers


@pytest.mark.parametrize("name", ["optimise/constraints/limit.py", "kernels/layout.py"])
def test_a_file_of_constants_that_kernels_compile_in_is_in_the_key(tmp_path, name):
    copy = shutil.copytree(PACKAGE, tmp_path / "splashdown", ignore=shutil.ignore_patterns("*.pyc"))
    before = jit.source_digest(copy)
    (copy / name).write_text((copy / name).read_text("utf-8") + "EDITED = 1\n", "utf-8")
    assert jit.source_digest(copy) != before


def test_each_kind_of_processor_has_a_cache_and_a_lock_of_its_own(tmp_path, monkeypatch):
    monkeypatch.setenv("SPLASHDOWN_CACHE", str(tmp_path))
    here = jit.cache_folder.__wrapped__()
    monkeypatch.setattr("llvmlite.binding.get_host_cpu_name", lambda: "another")
    assert jit.cache_folder.__wrapped__() != here


def test_kernels_take_nothing_from_outside_the_key(monkeypatch):
    hashed = set(jit._PACKAGES)
    taken = set()
    for path in (path for name in jit._PACKAGES for path in (PACKAGE / name).rglob("*.py")):
        tree = ast.parse(path.read_text("utf-8"))
        outside = {
            name.asname or name.name
            for node in ast.walk(tree)
            if isinstance(node, ast.ImportFrom) and node.module.startswith("splashdown")
            for name in node.names
            if f"{node.module}.{name.name}".split(".")[1] not in hashed
        }
        for function in (node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef)):
            if {"kernel", "inlined", "entry"} & set(map(ast.unparse, function.decorator_list)):
                nodes = (node for statement in function.body for node in ast.walk(statement))
                taken |= outside & {node.id for node in nodes if isinstance(node, ast.Name)}
    assert "SIMULTANEOUS" in taken and taken <= set(jit.outside_constants())
    before = jit.source_digest(PACKAGE)
    monkeypatch.setattr("splashdown.model.ascent.SIMULTANEOUS", 1e-5)
    assert jit.source_digest(PACKAGE) != before


def test_after_the_warm_up_nothing_is_left_to_compile():
    code = """
from numba.core import event
import splashdown
from splashdown.campaign.warmup import compile_kernels
compile_kernels(lambda message: None)
from splashdown.campaign.warmup import example_calls
loaded = [len(call[0].signatures) for call in example_calls()]
with event.install_recorder("numba:compile") as compiled:
    for extra in ([], ["algorithm=flyable", "noise=realistic", "algorithm.to_orbit=true"]):
        scenario = splashdown.load_config(*extra)
        splashdown.fly(scenario, splashdown.solve_nominal(scenario), 0, 0)
print(len(compiled.buffer), loaded == [len(call[0].signatures) for call in example_calls()])
"""
    assert run(code) == "0 True\n"
    assert (jit.cache_folder() / "complete").exists()
