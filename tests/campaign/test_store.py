"""The checkpoint and its folding into campaign.nc, on made-up flights."""

import tracemalloc
from functools import cache

import numpy as np
import pytest
import xarray as xr

from splashdown.errors import InputError
from splashdown.model.records import Flight, Status
from splashdown.store.checkpoint import Checkpoint, encode
from splashdown.store.columns import flight_columns
from splashdown.store.flights import FlightStore
from splashdown.store.netcdf import CHUNK_RUNS, write_flights


@pytest.fixture
def flight(random_record):
    return cache(lambda index: random_record(Flight, index))


@pytest.fixture
def batch(flight):
    return lambda *runs: encode(flight_columns({int(run): flight(run) for run in runs}, True))


@pytest.mark.parametrize("seed", range(3))
def test_any_order_with_any_restarts_gives_one_file(tmp_path, make_job, flight, batch, seed):
    runs, rng = 2 * CHUNK_RUNS + 7, np.random.default_rng(seed)
    job = make_job(f"campaign.runs={runs}")
    store = FlightStore(job)
    for indices in np.array_split(rng.permutation(runs), 9):
        store.add(batch(*sorted(indices)))
        if rng.random() < 0.3:
            store.publish()
        if rng.random() < 0.5:
            store = FlightStore(job)
    store.publish()
    write_flights(tmp_path / "at once.nc", {run: flight(run) for run in range(runs)}, job)
    xr.testing.assert_identical(
        xr.load_dataset(tmp_path / "campaign.nc"), xr.load_dataset(tmp_path / "at once.nc")
    )
    assert not Checkpoint(tmp_path).path.exists()


def test_a_cut_or_a_flipped_bit_costs_only_the_batches_it_touches(tmp_path, make_job, batch):
    job, path = make_job("campaign.runs=3"), Checkpoint(tmp_path).path
    store, ends = FlightStore(job), []
    for run in range(3):
        store.add(batch(run))
        ends.append(path.stat().st_size)
    whole = path.read_bytes()
    assert not FlightStore(job).damaged
    rng = np.random.default_rng(0)
    for size in [0, 5, ends[0] + 4, ends[2] - 1, *rng.integers(0, len(whole), 20)]:
        path.write_bytes(whole[:size])
        store = FlightStore(job)
        assert store.damaged
        assert store.missing().tolist() == [run for run in range(3) if ends[run] > size]
        store.add(batch(*store.missing()))
        assert FlightStore(job).flown == 3
    for place in [ends[0], ends[0] + 8, *rng.integers(ends[0], ends[1], 20)]:
        spoilt = bytearray(whole)
        spoilt[place + 1] ^= 0x04
        path.write_bytes(spoilt)
        assert FlightStore(job).missing().tolist() == [1]


def test_a_crash_before_the_checkpoint_is_dropped_doubles_nothing(tmp_path, make_job, batch):
    job, path = make_job("campaign.runs=3"), Checkpoint(tmp_path).path
    store = FlightStore(job)
    store.add(batch(0, 2))
    kept = path.read_bytes()
    store.publish()
    path.write_bytes(kept)
    FlightStore(job).publish()
    assert xr.load_dataset(tmp_path / "campaign.nc").run.values.tolist() == [0, 2]


def test_only_an_error_is_flown_again(tmp_path, make_job, batch, flight):
    job = make_job("campaign.runs=3")
    flights = {0: Flight(Status.NO_ORBIT), 1: Flight(Status.ERROR), 2: Flight(Status.SCORED)}
    write_flights(tmp_path / "campaign.nc", flights, job)
    store = FlightStore(job)
    assert store.missing().tolist() == [1]
    store.add(batch(1))
    store.publish()
    data = xr.load_dataset(tmp_path / "campaign.nc")
    assert data.status.values.tolist() == [3, flight(1).status, 0]
    assert data.payload_mass[1] == flight(1).payload_mass


def test_fewer_runs_never_drop_a_flight(make_job, batch):
    FlightStore(make_job("campaign.runs=9")).add(batch(3, 4))
    assert FlightStore(make_job("campaign.runs=5")).missing().tolist() == [0, 1, 2]
    with pytest.raises(InputError, match=r"campaign\.runs is 4.*flight 4"):
        FlightStore(make_job("campaign.runs=4"))


def test_flights_of_other_package_versions_stay_on_record(tmp_path, make_job, batch, monkeypatch):
    from splashdown.store import provenance

    older = provenance.versions() | {"numpy": "1.0"}
    with monkeypatch.context() as patch:
        patch.setattr(provenance, "versions", lambda: older)
        FlightStore(make_job("campaign.runs=2")).add(batch(0))
    for runs in (2, 3):
        FlightStore(make_job(f"campaign.runs={runs}")).publish()
        assert '"numpy": "1.0"' in xr.load_dataset(tmp_path / "campaign.nc").earlier_versions


def test_memory_does_not_grow_with_the_flights(tmp_path, make_job, flight):
    columns = flight_columns({run: flight(run) for run in range(CHUNK_RUNS)}, True)

    def peak(chunks):
        job = make_job(f"campaign.runs={chunks * CHUNK_RUNS}", f"output={tmp_path / str(chunks)}")
        job.output.mkdir()
        tracemalloc.start()
        store = FlightStore(job)
        for chunk in range(chunks):
            store.add(encode(columns | {"run": columns["run"] + chunk * CHUNK_RUNS}))
        store.publish()
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    peak(1)  # imports
    assert peak(30) < 1.3 * peak(3)
