"""cluster=external against Dask's own command line, on loopback."""

import json
import signal
import socket
import sys
from datetime import UTC, datetime, timedelta

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from distributed import Security

from splashdown.campaign import census
from splashdown.campaign.clusters import check_cluster, connect
from splashdown.campaign.settings import ClusterConfig
from splashdown.campaign.tasks import check_worker
from splashdown.errors import ClusterError, InputError, SplashdownError
from splashdown.store.provenance import versions

HIDDEN = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


def start_scheduler(bench, *options):
    file = bench.folder / "scheduler.json"
    command = [sys.executable, "-m", "distributed.cli.dask_scheduler", "--port", "0"]
    process = bench.spawn([*command, *HIDDEN, "--scheduler-file", file, *options])
    bench.wait(lambda: file.exists() and file.read_text().rstrip().endswith("}"), process)
    return process, json.loads(file.read_text())["address"]


def start_worker(bench, address, *options):
    command = [sys.executable, "-m", "distributed.cli.dask_worker", address, "--no-nanny"]
    return bench.spawn([*command, *HIDDEN, "--local-directory", bench.folder, *options])


def test_a_tls_scheduler_gives_the_same_flights_and_stays_up(bench, assert_reference):
    secret = Security.temporary()
    certificate, key = bench.folder / "cert.pem", bench.folder / "key.pem"
    certificate.write_text(secret.tls_client_cert)
    key.write_text(secret.tls_client_key)
    tls = ["--tls-ca-file", certificate, "--tls-cert", certificate, "--tls-key", key]
    scheduler, address = start_scheduler(bench, "--protocol", "tls", *tls)
    worker = start_worker(bench, address, "--nthreads", "2", "--protocol", "tls", *tls)
    files = {"ca": certificate, "cert": certificate, "key": key}
    settings = [f"cluster.tls_{name}_file={path}" for name, path in files.items()]
    text = bench.run("cluster=external", f"cluster.address={address}", *settings, report=False)
    assert "cluster.tls_" not in text
    assert_reference(bench.output)
    assert {pid for _, pid in bench.logged("flown")} == {worker.pid}
    assert scheduler.poll() is None and worker.poll() is None


def test_waiting_for_workers_shows_and_ends_and_a_lost_scheduler_loses_nothing(bench):
    scheduler, address = start_scheduler(bench)
    external = ["cluster=external", f"cluster.address={address}"]
    text = bench.run(*external, "cluster.wait_s=5", status=1)
    assert "Waiting for workers" in text and "no worker came within cluster.wait_s = 5 s" in text
    assert "cluster.tls_" in text

    start_worker(bench, address, "--nthreads", "1")
    driver = bench.midway(*external)
    stored = len(bench.checkpointed())
    scheduler.kill()
    text = bench.finish(driver, status=1)
    assert "scheduler was lost" in text
    assert int(text.partition("partial: ")[2].split()[0]) >= stored


DYING_DASK = """
import os

def dask_setup(scheduler):
    scheduler.{handlers}["{message}"] = lambda **_: os._exit(9)
"""


@pytest.mark.parametrize(
    ("handlers", "message"), [("stream_handlers", "update-graph"), ("handlers", "gather")]
)
def test_a_scheduler_that_dies_over_a_task_or_its_result_is_blamed(cold_bench, handlers, message):
    preload = cold_bench.folder / "dying_dask.py"
    preload.write_text(DYING_DASK.format(handlers=handlers, message=message))
    _, address = start_scheduler(cold_bench, "--preload", preload)
    start_worker(cold_bench, address)
    settings = ClusterConfig("external", address=address)
    lost = pytest.raises(ClusterError, match="the Dask scheduler was lost")
    with connect(settings, 1, cold_bench.folder) as pool, lost:
        list(pool.map(lambda _: (int, ()), [[0]]))


def test_a_worker_with_other_packages_refuses_to_fly():
    check_worker(versions())
    with pytest.raises(SplashdownError, match=r"the driver's numba 0\.1,"):
        check_worker(versions() | {"numba": "0.1"})


@pytest.fixture
def closed_port():
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        yield reserved.getsockname()[1]


def test_a_scheduler_that_is_not_there(bench, closed_port):
    address = f"tcp://127.0.0.1:{closed_port}"
    text = bench.run("cluster=external", f"cluster.address={address}", "cluster.wait_s=1", status=1)
    assert f"no Dask scheduler answered at {address}" in text


OLD_DASK = """
def dask_setup(scheduler):
    scheduler.handlers["identity"] = lambda: scheduler.identity()
    scheduler.handlers["versions"] = lambda: {"packages": {"distributed": "2025.1.0"}}
"""
"""Its `identity` took no argument."""


def test_a_scheduler_of_another_dask_is_named(bench):
    (bench.folder / "old_dask.py").write_text(OLD_DASK)
    _, address = start_scheduler(bench, "--preload", bench.folder / "old_dask.py")
    text = bench.run("cluster=external", f"cluster.address={address}", status=1, report=False)
    assert f"runs Dask 2025.1.0, and this is {versions()['distributed']}" in text


def test_a_frozen_scheduler_ends_a_run_and_starts_none(cold_bench, monkeypatch):
    monkeypatch.setattr(census, "_SILENT_ROUNDS", 1)
    scheduler, address = start_scheduler(cold_bench)
    settings = ClusterConfig("external", address=address)
    with connect(settings, 1, cold_bench.folder) as pool:
        settings.wait_s = 3.0
        scheduler.send_signal(signal.SIGSTOP)
        with pytest.raises(ClusterError, match="the Dask scheduler gave no answer within"):
            list(pool.map(lambda _: (int, ()), [[0]]))
    settings.wait_s = 0.5
    refused = pytest.raises(ClusterError, match="no Dask scheduler answered")
    with refused, connect(settings, 1, cold_bench.folder):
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
    refused = pytest.raises(ClusterError, match=r"of the Dask scheduler .*certificate has expired")
    with refused, connect(settings, 1, cold_bench.folder):
        pass
