"""Reaching a scheduler that somebody else started, or saying in one line why that failed."""

import asyncio
import ssl
import time
from collections.abc import Iterator
from contextlib import contextmanager

from splashdown.campaign.progress import say
from splashdown.campaign.settings import ClusterConfig
from splashdown.campaign.tls import security
from splashdown.errors import ClusterError
from splashdown.store import provenance

_LAST_WORD = 2.0
"""Seconds beyond Dask's own limit, so that its reason is heard where it has one."""


@contextmanager
def reaching(settings: ClusterConfig) -> Iterator[None]:
    """Around the start of a client, which would wait for ever on a scheduler that is frozen."""
    say(f"Connecting to {settings.address}, for up to {settings.wait_s:g} s")
    start, mismatch = time.monotonic(), ""
    try:
        theirs, ours = asyncio.run(_dask_version(settings)), provenance.versions()["distributed"]
        if theirs != ours:
            mismatch = f"runs Dask {theirs}, and this is {ours}; install the same on both"
        yield
    except Exception as error:
        if mismatch:
            raise ClusterError(f"the Dask scheduler at {settings.address} {mismatch}") from error
        raise ClusterError(_explain(error, settings, time.monotonic() - start)) from error
    if mismatch:
        say(f"Going on, though the scheduler {mismatch} if the run fails")
    if settings.tls_ca_file is None:
        say(
            f"{settings.address} has no TLS, so whoever can reach it can run code on its workers "
            "and in this process; start it with TLS, and set cluster.tls_*"
        )


async def _dask_version(settings: ClusterConfig) -> str:
    from distributed.core import rpc

    tls = security(settings.tls_files())
    arguments = tls.get_connection_args("client") if tls else {}
    async with rpc(settings.address, connection_args=arguments, timeout=settings.wait_s) as server:
        answer = await asyncio.wait_for(server.versions(), settings.wait_s + _LAST_WORD)
    return str(answer["packages"]["distributed"])


def _explain(error: Exception, settings: ClusterConfig, seconds: float) -> str:
    from distributed.comm import CommClosedError

    causes = list(_causes(error))
    for cause in causes:
        if isinstance(cause, ssl.SSLCertVerificationError):
            return (
                f"the certificate of the Dask scheduler at {settings.address} does not pass with "
                f"the authority {settings.tls_ca_file}: {cause.verify_message}"
            )
    words = [" ".join(str(cause).split()) for cause in reversed(causes) if str(cause)]
    reason = words[0] if words else "something listens there, but says nothing"
    if isinstance(error, CommClosedError):
        wanted = "uses TLS, and trusts our certificate" if settings.tls_ca_file else "needs no TLS"
        return (
            f"{settings.address} broke off the connection ({reason}); check that it is a Dask "
            f"scheduler that {wanted}"
        )
    return f"no Dask scheduler answered at {settings.address} in {seconds:.0f} s: {reason}"


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    while error is not None:
        yield error
        error = error.__cause__ or error.__context__
