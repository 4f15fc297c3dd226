"""Messages and progress on standard error: a bar in a terminal, occasional lines in a log."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta

from rich.console import Console
from rich.progress import (
    BarColumn,
    MofNCompleteColumn,
    Progress,
    TextColumn,
    TimeElapsedColumn,
    TimeRemainingColumn,
)

from splashdown.text.messages import printable

_LOG_INTERVAL = 30.0

_console = Console(stderr=True, markup=False, highlight=False, emoji=False)


def say(message: str) -> None:
    _console.print(printable(message), soft_wrap=True)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


@contextmanager
def progress(title: str, total: int, done: int = 0) -> Iterator[Callable[[int], None]]:
    """Yield the function to call with each count of finished items."""
    bar = Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        MofNCompleteColumn(),
        TimeElapsedColumn(),
        TimeRemainingColumn(),
        TextColumn("left"),
        console=_console,
        refresh_per_second=2,
        speed_estimate_period=300,
        transient=True,
        disable=total < 2 or not _console.is_interactive,
    )
    bar.add_task(printable(title), total=total, completed=done)
    (task,) = bar.tasks
    logged = time.monotonic()

    def advance(count: int) -> None:
        nonlocal logged
        bar.advance(task.id, count)
        if bar.disable and task.time_remaining and time.monotonic() - logged > _LOG_INTERVAL:
            logged = time.monotonic()
            left = timedelta(seconds=round(task.time_remaining))
            say(f"{title}: {task.completed:,.0f} of {total:,}, {left} left")

    with bar:
        yield advance
