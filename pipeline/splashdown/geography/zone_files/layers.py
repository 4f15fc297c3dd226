"""Shapefiles and GeoPackages, read by GDAL and given as GeoJSON text, which results can store.

pyogrio cannot be told which driver to use, and takes some paths for URLs or archives. So GDAL sees
only a copy, under a name of ours, of bytes that start with the signature of one of the two formats.
"""

import json
import sqlite3
import warnings
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pandas as pd
import pyogrio.raw
import shapely
from pyogrio.errors import DataLayerError, DataSourceError

from splashdown.errors import InputError
from splashdown.geography.zone_files.geojson import SOURCE_LAYER
from splashdown.text.messages import printable, warn_once

_DRIVERS = {".shp": "ESRI Shapefile", ".gpkg": "GPKG"}
_FAILURES = (DataSourceError, DataLayerError, sqlite3.Error, shapely.errors.ShapelyError)


def layers_as_geojson(file: str, name: str, parts: dict[str, bytes]) -> str:
    """One line for each layer of zones. `parts` has a data set's files by their suffix."""
    suffix = ".shp" if ".shp" in parts else ".gpkg"
    if suffix == ".shp":
        _check_sidecars(file, name, parts)
    with TemporaryDirectory() as folder, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        for ending, content in parts.items():
            Path(folder, f"zones{ending}").write_bytes(content)
        copy = Path(folder, f"zones{suffix}")
        try:
            if suffix == ".gpkg":
                _keep_plain_tables(file, copy)
            text = "".join(_collections(file, name, copy))
            # GDAL only warns when it drops or repairs something.
            for warning in caught:
                if warning.category is RuntimeWarning:
                    raise ValueError(warning.message)
        except (*_FAILURES, ValueError) as error:
            cause = printable(error).replace(str(Path(folder, "zones")), name)
            raise InputError(f"{file}: cannot be read as it is: {cause}") from None
    return text


def _check_sidecars(file: str, name: str, parts: dict[str, bytes]) -> None:
    """GDAL reads as many shapes as the shorter of the index and the table has, with no warning."""
    if missing := sorted({".shx", ".dbf", ".prj"} - parts.keys()):
        raise InputError(f"{file}: a shapefile needs {name}{missing[0]} beside it")
    # After a header of 50 words of 2 bytes, the index has each shape's offset and length in words.
    index = parts[".shx"]
    lengths = [int.from_bytes(index[at : at + 4]) for at in range(104, len(index), 8)]
    rows = int.from_bytes(parts[".dbf"][4:8], "little")
    if len(lengths) != rows or 2 * sum(lengths) > len(parts[".shp"]):
        raise InputError(f"{file}: {name}.shp, .shx and .dbf do not match; export the layer again")


def _keep_plain_tables(file: str, copy: Path) -> None:
    """Removes views, virtual tables and triggers, which run SQL that can open other files."""
    with closing(sqlite3.connect(copy)) as database, database:
        database.execute("PRAGMA writable_schema = ON")
        database.execute("DELETE FROM sqlite_master WHERE sql NOT LIKE 'CREATE TABLE %'")
        # GDAL would stop at the count of features in this table, which may be out of date.
        database.execute("DELETE FROM sqlite_master WHERE tbl_name = 'gpkg_ogr_contents'")
    with closing(sqlite3.connect(copy)) as database:
        for (table,) in database.execute(
            "SELECT table_name FROM gpkg_contents WHERE data_type = 'features'"
            " AND lower(table_name) NOT IN (SELECT lower(name) FROM sqlite_master) UNION"
            " SELECT t.name FROM sqlite_master t, pragma_table_xinfo(t.name) WHERE hidden = 2"
        ):
            raise ValueError(f"{table!r} is a view, or has computed fields; export it as a layer")
    if b"gpkg_geom_" in copy.read_bytes():  # the extension for curved geometry
        warn_once(f"{file}: any arc is read as chords, which stray by up to 0.1 % of its radius")


def _collections(file: str, name: str, copy: Path) -> Iterator[str]:
    for index, (layer, shape) in enumerate(pyogrio.list_layers(copy)):
        if pyogrio.read_info(copy, layer=index)["driver"] != _DRIVERS[copy.suffix]:
            raise ValueError("it is neither a shapefile nor a GeoPackage")
        if shape is None and copy.suffix == ".gpkg":
            continue  # a table with no geometry, such as the styles of QGIS
        layer = name if copy.suffix == ".shp" else layer
        about, _, outlines, columns = pyogrio.raw.read(copy, layer=index, force_2d=True)
        shapes = shapely.from_wkb(outlines)
        has_kind = "kind" in map(str.lower, about["fields"])
        if not len(shapes) or not (has_kind or 2 in shapely.get_dimensions(shapes)):
            warn_once(f"{file}: the layer {layer!r} has no polygons, and is passed over")
            continue
        if not about["crs"] or "undefined" in about["crs"][:30].lower():
            raise ValueError(f"the layer {layer!r} states no coordinate system")
        if any("Nested" in str(reason) for reason in shapely.is_valid_reason(shapes)):
            raise ValueError(f"in {layer!r}, a ring inside another is not wound as a hole")
        rows = pd.DataFrame(dict(zip(about["fields"], columns, strict=True)), range(len(shapes)))
        collection = {
            "type": "FeatureCollection",
            SOURCE_LAYER: layer,
            "crs": {"type": "name", "properties": {"name": about["crs"]}},
            "features": [_feature(shapes[number], row) for number, row in rows.iterrows()],
        }
        yield json.dumps(collection) + "\n"


def _feature(shape: Any, row: pd.Series) -> dict[str, Any]:
    geometry = None if shape is None else shape.__geo_interface__
    return {"type": "Feature", "properties": dict(row.dropna().map(str)), "geometry": geometry}
