# Near to Vega's flight VV12: from Kourou to 320 km at 96.7°, within the zones that were broadcast.
name: vv12
site_latitude_deg: 5.236
site_longitude_deg: -52.77
altitude_km: 320
inclination_deg: 96.7
max_heat_flux_w_m2: 900
bearable_heat_flux_w_m2: 1135
max_q_alpha_kpa_deg: 100  # a round figure of our own
zones: vv12_zones.txt
zone_margin_km: {stage1: [25, 4], stage2: [60, 6], stage3: [200, 20]}  # along, across
