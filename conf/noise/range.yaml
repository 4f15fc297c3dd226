# A complete flight: a rigid vehicle from the pad to orbit, with the errors of `realistic`. The stages
# below make the errors at ignition, and the air's errors change with altitude.
# The figures are illustrative: take yours from your vehicle, and from the range's own climatology.
defaults: [realistic, _self_]
lower_stages: true
rigid_body: true
altitude_error_m: 0
velocity_error_m_s: 0
pointing_sigma_deg: 0.2
accelerometer_bias_sigma_m_s2: 3.0e-4
accelerometer_scale_sigma_percent: 0.005
gyro_drift_sigma_deg_h: 0.02
density_sigma_percent: 0
air_altitude_km: [0, 12, 20, 40, 60, 80, 100, 120, 200]
air_density_sigma_percent: [1.5, 2, 2, 5, 9, 12, 15, 15, 20]
air_wind_sigma_m_s: [4, 13, 7, 15, 25, 30, 45, 55, 55]
air_correlation_km: 10
