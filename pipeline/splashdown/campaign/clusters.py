"""Starting, or connecting to, the cluster that `cluster` describes."""

import logging
import os
import shutil
import tempfile
import warnings
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from typing import Any

from splashdown.campaign import external, interrupts, tls
from splashdown.campaign.dask_options import DASK_CONFIG
from splashdown.campaign.pool import Pool
from splashdown.campaign.progress import counted, say
from splashdown.campaign.settings import ClusterConfig
from splashdown.campaign.worker_jobs import WorkerJobs
from splashdown.errors import InputError

CLOSING_TIMEOUT = 10.0
_LOOPBACK = "127.0.0.1"


def usable_cores() -> int:
    """The cores that the CPU affinity, a cgroup's quota and a SLURM allocation all allow."""
    from dask.system import cpu_count

    allocated = os.environ.get("SLURM_CPUS_PER_TASK") or os.environ.get("SLURM_CPUS_ON_NODE", "")
    return min(cpu_count(), max(1, int(allocated))) if allocated.isdecimal() else cpu_count()


def check_cluster(settings: ClusterConfig) -> None:
    """Raise InputError if this machine lacks something that the settings need."""
    tls.check_certificate(settings)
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
    """A pool of no more workers than `tasks`. It is returned before they have started.

    `folder` takes the key and logs of SLURM workers, and must be locked by this process.
    """
    import dask

    tls.remove_old_keys(folder)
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
        stack.enter_context(closing(pool))
        interrupts.check()
        try:
            yield pool
        finally:
            with interrupts.deferred():
                stack.close()


def _local(stack: ExitStack, settings: ClusterConfig, tasks: int) -> Pool:
    from distributed import Nanny

    from splashdown.campaign import servers

    cores = usable_cores()
    if (settings.workers or 0) > cores:
        say(f"cluster.workers is {settings.workers}, but only {counted(cores, 'core')} may be used")
    cluster = _scheduler(stack, [tls.new_key()] * 3, host=_LOOPBACK)
    options = {
        "worker_class": servers.Worker,
        "host": _LOOPBACK,
        "security": cluster.security,
        "nthreads": 1,
        "memory_limit": 0,
        "silence_logs": logging.CRITICAL,
    }
    cluster.new_spec = {"cls": Nanny, "options": options}
    client = _client(stack, cluster)
    cluster.scale(min(settings.workers or cores, cores, tasks))
    return Pool(client, settings)


def _slurm(stack: ExitStack, settings: ClusterConfig, tasks: int, folder: Path) -> Pool:
    files = settings.tls_files() or [stack.enter_context(tls.key_file(folder))] * 3
    cluster = _scheduler(stack, files, interface=settings.interface)
    client = _client(stack, cluster)
    jobs = WorkerJobs(settings, cluster.scheduler_address, files, tasks, folder / "worker-logs")
    stack.callback(jobs.cancel)
    jobs.submit()
    return Pool(client, settings, jobs.upkeep)


def _external(stack: ExitStack, settings: ClusterConfig) -> Pool:
    security = tls.security(settings.tls_files())
    with external.reaching(settings):
        client = _client(stack, settings.address, security=security, timeout=settings.wait_s)
    return Pool(client, settings)


def _scheduler(stack: ExitStack, pems: Sequence[str], **where: str | None) -> Any:
    """A cluster with no workers yet, which admits only those who hold a certificate."""
    import dask
    from distributed import SpecCluster

    from splashdown.campaign.servers import Scheduler

    # Dask imports from its scratch folder, and any user could have made the default one.
    scratch = tempfile.TemporaryDirectory(prefix="splashdown-", ignore_cleanup_errors=True)
    stack.enter_context(dask.config.set(temporary_directory=stack.enter_context(scratch)))
    security = tls.security(pems)
    options = {"protocol": "tls", "port": 0, "security": security, "dashboard": False, **where}
    cluster = SpecCluster(
        scheduler={"cls": Scheduler, "options": options},
        security=security,
        silence_logs=logging.CRITICAL,
        scheduler_sync_interval=3600,
    )
    stack.callback(_close, cluster)
    return cluster


def _client(stack: ExitStack, target: Any, **options: Any) -> Any:
    from distributed import Client

    # A client whose start fails must be closed too, or it delays Python's exit for minutes.
    client: Any = Client.__new__(Client)
    stack.callback(_close, client)
    client.__init__(target, set_as_default=False, **options)
    return client


def _close(resource: Any) -> None:
    """The results are on disk by now, so a cluster that does not close cleanly changes nothing."""
    with suppress(Exception):
        resource.close(timeout=CLOSING_TIMEOUT)


@contextmanager
def _quiet_dask() -> Iterator[None]:
    """Silence Dask, which logs every lost worker with tracebacks. The pool reports instead."""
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
