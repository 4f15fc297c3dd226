"""What a user of Hydra expects: each habit works as in Hydra, or is told what to use instead."""

import ast
import random
import re
import time
from datetime import datetime
from pathlib import Path

import pytest
from hydra import compose, initialize_config_dir
from hydra.core.config_store import ConfigStore
from omegaconf import OmegaConf

import splashdown
from splashdown import load_config
from splashdown.config.compose import compose_jobs
from splashdown.config.composition.catalogue import GROUPS, SHIPPED

ZONE = """{"type": "Feature", "properties": {"kind": "keep_out"},
"geometry": {"type": "Polygon", "coordinates": [[[0, 0], [1, 0], [1, 1], [0, 0]]]}}"""


def job(*arguments):
    (only,) = compose_jobs(list(arguments))
    return only


def altitudes(sweep):
    jobs = compose_jobs(["-m", f"mission.altitude_km={sweep}"])
    return [each.config["mission"]["altitude_km"] for each in jobs]


def test_nothing_private_of_hydra_or_omegaconf_is_used():
    users = 0
    for path in Path(splashdown.__file__).parent.rglob("*.py"):
        text = path.read_text(encoding="utf-8")
        nodes = list(ast.walk(ast.parse(text))) if "hydra" in text or "omegaconf" in text else []
        names = [
            f"{getattr(node, 'module', None) or ''}.{alias.name}".lstrip(".")
            for node in nodes
            if isinstance(node, ast.Import | ast.ImportFrom)
            for alias in node.names
        ]
        if names := [name for name in names if name.startswith(("hydra", "omegaconf"))]:
            users += 1
            reached = [node for node in nodes if isinstance(node, ast.Attribute)]
            foreign = [f".{node.attr}" for node in reached if ast.unparse(node.value) != "self"]
            assert not [name for name in names + foreign if "._" in name], path
    assert users


def test_every_bad_job_of_a_sweep_is_named(refusal):
    first, second = refusal("-m", "mission.altitude_km=-5,700,-9").splitlines()
    assert "mission.altitude_km=-5" in first and "mission.altitude_km=-9" in second
    message = refusal("-m", "noise=lo,high,hihg")
    assert "'lo'" in message and "'hihg'" in message


def test_a_fault_that_jobs_share_is_told_once_and_soon(refusal):
    message = refusal("-m", "campaign.seed=range(0,100)", "mission.typo=1")
    assert message.count("mission.typo") == 1
    assert re.findall(r"campaign.seed=(\d+)", message) == list("0123456789")


@pytest.mark.parametrize(
    ("reference", "value"),
    [
        ("${vehicle.stages[1].name}_${campaign.runs}", "stage2_400"),
        ("${..noise.name}", "high"),
        ("${oc.select:solver.name,absent}", "structured"),
        ("${${oc.env:SECTION}.name}", "local"),
    ],
)
def test_a_reference_reaches_any_section(monkeypatch, reference, value):
    monkeypatch.setenv("SECTION", "cluster")
    assert load_config(f"mission.name='{reference}'").mission.name == value


def test_references_in_output(monkeypatch, tmp_path):
    monkeypatch.setenv("SCRATCH", str(tmp_path / "scratch"))
    monkeypatch.delenv("UNSET", raising=False)
    assert job("output=${oc.env:SCRATCH}/a").output == tmp_path / "scratch" / "a"
    assert job("output=${oc.env:UNSET,b}/${noise.name}").output == tmp_path / "b" / "high"
    assert job(r"output=\${x}").output == tmp_path / "${x}"
    before = time.time()
    output = job("output=runs/${now:%Y-%m-%d/%H-%M-%S}").output.relative_to(tmp_path)
    stamp = datetime.strptime(output.as_posix(), "runs/%Y-%m-%d/%H-%M-%S").timestamp()
    assert before - 1 <= stamp <= time.time()


def test_the_jobs_of_a_sweep_share_one_time(refusal):
    first, second = compose_jobs(["-m", "noise=low,high", "output=${now:%f}"])
    assert first.sweep_root == second.sweep_root
    assert "same for all jobs" in refusal("-m", "noise=low,high", "output=${noise.name}")


def test_a_path_is_resolved_before_it_is_anchored(write, monkeypatch, tmp_path):
    monkeypatch.setenv("DATA", str(tmp_path / "data"))
    monkeypatch.setenv("KIND", "blunt")
    zones = write("data/z.geojson", ZONE)
    write("data/cd.csv", "mach,cd\n0,0.25\n")
    write("data/blunt/cd.csv", "mach,cd\n0,1.5\n")
    write(
        "data/v.yaml",
        "defaults: [vega_like]\ndrag:\n  coefficient: null\n  table: ${oc.env:DATA}/cd.csv\n"
        "spent_drag:\n  area_m2: 2\n  table: ./${oc.env:KIND}/cd.csv",
    )
    found = job("report.zones=${oc.env:DATA}/z.geojson", "vehicle=${oc.env:DATA}/v.yaml")
    vehicle = found.scenario.vehicle
    assert found.zones == zones
    assert (vehicle.drag.coefficient, vehicle.spent_drag.coefficient) == ((0.25,), (1.5,))


