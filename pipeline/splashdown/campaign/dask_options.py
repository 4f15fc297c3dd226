"""What Dask is told in every process that is started here: client, scheduler and workers."""

DASK_CONFIG = {
    # Dask's monitoring of itself costs several per cent of a core, and nothing here reads it.
    "distributed.worker.profile.enabled": False,
    "distributed.worker.memory.monitor-interval": "2s",
    "distributed.admin.tick.interval": "1s",
    "distributed.admin.tick.limit": "1h",
    "distributed.admin.system-monitor.interval": "10s",
    "distributed.admin.system-monitor.gil.enabled": False,
    "distributed.client.scheduler-info-interval": "1h",
    "distributed.client.heartbeat": "30s",
    "distributed.admin.tick.cycle": "1h",
    "distributed.admin.low-level-log-length": 100,
    "distributed.scheduler.active-memory-manager.start": False,
    # Dask would import these pages, though nothing serves them.
    "distributed.scheduler.http.routes": [],
    "distributed.worker.http.routes": [],
    # After a second death the pool tries each flight of the batch alone.
    "distributed.scheduler.allowed-failures": 1,
    # Dask would kill a silent worker even if it is computing. The census tells the two apart.
    "distributed.scheduler.worker-ttl": None,
}
