import json

import pytest
import shapely


@pytest.fixture
def zones(tmp_path):
    """Writes zones, each a kind, a body and an area. Returns the key that names their file."""

    def write(*zones):
        features = [
            {
                "type": "Feature",
                "properties": {"kind": kind, "body": body, "name": f"{kind} {body}"},
                "geometry": shapely.geometry.mapping(area),
            }
            for kind, body, area in zones
        ]
        (tmp_path / "zones.geojson").write_text(json.dumps({"features": features}))
        return f"mission.zones={tmp_path / 'zones.geojson'}"

    return write
