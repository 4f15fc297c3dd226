# The paper's case L.
defaults: [high, _self_]
disturbance: 0.25e-3
