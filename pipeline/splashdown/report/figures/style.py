"""One look for every figure, and the same bytes each time one is saved."""

import io
import math
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from splashdown.model.arrays import Array

COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#555555")
"""Okabe and Ito's palette for colour-blind readers, with grey for its faint yellow."""
MARKERS = "o^sDvP"
WIDTH = 10.0
"""Inches."""

Legend = Sequence[tuple[Any, str]]
"""Each entry's handle and label."""

RC: Any = {
    "font.size": 9,
    "font.family": "sans-serif",
    "font.sans-serif": ["DejaVu Sans", "Verdana"],
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e6e6e6",
    "legend.frameon": False,
    "lines.linewidth": 1.4,
    "text.parse_math": False,  # a "$" in a user's name is text
    "svg.fonttype": "none",
    "svg.hashsalt": "splashdown",
    "pdf.fonttype": 42,
    "savefig.dpi": 130,
}


@contextmanager
def styled() -> Iterator[None]:
    """Draw and save within this, so that the user's own Matplotlib settings play no part."""
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(RC)
        # The browser draws an SVG's text, with fonts that Matplotlib need not have.
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


def colour(number: int) -> str:
    return COLOURS[number % len(COLOURS)]


def marker(number: int) -> str:
    return MARKERS[number % len(MARKERS)]


def panels(
    count: int,
    columns: int,
    height: float,
    legend: Legend = (),
    left: float = 0.8,
    footer: float = 0.0,
) -> tuple[Figure, list[Axes]]:
    """Axes `height` inches tall, above a legend. Fitting the margins would double the time."""
    rows, footer = math.ceil(count / columns), footer + legend_height(legend)
    right, top, bottom, across, down = 0.25, 0.35, 0.55 + footer, 0.85, 0.85
    total = rows * height + (rows - 1) * down + top + bottom
    width = (WIDTH - left - right - (columns - 1) * across) / columns
    figure = Figure(figsize=(WIDTH, total))
    margins = {
        "left": left / WIDTH,
        "right": 1 - right / WIDTH,
        "top": 1 - top / total,
        "bottom": bottom / total,
        "wspace": across / width,
        "hspace": down / height,
    }
    if legend:
        figure.legend(*zip(*legend, strict=True), loc="lower center", ncols=_legend_columns(legend))
    grid = figure.add_gridspec(rows, columns, **margins)
    return figure, [figure.add_subplot(grid[index]) for index in range(count)]


def _legend_columns(legend: Legend) -> int:
    return int(np.clip(135 // (max(len(label) for _, label in legend) + 9), 1, 4))


def legend_height(legend: Legend) -> float:
    """In inches."""
    return 0.2 * math.ceil(len(legend) / _legend_columns(legend)) + 0.1 if legend else 0.0


def wrapped(label: str, width: int = 42) -> str:
    return "\n".join(textwrap.wrap(label, width, max_lines=3, placeholder=" …"))


def bundle(axes: Axes, time: Array, values: Array, shade: str) -> Any:
    """Draw a row of `values` for each flight, all as one broken line."""
    gap = np.full((len(values), 1), np.nan)
    x, y = (np.hstack([part, gap]).ravel() for part in np.broadcast_arrays(time, values))
    return axes.plot(x, y, color=shade, linewidth=0.5, alpha=0.55)[0]


def to_bytes(figure: Figure, suffix: str) -> bytes:
    undated: Any = {"svg": {"Date": None}, "pdf": {"CreationDate": None}, "png": {}}
    buffer = io.BytesIO()
    figure.savefig(buffer, format=suffix, metadata=undated[suffix])
    return buffer.getvalue()
