"""The footprint on a map, and in downrange and crossrange."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from splashdown.geography.coast import CREDIT
from splashdown.geography.surface import Surface
from splashdown.model.arrays import Array
from splashdown.report.figures.style import Legend, colour, marker, panels, wrapped
from splashdown.report.figures.view import AREA, COAST, NOMINAL, View, zone_legend
from splashdown.report.measures.earth import earth_of, earths_of, flown_on
from splashdown.report.measures.flights import Flights
from splashdown.report.measures.footprint import ground_track
from splashdown.report.measures.statistics import Spread
from splashdown.report.reading.bodies import impacts_in
from splashdown.report.reading.sources import Result
from splashdown.safety.hazard import HazardArea

LEAST_REACH = 300e3

DRAWN_FLIGHTS = 4000
"""Most points in one panel, shared among the campaigns."""

SITE: Any = {"marker": "*", "color": "black", "markersize": 9, "linestyle": "none", "zorder": 6}
TRACK: Any = {"color": "black", "linewidth": 0.7, "zorder": 3}
OTHER: Any = {"marker": "x", "color": "black", "markersize": 4, "linestyle": "none", "zorder": 6}
BODY_NAME: Any = {"textcoords": "offset points", "size": 7, "va": "center", "zorder": 7}
EARTH_NAME: Any = {"ha": "center", "va": "top", "size": 8, "zorder": 7}
BOX = {"facecolor": "white", "edgecolor": COAST, "linewidth": 0.5, "pad": 3}
DOTS = {"markeredgewidth": 0, "linestyle": "none", "alpha": 0.7, "zorder": 5}
EARTH_MARKS = "+x1"
"""The marker of the nominal splash-down, for each Earth on a map."""


def footprint_map(
    results: Sequence[Result], campaigns: Sequence[Flights], areas: Sequence[HazardArea] = ()
) -> Figure:
    """The whole ground track on the left, and the splash-down area on the right."""
    earths = earths_of(results)
    marks = {
        earth: NOMINAL | {"marker": mark} for earth, mark in zip(earths, EARTH_MARKS, strict=False)
    }
    zones = list(dict.fromkeys(zone for result in results for zone in result.zones))
    others = [
        (name, impacts.whole)
        for result in results
        for name, impacts in impacts_in(result.nominal).items()
        if name != result.guided
    ]
    legend = [
        *_legend(campaigns, len(results)),
        (Line2D([], [], **TRACK), "nominal ground track"),
        *(
            (Line2D([], [], **mark), "nominal splash-down" + f" ({earth.name})" * (len(earths) > 1))
            for earth, mark in marks.items()
        ),
        (Line2D([], [], **SITE), start_of(results)),
        *([(Line2D([], [], **OTHER), "other bodies")] if others else []),
        *zone_legend(zones),
        *([(Patch(**AREA), "hazard area")] if areas else []),
    ]
    figure, (whole, close) = panels(2, 2, 4.05, legend)
    tracks = [ground_track(result.nominal) for result in results]
    falls = [_splashdowns(flights, DRAWN_FLIGHTS) for flights in campaigns]
    targets = np.array([track[-1] for track in tracks])
    ellipses = {
        number: each.chart.locate(_closed(each.ellipse.outline()))
        for number, each in enumerate(flights.footprint for flights in campaigns)
        if each.ellipse
    }
    guided = {result.guided for result in results}
    guided_areas = [area.corners for area in areas if area.body in guided]
    # Each job is measured on its own Earth, and drawn by longitude and latitude on the most real.
    surface = Surface.of(min(results, key=lambda each: earths.index(earth_of(each))).nominal)
    for axes, places in (
        (whole, [*(place for _, place in others), *tracks, *falls]),
        (close, [*guided_areas, *ellipses.values(), *falls, targets]),
    ):
        view = View(axes, surface, np.vstack(places), LEAST_REACH, zones)
        for area in areas:
            view.draw_areas([area.shape.intersection(view.region)], **AREA)
        if others:
            view.plot(np.vstack([place for _, place in others]), **OTHER)
        if axes is whole and len(results) == 1:
            _name_bodies(view, others)
        for track in tracks:
            view.plot(track, **TRACK)
        view.plot(np.array([track[0] for track in tracks]), **SITE)
        for earth, mark in marks.items():
            view.plot(targets[[earth_of(result) is earth for result in results]], **mark)
        name_the_earth(axes, results)
        for number in _widest_first(campaigns):
            most = DRAWN_FLIGHTS if axes is close else DRAWN_FLIGHTS // 8
            view.plot(_splashdowns(campaigns[number], most // len(campaigns)), **_dots(number))
            if number in ellipses and axes is close:
                view.plot(ellipses[number], color=colour(number), linewidth=0.8, zorder=4)
    whole.set_title("Ground track")
    close.set_title("Splash-down" + (" points and 3σ ellipse" if campaigns else ""))
    close.text(0.99, 0.01, CREDIT, transform=close.transAxes, ha="right", va="bottom", size=6)
    return figure


def miss_scatter(campaigns: Sequence[Flights]) -> Figure:
    figure, (axes,) = panels(1, 1, 3.0, _legend(campaigns, len(campaigns)))
    for number in _widest_first(campaigns):
        footprint = campaigns[number].footprint
        across, along = footprint.miss[footprint.shown(DRAWN_FLIGHTS // len(campaigns))].T / 1e3
        axes.plot(along, across, **_dots(number))
        if footprint.ellipse:
            across, along = _closed(footprint.ellipse.outline()).T / 1e3
            axes.plot(along, across, color=colour(number), linewidth=1, zorder=4)
    axes.plot(0, 0, **NOMINAL)
    axes.set(xlabel="Downrange miss (km)", ylabel="Crossrange miss, to the right (km)")
    axes.set_title("Misses and 3σ ellipse; the two axes have different scales")
    axes.invert_yaxis()  # as seen from above
    axes.margins(y=0.15)
    name_the_earth(axes, [flights.result for flights in campaigns])
    return figure


def _name_bodies(view: View, bodies: Sequence[tuple[str, Array]]) -> None:
    """Bodies that fall close together share a label."""
    labels: list[tuple[Array, list[str]]] = []
    for name, place in bodies:
        point = view.project(place)[0]
        near = [names for at, names in labels if np.hypot(*(at - point)) < 0.06 * view.reach / 1e3]
        if not near:
            labels.append((point, []))
        (near[0] if near else labels[-1][1]).append(name)
    for point, names in labels:
        view.axes.annotate(wrapped(", ".join(names), 30), tuple(point), (6, 0), **BODY_NAME)


def start_of(results: Sequence[Result]) -> str:
    """A user's trajectory need not start on the pad."""
    is_pad = all(
        each.nominal.time[0] <= 0 and each.nominal.site_latitude.notnull() for each in results
    )
    return "launch site" if is_pad else "start"


