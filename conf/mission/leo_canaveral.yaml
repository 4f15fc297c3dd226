# A 500 km orbit at 51.6°, north-eastward from Cape Canaveral, for vehicle=two_stage_liquid.
name: leo_canaveral
site_latitude_deg: 28.5
site_longitude_deg: -80.55
altitude_km: 500
inclination_deg: 51.6
splashdown_downrange_km: 900  # in the Atlantic, near where the first stage falls of itself
max_heat_flux_w_m2: 900
bearable_heat_flux_w_m2: 1135
