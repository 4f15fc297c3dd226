"""No flipped bit in a result file silently changes a value."""

import shutil
from pathlib import Path

import netCDF4
import numpy as np
import pytest
import xarray as xr

from splashdown import InputError, fly, open_results
from splashdown.cli.main import main
from splashdown.config.compose import compose_jobs
from splashdown.safety.stored import Search
from splashdown.store.checkpoint import Checkpoint, encode
from splashdown.store.columns import flight_columns
from splashdown.store.netcdf import copy_nominal, write_flights, write_nominal, write_rare

RARE = Path(__file__).parents[1] / "release" / "v1_bodies" / "rare" / "rare.nc"
FLIPS = 200


@pytest.fixture(scope="module")
def written(solved, tmp_path_factory):
    folder, (scenario, nominal) = tmp_path_factory.mktemp("sealed"), solved()
    (job,) = compose_jobs(["earth=sphere", "campaign.runs=2"])
    flights = {index: fly(scenario, nominal, 0, index) for index in range(2)}
    write_nominal(folder / "nominal.nc", nominal, job)
    copy_nominal(folder / "nominal.nc", folder / "copied.nc", job)
    write_flights(folder / "campaign.nc", flights, job)
    with open_results(RARE) as rare:
        notes = {key: rare.attrs[key] for key in ("campaign_digest", "containment", "most_flights")}
        search = Search.read(rare.isel(run=slice(2)))
    write_rare(folder / "rare.nc", flight_columns(flights, False), search, job, notes)
    checkpoint = Checkpoint(folder)
    checkpoint.create({"format_version": 1})
    for index, flight in flights.items():
        checkpoint.append(encode(flight_columns({index: flight}, True)))
    return folder


def flipped(whole, seed):
    """Random bits, and some in the header and at the end, which say whether there is a seal."""
    size, random = len(whole), np.random.default_rng(seed)
    for place in [*random.integers(size, size=FLIPS), *range(48), *range(size - 100, size, 3)]:
        spoilt = bytearray(whole)
        spoilt[place] ^= 1 << random.integers(8)
        yield spoilt


@pytest.mark.parametrize("name", ["nominal.nc", "copied.nc", "campaign.nc", "rare.nc"])
def test_every_flipped_bit_is_refused(written, tmp_path, name):
    open_results(written / name).close()
    for spoilt in flipped((written / name).read_bytes(), seed=len(name)):
        (tmp_path / name).write_bytes(spoilt)
        with pytest.raises(InputError, match=f"{name} is damaged"):
            open_results(tmp_path / name)


def test_a_checkpoint_gives_only_what_was_written(written, tmp_path):
    whole = {encode(columns) for _, columns in Checkpoint(written).batches()}
    for spoilt in flipped(Checkpoint(written).path.read_bytes(), seed=0):
        (checkpoint := Checkpoint(tmp_path)).path.write_bytes(spoilt)
        assert {encode(columns) for _, columns in checkpoint.batches()} <= whole
        assert checkpoint.damaged and checkpoint.attributes() in (None, {"format_version": 1})


@pytest.mark.parametrize("command", ["report FOLDER", "replay FOLDER 0", "run output=FOLDER"])
def test_a_flipped_payload_ends_each_command_with_2(written, tmp_path, capsys, command):
    shutil.copy(written / "campaign.nc", tmp_path)
    whole = (written / "nominal.nc").read_bytes()
    payload = xr.load_dataset(written / "nominal.nc").payload_mass.values
    spoilt = whole.replace(payload.tobytes(), (payload + 128).tobytes())
    (tmp_path / "nominal.nc").write_bytes(spoilt)
    assert xr.load_dataset(tmp_path / "nominal.nc").payload_mass == payload + 128
    keys = ["earth=sphere", "campaign.runs=2"] * command.startswith("run")
    assert main([*command.replace("FOLDER", str(tmp_path)).split(), *keys]) == 2
    assert "nominal.nc is damaged" in capsys.readouterr().err


def test_a_zeroed_end_is_damage_too(written, tmp_path):
    (tmp_path / "a.nc").write_bytes((written / "campaign.nc").read_bytes()[:-4096] + bytes(4096))
    with pytest.raises(InputError, match="damaged"):
        open_results(tmp_path / "a.nc")


def test_a_file_that_is_edited_on_purpose_still_opens(written, tmp_path):
    with netCDF4.Dataset(shutil.copy(written / "nominal.nc", tmp_path), "a") as file:
        file["payload_mass"][...] = 5.0
    with open_results(tmp_path) as edited:
        assert edited.payload_mass == 5.0
