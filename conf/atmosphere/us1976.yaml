# U.S. Standard Atmosphere 1976, from 0 to 1000 km.
model: us1976
