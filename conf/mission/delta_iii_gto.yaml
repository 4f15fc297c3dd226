# The transfer orbit of the Delta III benchmark: most final mass with a fixed payload.
name: delta_iii_gto
site_latitude_deg: 28.5
site_longitude_deg: 0
semi_major_axis_km: 24361.14
eccentricity: 0.7308
inclination_deg: 28.5
node_deg: 269.8
argument_of_perigee_deg: 130.5
payload_kg: 4164
max_q_alpha_kpa_deg: null  # the benchmark has no limit on its loads

# The benchmark's own sphere and air.
earth:
  mu_m3_s2: 3.986012e+14
  radius_m: 6378145
  spin_rad_s: 7.29211585e-5
  flattening: 0
atmosphere:
  model: exponential
  scale_height_km: 7.2
  sea_level_density_kg_m3: 1.225
