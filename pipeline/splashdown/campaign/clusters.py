"""Starting, or connecting to, the cluster that `cluster` describes."""

import logging
import os
import shutil
import tempfile
import warnings
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from typing import Any

from splashdown.campaign import external, interrupts
from splashdown.campaign.census import Worker
from splashdown.campaign.dask_options import DASK_CONFIG, LOOPBACK, STATUS_PAGE
from splashdown.campaign.pool import Pool
from splashdown.campaign.progress import counted, say
from splashdown.campaign.settings import ClusterConfig
from splashdown.campaign.tls import check_certificate, security
from splashdown.campaign.worker_jobs import WorkerJobs
from splashdown.errors import InputError

_LOCAL_SPARES = 2
"""The most workers to add for silent ones. More would only harm a machine that is swapping."""


def usable_cores() -> int:
    """The cores that the CPU affinity, a cgroup's quota and a SLURM allocation all allow."""
    from dask.system import cpu_count

    allocated = os.environ.get("SLURM_CPUS_PER_TASK") or os.environ.get("SLURM_CPUS_ON_NODE", "")
    return min(cpu_count(), max(1, int(allocated))) if allocated.isdecimal() else cpu_count()


def check_cluster(settings: ClusterConfig) -> None:
    """Raise InputError for what the settings need of this machine, and do not find."""
    check_certificate(settings)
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
        stack.enter_context(closing(pool))
        interrupts.check()
        try:
            yield pool
        finally:
            with interrupts.deferred():
                stack.close()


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
    client = _client(stack, cluster)
    wanted = min(settings.workers or cores, cores, tasks)
    cluster.scale(wanted)

    def add_spares(workers: Mapping[str, Worker], results: int) -> str:
        count = wanted + min(sum(worker.silent for worker in workers.values()), _LOCAL_SPARES)
        if count > len(cluster.worker_spec):
            say(f"Starting {counted(count - len(cluster.worker_spec), 'spare worker')}")
            cluster.scale(count)
        return ""

    return Pool(client, settings, add_spares)


def _slurm(stack: ExitStack, settings: ClusterConfig, tasks: int, folder: Path) -> Pool:
    from distributed import Scheduler, SpecCluster

    tls = security(settings)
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
    with external.reaching(settings):
        client = _client(
            stack, settings.address, security=security(settings), timeout=settings.wait_s
        )
    return Pool(client, settings)


def _client(stack: ExitStack, target: Any, **options: Any) -> Any:
    from distributed import Client

    # One whose start fails must be closed too, or it holds up Python's exit for minutes.
    client: Any = Client.__new__(Client)
    stack.callback(_close, client)
    client.__init__(target, set_as_default=False, **options)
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
