"""Which folders a command may write to."""

import os
import signal
import sys
from dataclasses import replace

import pytest

from splashdown import open_results
from splashdown.campaign import interrupts
from splashdown.campaign.driver import claim
from splashdown.config.compose import restore_job
from splashdown.errors import InputError
from splashdown.model.records import Flight, Nominal
from splashdown.store.netcdf import write_flights, write_nominal


def claiming(job):
    return claim([job], restore_job, flights=True, root=None)


@pytest.fixture
def stored(tmp_path, make_job):
    write_flights(tmp_path / "campaign.nc", {0: Flight(0)}, make_job())
    return tmp_path / "campaign.nc"


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("campaign.seed=7", r"campaign\.seed was \d+ and is now 7"),
        ("mission.altitude_km=650", r"mission\.altitude_km was 700.0 and is now 650"),
        ("noise=low", r"noise\."),
        ("solver=clarabel", r"solver\.name was structured"),
        ("campaign.history_step_s=null", r"history_step_s was 0.5 and is now null"),
    ],
)
def test_other_physics_is_refused_by_key_and_nothing_is_lost(stored, make_job, override, message):
    before = stored.read_bytes()
    with pytest.raises(InputError, match=message), claiming(make_job(override)):
        pass
    assert stored.read_bytes() == before


@pytest.fixture
def stand_in_for_slurm(tmp_path_factory, monkeypatch):
    """Claiming a folder looks for SLURM's commands, but runs none of them."""
    folder = tmp_path_factory.mktemp("bin")
    for command in ("sbatch", "squeue", "scancel"):
        (folder / command).touch(0o755)
    monkeypatch.setenv("PATH", str(folder))


@pytest.mark.parametrize("override", ["cluster=slurm", "cluster.workers=1", "campaign.runs=900"])
def test_another_cluster_or_size_resumes(stored, make_job, stand_in_for_slurm, override):
    with claiming(make_job(override)) as (work,):
        assert work.store.flown == 1


def test_an_input_file_may_move_but_not_change(tmp_path, make_job):
    def job(folder, density):
        table = tmp_path / folder / "air.csv"
        table.parent.mkdir()
        table.write_text(
            f"altitude_m,density_kg_m3,pressure_pa\n0,{density},101325\n200000,1e-10,1e-5\n"
        )
        return make_job(f"atmosphere={table}")

    write_flights(tmp_path / "campaign.nc", {0: Flight(0)}, job("first", 1.225))
    with claiming(job("moved", 1.225)) as (work,):
        assert work.store.flown == 1
    with pytest.raises(InputError, match=r"contents of air\.csv"), claiming(job("edited", 1.2)):
        pass


def test_a_nominal_serves_any_noise_but_one_mission(tmp_path, make_job, random_record):
    write_nominal(tmp_path / "nominal.nc", random_record(Nominal, 0), make_job())
    with claiming(make_job("noise=low", "campaign.seed=1")):
        pass
    changed = make_job("noise=low", "mission.altitude_km=650")
    with (
        pytest.raises(InputError, match=r"settings: mission\.altitude_km[^;]*$"),
        claiming(changed),
    ):
        pass


def test_a_file_of_someone_elses_is_not_overwritten(tmp_path, make_job):
    (tmp_path / "campaign.nc").write_text("mine")
    with pytest.raises(InputError, match="Move it away"), claiming(make_job()):
        pass
    assert (tmp_path / "campaign.nc").read_text() == "mine"


def test_another_containment_is_stored_though_nothing_is_left_to_fly(tmp_path, make_job):
    write_flights(tmp_path / "campaign.nc", {0: Flight(0)}, make_job("campaign.runs=1"))
    with claiming(make_job("campaign.runs=1", "hazard.containment=0.99")) as (work,):
        work.store.publish()
    with open_results(tmp_path) as campaign:
        assert "containment: 0.99" in campaign.config and campaign.sizes["run"] == 1
        assert campaign.body.values.tolist() == ["fairing", "stage3"]


@pytest.mark.parametrize("name", ["DOMAIN\\me", "a#mode=zarr", "[x]?y", "é ü", "c:", "a%20b"])
def test_results_are_written_and_read_under_any_name(tmp_path, make_job, name):
    job = replace(make_job(), output=tmp_path / name)
    with claiming(job):
        write_flights(job.output / "campaign.nc", {3: Flight(0, payload_mass=7.0)}, job)
    assert [path.name for path in tmp_path.iterdir()] == [name]
    with claiming(job) as (work,), open_results(job.output) as campaign:
        assert work.store.flown == 1 and campaign.payload_mass.sel(run=3) == 7


def test_a_name_that_is_not_utf_8_is_no_output_but_can_be_read(tmp_path, stored, make_job):
    latin = tmp_path / os.fsdecode(b"caf\xe9")
    job = replace(make_job(), output=latin)
    with pytest.raises(InputError, match=r"caf\\xe9 has a byte that is not UTF-8"), claiming(job):
        pass
    assert not latin.exists()
    latin.mkdir()
    with open_results(stored.rename(latin / stored.name)) as campaign:
        assert campaign.run.values.tolist() == [0]


def test_a_folder_is_claimed_without_what_windows_lacks(make_job, monkeypatch):
    for module in ("resource", "fcntl"):
        monkeypatch.setitem(sys.modules, module, None)
    for name in ("SIGHUP", "pthread_sigmask"):
        monkeypatch.delattr(signal, name)
    job = make_job()
    refused = pytest.raises(InputError, match="in use by another")
    with interrupts.handled(), interrupts.shielding_children(), claiming(job), refused:
        claiming(job).__enter__()
