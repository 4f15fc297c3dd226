"""A few lines can stand for gigabytes. Each such file is refused, in a process that has few."""

import json
import os
import subprocess
import sys
import zipfile

import pytest

from splashdown import load_config

SCRIPT = """
import json, resource, sys
from pathlib import Path
from splashdown import InputError
from splashdown.store.tables.thrust_curve import read_thrust_curve
from splashdown.config.reading.yaml_file import read_yaml
from splashdown.geography.zone_files.read import read_zones

taken = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (taken + 500_000_000,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
readers = {".yaml": read_yaml, ".rse": lambda path: read_thrust_curve(path.name, path.read_text())}
refusals = {}
for path in map(Path, sys.argv[1:]):
    try:
        readers.get(path.suffix, read_zones)(path)
    except InputError as error:
        refusals[path.name] = str(error)
print(json.dumps(refusals))
"""
ENTITIES = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 9}">' for n in range(10))


def tower(first, next_level):
    levels = (f"a{n + 1}: &a{n + 1} " + next_level.replace("*", f"*a{n}") for n in range(40))
    return "\n".join([f"a0: &a0 {first}", *levels])


def hostile_files():
    return {
        "aliases.yaml": (tower("x", "[*, *, *, *, *, *, *, *, *]"), "larger than the limit"),
        "merges.yaml": (tower("{x: 1}", "{<<: [*, *, *, *, *, *, *]}"), "larger than the limit"),
        "long_text.yaml": (tower("x" * 10**5, "[*, *, *]"), "larger than the limit"),
        "deep_aliases.yaml": (tower("x", "[*]"), "nested deeper than the limit"),
        "deep_lists.yaml": ("a: " + "[" * 20_000 + "]" * 20_000, "nested deeper than the limit"),
        "deep_blocks.yaml": ("a:\n" + "- " * 20_000 + "x", "nested deeper than the limit"),
        "deep.geojson": ('{"a":' * 20_000 + "1" + "}" * 20_000, "nested too deeply"),
        "wide.geojson": ("[" + "[]," * 10**7 + "[]]", "more than the limit"),
        "deep.kml": ("<Folder>" * 20_000, "nested deeper than the limit"),
        "entities.kml": (f'<!DOCTYPE a [<!ENTITY e0 "x">{ENTITIES}]><a>&e10;</a>', "an entity"),
        "entities.rse": (f'<!DOCTYPE a [<!ENTITY e0 "x">{ENTITIES}]><a>&e10;</a>', "an entity"),
    }


@pytest.mark.skipif(sys.platform != "linux", reason="the cap is set from /proc")
def test_each_is_refused_under_a_memory_cap(write):
    files = hostile_files()
    paths = [write(name, content) for name, (content, _) in files.items()]
    run = subprocess.run(
        [sys.executable, "-c", SCRIPT, *paths],
        capture_output=True,
        text=True,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
    )
    assert run.returncode == 0, run.stderr
    refusals = json.loads(run.stdout)
    for name, (_, cause) in files.items():
        assert cause in refusals[name], name


def test_a_kmz_is_measured_before_it_is_unpacked(refusal):
    with zipfile.ZipFile("zones.kmz", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("doc.kml", " " * 6_000_000)
    assert "unpacks to more than the limit of 5 MB" in refusal("mission.zones=zones.kmz")


def test_aliases_within_the_limits_work(write):
    stage = "{dry_mass_kg: 900, propellant_mass_kg: 9000, thrust_kn: 400, isp_s: 290}"
    stages = f"stages: [&solid {stage}, *solid, {{<<: *solid, dry_mass_kg: 700}}, *solid]"
    write("v.yaml", f"defaults: [vega_like]\n{stages}")
    masses = [stage.dry_mass for stage in load_config("vehicle=v.yaml").vehicle.stages]
    assert masses == [900, 900, 700, 900]
