"""Dask's scheduler and worker, without the HTTP port that no option of theirs closes."""

from typing import Any

import distributed


class _WithoutHttp:
    def start_http_server(self, *arguments: Any, **options: Any) -> None:
        pass


class Scheduler(_WithoutHttp, distributed.Scheduler):
    pass


class Worker(_WithoutHttp, distributed.Worker):
    pass
