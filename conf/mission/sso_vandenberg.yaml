# A 500 km sun-synchronous orbit, southward from Vandenberg, for vehicle=small_solid.
name: sso_vandenberg
site_latitude_deg: 34.58
site_longitude_deg: -120.63
direction: southward
altitude_km: 500
inclination_deg: sun_synchronous
splashdown_downrange_km: 3600  # in the Pacific; left free, the second stage falls at 3850 km
max_heat_flux_w_m2: 900
bearable_heat_flux_w_m2: 1135
