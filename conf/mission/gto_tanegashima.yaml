# A geostationary transfer orbit, eastward from Tanegashima, for vehicle=heavy_boosted.
name: gto_tanegashima
site_latitude_deg: 30.4
site_longitude_deg: 130.97
altitude_km: 250
apogee_altitude_km: 35786
inclination_deg: 30.5
argument_of_perigee_deg: 180  # so that the apogee is over the equator
splashdown_downrange_km: 3250  # in the Pacific, near where the core falls of itself
max_heat_flux_w_m2: 900
bearable_heat_flux_w_m2: 1135
