"""TLS between the driver, the scheduler and the workers, which all hold one certificate."""

import os
import ssl
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING

from splashdown.campaign.settings import ClusterConfig
from splashdown.errors import InputError
from splashdown.store.files import writing

if TYPE_CHECKING:
    from distributed import Security

_VALIDITY = datetime(1970, 1, 1, tzinfo=UTC), datetime(9999, 12, 31, tzinfo=UTC)
"""Only its own run trusts a certificate, so it need not expire, whatever a node's clock says."""
_KEY_PREFIX = ".cluster-key-"
_OUT_OF_DATE = (9, 10)
"""OpenSSL's codes for a certificate that is not yet valid, and for one that has expired."""
_HANDSHAKE_TURNS = 3


def new_key() -> str:
    """A key and its self-signed certificate, in one PEM text.

    The certificate of Dask's `Security.temporary` would be refused on a node whose clock is behind.
    """
    from cryptography import x509
    from cryptography.hazmat.primitives.asymmetric import ec
    from cryptography.hazmat.primitives.hashes import SHA256
    from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat

    key = ec.generate_private_key(ec.SECP256R1())
    name, serial = x509.Name.from_rfc4514_string("CN=splashdown"), x509.random_serial_number()
    builder = x509.CertificateBuilder(name, name, key.public_key(), serial, *_VALIDITY)
    secret = key.private_bytes(Encoding.PEM, PrivateFormat.PKCS8, NoEncryption())
    return (secret + builder.sign(key, SHA256()).public_bytes(Encoding.PEM)).decode()


@contextmanager
def key_file(folder: Path) -> Iterator[str]:
    """The path of a new key, for workers on other nodes. Only this user can read it."""
    if "\n" in str(folder):  # Dask would take the path for the key itself
        raise InputError(
            f"output: cluster=slurm cannot use {str(folder)!r}, which has a line break"
        )
    with writing(folder):
        descriptor, path = tempfile.mkstemp(".pem", _KEY_PREFIX, folder)
    try:
        with writing(folder), os.fdopen(descriptor, "w", encoding="ascii") as file:
            if os.fstat(descriptor).st_mode & 0o077:
                raise InputError(
                    f"output: the file system of {folder} cannot keep the cluster's key from "
                    "other users; give another output, or your own key in cluster.tls_*"
                )
            file.write(new_key())
        yield path
    finally:
        Path(path).unlink(missing_ok=True)


def remove_old_keys(folder: Path) -> None:
    """Remove the keys that killed runs left behind. No other run may be using `folder`."""
    for path in folder.glob(f"{_KEY_PREFIX}*"):
        with suppress(OSError):
            path.unlink()


def security(pems: Sequence[str]) -> "Security | None":
    """Dask's TLS settings, if given an authority, a certificate and a key: paths or PEM texts."""
    if not pems:
        return None
    from distributed import Security

    authority, certificate, key = pems
    roles = {
        f"tls_{role}_{part}": pem
        for role in ("client", "scheduler", "worker")
        for part, pem in (("cert", certificate), ("key", key))
    }
    return Security(require_encryption=True, tls_ca_file=authority, **roles)


def check_certificate(settings: ClusterConfig) -> None:
    """Raise InputError for a certificate that a scheduler would refuse without saying why."""
    if (tls := security(files := settings.tls_files())) is None:
        return
    authority, certificate, key = files
    try:
        ssl.create_default_context(cafile=authority).load_cert_chain(certificate, key, password="")
    except ssl.SSLError as error:
        raise InputError(
            "cluster.tls_ca_file, tls_cert_file and tls_key_file must be PEM files of an "
            f"authority, a certificate and its key, with no passphrase: {error.reason or error}"
        ) from error
    try:
        _shake_hands(
            tls.get_connection_args("client")["ssl_context"],
            tls.get_listen_args("scheduler")["ssl_context"],
        )
    except ssl.SSLCertVerificationError as error:
        # An external scheduler may check clients against another authority than its own.
        if settings.name == "slurm" or error.verify_code in _OUT_OF_DATE:
            raise InputError(
                f"cluster.tls_cert_file: {settings.tls_cert_file} does not pass with the authority "
                f"{settings.tls_ca_file}: {error.verify_message}"
            ) from error


def _shake_hands(client: ssl.SSLContext, server: ssl.SSLContext) -> None:
    """Run a TLS handshake between the two contexts, in memory."""
    there, back = ssl.MemoryBIO(), ssl.MemoryBIO()
    ends = client.wrap_bio(back, there), server.wrap_bio(there, back, server_side=True)
    for end in ends * _HANDSHAKE_TURNS:
        with suppress(ssl.SSLWantReadError):
            end.do_handshake()
