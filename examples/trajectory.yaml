# The flights of another_tool.py. The bodies' figures are invented.
name: another_tool
files: ../outputs/flights/*.csv
frame: launch_inertial
columns:
  time: t_s (s)
  event: mark
  x: rx_km (km)
  y: ry_km (km)
  z: rz_km (km)
  vx: vx_kms (km/s)
  vy: vy_kms (km/s)
  vz: vz_kms (km/s)
site_latitude_deg: 69.29
site_longitude_deg: 16.02
bodies:
  - name: stage1
    event: STAGE_SEP
    mass_kg: 3000
    spent_drag: {area_m2: 18, coefficient: 1}
    fragments: illustrative
  - name: fairing
    event: FAIRING_SEP
    count: 2
    mass_kg: 70
    spent_drag: {area_m2: 5, coefficient: 1}
