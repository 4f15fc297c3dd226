# A 600 km sun-synchronous orbit, northward from Kourou.
# At other altitudes, inclination_deg: sun_synchronous works the inclination out.
name: sso_kourou
site_latitude_deg: 5.236
site_longitude_deg: -52.77
altitude_km: 600
inclination_deg: 97.8
splashdown_latitude_deg: 62
max_heat_flux_w_m2: 900
bearable_heat_flux_w_m2: 1135
