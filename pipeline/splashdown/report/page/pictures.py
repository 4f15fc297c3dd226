"""A report's figures as SVG. Drawing them takes most of its time, so two processes share that."""

import multiprocessing
import sys
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cached_property, partial
from multiprocessing.connection import Connection
from typing import Any

from matplotlib.figure import Figure

from splashdown.report.figures.style import styled, to_bytes


class Picture:
    """The figure that `draw(*arguments)` gives. It is drawn when `svg` is first read."""

    def __init__(self, name: str, description: str, draw: Callable[..., Figure], *arguments: Any):
        self.name, self.description, self._draw = name, description, partial(draw, *arguments)

    @cached_property
    def svg(self) -> bytes:
        with styled():
            return to_bytes(self._draw(), "svg")


def draw_ahead(pictures: Sequence[Picture]) -> None:
    """Draw half of them in a forked process. A fork is safe only on Linux, with one thread."""
    if sys.platform != "linux" or threading.active_count() > 1:
        return
    ours, theirs = pictures[::2], pictures[1::2]
    receiver, sender = multiprocessing.Pipe(duplex=False)
    fork = multiprocessing.get_context("fork")
    helper = fork.Process(target=_send, args=(theirs, sender, receiver))
    # If the helper cannot start or finish, its pictures are drawn here, when they are shown.
    with suppress(OSError, EOFError), receiver:
        with sender:
            helper.start()
        try:
            for picture in ours:
                _ = picture.svg
            for picture, svg in zip(theirs, receiver.recv(), strict=True):
                picture.svg = svg
        finally:
            helper.kill()
            helper.join()


def _send(pictures: Sequence[Picture], sender: Connection, receiver: Connection) -> None:
    receiver.close()  # or sending would wait for ever if the parent were killed
    with suppress(BaseException):  # the parent meets the same error or signal, and reports it
        sender.send([picture.svg for picture in pictures])
