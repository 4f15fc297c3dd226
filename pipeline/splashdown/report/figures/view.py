"""One square map: its chart, its land and graticule, and the zones on it."""

from collections.abc import Iterable, Sequence
from itertools import compress
from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator
from shapely.geometry.base import BaseGeometry

from splashdown.geography.coast import land_within
from splashdown.geography.shapes import WORLD
from splashdown.geography.surface import Chart, Surface
from splashdown.geography.zones import Zone
from splashdown.model.arrays import Array

SEA, LAND, COAST, GRID = "#f2f7fb", "#e4dfd3", "#8d8778", "#b9c6d0"
NOMINAL: Any = {"marker": "+", "color": "black", "markersize": 11, "linestyle": "none", "zorder": 6}
AREA: Any = {"facecolor": "#D55E0020", "edgecolor": "#D55E00", "linewidth": 1.2, "zorder": 4}
ZONE: Any = {
    "allowed": {"facecolor": "#009E7322", "edgecolor": "#009E73", "linestyle": "--"},
    "keep-out": {"facecolor": "none", "edgecolor": "#882255", "hatch": "///"},
    "no-overflight": {"facecolor": "#88225544", "edgecolor": "#882255"},
}


def zone_legend(zones: Iterable[Zone]) -> list[tuple[Any, str]]:
    kinds = sorted({zone.kind for zone in zones})
    return [(Patch(**ZONE[kind]), f"{kind} zone") for kind in kinds]


class View:
    """A square map of land and zones that shows all of `places`, in km from its centre."""

    def __init__(
        self, axes: Axes, surface: Surface, places: Array, least_reach: float, zones: Iterable[Zone]
    ) -> None:
        chart = Chart(surface, *places[-1])
        for _ in range(2):
            points = chart.project(*places.T)
            middle = (points.min(axis=0) + points.max(axis=0)) / 2
            chart = Chart(surface, *chart.locate(middle[np.newaxis])[0])
        self.axes, self.chart = axes, chart
        self.reach = max(1.2 * float(np.abs(chart.project(*places.T)).max()), least_reach)
        self.region = chart.disc(min(1.5 * self.reach, 0.95 * surface.half_way_round))
        self.step = surface.degrees_of_arc(self.reach) / 30
        limits = (-self.reach / 1e3, self.reach / 1e3)
        axes.set(xlim=limits, ylim=limits, aspect="equal", facecolor=SEA)
        axes.set(xlabel="East of the map's centre (km)", ylabel="North of the map's centre (km)")
        axes.locator_params(nbins=5)
        axes.spines[:].set_visible(True)
        axes.grid(False)
        land = list(shapely.simplify(land_within(self.region), self.step / 12))
        self.draw_areas(land, facecolor=LAND, edgecolor=COAST, linewidth=0.4, zorder=0)
        self._draw_graticule()
        for zone in zones:
            self.draw_areas([zone.area.intersection(self.region)], **ZONE[zone.kind])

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

    def _draw(self, lines: Any, **style: Any) -> None:
        if paths := [Path(points) for points in self._lines(lines)]:
            self.axes.add_artist(PathPatch(Path.make_compound_path(*paths), **style))

    def _draw_graticule(self) -> None:
        west, south, east, north = self.region.bounds
        width = min(360, sum(np.ptp(part.bounds[::2]) for part in shapely.get_parts(self.region)))
        meridian_step = next(step for step in (1, 2, 5, 10, 20, 30) if width <= 12 * step)
        latitudes = MaxNLocator(8, steps=[1, 2, 5, 10]).tick_values(south, north)
        parallels: dict[Any, Any] = {y: [(west, y), (east, y)] for y in latitudes if abs(y) < 90}
        meridians = {x: [(x, south), (x, north)] for x in range(-180, 180, meridian_step)}
        for edge, (grid, signs) in enumerate([(parallels, "NS"), (meridians, "EW")]):
            lines = shapely.intersection(shapely.linestrings(list(grid.values())), self.region)
            for degrees, line in compress(zip(grid, lines, strict=True), shapely.length(lines)):
                sign = signs[int(degrees < 0)] if degrees % 180 else ""
                self._draw_grid_line(line, f"{abs(degrees):g}°{sign}", edge)

    def _draw_grid_line(self, line: BaseGeometry, name: str, edge: int) -> None:
        """Draw it, and name it where it is nearest the left (0) or the lower (1) edge."""
        self._draw([line], fill=False, edgecolor=GRID, linewidth=0.4, zorder=0.7)
        points, reach = np.vstack(self._lines([line])), self.reach / 1e3
        inside = points[np.abs(points).max(axis=1) < 0.91 * reach]
        if len(inside) and inside[:, edge].min() < -0.8 * reach:
            x, y = inside[inside[:, edge].argmin()]
            others = (text.get_position() for text in self.axes.texts)  # they crowd near a pole
            is_free = all(abs(x - a) > 0.18 * reach or abs(y - b) > 0.06 * reach for a, b in others)
            if is_free and (edge == 1 or y > -0.8 * reach):
                self.axes.text(x, y, name, size=7, color="#4d5d6a", ha="center", va="center")

    def _lines(self, shapes: Any) -> list[Array]:
        """Each line's points on the map. Edges are straight in longitude and latitude."""
        parts = shapely.get_parts(shapes)
        parts = shapely.segmentize(parts[shapely.length(parts) > 0], self.step)
        places, owner = shapely.get_coordinates(parts, return_index=True)
        return (
            np.split(self.project(places), np.flatnonzero(np.diff(owner)) + 1) if len(parts) else []
        )
