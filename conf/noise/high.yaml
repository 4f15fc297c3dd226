# The paper's case H.
disturbance: 1.0e-3
parallel_ratio: 5
altitude_error_m: 500
velocity_error_m_s: 40
extra_burn_time_s: 5
extra_impulse_percent: 0.5
