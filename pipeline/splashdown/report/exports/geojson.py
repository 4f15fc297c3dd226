"""Features as GeoJSON (RFC 7946)."""

import json
from collections.abc import Iterator, Sequence

from shapely.geometry import mapping

from splashdown.report.exports.features import Contents, features
from splashdown.report.measures.bodies import Drops


def geojson(jobs: Sequence[Drops], contents: Contents) -> Iterator[str]:
    """The file's text, a feature at a time."""
    yield '{"type": "FeatureCollection", "features": ['
    separator = "\n"
    for job in jobs:
        for feature in features(job, contents):
            properties = {"job": job.label, "kind": feature.kind, **feature.values}
            geometry = mapping(feature.geometry)
            record = {"type": "Feature", "properties": properties, "geometry": geometry}
            yield separator + json.dumps(record, allow_nan=False)
            separator = ",\n"
    yield "\n]}\n"
