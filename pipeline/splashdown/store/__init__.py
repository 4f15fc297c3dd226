"""Files: NetCDF results, checkpoints, their upgrade, and users' tables."""
