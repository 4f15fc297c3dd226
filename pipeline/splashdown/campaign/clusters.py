"""Starting, or connecting to, the cluster that `cluster` describes."""

import logging
import os
import shutil
import ssl
import tempfile
import time
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from splashdown.campaign import interrupts
from splashdown.campaign.dask_options import DASK_CONFIG, LOOPBACK, STATUS_PAGE
from splashdown.campaign.pool import ClusterError, Pool
from splashdown.campaign.progress import counted, say
from splashdown.campaign.settings import ClusterConfig
from splashdown.campaign.worker_jobs import WorkerJobs
from splashdown.errors import InputError

if TYPE_CHECKING:
    from distributed import Security


def usable_cores() -> int:
    """The cores that the CPU affinity, a cgroup's quota and a SLURM allocation all allow."""
    from dask.system import cpu_count

    allocated = os.environ.get("SLURM_CPUS_PER_TASK") or os.environ.get("SLURM_CPUS_ON_NODE", "")
    return min(cpu_count(), max(1, int(allocated))) if allocated.isdecimal() else cpu_count()


def check_cluster(settings: ClusterConfig) -> None:
    """Raise InputError for what the settings need of this machine, and do not find."""
    _security(settings)
    if settings.name != "slurm":
        return
    for command in ("sbatch", "squeue", "scancel"):
        if shutil.which(command) is None:
            raise InputError(f"cluster=slurm needs SLURM, and {command} is not on the PATH")
    if settings.interface is not None:
        from distributed.utils import get_ip_interface

        try:
            get_ip_interface(settings.interface)
        except ValueError as error:
            raise InputError(f"cluster.interface: {error}") from error


@contextmanager
def connect(settings: ClusterConfig, tasks: int, folder: Path) -> Iterator[Pool]:
    """A pool of no more workers than `tasks`. It is returned before they have started."""
    import dask

    with ExitStack() as stack:
        stack.enter_context(_quiet_dask())
        stack.enter_context(dask.config.set(DASK_CONFIG))
        with interrupts.deferred(), interrupts.shielding_children():
            if settings.name == "local":
                pool = _local(stack, settings, tasks)
            elif settings.name == "slurm":
                pool = _slurm(stack, settings, tasks, folder)
        if settings.name == "external":
            pool = _external(stack, settings)
        interrupts.check()
        try:
            yield pool
        finally:
            with interrupts.deferred():
                stack.close()


def _security(settings: ClusterConfig) -> "Security | None":
    """One certificate serves the client, the scheduler and the workers."""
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


def _local(stack: ExitStack, settings: ClusterConfig, tasks: int) -> Pool:
    from distributed import LocalCluster

    cores = usable_cores()
    if (settings.workers or 0) > cores:
        say(f"cluster.workers is {settings.workers}, but only {counted(cores, 'core')} may be used")
    scratch = tempfile.TemporaryDirectory(prefix="splashdown-", ignore_cleanup_errors=True)
    cluster = LocalCluster(
        n_workers=0,
        threads_per_worker=1,
        host=LOOPBACK,
        protocol="tcp",
        memory_limit=0,
        local_directory=stack.enter_context(scratch),
        silence_logs=logging.CRITICAL,
        dashboard_address=STATUS_PAGE,
        scheduler_sync_interval=3600,
        scheduler_kwargs={"dashboard": False},
    )
    stack.callback(_close, cluster)
    pool = Pool(_client(stack, cluster), settings)
    cluster.scale(min(settings.workers or cores, cores, tasks))
    return pool


def _slurm(stack: ExitStack, settings: ClusterConfig, tasks: int, folder: Path) -> Pool:
    from distributed import Scheduler, SpecCluster

    tls = _security(settings)
    options = {
        "interface": settings.interface,
        "port": 0,
        "protocol": "tls" if tls else "tcp",
        "security": tls,
        "dashboard": False,
        "dashboard_address": STATUS_PAGE,
    }
    cluster = SpecCluster(scheduler={"cls": Scheduler, "options": options}, security=tls)
    stack.callback(_close, cluster)
    client = _client(stack, cluster)
    jobs = WorkerJobs(settings, cluster.scheduler_address, tasks, folder / "worker-logs")
    stack.callback(jobs.cancel)
    jobs.submit()
    return Pool(client, settings, jobs.upkeep)


def _external(stack: ExitStack, settings: ClusterConfig) -> Pool:
    say(f"Connecting to {settings.address}, for up to {settings.wait_s:g} s")
    tls, start = _security(settings), time.monotonic()
    try:
        client = _client(stack, settings.address, security=tls, timeout=settings.wait_s)
    except (OSError, ValueError) as error:
        cause = " ".join(str(error.__cause__ or error).split())
        raise ClusterError(
            f"no Dask scheduler answered at {settings.address} in "
            f"{time.monotonic() - start:.0f} s: {cause}"
        ) from error
    return Pool(client, settings)


def _client(stack: ExitStack, target: Any, **options: Any) -> Any:
    from distributed import Client

    client = Client(target, set_as_default=False, **options)
    stack.callback(_close, client)
    return client


def _close(resource: Any) -> None:
    """The results are on disk by now, so a cluster that does not close cleanly changes nothing."""
    with suppress(Exception):
        resource.close(timeout=10)


@contextmanager
def _quiet_dask() -> Iterator[None]:
    """Dask logs every lost worker as an error, with tracebacks; the pool says what matters."""
    import distributed  # noqa: F401 (importing it sets the levels that are changed here)

    names = ["distributed", "distributed.client", "tornado", "tornado.application", "asyncio"]
    levels = {logging.getLogger(name): logging.getLogger(name).level for name in names}
    for logger in levels:
        logger.setLevel(logging.CRITICAL + 1)
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="distributed")
            yield
    finally:
        for logger, level in levels.items():
            logger.setLevel(level)
