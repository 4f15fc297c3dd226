# Later groups may refine earlier ones. Keys that no file sets have the defaults that
# `splashdown run --help` lists.
defaults:
  - _self_
  - cluster: local
  - earth: ellipsoid
  - atmosphere: us1976
  - vehicle: vega_like
  - mission: polar_700
  - trajectory: null
  - noise: high
  - algorithm: multi_return
  - solver: structured
  - experiment: null
