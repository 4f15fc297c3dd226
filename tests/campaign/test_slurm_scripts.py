"""The job scripts as `splashdown slurm` writes them. These need no SLURM."""

import subprocess
import sys

import pytest

from splashdown.cli.main import main


def test_options_replace_the_templates_own(tmp_path):
    options = ["--partition=long", "--cores=3", "--wall-time-min=90", "--setup=module load x"]
    assert main(["slurm", str(tmp_path), *options]) == 0
    lines = (tmp_path / "campaign.sbatch").read_text().splitlines()
    for directive in ("--partition=long", "--cpus-per-task=3", "--time=90"):
        start = f"#SBATCH {directive.partition('=')[0]}="
        assert [line for line in lines if line.startswith(start)] == [f"#SBATCH {directive}"]
    last_directive = max(n for n, line in enumerate(lines) if line.startswith("#SBATCH"))
    assert lines.index("module load x") > last_directive
    assert "#SBATCH --partition=long" in (tmp_path / "report.sbatch").read_text()


def test_an_edited_script_is_kept_unless_forced(tmp_path, capsys):
    assert main(["slurm", str(tmp_path)]) == main(["slurm", str(tmp_path)]) == 0
    (tmp_path / "sweep.sh").write_text("mine")
    assert main(["slurm", str(tmp_path)]) == 2
    assert "sweep.sh exists" in capsys.readouterr().err
    assert (tmp_path / "sweep.sh").read_text() == "mine"
    assert main(["slurm", str(tmp_path), "--force"]) == 0
    assert (tmp_path / "sweep.sh").read_text() != "mine"


@pytest.mark.parametrize("option", ["--partition=a b", "--account=a\nb", "--wall-time-min=1"])
def test_bad_options(tmp_path, option):
    with pytest.raises(SystemExit, match="2"):
        main(["slurm", str(tmp_path), option])


def test_paths_and_overrides_arrive_as_typed_and_so_does_the_status(tmp_path, monkeypatch):
    echo = tmp_path / "Ann's $HOME env" / "splashdown"
    echo.parent.mkdir()
    echo.write_text('#!/bin/sh\nprintf "%s\\n" "$@"\nexit 2\n')
    echo.chmod(0o755)
    monkeypatch.setattr(sys, "executable", str(echo.with_name("python")))
    assert main(["slurm", str(tmp_path)]) == 0
    output, name = "runs/50% *; (b)", 'vehicle.name=$(echo a) `echo b` "c"'
    script = [tmp_path / "campaign.sbatch", output, name]
    done = subprocess.run(script, capture_output=True, text=True, cwd=tmp_path, env={})
    assert done.stdout.splitlines() == ["run", name, f"output={output}"]
    assert done.returncode == 2


@pytest.mark.parametrize(
    "arguments",
    [
        "campaign.sbatch runs/${now:%H-%M}",
        "sweep.sh runs/${now:%H-%M} noise=low,high",
        "sweep.sh runs noise=low,high report.zones=${oc.env:HOME}/z.geojson",
    ],
)
def test_a_path_that_several_jobs_must_share_takes_no_reference(tmp_path, arguments):
    assert main(["slurm", str(tmp_path)]) == 0
    result = subprocess.run(
        ["/bin/bash", *arguments.split()], capture_output=True, text=True, cwd=tmp_path
    )
    assert result.returncode == 2 and "plain path" in result.stderr
    assert not (tmp_path / "runs").exists()
