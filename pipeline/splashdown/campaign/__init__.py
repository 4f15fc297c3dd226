"""Monte Carlo campaigns: Dask, checkpoints and NetCDF."""
