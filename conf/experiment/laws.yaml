# @package _global_
# The example law beside the built-in ones. Run it from the repository's root.
defaults:
  - override /earth: sphere
sweep:
  jobs:
    - ["algorithm=open_loop,multi_return"]
    - ["algorithm=classical,flyable"]
    - ["algorithm.law=examples.linear_tangent:LinearTangent"]
