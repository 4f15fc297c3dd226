"""Natural Earth's land, read from the TopoJSON in `data/`."""

import json
from functools import cache, reduce
from importlib.resources import files
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from splashdown.geography.shapes import WORLD, enclosed_area
from splashdown.model.arrays import Array

CREDIT = "Coastlines: Natural Earth, 1:50 million"


def land_within(region: BaseGeometry) -> list[BaseGeometry]:
    nearby = [mass for mass in masses_near(region) if mass.intersects(region)]
    return list(shapely.intersection(nearby, region))


def count_on_land(longitude: Array, latitude: Array) -> int:
    known = np.isfinite(longitude) & np.isfinite(latitude)
    if not known.any():
        return 0
    places = (longitude[known] + 180) % 360 - 180, latitude[known]
    nearby = masses_near(shapely.box(*np.min(places, 1), *np.max(places, 1)))
    return sum(int(shapely.intersects_xy(mass, *places).sum()) for mass in nearby)


def masses_near(shapes: Any) -> list[BaseGeometry]:
    """The land masses whose bounding boxes meet that of a shape, or of any in an array of them."""
    return [_mass(index) for index in np.unique(_boxes().query(np.atleast_1d(shapes))[1])]


@cache
def _mass(index: int) -> BaseGeometry:
    """Built on first use, since a report needs few of the land masses."""
    mass = reduce(shapely.symmetric_difference, map(enclosed_area, _rings()[index]))
    shapely.prepare(mass)
    return mass


@cache
def _boxes() -> shapely.STRtree:
    """A box round each land mass, or round the whole world for one that crosses ±180°."""
    bounds = np.array([[*shore.min(axis=0), *shore.max(axis=0)] for shore, *_ in _rings()])
    bounds[bounds[:, 2] - bounds[:, 0] > 180] = WORLD.bounds
    return shapely.STRtree(shapely.box(*bounds.T))


@cache
def _rings() -> list[list[Array]]:
    """Each land mass's shore, followed by those of its lakes."""
    topology = json.loads(files("splashdown.geography").joinpath("data/land-50m.json").read_bytes())
    scale, offset = (np.array(topology["transform"][key]) for key in ("scale", "translate"))
    arcs = [(np.cumsum(steps, axis=0) * scale + offset).round(6) for steps in topology["arcs"]]
    return [
        [np.vstack([arcs[i] if i >= 0 else arcs[~i][::-1] for i in ring]) for ring in mass]
        for mass in topology["objects"]["land"]["geometries"][0]["arcs"]
    ]
