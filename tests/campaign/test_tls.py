"""A run's own key. test_interruptions.py and test_slurm.py ask the ports of real runs."""

import os
import ssl
import stat
import tempfile
from datetime import UTC, datetime, timedelta
from pathlib import Path

import psutil
import pytest
from cryptography import x509
from distributed import LocalCluster, Security

from splashdown.campaign import tls
from splashdown.errors import InputError
from splashdown.store.files import DiskError
from tests.campaign import ports


class AskingNoCertificate(Security):
    def get_listen_args(self, role):
        arguments = super().get_listen_args(role)
        arguments["ssl_context"].verify_mode = ssl.CERT_NONE
        return arguments


@pytest.mark.parametrize("protocol", ["tcp", "tls"])
def test_every_kind_of_stranger_gets_an_answer_from_an_open_cluster(protocol):
    before = ports.listening([psutil.Process()])
    with LocalCluster(
        n_workers=0,
        host=ports.LOOPBACK,
        protocol=protocol,
        security=AskingNoCertificate.temporary() if protocol == "tls" else None,
        dashboard_address=f"{ports.LOOPBACK}:0",
        scheduler_kwargs={"dashboard": False},
    ) as cluster:
        dask, http = cluster.scheduler.port, cluster.scheduler.http_server.port
        assert ports.listening([psutil.Process()]) - before == {dask, http}
        assert ports.answers(http, ports.HTTP)
        expected = {kind for kind in ports.STRANGERS if kind.startswith(protocol)}
        assert ports.admitted([dask]) >= expected


def test_a_certificate_passes_whatever_a_clock_says():
    certificate = x509.load_pem_x509_certificate(tls.new_key().encode())
    now, decades = datetime.now(UTC), timedelta(days=50 * 365)
    assert certificate.not_valid_before_utc < now - decades
    assert certificate.not_valid_after_utc > now + decades


def test_the_key_is_private_before_it_is_written_and_gone_after_an_error(tmp_path, monkeypatch):
    def files():
        return [
            (stat.S_IMODE(path.stat().st_mode), path.read_text()) for path in tmp_path.iterdir()
        ]

    before = []
    monkeypatch.setattr(tls, "new_key", lambda: before.extend(files()) or "secret")
    umask = os.umask(0)
    try:
        with pytest.raises(KeyboardInterrupt), tls.key_file(tmp_path):
            assert (before, files()) == ([(0o600, "")], [(0o600, "secret")])
            raise KeyboardInterrupt
    finally:
        os.umask(umask)
    assert not files()


def test_no_key_goes_on_a_file_system_without_permissions(tmp_path, monkeypatch):
    mkstemp = tempfile.mkstemp

    def readable(*arguments):
        descriptor, path = mkstemp(*arguments)
        Path(path).chmod(0o644)
        return descriptor, path

    monkeypatch.setattr(tempfile, "mkstemp", readable)
    monkeypatch.delattr(tls, "new_key")
    with pytest.raises(InputError, match=r"cluster\.tls_"), tls.key_file(tmp_path):
        pass
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(("name", "error"), [("absent", DiskError), ("two\nlines", InputError)])
def test_a_folder_that_cannot_take_the_key_is_named(tmp_path, name, error):
    with pytest.raises(error, match=tmp_path.name), tls.key_file(tmp_path / name):
        pass
