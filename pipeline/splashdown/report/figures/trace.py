"""The trace of the instantaneous impact point on a map, from the pad to orbit."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from splashdown.geography.coast import CREDIT
from splashdown.geography.surface import Surface
from splashdown.model.arrays import Array
from splashdown.report.figures.maps import LEAST_REACH, SITE, name_the_earth, start_of
from splashdown.report.figures.style import colour, panels
from splashdown.report.figures.view import View, zone_legend
from splashdown.report.measures.overflight import Overflight

CLOSE_UP = 1500e3
"""Metres from the pad."""
MARKS_APART = 0.2
"""The least distance between two marks of time, as a part of the map's half-width."""
LABEL_OFFSET = (21, 10)
"""Points to the middle of a time that is written beside its mark, or else above it."""

ASHORE: Any = {"color": "#E69F00", "linewidth": 4, "solid_capstyle": "round", "zorder": 3}
CROSSING: Any = ASHORE | {"color": "#882255", "linewidth": 7, "zorder": 2.5}
MARK: Any = {"marker": "o", "color": "black", "markersize": 3, "linestyle": "none", "zorder": 6}
END: Any = MARK | {"marker": "s", "markersize": 5}
TIME: Any = {"textcoords": "offset points", "size": 7, "ha": "center", "va": "center", "zorder": 7}
PLATE = {"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 1}


def trace_map(jobs: Sequence[Overflight]) -> Figure:
    """The whole trace on the left, and its start on the right."""
    zones = list(dict.fromkeys(zone for job in jobs for zone in job.result.zones))
    crossings = [each for job in jobs for own in job.crossings.values() for each in own]
    ashore = [each for job in jobs for each in job.of_land]
    names = [job.result.label for job in jobs] if len(jobs) > 1 else ["impact point"]
    legend = [
        *((Line2D([], [], color=colour(number)), name) for number, name in enumerate(names)),
        *[(Line2D([], [], **ASHORE), "over land")] * bool(ashore),
        *[(Line2D([], [], **CROSSING), "crossing a zone")] * bool(crossings),
        (Line2D([], [], **SITE), start_of([job.result for job in jobs])),
        (Line2D([], [], **END), "last impact point"),
        *zone_legend(zones),
    ]
    figure, (whole, close) = panels(2, 2, 4.05, legend)
    surface = Surface.of(jobs[0].result.nominal)
    traces = [job.trace.rows[np.isfinite(job.trace.rows[:, 0])] for job in jobs]
    places = np.vstack(traces)[:, :2]
    from_pad = surface.distances(places, np.broadcast_to(places[0], places.shape))
    for axes, shown in ((whole, places), (close, places[from_pad < CLOSE_UP])):
        view = View(axes, surface, shown, LEAST_REACH, zones)
        for passages, style in ((ashore, ASHORE), (crossings, CROSSING)):
            for passage in passages:
                view.plot(passage.rows[:, :2], **style)
        for number, (job, rows) in enumerate(zip(jobs, traces, strict=True)):
            view.plot(job.trace.rows[:, :2], color=colour(number), zorder=4)
            view.plot(rows[:1, :2], **SITE)
            view.plot(rows[-1:, :2], **END)
        if len(jobs) == 1:
            _mark_times(view, jobs[0], traces[0][-1])
        name_the_earth(axes, [job.result for job in jobs])
    whole.set_title("Instantaneous impact point, all along the ascent")
    close.set_title(f"Within {CLOSE_UP / 1e3:,.0f} km of the pad")
    close.text(0.99, 0.01, CREDIT, transform=close.transAxes, ha="right", va="bottom", size=6)
    return figure


def _mark_times(view: View, job: Overflight, last: Array) -> None:
    """Mark the trace's end, and then as many whole seconds as fit, the roundest first.

    Each is written to one side of the trace: the inner one, near the map's edge.
    """
    nominal, reach = job.result.nominal, view.reach / 1e3
    rows = np.column_stack([nominal.iip_longitude, nominal.iip_latitude, nominal.iip_time])
    roundness = sum(rows[:, 2] % step == 0 for step in (5, 10, 50, 100))
    rows = np.vstack([last, rows[np.argsort(-roundness, kind="stable")]])
    points, line = view.project(rows[:, :2]), view.project(job.trace.rows[:, :2])
    free = np.abs(points).max(axis=1) < 0.88 * reach
    free &= np.hypot(*(points - line[0]).T) > MARKS_APART * reach / 2
    while free.any():
        point, time = points[free.argmax()], rows[free.argmax(), 2]
        free &= np.hypot(*(points - point).T) > MARKS_APART * reach
        view.axes.plot(*point, **MARK)
        nearby = line[np.hypot(*(line - point).T) < MARKS_APART * reach]
        across = np.linalg.svd(nearby - point, full_matrices=False)[2][-1]
        inward = -point if np.abs(point).max() > 0.7 * reach else np.ones(2)
        offset = np.copysign(1, across @ inward) * across * LABEL_OFFSET
        view.axes.annotate(f"{round(time, 1):g} s", tuple(point), tuple(offset), bbox=PLATE, **TIME)
