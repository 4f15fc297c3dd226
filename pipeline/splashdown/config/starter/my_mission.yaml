# A mission to start from. Each key carries its unit. `splashdown check --help` lists them all.
name: my_mission

noise: range  # illustrative scatter for a complete flight; or name a file of your own
# atmosphere: {model: msis, date: 2027-01-15T12:00}  # the day's air, in place of the 1976 standard
# wind: sounding.csv

site_latitude_deg: 5.236  # geodetic
site_longitude_deg: -52.77
direction: northward  # or southward

altitude_km: 550  # of a circular orbit, or of the perigee
inclination_deg: sun_synchronous  # or an angle
# apogee_altitude_km: 1200
# argument_of_perigee_deg: 180  # free unless set
# node_deg: 300  # the ascending node's longitude at lift-off; free unless set

# The payload is maximised. Set it, and the final mass is maximised instead.
# payload_kg: 600

# Where the guided stage falls. Solve first with neither key, to see where it falls of itself,
# then set one of them nearby. On an eastward launch only the distance means anything.
# splashdown_latitude_deg: 26
# splashdown_downrange_km: 2400

# Or give zones, for any body: GeoJSON, KML, or notices under `allowed: stage1` and `keep_out:`.
# zones: zones.txt
# zone_margin_km: [100, 10]  # from their edges, along the track and across it

max_heat_flux_w_m2: 600  # planned for, once the fairing is off
bearable_heat_flux_w_m2: 1135  # what the report holds each flight to
# max_dynamic_pressure_kpa: 70
# max_q_alpha_kpa_deg: 100  # dynamic pressure times angle of attack
