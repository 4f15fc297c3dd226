"""The footprint for other programs' maps, in longitude and latitude."""
