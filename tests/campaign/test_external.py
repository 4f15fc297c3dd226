"""cluster=external against Dask's own command line, on loopback."""

import json
import os
import signal
import socket
import sys
from datetime import UTC, datetime, timedelta
from pathlib import Path

import psutil
import pytest
import xarray as xr
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from splashdown.campaign import census, clusters
from splashdown.campaign.clusters import check_cluster, connect
from splashdown.campaign.settings import ClusterConfig
from splashdown.errors import ClusterError, InputError
from tests.campaign import faults

pytestmark = pytest.mark.usefixtures("quick_census")
HIDDEN = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture(autouse=True)
def _lean_dask(cold_bench, monkeypatch):
    """No web pages, which are slow to import, and no wait for a scheduler that has gone."""
    for role in ("SCHEDULER", "WORKER"):
        cold_bench.env[f"DASK_DISTRIBUTED__{role}__HTTP__ROUTES"] = "[]"
    monkeypatch.setattr(clusters, "CLOSING_TIMEOUT", 1.0)


def start_scheduler(bench, *options, setup=""):
    """`setup` is a statement that changes `scheduler`."""
    file, preload = bench.folder / "scheduler.json", bench.folder / "preload.py"
    preload.write_text(f"import os\ndef dask_setup(scheduler):\n    {setup or 'pass'}\n")
    command = [sys.executable, "-m", "distributed.cli.dask_scheduler", "--port", "0", *HIDDEN]
    process = bench.spawn([*command, "--scheduler-file", file, "--preload", preload, *options])
    bench.wait(lambda: file.exists() and file.read_text().rstrip().endswith("}"), process)
    return process, json.loads(file.read_text())["address"]


def start_worker(bench, address, *options):
    root = str(Path(__file__).parents[2])  # for faults.py
    bench.env["PYTHONPATH"] = os.pathsep.join(filter(None, [os.environ.get("PYTHONPATH"), root]))
    command = [sys.executable, "-m", "distributed.cli.dask_worker", address, "--no-nanny"]
    return bench.spawn([*command, *HIDDEN, "--local-directory", bench.folder, *options])


def external(address):
    return "cluster=external", f"cluster.address={address}"


def test_a_tls_scheduler_gives_the_same_flights_and_stays_up(bench, assert_reference):
    pem = certificate(bench.folder / "mine.pem", days_left=1)
    tls = ["--protocol", "tls", "--tls-ca-file", pem, "--tls-cert", pem, "--tls-key", pem]
    scheduler, address = start_scheduler(bench, *tls)
    worker = start_worker(bench, address, "--nthreads", "2", *tls)
    settings = [f"cluster.tls_{name}_file={pem}" for name in ("ca", "cert", "key")]
    assert "cluster.tls_" not in bench.here(*external(address), *settings)
    assert_reference(bench.output)
    assert {pid for _, pid in bench.logged("flown")} == {worker.pid}
    assert scheduler.poll() is None and worker.poll() is None


def test_frozen_workers_are_passed_over_until_none_is_left(cold_bench, capsys):
    _, address = start_scheduler(cold_bench)
    workers = [start_worker(cold_bench, address, "--nthreads=1", f"--name=w{n}") for n in (0, 1)]
    settings, first = ClusterConfig("external", address=address), cold_bench.folder / "first"
    with connect(settings, 2, cold_bench.folder) as pool:
        faults.await_workers(pool, 2)
        pids = faults.run(pool, faults.FreezeOnDelivery, first, batches=6)
    frozen, other = sorted(workers, key=lambda worker: worker.pid != int(first.read_text()))
    assert set(pids) == {other.pid}
    said = capsys.readouterr().err
    assert f"w{workers.index(frozen)}" in said
    assert "cluster.tls_" in said  # the warning about plain TCP
    assert psutil.Process(frozen.pid).status() == psutil.STATUS_STOPPED  # not ours to end

    with connect(settings, 2, cold_bench.folder) as pool:
        settings.wait_s = 0.5
        other.send_signal(signal.SIGSTOP)
        with pytest.raises(ClusterError, match=r"cluster\.wait_s"):
            faults.run(pool, os.getpid)


