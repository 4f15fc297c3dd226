# The paper's Earth: a sphere with WGS 84's equatorial radius. It gives no hazard areas.
mu_m3_s2: 3.986004418e+14
radius_m: 6378137
spin_rad_s: 7.2921159e-5
j2: 1.08262668e-3
flattening: 0
