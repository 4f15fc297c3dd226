"""Reading zones from GeoJSON, KML and broadcast notices."""
