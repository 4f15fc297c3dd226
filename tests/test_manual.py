"""The manual's links lead somewhere, and its commands run, with fewer flights than typed."""

import json
import re
import runpy
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from splashdown.cli.main import main
from splashdown.kernels.jit import cache_folder
from tests.campaign.unreported import NO_REPORT

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted(ROOT.glob("docs/*.md"))]
AS_WRITTEN = ROOT / "docs" / "own-trajectory.md"
ZONE = {"type": "Polygon", "coordinates": [[[-58, 58], [-54, 58], [-54, 62], [-58, 58]]]}
KML = """<kml><Placemark><name>keep_out:</name><Polygon><outerBoundaryIs><LinearRing>
<coordinates>0,0 1,0 1,1 0,0</coordinates>
</LinearRing></outerBoundaryIs></Polygon></Placemark></kml>"""


def blocks(page, *languages):
    found = re.findall(r"^```(\w*)\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE)
    return [text for language, text in found if language in languages]


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text("utf-8"), flags=re.DOTALL | re.MULTILINE)


def anchors(page):
    """The anchor of each heading, as GitHub makes it."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    """The file and anchor of each link that stays within the project."""
    for target in re.findall(r'(?:\]\(|href="|src=")(?!https?:)([^)"]+)', prose(page)):
        path, _, anchor = target.partition("#")
        yield (page.parent / path if path else page), anchor


def commands(page):
    lines = "".join(blocks(page, "", "sh")).replace("\\\n", " ").splitlines()
    return [
        shlex.split(line, comments=True)[1:] for line in lines if line.startswith("splashdown ")
    ]


def shortened(words):
    """One flight of each job, and the middle one of three numbers. A cluster is only checked."""
    words = [re.sub(r"=\d+,(\d+),\d+$", r"=\1", word) for word in words]
    if words[0] == "replay":
        return [*words[:2], "0", *words[3:]]
    if words[0] != "run" or "output=old" in words:
        return words
    if {"cluster=slurm", "cluster=external"} & set(words):
        return ["check", *words[1:]]
    return [word for word in words if not word.startswith("hazard.flights=")] + ["campaign.runs=1"]


def exit_status(words):
    """A sweep writes no reports here. They are many, and other tests cover them."""
    with pytest.MonkeyPatch.context() as patch:
        if "-m" in words:
            patch.setitem(sys.modules, "splashdown.report.api", NO_REPORT)
        try:
            return main(words)
        except SystemExit as stop:
            return stop.code


@pytest.fixture
def desk(tmp_path, monkeypatch, quick_commands):
    """A folder to work in. Other tests fill the pages, which would take much of the time here."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SPLASHDOWN_CACHE", str(cache_folder().parent))
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setattr(sys, "path", [*sys.path])
    monkeypatch.setattr("splashdown.report.api.sections", lambda jobs: [])


def test_every_link_leads_to_a_file_and_a_heading():
    broken = [
        (page.name, path.name, anchor)
        for page in PAGES
        for path, anchor in links(page)
        if not path.exists() or (anchor and anchor not in anchors(path))
    ]
    assert broken == []


def test_the_readme_links_to_every_page():
    assert set(PAGES[1:]) <= {path for path, _ in links(ROOT / "README.md")}


def test_every_source_path_and_module_that_is_named_exists():
    text = "".join(map(prose, PAGES))
    paths = set(re.findall(r"`((?:[a-z_]+/)+(?:\w+\.py)?)`", text))
    modules = re.findall(r"python -m ([\w.]+\.\w+)", text)
    paths |= {module.replace(".", "/") + ".py" for module in modules}
    roots = ROOT, ROOT / "pipeline/splashdown"
    assert len(paths) > 40
    assert {path for path in paths if not any((root / path).exists() for root in roots)} == set()


def test_every_command_and_example_runs(desk):
    shutil.copytree(ROOT / "examples", "examples")
    shutil.copy(ROOT / "conf/vehicle/vega_like.yaml", "mine.yaml")
    shutil.copytree(ROOT / "tests/release/v1_bodies/killed", "old")
    Path("my_law.py").write_text(blocks(ROOT / "docs/own-law.md", "python")[0])
    zone = {"type": "Feature", "properties": {"kind": "allowed"}, "geometry": ZONE}
    Path("range.geojson").write_text(json.dumps(zone))
    Path("range.kml").write_text(KML)
    assert main(["run", "noise=low", "campaign.runs=1", "output=outputs/low"]) == 0
    for folder in ("outputs/paper", "a", "b"):
        shutil.copytree("outputs/low", folder)

    typed = [(page.name, words) for page in PAGES if page != AS_WRITTEN for words in commands(page)]
    assert len(typed) > 40
    assert [each for each in typed if exit_status(shortened(each[1]))] == []

    names = {}
    for page in ("python.md", "results.md"):
        exec(blocks(ROOT / "docs" / page, "python")[0], names)
    assert names["flight"].payload_mass == pytest.approx(names["nominal"].payload_mass, abs=100)
    assert names["scored"].run.size == 1
    sys.modules.pop("my_law")


def test_the_way_from_another_tool_to_launch_day_runs_as_written(desk, capsys):
    shutil.copytree(ROOT / "examples", "examples")
    (script,) = re.findall(r"^python (.*)", "".join(blocks(AS_WRITTEN, "sh")), re.MULTILINE)
    subprocess.run([sys.executable, *shlex.split(script)], check=True)
    typed = commands(AS_WRITTEN)
    assert [main(words) for words in typed] == [0] * 4
    shown = capsys.readouterr().out + Path("outputs/launch/notices.txt").read_text("utf-8")
    quoted = [line for block in blocks(AS_WRITTEN, "") for line in block.splitlines()]
    assert [line for line in quoted if line.removesuffix("...") not in shown] == []


def test_guidance_steers_a_simulator_that_shares_no_code_with_it(capsys):
    runpy.run_path(str(ROOT / "examples" / "own_simulator.py"), run_name="__main__")
    latitude = re.search(r"latitude (\S+) degrees", capsys.readouterr().out)
    assert float(latitude[1]) == pytest.approx(61, abs=0.05)


@pytest.mark.parametrize("start", ["make run", "splashdown init"])
def test_a_newcomer_s_first_campaign_has_an_area_for_every_body(desk, capsys, caplog, start):
    if start == "make run":
        text, bodies = (ROOT / "Makefile").read_text(), {"stage1", "stage2", "fairing", "stage3"}
    else:
        assert main(["init"]) == 0
        text, bodies = capsys.readouterr().out, {"first", "fairing", "second"}
    words = shlex.split(re.search(r"splashdown (run .*)", text)[1])
    assert main([*words, "campaign.runs=26", "hazard.containment=0.5", "output=first"]) == 0
    areas = json.loads(Path("first/hazard.geojson").read_text("utf-8"))["features"]
    named = {(area["properties"]["body"], area["properties"]["earth"]) for area in areas}
    assert named == {(body, "ellipsoid") for body in bodies}
    assert 'class="warning"' not in Path("first/report.html").read_text("utf-8")
    assert not caplog.messages
