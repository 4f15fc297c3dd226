# The paper's case M.
defaults: [high, _self_]
disturbance: 0.5e-3
