"""A close-up of each body's fall: its hazard area over its zones."""

import math
from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from splashdown.geography.coast import CREDIT
from splashdown.geography.gnomonic import from_degrees
from splashdown.geography.surface import Surface
from splashdown.model.arrays import Array
from splashdown.report.figures.style import colour, legend_height, panels, wrapped
from splashdown.report.figures.view import AREA, NOMINAL, View, zone_legend
from splashdown.report.measures.bodies import Body, Drops
from splashdown.report.measures.earth import earth_of
from splashdown.safety.hazard import percent

MOST_BODIES, DRAWN_FLIGHTS = 12, 400
LEAST_REACH = 20e3

NEAR = math.cos(math.radians(8))
"""An allowed zone that is all within this angle of the body is shown whole."""

DEBRIS: Any = {"facecolor": "none", "edgecolor": "black", "linewidth": 0.6, "zorder": 5.5}
FOOTPRINT: Any = AREA | {"facecolor": "none", "edgecolor": "#4d5d6a", "linestyle": ":"}
ALOFT: Any = AREA | {"facecolor": "none", "linestyle": "--", "linewidth": 0.8}
DOTS: Any = {"marker": "o", "markeredgewidth": 0, "linestyle": "none", "color": colour(0)}


def hazard_map(job: Drops) -> Figure:
    bodies = job.bodies[:MOST_BODIES]
    legend = [(Line2D([], [], **NOMINAL), "nominal impact, whole"), *zone_legend(job.result.zones)]
    if any(body.debris.area for body in bodies):
        legend.append((Patch(**DEBRIS), "nominal debris"))
    if any(body.flown for body in bodies):
        legend.append((Line2D([], [], **DOTS), "flights: the corners of their debris"))
    if job.areas:
        legend.append((Patch(**AREA), f"{percent(job.containment)} hazard area"))
    if any(body.aircraft for body in bodies):
        legend.append((Patch(**ALOFT), "aircraft area"))
    if any(body.footprint for body in bodies):
        legend.append((Patch(**FOOTPRINT), f"{percent(job.containment)} footprint: not to publish"))
    columns, height = (2, 4.05) if len(bodies) in (1, 2, 4) else (3, 2.4)
    figure, grid = panels(len(bodies), columns, height, legend, footer=0.15)
    for axes, body in zip(grid, bodies, strict=True):
        _draw(axes, Surface.of(job.result.nominal), body)
    credit = f"{earth_of(job.result).statement}. {CREDIT}."
    figure.text(0.5, legend_height(legend) / figure.get_figheight(), credit, ha="center", size=8)
    return figure


def _draw(axes: Axes, surface: Surface, body: Body) -> None:
    dots = np.empty((0, 2))
    if body.flown:
        dots = body.flown.outline[:DRAWN_FLIGHTS].reshape(-1, 2)
        dots = dots[np.isfinite(dots).all(axis=1)]
    polygon, widest = body.polygon, body.aircraft or body.polygon
    shown = [*_nearby_zones(body), widest.corners if widest else dots, body.nominal.corners]
    view = View(axes, surface, np.vstack(shown), LEAST_REACH, body.zones)
    if polygon:
        view.draw_areas([polygon.shape], **(FOOTPRINT if body.lacks else AREA))
    if body.aircraft:
        view.draw_areas([body.aircraft.shape], **ALOFT)
    view.plot(dots, **DOTS, markersize=1.8, alpha=0.6, zorder=5)
    if body.debris.area:
        view.draw_areas([body.debris], **DEBRIS)
    view.plot(body.nominal.whole, **NOMINAL)
    axes.set(xlabel="East (km)", ylabel="North (km)", title=wrapped(body.name, 36))


def _nearby_zones(body: Body) -> list[Array]:
    outlines = [shapely.get_coordinates(zone.area) for zone in body.zones if zone.allowed]
    centre = from_degrees(body.nominal.whole[0])
    return [outline for outline in outlines if (from_degrees(outline) @ centre).min() > NEAR]