def name_the_earth(axes: Axes, results: Sequence[Result]) -> None:
    """The name goes inside the frame, so that it survives cropping."""
    text = wrapped(flown_on(results), 62)
    axes.text(0.5, 0.975, text, transform=axes.transAxes, bbox=BOX, **EARTH_NAME)


def _splashdowns(flights: Flights, most: int) -> Array:
    rows = flights.footprint.shown(most)
    return np.column_stack([flights["splashdown_longitude"], flights["splashdown_latitude"]])[rows]


def _widest_first(campaigns: Sequence[Flights]) -> list[int]:
    """The order of drawing that leaves a small footprint visible on a large one."""
    widths = [Spread.of(flights.footprint.downrange).sigma for flights in campaigns]
    return np.argsort(-np.array(widths), kind="stable").tolist()


def _dots(number: int, size: float = 3.2) -> dict[str, Any]:
    return DOTS | {"marker": marker(number), "markersize": size, "color": colour(number)}


def _legend(campaigns: Sequence[Flights], jobs: int) -> Legend:
    return [
        (Line2D([], [], **_dots(number, 6)), flights.label if jobs > 1 else "flights")
        for number, flights in enumerate(campaigns)
    ]


def _closed(ring: Array) -> Array:
    return np.vstack([ring, ring[:1]])
