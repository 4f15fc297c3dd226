# @package _global_
# From VV12's broadcast zones to hazard areas of our own: see docs/vv12.md.
defaults:
  - override /mission: vv12
  - override /noise: range
