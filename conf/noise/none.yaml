# No dispersion of any kind.
disturbance: 0
