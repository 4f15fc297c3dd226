"""The shipped land."""

import shapely

from splashdown.geography.coast import land_within
from splashdown.geography.shapes import WORLD


def test_land_and_sea_are_where_an_atlas_has_them():
    land = shapely.GeometryCollection(land_within(WORLD))
    ashore = {"Greenland": (-42, 72), "Chukotka": (-177, 67), "Antarctica": (170, -86)}
    at_sea = {"Labrador Sea": (-56, 60), "Caspian": (51, 42), "off Fiji": (0, -16.5), "": (0, 89)}
    assert all(shapely.intersects_xy(land, *place) for place in ashore.values())
    assert not any(shapely.intersects_xy(land, *place) for place in at_sea.values())
