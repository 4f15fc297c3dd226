"""What the SLURM scripts refuse before they submit or run anything."""

import subprocess

import pytest

from splashdown.cli.main import main


@pytest.mark.parametrize(
    "arguments",
    [
        "campaign.sbatch runs/${now:%H-%M}",
        "sweep.sh runs/${now:%H-%M} noise=low,high",
        "sweep.sh runs noise=low,high report.zones=${oc.env:HOME}/z.geojson",
    ],
)
def test_a_path_that_several_jobs_must_share_takes_no_reference(tmp_path, arguments):
    assert main(["slurm", "."]) == 0
    result = subprocess.run(["bash", *arguments.split()], capture_output=True, text=True)
    assert result.returncode == 2 and "plain path" in result.stderr
    assert not (tmp_path / "runs").exists()
