"""Writing a report without its figures, which take nine tenths of the time, and reading it back."""

import csv
from contextlib import contextmanager
from functools import cache
from unittest.mock import patch

from splashdown.report.api import write_report
from splashdown.report.page.pictures import Picture

_DRAW = Picture.svg.func


@contextmanager
def drawing_only(*names):
    """Every other figure is an empty file."""
    draw = cache(_DRAW)
    with (
        patch.object(Picture, "svg", property(lambda it: draw(it) if it.name in names else b"")),
        patch("splashdown.report.api.draw_ahead", lambda pictures: None),
    ):
        yield


def report(folder, zones=None, drawn=()):
    """Report on a folder, in that folder. Returns the terminal's text."""
    with drawing_only(*drawn):
        return write_report([folder], folder, zones)


def table(folder, name):
    with (folder / "tables" / f"{name}.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))
