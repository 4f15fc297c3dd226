"""The footprint on a map, and in downrange and crossrange."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator
from shapely.geometry.base import BaseGeometry

from splashdown.geography.coast import CREDIT, land_within
from splashdown.geography.shapes import WORLD
from splashdown.geography.surface import Chart, Surface
from splashdown.geography.zones import Zone
from splashdown.records import Array
from splashdown.report.figures.style import (
    colour,
    legend_below,
    legend_height,
    marker,
    panels,
    wrapped,
)
from splashdown.report.measures.earth import earth_of, earths_of, flown_on
from splashdown.report.measures.flights import Flights
from splashdown.report.measures.footprint import ground_track
from splashdown.report.measures.statistics import Spread
from splashdown.report.reading.sources import Result

DRAWN_FLIGHTS = 4000
"""Most points in one panel, shared among the campaigns."""

SEA, LAND, COAST, GRID = "#f2f7fb", "#e4dfd3", "#8d8778", "#b9c6d0"
NOMINAL: Any = {"marker": "+", "color": "black", "markersize": 11, "linestyle": "none", "zorder": 6}
SITE: Any = {"marker": "*", "color": "black", "markersize": 9, "linestyle": "none", "zorder": 6}
TRACK: Any = {"color": "black", "linewidth": 0.7, "zorder": 3}
EARTH_MARKS = "+x1"
"""Of the nominal splash-down, for each Earth on a map."""
ZONE: Any = {
    True: {"facecolor": "#009E7322", "edgecolor": "#009E73", "linestyle": "--"},
    False: {"facecolor": "none", "edgecolor": "#882255", "hatch": "///"},
}


def footprint_map(
    results: Sequence[Result], campaigns: Sequence[Flights], zones: Sequence[Zone] = ()
) -> Figure:
    """The whole ground track on the left, and the splash-down area on the right."""
    earths = earths_of(results)
    marks = {
        earth: NOMINAL | {"marker": mark} for earth, mark in zip(earths, EARTH_MARKS, strict=False)
    }
    legend = [
        *zip(_handles(campaigns), (flights.label for flights in campaigns), strict=True),
        (Line2D([], [], **TRACK), "nominal ground track"),
        *(
            (Line2D([], [], **mark), "nominal splash-down" + f" ({earth.name})" * (len(earths) > 1))
            for earth, mark in marks.items()
        ),
        (Line2D([], [], **SITE), "launch site"),
        *(
            (Patch(**ZONE[allowed]), "allowed zone" if allowed else "keep-out zone")
            for allowed in sorted({zone.allowed for zone in zones})
        ),
    ]
    handles, labels = zip(*legend, strict=True)
    figure, (whole, close) = panels(1, 2, 4.05, footer=legend_height(labels))
    tracks = [ground_track(result.nominal) for result in results]
    falls = [_splashdowns(flights, DRAWN_FLIGHTS) for flights in campaigns]
    targets = np.array([track[-1] for track in tracks])
    ellipses = {
        number: each.chart.locate(_closed(each.ellipse.outline()))
        for number, each in enumerate(flights.footprint for flights in campaigns)
        if each.ellipse
    }
    # Each job is measured on its own Earth, and drawn by longitude and latitude on the most real.
    surface = Surface.of(min(results, key=lambda each: earths.index(earth_of(each))).nominal)
    for axes, places in (
        (whole, [*tracks, *falls]),
        (close, [*ellipses.values(), *falls, targets]),
    ):
        view = _View(axes, surface, np.vstack(places))
        view.draw_earth()
        for zone in zones:
            view.draw_areas([zone.area.intersection(view.region)], **ZONE[zone.allowed])
        for track in tracks:
            view.plot(track, **TRACK)
        view.plot(np.array([track[0] for track in tracks]), **SITE)
        for earth, mark in marks.items():
            view.plot(targets[[earth_of(result) is earth for result in results]], **mark)
        _name_the_earth(axes, results)
        for number in _widest_first(campaigns):
            most = DRAWN_FLIGHTS if axes is close else DRAWN_FLIGHTS // 8
            view.plot(_splashdowns(campaigns[number], most // len(campaigns)), **_dots(number))
            if number in ellipses and axes is close:
                view.plot(ellipses[number], color=colour(number), linewidth=0.8, zorder=4)
    whole.set_title("Ground track")
    close.set_title("Splash-down" + (" points and 3σ ellipse" if campaigns else ""))
    close.text(0.99, 0.01, CREDIT, transform=close.transAxes, ha="right", va="bottom", size=6)
    legend_below(figure, handles, labels)
    return figure


def miss_scatter(campaigns: Sequence[Flights]) -> Figure:
    labels = [flights.label for flights in campaigns]
    figure, (axes,) = panels(1, 1, 3.0, footer=legend_height(labels))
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
    _name_the_earth(axes, [flights.result for flights in campaigns])
    legend_below(figure, _handles(campaigns), labels)
    return figure


def _name_the_earth(axes: Axes, results: Sequence[Result]) -> None:
    """Inside the frame, so that it survives cropping."""
    text = wrapped(flown_on(results), 62)
    box = {"facecolor": "white", "edgecolor": COAST, "linewidth": 0.5, "pad": 3}
    axes.text(
        0.5,
        0.975,
        text,
        transform=axes.transAxes,
        ha="center",
        va="top",
        size=8,
        bbox=box,
        zorder=7,
    )


class _View:
    """A square map that shows all of `places`, with axes in km from its centre."""

    def __init__(self, axes: Axes, surface: Surface, places: Array) -> None:
        chart = Chart(surface, *places[-1])
        for _ in range(2):
            points = chart.project(*places.T)
            middle = (points.min(axis=0) + points.max(axis=0)) / 2
            chart = Chart(surface, *chart.locate(middle[np.newaxis])[0])
        self.axes, self.chart = axes, chart
        self.reach = max(1.2 * float(np.abs(chart.project(*places.T)).max()), 300e3)
        self.region = chart.disc(min(1.5 * self.reach, 0.95 * surface.half_way_round))
        self.step = surface.degrees_of_arc(self.reach) / 30
        limits = (-self.reach / 1e3, self.reach / 1e3)
        axes.set(xlim=limits, ylim=limits, aspect="equal", facecolor=SEA)
        axes.set(xlabel="East of the map's centre (km)", ylabel="North of the map's centre (km)")
        axes.locator_params(nbins=5)
        axes.spines[:].set_visible(True)
        axes.grid(False)

    def project(self, places: Array) -> Array:
        return self.chart.project(*places.T) / 1e3

    def plot(self, places: Array, **style: Any) -> None:
        self.axes.plot(*self.project(places).T, **style)

    def draw_areas(self, areas: Sequence[BaseGeometry], **style: Any) -> None:
        rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(areas)))
        self._draw(rings, **style | {"linewidth": 0, "linestyle": "-"})
        # Areas are cut at ±180° and at the poles, and those cuts are no part of their outline.
        outlines = shapely.clip_by_rect(rings, *WORLD.buffer(-0.01).bounds)
        self._draw(outlines, **style | {"fill": False, "hatch": None})

    def draw_earth(self) -> None:
        land = list(shapely.simplify(land_within(self.region), self.step / 12))
        self.draw_areas(land, facecolor=LAND, edgecolor=COAST, linewidth=0.4, zorder=0)
        self._draw_graticule()

    def _draw(self, lines: Any, **style: Any) -> None:
        if paths := [Path(points) for points in self._lines(lines)]:
            self.axes.add_artist(PathPatch(Path.make_compound_path(*paths), **style))

    def _draw_graticule(self) -> None:
        west, south, east, north = self.region.bounds
        width = min(360, sum(np.ptp(part.bounds[::2]) for part in shapely.get_parts(self.region)))
        meridian_step = next(step for step in (1, 2, 5, 10, 20, 30) if width <= 12 * step)
        for latitude in MaxNLocator(8, steps=[1, 2, 5, 10]).tick_values(south, north):
            if abs(latitude) < 90:
                name = f"{abs(latitude):g}°{'' if latitude == 0 else 'NS'[int(latitude < 0)]}"
                self._draw_grid_line([(west, latitude), (east, latitude)], name, edge=0)
        for longitude in range(-180, 180, meridian_step):
            name = f"{abs(longitude)}°{'' if longitude % 180 == 0 else 'EW'[longitude < 0]}"
            self._draw_grid_line([(longitude, south), (longitude, north)], name, edge=1)

    def _draw_grid_line(self, ends: list[Any], name: str, edge: int) -> None:
        """Draw it, and name it where it is nearest the left (0) or the lower (1) edge."""
        line = shapely.LineString(ends).intersection(self.region)
        if not (pieces := self._lines([line])):
            return
        self._draw([line], fill=False, edgecolor=GRID, linewidth=0.4, zorder=0.7)
        points, reach = np.vstack(pieces), self.reach / 1e3
        inside = points[np.abs(points).max(axis=1) < 0.91 * reach]
        if len(inside) and inside[:, edge].min() < -0.8 * reach:
            x, y = inside[inside[:, edge].argmin()]
            if edge == 1 or y > -0.8 * reach:
                self.axes.text(x, y, name, size=7, color="#4d5d6a", ha="center", va="center")

    def _lines(self, shapes: Any) -> list[Array]:
        """Each line's points on the map. Edges are straight in longitude and latitude."""
        parts = shapely.get_parts(shapes)
        parts = shapely.segmentize(parts[shapely.length(parts) > 0], self.step)
        places, owner = shapely.get_coordinates(parts, return_index=True)
        return (
            np.split(self.project(places), np.flatnonzero(np.diff(owner)) + 1) if len(parts) else []
        )


def _splashdowns(flights: Flights, most: int) -> Array:
    rows = flights.footprint.shown(most)
    return np.column_stack([flights["splashdown_longitude"], flights["splashdown_latitude"]])[rows]


def _widest_first(campaigns: Sequence[Flights]) -> list[int]:
    """The order of drawing that leaves a small footprint visible on a large one."""
    widths = [Spread.of(flights.footprint.downrange).sigma for flights in campaigns]
    return np.argsort(-np.array(widths), kind="stable").tolist()


def _dots(number: int, size: float = 3.2) -> dict[str, Any]:
    shape = {
        "marker": marker(number),
        "markersize": size,
        "markeredgewidth": 0,
        "linestyle": "none",
    }
    return {**shape, "color": colour(number), "alpha": 0.7, "zorder": 5}


def _handles(campaigns: Sequence[Flights]) -> list[Line2D]:
    return [Line2D([], [], **_dots(number, 6)) for number in range(len(campaigns))]


def _closed(ring: Array) -> Array:
    return np.vstack([ring, ring[:1]])
