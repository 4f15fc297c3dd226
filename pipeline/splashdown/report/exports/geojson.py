"""The footprint as GeoJSON (RFC 7946)."""

import json
from collections.abc import Iterator

from shapely.geometry import mapping

from splashdown.report.exports.features import Layers, features


def geojson(layers: Layers) -> Iterator[str]:
    """The file's text, a feature at a time."""
    yield '{"type": "FeatureCollection", "features": ['
    separator = "\n"
    for result, flights in layers:
        job = (flights or result).label
        for feature in features(result, flights):
            properties = {"job": job, "kind": feature.kind, **feature.values}
            geometry = mapping(feature.geometry)
            record = {"type": "Feature", "properties": properties, "geometry": geometry}
            yield separator + json.dumps(record, allow_nan=False)
            separator = ",\n"
    yield "\n]}\n"
