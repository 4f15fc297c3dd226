"""Natural Earth's land, read from the TopoJSON in `data/`."""

import json
from functools import cache
from importlib.resources import files

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from splashdown.geography.shapes import enclosed_area
from splashdown.model.arrays import Array

CREDIT = "Coastlines: Natural Earth, 1:50 million"


def land_within(region: BaseGeometry) -> list[BaseGeometry]:
    land = _land()
    nearby = land.geometries[np.sort(land.query(region, predicate="intersects"))]
    return list(shapely.intersection(nearby, region))


def count_on_land(longitude: Array, latitude: Array) -> int:
    land, longitude = _land(), (longitude + 180) % 360 - 180
    known = np.isfinite(longitude) & np.isfinite(latitude)
    places = longitude[known], latitude[known]
    if not known.any():
        return 0
    nearby = land.geometries[land.query(shapely.box(*np.min(places, 1), *np.max(places, 1)))]
    return sum(int(shapely.intersects_xy(mass, *places).sum()) for mass in nearby)


@cache
def _land() -> shapely.STRtree:
    topology = json.loads(files("splashdown.geography").joinpath("data/land-50m.json").read_bytes())
    scale, offset = (np.array(topology["transform"][key]) for key in ("scale", "translate"))
    arcs = [(np.cumsum(steps, axis=0) * scale + offset).round(6) for steps in topology["arcs"]]

    def area(ring: list[int]) -> BaseGeometry:
        return enclosed_area(np.vstack([arcs[i] if i >= 0 else arcs[~i][::-1] for i in ring]))

    masses = []
    for first, *others in topology["objects"]["land"]["geometries"][0]["arcs"]:
        mass = area(first)
        for ring in others:
            mass = mass.symmetric_difference(area(ring))
        masses.append(mass)
    return shapely.STRtree(masses)
