# @package _global_
# Payload against footprint in case H. Draw it with `python -m analysis.trade OUTPUT`.
defaults:
  - override /earth: sphere
campaign: {history_step_s: null}
sweep:
  jobs:
    # The paper's algorithms as published, and then on a vehicle that turns slowly and late.
    - ["algorithm=single_return,multi_return"]
    - ["algorithm=single_return,multi_return", noise.slew_limit_deg_s=10, noise.latency_s=0.1]
    # flyable, with one setting changed at a time.
    - [algorithm=flyable, "algorithm.slew_limit_deg_s=3,5,10,20,40"]
    - [algorithm=flyable, "algorithm.terminal_period_s=0.25,1"]
    - [algorithm=flyable, "algorithm.neutral_axis_dv_m_s=5,100"]
