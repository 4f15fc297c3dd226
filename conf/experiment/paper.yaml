# @package _global_
# The paper's six campaigns.
defaults:
  - override /earth: sphere
sweep:
  product:
    - algorithm=single_return,multi_return
    - noise=low,medium,high
