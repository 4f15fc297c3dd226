"""cluster=external against Dask's own command line, on loopback."""

import json
import socket
import sys

import pytest
from distributed import Security

from splashdown.campaign.provenance import versions
from splashdown.campaign.tasks import check_worker
from splashdown.errors import SplashdownError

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
    bench.run("cluster=external", f"cluster.address={address}", *settings, report=False)
    assert_reference(bench.output)
    assert {pid for _, pid in bench.logged("flown")} == {worker.pid}
    assert scheduler.poll() is None and worker.poll() is None


def test_waiting_for_workers_shows_and_ends_and_a_lost_scheduler_loses_nothing(bench):
    scheduler, address = start_scheduler(bench)
    external = ["cluster=external", f"cluster.address={address}"]
    text = bench.run(*external, "cluster.wait_s=2", status=1)
    assert "Waiting for workers" in text and "no worker came within cluster.wait_s = 2 s" in text

    start_worker(bench, address, "--nthreads", "1")
    driver = bench.midway(*external)
    stored = len(bench.checkpointed())
    scheduler.kill()
    text = bench.finish(driver, status=1)
    assert "scheduler was lost" in text
    assert int(text.partition("partial: ")[2].split()[0]) >= stored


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
