# A 500 km orbit at 6°, eastward from Kourou. Latitude hardly changes along this ground track,
# so the splash-down is held by its distance from the site.
name: east_kourou
site_latitude_deg: 5.236
site_longitude_deg: -52.77
altitude_km: 500
inclination_deg: 6
splashdown_downrange_km: 6150  # the Bight of Benin; left free, the stage falls on land at 6620 km
max_heat_flux_w_m2: 900
bearable_heat_flux_w_m2: 1135
