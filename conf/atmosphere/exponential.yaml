# Density and pressure fall by e over each scale height.
model: exponential
scale_height_km: 7.2
sea_level_density_kg_m3: 1.225
sea_level_pressure_pa: 101325
