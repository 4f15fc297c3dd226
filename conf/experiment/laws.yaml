# @package _global_
# The example law beside no feedback and the paper's algorithm. Run it from the repository's root.
defaults:
  - override /earth: sphere
sweep:
  jobs:
    - ["algorithm=open_loop,multi_return"]
    - ["algorithm.law=examples.linear_tangent:LinearTangent"]
