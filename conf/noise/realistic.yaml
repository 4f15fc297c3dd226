# Case H with the effects that the paper leaves out. The figures are illustrative:
# they describe no real vehicle.
defaults: [high, _self_]
algorithm: flyable  # the paper's algorithms cannot steer a vehicle that turns slowly
slew_limit_deg_s: 10
latency_s: 0.1
position_sigma_m: 30
velocity_sigma_m_s: 0.3
thrust_sigma_percent: 0.5
isp_sigma_percent: 0.2
physical_tail: true
tail_noise: true
density_sigma_percent: 10
drag_sigma_percent: 20
j2: true