def test_a_scheduler_that_dies_over_a_result_is_blamed_and_loses_nothing(bench):
    dying = (
        "gather = scheduler.gather; scheduler.handlers['gather'] = "
        "lambda keys: os._exit(9) if os.path.exists('fatal') else gather(keys)"
    )
    _, address = start_scheduler(bench, setup=dying)
    start_worker(bench, address, "--nthreads=1")
    stored = []

    def doom():
        stored.extend(bench.checkpointed())
        (bench.folder / "fatal").touch()

    assert "scheduler was lost" in bench.here_midway(doom, *external(address), status=1)
    assert set(stored) <= set(xr.load_dataset(bench.output / "campaign.nc").run.values)


def test_a_scheduler_that_dies_over_a_task_is_blamed(cold_bench):
    dying = "scheduler.stream_handlers['update-graph'] = lambda **_: os._exit(9)"
    _, address = start_scheduler(cold_bench, setup=dying)
    lost = pytest.raises(ClusterError, match="scheduler was lost")
    with connect(ClusterConfig("external", address=address), 1, cold_bench.folder) as pool, lost:
        faults.run(pool, os.getpid)


def test_a_scheduler_that_is_not_there(bench):
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        text = bench.here(*external(address), "cluster.wait_s=0.2", status=1)
    assert address in text.partition("Stopped")[2]


def test_a_scheduler_of_another_dask_is_named(bench):
    old = (
        "scheduler.handlers |= {'identity': lambda: scheduler.identity(), "  # it took no argument
        "'versions': lambda: {'packages': {'distributed': '2025.1.0'}}}"
    )
    _, address = start_scheduler(bench, setup=old)
    assert "Dask 2025.1.0" in bench.here(*external(address), status=1)


def test_a_frozen_scheduler_ends_a_run_and_starts_none(cold_bench, monkeypatch):
    monkeypatch.setattr(census, "SCHEDULER_TIMEOUT", 0.2)
    scheduler, address = start_scheduler(cold_bench)
    settings = ClusterConfig("external", address=address)
    with connect(settings, 1, cold_bench.folder) as pool:
        settings.wait_s = 3.0  # only now, since it also limits the time to connect
        scheduler.send_signal(signal.SIGSTOP)
        with pytest.raises(ClusterError, match=r"scheduler.*cluster\.wait_s"):
            faults.run(pool, os.getpid)
    settings.wait_s = 0.2
    with pytest.raises(ClusterError, match=address), connect(settings, 1, cold_bench.folder):
        pass


def certificate(path, days_left):
    """Signed by itself, and in one file with its key."""
    key, end = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC) + timedelta(days_left)
    name = x509.Name.from_rfc4514_string(f"CN={path.stem}")
    signed = x509.CertificateBuilder(name, name, key.public_key(), 1, end - timedelta(30), end)
    pem, form = serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8
    secret = key.private_bytes(pem, form, serialization.NoEncryption())
    path.write_bytes(signed.sign(key, hashes.SHA256()).public_bytes(pem) + secret)
    return str(path)


@pytest.mark.parametrize("kind", ["slurm", "external"])
def test_our_expired_certificate_is_refused_before_any_work(tmp_path, kind):
    old = certificate(tmp_path / "old.pem", days_left=-1)
    with pytest.raises(InputError, match=r"tls_cert_file: .*old\.pem .*certificate has expired"):
        check_cluster(ClusterConfig(kind, tls_ca_file=old, tls_cert_file=old, tls_key_file=old))


def test_the_schedulers_expired_certificate_is_named(cold_bench):
    old, new = (certificate(cold_bench.folder / f"{days}.pem", days) for days in (-1, 1))
    tls = ["--tls-ca-file", new, "--tls-cert", old, "--tls-key", old]
    _, address = start_scheduler(cold_bench, "--protocol", "tls", *tls)
    files = {"tls_ca_file": old, "tls_cert_file": new, "tls_key_file": new}
    settings = ClusterConfig("external", address=address, **files)
    check_cluster(settings)
    refused = pytest.raises(ClusterError, match=f"{address}.*certificate has expired")
    with refused, connect(settings, 1, cold_bench.folder):
        pass
