# A 600 km sun-synchronous orbit, southward from Sriharikota, by a dogleg round Sri Lanka.
name: sso_sriharikota
site_latitude_deg: 13.72
site_longitude_deg: 80.23
direction: southward
altitude_km: 600
inclination_deg: sun_synchronous
max_heat_flux_w_m2: 900
bearable_heat_flux_w_m2: 1135
max_q_alpha_kpa_deg: 100  # a round figure of our own
zones: sso_sriharikota_zones.txt
zone_margin_km: 20
