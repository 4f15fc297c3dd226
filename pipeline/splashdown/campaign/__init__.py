"""Running jobs: Dask clusters, checkpoints and NetCDF. `driver` is the way in."""
