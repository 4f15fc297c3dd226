"""Groups, overrides and sweeps, composed by Hydra's rules into one config a job."""
