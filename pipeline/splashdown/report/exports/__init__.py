"""The footprint and the hazard areas, for other programs' maps and for notices."""
