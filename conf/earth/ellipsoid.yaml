# WGS 84, with J2. Heights and latitudes are geodetic.
mu_m3_s2: 3.986004418e+14
radius_m: 6378137
spin_rad_s: 7.292115e-5
j2: 1.08262668e-3
flattening: 3.3528106647474805e-3  # 1/298.257223563
