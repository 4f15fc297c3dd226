# The paper's mission: a 700 km polar orbit, northward from the equator on Kourou's meridian.
name: polar_700
site_latitude_deg: 0
site_longitude_deg: -52.77
altitude_km: 700
inclination_deg: 90
splashdown_latitude_deg: 60
max_heat_flux_w_m2: 900
bearable_heat_flux_w_m2: 1135
