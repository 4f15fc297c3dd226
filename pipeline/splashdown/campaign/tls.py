"""TLS between the driver, the scheduler and the workers, which all hold one certificate."""

import ssl
from contextlib import suppress
from typing import TYPE_CHECKING

from splashdown.campaign.settings import ClusterConfig
from splashdown.errors import InputError

if TYPE_CHECKING:
    from distributed import Security

_OUT_OF_DATE = (9, 10)
"""OpenSSL's codes for a certificate that is not yet valid, and for one that has expired."""
_HANDSHAKE_TURNS = 3


def security(settings: ClusterConfig) -> "Security | None":
    if not (files := settings.tls_files()):
        return None
    from distributed import Security

    authority, certificate, key = files
    try:
        ssl.create_default_context(cafile=authority).load_cert_chain(certificate, key, password="")
    except ssl.SSLError as error:
        raise InputError(
            "cluster.tls_ca_file, tls_cert_file and tls_key_file must be PEM files of an "
            f"authority, a certificate and its key, with no passphrase: {error.reason or error}"
        ) from error
    roles = {
        f"tls_{role}_{part}": path
        for role in ("client", "scheduler", "worker")
        for part, path in (("cert", certificate), ("key", key))
    }
    return Security(require_encryption=True, tls_ca_file=authority, **roles)


def check_certificate(settings: ClusterConfig) -> None:
    """Raise InputError for one that would be refused, since its holder is never told why."""
    if (tls := security(settings)) is None:
        return
    try:
        _shake_hands(
            tls.get_connection_args("client")["ssl_context"],
            tls.get_listen_args("scheduler")["ssl_context"],
        )
    except ssl.SSLCertVerificationError as error:
        # Another's scheduler may know its clients by another authority, and for that use alone.
        if settings.name == "slurm" or error.verify_code in _OUT_OF_DATE:
            raise InputError(
                f"cluster.tls_cert_file: {settings.tls_cert_file} does not pass with the authority "
                f"{settings.tls_ca_file}: {error.verify_message}"
            ) from error


def _shake_hands(client: ssl.SSLContext, server: ssl.SSLContext) -> None:
    """In memory."""
    there, back = ssl.MemoryBIO(), ssl.MemoryBIO()
    ends = client.wrap_bio(back, there), server.wrap_bio(there, back, server_side=True)
    for end in ends * _HANDSHAKE_TURNS:
        with suppress(ssl.SSLWantReadError):
            end.do_handshake()
