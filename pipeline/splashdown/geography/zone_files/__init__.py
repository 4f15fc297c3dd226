"""Reading zones from GeoJSON, KML, shapefiles, GeoPackages and broadcast notices.

GDAL reads only the two binary formats. In GeoJSON and KML it drops a malformed feature, ring or
corner with no warning, fetches a `crs` link, and does not give a KML folder's description.
"""