def test_a_folder_whose_name_looks_like_a_reference(write, monkeypatch, tmp_path):
    write("${x}/cd.csv", "mach,cd\n0,0.25\n")
    write("${x}/v.yaml", "defaults: [vega_like]\ndrag: {coefficient: null, table: cd.csv}")
    monkeypatch.chdir("${x}")
    found = job("vehicle=v.yaml", "output=a/${noise.name}")
    assert found.scenario.vehicle.drag.coefficient == (0.25,)
    assert found.output == tmp_path / "${x}" / "a" / "high"


@pytest.mark.parametrize("variable", ["${SCRATCH}", "${SCRATCH:-/tmp}", "${#SCRATCH}"])
def test_a_shell_variable_gets_a_hint_that_works(refusal, variable):
    assert "\\${" in refusal("cluster=slurm", f"cluster.setup=['export T={variable}/t']")
    found = job("cluster=slurm", f"cluster.setup=['export T=\\{variable}/t']")
    assert found.config["cluster"]["setup"] == [f"export T={variable}/t"]


@pytest.mark.parametrize(
    ("width", "levels", "last"),
    [(1, 60, "x"), (10, 9, "x"), (200, 1, "x" * 10**5), (1, 2, "${k0}")],
    ids=["long", "wide", "large", "circle"],
)
def test_references_that_expand_without_measure_are_refused(write, refusal, width, levels, last):
    lines = [f"k{n}: '" + f"${{k{n + 1}}}" * width + "'" for n in range(levels)]
    write("e.yaml", "\n".join([*lines, f"k{levels}: {last}"]))
    assert re.match(r"k\d+: ", refusal("experiment=e.yaml"))


@pytest.mark.parametrize(
    ("sweep", "values"),
    [
        ("sort(range(400,1000,250),reverse=true)", [900, 650, 400]),
        ("sort(range(900,300,-250))", [400, 650, 900]),
        ("sort(sweep=range(400.5,402,1.25),reverse=true)", [401.75, 400.5]),
        ("sort(700,500,600)", [500, 600, 700]),
        ("float(range(400,600,100))", [400, 500]),
    ],
)
def test_sweep_functions(sweep, values):
    assert altitudes(sweep) == values


@pytest.mark.parametrize("values", ["range(400,1200,100)", "400,500,600,700,800,900,1000,1100"])
def test_every_task_of_an_array_shuffles_alike(values):
    orders = []
    for task in range(2):
        random.seed(task)
        orders.append(altitudes(f"shuffle({values})"))
    assert orders[0] == orders[1] != sorted(orders[0]) == list(range(400, 1200, 100))


@pytest.mark.parametrize("override", ["a=" + "[" * 5000 + "]" * 5000, "a." * 5000 + "a=1"], ids=len)
def test_an_override_nested_without_measure_is_refused(refusal, override):
    assert "nested deeper" in refusal(override)


def test_functions_sweep_groups_too():
    labels = [each.label for each in compose_jobs(["-m", "noise=sort(low,high)"])]
    assert labels == ["noise=high", "noise=low"]
    assert len(compose_jobs(["-m", "solver=glob(*,exclude=c*)"])) == 1


def test_prefixes():
    assert load_config("+mission.altitude_km=500") == load_config("mission.altitude_km=500")
    assert load_config("++noise=low") == load_config("noise=low")
    assert load_config("~mission.splashdown_latitude_deg").mission.splashdown_latitude is None


@pytest.mark.parametrize("without", ["~experiment", "experiment=null"])
def test_a_default_experiment_can_be_left_out(write, without):
    write("mine/config.yaml", "defaults: [config, {override experiment: paper}]")
    assert len(compose_jobs(["-cp", "mine", "noise=low"])) == 2
    assert load_config("-cp", "mine", without) == load_config()


@pytest.mark.parametrize(
    ("argument", "instead"),
    [
        ("hydra/launcher=submitit_slurm", "cluster=slurm"),
        ("+hydra.sweep.dir=here", "output=FOLDER"),
        ("output=${hydra:runtime.cwd}/a", "${oc.env:NAME}"),
    ],
)
def test_hydras_own_settings(refusal, argument, instead):
    assert instead in refusal(argument)


@pytest.mark.parametrize(
    "content",
    [
        "defaults: [{override /hydra/launcher: joblib}]",
        "hydra: {searchpath: ['structured://planted']}",
        "campaign: !!python/object/apply:importlib.import_module [planted]",
    ],
)
def test_a_file_sets_nothing_of_hydras_and_runs_no_code(write, refusal, monkeypatch, content):
    monkeypatch.syspath_prepend(write("planted.py", "open('ran', 'w').close()").parent)
    path = write("mine.yaml", content)
    assert refusal("--config-name", "mine.yaml").startswith(str(path))
    assert not Path("ran").exists()


