"""Payload against the size of the footprint, with a numbered point for each job."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator

from splashdown.geography.plane import unit_circle
from splashdown.model.arrays import Array
from splashdown.report.figures.style import colour, marker, panels
from splashdown.report.measures.flights import Flights
from splashdown.report.measures.statistics import Spread
from splashdown.report.reading.settings import (
    LAW_WIDTH,
    MAX_LABEL_KEYS,
    own_keys,
    spelled,
    swept_keys,
)

FAMILIES = ("multi_return", "single_return", "flyable", "open_loop", "classical")
SCORED = "flights scored"
NUMBER: Any = {
    "textcoords": "offset points",
    "ha": "center",
    "va": "center",
    "bbox": {"pad": 0.5, "facecolor": "none", "edgecolor": "none"},
    "arrowprops": {"arrowstyle": "-", "linewidth": 0.5, "shrinkA": 0, "shrinkB": 3},
}


@dataclass(frozen=True)
class TradePoint:
    algorithm: str
    key: dict[str, str]
    """The point's row in the table under the figure."""
    payload: Spread
    miss: Spread
    hollow: bool = False

    @property
    def drawable(self) -> bool:
        return self.payload.count > 1 and self.miss.count > 1


def trade_points(
    campaigns: Sequence[Flights], miss: Callable[[Flights], Array]
) -> list[TradePoint]:
    jobs = [flights.result.settings for flights in campaigns]
    swept = [key for key in swept_keys(jobs) if key != "algorithm.name"]
    points = []
    for flights, job in zip(campaigns, jobs, strict=True):
        algorithm = job["algorithm.name"]
        key = {"algorithm": spelled(algorithm, LAW_WIDTH)}
        if 0 < len(swept) <= MAX_LABEL_KEYS:
            own = own_keys(job, jobs, swept)
            key |= {name.removesuffix(".name"): spelled(job.get(name), 16) for name in own}
        elif swept or len({job["algorithm.name"] for job in jobs}) < len(jobs):
            key["job"] = spelled(flights.result.label, 100)
        key[SCORED] = f"{flights.flown - flights.failed} of {flights.requested}"
        payload = Spread.of(flights.of_scored("payload_mass"))
        points.append(TradePoint(algorithm, key, payload, Spread.of(miss(flights))))
    return points


def trade(points: Sequence[TradePoint], miss_title: str, mass_title: str = "payload") -> Figure:
    lines = _key_lines(points)
    size = min(8.5, 1080 / max(map(len, lines)))
    figure, (axes,) = panels(1, 1, 4.4, footer=len(lines) * 1.6 * size / 72 + 0.15)
    families = list(dict.fromkeys([*FAMILIES, *(point.algorithm for point in points)]))
    handles = []
    for point in points:
        family = families.index(point.algorithm)
        shade, x, y = colour(family), point.miss.sigma, point.payload.mean
        axes.plot(point.miss.sigma_interval, [y, y], color=shade, linewidth=0.8, alpha=0.45)
        axes.plot([x, x], point.payload.mean_interval, color=shade, linewidth=0.8, alpha=0.45)
        face = "white" if point.hollow else shade
        handles += axes.plot(x, y, marker(family), color=shade, mfc=face, ms=7, zorder=3)
    sigmas = [point.miss.sigma for point in points if point.drawable]
    if sigmas and 0 < 4 * min(sigmas) < max(sigmas) < 1e4 * min(sigmas):
        axes.set_xscale("log")
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axes.minorticks_off()
        axes.xaxis.set_major_formatter("{x:g}")
    axes.margins(0.08)
    axes.set(xlabel=miss_title, ylabel=f"Mean {mass_title} (kg)")
    axes.set_title("Up and to the left is better; the bars are 95 % confidence intervals")
    _number(axes, points)
    headings = [Line2D([], [], linestyle="none")] * (len(lines) - len(points))
    font = {"family": "monospace", "size": size}
    figure.legend(headings + handles, lines, loc="lower center", prop=font)
    return figure


def _key_lines(points: Sequence[TradePoint]) -> list[str]:
    """A table in a fixed-width font, under two lines of headings: a key's group, and its name."""
    columns = sorted(dict.fromkeys(name for p in points for name in p.key), key=SCORED.__eq__)
    rows = [
        ["", *(name.rpartition(".")[0] for name in columns)],
        ["", *(name.rpartition(".")[2] for name in columns)],
        *(
            [str(number) if point.drawable else "–", *(point.key.get(name, "") for name in columns)]
            for number, point in enumerate(points, start=1)
        ),
    ]
    widths = [max(map(len, column)) + 2 for column in zip(*rows, strict=True)]
    lines = ["".join(map(str.ljust, row, widths)) for row in rows if any(row)]
    return [line.replace(" ", "\N{NO-BREAK SPACE}") for line in lines]


def _number(axes: Axes, points: Sequence[TradePoint]) -> None:
    """Put each number in the nearest free place, with a line back to its point."""
    axes.autoscale_view()
    drawn = {
        number: (point.miss.sigma, point.payload.mean)
        for number, point in enumerate(points, start=1)
        if point.drawable
    }
    if not drawn:
        return
    clearance = 12.5  # typographic points each way, as are the offsets
    places = axes.transData.transform(list(drawn.values())) * 72 / axes.figure.dpi
    diagonals_first = unit_circle(8)[[1, 3, 7, 5, 2, 0, 6, 4]]
    offsets = np.vstack([distance * diagonals_first for distance in (18, 30, 42, 54)])
    taken = places
    for (number, point), place in zip(drawn.items(), places, strict=True):
        room = np.abs((place + offsets)[:, np.newaxis] - taken).max(axis=2).min(axis=1)
        offset = offsets[np.minimum(room, clearance).argmax()]
        taken = np.vstack([taken, place + offset])
        axes.annotate(str(number), point, tuple(offset), **NUMBER)
