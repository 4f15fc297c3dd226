# The paper's orbit and splash-down, from the real pad, and with reserves for a complete flight.
name: polar_kourou
noise: range
site_latitude_deg: 5.236
site_longitude_deg: -52.77
altitude_km: 700
inclination_deg: 90
payload_kg: 1100
splashdown_latitude_deg: 60  # in the Labrador Sea
max_heat_flux_w_m2: 600  # well under the bearable, since the air scatters
bearable_heat_flux_w_m2: 1135
