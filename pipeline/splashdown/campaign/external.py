"""Reaching a scheduler that somebody else started, or saying in one line why that failed."""

import asyncio
import ssl
from collections.abc import Iterator
from contextlib import contextmanager

from splashdown.campaign.progress import say
from splashdown.campaign.settings import ClusterConfig
from splashdown.campaign.tls import security
from splashdown.errors import ClusterError
from splashdown.store import provenance

_MARGIN = 2.0
"""Seconds beyond Dask's own time limit, so that its error, which gives a reason, comes first."""


@contextmanager
def reaching(settings: ClusterConfig) -> Iterator[None]:
    """Check the scheduler before a client starts, since that waits for ever on a frozen one."""
    say(f"Connecting to {settings.address}, for up to {settings.wait_s:g} s")
    try:
        theirs, ours = asyncio.run(_dask_version(settings)), provenance.versions()["distributed"]
        if theirs != ours:
            say(f"It runs Dask {theirs}, and this is {ours}; if the run fails, install the same")
        yield
    except Exception as error:
        raise ClusterError(_explain(error, settings)) from error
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
        answer = await asyncio.wait_for(server.versions(), settings.wait_s + _MARGIN)
    return str(answer["packages"]["distributed"])


def _explain(error: BaseException, settings: ClusterConfig) -> str:
    from distributed.comm import CommClosedError

    reason = "something listens there, but says nothing"
    cause: BaseException | None = error
    while cause is not None:  # the innermost cause with a text says the most
        reason = " ".join(str(cause).split()) or reason
        if isinstance(cause, ssl.SSLCertVerificationError):
            reason = f"its certificate fails with {settings.tls_ca_file}: {cause.verify_message}"
            break
        cause = cause.__cause__ or cause.__context__
    if isinstance(error, CommClosedError):
        wanted = "uses TLS, and trusts our certificate" if settings.tls_ca_file else "needs no TLS"
        reason += f"; check that it is a Dask scheduler that {wanted}"
    return f"cannot connect to a Dask scheduler at {settings.address}: {reason}"
