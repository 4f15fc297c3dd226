# A complete flight: `realistic`, with errors of the air that change with altitude in place of its one
# factor on density, and with the lower stages flown from the pad.
# The figures are illustrative: take yours from the range's own climatology.
defaults: [realistic, _self_]
density_sigma_percent: 0
air_altitude_km: [0, 12, 20, 40, 60, 80, 100, 120, 200]
air_density_sigma_percent: [1.5, 2, 2, 5, 9, 12, 15, 15, 20]
air_wind_sigma_m_s: [4, 13, 7, 15, 25, 30, 45, 55, 55]
air_correlation_km: 10
lower_stages: true
pointing_sigma_deg: 0.2