OWN = {
    "study.yaml": "defaults: [config, {site: kourou}, {optional local: absent}, _self_]\n"
    "campaign: {runs: 7}",
    "early.yaml": "defaults: [_self_, config, {override noise: low}]\nmission: {altitude_km: 555}",
    "late.yaml": "defaults: [config, _self_, {override noise: low}]\nmission: {altitude_km: 555}",
    "site/kourou.yaml": "# @package mission\nsite_latitude_deg: 5.2",
    "site/cape.yaml": "# @package _global_\nmission: {site_latitude_deg: 28.5}",
    "campaign/long.yaml": "runs: 5000",
    "vehicle/slim.yaml": "defaults: [vega_like, {drag: low}, _self_]\nvertical_rise_s: 5",
    "vehicle/drag/low.yaml": "coefficient: 0.2",
    "mission/moved.yaml": "defaults: [polar_700, /site/north@_here_]",
    "site/north.yaml": "site_latitude_deg: 9",
    "experiment/both.yaml": "# @package _global_\ndefaults: [quiet, {override /mission: moved}]",
    "experiment/quiet.yaml": "# @package _global_\ndefaults: [{override /noise: none}]\n"
    "campaign: {seed: 3}",
}


def leaves(tree, at=""):
    if not isinstance(tree, dict | list):
        return {at: tree}
    items = tree.items() if isinstance(tree, dict) else enumerate(tree)
    return {key: leaf for name, item in items for key, leaf in leaves(item, f"{at}.{name}").items()}


@pytest.mark.parametrize(
    "arguments",
    [
        "study site=cape noise=medium",
        "early",
        "late noise=none +campaign=long",
        "config vehicle=slim experiment=both",
        "config +site=cape",
    ],
)
def test_defaults_lists_give_what_hydra_itself_composes(write, tmp_path, arguments):
    name, *overrides = arguments.split()
    for path, content in OWN.items():
        write(f"mine/{path}", content)
    with initialize_config_dir(str(tmp_path / "mine"), version_base="1.3"):
        (tmp_path / "mine" / "config.yaml").write_bytes((SHIPPED / "config.yaml").read_bytes())
        searched = f"hydra.searchpath=['file://{SHIPPED}']"
        theirs = leaves(OmegaConf.to_container(compose(name, [searched, *overrides]), resolve=True))
    ours = leaves(job("--config-path", "mine", "--config-name", name, *overrides).config)
    del theirs[".vehicle.name"], theirs[".mission.name"]  # here a file is named after itself
    assert len(theirs) > 60
    assert {key: ours[key] for key in theirs} == theirs


@pytest.mark.parametrize(
    "flags",
    [
        "--config-name mine/study.yaml",
        "--config-dir mine --config-name study",
        "-cp mine -cn study.yaml",
        "--config-path=mine --config-name=study",
    ],
)
def test_a_primary_config_builds_on_the_shipped_one(write, flags):
    write("mine/study.yaml", "defaults: [config, _self_]\nmission: {altitude_km: 555}")
    expected = load_config("mission.altitude_km=555", "noise=low")
    assert load_config(*flags.split(), "noise=low") == expected


@pytest.mark.parametrize(
    ("content", "flags", "cause"),
    [
        ("campaign: {runs: 5}", "-cp mine", "defaults: [config, _self_]"),
        ("defaults: [{override noise: low}]", "-cp mine", "Could not override 'noise'"),
        ("defaults: [config, {noise: low}]", "-cp mine", "override noise: low"),
        ("defaults: [{vehicle: '???'}]", "-cp mine", "no vehicle is named '???'"),
        ("defaults: [[a]]", "-cp mine", "bad defaults list"),
        ("defaults: [{noise: {a: b}}]", "-cp mine", "config.yaml"),
        ("defaults: [config]", "-cp mine -cn other", "there is no file"),
        ("defaults: [config]", "-cn other", "no config is named 'other'"),
        ("defaults: [config]", "-cp other", "not a folder"),
    ],
)
def test_a_bad_primary_config(write, refusal, content, flags, cause):
    write("mine/config.yaml", content)
    assert cause in refusal(*flags.split())


def test_an_optional_file_is_read_if_it_is_there(write):
    write("mine/config.yaml", "defaults: [config, {optional local: here.yaml}]")
    assert job("-cp", "mine").campaign.runs == 400
    write("mine/here.yaml", "# @package campaign\nruns: 9")
    assert job("-cp", "mine").campaign.runs == 9


def test_a_calling_application_sees_none_of_our_groups():
    load_config()
    assert not set(GROUPS) & set(ConfigStore.instance().list(""))
